//! Writes a recursive-descent parser: a function for each nonterminal, with `$1` in the local `yy_1`.
//!
//! The functions take only input that fits. At anything else they move their locals to the value
//! stacks and return, and the LL(1) tables go on from there, so recovery is written once.

use super::scanning::{Spot, inlined_spots};
use super::{failure, looks_ahead};
use crate::parser::Parser;
use crate::parser::rules::{Site, stack_of};
use crate::search::alphanumeric_words;
use crate::text::{Append, List};
use oxyacc_grammar::semantics::Argument;
use oxyacc_grammar::{Grammar, RuleId, SymbolId};
use oxyacc_syntax::util::bits::BitSet;
use oxyacc_syntax::util::hash::Set;
use oxyacc_syntax::util::iter::Gather;
use oxyacc_syntax::vocabulary::TypeId;
use oxyacc_tables::ll::program::Program;
use oxyacc_tables::ll::{Plan, rule_text};
use oxyacc_tables::names::LONGEST_NAME;
use oxyacc_templates::comment_text;
use oxyacc_templates::top_down::DESCENT;

use std::ops::Range;

pub struct Functions<'a> {
    parser: &'a Parser<'a>,
    grammar: &'a Grammar,
    plan: &'a Plan,
    program: &'a Program,
    /// For each symbol.
    names: Vec<String>,
    borrowed: Vec<Borrowed>,
    inlined: Set<Spot>,
    /// The tokens that have a bit in `yy_follow`. With none, a parser that looks ahead notes its callers.
    asked: &'a [SymbolId],
}

/// The values to the left of a nonterminal that it borrows, by their distance from it.
type Borrowed = Vec<(usize, TypeId)>;

/// The code that hands a rule to the tables grows with each symbol, so they take longer rules over.
const MOST_SYMBOLS: usize = 100;

impl<'a> Functions<'a> {
    pub fn new(parser: &'a Parser<'a>, plan: &'a Plan, program: &'a Program) -> Self {
        let grammar = parser.grammar;
        let (mut names, mut taken) = (vec![String::new(); grammar.token_count()], Set::default());
        for symbol in grammar.nonterminal_ids() {
            let words = alphanumeric_words(grammar.name(symbol));
            let mut name = format!("parse_{}", words.join("_"));
            name.truncate(LONGEST_NAME);
            while !taken.insert(name.clone()) {
                write!(name, "_{symbol}");
            }
            names.push(name);
        }
        Self {
            parser,
            grammar,
            plan,
            program,
            names,
            borrowed: borrowed_values(grammar),
            inlined: inlined_spots(parser, plan),
            asked: match parser.scanner {
                Some(scanner) if !grammar.settings.has_typed_tree => &scanner.asked,
                _ => &[],
            },
        }
    }

    /// The arms of `bit`.
    pub fn bits(&self) -> String {
        let mut arms = String::new();
        for (bit, token) in self.asked.iter().enumerate() {
            write!(arms, "{token} => 1 << {bit}, ");
        }
        arms
    }

    pub fn items(&self) -> String {
        let (mut values, mut functions) = (self.parser.values(), List::new("\n"));
        for symbol in self.grammar.token_count() + 1..self.grammar.symbol_count() {
            functions.add(&self.function(SymbolId::new(symbol)));
        }
        values.show("functions", &functions);
        values.fill(DESCENT) + "\n"
    }

    /// The arms of `descend`.
    pub fn starts(&self) -> String {
        let mut code = String::new();
        for (index, start) in self.grammar.starts.iter().enumerate() {
            let (name, position) = (
                &self.names[start.symbol],
                self.program.starts[index] as usize,
            );
            let arguments = self.calling("0", position, &[SymbolId::END]);
            write!(
                code,
                "{index} => match self.{name}({arguments}) {{\nyyrt::Some(yy_value) => {{ "
            );
            self.keep(start.symbol, "yy_value", " ", &mut code);
            writeln!(code, "yy.suspend({}) }}", position + 1);
            writeln!(code, "yyrt::None => yy.suspend({position}),\n}},");
        }
        code
    }

