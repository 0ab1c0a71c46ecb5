//! The leftmost or the rightmost derivation, or the reductions that undo the latter, read off a tree.

use super::tree::{Content, Tree};
use crate::analyze::align::write_in_blocks;
use oxyacc_grammar::Grammar;
use oxyacc_tables::names::{rule_text, symbols_text};
use std::io::{self, Write};

/// A form shows this many symbols on each side of its last step, which keeps the output linear.
const REACH: usize = 40;
/// A step can take a thousand bytes, so only the first ones are shown.
const MAX_STEPS: usize = 100_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Order {
    #[value(alias = "left")]
    Leftmost,
    #[value(alias = "right")]
    Rightmost,
    /// The rightmost derivation backwards, with each handle in brackets
    #[value(alias = "handles")]
    Reductions,
}

pub fn write(
    tree: &Tree,
    root: usize,
    grammar: &Grammar,
    order: Order,
    out: &mut dyn Write,
) -> io::Result<()> {
    if order == Order::Reductions {
        return write_reductions(tree, root, grammar, out);
    }
    let name = |&node: &usize| grammar.name(tree.nodes[node].symbol);
    let head = [
        ["rule", "", "sentential form"].map(String::from).into(),
        vec![String::new(), String::new(), format!("  {}", name(&root))],
    ];
    // The form is split at the next symbol to rewrite. Both halves end at the split.
    let (mut done, mut pending) = (Vec::new(), vec![root]);
    let mut steps = std::iter::from_fn(|| {
        loop {
            let node = pending.pop()?;
            let Content::Rule(rule) = tree.nodes[node].content else {
                done.push(node);
                continue;
            };
            let siblings = pending.len();
            pending.extend(tree.children(node));
            let (left, right) = if order == Order::Leftmost {
                (&done, &pending)
            } else {
                pending[siblings..].reverse();
                (&pending, &done)
            };
            let near = |half: &[usize]| -> Vec<&str> {
                let cut = half.len().saturating_sub(REACH);
                let shown = half[cut..].iter().map(name);
                (cut > 0).then_some("…").into_iter().chain(shown).collect()
            };
            let mut form = near(left);
            form.extend(near(right).into_iter().rev());
            form.extend(form.is_empty().then_some("ε"));
            let form = format!("⇒ {}", form.join(" "));
            return Some(vec![rule.to_string(), rule_text(grammar, rule), form]);
        }
    });
    write_steps(head, &mut steps, out)
}

/// The nodes lie in the order of the reductions, and the form is the parser's stack and its input.
fn write_reductions(
    tree: &Tree,
    root: usize,
    grammar: &Grammar,
    out: &mut dyn Write,
) -> io::Result<()> {
    let nodes = &tree.nodes[..=root];
    let leaves = nodes
        .iter()
        .filter(|it| !matches!(it.content, Content::Rule(_)));
    let leaves = Vec::from_iter(leaves.map(|it| grammar.name(it.symbol)));
    let (mut stack, mut input) = (Vec::new(), &leaves[..]);
    let steps = nodes.iter().filter_map(|node| {
        let Content::Rule(rule) = node.content else {
            stack.extend(input.split_off_first());
            return None;
        };
        let rhs = &grammar.rules[rule].rhs;
        stack.truncate(stack.len().saturating_sub(rhs.len()));
        let handle = match symbols_text(grammar, rhs) {
            _ if rhs.is_empty() => "[ε]".to_owned(),
            symbols => format!("[{symbols}]"),
        };
        let cut = stack.len().saturating_sub(REACH);
        let mut form = Vec::from_iter((cut > 0).then_some("…"));
        form.extend(&stack[cut..]);
        form.push(&handle);
        form.extend(input.iter().take(REACH));
        form.extend((input.len() > REACH).then_some("…"));
        let row = vec![form.join(" "), rule.to_string(), rule_text(grammar, rule)];
        stack.push(grammar.name(node.symbol));
        Some(row)
    });
    let last = vec![grammar.name(nodes[root].symbol).to_owned()];
    let head = ["sentential form", "rule", ""].map(String::from).into();
    write_steps([head], &mut steps.chain([last]), out)
}

fn write_steps(
    head: impl IntoIterator<Item = Vec<String>>,
    steps: &mut dyn Iterator<Item = Vec<String>>,
    out: &mut dyn Write,
) -> io::Result<()> {
    write_in_blocks(head.into_iter().chain(steps.take(MAX_STEPS)), out)?;
    match steps.next() {
        Some(_) => writeln!(out, "(a derivation shows the first {MAX_STEPS} steps)"),
        None => Ok(()),
    }
}
