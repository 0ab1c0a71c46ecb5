//! Closes a half-typed call at the end of its line, though the error shows only on a later one.
//!
//! After `foo(a,` a next line `bar(b);` fits as an argument, up to its `;`. If that line is indented no
//! deeper than the one with the bracket, it was meant as a statement. So the parser pops its symbols
//! back to the bracket, and takes their tokens off the tape to parse them again. That needs the text,
//! and a parse that leaves no other trace: no action, and no token that depends on the stack.

use super::search::{Candidate, Edit, MOST_WORK, Search};
use crate::Span;
use crate::parser::recovery::Recover;
use crate::parser::simulate::{Automaton, VirtualStack};
use crate::parser::{Context, END, Machine, UNDEFINED};
use crate::source::Source;
use alloc::vec::Vec;

/// The most tokens that are parsed again.
const MOST_TOKENS: usize = 256;

/// What a parser has taken back.
#[derive(Default)]
pub(crate) struct Rewound {
    pub(super) tokens: Vec<(usize, Span)>,
    /// The indices of those that seem to start a statement.
    line_starts: Vec<usize>,
    /// The kinds that are spelled like `;`.
    semicolons: Vec<usize>,
}

/// Goes back to the innermost open bracket, if a line since then seems to lie outside it.
pub(crate) fn rewind<M: Machine>(
    engine: &mut impl Recover<M>,
    cx: &mut Context<M, impl Source<M, M::Token>>,
) -> Option<Rewound> {
    let text = cx.log.text.filter(|_| cx.machine.can_rewind())?;
    if engine.lookahead().kind <= UNDEFINED || cx.source.rereads() {
        return None;
    }
    let (mut tokens, mut height) = (Vec::new(), engine.stack().height);
    let (mut opener, mut depth) = (0, 0);
    loop {
        while opener == tokens.len() {
            let above = engine.stack().height - height;
            (cx.machine.tape()?).read_back(above, MOST_TOKENS, &mut tokens)?;
            height = height.checked_sub(1)?;
        }
        match text.get(tokens[opener].1.range())? {
            b")" | b"]" | b"}" => depth += 1,
            b"(" | b"[" | b"{" if depth > 0 => depth -= 1,
            b"(" | b"[" => break,
            b"{" => return None,
            _ => {}
        }
        opener += 1;
    }
    let line_starts = line_starts(text, &mut tokens, opener)?;
    while engine.stack().height > height && engine.back_up(cx.machine).is_continue() {}
    cx.machine.tape()?.take_back();
    cx.control.holes.are_everywhere |= tokens.iter().any(|it| cx.machine.has_value(it.0));
    let names = cx.machine.names();
    let spelling = |kind: usize| names.spellings[kind].to_ascii_lowercase();
    let semicolons =
        names.select(&mut |it| spelling(it).contains(';') || spelling(it).contains("semi"));
    Some(Rewound {
        tokens,
        line_starts,
        semicolons,
    })
}

/// Puts `tokens` in order, and finds those among the last `count` that start a line which is indented
/// no deeper than that of the token before those. `None` if there are none.
fn line_starts(text: &[u8], tokens: &mut [(usize, Span)], count: usize) -> Option<Vec<usize>> {
    /// A line is searched only so far for its start, since there may be many errors on it.
    const LONGEST_LINE: usize = 1000;
    let indent = |offset: usize| {
        let near = &text[offset.saturating_sub(LONGEST_LINE)..offset];
        let line = crate::position::last_line(near);
        let blanks = line.len() - line.trim_ascii_start().len();
        (blanks, blanks == line.len())
    };
    tokens.reverse();
    let first = tokens.len() - count;
    let (limit, mut starts) = (indent(tokens[first - 1].1.start).0, Vec::new());
    for (at, (_, span)) in tokens.iter().enumerate().skip(first) {
        let (blanks, starts_line) = indent(span.start);
        let is_closer = matches!(text.get(span.start), Some(b')' | b']' | b'}'));
        starts.extend((starts_line && blanks <= limit && !is_closer).then_some(at));
    }
    (!starts.is_empty()).then_some(starts)
}

impl<A: Automaton> Search<'_, '_, A> {
    /// The repairs that insert the start of a completion at a line end, after which all the `rewound`
    /// tokens fit, and the next few. Their edits count from `stack`, which is before those tokens.
    pub(super) fn close_lines(
        &mut self,
        stack: VirtualStack,
        rewound: &Rewound,
        mut complete: impl FnMut(&mut Self, VirtualStack) -> Vec<usize>,
    ) -> Vec<Candidate> {
        let (mut repairs, mut kept) = (Vec::new(), Some(Candidate::unedited(stack)));
        for (at, &(kind, _)) in rewound.tokens.iter().enumerate() {
            let is_due = rewound.line_starts.contains(&at) && self.simulator.work < 2 * MOST_WORK;
            let mut stop = kept.filter(|_| is_due);
            let mut has_fitted = false;
            for missing in stop.map_or(Vec::new(), |it| complete(self, it.stack)) {
                stop = stop.and_then(|it| self.take(it, missing, Edit::Insert(missing)));
                let mut rest = stop.filter(|_| missing != END);
                for &(kind, _) in &rewound.tokens[at..] {
                    rest = rest.and_then(|it| self.take(it, kind, Edit::Keep));
                }
                rest = rest.filter(|&it| self.resumes(it));
                // A line that starts with `(` or `-` could go on after the `)`, but a `;` is likelier.
                if has_fitted && rest.is_some() && rewound.semicolons.contains(&missing) {
                    repairs.pop();
                }
                has_fitted = rest.is_some();
                repairs.extend(rest);
            }
            kept = kept.and_then(|it| self.take(it, kind, Edit::Keep));
        }
        repairs
    }
}
