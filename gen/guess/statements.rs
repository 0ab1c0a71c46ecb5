//! Reads the statements of an action into a tree. It takes C, C++ and the plainer kind of Rust.
//!
//! It never fails: what it does not know gives an unknown value, and reading goes on after it. Loops,
//! `switch` and the `return` of a function that is read in place all become labels and jumps.

use super::c_code::{Definitions, find, is_name, text};
use super::calls::abort;
use super::program::Op;
use super::tree::{
    Node, binary, block, branch, get, leaf, number, returning, sequence, set, unknown, when,
};
use oxyacc_lexer::Tokens;
use oxyacc_lexer::model::Model;
use oxyacc_syntax::source::Place;
use oxyacc_syntax::util::{hash::Map, hash::Set, iter::PushAll, text::first_char};
use oxyacc_syntax::vocabulary::SymbolId;

/// Code that nests deeper is left out.
pub const MAX_DEPTH: usize = 60;
/// The tokens of functions that one action may take in.
const MAX_INLINED: usize = 4000;

#[derive(Clone, Default)]
pub struct Variable {
    /// A member goes by its last name, after a dot. A local variable has none.
    pub name: String,
    /// The first value of a `static` in a function.
    pub first: Option<i32>,
    pub is_assigned: bool,
    /// It is counted up or down.
    pub is_counter: bool,
}

/// The action, or a function that is read in place of its call.
#[derive(Default)]
pub struct Frame {
    pub name: String,
    pub code: Vec<String>,
    pub at: usize,
    pub locals: Map<String, Node>,
    /// The variable and the label for a `return`, unless that leaves the scanner.
    pub result: Option<(i32, i32)>,
    /// The labels of `break` and of `continue`.
    pub exits: (i32, i32),
    /// What makes the labels of `goto` unique.
    pub id: i32,
    /// The tests and the jumps of the `switch` that is being read, and its variable.
    pub cases: Vec<Node>,
    pub subject: i32,
}

pub struct Reader<'a, 'v> {
    pub model: &'a Model,
    pub tokens: &'a mut Tokens<'v>,
    pub definitions: &'a Definitions,
    pub token_prefix: &'a str,
    pub is_c: bool,
    pub place: Place,
    pub frame: Frame,
    pub callers: Vec<String>,
    pub depth: usize,
    /// How many more tokens of functions the action may take in.
    pub budget: usize,
    pub labels: i32,
    pub variables: Vec<Variable>,
    pub names: Map<String, i32>,
    pub strings: Vec<u8>,
    /// The tokens that the action names.
    pub mentioned: Vec<SymbolId>,
    /// Those of each action that is read.
    pub named: Vec<Vec<SymbolId>>,
    /// The functions that any action calls.
    pub called: Set<String>,
    /// The actions whose token is only what a call from a header is passed.
    pub assuming: Vec<Place>,
}

impl<'a, 'v> Reader<'a, 'v> {
    pub fn new(model: &'a Model, tokens: &'a mut Tokens<'v>, definitions: &'a Definitions) -> Self {
        Self {
            model,
            tokens,
            definitions,
            is_c: definitions.is_c,
            token_prefix: "",
            place: Place::default(),
            frame: Frame::default(),
            callers: Vec::new(),
            depth: 0,
            budget: 0,
            labels: 0,
            variables: Vec::new(),
            names: Map::default(),
            strings: Vec::new(),
            mentioned: Vec::new(),
            named: Vec::new(),
            called: Set::default(),
            assuming: Vec::new(),
        }
    }

    pub fn new_frame(&mut self, name: &str, code: &[String]) -> Frame {
        let mut frame = Frame::default();
        frame.name += name;
        (frame.code, frame.id) = (self.definitions.expanded(code), self.label());
        frame
    }

    /// Reads a piece of code that is no part of another, even past a bracket that closes nothing.
    pub fn read(&mut self, code: &[String], name: &str) -> Node {
        (self.frame, self.budget) = (self.new_frame(name, code), MAX_INLINED);
        let mut list = Vec::new();
        while !self.peek(0).is_empty() {
            list.append(&mut self.statements());
            self.frame.at += 1;
        }
        block(list)
    }

    pub fn peek(&self, ahead: usize) -> &str {
        text(&self.frame.code, self.frame.at + ahead)
    }

    pub fn is_at_close(&self) -> bool {
        matches!(self.peek(0), "" | "}" | ")" | "]")
    }

    pub fn next(&mut self) -> String {
        self.frame.at += 1;
        text(&self.frame.code, self.frame.at - 1).to_owned()
    }

    pub fn eat(&mut self, word: &str) -> bool {
        let is_there = self.peek(0) == word;
        // Adding the test as a number is a pattern that rustc 1.95 miscompiles.
        if is_there {
            self.frame.at += 1;
        }
        is_there
    }

