//! The preprocessor, and the functions and variables that a C lexer defines around its actions.
//!
//! Headers are not read. So `#if` holds only for a number or a macro of the spec, and a name that
//! is used as a macro may stay unexpanded.

use oxyacc_syntax::code::{Dialect, code_tokens};
use oxyacc_syntax::util::hash::{Map, Set};
use oxyacc_syntax::util::text::{first_char, is_among, join};

const MAX_ROUNDS: usize = 8;
/// The tokens that macros may add to one piece of code. What is left stays unexpanded.
const MAX_GROWTH: usize = 1 << 12;
const OPERATORS: &str = "-> ++ -- << >> <= >= == != && || += -= *= /= %= &= |= ^= :: ## => <<= >>=";
/// These keep their meaning, however they are redefined.
const RESERVED: &str =
    "BEGIN REJECT ECHO yyless yytext yyleng yymore yy_set_bol unput input yyerror YY_FATAL_ERROR";

/// A macro, a function or a variable.
pub struct Definition {
    pub name: String,
    /// Empty brackets count as one, so only what has no brackets has none.
    pub parameters: Vec<String>,
    pub body: Vec<String>,
}

#[derive(Default)]
pub struct Definitions {
    pub is_c: bool,
    /// Whether the spec changes the case of some text, so that comparisons may ignore it.
    pub folds_case: bool,
    /// The variables that something is popped from.
    pub stacks: Set<String>,
    pub macros: Map<String, Definition>,
    pub functions: Map<String, Definition>,
    /// The variables and constants, each with what follows its `=`.
    pub globals: Map<String, Definition>,
}

pub fn is_name(text: &str) -> bool {
    first_char(text).is_alphabetic() || text.starts_with('_')
}

/// Whether some code has one of `words`, which have blanks between them.
pub fn mentions(code: &[String], words: &str) -> bool {
    code.iter().any(|it| is_among(words, it))
}

/// Empty past the end.
pub fn text(code: &[String], at: usize) -> &str {
    code.get(at).map_or("", String::as_str)
}

/// The first of `stops` from `at` in the same brackets, or their end.
pub fn find(code: &[String], mut at: usize, stops: &[&str]) -> usize {
    let mut depth = 0;
    loop {
        match text(code, at) {
            "" => return at,
            word if depth == 0 && stops.contains(&word) => return at,
            ")" | "]" | "}" if depth == 0 => return at,
            ")" | "]" | "}" => depth -= 1,
            "(" | "[" | "{" => depth += 1,
            _ => {}
        }
        at += 1;
    }
}

/// The parts between the commas in the bracket at `open`, and the place of its partner.
fn arguments(code: &[String], open: usize) -> (Vec<&[String]>, usize) {
    let (mut parts, mut at) = (Vec::new(), open);
    while at == open || text(code, at) == "," {
        let end = find(code, at + 1, &[","]);
        parts.push(&code[at + 1..end]);
        at = end;
    }
    (parts, at)
}

/// A parameter is the last name of its part, before any default value.
fn define(all: &mut Map<String, Definition>, name: &str, parts: &[&[String]], body: &[String]) {
    let mut definition = Definition {
        name: name.to_owned(),
        parameters: Vec::new(),
        body: body.to_vec(),
    };
    for part in parts {
        let mut last = "__VA_ARGS__";
        for word in &part[..find(part, 0, &["=", "["])] {
            last = if is_name(word) { word } else { last };
        }
        definition.parameters.push(last.to_owned());
    }
    all.insert(name.to_owned(), definition);
}

impl Definitions {
    pub fn new(is_c: bool) -> Self {
        let mut definitions = Self::default();
        if is_c {
            definitions.is_c = true;
            definitions.tokens(include_str!("prelude.h"));
            definitions.folds_case = false;
        }
        definitions
    }

    /// The tokens of some code, without its preprocessor lines and what they leave out.
    pub fn tokens(&mut self, source: &str) -> Vec<String> {
        let dialect = [Dialect::Rust, Dialect::CFamily][usize::from(self.is_c)];
        let (mut code, mut line) = (Vec::new(), Vec::new());
        // For each open `#if`: whether this branch counts, and whether any has.
        let mut open: Vec<(bool, bool)> = Vec::new();
        let (mut line_end, mut last_end) = (0, usize::MAX);
        for token in &code_tokens(source, dialect) {
            if token.start >= line_end {
                self.directive(&line, &mut open);
                line.clear();
                if token.text == "#" && self.is_c {
                    line_end = token.start;
                    for part in source[token.start..].split_inclusive('\n') {
                        line_end += part.len();
                        if !part.trim_end().ends_with('\\') {
                            break;
                        }
                    }
                } else if matches!(open[..], [.., (false, _)]) {
                    continue;
                }
            }
            let is_directive = token.start < line_end;
            let list = if is_directive { &mut line } else { &mut code };
            let (touches, count) = (token.start == last_end, list.len());
            last_end = token.end();
            self.folds_case |= matches!(token.text, "tolower" | "toupper");
            if matches!(token.text, "pop" | "pop_back") && count > 1 {
                self.stacks.insert(list[count - 2].clone());
            }
            let is_sign = || matches!(token.text.as_bytes(), [it] if b"-+<>=&|:#".contains(it));
            let joins = |it: &str| is_sign() && is_among(OPERATORS, &format!("{it}{}", token.text));
            // Only a parenthesis that touches a macro's name opens its parameters.
            let opens_parameters = touches && is_directive && count == 3 && token.text == "(";
            match list.last_mut() {
                _ if token.text == "\\" => {}
                Some(last) if touches && last.len() < 3 && joins(last) => *last += token.text,
                _ if opens_parameters => list.push("#(".to_owned()),
                _ => list.push(token.text.to_owned()),
            }
        }
        self.directive(&line, &mut open);
        code
    }

