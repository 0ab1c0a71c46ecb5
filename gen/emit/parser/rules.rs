//! What each rule does with values, as code that any parsing algorithm can use.
//!
//! Each action is a function of its own, which keeps a debug build's frames small and gives rustc
//! small pieces to check. A rule's code takes the values off their stacks, calls the functions and
//! gives the result. It runs in a method of `YyMachine`.

use super::action::{self, Effects, ListStep, Scope};
use crate::function::ActionFunction;
use crate::generics::Generics;
use crate::params::Params;
use crate::text::{Append, List};
use crate::{Context, Module};
use oxyacc_grammar::semantics::{ActionId, Argument, Call, Operand, Parameter};
use oxyacc_grammar::{Grammar, RuleId, SymbolId};
use oxyacc_syntax::util::iter::{Gather, PushAll};
use oxyacc_syntax::util::order::Order;
use oxyacc_syntax::vocabulary::TypeId;
use std::fmt::{self, Display};
use std::ops::Range;

pub struct Rules<'a> {
    pub grammar: &'a Grammar,
    /// For each action.
    functions: Vec<(ActionFunction, Effects)>,
    /// For each symbol, whether its value is a standard list that no action has had yet.
    is_list: Vec<bool>,
    /// For each type, whether such a list has it.
    pub is_list_type: Vec<bool>,
    /// Whether the parser is GLR and has something to split on.
    pub splits: bool,
}

/// Where a rule's code finds what it needs.
pub struct Site<'a> {
    /// For each right-hand symbol that has a value, the variable that holds it.
    pub values: &'a [Option<String>],
    /// A `&mut` to the value at a negative position.
    pub borrow: &'a dyn Fn(isize) -> String,
    /// The span of some positions.
    pub span: &'a dyn Fn(&Range<isize>) -> String,
    /// An expression that leaves with `yy_fault`, which arose over some positions.
    pub fail: &'a dyn Fn(&Range<isize>) -> String,
    /// A `&mut` to the runtime's `Control`.
    pub control: &'a str,
}

#[derive(Default)]
pub struct Evaluation {
    pub statements: String,
    /// The left-hand side's value, if it has one that is not already on its stack.
    pub value: Option<String>,
    /// Whether the variable `yy_span` holds the span that the left-hand side is to have.
    pub sets_span: bool,
}

/// Displays as the field of `YyMachine` that holds the values of a type.
#[derive(Clone, Copy)]
pub struct Stack(TypeId);

pub fn stack_of(value_type: TypeId) -> Stack {
    Stack(value_type)
}

impl Display for Stack {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "self.values_{}", self.0)
    }
}

impl<'a> Rules<'a> {
    /// Adds the actions' functions to `module`.
    pub fn new(
        grammar: &'a Grammar,
        scope: &mut Scope<'_>,
        context: &Context<'_>,
        params: &Params,
        generics: &Generics,
        module: &mut Module,
    ) -> Self {
        let mut first_types = vec![None; grammar.actions.len()];
        for rule in &grammar.rules {
            if let ([call], Some(&first)) = (&rule.semantics.calls[..], rule.rhs.first()) {
                first_types[call.action] = grammar.value_type(first);
            }
        }
        let rust_type = |id: Option<TypeId>| id.map_or("()", |id| &context.types[id]);
        let mut functions = Vec::new();
        for (index, action) in grammar.actions.iter().enumerate() {
            let translation = action::translate(action, first_types[index], scope);
            let (effects, code) = (translation.effects, &translation.code);
            if grammar.initial_actions.contains(&ActionId::new(index)) {
                scope.check_initial_action(&effects, action.place);
            }
            let mut function = ActionFunction::new(&format!("yy_action_{index}"), generics);
            function.is_sure = effects.is_sure;
            for (at, variable) in translation.variables.iter().enumerate() {
                let parameter_type = match action.parameters[at] {
                    Parameter::Owned(id) => rust_type(id),
                    Parameter::Borrowed(id) => &format!("&mut {}", context.types[id]),
                    Parameter::Span => "yyrt::Span",
                };
                function.pass(variable, parameter_type, "");
            }
            if effects.sets_span {
                function.pass_fixed("yy_span", "&mut yyrt::Span", "");
            } else if effects.uses_span {
                function.pass(&translation.span, "yyrt::Span", "");
            }
            if effects.uses_control {
                function.pass_fixed("yy_control", "&mut yyrt::Control", "yy_control");
            }
            if effects.reads_lookahead {
                let lookahead = format!("&YyLookahead<{}>", &context.token.rust_type);
                function.pass_fixed("yy_lookahead", &lookahead, "&self.lookahead");
            }
            params.supply(&mut function, code, "self.params");
            for field in &context.lexer_params.fields {
                if field.for_parser {
                    field.supply(&mut function, code, "self.lexer_params");
                }
            }
            if effects.forwards.is_none() && !effects.is_empty && effects.list_step.is_none() {
                let [before, after] = &translation.around;
                let body = format!("{before}{}{after}", module.user_block(action.place, code));
                module.write_actions(&function.definition(rust_type(action.result), &body));
            }
            functions.push((function, effects));
        }
        let mut rules = Self {
            grammar,
            functions,
            is_list: vec![false; grammar.symbol_count()],
            is_list_type: vec![false; context.types.len()],
            splits: false,
        };
        rules.find_lists();
        rules
    }

