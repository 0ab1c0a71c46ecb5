//! The storage of trees, under random shifts, reductions and recoveries, and in generated parsers.
//!
//! `walk` finds children from the back, and all other navigation by searching, so each checks the
//! other. What `walk` gives is compared with a tree of boxes.

use crate::support::{Crate, OXYACC, Scratch, run};
use oxyacc_runtime::format2::{Kind, Tape, tree};
use oxyacc_runtime::{Span, SyntaxNode, SyntaxTree};
use oxyacc_syntax::util::random::Random;
use std::collections::HashSet;

#[derive(Clone, Copy, Debug, PartialEq)]
struct Number(usize);

impl Kind for Number {
    type Text = [u8];

    fn from_number(number: usize) -> Self {
        Self(number)
    }
}

type Node<'t> = SyntaxNode<'t, Number>;

const SKIPPED: usize = 0;
const ERROR: usize = 1;
const TRIVIA: usize = 3;
const DROPPED: usize = 4;
/// The second is too big for a token's usual record.
const TOKENS: [usize; 2] = [5, 5000];
const ROOT: usize = 6000;

/// A token or node as accessors should see it.
#[derive(Debug, PartialEq)]
struct Boxed {
    kind: usize,
    label: u8,
    is_missing_token: bool,
    children: Vec<Boxed>,
}

fn boxed(kind: usize, is_missing_token: bool, children: Vec<Boxed>) -> Boxed {
    Boxed {
        kind,
        label: 0,
        is_missing_token,
        children,
    }
}

/// Feeds a tape and a stack of boxes alike.
struct Builder {
    random: Random,
    tape: Tape,
    stack: Vec<Vec<Boxed>>,
    end: usize,
    /// The kind and span of each token with text.
    tokens: Vec<(usize, Span)>,
}

impl Builder {
    fn read(&mut self, kind: usize) -> Span {
        let start = self.end + self.random.below(2);
        self.end = start + self.random.pick(&[1, 1, 1, 2, 3, 1023, 1024]);
        self.tokens.push((kind, Span::new(start, self.end)));
        Span::new(start, self.end)
    }

    fn step(&mut self) {
        let height = self.stack.len();
        let (length, kind) = (
            self.random.below(4).min(height),
            ROOT + 1 + self.random.below(3),
        );
        let above = self.random.below(3).min(height - length);
        match self.random.below(16) {
            0..6 => {
                let kind = *self.random.pick(&TOKENS);
                let span = self.read(kind);
                self.tape.shift(kind, span);
                self.stack.push(vec![boxed(kind, false, Vec::new())]);
            }
            6 => {
                self.tape.make_up();
                self.tape
                    .shift(TOKENS[0], Span::new(self.end + 1, self.end + 1));
                self.stack.push(vec![boxed(TOKENS[0], true, Vec::new())]);
            }
            7 => {
                let span = self.read(TRIVIA);
                self.tape.trivia(TRIVIA, span);
            }
            8 => {
                let span = self.read(DROPPED);
                self.tape.skip(DROPPED, span);
            }
            9 if above < height => {
                let bits = 1 << self.random.below(3);
                self.tape.label(above, bits);
                self.stack[height - above - 1]
                    .iter_mut()
                    .for_each(|it| it.label |= bits);
            }
            10 => {
                self.tape.wrap(above, length, kind);
                self.merge(above, length, Some(kind));
            }
            _ => {
                let node = self.random.one_in(2).then_some(kind);
                self.tape.reduce(node, length);
                self.merge(0, length, node);
            }
        }
    }

    fn merge(&mut self, above: usize, length: usize, node: Option<usize>) {
        let first = self.stack.len() - above - length;
        let mut parts: Vec<_> = self.stack.drain(first..first + length).flatten().collect();
        if let Some(kind) = node {
            parts = vec![boxed(kind, false, parts)];
        }
        self.stack.insert(first, parts);
    }
}

fn as_boxes(parent: Node<'_>) -> Vec<Boxed> {
    let is_proper = |kind: Number| kind.0 > DROPPED;
    let label = |child| {
        let has = |&label: &u8| tree::all(parent, |_, it| it == label).any(|it| it == child);
        (0..8).find(has).unwrap()
    };
    let convert = |child: Node<'_>, label| Boxed {
        label,
        ..boxed(
            child.kind().0,
            child.is_token() && child.is_missing(),
            as_boxes(child),
        )
    };
    let children = tree::all(parent, |kind, _| is_proper(kind));
    children.map(|child| convert(child, label(child))).collect()
}

