//! The parse tree, and its renderings as text and for Graphviz.
//!
//! The tree is one flat list, so that a node is small and nothing recurses on the depth. It has a
//! node for every reduction, chain rules included.

use super::Input;
use oxyacc_grammar::{Grammar, RuleId, SymbolId};
use oxyacc_report::graph::quoted;
use std::io::{self, Write};
use std::ops::Range;

/// Deeper nodes show their depth in place of an indentation, which keeps the output linear.
const MAX_INDENT: usize = 100;

/// The nodes in postorder, which is the order in which a parser completes them. The subtrees that
/// have no parent yet lie side by side, like the parser's stack.
#[derive(Default)]
pub struct Tree {
    pub nodes: Vec<Node>,
}

pub struct Node {
    pub symbol: SymbolId,
    pub content: Content,
    /// The index of the first node of its subtree.
    first: u32,
}

#[derive(Clone, Copy)]
pub enum Content {
    /// The token with this index in the input.
    Token(u32),
    /// The rule that was reduced.
    Rule(RuleId),
    /// Recovery put `error` here, or the rule holds the end of input.
    Nothing,
}

impl Tree {
    pub fn add_leaf(&mut self, symbol: SymbolId, content: Content) {
        let first = self.nodes.len() as u32;
        self.nodes.push(Node {
            symbol,
            content,
            first,
        });
    }

    pub fn reduce(&mut self, grammar: &Grammar, id: RuleId) {
        let (rule, end) = (&grammar.rules[id], self.nodes.len());
        let children = self.subtrees(0..end).take(rule.rhs.len());
        let first = children
            .last()
            .map_or(end as u32, |child| self.nodes[child].first);
        self.nodes.push(Node {
            symbol: rule.lhs,
            content: Content::Rule(id),
            first,
        });
    }

    /// Drops the last subtree.
    pub fn pop(&mut self) {
        self.nodes
            .truncate(self.nodes.last().map_or(0, |last| last.first as usize));
    }

    /// The leftmost node that has no parent.
    pub fn root(&self) -> Option<usize> {
        self.subtrees(0..self.nodes.len()).last()
    }

    /// From right to left.
    pub fn children(&self, node: usize) -> impl Iterator<Item = usize> {
        self.subtrees(self.nodes[node].first as usize..node)
    }

    /// The roots of the subtrees that fill a range of nodes, from right to left.
    fn subtrees(&self, range: Range<usize>) -> impl Iterator<Item = usize> {
        let before = move |end: usize| end.checked_sub(1).filter(|&node| node >= range.start);
        std::iter::successors(before(range.end), move |&node| {
            before(self.nodes[node].first as usize)
        })
    }

    /// What stands under a node, from right to left: `None` for the ε under an empty rule.
    fn under(&self, node: Option<usize>) -> Vec<Option<usize>> {
        let rule = node.filter(|&node| matches!(self.nodes[node].content, Content::Rule(_)));
        let mut under: Vec<_> = rule
            .into_iter()
            .flat_map(|it| self.children(it))
            .map(Some)
            .collect();
        under.extend((rule.is_some() && under.is_empty()).then_some(None));
        under
    }

    fn label(&self, node: Option<usize>, grammar: &Grammar, input: &Input<'_>) -> String {
        let Some(node) = node.map(|node| &self.nodes[node]) else {
            return "ε".into();
        };
        let name = grammar.name(node.symbol);
        match node.content {
            Content::Token(index) if !input.is_spelled_out(index as usize, node.symbol) => {
                format!(
                    "{name} {}",
                    input.quote(input.lexemes[index as usize].span())
                )
            }
            _ => name.into(),
        }
    }

    pub fn write_text(
        &self,
        root: usize,
        grammar: &Grammar,
        input: &Input<'_>,
        out: &mut dyn Write,
    ) -> io::Result<()> {
        let label = |node| self.label(node, grammar, input);
        write_outline(Some(root), &|node| self.under(node), &label, out)
    }

    pub fn write_dot(
        &self,
        root: usize,
        grammar: &Grammar,
        input: &Input<'_>,
        out: &mut dyn Write,
    ) -> io::Result<()> {
        let mut pending = vec![(0, Some(root))];
        let nodes = std::iter::from_fn(|| {
            let (depth, node) = pending.pop()?;
            let children = self.under(node);
            pending.extend(children.iter().map(|&child| (depth + 1, child)));
            Some((depth, self.label(node, grammar, input), children.is_empty()))
        });
        write_graph(nodes, out)
    }
}

/// Writes a tree for Graphviz. `nodes` come in preorder, each as its depth, its label and whether it
/// is a leaf.
pub fn write_graph(
    nodes: impl Iterator<Item = (usize, String, bool)>,
    out: &mut dyn Write,
) -> io::Result<()> {
    writeln!(
        out,
        "digraph tree {{\n  ordering=out;\n  edge [arrowhead=none];"
    )?;
    let mut ancestors = Vec::new();
    for (count, (depth, label, is_leaf)) in nodes.enumerate() {
        let (label, shape) = (quoted(&label, ""), if is_leaf { "box" } else { "ellipse" });
        writeln!(out, "  n{count} [label={label}, shape={shape}];")?;
        ancestors.truncate(depth);
        if let Some(parent) = ancestors.last() {
            writeln!(out, "  n{parent} -> n{count};")?;
        }
        ancestors.push(count);
    }
    writeln!(out, "}}")
}

/// Writes a tree with a node on each line. `under` gives a node's children from right to left.
pub fn write_outline<N: Copy>(
    root: N,
    under: &dyn Fn(N) -> Vec<N>,
    label: &dyn Fn(N) -> String,
    out: &mut dyn Write,
) -> io::Result<()> {
    let mut pending = vec![(root, 0, true)];
    // For each ancestor but the root, whether it is the last among its siblings.
    let mut are_last: Vec<bool> = Vec::new();
    while let Some((node, depth, is_last)) = pending.pop() {
        let mut line = String::new();
        if depth > MAX_INDENT {
            line += &format!("(depth {depth}) ");
        } else if depth > 0 {
            are_last.truncate(depth - 1);
            line.extend(
                are_last
                    .iter()
                    .map(|&is_last| if is_last { "   " } else { "│  " }),
            );
            line += if is_last { "└─ " } else { "├─ " };
            are_last.push(is_last);
        }
        writeln!(out, "{line}{}", label(node))?;
        let children = under(node).into_iter().enumerate();
        pending.extend(children.map(|(back, child)| (child, depth + 1, back == 0)));
    }
    Ok(())
}
