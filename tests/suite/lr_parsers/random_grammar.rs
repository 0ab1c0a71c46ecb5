//! Random grammars with conflicts, precedence and error rules. Their actions are both Rust and C,
//! and write what they do to a log.

use crate::support::{Crate, Program, Random, checkout_file};

/// The tokens are the characters `a` to `f`. An input may also hold `?`, a lexical error.
const TOKENS: [&str; 6] = ["A", "B", "C", "D", "E", "F"];
/// Their union fields. `C` and later have no value.
const TOKEN_TYPES: [&str; 2] = ["narrow", "wide"];

#[derive(Clone, Copy, PartialEq)]
enum Symbol {
    Token(usize),
    Nonterminal(usize),
    Error,
}

pub struct RandomGrammar {
    /// All of the spec but its `%union`.
    pub text: String,
    pub inputs: Vec<String>,
}

impl RandomGrammar {
    pub fn new(seed: u64) -> Self {
        let random = &mut Random(seed);
        let count = 2 + random.below(5);
        let types: Vec<_> = (0..count)
            .map(|index| {
                (index == 0 || !random.one_in(4)).then(|| TOKEN_TYPES[random.below(3) / 2])
            })
            .collect();
        let rules: Vec<Vec<Vec<Symbol>>> = (0..count)
            .map(|lhs| alternatives(lhs, count, random))
            .collect();

        let mut text = String::from("%token <narrow> A\n%token <wide> B\n%token C D E F\n");
        for token in TOKENS {
            if random.one_in(2) {
                text += &format!(
                    "%{} {token}\n",
                    random.pick(&["left", "right", "nonassoc", "precedence"])
                );
            }
        }
        for (index, field) in types.iter().enumerate() {
            text.extend(field.map(|field| format!("%type <{field}> n{index}\n")));
        }
        let defaults = random.pick(&["most", "most", "most", "most", "accepting", "consistent"]);
        text += &format!("%define lr.default-reduction {defaults}\n");
        text += "%%\n";
        let mut writer = RuleWriter {
            types: &types,
            number: 0,
            can_fail: random.one_in(2),
            random,
        };
        for (lhs, alternatives) in rules.iter().enumerate() {
            alternatives
                .iter()
                .for_each(|rhs| text += &writer.rule(lhs, rhs));
        }
        let inputs = (0..60)
            .map(|_| damaged(sentence(&rules, random), random))
            .collect();
        Self { text, inputs }
    }

    /// Every other grammar gets `error` rules that take the end of input, and every other input a
    /// `!`, for which the lexer returns `YYerror`.
    pub fn with_ends_and_yyerror(seed: u64) -> Self {
        let (mut grammar, random) = (Self::new(seed), &mut Random(seed));
        if seed.is_multiple_of(2) {
            let rules = grammar.text.replace(" error C", " error EOI");
            grammar.text = format!("%token EOI 0\n{}", rules.replace(" error D", " error EOI"));
        }
        for input in grammar.inputs.iter_mut().step_by(2) {
            input.insert(random.below(input.len() + 1), '!');
        }
        grammar
    }

    pub fn rust(&self) -> String {
        let items = checkout_file("tests/cases/parsers/logged_items.rs");
        format!(
            "%{{ use crate::*; %}}\n%union {{ narrow: Counted<1>, wide: Counted<2> }}\n{}%%\n{items}",
            self.text
        )
    }
}

/// The first alternative uses only later nonterminals, so that each is productive.
fn alternatives(lhs: usize, count: usize, random: &mut Random) -> Vec<Vec<Symbol>> {
    let mut alternatives = Vec::new();
    for index in 0..2 + random.below(3) {
        let first = if index == 0 { lhs + 1 } else { 0 };
        let length = *random.pick(&[0, 1, 1, 1, 2, 2, 3, 3, 3, 4]);
        let symbols = (0..length).map(|_| match random.below(16) {
            0 if index > 0 => Symbol::Error,
            ..8 if first < count => Symbol::Nonterminal(first + random.below(count - first)),
            _ => Symbol::Token(random.below(TOKENS.len())),
        });
        alternatives.push(symbols.collect());
    }
    if lhs + 1 < count && random.one_in(2) {
        alternatives.push(vec![Symbol::Nonterminal(lhs + 1)]);
    }
    if random.one_in(3) {
        alternatives.push(vec![
            Symbol::Nonterminal(lhs),
            Symbol::Error,
            Symbol::Token(random.below(TOKENS.len())),
        ]);
    }
    alternatives
}

struct RuleWriter<'a> {
    types: &'a [Option<&'static str>],
    number: usize,
    /// A grammar whose actions cannot fail keeps no spans, and so gets other code.
    can_fail: bool,
    random: &'a mut Random,
}

