//! Accessors are exact: random grammars with names, against the derivations that made their inputs.
//!
//! The oracle knows nothing of kinds or marks. It notes which names are over each child as it writes
//! a text, and it counts from the grammar how often a name can occur, which rustc then checks.

use crate::support::{Crate, Random};
use std::fmt::Write;

const NONTERMINALS: usize = 3;
const KINDS: usize = 4;
/// Those for tokens, and those for nodes.
const NAMES: [[&str; 3]; 2] = [["s", "t", "u"], ["x", "y", "z"]];
const LEXER: &str = "%%\n\" \" ;\n.|\\n return yytext[0];\n";
const BACK_ENDS: [&str; 4] = [
    "-Dparse.code=tables",
    "-Dparse.algorithm=ll1",
    "-Dparse.code=direct",
    "-Dparse.algorithm=recursive-descent",
];

#[derive(Clone)]
struct Term {
    form: Form,
    name: Option<&'static str>,
    gives_nodes: bool,
}

#[derive(Clone)]
enum Form {
    Token(char),
    Node(usize),
    Action,
    /// Its item, and whether it can be absent and can repeat.
    Repeat(Box<Term>, bool, bool),
    /// Alternatives, each a token to tell it by and an item.
    Choice(Vec<(Term, Term)>),
    /// A way to write a list that is not empty, its separator and its item.
    List(usize, Box<Term>, Box<Term>),
}

struct Grammar {
    /// For each nonterminal, its alternatives with their kinds. The first has only tokens.
    rules: Vec<Vec<(usize, Vec<Term>)>>,
}

fn term(form: Form, gives_nodes: bool) -> Term {
    let name = None;
    Term {
        form,
        name,
        gives_nodes,
    }
}

fn token(character: char) -> Term {
    term(Form::Token(character), false)
}

fn random_term(random: &mut Random, gives_nodes: bool, depth: usize) -> Term {
    let inner = |random: &mut Random| random_term(random, gives_nodes, depth + 1);
    let form = match random.below(if depth < 2 { 7 } else { 2 }) {
        0 | 1 if gives_nodes => Form::Node(random.below(NONTERMINALS)),
        0 | 1 => Form::Token(*random.pick(&['a', 'a', 'b'])),
        2 => Form::Repeat(Box::new(inner(random)), true, false),
        3 => Form::Repeat(Box::new(inner(random)), random.one_in(2), true),
        4 => Form::Choice(vec![
            (token(','), inner(random)),
            (token(';'), inner(random)),
        ]),
        _ => {
            // A separator may look just like an item.
            let separator = match random.below(3) {
                0 if gives_nodes => term(Form::Node(random.below(NONTERMINALS)), true),
                0 | 1 => token('a'),
                _ => token('.'),
            };
            let is_simple = depth == 0 && !separator.gives_nodes && random.one_in(2);
            let (style, item) = match is_simple {
                true => (2 + random.below(2), random_term(random, gives_nodes, 2)),
                false => (random.below(2), inner(random)),
            };
            Form::List(style, Box::new(separator), Box::new(item))
        }
    };
    // Whatever can be empty or repeat is set apart by a token, or it would be ambiguous.
    match (depth, &form) {
        (1.., Form::Repeat(..) | Form::List(..)) => {
            let only = (token('\n'), term(form, gives_nodes));
            term(Form::Choice(vec![only]), gives_nodes)
        }
        _ => term(form, gives_nodes),
    }
}

fn rename(it: &mut Term, random: &mut Random, may_be_named: bool, odds: usize) {
    it.name = (may_be_named && random.one_in(odds))
        .then(|| *random.pick(&NAMES[it.gives_nodes as usize]));
    match &mut it.form {
        Form::Repeat(item, ..) => rename(item, random, false, 2),
        Form::Choice(all) => {
            for (first, item) in all {
                rename(first, random, true, 5);
                rename(item, random, true, 2);
            }
        }
        Form::List(style, separator, item) => {
            rename(separator, random, *style < 2, 3);
            rename(item, random, true, 3);
        }
        Form::Action => it.name = None,
        Form::Token(_) | Form::Node(_) => {}
    }
}

