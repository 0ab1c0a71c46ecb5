//! Gives each operator, group, instance and mid-rule action a nonterminal of its own.
//!
//! As in Menhir, a parameterized rule has one instance for each list of arguments. A rule that uses
//! itself with a growing argument has instances without end, and only the limits stop it.

use super::attributes;
use super::expanded::{Expanded, Location, Member, Rule, Symbol, Typing, UniqueNames};
use crate::Origin;
use crate::model::{self, Class, Model, RuleIndex, SymbolIndex, Term, Type, UseIndex};
use crate::reporter::Reporter;
use crate::resolve::arity_fault;
use oxyacc_syntax::diagnostic::Diagnostic;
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

#[derive(Default)]
struct Helpers {
    /// Instances by their rule and arguments, and groups by their alternatives, each after a [`BAR`].
    known: Map<Vec<SymbolIndex>, SymbolIndex>,
    /// Each instance with its rule and arguments, in the order of first use.
    queue: Vec<(SymbolIndex, SymbolIndex, Vec<SymbolIndex>)>,

    names: UniqueNames,
    expansions: usize,
    mid_rule_actions: usize,
    is_exhausted: bool,
}

struct Expander<'m> {
    model: &'m Model,
    out: Expanded<'m>,
    helpers: Helpers,
    /// The nonterminal or the instance whose rules are being expanded.
    lhs: SymbolIndex,
    arguments: Vec<SymbolIndex>,
}

pub fn expand<'m>(model: &'m Model, reporter: &'m Reporter) -> Option<Expanded<'m>> {
    let indices = SymbolIndex::all(model.symbols.len());
    let out = Expanded {
        model,
        reporter,
        symbols: indices.map_vec(|it| written_symbol(model, it)),
        rules: Vec::with_capacity(model.rules.len()),
        symbol_of_use: vec![None; model.uses.len()],
        selectors: Vec::new(),
    };
    let mut expander = Expander {
        model,
        out,
        helpers: Helpers::default(),
        lhs: SymbolIndex::END,
        arguments: Vec::new(),
    };
    // The user's own rules come first, so that they have Bison's numbers.
    for (index, rule) in RuleIndex::all(model.rules.len()).zip(&model.rules) {
        if rule.group.is_none() && model.symbols[rule.lhs].class == Class::Nonterminal {
            expander.lhs = rule.lhs;
            expander.rule(index);
        }
    }
    expander.expand_instances();
    let mut out = expander.out;
    for &(start, place) in model.starts.iter().filter(|_| model.starts.len() > 1) {
        let start = &model.symbols[start];
        let selector = out.add(Symbol {
            name: format!("YY_PARSE_{}", start.name),
            class: Class::Token,
            origin: Origin::Accept,
            location: Location {
                place,
                position: start.position,
                usage: None,
            },
            ..Symbol::default()
        });
        out.selectors.push(selector);
    }
    (!expander.helpers.is_exhausted).then_some(out)
}

fn written_symbol(model: &Model, index: SymbolIndex) -> Symbol {
    let it = &model.symbols[index];
    let is_rule = it.class == Class::Parameterized;
    Symbol {
        name: it.name.clone(),
        class: match it.class {
            Class::Undefined => Class::Nonterminal,
            class => class,
        },
        location: Location {
            place: it.place,
            position: it.position,
            usage: None,
        },
        definition: Some(index),
        typing: declared(&it.declared_type),
        // The instances of a parameterized rule take these from the model.
        attributes: if is_rule {
            Vec::new()
        } else {
            it.attributes.clone()
        },
        is_inline: it.is_inline && !is_rule,
        ..Symbol::default()
    }
}

fn declared(tag: &Option<Type>) -> Typing {
    (tag.as_ref()).map_or(Typing::Undeclared, |it| Typing::Declared(it.value.clone()))
}

