//! Turns an example's symbols into tokens.
//!
//! The shortest string of a nonterminal is not always parsed as that nonterminal, because conflicts
//! and precedence decide otherwise. So each string before the dot is tried on the tables.

use super::SearchSpace;
use super::shortest::Cost;
use crate::conflicts::{Derivation, Sentence};
use oxyacc_grammar::SymbolId;
use oxyacc_syntax::util::hash::Map;
use oxyacc_tables::lr::StateId;
use oxyacc_tables::lr::tables::Action;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

const MOST_TOKENS: usize = 200;
/// Bounds the steps of one derivation or one parse, which empty rules can make long.
const MOST_STEPS: usize = 20 * MOST_TOKENS;
/// The sentential forms that are looked at for one nonterminal.
const MOST_FORMS: usize = 1500;

#[derive(Default)]
pub struct SentenceFinder {
    /// A string that is parsed as the goal's nonterminal.
    parsed: Map<Goal, Option<Vec<SymbolId>>>,
}

/// A symbol on the stack, with the state below it and the token after it.
type Goal = (StateId, SymbolId, SymbolId);

impl SentenceFinder {
    pub fn sentence(&mut self, space: &mut SearchSpace, tree: &Derivation) -> Option<Sentence> {
        let (mut symbols, dot) = tree.form();
        // From right to left, since how a string is parsed depends on the token after it.
        let mut tokens = Vec::new();
        while symbols.len() > dot {
            add_reversed(&mut tokens, &shortest_string(space, symbols.pop()?)?);
        }
        let (mut stack, mut state) = (Vec::new(), StateId(0));
        for &symbol in &symbols {
            stack.push(state);
            state = space.state(state).successor(symbol)?;
        }
        let (after, mut reaches_conflict) = (tokens.len(), true);
        while let (Some(symbol), Some(state)) = (symbols.pop(), stack.pop()) {
            if let Some(string) = self.parsed_string(space, (state, symbol, *tokens.last()?)) {
                add_reversed(&mut tokens, &string);
            } else {
                add_reversed(&mut tokens, &shortest_string(space, symbol)?);
                reaches_conflict = false;
            }
        }
        tokens.reverse();
        let dot = tokens.len() - after;
        (tokens.len() <= MOST_TOKENS).then_some(Sentence {
            tokens,
            dot,
            reaches_conflict,
        })
    }

    fn parsed_string(&mut self, space: &mut SearchSpace, goal: Goal) -> Option<Vec<SymbolId>> {
        let (_, symbol, _) = goal;
        if space.grammar.is_token(symbol) {
            return Some(vec![symbol]);
        }
        let entry = self.parsed.entry(goal);
        let known = entry.or_insert_with(|| match shortest_string(space, symbol)? {
            shortest if parses(space, goal, &shortest) => Some(shortest),
            _ => find_string(space, goal),
        });
        known.clone()
    }
}

fn add_reversed(list: &mut Vec<SymbolId>, symbols: &[SymbolId]) {
    for &symbol in symbols.iter().rev() {
        list.push(symbol);
    }
}

fn shortest_string(space: &SearchSpace, symbol: SymbolId) -> Option<Vec<SymbolId>> {
    let (mut tokens, mut pending) = (Vec::new(), vec![symbol]);
    for _ in 0..MOST_STEPS {
        match pending.pop() {
            None => return Some(tokens),
            Some(token) if space.grammar.is_token(token) => tokens.push(token),
            Some(symbol) => add_reversed(&mut pending, space.shortest_rule(symbol)),
        }
    }
    None
}

/// Tries the strings of a nonterminal, shortest first.
fn find_string(space: &mut SearchSpace, goal: Goal) -> Option<Vec<SymbolId>> {
    let grammar = space.grammar;
    let mut queue: BinaryHeap<Reverse<(Cost, Vec<SymbolId>)>> = BinaryHeap::new();
    queue.push(Reverse((0, vec![goal.1])));
    let mut forms = 0;
    while let Some(Reverse((cost, form))) = queue.pop() {
        match form.iter().position(|&symbol| !grammar.is_token(symbol)) {
            None if parses(space, goal, &form) => return Some(form),
            Some(at) if forms <= MOST_FORMS => {
                for &rule in &grammar.nonterminal(form[at]).rules {
                    let longer = space.expanded(&form, at, rule);
                    queue.push(Reverse((cost + space.shortest.extra[rule], longer)));
                    forms += 1;
                    space.work += 1;
                }
            }
            _ => {}
        }
    }
    None
}

/// Whether the tables, from `state`, reduce `string` to `symbol` before they shift `next`.
fn parses(space: &SearchSpace, (state, symbol, next): Goal, mut string: &[SymbolId]) -> bool {
    let (mut stack, end) = (vec![state], space.state(state).successor(symbol));
    for _ in 0..MOST_STEPS {
        let top = stack[stack.len() - 1];
        let token = match string {
            [] if stack.len() == 2 && Some(top) == end => return true,
            [] => next,
            [first, ..] => *first,
        };
        match (space.state(top).action(token), string) {
            (Action::Shift(target), [_, rest @ ..]) => {
                stack.push(target);
                string = rest;
            }
            (Action::Reduce(rule), _) if space.grammar.rules[rule].rhs.len() < stack.len() => {
                space.reduce(&mut stack, rule);
            }
            _ => return false,
        }
    }
    false
}