fn check_navigation(root: Node<'_>) {
    let mut path: Vec<Node<'_>> = Vec::new();
    let mut seen = HashSet::new();
    for (depth, node) in root.walk() {
        assert!(seen.insert(node));
        path.truncate(depth);
        assert!(node.ancestors().eq(path.iter().rev().copied()));
        path.push(node);

        let (children, span): (Vec<_>, _) = (node.children().collect(), node.span());
        let mut end = span.start;
        for (index, child) in children.iter().enumerate() {
            assert_eq!(child.next_sibling(), children.get(index + 1).copied());
            assert_eq!(child.prev_sibling(), children[..index].last().copied());
            assert_eq!(child.span().start, end, "{child:?} in {node:?}");
            end = child.span().end;
        }
        if !node.is_token() {
            assert_eq!(end, span.end);
        } else if !span.is_empty() {
            assert_eq!(root.token_at(span.start), Some(node));
            assert_eq!(root.token_at(span.end - 1), Some(node));
        }
        assert_eq!(node.token_at(span.end), None);
        assert!(!node.is_missing() || span.is_empty());
        let first = node
            .token_at(span.start)
            .filter(|_| !node.is_token() && node != root);
        assert!(
            first.is_none_or(|it| ![SKIPPED, TRIVIA].contains(&it.kind().0)),
            "{node:?}"
        );
    }
}

#[test]
fn random_trees_hold_what_was_built() {
    for seed in 0..600 {
        let mut builder = Builder {
            random: Random(seed),
            tape: Tape::default(),
            stack: Vec::new(),
            end: 0,
            tokens: Vec::new(),
        };
        // The biggest have two levels of index.
        let steps = if seed < 3 { 3000 } else { seed % 90 };
        (0..steps).for_each(|_| builder.step());
        let text = vec![0; builder.end + builder.random.below(2)];
        builder.tape.accept(text.len());
        let tree = SyntaxTree::<Number>::new(&mut builder.tape, Some(ROOT), &text);
        let root = tree.syntax();

        assert_eq!(root.span(), Span::new(0, text.len()));
        let expected: Vec<_> = builder.stack.into_iter().flatten().collect();
        assert_eq!(as_boxes(root), expected, "seed {seed}");
        let tokens = root
            .walk()
            .map(|it| it.1)
            .filter(|it| it.is_token() && !it.is_missing());
        let tokens = tokens
            .map(|it| (it.kind().0, it.span()))
            .filter(|it| it.0 != SKIPPED);
        assert_eq!(tokens.collect::<Vec<_>>(), builder.tokens, "seed {seed}");
        for (_, node) in root.walk().filter(|it| it.1.kind().0 == DROPPED) {
            assert_eq!(node.parent().unwrap().kind().0, ERROR);
        }
        check_navigation(root);
    }
}

#[test]
fn a_child_is_found_anywhere_in_a_wide_node() {
    for place in 0..200 {
        let mut tape = Tape::default();
        for at in 0..200 {
            tape.shift(TOKENS[usize::from(at == place)], Span::new(at, at + 1));
        }
        tape.accept(200);
        let tree = SyntaxTree::<Number>::new(&mut tape, Some(ROOT), &[]);
        let found = tree::only(tree.syntax(), |kind, _| kind.0 == TOKENS[1]);
        assert_eq!(found.unwrap().span().start, place);
        assert_eq!(tree::only(tree.syntax(), |kind, _| kind.0 == TRIVIA), None);
    }
}

