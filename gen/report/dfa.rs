//! The lexer's section of the `-v` report, and how all reports spell its parts.

use crate::limit::TEXT;
use oxyacc_lexer::dfa::{Dfa, DfaStateId};
use oxyacc_lexer::{LexRuleId, Lexer, Statistics};
use oxyacc_syntax::source::Sources;
use oxyacc_syntax::util::iter::{Gather, PushAll};
use oxyacc_syntax::util::order::Order;
use std::fmt::Write;

/// The sizes of the automata, one to a line.
pub fn summary(lexer: &Lexer) -> String {
    let Statistics {
        nfa_states,
        dfa_states,
        minimal_states,
    } = lexer.statistics;
    let counts = [
        ("rules", lexer.rules.len()),
        ("start conditions", lexer.conditions.len()),
        ("NFA states", nfa_states),
        ("DFA states", dfa_states),
        ("minimal DFA states", minimal_states),
        ("byte classes", lexer.dfa.class_count),
    ];
    counts
        .map(|(name, count)| format!("    {name}: {count}\n"))
        .concat()
}

/// Its headings are none of those in Bison's layout, so scripts that read that pass over it.
pub(crate) fn section(out: &mut String, lexer: &Lexer, sources: &Sources) {
    *out += &format!("Lexer\n\n{}\n\nLexer rules\n\n", summary(lexer));
    for rule in LexRuleId::all(lexer.rules.len()) {
        let line = sources.line(lexer.rules[rule].place);
        let _ = writeln!(
            out,
            "    #{} at line {line}: {}",
            rule.0 + 1,
            pattern(lexer, rule, sources)
        );
    }
    *out += "\n\nStart conditions\n\n";
    for (name, state) in entries(lexer) {
        let _ = match state {
            DfaStateId::DEAD => writeln!(out, "    {name} has no rules"),
            _ => writeln!(out, "    {name} starts in DFA state {state}"),
        };
    }
    let mut edges = Edges::new(&lexer.dfa);
    for state in DfaStateId::all(lexer.dfa.state_count()).skip(1) {
        if !TEXT.allows(out.len()) {
            return;
        }
        let _ = writeln!(out, "\n\nDFA state {state}\n");
        for &rule in &lexer.dfa.accepts[state] {
            let _ = writeln!(
                out,
                "    accepts #{}: {}",
                rule.0 + 1,
                pattern(lexer, rule, sources)
            );
        }
        for (label, target) in edges.of(state) {
            let _ = writeln!(out, "    {:8}  -> {target}", edges.labels[label]);
        }
    }
}

/// A rule's pattern as written, on one line, and cut short if it is long.
pub fn pattern(lexer: &Lexer, rule: LexRuleId, sources: &Sources) -> String {
    const MOST: usize = 120;
    let characters = sources.text(lexer.rules[rule].place).chars();
    let shown = characters
        .take(MOST + 1)
        .enumerate()
        .map(|(at, c)| match c {
            _ if at == MOST => '…',
            _ if c.is_control() => ' ',
            _ => c,
        });
    shown.collect()
}

/// Where each start condition starts, and where it does at the start of a line if that differs.
pub fn entries(lexer: &Lexer) -> Vec<(String, DfaStateId)> {
    let mut entries = Vec::new();
    for (condition, starts) in lexer.conditions.iter().zip(lexer.dfa.starts.chunks(2)) {
        entries.push((condition.name.clone(), starts[0]));
        entries.push_all(
            (starts[1] != starts[0]).then(|| (format!("{} ^", condition.name), starts[1])),
        );
    }
    entries
}

/// Joins the moves from a state to one target, and spells each distinct set of bytes once.
pub struct Edges<'a> {
    dfa: &'a Dfa,
    pub labels: Vec<String>,
    numbers: oxyacc_syntax::util::hash::Map<Vec<u8>, usize>,
}

impl<'a> Edges<'a> {
    pub fn new(dfa: &'a Dfa) -> Self {
        Self {
            dfa,
            labels: Vec::new(),
            numbers: Default::default(),
        }
    }

    /// An index into `labels` and a target, by target.
    pub fn of(&mut self, state: DfaStateId) -> Vec<(usize, DfaStateId)> {
        let row = self.dfa.row(state).iter().copied().zip(0..=u8::MAX);
        let mut moves: Vec<(DfaStateId, u8)> = row.filter_vec(|it| it.0 != DfaStateId::DEAD);
        moves.order();
        let edge = |moves: &[(DfaStateId, u8)]| {
            let classes = moves.iter().map_vec(|it| it.1);
            let label = self
                .numbers
                .entry(classes)
                .or_insert_with_key(|classes: &Vec<u8>| {
                    self.labels.push(byte_set(|byte| {
                        classes.contains(&self.dfa.class_of[byte as usize])
                    }));
                    self.labels.len() - 1
                });
            (*label, moves[0].0)
        };
        moves.chunk_by(|a, b| a.0 == b.0).map_vec(edge)
    }
}

/// A set of bytes as a lex class, negated if that is shorter: `[0-9_]` or `[^"\n]`.
pub fn byte_set(contains: impl Fn(u8) -> bool) -> String {
    let (inside, outside): (Vec<u8>, Vec<u8>) = (0..=u8::MAX).partition(|&byte| contains(byte));
    let (inside, outside) = (ranges(&inside), ranges(&outside));
    match !outside.is_empty() && outside.len() + 1 < inside.len() {
        true => format!("[^{outside}]"),
        false => format!("[{inside}]"),
    }
}

fn ranges(bytes: &[u8]) -> String {
    let spell = |byte: &u8| match *byte {
        b'"' | b'\'' => char::from(*byte).to_string(),
        b']' | b'^' | b'-' => format!("\\{}", char::from(*byte)),
        _ => byte.escape_ascii().to_string(),
    };
    let run = |run: &[u8]| match run {
        [first, _, .., last] => format!("{}-{}", spell(first), spell(last)),
        _ => run.iter().map(spell).collect(),
    };
    bytes.chunk_by(|&a, &b| a + 1 == b).map(run).collect()
}
