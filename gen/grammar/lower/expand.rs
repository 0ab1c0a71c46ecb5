//! Gives each operator, group, instance and mid-rule action a nonterminal of its own.
//!
//! As in Menhir, a parameterized rule has one instance for each list of arguments. A rule that uses
//! itself with a growing argument has instances without end, and only the limits stop it.

use super::attributes;
use super::expanded::{Expanded, Location, Member, Rule, Typing, UniqueNames};
use crate::Origin;
use crate::model::{self, Class, Model, RuleIndex, SymbolIndex, Term, Type, UseIndex};
use crate::reporter::Reporter;
use crate::resolve::check_arity;
use oxyacc_syntax::source::Place;
use oxyacc_syntax::util::hash::Map;
use oxyacc_syntax::util::iter::Gather;

const MAX_EXPANSIONS: usize = 20_000;
/// Of instances that other instances ask for.
const MAX_DEPTH: usize = 200;
/// In the rules of all instances together. An empty rule counts as one.
const MAX_INSTANCE_SYMBOLS: usize = 500_000;
/// A longer name is cut short.
const MAX_NAME_CHARS: usize = 200;

/// The index of no symbol.
const BAR: SymbolIndex = SymbolIndex(u32::MAX);

struct Expander<'a, 'm> {
    model: &'m Model,
    out: &'a mut Expanded<'m>,
    /// Instances by their rule and arguments, and groups by their alternatives, each after a [`BAR`].
    known: Map<Vec<SymbolIndex>, SymbolIndex>,
    names: UniqueNames,
    expansions: usize,
    mid_rule_actions: usize,
    is_exhausted: bool,
    /// The nonterminal or the instance whose rules are being expanded.
    lhs: SymbolIndex,
}

pub fn expand<'m>(model: &'m Model, reporter: &'m Reporter) -> Option<Expanded<'m>> {
    let mut out = Expanded {
        model,
        reporter,
        symbols: Vec::new(),
        rules: Vec::with_capacity(model.rules.len()),
        symbol_of_use: vec![None; model.uses.len()],
        selectors: Vec::new(),
    };
    for symbol in &model.symbols {
        add_written(&mut out, symbol);
    }
    let mut expander = Expander {
        model,
        out: &mut out,
        known: Map::default(),
        names: UniqueNames::default(),
        expansions: 0,
        mid_rule_actions: 0,
        is_exhausted: false,
        lhs: SymbolIndex::END,
    };
    // The user's own rules come first, so that they have Bison's numbers.
    for index in RuleIndex::all(model.rules.len()) {
        let rule = &model.rules[index];
        if rule.group.is_none() && model.symbols[rule.lhs].class == Class::Nonterminal {
            expander.lhs = rule.lhs;
            expander.rule(index);
        }
    }
    expander.expand_instances();
    if expander.is_exhausted {
        return None;
    }
    if model.starts.len() > 1 {
        for &(start, place) in &model.starts {
            let name = format!("YY_PARSE_{}", model.symbols[start].name);
            let location = out.symbols[start].location;
            let selector = out.add(name, Origin::Accept, Location { place, ..location });
            out.symbols[selector].class = Class::Token;
            out.selectors.push(selector);
        }
    }
    Some(out)
}

fn add_written(out: &mut Expanded<'_>, written: &model::Symbol) {
    let index = out.add(written.name.clone(), Origin::Written, Location::default());
    let symbol = &mut out.symbols[index];
    (symbol.definition, symbol.location.place) = (Some(index), written.place);
    symbol.typing = declared(&written.declared_type);
    if written.class != Class::Undefined {
        symbol.class = written.class;
    }
    // The predefined tokens stay before all that is written.
    if index >= SymbolIndex::FIRST_DECLARED {
        symbol.location.position = written.position;
    }
    // The instances of a parameterized rule take these from the model.
    if written.class != Class::Parameterized {
        symbol.attributes = written.attributes.clone();
        symbol.is_inline = written.is_inline;
    }
}

fn declared(tag: &Option<Type>) -> Typing {
    (tag.as_ref()).map_or(Typing::Undeclared, |it| Typing::Declared(it.value.clone()))
}

/// Whether an alternative of a group is nothing but its symbols.
fn is_bare(model: &Model, rule: &model::Rule) -> bool {
    rule.action.is_none()
        && rule.prec.is_none()
        && !rule.preference.is_declared()
        && rule.node.is_none()
        && !attributes::gives_attributes(model, rule)
}

impl Expander<'_, '_> {
    fn is_standard(&self, rule: RuleIndex) -> bool {
        self.model.symbols[self.model.rules[rule].lhs].is_standard
    }

