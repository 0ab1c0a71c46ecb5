//! The question that a lexer may put to the parser while it scans: can you take this token now?
//!
//! Each engine answers from its stack, and runs no action. The answer is for the stack as it is
//! when the token is read. If recovery then changes the stack, it gives the token back to the
//! scanner's [`crate::scan::Journal`].

use super::{END, Machine, UNDEFINED};
use crate::scan::{Emitted, Fed, LayoutAt};
use crate::source::{Scanned, Source};

/// A parser that waits for one token.
pub trait Expects {
    /// Whether a token of this kind could be shifted next.
    fn expects(&mut self, kind: usize) -> bool;

    /// Makes the later answers those after a token of this kind. If it does not fit, they are all no.
    fn assume(&mut self, kind: usize);

    /// Takes back all that was assumed.
    fn retract(&mut self) {}
}

/// Answers for a lexer that has no token to assume.
impl<F: FnMut(usize) -> bool> Expects for F {
    #[inline(always)]
    fn expects(&mut self, kind: usize) -> bool {
        self(kind)
    }

    fn assume(&mut self, _: usize) {}
}

/// The parser, as the actions of a lexer with tokens of type `T` see it during one scan.
pub struct Asked<'a, T> {
    parser: Option<&'a mut dyn Expects>,
    kind: fn(&T) -> usize,
    is_trivia: fn(usize) -> bool,
    fed: Fed,
    /// In [`Source::try_next`], whether the scan has put a match off.
    pub put_off: Option<bool>,
}

impl<'a, T> Asked<'a, T> {
    /// The parser whose machine is `M`.
    #[inline(always)]
    pub fn new<M: Machine<Token = T>>(parser: &'a mut dyn Expects) -> Self {
        Self {
            parser: Some(parser),
            kind: M::kind,
            is_trivia: M::is_trivia,
            ..Self::nobody()
        }
    }

    /// With no parser, every token is expected.
    #[inline(always)]
    pub fn nobody() -> Self {
        Self {
            parser: None,
            kind: |_| UNDEFINED,
            is_trivia: |_| false,
            fed: (0, None),
            put_off: None,
        }
    }

    /// Puts a match off, if this is [`Source::try_next`].
    #[inline(always)]
    pub fn puts_off(&mut self) -> bool {
        self.put_off = self.put_off.and(Some(true));
        self.put_off.is_some()
    }

    /// `yyexpects`.
    #[inline(always)]
    pub fn expects(&mut self, kind: usize) -> bool {
        (self.is_trivia)(kind) || self.parser.as_mut().is_none_or(|it| it.expects(kind))
    }

    /// Lets the tokens of `yyemit` come before the one that is asked about.
    #[inline(always)]
    pub fn after(&mut self, emitted: &Emitted<T>) -> &mut Self {
        while let Some((parser, result)) = self.parser.as_mut().zip(emitted.get(self.fed.0)) {
            let kind = kind_of(result, self.kind);
            if !(self.is_trivia)(kind) {
                parser.assume(kind);
            }
            self.fed.0 += 1;
        }
        self
    }

    /// `yyexpects` under `%indent`.
    #[inline(always)]
    pub fn expects_at(
        &mut self,
        layout: LayoutAt<'_>,
        emitted: Option<&Emitted<T>>,
        kind: usize,
    ) -> bool {
        let emitted = |index| Some(kind_of(emitted?.get(index)?, self.kind));
        (self.is_trivia)(kind)
            || (self.parser.as_mut())
                .is_none_or(|it| layout.expects_after(*it, emitted, &mut self.fed, kind))
    }
}

/// Reads a token with the quick copy of the lexer, whose questions `expects` answers. Only a match that
/// needs more than that is left to `ask`.
#[inline(always)]
pub(crate) fn read_with<M: Machine<Token = T>, T, S: Source<M, T>, P>(
    (machine, source, mut parser): (&mut M, &mut S, P),
    expects: impl Fn(&mut P, usize) -> bool,
    ask: impl FnOnce(&mut M, &mut S, P) -> Scanned<T>,
) -> Scanned<T> {
    if !S::PUTS_OFF {
        return ask(machine, source, parser);
    }
    let answer: &mut dyn Expects = &mut {
        #[inline(always)]
        |kind| expects(&mut parser, kind)
    };
    // A `drop` after the scan, or a bare result of the call, would keep each token in memory.
    let mut asked = core::mem::ManuallyDrop::new(Asked::new::<M>(answer));
    asked.put_off = Some(false);
    loop {
        let scanned = source.try_next(machine, &mut asked);
        if asked.put_off == Some(true) {
            return apart(move || Some(ask(machine, source, parser))).expect("it is always there");
        } else if !machine.takes_trivia(&scanned, source.span()) {
            return scanned;
        }
    }
}

/// Keeps code that seldom runs out of the loop that calls it.
#[cold]
#[inline(never)]
pub(crate) fn apart<R>(run: impl FnOnce() -> R) -> R {
    run()
}

#[inline(always)]
fn kind_of<T, E>(result: &Result<Scanned<T>, E>, kind: fn(&T) -> usize) -> usize {
    match result {
        Ok(Scanned::Token(token)) => kind(token),
        Ok(Scanned::End) => END,
        Ok(Scanned::Error) | Err(_) => UNDEFINED,
    }
}
