//! A grammar in the form that is easy to rewrite: each nonterminal owns its alternatives, and
//! symbols can be added and emptied freely.
//!
//! It has no actions, types or precedence. An alternative that no step has touched remembers its
//! place in the spec, from which those are copied.

use oxyacc_syntax::util::graph::{components, provable};
use oxyacc_syntax::util::hash::Set;
use oxyacc_syntax::util::index::index_type;

index_type!(NameId);

/// The most symbols, left sides included, that the rules of a transformed grammar may hold.
pub const MAX_SIZE: usize = 2_000_000;

/// Rewriting the rules of this nonterminal went past [`MAX_SIZE`].
#[derive(Debug)]
pub struct TooBig(pub NameId);

#[derive(Clone, Debug, Default)]
pub struct Rules {
    pub symbols: Vec<Symbol>,
    pub starts: Vec<NameId>,
    /// The nonterminals of the spec, in the order of their first rules.
    pub written: Vec<NameId>,
    names: Set<String>,
}

#[derive(Clone, Debug, Default)]
pub struct Symbol {
    pub name: String,
    pub is_token: bool,
    /// Empty for a token, and for a nonterminal that was removed.
    pub alternatives: Vec<Alternative>,
    /// The nonterminal that a step made this one from.
    pub parent: Option<NameId>,
    children: Vec<NameId>,
}

#[derive(Clone, Debug)]
pub struct Alternative {
    pub symbols: Vec<NameId>,
    /// Its number among the rules of the spec, as long as no step has touched it.
    pub written: Option<usize>,
}

impl Alternative {
    pub fn joining(parts: &[&[NameId]]) -> Self {
        Self {
            symbols: parts.concat(),
            written: None,
        }
    }
}

/// How many more symbols a step may write.
pub struct Budget(usize);

impl Budget {
    pub fn new() -> Self {
        Self(MAX_SIZE)
    }

    /// Counts a rule with a right side of `length` symbols.
    pub fn spend(&mut self, length: usize, nonterminal: NameId) -> Result<(), TooBig> {
        self.0 = self.0.checked_sub(length + 1).ok_or(TooBig(nonterminal))?;
        Ok(())
    }

    /// Takes back a rule that was counted and then replaced.
    pub fn refund(&mut self, length: usize) {
        self.0 += length + 1;
    }

    pub fn allows(&self, symbols: usize) -> bool {
        symbols <= self.0
    }
}

/// Keeps the first of each right-hand side.
pub fn drop_repeats(alternatives: &mut Vec<Alternative>) {
    let mut seen = Set::default();
    alternatives.retain(|alternative| seen.insert(alternative.symbols.clone()));
}

impl Rules {
    pub fn add(&mut self, name: &str, is_token: bool) -> NameId {
        self.names.insert(name.to_owned());
        self.symbols.push(Symbol {
            name: name.to_owned(),
            is_token,
            ..Symbol::default()
        });
        NameId::new(self.symbols.len() - 1)
    }

    pub fn unused_name(&self, wanted: &str) -> String {
        let mut name = wanted.to_owned();
        while self.names.contains(&name) {
            name.push('_');
        }
        name
    }

    /// A new nonterminal. The books' `E'` and `E''` are spelled `E_1` and `E_2`.
    pub fn derive(&mut self, from: NameId) -> NameId {
        let parent = self.symbols[from].parent.unwrap_or(from);
        let Symbol { name, children, .. } = &self.symbols[parent];
        let mut names = (children.len() + 1..).map(|number| format!("{name}_{number}"));
        let name = names.find(|name| !self.names.contains(name));
        let child = self.add(&name.unwrap_or_default(), false);
        self.symbols[child].parent = Some(parent);
        self.symbols[parent].children.push(child);
        child
    }

