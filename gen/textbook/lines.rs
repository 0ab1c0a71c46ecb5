//! Reads arrow notation and BNF, in which a rule ends with its line and brackets are tokens.

use super::scanner::{Kind, Lexeme};
use super::{ARROWS, Alternative, Reader, Symbol, Written, extent, letters, names};
use oxyacc_syntax::diagnostic::{Category, Diagnostic, nearest};
use oxyacc_syntax::source::Place;
use std::collections::HashSet;

/// The signs that make one token with their neighbours, as in `<=` and `&&`.
const OPERATORS: &str = "+-*/<>=!&:^%~?";
/// So many errors get a search for the name that was meant.
const MOST_SUGGESTIONS: usize = 20;

/// A right side's alternatives as lexemes, each with the `|` or the arrow before it.
type Sides = Vec<(Vec<Lexeme>, Place)>;

/// What to do about a sign that EBNF would read otherwise.
const TO_EBNF: &str = "EBNF has its tokens in quotes, and `=` or a file name that ends in `.ebnf`; a bracket that is a token can have quotes too";

struct Style<'a> {
    is_bnf: bool,
    /// Whether every left side is one letter.
    has_letters: bool,
    /// Whether a right side has a blank between two symbols.
    has_blanks: bool,
    left_sides: &'a [Written<'a>],
}