impl Grammar {
    fn new(random: &mut Random, is_lr: bool) -> Self {
        let (mut rules, mut first) = (Vec::new(), 'A'..='Z');
        for _ in 0..NONTERMINALS {
            let mut alternatives: Vec<(usize, Vec<Term>)> = Vec::new();
            for index in 0..2 {
                let mut members = vec![token(first.next().unwrap())];
                for _ in 0..1 + random.below(3) {
                    let gives_nodes = index > 0 && !random.one_in(3);
                    members.push(random_term(random, gives_nodes, 0));
                    members.extend(random.one_in(8).then(|| term(Form::Action, false)));
                    members.push(token('/'));
                }
                let has_actions = members.iter().any(|it| matches!(it.form, Form::Action));
                let has_helpers = members
                    .iter()
                    .any(|it| matches!(it.form, Form::List(2.., ..)));
                // The same symbols under other names must not be a conflict.
                let count =
                    1 + usize::from(is_lr && !has_actions && !has_helpers && random.one_in(2));
                for last in ['!', '?'].into_iter().take(count) {
                    let mut members = [&members[..], &[token(last)]].concat();
                    for it in &mut members {
                        let odds = if matches!(it.form, Form::Token(_)) {
                            9
                        } else {
                            2
                        };
                        rename(it, random, true, odds);
                    }
                    alternatives.push((random.below(KINDS), members));
                }
            }
            rules.push(alternatives);
        }
        Self { rules }
    }

    fn spec(&self) -> String {
        let mut helpers = Vec::new();
        let mut text = "%define api.tree typed\n%%\ntop: n0 | n1 | n2 | inlined;\n".to_owned();
        text += "%inline inlined: 'z' %node Z;\n";
        for (index, alternatives) in self.rules.iter().enumerate() {
            for (kind, members) in alternatives {
                let members: Vec<_> = members.iter().map(|it| spell(it, &mut helpers)).collect();
                writeln!(text, "n{index}: {} %node K{kind};", members.join(" ")).unwrap();
            }
        }
        text + &helpers.concat()
    }

    /// Each name of a kind, with the least and the most children that it can have. 2 is any number.
    fn accessors(&self, kind: usize) -> Vec<(&'static str, usize, usize)> {
        let alternatives = self.rules.iter().flatten().filter(|it| it.0 == kind);
        let range = |name: &&'static str| {
            let counts = alternatives.clone().map(|(_, members)| {
                (members.iter()).fold((0, 0), |sum, it| add(sum, count(it, name, false)))
            });
            let (least, most) = counts.reduce(either)?;
            (most > 0).then_some((*name, least, most))
        };
        NAMES.as_flattened().iter().filter_map(range).collect()
    }
}

fn spell(it: &Term, helpers: &mut Vec<String>) -> String {
    let text = match &it.form {
        Form::Token(character) => format!("{character:?}"),
        Form::Node(index) => format!("n{index}"),
        Form::Action => "{}".to_owned(),
        Form::Repeat(item, is_optional, repeats) => {
            let operator = ["", "?", "+", "*"][*is_optional as usize + 2 * *repeats as usize];
            spell(item, helpers) + operator
        }
        Form::Choice(all) => {
            let all =
                (all.iter()).map(|(a, b)| format!("{} {}", spell(a, helpers), spell(b, helpers)));
            format!("({})", all.collect::<Vec<_>>().join(" | "))
        }
        Form::List(style, separator, item) => {
            let (between, item) = (spell(separator, helpers), spell(item, helpers));
            let own = format!("list{}", helpers.len());
            helpers.extend(match style {
                0 => return format!("separated_nonempty_list({between}, {item}){}", label(it)),
                1 => {
                    return format!(
                        "separated_nonempty_trailing_list({between}, {item}){}",
                        label(it)
                    );
                }
                2 => Some(format!("{own}: {item} | {own} {between} {item};\n")),
                _ => Some(format!("{own}: {item} | {item} {between} {own};\n")),
            });
            own
        }
    };
    text + &label(it)
}

