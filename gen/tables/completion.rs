//! What recovery needs to finish a parse by the fewest tokens, for typed trees and for repair.
//!
//! The tables here say what the grammar allows, which is a lower bound. The runtime searches from them
//! for tokens that precedence allows too. Lengths stop at 65,535, so that they fit narrow tables.

use crate::ll::example::{Cheapest, cheapest_sentences};
use crate::ll::program::Program;
use crate::lr::StateId;
use crate::lr::packed::StateCodes;
use crate::lr::tables::Tables;
use oxyacc_grammar::{Grammar, RuleId, SymbolId, sets};
use oxyacc_syntax::diagnostic::Diagnostic;
use oxyacc_syntax::util::bits::BitSet;
use oxyacc_syntax::util::hash::Map;
use oxyacc_syntax::util::iter::{Gather, PushAll};

/// The most tokens and reductions in the shortest parse of a typed tree's start symbol.
const MOST_STEPS: usize = 65_535;
/// Few tokens end a list of statements. What more can follow is part of an expression, and checking
/// them all would slow the whole parse.
const MOST_CLOSERS: usize = 10;

fn add_length(length: u32, cheapest: &Cheapest, symbol: SymbolId) -> u32 {
    let (tokens, _) = cheapest[symbol].0;
    tokens.saturating_add(length.into()).min(u16::MAX.into()) as u32
}

/// For each state with a code, the index of its list. A list is a count, and then for each way to
/// finish a rule from that state: its symbols on the stack, its nonterminal, and the tokens it lacks.
pub fn lr_exits(state_codes: &StateCodes<'_>) -> Vec<u32> {
    let (grammar, states) = (state_codes.grammar, &state_codes.tables.states);
    if !grammar.settings.completes() {
        return Vec::new();
    }
    let (cheapest, predecessors) = (
        cheapest_sentences(grammar),
        state_codes.tables.predecessors(),
    );
    let mut reducers = vec![Vec::new(); grammar.rules.len()];
    for (id, state) in StateId::all(states.len()).zip(states) {
        for rule in state.reduced_rules() {
            reducers[rule].push(id);
        }
    }
    let mut exits: Vec<Vec<[u32; 3]>> = vec![Vec::new(); states.len()];
    let mut visited = vec![(usize::MAX, 0); states.len()];
    for (number, (rule, mut holders)) in grammar.rules.iter().zip(reducers).enumerate() {
        let nonterminal = rule.lhs.0 - grammar.token_count() as u32;
        // A left-recursive rule after its first symbol only leads back to the same state.
        let fewest =
            usize::from(nonterminal != 0) + usize::from(rule.rhs.first() == Some(&rule.lhs));
        let mut rest = 0;
        for parsed in (fewest..=rule.rhs.len()).rev() {
            for state in std::mem::take(&mut holders) {
                if std::mem::replace(&mut visited[state], (number, parsed)) == (number, parsed) {
                    continue;
                }
                let (list, exit) = (&mut exits[state], [parsed as u32, nonterminal, rest]);
                match list.iter_mut().find(|other| other[..2] == exit[..2]) {
                    Some(other) => other[2] = rest.min(other[2]),
                    None => list.push(exit),
                }
                if parsed > fewest {
                    holders.extend_from_slice(&predecessors[state]);
                }
            }
            if parsed > fewest {
                rest = add_length(rest, &cheapest, rule.rhs[parsed - 1]);
            }
        }
    }
    let (mut table, mut known) = (vec![0; state_codes.coded.len()], Map::default());
    for (code, &state) in state_codes.coded.iter().enumerate() {
        table[code] = *known
            .entry(exits[state].concat())
            .or_insert_with_key(|list: &Vec<u32>| {
                table.push(list.len() as u32 / 3);
                table.extend_from_slice(list);
                (table.len() - list.len() - 1) as u32
            });
    }
    table
}

