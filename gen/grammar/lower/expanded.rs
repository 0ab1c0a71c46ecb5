//! The grammar between the passes: right-hand sides hold only symbols, which have no numbers yet.
//!
//! The model's symbols keep their indices, and helper nonterminals follow them. A rule stays next
//! to the model's rule that it is made of, so that `$n` and messages can be traced back.

use crate::Origin;
use crate::model::{
    Action, AttributeIndex, Class, Model, Position, RuleIndex, SymbolIndex, Target, UseIndex,
    ValueType,
};
use crate::reporter::Reporter;
use oxyacc_syntax::source::Place;
use oxyacc_syntax::util::hash::Map;
use oxyacc_syntax::util::iter::Gather;
use oxyacc_syntax::util::order::Order;
use std::ops::Range;

pub struct Expanded<'m> {
    pub model: &'m Model,
    pub reporter: &'m Reporter,
    pub symbols: Vec<Symbol>,
    pub rules: Vec<Rule<'m>>,
    /// For each use outside parameterized rules, the symbol that stands for it.
    pub symbol_of_use: Vec<Option<SymbolIndex>>,
    /// With several start symbols, the token that selects each.
    pub selectors: Vec<SymbolIndex>,
}

/// The user's text that a symbol or a member stands for. In a standard rule, it is the use that
/// asked for that rule.
#[derive(Clone, Copy, Default)]
pub struct Location {
    pub place: Place,
    pub position: Position,
    pub usage: Option<UseIndex>,
}

#[derive(Default)]
pub struct Symbol {
    pub name: String,
    pub class: Class,
    pub origin: Origin,
    pub location: Location,
    /// The model's symbol that it is, or is an instance of.
    pub definition: Option<SymbolIndex>,
    /// Those of an instance.
    pub arguments: Vec<SymbolIndex>,
    pub typing: Typing,
    pub attributes: Vec<AttributeIndex>,
    pub is_inline: bool,
    /// Whether its rules were put in the place of a use, so that it is not missed when unreachable.
    pub is_inlined: bool,
    pub is_useless: bool,
}

/// Where the type of a symbol's value comes from.
#[derive(Default)]
pub enum Typing {
    #[default]
    Undeclared,
    Declared(ValueType),
    /// The type of its parameterized rule, filled in with those of its arguments.
    Instance,
    /// Its tag, or else the tuple of the values in each of these rules.
    Group(Option<ValueType>, Range<usize>),
    /// It is a copy of this mid-rule action or marker.
    Copy(SymbolIndex),
}

pub struct Rule<'m> {
    pub source: RuleIndex,
    pub lhs: SymbolIndex,
    pub members: Vec<Member<'m>>,
    /// The index of `$1`, `$2` and so on among the members, since a marker has no number.
    pub numbered: Vec<usize>,
    pub action: Option<&'m Action>,
    pub prec: Option<(SymbolIndex, Place)>,
    pub place: Place,
}

#[derive(Clone, Copy)]
pub struct Member<'m> {
    pub symbol: SymbolIndex,
    /// For a marker, the use that inherits from it.
    pub source: UseIndex,
    /// The code of a mid-rule action or a marker.
    pub code: Option<&'m Action>,
    pub location: Location,
}

impl Rule<'_> {
    /// The symbol of a member that the user wrote, from 0.
    pub fn symbol(&self, number: usize) -> SymbolIndex {
        self.members[self.numbered[number]].symbol
    }

    /// Each piece of its code, with the symbol whose value that computes.
    pub fn actions(&self) -> Vec<(&Action, SymbolIndex)> {
        let mut actions = Vec::new();
        for member in &self.members {
            if let Some(code) = member.code {
                actions.push((code, member.symbol));
            }
        }
        if let Some(action) = self.action {
            actions.push((action, self.lhs));
        }
        actions
    }

    /// The greatest depth that a `$0` or `$-n` in its code reaches.
    pub fn reach(&self) -> usize {
        let mut reach = 0;
        for (action, _) in &self.actions() {
            for reference in &action.references {
                if let Target::Below(depth) = reference.target {
                    reach = reach.max(depth);
                }
            }
        }
        reach
    }
}

impl Expanded<'_> {
    pub fn indices(&self) -> impl Iterator<Item = SymbolIndex> + use<> {
        SymbolIndex::all(self.symbols.len())
    }

    /// Adds a nonterminal with no type and no attributes.
    pub fn add(&mut self, name: String, origin: Origin, location: Location) -> SymbolIndex {
        self.symbols.push(Symbol {
            name,
            class: Class::Nonterminal,
            origin,
            location,
            ..Symbol::default()
        });
        SymbolIndex::new(self.symbols.len() - 1)
    }

    pub fn is_token(&self, symbol: SymbolIndex) -> bool {
        self.symbols[symbol].class == Class::Token
    }

    /// As reports spell it.
    pub fn spelling(&self, symbol: SymbolIndex) -> &str {
        let written = self.model.symbols.get(symbol.index());
        written.map_or(&self.symbols[symbol].name, |it| it.spelling())
    }

    /// The symbols of a class, in Bison's order.
    pub fn sorted(&self, class: Class) -> Vec<SymbolIndex> {
        let mut sorted = (self.indices()).filter_vec(|&it| self.symbols[it].class == class);
        sorted.order_by_key(|&it| self.symbols[it].location.position);
        sorted
    }

    /// How far below the symbols of a rule for `lhs` its attribute called `name` lies, from 1.
    pub fn attribute_depth(&self, lhs: SymbolIndex, name: &str) -> Option<usize> {
        let own = &self.symbols[lhs].attributes;
        Some(own.len() - (own.iter()).rposition(|&it| self.model.attributes[it].name == name)?)
    }
}

/// Counts how often each name for a helper was asked for.
#[derive(Default)]
pub struct UniqueNames(Map<String, usize>);

impl UniqueNames {
    /// `name`, or `name.2` and so on if it was asked for before.
    pub fn take(&mut self, name: &str) -> String {
        let count = self.0.entry(name.to_owned()).or_insert(0);
        *count += 1;
        match count {
            1 => name.to_owned(),
            _ => format!("{name}.{count}"),
        }
    }
}
