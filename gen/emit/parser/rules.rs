//! What each rule does with values, as code that any parsing algorithm can use.
//!
//! Each action is a function of its own, which keeps a debug build's frames small and gives rustc
//! small pieces to check. A rule's code takes the values off their stacks, calls the functions and
//! gives the result. It runs in a method of `YyMachine`.

use super::action::{self, Effects, ListStep, Scope};
use crate::function::ActionFunction;
use crate::generics::Generics;
use crate::params::Params;
use crate::{Context, Module};
use oxyacc_grammar::semantics::{ActionId, Argument, Call, Operand, Parameter};
use oxyacc_grammar::{Grammar, RuleId, SymbolId};
use oxyacc_syntax::util::iter::{Gather, PushAll};
use oxyacc_syntax::util::order::Order;
use oxyacc_syntax::util::text::join;
use oxyacc_syntax::vocabulary::TypeId;
use std::ops::Range;

pub struct Rules<'a> {
    pub grammar: &'a Grammar,
    /// For each action.
    functions: Vec<(ActionFunction, Effects)>,
    /// For each symbol, whether its value is a standard list that no action has had yet.
    is_list: Vec<bool>,
    /// The types of those lists.
    pub list_types: Vec<TypeId>,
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

/// The field of `YyMachine` that holds the values of a type.
pub fn stack_of(value_type: TypeId) -> String {
    format!("self.values_{value_type}")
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
            let mut function = ActionFunction::new(format!("yy_action_{index}"), generics.clone());
            function.is_sure = effects.is_sure;
            for (parameter, variable) in action.parameters.iter().zip(&translation.variables) {
                let parameter_type = match *parameter {
                    Parameter::Owned(id) => rust_type(id).to_owned(),
                    Parameter::Borrowed(id) => format!("&mut {}", rust_type(Some(id))),
                    Parameter::Span => "yyrt::Span".to_owned(),
                };
                function.pass(variable, &parameter_type, "");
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
                let lookahead = format!("&YyLookahead<{}>", context.token.rust_type());
                function.pass_fixed("yy_lookahead", &lookahead, "&self.lookahead");
            }
            params.supply(&mut function, code, "self.params");
            for field in context
                .lexer_params
                .fields
                .iter()
                .filter(|it| it.for_parser)
            {
                field.supply(&mut function, code, "self.lexer_params");
            }
            if effects.forwards.is_none() && !effects.is_empty && effects.list_step.is_none() {
                let body = translation
                    .around
                    .join(&module.user_block(action.place, code));
                module.write_actions(&function.definition(rust_type(action.result), &body));
            }
            functions.push((function, effects));
        }
        let mut rules = Self {
            grammar,
            functions,
            is_list: vec![false; grammar.symbol_count()],
            list_types: Vec::new(),
            splits: false,
        };
        rules.find_lists();
        rules
    }

    /// Besides the symbols that start a list, there are those that only pass one on or are empty.
    fn find_lists(&mut self) {
        let grammar = self.grammar;
        let (mut is_busy, mut passing) = (self.is_list.clone(), Vec::new());
        for (id, rule) in RuleId::all(grammar.rules.len()).zip(&grammar.rules) {
            let call = rule.semantics.calls.last();
            if call.is_some_and(|it| self.functions[it.action].1.list_step == Some(ListStep::Start))
            {
                self.is_list[rule.lhs] = true;
                self.list_types.push_all(grammar.value_type(rule.lhs));
            } else if self.is_idle(id) {
                passing.push(rule);
            } else {
                is_busy[rule.lhs] |= !rule.rhs.is_empty();
            }
        }
        self.list_types.order();
        self.list_types.dedup();
        let mut has_grown = true;
        while std::mem::take(&mut has_grown) {
            for rule in &passing {
                if !is_busy[rule.lhs] && rule.rhs.iter().any(|&it| self.is_list[it]) {
                    has_grown |= !std::mem::replace(&mut self.is_list[rule.lhs], true);
                }
            }
        }
    }

    pub fn read_lookahead(&self) -> bool {
        self.functions
            .iter()
            .any(|(_, effects)| effects.reads_lookahead)
    }

    /// Whether any action needs a span, if only for an error.
    pub fn need_spans(&self) -> bool {
        let names_spans = self
            .grammar
            .actions
            .iter()
            .any(|action| action.parameters.contains(&Parameter::Span));
        names_spans
            || self
                .functions
                .iter()
                .any(|(_, effects)| effects.uses_span || effects.can_fail)
    }

    pub fn any_switches(&self) -> bool {
        self.functions.iter().any(|(_, effects)| effects.switches)
    }

    pub fn any_interrupts(&self) -> bool {
        self.functions.iter().any(|(_, effects)| effects.interrupts)
    }

    pub fn interrupts(&self, rule: RuleId) -> bool {
        self.grammar.rules[rule]
            .semantics
            .calls
            .iter()
            .any(|call| self.functions[call.action].1.interrupts)
    }

    /// Whether reducing `rule` leaves the value stacks as they are, and does nothing else.
    pub fn is_idle(&self, rule: RuleId) -> bool {
        let (grammar, rule) = (self.grammar, &self.grammar.rules[rule]);
        let is_trivial = |call: &Call| {
            let effects = &self.functions[call.action].1;
            effects.is_empty || effects.forwards.is_some()
        };
        let mut valued =
            (0..rule.rhs.len()).filter(|&at| grammar.value_type(rule.rhs[at]).is_some());
        rule.semantics.calls.iter().all(is_trivial)
            && match (grammar.value_type(rule.lhs), valued.next(), valued.next()) {
                (None, None, _) => true,
                (Some(_), Some(only), None) => {
                    self.origin(&rule.semantics.calls, rule.semantics.result)
                        == Operand::Symbol(only)
                }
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

    /// The field of `YyMachine` that has the buffers for this list.
    fn lists_of(&self, symbol: SymbolId) -> String {
        let id = self.grammar.value_type(symbol).expect("a list has a type");
        format!("self.lists_{id}")
    }

    /// The value of a symbol, as an action is to have it.
    fn argument(&self, symbol: SymbolId, variable: &Option<String>) -> String {
        match variable {
            Some(it) if self.is_list[symbol] => format!("{}.finish({it})", self.lists_of(symbol)),
            Some(it) => it.clone(),
            None => "yyrt::Default::default()".to_owned(),
        }
    }

    /// Runs the actions of `rule`.
    pub fn evaluate(&self, rule: RuleId, site: &Site<'_>) -> Evaluation {
        let rule = &self.grammar.rules[rule];
        let calls = &rule.semantics.calls;
        let operand = |operand: Operand| match self.origin(calls, operand) {
            Operand::Symbol(0) if rule.rhs[0] == rule.lhs => site.values[0].clone(),
            Operand::Symbol(at) => Some(self.argument(rule.rhs[at], &site.values[at])),
            Operand::Call(index) => self.grammar.actions[calls[index].action]
                .result
                .map(|_| format!("yy_call_{index}")),
            Operand::Default => None,
        };
        let operand =
            |it: Operand| operand(it).unwrap_or_else(|| "yyrt::Default::default()".to_owned());
        let mut evaluation = Evaluation::default();
        for (index, call) in calls.iter().enumerate() {
            let (function, effects) = &self.functions[call.action];
            if effects.is_empty || effects.forwards.is_some() {
                continue;
            }
            let argument = |argument: &Argument| match argument {
                Argument::Take(taken) => operand(*taken),
                Argument::Borrow(position) => (site.borrow)(*position),
                Argument::Span(positions) => (site.span)(positions),
            };
            let mut arguments = call.arguments.iter().map_vec(argument);
            if effects.uses_span {
                evaluation.statements +=
                    &format!("let mut yy_span = {}; ", (site.span)(&call.covers));
                arguments.push(format!(
                    "{}yy_span",
                    if effects.sets_span { "&mut " } else { "" }
                ));
            }
            arguments.push_all(effects.uses_control.then(|| site.control.to_owned()));
            evaluation.sets_span = effects.sets_span && call.covers == (0..rule.rhs.len() as isize);
            let value = match (effects.list_step, &arguments[..]) {
                (Some(ListStep::Start), [first]) => {
                    format!("{}.start({first})", self.lists_of(rule.lhs))
                }
                (Some(_), [list, next]) => {
                    format!("{{ let mut yy = {list}; yy.push({next}); yy }}")
                }
                _ if effects.is_sure => function.call_with(&arguments),
                _ => format!(
                    "match {} {{ yyrt::Ok(yy) => yy, yyrt::Err(yy_fault) => {} }}",
                    function.call_with(&arguments),
                    (site.fail)(&call.covers)
                ),
            };
            evaluation.statements += &format!("let yy_call_{index} = {value}; ");
        }
        evaluation.value = self
            .grammar
            .value_type(rule.lhs)
            .map(|_| operand(rule.semantics.result));
        evaluation
    }

    /// Runs the actions of `rule` on the value stacks. The last right-hand values may be in the
    /// variables `held` instead. The caller pushes the result, unless it is left on its stack.
    pub fn evaluate_on_stacks(
        &self,
        id: RuleId,
        held: &[Option<String>],
        span: &dyn Fn(&Range<isize>) -> String,
        fail: &dyn Fn(&Range<isize>) -> String,
    ) -> Evaluation {
        let rule = &self.grammar.rules[id];
        let stacked = &rule.rhs[..rule.rhs.len() - held.len()];
        let mut values: Vec<Option<String>> = vec![None; stacked.len()];
        let mut statements = String::new();
        // An inlined action could fail, and recovery takes the rule's values to be gone by then.
        let extension = match &rule.semantics.calls[..] {
            [call] if self.functions[call.action].1.list_step == Some(ListStep::Extend) => {
                match call.arguments[1] {
                    Argument::Take(Operand::Symbol(at)) => Some(at),
                    _ => None,
                }
            }
            _ => None,
        };
        let kept = usize::from(extension.is_some());
        for (at, &symbol) in stacked.iter().enumerate().skip(kept).rev() {
            if let Some(value_type) = self.grammar.value_type(symbol) {
                statements += &format!(
                    "let yy_{} = yyrt::pop(&mut {}); ",
                    at + 1,
                    stack_of(value_type)
                );
                values[at] = Some(format!("yy_{}", at + 1));
            }
        }
        values.extend_from_slice(held);
        if let (Some(at), Some(id)) = (extension, self.grammar.value_type(rule.lhs)) {
            let (stack, next) = (stack_of(id), self.argument(rule.rhs[at], &values[at]));
            statements +=
                &format!("let [yy_list] = yyrt::top(&mut {stack}); yy_list.push({next}); ");
            return Evaluation {
                statements,
                ..Evaluation::default()
            };
        }

        let context = &rule.semantics.context;
        let below = |depth: isize| format!("yy_below_{depth}");
        let mut types = context.iter().flatten().copied().collect_vec();
        types.order();
        types.dedup();
        for value_type in types {
            let slots = (0..context.len()).filter(|&at| context[at] == Some(value_type));
            let names = join(slots.map(|at| below((context.len() - at) as isize)), ", ");
            statements += &format!("let [{names}] = yyrt::top(&mut {}); ", stack_of(value_type));
        }
        let borrow = |position: isize| below(-position);
        let evaluation = self.evaluate(
            id,
            &Site {
                values: &values,
                borrow: &borrow,
                span,
                fail,
                control: "yy_control",
            },
        );
        Evaluation {
            statements: statements + &evaluation.statements,
            ..evaluation
        }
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
        let Evaluation {
            mut statements,
            value,
            sets_span,
        } = self.evaluate_on_stacks(rule, &[], span, fail);
        if let (Some(value), Some(value_type)) =
            (value, self.grammar.value_type(self.grammar.rules[rule].lhs))
        {
            statements += &format!("{}.push({value}); ", stack_of(value_type));
        }
        (statements, sets_span)
    }

    /// Runs the `%initial-action`s in a function that gives a `Result<(), Fault>`.
    pub fn initial_actions(&self) -> String {
        let run = |&action: &ActionId| {
            let (function, effects) = &self.functions[action];
            let span = format!(
                "{}yyrt::Span::default()",
                if effects.sets_span { "&mut " } else { "" }
            );
            let arguments = Vec::from_iter(effects.uses_span.then_some(span));
            let check = if effects.is_sure { "" } else { "?" };
            (!effects.is_empty).then(|| format!("{}{check}; ", function.call_with(&arguments)))
        };
        join(self.grammar.initial_actions.iter().filter_map(run), "")
    }
}
