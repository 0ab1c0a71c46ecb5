//! The rules of a spec, with the text that can be kept for as long as no step touches them.
//!
//! Steps work on the lowered rules. Each of these points back to the rule that the user wrote, whose
//! names and code are still right only if lowering expanded nothing in it.

use super::rules::{Alternative, NameId, Rules};
use oxyacc_grammar::model::{Action, Model, SymbolIndex, Target, Term};
use oxyacc_grammar::settings::Preference;
use oxyacc_grammar::{Grammar, Origin, RuleId, RuleSource, SymbolId};
use oxyacc_syntax::source::{Place, Sources};
use oxyacc_syntax::spec::yacc::syntax::Word;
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
    /// ` %prec TOKEN`, ` %dprec N`, ` %merge <f>` and ` %node Name`, as far as it has them.
    pub prec: String,
    /// ` %where {...}`, or nothing. Equations depend on all rules, so they last only while those do.
    pub equations: String,
    /// The `[name]` of the left-hand side, or nothing.
    pub label: String,
    /// For a typed tree, the `[name]` of each symbol, or nothing. They outlast the expansion of operators.
    pub labels: Vec<String>,
    /// Its last piece of code.
    pub action: Option<Place>,
    /// Whether its code reaches outside the rule, or it takes part in inheritance.
    pub needs_context: bool,
    pub has_precedence: bool,
    pub place: Place,
}

impl Original {
    /// Mid-rule actions and markers are code, and no symbols here.
    pub fn read(model: &Model, grammar: &Grammar, sources: &Sources) -> (Rules, Self) {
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
        let respelled = match grammar.settings.is_textbook {
            true => super::textbook::names(grammar),
            false => Vec::new(),
        };
        for symbol in symbols {
            let name = match (origin(symbol), grammar.definitions[symbol]) {
                _ if !respelled.is_empty() => respelled[symbol].clone(),
                (Some(Origin::Expansion), _) => {
                    rules.unused_name(&identifier(grammar.name(symbol)))
                }
                (_, None) => grammar.name(symbol).to_owned(),
                (_, Some(it)) => match &*model.symbols[it].name {
                    "$end" => "YYEOF".to_owned(),
                    "$undefined" => "YYUNDEF".to_owned(),
                    name => name.to_owned(),
                },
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
            let Preference { rank, merger, .. } = &rule.preference;
            written
                .prec
                .extend((*rank > 0).then(|| format!(" %dprec {rank}")));
            written
                .prec
                .extend(merger.iter().map(|it| format!(" %merge <{it}>")));
            written.has_precedence |= rule.preference.is_declared();
            if let Some(source) = rule.source.as_ref().filter(|_| respelled.is_empty()) {
                written.copy(source, model, sources);
                let has_labels = grammar.settings.has_typed_tree && source.inlined.is_empty();
                if has_labels
                    && model.symbols[model.rules[source.rule].lhs]
                        .parameters
                        .is_empty()
                {
                    let uses = rule.rhs.iter().zip(&source.uses);
                    let uses = uses.filter(|it| is_symbol(it.0));
                    written.labels = uses.map(|it| label(&model.uses[*it.1].label)).collect();
                }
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
    fn copy(&mut self, source: &RuleSource, model: &Model, sources: &Sources) {
        let (rule, actions) = (&model.rules[source.rule], model.actions_of(source.rule));
        self.prec += &join(rule.node.iter().map(|it| format!(" %node {}", it.text)), "");
        let inherits = |symbol: SymbolIndex| !model.symbols[symbol].attributes.is_empty();
        let mut references = actions.iter().flat_map(|it| &it.references);
        self.action = (actions.last().filter(|it| !it.is_supplied)).map(|it| it.place);
        self.needs_context =
            inherits(rule.lhs) || references.any(|it| matches!(it.target, Target::Below(_)));
        if rule.group.is_some()
            || !model.symbols[rule.lhs].parameters.is_empty()
            || !source.inlined.is_empty()
        {
            return;
        }
        let code = |action: &Action| sources.text(action.place);
        let mut parts = Vec::new();
        for member in rule.members.iter().map(|&it| &model.uses[it]) {
            match member.term {
                Term::Symbol(symbol) => self.needs_context |= inherits(symbol),
                Term::MidRuleAction(_) => {}
                _ => return,
            }
            parts.push(format!(
                "{}{}",
                sources.text(member.place),
                label(&member.label)
            ));
            if let Some(values) = &member.with {
                let values = values
                    .iter()
                    .map(|(name, value)| format!("{}: {}", name.text, code(value)));
                parts.push(format!("%with {{{}}}", join(values, ", ")));
            }
        }
        parts.extend(parts.is_empty().then(|| "%empty".to_owned()));
        let action = rule.action.iter().map(|it| format!(" {{{}}}", code(it)));
        self.label = label(&rule.label);
        let equations = rule.where_clause.iter();
        self.equations = join(equations.map(|it| format!(" %where {{{}}}", it.text)), "");
        self.text = Some(format!(
            "{}{}{}",
            parts.join(" "),
            self.prec,
            join(action, "")
        ));
    }
}

fn label(label: &Option<Word>) -> String {
    join(label.iter().map(|it| format!("[{}]", it.text)), "")
}

/// An identifier for `arg*`, `(a | b)` or `list(',', x)`.
fn identifier(name: &str) -> String {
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
