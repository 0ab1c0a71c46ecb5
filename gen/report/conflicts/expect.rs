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
    /// For each rule, the conflicts that it has a part in.
    found_by_rule: Vec<ConflictCount>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    ShiftReduce,
    ReduceReduce,
}

impl Kind {
    pub const BOTH: &[Self] = &[Self::ShiftReduce, Self::ReduceReduce];

    pub fn name(self) -> &'static str {
        match self {
            Self::ShiftReduce => "shift/reduce",
            Self::ReduceReduce => "reduce/reduce",
        }
    }

    fn of(self, count: ConflictCount) -> usize {
        match self {
            Self::ShiftReduce => count.shift_reduce,
            Self::ReduceReduce => count.reduce_reduce,
        }
    }

    /// Declaring one kind demands that there is none of the other.
    fn expected(self, declared: ExpectedConflicts) -> Option<(usize, Place)> {
        let (own, other) = match self {
            Self::ShiftReduce => (declared.shift_reduce, declared.reduce_reduce),
            Self::ReduceReduce => (declared.reduce_reduce, declared.shift_reduce),
        };
        own.or(other.map(|(_, place)| (0, place)))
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
        let mut found_by_rule = vec![ConflictCount::default(); grammar.rules.len()];
        for conflict in &resolved.conflicts {
            for &rule in &conflict.rules {
                let found = &mut found_by_rule[rule];
                found.shift_reduce += usize::from(conflict.has_shift);
                found.reduce_reduce += conflict.rules.len() - 1;
            }
        }
        Self {
            grammar,
            resolved,
            found: ConflictCount::of(&resolved.conflicts),
            found_by_rule,
        }
    }

    /// Whether a conflict in which these rules are reduced was declared.
    pub fn cover(&self, kind: Kind, rules: &[RuleId]) -> bool {
        if let Some((count, _)) = kind.expected_in(self.grammar) {
            return count == kind.of(self.found);
        }
        rules.iter().all(|&rule| {
            let declared = self.grammar.rules[rule].expected_conflicts;
            (kind.expected(declared)).is_some_and(|it| it.0 == kind.of(self.found_by_rule[rule]))
        })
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
        let mut compare = |kind: Kind, expected, found, rule: Option<usize>| {
            let (name, found) = (kind.name(), kind.of(found));
            if let Some((count, place)) = expected
                && count != found
            {
                let rule = rule.map_or(String::new(), |rule| format!(" for rule {rule}"));
                let message = format!("{name} conflicts{rule}: {found} found, {count} expected");
                errors.push(Diagnostic::error(place, message));
            }
        };
        for &kind in Kind::BOTH {
            compare(kind, kind.expected_in(self.grammar), self.found, None);
        }
        for (index, rule) in self.grammar.rules.iter().enumerate() {
            for &kind in Kind::BOTH {
                let expected = kind.expected(rule.expected_conflicts);
                compare(kind, expected, self.found_by_rule[index], Some(index));
            }
        }
        errors
    }
}
