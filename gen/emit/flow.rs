//! Turns any control-flow graph into Rust, which has no `goto`.
//!
//! A forward jump becomes a `break` out of a labelled block and a backward one a `continue`, as in
//! Ramsey, "Beyond Relooper" (ICFP 2022). Only a loop with several entries needs a variable.

use crate::text::{Append, List};
use oxyacc_syntax::util::graph::components;
use oxyacc_syntax::util::iter::Gather;
use oxyacc_syntax::util::order::Order;
use std::fmt::{self, Display};
use std::mem::{replace, take};

/// Stands on both sides of a jump in a node's code. No decoded spec holds one, so no type does.
const MARK: char = '\r';

/// rustc recurses on nested blocks. Code deeper than this becomes one `loop { match }`.
const MAX_NESTING: usize = 400;

/// It displays as an expression that goes to the node, for use in the code of any node.
#[derive(Clone, Copy, PartialEq)]
pub struct NodeId(usize);

impl Display for NodeId {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{MARK}{}{MARK}", self.0)
    }
}

/// Nodes are statements that never run off their end: each path jumps, returns, or leaves a label
/// from outside. Variables that they share are declared before the result of [`Flow::structure`].
#[derive(Clone, Default)]
pub struct Flow {
    nodes: Vec<Node>,
    /// Of the variables that choose among the entries of a loop.
    declarations: String,
}

#[derive(Clone, Default)]
struct Node {
    /// The text before each jump, and after the last.
    texts: Vec<String>,
    /// For each jump.
    targets: Vec<usize>,
    /// For each jump, the statements that choose among the entries of a loop.
    assignments: Vec<String>,
}

impl Flow {
    /// A node that can be jumped to before it is defined. If nothing reaches it, it needs no code.
    pub fn node(&mut self) -> NodeId {
        self.nodes.push(Node::default());
        NodeId(self.nodes.len() - 1)
    }

    pub fn define(&mut self, node: NodeId, code: &str) {
        let node = &mut self.nodes[node.0];
        debug_assert!(node.texts.is_empty(), "a node is defined once");
        for part in code.split(MARK) {
            if node.texts.len() == node.targets.len() {
                node.texts.push(part.to_owned());
            } else {
                let target = part.parse().expect("code holds no CR of its own");
                node.targets.push(target);
                node.assignments.push(String::new());
            }
        }
    }

    /// Statements that start at `entry`. Their labels and variables start with `yy_`.
    pub fn structure(mut self, entry: NodeId) -> String {
        // No jump leads to the root, so it is in no loop.
        let root = self.node();
        self.define(root, &entry.to_string());
        let mut nested = self.clone();
        nested.give_each_loop_one_entry(root.0);
        if let Some(code) = Placement::new(&nested, root.0).write() {
            return code;
        }
        let (live, _) = self.order(root.0);
        self.add_dispatch(&live[1..], &live, &|from, to| from != to);
        let flat = Placement::new(&self, root.0).write();
        flat.expect("each node is an arm of one match")
    }

    /// The live nodes in reverse postorder, and each node's rank in that.
    fn order(&self, root: usize) -> (Vec<usize>, Vec<usize>) {
        let mut seen = vec![false; self.nodes.len()];
        let mut path = vec![(root, self.nodes[root].targets.len())];
        let mut order = Vec::new();
        while let Some((node, jumps_left)) = path.pop() {
            if jumps_left == 0 {
                order.push(node);
                continue;
            }
            path.push((node, jumps_left - 1));
            let target = self.nodes[node].targets[jumps_left - 1];
            if !replace(&mut seen[target], true) {
                path.push((target, self.nodes[target].targets.len()));
            }
        }
        order.reverse();
        let mut rank = vec![usize::MAX; self.nodes.len()];
        for (index, &node) in order.iter().enumerate() {
            rank[node] = index;
        }
        (order, rank)
    }

    fn give_each_loop_one_entry(&mut self, root: usize) {
        let ((mut live, rank), mut loops) = (self.order(root), Vec::new());
        self.find_loops(&live, &mut loops);
        while let Some(mut members) = loops.pop() {
            let (is_member, mut entries) = (self.set_of(&members), Vec::new());
            for &from in &live {
                for &to in &self.nodes[from].targets {
                    if is_member[to] && !is_member[from] {
                        entries.push(to);
                    }
                }
            }
            if entries.iter().all(|&node| node == entries[0]) {
                members.retain(|&node| node != entries[0]);
                self.find_loops(&members, &mut loops);
                continue;
            }
            // One dispatch takes all the backward jumps, and forward ones stay direct. With one for
            // each inner loop, a jump would pass through them all: LLVM threads none past a header.
            for &from in &members {
                for &to in &self.nodes[from].targets {
                    if is_member[to] && rank[from] > rank[to] {
                        entries.push(to);
                    }
                }
            }
            entries.order_by_key(|&node| rank[node]);
            entries.dedup();
            let is_rerouted = |from: usize, to: usize| !is_member[from] || rank[from] > rank[to];
            live.push(self.add_dispatch(&entries, &live, &is_rerouted));
        }
    }

