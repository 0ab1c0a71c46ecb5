//! The input as tokens. Actions do not run, so the parser cannot change how it is scanned.

use oxyacc_runtime::{Error, ErrorKind, Span};
use oxyacc_syntax::diagnostic::Diagnostic;
use oxyacc_syntax::util::hash::Map;
use oxyacc_syntax::vocabulary::{SymbolId, Vocabulary};

/// More tokens in a row than this that hold no text mean that a lexer is going round in circles.
const MOST_EMPTY_TOKENS: usize = 1000;

/// An input that is all noise must not use up the memory.
const MOST_KEPT_ERRORS: usize = 100_000;

pub struct Lexeme {
    pub kind: SymbolId,
    pub span: Span,
    /// For [`SymbolId::UNDEFINED`], unless there are very many.
    pub error: Option<Error>,
}

pub struct Input<'a> {
    pub vocabulary: &'a Vocabulary,
    pub text: &'a [u8],
    pub lexemes: Vec<Lexeme>,
    /// The span of the end of input.
    pub end: Span,
    /// Why scanning stopped early.
    pub obstacle: Option<Diagnostic>,
    literals: Map<Vec<u8>, SymbolId>,
    has_lexer: bool,
    error_count: usize,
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
            literals: aliases.chain(bytes).chain(characters).collect(),
            has_lexer: true,
            error_count: 0,
        }
    }

    /// Reads the names of tokens, and literals with or without their quotes. Blanks are needed only
    /// between words.
    pub fn from_names(vocabulary: &'a Vocabulary, text: &'a str) -> Self {
        let mut input = Self {
            has_lexer: false,
            ..Self::new(vocabulary, text.as_bytes())
        };
        for (id, token) in SymbolId::all(vocabulary.tokens.len())
            .zip(&vocabulary.tokens)
            .skip(SymbolId::FIRST_DECLARED.index())
        {
            let names = [&token.spelling].into_iter().chain(&token.name);
            input
                .literals
                .extend(names.map(|name| (name.clone().into_bytes(), id)));
        }
        // Blanks separate tokens, but a line end that is a token is meant as one.
        input
            .literals
            .retain(|spelling, _| spelling != b" " && spelling != b"\t" && spelling != b"\r");
        let longest = input.literals.keys().map(Vec::len).max().unwrap_or(0);
        let mut at = if text.starts_with('\u{feff}') {
            '\u{feff}'.len_utf8()
        } else {
            0
        };
        while let Some(first) = text[at..].chars().next() {
            let pieces = input.pieces(&text[at..], longest);
            if pieces.is_empty() && first.is_whitespace() {
                at += first.len_utf8();
            } else if pieces.is_empty() {
                let rest = &text[at..];
                let length = rest
                    .find(|c| !is_in_word(c))
                    .unwrap_or(rest.len())
                    .max(first.len_utf8());
                input.add_unknown(&rest[..length], at);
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
    fn pieces(&self, rest: &str, longest: usize) -> Vec<(SymbolId, usize)> {
        let whole = (1..=longest).rev().find_map(|length| {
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

    fn add_unknown(&mut self, word: &str, at: usize) {
        let declared = self
            .vocabulary
            .tokens
            .iter()
            .skip(SymbolId::FIRST_DECLARED.index());
        let near = oxyacc_syntax::diagnostic::nearest(
            word,
            declared.filter_map(|token| token.name.as_deref()),
        );
        let hint = near.map_or(String::new(), |name| format!("; did you mean `{name}`?"));
        let span = Span::new(at, at + word.len());
        let message = format!("{} is not the name of a token{hint}", self.quote(span));
        let error = Some(Error::new(ErrorKind::Lexical, span, message));
        self.push(SymbolId::UNDEFINED, span, error);
    }

    pub(super) fn push(&mut self, kind: SymbolId, span: Span, error: Option<Error>) {
        self.error_count += usize::from(error.is_some());
        let error = error.filter(|_| self.error_count <= MOST_KEPT_ERRORS);
        self.lexemes.push(Lexeme { kind, span, error });
    }

    /// The token of a character literal or an alias.
    pub(super) fn literal(&self, spelling: &[u8]) -> Option<SymbolId> {
        self.literals.get(spelling).copied()
    }

    pub(super) fn ends_in_a_standstill(&self) -> bool {
        let last = self.lexemes.last_chunk::<MOST_EMPTY_TOKENS>();
        last.is_some_and(|last| last[0].span.start == last[MOST_EMPTY_TOKENS - 1].span.end)
    }

    pub(super) fn name(&self, kind: SymbolId) -> &'a str {
        &self.vocabulary.tokens[kind].spelling
    }

    /// Whether the name of a token says all that its text does.
    pub(super) fn is_spelled_out(&self, index: usize) -> bool {
        let Lexeme { kind, span, .. } = self.lexemes[index];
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

fn is_in_word(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}
