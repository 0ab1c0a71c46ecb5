//! Chain tables: one look-up in place of a run of unit rules that only pass a value on.

use super::StateCodes;
use super::matrix::{MOST_DENSE_ENTRIES, Matrix};
use crate::lr::StateId;
use crate::lr::tables::Action;
use oxyacc_grammar::{Grammar, SymbolId};
use oxyacc_syntax::util::graph::components;
use oxyacc_syntax::util::hash::Set;
use oxyacc_syntax::util::iter::Gather;
use oxyacc_syntax::util::lists::Lists;

/// For each reading state's code, the nonterminal that it passes its value to, if any.
type Passes = Vec<Option<SymbolId>>;

#[derive(Default)]
pub struct Chains {
    /// For each reading state's code, the tokens that start a chain, with its number.
    pub starts: Vec<Vec<(SymbolId, u32)>>,
    pub matrix: Matrix,
}

impl Chains {
    pub fn new(state_codes: &StateCodes<'_>) -> Self {
        let predecessors = state_codes.tables.predecessors();
        let (width, mut rows) = (state_codes.coded.len(), Lists::default());
        let mut chains = Self::default();
        (chains.starts, chains.matrix.width) = (vec![Vec::new(); state_codes.reading], width);
        let (groups, members) = alike_tokens(state_codes);
        for (group, passes) in groups.iter().enumerate() {
            for (code, nonterminal) in passes.iter().enumerate() {
                if nonterminal.is_none() || (rows.count() + 1) * width > MOST_DENSE_ENTRIES {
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
                for &token in &members[group] {
                    chains.starts[code].push((token, chain as u32));
                }
            }
        }
        chains
    }
}

/// The most rules in a row that pass a value on. Such a rule has one symbol.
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

/// Groups the tokens by what the states pass on before them. Gives that, and each group's tokens.
fn alike_tokens(state_codes: &StateCodes<'_>) -> (Set<Passes>, Vec<Vec<SymbolId>>) {
    let (grammar, mut groups, mut members) = (state_codes.grammar, Set::default(), Vec::new());
    let reading = &state_codes.coded[..state_codes.reading];
    for token in SymbolId::all(grammar.token_count()) {
        let pass = |&state: &StateId| match state_codes.action(state, token) {
            Action::Reduce(rule) if state_codes.passes_on[rule] => Some(grammar.rules[rule].lhs),
            _ => None,
        };
        let group = groups.intern(reading.iter().map_vec(pass));
        if group == members.len() {
            members.push(Vec::new());
        }
        members[group].push(token);
    }
    (groups, members)
}

fn end_of_chain(codes: &StateCodes<'_>, origin: StateId, mut code: usize, passes: &Passes) -> u32 {
    while let Some(&Some(nonterminal)) = passes.get(code) {
        code = codes.code_of[codes.arrival(origin, codes.go_to(origin, nonterminal))] as usize;
    }
    code as u32
}
