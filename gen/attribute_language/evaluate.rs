//! Computes the attributes of a parse tree, each once and when it is first needed.
//!
//! The tree is laid out again by the model's productions, with a slot for each attribute and local
//! value. Explicit stacks take the place of recursion, so the tree may be of any depth.

use super::Program;
use super::execute::{Cell, Effects, Fault, Machine, Outcome, fault};
use super::resolve::NOTHING;
use super::value::{Type, Value};
use crate::interpret::Input;
use crate::interpret::tree::{Content, Tree};
use oxyacc_grammar::Grammar;
use oxyacc_grammar::attributes::{Equation, LOCAL, Occurrence};
use oxyacc_runtime::Position;
use oxyacc_syntax::diagnostic::Diagnostic;
use std::ops::Range;

/// What a node or a slot costs, for the memory that it takes.
const STEPS_FOR_A_SLOT: usize = 3;

pub struct Node {
    pub symbol: usize,
    /// A token has none.
    pub production: Option<usize>,
    /// Its children are nodes in a row, and its attributes and its local values are slots in a row.
    pub children: Range<usize>,
    pub first_slot: usize,
    first_local: usize,
    /// The bytes of the input that it derives, if it derives a token.
    pub span: Option<Range<usize>>,
}

#[derive(Default)]
pub struct Slot {
    /// The node whose production defines it, and the index of the equation.
    pub definition: Option<(u32, u32)>,
    pub cell: Option<Cell>,
}

pub struct Evaluation<'a> {
    pub program: &'a Program,
    input: &'a Input<'a>,
    /// The root is the first.
    pub nodes: Vec<Node>,
    pub slots: Vec<Slot>,
    /// The slots, each after those that it reads.
    pub order: Vec<usize>,
    pub effects: Effects,
    /// The node that was worked on last, for the message of a fault.
    at: usize,
}

impl<'a> Evaluation<'a> {
    pub fn new(program: &'a Program, input: &'a Input<'a>) -> Self {
        let (nodes, slots, order, effects) = Default::default();
        Self {
            program,
            input,
            nodes,
            slots,
            order,
            effects,
            at: 0,
        }
    }

    /// The program must have no circle. `name` is that of the input.
    pub fn run(
        &mut self,
        grammar: &Grammar,
        tree: &Tree,
        root: usize,
        name: &str,
    ) -> Result<(), Box<Diagnostic>> {
        let result = self
            .lay_out(grammar, tree, root)
            .and_then(|()| self.compute_all());
        result.map_err(|it| {
            let (Fault { message, place, .. }, mut node) = (*it, &self.nodes[self.at]);
            let error = Diagnostic::error(place, message);
            if node.span.is_none() {
                node = &self.nodes[0];
            }
            let position =
                Position::of(node.span.as_ref().map_or(0, |it| it.start), self.input.text);
            let text = Value::String(self.text(node).chars().take(40).collect::<String>().into());
            error
                .note(format!("in {} at {name}:{position}", text.quoted()))
                .into()
        })
    }

