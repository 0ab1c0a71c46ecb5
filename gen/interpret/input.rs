//! The input as tokens, from a lexer or from a list of their names.
//!
//! All the tokens are kept, so that a trace can show what remains. A lexer that asks the parser is
//! scanned under a first parse that shows nothing.

use crate::textbook::look_alikes;
use oxyacc_runtime::{Error, ErrorKind, Span};
use oxyacc_syntax::diagnostic::{Diagnostic, nearest};
use oxyacc_syntax::source::Place;
use oxyacc_syntax::util::hash::Map;
use oxyacc_syntax::vocabulary::{SymbolId, Vocabulary};

/// More tokens in a row than this that hold no text mean that a lexer is going round in circles.
const MOST_EMPTY_TOKENS: usize = 1000;

/// Tokens that hold no text can outnumber the bytes of the input, but by no more than this.
const MOST_EXTRA_TOKENS: usize = 1 << 24;

/// An input that is all noise must not use up the memory.
const MOST_KEPT_ERRORS: usize = 100_000;
/// So many names are compared with unknown words, in all, to say what was meant.
const MOST_COMPARISONS: usize = 200_000;
/// So many characters of an unknown word are quoted.
const MOST_QUOTED: usize = 100;
/// A word that is no token gets a list of the tokens, if they are so few.
const MOST_LISTED: usize = 32;

/// A token of the input. There can be one for each byte, so it is kept small.
#[derive(Clone, Copy)]
pub struct Lexeme {
    pub kind: SymbolId,
    start: u32,
    end: u32,
}

impl Lexeme {
    pub fn span(self) -> Span {
        Span::new(self.start as usize, self.end as usize)
    }
}

pub struct Input<'a> {
    pub vocabulary: &'a Vocabulary,
    pub text: &'a [u8],
    pub lexemes: Vec<Lexeme>,
    /// The first lexical errors, each with the index of its [`SymbolId::UNDEFINED`].
    pub errors: Vec<(usize, Error)>,
    /// The first errors of indentation, each with the index of the token that came with it.
    pub reports: Vec<(usize, Error)>,
    pub(super) log: super::rereading::Log,
    /// The span of the end of input.
    pub end: Span,
    /// Why scanning stopped early.
    pub obstacle: Option<Diagnostic>,
    /// The actions in which something was guessed, as they first ran.
    pub guessed: Vec<Place>,
    /// Whether text was refused that flex's default rule would have echoed.
    pub has_unmatched: bool,
    literals: Map<Vec<u8>, SymbolId>,
    has_lexer: bool,
}

impl<'a> Input<'a> {
    pub(super) fn new(vocabulary: &'a Vocabulary, text: &'a [u8]) -> Self {
        let tokens = || {
            SymbolId::all(vocabulary.tokens.len())
                .zip(&vocabulary.tokens)
                .skip(SymbolId::FIRST_DECLARED.index())
        };
        let aliases =
            tokens().filter_map(|(id, token)| Some((token.alias.clone()?.into_bytes(), id)));
        let bytes = tokens()
            .filter_map(|(id, token)| Some((vec![u8::try_from(token.character?).ok()?], id)));
        let characters = tokens()
            .filter_map(|(id, token)| Some((String::from(token.character?).into_bytes(), id)));
        Self {
            vocabulary,
            text,
            lexemes: Vec::new(),
            end: Span::new(text.len(), text.len()),
            obstacle: None,
            guessed: Vec::new(),
            has_unmatched: false,
            literals: aliases.chain(bytes).chain(characters).collect(),
            has_lexer: true,
            errors: Vec::new(),
            reports: Vec::new(),
            log: Default::default(),
        }
    }

