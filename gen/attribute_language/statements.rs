//! Reads what follows `SEMANTICS`: local variables, labels, statements and expressions.
//!
//! The course fixes only assignments and expressions, so the other statements may be written as in
//! C or as in Pascal. Every later pass recurses on them, which [`MAX_DEPTH`] makes safe.

use super::parser::name;
use super::scanner::{Kind, Parsed, Scanner, refuse};
use super::syntax::{Action, Expression, Moment, Owner, Procedure, Statement, Term, Variable};
use super::value::{Operator, Type, Value};
use oxyacc_syntax::diagnostic::Diagnostic;
use oxyacc_syntax::source::Place;

const MAX_DEPTH: usize = 250;
/// The tokens that end a list of statements.
const CLOSERS: [&str; 6] = [".", "}", "end", "until", "RULE", ""];

/// The words, in any case, that suggest a guess at the syntax of statements.
const GUESSES: &str = "if then else elif elsif endif fi while do od done for begin end repeat break continue return call switch";
const FORMS: &str = "statements are C's or Pascal's, in small letters: `if (c) a; else b`, `while c do begin a; b end`, `print(x)`";

pub struct Actions<'s, 'a> {
    tokens: &'s mut Scanner<'a>,
    variables: Vec<Variable>,
    depth: usize,
    /// There Pascal's `=` compares. Elsewhere it would turn C's `a = b = 0` into a comparison.
    is_in_condition: bool,
}

impl<'s, 'a> Actions<'s, 'a> {
    pub fn read(tokens: &'s mut Scanner<'a>) -> Parsed<(Vec<Variable>, Vec<Action>)> {
        let (variables, mut actions) = (Vec::new(), Vec::new());
        let mut this = Self {
            tokens,
            variables,
            depth: 0,
            is_in_condition: false,
        };
        while !CLOSERS.contains(&this.tokens.text) {
            let start = this.tokens.place;
            let label = this.label()?;
            let is_declaration = label.is_none() && Type::named(this.tokens.text).is_some();
            let body = this.statement()?;
            let place = start.through(this.tokens.last);
            let bodies = match is_declaration {
                true => body.into_iter().map(|it| vec![it]).collect(),
                false => vec![body],
            };
            actions.extend(bodies.into_iter().map(|body| Action { label, body, place }));
            this.separator(start)?;
        }
        Ok((this.variables, actions))
    }

    fn label(&mut self) -> Parsed<Option<(usize, Moment)>> {
        let Ok(position) = self.tokens.text.parse() else {
            return Ok(None);
        };
        self.tokens.advance();
        // The course is also taught from slides with Cyrillic letters that look the same.
        let moment = match () {
            () if self.tokens.eat(&["E", "e", "\u{415}"]) => Moment::IfEmpty,
            () if self.tokens.eat(&["A", "a", "\u{410}"]) => Moment::AfterEach,
            () => Moment::After,
        };
        match self.tokens.eat(&[":"]) {
            true => Ok(Some((position, moment))),
            false => self
                .tokens
                .unexpected("a label such as `2:`, `2A:` or `2E:`"),
        }
    }

    /// After the statement at `start`. An empty one needs its `;` even after a block, or nothing
    /// would be read.
    fn separator(&mut self, start: Place) -> Parsed<()> {
        let ends_in_block =
            self.tokens.place != start && ["}", "end"].contains(&self.tokens.last_text());
        let is_needed = !ends_in_block && !CLOSERS.contains(&self.tokens.text);
        match self.tokens.eat(&[";"]) || !is_needed {
            true => Ok(()),
            false if is_guess(self.tokens.text) => {
                (self.tokens.unexpected("`;` or `.`")).map_err(|it| it.note(FORMS).into())
            }
            false => self.tokens.unexpected("`;` or `.`"),
        }
    }

    fn nested<T>(&mut self, read: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        self.depth += 1;
        within_limit(self.depth, self.tokens.place)?;
        let result = read(self);
        self.depth -= 1;
        result
    }

    fn block(&mut self, closing: &str) -> Parsed<Vec<Statement>> {
        let mut body = Vec::new();
        while !CLOSERS.contains(&self.tokens.text) {
            let start = self.tokens.place;
            body.append(&mut self.statement()?);
            self.separator(start)?;
        }
        self.tokens.expect(&[closing])?;
        Ok(body)
    }

