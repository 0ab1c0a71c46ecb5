//! Small searches in the user's text and code, and for the names that it uses.

use oxyacc_syntax::code::tree::Syntax;
use std::ops::Range;

/// The first of these tokens that is one of `words`, at any depth of brackets.
pub fn first_of(code: &Syntax<'_>, mut tokens: Range<usize>, words: &[&str]) -> Option<usize> {
    tokens.find(|&at| words.contains(&code.text(at)))
}

pub fn holds(code: &Syntax<'_>, tokens: Range<usize>, word: &str) -> bool {
    first_of(code, tokens, &[word]).is_some()
}

/// Whether a macro is called among these items, and so may declare names that cannot be seen.
pub fn has_macro_statement(items: &Syntax<'_>) -> bool {
    let is_call = |it: &Range<usize>| items.macro_end(items.after_attributes(it.start)).is_some();
    items.statements(items.all()).iter().any(is_call)
}

/// The runs of ASCII letters and digits in a text, from which to make a name.
pub fn alphanumeric_words(text: &str) -> Vec<&str> {
    let (mut words, mut start) = (Vec::new(), 0);
    for end in 0..text.len() + 1 {
        if end == text.len() || !text.as_bytes()[end].is_ascii_alphanumeric() {
            if start < end {
                words.push(&text[start..end]);
            }
            start = end + 1;
        }
    }
    words
}

/// What to write for a name. In `table`, each line of names has an indented line of advice after it.
/// A name that ends in `*` stands for all that start so.
pub fn advice_for(table: &'static str, name: &str) -> Option<&'static str> {
    let is_meant = |listed: &str| match listed.strip_suffix('*') {
        Some(prefix) => name.starts_with(prefix),
        None => listed == name,
    };
    let mut lines = table.lines();
    lines.find(|line| !line.starts_with(' ') && line.split(' ').any(is_meant))?;
    Some(lines.next()?.trim())
}

pub fn last_line(text: &str) -> &str {
    &text[text.rfind('\n').map_or(0, |end| end + 1)..]
}
