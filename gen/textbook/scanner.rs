//! Splits a textbook grammar into words, signs and quoted tokens.
//!
//! Slides and word processors replace characters by look-alikes, so each character is folded to the
//! one on the keyboard first. Places still cover what was written.

use super::Symbol;
use oxyacc_syntax::diagnostic::Diagnostic;
use oxyacc_syntax::source::{FileId, Place};

/// The signs of several characters, the longer before those that they start with.
const LONG_SIGNS: [&str; 10] = [
    "::=", "-->", "->", "-→", "=>", ":=", "||", "...", "..", "∷=",
];
/// Each character, and then its look-alikes. The private ones are of the fonts Symbol and Wingdings.
const LOOK_ALIKES: [&str; 10] = [
    "→⟶➔➝➞➜⭢￫\u{f0ae}\u{f0e0}",
    "εϵɛ𝜀𝜖𝛆ℇ\u{f065}",
    "'′’‘ʹʼ´",
    "\"“”„",
    "-−–—‐‑",
    "*∗",
    "|∣│｜¦",
    "<⟨〈‹",
    ">⟩〉›",
    " \u{a0}\u{202f}\u{200b}\u{2060}\u{feff}",
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// Letters and digits, with their primes and subscripts.
    Word,
    /// Several lexemes that spell a left side.
    Name,
    Sign,
    Quoted,
    /// Its text is the message.
    Fault,
}

#[derive(Clone, Debug)]
pub struct Lexeme {
    pub kind: Kind,
    /// Folded, and without quotes.
    pub text: String,
    pub place: Place,
    pub follows_blank: bool,
    /// If it is the first of its line, the number of characters before it.
    pub indentation: Option<usize>,
}

impl Lexeme {
    pub fn is(&self, sign: &str) -> bool {
        self.kind == Kind::Sign && self.text == sign
    }

    pub fn is_any(&self, signs: &[&str]) -> bool {
        signs.iter().any(|it| self.is(it))
    }

    pub fn symbol(&self, source: &str) -> Symbol {
        Symbol {
            text: self.text.clone(),
            spelling: Vec::from_iter(source[self.place.range()].split('\n').map(str::trim))
                .join(" "),
            is_literal: matches!(self.kind, Kind::Quoted | Kind::Sign),
            place: self.place,
        }
    }

    /// An error with a note, unless this could not be scanned.
    pub fn misplaced(&self, message: impl Into<String>, note: &str) -> Diagnostic {
        let mut error = self.error(message);
        error
            .notes
            .extend((self.kind != Kind::Fault).then(|| note.to_owned()));
        error
    }

    /// An error here. What could not be scanned has its own message.
    pub fn error(&self, message: impl Into<String>) -> Diagnostic {
        match self.kind {
            Kind::Fault => Diagnostic::error(self.place, &self.text),
            _ => Diagnostic::error(self.place, message),
        }
    }
}

pub fn fold(character: char) -> char {
    match character {
        '\0'..='\x7f' => character,
        // Formula editors have alphabets of 52 letters, one for each style.
        '𝐀'..='𝚣' => match ((character as u32 - '𝐀' as u32) % 52) as u8 {
            capital @ ..26 => char::from(b'A' + capital),
            small => char::from(b'a' + small - 26),
        },
        _ => (LOOK_ALIKES.iter().find(|it| it.contains(character)))
            .and_then(|it| it.chars().next())
            .unwrap_or(character),
    }
}

/// The characters that [`fold`] makes this one of.
pub fn look_alikes(character: char) -> impl Iterator<Item = char> {
    let group = LOOK_ALIKES.iter().find_map(|it| it.strip_prefix(character));
    group.unwrap_or_default().chars()
}

/// Whether it belongs to the letter before it: a prime, a subscript or an accent.
pub fn is_mark(character: char) -> bool {
    matches!(character, '\'' | '″' | '₀'..='ₜ' | 'ᵢ'..='ᵥ' | 'ⱼ' | '\u{300}'..='\u{36f}')
}

pub fn scan(file: FileId, source: &str, is_ebnf: bool) -> Vec<Lexeme> {
    let (mut offsets, text): (Vec<usize>, Vec<char>) = (source.char_indices())
        .map(|(at, it)| (at, fold(it)))
        .unzip();
    offsets.push(source.len());
    let (mut lexemes, mut at) = (Vec::new(), 0);
    let (mut line_start, mut follows_blank) = (Some(0), true);
    while let Some(rest @ &[first, ..]) = text.get(at..) {
        let comment = comment(rest, is_ebnf, line_start.is_some(), follows_blank);
        if let Some(length) = comment
            .unwrap_or(None)
            .or(first.is_whitespace().then_some(1))
        {
            if let Some(line_end) = rest[..length].iter().rposition(|&it| it == '\n') {
                line_start = Some(at + line_end + 1);
            }
            (at, follows_blank) = (at + length, true);
            continue;
        }
        let (kind, text, length) = match comment {
            Ok(_) => lexeme(rest, is_ebnf),
            Err(message) => (Kind::Fault, message.to_owned(), 2),
        };
        lexemes.push(Lexeme {
            kind,
            text,
            place: Place::new(file, offsets[at]..offsets[at + length]),
            follows_blank: std::mem::take(&mut follows_blank),
            indentation: line_start.take().map(|start| at - start),
        });
        at += comment.map_or(rest.len(), |_| length);
    }
    lexemes
}

