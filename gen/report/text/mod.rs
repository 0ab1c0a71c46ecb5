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
use oxyacc_tables::lr::{ConflictCount, Resolved};
use oxyacc_tables::names::{LONGEST_NAME, with_short_names};

/// What `--report` adds to the states.
#[derive(Clone, Copy, Debug, Default)]
pub struct Details {
    pub itemsets: bool,
    pub lookaheads: bool,
}

/// Adds a line to a `String`, which cannot fail.
macro_rules! add_line {
    ($out:expr, $($format:tt)*) => {{
        use std::fmt::Write;
        let _ = writeln!($out, $($format)*);
    }};
}
use add_line;

/// The sections on the parser, and then those on the lexer.
pub fn report(
    parser: Option<(&Grammar, &Resolved, &Analysis)>,
    lexer: Option<&Lexer>,
    sources: &Sources,
    details: Details,
) -> Result<String, Diagnostic> {
    let mut out = parser.map_or(String::new(), |(grammar, resolved, analysis)| {
        of_grammar(
            &with_short_names(grammar),
            resolved,
            analysis,
            lexer,
            sources,
            details,
        )
    });
    if let Some(lexer) = lexer {
        out += if parser.is_some() { "\n\n" } else { "" };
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
    let mut out = String::new();
    symbols::useless(&mut out, grammar);
    let never_reduced = resolved.never_reduced(grammar);
    rules(
        &mut out,
        "Rules useless in parser due to conflicts",
        grammar,
        &never_reduced,
    );
    conflict_counts(&mut out, resolved);
    problems::all(&mut out, Wording { grammar, analysis }, sources);
    problems::useless_precedence(&mut out, grammar, resolved);
    symbols::unreturned(&mut out, grammar, lexer);
    let all = RuleId::all(grammar.rules.len()).collect_vec();
    rules(&mut out, "Grammar", grammar, &all);
    symbols::index(&mut out, grammar);
    states::all(&mut out, grammar, resolved, details);
    out
}

/// Writes a heading and its lines, if there are any.
fn section(out: &mut String, heading: &str, lines: impl IntoIterator<Item = String>) {
    let mut lines = lines.into_iter().peekable();
    if lines.peek().is_some() {
        add_line!(out, "{heading}\n");
        while let Some(text) = lines.next_if(|_| TEXT.allows(out.len())) {
            add_line!(out, "{text}");
        }
        *out += "\n\n";
    }
}

fn rules(out: &mut String, heading: &str, grammar: &Grammar, rules: &[RuleId]) {
    let rules = rules.iter().map(|&id| {
        let rule = &grammar.rules[id];
        let rhs = rule.rhs.iter().map(|&symbol| grammar.name(symbol));
        (id.index(), grammar.name(rule.lhs), rhs.collect_vec())
    });
    section(out, heading, rule_lines(rules));
}

/// Rules by number, left and right side, with a blank line between nonterminals.
fn rule_lines<'a>(
    rules: impl Iterator<Item = (usize, &'a str, Vec<&'a str>)>,
) -> impl Iterator<Item = String> {
    let mut previous = None;
    rules.map(move |(number, lhs, rhs)| {
        let gap = if previous.is_some_and(|previous| previous != lhs) {
            "\n"
        } else {
            ""
        };
        let rhs = if rhs.is_empty() {
            "ε".to_owned()
        } else {
            rhs.join(" ")
        };
        let head = rule_head(number, lhs, previous.replace(lhs));
        format!("{gap}{head} {rhs}")
    })
}

fn rule_head(number: usize, lhs: &str, previous: Option<&str>) -> String {
    if previous == Some(lhs) {
        format!(
            "  {number:3} {:1$}|",
            "",
            lhs.chars().take(LONGEST_NAME).count()
        )
    } else {
        format!("  {number:3} {lhs}:")
    }
}

fn conflict_counts(out: &mut String, resolved: &Resolved) {
    for conflicts in resolved.conflicts.chunk_by(|a, b| a.state == b.state) {
        let count = ConflictCount::of(conflicts);
        let kinds = [
            (count.shift_reduce, "shift"),
            (count.reduce_reduce, "reduce"),
        ];
        let found = kinds.iter().filter(|(count, _)| *count > 0);
        let found = found.map_vec(|(count, kind)| format!("{count} {kind}/reduce"));
        add_line!(
            out,
            "State {} conflicts: {}",
            conflicts[0].state,
            found.join(", ")
        );
    }
    if !resolved.conflicts.is_empty() {
        *out += "\n\n";
    }
}