impl Reader<'_> {
    pub(super) fn read_lines(&mut self, lexemes: &[Lexeme], is_bnf: bool, is_like_ebnf: bool) {
        let lexemes = self.without_numbers(lexemes);
        let written = self.part_lines(&lexemes);
        let sides = Vec::from_iter(written.iter().map(|it| self.sides(it)));
        let has_blank = |side: &[Lexeme]| side.iter().skip(1).any(|it| it.follows_blank);
        let style = Style {
            is_bnf,
            has_letters: written.iter().all(|it| letters::is_letter(&it.lhs.text)),
            has_blanks: sides.iter().flatten().any(|it| has_blank(&it.0)),
            left_sides: &written,
        };
        for (rule, sides) in written.iter().zip(&sides) {
            let alternative = |(side, before): &(Vec<Lexeme>, _)| {
                Ok((self.symbols(side, &style)?, extent(side, *before)))
            };
            let all: Result<Vec<Alternative>, _> = sides.iter().map(alternative).collect();
            let all = all.and_then(|it| self.finish(it));
            for (rhs, place) in self.ok(all).unwrap_or_default() {
                self.rules.add(rule.lhs.symbol(self.source), rhs, place);
            }
            self.diagnostics.list.extend(parted_bracket(sides));
        }
        self.warn_of_other_readings(&style, is_like_ebnf);
    }

    /// Whether an alternative starts after it.
    fn is_open(&self, lexeme: &Lexeme) -> bool {
        lexeme.is("|") || self.is_arrow(lexeme)
    }

    /// A rule goes on in a line that starts with `|` or an arrow, follows one of these, or is indented
    /// further and has no arrow. Rules on one line are parted by commas or semicolons.
    fn part_lines<'l>(&mut self, lexemes: &'l [Lexeme]) -> Vec<Written<'l>> {
        let (mut ranges, mut at, mut margin) = (Vec::<std::ops::Range<usize>>::new(), 0, 0);
        for line in lexemes.chunk_by(|_, next| next.indentation.is_none()) {
            let (indentation, end) = (line[0].indentation.unwrap_or_default(), at + line.len());
            let is_open = |it| self.is_open(it);
            let goes_on = is_open(&line[0])
                || !line.iter().any(|it| self.is_arrow(it))
                    && (indentation > margin || lexemes[..at].last().is_some_and(is_open));
            match ranges.last_mut().filter(|_| goes_on) {
                Some(last) => last.end = end,
                None => {
                    ranges.push(at..end);
                    margin = indentation;
                }
            }
            at = end;
        }
        let mut written = Vec::new();
        for mut rest in ranges.into_iter().map(|it| &lexemes[it]) {
            while !rest.is_empty() {
                let starts_rule = |it: &[Lexeme]| {
                    it[0].is_any(&[",", ";"])
                        && it[1].kind == Kind::Word
                        && self.is_second_arrow(&it[2])
                };
                let end = rest.windows(3).position(starts_rule).unwrap_or(rest.len());
                let rule = self.rule(&rest[..end], &rest[0]);
                written.extend(self.ok(rule));
                rest = rest.get(end + 1..).unwrap_or_default();
            }
        }
        written
    }

    /// Drops the `1.`, `(1)` or bullet before a rule or its next line, and the `(4.1)` after one.
    fn without_numbers(&self, lexemes: &[Lexeme]) -> Vec<Lexeme> {
        let (mut kept, mut is_numbered) = (Vec::<Lexeme>::new(), false);
        for whole in lexemes.chunk_by(|_, next| next.indentation.is_none()) {
            let is_label = |it: &&Lexeme| it.is_any(&["(", ")", ".", ":", "•"]) || is_number(it);
            let rest = &whole[whole.iter().take_while(is_label).count()..];
            is_numbered = rest.len() < whole.len()
                && match rest.first().is_some_and(|it| self.is_open(it)) {
                    true => is_numbered && !kept.last().is_some_and(|it| self.is_open(it)),
                    false => rest.iter().any(|it| self.is_arrow(it)),
                };
            let (start, line) = (kept.len(), if is_numbered { rest } else { whole });
            kept.extend_from_slice(&line[..line.len() - self.number_after(line)]);
            kept[start].indentation = whole[0].indentation;
        }
        kept
    }

    /// How many lexemes at the end of a line are its number. A `(1)` has to stand well apart.
    fn number_after(&self, line: &[Lexeme]) -> usize {
        let Some(at @ 1..) = line.iter().rposition(|it| it.is("(")) else {
            return 0;
        };
        let gap = &self.source[line[at - 1].place.range().end..line[at].place.range().start];
        let is_apart = match &line[at + 1..] {
            [only, close] if is_number(only) && close.is(")") => gap != " ",
            [a, dot, b, close] => is_number(a) && dot.is(".") && is_number(b) && close.is(")"),
            _ => false,
        };
        match is_apart && !gap.is_empty() && !self.is_open(&line[at - 1]) {
            true => line.len() - at,
            false => 0,
        }
    }

    /// Whether a lexeme on a right side is the file's own arrow, and so hardly meant as a token.
    fn is_second_arrow(&self, lexeme: &Lexeme) -> bool {
        lexeme.is(&self.arrow) && lexeme.is_any(&ARROWS)
    }

    /// `first` is where an error is shown if the rule has no arrow.
    pub(super) fn rule<'l>(
        &mut self,
        rule: &'l [Lexeme],
        first: &Lexeme,
    ) -> Result<Written<'l>, Diagnostic> {
        let Some(at) = rule.iter().position(|it| self.is_arrow(it)) else {
            let message = format!("expected a rule, with `{}` after its name", self.arrow);
            return Err(first.error(message));
        };
        Ok(Written {
            lhs: self.names.define(&rule[..at], &rule[at])?,
            arrow: rule[at].place,
            rhs: &rule[at + 1..],
        })
    }

    fn sides(&self, rule: &Written<'_>) -> Sides {
        let mut sides = vec![(Vec::new(), rule.arrow)];
        for lexeme in self.names.join(rule.rhs) {
            let (last, starts_line) = (sides.len() - 1, lexeme.indentation.is_some());
            if !(lexeme.is("|") || starts_line && self.is_arrow(&lexeme)) {
                sides[last].0.push(lexeme);
            } else if !starts_line || !sides[last].0.is_empty() {
                sides.push((Vec::new(), lexeme.place));
            }
        }
        sides
    }

    fn symbols(&self, side: &[Lexeme], style: &Style<'_>) -> Result<Vec<Symbol>, Diagnostic> {
        let mut symbols = Vec::<Symbol>::new();
        if self.is_empty(side) {
            return Ok(symbols);
        }
        let is_operator =
            |it: &Lexeme| it.kind == Kind::Sign && it.text.chars().all(|it| OPERATORS.contains(it));
        for (at, lexeme) in side.iter().enumerate() {
            let symbol = lexeme.symbol(self.source);
            let touches_word = |it: &Lexeme| it.kind == Kind::Word && !it.follows_blank;
            if lexeme.kind == Kind::Fault || self.is_second_arrow(lexeme) {
                let note =
                    "each rule needs a line of its own, and a token such as this needs quotes";
                return Err(lexeme.misplaced("this rule has a second arrow", note));
            } else if style.is_bnf && lexeme.is("<") && side.get(at + 1).is_some_and(touches_word) {
                return Err(self.undefined(&side[at..], style.left_sides));
            } else if lexeme.kind == Kind::Word && style.has_letters {
                symbols.extend(letters::cut(symbol, &self.names, style.has_blanks));
            } else if let Some(last) = symbols.last_mut()
                && (style.has_blanks || !style.has_letters)
                && !lexeme.follows_blank
                && side[at - 1..=at].iter().all(is_operator)
            {
                last.text += &symbol.text;
                last.spelling += &symbol.spelling;
                last.place = last.place.through(symbol.place);
            } else {
                symbols.push(symbol);
            }
        }
        Ok(symbols)
    }

    /// The error for a name in angle brackets that is no left side, with which `rest` starts.
    pub(super) fn undefined(&self, rest: &[Lexeme], rules: &[Written<'_>]) -> Diagnostic {
        let Some(end) = rest.iter().position(|it| it.is(">")) else {
            return rest[0]
                .error("this `<` is not closed")
                .note("as a token, it needs a blank after it");
        };
        let mut name = String::new();
        (rest[..=end].iter()).for_each(|it| names::append(&mut name, it));
        let place = extent(&rest[..=end], rest[0].place);
        let known = rules.iter().map(|it| it.lhs.text.trim_matches(['<', '>']));
        let known = known.take_while(|_| self.diagnostics.list.len() < MOST_SUGGESTIONS);
        let meant = nearest(name.trim_matches(['<', '>']), known).map(|it| format!("<{it}>"));
        Diagnostic::error(place, format!("`{name}` has no rules"))
            .suggest_at(&[place], meant.as_deref())
            .note("a token is written without angle brackets")
    }

    /// Warns of `ab` beside the tokens `a` and `b`, of a bare `{` where EBNF may be meant, and of a
    /// sign that ends every rule.
    fn warn_of_other_readings(&mut self, style: &Style<'_>, is_like_ebnf: bool) {
        let tokens = self.rules.tokens();
        let texts: HashSet<&str> = tokens.iter().map(|it| &*it.text).collect();
        let is_end = |it: &Lexeme| it.is_any(&[".", ",", ";"]);
        let ends = Vec::from_iter(style.left_sides.iter().map(|it| it.rhs.last()));
        let is_punctuated = ends.len() > 1 && ends.iter().all(|it| it.is_some_and(is_end));
        for end in ends.iter().flatten().take(usize::from(is_punctuated)) {
            let note = "in this notation a rule ends with its line, and needs no sign";
            (self.diagnostics).push(read_as_token(&end.symbol(self.source), note));
        }
        for token in &tokens {
            let letters = letters::letters(token, &self.names);
            let is_symbol = |it: &Symbol| texts.contains(&*it.text) || self.names.has(&it.text);
            let may_be_cut = style.has_letters || letters.iter().any(|it| self.names.has(&it.text));
            let note = if !token.is_literal
                && letters.len() > 1
                && may_be_cut
                && letters.iter().all(is_symbol)
            {
                "if its letters are symbols, put blanks between them; if not, put it in quotes"
            } else if is_like_ebnf && matches!(&*token.spelling, "{" | "[") {
                TO_EBNF
            } else {
                continue;
            };
            self.diagnostics.push(read_as_token(token, note));
        }
    }
}

fn is_number(lexeme: &Lexeme) -> bool {
    lexeme.kind == Kind::Word && lexeme.text.bytes().all(|it| it.is_ascii_digit())
}

fn read_as_token(token: &Symbol, note: &str) -> Diagnostic {
    let message = format!("`{}` is read as one token", token.spelling);
    Diagnostic::warning(Category::Other, token.place, message).note(note)
}

/// Warns of the `|` in `(+ | -) T`, but not of that in `( | )`.
fn parted_bracket(sides: &Sides) -> Option<Diagnostic> {
    let change = |it: &Lexeme| {
        i64::from(it.is_any(&["(", "[", "{"])) - i64::from(it.is_any(&[")", "]", "}"]))
    };
    let depth = |side: &[Lexeme]| side.iter().map(change).sum::<i64>();
    let parted = sides
        .windows(2)
        .find(|it| it[0].0.len() > 1 && depth(&it[0].0) > 0)?;
    let message = "this `|` ends an alternative, since the brackets around it are tokens";
    (sides.iter().map(|it| depth(&it.0)).sum::<i64>() == 0)
        .then(|| Diagnostic::warning(Category::Other, parted[1].1, message).note(TO_EBNF))
}
