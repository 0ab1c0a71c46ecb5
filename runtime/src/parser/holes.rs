//! Keeps actions from running on values that do not exist, while a typed tree is still built.
//!
//! A token that recovery made up, and a rule whose action failed, have no value. Each leaves a *hole*
//! in the stack. A rule that reaches a hole is reduced without its action, and leaves a hole itself.

use super::{Machine, UNDEFINED};
use alloc::vec::Vec;

#[derive(Debug, Default)]
pub(crate) struct Holes {
    /// Their places on the stack, ascending.
    places: Vec<usize>,
    /// The action of the next rule has already run and failed, and has taken the rule's values.
    pub follows_failure: bool,
    /// The parse has stopped, and only the tree is being finished. No action runs.
    pub has_stopped: bool,
    /// Tokens are parsed again without their values, which no action of the user's would have read.
    pub are_everywhere: bool,
}

impl Holes {
    /// Whether [`Self::skips_action`] has to be asked.
    #[inline(always)]
    pub fn exist(&self) -> bool {
        !self.places.is_empty() || self.follows_failure || self.has_stopped || self.are_everywhere
    }

    /// Notes that a made-up token is about to be shifted to `place`.
    #[cold]
    pub fn make_up(
        &mut self,
        kind: usize,
        has_token: bool,
        place: usize,
        machine: &mut impl Machine,
    ) {
        machine.make_up();
        if !has_token && kind > UNDEFINED && machine.has_value(kind) {
            self.places.push(place);
        }
    }

    /// Whether the action of `rule` must not run. If so, the values of its symbols are dropped.
    #[cold]
    pub fn skips_action(&mut self, rule: usize, height: usize, machine: &mut impl Machine) -> bool {
        let has_failed = core::mem::take(&mut self.follows_failure);
        let skips_all = self.has_stopped || self.are_everywhere;
        let (false, [context, lhs, rhs @ ..]) = (skips_all, machine.rule_symbols(rule)) else {
            return has_failed || skips_all;
        };
        let base = height - rhs.len();
        if !has_failed {
            if (self.places.last()).is_none_or(|&hole| hole + (*context as usize) < base) {
                return false;
            }
            for (at, &symbol) in rhs.iter().enumerate().rev() {
                if self.places.pop_if(|hole| *hole == base + at).is_none() {
                    machine.drop_value(symbol as usize);
                }
            }
        }
        self.places
            .extend(machine.has_value(*lhs as usize).then_some(base));
        true
    }
}
