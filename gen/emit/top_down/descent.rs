//! Recursive descent: a function for each nonterminal, with `$1` in the local `yy_1`.

use super::failure;
use crate::emit::parser::Parser;
use crate::emit::parser::rules::{Site, stack_of};
use crate::emit::template::{comment_text, fill, join};
use crate::grammar::semantics::Argument;
use crate::grammar::{Grammar, RuleId, SymbolId};
use crate::ll::program::Program;
use crate::ll::{Plan, rule_text};
use crate::util::hash::Set;
use crate::vocabulary::TypeId;
use std::collections::BTreeMap;
use std::ops::Range;

const TEMPLATE: &str = include_str!("../../../templates/top_down/descent.rs.in");

pub struct Functions<'a> {
    parser: &'a Parser<'a>,
    grammar: &'a Grammar,
    plan: &'a Plan,
    program: &'a Program,
    /// For each symbol.
    names: Vec<String>,
    borrowed: Vec<Borrowed>,
}

/// The values to the left of a nonterminal that it borrows, by their distance from it.
type Borrowed = BTreeMap<usize, TypeId>;

/// Code that is indented by its braces.
#[derive(Default)]
struct Lines {
    text: String,
    depth: usize,
}

impl Lines {
    fn add(&mut self, line: impl AsRef<str>) {
        let line = line.as_ref().trim_end();
        self.depth -= usize::from(line.starts_with('}'));
        self.text += &"    ".repeat(self.depth + 1);
        self.text += line;
        self.text.push('\n');
        self.depth += usize::from(line.ends_with('{') && !line.starts_with("//"));
    }
}

impl<'a> Functions<'a> {
    pub fn new(parser: &'a Parser<'a>, plan: &'a Plan, program: &'a Program) -> Self {
        let grammar = parser.grammar;
        let mut taken = Set::default();
        let names = SymbolId::all(grammar.symbol_count()).map(|symbol| {
            if let Some(variant) = parser.context.token.variants.get(symbol.index()) {
                return variant
                    .as_ref()
                    .map_or(symbol.to_string(), |it| format!("YyKind::{it}"));
            }
            let words = grammar
                .name(symbol)
                .split(|c: char| !c.is_ascii_alphanumeric());
            let mut name = format!("parse_{}", join(words.filter(|word| !word.is_empty()), "_"));
            while !taken.insert(name.clone()) {
                name += &format!("_{symbol}");
            }
            name
        });
        Self {
            parser,
            grammar,
            plan,
            program,
            names: names.collect(),
            borrowed: borrowed_values(grammar),
        }
    }

    pub fn items(&self) -> String {
        let constant = |(id, variant)| format!("    const {variant}: usize = {id};");
        let kinds = self.parser.context.token.iter().map(constant);
        let nonterminals = self.grammar.nonterminal_ids().skip(1);
        let functions = nonterminals.map(|nonterminal| self.function(nonterminal));
        let values = [
            ("generics", &self.parser.generics.declare()[..]),
            ("machine", &self.parser.machine_type()),
            ("kinds", &join(kinds, "\n")),
            ("functions", &join(functions, "\n")),
        ];
        fill(TEMPLATE, &values) + "\n"
    }

    /// The arms of `descend`.
    pub fn starts(&self) -> String {
        let mut lines = Lines {
            depth: 2,
            ..Lines::default()
        };
        for (index, start) in self.grammar.starts.iter().enumerate() {
            let position = self.program.tables().starts[index] as usize;
            let keep = self.keep(start.symbol, "yy_value").unwrap_or_default();
            lines.add(format!(
                "{index} => match self.{}(yy, 0) {{",
                self.names[start.symbol]
            ));
            lines.add(format!(
                "yyrt::Some(yy_value) => {{ {keep} yy.suspend({}) }}",
                position + 1
            ));
            lines.add(format!("yyrt::None => yy.suspend({position}),"));
            lines.add("},");
        }
        lines.text
    }

