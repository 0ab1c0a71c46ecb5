//! Tells `aAS`, which is three symbols, from `id`, which is one.
//!
//! A word is cut into letters only if every left side of the file is one letter. Then it is cut if
//! it holds a capital and all its capitals are nonterminals, or if no right side has blanks between
//! its symbols and it is no word like `id` or `NAME`.
//! `docs/notations.md` gives the same rule, so that a reader can apply it.

use super::Symbol;
use super::names::Names;
use super::scanner::{fold, is_mark};
use oxyacc_syntax::source::Place;

/// The words that books print in bold among letters that run together.
const WHOLE_WORDS: &str = "id num int number digit letter true false";
/// An index may have so many characters, as in `A_12`.
const LONGEST_INDEX: usize = 4;

/// Whether a name is one letter, perhaps with primes and an index.
pub fn is_letter(name: &str) -> bool {
    let is_index = |it: char| is_mark(it) || it.is_ascii_digit() || it == '_';
    name.starts_with(char::is_alphabetic) && name.chars().skip(1).all(is_index)
}

/// The symbols of a word, in a file whose left sides are letters.
pub fn cut(word: Symbol, names: &Names, has_blanks: bool) -> Vec<Symbol> {
    let letters = letters(&word, names);
    let is_capital = |it: &&Symbol| it.text.starts_with(char::is_uppercase);
    let capitals = letters.iter().filter(is_capital);
    let (known, unknown): (Vec<_>, Vec<_>) = capitals.partition(|it| names.has(&it.text));
    let holds_nonterminals = !known.is_empty() && unknown.is_empty();
    let is_token_name = unknown.len() > 1 && !word.text.contains(char::is_lowercase);
    let is_whole = (WHOLE_WORDS.split(' ')).any(|it| it.eq_ignore_ascii_case(&word.text));
    match holds_nonterminals || !has_blanks && !is_whole && !is_token_name {
        true => letters,
        false => vec![word],
    }
}

/// A digit is a symbol of its own, unless it ends the name of a nonterminal.
pub fn letters(word: &Symbol, names: &Names) -> Vec<Symbol> {
    let (mut letters, mut rest) = (Vec::new(), &*word.spelling);
    let folded = |it: &str| String::from_iter(it.chars().map(fold)).replace('″', "''");
    while !rest.is_empty() {
        let ends = rest.char_indices().skip(1).chain([(rest.len(), ' ')]);
        let mut ends = ends.filter(|it| !is_mark(fold(it.1))).map(|it| it.0);
        let shortest = ends.next().unwrap_or(rest.len());
        let names = (ends.take(LONGEST_INDEX)).filter(|&end| names.has(&folded(&rest[..end])));
        let (spelling, after) = rest.split_at(names.last().unwrap_or(shortest));
        let end = word.place.end as usize - after.len();
        letters.push(Symbol {
            text: folded(spelling),
            spelling: spelling.to_owned(),
            is_literal: false,
            place: Place::new(word.place.file, end - spelling.len()..end),
        });
        rest = after;
    }
    letters
}
