//! Reads the user's Rust types, and lists of fields and generic parameters.
//!
//! Types stay text, in one spelling, so that equal texts are equal types. Only their punctuation
//! is read, never a name. So two aliases of one type count as two types, and a lifetime that a path
//! hides, as in `Cow<str>`, is not seen.

use super::{Kind, Token, rust_tokens};
use crate::source::{Code, Place};
use crate::util::iter::{Gather, PushAll};

pub struct Field {
    pub name: String,
    /// What follows the colon.
    pub text: String,
    /// Of the name.
    pub place: Place,
}

/// Some bytes of `code`, with their place.
pub fn part_of(code: &Code, range: std::ops::Range<usize>) -> Code {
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

/// Splits at the commas and semicolons that no bracket encloses, `<>` included.
fn split<'t, 'a>(tokens: &'t [Token<'a>]) -> Vec<&'t [Token<'a>]> {
    let (mut depth, mut previous) = (0, "");
    let parts = tokens.split(|token| {
        match token.text {
            ">" if previous == "-" => {}
            "(" | "[" | "{" | "<" => depth += 1,
            ")" | "]" | "}" | ">" => depth -= 1,
            _ => {}
        }
        previous = token.text;
        depth == 0 && matches!(token.text, "," | ";")
    });
    parts.filter_vec(|part| !part.is_empty())
}

/// Reads `name: Type, ...`, or gives the place of what is not so.
pub fn fields(code: &Code) -> Result<Vec<Field>, Place> {
    let field = |mut tokens: &[Token<'_>]| {
        let (start, end) = (tokens[0].start, tokens[tokens.len() - 1].end());
        if matches!(tokens[0].text, "mut" | "pub") {
            tokens = &tokens[1..];
        }
        if !starts_field(tokens) {
            return Err(part_of(code, start..end).place);
        }
        Ok(Field {
            name: tokens[0].text.to_owned(),
            text: code.text[tokens[2].start..end].to_owned(),
            place: part_of(code, tokens[0].start..tokens[0].end()).place,
        })
    };
    let mut fields = Vec::new();
    for &tokens in &split(&rust_tokens(&code.text)) {
        fields.push(field(tokens)?);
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
        match token.text {
            "(" | "[" | "{" => depth += 1,
            ")" | "]" | "}" => depth -= 1,
            "," if depth == 0 && at > name + 2 && starts_field(&tokens[at + 1..]) => {
                all.push((part(name, name), part(name + 2, at - 1)));
                name = at + 1;
            }
            _ => {}
        }
    }
    all.push((part(name, name), part(name + 2, tokens.len() - 1)));
    Ok(all)
}

pub fn generics(text: &str) -> Vec<String> {
    let render = |tokens: &[Token<'_>]| join(tokens.iter().map(|token| token.text));
    split(&rust_tokens(text)).into_iter().map_vec(render)
}

/// Without comments, and spaced in one way, so that equal types are equal texts.
pub fn one_line(text: &str) -> String {
    join(rust_tokens(text).iter().map(|token| token.text))
}

/// On one line, with elided lifetimes as `'input`.
pub fn value_type(text: &str) -> String {
    name_lifetimes(text, &|_| "'input".to_owned())
}

/// On one line, with each elided lifetime named after the index of its token. Those in the
/// signature of a function stay, because they belong to each call.
pub fn name_lifetimes(text: &str, name: &dyn Fn(usize) -> String) -> String {
    let tokens = rust_tokens(text);
    let (mut words, mut depth, mut signature) = (Vec::<String>::new(), 0, None);
    for (at, token) in tokens.iter().enumerate() {
        let (previous, next) = (tokens.get(at.wrapping_sub(1)), tokens.get(at + 1));
        let opens_signature = token.text == "("
            && previous.is_some_and(|it| {
                it.kind == Kind::Word && !matches!(it.text, "mut" | "const" | "dyn")
            });
        signature = signature.or(opens_signature.then_some(depth));
        match token.text {
            ">" if previous.is_some_and(|it| it.text == "-") => {}
            "(" | "[" | "<" => depth += 1,
            ")" | "]" | ">" => depth -= 1,
            _ => {}
        }
        let ends_type = matches!(token.text, "," | "+");
        signature = signature.filter(|&level| depth > level || depth == level && !ends_type);
        match token.text {
            "'_" if signature.is_none() => words.push(name(at)),
            "&" if signature.is_none() && next.is_none_or(|it| it.kind != Kind::Lifetime) => {
                words.push_all(["&".to_owned(), name(at)]);
            }
            text => words.push(text.to_owned()),
        }
    }
    join(words.iter().map(String::as_str))
}

/// Puts types in the place of the names that stand for them.
pub fn substitute<'a>(text: &'a str, type_of: impl Fn(&str) -> Option<&'a str>) -> String {
    let tokens = rust_tokens(text);
    let word = |(at, token): (usize, &Token<'a>)| match &tokens[..at] {
        [.., one, two] if one.text == ":" && two.text == ":" => token.text,
        _ => type_of(token.text).unwrap_or(token.text),
    };
    value_type(&join(tokens.iter().enumerate().map(word)))
}

fn join<'a>(words: impl IntoIterator<Item = &'a str>) -> String {
    let is_wordy = |it: char| it.is_alphanumeric() || matches!(it, '_' | '\'' | '"');
    let (mut text, mut previous) = (String::new(), "");
    for word in words {
        let is_spaced = match (previous, word) {
            ("", _) | (_, ")" | ">" | "," | ":") => false,
            ("," | ";" | "+" | "=", _) | (_, "+" | "=" | "-") => true,
            (":", _) => !text.ends_with("::"),
            (">", _) => text.ends_with("->") || word.starts_with(is_wordy),
            ("mut" | "const" | "dyn", _) => true,
            _ if previous.starts_with('\'') => true,
            _ => previous.ends_with(is_wordy) && word.starts_with(is_wordy),
        };
        if is_spaced {
            text.push(' ');
        }
        text.push_str(word);
        previous = word;
    }
    text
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
