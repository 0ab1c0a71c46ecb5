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
        let mut table = table_for_engine(&looped.grammar).map_err(|refusal| {
            diagnostics.push(refusal);
            None
        })?;
        let recursion = LeftRecursion::new(&looped.grammar, &table.sets);
        let conflicts = table.conflicts(&looped.grammar, &recursion);
        let first_error = diagnostics.list.len();
        let verdict = expected::check(grammar, &looped, &conflicts, diagnostics);
        let is_miscounted = diagnostics.list.len() > first_error;
        if is_miscounted || !verdict.unexpected.is_empty() {
            let (mut error, mut loses_rules) = (is_miscounted.then_some(first_error), false);
            let explainer = Explainer::new(grammar, model, &looped, &table, &recursion);
            let shown =
                &verdict.unexpected[..verdict.unexpected.len().min(MAX_EXPLAINED_CONFLICTS)];
            let notes = adviser.map_or(Vec::new(), |it| it(&looped.grammar, &table, shown));
            for (index, conflict) in shown.iter().enumerate() {
                let (mut explanation, is_dangling) = explainer.explain(conflict);
                if let Some(Some(note)) = notes.get(index) {
                    explanation.notes.push(note.clone());
                }
                if expected::can_be_declared(grammar, &looped, conflict) {
                    error = error.or(Some(diagnostics.list.len()));
                    loses_rules |= !is_dangling;
                }
                diagnostics.push(explanation);
            }
            if let hidden @ 1.. = verdict.unexpected.len() - shown.len() {
                let message = format!("{hidden} more LL(1) conflicts: `oxyacc analyze` lists them");
                diagnostics.push(Diagnostic::new(Severity::Error, message));
            }
            let count = verdict.to_expect;
            let declarable = error.map(|error| Declarable { error, count });
            return Err(if loses_rules { None } else { declarable });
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
fn table_for_engine(grammar: &Grammar) -> Result<Table, Diagnostic> {
    let (rows, columns) = (grammar.nonterminals.len(), grammar.token_count());
    let what = format!("an LL(1) table of {rows} nonterminals by {columns} tokens");
    require_room(grammar, (2 * rows).saturating_mul(columns), &what)?;
    Table::new(grammar)
}

/// The rules for which `holds` is true, and the others.
fn partition(rules: &[RuleId], holds: &dyn Fn(RuleId) -> bool) -> (Vec<RuleId>, Vec<RuleId>) {
    let (mut chosen, mut others) = (Vec::new(), Vec::new());
    for &rule in rules {
        match holds(rule) {
            true => chosen.push(rule),
            false => others.push(rule),
        }
    }
    (chosen, others)
}

/// The settings that only an LR parser can follow.
fn refuse_settings(settings: &Settings, diagnostics: &mut Diagnostics) {
    let (algorithm, other_shape, shape) = match settings.algorithm {
        Algorithm::RecursiveDescent => {
            ("recursive-descent", CodeShape::Tables, "parse.code tables")
        }
        _ => ("ll1", CodeShape::Direct, "parse.code direct"),
    };
    let mut refuse = |setting: &str, note: &str| {
        let message = format!("`{setting}` does not apply with `parse.algorithm {algorithm}`");
        diagnostics.push(Diagnostic::new(Severity::Error, message).note(note));
    };
    if settings.repairs {
        let note = "a top-down parser recovers in panic mode, or by `error` rules";
        refuse("parse.recovery repair", note);
    }
    if settings.corrects_lookahead {
        let note = "a top-down parser has exact expected tokens without it";
        refuse("parse.lac full", note);
    }
    if settings.code_shape == other_shape {
        let note = "`ll1` is the top-down parser as tables, and `recursive-descent` as code";
        refuse(shape, note);
    }
}