    /// Reads the names of tokens, and literals with or without their quotes. Blanks are needed only
    /// between words, and for a textbook's grammar only where the longest tokens are not meant.
    pub fn from_names(vocabulary: &'a Vocabulary, text: &'a str, is_textbook: bool) -> Self {
        let mut input = Self {
            has_lexer: false,
            ..Self::new(vocabulary, text.as_bytes())
        };
        for (id, token) in SymbolId::all(vocabulary.tokens.len())
            .zip(&vocabulary.tokens)
            .skip(SymbolId::FIRST_DECLARED.index())
        {
            let mut names = Vec::from_iter(token.name.clone());
            if is_textbook {
                let alike = token.character.into_iter().flat_map(look_alikes);
                names.extend(alike.map(String::from));
                // Where a quote is a token, `"a"` is three of them.
                let quote = token
                    .spelling
                    .as_bytes()
                    .get(..1)
                    .filter(|it| matches!(it, [b'"' | b'\'']));
                names.extend(
                    quote
                        .is_none_or(|it| input.literal(it).is_none())
                        .then(|| token.spelling.clone()),
                );
                names.retain(|it| input.literal(it.as_bytes()).is_none());
            } else {
                names.push(token.spelling.clone());
            }
            (input.literals).extend(names.into_iter().map(|name| (name.into_bytes(), id)));
        }
        if is_textbook && text.trim() == "ε" && input.literal("ε".as_bytes()).is_none() {
            return input;
        }
        // Blanks separate tokens, but a line end that is a token is meant as one.
        let literals = input.literals.into_vec().into_iter();
        input.literals = literals
            .filter(|(spelling, _)| is_textbook || !matches!(spelling[..], [b' ' | b'\t' | b'\r']))
            .collect();
        let mut lengths: Vec<usize> = input.literals.keys().map(Vec::len).collect();
        lengths.sort_unstable();
        lengths.dedup();
        lengths.retain(|&length| length > 0);
        let mut at = if text.starts_with('\u{feff}') {
            '\u{feff}'.len_utf8()
        } else {
            0
        };
        while let Some(first) = text[at..].chars().next() {
            let mut pieces = input.pieces(&text[at..], &lengths);
            if is_textbook && pieces.len() != 1 {
                pieces = input.cut_word(&text[at..], &lengths);
            }
            if pieces.is_empty() && first.is_whitespace() {
                at += first.len_utf8();
            } else if pieces.is_empty() {
                let rest = &text[at..];
                let length = rest
                    .find(|c| !is_in_word(c))
                    .unwrap_or(rest.len())
                    .max(first.len_utf8());
                input.add_unknown(&rest[..length], at, is_textbook);
                at += length;
            }
            for (kind, length) in pieces {
                input.push(kind, Span::new(at, at + length), None);
                at += length;
            }
        }
        input
    }

    /// The longest token that `rest` starts with and that splits no word; or else the letters of
    /// the word, if each is a character literal, as in the books' `aabb`.
    fn pieces(&self, rest: &str, lengths: &[usize]) -> Vec<(SymbolId, usize)> {
        let whole = lengths.iter().rev().find_map(|&length| {
            let (head, tail) = rest.split_at_checked(length)?;
            let splits_word = head.ends_with(is_in_word) && tail.starts_with(is_in_word);
            Some((
                self.literal(head.as_bytes()).filter(|_| !splits_word)?,
                length,
            ))
        });
        let letter = |c: char| {
            Some((
                self.literal(c.encode_utf8(&mut [0; 4]).as_bytes())?,
                c.len_utf8(),
            ))
        };
        let letters = || {
            rest.chars()
                .take_while(|&c| is_in_word(c))
                .map(letter)
                .collect()
        };
        whole
            .map(|token| vec![token])
            .or_else(letters)
            .unwrap_or_default()
    }

    /// The tokens that the word at the start of `rest` is made of, each as long as the others allow.
    fn cut_word(&self, rest: &str, lengths: &[usize]) -> Vec<(SymbolId, usize)> {
        let word = rest
            .split(|it| !is_in_word(it))
            .next()
            .unwrap_or(rest)
            .len();
        // From each offset, the first token of a way to the end of the word or past it.
        let mut firsts = vec![None; word];
        for at in (0..word).rev() {
            firsts[at] = lengths.iter().rev().find_map(|&length| {
                let kind = self.literal(rest.as_bytes().get(at..at + length)?)?;
                (firsts.get(at + length) != Some(&None)).then_some((kind, length))
            });
        }
        // With no such way, the error is at the first character that is no token.
        if firsts.first() == Some(&None) {
            let letter = |it: char| Some((self.literal(it.to_string().as_bytes())?, it.len_utf8()));
            return rest[..word].chars().map_while(letter).collect();
        }
        let (mut pieces, mut at) = (Vec::new(), 0);
        while let Some(&Some(piece)) = firsts.get(at) {
            pieces.push(piece);
            at += piece.1;
        }
        pieces
    }

