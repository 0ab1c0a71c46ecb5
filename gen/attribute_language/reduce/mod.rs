//! Turns a rule into plain productions whose equations define each value once.
//!
//! A variable that labelled statements assign changes during the walk of the tree. Each assignment
//! makes a new *version* of it, which is a local value of the production, and a statement reads the
//! version that is current at its point. An optional or repeated position becomes an auxiliary
//! symbol that takes the versions from item to item. The test for circles and the evaluator both
//! work on the result, so they cannot disagree.

mod actions;
mod repetition;

use super::resolve::{NOTHING, Names, Need, Role, Scope};
use super::slices::{Slice, slices};
use super::syntax::{Moment, Owner, Rule, Variable};
use oxyacc_grammar::attributes::{Equation, LOCAL, Occurrence, Production};
use oxyacc_syntax::diagnostic::Diagnostic;
use oxyacc_syntax::source::Place;
use std::sync::Arc;

/// How the equations of a production are computed.
#[derive(Default)]
pub struct Code {
    pub rule: usize,
    /// For each equation, its statements and the variable that each of its reads sets. An equation
    /// with none copies what it reads, and gives no value if it reads nothing.
    pub formulas: Vec<Option<(Arc<Slice>, Vec<usize>)>>,
    /// The local values that are computed for their calls, each with the position that it follows.
    pub calls: Vec<(usize, usize)>,
}

/// On how many paths a variable has been assigned.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Paths {
    None,
    Some,
    All,
}

#[derive(Clone, Copy)]
struct Version {
    at: Occurrence,
    assigned: Paths,
    place: Place,
}

/// A production in the making.
#[derive(Default)]
struct Frame {
    production: Production,
    code: Code,
    /// The position that the walk has passed.
    passed: usize,
    /// For each variable, its version at this point, and where its last value is.
    current: Vec<Option<Version>>,
    last: Vec<Option<Occurrence>>,
}

fn at(position: usize, attribute: usize) -> Occurrence {
    Occurrence {
        position,
        attribute,
    }
}

impl Frame {
    fn local(&mut self) -> Occurrence {
        self.production.locals += 1;
        at(LOCAL, self.production.locals - 1)
    }

    fn copy(&mut self, defines: Occurrence, source: Option<Occurrence>) {
        let (reads, place) = (Vec::from_iter(source), None);
        self.production.equations.push(Equation {
            defines,
            reads,
            place,
        });
        self.code.formulas.push(None);
    }

    /// What a child is given. A variable with no value yet gives its last, unless the child assigns it.
    fn given(&self, variable: usize, is_assigned: bool) -> Option<Occurrence> {
        (self.current[variable].map(|it| it.at)).or(self.last[variable].filter(|_| !is_assigned))
    }

    fn is_read(&self, occurrence: Occurrence) -> bool {
        self.production
            .equations
            .iter()
            .any(|it| it.reads.contains(&occurrence))
    }
}

struct Reducer<'a> {
    names: &'a mut Names,
    codes: &'a mut Vec<Code>,
    index: usize,
    rule: &'a Rule,
    scope: &'a Scope,
    /// For each action.
    slices: Vec<Vec<Arc<Slice>>>,
    /// For each variable, whether it changes during the walk.
    is_walked: Vec<bool>,
    /// For each position, the versions with which the walk enters it.
    entries: Vec<Vec<Option<Version>>>,
    /// The variables that are assigned if the last position has an item.
    assigned_by_items: Vec<usize>,
}

/// Adds the variables that a rule passes along without naming them.
pub fn complete(names: &Names, rule: &mut Rule, scope: &mut Scope) {
    let own = scope
        .symbols
        .iter()
        .enumerate()
        .flat_map(|(position, &symbol)| {
            (0..names.kinds[symbol].len()).map(move |it| (Role::Own(position, it), symbol, it))
        });
    let needs = names.needs[scope.symbols[0]].iter();
    let outer = needs.map(|it| {
        (
            Role::Ancestor(it.ancestor, it.attribute),
            it.ancestor,
            it.attribute,
        )
    });
    for (role, index, attribute) in own.chain(outer) {
        if !scope.roles.contains(&role) {
            let symbol = &names.model.symbols[index];
            let owner = match role {
                Role::Own(position, _) => Owner::Position(position),
                _ => Owner::Ancestor(symbol.name.clone()),
            };
            let (name, place) = (symbol.attributes[attribute].name.clone(), rule.place);
            rule.variables.push(Variable { name, owner, place });
            scope.roles.push(role);
            scope.kinds.push(names.kinds[index][attribute]);
        }
    }
}