    fn locate(&self, index: UseIndex) -> Location {
        let model::Use { place, rule, .. } = self.model.uses[index];
        if self.is_standard(rule) {
            return self.out.symbols[self.lhs].location;
        }
        Location {
            place,
            position: (self.model.rules[rule].item, place.start),
            usage: Some(index),
        }
    }

    fn rule(&mut self, index: RuleIndex) {
        let symbols = self.members(index);
        self.add_rule(index, self.lhs, &symbols);
    }

    fn members(&mut self, index: RuleIndex) -> Vec<SymbolIndex> {
        (self.model.rules[index].members.iter()).map_vec(|&it| self.term(it))
    }

    fn add_rule(&mut self, source: RuleIndex, lhs: SymbolIndex, symbols: &[SymbolIndex]) {
        let (model, written) = (self.model, &self.model.rules[source]);
        let mut rule = Rule {
            source,
            lhs,
            action: written.action.as_ref(),
            prec: self.prec(written),
            place: match self.is_standard(source) {
                true => self.out.symbols[lhs].location.place,
                false => written.place,
            },
            members: Vec::new(),
            numbered: Vec::new(),
        };
        for (at, &source) in written.members.iter().enumerate() {
            rule.numbered.push(at);
            rule.members.push(Member {
                symbol: symbols[at],
                source,
                code: match &model.uses[source].term {
                    Term::MidRuleAction(it) => Some(&it.action),
                    _ => None,
                },
                location: self.locate(source),
            });
        }
        self.out.rules.push(rule);
    }

    fn prec(&self, rule: &model::Rule) -> Option<(SymbolIndex, Place)> {
        let index = rule.prec?;
        let (symbol, place) = (self.name(index)?, self.model.uses[index].place);
        if !self.out.is_token(symbol) {
            self.out.reporter.error(place, "`%prec` takes a token");
            return None;
        }
        Some((symbol, place))
    }

    /// What a bare name stands for, which may be a parameterized rule.
    fn name(&self, index: UseIndex) -> Option<SymbolIndex> {
        match self.model.uses[index].term {
            Term::Symbol(symbol) => Some(symbol),
            Term::Parameter(at) => self.out.symbols[self.lhs].arguments.get(at).copied(),
            _ => None,
        }
    }

    fn is_parameterized(&self, symbol: SymbolIndex) -> bool {
        self.out.symbols[symbol].class == Class::Parameterized
    }

    /// The token or nonterminal that stands for a use. After an error it is `error`.
    fn term(&mut self, index: UseIndex) -> SymbolIndex {
        let at = self.locate(index);
        let symbol = match &self.model.uses[index].term {
            Term::Symbol(_) | Term::Parameter(_) | Term::Error => match self.name(index) {
                Some(rule) if self.is_parameterized(rule) => self.instance(rule, &[], None, at),
                symbol => symbol,
            },
            Term::Instance(rule, arguments) => self.apply(*rule, arguments, at),
            &Term::Repeat(operand, operator, rule) => {
                let operand = self.term(operand);
                self.instance(rule, &[operand], Some(operator), at)
            }
            Term::Group(tag, rules) => self.group(tag.as_ref(), rules, at),
            Term::MidRuleAction(action) => {
                self.mid_rule_actions += 1;
                // These are Bison's names.
                let sign = if action.has_value { "@" } else { "$@" };
                let name = format!("{sign}{}", self.mid_rule_actions);
                let symbol = self.out.add(name, Origin::MidRuleAction, at);
                self.out.symbols[symbol].typing = declared(&action.declared_type);
                Some(symbol)
            }
        };
        if self.out.symbols[self.lhs].arguments.is_empty() {
            self.out.symbol_of_use[index] = symbol;
        }
        symbol.unwrap_or(SymbolIndex::ERROR)
    }

    fn apply(&mut self, name: UseIndex, given: &[UseIndex], at: Location) -> Option<SymbolIndex> {
        let arguments = given.iter().map_vec(|&it| match self.name(it) {
            Some(rule) if self.is_parameterized(rule) => rule,
            _ => self.term(it),
        });
        let rule = self.name(name)?;
        if !self.is_parameterized(rule) {
            let message = format!("`{}` is not a parameterized rule", self.out.spelling(rule));
            (self.out.reporter).error(self.model.uses[name].place, message);
            return None;
        }
        self.instance(rule, &arguments, None, at)
    }

