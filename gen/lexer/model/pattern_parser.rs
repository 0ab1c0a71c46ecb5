//! Parses the operators and groups of a pattern.
//!
//! It is a recursive descent over a stack of texts: the rule, and each definition that is being
//! expanded. It stops at the first error in a pattern.

use super::expansion::Frame;
use super::pattern::{Node, Pattern, SetOperator, Unit};
use super::resolver::Resolver;
use oxyacc_syntax::diagnostic::{Category, Diagnostic, Severity};
use oxyacc_syntax::source::Place;
use oxyacc_syntax::spec::lex::{NO_BREAK_SPACES, is_blank, no_break_space};
use oxyacc_syntax::util::iter::Gather;

/// Of groups, definitions and repetitions. Later stages recurse this deep.
const MAX_NESTING: usize = 200;

pub type Parsed<T> = Result<T, Diagnostic>;

#[derive(Clone, Copy, Default)]
struct Flags {
    dot_takes_newline: bool,
    skips_blanks: bool,
}

pub struct PatternParser<'r, 'a> {
    pub resolver: &'r mut Resolver<'a>,
    pub frames: Vec<Frame>,
    flags: Flags,
    pub depth: usize,
    /// The greatest depth within the item that is being read.
    deepest: usize,
    pub is_in_tail: bool,
    /// The text of the last hint.
    pub warned: std::ops::Range<usize>,
}

impl Resolver<'_> {
    pub fn pattern(&mut self, place: Place) -> Parsed<Pattern> {
        let std::ops::Range { start, end } = place.range();
        let rule = Frame {
            start,
            at: start,
            end,
            is_group: true,
            reference: place,
        };
        let mut parser = PatternParser {
            resolver: self,
            frames: vec![rule],
            flags: Flags::default(),
            depth: 0,
            deepest: 0,
            is_in_tail: false,
            warned: 0..0,
        };
        let pattern = parser.whole();
        pattern.map_err(|error| match parser.frames.get(1) {
            Some(frame) if frame.reference != error.labels[0].0 => {
                error.label(frame.reference, "used here")
            }
            _ => error,
        })
    }
}

