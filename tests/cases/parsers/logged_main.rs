// The program around the random grammars. It prints one log for each line of its input.

use std::cell::{Cell, RefCell};

thread_local! {
    static LOG: RefCell<String> = RefCell::default();
    static TOSSES: Cell<u32> = Cell::default();
    static ALIVE: Cell<i64> = Cell::default();
    static NOTES_BEFORE_PANIC: Cell<i32> = const { Cell::new(-1) };
}

/// A value that is neither `Clone` nor `Debug`, and counts its drops.
pub struct Counted<const TYPE: u8>(i32);

impl<const TYPE: u8> Default for Counted<TYPE> {
    fn default() -> Self {
        VALUE(0)
    }
}

impl<const TYPE: u8> Drop for Counted<TYPE> {
    fn drop(&mut self) {
        ALIVE.set(ALIVE.get() - 1);
    }
}

pub fn VALUE<const TYPE: u8>(number: i32) -> Counted<TYPE> {
    ALIVE.set(ALIVE.get() + 1);
    Counted(number)
}

pub fn NUMBER<const TYPE: u8>(value: &Counted<TYPE>) -> i32 {
    value.0
}

pub fn log(entry: std::fmt::Arguments) {
    LOG.with_borrow_mut(|log| {
        if log.len() < 20_000 {
            *log += &format!("{entry} ");
        }
    });
}

pub fn note(rule: i32, value: i32) -> i32 {
    if NOTES_BEFORE_PANIC.replace(NOTES_BEFORE_PANIC.get() - 1) == 0 {
        std::panic::resume_unwind(Box::new(()));
    }
    log(format_args!("r{rule}={value}"));
    value + rule
}

pub fn toss() -> bool {
    TOSSES.replace(TOSSES.get() + 1) % 3 == 1
}

fn main() {
    let mode = std::env::args().nth(1).unwrap();
    for line in std::io::stdin().lines() {
        let line = line.unwrap();
        let (parser, text) = line.split_once(' ').unwrap();
        TOSSES.set(0);
        NOTES_BEFORE_PANIC.set(if mode == "panic" { text.len() as i32 / 2 } else { -1 });
        let outcome = std::panic::catch_unwind(|| PARSERS[parser.parse::<usize>().unwrap()](&mode, text));
        assert!(outcome.is_ok() || outcome.is_err_and(|payload| payload.is::<()>()), "{line}");
        assert_eq!(ALIVE.get(), 0, "values were not dropped once each: {line}");
        println!("{}", LOG.take());
    }
}
