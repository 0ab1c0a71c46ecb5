//! A JSON parser whose tree borrows from the input.

use std::borrow::Cow;

pub mod main;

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
    let mut units = Vec::new();
    while let Some((plain, rest)) = text.split_once('\\') {
        units.extend(plain.encode_utf16());
        let escape;
        (escape, text) = rest.split_at(if rest.starts_with('u') { 5 } else { 1 });
        units.push(match escape.as_bytes() {
            b"b" => 0x08,
            b"f" => 0x0c,
            b"n" => 0x0a,
            b"r" => 0x0d,
            b"t" => 0x09,
            &[itself] => itself.into(),
            _ => u16::from_str_radix(&escape[1..], 16).map_err(|_| "bad escape")?,
        });
    }
    units.extend(text.encode_utf16());
    String::from_utf16(&units).map_err(|_| "half of a surrogate pair stands alone")
}
