//! Derivation trees as text: the symbols on one line, and under them a bracket for each rule.
//!
//! ```text
//! e '+' e • '*' e
//! └── e ──┘
//! └───── e ─────┘
//! ```

use super::{Node, NodeKind};
use oxyacc_grammar::Grammar;
use oxyacc_syntax::util::iter::Gather;

/// A wider tree is drawn as an outline, since brackets mean nothing once lines wrap.
const WIDEST: usize = 110;
/// Of a longer chain of rules over the same symbols, only the ends are drawn.
const LONGEST_CHAIN: usize = 3;

struct Bracket {
    label: String,
    /// The first and the last word above it.
    words: (usize, usize),
    row: usize,
}

/// Draws a subtree, given as its nodes in preorder.
pub fn draw(grammar: &Grammar, nodes: &[Node]) -> Vec<String> {
    let (words, brackets) = arrange(grammar, nodes);
    let mut widths = words.iter().map_vec(|word| width(word));
    for bracket in &brackets {
        let (first, last) = bracket.words;
        let covered = widths[first..=last].iter().sum::<usize>() + last - first;
        let lack = (width(&bracket.label) + 4).saturating_sub(covered);
        widths[last] += lack;
    }
    let mut columns = vec![0];
    for (index, width) in widths.iter().enumerate() {
        columns.push(columns[index] + width + 1);
    }
    if columns[words.len()] > WIDEST {
        return outline(grammar, nodes);
    }
    let rows = brackets.iter().map(|bracket| bracket.row).greatest();
    let mut lines = vec![String::new(); 1 + rows.unwrap_or(0)];
    let mut put = |row: usize, column: usize, text: &str| {
        let gap = column - width(&lines[row]);
        lines[row] += &format!("{:gap$}{text}", "");
    };
    for (word, &column) in words.iter().zip(&columns) {
        put(0, column, word);
    }
    for Bracket { label, words, row } in brackets {
        let inside = columns[words.1 + 1] - columns[words.0] - 3;
        put(
            row,
            columns[words.0],
            &format!("└{:─^inside$}┘", format!(" {label} ")),
        );
    }
    lines
}

fn width(text: &str) -> usize {
    text.chars().count()
}

/// The words of the top line, and the brackets in postorder.
fn arrange<'g>(grammar: &'g Grammar, nodes: &[Node]) -> (Vec<&'g str>, Vec<Bracket>) {
    let (mut words, mut brackets): (Vec<&str>, Vec<Bracket>) = (Vec::new(), Vec::new());
    // Rules that are still open: the node, its first word, and the lowest row below it so far.
    let mut open: Vec<(&Node, usize, usize)> = Vec::new();
    for next in nodes.iter().map(Some).chain([None]) {
        let is_over = |it: &mut (&Node, _, _)| next.is_none_or(|next| next.depth <= it.0.depth);
        while let Some((node, first, below)) = open.pop_if(is_over) {
            if first == words.len() {
                words.push("ε");
            }
            let span = (first, words.len() - 1);
            let chain = brackets.iter().rev().take_while(|it| it.words == span);
            let mut row = below + 1;
            if chain.count() == LONGEST_CHAIN {
                brackets.pop();
                let middle = brackets.len() - 1;
                (brackets[middle].label, row) = ("…".to_owned(), below);
            }
            brackets.push(Bracket {
                label: grammar.name(node.symbol).to_owned(),
                words: span,
                row,
            });
            if let Some(parent) = open.last_mut() {
                parent.2 = parent.2.max(row);
            }
        }
        match next {
            Some(node) if node.kind == NodeKind::Leaf => words.push(grammar.name(node.symbol)),
            Some(node) if node.kind == NodeKind::Dot => words.push("•"),
            Some(node) => open.push((node, words.len(), 0)),
            None => {}
        }
    }
    (words, brackets)
}

/// A line for each rule, indented under the rule that holds it.
fn outline(grammar: &Grammar, nodes: &[Node]) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    // The line of the latest rule at each depth.
    let mut holders: Vec<usize> = Vec::new();
    for node in nodes {
        let depth = node.depth - nodes[0].depth;
        let name = if node.kind == NodeKind::Dot {
            "•"
        } else {
            grammar.name(node.symbol)
        };
        holders.truncate(depth);
        if let Some(&holder) = holders.last() {
            lines[holder] += &format!(" {name}");
        }
        let indent = 2 * depth.min(WIDEST / 4);
        holders.push(lines.len());
        match node.kind {
            NodeKind::Rule(_) => lines.push(format!("{:indent$}{name} →", "")),
            NodeKind::Empty => lines.push(format!("{:indent$}{name} → ε", "")),
            NodeKind::Leaf | NodeKind::Dot => {}
        }
    }
    lines
}
