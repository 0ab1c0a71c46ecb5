//! Reads the user's Rust types, and lists of fields and generic parameters.
//!
//! Types stay text, in one spelling, so that equal texts are equal types. Only their punctuation
//! is read, never a name. So two aliases of one type count as two types, and a lifetime that a path
//! hides, as in `Cow<str>`, is not seen.

use super::{Kind, Token, rust_tokens};
use crate::source::{Code, Place};
use crate::util::iter::Gather;
use crate::util::text::{first_char, last_char};
use std::ops::Range;

pub struct Field {
    pub name: String,
    /// What follows the colon.
    pub text: String,
    /// Of the name.
    pub place: Place,
}

/// Some bytes of `code`, with their place.
pub fn part_of(code: &Code, range: Range<usize>) -> Code {
    let base = code.place.start as usize;
    let place = Place::new(code.place.file, base + range.start..base + range.end);
    let text = code.text[range].to_owned();
    Code { text, place }
}

/// Whether the tokens start with `name:`, and not with a path.
fn starts_field(tokens: &[Token<'_>]) -> bool {
    matches!(tokens, [name, colon, next, ..] if name.kind == Kind::Word
        && colon.text == ":"
        && (next.text != ":" || next.start > colon.end()))
}

/// By how much a word changes the depth of brackets, `<>` included.
fn nesting(previous: &str, token: &Token<'_>) -> i32 {
    match token.text {
        "<" => 1,
        ">" if previous != "-" => -1,
        _ => token.nesting(),
    }
}

/// Splits at the commas and semicolons that no bracket encloses.
fn split(tokens: &[Token<'_>]) -> Vec<Range<usize>> {
    let (mut parts, mut start, mut depth, mut previous) = (Vec::new(), 0, 0, "");
    for (at, token) in tokens.iter().enumerate() {
        depth += nesting(previous, token);
        previous = token.text;
        if depth == 0 && matches!(token.text, "," | ";") {
            if start < at {
                parts.push(start..at);
            }
            start = at + 1;
        }
    }
    if start < tokens.len() {
        parts.push(start..tokens.len());
    }
    parts
}

/// Reads `name: Type, ...`, or gives the place of what is not so.
pub fn fields(code: &Code) -> Result<Vec<Field>, Place> {
    let (all, mut fields) = (rust_tokens(&code.text), Vec::new());
    for part in &split(&all) {
        let mut tokens = &all[part.clone()];
        let (start, end) = (tokens[0].start, tokens[tokens.len() - 1].end());
        if matches!(tokens[0].text, "mut" | "pub") {
            tokens = &tokens[1..];
        }
        if !starts_field(tokens) {
            return Err(part_of(code, start..end).place);
        }
        let Code { text: name, place } = part_of(code, tokens[0].start..tokens[0].end());
        let text = code.text[tokens[2].start..end].to_owned();
        fields.push(Field { name, text, place });
    }
    Ok(fields)
}

/// Reads `name: expression, ...`. A comma counts only before a `name:`, since `<` in an expression
/// may be no bracket.
pub fn assignments(code: &Code) -> Result<Vec<(Code, Code)>, Place> {
    let mut tokens = rust_tokens(&code.text);
    tokens.pop_if(|last| last.text == ",");
    if !starts_field(&tokens) {
        return Err(code.place);
    }
    let part = |first: usize, last: usize| part_of(code, tokens[first].start..tokens[last].end());
    let (mut all, mut name, mut depth) = (Vec::new(), 0, 0);
    for (at, token) in tokens.iter().enumerate() {
        depth += token.nesting();
        let rest = &tokens[at + 1..];
        let is_comma =
            matches!(rest, [comma, more @ ..] if comma.text == "," && starts_field(more));
        if rest.is_empty() || is_comma && depth == 0 && at >= name + 2 {
            all.push((part(name, name), part(name + 2, at)));
            name = at + 2;
        }
    }
    Ok(all)
}

pub fn generics(text: &str) -> Vec<String> {
    let tokens = rust_tokens(text);
    (split(&tokens).iter()).map_vec(|part| spelled(&tokens[part.clone()]))
}

/// Without comments, and spaced in one way, so that equal types are equal texts.
pub fn one_line(text: &str) -> String {
    spelled(&rust_tokens(text))
}

/// On one line, with elided lifetimes as `'input`.
pub fn value_type(text: &str) -> String {
    name_lifetimes(text, &|_| "'input".to_owned())
}

/// On one line, with each elided lifetime named after the index of its token. Those in the
/// signature of a function stay, because they belong to each call.
pub fn name_lifetimes(text: &str, name: &dyn Fn(usize) -> String) -> String {
    let tokens: &[Token<'_>] = &rust_tokens(text);
    let (mut named, mut previous, mut depth, mut signature) = (String::new(), "", 0, None);
    for (at, token) in tokens.iter().enumerate() {
        let word = token.text;
        let follows_name = at > 0 && tokens[at - 1].kind == Kind::Word;
        if word == "(" && follows_name && !matches!(previous, "mut" | "const" | "dyn") {
            signature = signature.or(Some(depth));
        }
        if !matches!(word, "{" | "}") {
            depth += nesting(previous, token);
        }
        if let Some(level) = signature
            && (depth < level || depth == level && matches!(word, "," | "+"))
        {
            signature = None;
        }
        let has_lifetime = at + 1 < tokens.len() && tokens[at + 1].kind == Kind::Lifetime;
        let is_elided = signature.is_none() && (word == "'_" || word == "&" && !has_lifetime);
        if !is_elided || word == "&" {
            push_word(&mut named, previous, word);
            previous = word;
        }
        if is_elided {
            push_word(&mut named, previous, &name(at));
            // What follows is spaced as after any lifetime.
            previous = "'_";
        }
    }
    named
}

/// Puts types in the place of the names that stand for them.
pub fn substitute<'a>(text: &'a str, type_of: &dyn Fn(&str) -> Option<&'a str>) -> String {
    let mut tokens = rust_tokens(text);
    let mut colons = 0;
    for token in &mut tokens {
        let is_in_path = colons >= 2;
        colons = if token.text == ":" { colons + 1 } else { 0 };
        if !is_in_path && let Some(rust_type) = type_of(token.text) {
            token.text = rust_type;
        }
    }
    value_type(&spelled(&tokens))
}

fn spelled(tokens: &[Token<'_>]) -> String {
    let (mut text, mut previous) = (String::new(), "");
    for token in tokens {
        push_word(&mut text, previous, token.text);
        previous = token.text;
    }
    text
}

/// Adds a word to a text that ends in the `previous` one, after a blank if one belongs there.
fn push_word(text: &mut String, previous: &str, word: &str) {
    let is_wordy = |it: char| it.is_alphanumeric() || matches!(it, '_' | '\'' | '"');
    let is_spaced = match previous {
        _ if previous.is_empty() || matches!(word, ")" | ">" | "," | ":") => false,
        _ if matches!(word, "+" | "=" | "-") => true,
        "," | ";" | "+" | "=" | "mut" | "const" | "dyn" => true,
        ":" => !text.ends_with("::"),
        ">" => text.ends_with("->") || is_wordy(first_char(word)),
        _ if previous.starts_with('\'') => true,
        _ => is_wordy(last_char(previous)) && is_wordy(first_char(word)),
    };
    if is_spaced {
        text.push(' ');
    }
    text.push_str(word);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn value_types_have_one_spelling() {
        for (written, spelled) in [
            (" Vec < ( i32 ,\n &str ) > // x", "Vec<(i32, &'input str)>"),
            ("&'a mut[u8;4]", "&'a mut [u8; 4]"),
            ("&[&T]", "&'input [&'input T]"),
            ("std::borrow::Cow<'_,str>", "std::borrow::Cow<'input, str>"),
            ("(fn(&str)->&str,&u8)", "(fn(&str) -> &str, &'input u8)"),
            ("Box<dyn Fn(&T)+'a>", "Box<dyn Fn(&T) + 'a>"),
            (
                "Box<dyn Call(&T)->&T+'_>",
                "Box<dyn Call(&T) -> &T + 'input>",
            ),
            ("&mut(&T,)", "&'input mut (&'input T,)"),
            ("<T as Iterator>::Item", "<T as Iterator>::Item"),
        ] {
            assert_eq!(value_type(written), spelled);
        }
    }

    #[test]
    fn generics_are_split_outside_brackets() {
        let found = generics("'a:'b, T: Into<(A, B)>+Fn()->u8, const N: usize,");
        let wanted = ["'a: 'b", "T: Into<(A, B)> + Fn() -> u8", "const N: usize"];
        assert_eq!(found, wanted);
    }
}
