//! The `-v` report, in Bison's layout.
//!
//! Scripts read it, so all that is added to that layout comes before `Grammar`, under headings of
//! its own.

mod problems;
mod states;
mod symbols;

use crate::conflicts::Analysis;
use crate::conflicts::wording::Wording;
use crate::limit::TEXT;
use oxyacc_grammar::{Grammar, RuleId};
use oxyacc_lexer::Lexer;
use oxyacc_syntax::diagnostic::Diagnostic;
use oxyacc_syntax::source::Sources;
use oxyacc_syntax::util::iter::Gather;
use oxyacc_tables::lr::{ConflictCount, Resolved, StateId};
use oxyacc_tables::names::{LONGEST_NAME, with_short_names};
use std::fmt::Arguments;

/// Adds a line to a `String`, which cannot fail.
macro_rules! add_line {
    ($out:expr, $($format:tt)*) => {{
        use std::fmt::Write;
        let _ = writeln!($out, $($format)*);
    }};
}
pub(crate) use add_line;

/// What `--report` adds to the states.
#[derive(Clone, Copy, Default)]
pub struct Details {
    pub itemsets: bool,
    pub lookaheads: bool,
}

/// The sections on the parser, and then those on the lexer.
pub fn report(
    parser: Option<(&Grammar, &Resolved, &Analysis)>,
    lexer: Option<&Lexer>,
    sources: &Sources,
    details: Details,
) -> Result<String, Diagnostic> {
    let mut out = String::new();
    if let Some((grammar, resolved, analysis)) = parser {
        let grammar = &with_short_names(grammar);
        out = of_grammar(grammar, resolved, analysis, lexer, sources, details);
        out += if lexer.is_some() { "\n\n" } else { "" };
    }
    if let Some(lexer) = lexer {
        crate::dfa::section(&mut out, lexer, sources);
    }
    TEXT.admit(out)
}

pub(crate) fn of_grammar(
    grammar: &Grammar,
    resolved: &Resolved,
    analysis: &Analysis,
    lexer: Option<&Lexer>,
    sources: &Sources,
    details: Details,
) -> String {
    let mut out = Sections::default();
    symbols::useless(&mut out, grammar);
    out.start("Rules useless in parser due to conflicts\n\n");
    rules(&mut out, grammar, &resolved.never_reduced(grammar));
    conflict_counts(&mut out, resolved);
    problems::all(&mut out, Wording { grammar, analysis }, sources);
    problems::useless_precedence(&mut out, grammar, resolved);
    symbols::unreturned(&mut out, grammar, lexer);
    out.start("Grammar\n\n");
    let all = RuleId::all(grammar.rules.len()).collect_vec();
    rules(&mut out, grammar, &all);
    symbols::index(&mut out, grammar);
    out.start("");
    states::all(&mut out.text, grammar, resolved, details);
    out.text
}

/// Text in sections, of which those without lines are left out. It stops growing past the limit.
#[derive(Default)]
struct Sections {
    text: String,
    /// It is written with the section's first line.
    heading: String,
    has_lines: bool,
}

impl Sections {
    /// Ends the section before. The heading brings its own line ends.
    fn start(&mut self, heading: &str) {
        self.text += if self.has_lines { "\n\n" } else { "" };
        (self.heading, self.has_lines) = (heading.to_owned(), false);
    }

    fn is_full(&self) -> bool {
        !TEXT.allows(self.text.len())
    }

    fn line(&mut self, line: Arguments) {
        if !self.is_full() {
            self.text += if self.has_lines { "" } else { &self.heading };
            self.has_lines = true;
            add_line!(self.text, "{line}");
        }
    }

    fn entry(&mut self, entry: &str) {
        self.line(format_args!("    {entry}"));
    }

    /// A rule with its number. A blank line parts it from those of the `previous` nonterminal.
    fn rule(&mut self, number: usize, lhs: &str, rhs: &[&str], previous: Option<&str>) {
        if previous.is_some() && previous != Some(lhs) {
            self.line(format_args!(""));
        }
        let rhs = if rhs.is_empty() { &["ε"] } else { rhs }.join(" ");
        self.line(format_args!("{} {rhs}", rule_head(number, lhs, previous)));
    }
}

fn rules(out: &mut Sections, grammar: &Grammar, rules: &[RuleId]) {
    let mut previous = None;
    for &id in rules {
        let rule = &grammar.rules[id];
        let rhs = rule.rhs.iter().map_vec(|&it| grammar.name(it));
        out.rule(id.index(), grammar.name(rule.lhs), &rhs, previous);
        previous = Some(grammar.name(rule.lhs));
    }
}

/// `previous` is the left side of the rule before, if there is one.
fn rule_head(number: usize, lhs: &str, previous: Option<&str>) -> String {
    if previous != Some(lhs) {
        return format!("  {number:3} {lhs}:");
    }
    let width = lhs.chars().count().min(LONGEST_NAME);
    format!("  {number:3} {:width$}|", "")
}

fn conflict_counts(out: &mut Sections, resolved: &Resolved) {
    out.start("");
    for state in StateId::all(resolved.details.len()) {
        let count = ConflictCount::of(resolved.conflicts_in(state));
        let counts = match (count.shift_reduce, count.reduce_reduce) {
            (0, 0) => continue,
            (shift, 0) => format!("{shift} shift/reduce"),
            (0, reduce) => format!("{reduce} reduce/reduce"),
            (shift, reduce) => format!("{shift} shift/reduce, {reduce} reduce/reduce"),
        };
        out.line(format_args!("State {state} conflicts: {counts}"));
    }
}
