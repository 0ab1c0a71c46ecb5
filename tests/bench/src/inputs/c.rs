//! Random C programs, with the mix of statements, comments and names that real ones have.

use super::{Random, digits, prose, word};
use std::ops::Range;

const TYPE_NAMES: [&str; 6] = [
    "Node",
    "Buffer",
    "Size",
    "HashTable",
    "Token",
    "ParserState",
];
const BASIC_TYPES: [&str; 9] = [
    "int",
    "int",
    "char",
    "unsigned",
    "long",
    "double",
    "unsigned char",
    "const char",
    "void",
];
const OPERATORS: [&str; 24] = [
    "+", "+", "+", "-", "-", "*", "/", "%", "==", "==", "!=", "<", "<", ">", "<=", ">=", "&&",
    "&&", "||", "&", "|", "^", "<<", ">>",
];

struct Writer<'a> {
    random: &'a mut Random,
    names: Vec<String>,
    text: String,
    indent: usize,
}

pub fn program(random: &mut Random, size: usize) -> String {
    // No keyword has a digit or an inner underscore, or is one letter long.
    let name = |_| match random.below(5) {
        0 => word(random, 2)[..1].to_owned(),
        1 => format!("{}{}", word(random, 6), random.below(10)),
        _ => format!("{}_{}", word(random, 6), word(random, 7)),
    };
    let names = (0..2000).map(name).collect();
    let typedefs = TYPE_NAMES.map(|name| format!("typedef struct {name} {name};\n"));
    let mut writer = Writer {
        random,
        names,
        text: typedefs.concat(),
        indent: 0,
    };
    while writer.text.len() < size {
        writer.external_definition();
    }
    writer.text
}

