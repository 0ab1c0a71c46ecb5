//! A lexer's automata as tables.

use alloc::vec;

/// A matcher's verdict when no rule matches the next character.
pub const UNMATCHED: u32 = 0;
/// The verdict at the end of an input.
pub const AT_END: u32 = 1;
/// The verdict when an error is ready to be taken.
pub const FAILED: u32 = 2;
/// The verdict once scanning is over.
pub const FINISHED: u32 = 3;
/// The verdict for the first rule. The other rules follow.
pub const FIRST_RULE: u32 = 4;

/// The most bytes that fast code may read in vain. A longer failure is remembered, so that it is
/// never repeated.
pub const MAX_BACKUP: usize = 32;

/// A DFA whose numbers take `W` bytes each, the lowest first, because rustc reads a byte string
/// far faster than an array. State 0 is dead.
#[derive(Clone, Copy, Debug)]
pub struct Dfa<'a, const W: usize> {
    /// The class of each byte.
    pub classes: &'a [u8; 256],
    /// The length of a row.
    pub class_count: usize,
    /// A row of successors for each state.
    pub next: &'a [[u8; W]],
    /// For each state, the verdict if a match ends there.
    pub accepts: &'a [[u8; W]],
    /// Two for each start condition: within a line, and at the start of one.
    pub starts: &'a [u32],
}

/// How to find the end of a rule's head.
#[derive(Clone, Copy, Debug)]
pub enum Trailing<'a> {
    /// The rule has no trailing context.
    None,
    /// The head has this many bytes.
    Head(usize),
    /// The context has this many bytes.
    Tail(usize),
    /// The DFAs of the head, and of the context read backwards.
    Variable(&'a [Dfa<'a, 4>; 2]),
}

/// All that a scanner has to know of a lexer's patterns.
#[derive(Clone, Copy, Debug)]
pub struct Automaton<'a, const W: usize> {
    /// Matches heads together with their trailing context.
    pub dfa: Dfa<'a, W>,
    /// By verdict. It may stop after the last rule that has any.
    pub trailing: &'a [Trailing<'a>],
    /// For `REJECT`: pairs of a state and a rule that loses there, ascending.
    pub losers: &'a [[u32; 2]],
}

#[inline(always)]
fn number<const W: usize>(cell: [u8; W]) -> usize {
    let (mut value, mut at) = (0, W);
    while at > 0 {
        at -= 1;
        value = value << 8 | cell[at] as usize;
    }
    value
}

impl<const W: usize> Dfa<'_, W> {
    /// The start state with this index.
    #[inline(always)]
    pub(super) fn start(&self, entry: usize) -> usize {
        self.starts[entry] as usize
    }

    #[inline(always)]
    pub(super) fn step(&self, state: usize, byte: u8) -> usize {
        number(self.next[state * self.class_count + self.classes[byte as usize] as usize])
    }

    #[inline(always)]
    pub(super) fn verdict(&self, state: usize) -> u32 {
        number(self.accepts[state]) as u32
    }

    /// Whether any byte leads on from `state`.
    pub(super) fn can_go_on(&self, state: usize) -> bool {
        let row = &self.next[state * self.class_count..][..self.class_count];
        row.iter().any(|&cell| number(cell) != 0)
    }

    /// The verdict and the end of the longest match from `from`, if that is quickly told.
    #[inline(always)]
    pub(super) fn try_match(
        &self,
        start: usize,
        bytes: &[u8],
        from: usize,
    ) -> Option<(u32, usize)> {
        let (mut state, mut at) = (start, from);
        let mut next = self.step(state, *bytes.get(at)?);
        while next != 0 {
            state = next;
            // While the state stays, no step has to wait for the one before.
            while next == state {
                at += 1;
                next = self.step(state, *bytes.get(at)?);
            }
        }
        match self.verdict(state) {
            UNMATCHED if at > from => self.back_up(start, &bytes[..at], from),
            verdict => Some((verdict, at)),
        }
    }

    /// Most matches end where the DFA stops, so only the others pay for watching accepting states.
    #[inline(never)]
    pub(super) fn back_up(
        &self,
        mut state: usize,
        bytes: &[u8],
        from: usize,
    ) -> Option<(u32, usize)> {
        let mut best = (UNMATCHED, from);
        for (at, &byte) in bytes.iter().enumerate().skip(from) {
            state = self.step(state, byte);
            if self.verdict(state) != UNMATCHED {
                best = (self.verdict(state), at + 1);
            }
        }
        (bytes.len() - best.1 <= MAX_BACKUP).then_some(best)
    }

    /// Whether a match in `text` could go past a line end if that were `\n`, but cannot since it is
    /// `\r\n`. So it is with `x$` and `\\\n`.
    pub(super) fn is_stopped_by_crlf(&self, start: usize, text: &[u8]) -> bool {
        let mut cr = 0;
        while cr < text.len() && !matches!(text[cr..], [b'\r', b'\n', ..]) {
            cr += 1;
        }
        if cr == 0 || cr == text.len() {
            return false;
        }
        let state = self.after(start, &text[..cr]);
        self.after(state, b"\n") != 0 && self.after(state, b"\r\n") == 0
    }

    pub(super) fn after(&self, mut state: usize, bytes: &[u8]) -> usize {
        for &byte in bytes {
            state = self.step(state, byte);
        }
        state
    }
}

impl<const W: usize> Automaton<'_, W> {
    /// Where the head ends, of a rule that matched `bytes[from..end]`.
    #[inline(always)]
    pub fn head_end(&self, verdict: u32, bytes: &[u8], from: usize, end: usize) -> usize {
        match self.trailing.get(verdict as usize) {
            None | Some(Trailing::None) => end,
            Some(Trailing::Head(length)) => from + length,
            Some(Trailing::Tail(length)) => end - length,
            Some(Trailing::Variable(dfas)) => from + head_length(dfas, &bytes[from..end]),
        }
    }

    /// The verdicts of all the rules that `state` accepts, the winner first.
    pub(super) fn verdicts(&self, state: usize) -> impl DoubleEndedIterator<Item = u32> {
        let bound = |state| {
            self.losers
                .partition_point(|pair| (pair[0] as usize) < state)
        };
        let losers = self.losers[bound(state)..bound(state + 1)].iter();
        let winner = Some(self.dfa.verdict(state)).filter(|&verdict| verdict != UNMATCHED);
        winner.into_iter().chain(losers.map(|pair| pair[1]))
    }
}

/// The longest head that leaves a whole context.
#[inline(never)]
fn head_length([head, reversed_tail]: &[Dfa<'_, 4>; 2], matched: &[u8]) -> usize {
    let (mut short, mut long) = ([0u64; 4], vec![]);
    let words = matched.len() / 64 + 1;
    let head_ends = short.get_mut(..words).unwrap_or_else(|| {
        long.resize(words, 0);
        &mut long
    });
    let mut state = head.starts[0] as usize;
    for at in 0..matched.len() + 1 {
        head_ends[at / 64] |= u64::from(head.verdict(state) != UNMATCHED) << (at % 64);
        if let Some(&byte) = matched.get(at) {
            state = head.step(state, byte);
        }
    }
    let (mut state, mut at) = (reversed_tail.starts[0] as usize, matched.len());
    while reversed_tail.verdict(state) == UNMATCHED || head_ends[at / 64] >> (at % 64) & 1 == 0 {
        if at == 0 {
            return matched.len();
        }
        at -= 1;
        state = reversed_tail.step(state, matched[at]);
    }
    at
}
