//! Turns any control-flow graph into Rust, which has no `goto`.
//!
//! A forward jump becomes a `break` out of a labelled block and a backward one a `continue`, as in
//! Ramsey, "Beyond Relooper" (ICFP 2022). Only a loop with several entries needs a variable.

use oxyacc_syntax::util::graph::components;
use oxyacc_syntax::util::index::index_type;
use oxyacc_syntax::util::iter::{Gather, PushAll};
use oxyacc_syntax::util::order::Order;
use oxyacc_syntax::util::text::join;

index_type!(NodeId);

/// Stands on both sides of a jump in a node's code. No decoded spec holds one, so no type does.
const MARK: char = '\r';

/// rustc recurses on nested blocks. Code deeper than this becomes one `loop { match }`.
const MAX_NESTING: usize = 400;

impl NodeId {
    /// An expression that goes to this node, for use in the code of any node.
    pub fn jump(self) -> String {
        format!("{MARK}{self}{MARK}")
    }
}

/// Nodes are statements that never run off their end: each path jumps, returns, or leaves a label
/// from outside. Variables that they share are declared before the result of [`Flow::structure`].
#[derive(Clone, Default)]
pub struct Flow {
    nodes: Vec<Node>,
    /// Of the variables that choose among the entries of a loop.
    declarations: Vec<String>,
}

#[derive(Clone, Default)]
struct Node {
    /// The text before each jump, and after the last.
    texts: Vec<String>,
    jumps: Vec<Jump>,
}

#[derive(Clone)]
struct Jump {
    target: NodeId,
    assignments: String,
}

impl Flow {
    /// A node that can be jumped to before it is defined. If nothing reaches it, it needs no code.
    pub fn node(&mut self) -> NodeId {
        self.nodes.push(Node::default());
        NodeId::new(self.nodes.len() - 1)
    }

    pub fn define(&mut self, node: NodeId, code: &str) {
        let jump = |number: &str| Jump {
            target: NodeId(number.parse().expect("code holds no CR of its own")),
            assignments: String::new(),
        };
        self.nodes[node] = Node {
            texts: code.split(MARK).step_by(2).map_vec(str::to_owned),
            jumps: code.split(MARK).skip(1).step_by(2).map_vec(jump),
        };
    }

    /// Statements that start at `entry`. Their labels and variables start with `yy_`.
    pub fn structure(mut self, entry: NodeId) -> String {
        // No jump leads to the root, so it is in no loop.
        let root = self.node();
        self.define(root, &entry.jump());
        let mut nested = self.clone();
        nested.give_each_loop_one_entry(root);
        Placement::new(&nested, root).write().unwrap_or_else(|| {
            let (live, _) = self.order(root);
            self.add_dispatch(&live[1..], &live, |from, to| from != to);
            let flat = Placement::new(&self, root).write();
            flat.expect("each node is an arm of one match")
        })
    }

    /// The live nodes in reverse postorder, and each node's rank in that.
    fn order(&self, root: NodeId) -> (Vec<NodeId>, Vec<usize>) {
        let mut seen = vec![false; self.nodes.len()];
        let mut path = vec![(root, self.nodes[root].jumps.iter())];
        let mut order = Vec::new();
        while let Some((node, jumps)) = path.last_mut() {
            match jumps.next_back() {
                Some(jump) if seen[jump.target] => {}
                Some(jump) => {
                    seen[jump.target] = true;
                    path.push((jump.target, self.nodes[jump.target].jumps.iter()));
                }
                None => {
                    order.push(*node);
                    path.pop();
                }
            }
        }
        order.reverse();
        let mut rank = vec![usize::MAX; self.nodes.len()];
        for (index, &node) in order.iter().enumerate() {
            rank[node] = index;
        }
        (order, rank)
    }

    fn give_each_loop_one_entry(&mut self, root: NodeId) {
        let (mut live, rank) = self.order(root);
        let mut loops = self.loops_among(&live);
        while let Some(mut members) = loops.pop() {
            let mut is_member = vec![false; self.nodes.len()];
            for &node in members.iter() {
                is_member[node] = true;
            }
            let outside = live.iter().filter(|&&node| !is_member[node]);
            let jumps = outside.concat_map(|&node| &self.nodes[node].jumps);
            let mut entries = jumps.map_vec(|jump| jump.target);
            entries.retain(|&node| is_member[node]);
            if entries.iter().all(|&node| node == entries[0]) {
                members.retain(|&node| node != entries[0]);
                loops.push_all(self.loops_among(&members));
                continue;
            }
            // One dispatch takes all the backward jumps, and forward ones stay direct. With one for
            // each inner loop, a jump would pass through them all: LLVM threads none past a header.
            for &member in &members {
                let targets = self.nodes[member].jumps.iter().map(|jump| jump.target);
                entries.push_all(targets.filter(|&to| is_member[to] && rank[member] > rank[to]));
            }
            entries.order_by_key(|&node| rank[node]);
            entries.dedup();
            let is_rerouted = |from: NodeId, to: NodeId| !is_member[from] || rank[from] > rank[to];
            live.push(self.add_dispatch(&entries, &live, is_rerouted));
        }
    }

    /// The strongly connected components of more than one node.
    fn loops_among(&self, region: &[NodeId]) -> Vec<Vec<NodeId>> {
        let mut local = vec![None; self.nodes.len()];
        for (index, &node) in region.iter().enumerate() {
            local[node] = Some(index as u32);
        }
        let successors = |&node: &NodeId| {
            let jumps = self.nodes[node].jumps.iter();
            jumps.filter_map(|jump| local[jump.target]).collect_vec()
        };
        components(&region.iter().map_vec(successors))
            .into_iter()
            .filter(|members| members.len() > 1)
            .map_vec(|members| members.iter().map_vec(|&at| region[at as usize]))
    }

