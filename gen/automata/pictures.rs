//! The three automata as additions to the Graphviz file and to the web page.

use super::{Construction, State};
use oxyacc_report::graph::quoted;
use oxyacc_report::limit::{GRAPH, PAGE};
use oxyacc_syntax::diagnostic::Diagnostic;
use oxyacc_syntax::diagnostic::json::string;
use oxyacc_syntax::util::text::join;

const SCRIPT: &str = include_str!("page.js");

impl Construction {
    /// A label and a target for each state that this one moves to.
    fn edges(&self, state: &State) -> Vec<(String, u32)> {
        let mut moves = state.moves.clone();
        moves.sort_by_key(|it| it.1);
        let label = |alike: &[(u32, u32)]| {
            self.alphabet
                .label(&Vec::from_iter(alike.iter().map(|it| it.0)))
        };
        moves
            .chunk_by(|a, b| a.1 == b.1)
            .map(|alike| (label(alike), alike[0].1))
            .collect()
    }

    /// Adds a cluster for each automaton to a whole graph.
    pub fn add_to_graph(&self, graph: &str) -> Result<String, Diagnostic> {
        GRAPH.collect(|out| {
            write!(out, "{}", graph.strip_suffix("}\n").unwrap_or(graph))?;
            for (index, (automaton, id)) in self
                .automata
                .iter()
                .zip(["nfa", "subsets", "minimal"])
                .enumerate()
            {
                writeln!(
                    out,
                    "  subgraph cluster_{id} {{\n    label={}",
                    quoted(&automaton.title, "")
                )?;
                writeln!(out, "    node [shape=ellipse]\n    {id} [shape=point]")?;
                for (number, state) in automaton.states.iter().enumerate() {
                    let mut lines = vec![state.name.clone()];
                    lines.extend(
                        (index > 0)
                            .then(|| format!("{{{}}}", join(self.members(index, state), ", "))),
                    );
                    lines.extend(
                        self.accepted(state)
                            .filter(|_| self.patterns.len() > 1)
                            .map(String::from),
                    );
                    let label = join(lines.iter().map(|it| quoted(it, "\\n")), " + ");
                    let rings = 1 + state.accepts.len().min(1);
                    writeln!(out, "    {id}{number} [label={label}, peripheries={rings}]")?;
                    if number == 0 {
                        writeln!(out, "    {id} -> {id}0")?;
                    }
                    for (label, target) in self.edges(state) {
                        writeln!(
                            out,
                            "    {id}{number} -> {id}{target} [label={}]",
                            quoted(&label, "")
                        )?;
                    }
                }
                writeln!(out, "  }}")?;
            }
            writeln!(out, "}}")
        })
    }

    /// Adds a section to a whole page, whose own script draws it.
    pub fn add_to_page(&self, page: &str) -> Result<String, Diagnostic> {
        let (before, after) = page.split_at(page.rfind("</body>").unwrap_or(page.len()));
        PAGE.collect(|out| {
            write!(
                out,
                "{before}<script>\n\"use strict\";\n{SCRIPT}addAutomata(["
            )?;
            for automaton in &self.automata {
                write!(out, "{{title:{},states:[", string(&automaton.title))?;
                for state in &automaton.states {
                    let edges = self.edges(state).into_iter();
                    let edges = join(
                        edges.map(|(label, target)| format!("[{},{target}]", string(&label))),
                        ",",
                    );
                    let (name, accepts) = (
                        string(&state.name),
                        string(self.accepted(state).unwrap_or("")),
                    );
                    let data = format!(
                        "{{name:{name},members:{:?},accepts:{accepts},edges:[{edges}]}},",
                        state.members
                    );
                    // Nothing in the user's text may end the script.
                    write!(out, "{}", data.replace('<', "\\u003c"))?;
                }
                write!(out, "]}},")?;
            }
            write!(out, "]);\n</script>\n{after}")
        })
    }
}
