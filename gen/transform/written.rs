//! The rules of a spec, with the text that can be kept for as long as no step touches them.

use super::rules::{Alternative, NameId, Rules};
use oxyacc_grammar::{Grammar, Origin, RuleId, SymbolId};
use oxyacc_syntax::source::{Place, Sources};
use oxyacc_syntax::spec::yacc::syntax::{self, Block, Declaration, Item, Part, Spec, Term, Word};
use oxyacc_syntax::util::hash::{Map, Set};
use oxyacc_syntax::util::text::join;

pub struct Original {
    pub rules: Vec<Written>,
    /// For each symbol of the spec.
    pub places: Vec<Place>,
}

#[derive(Default)]
pub struct Written {
    /// The right-hand side with its code. `None` if an operator or the like was expanded in it.
    pub text: Option<String>,
    /// ` %prec TOKEN`, or nothing.
    pub prec: String,
    /// The `[name]` of the left-hand side, or nothing.
    pub label: String,
    /// Its last piece of code.
    pub action: Option<Place>,
    /// Whether its code reaches outside the rule, or it takes part in inheritance.
    pub needs_context: bool,
    pub has_precedence: bool,
    pub place: Place,
}

/// What the checked grammar has forgotten of the spec.
#[derive(Default)]
struct Index<'a> {
    alternatives: Map<Place, (&'a syntax::Rules, &'a syntax::Alternative)>,
    name_of_alias: Map<&'a str, &'a str>,
    heirs: Set<&'a str>,
}

impl<'a> Index<'a> {
    fn new(spec: &'a Spec) -> Self {
        let mut index = Self::default();
        index
            .name_of_alias
            .extend([("$end", "YYEOF"), ("$undefined", "YYUNDEF")]);
        for item in &spec.items {
            match item {
                Item::Rules(rules) => {
                    let alternatives = rules.alternatives.iter();
                    index
                        .alternatives
                        .extend(alternatives.map(|it| (it.place, (rules, it))));
                }
                Item::Symbols(Declaration::Inherit(_), entries, _) => {
                    index
                        .heirs
                        .extend(entries.iter().map(|it| it.symbol.spelling.as_str()));
                }
                Item::Symbols(_, entries, _) => {
                    let aliases = entries.iter().filter_map(|it| {
                        Some((&*it.alias.as_ref()?.spelling, &*it.symbol.spelling))
                    });
                    index.name_of_alias.extend(aliases);
                }
                _ => {}
            }
        }
        index
    }

