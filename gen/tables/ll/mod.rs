//! Top-down parsing: the LL(1) table, its conflicts, and the plan that both back ends follow.
//!
//! Direct left recursion becomes a loop, so that a grammar written for LR often works unchanged.
//! Indirect left recursion and common prefixes are conflicts, which `oxyacc transform` can remove.
//! The table is not compressed: its size is nonterminals times tokens.

pub mod example;
mod expected;
mod explain;
mod loops;
pub mod program;
pub mod recursion;
pub mod table;

use crate::limits::require_room;
pub use crate::names::rule_text;
use explain::Explainer;
pub use loops::Looped;
use oxyacc_grammar::model::Model;
use oxyacc_grammar::settings::{Algorithm, CodeShape, Settings};
use oxyacc_grammar::{Grammar, RuleId, SymbolId};
use oxyacc_syntax::diagnostic::{Diagnostic, Diagnostics, Severity};
use oxyacc_syntax::util::iter::PushAll;
use recursion::LeftRecursion;
use table::Table;

/// A grammar that is not meant to be LL(1) has thousands.
const MAX_EXPLAINED_CONFLICTS: usize = 12;

/// A grammar with its left recursion as loops, and a table in which no cell holds two rules.
pub struct Plan {
    pub looped: Looped,
    pub table: Table,
}

/// An error that a `%expect` may remove.
pub struct Declarable {
    /// Its index among the diagnostics.
    pub error: usize,
    pub count: usize,
}

/// Gives a note, or none, for each conflict. Only the command has one.
pub type Adviser = fn(&Grammar, &Table, &[table::Conflict]) -> Vec<Option<String>>;

impl Plan {
    pub fn new(
        grammar: &Grammar,
        model: &Model,
        adviser: Option<Adviser>,
        diagnostics: &mut Diagnostics,
    ) -> Result<Self, Option<Declarable>> {
        refuse_settings(&grammar.settings, diagnostics);
        let looped = Looped::new(grammar);
        let table =
            require_room_for_cells(&looped.grammar).and_then(|()| Table::new(&looped.grammar));
        let mut table = table.map_err(|refusal| {
            diagnostics.push(refusal);
            None
        })?;
        let recursion = LeftRecursion::new(&looped.grammar, &table.sets);
        let conflicts = table.conflicts(&looped.grammar, &recursion);
        let verdict = expected::check(grammar, &looped, &conflicts);

        let is_sound = verdict.unexpected.is_empty() && verdict.miscounts.is_empty();
        let mut error = (!verdict.miscounts.is_empty()).then_some(diagnostics.list.len());
        let mut loses_rules = false;
        diagnostics.list.push_all(verdict.miscounts);
        if !verdict.unexpected.is_empty() {
            let explainer = Explainer::new(grammar, model, &looped, &table, &recursion);
            let shown =
                &verdict.unexpected[..verdict.unexpected.len().min(MAX_EXPLAINED_CONFLICTS)];
            let notes = adviser.map(|advise| advise(&looped.grammar, &table, shown));
            let mut notes = notes.unwrap_or_default().into_iter();
            for conflict in shown {
                let (mut explanation, is_dangling) = explainer.explain(conflict);
                explanation.notes.push_all(notes.next().flatten());
                if expected::can_be_declared(grammar, &looped, conflict) {
                    error.get_or_insert(diagnostics.list.len());
                    loses_rules |= !is_dangling;
                }
                diagnostics.push(explanation);
            }
        }
        if let hidden @ 1.. = (verdict.unexpected.len()).saturating_sub(MAX_EXPLAINED_CONFLICTS) {
            let message = format!("{hidden} more LL(1) conflicts: `oxyacc analyze` lists them");
            diagnostics.push(Diagnostic::new(Severity::Error, message));
        }
        if !is_sound {
            let count = verdict.to_expect;
            return Err(error
                .filter(|_| !loses_rules)
                .map(|error| Declarable { error, count }));
        }
        for conflict in &conflicts {
            for token in &conflict.tokens {
                table.predict[conflict.rules[1]].remove(token.index());
            }
        }
        Ok(Self { looped, table })
    }

    /// The rules among which a nonterminal of the looped grammar chooses.
    pub fn choices(&self, nonterminal: SymbolId) -> &[RuleId] {
        &self.looped.grammar.nonterminal(nonterminal).rules
    }
}

/// The engine's table has a cell for every nonterminal and token, and each becomes text in the code.
fn require_room_for_cells(grammar: &Grammar) -> Result<(), Diagnostic> {
    let (rows, columns) = (grammar.nonterminals.len(), grammar.token_count());
    require_room(grammar, (2 * rows).saturating_mul(columns), || {
        format!("an LL(1) table of {rows} nonterminals by {columns} tokens")
    })
}

/// The settings that only an LR parser can follow.
fn refuse_settings(settings: &Settings, diagnostics: &mut Diagnostics) {
    let (algorithm, other_shape, shape) = match settings.algorithm {
        Algorithm::RecursiveDescent => {
            ("recursive-descent", CodeShape::Tables, "parse.code tables")
        }
        _ => ("ll1", CodeShape::Direct, "parse.code direct"),
    };
    let clashes = [
        (
            settings.repairs,
            "parse.recovery repair",
            "a top-down parser recovers in panic mode, or by `error` rules",
        ),
        (
            settings.corrects_lookahead,
            "parse.lac full",
            "a top-down parser has exact expected tokens without it",
        ),
        (
            settings.code_shape == other_shape,
            shape,
            "`ll1` is the top-down parser as tables, and `recursive-descent` as code",
        ),
    ];
    for (_, setting, note) in clashes.into_iter().filter(|&(is_set, ..)| is_set) {
        let message = format!("`{setting}` does not apply with `parse.algorithm {algorithm}`");
        diagnostics.push(Diagnostic::new(Severity::Error, message).note(note));
    }
}
