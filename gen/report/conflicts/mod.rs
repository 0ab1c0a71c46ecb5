//! Explains conflicts: their causes, inputs that reach them, and what removes them.
//!
//! [`analyze`] gives plain data. [`diagnose`] and the reports put it into [`wording`]. Conflicts
//! with one cause are grouped into a problem, because a missing precedence makes hundreds that need
//! one fix.
//!
//! Ambiguity is undecidable and the searches are bounded, so some conflicts get no verdict. Causes
//! are recognized by the shape of the items, and can be wrong. A fix is an edit of the spec,
//! and is offered only after the tables were rebuilt from the edited text.

mod causes;
pub mod contextual;
mod derivation;
mod diagnostics;
pub mod drawing;
mod expect;
mod explain;
mod fixes;
mod model;
mod search;
pub mod spelling;
#[cfg(test)]
mod tests;
pub mod unused;
mod uses;
pub mod wording;

pub use derivation::{Derivation, Node, NodeKind};
pub use diagnostics::diagnose;
pub use fixes::{Written, declare_top_down};
pub use model::*;

use oxyacc_grammar::Grammar;
use oxyacc_lexer::Lexer;
use oxyacc_syntax::util::iter::Gather;
use oxyacc_tables::lr::Resolved;

/// So many problems become diagnostics. The rest are left to the report.
const PROBLEMS_SHOWN: usize = 6;

#[derive(Clone, Copy)]
pub struct Request {
    pub scope: Scope,
    /// How many times the usual work may go into the search.
    pub effort: u32,
}

/// The conflicts to find examples and fixes for.
#[derive(Clone, Copy, PartialEq)]
pub enum Scope {
    Nothing,
    /// Those that diagnostics show, which leaves out all that `%expect` covers.
    Shown,
    All,
}

pub fn analyze(
    written: &Written,
    grammar: &Grammar,
    resolved: &Resolved,
    lexer: Option<&Lexer>,
    request: Request,
) -> Analysis {
    let mut analysis = Analysis::default();
    if resolved.conflicts.is_empty() {
        return analysis;
    }
    let expectations = expect::Expectations::new(grammar, resolved);
    if request.scope != Scope::All && expectations.cover_all() {
        return analysis;
    }
    let mut space = search::SearchSpace::new(grammar, resolved);
    analysis.problems = causes::group(&mut space, &expectations);
    let problems = &mut analysis.problems[..];
    let count = match request.scope {
        Scope::Nothing => 0,
        Scope::Shown => count_unexpected(problems).min(PROBLEMS_SHOWN),
        Scope::All => problems.len(),
    };
    if count > 0 {
        let searched = &mut problems[..count];
        explain::explain(&mut space, searched, request);
        fixes::suggest(written, &space, searched, request.effort);
        analysis.spellings = spelling::of_tokens(grammar, lexer);
    }
    for (index, problem) in problems.iter_mut().enumerate() {
        let mut is_shown = index < PROBLEMS_SHOWN;
        for it in &mut problem.explanations {
            if is_shown || it.examples.is_some() {
                let find = |side| uses::find(written, &space, it, side);
                it.uses = [find(0), find(1)];
            }
            is_shown = false;
        }
    }
    analysis
}

/// Those come first.
fn count_unexpected(problems: &[Problem]) -> usize {
    problems.iter().count_while(|it| !it.is_expected)
}