fn label(it: &Term) -> String {
    it.name.map_or(String::new(), |name| format!("[{name}]"))
}

fn add(a: (usize, usize), b: (usize, usize)) -> (usize, usize) {
    ((a.0 + b.0).min(1), (a.1 + b.1).min(2))
}

fn either(a: (usize, usize), b: (usize, usize)) -> (usize, usize) {
    (a.0.min(b.0), a.1.max(b.1))
}

fn count(it: &Term, name: &str, is_under: bool) -> (usize, usize) {
    let is_under = is_under || it.name == Some(name);
    match &it.form {
        Form::Token(_) | Form::Node(_) => (is_under as usize, is_under as usize),
        Form::Action => (0, 0),
        Form::Repeat(item, is_optional, repeats) => {
            let (least, most) = count(item, name, is_under);
            (
                least * !is_optional as usize,
                (most << *repeats as usize).min(2),
            )
        }
        Form::Choice(all) => (all.iter())
            .map(|(first, item)| add(count(first, name, false), count(item, name, is_under)))
            .reduce(either)
            .unwrap(),
        Form::List(_, separator, item) => {
            let one = count(item, name, is_under);
            add(one, (0, 2 * add(one, count(separator, name, false)).1))
        }
    }
}

struct Derivation<'a> {
    grammar: &'a Grammar,
    random: &'a mut Random,
    text: String,
    /// A line for each node, with what each of its accessors gives.
    lines: Vec<String>,
}

