//! How a contender on real files shows what it has built.

use crate::harness::serve;

/// A census is the sum of its items, so their order does not count.
#[derive(Default)]
pub struct Census(u64);

impl Census {
    pub fn add(&mut self, kind: char, size: usize) {
        let item = (kind as u64 + ((size as u64) << 8)).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        self.0 = self.0.wrapping_add(item ^ (item >> 29));
    }
}

/// `run` gets a census to fill in only if the program has an argument, and is then not timed.
pub fn main(run: impl Fn(&str, Option<&mut Census>)) {
    let is_asked = std::env::args().len() > 1;
    serve(|text, state| {
        let mut census = Census::default();
        run(text, is_asked.then_some(&mut census));
        state.sum = census.0;
    });
}
