//! More than one token of lookahead: the classes LL(k), strong LL(k) and LR(k), and the LL(k) table.
//!
//! The classes come from a search that starts at the conflicts of one token, and builds neither sets
//! of strings nor tables. So they are known for grammars and a k for which those would be far too
//! big. No parser is generated from any of this.

pub mod advice;
mod chart;
mod search;
pub mod sets;
pub mod table;
#[cfg(test)]
mod tests;
mod witness;

use crate::budget::Budget;
use oxyacc_grammar::settings::{Construction, DefaultReductions};
use oxyacc_grammar::{Grammar, RuleId, SymbolId};
use oxyacc_syntax::diagnostic::{Diagnostic, Severity};
use oxyacc_tables::ll::recursion::{LeftRecursion, cycle_text};
use oxyacc_tables::ll::table::Table;
use oxyacc_tables::lr::{self, Conflict, Items, Method, Resolved, StateId};
use oxyacc_tables::names::rule_text;
use search::{Choice, Context, Search};

/// For each of the three classes. A fuzzer would spend all its time in searches that find nothing.
const MAX_STEPS: usize = if cfg!(fuzzing) { 200_000 } else { 40_000_000 };

/// Why a grammar is not in a class, for k = 1, 2 and so on. It is in the class for every later k.
pub type Reasons = Vec<String>;

pub struct TopDown {
    pub ll: Reasons,
    pub strong: Reasons,
}

impl TopDown {
    /// For each k up to `most`.
    pub fn new(grammar: &Grammar, table: &Table, most: usize) -> Result<Self, Diagnostic> {
        let recursion = LeftRecursion::new(grammar, &table.sets);
        if let Some(rule) = RuleId::all(grammar.rules.len()).find(|&it| recursion.holds(it)) {
            let cycle = cycle_text(grammar, &recursion.cycle(grammar, &[rule]));
            let reason = format!("left recursion in `{}`: {cycle}", rule_text(grammar, rule));
            let ll = vec![reason; most];
            let strong = ll.clone();
            return Ok(Self { ll, strong });
        }
        let items = Items::new(grammar);
        let decide = |context| {
            let cells =
                (grammar.nonterminal_ids()).flat_map(|it| table.conflicting_cells(grammar, it));
            let mut choices = cells.flat_map(|(token, rules)| ll_choices(&items, token, rules));
            reasons(grammar, context, &mut choices, most)
        };
        let ll = decide(Context::OpenRules)?;
        let strong = match ll.len() < most {
            true => decide(Context::Nonterminal)?,
            false => ll.clone(),
        };
        Ok(Self { ll, strong })
    }

    /// The k of the table: the least from 2 on for which the grammar is LL(k), but at most `most`.
    pub fn least(&self, most: usize) -> Option<usize> {
        (self.ll.len() < most).then(|| (self.ll.len() + 1).max(most.min(2)))
    }
}

/// Why the grammar is not LR(k), for each k up to `most`.
pub fn lr_reasons(grammar: &Grammar, most: usize) -> Result<Reasons, Diagnostic> {
    let mut grammar = grammar.clone();
    grammar.precedence.fill(None);
    let method = Method {
        construction: Construction::Lalr,
        defaults: DefaultReductions::Most,
    };
    let resolved = lr::resolve(&grammar, lr::build(&grammar, method, &mut |_| {})?);
    // Neighbouring conflicts are alike, so a sample of them all goes first.
    let spread = (0..64).flat_map(|first| resolved.conflicts.iter().skip(first).step_by(64));
    let mut choices = spread.flat_map(|it| lr_choices(&grammar, &resolved, it));
    reasons(
        &grammar,
        Context::Stack(&resolved.automaton),
        &mut choices,
        most,
    )
}

fn reasons(
    grammar: &Grammar,
    context: Context<'_>,
    choices: &mut dyn Iterator<Item = Choice>,
    most: usize,
) -> Result<Reasons, Diagnostic> {
    let outcome = Search::new(grammar, context).run(choices, most, &mut Budget(MAX_STEPS));
    let known = outcome.length();
    if outcome.is_cut_short && known < most {
        let class = match context {
            Context::Nonterminal => "strong LL",
            Context::OpenRules => "LL",
            Context::Stack(_) => "LR",
        };
        let message = format!(
            "deciding whether the grammar is {class}({}) takes more steps than the limit of {MAX_STEPS}",
            known + 1
        );
        let mut error = Diagnostic::new(Severity::Error, message);
        let note = format!("it is not {class}({known}), and `--lookahead {known}` says why");
        error.notes.extend((known > 1).then_some(note));
        return Err(error);
    }
    Ok(witness::reasons(grammar, context, &outcome, most))
}

/// Each pair of the rules in a cell of the LL(1) table.
fn ll_choices(items: &Items, token: SymbolId, rules: Vec<RuleId>) -> impl Iterator<Item = Choice> {
    pairs_from(1, rules.len()).map(move |pair| Choice {
        items: pair.map(|at| items.first(rules[at])),
        token,
        state: StateId(0),
    })
}

/// Each reduction of a conflict, against each item that shifts and each earlier reduction.
fn lr_choices(
    grammar: &Grammar,
    resolved: &Resolved,
    conflict: &Conflict,
) -> impl Iterator<Item = Choice> {
    let (automaton, token) = (&resolved.automaton, conflict.token);
    let state = resolved.details[conflict.state].origin;
    let next = automaton.states[state]
        .successor(token)
        .filter(|_| conflict.has_shift);
    let shifted = next.iter().flat_map(|&next| &automaton.states[next].kernel);
    let mut items: Vec<_> = shifted.map(|item| item.retreated()).collect();
    let shift_count = items.len();
    items.extend((conflict.rules.iter()).map(|&rule| automaton.items.last(grammar, rule)));
    pairs_from(shift_count, items.len()).map(move |pair| Choice {
        items: pair.map(|at| items[at]),
        token,
        state,
    })
}

/// The ascending pairs of numbers below `end` whose second is at least `least`.
fn pairs_from(least: usize, end: usize) -> impl Iterator<Item = [usize; 2]> {
    (least..end).flat_map(|second| (0..second).map(move |first| [first, second]))
}