    fn function(&self, nonterminal: SymbolId) -> String {
        let (grammar, mut lines) = (self.grammar, Lines::default());
        let types = &grammar.vocabulary.types;
        let token = self.parser.context.token.rust_type();
        lines.add(format!(
            "fn {}<YyS: yyrt::Source<Self, {token}>>(",
            self.names[nonterminal]
        ));
        lines.add(format!(
            "    &mut self, yy: &mut yyrt::top_down::Descent<'_, {token}, YyS>, yy_depth: usize,"
        ));
        for (distance, &id) in &self.borrowed[nonterminal] {
            lines.add(format!("    yy_below_{distance}: &mut {},", types[id]));
        }
        let result = grammar
            .value_type(nonterminal)
            .map_or("()", |id| &types[id]);
        lines.add(format!(") -> yyrt::Option<{result}> {{"));
        lines.add("let yy_depth = yy.enter(yy_depth)?;");

        if let &[only] = self.plan.choices(nonterminal) {
            lines.add(format!("let mut yy_value: {result} = {{"));
            self.rule(only, &mut lines);
        } else {
            lines.add(format!(
                "let mut yy_value: {result} = match yy.peek(self) {{"
            ));
            self.arms(nonterminal, &mut lines);
            lines.add("_ => return yyrt::None,");
        }
        lines.add("};");
        if let Some(tail) = self.plan.looped.loop_of[nonterminal] {
            lines.add("loop {");
            lines.add("yy_value = match yy.peek(self) {");
            self.arms(tail, &mut lines);
            lines.add("_ => {");
            self.keep(nonterminal, "yy_value")
                .into_iter()
                .for_each(|it| lines.add(it));
            let position = self.program.reduction(self.plan.choices(tail)[0]) + 1;
            lines.add(format!("return yy.suspend({position});"));
            ["}", "};", "}"]
                .into_iter()
                .for_each(|line| lines.add(line));
        } else {
            lines.add("yyrt::Some(yy_value)");
        }
        lines.add("}");
        lines.text
    }

    fn arms(&self, choice: SymbolId, lines: &mut Lines) {
        let (looped, table) = (&self.plan.looped, &self.plan.table);
        for &rule in self.plan.choices(choice) {
            let tokens = table.predict[rule].iter().map(SymbolId::new);
            let patterns =
                tokens
                    .filter(|&token| token != SymbolId::ERROR)
                    .map(|token| match token {
                        SymbolId::END => "yyrt::END",
                        _ => &self.names[token],
                    });
            let pattern = join(patterns, " | ");
            if pattern.is_empty() {
                continue;
            }
            lines.add(format!("{pattern} => {{"));
            if table.sets.all_nullable(&looped.grammar.rules[rule].rhs) {
                lines.add(format!(
                    "yy.pass({});",
                    choice.index() - self.grammar.token_count()
                ));
            }
            match looped.is_exit(rule) {
                true => lines.add("return yyrt::Some(yy_value);"),
                false => self.rule(rule, lines),
            }
            lines.add("}");
        }
    }

    /// Statements, and an expression for the rule's value.
    fn rule(&self, id: RuleId, lines: &mut Lines) {
        let rule = &self.grammar.rules[id];
        lines.add(format!("// {}", comment_text(&rule_text(self.grammar, id))));
        let first_position = self.program.reduction(id) - rule.rhs.len();
        for (at, &symbol) in rule.rhs.iter().enumerate() {
            let suspend = |lines: &mut Lines| {
                let parsed = rule.rhs[..at].iter().enumerate().rev();
                let keeps = parsed.filter_map(|(at, &symbol)| self.keep(symbol, &local(at)));
                keeps.for_each(|statement| lines.add(statement));
                lines.add(format!("return yy.suspend({});", first_position + at));
            };
            let has_value = self.grammar.value_type(symbol).is_some();
            let name = &self.names[symbol];
            match self.parser.context.token.variants.get(symbol.index()) {
                None if at == 0 && symbol == rule.lhs => {
                    lines.add("let mut yy_1 = yy_value;");
                    continue;
                }
                None => {
                    let call = format!("self.{name}(yy, yy_depth{})", self.loans(symbol, at));
                    lines.add(format!(
                        "let yyrt::Some(mut {}) = {call} else {{",
                        local(at)
                    ));
                }
                // `error` and the end of input are for the tables to take.
                Some(None) => return suspend(lines),
                Some(Some(variant)) if has_value => lines.add(format!(
                    "let yyrt::Some(Token::{variant}(mut {})) = yy.take(self, {name}) else {{",
                    local(at)
                )),
                Some(Some(_)) => lines.add(format!("if !yy.eat(self, {name}) {{")),
            }
            suspend(lines);
            lines.add(if has_value || !self.grammar.is_token(symbol) {
                "};"
            } else {
                "}"
            });
        }
        self.action(id, lines);
    }

