//! Looks up the symbols and attributes that the rules name, and finds which attributes are inherited.
//!
//! An ancestor's attribute becomes a hidden inherited attribute of each symbol on the way down to
//! its use. If it is assigned below, a hidden synthesized attribute takes the new value back up.

use super::slices::slices;
use super::syntax::{Declared, Owner, Rule, Spec, Variable};
use super::types::Types;
use super::value::{Type, Value};
use crate::textbook::Symbol;
use oxyacc_grammar::attributes::{self as model, Attribute, AttributeGrammar};
use oxyacc_syntax::diagnostic::Diagnostic;
use oxyacc_syntax::source::Place;
use std::collections::HashMap;

/// The symbol at the position of an `e`.
pub const NOTHING: usize = 0;

#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    Local,
    /// A position, and an attribute of its symbol.
    Own(usize, usize),
    /// A symbol, and an attribute of it.
    Ancestor(usize, usize),
}

/// An ancestor's attribute that is used in or below a symbol.
#[derive(Clone, Copy)]
pub struct Need {
    pub ancestor: usize,
    pub attribute: usize,
    /// The hidden attributes that take it down, and up again.
    pub input: usize,
    pub output: Option<usize>,
}

/// What the names of a rule refer to.
pub struct Scope {
    /// For each position, the symbol and the separator.
    pub symbols: Vec<usize>,
    pub separators: Vec<Option<usize>>,
    /// For each variable.
    pub roles: Vec<Role>,
    pub kinds: Vec<Type>,
}

#[derive(Default)]
pub struct Names {
    /// It has no productions yet.
    pub model: AttributeGrammar,
    /// For each symbol, the types of its attributes. The hidden ones come after those.
    pub kinds: Vec<Vec<Type>>,
    pub needs: Vec<Vec<Need>>,
    pub scopes: Vec<Scope>,
    pub errors: Vec<Diagnostic>,
    indices: HashMap<(bool, String), usize>,
    declarations: HashMap<usize, Place>,
    /// The first assignment of each attribute of each symbol.
    assignments: HashMap<(usize, usize), Place>,
}

pub fn resolve(spec: &mut Spec) -> Names {
    let mut names = Names::default();
    names.symbol(&Symbol::name("", Place::default()));
    names.model.symbols[NOTHING].is_auxiliary = true;
    for rule in &spec.rules {
        let lhs = names.symbol(&rule.lhs);
        names.model.symbols[lhs].is_token = false;
    }
    for (symbol, attributes) in &spec.declarations {
        names.declare(symbol, attributes);
    }
    for rule in &mut spec.rules {
        names.rule(rule, spec.has_alphabet);
    }
    for symbol in names.model.symbols.iter().filter(|it| it.is_token) {
        for it in symbol
            .attributes
            .iter()
            .filter(|it| it.name != "VAL" && !it.is_inherited)
        {
            let message = format!(
                "`{}` has no rules, so it is a token, whose one attribute is `VAL`",
                symbol.name
            );
            names.errors.push(Diagnostic::error(it.place, message));
        }
    }
    if names.errors.is_empty() {
        names.thread_ancestors(&spec.rules);
    }
    names
}

impl Names {
    fn symbol(&mut self, symbol: &Symbol) -> usize {
        let key = (symbol.is_literal, symbol.text.clone());
        *self.indices.entry(key).or_insert_with(|| {
            self.kinds.push(Vec::new());
            self.needs.push(Vec::new());
            self.model.symbols.push(model::Symbol {
                name: symbol.spelling.clone(),
                is_token: true,
                ..Default::default()
            });
            self.model.symbols.len() - 1
        })
    }

    fn add_attribute(
        &mut self,
        symbol: usize,
        name: String,
        is_inherited: bool,
        place: Place,
    ) -> usize {
        let attributes = &mut self.model.symbols[symbol].attributes;
        attributes.push(Attribute {
            name,
            is_inherited,
            place,
        });
        attributes.len() - 1
    }

