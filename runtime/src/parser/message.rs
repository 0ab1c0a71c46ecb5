//! The wording of syntax errors: the names of tokens, the expected ones, and misspelt keywords.

use super::{END, ERROR, UNDEFINED};
use crate::containers::{order_by, order_by_key};
use crate::{Error, ErrorKind, Span};
use alloc::borrow::ToOwned;
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

/// A message lists no more tokens than this. `Error::expected` has them all.
const MOST_LISTED: usize = 12;
const QUOTES: &[char] = &['\'', '"'];
const CLOSERS: &str = "; \\n fi od done esac until semi semicolon newline nl eol eof dedent rparen rpar \
    rp rbrace rbrack rbracket rcurly rsquare rb cparen cbrace paren brace bracket */ %> ?> /> -->";
const SEPARATORS: &str =
    ", : then do else elif elsif elseif of to downto in begin { comma colon => from as";

/// What a parser knows of its tokens' names.
#[derive(Clone, Copy, Debug)]
pub struct Names<'a> {
    /// For each token, as the `-v` report spells it.
    pub spellings: &'a [&'a str],
    /// The tokens that are one fixed word in the input, with that word.
    pub keywords: &'a [(usize, &'a str)],
}

impl<'a> Names<'a> {
    /// The tokens that `accepts`, in the order of messages: words as declared, literals as sorted,
    /// and the end of input.
    pub(crate) fn select(self, accepts: &mut dyn FnMut(usize) -> bool) -> Vec<usize> {
        let mut kinds = Vec::new();
        for kind in 0..self.spellings.len() {
            if kind != ERROR && kind != UNDEFINED && accepts(kind) {
                kinds.push(kind);
            }
        }
        let key = |at: usize| (kinds[at] == END, self.literal(kinds[at]));
        pick(&kinds, order_by(kinds.len(), &|a, b| key(a) < key(b)))
    }

