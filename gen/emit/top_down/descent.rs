//! Writes a recursive-descent parser: a function for each nonterminal, with `$1` in the local `yy_1`.
//!
//! The functions take only input that fits. At anything else they move their locals to the value
//! stacks and return, and the LL(1) tables go on from there, so recovery is written once.

use super::scanning::{Spot, inlined_spots};
use super::{failure, looks_ahead};
use crate::parser::Parser;
use crate::parser::rules::{Site, stack_of};
use oxyacc_grammar::semantics::Argument;
use oxyacc_grammar::{Grammar, RuleId, SymbolId};
use oxyacc_syntax::util::bits::BitSet;
use oxyacc_syntax::util::hash::Set;
use oxyacc_syntax::util::iter::{Gather, PushAll};
use oxyacc_syntax::util::text::join;
use oxyacc_syntax::vocabulary::TypeId;
use oxyacc_tables::ll::program::Program;
use oxyacc_tables::ll::{Plan, rule_text};
use oxyacc_tables::names::LONGEST_NAME;
use oxyacc_templates::top_down::DESCENT;
use oxyacc_templates::{comment_text, fill};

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

#[derive(Default)]
struct Lines {
    text: String,
}

impl Lines {
    fn add(&mut self, line: impl AsRef<str>) {
        self.text.extend([line.as_ref(), "\n"]);
    }
}