    fn function(&self, nonterminal: SymbolId) -> String {
        let (name, types) = (&self.names[nonterminal], &self.parser.context.types);
        let token = &self.parser.context.token.rust_type;
        let mut code = format!(
            "fn {name}<YyS: yyrt::Source<Self, {token}>>(\n\
             &mut self, yy: &mut yyrt::top_down::Descent<'_, {token}, YyS>, yy_depth: usize,\n"
        );
        if !self.asked.is_empty() {
            code += "yy_follow: u64,\n";
        }
        for &(distance, id) in &self.borrowed[nonterminal] {
            writeln!(code, "yy_below_{distance}: &mut {},", types[id]);
        }
        let result = (self.grammar.value_type(nonterminal)).map_or("()", |id| &types[id]);
        writeln!(code, ") -> yyrt::Option<{result}> {{");
        code += "let yy_depth = yy.enter(yy_depth)?;\n";

        if let &[only] = self.plan.choices(nonterminal) {
            writeln!(code, "let mut yy_value: {result} = {{");
            self.rule(only, None, &mut code);
        } else {
            let next = self.next(Spot::Entry(nonterminal), None, nonterminal);
            writeln!(code, "let mut yy_value: {result} = match {next} {{");
            self.arms(nonterminal, &mut code);
            code += "return yyrt::None;\n}\n";
        }
        code += "};\n";
        let Some(tail) = self.plan.looped.loop_of[nonterminal] else {
            return code + "yyrt::Some(yy_value)\n}\n";
        };
        let position = self.program.reduction(self.plan.choices(tail)[0]) + 1;
        let next = self.next(Spot::Loop(nonterminal), Some(position), tail);
        writeln!(code, "loop {{\nyy_value = match {next} {{");
        self.arms(tail, &mut code);
        self.keep(nonterminal, "yy_value", "\n", &mut code);
        writeln!(code, "return yy.suspend({position});");
        code + "}\n};\n}\n}\n"
    }

    /// An expression for the token where `due` is. A nonterminal has no `position` before its first choice.
    fn next(&self, spot: Spot, position: Option<usize>, due: SymbolId) -> String {
        let method = ["next", "scan"][usize::from(self.inlined.contains(&spot))];
        let site = match position {
            _ if !looks_ahead(self.parser) => return format!("yy.{method}(self)"),
            _ if !self.asked.is_empty() => self.asked_among(&[due]),
            None => "(yy_depth, yyrt::None)".to_owned(),
            Some(at) => format!("(yy_depth, yyrt::Some({at}))"),
        };
        format!("yy.{method}_at(self, {site})")
    }

    /// The first arguments of the call at `position`, which the `rest` of its rule follows.
    fn calling(&self, depth: &str, position: usize, rest: &[SymbolId]) -> String {
        match looks_ahead(self.parser) {
            true if self.asked.is_empty() => format!("yy.calling({depth}, {position}), {depth}"),
            true => format!("yy, {depth}, {}", self.asked_among(rest)),
            false => format!("yy, {depth}"),
        }
    }

    /// An expression for the bits of the tokens that can come, where the `rest` of a rule is due.
    fn asked_among(&self, rest: &[SymbolId]) -> String {
        let (sets, mut bits) = (&self.plan.table.sets, 0);
        let mut first = BitSet::new(self.grammar.token_count());
        sets.add_first(rest, &mut first);
        for (bit, token) in self.asked.iter().enumerate() {
            bits |= u64::from(first.contains(token.index())) << bit;
        }
        let follow = ["", " | yy_follow"][usize::from(sets.all_nullable(rest))];
        format!("{bits:#b}_u64{follow}")
    }