    /// Besides the symbols that start a list, there are those that only pass one on or are empty.
    fn find_lists(&mut self) {
        let grammar = self.grammar;
        let (mut is_busy, mut passing) = (self.is_list.clone(), Vec::new());
        for id in RuleId::all(grammar.rules.len()) {
            let rule = &grammar.rules[id];
            if let [.., call] = &rule.semantics.calls[..]
                && self.functions[call.action].1.list_step == Some(ListStep::Start)
            {
                self.is_list[rule.lhs] = true;
                if let Some(value_type) = grammar.value_type(rule.lhs) {
                    self.is_list_type[value_type] = true;
                }
            } else if self.is_idle(id) {
                passing.push(id);
            } else {
                is_busy[rule.lhs] |= !rule.rhs.is_empty();
            }
        }
        let mut has_grown = true;
        while std::mem::take(&mut has_grown) {
            for &id in &passing {
                let rule = &grammar.rules[id];
                if !is_busy[rule.lhs] && rule.rhs.iter().any(|&it| self.is_list[it]) {
                    has_grown |= !std::mem::replace(&mut self.is_list[rule.lhs], true);
                }
            }
        }
    }

    pub fn read_lookahead(&self) -> bool {
        self.functions.iter().any(|it| it.1.reads_lookahead)
    }

    /// Whether any action needs a span, if only for an error.
    pub fn need_spans(&self) -> bool {
        let is_span = |it: &Parameter| matches!(it, Parameter::Span);
        (self.grammar.actions.iter()).any(|it| it.parameters.iter().any(is_span))
            || (self.functions.iter()).any(|(_, effects)| effects.uses_span || effects.can_fail)
    }

    pub fn any_switches(&self) -> bool {
        self.functions.iter().any(|(_, effects)| effects.switches)
    }

    pub fn any_interrupts(&self) -> bool {
        self.functions.iter().any(|(_, effects)| effects.interrupts)
    }

    pub fn interrupts(&self, rule: RuleId) -> bool {
        let calls = &self.grammar.rules[rule].semantics.calls;
        (calls.iter()).any(|it| self.functions[it.action].1.interrupts)
    }

    /// Whether reducing `rule` leaves the value stacks as they are, and does nothing else.
    pub fn is_idle(&self, rule: RuleId) -> bool {
        let (grammar, rule) = (self.grammar, &self.grammar.rules[rule]);
        let (calls, result) = (&rule.semantics.calls, rule.semantics.result);
        for call in calls {
            let effects = &self.functions[call.action].1;
            if !effects.is_empty && effects.forwards.is_none() {
                return false;
            }
        }
        let has_value = |symbol| grammar.value_type(symbol).is_some();
        let valued = rule.rhs.iter().count_where(|&&it| has_value(it));
        match self.origin(calls, result) {
            _ if !has_value(rule.lhs) => valued == 0,
            Operand::Symbol(at) => valued == 1 && has_value(rule.rhs[at]),
            _ => false,
        }
    }

