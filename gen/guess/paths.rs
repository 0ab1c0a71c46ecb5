//! Follows the paths through an action, in Rust or in C, and notes what each does to the lexer.
//!
//! It walks the token tree of `oxyacc_syntax::code`, and adds the statements that only C has: bodies
//! without braces, `switch`, `do` and `catch`. No condition is evaluated, so every branch is a path,
//! and a loop runs at most once.

use oxyacc_syntax::code::tree::Syntax;
use oxyacc_syntax::util::hash::Set;
use std::ops::Range;

/// Past these, an action counts as one that cannot be told.
const MAX_DEPTH: usize = 64;
const MAX_PATHS: usize = 32;
const MAX_STEPS: usize = 8;

/// The ranges are the tokens of an operand.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Step {
    Begin(Range<usize>),
    Push(Range<usize>),
    Pop,
    Less(Range<usize>),
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum End {
    /// It has not ended, or it has reached the end of the action.
    #[default]
    Open,
    /// It has left what is within this many loops and `switch`es. With none, that is the action.
    Break(usize),
    Return(Range<usize>),
    Terminate,
    Reject,
    /// `panic!`, `exit` and their like.
    Abort,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Path {
    pub steps: Vec<Step>,
    pub end: End,
    /// It calls something with a name such as `yyerror`.
    pub reports_error: bool,
    /// It calls `yyerror` itself.
    pub surely_reports_error: bool,
    /// It moves through the input in a way that `steps` does not tell.
    pub is_opaque: bool,
}

#[derive(Default)]
pub struct Walk {
    pub paths: Vec<Path>,
    /// Every operand of a `return`, and every start condition named, on whatever path.
    pub returned: Vec<Range<usize>>,
    pub conditions: Vec<Range<usize>>,
    /// Whether part of the action was too deep to read.
    pub is_partial: bool,
    /// The words that run once whenever a path comes by: none in a loop, in a condition or after `&&`.
    pub followed: Set<usize>,
}

impl Walk {
    pub fn new(code: &Syntax<'_>, is_c: bool) -> Self {
        let walk = Self {
            paths: vec![Path::default()],
            ..Self::default()
        };
        let mut walker = Walker {
            code,
            is_c,
            at: 0,
            depth: 0,
            loops: 0,
            may_be_skipped: false,
            switch_entry: Vec::new(),
            walk,
        };
        while walker.at < code.tokens.len() {
            walker.statements();
            walker.at += 1;
        }
        walker.walk
    }
}

struct Walker<'t, 'a> {
    code: &'t Syntax<'a>,
    is_c: bool,
    at: usize,
    depth: usize,
    /// How many loops, labelled blocks and `switch`es are open.
    loops: usize,
    /// Whether the code here may run more or less than once on the present paths.
    may_be_skipped: bool,
    /// The paths that reach each `case` of the `switch` being read.
    switch_entry: Vec<Path>,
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
        (self.walk.paths.iter_mut())
            .filter(|path| path.end == End::Open)
            .for_each(change);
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
            }
            if self.walk.paths.len() == MAX_PATHS {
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
        let broken = self
            .walk
            .paths
            .iter_mut()
            .filter(|path| path.end == End::Break(self.loops));
        broken.for_each(|path| path.end = End::Open);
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
            self.walk.is_partial = true;
            self.on_open_paths(|path| path.is_opaque = true);
        }
        while !matches!(self.text(self.at), "" | "}" | ")" | "]") && !self.eat(";") {
            let is_first = self.at == start;
            if ends_at_comma && self.eat(",") || self.compound(is_first) && is_first {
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
    fn compound(&mut self, is_first: bool) -> bool {
        // A closure or a nested function returns to its own caller.
        let (code, is_rust) = (self.code, !self.is_c);
        let nested = || code.closure_end(self.at).or_else(|| code.item_end(self.at));
        if let Some(end) = is_rust.then(nested).flatten() {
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
            "match" if !self.is_c => self.arms(),
            "switch" if self.text(self.at + 1) == "(" => self.switch(),
            "case" | "default" if is_first && !self.switch_entry.is_empty() => {
                self.at = self.code.find(self.at, &[":"]);
                self.eat(":");
                self.join(self.switch_entry.clone());
            }
            "while" | "for" | "catch" => {
                self.header();
                self.breakable(Self::optional_statement);
            }
            "do" | "loop" if self.text(self.at + 1) == "{" => {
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
        let (keyword, after) = (self.at, self.code.after(self.at + 1));
        let starts_body = self.code.is_word(after) && !matches!(self.text(after), "as" | "in");
        let end = match self.text(keyword + 1) == "(" && (self.is_c || starts_body) {
            true => after,
            false => self.code.body(keyword),
        };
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
            self.header();
            let otherwise = self.walk.paths.clone();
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

    fn switch(&mut self) {
        self.header();
        let entry = self.walk.paths.clone();
        let outer = std::mem::replace(&mut self.switch_entry, entry);
        self.breakable(|it| it.statement(false));
        self.switch_entry = outer;
    }

    /// The operand in parentheses, or as in `BEGIN state` up to the end of the statement.
    fn operand(&mut self) -> Range<usize> {
        if self.eat("(") {
            let start = self.at;
            let end = self.code.expression_end(start);
            self.at = self.code.after(start - 1);
            return start..end;
        }
        self.expression()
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
            // In Rust, this ends the action and scanning goes on.
            "return" if !self.is_c && matches!(next, "" | ";" | "}" | ",") => {
                self.end(End::Break(0))
            }
            "return" => {
                let operand = self.expression();
                self.walk.returned.push(operand.clone());
                self.end(End::Return(operand));
            }
            "BEGIN" | "yybegin" | "yy_push_state"
                if is_call || word == "BEGIN" && !matches!(next, "" | ";" | "," | ")") =>
            {
                let operand = self.operand();
                self.walk.conditions.push(operand.clone());
                self.step(if word == "yy_push_state" {
                    Step::Push(operand)
                } else {
                    Step::Begin(operand)
                });
            }
            "yy_pop_state" if is_call => self.step(Step::Pop),
            "yyless" if is_call => {
                let operand = self.operand();
                self.step(Step::Less(operand));
            }
            "break" | "continue" | "YY_BREAK" => self.end(End::Break(self.loops)),
            "yyterminate" => self.end(End::Terminate),
            "REJECT" | "yyreject" => self.end(End::Reject),
            "throw" if self.is_c => self.end(End::Abort),
            "exit" | "abort" | "panic" | "unreachable" | "todo" | "longjmp" | "YY_FATAL_ERROR"
                if is_call =>
            {
                self.end(End::Abort)
            }
            "goto" => self.on_open_paths(|path| path.is_opaque = true),
            _ if is_call && moves_through_input(word) => {
                self.on_open_paths(|path| path.is_opaque = true)
            }
            _ if is_call && sounds_like_error(word) => self.on_open_paths(|path| {
                path.reports_error = true;
                path.surely_reports_error |= word == "yyerror";
            }),
            _ => {}
        }
    }
}

fn moves_through_input(name: &str) -> bool {
    matches!(
        name,
        "input" | "yyinput" | "unput" | "yyunput" | "yymore" | "yyrestart" | "yy_set_bol"
    ) || name.starts_with("yy")
        && ["buffer", "_scan_", "_input", "include"]
            .iter()
            .any(|it| name.contains(it))
}

pub fn sounds_like_error(name: &str) -> bool {
    let name = name.to_ascii_lowercase();
    name != "strerror"
        && ["error", "fatal", "invalid", "illegal"]
            .iter()
            .any(|it| name.contains(it))
}