/// The names over a child, and its span.
type Children = Vec<(Vec<&'static str>, String)>;

impl Derivation<'_> {
    fn node(&mut self, nonterminal: usize, depth: usize) {
        let alternatives = &self.grammar.rules[nonterminal];
        let (kind, members) = match depth {
            ..2 => self.random.pick(alternatives),
            _ => &alternatives[0],
        };
        let (start, mut children) = (self.text.len(), Vec::new());
        for it in members {
            self.term(it, &[], depth, &mut children);
        }
        let mut line = format!("K{kind} {:?}", start..self.text.len() - 1);
        for (name, ..) in self.grammar.accessors(*kind) {
            let named = children.iter().filter(|it| it.0.contains(&name));
            let spans: Vec<_> = named.map(|it| &*it.1).collect();
            write!(line, " {name}=[{}]", spans.join(", ")).unwrap();
        }
        self.lines.push(line);
    }

    fn term(&mut self, it: &Term, over: &[&'static str], depth: usize, children: &mut Children) {
        let (start, names) = (self.text.len(), [over, it.name.as_slice()].concat());
        match &it.form {
            Form::Token(character) => self.text.extend([*character, ' ']),
            Form::Node(index) => self.node(*index, depth + 1),
            Form::Action => {}
            Form::Repeat(item, is_optional, repeats) => {
                let count = self.random.below(if *repeats { 3 } else { 2 });
                for _ in 0..count.max(!is_optional as usize) {
                    self.term(item, &names, depth, children);
                }
            }
            Form::Choice(all) => {
                let (first, item) = self.random.pick(all);
                self.term(first, &[], depth, children);
                self.term(item, &names, depth, children);
            }
            Form::List(style, separator, item) => {
                let parts = 1
                    + 2 * self.random.below(3)
                    + usize::from(*style == 1 && self.random.one_in(2));
                for part in 0..parts {
                    match part % 2 {
                        0 => self.term(item, &names, depth, children),
                        _ => self.term(separator, &[], depth, children),
                    }
                }
            }
        }
        if let Form::Token(_) | Form::Node(_) = it.form {
            children.push((names, format!("{:?}", start..self.text.len() - 1)));
        }
    }
}

/// A function that gives the lines of a text, by the accessors of `module`.
fn reader(module: &str, grammar: &Grammar) -> String {
    let mut code = format!(
        "fn read_{module}(text: &str) -> Vec<String> {{\nlet mut lines = Vec::new();\n\
         for (_, node) in {module}::parse_recovering(text).0.syntax().walk() {{\n"
    );
    for kind in (0..KINDS).filter(|&kind| grammar.rules.iter().flatten().any(|it| it.0 == kind)) {
        writeln!(
            code,
            "if let Some(it) = {module}::ast::K{kind}::cast(node) {{"
        )
        .unwrap();
        code += "let mut line = format!(\"{:?} {:?}\", node.kind(), it.syntax().span().range());\n";
        for (name, least, most) in grammar.accessors(kind) {
            let children = match (least, most) {
                (1, 1) => format!("Some(it.{name}().syntax())"),
                (_, 1) => format!("Option::map(it.{name}(), |it| it.syntax())"),
                _ => format!("Iterator::map(it.{name}(), |it| it.syntax())"),
            };
            writeln!(code, "line += \" {name}=\"; show(&mut line, {children});").unwrap();
        }
        code += "lines.push(line);\n}\n";
    }
    code + "}\nlines\n}\n"
}

fn agree(seed: u64, grammars: usize) {
    let (mut krate, mut random) = (Crate::new(), Random(seed));
    let (mut code, mut calls, mut expected) = (String::new(), String::new(), Vec::new());
    let (mut made, mut tries) = (0, 0);
    while made < grammars {
        tries += 1;
        assert!(tries < 100 * grammars, "too few grammars have no conflict");
        let (module, flag) = (format!("g{made}"), BACK_ENDS[made % BACK_ENDS.len()]);
        let grammar = Grammar::new(&mut random, made % 2 == 0);
        let spec = grammar.spec();
        let flags = [
            flag,
            "-Werror=conflicts-sr",
            "-Werror=conflicts-rr",
            "-Wno-counterexamples",
        ];
        let said = krate.generate(&module, &[("g.y", &spec), ("g.l", LEXER)], &flags);
        if said.status != Some(0) {
            let is_fair = ["conflict", "two children of one node"];
            assert!(
                is_fair.iter().any(|it| said.stderr.contains(it)),
                "{spec}{}",
                said.stderr
            );
            continue;
        }
        made += 1;
        code += &reader(&module, &grammar);
        for index in 0..24 {
            let (grammar, random, text, lines) = (&grammar, &mut random, String::new(), Vec::new());
            let mut it = Derivation {
                grammar,
                random,
                text,
                lines,
            };
            it.node(index % NONTERMINALS, 0);
            it.text.pop();
            it.lines.sort();
            writeln!(calls, "(read_{module}, {:?}),", it.text).unwrap();
            expected.push((format!("{flag}\n{spec}{:?}", it.text), it.lines.join("; ")));
        }
    }
    code += &format!("const CALLS: &[(fn(&str) -> Vec<String>, &str)] = &[{calls}];\n");
    code += r#"
        use oxyacc_runtime::{SyntaxNode, format2::Kind};
        fn show<'t, K: Kind>(line: &mut String, nodes: impl IntoIterator<Item = SyntaxNode<'t, K>>) {
            *line += &format!("{:?}", Vec::from_iter(nodes.into_iter().map(|it| it.span().range())));
        }
        fn main() {
            for (read, text) in CALLS {
                // No accessor fails on a text that is cut short or has a gap.
                for cut in [text.len() / 3, text.len() / 2, text.len() - 1] {
                    read(&text[..cut]);
                    read(&[&text[..cut / 2], &text[cut..]].concat());
                }
                let mut lines = read(text);
                lines.sort();
                println!("{}", lines.join("; "));
            }
        }"#;
    let printed = krate.compile(&code).run(&[], b"").ok().stdout;
    assert_eq!(printed.lines().count(), expected.len());
    for (found, (case, expected)) in printed.lines().zip(expected) {
        assert_eq!(found, expected, "{case}");
    }
}

#[test]
fn accessors_give_what_was_derived() {
    agree(1, 6);
}

#[test]
#[ignore = "compiles many parsers"]
fn accessors_give_what_was_derived_in_many_grammars() {
    agree(2, 24);
}