    fn declare(&mut self, symbol: &Symbol, attributes: &[Declared]) {
        let twice = |name: &str, place, first| {
            Diagnostic::error(place, format!("`{name}` is declared twice"))
                .label(first, "the first declaration")
        };
        let index = self.symbol(symbol);
        if let Some(first) = self.declarations.insert(index, symbol.place) {
            return self.errors.push(twice(&symbol.text, symbol.place, first));
        }
        for (at, it) in attributes.iter().enumerate() {
            let first = attributes[..at].iter().find(|other| other.name == it.name);
            self.errors
                .extend(first.map(|first| twice(&it.name, it.place, first.place)));
            self.add_attribute(index, it.name.clone(), false, it.place);
            self.kinds[index].push(it.kind);
        }
    }

    /// A name that is not declared may be a token, but hardly if it is spelled like a nonterminal.
    fn used(&mut self, symbol: &Symbol) -> usize {
        let (count, name) = (self.kinds.len(), &symbol.spelling);
        let index = self.symbol(symbol);
        let is_in_capitals = name.chars().count() > 1 && !name.contains(char::is_lowercase);
        if index == count && name.starts_with(char::is_uppercase) && !is_in_capitals {
            let error = Diagnostic::error(
                symbol.place,
                format!("`{name}` has no rules, and is not declared"),
            );
            let error = error.suggest(name, self.model.symbols.iter().map(|it| &*it.name));
            self.errors
                .push(error.note(format!("in the alphabet, `{name} :: .` declares a token")));
        }
        index
    }

    fn rule(&mut self, rule: &mut Rule, has_alphabet: bool) {
        let (mut symbols, mut separators) = (vec![self.symbol(&rule.lhs)], vec![None]);
        for element in &rule.elements {
            symbols.push(element.symbol.as_ref().map_or(NOTHING, |it| self.used(it)));
            separators.push(element.separator.as_ref().map(|it| self.used(it)));
        }
        let (mut roles, mut kinds) = (Vec::new(), Vec::new());
        for variable in &rule.variables {
            match self.variable(variable, &symbols, has_alphabet) {
                Ok((role, kind)) => {
                    roles.push(role);
                    kinds.push(kind);
                }
                Err(error) => self.errors.push(*error),
            }
        }
        if roles.len() < rule.variables.len() {
            return;
        }
        let types = Types {
            variables: &rule.variables,
            kinds: &kinds,
        };
        for action in &mut rule.actions {
            self.errors
                .extend(types.check(&mut action.body).err().map(|it| *it));
            for target in slices(action).iter().filter_map(|it| it.target) {
                if let Role::Own(position, attribute) = roles[target] {
                    let variable = &rule.variables[target];
                    self.assign(
                        symbols[position],
                        attribute,
                        position > 0,
                        variable,
                        action.place,
                    );
                }
            }
        }
        self.scopes.push(Scope {
            symbols,
            separators,
            roles,
            kinds,
        });
    }

    /// The first assignment of an attribute tells whether it is inherited.
    fn assign(
        &mut self,
        symbol: usize,
        attribute: usize,
        is_inherited: bool,
        variable: &Variable,
        place: Place,
    ) {
        let first = *self.assignments.entry((symbol, attribute)).or_insert(place);
        let symbol = &mut self.model.symbols[symbol];
        let attribute = &mut symbol.attributes[attribute];
        if symbol.is_token && attribute.name == "VAL" {
            let message = format!("`{variable}` is a token's value, and cannot be assigned");
            self.errors.push(Diagnostic::error(place, message));
        } else if first == place && !attribute.is_inherited {
            attribute.is_inherited = is_inherited;
        } else if attribute.is_inherited != is_inherited {
            let message = format!(
                "`{}` of `{}` is both synthesized and inherited",
                attribute.name, symbol.name
            );
            let label = if is_inherited {
                "synthesized here"
            } else {
                "inherited here"
            };
            self.errors
                .push(Diagnostic::error(place, message).label(first, label));
        }
    }

