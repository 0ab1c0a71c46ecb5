//! The start of a split, as a few separate stacks.
//!
//! Most splits are short: a branch or two fail within a few tokens, or two rules meet and `%dprec`
//! chooses. For those, a branch is just a list of its moves on the LR tables, which costs a third of
//! what the graph does. At anything else the branches give up, and the graph starts over from the
//! split. They give up no later than the graph would rejoin, so no user can tell which one ran.

use super::graph::{Id, TOKEN};
use super::moves::Mover;
use crate::lr::LrMachine;
use crate::lr::tables::Step;
use crate::parser::Halt;
use crate::parser::stack::Frame;
use crate::source::Source;
use alloc::vec::Vec;

const MOST_BRANCHES: usize = 6;
const MOST_MOVES: usize = 2000;

/// A shift or a reduction, and the symbol that it makes. Ids count on from the linear stack's height.
#[derive(Clone, Copy, Debug)]
struct Move {
    /// [`TOKEN`], or that of the rule.
    code: u32,
    /// The state in which it is made.
    state: u32,
    /// The symbol under its own, and the state between the two.
    below: Id,
    origin: u32,
    previous: Id,
}

/// A top state, and the last move.
type Branch = (usize, Id);

#[derive(Debug, Default)]
pub(super) struct Branches {
    base: Id,
    moves: Vec<Move>,
    pub live: Vec<Branch>,
    pending: Vec<(Branch, Step)>,
    path: Vec<(u32, u32)>,
}

impl Branches {
    #[inline(always)]
    pub fn start(&mut self, state: usize, height: usize) {
        self.base = height as Id;
        self.moves.clear();
        self.live.clear();
        self.live.push((state, self.base));
    }

    /// Takes each branch over a token, and on as far as needs no other. False if they give up.
    #[inline(always)]
    pub fn take<M: LrMachine>(&mut self, machine: &M, frames: &[Frame], kind: usize) -> bool {
        let (tables, mut index) = (machine.tables(), self.live.len());
        self.pending.clear();
        loop {
            // A branch that fails, or that forks, gives up its place.
            let ((mut state, mut top), mut step) = match self.pending.pop() {
                Some(fork) => fork,
                None if index == 0 => break,
                None => {
                    index -= 1;
                    let branch = self.live.swap_remove(index);
                    (branch, tables.step(branch.0, kind))
                }
            };
            let mut has_shifted = false;
            while self.moves.len() < MOST_MOVES {
                let (code, below, origin, next);
                match step {
                    Step::Error => break,
                    Step::Chain(fork) if tables.is_fork(fork) => {
                        (self.pending).extend(tables.competing(fork).map(|it| ((state, top), it)));
                        break;
                    }
                    Step::Chain(chain) => {
                        state = tables.chains.get(chain, self.under(frames, top, 1).1);
                        step = tables.step(state, kind);
                        continue;
                    }
                    Step::Shift(target) => {
                        (code, below, origin, next) = (TOKEN, top, state, target);
                        has_shifted = true;
                    }
                    Step::Reduce(rule) => {
                        let reduction = tables.reduction(rule);
                        (below, origin) = match reduction.length {
                            0 => (top, state),
                            length => self.under(frames, top, length as u32),
                        };
                        (code, next) =
                            (rule as u32, tables.gotos.get(origin, reduction.nonterminal));
                    }
                }
                let (origin, previous) = (origin as u32, top);
                self.moves.push(Move {
                    code,
                    state: state as u32,
                    below,
                    origin,
                    previous,
                });
                (state, top) = (next, self.base + self.moves.len() as Id);
                if has_shifted && state < tables.reading {
                    self.live.push((state, top));
                    break;
                }
                step = tables.step(state, kind);
            }
        }
        self.moves.len() < MOST_MOVES
            && match self.live[..] {
                [_] => true,
                [one, other] if one.0 != other.0 => true,
                _ => (2..=MOST_BRANCHES).contains(&self.live.len()) && self.settle(machine),
            }
    }

    /// What lies under the `count` symbols from `top` down, at least one: a symbol, and a state.
    #[inline(always)]
    fn under(&self, frames: &[Frame], mut top: Id, mut count: u32) -> (Id, usize) {
        while let Some(last) = self.get(top) {
            (top, count) = (last.below, count - 1);
            if count == 0 {
                return (top, last.origin as usize);
            }
        }
        (top - count, frames[(top - count) as usize].state as usize)
    }

    #[inline(always)]
    fn get(&self, id: Id) -> Option<&Move> {
        self.moves.get(id.wrapping_sub(self.base + 1) as usize)
    }

    /// Where two branches have just become one stack, drops the one that loses by `%dprec`.
    fn settle<M: LrMachine>(&mut self, machine: &M) -> bool {
        for late in (1..self.live.len()).rev() {
            for early in 0..late {
                let (one, other) = (self.live[early], self.live[late]);
                let Some(pair) = self.meeting(one.1, other.1).filter(|_| one.0 == other.0) else {
                    continue;
                };
                if pair[0].below != pair[1].below || pair.iter().any(|it| it.code == TOKEN) {
                    return false;
                }
                let [a, b] = pair.map(|it| machine.forks().facts(it.code as usize));
                if a.lhs != b.lhs || a.rank == b.rank || a.rank.min(b.rank) == 0 {
                    return false;
                }
                self.live
                    .swap_remove(if a.rank > b.rank { late } else { early });
                return self.settle(machine);
            }
        }
        true
    }

    /// The last moves in which two branches differ, if those or later ones made the same symbol in
    /// the same place. An older meeting than the last token but one was already seen.
    #[inline]
    fn meeting(&self, mut one: Id, mut other: Id) -> Option<[Move; 2]> {
        let (mut have_met, mut shifts) = (false, 0);
        loop {
            let (Some(&a), Some(&b)) = (self.get(one), self.get(other)) else {
                // Only skipped unit rules tell them apart.
                return self.moves.last().map(|&last| [last; 2]);
            };
            have_met |= a.below == b.below;
            shifts += u32::from(a.code == TOKEN);
            if a.code != b.code || shifts > 1 {
                return have_met.then_some([a, b]);
            }
            (one, other) = (a.previous, b.previous);
        }
    }

    /// Makes the moves of the first branch.
    #[inline(always)]
    pub fn replay<M: LrMachine>(
        &mut self,
        mover: &mut Mover<M, impl Source<M, M::Token>>,
    ) -> Result<(), Halt> {
        let (state, mut top) = self.live[0];
        self.path.clear();
        while let Some(&last) = self.get(top) {
            self.path.push((last.code, last.state));
            top = last.previous;
        }
        for &(code, state) in self.path.iter().rev() {
            mover.registers.state = state as usize;
            match code {
                TOKEN => mover.shift(mover.shifted)?,
                _ => mover.reduce(code as usize, false)?,
            }
        }
        mover.registers.state = state;
        Ok(())
    }
}
