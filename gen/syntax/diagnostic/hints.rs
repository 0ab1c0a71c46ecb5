//! Tables of hints: what a habit from elsewhere looks like in a spec, and what to say of it.
//!
//! They are data, so that a build script compiles only this matcher. A table is read anew for each
//! question, so callers ask only where the next characters are suspect.
//!
//! A table has paragraphs. The first line of one lists the sites at which it applies. Lines after
//! `! ` and `= ` are its message and notes, and after `# ` comments. Each other line is
//! `before ‹ marked › after`, and perhaps ` ⇨ ` and what to write for the marked text. `‹` is the
//! cursor. The three parts are patterns, made of pieces with blanks between them:
//!
//! | piece | matches |
//! |---|---|
//! | `a¦b` | One of these texts. `⊣` is the end of the text. |
//! | `⟨a…z_⟩`, `⟨¬a⟩` | A character of the set, or not of it; `*`, `+` or `?` may follow. `α` is any letter, digit or `_`. |
//! | `¬piece` | Nothing, if the piece does not match here. |
//!
//! Everywhere, `·` is a blank, `⇥` a tab, `⏎` a line end, `∅` nothing, `§1` the text of the first
//! piece after the cursor, and `§0` the marked text.

use super::{Diagnostic, Severity};
use crate::source::Place;
use crate::util::iter::Gather;
use crate::util::text::is_among;

/// How far a piece, or what comes before the cursor, may reach.
const MAX_CHARACTERS: usize = 100;

pub struct Hint {
    pub diagnostic: Diagnostic,
    pub length: usize,
    pub replacement: String,
}

/// The first hint for a site that fits the start of `rest`, which is a place in `text`.
pub fn find(table: &str, site: &str, text: &str, rest: Place, severity: Severity) -> Option<Hint> {
    let (before, mut parts) = (&text[..rest.start as usize], Vec::new());
    for paragraph in table.split("\n\n") {
        let mut lines = paragraph.lines();
        if !is_among(lines.next()?, site) {
            continue;
        }
        for line in lines {
            let (shape, replacement) = line.split_once(" ⇨ ").unwrap_or((line, ""));
            let Some((left, right)) = shape.split_once("‹ ") else {
                continue;
            };
            parts.clear();
            if !matches(right, &text[rest.range()], &mut parts) || !ends_with(left, before) {
                continue;
            }
            let marked = right.split(' ').count_while(|&it| it != "›");
            parts.insert(0, &text[before.len()..][..parts[..marked].concat().len()]);
            let place = Place::new(rest.file, before.len()..before.len() + parts[0].len());
            let mut diagnostic = Diagnostic::new(severity, "").label(place, "");
            for line in paragraph.lines() {
                match line.split_once(' ') {
                    Some(("!", message)) => diagnostic.message = fill(message, &parts, 0),
                    Some(("=", note)) => diagnostic.notes.push(fill(note, &parts, 0)),
                    _ => {}
                }
            }
            let text = fill(replacement, &parts, 0);
            if !replacement.is_empty() {
                diagnostic = diagnostic.write(place, &text);
            }
            return Some(Hint {
                diagnostic,
                length: parts[0].len(),
                replacement: text,
            });
        }
    }
    None
}

/// Whether a pattern matches up to the end of `text`. The text's own start counts as a line end.
fn ends_with(pattern: &str, text: &str) -> bool {
    let start = text
        .char_indices()
        .nth_back(MAX_CHARACTERS)
        .map_or(0, |it| it.0);
    let text = format!("{}{}", if start == 0 { "\n" } else { "" }, &text[start..]);
    let whole = format!("{pattern}⊣");
    pattern.is_empty()
        || (text.char_indices().rev()).any(|it| matches(&whole, &text[it.0..], &mut Vec::new()))
}

/// Whether a pattern matches at the start of `text`. It adds what each piece took to `parts`.
pub fn matches<'a>(pattern: &str, text: &'a str, parts: &mut Vec<&'a str>) -> bool {
    let (piece, more) = pattern.split_once(' ').unwrap_or((pattern, ""));
    for &length in lengths(piece, text, parts).iter().rev() {
        parts.push(&text[..length]);
        if more.is_empty() || matches(more, &text[length..], parts) {
            return true;
        }
        parts.pop();
    }
    false
}

fn lengths(piece: &str, text: &str, parts: &[&str]) -> Vec<usize> {
    let mut found = Vec::new();
    if let Some(piece) = piece.strip_prefix('¬') {
        found.resize(usize::from(lengths(piece, text, parts).is_empty()), 0);
    } else if let Some((set, count)) = piece.split_once('⟩') {
        found.resize(usize::from(matches!(count, "*" | "?")), 0);
        let (set, most) = (
            fill(set, parts, 1),
            if matches!(count, "*" | "+") {
                MAX_CHARACTERS
            } else {
                1
            },
        );
        for (at, character) in text.char_indices().take(most) {
            let mut is_in = set.contains('α') && (character.is_alphanumeric() || character == '_');
            let (mut last, mut is_range) = ('\0', false);
            for it in set.chars().skip(1).filter(|&it| it != '¬') {
                is_in |=
                    it != '…' && (it == character || is_range && (last..it).contains(&character));
                (last, is_range) = if it == '…' {
                    (last, true)
                } else {
                    (it, false)
                };
            }
            if is_in == set.starts_with("⟨¬") {
                break;
            }
            found.push(at + character.len_utf8());
        }
    } else {
        for word in piece.split('¦') {
            let word = fill(word, parts, 1);
            if word == "›" || word == "⊣" && text.is_empty() {
                found.push(0);
            } else if text.starts_with(&word) {
                found.push(word.len());
            }
        }
    }
    found
}

/// `first` is the number of the first of `parts`.
fn fill(template: &str, parts: &[&str], first: u32) -> String {
    let (mut text, mut characters) = (String::new(), template.chars());
    while let Some(character) = characters.next() {
        match character {
            '§' => {
                text +=
                    parts[(characters.next().unwrap_or('0') as u32 - '0' as u32 - first) as usize]
            }
            '∅' => {}
            '·' => text.push(' '),
            '⇥' => text.push('\t'),
            '⏎' => text.push('\n'),
            _ => text.push(character),
        }
    }
    text
}