    pub fn text(&self, node: &Node) -> std::borrow::Cow<'a, str> {
        const MAX_BYTES: usize = 1 << 10;
        let span = node.span.clone().unwrap_or_default();
        let end = if node.production.is_some() {
            span.end.min(span.start + MAX_BYTES)
        } else {
            span.end
        };
        String::from_utf8_lossy(&self.input.text[span.start..end.max(span.start)])
    }

    fn add_node(&mut self, symbol: usize, span: Option<Range<usize>>) {
        let first_slot = self.slots.len();
        let count = self.program.model.symbols[symbol].attributes.len();
        self.slots.resize_with(first_slot + count, Slot::default);
        self.nodes.push(Node {
            symbol,
            production: None,
            children: 0..0,
            first_slot,
            first_local: 0,
            span,
        });
    }

    fn lay_out(&mut self, grammar: &Grammar, tree: &Tree, root: usize) -> Outcome<()> {
        let (program, mut spans) = (self.program, Vec::<Option<Range<usize>>>::new());
        for (index, node) in tree.nodes.iter().enumerate() {
            let children = tree.children(index).filter_map(|it| spans[it].clone());
            let span = match node.content {
                Content::Token(token) => Some(self.input.lexemes[token as usize].span().range()),
                _ => children.reduce(|right, left| left.start..right.end),
            };
            spans.push(span);
        }
        self.add_node(program.model.starts[0], spans[root].clone());
        let mut pending = vec![(0, root)];
        while let Some((node, parsed)) = pending.pop() {
            let symbol = self.nodes[node].symbol;
            let (Content::Rule(rule), false) = (
                tree.nodes[parsed].content,
                program.model.symbols[symbol].is_token,
            ) else {
                continue;
            };
            let mut children = Vec::from_iter(tree.children(parsed));
            let index = program.production(symbol, &grammar.rules[rule]);
            let (production, first, size) = (
                &program.model.productions[index],
                self.nodes.len(),
                self.slots.len(),
            );
            for &symbol in &production.symbols[1..] {
                let child = children.pop_if(|_| symbol != NOTHING);
                pending.extend(child.map(|it| (self.nodes.len(), it)));
                self.add_node(symbol, child.and_then(|it| spans[it].clone()));
            }
            let (children, it) = (first..self.nodes.len(), &mut self.nodes[node]);
            (it.production, it.children, it.first_local) =
                (Some(index), children, self.slots.len());
            self.slots
                .resize_with(self.slots.len() + production.locals, Slot::default);
            for (number, equation) in production.equations.iter().enumerate() {
                let slot = self.slot(node, equation.defines);
                self.slots[slot].definition = Some((node as u32, number as u32));
            }
            let growth = self.slots.len() - size + production.symbols.len();
            self.effects
                .spend(STEPS_FOR_A_SLOT * growth, production.place)?;
        }
        Ok(())
    }

    pub fn slot(&self, node: usize, occurrence: Occurrence) -> usize {
        let node = &self.nodes[node];
        occurrence.attribute
            + match occurrence.position {
                0 => node.first_slot,
                LOCAL => node.first_local,
                position => self.nodes[node.children.start + position - 1].first_slot,
            }
    }

    /// The node and the production that define a slot, and the equation with its index.
    pub fn equation(&self, slot: usize) -> Option<(usize, usize, &'a Equation, usize)> {
        let (node, number) = self.slots[slot].definition?;
        let (node, number) = (node as usize, number as usize);
        let production = self.nodes[node].production?;
        Some((
            node,
            production,
            &self.program.model.productions[production].equations[number],
            number,
        ))
    }

    fn compute_all(&mut self) -> Outcome<()> {
        let program = self.program;
        for node in 0..self.nodes.len() {
            self.read_token(node)?;
        }
        // Calls are made in the order of the walk, whatever the order of the values that they need.
        let mut walk = vec![(0, 0)];
        while let Some((node, passed)) = walk.pop() {
            let Some(production) = self.nodes[node].production else {
                continue;
            };
            for &(_, local) in program.codes[production]
                .calls
                .iter()
                .filter(|it| it.0 == passed)
            {
                self.demand(self.nodes[node].first_local + local, true)?;
            }
            if let Some(child) = self.nodes[node].children.clone().nth(passed) {
                walk.extend([(node, passed + 1), (child, 0)]);
            }
        }
        for slot in 0..self.slots.len() {
            self.demand(slot, false)?;
        }
        for node in (0..self.nodes.len()).rev() {
            let Node {
                symbol, first_slot, ..
            } = self.nodes[node];
            for attribute in 0..program.kinds(symbol).len() {
                self.demand(first_slot + attribute, true)?;
            }
        }
        Ok(())
    }

    /// `run` executes no lexer's action, so a token's value is its text, read as the declared type.
    fn read_token(&mut self, index: usize) -> Outcome<()> {
        let node = &self.nodes[index];
        let symbol = &self.program.model.symbols[node.symbol];
        let Some(at) = symbol
            .attributes
            .iter()
            .position(|it| it.name == "VAL" && symbol.is_token)
        else {
            return Ok(());
        };
        let (text, kind) = (self.text(node), self.program.kinds(node.symbol)[at]);
        let value = match text.parse::<char>() {
            Ok(letter) if symbol.name == "letter" && kind == Type::Int => {
                Ok(Value::Int(letter as i64))
            }
            _ => Value::String(text.into()).convert(kind),
        };
        self.at = index;
        let explained = |reason| format!("a token's `VAL` is its text, and {reason}");
        let value = value.map_err(|it| fault(symbol.attributes[at].place, explained(it)))?;
        self.slots[node.first_slot + at].cell = Some(Cell::Value(value));
        Ok(())
    }

    /// Computes a slot, after all that it needs.
    fn demand(&mut self, wanted: usize, needs_value: bool) -> Outcome<()> {
        let mut pending = Vec::from_iter(self.slots[wanted].cell.is_none().then_some(wanted));
        while let Some(&slot) = pending.last() {
            let count = pending.len();
            if self.slots[slot].cell.is_none() {
                if let Some((node, _, equation, _)) = self.equation(slot) {
                    let reads = equation.reads.iter().rev().map(|&it| self.slot(node, it));
                    pending.extend(reads.filter(|&it| self.slots[it].cell.is_none()));
                }
                if pending.len() > count {
                    continue;
                }
                self.slots[slot].cell = Some(self.compute(slot)?);
                self.order.push(slot);
            }
            pending.pop();
        }
        let (Some(Cell::Absent(reason)), true) = (&self.slots[wanted].cell, needs_value) else {
            return Ok(());
        };
        let (node, production, ..) = self.equation(wanted).expect("an attribute has an equation");
        let place = self.program.model.productions[production].place;
        self.at = node;
        Err(reason
            .clone()
            .unwrap_or_else(|| fault(place, "an attribute of this rule is never assigned".into())))
    }

    fn compute(&mut self, slot: usize) -> Outcome<Cell> {
        let Some((node, production, equation, number)) = self.equation(slot) else {
            return Ok(Cell::Absent(None));
        };
        let (program, code) = (self.program, &self.program.codes[production]);
        let mut inputs = equation
            .reads
            .iter()
            .filter_map(|&it| self.slots[self.slot(node, it)].cell.clone());
        let Some((slice, variables)) = &code.formulas[number] else {
            return Ok(inputs.next().unwrap_or(Cell::Absent(None)));
        };
        let kinds = &program.scopes[code.rule].kinds;
        let mut cells = vec![Cell::Absent(None); kinds.len()];
        variables
            .iter()
            .zip(inputs)
            .for_each(|(&variable, cell)| cells[variable] = cell);
        self.at = node;
        let children = &self.nodes[self.nodes[node].children.clone()];
        let mut machine = Machine {
            variables: &program.spec.rules[code.rule].variables,
            kinds,
            cells,
            is_empty: &|position| children[position - 1].span.is_none(),
            effects: &mut self.effects,
        };
        match (machine.run(&slice.body), slice.target) {
            (Ok(()), Some(target)) => Ok(machine.cells.swap_remove(target)),
            (Ok(()), None) => Ok(Cell::Value(Value::Bool(true))),
            (Err(fault), Some(_)) if fault.is_absence => Ok(Cell::Absent(Some(fault))),
            (Err(fault), _) => Err(fault),
        }
    }
}
