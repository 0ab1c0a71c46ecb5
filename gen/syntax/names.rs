//! The Rust identifiers that stand for the names and the literal tokens of a spec.

use crate::util::hash::Set;

use crate::util::text::{first_char, is_among};
use crate::vocabulary::{SymbolId, Token, Vocabulary};

const KEYWORDS: &str = "abstract as async await become box break const continue do dyn else enum extern false \
    final fn for gen if impl in let loop macro match mod move mut override priv pub ref return static struct trait \
    true try type typeof unsafe unsized use virtual where while yield";

/// Names for the ASCII punctuation, in its order, and for the blanks.
const CHARACTER_NAMES: &str = "!Bang \"DoubleQuote #Hash $Dollar %Percent &Ampersand 'Quote (LeftParen )RightParen \
    *Star +Plus ,Comma -Minus .Dot /Slash :Colon ;Semicolon <Less =Equal >Greater ?Question @At [LeftBracket \
    \\Backslash ]RightBracket ^Caret _Underscore `Backtick {LeftBrace |Pipe }RightBrace ~Tilde \
    \nNewline \tTab \rReturn";

impl Vocabulary {
    /// For each token, its variant of `Token`. The built-in tokens and `selectors` have none.
    pub fn variants(&self, selectors: &[SymbolId]) -> Vec<Option<String>> {
        let (mut variants, mut taken) = (vec![None; self.tokens.len()], Set::default());
        // A declared name wins over one that we make up.
        for &takes_declared in &[true, false] {
            for (index, token) in self.tokens.iter().enumerate() {
                let id = SymbolId::new(index);
                let is_declared =
                    matches!(&token.name, Some(it) if !it.contains('.') && !it.contains('-'));
                let has_variant = id >= SymbolId::FIRST_DECLARED && !selectors.contains(&id);
                if has_variant && is_declared == takes_declared {
                    variants[index] = Some(unique(preferred_variant(token), id, &mut taken));
                }
            }
        }
        variants
    }
}

/// Takes `name`, with as many `_` after it as make it new. Thousands of names can differ only in
/// their punctuation, so after 32 the symbol's number is added.
pub fn unique(mut name: String, id: SymbolId, taken: &mut Set<String>) -> String {
    let mut added = 0;
    while !taken.insert(name.clone()) {
        name.push('_');
        added += 1;
        if added > 32 {
            name += &id.to_string();
        }
    }
    name
}

/// The nearest Rust identifier to a name in a spec.
pub fn identifier(written: &str) -> String {
    let mut name = String::new();
    for c in written.trim_start_matches("r#").chars() {
        name.push(if c.is_alphanumeric() { c } else { '_' });
    }
    let first = first_char(&name);
    match name.as_str() {
        "" | "_" | "self" | "Self" | "super" | "crate" => name += "__",
        _ if first.is_numeric() => name.insert(0, '_'),
        word if first.is_lowercase() && is_among(KEYWORDS, word) => name.insert_str(0, "r#"),
        _ => {}
    }
    name
}

pub fn preferred_variant(token: &Token) -> String {
    match (&token.name, token.character) {
        (Some(name), _) => identifier(name),
        (None, Some(c @ 'a'..='z')) => format!("Lower{}", c.to_ascii_uppercase()),
        (None, Some(c @ 'A'..='Z')) => format!("Upper{c}"),
        (None, Some(c @ '0'..='9')) => format!("Digit{c}"),
        (None, Some(c)) => character_name(c),
        (None, None) => identifier(&camel_case(token.alias.as_ref().unwrap_or(&token.spelling))),
    }
}

/// `"else if"` is `ElseIf`, and `"<="` is `LessEqual`.
fn camel_case(text: &str) -> String {
    let mut name = String::new();
    let mut is_in_word = false;
    for c in text.chars() {
        match c {
            ' ' | '_' if is_in_word => {}
            _ if !c.is_ascii_alphanumeric() => name += &character_name(c),
            _ if is_in_word => name.push(c),
            _ => name.push(c.to_ascii_uppercase()),
        }
        is_in_word = c.is_ascii_alphanumeric();
    }
    name
}

fn character_name(c: char) -> String {
    for entry in CHARACTER_NAMES.split(' ') {
        if let Some(name) = entry.strip_prefix(c) {
            return name.to_owned();
        }
    }
    match c {
        ' ' => "Space".to_owned(),
        _ => format!("Char{:02X}", c as u32),
    }
}