    /// What follows the opening quote, if messages show the token in quotes.
    fn literal(self, kind: usize) -> Option<&'a str> {
        self.unquoted(kind).strip_prefix(QUOTES)
    }

    /// A keyword has quotes, since a bare `and` or `end` would read as part of the sentence.
    pub(crate) fn shown(self, kind: usize) -> String {
        let name = self.unquoted(kind);
        let is_own = |&(it, word): &(usize, &str)| it == kind && word.eq_ignore_ascii_case(name);
        let is_keyword = matches!(name, "and" | "or" | "not") || self.keywords.iter().any(is_own);
        match is_keyword && self.spellings[kind].starts_with('"') {
            true => format!("'{name}'"),
            false => name.to_owned(),
        }
    }

    /// 0 for a token that closes a construct, 1 for one that parts or continues it, and otherwise 2.
    /// The tables do not tell, so this goes by how such tokens are usually spelled.
    fn rank(self, kind: usize) -> usize {
        let name = self.unquoted(kind).trim_matches(QUOTES).to_lowercase();
        let word = self.keyword(kind).unwrap_or("").to_lowercase();
        let is_in = |list: &str, part: &str| has_part(list, &[' '], &|it| it == part);
        let has =
            |list: &str| is_in(list, &word) || has_part(&name, &['_', ' '], &|it| is_in(list, it));
        let is_end = |it: &str| it.starts_with("end") || it.ends_with("end") && it.len() <= 5;
        let is_closer = matches!(name.as_bytes(), [.., b')' | b']' | b'}'] | [b'<', b'/', ..])
            || name.starts_with("close");
        match kind == END
            || is_closer
            || is_end(&word)
            || has_part(&name, &['_'], &is_end)
            || has(CLOSERS)
        {
            true => 0,
            false => 2 - usize::from(has(SEPARATORS)),
        }
    }

    fn keyword(self, kind: usize) -> Option<&'a str> {
        Some(self.keywords.iter().find(|it| it.0 == kind)?.1)
    }

    pub(crate) fn is_closer(self, kind: usize) -> bool {
        kind < self.spellings.len() && self.rank(kind) == 0
    }

    /// The order in which a typed tree makes tokens up: names, closers, separators, literals, and only
    /// then what would add a meaning, such as `true` or `'-'`.
    pub(crate) fn plainest_first(self, kinds: Vec<usize>) -> Vec<usize> {
        let order = order_by_key(kinds.len(), &|at| {
            let is_fixed = self.keyword(kinds[at]).is_some() || self.literal(kinds[at]).is_some();
            let name = self.unquoted(kinds[at]).to_lowercase();
            let has = |part: &[u8]| name.as_bytes().windows(part.len()).any(|it| it == part);
            match !is_fixed && (name == "id" || has(b"ident") || has(b"name")) {
                true => 0,
                false => 1 + 2 * self.rank(kinds[at]) + usize::from(is_fixed),
            }
        });
        pick(&kinds, order)
    }

    /// The first of `expected`, and those that end the construct, in their order.
    fn shorten(self, expected: &[usize]) -> Vec<usize> {
        if expected.len() <= MOST_LISTED {
            return expected.to_vec();
        }
        let best = order_by_key(expected.len(), &|at| self.rank(expected[at]));
        pick(
            expected,
            pick(&best, order_by_key(MOST_LISTED - 2, &|at| best[at])),
        )
    }

    /// An alias that is a word or a phrase loses its quotes.
    fn unquoted(self, kind: usize) -> &'a str {
        match self.spellings[kind] {
            "$end" => "end of input",
            "$undefined" => "invalid text",
            spelling => {
                let alias = spelling
                    .strip_prefix('"')
                    .and_then(|it| it.strip_suffix('"'));
                match (alias, alias.unwrap_or("").chars().next()) {
                    (Some(alias), Some(first)) if first.is_alphabetic() || first == '\'' => alias,
                    _ => spelling,
                }
            }
        }
    }

    pub(crate) fn spell(self, kinds: &[usize]) -> Vec<String> {
        let mut spelled = Vec::with_capacity(kinds.len());
        for &kind in kinds {
            spelled.push(self.spellings[kind].to_owned());
        }
        spelled
    }

    /// `unexpected ')', expected number, '(' or '-'`. It lists the `described`, then the `others`.
    pub(crate) fn unexpected(
        self,
        kind: usize,
        span: Span,
        expected: &[usize],
        (described, others): (Vec<&str>, Vec<usize>),
        text: Option<&[u8]>,
    ) -> Error {
        let mut message = format!("unexpected {}", self.shown(kind));
        let (kept, count) = (self.shorten(&others), described.len() + others.len());
        let listed = described.len() + kept.len();
        for index in 0..listed {
            message += match index {
                0 => ", expected ",
                _ if index + 1 == count => " or ",
                _ => ", ",
            };
            match described.get(index) {
                Some(text) => message += text,
                None => message += &self.shown(kept[index - described.len()]),
            }
        }
        if listed < count {
            message += &format!(" or one of {} others", count - listed);
        }
        if let Some((_, keyword)) = self.misspelt_keyword(span, expected, text) {
            message += &format!("; did you mean '{keyword}'?");
        }
        Error::new(ErrorKind::Syntax, span, message)
    }

    /// The expected keyword that the text at `span` is one typo from.
    pub(crate) fn misspelt_keyword(
        self,
        span: Span,
        expected: &[usize],
        text: Option<&[u8]>,
    ) -> Option<(usize, &'a str)> {
        self.keyword_near(text?.get(span.range())?, &mut |kind| {
            expected.contains(&kind)
        })
    }

    /// The first keyword that is one typo from `word`, and `fits`. Any letter is a typo from half the
    /// short keywords, and a word that is a keyword was meant.
    pub(crate) fn keyword_near(
        self,
        word: &[u8],
        fits: &mut dyn FnMut(usize) -> bool,
    ) -> Option<(usize, &'a str)> {
        let word = core::str::from_utf8(word).ok()?;
        if !matches!(word.len(), 2..100)
            || first_word(word) != word
            || self.keywords.iter().any(|it| it.1 == word)
        {
            return None;
        }
        let is_meant = |it: &&(usize, &str)| is_one_typo(word, it.1) && fits(it.0);
        self.keywords.iter().find(is_meant).copied()
    }
}

