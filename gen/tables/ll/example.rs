//! The shortest input that brings a top-down parser to a choice, as an example for a conflict.
//!
//! It shows only the input before the choice, and does not tell whether the grammar is ambiguous.

use oxyacc_grammar::sets::Sets;
use oxyacc_grammar::{Grammar, RuleId, SymbolId};
use oxyacc_syntax::util::iter::Gather;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// A nonterminal whose shortest sentence takes more expansions than this stays a name.
const MAX_EXPANSIONS: u64 = 200;
/// So do all that come after this many tokens.
const MAX_TOKENS: usize = 10_000;

pub struct Examples<'a> {
    grammar: &'a Grammar,
    sets: &'a Sets,
    cheapest: Cheapest,
}

/// For each symbol, the cost of its cheapest sentence and the rule that starts it.
pub type Cheapest = Vec<(Cost, Option<RuleId>)>;
/// Tokens, then expansions.
type Cost = (u64, u64);

fn sum(a: Cost, b: Cost) -> Cost {
    (a.0.saturating_add(b.0), a.1.saturating_add(b.1))
}

/// Finds them as Knuth does in "A generalization of Dijkstra's algorithm".
pub fn cheapest_sentences(grammar: &Grammar) -> Cheapest {
    let mut queue = BinaryHeap::new();
    for token in SymbolId::all(grammar.token_count()) {
        let length = if token == SymbolId::ERROR { 1000 } else { 1 };
        queue.push(Reverse(((length, 0), token, None)));
    }
    let mut occurrences = vec![Vec::new(); grammar.symbol_count()];
    let mut partial = Vec::new();
    for (id, rule) in RuleId::all(grammar.rules.len()).zip(&grammar.rules) {
        partial.push(((0, 1), rule.rhs.len()));
        for &s in rule.rhs.iter() {
            occurrences[s].push(id);
        }
        if rule.rhs.is_empty() {
            queue.push(Reverse(((0, 1), rule.lhs, Some(id))));
        }
    }
    let mut cheapest = vec![None; grammar.symbol_count()];
    while let Some(Reverse((cost, symbol, rule))) = queue.pop() {
        cheapest[symbol].get_or_insert((cost, rule));
        for user in std::mem::take(&mut occurrences[symbol]) {
            let (total, unknown) = &mut partial[user];
            (*total, *unknown) = (sum(*total, cost), *unknown - 1);
            if *unknown == 0 {
                queue.push(Reverse((*total, grammar.rules[user].lhs, Some(user))));
            }
        }
    }
    cheapest.into_iter().map_vec(Option::unwrap_or_default)
}

pub struct Example {
    /// What the parser has read.
    pub prefix: Vec<SymbolId>,
    /// The rule in which the wanted token follows.
    pub follower: Option<RuleId>,
    /// Whether that rule can do without the token.
    pub is_follower_optional: bool,
    /// The rules that are open, from the inside out, each with the position that it has reached.
    pub holders: Vec<(RuleId, usize)>,
}

/// A nonterminal, and whether the wanted token can come after it there.
type Node = (SymbolId, bool);

impl<'a> Examples<'a> {
    pub fn new(grammar: &'a Grammar, sets: &'a Sets) -> Self {
        Self {
            grammar,
            sets,
            cheapest: cheapest_sentences(grammar),
        }
    }

    /// An input after which `goal` is to be expanded, where `follower`, if any, can come after it.
    pub fn reaching(&self, goal: SymbolId, follower: Option<SymbolId>) -> Example {
        let grammar = self.grammar;
        let mut entered_by = vec![[None; 2]; grammar.symbol_count()];
        let root: Node = (grammar.rules[0].lhs, follower.is_none());
        let mut queue = BinaryHeap::new();
        queue.push(Reverse(((0, 0), root, None)));
        while let Some(Reverse((cost, (symbol, is_followed), step))) = queue.pop() {
            let entry = &mut entered_by[symbol][usize::from(is_followed)];
            if entry.is_some() {
                continue;
            }
            *entry = Some(step);
            for &rule in &grammar.nonterminal(symbol).rules {
                let rhs = &grammar.rules[rule].rhs;
                let mut cost = sum(cost, (0, 1));
                // For each position, whether the wanted token can come after its symbol.
                let mut follows_at = vec![is_followed; rhs.len()];
                for at in (1..rhs.len()).rev() {
                    follows_at[at - 1] = follower
                        .is_none_or(|it| self.can_start(&rhs[at..=at], it))
                        || (follows_at[at] && self.sets.nullable[rhs[at]]);
                }
                for (at, &next) in rhs.iter().enumerate() {
                    if !grammar.is_token(next) {
                        let follows = follows_at[at];
                        let step = Some((rule, at, is_followed));
                        queue.push(Reverse((cost, (next, follows), step)));
                    }
                    cost = sum(cost, self.cheapest[next].0);
                }
            }
        }

        let (mut node, mut unexpanded, mut follower_rule) = ((goal, true), Vec::new(), None);
        let (mut holders, mut is_follower_optional) = (Vec::new(), false);
        while let Some(Some((rule, at, was_followed))) = entered_by[node.0][usize::from(node.1)] {
            let (before, rest) = grammar.rules[rule].rhs.split_at(at);
            holders.push((rule, at));
            unexpanded.extend(before.iter().rev());
            if let (Some(token), None) = (follower, follower_rule)
                && self.can_start(&rest[1..], token)
            {
                follower_rule = Some(rule);
                let first = rest[1..].iter().find(|&&it| self.can_start(&[it], token));
                is_follower_optional = first.is_some_and(|&it| self.sets.nullable[it]);
            }
            node = (grammar.rules[rule].lhs, was_followed);
        }
        Example {
            prefix: self.expand(unexpanded),
            follower: follower_rule,
            is_follower_optional,
            holders,
        }
    }

    fn can_start(&self, symbols: &[SymbolId], token: SymbolId) -> bool {
        let mut leading = self.sets.leading(symbols).iter();
        leading.any(|&symbol| self.sets.first[symbol].contains(token.index()))
    }

    /// The shortest text of some symbols, which are given from the last to the first.
    pub fn expand(&self, mut reversed: Vec<SymbolId>) -> Vec<SymbolId> {
        let is_selector = |symbol| (self.grammar.starts.iter()).any(|s| s.selector == Some(symbol));
        let mut sentence = Vec::new();
        while let Some(symbol) = reversed.pop() {
            match self.cheapest[symbol] {
                ((_, ..=MAX_EXPANSIONS), Some(rule)) if sentence.len() < MAX_TOKENS => {
                    reversed.extend(self.grammar.rules[rule].rhs.iter().rev());
                }
                _ if is_selector(symbol) => {}
                _ => sentence.push(symbol),
            }
        }
        sentence
    }
}
