//! Derivation trees, with a dot at the conflict.

use oxyacc_grammar::{RuleId, SymbolId};
use oxyacc_syntax::util::iter::Gather;
use std::ops::Range;

/// The nodes in preorder, so that nothing has to recurse. The root is `$accept`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Derivation {
    pub nodes: Vec<Node>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Node {
    pub symbol: SymbolId,
    pub kind: NodeKind,
    /// The root's is 0.
    pub depth: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NodeKind {
    /// A token, or a nonterminal that is left as it is.
    Leaf,
    /// Its children follow it.
    Rule(RuleId),
    /// A nonterminal that derives nothing here, by rules that are not shown.
    Empty,
    /// The place of the conflict, as a child of the rule that shifts or is reduced there. It has
    /// the conflict's token as its symbol.
    Dot,
}

impl Derivation {
    /// The sentential form, `$end` included.
    pub fn symbols(&self) -> Vec<SymbolId> {
        let leaves = self.nodes.iter().filter(|node| node.kind == NodeKind::Leaf);
        leaves.map_vec(|node| node.symbol)
    }

    /// The number of symbols before the dot.
    pub fn dot(&self) -> usize {
        let before = self.nodes[..self.dot_node()].iter();
        before.count_where(|node| node.kind == NodeKind::Leaf)
    }

    pub fn dot_node(&self) -> usize {
        let is_dot = |node: &Node| node.kind == NodeKind::Dot;
        self.nodes.iter().position(is_dot).unwrap_or(0)
    }

    /// The indices of a node and of all below it.
    pub fn subtree(&self, node: usize) -> Range<usize> {
        let is_below = |other: &&Node| other.depth > self.nodes[node].depth;
        node..node + 1 + self.nodes[node + 1..].iter().count_while(is_below)
    }

    /// For each node, how many nodes come after its subtree.
    fn nodes_after_subtrees(&self) -> Vec<usize> {
        let (mut after, mut open) = (vec![0; self.nodes.len()], Vec::<usize>::new());
        for (index, node) in self.nodes.iter().enumerate() {
            while let Some(ended) = open.pop_if(|it| self.nodes[*it].depth >= node.depth) {
                after[ended] = self.nodes.len() - index;
            }
            open.push(index);
        }
        after
    }

    /// The parts of two trees that are worth drawing. For two trees of one sentence, that is where
    /// they differ. Otherwise it is what holds the symbols on either side of the dot.
    pub fn focus(pair: [&Self; 2], is_one_sentence: bool) -> [&[Node]; 2] {
        if !is_one_sentence {
            return pair.map(Self::around_dot);
        }
        let [a, b] = pair;
        let mut root = 0;
        let pairs = a.nodes.iter().rev().zip(b.nodes.iter().rev());
        let common_end = pairs.count_while(|(one, other)| one == other);
        let [after_a, after_b] = pair.map(Self::nodes_after_subtrees);
        // The path to the dot, for as long as the trees agree on all that lies outside it.
        for node in 1..a.dot_node().min(b.dot_node()) {
            if a.nodes[node].symbol != b.nodes[node].symbol
                || a.nodes[node - 1] != b.nodes[node - 1]
            {
                break;
            }
            let is_inner = |tree: &Self| matches!(tree.nodes[node].kind, NodeKind::Rule(_));
            if is_inner(a)
                && is_inner(b)
                && after_a[node] == after_b[node]
                && after_a[node] <= common_end
            {
                root = node;
            }
        }
        pair.map(|tree| &tree.nodes[tree.subtree(root)])
    }

    fn around_dot(&self) -> &[Node] {
        let dot = self.dot_node();
        let is_leaf = |&node: &usize| self.nodes[node].kind == NodeKind::Leaf;
        let next = (dot..self.nodes.len()).find(is_leaf).unwrap_or(dot);
        let last = (0..dot).rfind(is_leaf).unwrap_or(dot);
        let lowest = self.nodes[last..=next]
            .iter()
            .map(|node| node.depth)
            .least();
        let is_root = |node: &Node| Some(node.depth) < lowest;
        let root = self.nodes[..last].iter().rposition(is_root).unwrap_or(0);
        &self.nodes[self.subtree(root)]
    }
}
