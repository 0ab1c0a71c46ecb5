//! The shortest input that brings a top-down parser to a choice, as an example for a conflict.
//!
//! It shows only the input before the choice, and does not tell whether the grammar is ambiguous.

use oxyacc_grammar::sets::Sets;
use oxyacc_grammar::{Grammar, RuleId, SymbolId};
use oxyacc_syntax::util::bits::BitSet;
use oxyacc_syntax::util::iter::PushAll;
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

/// A symbol, and whether the wanted token can come after it there.
type Node = (SymbolId, bool);
/// A rule, a position in it, and whether the wanted token can come after the rule.
type Step = (RuleId, usize, bool);
/// Both searches use this, so that it is compiled once. The cheapest comes out first.
type Queue = BinaryHeap<Reverse<(Cost, Node, Option<Step>)>>;

/// Finds them as Knuth does in "A generalization of Dijkstra's algorithm".
pub fn cheapest_sentences(grammar: &Grammar) -> Cheapest {
    let mut queue = Queue::new();
    for token in SymbolId::all(grammar.token_count()) {
        let length = if token == SymbolId::ERROR { 1000 } else { 1 };
        queue.push(Reverse(((length, 0), (token, false), None)));
    }
    let mut cheapest = vec![((0, 0), None); grammar.symbol_count()];
    let finished = |id: RuleId, cheapest: &Cheapest| {
        let (rule, mut cost) = (&grammar.rules[id], (0, 1));
        for &symbol in &rule.rhs {
            cost = sum(cost, cheapest[symbol].0);
        }
        Reverse((cost, (rule.lhs, false), Some((id, 0, false))))
    };
    let (mut occurrences, mut unknown) = (vec![Vec::new(); cheapest.len()], Vec::new());
    for (index, rule) in grammar.rules.iter().enumerate() {
        unknown.push(rule.rhs.len());
        for &symbol in &rule.rhs {
            occurrences[symbol].push(RuleId::new(index));
        }
        if rule.rhs.is_empty() {
            queue.push(finished(RuleId::new(index), &cheapest));
        }
    }
    let mut is_known = BitSet::new(cheapest.len());
    while let Some(Reverse((cost, (symbol, _), step))) = queue.pop() {
        if is_known.insert(symbol.index()) {
            cheapest[symbol] = (cost, step.map(|it| it.0));
            for &user in &occurrences[symbol] {
                unknown[user] -= 1;
                if unknown[user] == 0 {
                    queue.push(finished(user, &cheapest));
                }
            }
        }
    }
    cheapest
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
        let (entered_by, mut node) = (self.last_steps(follower), (goal, true));
        let (mut unexpanded, mut holders) = (Vec::new(), Vec::new());
        let (mut follower_rule, mut is_follower_optional) = (None, false);
        while let Some(Some((id, at, was_followed))) = entered_by[node.0][usize::from(node.1)] {
            let rule = &self.grammar.rules[id];
            holders.push((id, at));
            unexpanded.push_all(rule.rhs[..at].iter().rev().copied());
            if let (Some(token), None) = (follower, follower_rule) {
                let leading = self.sets.leading(&rule.rhs[at + 1..]);
                if let Some(&first) = leading.iter().find(|&&it| self.can_start(it, token)) {
                    (follower_rule, is_follower_optional) = (Some(id), self.sets.nullable[first]);
                }
            }
            node = (rule.lhs, was_followed);
        }
        Example {
            prefix: self.expand(unexpanded),
            follower: follower_rule,
            is_follower_optional,
            holders,
        }
    }

    /// For each node that can be reached, the last step of the cheapest way there.
    fn last_steps(&self, follower: Option<SymbolId>) -> Vec<[Option<Option<Step>>; 2]> {
        let (grammar, mut queue) = (self.grammar, Queue::new());
        let mut entered_by = vec![[None; 2]; grammar.symbol_count()];
        let root = (grammar.rules[0].lhs, follower.is_none());
        queue.push(Reverse(((0, 0), root, None)));
        while let Some(Reverse((cost, (symbol, is_followed), step))) = queue.pop() {
            let entry = &mut entered_by[symbol][usize::from(is_followed)];
            if entry.is_some() {
                continue;
            }
            *entry = Some(step);
            for &rule in &grammar.nonterminal(symbol).rules {
                let (rhs, mut cost) = (&*grammar.rules[rule].rhs, sum(cost, (0, 1)));
                // For each position, whether the wanted token can come after its symbol.
                let mut follows_at = vec![is_followed; rhs.len()];
                for at in (1..rhs.len()).rev() {
                    follows_at[at - 1] = follower.is_none_or(|it| self.can_start(rhs[at], it))
                        || (follows_at[at] && self.sets.nullable[rhs[at]]);
                }
                for (at, &next) in rhs.iter().enumerate() {
                    if !grammar.is_token(next) {
                        let step = Some((rule, at, is_followed));
                        queue.push(Reverse((cost, (next, follows_at[at]), step)));
                    }
                    cost = sum(cost, self.cheapest[next].0);
                }
            }
        }
        entered_by
    }

    fn can_start(&self, symbol: SymbolId, token: SymbolId) -> bool {
        self.sets.first[symbol].contains(token.index())
    }

    /// The shortest text of some symbols, which are given from the last to the first.
    pub fn expand(&self, mut reversed: Vec<SymbolId>) -> Vec<SymbolId> {
        let is_selector = |symbol| (self.grammar.starts.iter()).any(|s| s.selector == Some(symbol));
        let mut sentence = Vec::new();
        while let Some(symbol) = reversed.pop() {
            match self.cheapest[symbol] {
                ((_, ..=MAX_EXPANSIONS), Some(rule)) if sentence.len() < MAX_TOKENS => {
                    reversed.push_all(self.grammar.rules[rule].rhs.iter().rev().copied());
                }
                _ if is_selector(symbol) => {}
                _ => sentence.push(symbol),
            }
        }
        sentence
    }
}
