//! Guesses from the tokens' names what a lookup that cannot be followed would give. A recognizer
//! holds a copy of this file.

extern crate alloc;

use super::machine::Program;
use super::program::Use;
use alloc::collections::BTreeMap;
use alloc::string::String;
use alloc::vec::Vec;

/// A longer word is no keyword.
const MAX_WORD: usize = 100;
const ENDS_OF_IDENTIFIERS: &str =
    "id ident name word symbol string var variable tid tident tname typename typeid";

#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    Identifier,
    TypeName,
    FunctionName,
    /// A lookup gives it for its word.
    Keyword,
    Other,
}

/// Tokens by word. Each further type of map costs a recognizer a third of a second to compile.
pub type Words = BTreeMap<Vec<u8>, Vec<usize>>;

#[derive(Default)]
pub struct Dictionary {
    pub roles: Vec<Role>,
    /// The tokens for each word, the likeliest first.
    words: Words,
}

impl Dictionary {
    /// The words are those of the spec's tables, the aliases, and the names with and without their affixes.
    pub fn new(program: &Program<'_>) -> Self {
        let text = |offset| String::from_utf8_lossy(program.string(offset).unwrap_or_default());
        let names: Vec<_> = program.tokens.iter().map(|it| text(it.0)).collect();
        let mut dictionary = Self::default();
        let mut prefixes = Words::new();
        for (token, name) in names.iter().enumerate() {
            dictionary
                .roles
                .push(role(&name.to_ascii_lowercase(), program.tokens[token].2));
            prefixes.entry(prefix(name).into()).or_default().push(token);
        }
        for &(word, token) in program.words {
            dictionary.add(text(word).trim_matches(&['\'', '`'][..]), token as usize);
        }
        for round in 0..4 {
            for (token, name) in names.iter().enumerate().skip(3) {
                let stem = without_prefix(
                    name,
                    5 * prefixes[prefix(name).as_bytes()].len() > names.len(),
                );
                dictionary.add(
                    [name, stem, without_suffix(name), without_suffix(stem)][round],
                    token,
                );
            }
        }
        dictionary
    }

    fn add(&mut self, word: &str, token: usize) {
        if !word.is_empty() {
            self.words
                .entry(key(word.as_bytes()))
                .or_default()
                .push(token);
        }
    }

    pub fn spelled(&self, text: &[u8]) -> &[usize] {
        let tokens = (text.len() <= MAX_WORD).then(|| self.words.get(&key(text)));
        tokens.flatten().map_or(&[], |it| it)
    }

    /// What a lookup gives for a word that is no keyword: a token that its action names, one for
    /// names that no action names, or failing those any that no action names.
    pub fn candidates(&self, program: &Program<'_>, named: &[usize]) -> Vec<usize> {
        let unnamed =
            || (3..self.roles.len()).filter(move |&it| program.tokens[it].2 == Use::Unnamed);
        let mut tokens = named.to_vec();
        tokens.extend(unnamed().filter(|&it| self.roles[it] != Role::Keyword));
        if tokens.is_empty() {
            tokens.extend(unnamed());
        }
        tokens
    }
}

fn role(name: &str, usage: Use) -> Role {
    let last = name.rsplit('_').next().unwrap_or("");
    let is_name =
        name.contains("identifier") || ENDS_OF_IDENTIFIERS.split(' ').any(|it| it == last);
    let is_type = name.contains("type") || name.contains("class");
    // `FUNCTION` alone is more often a keyword.
    let is_function =
        is_name && name.contains("func") || matches!(last, "bltin" | "builtin" | "fnct");
    match usage {
        Use::Named | Use::Unnamed if is_type && (is_name || usage == Use::Named) => Role::TypeName,
        Use::Named | Use::Unnamed if is_function => Role::FunctionName,
        Use::Named | Use::Unnamed if is_name => Role::Identifier,
        Use::InTable | Use::Unnamed => Role::Keyword,
        _ => Role::Other,
    }
}

fn prefix(name: &str) -> &str {
    &name[..name.find('_').map_or(0, |at| at + 1)]
}

/// `IF` for `KW_IF`, `TOKEN_IF` and `tIF`.
fn without_prefix(name: &str, is_common: bool) -> &str {
    let head = prefix(name).to_ascii_lowercase();
    if !head.is_empty() && (is_common || head.len() <= 4 || head == "token_" || head == "keyword_")
    {
        &name[head.len()..]
    } else if name.contains(char::is_uppercase) {
        name.trim_start_matches(char::is_lowercase)
    } else {
        name
    }
}

/// `IF` for `IF_P`, `IF_TOKEN`, `IFSYM`, and also `TIF`.
fn without_suffix(name: &str) -> &str {
    match name.rsplit_once('_') {
        Some((stem, end)) if end.len() <= 3 || end == "TOKEN" || end == "KEYWORD" => stem,
        _ => (name
            .strip_suffix("SYM")
            .or(name.strip_prefix(&['T', 'K'][..])))
        .unwrap_or(name),
    }
}

/// What the spellings of a keyword have in common, as `endif` for `END_IF` and `#end-if`.
fn key(text: &[u8]) -> Vec<u8> {
    let word = match text {
        [sign, letter, ..] if b"#$%.:@\\".contains(sign) && letter.is_ascii_alphabetic() => {
            &text[1..]
        }
        [b'a'..=b'z' | b'A'..=b'Z' | b'_', _, ..] => text,
        _ => return text.to_ascii_lowercase(),
    };
    let mut key = word.to_ascii_lowercase();
    key.retain(|byte| !b"_- ".contains(byte));
    key
}
