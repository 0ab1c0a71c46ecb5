//! The start of a split, as a few separate stacks.
//!
//! Most splits are short: a branch or two fail within a few tokens, or two rules meet and `%dprec`
//! chooses. For those, a branch is just a list of its moves on the LR tables, which costs far less
//! than the graph. At anything else the branches give up, and the graph starts over from the split.
//! They give up no later than the graph would rejoin, so no user can tell which one ran.

use super::graph::TOKEN;
use super::moves::Mover;
use crate::lr::LrMachine;
use crate::lr::tables::Step;
use crate::parser::Halt;
use crate::parser::stack::Frame;
use crate::source::Source;

/// Both are powers of two, so that a remainder takes the place of a test of bounds.
const MOST_BRANCHES: usize = 8;
const MOST_MOVES: usize = 256;

/// The index of a move, and so of the symbol that it made. The linear stack's symbols are -1 and down.
type Symbol = i32;

/// A shift or a reduction.
#[derive(Clone, Copy, Debug, Default)]
struct Move {
    /// [`TOKEN`], or that of the rule.
    code: u32,
    /// The state in which it is made.
    state: u32,
    /// The symbol under its own, and the state between the two.
    below: Symbol,
    origin: u32,
    /// The branch's move before. A replay turns these links round.
    link: Symbol,
}

/// A top state, and the last move.
type Branch = (u32, Symbol);

#[derive(Debug)]
pub(super) struct Branches {
    moves: [Move; MOST_MOVES],
    made: usize,
    live: [Branch; MOST_BRANCHES],
    pub count: usize,
}

impl Default for Branches {
    #[inline]
    fn default() -> Self {
        let (moves, (made, live, count)) = ([Move::default(); MOST_MOVES], Default::default());
        Self {
            moves,
            made,
            live,
            count,
        }
    }
}

impl Branches {
    #[inline(always)]
    pub fn start(&mut self, state: usize) {
        (self.live[0], self.count, self.made) = ((state as u32, -1), 1, 0);
    }

    /// Takes each branch over a token, and on as far as needs no other. False if they give up.
    #[inline(always)]
    pub fn take<M: LrMachine>(&mut self, machine: &M, frames: &[Frame], kind: usize) -> bool {
        let (tables, mut made) = (machine.tables(), self.made);
        // The forks of this token join the list, each with the number of its action.
        let (mut actions, mut count, mut next, mut kept) = ([0u8; MOST_BRANCHES], self.count, 0, 0);
        'branches: while next < count {
            let (state, mut top) = self.live[next % MOST_BRANCHES];
            let (mut state, mut action) = (state as usize, actions[next % MOST_BRANCHES]);
            let (mut step, mut has_shifted) = (tables.step(state, kind), false);
            next += 1;
            loop {
                let (mut code, mut below, mut origin) = (TOKEN, top, state);
                let target = match step {
                    Step::Shift(target) => {
                        has_shifted = true;
                        target
                    }
                    Step::Reduce(rule) => {
                        let reduction = tables.reduction(rule);
                        if reduction.length > 0 {
                            (below, origin) = self.under(frames, top, reduction.length);
                        }
                        code = rule as u32;
                        tables.gotos.get(origin, reduction.nonterminal)
                    }
                    Step::Error => continue 'branches,
                    Step::Chain(fork) if tables.is_fork(fork) => {
                        let mut steps = tables.competing(fork).skip(action.into());
                        step = steps.next().unwrap_or(Step::Error);
                        if steps.next().is_some() {
                            if count == MOST_BRANCHES {
                                return false;
                            }
                            (self.live[count], actions[count]) = ((state as u32, top), action + 1);
                            count += 1;
                        }
                        action = 0;
                        continue;
                    }
                    Step::Chain(chain) => {
                        state = tables.chains.get(chain, self.under(frames, top, 1).1);
                        step = tables.step(state, kind);
                        continue;
                    }
                };
                if made >= MOST_MOVES {
                    return false;
                }
                let (origin, link) = (origin as u32, top);
                self.moves[made] = Move {
                    code,
                    state: state as u32,
                    below,
                    origin,
                    link,
                };
                (state, top, made) = (target, made as Symbol, made + 1);
                if has_shifted && state < tables.reading {
                    break;
                }
                step = tables.step(state, kind);
            }
            self.live[kept % MOST_BRANCHES] = (state as u32, top);
            kept += 1;
        }
        (self.made, self.count) = (made, kept);
        match kept {
            0 | 1 => kept == 1,
            2 if self.live[0].0 != self.live[1].0 => true,
            _ => self.settle(machine),
        }
    }

    /// What lies under the `count` symbols from `top` down, at least one: a symbol, and a state.
    #[inline(always)]
    fn under(&self, frames: &[Frame], mut top: Symbol, mut count: usize) -> (Symbol, usize) {
        while let Some(last) = self.moves.get(top as usize) {
            (top, count) = (last.below, count - 1);
            if count == 0 {
                return (top, last.origin as usize);
            }
        }
        let below = top - count as Symbol;
        (
            below,
            frames[frames.len().wrapping_add_signed(below as isize + 1)].state as usize,
        )
    }

    /// Where two branches have just become one stack, drops the one that loses by `%dprec`.
    fn settle<M: LrMachine>(&mut self, machine: &M) -> bool {
        for late in 1..self.count {
            for early in 0..late {
                let (one, other) = (self.live[early], self.live[late]);
                let Some([a, b]) = (one.0 == other.0)
                    .then(|| self.meeting(one.1, other.1))
                    .flatten()
                else {
                    continue;
                };
                if a.below != b.below || a.code == TOKEN || b.code == TOKEN {
                    return false;
                }
                let forks = machine.forks();
                let (a, b) = (forks.facts(a.code as usize), forks.facts(b.code as usize));
                if a.lhs != b.lhs || a.rank == b.rank || a.rank.min(b.rank) == 0 {
                    return false;
                }
                self.count -= 1;
                self.live[if a.rank > b.rank { late } else { early }] = self.live[self.count];
                return self.count == 1 || self.settle(machine);
            }
        }
        true
    }

    /// The last moves in which two branches differ, if those or later ones made the same symbol in
    /// the same place. A meeting before the last token but one was already seen.
    #[inline]
    fn meeting(&self, mut one: Symbol, mut other: Symbol) -> Option<[&Move; 2]> {
        let (mut have_met, mut shifts) = (false, 0);
        while let (Some(a), Some(b)) =
            (self.moves.get(one as usize), self.moves.get(other as usize))
        {
            have_met |= a.below == b.below;
            if a.code == TOKEN {
                shifts += 1;
            }
            if a.code != b.code || shifts > 1 {
                return have_met.then_some([a, b]);
            }
            (one, other) = (a.link, b.link);
        }
        // Skipped unit rules may be all that tells them apart, and no rule wins against itself.
        Some([&self.moves[0]; 2])
    }

    /// Makes the moves of the first branch.
    #[inline(always)]
    pub fn replay<M: LrMachine>(
        &mut self,
        mover: &mut Mover<M, impl Source<M, M::Token>>,
    ) -> Result<(), Halt> {
        let ((state, mut last), mut first) = (self.live[0], -1);
        while let Some(it) = self.moves.get_mut(last as usize) {
            (first, last, it.link) = (last, it.link, first);
        }
        while let Some(it) = self.moves.get(first as usize) {
            (mover.registers.state, first) = (it.state as usize, it.link);
            match it.code {
                TOKEN => mover.shift(mover.shifted)?,
                code => mover.reduce(code as usize, false)?,
            }
        }
        mover.registers.state = state as usize;
        Ok(())
    }
}