impl RuleWriter<'_> {
    fn rule(&mut self, lhs: usize, rhs: &[Symbol]) -> String {
        let (mut text, mut values, mut position) = (format!("n{lhs}:"), Vec::new(), 0);
        for (index, &symbol) in rhs.iter().enumerate() {
            if index > 0 && self.random.one_in(14) {
                text += &format!(" {{ {}; }}", self.note(&values));
                position += 1;
            }
            position += 1;
            values.extend(self.field(symbol).map(|_| format!("NUMBER(&${position})")));
            text += &match symbol {
                Symbol::Token(token) => format!(" {}", TOKENS[token]),
                Symbol::Nonterminal(nonterminal) => format!(" n{nonterminal}"),
                Symbol::Error => " error".to_owned(),
            };
        }
        if self.random.one_in(8) {
            text += &format!(" %prec {}", self.random.pick(&TOKENS));
        }
        // Every cycle keeps a rule that logs, so that the log shows when Bison's parser never ends.
        let leads_on =
            |symbol: Symbol| !matches!(symbol, Symbol::Nonterminal(other) if other <= lhs);
        if matches!(rhs, &[only] if leads_on(only) && self.field(only) == self.types[lhs])
            && !self.random.one_in(4)
        {
            return text + ";\n";
        }
        let assignment = if self.types[lhs].is_some() {
            "$$ = VALUE"
        } else {
            ""
        };
        let call = self.note(&values);
        let call = if assignment.is_empty() {
            call
        } else {
            format!("{assignment}({call})")
        };
        format!(
            "{text} {{ {call}; {} }};\n",
            self.steering(rhs.contains(&Symbol::Error))
        )
    }

    fn field(&self, symbol: Symbol) -> Option<&'static str> {
        match symbol {
            Symbol::Token(token) => TOKEN_TYPES.get(token).copied(),
            Symbol::Nonterminal(nonterminal) => self.types[nonterminal],
            Symbol::Error => None,
        }
    }

    fn note(&mut self, values: &[String]) -> String {
        self.number += 1;
        let mixed = values.iter().fold("0".to_owned(), |sum, value| {
            format!("({sum} * 31 + {value}) % 1009")
        });
        format!("note({}, {mixed})", self.number)
    }

    fn steering(&mut self, recovers: bool) -> &'static str {
        match self.random.below(if recovers { 5 } else { 40 }) {
            0 => "yyerrok;",
            1 => "yyclearin;",
            2 => "yyerrok; yyclearin;",
            5..=8 if self.can_fail => "if (toss()) { YYERROR; }",
            9 if self.can_fail => "if (toss()) { YYABORT; }",
            _ => "",
        }
    }
}

fn sentence(rules: &[Vec<Vec<Symbol>>], random: &mut Random) -> Vec<u8> {
    let (mut text, mut pending, mut freedom) =
        (Vec::new(), vec![Symbol::Nonterminal(0)], random.below(25));
    while let Some(symbol) = pending.pop() {
        match symbol {
            Symbol::Token(token) => text.push(b'a' + token as u8),
            Symbol::Error => {}
            Symbol::Nonterminal(lhs) => {
                freedom = freedom.saturating_sub(1);
                pending.extend(
                    if freedom > 0 {
                        random.pick(&rules[lhs])
                    } else {
                        &rules[lhs][0]
                    }
                    .iter()
                    .rev(),
                );
            }
        }
    }
    text.truncate(60);
    text
}

fn damaged(mut text: Vec<u8>, random: &mut Random) -> String {
    for _ in 0..random.below(4) {
        let at = random.below(text.len() + 1);
        let end = (at + random.below(2)).min(text.len());
        text.splice(
            at..end,
            (0..random.below(2)).map(|_| *random.pick(b"abcdefabcdef?")),
        );
    }
    String::from_utf8(text).unwrap()
}

/// Compiles each grammar once for each set of flags. The program's argument is a mode of
/// `logged_items.rs`; each line of its input is a module's number and a text.
pub fn compile(grammars: &[RandomGrammar], flag_sets: &[&[&str]]) -> Program {
    let mut krate = Crate::new();
    krate.flags.push("-Awarnings");
    let mut parsers = String::new();
    for (index, (grammar, flags)) in grammars
        .iter()
        .flat_map(|g| flag_sets.iter().map(move |flags| (g, flags)))
        .enumerate()
    {
        let flags = [*flags, &["-Wnone"]].concat();
        krate
            .generate(&format!("g{index}"), &[("g.y", &grammar.rust())], &flags)
            .ok();
        parsers += &format!("g{index}::run, ");
    }
    let main = checkout_file("tests/cases/parsers/logged_main.rs");
    krate.compile(&format!(
        "{main}\nconst PARSERS: &[fn(&str, &str)] = &[{parsers}];"
    ))
}

/// The input lines that run each grammar's texts through its `variant` of `variants`.
pub fn requests(grammars: &[RandomGrammar], variant: usize, variants: usize) -> String {
    let lines = grammars.iter().enumerate().flat_map(|(index, grammar)| {
        grammar
            .inputs
            .iter()
            .map(move |input| format!("{} {input}\n", index * variants + variant))
    });
    lines.collect()
}

/// Each grammar with each of its texts, in the order of [`requests`].
pub fn trials(grammars: &[RandomGrammar]) -> impl Iterator<Item = (&str, &str)> {
    grammars.iter().flat_map(|grammar| {
        grammar
            .inputs
            .iter()
            .map(|input| (grammar.text.as_str(), input.as_str()))
    })
}
