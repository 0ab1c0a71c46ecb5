//! What the symbols of a grammar make of each part of one string of lookahead tokens.
//!
//! It is a bottom-up chart parser with no start symbol. Beside what derives a part, it knows the
//! tokens with which each symbol can go on after that part. A token more adds one column, so a
//! search can try a token and take it back. A string of k tokens takes time cubic in k.

use crate::budget::{Budget, Exhausted};
use oxyacc_grammar::sets::Sets;
use oxyacc_grammar::{Grammar, RuleId, SymbolId};
use oxyacc_syntax::util::bits::BitSet;
use oxyacc_syntax::util::hash::{Map, Set};
use oxyacc_tables::lr::{ItemId, Items};

/// A part of the string that is not empty.
#[derive(Default)]
struct Part {
    /// The items that have the part before their dot, and a symbol after it.
    open: Vec<ItemId>,
    /// The symbols that derive it.
    derivers: Set<SymbolId>,
    /// For a symbol whose text can start with it, the tokens that can come next in that text.
    next: Map<SymbolId, BitSet>,
}

impl Part {
    /// Tells whether any of the tokens is new.
    fn add_next(&mut self, symbol: SymbolId, tokens: &BitSet) -> bool {
        let known = self.next.get_mut(&symbol).map(|it| it.union_with(tokens));
        known.unwrap_or_else(|| self.next.insert(symbol, tokens.clone()).is_none())
    }
}

pub struct Chart<'a> {
    pub grammar: &'a Grammar,
    pub items: Items,
    sets: Sets,
    /// For each symbol, the items that have it after their dot, and only nullable symbols before.
    corners: Vec<Vec<ItemId>>,
    /// Each token, with the parts that end in it, by their start. Columns past `length` are left
    /// from an earlier string, which may come again.
    columns: Vec<(SymbolId, Vec<Part>)>,
    length: usize,
    /// The steps that an operation on a set of tokens counts for.
    pub set_cost: usize,
}

impl<'a> Chart<'a> {
    pub fn new(grammar: &'a Grammar) -> Self {
        let (items, sets) = (Items::new(grammar), Sets::new(grammar));
        let mut corners = vec![Vec::new(); grammar.symbol_count()];
        for (id, rule) in RuleId::all(grammar.rules.len()).zip(&grammar.rules) {
            for (at, &symbol) in sets.leading(&rule.rhs).iter().enumerate() {
                corners[symbol].push(ItemId::new(items.first(id).index() + at));
            }
        }
        Self {
            grammar,
            items,
            sets,
            corners,
            columns: Vec::new(),
            length: 0,
            set_cost: 1 + grammar.token_count() / 512,
        }
    }

    pub fn lhs(&self, item: ItemId) -> SymbolId {
        self.grammar.rules[self.items.rule(item)].lhs
    }

    /// Makes `tokens` the string.
    pub fn read(&mut self, tokens: &[SymbolId], budget: &mut Budget) -> Result<(), Exhausted> {
        for (end, &token) in tokens.iter().enumerate() {
            if self.columns.get(end).is_none_or(|it| it.0 != token) {
                self.columns.truncate(end);
                let mut column: Vec<Part> = (0..=end).map(|_| Part::default()).collect();
                for start in (0..=end).rev() {
                    column[start] = self.part(start, token, &column, budget)?;
                }
                self.columns.push((token, column));
            }
        }
        self.length = tokens.len();
        Ok(())
    }

    /// The part from `start` to a new `token`. `column` has the shorter ones that end there.
    fn part(
        &self,
        start: usize,
        token: SymbolId,
        column: &[Part],
        budget: &mut Budget,
    ) -> Result<Part, Exhausted> {
        let (mut part, mut pending, mut seen) = (Part::default(), Vec::new(), Set::default());
        budget.spend(8)?;
        if start + 1 == column.len() {
            part.derivers.insert(token);
            pending.extend(self.corners[token].iter().map(|it| it.advanced()));
        }
        for (right, (_, lefts)) in column[start + 1..].iter().zip(&self.columns[start..]) {
            budget.spend(1 + lefts[start].open.len() * self.set_cost)?;
            for &item in &lefts[start].open {
                let symbol = self.items.next(item).expect("the item is open");
                pending.extend(right.derivers.contains(&symbol).then(|| item.advanced()));
                if let Some(tokens) = right.next.get(&symbol) {
                    part.add_next(self.lhs(item), tokens);
                }
            }
        }
        while let Some(item) = pending.pop() {
            budget.spend(2 * self.set_cost)?;
            let lhs = self.lhs(item);
            match self.items.next(item) {
                Some(symbol) if seen.insert(item) => {
                    part.open.push(item);
                    part.add_next(lhs, &self.sets.first[symbol]);
                    pending.extend(self.sets.nullable[symbol].then(|| item.advanced()));
                }
                None if part.derivers.insert(lhs) => {
                    pending.extend(self.corners[lhs].iter().map(|it| it.advanced()));
                }
                _ => {}
            }
        }
        let mut grown: Vec<SymbolId> = part.next.keys().copied().collect();
        while let Some(symbol) = grown.pop() {
            budget.spend((1 + self.corners[symbol].len()) * self.set_cost)?;
            let tokens = part.next[&symbol].clone();
            let parents = self.corners[symbol].iter().map(|&item| self.lhs(item));
            grown.extend(parents.filter(|&parent| part.add_next(parent, &tokens)));
        }
        Ok(part)
    }

    /// Matches the symbols after an item's dot with the string, from the position `start`. Gives
    /// the positions where their text can end, and the tokens that it can have just after the string.
    pub fn match_rest(
        &self,
        item: ItemId,
        start: usize,
        budget: &mut Budget,
    ) -> Result<(Vec<usize>, BitSet), Exhausted> {
        let (mut positions, mut tokens) = (vec![start], BitSet::new(self.grammar.token_count()));
        for &symbol in self.items.rest(self.grammar, item) {
            for at in std::mem::take(&mut positions) {
                budget.spend(self.set_cost + self.length - at)?;
                let columns = &self.columns[at..self.length];
                let next = match columns.last() {
                    Some((_, column)) => column[at].next.get(&symbol),
                    None => Some(&self.sets.first[symbol]),
                };
                next.inspect(|next| _ = tokens.union_with(next));
                positions.extend(self.sets.nullable[symbol].then_some(at));
                for (end, (_, column)) in (at + 1..).zip(columns) {
                    positions.extend(column[at].derivers.contains(&symbol).then_some(end));
                }
            }
            if positions.is_empty() {
                break;
            }
            positions.sort_unstable();
            positions.dedup();
        }
        Ok((positions, tokens))
    }
}