    fn instance(
        &mut self,
        rule: SymbolIndex,
        arguments: &[SymbolIndex],
        operator: Option<char>,
        at: Location,
    ) -> Option<SymbolIndex> {
        let written = &self.model.symbols[rule];
        if !check_arity(written, arguments.len(), at.place, self.out.reporter) {
            return None;
        }
        let mut key = arguments.to_vec();
        key.push(rule);
        if let Some(&known) = self.known.get(&key) {
            return Some(known);
        }
        let spelled = self.spell(arguments, ", ");
        let name = match operator {
            Some(operator) => format!("{spelled}{operator}"),
            None => format!("{}({spelled})", written.name),
        };
        let index = self.add_expansion(name, at)?;
        self.out.symbols[index].attributes = attributes::of_instance(self.out, written, arguments);
        let symbol = &mut self.out.symbols[index];
        (symbol.definition, symbol.is_inline) = (Some(rule), written.is_inline);
        symbol.arguments = arguments.to_vec();
        if written.declared_type.is_some() {
            symbol.typing = Typing::Instance;
        }
        self.known.insert(key, index);
        Some(index)
    }

    fn group(
        &mut self,
        tag: Option<&Type>,
        rules: &[RuleIndex],
        at: Location,
    ) -> Option<SymbolIndex> {
        // Groups that are alike are one symbol, or they would be in conflict with each other.
        let (mut alternatives, mut key, mut is_shared) = (Vec::new(), Vec::new(), tag.is_none());
        for &rule in rules {
            let symbols = self.members(rule);
            key.push(BAR);
            key.extend_from_slice(&symbols);
            alternatives.push(symbols);
            is_shared &= is_bare(self.model, &self.model.rules[rule]);
        }
        if is_shared && let Some(&known) = self.known.get(&key) {
            return Some(known);
        }
        let mut name = String::new();
        for symbols in &alternatives {
            name += if name.is_empty() { "(" } else { " | " };
            name += if symbols.is_empty() { "%empty" } else { "" };
            name += &self.spell(symbols, " ");
        }
        let (index, first) = (self.add_expansion(name + ")", at)?, self.out.rules.len());
        for (number, &rule) in rules.iter().enumerate() {
            self.add_rule(rule, index, &alternatives[number]);
        }
        self.out.symbols[index].attributes = attributes::of_group(self.out, first, self.lhs);
        let tag = tag.map(|it| it.value.clone());
        self.out.symbols[index].typing = Typing::Group(tag, first..first + rules.len());
        if is_shared {
            self.known.insert(key, index);
        }
        Some(index)
    }

    fn spell(&self, symbols: &[SymbolIndex], separator: &str) -> String {
        let names = symbols.iter().map_vec(|&it| self.out.spelling(it));
        names.join(separator)
    }

    fn add_expansion(&mut self, mut name: String, at: Location) -> Option<SymbolIndex> {
        self.expansions += 1;
        if self.expansions > MAX_EXPANSIONS {
            self.refuse(at.place, MAX_EXPANSIONS, "instances and groups");
            return None;
        }
        if let Some((end, _)) = name.char_indices().nth(MAX_NAME_CHARS) {
            name.truncate(end);
            name += "...";
        }
        Some(self.out.add(self.names.take(&name), Origin::Expansion, at))
    }

    fn refuse(&mut self, place: Place, limit: usize, unit: &str) {
        if !self.is_exhausted {
            self.is_exhausted = true;
            let message = format!("this expands past the limit of {limit} {unit}");
            let note = "a parameterized rule must not use itself with a growing argument";
            self.out.reporter.error_with_note(place, message, note);
        }
    }

    /// Takes them in the order of first use, so a level at a time.
    fn expand_instances(&mut self) {
        let (mut next, mut size) = (self.model.symbols.len(), 0);
        let (mut depth, mut end_of_depth) = (0, next);
        while let Some(helper) = self.out.symbols.get(next) {
            if next == end_of_depth {
                (depth, end_of_depth) = (depth + 1, self.out.symbols.len());
            }
            (self.lhs, next) = (SymbolIndex::new(next), next + 1);
            let (Some(rule), place) = (helper.definition, helper.location.place) else {
                continue;
            };
            if depth > MAX_DEPTH || self.is_exhausted {
                return self.refuse(place, MAX_DEPTH, "levels");
            }
            let first = self.out.rules.len();
            for &rule in &self.model.symbols[rule].rules {
                self.rule(rule);
            }
            for rule in &self.out.rules[first..] {
                size += rule.members.len().max(1);
            }
            if size > MAX_INSTANCE_SYMBOLS {
                return self.refuse(place, MAX_INSTANCE_SYMBOLS, "symbols");
            }
        }
    }
}