    pub fn skip_to(&mut self, stops: &[&str]) {
        self.frame.at = find(&self.frame.code, self.frame.at, stops);
    }

    pub fn skip_past(&mut self, stop: &str) {
        self.skip_to(&[stop]);
        self.eat(stop);
    }

    /// Goes past the end of the brackets that are open.
    pub fn close(&mut self) {
        self.skip_to(&[]);
        self.frame.at += 1;
    }

    pub fn label(&mut self) -> i32 {
        self.labels += 1;
        self.labels
    }

    /// The variable of this name. Each empty name makes a new one.
    pub fn variable(&mut self, name: &str) -> i32 {
        let id = self.variables.len() as i32;
        if !name.is_empty() && *self.names.entry(name.to_owned()).or_insert(id) != id {
            return self.names[name];
        }
        self.variables.push(Variable {
            name: name.to_owned(),
            is_assigned: name.is_empty(),
            ..Variable::default()
        });
        id
    }

    /// Reads up to a closing bracket.
    pub fn statements(&mut self) -> Vec<Node> {
        let mut list = Vec::new();
        while !self.is_at_close() {
            list.push(self.statement());
        }
        list
    }

    pub fn statement(&mut self) -> Node {
        if self.depth > MAX_DEPTH || self.is_at_close() {
            self.skip_to(&[]);
            return unknown();
        }
        self.depth += 1;
        let read = self.statement_by_keyword();
        self.depth -= 1;
        read
    }

    fn statement_by_keyword(&mut self) -> Node {
        let word = self.next();
        let read = match &*word {
            ";" | "," => return unknown(),
            "{" => {
                let list = self.statements();
                self.close();
                return block(list);
            }
            "if" => return self.branches(),
            "match" if !self.is_c => return self.arms(),
            "while" | "for" | "do" => return self.repetition(&word),
            "loop" if self.peek(0) == "{" => return self.repetition(&word),
            "switch" if self.peek(0) == "(" => return self.switch(),
            "case" | "default" if !self.frame.cases.is_empty() => return self.case(&word),
            "try" | "unsafe" => return self.statement(),
            "catch" | "fn" => {
                self.skip_to(&["{", ";"]);
                self.statement();
                return unknown();
            }
            "else" => return when(unknown(), self.statement()),
            "break" | "YY_BREAK" => leaf(Op::Goto, self.frame.exits.0),
            "continue" => leaf(Op::Goto, self.frame.exits.1),
            "goto" => {
                let name = self.next();
                self.named_label(Op::Goto, &name)
            }
            "throw" => {
                self.skip_to(&[";"]);
                abort()
            }
            "return" => self.return_statement(),
            _ if is_name(&word) && self.eat(":") => return self.named_label(Op::Label, &word),
            _ => {
                self.frame.at -= 1;
                self.declaration().unwrap_or_else(|| self.expressions())
            }
        };
        self.eat(";");
        read
    }

    fn named_label(&mut self, op: Op, name: &str) -> Node {
        let (key, fresh) = (format!("{}:{name}", self.frame.id), self.label());
        leaf(op, *self.names.entry(key).or_insert(fresh))
    }

    fn return_statement(&mut self) -> Node {
        if matches!(self.peek(0), "" | ";" | "}" | ",") {
            return leaf(Op::Goto, self.frame.result.map_or(0, |it| it.1));
        }
        let value = self.expression(0);
        let value = self.as_token(value, self.frame.result.is_none());
        match self.frame.result {
            Some((result, end)) => sequence(set(result, value), leaf(Op::Goto, end)),
            None => returning(value),
        }
    }

    fn declaration(&mut self) -> Option<Node> {
        let (mut ahead, mut names, is_static) = (0, 0, self.peek(0) == "static");
        loop {
            match self.peek(ahead) {
                "BEGIN" | "REJECT" | "ECHO" | "return" | "if" | "delete" | "as" => return None,
                "::" => names -= 1,
                "*" | "&" if ahead > 0 => {}
                "<" if ahead > 0 => ahead += (0..12).find(|it| self.peek(ahead + it) == ">")?,
                word if is_name(word) => names += 1,
                _ => break,
            }
            ahead += 1;
        }
        let last = self.peek(ahead.max(1) - 1);
        if names < 2 || !is_name(last) || last.starts_with("yy") && self.peek(ahead) == "(" {
            return None;
        }
        self.frame.at += ahead - 1;
        let mut list = Vec::new();
        while is_name(self.peek(0)) {
            let name = self.next();
            self.skip_to(&["=", ",", ";"]);
            let value = match self.eat("=") {
                true => self.expression(0),
                false if is_static => number(0),
                false => unknown(),
            };
            // What the code before the first rule declares, all actions see.
            let variable = self.variable(&match self.frame.name.as_str() {
                "%entry" => name.clone(),
                "" if is_static => format!("{}.{name}", self.frame.id),
                owner if is_static => format!("{owner}.{name}"),
                _ => String::new(),
            });
            let known = &mut self.variables[variable as usize];
            known.first = (value.op == Op::Number).then_some(value.operand);
            if !is_static {
                known.is_assigned = true;
                list.push(set(variable, value));
            }
            self.frame.locals.insert(name, get(variable));
            if !self.eat(",") {
                break;
            }
            while self.eat("*") {}
        }
        Some(block(list))
    }