/// Anything quadratic would not end.
#[test]
fn a_loop_may_ask_a_wide_node_again_and_again() {
    const WIDTH: usize = 100_000;
    let mut tape = Tape::default();
    for at in 0..WIDTH {
        let kind = TOKENS[usize::from(at == WIDTH / 2)];
        tape.shift(kind, Span::new(2 * at, 2 * at + 1));
    }
    tape.label(1, 1);
    tape.accept(2 * WIDTH);
    let tree = SyntaxTree::<Number>::new(&mut tape, Some(ROOT), &[]);
    let (root, start) = (tree.syntax(), |it: Option<Node<'_>>| Some(it?.span().start));
    for _ in 0..WIDTH / 10 {
        assert_eq!(tree::only(root, |kind, _| kind.0 == TRIVIA), None);
        let middle = tree::only(root, |kind, _| kind.0 == TOKENS[1]);
        assert_eq!(start(middle), Some(WIDTH));
        let mut unlabelled = tree::all(root, |_, label| label == 0);
        assert_eq!(
            (unlabelled.len(), start(unlabelled.next())),
            (WIDTH - 1, Some(0))
        );
        assert_eq!(tree::all(root, |_, _| true).len(), WIDTH);
        assert_eq!(start(root.children().next_back()), Some(2 * WIDTH - 1));
    }
}

/// During a repair, a lexer with contextual tokens may read the same text in another way.
#[test]
fn trivia_of_an_earlier_reading_is_forgotten() {
    for stale in [1..2, 1..3, 2..5, 3..6] {
        let mut tape = Tape::default();
        tape.trivia(TRIVIA, stale.into());
        tape.shift(TOKENS[0], Span::new(0, 2));
        tape.shift(TOKENS[0], Span::new(4, 6));
        tape.accept(6);
        let tree = SyntaxTree::<Number>::new(&mut tape, Some(ROOT), &[]);
        let expected = "Number(6000) 0..6\n  Number(5) 0..2\n  Number(0) 2..4\n  Number(5) 4..6\n";
        assert_eq!(tree.to_string(), expected);
    }
}

/// Anything that recursed would overflow the stack, and anything quadratic would not end.
#[test]
fn depth_costs_nothing() {
    const DEPTH: usize = 50_000;
    for leans_left in [false, true] {
        let mut tape = Tape::default();
        for at in 0..DEPTH {
            tape.shift(TOKENS[0], Span::new(2 * at, 2 * at + 1));
            if leans_left {
                tape.reduce(Some(ROOT), 1 + usize::from(at > 0));
            }
        }
        for at in (0..DEPTH).filter(|_| !leans_left) {
            tape.reduce(Some(ROOT), 1 + usize::from(at > 0));
        }
        tape.accept(2 * DEPTH);
        let tree = SyntaxTree::<Number>::new(&mut tape, None, &[])
            .clone()
            .into_owned();
        let innermost = tree
            .syntax()
            .token_at(if leans_left { 0 } else { 2 * DEPTH - 2 });
        let lengths = innermost.unwrap().ancestors().map(|it| it.span().len());
        assert!(lengths.eq((0..DEPTH - 1).map(|it| 2 * it + 1).chain([2 * DEPTH])));
        assert_eq!(tree.syntax().walk().count(), 3 * DEPTH);
    }
}

const GRAMMAR: &str = include_str!("../cases/tapes/lists.y");
const LEXER: &str = include_str!("../cases/tapes/lists.l");

#[test]
fn every_parser_keeps_trivia_and_text() {
    let mut krate = Crate::new();
    let mut generate = |module, options: &str, flags: &[&str]| {
        let specs = [
            ("lists.y", GRAMMAR),
            ("lists.l", &format!("{options}{LEXER}")),
        ];
        krate.generate(module, &specs, flags).ok();
    };
    let (mut items, mut calls) = (
        include_str!("../cases/tapes/main.rs").to_owned(),
        String::new(),
    );
    for (module, flag) in [
        ("tables", "-Dparse.code=tables"),
        ("direct", "-Dparse.code=direct"),
        ("glr", "-Dparse.algorithm=glr"),
        ("ll1", "-Dparse.algorithm=ll1"),
        ("descent", "-Dparse.algorithm=recursive-descent"),
    ] {
        generate(module, "", &["-Dapi.tree=typed", flag]);
        let checks = include_str!("../cases/tapes/typed.rs");
        items += &format!("mod of_{module} {{ use crate::{module} as lang;\n{checks} }}\n");
        calls += &format!("of_{module}::check();");
    }
    generate("bytes", "%option 8bit\n", &["-Dapi.tree=typed"]);
    generate("plain", "", &["-Dapi.tree", "-Dparse.recovery=repair"]);
    generate("no_tree", "", &[]);
    let values = [("values.y", include_str!("../cases/tapes/values.y"))];
    krate
        .generate("values", &values, &["-Dapi.tree=typed"])
        .ok();
    // Only the values that an action reads have a stack.
    assert!(!krate.scratch.read("tables/mod.rs").contains("values_0"));
    assert!(!krate.scratch.read("values/mod.rs").contains("(i32, i32)"));
    let program = krate.compile(&format!("{items}fn main() {{ {calls} check_the_rest(); }}"));
    program.run(&[], b"").ok();
}

#[test]
fn run_passes_over_trivia() {
    let scratch = Scratch::new();
    scratch.write("lists.y", GRAMMAR);
    scratch.write("lists.l", LEXER);
    let output = |flags: &[&str], text| {
        let mut command = scratch.command(OXYACC);
        command.args(["run", "lists.y", "lists.l", "--text", text]);
        run(command.args(flags), b"").ok().stdout.clone()
    };
    let commented = "#a\n{ b #c\n#d\n; }#e";
    for flags in [&[][..], &["--trace"], &["--trace", "-Dparse.algorithm=ll1"]] {
        assert_eq!(output(flags, commented), output(flags, "{ b; }"));
    }
    let typed = output(&["-Dapi.tree=typed"], commented);
    assert_eq!(typed.matches("COMMENT").count(), 4);
}