impl Writer<'_> {
    /// Writes a template. `N` is a name, `T` a type, `E` an expression, `U` a unary one, `P` a
    /// postfix one, `A` arguments, `K` a constant, `@` a statement, `S` one on an indented line,
    /// `B` a block and `~` a new line.
    fn write(&mut self, template: &str, depth: usize) {
        for character in template.chars() {
            match character {
                'N' => self.text += self.random.pick(&self.names).as_str(),
                'T' => self.type_name(),
                'E' => self.expression(depth + 1),
                'U' => self.unary(depth + 1),
                'P' => self.postfix(depth + 1),
                'A' => self.repeat(0..4, "E", ", ", depth),
                'K' => self.constant(),
                'S' => self.indented(|writer| writer.write("~@", depth + 1)),
                '@' => self.statement(depth),
                'B' => self.block(depth + 1),
                '~' => self.text += &format!("\n{:1$}", "", 4 * self.indent),
                _ => self.text.push(character),
            }
        }
    }

    /// Writes one of the templates, each as often as its weight says.
    fn choose(&mut self, templates: &[(usize, &str)], depth: usize) {
        let mut lot = self.random.below(templates.iter().map(|one| one.0).sum());
        for &(weight, template) in templates {
            if lot < weight {
                return self.write(template, depth);
            }
            lot -= weight;
        }
    }

    fn repeat(&mut self, count: Range<usize>, template: &str, separator: &str, depth: usize) {
        for index in 0..count.start + self.random.below(count.len()) {
            self.write(if index > 0 { separator } else { "" }, depth);
            self.write(template, depth);
        }
    }

    fn indented(&mut self, write: impl FnOnce(&mut Self)) {
        self.indent += 1;
        write(self);
        self.indent -= 1;
    }

    fn external_definition(&mut self) {
        if self.random.one_in(2) {
            let lines = 0..=self.random.below(4);
            let lines: Vec<_> = lines.map(|_| prose(self.random, 14)).collect();
            self.text += &format!("/* {} */\n", lines.join("\n * "));
        }
        let (opening, item, separator, closing) = match self.random.below(10) {
            0 => ("struct N {", "~    T N;", "", "~};"),
            1 => ("enum N { ", "N", ", ", " };"),
            2 => ("static const int N[] = { ", "K", ", ", " };"),
            3 => ("extern T N(", "T", ", ", ");"),
            4..7 => ("static T N(", "T N", ", ", ")~B"),
            _ => ("T N(", "T N", ", ", ")~B"),
        };
        self.write(opening, 0);
        self.repeat(1..if item == "T N" { 5 } else { 9 }, item, separator, 0);
        self.write(closing, 0);
        self.text += "\n\n";
    }

    fn type_name(&mut self) {
        let names = match self.random.one_in(3) {
            true => &TYPE_NAMES[..],
            false => &BASIC_TYPES,
        };
        self.text += *self.random.pick(names);
        self.choose(&[(6, ""), (3, " *"), (1, " **")], 0);
    }

    fn block(&mut self, depth: usize) {
        const DECLARATIONS: &[(usize, &str)] =
            &[(4, "~T N = E;"), (2, "~T N;"), (1, "~T N[K], N;")];
        self.text.push('{');
        self.indented(|writer| {
            for _ in 0..writer.random.below(if depth < 2 { 4 } else { 2 }) {
                writer.choose(DECLARATIONS, 0);
            }
            for _ in 0..=writer.random.below(if depth < 2 { 8 } else { 3 }) {
                if writer.random.one_in(8) {
                    writer.write("~// ", 0);
                    writer.text += &prose(writer.random, 10);
                }
                writer.write("~@", depth);
            }
        });
        self.write("~}", depth);
    }

    fn statement(&mut self, depth: usize) {
        const SIMPLE: &[(usize, &str)] = &[
            (10, "P = E;"),
            (8, "N(A);"),
            (2, "P += E;"),
            (1, "P |= E;"),
            (2, "P++;"),
            (3, "return E;"),
            (1, "break;"),
            (1, "goto N;"),
        ];
        const COMPOUND: &[(usize, &str)] = &[
            (5, "if (E) B"),
            (4, "if (E)S"),
            (3, "if (E) B else B"),
            (3, "for (N = K; N < E; N++) B"),
            (2, "while (E) B"),
            (1, "do B while (E);"),
            (1, "switch (E) {~case K:SS~case K:S~default:S~}"),
        ];
        match depth < 5 && self.random.one_in(3) {
            true => self.choose(COMPOUND, depth),
            false => self.choose(SIMPLE, 0),
        }
    }

    fn expression(&mut self, depth: usize) {
        self.unary(depth);
        while depth < 6 && self.random.one_in(3) {
            self.text += &format!(" {} ", self.random.pick(&OPERATORS));
            self.unary(depth + 1);
        }
        if depth < 3 && self.random.one_in(40) {
            self.write(" ? E : U", depth);
        }
    }

    fn unary(&mut self, depth: usize) {
        const FORMS: &[(usize, &str)] = &[
            (40, "P"),
            (18, "K"),
            (2, "&P"),
            (2, "*P"),
            (2, "!P"),
            (1, "-P"),
            (1, "sizeof(T)"),
            (6, "N(A)"),
            (3, "(E)"),
            (1, "(T)U"),
        ];
        self.choose(if depth < 6 { FORMS } else { &FORMS[..7] }, depth);
    }

    fn postfix(&mut self, depth: usize) {
        const FORMS: &[(usize, &str)] = &[(14, "N"), (4, "N->N"), (1, "N->N.N"), (2, "N[E]")];
        self.choose(if depth < 6 { FORMS } else { &FORMS[..3] }, depth);
    }

    fn constant(&mut self) {
        let random = &mut *self.random;
        self.text += &match random.below(12) {
            0..7 => digits(random, 3).to_string(),
            7 => format!("{:#x}u", digits(random, 9)),
            8 => format!("{}.{}", digits(random, 2), digits(random, 4)),
            9 => format!("'{}'", random.pick(&["a", "0", "\\n", " ", "\\0"])),
            _ => format!("\"{}{}\"", prose(random, 6), random.pick(&["", ": %s\\n"])),
        };
    }
}

/// The tokens of such a program.
fn tokens(text: &str) -> Vec<Range<usize>> {
    let (mut tokens, mut at) = (Vec::new(), 0);
    while let Some(first) = text[at..].chars().next() {
        let rest = &text[at..];
        let through = |end: &str| 1 + rest[1..].find(end).unwrap() + end.len();
        let long = OPERATORS.iter().chain(&["->", "++", "+=", "|="]);
        let long = long.filter(|operator| rest.starts_with(**operator));
        let is_inside =
            |c: char| c.is_alphanumeric() || c == '_' || (c == '.' && first.is_numeric());
        let (length, is_token) = match first {
            ' ' | '\n' => (1, false),
            _ if rest.starts_with("/*") => (through("*/"), false),
            _ if rest.starts_with("//") => (through("\n"), false),
            '"' | '\'' => (through(&rest[..1]), true),
            _ if is_inside(first) => (rest.find(|c| !is_inside(c)).unwrap(), true),
            _ => (long.map(|operator| operator.len()).max().unwrap_or(1), true),
        };
        tokens.extend(is_token.then_some(at..at + length));
        at += length;
    }
    tokens
}

/// Drops a token, or puts another of the program's before it or in its place.
pub fn damage(random: &mut Random, text: &str) -> String {
    let tokens = tokens(text);
    let (victim, other) = (random.pick(&tokens), &text[random.pick(&tokens).clone()]);
    let (new, resume) =
        *random.pick(&[("", victim.end), (other, victim.start), (other, victim.end)]);
    format!("{} {new} {}", &text[..victim.start], &text[resume..])
}
