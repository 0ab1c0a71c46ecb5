//! The limit on an automaton's size, and reports of progress towards it.

use super::automaton::State;
use super::{Automaton, StateId};
use crate::limits::{DEFAULT_MAX_STATES, max_words};
use oxyacc_grammar::Grammar;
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

    /// Blames the rule that is under way in the most states. `cores` has the core of each.
    pub fn refusal(&self, lr0: &Automaton, cores: &[StateId], way_out: &str) -> Diagnostic {
        let mut uses = vec![0usize; self.grammar.rules.len()];
        for &core in cores {
            let mut previous = None;
            for &item in &lr0.states[core].kernel {
                let rule = lr0.items.rule(item);
                uses[rule] += usize::from(previous != Some(rule));
                previous = Some(rule);
            }
        }
        // The rules that accept come first.
        let first = self.grammar.starts.len().min(uses.len() - 1);
        let mut blamed = first;
        for other in first..uses.len() {
            if uses[other] > uses[blamed] {
                blamed = other;
            }
        }
        let (rule, states, max) = (&self.grammar.rules[blamed], cores.len(), self.max_states);
        let message = if states > max {
            format!("the parser needs more than {max} LR states")
        } else {
            format!("the parser's LR states need more memory than a limit of {max} states allows")
        };
        let (lhs, count) = (self.grammar.name(rule.lhs), uses[blamed]);
        let mut refusal = Diagnostic::error(rule.place, message);
        refusal.labels[0].1 =
            format!("this rule of `{lhs}` is in {count} of the first {states} states");
        let raised = max.max(DEFAULT_MAX_STATES / 4).saturating_mul(4);
        refusal.note(format!(
            "{way_out}, or raise the limit with `%define lr.max-states {raised}`"
        ))
    }
}