/// Adds the productions of a rule to the model. Its own is the last.
pub fn reduce(names: &mut Names, codes: &mut Vec<Code>, index: usize, rule: &Rule, scope: &Scope) {
    let shared = |action| slices(action).into_iter().map(Arc::new).collect();
    let mut reducer = Reducer {
        names,
        codes,
        index,
        rule,
        scope,
        slices: rule.actions.iter().map(shared).collect(),
        is_walked: scope
            .roles
            .iter()
            .map(|it| matches!(it, Role::Ancestor(..)))
            .collect(),
        entries: vec![Vec::new()],
        assigned_by_items: Vec::new(),
    };
    reducer.find_walked();
    reducer.walk();
}

impl Reducer<'_> {
    fn error(&mut self, place: Place, message: String, note: &str) {
        self.names
            .errors
            .push(Diagnostic::error(place, message).note(note));
    }

    fn variable(&self, role: Role) -> usize {
        let index = self.scope.roles.iter().position(|&it| it == role);
        index.expect("`complete` has added it")
    }

    /// What a child needs, each with the variable that holds it in this rule.
    fn needs(&self, child: usize) -> Vec<(Need, usize)> {
        let role = |it: Need| match it.ancestor == self.scope.symbols[0] {
            true => Role::Own(0, it.attribute),
            false => Role::Ancestor(it.ancestor, it.attribute),
        };
        let needs = self.names.needs[child].iter();
        needs.map(|&it| (it, self.variable(role(it)))).collect()
    }

    /// The same for the symbol and the separator of a position.
    fn needs_at(&self, position: usize) -> Vec<(Need, usize)> {
        let separator = self.scope.separators[position].unwrap_or(NOTHING);
        [
            self.needs(self.scope.symbols[position]),
            self.needs(separator),
        ]
        .concat()
    }

    fn is_inherited(&self, position: usize, attribute: usize) -> bool {
        self.names.model.symbols[self.scope.symbols[position]].attributes[attribute].is_inherited
    }

    fn is_plain(&self, position: usize) -> bool {
        position == 0 || self.rule.elements[position - 1].is_plain()
    }

    /// The optional or repeated position, each of whose items has a value of its own for the variable.
    fn item_of(&self, variable: Option<usize>) -> Option<usize> {
        match self.scope.roles[variable?] {
            Role::Own(position, _) if !self.is_plain(position) && !self.is_walked[variable?] => {
                Some(position)
            }
            _ => None,
        }
    }

    /// Whether an assignment with no label gives the variable its first value.
    fn starts(&self, variable: Option<usize>) -> bool {
        variable.is_some_and(|it| {
            self.is_walked[it] && !matches!(self.scope.roles[it], Role::Ancestor(..))
        })
    }

    fn find_walked(&mut self) {
        for (index, action) in self.rule.actions.iter().enumerate() {
            let Some((position, moment)) = action.label else {
                continue;
            };
            let symbol = self.scope.symbols.get(position).copied();
            let is_token = |it: usize| it != NOTHING && self.names.model.symbols[it].is_token;
            let fault = match (symbol, moment) {
                (None, _) => Some(format!("this rule has no position {position}")),
                (_, Moment::AfterEach) if self.is_plain(position) => {
                    Some(format!("position {position} has no repetitions"))
                }
                (Some(it), Moment::IfEmpty)
                    if position == 0 || (self.is_plain(position) && is_token(it)) =>
                {
                    Some(format!("position {position} cannot be empty"))
                }
                _ => None,
            };
            if let Some(message) = fault {
                self.error(
                    action.place,
                    message,
                    "the first element is position 1, and tokens count",
                );
            }
            for target in self.slices[index].iter().filter_map(|it| it.target) {
                self.is_walked[target] = true;
            }
        }
        for position in 1..self.scope.symbols.len() {
            for (need, variable) in self.needs_at(position) {
                self.is_walked[variable] |= need.output.is_some();
            }
        }
    }

    fn frame(&self, symbols: Vec<usize>) -> Frame {
        let (count, place) = (self.scope.roles.len(), self.rule.place);
        Frame {
            production: Production {
                symbols,
                place,
                ..Production::default()
            },
            code: Code {
                rule: self.index,
                ..Code::default()
            },
            passed: 0,
            current: vec![None; count],
            last: vec![None; count],
        }
    }

    fn add(&mut self, frame: Frame) {
        self.names.model.productions.push(frame.production);
        self.codes.push(frame.code);
    }

    fn version(&self, at: Occurrence, assigned: Paths) -> Option<Version> {
        let place = self.rule.place;
        Some(Version {
            at,
            assigned,
            place,
        })
    }

    fn walk(&mut self) {
        let (scope, needs) = (self.scope, self.names.needs[self.scope.symbols[0]].clone());
        let mut frame = self.frame(scope.symbols.clone());
        for (variable, &role) in scope.roles.iter().enumerate() {
            frame.last[variable] = match (role, self.item_of(Some(variable))) {
                (Role::Ancestor(..), _) => None,
                (_, Some(position)) if self.rule.elements[position - 1].repeats => None,
                (Role::Own(position, it), item) if item.is_some() || self.is_plain(position) => {
                    Some(at(position, it))
                }
                _ => Some(frame.local()),
            };
            if let Role::Own(0, attribute) = role
                && self.is_inherited(0, attribute)
            {
                frame.current[variable] = self.version(at(0, attribute), Paths::All);
            }
        }
        let outer = Vec::from_iter(
            needs
                .iter()
                .map(|it| self.variable(Role::Ancestor(it.ancestor, it.attribute))),
        );
        for (need, &variable) in needs.iter().zip(&outer) {
            frame.current[variable] = self.version(at(0, need.input), Paths::All);
        }
        self.run(&mut frame, &|this, label, target| {
            label.is_none() && this.starts(target)
        });
        let first_versions = frame.current.clone();
        for position in 0..scope.symbols.len() {
            if position > 0 {
                self.entries.push(frame.current.clone());
                self.assigned_by_items.clear();
                match self.is_plain(position) {
                    true => self.enter(&mut frame, position, position),
                    false => self.repeat(&mut frame, position),
                }
            }
            frame.passed = position;
            self.run(&mut frame, &|_, label, _| {
                label.is_some_and(|it| it.0 == position && it.1 != Moment::AfterEach)
            });
        }
        self.run(&mut frame, &|this, label, target| {
            label.is_none() && !this.starts(target) && this.item_of(target).is_none()
        });
        for (need, &variable) in needs.iter().zip(&outer) {
            if let Some(output) = need.output {
                frame.copy(at(0, output), frame.given(variable, true));
            }
        }
        self.finish(&mut frame, &first_versions);
        self.add(frame);
    }

    /// Makes the current version of each variable its last value.
    fn finish(&mut self, frame: &mut Frame, first_versions: &[Option<Version>]) {
        for (variable, written) in self.rule.variables.iter().enumerate() {
            let Some(last) = frame.last[variable] else {
                continue;
            };
            let is_defined = frame
                .production
                .equations
                .iter()
                .any(|it| it.defines == last);
            match frame.current[variable] {
                Some(version)
                    if !is_defined
                        && version.at != last
                        && self.names.model.is_output(&frame.production, last) =>
                {
                    self.define(frame, last, variable, version);
                }
                None if last.position == LOCAL && frame.is_read(last) => {
                    let message = format!("`{written}` is never assigned");
                    self.names
                        .errors
                        .push(Diagnostic::error(written.place, message));
                }
                _ => {}
            }
            if let (Some(first), Some(second), Role::Own(..)) = (
                first_versions[variable],
                frame.current[variable],
                self.scope.roles[variable],
            ) && first.at.position == LOCAL
                && first.at != second.at
                && !frame.is_read(first.at)
            {
                self.doubled(variable, second.place, first.place);
            }
        }
    }

    fn doubled(&mut self, variable: usize, place: Place, first: Place) {
        let message = format!(
            "`{}` is defined twice in this rule",
            self.rule.variables[variable]
        );
        let error = Diagnostic::error(first.max(place), message)
            .label(first.min(place), "the first equation")
            .note(
                "to change a value, use a local variable, or labels; a label covers one statement",
            );
        self.names.errors.push(error);
    }

    fn define(&mut self, frame: &mut Frame, target: Occurrence, variable: usize, version: Version) {
        if version.assigned != Paths::All && target.position != LOCAL {
            let message = format!(
                "the equation for `{}` is missing on some path",
                self.rule.variables[variable]
            );
            self.error(
                version.place,
                message,
                "a condition may fail, and an element may be absent",
            );
        }
        frame.copy(target, Some(version.at));
    }

    /// Gives the symbol of a position of the rule, which is `child` in the frame, what it inherits.
    fn enter(&mut self, frame: &mut Frame, position: usize, child: usize) {
        for attribute in 0..self.names.kinds[self.scope.symbols[position]].len() {
            let (variable, target) = (
                self.variable(Role::Own(position, attribute)),
                at(child, attribute),
            );
            match (frame.current[variable], frame.last[variable]) {
                (Some(version), _) => self.define(frame, target, variable, version),
                (None, Some(last)) if last != target => frame.copy(target, Some(last)),
                _ => {}
            }
        }
        self.lend(frame, child);
    }

    /// Passes the attributes of ancestors down to a child, and takes back those that it assigns.
    fn lend(&mut self, frame: &mut Frame, child: usize) {
        for (need, variable) in self.needs(frame.production.symbols[child]) {
            frame.copy(
                at(child, need.input),
                frame.given(variable, need.output.is_some()),
            );
            if let Some(output) = need.output {
                frame.current[variable] = self.version(at(child, output), Paths::All);
            }
        }
    }
}
