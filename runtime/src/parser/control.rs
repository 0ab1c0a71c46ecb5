//! What actions share with the engines: the state of recovery, and requests such as `yyclearin`.
//!
//! An action cannot reach the engine that called it, so it leaves a request here, and the engine
//! sees to it after the reduction.

use super::holes::Holes;
use crate::fault::Fault;
use crate::scan::condition;
use crate::{Error, ErrorKind, Span};
use alloc::string::ToString;
use alloc::vec::Vec;
use core::fmt::Display;

/// The tokens to shift after an error before the next one is reported, as in yacc.
const QUIET_SHIFTS: usize = 3;

/// The state of recovery, and what actions ask of the parser.
#[derive(Debug, Default)]
pub struct Control {
    /// Tokens shifted so far. Counting up spares the inner loop a test.
    pub(crate) shifts: usize,
    /// Tokens dropped so far.
    pub(crate) skips: usize,
    quiet_until: usize,
    pub(crate) error_count: usize,
    pub(crate) max_depth: Option<usize>,
    pub(crate) clears_lookahead: bool,
    pub(crate) accepts: bool,
    pub(crate) reports: Vec<Error>,
    pub(crate) switches: Vec<Switch>,
    pub(crate) holes: Holes,
}

/// A change of the lexer's start condition.
#[derive(Debug)]
pub(crate) enum Switch {
    Begin(usize),
    Push(usize),
    Pop,
}

impl Control {
    /// `yyerrok`.
    pub fn errok(&mut self) {
        self.quiet_until = 0;
    }

    /// Whether a change of start condition waits.
    pub fn has_switches(&self) -> bool {
        !self.switches.is_empty()
    }

    /// `yyclearin`.
    pub fn clearin(&mut self) {
        self.clears_lookahead = true;
    }

    /// `YYACCEPT`, in an action that still gives a value.
    pub fn accept(&mut self) {
        self.accepts = true;
    }

    /// [`Self::accept`], as the result of the action.
    pub fn accept_with<T>(&mut self, value: T) -> Result<T, Fault> {
        self.accept();
        Ok(value)
    }

    /// `BEGIN`, for a lexer with `COUNT` start conditions.
    #[track_caller]
    pub fn begin<const COUNT: usize>(&mut self, number: usize) {
        self.switches.push(Switch::Begin(condition(number, COUNT)));
    }

    /// `yy_push_state`.
    #[track_caller]
    pub fn push_condition<const COUNT: usize>(&mut self, number: usize) {
        self.switches.push(Switch::Push(condition(number, COUNT)));
    }

    /// `yy_pop_state`.
    pub fn pop_condition(&mut self) {
        self.switches.push(Switch::Pop);
    }

    /// `yyerror` and `yyerror_at`.
    pub fn report(&mut self, span: impl Into<Span>, message: impl Display) {
        self.reports
            .push(Error::new(ErrorKind::Action, span, message.to_string()));
    }

    /// `YYRECOVERING()`.
    pub fn is_recovering(&self) -> bool {
        self.shifts < self.quiet_until
    }

    /// `yynerrs`.
    pub fn error_count(&self) -> usize {
        self.error_count
    }

    /// Whether the last action asked for something that the inner loop does not do.
    #[inline]
    pub fn interrupts(&self) -> bool {
        self.clears_lookahead || self.accepts || self.reports.len() + self.switches.len() > 0
    }

    pub(crate) fn start_recovering(&mut self) {
        self.quiet_until = self.shifts + QUIET_SHIFTS;
    }

    /// Whether no token was shifted since the last recovery.
    pub(crate) fn has_just_recovered(&self) -> bool {
        self.quiet_until == self.shifts + QUIET_SHIFTS
    }
}
