//! Derivation trees, with a dot at the conflict.

use oxyacc_grammar::{RuleId, SymbolId};
use std::ops::Range;

/// The nodes in preorder, so that nothing has to recurse. The root is `$accept`.
pub struct Derivation {
    pub nodes: Vec<Node>,
}

#[derive(Clone, Copy, PartialEq)]
pub struct Node {
    pub symbol: SymbolId,
    pub kind: NodeKind,
    /// The root's is 0.
    pub depth: usize,
}

#[derive(Clone, Copy, PartialEq)]
#[cfg_attr(test, derive(Debug))]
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
    pub(super) fn add(&mut self, symbol: SymbolId, kind: NodeKind, depth: usize) {
        self.nodes.push(Node {
            symbol,
            kind,
            depth,
        });
    }

    /// The sentential form, `$end` included, and the number of its symbols before the dot.
    pub fn form(&self) -> (Vec<SymbolId>, usize) {
        let (mut symbols, mut dot) = (Vec::new(), 0);
        for node in &self.nodes {
            match node.kind {
                NodeKind::Leaf => symbols.push(node.symbol),
                NodeKind::Dot => dot = symbols.len(),
                _ => {}
            }
        }
        (symbols, dot)
    }

    pub fn dot_node(&self) -> usize {
        let is_dot = |node: &Node| matches!(node.kind, NodeKind::Dot);
        self.nodes.iter().position(is_dot).unwrap_or(0)
    }

    /// The indices of a node and of all below it.
    pub fn subtree(&self, node: usize) -> Range<usize> {
        let (nodes, mut end) = (&self.nodes[..], node + 1);
        while end < nodes.len() && nodes[end].depth > nodes[node].depth {
            end += 1;
        }
        node..end
    }

    /// For each node, how many nodes come after its subtree.
    fn nodes_after_subtrees(&self) -> Vec<usize> {
        let nodes = &self.nodes[..];
        let (mut after, mut open) = (vec![0; nodes.len()], Vec::<usize>::new());
        for index in 0..nodes.len() {
            while let Some(ended) = open.pop_if(|it| nodes[*it].depth >= nodes[index].depth) {
                after[ended] = nodes.len() - index;
            }
            open.push(index);
        }
        after
    }

    /// The parts of two trees that are worth drawing. For two trees of one sentence, that is where
    /// they differ. Otherwise it is what holds the symbols on either side of the dot.
    pub fn focus([first, second]: [&Self; 2], is_one_sentence: bool) -> [&[Node]; 2] {
        if !is_one_sentence {
            return [first.around_dot(), second.around_dot()];
        }
        let (a, b) = (&first.nodes[..], &second.nodes[..]);
        let (mut root, mut common_end) = (0, 0);
        while common_end < a.len().min(b.len())
            && a[a.len() - 1 - common_end] == b[b.len() - 1 - common_end]
        {
            common_end += 1;
        }
        let (after_a, after_b) = (first.nodes_after_subtrees(), second.nodes_after_subtrees());
        // The path to the dot, for as long as the trees agree on all that lies outside it.
        for node in 1..first.dot_node().min(second.dot_node()) {
            if a[node].symbol != b[node].symbol || a[node - 1] != b[node - 1] {
                break;
            }
            if let (NodeKind::Rule(_), NodeKind::Rule(_)) = (a[node].kind, b[node].kind)
                && after_a[node] == after_b[node]
                && after_a[node] <= common_end
            {
                root = node;
            }
        }
        [&a[first.subtree(root)], &b[second.subtree(root)]]
    }

    fn around_dot(&self) -> &[Node] {
        let (nodes, dot) = (&self.nodes[..], self.dot_node());
        let is_leaf = |node: &Node| matches!(node.kind, NodeKind::Leaf);
        let next = dot + nodes[dot..].iter().position(is_leaf).unwrap_or(0);
        let mut root = nodes[..dot].iter().rposition(is_leaf).unwrap_or(dot);
        let mut lowest = usize::MAX;
        for node in &nodes[root..next + 1] {
            lowest = lowest.min(node.depth);
        }
        while root > 0 && nodes[root].depth >= lowest {
            root -= 1;
        }
        &nodes[self.subtree(root)]
    }
}
