//! The left sides of a file, by which names of several lexemes are known on its right sides.
//!
//! `<if statement>`, `if-statement` and ISO's `if statement` are all found so. Any run of blanks in a
//! name is one blank, and blanks next to its angle brackets or before a prime do not count.

use super::letters::is_letter;
use super::scanner::{Kind, Lexeme};
use oxyacc_syntax::diagnostic::Diagnostic;
use std::collections::HashMap;

/// A name may have so many words and signs.
const LONGEST_NAME: usize = 64;

#[derive(Default)]
pub struct Names {
    /// Each beginning of a name, and whether it is a whole one.
    prefixes: HashMap<String, bool>,
}

impl Names {
    /// Adds the left side that stands before `arrow`, and gives it as one lexeme.
    pub fn define(&mut self, lhs: &[Lexeme], arrow: &Lexeme) -> Result<Lexeme, Diagnostic> {
        let is_word = |it: &Lexeme| it.kind == Kind::Word;
        // Words may be joined by hyphens, but `A B → B A` has a context and no name.
        let fits = |(at, it): (usize, &Lexeme)| match it.kind {
            Kind::Word => true,
            _ if it.is("'") => at > 0,
            _ => it.is("-") && !it.follows_blank && lhs.get(at + 1).is_some_and(is_word),
        };
        let has_context = lhs.len() > 1 && lhs.iter().all(|it| is_word(it) && is_letter(&it.text));
        let misfit = match lhs {
            [] => return Err(arrow.error("this rule has no left side")),
            [open, inner @ .., close] if open.is("<") && close.is(">") && !inner.is_empty() => {
                (inner.iter()).find(|it| it.kind == Kind::Fault || it.is_any(&["<", ">", "|"]))
            }
            [open, ..] if open.is("<") && !lhs.iter().any(|it| it.is(">")) => {
                return Err(open.error("this `<` is not closed"));
            }
            [first, ..] if has_context || first.text == "ε" => Some(first),
            _ => lhs.iter().enumerate().find(|&it| !fits(it)).map(|it| it.1),
        };
        if let Some(misfit) = misfit.or(lhs.get(LONGEST_NAME)) {
            return Err(misfit.error("the left side of a rule must be one name"));
        }
        let mut text = String::new();
        for lexeme in lhs {
            append(&mut text, lexeme);
            self.prefixes.entry(text.clone()).or_insert(false);
        }
        self.prefixes.insert(text.clone(), true);
        Ok(joined(lhs, text))
    }

    pub fn has(&self, name: &str) -> bool {
        self.prefixes.get(name) == Some(&true)
    }

    /// Makes one lexeme of each name, taking the longest.
    pub fn join(&self, mut rest: &[Lexeme]) -> Vec<Lexeme> {
        let mut all = Vec::new();
        while let Some(first) = rest.first() {
            let (mut text, mut longest) = (String::new(), None);
            for (at, lexeme) in rest.iter().enumerate() {
                append(&mut text, lexeme);
                match self.prefixes.get(&text) {
                    Some(true) => longest = Some((joined(&rest[..=at], text.clone()), at + 1)),
                    Some(false) => {}
                    None => break,
                }
            }
            let (lexeme, length) = longest.unwrap_or_else(|| (first.clone(), 1));
            all.push(lexeme);
            rest = &rest[length..];
        }
        all
    }
}

pub fn append(name: &mut String, lexeme: &Lexeme) {
    if lexeme.follows_blank && !matches!(&**name, "" | "<") && !lexeme.is_any(&[">", "'"]) {
        name.push(' ');
    }
    match lexeme.kind {
        Kind::Quoted => *name += &format!("{:?}", lexeme.text),
        _ => *name += &lexeme.text,
    }
}

fn joined(parts: &[Lexeme], text: String) -> Lexeme {
    Lexeme {
        kind: Kind::Name,
        text,
        place: super::extent(parts, parts[0].place),
        ..parts[0]
    }
}
