//! The attribute language of `.ag` files, which only the workbench reads.
//!
//! A file is parsed, its names and types are checked, and its rules are reduced to the model that
//! the attributes of a `.y` also have. The rules alone go the way of any textbook's grammar, and the
//! attributes are evaluated on the tree that comes of that.

mod evaluate;
mod execute;
mod parser;
mod reduce;
mod resolve;
mod scanner;
mod slices;
mod statements;
mod syntax;
mod types;
mod value;
mod views;

use crate::textbook::{Rules, Symbol};
pub use evaluate::Evaluation;
use oxyacc_grammar::attributes::{AttributeGrammar, Occurrence};
use oxyacc_syntax::diagnostic::{Diagnostic, Diagnostics};
use oxyacc_syntax::source::FileId;
use oxyacc_syntax::vocabulary::{TypeId, Vocabulary};
use reduce::Code;
use resolve::{Role, Scope};
use std::collections::{HashMap, HashSet, VecDeque};
use syntax::{Element, Spec};
use value::Type;

/// A file with an equation for each attribute. It may still have a circle.
pub struct Program {
    pub model: AttributeGrammar,
    spec: Spec,
    /// For each rule, what its names refer to, and its production.
    scopes: Vec<Scope>,
    productions: Vec<usize>,
    /// For each production.
    codes: Vec<Code>,
    /// For each symbol, its productions, and the types of the attributes that the user declared.
    alternatives: Vec<Vec<usize>>,
    kinds: Vec<Vec<Type>>,
}

pub fn read(file: FileId, text: &str, diagnostics: &mut Diagnostics) -> Option<Program> {
    let count = diagnostics.list.len();
    let mut spec = parser::parse(file, text, diagnostics);
    if diagnostics.list.len() > count {
        return None;
    }
    parser::warn_of_carets(file, text, diagnostics);
    let mut names = resolve::resolve(&mut spec);
    let (mut scopes, mut codes, mut productions) =
        (std::mem::take(&mut names.scopes), Vec::new(), Vec::new());
    if names.errors.is_empty() {
        for (index, (rule, scope)) in spec.rules.iter_mut().zip(&mut scopes).enumerate() {
            reduce::complete(&names, rule, scope);
            reduce::reduce(&mut names, &mut codes, index, rule, scope);
            productions.push(codes.len() - 1);
        }
    }
    let mut alternatives = vec![Vec::new(); names.model.symbols.len()];
    for (index, production) in names.model.productions.iter().enumerate() {
        alternatives[production.symbols[0]].push(index);
    }
    let (model, kinds, mut errors) = (names.model, names.kinds, names.errors);
    let mut program = Program {
        model,
        spec,
        scopes,
        productions,
        codes,
        alternatives,
        kinds,
    };
    if errors.is_empty() {
        errors = program.missing_equations();
        errors.extend(program.choose_start());
    }
    // The statements for an item are reduced once for the first item, and once for the rest.
    errors.sort_by_key(|it| (it.labels[0].0, it.message.clone()));
    errors.dedup_by_key(|it| (it.labels[0].0, it.message.clone()));
    let is_sound = errors.is_empty();
    diagnostics.list.append(&mut errors);
    is_sound.then_some(program)
}

impl Program {
    fn kinds(&self, symbol: usize) -> &[Type] {
        self.kinds.get(symbol).map_or(&[], Vec::as_slice)
    }

