//! The workloads' tokens and rules. Actions are calls that read the same in C and in Rust.

use super::reader;

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Workload {
    Calc,
    Json,
    /// The C lexer alone
    Tokens,
    /// The grammar of examples/c, as a recognizer
    C,
    /// The grammar of examples/c, building a tree
    Tree,
}

/// What a contender demands of a grammar.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Style {
    Yacc,
    NoPrecedence,
    TopDown,
}

pub struct Language {
    /// Literals first, so that they win over patterns.
    pub(super) tokens: Vec<Token>,
    pub(super) skipped: &'static [&'static str],
    pub(super) precedence: Vec<Vec<String>>,
    /// None for a lexer alone. The first is the start symbol's.
    pub(super) rules: Vec<Rule>,
    has_values: bool,
}

pub struct Token {
    pub name: String,
    spelling: String,
    pub text: String,
    pub is_literal: bool,
    /// The function that makes its value of its text.
    pub value: Option<&'static str>,
}

#[derive(Default)]
pub struct Rule {
    pub lhs: String,
    pub rhs: Vec<String>,
    pub precedence: Option<String>,
    /// With none, a rule that has a value passes on that of its only symbol.
    pub action: Option<String>,
}

/// Patterns are made of classes alone, which lex, re2c and logos all read alike.
type Patterns = &'static [(&'static str, &'static str)];

const CALC: Patterns = &[("NUMBER", "[0-9]+")];
const JSON: Patterns = &[
    (
        "NUMBER",
        "[-]?([0]|[1-9][0-9]*)([.][0-9]+)?([eE][-+]?[0-9]+)?",
    ),
    (
        "STRING",
        r#"["]([^\x00-\x1f"\\]|[\\]["\\/bfnrt]|[\\][u][0-9a-fA-F]{4})*["]"#,
    ),
];
/// A capital marks a type name, because not every contender can feed names back to its lexer.
const C: Patterns = &[
    ("EXTENDED_TYPE", "[_][_][i][n][t][1][2][8]"),
    ("IDENTIFIER", "[a-z_][A-Za-z0-9_]*"),
    ("TYPE_NAME", "[A-Z][A-Za-z0-9_]*"),
    (
        "NUMBER",
        "([0-9]+|[0][xX][0-9a-fA-F]+)[uUlL]*|[0-9]+[.][0-9]*([eE][-+]?[0-9]+)?[fFlL]?",
    ),
    ("CHARACTER", r"[']([^\x00'\\\n]|[\\][^\x00\n])+[']"),
    ("STRING", r#"["]([^\x00"\\\n]|[\\][^\x00\n])*["]"#),
];
const C_SKIPPED: &[&str] = &[
    r"[ \t\r\n]+",
    r"[/][*]([^\x00*]|[*]+[^\x00*/])*[*]+[/]",
    r"[/][/][^\x00\n]*",
];

impl Workload {
    pub const ALL: [Self; 5] = [Self::Calc, Self::Json, Self::Tokens, Self::C, Self::Tree];

    pub fn name(self) -> &'static str {
        ["calc", "json", "tokens", "c", "tree"][self as usize]
    }

    pub fn title(self) -> &'static str {
        ["calculator", "JSON", "C tokens", "C", "C with a tree"][self as usize]
    }

    fn grammar(self, style: Style) -> &'static str {
        match (self, style) {
            (Self::Calc, Style::Yacc) => include_str!("../../grammars/calc.y"),
            (Self::Calc, _) => include_str!("../../grammars/calc-tiers.y"),
            (Self::Json, Style::TopDown) => include_str!("../../grammars/json-factored.y"),
            (Self::Json, _) => include_str!("../../grammars/json.y"),
            _ => include_str!("../../../../examples/c/src/c.y"),
        }
    }
}

