//! The attributed tree, and its dependency graph. Neither shows auxiliary nodes or hidden attributes.

use super::evaluate::{Evaluation, Node};
use super::execute::Cell;
use super::resolve::NOTHING;
use super::value::Value;
use crate::interpret::tree::write_outline;
use oxyacc_report::graph::quoted;
use std::io::{self, Write};

/// Longer values are cut short, except in the last lines. Each node may hold most of the input.
const MAX_SHOWN: usize = 200;

fn shortened(text: &str, length: usize) -> String {
    let cut = text.char_indices().nth(length);
    cut.map_or_else(|| text.to_owned(), |(at, _)| format!("{}…", &text[..at]))
}

impl Evaluation<'_> {
    fn shown(&self, slot: usize, length: usize) -> String {
        match &self.slots[slot].cell {
            Some(Cell::Value(Value::String(text))) => format!("{:?}", shortened(text, length)),
            Some(Cell::Value(value)) => value.to_string(),
            _ => "no value".to_owned(),
        }
    }

    /// The slot of each of a node's attributes, and `name = value`.
    fn attributes(&self, node: &Node, length: usize) -> Vec<(usize, String)> {
        let declared = &self.program.model.symbols[node.symbol].attributes
            [..self.program.kinds(node.symbol).len()];
        let slots = (node.first_slot..).zip(declared);
        slots
            .map(|(slot, it)| (slot, format!("{} = {}", it.name, self.shown(slot, length))))
            .collect()
    }

    /// The children of a node from right to left, with those of an auxiliary one in its place.
    fn under(&self, node: usize) -> Vec<usize> {
        let (mut found, mut pending) = (
            Vec::new(),
            Vec::from_iter(self.nodes[node].children.clone()),
        );
        while let Some(child) = pending.pop() {
            let Node {
                symbol,
                ref children,
                ..
            } = self.nodes[child];
            match symbol != NOTHING && self.program.model.symbols[symbol].is_auxiliary {
                true => pending.extend(children.clone()),
                false => found.push(child),
            }
        }
        found
    }

    fn label(&self, node: usize) -> String {
        let node = &self.nodes[node];
        let symbol = &self.program.model.symbols[node.symbol];
        let mut label = if node.symbol == NOTHING {
            "ε".to_owned()
        } else {
            symbol.name.clone()
        };
        let attributes =
            Vec::from_iter(self.attributes(node, MAX_SHOWN).into_iter().map(|it| it.1));
        if !attributes.is_empty() {
            label += &format!("  {}", attributes.join(", "));
        } else if symbol.is_token
            && symbol.name.starts_with(char::is_alphabetic)
            && symbol.name != self.text(node)
        {
            label += &format!(" {:?}", shortened(&self.text(node), MAX_SHOWN));
        }
        label
    }

    /// What the calls of `print` and `write` gave, and then an empty line.
    pub fn write_printed(&self, out: &mut dyn Write) -> io::Result<()> {
        match &*self.effects.printed {
            "" => Ok(()),
            text => writeln!(out, "{}\n", text.strip_suffix('\n').unwrap_or(text)),
        }
    }

    /// The tree, and then a line for each attribute of the root.
    pub fn write_tree(&self, out: &mut dyn Write) -> io::Result<()> {
        write_outline(0, &|node| self.under(node), &|node| self.label(node), out)?;
        let mut results = self.attributes(&self.nodes[0], usize::MAX).into_iter();
        writeln!(out)?;
        results.try_for_each(|(_, line)| writeln!(out, "{line}"))
    }

    /// A vertex for each attribute of each node, and a dashed one for each other value that a
    /// statement assigned. Copies are passed over.
    pub fn write_graph(&self, out: &mut dyn Write) -> io::Result<()> {
        let program = self.program;
        writeln!(out, "digraph dependencies {{\n  rankdir=BT;")?;
        let mut vertex = |slot: usize, label: String, text: &str, style: &str| {
            let (label, text) = (quoted(&label, "\\n"), quoted(&shortened(text, 20), ""));
            writeln!(out, "  a{slot} [label={label} + {text}, shape=box{style}];")
        };
        // For each slot, the vertex that stands for it.
        let mut vertices = vec![None; self.slots.len()];
        for node in &self.nodes {
            for (slot, text) in self.attributes(node, MAX_SHOWN) {
                vertex(
                    slot,
                    format!("{}.{text}", program.model.symbols[node.symbol].name),
                    &self.text(node),
                    "",
                )?;
                vertices[slot] = Some(slot);
            }
        }
        let is_attribute = Vec::from_iter(vertices.iter().map(Option::is_some));
        // For each slot, the attribute or the assigned value that it is a copy of.
        let (mut origins, mut edges) = (Vec::from_iter(0..self.slots.len()), Vec::new());
        let mut assigned = Vec::new();
        for &slot in &self.order {
            let Some((node, production, equation, number)) = self.equation(slot) else {
                continue;
            };
            let code = &program.codes[production];
            let reads = Vec::from_iter(
                equation
                    .reads
                    .iter()
                    .map(|&it| origins[self.slot(node, it)]),
            );
            match (&code.formulas[number], reads.first()) {
                (Some((slice, _)), _) => {
                    assigned.extend(slice.target.map(|it| (slot, code.rule, it)));
                    edges.extend(reads.iter().map(|&read| (read, slot)));
                }
                (None, Some(&read)) if !is_attribute[slot] => origins[slot] = read,
                (None, Some(&read)) if vertices[read].is_none() => vertices[read] = Some(slot),
                (None, Some(&read)) => edges.push((read, slot)),
                (None, None) => {}
            }
        }
        for (slot, rule, variable) in assigned {
            if vertices[slot].is_none() {
                let variable = &program.spec.rules[rule].variables[variable];
                let label = format!("{variable} = {}", self.shown(slot, MAX_SHOWN));
                vertex(
                    slot,
                    label,
                    &program.spec.rules[rule].lhs.text,
                    ", style=dashed",
                )?;
                vertices[slot] = Some(slot);
            }
        }
        let mut edges = Vec::from_iter(
            edges
                .iter()
                .filter_map(|&(from, to)| vertices[from].zip(vertices[to])),
        );
        edges.sort_unstable();
        edges.dedup();
        edges
            .iter()
            .try_for_each(|(from, to)| writeln!(out, "  a{from} -> a{to};"))?;
        writeln!(out, "}}")
    }
}