    fn statement(&mut self) -> Parsed<Vec<Statement>> {
        self.nested(|this| {
            let (before, place) = (*this.tokens, this.tokens.place);
            let statement = match this.tokens.advance() {
                "{" => return this.block("}"),
                "begin" => return this.block("end"),
                "for" => return this.for_loop(),
                "if" => this.conditional()?,
                keyword @ ("while" | "do" | "repeat") => this.while_loop(keyword)?,
                "print" | "println" | "writeln" => this.call(Procedure::Print, place)?,
                "write" => this.call(Procedure::Write, place)?,
                "error" if this.tokens.text == "(" => this.call(Procedure::Error, place)?,
                _ => {
                    *this.tokens = before;
                    return this.simple_statements();
                }
            };
            Ok(vec![statement])
        })
    }

    fn conditional(&mut self) -> Parsed<Statement> {
        let condition = self.condition()?;
        self.tokens.eat(&["then"]);
        let (then, mut ahead) = (self.statement()?, *self.tokens);
        ahead.eat(&[";"]);
        if !ahead.eat(&["else"]) {
            return Ok(Statement::If(condition, then, Vec::new()));
        }
        *self.tokens = ahead;
        Ok(Statement::If(condition, then, self.statement()?))
    }

    fn while_loop(&mut self, keyword: &str) -> Parsed<Statement> {
        let (condition, body) = match keyword {
            "while" => {
                let condition = self.condition()?;
                self.tokens.eat(&["do"]);
                (condition, self.statement()?)
            }
            "do" => {
                let body = self.statement()?;
                self.tokens.eat(&[";"]);
                self.tokens.expect(&["while"])?;
                (self.condition()?, body)
            }
            _ => {
                let (body, done) = (self.block("until")?, self.condition()?);
                (self.apply(Operator::Not, done.place, vec![done])?, body)
            }
        };
        let tests_first = keyword == "while";
        Ok(Statement::Loop {
            condition,
            body,
            tests_first,
        })
    }

    fn for_loop(&mut self) -> Parsed<Vec<Statement>> {
        let (mut start, condition, mut step);
        if self.tokens.eat(&["("]) {
            start = self.simple_statements()?;
            self.tokens.expect(&[";"])?;
            condition = self.condition()?;
            self.tokens.expect(&[";"])?;
            step = self.simple_statements()?;
            self.tokens.expect(&[")"])?;
        } else {
            let (index, counter) = self.variable()?;
            self.tokens.expect(&[":=", "="])?;
            start = vec![Statement::Assign(index, self.expression()?)];
            let (test, change) = match self.tokens.text {
                "downto" => (Operator::AtLeast, Operator::Subtract),
                _ => (Operator::AtMost, Operator::Add),
            };
            self.tokens.expect(&["to", "downto"])?;
            let (place, last) = (counter.place, self.expression()?);
            condition = self.apply(test, place, vec![counter.clone(), last])?;
            let next = Expression::apply(change, vec![counter, one(place)], place);
            step = vec![Statement::Assign(index, next)];
            self.tokens.eat(&["do"]);
        }
        let mut body = self.statement()?;
        body.append(&mut step);
        start.push(Statement::Loop {
            condition,
            body,
            tests_first: true,
        });
        Ok(start)
    }

    fn call(&mut self, procedure: Procedure, start: Place) -> Parsed<Statement> {
        let (arguments, place) = (self.arguments()?, start.through(self.tokens.last));
        Ok(Statement::Call(procedure, arguments, place))
    }

    /// Assignments or declarations with commas between them, or nothing.
    fn simple_statements(&mut self) -> Parsed<Vec<Statement>> {
        let (kind, mut all) = (Type::named(self.tokens.text), Vec::new());
        let is_in_for = self.tokens.last_text() == "(";
        if kind.is_some() {
            self.tokens.advance();
        }
        let mut goes_on = kind.is_some() || ![";", ")", "."].contains(&self.tokens.text);
        while goes_on {
            let before = *self.tokens;
            if let Some(kind) = kind {
                self.declare(kind, is_in_for)?;
            }
            if kind.is_none() || ["=", ":="].contains(&self.tokens.text) {
                *self.tokens = before;
                all.push(self.assignment()?);
            }
            goes_on = self.tokens.eat(&[","]);
        }
        Ok(all)
    }

