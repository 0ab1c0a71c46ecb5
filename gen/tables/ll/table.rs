//! The LL(1) table of the books, and the cells of it that hold more than one rule.

use super::partition;
use super::recursion::LeftRecursion;
use crate::limits::{require_room, require_room_for_sets};
use oxyacc_grammar::sets::Sets;
use oxyacc_grammar::{Grammar, RuleId, SymbolId};
use oxyacc_syntax::diagnostic::Diagnostic;
use oxyacc_syntax::util::bits::BitSet;
use oxyacc_syntax::util::hash::Set;
use oxyacc_syntax::util::iter::Gather;

pub struct Table {
    pub sets: Sets,
    /// For each rule, FIRST of its right-hand side.
    pub first: Vec<BitSet>,
    /// For each rule, the tokens that choose it: its FIRST, and FOLLOW if it can be empty.
    pub predict: Vec<BitSet>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Kind {
    /// The first rule is left-recursive.
    LeftRecursion,
    /// Both rules can start with the token.
    FirstFirst,
    /// Both rules can be empty, so ε is in both FIRST sets.
    BothEmpty,
    /// The first rule can start with the token, and the second can be empty before it.
    FirstFollow,
}

impl Kind {
    pub fn name(self) -> &'static str {
        match self {
            Self::LeftRecursion => "left recursion",
            Self::FirstFirst | Self::BothEmpty => "FIRST/FIRST",
            Self::FirstFollow => "FIRST/FOLLOW",
        }
    }
}

/// Two rules of one nonterminal, and the tokens that choose both.
#[derive(Clone)]
pub struct Conflict {
    pub kind: Kind,
    pub rules: [RuleId; 2],
    pub tokens: Vec<SymbolId>,
}

impl Table {
    pub fn new(grammar: &Grammar) -> Result<Self, Diagnostic> {
        let (rules, tokens) = (grammar.rules.len(), grammar.token_count());
        let what = &format!("an LL(1) table for {rules} rules and {tokens} tokens");
        require_room_for_sets(grammar)?;
        require_room(grammar, (2 * rules).saturating_mul(tokens / 64), what)?;
        let sets = Sets::new(grammar);
        let (mut first, mut predict, mut entries) = (Vec::new(), Vec::new(), 0);
        for rule in &grammar.rules {
            let mut tokens = BitSet::new(grammar.token_count());
            sets.add_first(&rule.rhs, &mut tokens);
            first.push(tokens.clone());
            if sets.all_nullable(&rule.rhs) {
                tokens.union_with(&sets.follow[rule.lhs]);
            }
            entries += tokens.len();
            predict.push(tokens);
        }
        require_room(grammar, 2 * entries, what)?;
        Ok(Self {
            sets,
            first,
            predict,
        })
    }

    /// The tokens that choose more than one rule of `nonterminal`, ascending, with those rules.
    pub fn conflicting_cells(
        &self,
        grammar: &Grammar,
        nonterminal: SymbolId,
    ) -> Vec<(SymbolId, Vec<RuleId>)> {
        let rules = &grammar.nonterminal(nonterminal).rules;
        let sets = rules.iter().map(|&rule| &self.predict[rule]);
        let shared = BitSet::shared(grammar.token_count(), sets);
        let mut cells = (shared.iter()).map_vec(|token| (SymbolId::new(token), Vec::new()));
        for &rule in rules {
            for token in self.predict[rule].intersection(&shared).iter() {
                let at = cells.partition_point(|cell| cell.0.index() < token);
                cells[at].1.push(rule);
            }
        }
        cells
    }

    /// Each cell with a conflict counts once, under the two of its rules that are hardest to tell apart.
    pub fn conflicts(&self, grammar: &Grammar, recursion: &LeftRecursion) -> Vec<Conflict> {
        let mut conflicts: Vec<Conflict> = Vec::new();
        let mut known = Set::default();
        for nonterminal in grammar.nonterminal_ids() {
            for &(token, ref cell) in &self.conflicting_cells(grammar, nonterminal) {
                let (kind, rules) = self.classify(cell, token.index(), recursion);
                let at = known.intern((kind, rules));
                if at == conflicts.len() {
                    conflicts.push(Conflict {
                        kind,
                        rules,
                        tokens: Vec::new(),
                    });
                }
                conflicts[at].tokens.push(token);
            }
        }
        conflicts
    }

    fn classify(
        &self,
        cell: &[RuleId],
        token: usize,
        recursion: &LeftRecursion,
    ) -> (Kind, [RuleId; 2]) {
        let (recursive, others) = partition(cell, &|rule| recursion.holds(rule));
        if let (&[a, ..], &[b, ..]) | (&[a, b, ..], _) = (&recursive[..], &others[..]) {
            return (Kind::LeftRecursion, [a, b]);
        }
        let (starting, empty) = partition(cell, &|rule| self.first[rule].contains(token));
        match (&starting[..], &empty[..]) {
            (&[a, b, ..], _) => (Kind::FirstFirst, [a, b]),
            (_, &[a, b, ..]) => (Kind::BothEmpty, [a, b]),
            _ => (Kind::FirstFollow, [starting[0], empty[0]]),
        }
    }
}