    fn missing_equations(&self) -> Vec<Diagnostic> {
        let (mut errors, mut assigned) = (Vec::new(), HashSet::new());
        for production in &self.model.productions {
            let defined = production.equations.iter().map(|it| it.defines);
            assigned.extend(defined.map(|it| (production.symbols.get(it.position), it.attribute)));
        }
        for production in &self.model.productions {
            let is_auxiliary = self.model.symbols[production.symbols[0]].is_auxiliary;
            for (position, index) in production.symbols.iter().enumerate() {
                let symbol = &self.model.symbols[*index];
                for (attribute, declared) in symbol.attributes.iter().enumerate() {
                    let it = Occurrence {
                        position,
                        attribute,
                    };
                    if !self.model.is_output(production, it)
                        || production
                            .equations
                            .iter()
                            .any(|equation| equation.defines == it)
                    {
                        continue;
                    }
                    let message = match (&declared.name, is_auxiliary) {
                        (name, true) => format!(
                            "the equation for `{name}` of each `{}` is missing",
                            symbol.name
                        ),
                        (name, false) => {
                            format!("the equation for `{name}<{position}>` is missing")
                        }
                    };
                    let label = match position {
                        0 if !assigned.contains(&(Some(index), attribute)) => {
                            "never assigned; if it is inherited, the rules that use its symbol define it"
                        }
                        0 => "synthesized, so each rule for its symbol defines it",
                        _ => "inherited, so each rule that uses its symbol defines it",
                    };
                    errors.push(
                        Diagnostic::error(production.place, message).label(declared.place, label),
                    );
                }
            }
        }
        errors
    }

    /// Gives the errors for what it inherits.
    fn choose_start(&mut self) -> Vec<Diagnostic> {
        let start = self.scopes[0].symbols[0];
        self.model.starts.push(start);
        let symbol = &self.model.symbols[start];
        let declared = symbol.attributes[..self.kinds[start].len()].iter();
        let errors = declared.filter(|it| it.is_inherited).map(|it| {
            let message = format!("the equation for `{}.{}` is missing at the root of the tree", symbol.name, it.name);
            let note = "the start symbol can inherit nothing: write a first rule above it that defines this";
            Diagnostic::error(it.place, message).note(note)
        });
        errors.collect()
    }

    /// The production of a symbol for a rule of the parser. An auxiliary symbol has one that is
    /// empty, or one that is not, or both.
    fn production(&self, symbol: usize, rule: &oxyacc_grammar::Rule) -> usize {
        let fits = |&&it: &&usize| self.model.productions[it].symbols.len() == rule.rhs.len() + 1;
        let found = match self.model.symbols[symbol].is_auxiliary {
            true => self.alternatives[symbol].iter().find(fits),
            false => rule
                .source
                .as_ref()
                .map(|it| &self.productions[it.rule.index()]),
        };
        *found.expect("the parser has the same rules")
    }

    /// The rules for the parser: the user's in their order, and then those of the repetitions.
    pub fn rules(&self, file: FileId, has_lexer: bool) -> Rules {
        let (mut rules, mut helpers) = (Rules::new(file), Vec::new());
        for rule in &self.spec.rules {
            let rhs = rule
                .elements
                .iter()
                .filter_map(|it| nonterminal(it, &mut helpers));
            let place = rule
                .elements
                .first()
                .map_or(rule.place, |it| it.place.through(rule.place));
            rules.add(rule.lhs.clone(), rhs.collect(), place);
        }
        let mut seen = HashSet::new();
        for (lhs, rhs) in helpers {
            if seen.insert((lhs.text.clone(), rhs.is_empty())) {
                let place = lhs.place;
                rules.add(lhs, rhs, place);
            }
        }
        if !has_lexer {
            rules.supply_character_classes();
        }
        rules
    }

    /// Gives each token's value the declared type of its `VAL`, in place of yacc's `i32`. That tells
    /// `run` which texts a lexer's `yytext.parse()?` takes.
    pub fn type_tokens(&self, vocabulary: &mut Vocabulary) {
        for (symbol, kinds) in self.model.symbols.iter().zip(&self.kinds) {
            let at = symbol.attributes.iter().position(|it| it.name == "VAL");
            let token = vocabulary
                .tokens
                .iter_mut()
                .find(|it| it.spelling == symbol.name);
            if let Some((at, value)) = at.zip(token.and_then(|it| it.value.as_mut())) {
                *value = TypeId::new(vocabulary.types.len());
                let name = ["i64", "f64", "bool", "String"][kinds[at] as usize];
                vocabulary.types.push(name.to_owned());
            }
        }
    }