    /// For each node, whether it is one of these.
    fn set_of(&self, members: &[usize]) -> Vec<bool> {
        let mut is_member = vec![false; self.nodes.len()];
        for &node in members {
            is_member[node] = true;
        }
        is_member
    }

    /// Adds the strongly connected components of more than one node to `loops`.
    fn find_loops(&self, region: &[usize], loops: &mut Vec<Vec<usize>>) {
        let mut local = vec![u32::MAX; self.nodes.len()];
        for (index, &node) in region.iter().enumerate() {
            local[node] = index as u32;
        }
        let mut successors = vec![Vec::new(); region.len()];
        for (index, &node) in region.iter().enumerate() {
            for &target in &self.nodes[node].targets {
                if local[target] != u32::MAX {
                    successors[index].push(local[target]);
                }
            }
        }
        for members in &components(&successors) {
            if members.len() > 1 {
                loops.push(members.iter().map_vec(|&at| region[at as usize]));
            }
        }
    }

    /// Adds a node that picks among `targets` by a variable, and sends jumps to them through it.
    fn add_dispatch(
        &mut self,
        targets: &[usize],
        sources: &[usize],
        is_rerouted: &dyn Fn(usize, usize) -> bool,
    ) -> usize {
        let (NodeId(id), is_target) = (self.node(), self.set_of(targets));
        for &source in sources {
            let node = &mut self.nodes[source];
            for at in 0..node.targets.len() {
                let target = node.targets[at];
                if is_target[target] && is_rerouted(source, target) {
                    write!(node.assignments[at], "yy_to{id} = YyTo{id}::N{target}; ");
                    node.targets[at] = id;
                }
            }
        }
        let (mut variants, mut code) = (List::new(", "), format!("match yy_to{id} {{\n"));
        for &target in targets {
            write!(variants, "N{target}");
            writeln!(code, "YyTo{id}::N{target} => {},", NodeId(target));
        }
        writeln!(self.declarations, "enum YyTo{id} {{ {variants} }}");
        writeln!(self.declarations, "let mut yy_to{id};");
        self.define(NodeId(id), &(code + "}"));
        id
    }
}

/// Where each node of a reducible graph is written.
struct Placement<'a> {
    flow: &'a Flow,
    root: usize,
    rank: Vec<usize>,
    /// A node with one forward jump to it is written in place of that jump.
    forward_jumps: Vec<usize>,
    is_loop: Vec<bool>,
    /// The other nodes follow their immediate dominator, in order of rank.
    followers: Vec<Vec<usize>>,
}

/// Some text of a node, and the node that is written after it.
struct Part {
    text: String,
    next: Option<usize>,
    nesting: usize,
}

impl Part {
    /// Takes the text that has been written so far.
    fn new(text: &mut String, next: Option<usize>, nesting: usize) -> Self {
        let text = take(text);
        Self {
            text,
            next,
            nesting,
        }
    }
}

impl<'a> Placement<'a> {
    fn new(flow: &'a Flow, root: usize) -> Self {
        let (order, rank) = flow.order(root);
        let count = flow.nodes.len();
        let (mut forward_jumps, mut is_loop) = (vec![0; count], vec![false; count]);
        let (mut dominator, mut followers) = (vec![root; count], vec![Vec::new(); count]);
        for &node in &order {
            if forward_jumps[node] > 1 {
                followers[dominator[node]].push(node);
            }
            for &target in &flow.nodes[node].targets {
                if rank[target] <= rank[node] {
                    is_loop[target] = true;
                    continue;
                }
                let (mut ours, mut theirs) = (node, dominator[target]);
                while forward_jumps[target] > 0 && ours != theirs {
                    match rank[ours] > rank[theirs] {
                        true => ours = dominator[ours],
                        false => theirs = dominator[theirs],
                    }
                }
                dominator[target] = ours;
                forward_jumps[target] += 1;
            }
        }
        Self {
            flow,
            root,
            rank,
            forward_jumps,
            is_loop,
            followers,
        }
    }

    /// `None` if the code would nest too deeply.
    fn write(&self) -> Option<String> {
        let mut code = self.flow.declarations.clone();
        let mut unwritten = Vec::new();
        unwritten.push(Part::new(&mut String::new(), Some(self.root), 0));
        while let Some(part) = unwritten.pop() {
            code += &part.text;
            let Some(node) = part.next else { continue };
            if part.nesting > MAX_NESTING {
                return None;
            }
            let mut parts = self.parts(node, part.nesting);
            while let Some(part) = parts.pop() {
                unwritten.push(part);
            }
        }
        Some(code)
    }