/// For each position of a top-down parser, the tokens that its rule lacks.
pub fn top_down_exits(grammar: &Grammar, program: &Program) -> Vec<u32> {
    if !grammar.settings.completes() {
        return Vec::new();
    }
    let (cheapest, mut table) = (cheapest_sentences(grammar), vec![0; program.items.len()]);
    for (id, rule) in RuleId::all(grammar.rules.len()).zip(&grammar.rules) {
        let selector = grammar.starts.get(id.index()).and_then(|it| it.selector);
        let end = program.reduction(id) - usize::from(selector.is_some());
        let positions = program.rules[id].start as usize..end;
        for (position, &symbol) in positions.rev().zip(rule.rhs.iter().rev()) {
            table[position] = add_length(table[position + 1], &cheapest, symbol);
        }
    }
    table
}

/// The tokens that an LR parser tries on its stack before it reduces anything for them.
///
/// A reduction on a wrong token cannot be undone. At the end of input it may rule out the shortest
/// completion. Before that, it does harm only if it ends the start symbol, as a stray `}` ends a
/// right-recursive list of statements: then no later token would fit.
pub fn checked_tokens(grammar: &Grammar, tables: &Tables, reading: &[StateId]) -> BitSet {
    let mut tokens = BitSet::new(grammar.token_count());
    if grammar.settings.completes() {
        tokens.insert(SymbolId::END.index());
    }
    if !grammar.settings.has_typed_tree {
        return tokens;
    }
    let (is_nullable, mut is_last) = (sets::nullable(grammar), vec![false; grammar.symbol_count()]);
    let mut pending = grammar.starts.iter().map_vec(|start| start.symbol);
    while let Some(symbol) = pending.pop() {
        if grammar.is_token(symbol) || is_last[symbol] {
            continue;
        }
        let rules = grammar
            .nonterminal(symbol)
            .rules
            .iter()
            .map_vec(|&it| &grammar.rules[it].rhs);
        // A left-recursive list can always go on.
        if rules.iter().all(|rhs| rhs.first() != Some(&symbol)) {
            is_last[symbol] = true;
            for rhs in rules {
                let solid = rhs.iter().rposition(|&it| !is_nullable[it]);
                pending.extend_from_slice(&rhs[solid.unwrap_or(0)..]);
            }
        }
    }
    let mut closers = tokens.clone();
    for &state in reading {
        for (rule, lookaheads) in &tables.states[state].reductions {
            if is_last[grammar.rules[*rule].lhs] && lookaheads.len() <= MOST_CLOSERS {
                closers.union_with(lookaheads);
            }
        }
    }
    match closers.len() <= 2 * MOST_CLOSERS {
        true => closers,
        false => tokens,
    }
}

/// For each start symbol of a typed tree, its shortest parse: tokens, and rules numbered after them.
pub fn shortest_parses(grammar: &Grammar) -> Result<Vec<Vec<u32>>, Diagnostic> {
    if !grammar.settings.has_typed_tree {
        return Ok(Vec::new());
    }
    let (cheapest, mut parses) = (cheapest_sentences(grammar), Vec::new());
    for start in &grammar.starts {
        let (mut steps, mut pending) = (Vec::new(), vec![start.symbol]);
        while let Some(symbol) = pending.pop() {
            let rule = cheapest[symbol].1;
            steps.push(rule.map_or(symbol.0, |rule| grammar.token_count() as u32 + rule.0));
            pending.push_all(
                rule.map_or(&[][..], |it| &grammar.rules[it].rhs)
                    .iter()
                    .copied(),
            );
            if steps.len() > MOST_STEPS {
                let (name, place) = (
                    grammar.name(start.symbol),
                    grammar.nonterminal(start.symbol).place,
                );
                let message =
                    format!("the smallest tree of `{name}` has more than {MOST_STEPS} nodes");
                let note = "with `api.tree typed`, recovery has to be able to make one up";
                return Err(Diagnostic::error(place, message).note(note));
            }
        }
        steps.reverse();
        parses.push(steps);
    }
    Ok(parses)
}
