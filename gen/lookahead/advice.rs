//! Whether two or three tokens would settle a conflict, for its explanation.
//!
//! It is said only if the search has ended, and of all the moves that compete for the token. The
//! work is small, and none is spent on a conflict that is known to have another cause.

use super::search::{Choice, Context, Search};
use super::{ll_choices, lr_choices};
use crate::budget::Budget;
use oxyacc_grammar::Grammar;
use oxyacc_report::conflicts::{Analysis, Verdict};
use oxyacc_tables::ll::table::{Conflict, Kind, Table};
use oxyacc_tables::lr::{Items, Resolved};

const MOST_TOKENS: usize = 3;
const STEPS_FOR_ONE: usize = 200_000;
const STEPS_FOR_ALL: usize = 600_000;

/// Gives a verdict to those conflicts that have none, and that more tokens would settle.
pub fn for_lr(grammar: &Grammar, resolved: &Resolved, mut analysis: Analysis) -> Analysis {
    let (mut search, mut budget) = (None, Budget(STEPS_FOR_ALL));
    let all = (analysis.problems.iter_mut()).flat_map(|it| it.explanations.iter_mut().enumerate());
    let mut open: Vec<_> = all
        .filter(|(_, it)| matches!(it.verdict, Verdict::Unknown))
        .collect();
    // The first conflict of each problem is the one that a warning shows.
    open.sort_by_key(|&(index, _)| index);
    for (_, explanation) in open {
        let context = Context::Stack(&resolved.automaton);
        let search = search.get_or_insert_with(|| Search::new(grammar, context));
        let conflicts = resolved.conflicts_in(explanation.state).iter();
        let conflicts = conflicts.filter(|it| it.token == explanation.token);
        let mut choices = conflicts.flat_map(|it| lr_choices(grammar, resolved, it));
        if let Some(count) = enough_tokens(search, &mut choices, &mut budget) {
            explanation.verdict = Verdict::SettledBy(count);
        }
    }
    analysis
}

/// For each conflict, a note if more tokens would settle it.
pub fn for_ll(grammar: &Grammar, table: &Table, conflicts: &[Conflict]) -> Vec<Option<String>> {
    let (items, mut budget) = (Items::new(grammar), Budget(STEPS_FOR_ALL));
    let mut search = Search::new(grammar, Context::OpenRules);
    let note = |conflict: &Conflict| {
        if matches!(conflict.kind, Kind::LeftRecursion | Kind::BothEmpty) {
            return None;
        }
        let cells = table.conflicting_cells(grammar, grammar.rules[conflict.rules[0]].lhs);
        let cells = (cells.into_iter()).filter(|it| conflict.tokens.binary_search(&it.0).is_ok());
        let mut choices = cells.flat_map(|(token, rules)| ll_choices(&items, token, rules));
        let count = enough_tokens(&mut search, &mut choices, &mut budget)?;
        Some(format!(
            "looking {} tokens ahead, as LL({count}) does, would settle this choice",
            if count == 2 { "two" } else { "three" }
        ))
    };
    conflicts.iter().map(note).collect()
}

fn enough_tokens(
    search: &mut Search<'_>,
    choices: &mut dyn Iterator<Item = Choice>,
    budget: &mut Budget,
) -> Option<usize> {
    let share = budget.0.min(STEPS_FOR_ONE);
    let mut own = Budget(share);
    let outcome = search.run(choices, MOST_TOKENS, &mut own);
    budget.0 -= share - own.0;
    let is_settled = !outcome.is_cut_short && (1..MOST_TOKENS).contains(&outcome.length());
    is_settled.then(|| outcome.length() + 1)
}
