//! Parses the operators and groups of a pattern.
//!
//! It is a recursive descent over a stack of texts: the rule, and each definition that is being
//! expanded. It stops at the first error in a pattern.

use super::expansion::Frame;
use super::pattern::{Node, Pattern, SetOperator, Unit};
use super::resolver::Resolver;
use oxyacc_syntax::diagnostic::hints::Hint;
use oxyacc_syntax::diagnostic::{Category, Diagnostic, Severity};
use oxyacc_syntax::source::Place;
use oxyacc_syntax::spec::lex::{NO_BREAK_SPACES, is_blank, no_break_space};
use oxyacc_syntax::util::iter::Gather;
use oxyacc_syntax::util::text::{first_char, without_end, without_start};

/// Of groups, definitions and repetitions. Later stages recurse this deep.
const MAX_NESTING: usize = 200;

/// An error has been reported, which ends the pattern.
pub struct Failed;

pub type Parsed<T> = Result<T, Failed>;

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
        parser.whole()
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

    pub fn fail(&mut self, mut error: Diagnostic) -> Failed {
        if let [_, Frame { reference, .. }, ..] = self.frames[..]
            && reference != error.labels[0].0
        {
            error = error.label(reference, "used here");
        }
        self.resolver.report(error);
        Failed
    }

    /// `note` may be empty.
    pub fn fail_in(&mut self, place: Place, message: &str, note: &str) -> Failed {
        let error = Diagnostic::error(place, message);
        match note {
            "" => self.fail(error),
            _ => self.fail(error.note(note)),
        }
    }

    /// Blames one character.
    pub fn fail_at(&mut self, at: usize, message: &str, note: &str) -> Failed {
        self.fail_in(self.resolver.character_place(at), message, note)
    }

    /// Blames the operator that comes next, which could be quoted.
    pub fn fail_next(&mut self, message: &str, operator: char) -> Failed {
        self.fail_at(self.at(), message, &quote_hint(operator))
    }

    /// An error at an operator that may be meant as a character.
    fn unquoted(&mut self, at: usize, message: &str, operator: char) -> Failed {
        let place = self.resolver.place(self.frame().start..self.frame().end);
        let whole = &self.resolver.text[place.range()];
        // Among other operators, it is not clear which of them are meant as such.
        if !without_end(whole, |c| "*+?()|/=<>!-".contains(c)).is_empty() {
            return self.fail_at(at, message, &quote_hint(operator));
        }
        let error = Diagnostic::error(self.resolver.character_place(at), message);
        self.fail(error.write(place, &format!("\"{whole}\"")))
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
                        let message = match self.frames.len() {
                            1 => "a blank in a pattern",
                            _ => "a blank in a definition",
                        };
                        let note = "to match a blank, write `\" \"`";
                        return Err(self.fail_at(self.at(), message, note));
                    }
                    self.advance(1);
                }
                Some(c) if NO_BREAK_SPACES.contains(&c) => {
                    return Err(self.fail(no_break_space(self.resolver.character_place(self.at()))));
                }
                Some('{') if self.expand_without_group()? => {}
                next => return Ok(next),
            }
        }
    }

    fn skip_comment(&mut self, closer: &str) -> Parsed<()> {
        let Some(length) = self.rest()[2..].find(closer) else {
            return Err(self.fail_at(self.at(), "unclosed comment", ""));
        };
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
            Some(')') => return Err(self.unquoted(self.at(), "this `)` closes nothing", ')')),
            Some(c) => return Err(self.fail_next("a rule can have only one trailing context", c)),
        }
        Ok(Pattern {
            needs_line_start,
            head,
            tail,
        })
    }

    fn choice(&mut self) -> Parsed<Node> {
        let mut branches = Vec::new();
        loop {
            branches.push(self.sequence()?);
            if self.peek()? != Some('|') {
                return Ok(joined(branches, Node::Choice));
            }
            self.warn_if_choice_leaks();
            self.advance(1);
        }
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
        match items.is_empty() {
            true => Err(self.missing_pattern()),
            false => Ok(joined(items, Node::Sequence)),
        }
    }

    fn missing_pattern(&mut self) -> Failed {
        if let Some(hint) = self.hint("missing", self.at(), Severity::Error) {
            return self.fail(hint.diagnostic);
        }
        if let c @ ('|' | ')' | '/' | '$') = first_char(self.rest()) {
            return self.unquoted(self.at(), &format!("expected a pattern before `{c}`"), c);
        }
        let note = "a blank ends a pattern; quote `|`, `/`, `(`, `^` and blanks to match them";
        self.fail_at(self.at(), "the pattern ends too soon", note)
    }

    /// Applies `*`, `+`, `?` or `{m,n}` to the last item, if one of them comes next.
    fn repetition(&mut self, next: char, items: &mut Vec<Node>, deepest: usize) -> Parsed<bool> {
        let start = self.at();
        let (min, max) = match next {
            '*' => (0, None),
            '+' => (1, None),
            '?' => (0, Some(1)),
            '{' if matches!(self.rest().as_bytes(), [_, b'0'..=b'9', ..]) => self.counts()?,
            _ => return Ok(false),
        };
        self.advance(1);
        let options = &self.resolver.model.options;
        if next == '{' && (options.is_posix || options.is_original_lex) && items.len() > 1 {
            let all = Node::Sequence(std::mem::take(items));
            items.push(all);
            self.deepest = deepest;
        }
        let Some(body) = items.pop().map(Box::new) else {
            let message = format!("there is nothing for `{next}` to repeat");
            return Err(self.unquoted(start, &message, next));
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
            let message = "a repetition is written `{n}`, `{n,}` or `{m,n}`";
            return Err(self.fail_at(start, message, ""));
        }
        if max.unwrap_or(min) < min {
            let message = "the repetition's counts are out of order";
            return Err(self.fail_in(self.since(start), message, ""));
        }
        Ok((min, max))
    }

    fn count(&mut self) -> Parsed<Option<u32>> {
        let (start, limit) = (self.at(), self.resolver.model.options.limits.repetition);
        let count = self.number(10, usize::MAX);
        if count as usize <= limit {
            return Ok((self.at() > start).then_some(count));
        }
        let message = format!("the repetition count is over the limit of {limit}");
        let note =
            "match with `+` and test `yyleng`, or raise the limit with `%option max-repetition=N`";
        Err(self.fail_in(self.since(start), &message, note))
    }

    /// Reads any digits that come next. A number that is too great gives `u32::MAX`.
    pub fn number(&mut self, radix: u32, max_digits: usize) -> u32 {
        let (end, mut value) = (self.at().saturating_add(max_digits), 0u32);
        while let Some(digit) = first_char(self.rest()).to_digit(radix)
            && self.at() < end
        {
            value = value.saturating_mul(radix).saturating_add(digit);
            self.advance(1);
        }
        value
    }

    pub fn check_depth(&mut self, depth: usize, at: usize) -> Parsed<()> {
        // A definition that is expanded as a group is counted in `depth`.
        if depth + self.frames.iter().count_where(|it| !it.is_group) <= MAX_NESTING {
            return Ok(());
        }
        let message = format!("the pattern is nested deeper than the limit of {MAX_NESTING}");
        Err(self.fail_at(at, &message, "drop needless parentheses, or split the rule"))
    }

    /// Counts `size` against the limit on expansion, and blames the rule rather than a definition.
    pub fn charge(&mut self, size: usize, place: Place) -> Parsed<()> {
        let place = self.frames.get(1).map_or(place, |frame| frame.reference);
        (self.resolver.charge(size, place)).map_err(|error| self.fail(error))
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
        let (mut classes, mut operator) = (Vec::new(), SetOperator::Union);
        loop {
            classes.push((operator, self.class()?));
            operator = match self.peek()? {
                Some('{') if self.eat("{-}") => SetOperator::Difference,
                Some('{') if self.eat("{+}") => SetOperator::Union,
                _ => return Ok(Node::Class(classes)),
            };
            if self.peek()? != Some('[') {
                let message = "expected a class in brackets after `{-}` or `{+}`";
                return Err(self.fail_at(self.at(), message, ""));
            }
        }
    }

    fn group(&mut self) -> Parsed<Node> {
        let (start, outer_flags) = (self.at(), self.flags);
        match self.foreign_group() {
            // What follows the name of a group can still be read.
            Some(hint) if hint.replacement == "(" => {
                self.advance(hint.length);
                self.resolver.report(hint.diagnostic);
            }
            Some(hint) => return Err(self.fail(hint.diagnostic)),
            None => self.advance(1),
        }
        let ignores_case = match self.eat("?") {
            true => self.group_flags()?,
            false => None,
        };
        let body = self.nested(start)?;
        if !self.eat(")") {
            let message = "unclosed `(`: the pattern ends before its `)`";
            let note = "a blank ends a pattern, unless it is quoted";
            return Err(self.fail_at(start, message, note));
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

    /// A hint on a `(?` that comes next, unless flags and a colon follow that.
    fn foreign_group(&self) -> Option<Hint> {
        let flags = self.rest().strip_prefix("(?")?;
        match first_char(without_start(flags, |c| "isx-".contains(c))) {
            ':' => None,
            _ => self.hint("group", self.at(), Severity::Error),
        }
    }

    pub fn nested(&mut self, start: usize) -> Parsed<Node> {
        self.depth += 1;
        self.check_depth(self.depth, start)?;
        let body = self.choice()?;
        if self.peek()? == Some('/') {
            let message = "trailing context cannot be within parentheses or a definition";
            return Err(self.fail_next(message, '/'));
        }
        self.depth -= 1;
        Ok(body)
    }

    /// Reads the `ix-s:` of a group, and gives what it says about case.
    fn group_flags(&mut self) -> Parsed<Option<bool>> {
        let (mut is_on, mut ignores_case) = (true, None);
        while !self.eat(":") {
            match self.rest().as_bytes() {
                [b'i' | b'I', ..] => ignores_case = Some(is_on),
                [b's' | b'S', ..] => self.flags.dot_takes_newline = is_on,
                [b'x' | b'X', ..] => self.flags.skips_blanks = is_on,
                [b'-', ..] if is_on => is_on = false,
                _ => {
                    let message = "expected `i`, `s`, `x` or `:`, as in `(?i:pattern)`";
                    return Err(self.fail_at(self.at(), message, ""));
                }
            }
            self.advance(1);
        }
        Ok(ignores_case)
    }
}

/// The only one of `nodes`, or else all of them under `join`.
fn joined(mut nodes: Vec<Node>, join: fn(Vec<Node>) -> Node) -> Node {
    match nodes.len() {
        1 => nodes.remove(0),
        _ => join(nodes),
    }
}

pub fn quote_hint(operator: char) -> String {
    format!("to match the character, write `\"{operator}\"`")
}
