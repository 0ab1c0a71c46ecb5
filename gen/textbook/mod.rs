//! Grammars as textbooks print them: with arrows, in BNF or in EBNF.
//!
//! A reader first parts the text into rules, since only the left sides tell where a name on a right
//! side ends. It gives plain [`Rules`]. These notations have no precedence, actions or declarations.

mod ebnf;
mod letters;
mod lines;
mod names;
mod rules;
mod scanner;

use oxyacc_syntax::diagnostic::{Diagnostic, Diagnostics};
use oxyacc_syntax::source::{FileId, Place};
pub use rules::{RESERVED, Rules, Symbol};
use scanner::{Kind, Lexeme, scan};
pub use scanner::{fold, look_alikes};

/// What parts the two sides of a rule in any file.
const ARROWS: [&str; 7] = ["→", "-→", "->", "-->", "::=", "∷=", "⩴"];
/// What does so only if the first rule has it, since it is more often a token.
const OTHER_ARROWS: [&str; 5] = ["=", ":=", "=>", "⇒", "⟹"];
const ELLIPSES: [&str; 3] = ["…", "...", ".."];
/// What means the empty text if it is a whole alternative and has no rules. `ε` always does.
const EMPTY: &str =
    "λ Λ ∈ є epsilon eps lambda empty %empty \\epsilon \\varepsilon <empty> <epsilon> <ε>";
/// A range may have so many characters.
const LONGEST_RANGE: u32 = 1000;

/// What all parts of a reader share.
struct Reader<'a> {
    source: &'a str,
    /// That of the first rule.
    arrow: String,
    names: names::Names,
    rules: Rules,
    diagnostics: &'a mut Diagnostics,
}

/// A rule as it is written, with all its alternatives.
struct Written<'a> {
    lhs: Lexeme,
    arrow: Place,
    rhs: &'a [Lexeme],
}

/// One alternative, and its place.
type Alternative = (Vec<Symbol>, Place);

/// Gives the rules of a file, unless it has an error.
pub fn read(
    file: FileId,
    source: &str,
    is_named_ebnf: bool,
    has_lexer: bool,
    diagnostics: &mut Diagnostics,
) -> Option<Rules> {
    let lexemes = scan(file, source, false);
    let is_arrow = |it: &Lexeme| it.is_any(&ARROWS) || it.is_any(&OTHER_ARROWS);
    let Some(arrow) = lexemes.iter().position(is_arrow) else {
        let error = match lexemes.first() {
            // A file that is not UTF-8 is read as Latin-1.
            Some(first) if source.contains(|it| matches!(it, '\u{a1}'..='\u{ff}')) => first
                .error("expected a rule")
                .note("if the arrows look garbled, save the file as UTF-8"),
            Some(first) => first.error("expected a rule"),
            None => Diagnostic::error(Place::new(file, 0..0), "the grammar has no rules"),
        };
        diagnostics
            .push(error.note("a rule is `A → a B | ε`, `<a> ::= a <b>` or `A = \"a\" {B}.`"));
        return None;
    };
    let mut reader = Reader {
        source,
        arrow: lexemes[arrow].text.clone(),
        names: names::Names::default(),
        rules: Rules::new(file),
        diagnostics,
    };
    let is_bnf = lexemes[..arrow].last().is_some_and(|it| it.is(">"));
    let is_extended = is_named_ebnf && quotes_tokens(&lexemes) && repeats(&lexemes);
    if is_extended || !is_bnf && is_ebnf(&reader.arrow, &lexemes) {
        reader.read_ebnf(&scan(file, source, true));
        if !has_lexer {
            reader.rules.supply_character_classes();
        }
    } else {
        reader.read_lines(&lexemes, is_bnf, is_named_ebnf || quotes_tokens(&lexemes));
    }
    (!reader.diagnostics.has_errors()).then_some(reader.rules)
}

/// `S = aSb | ε` and `E ::= E + T` are arrow notation, since they have nothing of EBNF but its sign.
fn is_ebnf(arrow: &str, lexemes: &[Lexeme]) -> bool {
    let mut lines = lexemes.chunk_by(|_, next| next.indentation.is_none());
    let has_quotes = lexemes.iter().any(|it| it.kind == Kind::Quoted);
    match arrow {
        "=" => {
            has_quotes
                || lexemes
                    .iter()
                    .any(|it| it.is_any(&[".", ";", "[", "{", "\""]))
        }
        "::=" | ":=" => has_quotes || lines.all(|it| it[it.len() - 1].is(".")),
        _ => false,
    }
}

