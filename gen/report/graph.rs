//! `--graph`: the LR automaton and the lexer's DFA, for Graphviz.
//!
//! A state shows its kernel items only. Graphviz lays out a few hundred states at most in a way
//! that can be read, so for larger automata the web page is the better view.

use super::dfa::{Edges, entries, pattern};
use crate::conflicts::Analysis;
use crate::conflicts::wording::Wording;
use crate::limit::GRAPH;
use oxyacc_grammar::{Grammar, RuleId, SymbolId};
use oxyacc_lexer::Lexer;
use oxyacc_lexer::dfa::DfaStateId;
use oxyacc_syntax::diagnostic::Diagnostic;
use oxyacc_syntax::source::Sources;
use oxyacc_tables::lr::{Resolved, StateId};
use oxyacc_tables::names::with_short_names;
use std::fmt::Write;

const HEAD: &str = r#"digraph automata {
  rankdir=LR
  fontname="monospace"
  node [fontname="monospace", fontsize=11]
  edge [fontname="monospace", fontsize=10]
"#;
/// Of the tokens on which a state reduces a rule.
const MOST_NAMED: usize = 8;

pub fn of(
    parser: Option<(&Grammar, &Resolved)>,
    lexer: Option<&Lexer>,
    sources: &Sources,
) -> Result<String, Diagnostic> {
    let mut out = HEAD.to_owned();
    if let Some((grammar, resolved)) = parser {
        out += "  subgraph cluster_parser {\n    label=\"Parser\"\n    node [shape=box]\n";
        let grammar = with_short_names(grammar);
        for state in StateId::all(resolved.tables.states.len()) {
            if GRAPH.allows(out.len()) {
                parser_state(&mut out, &grammar, resolved, state);
            }
        }
        out += "  }\n";
    }
    if let Some(lexer) = lexer {
        out += "  subgraph cluster_lexer {\n    label=\"Lexer\"\n    node [shape=circle]\n";
        lexer_states(&mut out, lexer, sources);
        out += "  }\n";
    }
    GRAPH.admit(out + "}\n")
}

/// Shifts are solid and gotos dashed, as Bison draws them. States with conflicts are red.
fn parser_state(out: &mut String, grammar: &Grammar, resolved: &Resolved, id: StateId) {
    let wording = Wording {
        grammar,
        analysis: &Analysis::default(),
    };
    let (state, items) = (&resolved.tables.states[id], &resolved.automaton.items);
    let mut lines = vec![format!("State {id}")];
    for &item in &resolved.unresolved(id).kernel {
        let rule = items.rule(item);
        lines.push(format!("{rule} {}", wording.item(rule, items.dot(item))));
    }
    let reduction = |rule: RuleId| match grammar.is_accept_rule(rule) {
        true => "accept".to_owned(),
        false => format!("reduce {rule}"),
    };
    for (rule, tokens) in state.explicit_reductions() {
        lines.push(format!(
            "{} on {}",
            reduction(*rule),
            names(grammar, tokens.iter().map(SymbolId::new))
        ));
    }
    lines.extend(state.default.map(reduction));
    if !state.errors.is_empty() {
        lines.push(format!(
            "error on {}",
            names(grammar, state.errors.iter().copied())
        ));
    }
    let conflicts = resolved.conflicts_in(id);
    let mut style = "";
    if !conflicts.is_empty() {
        lines.push(format!(
            "conflict on {}",
            names(grammar, conflicts.iter().map(|it| it.token))
        ));
        style = ", color=red, style=filled, fillcolor=mistyrose";
    }
    let label: Vec<String> = lines.iter().map(|line| quoted(line, "\\l")).collect();
    let _ = writeln!(out, "    s{id} [label={}{style}]", label.join(" + "));
    for &(symbol, target) in &*state.transitions {
        let style = if grammar.is_token(symbol) {
            ""
        } else {
            ", style=dashed"
        };
        let _ = writeln!(
            out,
            "    s{id} -> s{target} [label={}{style}]",
            quoted(grammar.name(symbol), "")
        );
    }
}

fn names(grammar: &Grammar, mut tokens: impl Iterator<Item = SymbolId>) -> String {
    let named: Vec<&str> = (tokens.by_ref().take(MOST_NAMED))
        .map(|token| grammar.name(token))
        .collect();
    match tokens.count() {
        0 => named.join(" "),
        more => format!("{} and {more} more", named.join(" ")),
    }
}

fn lexer_states(out: &mut String, lexer: &Lexer, sources: &Sources) {
    for (index, (name, state)) in entries(lexer).into_iter().enumerate() {
        let _ = writeln!(
            out,
            "    start{index} [shape=plaintext, label={}]",
            quoted(&name, "")
        );
        if state != DfaStateId::DEAD {
            let _ = writeln!(out, "    start{index} -> d{state}");
        }
    }
    let mut edges = Edges::new(&lexer.dfa);
    for state in DfaStateId::all(lexer.dfa.state_count()).skip(1) {
        if !GRAPH.allows(out.len()) {
            return;
        }
        let _ = match lexer.dfa.accepts[state].first() {
            Some(&rule) => {
                let pattern = quoted(&pattern(lexer, rule, sources), "");
                writeln!(
                    out,
                    "    d{state} [shape=box, style=rounded, peripheries=2, label=\"{state}\\n\" + {pattern}]"
                )
            }
            None => writeln!(out, "    d{state} [label=\"{state}\"]"),
        };
        for (label, target) in edges.of(state) {
            let _ = writeln!(
                out,
                "    d{state} -> d{target} [label={}]",
                quoted(&edges.labels[label], "")
            );
        }
    }
}

/// A DOT string that shows `text` as it is, followed by an escape of Graphviz's.
pub fn quoted(text: &str, ending: &str) -> String {
    let mut out = String::from('"');
    for (index, character) in text.chars().enumerate() {
        // Graphviz refuses a string of more than 16 kB, but joins pieces.
        if index % 2000 == 1999 {
            out += "\" + \"";
        }
        match character {
            '"' | '\\' => out.extend(['\\', character]),
            '&' => out += "&amp;",
            _ if character.is_control() => out.push(char::REPLACEMENT_CHARACTER),
            _ => out.push(character),
        }
    }
    out + ending + "\""
}