    /// Follows an operand back through the actions that only forward it.
    fn origin(&self, calls: &[Call], mut operand: Operand) -> Operand {
        while let Operand::Call(index) = operand
            && let Some(parameter) = self.functions[calls[index].action].1.forwards
            && let Argument::Take(forwarded) = calls[index].arguments[parameter]
        {
            operand = forwarded;
        }
        operand
    }

    /// The type of a list, which tells the field of `YyMachine` that has its buffers.
    fn list_type(&self, symbol: SymbolId) -> TypeId {
        self.grammar.value_type(symbol).expect("a list has a type")
    }

    /// The value of a symbol, as an action is to have it.
    fn argument(&self, symbol: SymbolId, variable: &Option<String>) -> String {
        match variable {
            Some(it) if self.is_list[symbol] => {
                format!("self.lists_{}.finish({it})", self.list_type(symbol))
            }
            Some(it) => it.clone(),
            None => "yyrt::Default::default()".to_owned(),
        }
    }

    /// Runs the actions of `rule`.
    pub fn evaluate(&self, rule: RuleId, site: &Site<'_>) -> Evaluation {
        let rule = &self.grammar.rules[rule];
        let calls = &rule.semantics.calls;
        let operand = |operand: Operand| match self.origin(calls, operand) {
            Operand::Symbol(0) if rule.rhs[0] == rule.lhs && site.values[0].is_some() => {
                site.values[0].clone().unwrap_or_default()
            }
            Operand::Symbol(at) => self.argument(rule.rhs[at], &site.values[at]),
            Operand::Call(index) if self.grammar.actions[calls[index].action].result.is_some() => {
                format!("yy_call_{index}")
            }
            _ => "yyrt::Default::default()".to_owned(),
        };
        let mut evaluation = Evaluation::default();
        for (index, call) in calls.iter().enumerate() {
            let (function, effects) = &self.functions[call.action];
            if effects.is_empty || effects.forwards.is_some() {
                continue;
            }
            let (statements, mut arguments) = (&mut evaluation.statements, Vec::new());
            for argument in &call.arguments {
                arguments.push(match argument {
                    Argument::Take(taken) => operand(*taken),
                    Argument::Borrow(position) => (site.borrow)(*position),
                    Argument::Span(positions) => (site.span)(positions),
                });
            }
            if effects.uses_span {
                let span = (site.span)(&call.covers);
                write!(statements, "let mut yy_span = {span}; ");
                arguments.push(span_argument(effects, "yy_span"));
            }
            if effects.uses_control {
                arguments.push(site.control.to_owned());
            }
            evaluation.sets_span = effects.sets_span && call.covers == (0..rule.rhs.len() as isize);
            write!(statements, "let yy_call_{index} = ");
            match (effects.list_step, &arguments[..]) {
                (Some(ListStep::Start), [first]) => write!(
                    statements,
                    "self.lists_{}.start({first}); ",
                    self.list_type(rule.lhs)
                ),
                (Some(_), [list, next]) => write!(
                    statements,
                    "{{ let mut yy = {list}; yy.push({next}); yy }}; "
                ),
                _ if effects.is_sure => write!(statements, "{}; ", function.call(&arguments)),
                _ => write!(
                    statements,
                    "match {} {{ yyrt::Ok(yy) => yy, yyrt::Err(yy_fault) => {} }}; ",
                    function.call(&arguments),
                    (site.fail)(&call.covers)
                ),
            }
        }
        if self.grammar.value_type(rule.lhs).is_some() {
            evaluation.value = Some(operand(rule.semantics.result));
        }
        evaluation
    }

