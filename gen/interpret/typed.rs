//! The tree of `%define api.tree typed`, built on the runtime's own tape as generated code builds it.

use super::Input;
use oxyacc_grammar::shape::{Shape, Step};
use oxyacc_runtime::SyntaxTree;
use oxyacc_runtime::format2::{Kind, Tape, TokenText};
use std::io::{self, Write};

/// As where a tree prints itself.
const DEEPEST_INDENT: usize = 32;

/// A kind of node or token, in place of `SyntaxKind`.
#[derive(Clone, Copy)]
pub struct Number(usize);

impl Kind for Number {
    type Text = [u8];

    fn from_number(number: usize) -> Self {
        Self(number)
    }
}

/// It has no text, since the input is at hand wherever it is shown.
pub struct TypedTree(SyntaxTree<'static, Number>);

/// A tape that has the input's trivia, which it files by position.
pub fn tape(input: &Input<'_>) -> Tape {
    let mut tape = Tape::default();
    for it in &input.lexemes {
        if input.vocabulary.tokens[it.kind].is_trivia {
            tape.trivia(it.kind.index(), it.span());
        }
    }
    tape
}

pub fn reduce(tape: &mut Tape, shape: &Shape, rule: usize) {
    let plan = &shape.rules[rule];
    for step in &plan.steps {
        match *step {
            Step::Mark { above, bits } => tape.label(above, bits),
            Step::Wrap {
                above,
                length,
                kind,
            } => tape.wrap(above, length, kind.index()),
        }
    }
    tape.reduce(plan.node.map(|it| it.index()), plan.length);
}

impl TypedTree {
    pub fn new(mut tape: Tape, shape: &Shape, start: usize) -> Self {
        let wrapper = shape.roots[start].wrapper.map(|it| it.index());
        Self(SyntaxTree::new(&mut tape, wrapper, &[][..]))
    }

    /// The same text as the generated parser's tree prints.
    pub fn write_text(
        &self,
        shape: &Shape,
        input: &Input<'_>,
        out: &mut dyn Write,
    ) -> io::Result<()> {
        for (depth, node) in self.0.syntax().walk() {
            let name = shape.kind_of(node.kind().0).name.trim_start_matches("r#");
            write!(out, "{:1$}", "", 2 * depth.min(DEEPEST_INDENT))?;
            if depth > DEEPEST_INDENT {
                write!(out, "[{depth}] ")?;
            }
            let range = node.span().range();
            let text = match node.is_token() {
                true if node.is_missing() => None,
                true => Some(input.text.get(range.clone()).unwrap_or_default()),
                false => Some(&[][..]),
            };
            writeln!(out, "{name} {range:?}{}", TokenText(text))?;
        }
        Ok(())
    }

    /// Skipped text is left out.
    pub fn write_dot(
        &self,
        shape: &Shape,
        input: &Input<'_>,
        out: &mut dyn Write,
    ) -> io::Result<()> {
        let nodes = self.0.syntax().walk().filter(|(_, it)| it.kind().0 != 0);
        let nodes = nodes.map(|(depth, node)| {
            let name = &shape.kind_of(node.kind().0).name;
            match node.is_token() {
                true => (depth, format!("{name} {}", input.quote(node.span())), true),
                false => (depth, name.clone(), false),
            }
        });
        super::tree::write_graph(nodes, out)
    }
}
