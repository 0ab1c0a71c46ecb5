//! Follows the paths through a Rust action for `exact`, and notes what each does to the lexer.
//!
//! It walks the token tree of `oxyacc_syntax::code`. No condition is evaluated but a bare question to
//! the parser, so every other branch is a path, and a loop runs at most once.

use oxyacc_syntax::code::tree::Syntax;
use oxyacc_syntax::util::hash::Set;
use std::ops::Range;

/// Past these, an action counts as one that cannot be told.
const MAX_DEPTH: usize = 64;
const MAX_PATHS: usize = 32;
const MAX_STEPS: usize = 8;

/// A `yyexpects` that is a whole condition, and what the parser says to it.
pub type Answer = (usize, bool);

/// The ranges are the tokens of an operand.
#[derive(Clone, PartialEq, Eq)]
pub enum Step {
    Begin(Range<usize>),
    Push(Range<usize>),
    Pop,
}

#[derive(Clone, Default, PartialEq, Eq)]
pub enum End {
    /// It has not ended, or it has reached the end of the action.
    #[default]
    Open,
    /// It has left what is within this many loops. With none, that is the action.
    Break(usize),
    Return(Range<usize>),
    Terminate,
    /// `panic!`, `exit` and their like.
    Abort,
}

#[derive(Clone, Default, PartialEq, Eq)]
pub struct Path {
    pub steps: Vec<Step>,
    /// The operands of `yyemit`.
    pub emitted: Vec<Range<usize>>,
    pub end: End,
    /// It calls `yyerror`.
    pub reports_error: bool,
    /// It is past one of the limits.
    pub is_opaque: bool,
}

#[derive(Default)]
pub struct Walk {
    pub paths: Vec<Path>,
    /// Every operand of a `return`, on whatever path.
    pub returned: Vec<Range<usize>>,
    /// The words that run once whenever a path comes by: none in a loop, in a condition or after `&&`.
    pub followed: Set<usize>,
}

impl Walk {
    pub fn new(code: &Syntax<'_>, answers: &[Answer]) -> Self {
        let mut walker = Walker {
            code,
            answers,
            at: 0,
            depth: 0,
            loops: 0,
            may_be_skipped: false,
            walk: Self::default(),
        };
        walker.walk.paths.push(Path::default());
        while walker.at < code.tokens.len() {
            walker.statements();
            walker.at += 1;
        }
        walker.walk
    }
}

struct Walker<'t, 'a> {
    code: &'t Syntax<'a>,
    answers: &'t [Answer],
    at: usize,
    depth: usize,
    /// How many loops and labelled blocks are open.
    loops: usize,
    /// Whether the code here may run more or less than once on the present paths.
    may_be_skipped: bool,
    walk: Walk,
}

