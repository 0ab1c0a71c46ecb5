//! Turns an example's symbols into tokens.
//!
//! The shortest string of a nonterminal is not always parsed as that nonterminal, because conflicts
//! and precedence decide otherwise. So each string before the dot is tried on the tables.

use super::SearchSpace;
use super::shortest::Cost;
use crate::conflicts::{Derivation, Sentence};
use oxyacc_grammar::SymbolId;
use oxyacc_syntax::util::hash::Map;
use oxyacc_syntax::util::iter::{Gather, PushAll};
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
    /// A string that is parsed as a nonterminal, in a state and before a token.
    parsed: Map<(StateId, SymbolId, SymbolId), Option<Vec<SymbolId>>>,
}

impl SentenceFinder {
    pub fn sentence(
        &mut self,
        space: &mut SearchSpace,
        derivation: &Derivation,
    ) -> Option<Sentence> {
        let (symbols, dot) = (derivation.symbols(), derivation.dot());
        let mut after = Vec::new();
        for &symbol in &symbols[dot..] {
            after.push_all(shortest_string(space, symbol)?);
        }
        let mut stack = vec![StateId(0)];
        for (height, &symbol) in symbols[..dot].iter().enumerate() {
            stack.push(space.resolved.tables.states[stack[height]].successor(symbol)?);
        }
        // From right to left, since how a string is parsed depends on the token after it.
        let mut reversed = after.iter().rev().copied().collect_vec();
        let mut reaches_conflict = true;
        for (&symbol, &state) in symbols[..dot].iter().zip(&stack).rev() {
            let next = *reversed.last()?;
            let string = match self.parsed_string(space, state, symbol, next) {
                Some(string) => string,
                None => {
                    reaches_conflict = false;
                    shortest_string(space, symbol)?
                }
            };
            reversed.extend(string.iter().rev());
        }
        (reversed.len() <= MOST_TOKENS).then(|| Sentence {
            dot: reversed.len() - after.len(),
            tokens: reversed.into_iter().rev().collect_vec(),
            reaches_conflict,
        })
    }

    fn parsed_string(
        &mut self,
        space: &mut SearchSpace,
        state: StateId,
        symbol: SymbolId,
        next: SymbolId,
    ) -> Option<Vec<SymbolId>> {
        if space.grammar.is_token(symbol) {
            return Some(vec![symbol]);
        }
        let known = self.parsed.entry((state, symbol, next)).or_insert_with(|| {
            let fits =
                |space: &SearchSpace, string: &[_]| parses(space, state, symbol, string, next);
            let shortest = shortest_string(space, symbol)?;
            if fits(space, &shortest) {
                return Some(shortest);
            }
            find_string(space, symbol, fits)
        });
        known.clone()
    }
}

fn shortest_string(space: &SearchSpace, symbol: SymbolId) -> Option<Vec<SymbolId>> {
    let (mut tokens, mut pending) = (Vec::new(), vec![symbol]);
    for _ in 0..MOST_STEPS {
        match pending.pop() {
            None => return Some(tokens),
            Some(token) if space.grammar.is_token(token) => tokens.push(token),
            Some(symbol) => {
                let rule = &space.grammar.rules[space.shortest.rule[symbol]];
                pending.extend(rule.rhs.iter().rev());
            }
        }
    }
    None
}

/// Tries the strings of a nonterminal, shortest first.
fn find_string(
    space: &mut SearchSpace,
    symbol: SymbolId,
    fits: impl Fn(&SearchSpace, &[SymbolId]) -> bool,
) -> Option<Vec<SymbolId>> {
    let grammar = space.grammar;
    let mut queue: BinaryHeap<Reverse<(Cost, Vec<SymbolId>)>> = BinaryHeap::new();
    queue.push(Reverse((0, vec![symbol])));
    let mut forms = 0;
    while let Some(Reverse((cost, form))) = queue.pop() {
        let Some(at) = form.iter().position(|&symbol| !grammar.is_token(symbol)) else {
            if fits(space, &form) {
                return Some(form);
            }
            continue;
        };
        if forms > MOST_FORMS {
            continue;
        }
        for &rule in &grammar.nonterminal(form[at]).rules {
            let longer = [&form[..at], &grammar.rules[rule].rhs, &form[at + 1..]].concat();
            queue.push(Reverse((cost + space.shortest.extra[rule], longer)));
            forms += 1;
            space.work += 1;
        }
    }
    None
}

/// Whether the tables, from `state`, reduce `string` to `symbol` before they shift `next`.
fn parses(
    space: &SearchSpace,
    state: StateId,
    symbol: SymbolId,
    mut string: &[SymbolId],
    next: SymbolId,
) -> bool {
    let states = &space.resolved.tables.states;
    let goal = states[state].successor(symbol);
    let mut stack = vec![state];
    for _ in 0..MOST_STEPS {
        let top = stack[stack.len() - 1];
        if string.is_empty() && stack.len() == 2 && Some(top) == goal {
            return true;
        }
        match states[top].action(*string.first().unwrap_or(&next)) {
            Action::Shift(target) if !string.is_empty() => {
                stack.push(target);
                string = &string[1..];
            }
            Action::Reduce(rule) if space.grammar.rules[rule].rhs.len() < stack.len() => {
                let rule = &space.grammar.rules[rule];
                stack.truncate(stack.len() - rule.rhs.len());
                stack.push_all(states[stack[stack.len() - 1]].successor(rule.lhs));
            }
            _ => return false,
        }
    }
    false
}