impl<'a> Functions<'a> {
    pub fn new(parser: &'a Parser<'a>, plan: &'a Plan, program: &'a Program) -> Self {
        let grammar = parser.grammar;
        let mut taken = Set::default();
        let names = SymbolId::all(grammar.symbol_count()).map(|symbol| {
            if grammar.is_token(symbol) {
                return String::new();
            }
            let words = grammar
                .name(symbol)
                .split(|c: char| !c.is_ascii_alphanumeric());
            let mut name = format!("parse_{}", join(words.filter(|word| !word.is_empty()), "_"));
            name.truncate(LONGEST_NAME);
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
            names: names.collect_vec(),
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
        let arm = |(bit, token)| format!("{token} => 1 << {bit}, ");
        join(self.asked.iter().enumerate().map(arm), "")
    }

    pub fn items(&self) -> String {
        let nonterminals = self.grammar.nonterminal_ids().skip(1);
        let functions = nonterminals.map(|nonterminal| self.function(nonterminal));
        let values = [
            ("generics", &self.parser.generics.declare[..]),
            ("machine", &self.parser.machine_type),
            ("functions", &join(functions, "\n")),
        ];
        fill(DESCENT, &values) + "\n"
    }

    /// The arms of `descend`.
    pub fn starts(&self) -> String {
        let mut lines = Lines::default();
        for (index, start) in self.grammar.starts.iter().enumerate() {
            let position = self.program.starts[index] as usize;
            let keep = self.keep(start.symbol, "yy_value").unwrap_or_default();
            lines.add(format!(
                "{index} => match self.{}({}) {{",
                self.names[start.symbol],
                self.calling("0", position, &[SymbolId::END])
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
        let types = &self.parser.context.types;
        let token = &self.parser.context.token.rust_type;
        lines.add(format!(
            "fn {}<YyS: yyrt::Source<Self, {token}>>(",
            self.names[nonterminal]
        ));
        lines.add(format!(
            "    &mut self, yy: &mut yyrt::top_down::Descent<'_, {token}, YyS>, yy_depth: usize,"
        ));
        if !self.asked.is_empty() {
            lines.add("    yy_follow: u64,");
        }
        for &(distance, id) in &self.borrowed[nonterminal] {
            lines.add(format!("    yy_below_{distance}: &mut {},", types[id]));
        }
        let result = grammar
            .value_type(nonterminal)
            .map_or("()", |id| &types[id]);
        lines.add(format!(") -> yyrt::Option<{result}> {{"));
        lines.add("let yy_depth = yy.enter(yy_depth)?;");

        if let &[only] = self.plan.choices(nonterminal) {
            lines.add(format!("let mut yy_value: {result} = {{"));
            self.rule(only, None, &mut lines);
        } else {
            lines.add(format!(
                "let mut yy_value: {result} = match {} {{",
                self.next(Spot::Entry(nonterminal), None, nonterminal)
            ));
            self.arms(nonterminal, &mut lines);
            lines.add("return yyrt::None;");
            lines.add("}");
        }
        lines.add("};");
        if let Some(tail) = self.plan.looped.loop_of[nonterminal] {
            let position = self.program.reduction(self.plan.choices(tail)[0]) + 1;
            lines.add("loop {");
            lines.add(format!(
                "yy_value = match {} {{",
                self.next(Spot::Loop(nonterminal), Some(position), tail)
            ));
            self.arms(tail, &mut lines);
            for it in self.keep(nonterminal, "yy_value").into_iter() {
                lines.add(it);
            }
            lines.add(format!("return yy.suspend({position});"));
            for line in ["}", "};", "}"].into_iter() {
                lines.add(line);
            }
        } else {
            lines.add("yyrt::Some(yy_value)");
        }
        lines.add("}");
        lines.text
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
            Some(_) => format!("yyrt::Scanned::Token({path}(mut {}))", local(at)),
            None => format!("yyrt::Scanned::Token({path})"),
        })
    }

    /// A pattern for the tokens that choose a rule, unless the lexer gives none of them.
    fn prediction(&self, rule: RuleId) -> Option<String> {
        let tokens = &self.plan.table.predict[rule];
        let variants = tokens.iter().filter_map(|token| {
            let path = self.parser.context.token.path(SymbolId::new(token))?;
            let value = self
                .grammar
                .value_type(SymbolId::new(token))
                .map_or("", |_| "(_)");
            Some(format!("{path}{value}"))
        });
        let declared = Some(join(variants, " | ")).filter(|it| !it.is_empty());
        let declared = declared.map(|it| format!("yyrt::Scanned::Token({it})"));
        let end = tokens
            .contains(SymbolId::END.index())
            .then(|| "yyrt::Scanned::End".to_owned());
        match (declared, end) {
            (Some(declared), Some(end)) => Some(format!("({declared} | {end})")),
            (declared, end) => declared.or(end),
        }
    }

    /// Leaves the last arm open: that for the tokens which choose nothing.
    fn arms(&self, choice: SymbolId, lines: &mut Lines) {
        let (looped, table) = (&self.plan.looped, &self.plan.table);
        let at = usize::from(looped.is_loop(choice));
        for &rule in self.plan.choices(choice) {
            let rhs = &looped.grammar.rules[rule].rhs;
            let binding = rhs.first().and_then(|&first| self.binding(first, at));
            match (&binding, self.prediction(rule)) {
                (Some(binding), _) => lines.add(format!("{binding} => {{")),
                (None, Some(pattern)) => {
                    lines.add(format!("yy_token @ {pattern} => {{"));
                    lines.add("yy.hold(yy_token);");
                }
                (None, None) => continue,
            }
            if table.sets.all_nullable(rhs) {
                lines.add(format!(
                    "yy.pass({});",
                    choice.index() - self.grammar.token_count()
                ));
            }
            match looped.is_exit(rule) {
                true => lines.add("return yyrt::Some(yy_value);"),
                false => self.rule(rule, binding.map(|_| at), lines),
            }
            lines.add("}");
        }
        lines.add("yy_token => {");
        lines.add("yy.hold(yy_token);");
    }

    /// Statements, and an expression for the rule's value. The token at `matched` is in hand.
    fn rule(&self, id: RuleId, matched: Option<usize>, lines: &mut Lines) {
        let rule = &self.grammar.rules[id];
        lines.add(format!("// {}", comment_text(&rule_text(self.grammar, id))));
        let first_position = self.program.reduction(id) - rule.rhs.len();
        let looped = &self.plan.looped.grammar.rules[id].rhs;
        let repeats = usize::from(rule.rhs.first() == Some(&rule.lhs));
        for (at, &symbol) in rule.rhs.iter().enumerate() {
            let parsed = rule.rhs[..at].iter().enumerate().rev();
            let keeps = parsed.filter_map(|(at, &symbol)| self.keep(symbol, &local(at)));
            let suspend = join(
                keeps.chain([format!("return yy.suspend({});", first_position + at)]),
                " ",
            );
            if at == MOST_SYMBOLS {
                return lines.add(suspend);
            } else if at == 0 && symbol == rule.lhs {
                lines.add("let mut yy_1 = yy_value;");
            } else if !self.grammar.is_token(symbol) {
                let call = format!(
                    "self.{}({}{})",
                    self.names[symbol],
                    self.calling("yy_depth", first_position + at, &looped[at + 1 - repeats..]),
                    self.loans(symbol, at)
                );
                lines.add(format!(
                    "let yyrt::Some(mut {}) = {call} else {{ {suspend} }};",
                    local(at)
                ));
            } else if let Some(binding) = self.binding(symbol, at) {
                if matched != Some(at) {
                    let (spot, position) = (Spot::Token(id.index(), at), first_position + at);
                    let next = self.next(spot, Some(position), symbol);
                    lines.add(format!("let yy_token = {next};"));
                    lines.add(format!(
                        "let {binding} = yy_token else {{ yy.hold(yy_token); {suspend} }};"
                    ));
                }
                lines.add(format!("yy.taken(self, {symbol});"));
            } else {
                return lines.add(suspend);
            }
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
            values: &rule.rhs.iter().enumerate().map_vec(value_of),
            borrow: &|position| format!("yy_below_{}", -position),
            span: &|positions| format!("yy.stack().span({length}, {positions:?})"),
            fail: &fail,
            control: "yy.control()",
        };
        let evaluation = rules.evaluate(id, &site);
        lines.add(&evaluation.statements);
        if rules.need_spans() {
            lines.add(format!(
                "yyrt::top_down::TopDownMachine::complete(self, {id}, {length}, yy.stack());"
            ));
        } else if self.parser.observes_rules() {
            lines.add(format!("yyrt::Machine::reduced(self, {id});"));
        }
        if evaluation.sets_span {
            lines.add("yy.stack().set_top_span(yy_span);");
        }
        if rules.interrupts(id) {
            lines.add("if yy.control().interrupts() {");
            let keep = evaluation
                .value
                .as_ref()
                .and_then(|value| self.keep(rule.lhs, value));
            for statement in keep.into_iter() {
                lines.add(statement);
            }
            lines.add(format!(
                "return yy.halt({}, yyrt::Halt::Interrupted);",
                position + 1
            ));
            lines.add("}");
        }
        for value in evaluation.value.into_iter() {
            lines.add(value);
        }
    }

    /// The arguments for what `callee`, at `at` in its caller's rule, borrows.
    fn loans(&self, callee: SymbolId, at: usize) -> String {
        let loan = |&distance: &usize| match at.checked_sub(distance) {
            Some(owner) => format!(", &mut {}", local(owner)),
            None => format!(", yy_below_{}", distance - at),
        };
        join(self.borrowed[callee].iter().map(|it| loan(&it.0)), "")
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
        for argument in rule
            .semantics
            .calls
            .iter()
            .concat_map(|call| &call.arguments)
        {
            if let Argument::Borrow(position) = *argument {
                let distance = position.unsigned_abs();
                pending
                    .push_all(context[context.len() - distance].map(|id| (rule.lhs, distance, id)));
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
