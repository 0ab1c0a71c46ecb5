//! The limits on the memory that tables take.
//!
//! Sets of tokens, LL(1) tables and lists of conflicts all grow with the product of two sizes of a
//! grammar, so a spec of a megabyte can ask for more memory than there is. Each is estimated before
//! it is made. `lr.max-states` scales all the limits, so that a user has one number to raise.
//!
//! The limits apply to each table by itself, and not to their sum.

use crate::lr::{Automaton, Settlement};
use oxyacc_grammar::{Grammar, SymbolId};
use oxyacc_syntax::diagnostic::{Diagnostic, Severity};

pub(crate) const DEFAULT_MAX_STATES: usize = 500_000;
/// A few states can be huge, so memory has a limit too: this many words for each state allowed.
const WORDS_PER_STATE: usize = 128;
/// A conflict is kept with its explanation, and copied when a fix is tried.
const WORDS_PER_CONFLICT: usize = 64;
const WORDS_PER_SETTLEMENT: usize = 4;

/// How many words of 8 bytes one table may take.
pub(crate) fn max_words(grammar: &Grammar) -> usize {
    let max_states = grammar.settings.max_states.unwrap_or(0);
    max_states
        .max(DEFAULT_MAX_STATES)
        .saturating_mul(WORDS_PER_STATE)
}

/// Refuses `what` if it takes more than [`max_words`].
pub(crate) fn require_room(grammar: &Grammar, words: usize, what: &str) -> Result<(), Diagnostic> {
    let allowed = max_words(grammar);
    if words <= allowed {
        return Ok(());
    }
    let megabytes = allowed / 125_000;
    let message = format!("{what} would take more than the limit of {megabytes} MB");
    let states = words.div_ceil(WORDS_PER_STATE);
    let note = format!("`%define lr.max-states {states}` raises the limit to what this needs");
    Err(Diagnostic::new(Severity::Error, message).note(note))
}

/// To be asked before FIRST and FOLLOW are computed.
pub fn require_room_for_sets(grammar: &Grammar) -> Result<(), Diagnostic> {
    let (symbols, tokens) = (grammar.symbol_count(), grammar.token_count());
    let what = format!("FIRST and FOLLOW for {symbols} symbols, {tokens} of them tokens,");
    require_room(grammar, (2 * symbols).saturating_mul(tokens / 64), &what)
}

/// To be asked before the conflicts of an automaton are listed and explained.
pub(crate) fn require_room_for_conflicts(
    grammar: &Grammar,
    automaton: &Automaton,
) -> Result<(), Diagnostic> {
    let (mut conflicts, mut settlements) = (0, 0);
    let allowed = max_words(grammar);
    for state in &automaton.states {
        if state.is_consistent() {
            continue;
        }
        let mut taken = state.shifted_tokens(grammar);
        for (at, lookaheads) in state.lookaheads.iter().enumerate() {
            let rule = state.reductions[at];
            for token in lookaheads.intersection(&taken).iter() {
                let token = SymbolId::new(token);
                match Settlement::of(grammar, rule, token) {
                    Some(_) if state.successor(token).is_some() => settlements += 1,
                    _ => conflicts += 1,
                }
            }
            taken.union_with(lookaheads);
            if conflicts * WORDS_PER_CONFLICT + settlements * WORDS_PER_SETTLEMENT > allowed {
                let message = format!(
                    "the parser has more conflicts than the limit of {}",
                    allowed / WORDS_PER_CONFLICT
                );
                let mut refusal = Diagnostic::error(grammar.rules[rule].place, message);
                refusal.labels[0].1 = "the limit was passed at this rule".to_owned();
                return Err(refusal.note(format!(
                    "{} that precedence settles count as one; raising `lr.max-states` raises the limit",
                    WORDS_PER_CONFLICT / WORDS_PER_SETTLEMENT
                )));
            }
        }
    }
    match conflicts {
        0 => Ok(()),
        _ => require_room_for_sets(grammar),
    }
}
