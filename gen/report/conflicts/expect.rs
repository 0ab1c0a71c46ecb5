//! `%expect` and `%expect-rr`, of the grammar and of single rules.
//!
//! They declare how many conflicts there are and not which, so a new conflict that replaces an old
//! one goes unnoticed.

use oxyacc_grammar::settings::ExpectedConflicts;
use oxyacc_grammar::{Grammar, RuleId};
use oxyacc_syntax::diagnostic::Diagnostic;
use oxyacc_syntax::source::Place;
use oxyacc_tables::lr::{ConflictCount, Resolved};

pub struct Expectations<'a> {
    grammar: &'a Grammar,
    resolved: &'a Resolved,
    pub found: ConflictCount,
    /// For each rule, the shift/reduce and the reduce/reduce conflicts that it has a part in.
    found_by_rule: Vec<(usize, usize)>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    ShiftReduce,
    ReduceReduce,
}

impl Kind {
    pub const BOTH: [Self; 2] = [Self::ShiftReduce, Self::ReduceReduce];

    pub fn name(self) -> &'static str {
        match self {
            Self::ShiftReduce => "shift/reduce",
            Self::ReduceReduce => "reduce/reduce",
        }
    }

    /// Declaring one kind demands that there is none of the other.
    fn expected(self, declared: ExpectedConflicts) -> Option<(usize, Place)> {
        let (own, other) = match self {
            Self::ShiftReduce => (declared.shift_reduce, declared.reduce_reduce),
            Self::ReduceReduce => (declared.reduce_reduce, declared.shift_reduce),
        };
        match (own, other) {
            (None, Some((_, place))) => Some((0, place)),
            _ => own,
        }
    }

    /// As in Bison, a grammar's `%expect-rr` says nothing of its shift/reduce conflicts without GLR.
    fn expected_in(self, grammar: &Grammar) -> Option<(usize, Place)> {
        let declared = grammar.settings.expected_conflicts;
        match self {
            Self::ShiftReduce if !grammar.settings.is_glr => declared.shift_reduce,
            _ => self.expected(declared),
        }
    }
}

impl<'a> Expectations<'a> {
    pub fn new(grammar: &'a Grammar, resolved: &'a Resolved) -> Self {
        let mut found_by_rule = vec![(0, 0); grammar.rules.len()];
        for conflict in &resolved.conflicts {
            for &rule in &conflict.rules {
                let (shift_reduce, reduce_reduce) = &mut found_by_rule[rule];
                *shift_reduce += usize::from(conflict.has_shift);
                *reduce_reduce += conflict.rules.len() - 1;
            }
        }
        Self {
            grammar,
            resolved,
            found: ConflictCount::of(&resolved.conflicts),
            found_by_rule,
        }
    }

    /// The conflicts of a rule, or else of the grammar: those declared, and those found.
    fn counts(&self, kind: Kind, rule: Option<RuleId>) -> (Option<(usize, Place)>, usize) {
        let (expected, found) = match rule {
            Some(id) => (
                kind.expected(self.grammar.rules[id].expected_conflicts),
                self.found_by_rule[id],
            ),
            None => (
                kind.expected_in(self.grammar),
                (self.found.shift_reduce, self.found.reduce_reduce),
            ),
        };
        (
            expected,
            if kind == Kind::ShiftReduce {
                found.0
            } else {
                found.1
            },
        )
    }

    /// Whether a conflict in which these rules are reduced was declared.
    pub fn cover(&self, kind: Kind, rules: &[RuleId]) -> bool {
        let holds =
            |rule| matches!(self.counts(kind, rule), (Some((count, _)), found) if count == found);
        match self.is_declared(kind) {
            true => holds(None),
            false => rules.iter().all(|&rule| holds(Some(rule))),
        }
    }

    pub fn cover_all(&self) -> bool {
        self.resolved.conflicts.iter().all(|conflict| {
            let rules = &conflict.rules;
            (!conflict.has_shift || self.cover(Kind::ShiftReduce, &rules[..1]))
                && (rules.len() == 1 || self.cover(Kind::ReduceReduce, rules))
        })
    }

    pub fn is_declared(&self, kind: Kind) -> bool {
        kind.expected_in(self.grammar).is_some()
    }

    /// An error for each declaration that does not hold. That of the grammar's `%expect` is first.
    pub fn errors(&self) -> Vec<Diagnostic> {
        let mut errors = Vec::new();
        self.add_errors(None, &mut errors);
        for rule in RuleId::all(self.grammar.rules.len()) {
            self.add_errors(Some(rule), &mut errors);
        }
        errors
    }

    fn add_errors(&self, rule: Option<RuleId>, errors: &mut Vec<Diagnostic>) {
        for &kind in &Kind::BOTH {
            if let (Some((count, place)), found) = self.counts(kind, rule)
                && count != found
            {
                let (name, rule) = (
                    kind.name(),
                    rule.map_or(String::new(), |rule| format!(" for rule {rule}")),
                );
                let message = format!("{name} conflicts{rule}: {found} found, {count} expected");
                errors.push(Diagnostic::error(place, message));
            }
        }
    }
}
