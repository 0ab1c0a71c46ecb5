//! The leftmost or the rightmost derivation, read off a tree.

use super::tree::{Content, Tree};
use crate::analyze::align::write_in_blocks;
use oxyacc_grammar::Grammar;
use oxyacc_tables::names::rule_text;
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
}

pub fn write(
    tree: &Tree,
    root: usize,
    grammar: &Grammar,
    order: Order,
    out: &mut dyn Write,
) -> io::Result<()> {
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
    write_in_blocks(head.into_iter().chain(steps.by_ref().take(MAX_STEPS)), out)?;
    match steps.next() {
        Some(_) => writeln!(out, "(a derivation shows the first {MAX_STEPS} steps)"),
        None => Ok(()),
    }
}
