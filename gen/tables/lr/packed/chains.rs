//! Chain tables: one look-up in place of a run of unit rules that only pass a value on.

use super::StateCodes;
use super::matrix::{Cells, MOST_DENSE_ENTRIES, Matrix};
use crate::lr::StateId;
use crate::lr::tables::Action;
use oxyacc_grammar::{Grammar, SymbolId};
use oxyacc_syntax::util::graph::components;
use oxyacc_syntax::util::lists::Lists;

/// In place of a nonterminal, for a state that passes no value on.
const KEEPS: u32 = u32::MAX;

#[derive(Default)]
pub struct Chains {
    /// For each reading state's code, the tokens that start a chain, with its number.
    pub starts: Vec<Cells>,
    pub matrix: Matrix,
}

impl Chains {
    pub fn new(state_codes: &StateCodes<'_>) -> Self {
        let predecessors = state_codes.tables.predecessors();
        let (width, mut rows, mut chains) =
            (state_codes.coded.len(), Lists::default(), Self::default());
        chains.matrix.width = width;
        for _ in 0..state_codes.reading {
            chains.starts.push(Cells::new());
        }
        let (groups, members) = alike_tokens(state_codes);
        for (group, tokens) in members.iter().enumerate() {
            let passes = groups.get(group);
            for (code, &nonterminal) in passes.iter().enumerate() {
                if nonterminal == KEEPS || (rows.count() + 1) * width > MOST_DENSE_ENTRIES {
                    continue;
                }
                let mut row = vec![0; width];
                for &origin in &predecessors[state_codes.coded[code]] {
                    // A state that only reduces is never under anything.
                    if let Some(entry) = row.get_mut(state_codes.code_of[origin] as usize) {
                        *entry = end_of_chain(state_codes, origin, code, passes);
                    }
                }
                let chain = rows.number(&row);
                if chain * width == chains.matrix.entries.len() {
                    chains.matrix.entries.extend_from_slice(&row);
                }
                for &token in tokens {
                    chains.starts[code].push([token, chain as u32]);
                }
            }
        }
        chains
    }
}

/// The most rules in a row that pass a value on.
pub fn longest(grammar: &Grammar, passes_on: &[bool]) -> usize {
    let mut sources = vec![Vec::new(); grammar.symbol_count()];
    for (index, rule) in grammar.rules.iter().enumerate() {
        if passes_on[index] {
            sources[rule.lhs].push(rule.rhs[0].0);
        }
    }
    let (mut lengths, mut longest) = (vec![0; sources.len()], 0);
    for members in &components(&sources) {
        for &symbol in members {
            let mut length = 0;
            for &source in &sources[symbol as usize] {
                length = length.max(lengths[source as usize] + 1);
            }
            lengths[symbol as usize] = length;
            longest = longest.max(length);
        }
    }
    longest
}

/// Groups the tokens by the nonterminal that each reading state passes its value to. Gives those
/// nonterminals for each group, and its tokens.
fn alike_tokens(state_codes: &StateCodes<'_>) -> (Lists, Vec<Vec<u32>>) {
    let (mut groups, mut members) = (Lists::default(), Vec::new());
    for token in SymbolId::all(state_codes.grammar.token_count()) {
        let mut passes = Vec::new();
        for &state in &state_codes.coded[..state_codes.reading] {
            passes.push(match state_codes.action(state, token) {
                Action::Reduce(rule) if state_codes.passes_on[rule] => {
                    state_codes.grammar.rules[rule].lhs.0
                }
                _ => KEEPS,
            });
        }
        let group = groups.number(&passes);
        if group == members.len() {
            members.push(Vec::new());
        }
        members[group].push(token.0);
    }
    (groups, members)
}

fn end_of_chain(
    state_codes: &StateCodes<'_>,
    origin: StateId,
    mut code: usize,
    passes: &[u32],
) -> u32 {
    while code < passes.len() && passes[code] != KEEPS {
        let target = state_codes.go_to(origin, SymbolId(passes[code]));
        code = state_codes.code_of[state_codes.arrival(origin, target)] as usize;
    }
    code as u32
}
