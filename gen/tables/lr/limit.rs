//! The limit on an automaton's size, and reports of progress towards it.

use super::automaton::State;
use super::{ItemId, Items};
use crate::limits::{DEFAULT_MAX_STATES, max_words};
use oxyacc_grammar::{Grammar, RuleId};
use oxyacc_syntax::diagnostic::Diagnostic;

const WORDS_FOR_A_TRIAL: usize = 16 << 20;
const WORDS_BETWEEN_REPORTS: usize = 1 << 20;

pub struct Limit<'a> {
    grammar: &'a Grammar,
    max_states: usize,
    max_words: usize,
    words: usize,
    progress: &'a mut dyn FnMut(usize),
}

impl<'a> Limit<'a> {
    pub fn new(grammar: &'a Grammar, progress: &'a mut dyn FnMut(usize)) -> Self {
        let max_states = grammar.settings.max_states.unwrap_or(DEFAULT_MAX_STATES);
        Self {
            grammar,
            max_states,
            max_words: max_words(grammar),
            words: 0,
            progress,
        }
    }

    pub fn for_trial(grammar: &'a Grammar, progress: &'a mut dyn FnMut(usize)) -> Self {
        Self {
            max_words: WORDS_FOR_A_TRIAL,
            ..Self::new(grammar, progress)
        }
    }

    /// The words that a set of tokens takes, with its overhead.
    pub fn set_words(&self) -> usize {
        self.grammar.token_count() / 64 + 5
    }

    /// The words that a state will take once it has its lookaheads.
    pub fn state_words(&self, state: &State) -> usize {
        let choices = if state.is_consistent() { 0 } else { 3 };
        let sets = state.gotos().len() + choices * state.reductions.len();
        state.kernel.len() + state.transitions.len() + sets * self.set_words()
    }

    /// Counts `words` more, and tells whether the automaton is still within bounds.
    pub fn allows(&mut self, states: usize, words: usize) -> bool {
        if (self.words + words) / WORDS_BETWEEN_REPORTS > self.words / WORDS_BETWEEN_REPORTS {
            (self.progress)(states);
        }
        self.words += words;
        states <= self.max_states && self.words <= self.max_words
    }

    /// Blames the rule that is under way in the most states.
    pub fn refusal(&self, items: &Items, kernels: &[&[ItemId]], way_out: &str) -> Diagnostic {
        let mut uses = vec![0; self.grammar.rules.len()];
        let states = kernels.len();
        for kernel in kernels {
            for run in kernel.chunk_by(|&a, &b| items.rule(a) == items.rule(b)) {
                uses[items.rule(run[0])] += 1;
            }
        }
        // The rules that accept come first.
        let mut rule = RuleId::new(self.grammar.starts.len().min(uses.len() - 1));
        for other in rule.index()..uses.len() {
            if uses[other] > uses[rule] {
                rule = RuleId::new(other);
            }
        }
        let max = self.max_states;
        let message = if states > max {
            format!("the parser needs more than {max} LR states")
        } else {
            format!("the parser's LR states need more memory than a limit of {max} states allows")
        };
        let lhs = self.grammar.name(self.grammar.rules[rule].lhs);
        let mut refusal = Diagnostic::error(self.grammar.rules[rule].place, message);
        refusal.labels[0].1 = format!(
            "this rule of `{lhs}` is in {} of the first {states} states",
            uses[rule]
        );
        let raised = max.max(DEFAULT_MAX_STATES / 4).saturating_mul(4);
        refusal.note(format!(
            "{way_out}, or raise the limit with `%define lr.max-states {raised}`"
        ))
    }
}
