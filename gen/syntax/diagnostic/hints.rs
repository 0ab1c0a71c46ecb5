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
    let (before, after) = (&text[..rest.start as usize], &text[rest.range()]);
    let mut parts = vec![""];
    for paragraph in table.split("\n\n") {
        let mut lines = paragraph.lines();
        if !is_among(lines.next()?, site) {
            continue;
        }
        for line in lines {
            let (shape, replacement) = line.split_once(" ⇨ ").unwrap_or((line, ""));
            parts.truncate(1);
            if let Some((left, right)) = shape.split_once("‹ ")
                && take(right, after, &mut parts)
                && ends_with(left, before)
            {
                parts[0] = &after[..marked_length(right, &parts)];
                let place = Place::new(rest.file, before.len()..before.len() + parts[0].len());
                let diagnostic = Diagnostic::new(severity, "").label(place, "");
                return Some(hint(diagnostic, paragraph, replacement, &parts));
            }
        }
    }
    None
}

/// The length of what the pieces before `›` took.
fn marked_length(pattern: &str, parts: &[&str]) -> usize {
    let (mut length, mut pieces) = (0, pattern.split(' '));
    for part in &parts[1..] {
        if pieces.next() == Some("›") {
            break;
        }
        length += part.len();
    }
    length
}

fn hint(mut diagnostic: Diagnostic, paragraph: &str, replacement: &str, parts: &[&str]) -> Hint {
    for line in paragraph.lines() {
        if let Some(message) = line.strip_prefix("! ") {
            diagnostic.message = fill(message, parts);
        } else if let Some(note) = line.strip_prefix("= ") {
            diagnostic.notes.push(fill(note, parts));
        }
    }
    let text = fill(replacement, parts);
    if !replacement.is_empty() {
        let place = diagnostic.labels[0].0;
        diagnostic = diagnostic.write(place, &text);
    }
    Hint {
        diagnostic,
        length: parts[0].len(),
        replacement: text,
    }
}

/// Whether a pattern matches up to the end of `text`. The text's own start counts as a line end.
fn ends_with(pattern: &str, text: &str) -> bool {
    if pattern.is_empty() {
        return true;
    }
    let (whole, mut characters) = (format!("{pattern}⊣"), text.chars());
    for _ in 0..MAX_CHARACTERS + 1 {
        if characters.next_back().is_some() && matches(&whole, &text[characters.as_str().len()..]) {
            return true;
        }
    }
    characters.as_str().is_empty() && matches(&whole, &format!("\n{text}"))
}

/// Whether a pattern matches at the start of `text`.
pub fn matches(pattern: &str, text: &str) -> bool {
    take(pattern, text, &mut vec![""])
}

/// As `matches`, and it adds what each piece took to `parts`, whose first is for the marked text.
fn take<'a>(pattern: &str, text: &'a str, parts: &mut Vec<&'a str>) -> bool {
    let (piece, more) = pattern.split_once(' ').unwrap_or((pattern, ""));
    let mut lengths = lengths(piece, text, parts);
    while let Some(length) = lengths.pop() {
        parts.push(&text[..length]);
        if more.is_empty() || take(more, &text[length..], parts) {
            return true;
        }
        parts.pop();
    }
    false
}

fn lengths(piece: &str, text: &str, parts: &[&str]) -> Vec<usize> {
    let mut found = Vec::new();
    if let Some(piece) = piece.strip_prefix('¬') {
        if lengths(piece, text, parts).is_empty() {
            found.push(0);
        }
    } else if let Some((set, count)) = piece.split_once('⟩') {
        if matches!(count, "*" | "?") {
            found.push(0);
        }
        let (set, mut characters) = (fill(set, parts), text.chars());
        let repeats = matches!(count, "*" | "+");
        for _ in 0..if repeats { MAX_CHARACTERS } else { 1 } {
            match characters.next() {
                Some(next) if is_in(&set, next) => {}
                _ => break,
            }
            found.push(text.len() - characters.as_str().len());
        }
    } else {
        for word in piece.split('¦') {
            let word: &str = &fill(word, parts);
            if word == "›" || word == "⊣" && text.is_empty() {
                found.push(0);
            } else if text.starts_with(word) {
                found.push(word.len());
            }
        }
    }
    found
}

/// `set` starts with its `⟨`.
fn is_in(set: &str, character: char) -> bool {
    let mut is_listed = set.contains('α') && (character.is_alphanumeric() || character == '_');
    let (mut last, mut is_range) = ('\0', false);
    for it in set['⟨'.len_utf8()..].chars() {
        match it {
            '¬' => {}
            '…' => is_range = true,
            _ => {
                is_listed |= it == character || is_range && last <= character && character < it;
                (last, is_range) = (it, false);
            }
        }
    }
    is_listed != set.starts_with("⟨¬")
}

fn fill(template: &str, parts: &[&str]) -> String {
    let (mut text, mut characters) = (String::new(), template.chars());
    while let Some(character) = characters.next() {
        match character {
            '§' => text += parts[characters.next().unwrap_or('0') as usize - '0' as usize],
            '∅' => {}
            '·' => text.push(' '),
            '⇥' => text.push('\t'),
            '⏎' => text.push('\n'),
            _ => text.push(character),
        }
    }
    text
}
