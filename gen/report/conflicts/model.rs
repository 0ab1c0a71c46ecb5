//! What is known of a grammar's conflicts, free of any presentation.

use super::Derivation;
use super::causes::is_action;
use super::expect::Kind;
use oxyacc_grammar::settings::Construction;
use oxyacc_grammar::{Grammar, Origin, Rule, RuleId, SymbolId};
use oxyacc_syntax::diagnostic::Fix;
use oxyacc_syntax::source::Place;
use oxyacc_tables::lr::StateId;
use oxyacc_tables::lr::tables::Action;

#[derive(Default)]
pub struct Analysis {
    /// Those that `%expect` does not cover come first, and then those with more conflicts.
    pub problems: Vec<Problem>,
    /// For each token, a shortest text. Empty if there are no examples.
    pub spellings: Vec<String>,
}

/// Conflicts of one kind that share a cause.
pub struct Problem {
    pub cause: Cause,
    pub is_expected: bool,
    /// One for each conflict as yacc counts them. The first stands for all.
    pub explanations: Vec<Explanation>,
    pub remedy: Option<Remedy>,
}

impl Problem {
    /// Whether no ambiguity was found, and no stronger construction would help.
    pub fn needs_lookahead(&self) -> bool {
        matches!(
            self.explanations[0].verdict,
            Verdict::Unknown | Verdict::SettledBy(_)
        )
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Cause {
    /// Nothing says how operators on this nonterminal group.
    Operators(SymbolId),
    /// An optional ending can belong to this nonterminal or to one around it.
    DanglingEnd(SymbolId),
    /// The action would have to run before the parser knows that it is in the action's rule. A
    /// nonterminal with one rule, which is empty, counts as an action.
    MidRuleAction(SymbolId),
    /// Likewise, for the inherited attributes that this marker computes.
    Marker(SymbolId),
    /// The parser would have to know too early that this nonterminal is empty.
    OptionalPart(SymbolId),
    /// Rules of these nonterminals have the same right-hand side.
    SameBody(SymbolId, SymbolId),
    /// Any other shift/reduce conflict, where shifting goes on with this nonterminal.
    EndOrContinue(SymbolId),
    /// Any other reduce/reduce conflict, where the shorter rule is of this nonterminal.
    Overlap(SymbolId),
}

impl Cause {
    /// One that is alone is given twice.
    pub(super) fn symbols(self) -> (SymbolId, SymbolId) {
        match self {
            Self::SameBody(first, second) => (first, second),
            Self::Operators(it)
            | Self::DanglingEnd(it)
            | Self::MidRuleAction(it)
            | Self::Marker(it)
            | Self::OptionalPart(it)
            | Self::EndOrContinue(it)
            | Self::Overlap(it) => (it, it),
        }
    }
}

/// Two moves that compete for a token in a state.
pub struct Explanation {
    pub state: StateId,
    pub token: SymbolId,
    /// yacc prefers the first.
    pub moves: [Move; 2],
    /// What the tables do. It can be neither move, if a third competes.
    pub taken: Action,
    /// For each move in a helper's rule or an empty one, the use that has a part in the conflict.
    pub uses: [Option<Usage>; 2],
    pub verdict: Verdict,
    /// One for each move.
    pub examples: Option<[Example; 2]>,
}

impl Explanation {
    pub fn has_shift(&self) -> bool {
        matches!(self.moves[0], Move::Shift { .. })
    }

    pub(super) fn kind(&self) -> Kind {
        match self.has_shift() {
            true => Kind::ShiftReduce,
            false => Kind::ReduceReduce,
        }
    }

    pub fn rule<'g>(&self, grammar: &'g Grammar, side: usize) -> &'g Rule {
        &grammar.rules[self.moves[side].rule()]
    }

    /// Where the user wrote what a move is about.
    pub fn place(&self, grammar: &Grammar, side: usize) -> Place {
        let rule = self.rule(grammar, side);
        let is_written = grammar.nonterminal(rule.lhs).origin == Origin::Written;
        match &self.uses[side] {
            Some(usage) if !is_written || is_action(grammar, rule.lhs) => usage.place,
            _ => rule.place,
        }
    }
}

pub struct Usage {
    pub place: Place,
    pub text: String,
}

#[derive(Clone, Copy)]
pub enum Move {
    /// The token is the rule's symbol at `dot`. It may be in other rules too.
    Shift {
        rule: RuleId,
        dot: usize,
    },
    Reduce(RuleId),
}

impl Move {
    pub fn rule(self) -> RuleId {
        match self {
            Self::Shift { rule, .. } | Self::Reduce(rule) => rule,
        }
    }
}

#[derive(Clone, Copy)]
pub enum Verdict {
    NotSearched,
    /// Both examples are one sentence, and this nonterminal has two trees in it.
    Ambiguous(SymbolId),
    /// The examples have other symbols, but those come to the same tokens.
    AmbiguousSentence,
    /// The tables of this stronger construction do not have the conflict. It can be spurious too.
    Artefact(Construction),
    /// No input that gets here can have the token after one of the reductions. That reduction's
    /// example goes on otherwise.
    Spurious,
    /// No input gets to the state, which `lr.keep-unreachable-state` kept.
    Unreachable,
    /// So many tokens, two or three and no fewer, tell apart all the moves that compete for the token.
    /// Only the command finds this out.
    SettledBy(usize),
    /// The search found none of the above.
    Unknown,
}

impl Verdict {
    pub fn is_ambiguous(self) -> bool {
        matches!(self, Self::Ambiguous(_) | Self::AmbiguousSentence)
    }
}

/// A whole input, from the start symbol, in which one move is right.
pub struct Example {
    /// The symbols before its dot are the parser's stack at the conflict.
    pub derivation: Derivation,
    /// `None` if it would be too long to read.
    pub sentence: Option<Sentence>,
}

/// An example with tokens in place of its nonterminals.
#[cfg_attr(test, derive(Debug, PartialEq))]
pub struct Sentence {
    pub tokens: Vec<SymbolId>,
    /// The number of tokens before the conflict.
    pub dot: usize,
    /// False if an earlier conflict takes the parser elsewhere on every sentence that was tried.
    pub reaches_conflict: bool,
}

pub enum Remedy {
    Fix(Fix),
    /// The fix of the problem with this index removes this one too.
    Shared(usize),
}
