//! The parse tree, kept flat so that nothing recurses on its depth, and its renderings.

use super::Input;
use oxyacc_grammar::{Grammar, RuleId, SymbolId};
use oxyacc_report::graph::quoted;
use std::io::{self, Write};

/// Deeper nodes are not indented further, which keeps the output linear. They show their depth.
const MAX_INDENT: usize = 100;

pub struct Node {
    pub symbol: SymbolId,
    pub content: Content,
}

pub enum Content {
    /// The token with this index in the input.
    Token(usize),
    /// The rule that was reduced, and the nodes of its right-hand side.
    Rule(RuleId, Vec<usize>),
    /// Recovery put `error` here, or the rule holds the end of input.
    Nothing,
}

#[derive(Default)]
pub struct Tree {
    pub nodes: Vec<Node>,
    /// The nodes that have no parent yet, from left to right.
    pub roots: Vec<usize>,
}

impl Tree {
    pub fn push(&mut self, symbol: SymbolId, content: Content) {
        self.roots.push(self.nodes.len());
        self.nodes.push(Node { symbol, content });
    }

    pub fn reduce(&mut self, grammar: &Grammar, rule: RuleId) {
        let first = self.roots.len() - grammar.rules[rule].rhs.len();
        let children = self.roots.split_off(first);
        self.push(grammar.rules[rule].lhs, Content::Rule(rule, children));
    }

    /// What stands under a node: `None` for the ε under an empty rule.
    fn under(&self, node: Option<usize>) -> Vec<Option<usize>> {
        match node.map(|node| &self.nodes[node].content) {
            Some(Content::Rule(_, children)) if children.is_empty() => vec![None],
            Some(Content::Rule(_, children)) => children.iter().copied().map(Some).collect(),
            _ => Vec::new(),
        }
    }

    fn label(&self, node: Option<usize>, grammar: &Grammar, input: &Input<'_>) -> String {
        let Some(node) = node.map(|node| &self.nodes[node]) else {
            return "ε".into();
        };
        let name = grammar.name(node.symbol);
        match node.content {
            Content::Token(index) if !input.is_spelled_out(index) => {
                format!("{name} {}", input.quote(input.lexemes[index].span))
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
        let mut pending = vec![(Some(root), 0, true)];
        // For each ancestor but the root, whether it is the last among its siblings.
        let mut are_last: Vec<bool> = Vec::new();
        while let Some((node, depth, is_last)) = pending.pop() {
            let mut line = String::new();
            if depth > 0 {
                are_last.truncate(depth - 1);
                let rails = are_last.iter().take(MAX_INDENT);
                line.extend(rails.map(|&is_last| if is_last { "   " } else { "│  " }));
                line += if is_last { "└─ " } else { "├─ " };
                are_last.push(is_last);
            }
            if depth > MAX_INDENT {
                line += &format!("(depth {depth}) ");
            }
            writeln!(out, "{line}{}", self.label(node, grammar, input))?;
            let children = self.under(node).into_iter().rev().enumerate();
            pending.extend(children.map(|(back, child)| (child, depth + 1, back == 0)));
        }
        Ok(())
    }

    pub fn write_dot(
        &self,
        root: usize,
        grammar: &Grammar,
        input: &Input<'_>,
        out: &mut dyn Write,
    ) -> io::Result<()> {
        writeln!(
            out,
            "digraph tree {{\n  ordering=out;\n  edge [arrowhead=none];"
        )?;
        let mut pending = vec![(Some(root), None)];
        let mut count = 0;
        while let Some((node, parent)) = pending.pop() {
            let children = self.under(node);
            let shape = if children.is_empty() {
                "box"
            } else {
                "ellipse"
            };
            let label = quoted(&self.label(node, grammar, input), "");
            writeln!(out, "  n{count} [label={label}, shape={shape}];")?;
            if let Some(parent) = parent {
                writeln!(out, "  n{parent} -> n{count};")?;
            }
            pending.extend(children.into_iter().rev().map(|child| (child, Some(count))));
            count += 1;
        }
        writeln!(out, "}}")
    }
}