    fn name(&self, spelling: &'a str) -> &'a str {
        self.name_of_alias.get(spelling).unwrap_or(&spelling)
    }
}

impl Original {
    /// Mid-rule actions and markers are code, and no symbols here.
    pub fn read(spec: &Spec, grammar: &Grammar, sources: &Sources) -> (Rules, Self) {
        let index = Index::new(spec);
        let origin =
            |symbol| (!grammar.is_token(symbol)).then(|| grammar.nonterminal(symbol).origin);
        let is_symbol = |&symbol: &SymbolId| {
            matches!(
                origin(symbol),
                None | Some(Origin::Written | Origin::Expansion)
            )
        };
        let (mut rules, mut places) = (Rules::default(), Vec::new());
        let mut ids = vec![NameId::default(); grammar.symbol_count()];
        let mut symbols: Vec<SymbolId> = SymbolId::all(grammar.symbol_count())
            .filter(is_symbol)
            .collect();
        // A name that the user chose wins over one that we make up.
        symbols.sort_by_key(|&symbol| origin(symbol) == Some(Origin::Expansion));
        for symbol in symbols {
            let name = match origin(symbol) {
                Some(Origin::Expansion) => rules.unused_name(&plain_name(grammar.name(symbol))),
                _ => index.name(grammar.name(symbol)).to_owned(),
            };
            ids[symbol] = rules.add(&name, grammar.is_token(symbol));
            rules.written.extend(origin(symbol).map(|_| ids[symbol]));
            places.push(
                origin(symbol).map_or(Place::default(), |_| grammar.nonterminal(symbol).place),
            );
        }
        rules.starts = grammar
            .starts
            .iter()
            .map(|start| ids[start.symbol])
            .collect();

        let mut written_rules = Vec::new();
        for (id, rule) in RuleId::all(grammar.rules.len())
            .zip(&grammar.rules)
            .filter(|(_, rule)| is_symbol(&rule.lhs))
        {
            let symbols: Vec<NameId> = rule
                .rhs
                .iter()
                .copied()
                .filter(is_symbol)
                .map(|it| ids[it])
                .collect();
            let name = |symbol: NameId| rules.symbols[symbol].name.as_str();
            let prec = rule.precedence_token.filter(|_| rule.has_explicit_prec);
            let mut written = Written {
                prec: prec.map_or(String::new(), |token| {
                    format!(" %prec {}", name(ids[token]))
                }),
                has_precedence: grammar.rule_precedence(id).is_some(),
                place: rule.place,
                ..Written::default()
            };
            if let Some(&(group, alternative)) = index.alternatives.get(&rule.place) {
                let names: Vec<&str> = [ids[rule.lhs]]
                    .iter()
                    .chain(&symbols)
                    .map(|&it| name(it))
                    .collect();
                written.copy(group, alternative, &names, &index, sources);
            }
            let alternatives = &mut rules.symbols[ids[rule.lhs]].alternatives;
            alternatives.push(Alternative {
                symbols,
                written: Some(written_rules.len()),
            });
            written_rules.push(written);
        }
        (
            rules,
            Self {
                rules: written_rules,
                places,
            },
        )
    }
}

impl Written {
    /// `names` are those of the checked rule, the left-hand side first.
    fn copy<'a>(
        &mut self,
        group: &'a syntax::Rules,
        alternative: &'a syntax::Alternative,
        names: &[&str],
        index: &Index<'a>,
        sources: &Sources,
    ) {
        let label = |label: &Option<Word>| {
            label
                .as_ref()
                .map_or(String::new(), |it| format!("[{}]", it.text))
        };
        let braced = |block: &Block| format!("{{{}}}", block.code.text);
        let (mut parts, mut spelled, mut blocks) =
            (Vec::new(), vec![&*group.lhs.spelling], Vec::new());
        for element in &alternative.elements {
            parts.push(format!(
                "{}{}",
                sources.text(element.place),
                label(&element.label)
            ));
            parts.extend(
                element
                    .with
                    .iter()
                    .map(|values| format!("%with {}", braced(values))),
            );
            blocks.extend(&element.with);
            match &element.part {
                Part::Term(Term::Symbol(symbol)) => spelled.push(index.name(&symbol.spelling)),
                Part::Term(_) => spelled.push(""),
                Part::Action { block, .. } => blocks.push(block),
            }
        }
        parts.extend(parts.is_empty().then(|| "%empty".to_owned()));
        blocks.extend(&alternative.action);
        let action = alternative
            .action
            .iter()
            .map(|block| format!(" {}", braced(block)));
        let reaches_out = |block: &&Block| {
            ["$0", "$-", ">0", ">-", "@0", "@-"]
                .iter()
                .any(|it| mentions(&block.code.text, it))
        };

        self.action = blocks.last().map(|block| block.code.place);
        self.needs_context =
            blocks.iter().any(reaches_out) || names.iter().any(|name| index.heirs.contains(name));
        if spelled == names {
            self.label = label(&group.label);
            self.text = Some(format!(
                "{}{}{}",
                parts.join(" "),
                self.prec,
                join(action, "")
            ));
        }
    }
}

/// Whether `code` has this reference. One that starts with `>` counts only after `$<`.
fn mentions(code: &str, reference: &str) -> bool {
    let is_tagged = |at: usize| {
        code[..at]
            .rsplit(['$', ' ', '\n'])
            .next()
            .is_some_and(|it| it.starts_with('<'))
    };
    code.match_indices(reference)
        .any(|(at, _)| !reference.starts_with('>') || is_tagged(at))
}

/// An identifier for `arg*`, `(a | b)` or `list(',', x)`.
fn plain_name(name: &str) -> String {
    let suffix = match name.chars().last() {
        Some('?') => "opt",
        Some('*') => "star",
        Some('+') => "plus",
        _ => "",
    };
    let prefix = if name.starts_with(|c: char| c.is_ascii_alphabetic()) {
        ""
    } else {
        "group"
    };
    let words = name.split(|c: char| !c.is_ascii_alphanumeric()).take(8);
    let words = [prefix].into_iter().chain(words).chain([suffix]);
    join(words.filter(|word| !word.is_empty()), "_")
}