    /// A pattern for a token that puts its value in a local. `error` and the end of input are for
    /// the tables to take.
    fn binding(&self, token: SymbolId, at: usize) -> Option<String> {
        let path = self.parser.context.token.path(token)?;
        Some(match self.grammar.value_type(token) {
            Some(_) => format!("yyrt::Scanned::Token({path}(mut yy_{}))", at + 1),
            None => format!("yyrt::Scanned::Token({path})"),
        })
    }

    /// A pattern for the tokens that choose a rule, unless the lexer gives none of them.
    fn prediction(&self, rule: RuleId) -> Option<String> {
        let (tokens, mut declared) = (&self.plan.table.predict[rule], List::new(" | "));
        for token in tokens.iter() {
            let token = SymbolId::new(token);
            if let Some(path) = &self.parser.context.token.path(token) {
                let value = self.grammar.value_type(token).map_or("", |_| "(_)");
                write!(declared, "{path}{value}");
            }
        }
        match (
            declared.text.is_empty(),
            tokens.contains(SymbolId::END.index()),
        ) {
            (true, false) => None,
            (true, true) => Some("yyrt::Scanned::End".to_owned()),
            (false, false) => Some(format!("yyrt::Scanned::Token({declared})")),
            (false, true) => Some(format!(
                "(yyrt::Scanned::Token({declared}) | yyrt::Scanned::End)"
            )),
        }
    }

    /// Leaves the last arm open: that for the tokens which choose nothing.
    fn arms(&self, choice: SymbolId, code: &mut String) {
        let (looped, table) = (&self.plan.looped, &self.plan.table);
        let at = usize::from(looped.is_loop(choice));
        for &rule in self.plan.choices(choice) {
            let (rhs, mut matched) = (&looped.grammar.rules[rule].rhs, None);
            if let Some(&first) = rhs.first()
                && let Some(binding) = &self.binding(first, at)
            {
                writeln!(code, "{binding} => {{");
                matched = Some(at);
            } else if let Some(pattern) = &self.prediction(rule) {
                writeln!(code, "yy_token @ {pattern} => {{\nyy.hold(yy_token);");
            } else {
                continue;
            }
            if table.sets.all_nullable(rhs) {
                let number = choice.index() - self.grammar.token_count();
                writeln!(code, "yy.pass({number});");
            }
            match looped.is_exit(rule) {
                true => *code += "return yyrt::Some(yy_value);\n",
                false => self.rule(rule, matched, code),
            }
            *code += "}\n";
        }
        *code += "yy_token => {\nyy.hold(yy_token);\n";
    }

    /// Statements, and an expression for the rule's value. The token at `matched` is in hand.
    fn rule(&self, id: RuleId, matched: Option<usize>, code: &mut String) {
        let rule = &self.grammar.rules[id];
        writeln!(code, "// {}", comment_text(&rule_text(self.grammar, id)));
        let first_position = self.program.reduction(id) - rule.rhs.len();
        let looped = &self.plan.looped.grammar.rules[id].rhs;
        let repeats = usize::from(rule.rhs.first() == Some(&rule.lhs));
        for (at, &symbol) in rule.rhs.iter().enumerate() {
            let (position, mut suspend) = (first_position + at, String::new());
            for parsed in (0..at).rev() {
                self.keep(rule.rhs[parsed], &local(parsed), " ", &mut suspend);
            }
            write!(suspend, "return yy.suspend({position});");
            if at == MOST_SYMBOLS {
                return writeln!(code, "{suspend}");
            } else if at == 0 && symbol == rule.lhs {
                *code += "let mut yy_1 = yy_value;\n";
            } else if !self.grammar.is_token(symbol) {
                let name = &self.names[symbol];
                write!(code, "let yyrt::Some(mut yy_{}) = self.{name}(", at + 1);
                *code += &self.calling("yy_depth", position, &looped[at + 1 - repeats..]);
                self.lend(symbol, at, code);
                writeln!(code, ") else {{ {suspend} }};");
            } else if let Some(binding) = &self.binding(symbol, at) {
                if matched != Some(at) {
                    let next = self.next(Spot::Token(id.index(), at), Some(position), symbol);
                    writeln!(
                        code,
                        "let yy_token = {next};\nlet {binding} = yy_token else {{ yy.hold(yy_token); {suspend} }};"
                    );
                }
                writeln!(code, "yy.taken(self, {symbol});");
            } else {
                return writeln!(code, "{suspend}");
            }
        }
        self.action(id, code);
    }

