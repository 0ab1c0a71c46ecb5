//! Shows a circle: its attributes in order, the equations on it, and the tree that has it.

use super::circularity::{ExactTest, Subtree};
use super::{AttributeGrammar, LOCAL, Occurrence};
use oxyacc_syntax::diagnostic::{Diagnostic, Severity};
use oxyacc_syntax::source::Place;
use oxyacc_syntax::util::{graph::components, iter::PushAll, text::join};

/// A smallest tree can be exponential in the grammar. One with more nodes is not built.
const MAX_NODES: usize = 10_000;
/// The most nodes, and attributes of the circle, that are shown.
const MAX_SHOWN: usize = 60;

/// How a node is to be expanded.
#[derive(Clone, Copy)]
enum Plan<'a> {
    Smallest,
    /// On the way from the root to the circle, with so many productions to go.
    Above(usize),
    Subtree(&'a Subtree),
}

#[derive(Default)]
struct Graph {
    /// For each vertex, its name, unless it is local or auxiliary.
    names: Vec<Option<String>>,
    /// For each vertex, its equation and what that reads.
    places: Vec<Option<Place>>,
    reads: Vec<Vec<u32>>,
}

/// The error for the circle that `top` closes.
pub(super) fn explain(test: &ExactTest<'_>, top: &Subtree) -> Diagnostic {
    let place = test.grammar.productions[top.production].place;
    let Some((graph, drawing)) = build(test, top) else {
        let note = format!("the smallest tree with a circle has over {MAX_NODES} nodes");
        return Diagnostic::error(place, "the attributes are circular in this rule").note(note);
    };
    let mut error = Diagnostic::new(Severity::Error, "the attributes are circular");
    let (circle, mut names) = (graph.circle(), Vec::new());
    for &vertex in &circle {
        names.push_all(graph.names[vertex].as_deref());
    }
    let mut passed = 0;
    for &vertex in &circle {
        if let Some(place) = graph.places[vertex]
            && error.labels.len() < MAX_SHOWN
            && !error.labels.iter().any(|label| label.0 == place)
        {
            // An equation for a value with no name is a part of the step to the next name.
            let text = match names.len() {
                0 => String::new(),
                count => {
                    let read = names[(passed + count - 1) % count];
                    format!("{} needs {read}", names[passed % count])
                }
            };
            error = error.label(place, text);
        }
        if graph.names[vertex].is_some() {
            passed += 1;
        }
    }
    if error.labels.is_empty() {
        error = error.label(place, "");
    }
    if let Some(&first) = names.first() {
        if names.len() > MAX_SHOWN {
            names.truncate(MAX_SHOWN);
            names.push("...");
        }
        error.message += &format!(": {} -> {first}", join(&names, " -> "));
    }
    error.note(format!("a smallest tree with a circle:{drawing}"))
}

/// The dependency graph of the whole tree, and the tree with a node on each line.
fn build(test: &ExactTest<'_>, top: &Subtree) -> Option<(Graph, String)> {
    let (grammar, smallest, settled) = (test.grammar, test.smallest, &test.settled);
    let (mut root, mut path) = (grammar.productions[top.production].symbols[0], Vec::new());
    while let (production, position @ 1..) = smallest.holes[root] {
        path.push((production, position));
        root = grammar.productions[production].symbols[0];
    }
    let (mut graph, mut drawing, mut nodes, mut shown) = (Graph::default(), String::new(), 0, 0);
    let first = graph.add_node(grammar, root);
    let mut pending = vec![(root, Plan::Above(path.len()), first, 1)];
    while let Some((symbol, mut plan, first, mut depth)) = pending.pop() {
        nodes += 1;
        if nodes > MAX_NODES {
            return None;
        }
        if !grammar.symbols[symbol].is_auxiliary {
            shown += 1;
            if shown <= MAX_SHOWN {
                drawing += &format!("\n{}{}", "  ".repeat(depth), grammar.symbols[symbol].name);
            } else if shown == MAX_SHOWN + 1 {
                drawing += "\n  ...";
            }
            depth += 1;
        }
        if grammar.symbols[symbol].is_token {
            continue;
        }
        if let Plan::Above(0) = plan {
            plan = Plan::Subtree(top);
        }
        let production = &grammar.productions[match plan {
            Plan::Smallest => smallest.roots[symbol],
            Plan::Above(left) => path[left - 1].0,
            Plan::Subtree(subtree) => subtree.production,
        }];
        let mut firsts = vec![first];
        for &child in &production.symbols[1..] {
            firsts.push(graph.add_node(grammar, child));
        }
        for at in (1..firsts.len()).rev() {
            let child = production.symbols[at];
            let plan = match plan {
                Plan::Above(left) if path[left - 1].1 == at => Plan::Above(left - 1),
                Plan::Subtree(subtree) if !grammar.symbols[child].is_token => {
                    Plan::Subtree(&settled[child][subtree.children[at - 1]])
                }
                _ => Plan::Smallest,
            };
            pending.push((child, plan, firsts[at], depth));
        }
        let first_local = graph.names.len();
        for _ in 0..production.locals {
            graph.add_vertex(None);
        }
        let vertex = |it: Occurrence| match it.position {
            LOCAL => first_local + it.attribute,
            position => firsts[position] + it.attribute,
        };
        let is_choice = grammar.symbols[symbol].is_auxiliary && firsts.len() == 2;
        for equation in &production.equations {
            let defined = vertex(equation.defines);
            graph.places[defined] = equation.place;
            for &read in &equation.reads {
                graph.reads[defined].push(vertex(read) as u32);
            }
            // The rule around a choice reads what the choice inherits, so that gets the name.
            if is_choice && equation.defines.position == 1 && equation.reads.len() == 1 {
                graph.names.swap(defined, vertex(equation.reads[0]));
            }
        }
    }
    Some((graph, drawing))
}

impl Graph {
    fn add_vertex(&mut self, name: Option<String>) {
        self.names.push(name);
        self.places.push(None);
        self.reads.push(Vec::new());
    }

    /// Returns the first of its vertices.
    fn add_node(&mut self, grammar: &AttributeGrammar, symbol: usize) -> usize {
        let (symbol, first) = (&grammar.symbols[symbol], self.names.len());
        for attribute in &symbol.attributes {
            let name = format!("{}.{}", symbol.name, attribute.name);
            self.add_vertex((!symbol.is_auxiliary).then_some(name));
        }
        first
    }

    /// A shortest circle through the first vertex that is on any, in the order that values flow.
    fn circle(&self) -> Vec<usize> {
        let mut start = usize::MAX;
        for members in components(&self.reads) {
            for &member in &members {
                if members.len() > 1 || self.reads[member as usize].contains(&member) {
                    start = start.min(member as usize);
                }
            }
        }
        let mut reader = vec![usize::MAX; self.reads.len()];
        let (mut queue, mut next) = (vec![start], 0);
        while reader[start] == usize::MAX {
            for &read in &self.reads[queue[next]] {
                if reader[read as usize] == usize::MAX {
                    reader[read as usize] = queue[next];
                    queue.push(read as usize);
                }
            }
            next += 1;
        }
        let (mut circle, mut vertex) = (vec![start], reader[start]);
        while vertex != start {
            circle.push(vertex);
            vertex = reader[vertex];
        }
        circle
    }
}