/// The letters, digits and underscores that `text` starts with.
pub(crate) fn first_word(text: &str) -> &str {
    &text[..text.len() - text.trim_start_matches(is_in_word).len()]
}

pub(crate) fn is_in_word(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

fn has_part(text: &str, gaps: &[char], test: &dyn Fn(&str) -> bool) -> bool {
    text.split(gaps).any(test)
}

fn pick(items: &[usize], mut positions: Vec<usize>) -> Vec<usize> {
    for position in &mut positions {
        *position = items[*position];
    }
    positions
}

/// One changed, added, dropped or swapped letter; case makes no further difference.
fn is_one_typo(word: &str, keyword: &str) -> bool {
    let letters = |text: &str| {
        let mut letters = Vec::new();
        for letter in text.chars() {
            for lower in letter.to_lowercase() {
                letters.push(lower);
            }
        }
        letters
    };
    let (a, b) = (letters(word), letters(keyword));
    let mut same = 0;
    while same < a.len().min(b.len()) && a[same] == b[same] {
        same += 1;
    }
    match (&a[same..], &b[same..]) {
        ([], []) => true,
        ([x, y, a @ ..], [z, w, b @ ..]) if x == w && y == z && a == b => true,
        (a, b) => a.get(1..) == Some(b) || b.get(1..) == Some(a) || a.get(1..) == b.get(1..),
    }
}

#[cfg(test)]
mod tests {
    use super::{Names, Span, is_one_typo};
    use alloc::vec::Vec;

    #[test]
    fn keywords_are_quoted_and_a_short_list_keeps_what_closes() {
        let operators = "'%' '&' '*' '+' '-' '.' '/' '<' '=' '>' '^' '|'";
        let first = "unexpected 'end', expected 'and', number,";
        for (more, listed) in [
            (
                "'}'",
                "'%', '&', '*', '+', '-', '.', '/', '}' or one of 5 others",
            ),
            (
                "$end",
                "'%', '&', '*', '+', '-', '.', '/', end of input or one of 5 others",
            ),
            (
                "']' ','",
                "'%', '&', '*', '+', ',', '-', '.', ']' or one of 6 others",
            ),
            (
                "A B C D E F G H I T_RPAREN \"fi\"",
                "A, B, C, D, E, F, T_RPAREN, 'fi' or one of 15 others",
            ),
        ] {
            let mut spellings = Vec::from([
                "$end",
                "error",
                "$undefined",
                "\"end\"",
                "\"and\"",
                "\"number\"",
            ]);
            spellings.extend(
                operators
                    .split(' ')
                    .chain(more.split(' ').filter(|&it| it != "$end")),
            );
            let keywords = [(3, "end"), (4, "and"), (spellings.len() - 1, "fi")];
            let names = Names {
                spellings: &spellings,
                keywords: &keywords[..2 + usize::from(more.contains("fi"))],
            };
            let expected = names.select(&mut |kind| kind > 3 || kind == 0 && more == "$end");
            let listed_all = (Vec::new(), expected.clone());
            let error = names.unexpected(3, Span::default(), &expected, listed_all, None);
            assert_eq!(error.message(), alloc::format!("{first} {listed}"));
        }
    }

    #[test]
    fn one_typo_and_no_more() {
        for word in [
            "whale", "whille", "whle", "whiel", "hwile", "hile", "whil", "whiles", "While",
        ] {
            assert!(is_one_typo(word, "while"), "{word}");
        }
        for word in ["whi", "wheal", "hwiel", "whilest", "wlihe", ""] {
            assert!(!is_one_typo(word, "while"), "{word}");
        }
    }
}
