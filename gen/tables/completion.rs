//! What recovery needs to finish a parse by the fewest tokens, for typed trees and for repair.
//!
//! The tables here say what the grammar allows, which is a lower bound. The runtime searches from them
//! for tokens that precedence allows too. Lengths stop at 65,535, so that they fit narrow tables.

use crate::ll::example::{Cheapest, cheapest_sentences};
use crate::ll::program::Program;
use crate::lr::StateId;
use crate::lr::packed::StateCodes;
use crate::lr::tables::Tables;
use oxyacc_grammar::{Grammar, Nonterminal, RuleId, SymbolId, sets};
use oxyacc_syntax::diagnostic::Diagnostic;
use oxyacc_syntax::util::bits::BitSet;
use oxyacc_syntax::util::iter::Gather;
use oxyacc_syntax::util::lists::Lists;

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
    if !state_codes.grammar.settings.completes() {
        return Vec::new();
    }
    let exits = exits_by_state(state_codes.grammar, state_codes.tables);
    let mut table = vec![0; state_codes.coded.len()];
    let (mut known, mut indices) = (Lists::default(), Vec::new());
    for (code, &state) in state_codes.coded.iter().enumerate() {
        let list = &exits[state];
        let number = known.number(list);
        if number == indices.len() {
            indices.push(table.len() as u32);
            table.push(list.len() as u32 / 3);
            table.extend_from_slice(list);
        }
        table[code] = indices[number];
    }
    table
}

/// Walks each rule backwards from the states that reduce it.
fn exits_by_state(grammar: &Grammar, tables: &Tables) -> Vec<Vec<u32>> {
    let (cheapest, predecessors) = (cheapest_sentences(grammar), tables.predecessors());
    let mut reducers = vec![Vec::new(); grammar.rules.len()];
    for (index, state) in tables.states.iter().enumerate() {
        for &rule in &state.reduced_rules() {
            reducers[rule].push(StateId::new(index));
        }
    }
    let mut exits = vec![Vec::new(); tables.states.len()];
    let (mut visited_in, mut round) = (vec![0usize; exits.len()], 0);
    for (index, rule) in grammar.rules.iter().enumerate() {
        let nonterminal = rule.lhs.0 - grammar.token_count() as u32;
        // A left-recursive rule after its first symbol only leads back to the same state.
        let fewest =
            usize::from(nonterminal != 0) + usize::from(rule.rhs.first() == Some(&rule.lhs));
        let (holders, mut rest) = (&mut reducers[index], 0);
        for parsed in (fewest..rule.rhs.len() + 1).rev() {
            round += 1;
            for &state in &std::mem::take(holders) {
                if std::mem::replace(&mut visited_in[state], round) != round {
                    add_exit(&mut exits[state], parsed as u32, nonterminal, rest);
                    if parsed > fewest {
                        holders.extend_from_slice(&predecessors[state]);
                    }
                }
            }
            if parsed > fewest {
                rest = add_length(rest, &cheapest, rule.rhs[parsed - 1]);
            }
        }
    }
    exits
}

/// Of two exits that differ only in the tokens that they lack, the shorter is kept.
fn add_exit(list: &mut Vec<u32>, parsed: u32, nonterminal: u32, lacking: u32) {
    let mut others = &mut list[..];
    while let [length, lhs, least, later @ ..] = others {
        if *length == parsed && *lhs == nonterminal {
            *least = lacking.min(*least);
            return;
        }
        others = later;
    }
    list.extend_from_slice(&[parsed, nonterminal, lacking]);
}

/// For each position of a top-down parser, the tokens that its rule lacks.
pub fn top_down_exits(grammar: &Grammar, program: &Program) -> Vec<u32> {
    if !grammar.settings.completes() {
        return Vec::new();
    }
    let (cheapest, mut table) = (cheapest_sentences(grammar), vec![0; program.items.len()]);
    for (index, rule) in grammar.rules.iter().enumerate() {
        let selector = grammar.starts.get(index).and_then(|it| it.selector);
        let start = program.rules[index].start as usize;
        let end = program.reduction(RuleId::new(index)) - usize::from(selector.is_some());
        for position in (start..end).rev() {
            let symbol = rule.rhs[rule.rhs.len() - (end - position)];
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
    let (is_last, mut closers) = (last_nonterminals(grammar), tokens.clone());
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

/// For each symbol, whether it is a nonterminal whose end is that of a start symbol.
fn last_nonterminals(grammar: &Grammar) -> Vec<bool> {
    let (is_nullable, mut is_last) = (sets::nullable(grammar), vec![false; grammar.symbol_count()]);
    let mut pending = grammar.starts.iter().map_vec(|start| start.symbol);
    while let Some(symbol) = pending.pop() {
        if grammar.is_token(symbol) || is_last[symbol] {
            continue;
        }
        let rules = &grammar.nonterminal(symbol).rules;
        // A left-recursive list can always go on.
        let is_repeat = |&rule: &RuleId| grammar.rules[rule].rhs.first() == Some(&symbol);
        if !rules.iter().any(is_repeat) {
            is_last[symbol] = true;
            for &rule in rules {
                let rhs = &grammar.rules[rule].rhs;
                let solid = rhs.iter().rposition(|&it| !is_nullable[it]);
                pending.extend_from_slice(&rhs[solid.unwrap_or(0)..]);
            }
        }
    }
    is_last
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
            if let Some(rule) = cheapest[symbol].1 {
                steps.push(grammar.token_count() as u32 + rule.0);
                pending.extend_from_slice(&grammar.rules[rule].rhs);
            } else {
                steps.push(symbol.0);
            }
            if steps.len() > MOST_STEPS {
                let Nonterminal { name, place, .. } = grammar.nonterminal(start.symbol);
                let message =
                    format!("the smallest tree of `{name}` has more than {MOST_STEPS} nodes");
                let note = "with `api.tree typed`, recovery has to be able to make one up";
                return Err(Diagnostic::error(*place, message).note(note));
            }
        }
        steps.reverse();
        parses.push(steps);
    }
    Ok(parses)
}