    /// A local variable belongs to the whole rule, but two loops may each declare their counter.
    fn declare(&mut self, kind: Type, is_in_for: bool) -> Parsed<()> {
        let local = name(self.tokens, "the name of a variable")?;
        let (name, owner, place) = (local.text, Owner::Local(kind), local.place);
        match self.local(&name).map(|it| &self.variables[it]) {
            None => self.variables.push(Variable { name, owner, place }),
            Some(first) if first.owner == owner && self.tokens.text == "=" && is_in_for => {}
            Some(first) => {
                let error = Diagnostic::error(place, format!("`{name}` is declared twice"));
                return Err(error.label(first.place, "the first declaration").into());
            }
        }
        Ok(())
    }

    fn assignment(&mut self) -> Parsed<Statement> {
        let (start, prefix) = (self.tokens.place, self.tokens.text);
        let has_prefix = self.tokens.eat(&["++", "--"]);
        let (index, target) = self.variable()?;
        if !has_prefix && self.tokens.eat(&["=", ":="]) {
            return Ok(Statement::Assign(index, self.expression()?));
        }
        let mark = if has_prefix { prefix } else { self.tokens.text };
        let is_step = has_prefix || self.tokens.eat(&["++", "--"]);
        let binary = if is_step {
            Some(&mark[1..])
        } else {
            mark.strip_suffix('=')
        };
        let Some((operator, _)) = binary
            .and_then(Operator::binary)
            .filter(|it| !it.0.compares())
        else {
            return self.tokens.unexpected("`=` or `:=`");
        };
        let operand = match is_step {
            true => one(start),
            false => {
                self.tokens.advance();
                self.expression()?
            }
        };
        Ok(Statement::Assign(
            index,
            self.apply(operator, start, vec![target, operand])?,
        ))
    }

    fn local(&self, name: &str) -> Option<usize> {
        let is_it = |it: &Variable| it.name == name && matches!(it.owner, Owner::Local(_));
        self.variables.iter().position(is_it)
    }

    /// Its index, and the expression that reads it.
    fn variable(&mut self) -> Parsed<(usize, Expression)> {
        let word = name(self.tokens, "an attribute or a variable")?;
        let (local, mut ahead) = (self.local(&word.text), *self.tokens);
        let owner = match (ahead.eat(&["<"]), ahead.kind, ahead.advance()) {
            (true, Kind::Number, number) => number.parse().ok().map(Owner::Position),
            (true, Kind::Name, symbol) => Some(Owner::Ancestor(symbol.to_owned())),
            _ => None,
        };
        // With a local `i`, `i < n >> 1` is a comparison.
        let owner = owner.filter(|_| local.is_none() || ahead.text != ">>");
        let index = if let Some(owner) = owner.filter(|_| ahead.eat_closing_angle()) {
            *self.tokens = ahead;
            let (name, place) = (word.text, word.place.through(ahead.last));
            let mut known = self.variables.iter();
            known
                .position(|it| it.name == name && it.owner == owner)
                .unwrap_or_else(|| {
                    self.variables.push(Variable { name, owner, place });
                    self.variables.len() - 1
                })
        } else {
            local.ok_or_else(|| unknown(&word.text, word.place, *self.tokens))?
        };
        let place = word.place.through(self.tokens.last);
        Ok((index, Expression::leaf(Term::Variable(index), place)))
    }

    fn apply(
        &self,
        operator: Operator,
        start: Place,
        operands: Vec<Expression>,
    ) -> Parsed<Expression> {
        let applied = Expression::apply(operator, operands, start.through(self.tokens.last));
        within_limit(applied.height, self.tokens.last).map(|()| applied)
    }

    fn arguments(&mut self) -> Parsed<Vec<Expression>> {
        let mut arguments = Vec::new();
        self.tokens.expect(&["("])?;
        while self.tokens.text != ")" && (arguments.is_empty() || self.tokens.eat(&[","])) {
            arguments.push(self.expression()?);
        }
        self.tokens.expect(&[")"]).map(|()| arguments)
    }

    fn condition(&mut self) -> Parsed<Expression> {
        let outer = std::mem::replace(&mut self.is_in_condition, true);
        let condition = self.expression();
        self.is_in_condition = outer;
        condition
    }

    fn expression(&mut self) -> Parsed<Expression> {
        let (start, is_worded) = (self.tokens.place, self.tokens.eat(&["if"]));
        let (condition, [first, second]) = match is_worded {
            true => (self.nested(Self::condition)?, ["then", "else"]),
            false => (self.binary(0)?, ["?", ":"]),
        };
        if !is_worded && self.tokens.text != first {
            return Ok(condition);
        }
        self.tokens.expect(&[first])?;
        let then = self.nested(Self::expression)?;
        self.tokens.expect(&[second])?;
        let otherwise = self.nested(Self::expression)?;
        self.apply(Operator::Choose, start, vec![condition, then, otherwise])
    }

