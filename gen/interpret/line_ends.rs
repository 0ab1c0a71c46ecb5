//! Tells the user of `run` that a rule with `$` misses the line ends of their input.
//!
//! A warning on the spec would be noise to those whose input never has `\r\n`. A generated lexer
//! names the cause only in an error, since it has nowhere else to say it.

use oxyacc_lexer::Lexer;
use oxyacc_syntax::diagnostic::{Diagnostic, Severity};
use oxyacc_syntax::source::Sources;

/// A note on the first pattern that ends in `$` and provides for no `\r`.
pub fn crlf_note(lexer: &Lexer, sources: &Sources, input: &[u8]) -> Option<Diagnostic> {
    let rule = lexer.rules.iter().find(|rule| {
        let pattern = sources.text(rule.place);
        rule.trailing.is_some() && pattern.ends_with('$') && !pattern.contains("\\r")
    })?;
    input.windows(2).find(|pair| pair == b"\r\n")?;
    let message = "the input has `\\r\\n` (CRLF) line ends, and `$` matches only before `\\n`";
    let note = Diagnostic::new(Severity::Note, message).label(rule.place, "");
    Some(note.note("for both line ends, write `/\\r?\\n` in place of `$`"))
}