    fn parts(&self, id: usize, nesting: usize) -> Vec<Part> {
        let (node, followers) = (&self.flow.nodes[id], &self.followers[id]);
        let mut nesting = nesting + usize::from(self.is_loop[id]) + followers.len();
        let (mut parts, mut code) = (Vec::new(), String::new());
        if self.is_loop[id] {
            writeln!(code, "'yy_l{id}: loop {{");
        }
        for follower in followers.iter().rev() {
            writeln!(code, "'yy_b{follower}: {{");
        }
        for (at, text) in node.texts.iter().enumerate() {
            code += text;
            let Some(&target) = node.targets.get(at) else {
                break;
            };
            let is_backward = self.rank[target] <= self.rank[id];
            let is_inlined = !is_backward && self.forward_jumps[target] == 1;
            let is_statement = match text.trim_end().as_bytes() {
                [.., last] => matches!(last, b'{' | b'}' | b';'),
                [] => at == 0,
            };
            let has_braces = !is_statement && (is_inlined || !node.assignments[at].is_empty());
            code += if has_braces { "{ " } else { "" };
            code += &node.assignments[at];
            if is_inlined {
                parts.push(Part::new(&mut code, Some(target), nesting + 1));
            } else if is_backward {
                write!(code, "continue 'yy_l{target}");
            } else {
                write!(code, "break 'yy_b{target}");
            }
            code += if has_braces { " }" } else { "" };
        }
        for &follower in followers {
            nesting -= 1;
            code += "\n}\n";
            parts.push(Part::new(&mut code, Some(follower), nesting));
        }
        code += if self.is_loop[id] { "\n}" } else { "" };
        parts.push(Part::new(&mut code, None, nesting));
        parts
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use oxyacc_syntax::util::random::Random;
    use oxyacc_syntax::util::text::join;
    use std::process::Command;

    /// A function that walks the graph as `choices` say, and the nodes that it must visit.
    fn walk(graph: &[Vec<usize>], choices: &[usize]) -> String {
        let mut flow = Flow::default();
        let nodes: Vec<NodeId> = graph.iter().map(|_| flow.node()).collect();
        for (node, successors) in nodes.iter().zip(graph) {
            let arm = |(index, &to): (_, &usize)| format!("{index} => {},", nodes[to]);
            let (arms, count) = (
                join(successors.iter().enumerate().map(arm), ""),
                successors.len(),
            );
            let step = format!("match choices.next()? % {count} {{ {arms} _ => return None }}");
            flow.define(*node, &format!("seen.push({}); {step}", node.0));
        }
        let mut expected = vec![0];
        for choice in choices {
            let successors = &graph[expected[expected.len() - 1]];
            expected.push(successors[choice % successors.len()]);
        }
        format!(
            "{{ fn walk(seen: &mut Vec<u32>) -> Option<()> {{ let mut choices = {choices:?}.into_iter(); {} }}
            let mut seen = Vec::new(); walk(&mut seen); assert_eq!(seen, {expected:?}); }}\n",
            flow.structure(nodes[0])
        )
    }

    #[test]
    fn structured_code_takes_the_paths_of_the_graph() {
        let mut random = Random(1);
        let mut program = String::new();
        for case in 0..40 {
            let size = 1 + case / 2;
            let successors = |_| {
                (0..1 + random.below(3))
                    .map(|_| random.below(size))
                    .collect()
            };
            let graph: Vec<Vec<usize>> = (0..size).map(successors).collect();
            let choices: Vec<usize> = (0..200).map(|_| random.below(6)).collect();
            program += &walk(&graph, &choices);
        }
        assert!(program.contains("enum YyTo"), "no graph was irreducible");
        for size in [MAX_NESTING - 5, MAX_NESTING + 5] {
            let ring: Vec<Vec<usize>> = (0..size).map(|node| vec![(node + 1) % size]).collect();
            program += &walk(&ring, &vec![0; size + 9]);
        }

        let folder = tempfile::tempdir().unwrap();
        let (source, binary) = (folder.path().join("walk.rs"), folder.path().join("walk"));
        std::fs::write(&source, format!("fn main() {{ {program} }}")).unwrap();
        let mut rustc = Command::new("rustc");
        rustc
            .args(["--edition=2021", "-Dwarnings", "-o"])
            .args([&binary, &source]);
        assert!(rustc.status().unwrap().success());
        assert!(Command::new(binary).status().unwrap().success());
    }
}