    /// Runs the actions of `rule` on the value stacks. If `holds_last`, the last right-hand value is
    /// in the variable `yy_last` instead. The caller pushes the result, unless it is left on its stack.
    pub fn evaluate_on_stacks(
        &self,
        id: RuleId,
        holds_last: bool,
        span: &dyn Fn(&Range<isize>) -> String,
        fail: &dyn Fn(&Range<isize>) -> String,
    ) -> Evaluation {
        let rule = &self.grammar.rules[id];
        let (mut values, mut statements) = (vec![None; rule.rhs.len()], String::new());
        // An inlined action could fail, and recovery takes the rule's values to be gone by then.
        let mut extension = None;
        if let [call] = &rule.semantics.calls[..]
            && self.functions[call.action].1.list_step == Some(ListStep::Extend)
            && let Argument::Take(Operand::Symbol(at)) = call.arguments[1]
        {
            extension = Some(at);
        }
        for at in (0..rule.rhs.len()).rev() {
            let Some(stack) = self.grammar.value_type(rule.rhs[at]).map(stack_of) else {
                continue;
            };
            if holds_last && at + 1 == rule.rhs.len() {
                values[at] = Some("yy_last".to_owned());
            } else if at > 0 || extension.is_none() {
                write!(statements, "let yy_{} = yyrt::pop(&mut {stack}); ", at + 1);
                values[at] = Some(format!("yy_{}", at + 1));
            }
        }
        let mut evaluation = Evaluation::default();
        if let (Some(at), Some(id)) = (extension, self.grammar.value_type(rule.lhs)) {
            let (stack, next) = (stack_of(id), self.argument(rule.rhs[at], &values[at]));
            write!(
                statements,
                "let [yy_list] = yyrt::top(&mut {stack}); yy_list.push({next}); "
            );
        } else {
            borrow_context(&rule.semantics.context, &mut statements);
            let site = Site {
                values: &values,
                borrow: &|position| format!("yy_below_{}", -position),
                span,
                fail,
                control: "yy_control",
            };
            evaluation = self.evaluate(id, &site);
        }
        evaluation.statements.insert_str(0, &statements);
        evaluation
    }

    /// The whole reduction of the value stacks by `rule`, and whether `yy_span` is to be its span.
    pub fn reduce_stacks(
        &self,
        rule: RuleId,
        span: &dyn Fn(&Range<isize>) -> String,
        fail: &dyn Fn(&Range<isize>) -> String,
    ) -> (String, bool) {
        if self.is_idle(rule) {
            return (String::new(), false);
        }
        let mut evaluation = self.evaluate_on_stacks(rule, false, span, fail);
        if let Some(value) = &evaluation.value
            && let Some(id) = self.grammar.value_type(self.grammar.rules[rule].lhs)
        {
            write!(evaluation.statements, "{}.push({value}); ", stack_of(id));
        }
        (evaluation.statements, evaluation.sets_span)
    }

    /// Runs the `%initial-action`s in a function that gives a `Result<(), Fault>`.
    pub fn initial_actions(&self) -> String {
        let mut statements = String::new();
        for &action in &self.grammar.initial_actions {
            let ((function, effects), mut arguments) = (&self.functions[action], Vec::new());
            if effects.uses_span {
                arguments.push(span_argument(effects, "yyrt::Span::default()"));
            }
            if !effects.is_empty {
                statements += &function.call(&arguments);
                statements += if effects.is_sure { "; " } else { "?; " };
            }
        }
        statements
    }
}

fn span_argument(effects: &Effects, span: &str) -> String {
    if effects.sets_span { "&mut " } else { "" }.to_owned() + span
}

/// Adds the statements that borrow the values to the left of a rule, one for each stack.
fn borrow_context(context: &[Option<TypeId>], statements: &mut String) {
    let mut types = Vec::new();
    for &value_type in context {
        types.push_all(value_type);
    }
    types.order();
    types.dedup();
    for &id in &types {
        let (stack, mut names) = (stack_of(id), List::new(", "));
        for (at, &value_type) in context.iter().enumerate() {
            if value_type == Some(id) {
                write!(names, "yy_below_{}", context.len() - at);
            }
        }
        write!(statements, "let [{names}] = yyrt::top(&mut {stack}); ");
    }
}