    /// An error for each use of an ancestor that some tree lacks.
    pub fn missing_ancestors(&self) -> Vec<Diagnostic> {
        let (useful, mut errors) = (self.model.useful_productions(), Vec::new());
        let mut searches = HashMap::new();
        for (index, (rule, scope)) in self.spec.rules.iter().zip(&self.scopes).enumerate() {
            for (variable, &role) in rule.variables.iter().zip(&scope.roles) {
                let Role::Ancestor(ancestor, _) = role else {
                    continue;
                };
                let parents = searches
                    .entry(ancestor)
                    .or_insert_with(|| self.reached_without(ancestor, &useful));
                let (lhs, is_named) = (scope.symbols[0], variable.place != rule.place);
                if parents[lhs].is_none() || !is_named || !useful[self.productions[index]] {
                    continue;
                }
                let path = std::iter::successors(Some(lhs), |&it| {
                    parents[it].filter(|&parent| parent != it)
                });
                let mut path = Vec::from_iter(
                    path.map(|it| &*self.model.symbols[it].name)
                        .filter(|it| !it.is_empty()),
                );
                path.reverse();
                let message = format!(
                    "`{variable}` has no value in a tree where `{}` has no ancestor `{}`",
                    rule.lhs.text, self.model.symbols[ancestor].name
                );
                let error = Diagnostic::error(variable.place, message)
                    .note(format!("the way from the root can be: {}", path.join(", ")));
                errors.push(match lhs == ancestor {
                    true => error.note(format!(
                        "the left side's own attribute is `{}<0>`",
                        variable.name
                    )),
                    false => error,
                });
            }
        }
        errors
    }

    /// For each symbol that can be in a tree with no `ancestor` above it, its parent there. The root
    /// is its own.
    fn reached_without(&self, ancestor: usize, useful: &[bool]) -> Vec<Option<usize>> {
        let (start, mut parents) = (self.model.starts[0], vec![None; self.model.symbols.len()]);
        let mut queue = VecDeque::from([start]);
        parents[start] = Some(start);
        while let Some(symbol) = queue.pop_front() {
            for &index in self.alternatives[symbol]
                .iter()
                .filter(|&&it| useful[it] && symbol != ancestor)
            {
                for &child in &self.model.productions[index].symbols[1..] {
                    parents[child].get_or_insert_with(|| {
                        queue.push_back(child);
                        symbol
                    });
                }
            }
        }
        parents
    }
}

/// The symbol that stands for an element, whose rules are added to `helpers`.
fn nonterminal(element: &Element, helpers: &mut Vec<(Symbol, Vec<Symbol>)>) -> Option<Symbol> {
    let item = element.symbol.clone()?;
    if element.is_plain() {
        return Some(item);
    }
    let named = |name: String| Symbol::name(&name, element.place);
    let (mut name, mut rhs) = (item.spelling.clone(), vec![item]);
    if element.repeats {
        let separator = element.separator.as_ref();
        let (before, after) = separator.map_or_else(Default::default, |it| {
            (format!("{} ", it.spelling), format!(" / {}", it.spelling))
        });
        let rest = named(format!("[({before}{name})]"));
        rhs.push(rest.clone());
        helpers.push((
            rest.clone(),
            separator.into_iter().chain(&rhs).cloned().collect(),
        ));
        helpers.push((rest, Vec::new()));
        name = format!("({name}{after})");
    }
    let first = named(if element.is_optional {
        format!("[{name}]")
    } else {
        name
    });
    helpers.push((first.clone(), rhs));
    helpers.extend(element.is_optional.then(|| (first.clone(), Vec::new())));
    Some(first)
}