    /// Adds a node that picks among `targets` by a variable, and sends jumps to them through it.
    fn add_dispatch(
        &mut self,
        targets: &[NodeId],
        sources: &[NodeId],
        is_rerouted: impl Fn(NodeId, NodeId) -> bool,
    ) -> NodeId {
        let dispatch = self.node();
        let (variable, choice) = (format!("yy_to{dispatch}"), format!("YyTo{dispatch}"));
        let mut is_target = vec![false; self.nodes.len()];
        for &node in targets.iter() {
            is_target[node] = true;
        }
        for &source in sources {
            for jump in &mut self.nodes[source].jumps {
                if is_target[jump.target] && is_rerouted(source, jump.target) {
                    jump.assignments += &format!("{variable} = {choice}::N{}; ", jump.target);
                    jump.target = dispatch;
                }
            }
        }
        let variants = join(targets.iter().map(|node| format!("N{node}")), ", ");
        self.declarations.push(format!(
            "enum {choice} {{ {variants} }}\nlet mut {variable};\n"
        ));
        let arm = |node: &NodeId| format!("{choice}::N{node} => {},\n", node.jump());
        let arms = join(targets.iter().map(arm), "");
        self.define(dispatch, &format!("match {variable} {{\n{arms}}}"));
        dispatch
    }
}

/// Where each node of a reducible graph is written.
struct Placement<'a> {
    flow: &'a Flow,
    root: NodeId,
    rank: Vec<usize>,
    /// A node with one forward jump to it is written in place of that jump.
    forward_jumps: Vec<usize>,
    is_loop: Vec<bool>,
    /// The other nodes follow their immediate dominator, in order of rank.
    followers: Vec<Vec<NodeId>>,
}

enum Task {
    Text(String),
    Node { node: NodeId, nesting: usize },
}

impl<'a> Placement<'a> {
    fn new(flow: &'a Flow, root: NodeId) -> Self {
        let (order, rank) = flow.order(root);
        let count = flow.nodes.len();
        let (mut forward_jumps, mut is_loop) = (vec![0; count], vec![false; count]);
        let (mut dominator, mut followers) = (vec![root; count], vec![Vec::new(); count]);
        for &node in &order {
            if forward_jumps[node] > 1 {
                followers[dominator[node]].push(node);
            }
            for &Jump { target, .. } in &flow.nodes[node].jumps {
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
        let mut code = self.flow.declarations.concat();
        let mut tasks = self.parts(self.root, 0);
        tasks.reverse();
        while let Some(task) = tasks.pop() {
            match task {
                Task::Text(text) => code.push_str(&text),
                Task::Node { nesting, .. } if nesting > MAX_NESTING => return None,
                Task::Node { node, nesting } => {
                    tasks.push_all(self.parts(node, nesting).into_iter().rev());
                }
            }
        }
        Some(code)
    }

    fn parts(&self, node: NodeId, nesting: usize) -> Vec<Task> {
        let (Node { texts, jumps }, followers) = (&self.flow.nodes[node], &self.followers[node]);
        let mut nesting = nesting + usize::from(self.is_loop[node]) + followers.len();
        let mut parts = Vec::new();
        if self.is_loop[node] {
            parts.push(Task::Text(format!("'yy_l{node}: loop {{\n")));
        }
        let opening = |follower| Task::Text(format!("'yy_b{follower}: {{\n"));
        parts.push_all(followers.iter().rev().map(opening));
        for (index, text) in texts.iter().enumerate() {
            parts.push(Task::Text(text.clone()));
            if let Some(jump) = jumps.get(index) {
                let is_statement = text.trim_end().ends_with(['{', '}', ';'])
                    || (index == 0 && text.trim().is_empty());
                self.write_jump(node, jump, nesting + 1, is_statement, &mut parts);
            }
        }
        for &node in followers {
            nesting -= 1;
            parts.push_all([Task::Text("\n}\n".into()), Task::Node { node, nesting }]);
        }
        if self.is_loop[node] {
            parts.push(Task::Text("\n}".into()));
        }
        parts
    }

    fn write_jump(
        &self,
        from: NodeId,
        jump: &Jump,
        nesting: usize,
        is_statement: bool,
        parts: &mut Vec<Task>,
    ) {
        let node = jump.target;
        let transfer = if self.rank[node] <= self.rank[from] {
            Task::Text(format!("continue 'yy_l{node}"))
        } else if self.forward_jumps[node] > 1 {
            Task::Text(format!("break 'yy_b{node}"))
        } else {
            Task::Node { node, nesting }
        };
        if is_statement || (jump.assignments.is_empty() && matches!(transfer, Task::Text(_))) {
            parts.push_all([Task::Text(jump.assignments.clone()), transfer]);
        } else {
            let opening = Task::Text(format!("{{ {}", jump.assignments));
            parts.push_all([opening, transfer, Task::Text(" }".into())]);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use oxyacc_syntax::util::random::Random;
    use std::process::Command;

    /// A function that walks the graph as `choices` say, and the nodes that it must visit.
    fn walk(graph: &[Vec<usize>], choices: &[usize]) -> String {
        let mut flow = Flow::default();
        let nodes: Vec<NodeId> = graph.iter().map(|_| flow.node()).collect();
        for (node, successors) in nodes.iter().zip(graph) {
            let arm = |(index, &to): (_, &usize)| format!("{index} => {},", nodes[to].jump());
            let (arms, count) = (
                join(successors.iter().enumerate().map(arm), ""),
                successors.len(),
            );
            let step = format!("match choices.next()? % {count} {{ {arms} _ => return None }}");
            flow.define(*node, &format!("seen.push({node}); {step}"));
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
