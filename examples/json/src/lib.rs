//! A JSON parser whose tree borrows from the input.

use std::borrow::Cow;

mod grammar {
    oxyacc_runtime::include_generated!("json");
}

/// Dropping a [`Value`] recurses, so its depth is bounded. A level takes up to five symbols.
const MOST_OPEN_SYMBOLS: usize = 2000;

#[derive(Debug, PartialEq)]
pub enum Value<'a> {
    Null,
    Bool(bool),
    /// As written, so that no digit is lost.
    Number(&'a str),
    /// Borrowed, unless it has an escape.
    String(Cow<'a, str>),
    Array(Vec<Value<'a>>),
    Object(Vec<(Cow<'a, str>, Value<'a>)>),
}

/// # Errors
///
/// If the text is no JSON, or nests many hundreds deep.
pub fn parse(text: &str) -> Result<Value<'_>, oxyacc_runtime::Errors> {
    grammar::Parser::new()
        .max_depth(MOST_OPEN_SYMBOLS)
        .parse(text)
}

/// The lexer has seen to it that every escape is complete.
fn unescape(mut text: &str) -> Result<String, &'static str> {
    let mut string = String::with_capacity(text.len());
    while let Some((plain, rest)) = text.split_once('\\') {
        let character;
        (character, text) = match rest.split_at(1) {
            ("b", rest) => ('\x08', rest),
            ("f", rest) => ('\x0c', rest),
            ("n", rest) => ('\n', rest),
            ("r", rest) => ('\r', rest),
            ("t", rest) => ('\t', rest),
            ("u", rest) => code_point(rest).ok_or("half of a surrogate pair stands alone")?,
            (itself, rest) => (itself.as_bytes()[0].into(), rest),
        };
        string.push_str(plain);
        string.push(character);
    }
    Ok(string + text)
}

/// The character of the digits after a `\u`, with a second escape if they need one, and the rest.
fn code_point(text: &str) -> Option<(char, &str)> {
    let unit = |text: &str| u16::from_str_radix(&text[..4], 16).ok();
    let first = unit(text)?;
    if let Some(character) = char::from_u32(first.into()) {
        return Some((character, &text[4..]));
    }
    let rest = text[4..].strip_prefix("\\u")?;
    let character = char::decode_utf16([first, unit(rest)?]).next()?.ok()?;
    Some((character, &rest[4..]))
}