    fn variable(
        &mut self,
        variable: &Variable,
        symbols: &[usize],
        has_alphabet: bool,
    ) -> Result<(Role, Type), Box<Diagnostic>> {
        let Variable { name, owner, place } = variable;
        let error = |message: String| Diagnostic::error(*place, message);
        let index = match owner {
            Owner::Local(kind) => return Ok((Role::Local, *kind)),
            Owner::Position(at) => *symbols.get(*at).ok_or_else(|| {
                error(format!(
                    "this rule has no position {at}: its last is {}",
                    symbols.len() - 1
                ))
            })?,
            Owner::Ancestor(symbol) => {
                let found = self.indices.get(&(false, symbol.clone()));
                let found = found.filter(|&&it| !self.model.symbols[it].is_token);
                *found.ok_or_else(|| {
                    error(format!("`{symbol}` has no rules, so it is no ancestor"))
                })?
            }
        };
        let symbol = &self.model.symbols[index];
        let attribute = match symbol.attributes.iter().position(|it| it.name == *name) {
            Some(attribute) => attribute,
            None if index == NOTHING => return Err(error("`e` has no attributes".into()).into()),
            None if !self.declarations.contains_key(&index)
                && if symbol.is_token {
                    name == "VAL"
                } else {
                    !has_alphabet
                } =>
            {
                let is_number = Value::parse_int(symbol.name.trim_matches(['\'', '"'])).is_some();
                let is_int = !symbol.is_token || symbol.name == "digit" || is_number;
                self.kinds[index].push(if is_int { Type::Int } else { Type::String });
                self.add_attribute(index, name.clone(), false, *place)
            }
            None => {
                let mut error = error(format!("`{}` has no attribute `{name}`", symbol.name));
                error = match self.declarations.contains_key(&index) || symbol.is_token {
                    true => error.note("position 0 is the left side, and tokens count"),
                    false => error.note(format!(
                        "declare it in the alphabet, as `{} :: int {name}.`",
                        symbol.name
                    )),
                };
                let value = symbol
                    .is_token
                    .then(|| "a token's value is `VAL`".to_owned());
                error.notes.extend(value);
                return Err(error.into());
            }
        };
        let role = match *owner {
            Owner::Position(position) => Role::Own(position, attribute),
            _ => Role::Ancestor(index, attribute),
        };
        Ok((role, self.kinds[index][attribute]))
    }

    fn thread_ancestors(&mut self, rules: &[Rule]) {
        let (mut parents, mut pending) = (vec![Vec::new(); self.kinds.len()], Vec::new());
        for (rule, scope) in rules.iter().zip(&self.scopes) {
            let lhs = scope.symbols[0];
            for &child in scope.symbols[1..]
                .iter()
                .chain(scope.separators.iter().flatten())
            {
                parents[child].push(lhs);
            }
            let targets = Vec::from_iter(
                rule.actions
                    .iter()
                    .flat_map(slices)
                    .filter_map(|it| it.target),
            );
            for (index, variable) in rule.variables.iter().enumerate() {
                if let Role::Ancestor(ancestor, attribute) = scope.roles[index] {
                    pending.push((lhs, ancestor, attribute, targets.contains(&index), variable));
                }
            }
        }
        while let Some((symbol, ancestor, attribute, is_assigned, variable)) = pending.pop() {
            let is_it = |it: &Need| (it.ancestor, it.attribute) == (ancestor, attribute);
            let at = match self.needs[symbol].iter().position(is_it) {
                Some(at) if !is_assigned || self.needs[symbol][at].output.is_some() => continue,
                Some(at) => at,
                None => {
                    let input =
                        self.add_attribute(symbol, variable.to_string(), true, variable.place);
                    self.needs[symbol].push(Need {
                        ancestor,
                        attribute,
                        input,
                        output: None,
                    });
                    self.needs[symbol].len() - 1
                }
            };
            if is_assigned {
                let output =
                    self.add_attribute(symbol, variable.to_string(), false, variable.place);
                self.needs[symbol][at].output = Some(output);
            }
            let above = parents[symbol].iter().filter(|&&parent| parent != ancestor);
            pending
                .extend(above.map(|&parent| (parent, ancestor, attribute, is_assigned, variable)));
        }
    }
}
