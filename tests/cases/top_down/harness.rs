// What the expressions of programs.txt use.

use oxyacc_runtime::{Error, Tree};
use std::fmt::{self, Debug};
use std::sync::atomic::{AtomicIsize, Ordering::Relaxed};

/// Text whose `Debug` form has no quotes.
struct Plain(String);

impl Debug for Plain {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::ops::Deref for Plain {
    type Target = str;

    fn deref(&self) -> &str {
        &self.0
    }
}

type Recovered<T> = (Option<T>, Vec<Error>);

fn show((value, errors): Recovered<impl Debug>) -> Plain {
    let errors: String = errors.iter().map(|error| format!(" | {error}")).collect();
    Plain(format!("{value:?}{errors}"))
}

fn logged(parse: impl FnOnce(&mut Vec<String>) -> Recovered<i32>) -> Plain {
    let mut log = Vec::new();
    let (value, errors) = parse(&mut log);
    Plain(format!("{:?} {} {log:?}", value.map(drop), errors.len()))
}

fn nested(depth: usize) -> String {
    format!("{}1{}", "(".repeat(depth), ")".repeat(depth))
}

fn outline(tree: &Tree<impl Copy + Debug>) -> Plain {
    let kinds = tree.root().walk().map(|(_, node)| format!("{:?}", node.kind()));
    Plain(kinds.collect::<Vec<_>>().join(" "))
}

fn leaves(tree: &Tree<impl Copy>, input: &str) -> String {
    let tokens = tree.root().walk().filter(|(_, node)| node.is_token());
    tokens.map(|(_, node)| node.text(input)).collect()
}

static ALIVE: AtomicIsize = AtomicIsize::new(0);

pub struct Counted(());

impl Counted {
    fn new() -> Self {
        ALIVE.fetch_add(1, Relaxed);
        Self(())
    }

    fn copy(&self) -> Self {
        Self::new()
    }

    fn alive() -> isize {
        ALIVE.load(Relaxed)
    }
}

impl Drop for Counted {
    fn drop(&mut self) {
        ALIVE.fetch_sub(1, Relaxed);
    }
}

/// On the stack that a spawned thread has by default.
fn main() {
    let thread = std::thread::Builder::new().stack_size(2 << 20);
    thread.spawn(cases).unwrap().join().unwrap();
}
