//! The lexer's section of the `-v` report, and how all reports spell its parts.

use crate::limit::TEXT;
use crate::text::add_line;
use oxyacc_lexer::dfa::{Dfa, DfaStateId};
use oxyacc_lexer::{LexRuleId, Lexer};
use oxyacc_syntax::source::Sources;
use oxyacc_syntax::util::hash::Set;
use oxyacc_syntax::util::iter::Gather;
use oxyacc_syntax::util::order::Order;

/// The sizes of the automata, one to a line.
pub fn summary(lexer: &Lexer) -> String {
    let (sizes, rules, conditions) = (&lexer.statistics, lexer.rules.len(), lexer.conditions.len());
    format!(
        "    rules: {rules}\n    start conditions: {conditions}\n    NFA states: {}\n    \
         DFA states: {}\n    minimal DFA states: {}\n    byte classes: {}\n",
        sizes.nfa_states, sizes.dfa_states, sizes.minimal_states, lexer.dfa.class_count
    )
}

/// Its headings are none of those in Bison's layout, so scripts that read that pass over it.
pub(crate) fn section(out: &mut String, lexer: &Lexer, sources: &Sources) {
    add_line!(out, "Lexer\n\n{}\n\nLexer rules\n", summary(lexer));
    for (index, rule) in lexer.rules.iter().enumerate() {
        let line = sources.line(rule.place);
        let pattern = pattern(lexer, LexRuleId::new(index), sources);
        add_line!(out, "    #{} at line {line}: {pattern}", index + 1);
    }
    *out += "\n\nStart conditions\n\n";
    for (name, state) in &entries(lexer) {
        match *state {
            DfaStateId::DEAD => add_line!(out, "    {name} has no rules"),
            _ => add_line!(out, "    {name} starts in DFA state {state}"),
        }
    }
    let mut edges = Edges::new(&lexer.dfa);
    for state in 1..lexer.dfa.state_count() {
        if !TEXT.allows(out.len()) {
            return;
        }
        add_line!(out, "\n\nDFA state {state}\n");
        for &rule in &lexer.dfa.accepts[state] {
            let pattern = pattern(lexer, rule, sources);
            add_line!(out, "    accepts #{}: {pattern}", rule.0 + 1);
        }
        for &(label, target) in &edges.of(DfaStateId::new(state)) {
            add_line!(out, "    {:8}  -> {target}", edges.labels[label]);
        }
    }
}

/// A rule's pattern as written, on one line, and cut short if it is long.
pub fn pattern(lexer: &Lexer, rule: LexRuleId, sources: &Sources) -> String {
    const MOST: usize = 120;
    let mut shown = String::new();
    for (at, character) in sources.text(lexer.rules[rule].place).chars().enumerate() {
        match character {
            _ if at == MOST => return shown + "…",
            _ if character.is_control() => shown.push(' '),
            _ => shown.push(character),
        }
    }
    shown
}

/// Where each start condition starts, and where it does at the start of a line if that differs.
pub fn entries(lexer: &Lexer) -> Vec<(String, DfaStateId)> {
    let (mut entries, mut starts) = (Vec::new(), &lexer.dfa.starts[..]);
    for condition in &lexer.conditions {
        entries.push((condition.name.clone(), starts[0]));
        if starts[1] != starts[0] {
            entries.push((format!("{} ^", condition.name), starts[1]));
        }
        starts = &starts[2..];
    }
    entries
}

/// Joins the moves from a state to one target, and spells each distinct set of bytes once.
pub struct Edges<'a> {
    dfa: &'a Dfa,
    pub labels: Vec<String>,
    /// The byte classes of each label.
    classes: Set<Vec<u32>>,
}

impl<'a> Edges<'a> {
    pub fn new(dfa: &'a Dfa) -> Self {
        Self {
            dfa,
            labels: Vec::new(),
            classes: Set::default(),
        }
    }

    /// An index into `labels` and a target, by target.
    pub fn of(&mut self, state: DfaStateId) -> Vec<(usize, DfaStateId)> {
        let (dfa, mut moves) = (self.dfa, Vec::new());
        for (class, &target) in dfa.row(state).iter().enumerate() {
            if target != DfaStateId::DEAD {
                moves.push((target, class as u32));
            }
        }
        moves.order();
        moves.chunk_by(|a, b| a.0 == b.0).map_vec(|moves| {
            let (target, classes) = (moves[0].0, moves.iter().map_vec(|it| it.1));
            let label = self.classes.intern(classes);
            if label == self.labels.len() {
                self.labels
                    .push(byte_set(|it| dfa.step(state, it) == target));
            }
            (label, target)
        })
    }
}

/// A set of bytes as a lex class, negated if that is shorter: `[0-9_]` or `[^"\n]`.
pub fn byte_set(contains: impl Fn(u8) -> bool) -> String {
    let (mut sides, mut first) = ([String::new(), String::new()], 0);
    for last in 0..=u8::MAX {
        if last == u8::MAX || contains(last) != contains(last + 1) {
            let text = &mut sides[usize::from(contains(last))];
            spell(first, text);
            if last > first {
                *text += if last - first > 1 { "-" } else { "" };
                spell(last, text);
            }
            first = last.wrapping_add(1);
        }
    }
    let [outside, inside] = &sides;
    match !outside.is_empty() && outside.len() + 1 < inside.len() {
        true => format!("[^{outside}]"),
        false => format!("[{inside}]"),
    }
}

fn spell(byte: u8, text: &mut String) {
    match byte {
        b'"' | b'\'' => text.push(char::from(byte)),
        b']' | b'^' | b'-' => *text += &format!("\\{}", char::from(byte)),
        _ => *text += &format!("{}", byte.escape_ascii()),
    }
}