/// The length of the comment that `rest` starts with. Outside EBNF its signs can be tokens too, so
/// a comment starts its line or has blanks around its opening.
fn comment(
    rest: &[char],
    is_ebnf: bool,
    starts_line: bool,
    follows_blank: bool,
) -> Result<Option<usize>, &'static str> {
    let is_apart = follows_blank && rest.get(2).is_none_or(|it| it.is_whitespace());
    let (opener, closer) = match *rest {
        ['#', ..] if starts_line => return Ok(Some(line(rest).len())),
        _ if !(is_ebnf || starts_line || is_apart) => return Ok(None),
        ['/', '/', ..] => return Ok(Some(line(rest).len())),
        ['/', '*', ..] => (None, ['*', '/']),
        ['(', '*', ..] => (Some(['(', '*']), ['*', ')']),
        _ => return Ok(None),
    };
    let (mut depth, mut at) = (1, 2);
    while depth > 0 {
        let pair = *rest[at..].first_chunk().ok_or("this comment never ends")?;
        let change = i32::from(Some(pair) == opener) - i32::from(pair == closer);
        (depth, at) = (depth + change, at + 1 + usize::from(change != 0));
    }
    Ok(Some(at))
}

fn line(rest: &[char]) -> &[char] {
    rest.split(|&it| it == '\n').next().unwrap_or(rest)
}

/// The kind, the text and the length of what `rest` starts with.
fn lexeme(rest: &[char], is_ebnf: bool) -> (Kind, String, usize) {
    let is_letter = |it: char| it.is_alphanumeric() || it == '_';
    if is_letter(rest[0]) {
        let goes_on = |&at: &usize| match rest[at..] {
            // In `E'+'T` the quotes are no primes.
            ['\'', sign, '\'', ..] if !is_letter(sign) && !matches!(sign, '\'' | ' ' | '\n') => {
                false
            }
            [next, ..] => is_letter(next) || is_mark(next),
            [] => false,
        };
        let length = 1 + (1..).take_while(goes_on).count();
        let word = String::from_iter(&rest[..length]);
        return (Kind::Word, word.replace('″', "''"), length);
    }
    let is_next = |sign: &&str| {
        sign.chars()
            .eq(rest.iter().copied().take(sign.chars().count()))
    };
    match rest[0] {
        '\'' | '"' => quoted(rest, is_ebnf),
        bad if bad.is_control() => (Kind::Fault, format!("unexpected character {bad:?}"), 1),
        first => {
            let sign = (LONG_SIGNS.into_iter().find(is_next)).map_or(first.into(), String::from);
            let length = sign.chars().count();
            (Kind::Sign, sign, length)
        }
    }
}

/// Outside EBNF, a quote that stands alone is a token itself.
fn quoted(rest: &[char], is_ebnf: bool) -> (Kind, String, usize) {
    let quote = rest[0];
    let ends = |at: usize| rest.get(at) == Some(&quote);
    let escaped = match *rest {
        [_, '\\', 'n', ..] => Some('\n'),
        [_, '\\', 't', ..] => Some('\t'),
        [_, '\\', it @ ('\\' | '\'' | '"'), ..] => Some(it),
        _ => None,
    };
    if let Some(character) = escaped.filter(|_| ends(3)) {
        return (Kind::Quoted, character.into(), 4);
    } else if ends(1) && ends(2) {
        // Wirth writes a quote as three quotes, or as four.
        return (
            Kind::Quoted,
            quote.into(),
            3 + usize::from(ends(3) && !ends(4)),
        );
    } else if !is_ebnf && !ends(2) && rest.get(1).is_none_or(|it| it.is_whitespace()) {
        return (Kind::Sign, quote.into(), 1);
    }
    let stops = |it: &char| *it == quote || it.is_control() && *it != '\t';
    match rest[1..].iter().position(stops).map(|inner| inner + 1) {
        Some(end) if ends(end) => (Kind::Quoted, String::from_iter(&rest[1..end]), end + 1),
        _ => (
            Kind::Fault,
            "this quote is not closed on its line".into(),
            1,
        ),
    }
}
