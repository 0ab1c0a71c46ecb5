//! What the lexers of this folder check themselves with.

use oxyacc_runtime::{Error, Span};
use std::alloc::{GlobalAlloc, Layout, System};
use std::fmt::Debug;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// Gives one byte at a time.
pub struct Trickle<'a>(pub &'a [u8]);

impl std::io::Read for Trickle<'_> {
    fn read(&mut self, room: &mut [u8]) -> std::io::Result<usize> {
        self.0.read(&mut room[..1])
    }
}

/// Each token and error, with its span.
pub fn all<T: Debug>(lexer: impl Iterator<Item = Result<(T, Span), Error>>) -> Vec<(String, Span)> {
    let show = |result| match result {
        Ok((token, span)) => (format!("{token:?}"), span),
        Err(error) => (format!("<{error}>"), Error::span(&error)),
    };
    lexer.map(show).collect()
}

/// With the spans, if `expected` has any.
#[track_caller]
pub fn compare(found: &[(String, Span)], expected: &str) {
    let show = |(text, span): &(String, Span)| match expected.contains("..") {
        true => format!("{text} {:?}", span.range()),
        false => text.clone(),
    };
    assert_eq!(found.iter().map(show).collect::<Vec<_>>().join(" "), expected);
}

/// Checks `Lexer` and `ReadLexer`, or with `in memory` only the first.
macro_rules! yields {
    (in memory $input:expr, $expected:expr) => {
        crate::harness::compare(&crate::harness::all(Lexer::new($input)), $expected)
    };
    ($input:expr, $expected:expr) => {{
        let (found, bytes) = (crate::harness::all(Lexer::new($input)), AsRef::<[u8]>::as_ref($input));
        crate::harness::compare(&found, $expected);
        assert_eq!(crate::harness::all(ReadLexer::new(bytes)), found);
        assert_eq!(crate::harness::all(ReadLexer::new(crate::harness::Trickle(bytes))), found);
    }};
}
pub(crate) use yields;

static LARGEST: AtomicUsize = AtomicUsize::new(0);

struct Watched;

// SAFETY: both methods pass their arguments to the system's allocator.
unsafe impl GlobalAlloc for Watched {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        LARGEST.fetch_max(layout.size(), Relaxed);
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        unsafe { System.dealloc(block, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Watched = Watched;

/// The result of `run`, and the size of the largest block that it asked for.
pub fn peak_allocation<T>(run: impl FnOnce() -> T) -> (T, usize) {
    LARGEST.store(0, Relaxed);
    (run(), LARGEST.load(Relaxed))
}