    fn action(&self, id: RuleId, lines: &mut Lines) {
        let (rules, rule) = (&self.parser.rules, &self.grammar.rules[id]);
        let (length, position) = (rule.rhs.len(), self.program.reduction(id));
        let value_of = |(at, &symbol)| self.grammar.value_type(symbol).map(|_| local(at));
        let fail = |positions: &Range<isize>| {
            format!("return yy.halt({position}, {})", failure(length, positions))
        };
        let site = Site {
            values: &rule
                .rhs
                .iter()
                .enumerate()
                .map(value_of)
                .collect::<Vec<_>>(),
            borrow: &|position| format!("yy_below_{}", -position),
            span: &|positions| format!("yy.stack.span({length}, {positions:?})"),
            fail: &fail,
        };
        let evaluation = rules.evaluate(id, &site);
        if evaluation.statements.contains("yy_control") {
            lines.add("let yy_control = &mut *yy.control;");
        }
        evaluation
            .statements
            .split_inclusive("; ")
            .for_each(|statement| lines.add(statement));
        if rules.need_spans() {
            lines.add(format!(
                "yyrt::top_down::TopDownMachine::complete(self, {id}, {length}, &mut yy.stack);"
            ));
        } else if self.parser.observes_rules() {
            lines.add(format!("yyrt::Machine::reduced(self, {id});"));
        }
        if evaluation.sets_span {
            lines.add("yy.stack.set_top_span(yy_span);");
        }
        if rules.interrupts(id) {
            lines.add("if yy.control.interrupts() {");
            let keep = evaluation
                .value
                .as_ref()
                .and_then(|value| self.keep(rule.lhs, value));
            keep.into_iter().for_each(|statement| lines.add(statement));
            lines.add(format!(
                "return yy.halt({}, yyrt::Halt::Interrupted);",
                position + 1
            ));
            lines.add("}");
        }
        evaluation
            .value
            .into_iter()
            .for_each(|value| lines.add(value));
    }

    /// The arguments for what `callee`, at `at` in its caller's rule, borrows.
    fn loans(&self, callee: SymbolId, at: usize) -> String {
        let loan = |&distance: &usize| match at.checked_sub(distance) {
            Some(owner) => format!(", &mut {}", local(owner)),
            None => format!(", yy_below_{}", distance - at),
        };
        join(self.borrowed[callee].keys().map(loan), "")
    }

    /// A statement that leaves a symbol's value to the tables.
    fn keep(&self, symbol: SymbolId, value: &str) -> Option<String> {
        let stack = stack_of(self.grammar.value_type(symbol)?);
        Some(format!("{stack}.push({value});"))
    }
}

fn local(at: usize) -> String {
    format!("yy_{}", at + 1)
}

/// For each symbol, what its own actions borrow, and what it passes on to those that it calls.
fn borrowed_values(grammar: &Grammar) -> Vec<Borrowed> {
    let mut pending = Vec::new();
    let mut callers = vec![Vec::new(); grammar.symbol_count()];
    for rule in &grammar.rules {
        let context = &rule.semantics.context;
        for argument in rule.semantics.calls.iter().flat_map(|call| &call.arguments) {
            if let Argument::Borrow(position) = *argument {
                let distance = position.unsigned_abs();
                pending
                    .extend(context[context.len() - distance].map(|id| (rule.lhs, distance, id)));
            }
        }
        for (at, &symbol) in rule.rhs.iter().enumerate() {
            callers[symbol].push((rule.lhs, at));
        }
    }
    let mut borrowed = vec![Borrowed::new(); grammar.symbol_count()];
    while let Some((symbol, distance, id)) = pending.pop() {
        if borrowed[symbol].insert(distance, id).is_none() {
            let lacking = callers[symbol].iter().filter(|&&(_, at)| at < distance);
            pending.extend(lacking.map(|&(caller, at)| (caller, distance - at, id)));
        }
    }
    borrowed
}
