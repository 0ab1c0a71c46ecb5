//! What every Rust contender shares: the functions that actions call, and the loop that times it.
//! `harness.h` is its twin.
#![allow(dead_code)]

use std::alloc::{GlobalAlloc, Layout, System};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

#[derive(Default)]
pub struct State {
    pub sum: u64,
    /// The tree: each node is its rule and its children.
    pub nodes: Vec<[u32; 5]>,
}

#[inline(always)]
pub fn mix(a: u64, b: u64) -> u64 {
    a.wrapping_mul(31).wrapping_add(b)
}

#[inline(always)]
pub fn note(s: &mut State, value: u64) {
    s.sum = mix(s.sum, value);
}

#[inline(always)]
pub fn node(s: &mut State, rule: u64, a: u64, b: u64, c: u64, d: u64) -> u64 {
    s.nodes.push([rule, a, b, c, d].map(|field| field as u32));
    s.nodes.len() as u64
}

#[inline(always)]
pub fn add(a: u64, b: u64) -> u64 {
    a.wrapping_add(b)
}

#[inline(always)]
pub fn subtract(a: u64, b: u64) -> u64 {
    a.wrapping_sub(b)
}

#[inline(always)]
pub fn multiply(a: u64, b: u64) -> u64 {
    a.wrapping_mul(b)
}

#[inline(always)]
pub fn divide(a: u64, b: u64) -> u64 {
    a.checked_div(b).unwrap_or(0)
}

/// What `yytext.parse()` is for a lexer over bytes.
#[inline(always)]
pub fn number(digits: &[u8]) -> u64 {
    // SAFETY: the lexers pass only ASCII digits.
    let text = unsafe { str::from_utf8_unchecked(digits) };
    text.parse().unwrap()
}

#[inline(always)]
pub fn length(text: &[u8]) -> u64 {
    text.len() as u64
}

/// How a contender with recovery reports on a damaged file.
pub fn note_recovery(s: &mut State, errors: usize, is_finished: bool) {
    s.sum = errors as u64 * 2 + u64::from(is_finished);
}

/// For each path on standard input, prints the nanoseconds of CPU that `run` took on that file,
/// its checksum, its allocations and the most bytes that it held.
pub fn serve(run: impl Fn(&str, &mut State)) {
    let (mut state, mut loaded, mut text) = (State::default(), String::new(), String::new());
    for path in std::io::stdin().lines().map(Result::unwrap) {
        if path != loaded {
            (text, loaded) = (std::fs::read_to_string(&path).unwrap(), path);
        }
        state.sum = 0;
        state.nodes.clear();
        let (allocations, held) = (ALLOCATIONS.load(Relaxed), HELD.load(Relaxed));
        PEAK.store(held, Relaxed);
        let start = cpu_time();
        run(std::hint::black_box(&text), &mut state);
        let time = cpu_time() - start;
        let (allocations, peak) = (ALLOCATIONS.load(Relaxed) - allocations, PEAK.load(Relaxed));
        let fields = state.nodes.iter().flatten();
        let checksum = fields.fold(state.sum, |sum, &field| mix(sum, field.into()));
        println!("{time} {checksum} {allocations} {}", peak - held);
    }
}

fn cpu_time() -> i64 {
    unsafe extern "C" {
        fn clock_gettime(clock: i32, time: *mut [i64; 2]) -> i32;
    }
    const THREAD_CPU_TIME: i32 = if cfg!(target_os = "macos") { 16 } else { 3 };
    let mut time = [0; 2];
    // SAFETY: on 64-bit Unix a `timespec` is two 64-bit integers.
    assert_eq!(unsafe { clock_gettime(THREAD_CPU_TIME, &mut time) }, 0);
    time[0] * 1_000_000_000 + time[1]
}

static ALLOCATIONS: AtomicUsize = AtomicUsize::new(0);
static HELD: AtomicUsize = AtomicUsize::new(0);
static PEAK: AtomicUsize = AtomicUsize::new(0);

struct Counting;

#[global_allocator]
static ALLOCATOR: Counting = Counting;

/// There is one thread, so plain loads and stores do, and cost next to nothing.
fn count(freed: usize, taken: usize) {
    let held = HELD.load(Relaxed) - freed + taken;
    HELD.store(held, Relaxed);
    PEAK.store(PEAK.load(Relaxed).max(held), Relaxed);
    ALLOCATIONS.store(ALLOCATIONS.load(Relaxed) + usize::from(taken > 0), Relaxed);
}

// SAFETY: every call goes to the system's allocator as it came.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        count(0, layout.size());
        unsafe { System.alloc(layout) }
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        count(layout.size(), size);
        unsafe { System.realloc(block, layout, size) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        count(layout.size(), 0);
        unsafe { System.dealloc(block, layout) }
    }
}