    /// An expression whose operators bind at least as tightly as `level`.
    fn binary(&mut self, level: usize) -> Parsed<Expression> {
        let (start, mut left) = (self.tokens.place, self.nested(Self::unary)?);
        loop {
            let is_equality = self.is_in_condition && self.tokens.text == "=";
            let found = Operator::binary(if is_equality { "==" } else { self.tokens.text });
            let Some((operator, own)) = found.filter(|it| it.1 >= level) else {
                return Ok(left);
            };
            self.tokens.advance();
            let right = self.binary(own + 1)?;
            left = self.apply(operator, start, vec![left, right])?;
        }
    }

    /// As in mathematics, `-2 ** 2` is -4, and powers group to the right.
    fn unary(&mut self) -> Parsed<Expression> {
        let (start, mut ahead) = (self.tokens.place, *self.tokens);
        let operator = match ahead.advance() {
            "(" => Type::named(ahead.advance())
                .filter(|_| ahead.eat(&[")"]))
                .map(Operator::Convert),
            mark => Operator::prefix(mark),
        };
        if let Some(operator) = operator {
            *self.tokens = ahead;
            let operand = self.nested(Self::unary)?;
            return self.apply(operator, start, vec![operand]);
        }
        let base = self.primary()?;
        if !self.tokens.eat(&["**"]) {
            return Ok(base);
        }
        let exponent = self.nested(Self::unary)?;
        self.apply(Operator::Power, start, vec![base, exponent])
    }

    fn primary(&mut self) -> Parsed<Expression> {
        let (place, mut ahead) = (self.tokens.place, *self.tokens);
        let function = Operator::function(ahead.advance()).filter(|_| ahead.text == "(");
        if let Some((operator, count)) = function {
            let (name, arguments) = (self.tokens.advance(), self.arguments()?);
            if arguments.len() != count {
                let wanted = ["one argument", "two arguments"][count - 1];
                return refuse(place, format!("`{name}` takes {wanted}"));
            }
            return self.apply(operator, place, arguments);
        }
        let value = match (self.tokens.kind, self.tokens.text) {
            (Kind::Number, _) => self.tokens.number()?,
            (Kind::Quoted, _) => Value::String(self.tokens.quoted()?.into()),
            (_, "true" | "false") => Value::Bool(self.tokens.advance() == "true"),
            (Kind::Name, _) => return Ok(self.variable()?.1),
            (_, "(") => {
                self.tokens.advance();
                let inner = self.expression()?;
                return self.tokens.expect(&[")"]).map(|()| inner);
            }
            _ => return self.tokens.unexpected("an expression"),
        };
        Ok(Expression::leaf(Term::Constant(value), place))
    }
}

fn one(place: Place) -> Expression {
    Expression::leaf(Term::Constant(Value::Int(1)), place)
}

fn within_limit(depth: usize, place: Place) -> Parsed<()> {
    match depth > MAX_DEPTH {
        true => refuse(
            place,
            format!("this nests deeper than the limit of {MAX_DEPTH}"),
        ),
        false => Ok(()),
    }
}

fn is_guess(word: &str) -> bool {
    GUESSES.split(' ').any(|it| it.eq_ignore_ascii_case(word))
}

/// The error for a name that is no variable. `after` is at the token that follows it.
fn unknown(name: &str, place: Place, mut after: Scanner<'_>) -> Diagnostic {
    let error = |what: &str| Diagnostic::error(place, format!("`{name}` {what}"));
    let touches = |it: &Scanner<'_>| it.kind == Kind::Name && it.last.end == it.place.start;
    match after.advance() {
        _ if is_guess(name) => error("means nothing here").note(FORMS),
        "(" => error("cannot be called here")
            .note("the procedures are print, write and error")
            .note("the functions are abs, sqrt, min, max, pow, len, int, float, bool and string"),
        "." if touches(&after) => error("is not declared").note(format!(
            "an attribute is named by position: `{0}<0>` for the left side, `{0}<1>` for the first element",
            after.text
        )),
        _ => error("is not declared").note(format!(
            "`{name}<0>` is an attribute, and `int {name};` declares a variable"
        )),
    }
}