impl<'a> Walker<'_, 'a> {
    fn text(&self, at: usize) -> &'a str {
        self.code.text(at)
    }

    fn eat(&mut self, text: &str) -> bool {
        let is_there = self.text(self.at) == text;
        if is_there {
            self.at += 1;
        }
        is_there
    }

    fn on_open_paths(&mut self, change: impl FnMut(&mut Path)) {
        let paths = self.walk.paths.iter_mut();
        paths.filter(|path| path.end == End::Open).for_each(change);
    }

    fn step(&mut self, step: Step) {
        self.on_open_paths(|path| match path.steps.len() < MAX_STEPS {
            true => path.steps.push(step.clone()),
            false => path.is_opaque = true,
        });
    }

    fn end(&mut self, end: End) {
        self.on_open_paths(|path| path.end = end.clone());
    }

    fn join(&mut self, others: Vec<Path>) {
        for path in others {
            if self.walk.paths.contains(&path) {
                continue;
            } else if self.walk.paths.len() == MAX_PATHS {
                self.walk.paths.pop();
                self.walk.paths[0].is_opaque = true;
            }
            self.walk.paths.push(path);
        }
    }

    /// Reads something that a `break` leaves.
    fn breakable(&mut self, read: impl FnOnce(&mut Self)) {
        let outer = std::mem::replace(&mut self.may_be_skipped, true);
        self.loops += 1;
        read(self);
        for path in &mut self.walk.paths {
            if path.end == End::Break(self.loops) {
                path.end = End::Open;
            }
        }
        self.loops -= 1;
        self.may_be_skipped = outer;
    }

    /// Reads up to a closing bracket.
    fn statements(&mut self) {
        while !matches!(self.text(self.at), "" | "}" | ")" | "]") {
            self.statement(false);
        }
    }

    fn statement(&mut self, ends_at_comma: bool) {
        let (start, outer) = (self.at, self.may_be_skipped);
        self.depth += 1;
        if self.depth > MAX_DEPTH {
            self.at = self.code.find(self.at, &[]);
            self.on_open_paths(|path| path.is_opaque = true);
        }
        while !matches!(self.text(self.at), "" | "}" | ")" | "]") && !self.eat(";") {
            let is_first = self.at == start;
            if ends_at_comma && self.eat(",") || self.compound() && is_first {
                break;
            }
        }
        self.depth -= 1;
        self.may_be_skipped = outer;
    }

    fn optional_statement(&mut self) {
        let before = self.walk.paths.clone();
        self.statement(false);
        self.join(before);
    }

    fn bracketed(&mut self) {
        self.at += 1;
        self.statements();
        self.at += 1;
    }

    /// Reads one thing, and returns whether it can be a whole statement.
    fn compound(&mut self) -> bool {
        // A closure or a nested function returns to its own caller.
        let code = self.code;
        if let Some(end) = code.closure_end(self.at).or_else(|| code.item_end(self.at)) {
            self.at = end.max(self.at + 1);
            return true;
        }
        match self.text(self.at) {
            _ if code.is_label(self.at) && self.text(self.at + 1) == ":" => {
                self.at += 2;
                self.breakable(|it| it.statement(false));
            }
            "(" | "[" => {
                self.bracketed();
                return false;
            }
            "{" => self.bracketed(),
            "if" => self.branches(),
            "match" => self.arms(),
            "while" | "for" => {
                self.header();
                self.breakable(Self::optional_statement);
            }
            "loop" if self.text(self.at + 1) == "{" => {
                self.at += 1;
                self.breakable(|it| it.statement(false));
            }
            "else" => {
                self.at += 1;
                self.optional_statement();
            }
            _ => {
                self.word();
                return false;
            }
        }
        true
    }

    /// Reads a keyword and the expression between it and its body.
    fn header(&mut self) {
        let end = self.code.body(self.at);
        let outer = std::mem::replace(&mut self.may_be_skipped, true);
        self.at += 1;
        while self.at < end {
            match self.text(self.at) {
                "(" | "[" | "{" => self.bracketed(),
                _ => self.word(),
            }
        }
        self.may_be_skipped = outer;
    }

    fn branches(&mut self) {
        let mut finished = Vec::new();
        loop {
            let is_negated = self.text(self.at + 1) == "!";
            let question = self.at + if is_negated { 2 } else { 1 };
            let answer = self.answers.iter().find(|it| it.0 == question);
            let holds = answer.map(|it| it.1 != is_negated);
            self.header();
            let mut otherwise = self.walk.paths.clone();
            // Paths that have ended are in both lists, so either may be emptied.
            match holds {
                Some(true) => otherwise.clear(),
                Some(false) => self.walk.paths.clear(),
                None => {}
            }
            self.statement(false);
            self.join(finished);
            finished = std::mem::replace(&mut self.walk.paths, otherwise);
            if !self.eat("else") {
                break;
            }
            if self.text(self.at) != "if" {
                self.statement(false);
                break;
            }
        }
        self.join(finished);
    }

    fn arms(&mut self) {
        self.header();
        let (open, before, mut finished) = (self.at, self.walk.paths.clone(), Vec::new());
        if self.text(open) != "{" {
            return;
        }
        for arm in self.code.arms(open) {
            (self.at, self.walk.paths) = (arm.start, before.clone());
            self.statement(true);
            self.join(finished);
            finished = self.walk.paths.clone();
        }
        self.at = self.at.max(self.code.after(open));
    }

    /// The operand in parentheses, or as in `BEGIN state` up to the end of the statement.
    fn operand(&mut self) -> Range<usize> {
        if !self.eat("(") {
            return self.expression();
        }
        let range = self.expression();
        self.at = self.code.after(range.start - 1);
        range
    }

    fn expression(&mut self) -> Range<usize> {
        let range = self.at..self.code.expression_end(self.at);
        self.at = range.end;
        range
    }

    fn word(&mut self) {
        let word = self.text(self.at);
        let is_member = self.code.previous(self.at) == ".";
        self.may_be_skipped |= self.code.spells(self.at, "&&") || self.code.spells(self.at, "||");
        if !self.may_be_skipped && self.code.is_word(self.at) {
            self.walk.followed.insert(self.at);
        }
        self.at += 1;
        let next = self.text(self.at);
        let is_call = !is_member && (next == "(" || next == "!" && self.text(self.at + 1) == "(");
        match word {
            // This ends the action and scanning goes on.
            "return" if matches!(next, "" | ";" | "}" | ",") => self.end(End::Break(0)),
            "return" => {
                let operand = self.expression();
                self.walk.returned.push(operand.clone());
                self.end(End::Return(operand));
            }
            "BEGIN" | "yy_push_state"
                if is_call || word == "BEGIN" && !matches!(next, "" | ";" | "," | ")") =>
            {
                let operand = self.operand();
                self.step(match word {
                    "BEGIN" => Step::Begin(operand),
                    _ => Step::Push(operand),
                });
            }
            "yyemit" if is_call => {
                let operand = self.operand();
                self.on_open_paths(|path| path.emitted.push(operand.clone()));
            }
            "yy_pop_state" if is_call => self.step(Step::Pop),
            "break" | "continue" | "YY_BREAK" => self.end(End::Break(self.loops)),
            "yyterminate" => self.end(End::Terminate),
            "exit" | "abort" | "panic" | "unreachable" | "todo" if is_call => self.end(End::Abort),
            "yyerror" | "yyerror_at" if is_call => {
                self.on_open_paths(|path| path.reports_error = true)
            }
            _ => {}
        }
    }
}
