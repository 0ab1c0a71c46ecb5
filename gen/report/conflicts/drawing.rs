//! Derivation trees as text: the symbols on one line, and under them a bracket for each rule.
//!
//! ```text
//! e '+' e • '*' e
//! └── e ──┘
//! └───── e ─────┘
//! ```

use super::{Node, NodeKind};
use oxyacc_grammar::Grammar;

/// A wider tree is drawn as an outline, since brackets mean nothing once lines wrap.
const WIDEST: usize = 110;

struct Bracket<'g> {
    label: &'g str,
    /// The first and the last word above it.
    first: usize,
    last: usize,
    row: usize,
}

/// Draws a subtree, given as its nodes in preorder.
pub fn draw(grammar: &Grammar, nodes: &[Node]) -> Vec<String> {
    let (words, brackets) = &arrange(grammar, nodes);
    // The column of each word, and that of the end.
    let mut columns = [0; WIDEST + 1];
    let (mut brackets_left, mut rows) = (&brackets[..], 0);
    for (index, word) in words.iter().enumerate() {
        let mut end = columns[index] + width(word) + 1;
        while let [bracket, rest @ ..] = brackets_left
            && bracket.last == index
        {
            end = end.max(columns[bracket.first] + width(bracket.label) + 5);
            (brackets_left, rows) = (rest, bracket.row.max(rows));
        }
        if end > WIDEST {
            return outline(grammar, nodes);
        }
        columns[index + 1] = end;
    }
    let mut lines = vec![String::new(); 1 + rows];
    let mut put = |row: usize, column: usize, text: &str| {
        let gap = column - width(&lines[row]);
        lines[row] += &format!("{:gap$}{text}", "");
    };
    for (index, word) in words.iter().enumerate() {
        put(0, columns[index], word);
    }
    for it in brackets {
        let (label, start) = (format!(" {} ", it.label), columns[it.first]);
        let inside = columns[it.last + 1] - start - 3;
        put(it.row, start, &format!("└{label:─^inside$}┘"));
    }
    lines
}

fn width(text: &str) -> usize {
    text.chars().count()
}

/// The words of the top line, and the brackets in postorder.
fn arrange<'g>(grammar: &'g Grammar, nodes: &[Node]) -> (Vec<&'g str>, Vec<Bracket<'g>>) {
    let (mut words, mut brackets) = (Vec::new(), Vec::<Bracket>::new());
    // The rules that are still open, one at each depth, with the lowest row below them so far.
    let mut open: Vec<Bracket> = Vec::new();
    for (index, node) in nodes.iter().enumerate() {
        let (label, first) = (grammar.name(node.symbol), words.len());
        match node.kind {
            NodeKind::Leaf => words.push(label),
            NodeKind::Dot => words.push("•"),
            _ => open.push(Bracket {
                label,
                first,
                last: 0,
                row: 0,
            }),
        }
        let next_depth = nodes.get(index + 1).unwrap_or(&nodes[0]).depth - nodes[0].depth;
        while open.len() > next_depth
            && let Some(mut ended) = open.pop()
        {
            if ended.first == words.len() {
                words.push("ε");
            }
            (ended.last, ended.row) = (words.len() - 1, ended.row + 1);
            // Of a chain of more than three rules over the same words, only the ends are drawn.
            if let [.., lowest, middle, _] = &mut brackets[..]
                && (lowest.first, lowest.last) == (ended.first, ended.last)
            {
                (middle.label, ended.row) = ("…", ended.row - 1);
                brackets.pop();
            }
            if let [.., parent] = &mut open[..] {
                parent.row = parent.row.max(ended.row);
            }
            brackets.push(ended);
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
        let name = match node.kind {
            NodeKind::Dot => "•",
            _ => grammar.name(node.symbol),
        };
        holders.truncate(depth);
        if let Some(&holder) = holders.last() {
            lines[holder] += &format!(" {name}");
        }
        let indent = 2 * depth.min(WIDEST / 4);
        holders.push(lines.len());
        let body = match node.kind {
            NodeKind::Rule(_) => "",
            NodeKind::Empty => " ε",
            NodeKind::Leaf | NodeKind::Dot => continue,
        };
        lines.push(format!("{:indent$}{name} →{body}", ""));
    }
    lines
}