    fn directive(&mut self, line: &[String], open: &mut Vec<(bool, bool)>) {
        let (keyword, name) = (text(line, 1), text(line, 2));
        let is_active = |open: &[(bool, bool)]| !matches!(open, [.., (false, _)]);
        match keyword {
            "if" | "ifdef" | "ifndef" | "elif" | "else" => {
                let was_taken = !keyword.starts_with('i') && matches!(open.pop(), Some((_, true)));
                let subject = line[2..].iter().find(|it| !is_among("! ( #( defined", it));
                let holds = subject.is_none_or(|word| match self.macros.get(word.as_str()) {
                    Some(it) => keyword.ends_with("def") || text(&it.body, 0) != "0",
                    None => !is_name(word) && word != "0",
                });
                let is_negated = keyword == "ifndef" || name == "!";
                let counts = !was_taken && holds != is_negated && is_active(open);
                open.push((counts, counts || was_taken));
            }
            "endif" => drop(open.pop()),
            "define" if line.len() > 2 && is_active(open) && !is_among(RESERVED, name) => {
                let (parts, close) = match text(line, 3) {
                    "#(" => arguments(line, 3),
                    _ => (Vec::new(), 2),
                };
                let body = &line[line.len().min(close + 1)..];
                define(&mut self.macros, name, &parts, body);
            }
            _ => {}
        }
    }

    /// Notes the functions and variables of code that is outside any function.
    pub fn add_items(&mut self, code: &[String]) {
        let (mut at, mut is_extern, mut next_in_enum) = (0, false, None::<i32>);
        while at < code.len() {
            let (word, next) = (text(code, at), text(code, at + 1));
            match next {
                _ if word == "extern" => is_extern = !next.starts_with('"'),
                _ if word == "enum" => next_in_enum = Some(0),
                _ if word == ";" || word == "}" => (is_extern, next_in_enum) = (false, None),
                _ if !is_name(word) => {}
                "(" => {
                    let (parts, close) = arguments(code, at + 1);
                    at = close + 1 + usize::from(is_among("const noexcept", text(code, close + 1)));
                    if text(code, at) == "{" {
                        let end = find(code, at + 1, &[]);
                        define(&mut self.functions, word, &parts, &code[at + 1..end]);
                        at = end;
                    }
                    continue;
                }
                "=" | ";" | "," | "[" | "}" if !is_extern => {
                    let end = find(code, at, &[";", ","]);
                    let start = end.min(find(code, at, &["=", ";", ","]) + 1);
                    let mut value = &code[start..end];
                    let numeral;
                    if let Some(number) = next_in_enum {
                        let number = text(value, 0).parse().unwrap_or(number);
                        numeral = [format!("{number}")];
                        (value, next_in_enum) = (&numeral, Some(number.wrapping_add(1)));
                    }
                    // What a pointer points to is not followed from one action to the next.
                    if text(code, at.wrapping_sub(1)) == "*" {
                        value = &code[at - 1..at];
                    }
                    define(&mut self.globals, word, &[], value);
                    at = end - 1;
                }
                _ => {}
            }
            at += 1;
        }
    }

    /// A constant stays a name, since it may be a token's. So does a macro that is being expanded.
    fn expand(&self, code: &[String], active: &mut Vec<String>, budget: &mut usize) -> Vec<String> {
        let (mut at, mut out) = (0, Vec::new());
        while let Some(name) = code.get(at) {
            at += 1;
            if let Some(found) = self.macros.get(name.as_str())
                && found.is_used_before(text(code, at))
                && *budget > 0
                && active.len() < MAX_ROUNDS
                && !active.contains(name)
            {
                let mut given = Vec::new();
                if !found.parameters.is_empty() {
                    (given, at) = arguments(code, at);
                    at += 1;
                }
                let body = found.substitute(&given, budget);
                active.push(name.clone());
                out.append(&mut self.expand(&body, active, budget));
                active.pop();
            } else {
                out.push(name.clone());
            }
        }
        out
    }

    pub fn expanded(&self, code: &[String]) -> Vec<String> {
        self.expand(code, &mut Vec::new(), &mut MAX_GROWTH.to_owned())
    }
}

impl Definition {
    fn is_used_before(&self, next: &str) -> bool {
        match self.parameters.is_empty() {
            true => !matches!(&self.body[..], [only] if only.parse::<i32>().is_ok()),
            false => next == "(",
        }
    }

    fn substitute(&self, given: &[&[String]], budget: &mut usize) -> Vec<String> {
        let mut out: Vec<String> = Vec::new();
        for (at, word) in self.body.iter().enumerate() {
            let words = match self.parameters.iter().position(|name| name == word) {
                Some(index) if index < given.len() => given[index],
                _ => std::slice::from_ref(word),
            };
            *budget = budget.saturating_sub(words.len() + text(words, 0).len() / 16);
            match (text(&self.body, at.wrapping_sub(1)), out.last_mut()) {
                _ if *budget == 0 => break,
                _ if word == "#" || word == "##" => {}
                ("#", _) => out.push(format!("{:?}", join(words, ""))),
                ("##", Some(last)) if is_name(last) => *last += &join(words, ""),
                _ => out.append(&mut words.to_vec()),
            }
        }
        out
    }
}