impl<'a> PatternParser<'_, 'a> {
    pub fn frame(&self) -> &Frame {
        &self.frames[self.frames.len() - 1]
    }

    pub fn at(&self) -> usize {
        self.frame().at
    }

    pub fn rest(&self) -> &'a str {
        let frame = self.frame();
        &self.resolver.text[frame.at..frame.end]
    }

    pub fn advance(&mut self, length: usize) {
        let last = self.frames.len() - 1;
        self.frames[last].at += length;
    }

    pub fn eat(&mut self, prefix: &str) -> bool {
        let is_there = self.rest().starts_with(prefix);
        self.advance(if is_there { prefix.len() } else { 0 });
        is_there
    }

    pub fn since(&self, start: usize) -> Place {
        self.resolver.place(start..self.at())
    }

    pub fn error_at(&self, at: usize, message: impl Into<String>) -> Diagnostic {
        Diagnostic::error(self.resolver.character_place(at), message)
    }

    /// An error at an operator that may be meant as a character.
    pub fn unquoted(&self, at: usize, message: impl Into<String>, operator: char) -> Diagnostic {
        let (error, text) = (self.error_at(at, message), self.resolver.text);
        let frame = self.frame();
        // Among other operators, it is not clear which of them are meant as such.
        match text
            .get(frame.start..frame.end)
            .filter(|it| it.bytes().all(|it| b"*+?()|/=<>!-".contains(&it)))
        {
            Some(whole) => error.write(
                self.resolver.place(frame.start..frame.end),
                &format!("\"{whole}\""),
            ),
            None => error.note(quote_hint(operator)),
        }
    }

    pub fn warn(&mut self, place: Place, message: &str, text: &str) {
        let warning = Diagnostic::warning(Category::Other, place, message);
        self.resolver.report(warning.write(place, text));
    }

    /// The next character that counts, or `None` at the end of the pattern or of a definition.
    pub fn peek(&mut self) -> Parsed<Option<char>> {
        loop {
            let rest = self.rest();
            match rest.chars().next() {
                None if !self.frame().is_group => drop(self.frames.pop()),
                Some('(') if rest.starts_with("(?#") => self.skip_comment(")")?,
                Some('/') if self.flags.skips_blanks && rest.starts_with("/*") => {
                    self.skip_comment("*/")?
                }
                Some(c) if is_blank(c) || c == '\n' => {
                    if !self.flags.skips_blanks {
                        let error = self.error_at(
                            self.at(),
                            match self.frames.len() {
                                1 => "a blank in a pattern",
                                _ => "a blank in a definition",
                            },
                        );
                        return Err(error.note("to match a blank, write `\" \"`"));
                    }
                    self.advance(1);
                }
                Some(c) if NO_BREAK_SPACES.contains(&c) => {
                    return Err(no_break_space(self.resolver.character_place(self.at())));
                }
                Some('{') if self.expand_without_group()? => {}
                next => return Ok(next),
            }
        }
    }

    fn skip_comment(&mut self, closer: &str) -> Parsed<()> {
        let length = self.rest()[2..].find(closer);
        let length = length.ok_or_else(|| self.error_at(self.at(), "unclosed comment"))?;
        self.advance(2 + length + closer.len());
        Ok(())
    }

    fn whole(&mut self) -> Parsed<Pattern> {
        let start = self.at();
        let needs_line_start = self.peek()? == Some('^') && self.eat("^");
        let head = self.choice()?;
        let mut tail = None;
        if self.peek()? == Some('/') {
            self.advance(1);
            self.is_in_tail = true;
            tail = Some(self.choice()?);
        }
        if self.peek()? == Some('$') && tail.is_none() {
            self.advance(1);
            tail = Some(Node::Unit(Unit::Character('\n')));
        }
        match self.peek()? {
            None => self.charge(self.at() - start, self.since(start))?,
            Some(')') => {
                return Err(self.unquoted(self.at(), "this `)` closes nothing", ')'));
            }
            Some(c) => {
                let error = self.error_at(self.at(), "a rule can have only one trailing context");
                return Err(error.note(quote_hint(c)));
            }
        }
        Ok(Pattern {
            needs_line_start,
            head,
            tail,
        })
    }

    fn choice(&mut self) -> Parsed<Node> {
        let mut branches = vec![self.sequence()?];
        while self.peek()? == Some('|') {
            self.warn_if_choice_leaks();
            self.advance(1);
            branches.push(self.sequence()?);
        }
        Ok(if branches.len() == 1 {
            branches.remove(0)
        } else {
            Node::Choice(branches)
        })
    }

    fn sequence(&mut self) -> Parsed<Node> {
        let mut items = Vec::new();
        // The last repetition's operator.
        let (mut deepest, mut operator) = (self.deepest, 0..0);
        while let Some(next) = self.peek()? {
            if matches!(next, '|' | ')' | '/') || next == '$' && self.is_at_last(1) {
                break;
            }
            let start = self.at();
            if self.repetition(next, &mut items, deepest)? {
                if operator.end == start && matches!(next, '?' | '+') {
                    self.check("repeat", operator.start);
                }
                operator = start..self.at();
            } else {
                self.deepest = self.depth;
                self.check_atom();
                items.push(self.atom(next)?);
            }
            deepest = deepest.max(self.deepest);
        }
        self.deepest = deepest;
        match items.len() {
            0 => Err(self.missing_pattern()),
            1 => Ok(items.remove(0)),
            _ => Ok(Node::Sequence(items)),
        }
    }

    fn missing_pattern(&self) -> Diagnostic {
        if let Some(hint) = self.hint("missing", self.at(), Severity::Error) {
            return hint.diagnostic;
        }
        match self.rest().chars().next() {
            Some(c @ ('|' | ')' | '/' | '$')) => {
                self.unquoted(self.at(), format!("expected a pattern before `{c}`"), c)
            }
            _ => (self.error_at(self.at(), "the pattern ends too soon"))
                .note("a blank ends a pattern; quote `|`, `/`, `(`, `^` and blanks to match them"),
        }
    }

    /// Applies `*`, `+`, `?` or `{m,n}` to the last item, if one of them comes next.
    fn repetition(&mut self, next: char, items: &mut Vec<Node>, deepest: usize) -> Parsed<bool> {
        let start = self.at();
        let (min, max) = match next {
            '*' => (0, None),
            '+' => (1, None),
            '?' => (0, Some(1)),
            '{' if self.rest()[1..].starts_with(|c: char| c.is_ascii_digit()) => self.counts()?,
            _ => return Ok(false),
        };
        self.advance(1);
        let options = &self.resolver.model.options;
        if next == '{' && (options.is_posix || options.is_original_lex) && items.len() > 1 {
            *items = vec![Node::Sequence(std::mem::take(items))];
            self.deepest = deepest;
        }
        let Some(body) = items.pop().map(Box::new) else {
            let message = format!("there is nothing for `{next}` to repeat");
            return Err(self.unquoted(start, message, next));
        };
        self.deepest += 1;
        self.check_depth(self.deepest, start)?;
        items.push(Node::Repetition { body, min, max });
        Ok(true)
    }

    /// Reads `{m,n}` up to its closing brace.
    fn counts(&mut self) -> Parsed<(u32, Option<u32>)> {
        let start = self.at();
        self.advance(1);
        let min = self.count()?.unwrap_or(0);
        let max = if self.eat(",") {
            self.count()?
        } else {
            Some(min)
        };
        if !self.rest().starts_with('}') {
            return Err(self.error_at(start, "a repetition is written `{n}`, `{n,}` or `{m,n}`"));
        }
        if max.is_some_and(|max| max < min) {
            return Err(Diagnostic::error(
                self.since(start),
                "the repetition's counts are out of order",
            ));
        }
        Ok((min, max))
    }

    fn count(&mut self) -> Parsed<Option<u32>> {
        let (start, rest) = (self.at(), self.rest());
        let digits = &rest[..rest.bytes().count_while(u8::is_ascii_digit)];
        self.advance(digits.len());
        let limit = self.resolver.model.options.limits.repetition;
        match digits.parse::<u32>() {
            Ok(count) if count as usize <= limit => Ok(Some(count)),
            _ if digits.is_empty() => Ok(None),
            _ => Err(Diagnostic::error(self.since(start), format!("the repetition count is over the limit of {limit}"))
                .note("match with `+` and test `yyleng`, or raise the limit with `%option max-repetition=N`")),
        }
    }

    pub fn check_depth(&self, depth: usize, at: usize) -> Parsed<()> {
        // A definition that is expanded as a group is counted in `depth`.
        if depth + self.frames.iter().count_where(|it| !it.is_group) <= MAX_NESTING {
            return Ok(());
        }
        let message = format!("the pattern is nested deeper than the limit of {MAX_NESTING}");
        Err(self
            .error_at(at, message)
            .note("drop needless parentheses, or split the rule"))
    }

    /// Counts `size` against the limit on expansion, and blames the rule rather than a definition.
    pub fn charge(&mut self, size: usize, place: Place) -> Parsed<()> {
        let place = self.frames.get(1).map_or(place, |frame| frame.reference);
        self.resolver.charge(size, place)
    }

    fn atom(&mut self, next: char) -> Parsed<Node> {
        match next {
            '(' => self.group(),
            '{' => self.definition(),
            '"' => self.quoted(),
            '[' => self.classes(),
            '.' => {
                self.advance(1);
                Ok(Node::Any {
                    with_newline: self.flags.dot_takes_newline,
                })
            }
            _ => Ok(match self.property()? {
                Some(property) => Node::Property(property),
                None => Node::Unit(self.unit("escape")?),
            }),
        }
    }

    fn classes(&mut self) -> Parsed<Node> {
        let mut classes = vec![(SetOperator::Union, self.class()?)];
        while self.peek()? == Some('{') {
            let operator = if self.eat("{-}") {
                SetOperator::Difference
            } else if self.eat("{+}") {
                SetOperator::Union
            } else {
                break;
            };
            if self.peek()? != Some('[') {
                return Err(self.error_at(
                    self.at(),
                    "expected a class in brackets after `{-}` or `{+}`",
                ));
            }
            classes.push((operator, self.class()?));
        }
        Ok(Node::Class(classes))
    }

    fn group(&mut self) -> Parsed<Node> {
        let (start, outer_flags) = (self.at(), self.flags);
        let is_foreign = self
            .rest()
            .strip_prefix("(?")
            .is_some_and(|it| !it.trim_start_matches(['i', 's', 'x', '-']).starts_with(':'));
        match is_foreign
            .then(|| self.hint("group", start, Severity::Error))
            .flatten()
        {
            // What follows the name of a group can still be read.
            Some(hint) if hint.replacement == "(" => {
                self.advance(hint.length);
                self.resolver.report(hint.diagnostic);
            }
            Some(hint) => return Err(hint.diagnostic),
            None => self.advance(1),
        }
        let ignores_case = if self.eat("?") {
            self.group_flags()?
        } else {
            None
        };
        let body = self.nested(start)?;
        if !self.eat(")") {
            let error = self.error_at(start, "unclosed `(`: the pattern ends before its `)`");
            return Err(error.note("a blank ends a pattern, unless it is quoted"));
        }
        self.flags = outer_flags;
        Ok(match ignores_case {
            Some(is_ignored) => Node::Case {
                body: Box::new(body),
                is_ignored,
            },
            None => body,
        })
    }

    pub fn nested(&mut self, start: usize) -> Parsed<Node> {
        self.depth += 1;
        self.check_depth(self.depth, start)?;
        let body = self.choice()?;
        if self.peek()? == Some('/') {
            let message = "trailing context cannot be within parentheses or a definition";
            return Err(self.error_at(self.at(), message).note(quote_hint('/')));
        }
        self.depth -= 1;
        Ok(body)
    }

    /// Reads the `ix-s:` of a group, and gives what it says about case.
    fn group_flags(&mut self) -> Parsed<Option<bool>> {
        let (mut is_on, mut ignores_case) = (true, None);
        while !self.eat(":") {
            match self
                .rest()
                .bytes()
                .next()
                .map(|byte| byte.to_ascii_lowercase())
            {
                Some(b'i') => ignores_case = Some(is_on),
                Some(b's') => self.flags.dot_takes_newline = is_on,
                Some(b'x') => self.flags.skips_blanks = is_on,
                Some(b'-') if is_on => is_on = false,
                _ => {
                    return Err(self.error_at(
                        self.at(),
                        "expected `i`, `s`, `x` or `:`, as in `(?i:pattern)`",
                    ));
                }
            }
            self.advance(1);
        }
        Ok(ignores_case)
    }
}
pub fn quote_hint(operator: char) -> String {
    format!("to match the character, write `\"{operator}\"`")
}