/// Whether a token has quotes that it would not need among arrows.
fn quotes_tokens(lexemes: &[Lexeme]) -> bool {
    let needs_quotes = |it: &Lexeme| it.text == "|" || ARROWS.contains(&&*it.text);
    (lexemes.iter()).any(|it| it.kind == Kind::Quoted && !needs_quotes(it))
}

/// Whether EBNF would find an option or a repetition here. `E+T` and `E + T` have none.
fn repeats(lexemes: &[Lexeme]) -> bool {
    lexemes.iter().enumerate().any(|(at, it)| {
        let is_apart = |next: &Lexeme| next.follows_blank || next.is_any(&[")", "|", ";"]);
        it.is_any(&["{", "["])
            || it.is_any(&["?", "*", "+"])
                && !it.follows_blank
                && lexemes.get(at + 1).is_none_or(is_apart)
    })
}

impl Reader<'_> {
    fn is_arrow(&self, lexeme: &Lexeme) -> bool {
        lexeme.is_any(&ARROWS) || lexeme.is(&self.arrow)
    }

    /// Reports the error, if it is one.
    fn ok<T>(&mut self, result: Result<T, Diagnostic>) -> Option<T> {
        result.map_err(|error| self.diagnostics.push(error)).ok()
    }

    /// Whether these lexemes are a whole alternative that means the empty text.
    fn is_empty(&self, lexemes: &[Lexeme]) -> bool {
        let text = String::from_iter(lexemes.iter().take(4).map(|it| &*it.text));
        let is_bare = |it: &Lexeme| it.kind != Kind::Quoted && !self.names.has(&it.text);
        EMPTY.split(' ').any(|it| it.eq_ignore_ascii_case(&text))
            && lexemes.iter().all(is_bare)
            && lexemes.iter().skip(1).all(|it| !it.follows_blank)
    }

    /// Drops each `ε` and `""`, and spells out `a | … | z` and `a … z`.
    fn finish(&self, written: Vec<Alternative>) -> Result<Vec<Alternative>, Diagnostic> {
        let is_ellipsis = |it: &Symbol| ELLIPSES.contains(&&*it.spelling);
        let (mut all, mut rest) = (Vec::<Alternative>::new(), written.into_iter().peekable());
        while let Some((mut symbols, place)) = rest.next() {
            symbols.retain(|it| !is_epsilon(it));
            match &symbols[..] {
                [only] if is_ellipsis(only) => {
                    let ends = all.last().zip(rest.peek());
                    let between = ends.and_then(|(first, last)| self.between(&first.0, &last.0));
                    all.extend(between.ok_or_else(|| bad_range(only.place))?);
                }
                [first, middle, last] if is_ellipsis(middle) && first.text != last.text => {
                    match self.between(&symbols[..1], &symbols[2..]) {
                        Some(between) => {
                            all.push((vec![first.clone()], first.place));
                            all.extend(between);
                            all.push((vec![last.clone()], last.place));
                        }
                        None => all.push((symbols, place)),
                    }
                }
                _ => all.push((symbols, place)),
            }
        }
        Ok(all)
    }

    /// An alternative for each character between two, if both sides are a token of one character.
    fn between(&self, first: &[Symbol], last: &[Symbol]) -> Option<Vec<Alternative>> {
        let character = |side: &[Symbol]| match side {
            [only] if only.is_literal || !self.names.has(&only.text) => only.character(),
            _ => None,
        };
        let (low, high) = (character(first)?, character(last)?);
        let place = first[0].place.through(last[0].place);
        let alternative = |it: char| {
            let spelling = first[0].spelling.replacen(low, &it.to_string(), 1);
            let token = Symbol::literal(&it.to_string(), &spelling, place);
            (vec![token], place)
        };
        (low < high && high as u32 - (low as u32) < LONGEST_RANGE)
            .then(|| (low..high).skip(1).map(alternative).collect())
    }
}

fn is_epsilon(symbol: &Symbol) -> bool {
    symbol.text.is_empty() || symbol.text == "ε" && !symbol.is_literal
}

fn bad_range(place: Place) -> Diagnostic {
    Diagnostic::error(place, "cannot tell what these dots stand for").note(format!(
        "a range is `a | … | z`, of at most {LONGEST_RANGE} single characters; as a token, dots need quotes"
    ))
}

/// The place of some lexemes, or else that of the sign before them.
fn extent(lexemes: &[Lexeme], before: Place) -> Place {
    let ends = lexemes.first().zip(lexemes.last());
    ends.map_or(before, |(first, last)| first.place.through(last.place))
}