    fn add_unknown(&mut self, word: &str, at: usize, is_textbook: bool) {
        let declared = self
            .vocabulary
            .tokens
            .get(SymbolId::FIRST_DECLARED.index()..)
            .unwrap_or_default();
        let can_compare = self.errors.len() * declared.len() < MOST_COMPARISONS;
        let names = declared.iter().filter_map(|token| token.name.as_deref());
        let near = can_compare.then(|| nearest(word, names)).flatten();
        let hint = match near {
            Some(name) => format!("; did you mean `{name}`?"),
            None if !is_textbook || !(1..=MOST_LISTED).contains(&declared.len()) => String::new(),
            None if matches!(word, "$" | "#") => "; the end of input needs no mark".to_owned(),
            None => {
                let all = Vec::from_iter(declared.iter().map(|it| &*it.spelling));
                format!("; with no lexer, the input is made of: {}", all.join(" "))
            }
        };
        let span = Span::new(at, at + word.len());
        let cut = word.char_indices().nth(MOST_QUOTED).map(|(cut, _)| cut);
        let shown = cut.map_or_else(|| format!("{word:?}"), |cut| format!("{:?}…", &word[..cut]));
        let message = format!("{shown} is not the name of a token{hint}");
        let error = Some(Error::new(ErrorKind::Lexical, span, message));
        self.push(SymbolId::UNDEFINED, span, error);
    }

    pub(super) fn push(&mut self, kind: SymbolId, span: Span, error: Option<Error>) {
        let error = error.filter(|_| self.errors.len() < MOST_KEPT_ERRORS);
        self.errors
            .extend(error.map(|error| (self.lexemes.len(), error)));
        let (start, end) = (span.start as u32, span.end as u32);
        self.lexemes.push(Lexeme { kind, start, end });
    }

    /// Notes an error that comes with the next token, and does not take its place.
    pub(super) fn report(&mut self, error: Error) {
        if self.reports.len() < MOST_KEPT_ERRORS {
            self.reports.push((self.lexemes.len(), error));
        }
    }

    /// The first `count` errors of the lexer, in their order.
    pub fn first_errors(&self, count: usize) -> Vec<Error> {
        let mut errors: Vec<_> = self.reports.iter().chain(&self.errors).collect();
        errors.sort_by_key(|it| it.0);
        errors.iter().take(count).map(|it| it.1.clone()).collect()
    }

    /// What the scanner gave at this index.
    pub(super) fn token_at(&self, index: usize) -> (Result<SymbolId, Error>, Span) {
        let Some(&lexeme) = self.lexemes.get(index) else {
            return (Ok(SymbolId::END), self.end);
        };
        if lexeme.kind != SymbolId::UNDEFINED {
            return (Ok(lexeme.kind), lexeme.span());
        }
        let error = match self.errors.binary_search_by_key(&index, |it| it.0) {
            Ok(at) => self.errors[at].1.clone(),
            Err(_) => invalid_token(lexeme.span()),
        };
        (Err(error), lexeme.span())
    }

    /// The index of the first token from `index` on that is no trivia.
    pub(super) fn seen_from(&self, index: usize) -> usize {
        let rest = self.lexemes.iter().skip(index);
        index
            + rest
                .take_while(|it| self.vocabulary.tokens[it.kind].is_trivia)
                .count()
    }

    /// The token of a character literal or an alias.
    pub(super) fn literal(&self, spelling: &[u8]) -> Option<SymbolId> {
        self.literals.get(spelling).copied()
    }

    pub(super) fn ends_in_a_standstill(&self) -> bool {
        let last = self.lexemes.last_chunk::<MOST_EMPTY_TOKENS>();
        last.is_some_and(|last| last[0].start == last[MOST_EMPTY_TOKENS - 1].end)
            || self.lexemes.len() > self.text.len() + MOST_EXTRA_TOKENS
    }

    /// Whether the name of a token says all that its text does.
    pub(super) fn is_spelled_out(&self, index: usize, kind: SymbolId) -> bool {
        let span = self.lexemes[index].span();
        !self.has_lexer || self.literal(&self.text[span.range()]) == Some(kind)
    }

    pub(super) fn quote(&self, span: Span) -> String {
        let bytes = &self.text[span.range()];
        match std::str::from_utf8(bytes) {
            Ok(text) => format!("{text:?}"),
            Err(_) => format!("\"{}\"", bytes.escape_ascii()),
        }
    }
}

/// Stands for a lexical error that was not kept.
pub(super) fn invalid_token(span: Span) -> Error {
    Error::new(ErrorKind::Lexical, span, "invalid token")
}

fn is_in_word(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}
