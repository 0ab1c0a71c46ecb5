//! A bound on work, for the workbench's searches and constructions that can be exponential.

/// The steps that are left. A step is about one entry of a table, so it bounds memory too.
pub struct Budget(pub usize);

/// The work was stopped, so nothing follows from what it did not find.
#[derive(Clone, Copy, Debug)]
pub struct Exhausted;

impl Budget {
    pub fn spend(&mut self, steps: usize) -> Result<(), Exhausted> {
        let left = self.0.checked_sub(steps);
        self.0 = left.unwrap_or(0);
        left.map(drop).ok_or(Exhausted)
    }
}
