//! The shortest input that brings a top-down parser to a choice, as an example for a conflict.
//!
//! It shows only the input before the choice, and does not tell whether the grammar is ambiguous.

use oxyacc_grammar::sets::Sets;
use oxyacc_grammar::{Grammar, RuleId, SymbolId};
use oxyacc_syntax::util::bits::BitSet;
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

/// A way to a symbol, or from it to a sentence. The cheapest is taken first, and the other fields
/// break ties.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Way {
    cost: Cost,
    symbol: SymbolId,
    /// Whether the wanted token can come after the symbol there.
    is_followed: bool,
    rule: Option<RuleId>,
    /// On a way to the symbol, its position in `rule`, and whether the wanted token can follow that.
    position: usize,
    is_rule_followed: bool,
}

/// Finds them as Knuth does in "A generalization of Dijkstra's algorithm".
pub fn cheapest_sentences(grammar: &Grammar) -> Cheapest {
    let mut queue = BinaryHeap::new();
    let way = |cost, symbol, rule| {
        Reverse(Way {
            cost,
            symbol,
            rule,
            ..Way::default()
        })
    };
    for token in SymbolId::all(grammar.token_count()) {
        let length = if token == SymbolId::ERROR { 1000 } else { 1 };
        queue.push(way((length, 0), token, None));
    }
    let mut occurrences = vec![Vec::new(); grammar.symbol_count()];
    let mut unknown = Vec::new();
    for (index, rule) in grammar.rules.iter().enumerate() {
        unknown.push(rule.rhs.len());
        for &symbol in &rule.rhs {
            occurrences[symbol].push(index);
        }
        if rule.rhs.is_empty() {
            queue.push(way((0, 1), rule.lhs, Some(RuleId::new(index))));
        }
    }
    let mut cheapest = vec![((0, 0), None); grammar.symbol_count()];
    let mut is_known = BitSet::new(cheapest.len());
    while let Some(Reverse(Way {
        cost, symbol, rule, ..
    })) = queue.pop()
    {
        if !is_known.insert(symbol.index()) {
            continue;
        }
        cheapest[symbol] = (cost, rule);
        for &user in &occurrences[symbol] {
            unknown[user] -= 1;
            if unknown[user] == 0 {
                let (rule, mut cost) = (&grammar.rules[user], (0, 1));
                for &part in &rule.rhs {
                    cost = sum(cost, cheapest[part].0);
                }
                queue.push(way(cost, rule.lhs, Some(RuleId::new(user))));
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

/// Numbers a symbol together with whether the wanted token can come after it.
fn node(symbol: SymbolId, is_followed: bool) -> usize {
    2 * symbol.index() + is_followed as usize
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
        let ways = self.ways(follower);
        let (mut unexpanded, mut holders) = (Vec::new(), Vec::new());
        let (mut follower_rule, mut is_follower_optional) = (None, false);
        let mut way = &ways[node(goal, true)];
        while let Some(id) = way.rule {
            let rule = &self.grammar.rules[id];
            holders.push((id, way.position));
            for &symbol in rule.rhs[..way.position].iter().rev() {
                unexpanded.push(symbol);
            }
            if let (Some(token), None) = (follower, follower_rule) {
                let leading = self.sets.leading(&rule.rhs[way.position + 1..]);
                if let Some(&first) = leading.iter().find(|&&it| self.can_start(it, token)) {
                    (follower_rule, is_follower_optional) = (Some(id), self.sets.nullable[first]);
                }
            }
            way = &ways[node(rule.lhs, way.is_rule_followed)];
        }
        Example {
            prefix: self.expand(unexpanded),
            follower: follower_rule,
            is_follower_optional,
            holders,
        }
    }

    /// For each [`node`], the last step of the cheapest way there from the start.
    fn ways(&self, follower: Option<SymbolId>) -> Vec<Way> {
        let grammar = self.grammar;
        let mut ways = vec![Way::default(); 2 * grammar.symbol_count()];
        let (mut is_known, mut queue) = (BitSet::new(ways.len()), BinaryHeap::new());
        queue.push(Reverse(Way {
            symbol: grammar.rules[0].lhs,
            is_followed: follower.is_none(),
            ..Way::default()
        }));
        while let Some(Reverse(way)) = queue.pop() {
            let entered = node(way.symbol, way.is_followed);
            if !is_known.insert(entered) {
                continue;
            }
            ways[entered] = way;
            for &rule in &grammar.nonterminal(way.symbol).rules {
                let rhs = &*grammar.rules[rule].rhs;
                let mut cost = sum(way.cost, (0, 1));
                // For each position, whether the wanted token can come after its symbol.
                let mut follows_at = vec![way.is_followed; rhs.len()];
                if let Some(token) = follower {
                    for at in (1..rhs.len()).rev() {
                        follows_at[at - 1] = self.can_start(rhs[at], token)
                            || (follows_at[at] && self.sets.nullable[rhs[at]]);
                    }
                }
                for (position, &symbol) in rhs.iter().enumerate() {
                    if !grammar.is_token(symbol) {
                        queue.push(Reverse(Way {
                            cost,
                            symbol,
                            is_followed: follows_at[position],
                            rule: Some(rule),
                            position,
                            is_rule_followed: way.is_followed,
                        }));
                    }
                    cost = sum(cost, self.cheapest[symbol].0);
                }
            }
        }
        ways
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
                    for &part in self.grammar.rules[rule].rhs.iter().rev() {
                        reversed.push(part);
                    }
                }
                _ if is_selector(symbol) => {}
                _ => sentence.push(symbol),
            }
        }
        sentence
    }
}