    fn condition(&mut self) -> Node {
        if self.eat("let") {
            // `Some(c) = input()` is taken for C's `c = input()`.
            let (name, variable) = (self.peek(2).to_owned(), self.variable(""));
            self.skip_past("=");
            let value = self.expression(0);
            self.frame.locals.insert(name, get(variable));
            return set(variable, value);
        }
        match self.is_c && self.eat("(") {
            true => self.enclosed(),
            false => self.expression(0),
        }
    }

    fn branches(&mut self) -> Node {
        let mut arms = vec![self.condition(), self.statement()];
        while arms.len() % 2 == 0 && self.eat("else") {
            arms.push_all(self.eat("if").then(|| self.condition()));
            arms.push(self.statement());
        }
        branch(arms)
    }

    /// Rust's `match`. Only patterns that are literals are decided.
    fn arms(&mut self) -> Node {
        let (subject, mut arms) = (self.variable(""), Vec::new());
        let value = set(subject, self.expression(0));
        self.eat("{");
        while !self.is_at_close() {
            let mut tests = Vec::new();
            let is_literal = |it: &str| matches!(first_char(it), '"' | '\'') || it == "None";
            while is_literal(self.peek(if self.peek(0) == "Some" { 2 } else { 0 })) {
                tests.push(binary(b'=', get(subject), self.primary()));
                tests.push(number(1));
                self.eat("|");
            }
            tests.push(match self.peek(0) {
                "=>" => number(0),
                "Some" => get(subject),
                _ => unknown(),
            });
            self.skip_past("=>");
            arms.push(branch(tests));
            arms.push(self.expression(0));
            self.eat(",");
        }
        self.close();
        if arms.len() > 1 {
            arms.remove(arms.len() - 2);
        }
        sequence(value, branch(arms))
    }

    fn repetition(&mut self, keyword: &str) -> Node {
        let (top, next, end) = (self.label(), self.label(), self.label());
        let (mut first, mut test, mut step) = (unknown(), number(1), unknown());
        if keyword == "while" {
            test = self.condition();
        } else if keyword == "for" && self.is_c && self.eat("(") {
            // A loop over a container has no `;`, and its test is then not known.
            first = self.statement();
            if self.peek(0) != ";" {
                test = self.expressions();
            }
            self.eat(";");
            step = self.enclosed();
        } else if keyword == "for" {
            test = unknown();
            self.skip_to(&["{", ";"]);
        }
        let outer = std::mem::replace(&mut self.frame.exits, (end, next));
        let body = self.statement();
        self.frame.exits = outer;
        let mut again = leaf(Op::Goto, top);
        if keyword == "do" && self.eat("while") {
            again = when(self.condition(), again);
            self.eat(";");
        }
        let turn = block(vec![body, leaf(Op::Label, next), step, again]);
        let (top, end) = (leaf(Op::Label, top), leaf(Op::Label, end));
        block(vec![first, top, when(test, turn), end])
    }

    fn switch(&mut self) -> Node {
        let (subject, end) = (self.variable(""), self.label());
        let value = set(subject, self.primary());
        let cases = std::mem::replace(&mut self.frame.cases, vec![leaf(Op::Goto, end)]);
        let outer = (self.frame.exits.0, self.frame.subject);
        (self.frame.exits.0, self.frame.subject) = (end, subject);
        let mut body = self.statement();
        (self.frame.exits.0, self.frame.subject) = outer;
        let jumps = branch(std::mem::replace(&mut self.frame.cases, cases));
        let mut all = sequence(value, jumps);
        if body.op == Op::Block {
            all.children.append(&mut body.children);
        }
        all.children.push(leaf(Op::Label, end));
        all
    }

    /// The last of `cases` is the jump for `default`.
    fn case(&mut self, keyword: &str) -> Node {
        let (label, otherwise) = (self.label(), self.frame.cases.pop());
        if keyword == "case" {
            let test = binary(b'=', get(self.frame.subject), self.expression(0));
            self.frame.cases.push(test);
        }
        self.frame.cases.push(leaf(Op::Goto, label));
        (self.frame.cases).push_all(otherwise.filter(|_| keyword == "case"));
        self.eat(":");
        leaf(Op::Label, label)
    }
}
