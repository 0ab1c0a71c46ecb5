//! The macros and functions of a C lexer, since its actions often return through them.
//!
//! Macros are expanded as text, a few rounds deep. Headers are not read and `#if` is not evaluated, so
//! the first definition of a name holds.

use oxyacc_syntax::code::{Dialect, Kind, Token, closing_bracket};
use oxyacc_syntax::source::Code;
use oxyacc_syntax::spec::lex::action::code_tokens;
use oxyacc_syntax::util::hash::Map;

const MAX_ROUNDS: usize = 4;
/// Of one action, in bytes. What is left stays unexpanded.
const MAX_GROWTH: usize = 1 << 13;

struct Macro<'a> {
    parameters: Option<Vec<&'a str>>,
    body: Vec<Token<'a>>,
}

#[derive(Default)]
pub struct Definitions<'a> {
    macros: Map<&'a str, Macro<'a>>,
    /// The body of each function.
    pub functions: Map<&'a str, Vec<Token<'a>>>,
}

impl<'a> Definitions<'a> {
    pub fn read(pieces: impl Iterator<Item = &'a Code>) -> Self {
        let mut definitions = Self::default();
        for code in pieces {
            let (outside, directives) = split_directives(&code.text);
            directives
                .iter()
                .for_each(|line| definitions.add_macro(line));
            definitions.add_functions(&outside);
        }
        definitions
    }

    fn add_macro(&mut self, line: &[Token<'a>]) {
        let [_, Token { text: "define", .. }, name, rest @ ..] = line else {
            return;
        };
        // These keep their meaning, however they are redefined.
        if matches!(
            name.text,
            "yyterminate" | "BEGIN" | "REJECT" | "ECHO" | "yyless" | "yytext"
        ) {
            return;
        }
        let has_parameters = rest
            .first()
            .is_some_and(|it| it.text == "(" && it.start == name.end());
        let close = closing_bracket(rest, 0).filter(|_| has_parameters);
        let parameters = close.map(|close| {
            rest[1..close]
                .iter()
                .map(|it| it.text)
                .filter(|&it| it != ",")
                .collect()
        });
        let body = rest[close.map_or(0, |close| close + 1)..].to_vec();
        // A constant may be a token's number, and the name is worth more.
        if parameters.is_some() || body.iter().any(|token| token.kind == Kind::Word) {
            self.macros
                .entry(name.text)
                .or_insert(Macro { parameters, body });
        }
    }

    fn add_functions(&mut self, tokens: &[Token<'a>]) {
        let mut at = 1;
        while at < tokens.len() {
            if tokens[at].text == "(" {
                let Some(close) = closing_bracket(tokens, at) else {
                    return;
                };
                let name = tokens[at - 1].text;
                at = close;
                if tokens.get(close + 1).is_some_and(|token| token.text == "{") {
                    let Some(end) = closing_bracket(tokens, close + 1) else {
                        return;
                    };
                    self.functions.insert(name, tokens[close + 1..end].to_vec());
                    at = end;
                }
            }
            at += 1;
        }
    }

    /// An action with its macros expanded, and without its preprocessor lines.
    pub fn expand(&self, action: &str) -> String {
        let mut text = action.to_owned();
        for _ in 0..MAX_ROUNDS {
            let (expanded, has_grown) =
                self.expand_once(&split_directives(&text).0, action.len() + MAX_GROWTH);
            text = expanded;
            if !has_grown {
                break;
            }
        }
        text
    }

    fn expand_once(&self, tokens: &[Token<'_>], max_length: usize) -> (String, bool) {
        let (mut text, mut at, mut has_grown) = (String::new(), 0, false);
        while at < tokens.len() {
            let found = self
                .macros
                .get(tokens[at].text)
                .filter(|_| text.len() < max_length);
            let is_call = tokens.get(at + 1).is_some_and(|token| token.text == "(");
            match found {
                Some(
                    found @ Macro {
                        parameters: None, ..
                    },
                ) => found.substitute(&[], &mut text, max_length),
                Some(found) if is_call => {
                    let close = closing_bracket(tokens, at + 1).unwrap_or(tokens.len());
                    found.substitute(&arguments(&tokens[at + 2..close]), &mut text, max_length);
                    at = close;
                }
                _ => append(&tokens[at..=at], &mut text),
            }
            has_grown |= found.is_some();
            at += 1;
        }
        (text, has_grown)
    }
}

impl Macro<'_> {
    fn substitute(&self, arguments: &[&[Token<'_>]], text: &mut String, max_length: usize) {
        let parameters = self.parameters.as_deref().unwrap_or_default();
        for (at, token) in self.body.iter().enumerate() {
            let index = parameters.iter().position(|&name| name == token.text);
            match index.and_then(|index| arguments.get(index)) {
                _ if text.len() > 2 * max_length => return,
                Some(argument) => append(argument, text),
                None if token.text != "#" => append(&self.body[at..=at], text),
                // `##` pastes, and a lone `#` makes a string, which does not matter here.
                None if at > 0 && self.body[at - 1].text == "#" => {
                    text.truncate(text.trim_end().len())
                }
                None => {}
            }
        }
    }
}

fn append(tokens: &[Token<'_>], text: &mut String) {
    for token in tokens {
        text.push_str(token.text);
        text.push(' ');
    }
}

fn arguments<'t, 'a>(tokens: &'t [Token<'a>]) -> Vec<&'t [Token<'a>]> {
    let mut depth = 0;
    let is_separator = |token: &Token<'_>| {
        match token.text {
            "(" | "[" | "{" => depth += 1,
            ")" | "]" | "}" => depth -= 1,
            _ => {}
        }
        depth == 0 && token.text == ","
    };
    tokens.split(is_separator).collect()
}

/// The tokens outside preprocessor lines, and those of each such line.
fn split_directives(text: &str) -> (Vec<Token<'_>>, Vec<Vec<Token<'_>>>) {
    let (mut outside, mut directives) = (Vec::new(), Vec::<Vec<Token<'_>>>::new());
    let mut directive_end = 0;
    for token in code_tokens(text, Dialect::CFamily) {
        match directives.last_mut() {
            Some(line) if token.start < directive_end => {
                line.extend((token.text != "\\").then_some(token))
            }
            _ if token.text == "#" => {
                let mut ends = text[token.start..]
                    .match_indices('\n')
                    .map(|(at, _)| token.start + at);
                directive_end = ends
                    .find(|&end| !text[..end].ends_with('\\'))
                    .unwrap_or(text.len());
                directives.push(vec![token]);
            }
            _ => outside.push(token),
        }
    }
    (outside, directives)
}