    /// Those that have rules. A new start symbol is ahead of its parent; other children follow it.
    pub fn nonterminals(&self) -> Vec<NameId> {
        let mut order = Vec::new();
        for &parent in &self.written {
            let children = self.symbols[parent].children.iter();
            order.extend(children.clone().filter(|child| self.starts.contains(child)));
            order.push(parent);
            order.extend(children.filter(|child| !self.starts.contains(child)));
        }
        order.retain(|&symbol| !self.symbols[symbol].alternatives.is_empty());
        order
    }

    pub fn alternatives(&self) -> impl Iterator<Item = (NameId, &Alternative)> {
        let symbols = NameId::all(self.symbols.len()).zip(&self.symbols);
        symbols.flat_map(|(lhs, symbol)| symbol.alternatives.iter().map(move |rhs| (lhs, rhs)))
    }

    /// For each symbol, whether it derives a string of tokens or, without `with_tokens`, ε.
    fn derives(&self, with_tokens: bool) -> Vec<bool> {
        let given = self.symbols.iter().map(|it| with_tokens && it.is_token);
        let clauses = (self.alternatives())
            .map(|(lhs, it)| (lhs.0, it.symbols.iter().map(|it| it.0).collect()));
        provable(given.collect(), &Vec::from_iter(clauses))
    }

    pub fn productive(&self) -> Vec<bool> {
        self.derives(true)
    }

    pub fn nullable(&self) -> Vec<bool> {
        self.derives(false)
    }

    /// For each symbol, whether it is a token or its rules lead to one.
    pub fn leads_to_token(&self) -> Vec<bool> {
        let mut users = vec![Vec::new(); self.symbols.len()];
        for (lhs, alternative) in self.alternatives() {
            alternative
                .symbols
                .iter()
                .for_each(|&symbol| users[symbol].push(lhs));
        }
        let mut leads = vec![false; self.symbols.len()];
        let mut pending: Vec<NameId> = NameId::all(leads.len())
            .filter(|&it| self.symbols[it].is_token)
            .collect();
        while let Some(symbol) = pending.pop() {
            leads[symbol] = true;
            pending.append(&mut users[symbol]);
        }
        leads
    }

    /// Removes the rules that hold a nonterminal with no rules, which no spec can spell.
    pub fn drop_undefined(&mut self) {
        let mut left: Vec<usize> = self.symbols.iter().map(|s| s.alternatives.len()).collect();
        let mut occurrences = vec![Vec::new(); self.symbols.len()];
        let mut is_dropped = Vec::new();
        for (index, (lhs, alternative)) in self.alternatives().enumerate() {
            is_dropped.push(false);
            for &symbol in &alternative.symbols {
                occurrences[symbol].push((lhs, index));
            }
        }
        let mut dead: Vec<NameId> = NameId::all(left.len())
            .filter(|&symbol| left[symbol] == 0 && !self.symbols[symbol].is_token)
            .collect();
        while let Some(symbol) = dead.pop() {
            for &(lhs, index) in &occurrences[symbol] {
                if !std::mem::replace(&mut is_dropped[index], true) {
                    left[lhs] -= 1;
                    dead.extend((left[lhs] == 0).then_some(lhs));
                }
            }
        }
        let mut verdicts = is_dropped.into_iter();
        for symbol in &mut self.symbols {
            symbol
                .alternatives
                .retain(|_| verdicts.next() == Some(false));
        }
    }

    /// For each symbol on a cycle, a number that it shares with the others on cycles through it.
    /// `edges` picks from a right-hand side the symbols that its left side leads to.
    pub fn cycles(&self, edges: impl Fn(&[NameId]) -> &[NameId]) -> Vec<Option<usize>> {
        let mut successors = vec![Vec::new(); self.symbols.len()];
        for (lhs, alternative) in self.alternatives() {
            successors[lhs].extend(edges(&alternative.symbols).iter().map(|symbol| symbol.0));
        }
        let mut cycles = vec![None; self.symbols.len()];
        for (index, members) in components(&successors).iter().enumerate() {
            if members.len() > 1 || successors[members[0] as usize].contains(&members[0]) {
                for &member in members {
                    cycles[member as usize] = Some(index);
                }
            }
        }
        cycles
    }
}
