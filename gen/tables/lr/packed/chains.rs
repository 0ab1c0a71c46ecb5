//! Chain tables: one look-up in place of a run of unit rules that only pass a value on.

use super::StateCodes;
use super::matrix::{MOST_DENSE_ENTRIES, Matrix};
use crate::lr::StateId;
use crate::lr::tables::Action;
use oxyacc_grammar::{Grammar, SymbolId};
use oxyacc_syntax::util::graph::components;
use oxyacc_syntax::util::hash::Map;
use oxyacc_syntax::util::iter::{Gather, PushAll};

#[derive(Default)]
pub struct Chains {
    /// For each reading state's code, the tokens that start a chain, with its number.
    pub starts: Vec<Vec<(SymbolId, u32)>>,
    pub matrix: Matrix,
}

impl Chains {
    pub fn new(state_codes: &StateCodes<'_>) -> Self {
        let predecessors = state_codes.tables.predecessors();
        let (mut starts, mut known, mut entries) = (
            vec![Vec::new(); state_codes.reading],
            Map::default(),
            Vec::new(),
        );
        for (passes, tokens) in alike_tokens(state_codes) {
            for (code, &state) in state_codes.coded[..state_codes.reading].iter().enumerate() {
                if passes[code].is_none()
                    || entries.len() + state_codes.coded.len() > MOST_DENSE_ENTRIES
                {
                    continue;
                }
                let mut row = vec![0; state_codes.coded.len()];
                for &origin in &predecessors[state] {
                    // A state that only reduces is never under anything.
                    if let Some(entry) = row.get_mut(state_codes.code_of[origin] as usize) {
                        *entry = end_of_chain(state_codes, origin, code, &passes);
                    }
                }
                let chain: u32 = *known.entry(row).or_insert_with_key(|row| {
                    entries.extend_from_slice(row);
                    (entries.len() / row.len() - 1) as u32
                });
                starts[code].push_all(tokens.iter().map(|&token| (token, chain)));
            }
        }
        Self {
            starts,
            matrix: Matrix {
                width: state_codes.coded.len(),
                entries,
                ..Matrix::default()
            },
        }
    }
}

/// The most rules in a row that pass a value on.
pub fn longest(grammar: &Grammar, passes_on: &[bool]) -> usize {
    let mut sources = vec![Vec::new(); grammar.symbol_count()];
    for (rule, _) in grammar.rules.iter().zip(passes_on).filter(|it| *it.1) {
        sources[rule.lhs].push_all(rule.rhs.iter().map(|symbol| symbol.0));
    }
    let mut lengths = vec![0; sources.len()];
    for symbol in components(&sources).concat() {
        let through = sources[symbol as usize]
            .iter()
            .map(|&it| lengths[it as usize] + 1);
        lengths[symbol as usize] = through.greatest().unwrap_or(0);
    }
    lengths.into_iter().greatest().unwrap_or(0)
}

/// Groups the tokens by the nonterminal, if any, that each reading state passes its value to.
fn alike_tokens(state_codes: &StateCodes<'_>) -> Vec<(Vec<Option<SymbolId>>, Vec<SymbolId>)> {
    let mut groups: Vec<(Vec<Option<SymbolId>>, Vec<SymbolId>)> = Vec::new();
    for token in SymbolId::all(state_codes.grammar.token_count()) {
        let pass = |&state: &StateId| match state_codes.action(state, token) {
            Action::Reduce(rule) if state_codes.passes_on[rule] => {
                Some(state_codes.grammar.rules[rule].lhs)
            }
            _ => None,
        };
        let passes = state_codes.coded[..state_codes.reading]
            .iter()
            .map_vec(pass);
        match groups.iter_mut().find(|(other, _)| *other == passes) {
            Some((_, tokens)) => tokens.push(token),
            None => groups.push((passes, vec![token])),
        }
    }
    groups
}

fn end_of_chain(
    state_codes: &StateCodes<'_>,
    origin: StateId,
    mut code: usize,
    passes: &[Option<SymbolId>],
) -> u32 {
    while let Some(&Some(nonterminal)) = passes.get(code) {
        code = state_codes.code_of
            [state_codes.arrival(origin, state_codes.go_to(origin, nonterminal))]
            as usize;
    }
    code as u32
}