impl Language {
    pub fn new(workload: Workload, style: Style) -> Self {
        let (patterns, skipped, value): (_, &[&str], _) = match workload {
            Workload::Calc => (CALC, &[r"[ \t]+"], Some("number")),
            Workload::Json => (JSON, &[r"[ \t\r\n]+"], Some("length")),
            Workload::Tokens | Workload::C => (C, C_SKIPPED, None),
            Workload::Tree => (C, C_SKIPPED, Some("length")),
        };
        let spec = workload.grammar(style);
        let mut language = Self {
            tokens: Vec::new(),
            skipped,
            precedence: reader::precedence(spec),
            rules: reader::rules(spec),
            has_values: value.is_some(),
        };
        language.name_tokens(patterns, value);
        match workload {
            Workload::Calc | Workload::Json => {}
            Workload::Tokens => language.rules.clear(),
            Workload::C => language.replace_actions(Self::counting_action),
            Workload::Tree => language.replace_actions(Self::building_action),
        }
        language
    }

    fn name_tokens(&mut self, patterns: Patterns, value: Option<&'static str>) {
        let symbols = self.rules.iter().flat_map(|rule| &rule.rhs);
        let mut literals: Vec<_> = symbols.filter(|s| s.starts_with(['\'', '"'])).collect();
        literals.sort();
        literals.dedup();
        let literals = (literals.into_iter()).map(|quoted| {
            (
                &**quoted,
                quoted[1..quoted.len() - 1].replace("\\n", "\n"),
                true,
            )
        });
        let patterns = (patterns.iter()).map(|&(name, pattern)| (name, pattern.to_owned(), false));
        for (spelling, text, is_literal) in literals.chain(patterns) {
            self.tokens.push(Token {
                name: format!("T{}", self.tokens.len() + 1),
                spelling: spelling.to_owned(),
                text,
                is_literal,
                value: value.filter(|_| !is_literal),
            });
        }
        let symbols = self.rules.iter_mut().flat_map(|rule| &mut rule.rhs);
        for symbol in symbols.chain(self.precedence.iter_mut().flatten()) {
            if let Some(token) = self.tokens.iter().find(|token| token.spelling == *symbol) {
                symbol.clone_from(&token.name);
            }
        }
    }

    fn replace_actions(&mut self, action: fn(&Self, usize) -> Option<String>) {
        for number in 0..self.rules.len() {
            self.rules[number].action = action(self, number);
        }
    }

    fn counting_action(&self, number: usize) -> Option<String> {
        let is_counted = ["simple_statement", "declaration"].contains(&&*self.rules[number].lhs);
        is_counted.then(|| format!("note(s, {number})"))
    }

    /// A node wherever the example's own action makes something.
    fn building_action(&self, number: usize) -> Option<String> {
        let Rule { rhs, action, .. } = &self.rules[number];
        let mut children: Vec<_> = (1..=rhs.len())
            .filter(|position| self.has_value(&rhs[position - 1]))
            .map(|position| format!("${position}"))
            .collect();
        match (rhs.len(), children.len(), action) {
            (0, ..) => Some("0".to_owned()),
            (1, 0, _) => Some(number.to_string()),
            (1, 1, None) => None,
            (_, 1, Some(action)) if *action == children[0] => Some(action.clone()),
            (_, count, _) => {
                assert!(count <= 4, "a node has four children");
                children.resize(4, "0".to_owned());
                Some(format!("node(s, {number}, {})", children.join(", ")))
            }
        }
    }

    pub fn has_grammar(&self) -> bool {
        !self.rules.is_empty()
    }

    pub(super) fn token(&self, name: &str) -> Option<&Token> {
        self.tokens.iter().find(|token| token.name == name)
    }

    pub(super) fn has_value(&self, symbol: &str) -> bool {
        match self.token(symbol) {
            Some(token) => token.value.is_some(),
            None => self.has_values && symbol != self.rules[0].lhs,
        }
    }

    pub(super) fn nonterminals(&self) -> impl Iterator<Item = &str> {
        let groups = self.rules.chunk_by(|one, other| one.lhs == other.lhs);
        groups.map(|rules| &*rules[0].lhs)
    }
}
