//! Notices tables that would run for ever without taking a token.
//!
//! Precedence in a grammar with a cycle or with hidden left recursion can give such tables, and so
//! can a rule that takes the end of input. The guard only counts steps, so it also stops a grammar
//! that really needs more of them between two tokens.

const MOST_IDLE_STEPS: usize = 1 << 16;

/// Counts the steps since the stack was last lower than ever before.
#[derive(Clone, Copy, Debug)]
pub(crate) struct LoopGuard {
    idle_steps: usize,
    lowest: usize,
}

impl LoopGuard {
    /// The guard at the start, and after each token.
    pub const FRESH: Self = Self {
        idle_steps: 0,
        lowest: usize::MAX,
    };

    /// Counts a step with the stack at `height`.
    #[inline(always)]
    pub fn is_looping(&mut self, height: usize) -> bool {
        self.idle_steps = if height < self.lowest {
            0
        } else {
            self.idle_steps + 1
        };
        self.lowest = self.lowest.min(height);
        self.idle_steps > MOST_IDLE_STEPS
    }
}