    fn action(&self, id: RuleId, code: &mut String) {
        let (rules, rule) = (&self.parser.rules, &self.grammar.rules[id]);
        let (length, position) = (rule.rhs.len(), self.program.reduction(id));
        let value_of = |(at, &symbol)| self.grammar.value_type(symbol).map(|_| local(at));
        let fail = |positions: &Range<isize>| {
            format!("return yy.halt({position}, {})", failure(length, positions))
        };
        let site = Site {
            values: &rule.rhs.iter().enumerate().map_vec(value_of),
            borrow: &|position| format!("yy_below_{}", -position),
            span: &|positions| format!("yy.stack().span({length}, {positions:?})"),
            fail: &fail,
            control: "yy.control()",
        };
        let evaluation = rules.evaluate(id, &site);
        writeln!(code, "{}", evaluation.statements);
        if rules.need_spans() {
            writeln!(
                code,
                "yyrt::top_down::TopDownMachine::complete(self, {id}, {length}, yy.stack());"
            );
        } else if self.parser.observes_rules() {
            writeln!(code, "yyrt::Machine::reduced(self, {id});");
        }
        if evaluation.sets_span {
            *code += "yy.stack().set_top_span(yy_span);\n";
        }
        if rules.interrupts(id) {
            *code += "if yy.control().interrupts() {\n";
            if let Some(value) = &evaluation.value {
                self.keep(rule.lhs, value, "\n", code);
            }
            let next = position + 1;
            writeln!(code, "return yy.halt({next}, yyrt::Halt::Interrupted);\n}}");
        }
        if let Some(value) = &evaluation.value {
            writeln!(code, "{value}");
        }
    }

    /// Adds the arguments for what `callee`, at `at` in its caller's rule, borrows.
    fn lend(&self, callee: SymbolId, at: usize, code: &mut String) {
        for &(distance, _) in &self.borrowed[callee] {
            match at.checked_sub(distance) {
                Some(owner) => write!(code, ", &mut yy_{}", owner + 1),
                None => write!(code, ", yy_below_{}", distance - at),
            }
        }
    }

    /// Adds a statement that leaves a symbol's value to the tables, and then `gap`, if it has a value.
    fn keep(&self, symbol: SymbolId, value: &str, gap: &str, code: &mut String) {
        if let Some(id) = self.grammar.value_type(symbol) {
            write!(code, "{}.push({value});{gap}", stack_of(id));
        }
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
        for call in &rule.semantics.calls {
            for argument in &call.arguments {
                if let Argument::Borrow(position) = *argument
                    && let Some(id) = context[context.len() - position.unsigned_abs()]
                {
                    pending.push((rule.lhs, position.unsigned_abs(), id));
                }
            }
        }
        for (at, &symbol) in rule.rhs.iter().enumerate() {
            callers[symbol].push((rule.lhs, at));
        }
    }
    let mut borrowed = vec![Borrowed::new(); grammar.symbol_count()];
    while let Some((symbol, distance, id)) = pending.pop() {
        let known = &mut borrowed[symbol];
        let at = known.partition_point(|it| it.0 < distance);
        if at < known.len() && known[at].0 == distance {
            known[at].1 = id;
            continue;
        }
        known.insert(at, (distance, id));
        for &(caller, before) in &callers[symbol] {
            if before < distance {
                pending.push((caller, distance - before, id));
            }
        }
    }
    borrowed
}