impl<'m> Expander<'m> {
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
        let members = self.model.rules[index].members.iter();
        members.map_vec(|&it| self.term(it))
    }

    fn add_rule(&mut self, source: RuleIndex, lhs: SymbolIndex, symbols: &[SymbolIndex]) {
        let (model, written) = (self.model, &self.model.rules[source]);
        let member = |(&source, &symbol): (&UseIndex, &SymbolIndex)| Member {
            symbol,
            source,
            code: match &model.uses[source].term {
                Term::MidRuleAction(it) => Some(&it.action),
                _ => None,
            },
            location: self.locate(source),
        };
        let rule = Rule {
            source,
            lhs,
            members: written.members.iter().zip(symbols).map_vec(member),
            numbered: (0..symbols.len()).collect_vec(),
            action: written.action.as_ref(),
            prec: written.prec.and_then(|it| self.prec(it)),
            place: match self.is_standard(source) {
                true => self.out.symbols[lhs].location.place,
                false => written.place,
            },
        };
        self.out.rules.push(rule);
    }

    fn prec(&self, index: UseIndex) -> Option<(SymbolIndex, Place)> {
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
            Term::Parameter(at) => self.arguments.get(at).copied(),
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
                Some(rule) if self.is_parameterized(rule) => {
                    self.instance(rule, Vec::new(), None, at)
                }
                symbol => symbol,
            },
            Term::Instance(rule, arguments) => self.apply(*rule, arguments, at),
            &Term::Repeat(operand, operator, rule) => {
                let operand = self.term(operand);
                let name = format!("{}{operator}", self.out.spelling(operand));
                self.instance(rule, vec![operand], Some(name), at)
            }
            Term::Group(tag, rules) => self.group(tag, rules, at),
            Term::MidRuleAction(action) => {
                self.helpers.mid_rule_actions += 1;
                // These are Bison's names.
                let sign = if action.has_value { "@" } else { "$@" };
                let name = format!("{sign}{}", self.helpers.mid_rule_actions);
                let symbol = self.out.add_nonterminal(name, Origin::MidRuleAction, at);
                self.out.symbols[symbol].typing = declared(&action.declared_type);
                Some(symbol)
            }
        };
        self.out.symbol_of_use[index] = symbol.filter(|_| self.arguments.is_empty());
        symbol.unwrap_or(SymbolIndex::ERROR)
    }

    fn apply(
        &mut self,
        name: UseIndex,
        arguments: &[UseIndex],
        at: Location,
    ) -> Option<SymbolIndex> {
        let argument = |&it: &UseIndex| match self.name(it) {
            Some(rule) if self.is_parameterized(rule) => rule,
            _ => self.term(it),
        };
        let arguments = arguments.iter().map_vec(argument);
        let rule = self.name(name)?;
        if !self.is_parameterized(rule) {
            let message = format!("`{}` is not a parameterized rule", self.out.spelling(rule));
            self.out
                .reporter
                .error(self.model.uses[name].place, message);
            return None;
        }
        self.instance(rule, arguments, None, at)
    }

    fn instance(
        &mut self,
        rule: SymbolIndex,
        arguments: Vec<SymbolIndex>,
        name: Option<String>,
        at: Location,
    ) -> Option<SymbolIndex> {
        let (written, key) = (
            &self.model.symbols[rule],
            [&[rule], &arguments[..]].concat(),
        );
        if let Some(fault) = arity_fault(written, arguments.len(), at.place) {
            self.out.reporter.push(fault);
            return None;
        } else if let Some(&known) = self.helpers.known.get(&key) {
            return Some(known);
        }
        let name =
            name.unwrap_or_else(|| format!("{}({})", written.name, self.spell(&arguments, ", ")));
        let index = self.add_expansion(name, at)?;
        let attributes = attributes::of_instance(&self.out, written, &arguments);
        let symbol = &mut self.out.symbols[index];
        (symbol.definition, symbol.attributes) = (Some(rule), attributes);
        symbol.is_inline = written.is_inline;
        if written.declared_type.is_some() {
            symbol.typing = Typing::Instance(arguments.clone());
        }
        self.helpers.queue.push((index, rule, arguments));
        self.helpers.known.insert(key, index);
        Some(index)
    }

    fn group(
        &mut self,
        tag: &Option<Type>,
        rules: &[RuleIndex],
        at: Location,
    ) -> Option<SymbolIndex> {
        let shape = rules.iter().map_vec(|&it| self.members(it));
        let is_bare = |&it: &RuleIndex| {
            let rule = &self.model.rules[it];
            rule.action.is_none()
                && rule.prec.is_none()
                && !rule.preference.is_declared()
                && rule.node.is_none()
                && (rule.members.iter()).all(|&it| self.model.uses[it].with.is_none())
        };
        // Groups that are alike are one symbol, or they would be in conflict with each other.
        let is_shared = tag.is_none() && rules.iter().all(is_bare);
        let mut key = vec![BAR];
        key.append(&mut shape.join(&BAR));
        if is_shared && let Some(&known) = self.helpers.known.get(&key) {
            return Some(known);
        }
        let spell = |symbols: &Vec<SymbolIndex>| match symbols.len() {
            0 => "%empty".to_owned(),
            _ => self.spell(symbols, " "),
        };
        let alternatives = shape.iter().map_vec(spell);
        let index = self.add_expansion(format!("({})", alternatives.join(" | ")), at)?;
        let first = self.out.rules.len();
        for (&rule, symbols) in rules.iter().zip(&shape) {
            self.add_rule(rule, index, symbols);
        }
        let attributes = attributes::of_group(&self.out, &self.out.rules[first..], self.lhs);
        let (symbol, tag) = (
            &mut self.out.symbols[index],
            tag.as_ref().map(|it| it.value.clone()),
        );
        (symbol.attributes, symbol.typing) =
            (attributes, Typing::Group(tag, first..first + rules.len()));
        if is_shared {
            self.helpers.known.insert(key, index);
        }
        Some(index)
    }

    fn spell(&self, symbols: &[SymbolIndex], separator: &str) -> String {
        symbols
            .iter()
            .map_vec(|&it| self.out.spelling(it))
            .join(separator)
    }

    fn add_expansion(&mut self, mut name: String, at: Location) -> Option<SymbolIndex> {
        self.helpers.expansions += 1;
        if self.helpers.expansions > MAX_EXPANSIONS {
            self.refuse(at.place, format!("{MAX_EXPANSIONS} instances and groups"));
            return None;
        }
        if let Some((end, _)) = name.char_indices().nth(MAX_NAME_CHARS) {
            name.truncate(end);
            name += "...";
        }
        Some((self.out).add_nonterminal(self.helpers.names.take(name), Origin::Expansion, at))
    }

    fn refuse(&mut self, place: Place, limit: String) {
        if !std::mem::replace(&mut self.helpers.is_exhausted, true) {
            let error = Diagnostic::error(place, format!("this expands past the limit of {limit}"));
            let note = "a parameterized rule must not use itself with a growing argument";
            self.out.reporter.push(error.note(note));
        }
    }

    fn expand_instances(&mut self) {
        let (mut next, mut size, mut depth, mut end_of_depth) = (0, 0, 0, 0);
        while let Some((lhs, rule, arguments)) = self.helpers.queue.get(next).cloned() {
            if next == end_of_depth {
                (depth, end_of_depth) = (depth + 1, self.helpers.queue.len());
            }
            let (written, first) = (&self.model.symbols[rule], self.out.rules.len());
            let place = self.out.symbols[lhs].location.place;
            if depth > MAX_DEPTH || self.helpers.is_exhausted {
                return self.refuse(place, format!("{MAX_DEPTH} levels"));
            }
            (self.lhs, self.arguments) = (lhs, arguments);
            for &it in written.rules.iter() {
                self.rule(it);
            }
            size += (self.out.rules[first..]
                .iter()
                .map(|it| it.members.len().max(1)))
            .sum::<usize>();
            if size > MAX_INSTANCE_SYMBOLS {
                return self.refuse(place, format!("{MAX_INSTANCE_SYMBOLS} symbols"));
            }
            next += 1;
        }
    }
}
