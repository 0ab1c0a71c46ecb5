//! Writes the code of reductions and of the gotos after them.
//!
//! Where only one state can lie under a rule, the goto is known, and the next reduction follows in place.

use super::{Ahead, Key, Known, Writer, leave};
use crate::parser::rules::stack_of;
use crate::text::{Append, List};
use oxyacc_grammar::RuleId;
use oxyacc_syntax::util::iter::Gather;
use oxyacc_syntax::util::order::Order;
use oxyacc_syntax::vocabulary::TypeId;
use oxyacc_tables::lr::StateId;

use std::ops::Range;

/// Reductions in a row that are written in place.
const MOST_INLINED_REDUCTIONS: usize = 4;

impl Writer<'_> {
    pub(super) fn enter(&mut self, known: Known, inlined: usize) -> String {
        let top = known.top();
        match self.state_codes.lone_reduction(top) {
            Some(rule) if inlined < MOST_INLINED_REDUCTIONS => {
                self.reduce(known, rule, inlined + 1)
            }
            _ => {
                let jump = self.jump(Key::State(top, known.ahead));
                stack_value(self.types[top], known.local) + &jump.to_string()
            }
        }
    }

    pub(super) fn reduce(&mut self, mut known: Known, id: RuleId, inlined: usize) -> String {
        let (state_codes, rule) = (self.state_codes, &self.state_codes.grammar.rules[id]);
        let (length, code) = (rule.rhs.len(), state_codes.code_of[known.top()]);
        if state_codes.grammar.is_accept_rule(id) {
            return leave(&code, Ahead::Unread, Some("Accept"));
        }
        let frames = length - usize::from(known.lacks_frame);
        let (mut text, sets_span) = self.evaluate(&mut known, id, frames);
        let keeps_starts = self.parser.rules.splits && !self.tracks_spans;
        let tracks_spans = self.tracks_spans;
        match (length, keeps_starts) {
            (0, true) => write!(text, "if !yy_stack.push_placeholder({code})"),
            (0, false) => write!(text, "if !yy_stack.push_empty({code}, {tracks_spans})"),
            (_, true) => writeln!(
                text,
                "let yy_origin = yy_stack.merge({frames}, YY_FORKS.can_start_empty({id}));"
            ),
            (_, false) => writeln!(
                text,
                "let yy_origin = yy_stack.merge({frames}, {tracks_spans});"
            ),
        }
        if length == 0 {
            let too_deep = leave(&0, Ahead::Unread, Some("TooDeep"));
            writeln!(text, " {{ {too_deep} }} let yy_origin = {code}usize;");
        }
        if let Some(tape) = &self.parser.tape {
            text += &tape.direct_code(id, known.lacks_frame);
        }
        if sets_span {
            text += "yy_stack.set_top_span(yy_span);\n";
        }
        text + &self.go_to(known, id, inlined)
    }

    /// Runs the rule's actions, and notes where its value then is. Also tells if they set `yy_span`.
    fn evaluate(&self, known: &mut Known, id: RuleId, frames: usize) -> (String, bool) {
        let (grammar, rules) = (self.state_codes.grammar, &self.parser.rules);
        let (length, top) = (grammar.rules[id].rhs.len(), known.top());
        let last_type = if length > 0 { self.types[top] } else { None };
        let value_type = grammar.value_type(grammar.rules[id].lhs);
        if length > 0 && rules.is_idle(id) {
            known.local = last_type.and(known.local);
            return (String::new(), false);
        }
        let local = known.local.take();
        let mut text = stack_value(self.types[top], if length == 0 { local } else { None });

        let (code, ahead) = (self.state_codes.code_of[top], known.ahead);
        let span = |positions: &Range<isize>| format!("yy_stack.span({length}, {positions:?})");
        let fail = |positions: &Range<isize>| {
            let halt = format!("Failed(yy_fault, {frames}, {positions:?})");
            leave(&code, ahead, Some(&halt))
        };
        let evaluation = rules.evaluate_on_stacks(id, true, &span, &fail);
        let (result, rust_type) = match (&evaluation.value, value_type) {
            (Some(value), Some(id)) => (&**value, &*self.parser.context.types[id]),
            _ => ("()", "()"),
        };
        // In a block, so that the values that nothing takes are dropped before the parse goes on.
        write!(text, "let (yy_reduced, yy_span): ({rust_type}, _) = {{ ");
        match (last_type, local) {
            (Some(_), Some(local)) => write!(text, "let yy_last = {local}; "),
            (Some(id), None) => write!(text, "let yy_last = yyrt::pop(&mut {}); ", stack_of(id)),
            (None, _) => {}
        }
        let (statements, sets_span) = (&evaluation.statements, evaluation.sets_span);
        let span = if sets_span { "yy_span" } else { "()" };
        writeln!(text, "{statements}({result}, {span}) }};");
        known.local = evaluation.value.is_some().then_some("yy_reduced");
        (text, sets_span)
    }

    /// Goes on after a reduction.
    fn go_to(&mut self, mut known: Known, id: RuleId, inlined: usize) -> String {
        let (state_codes, rule) = (self.state_codes, &self.state_codes.grammar.rules[id]);
        let (states, ahead, length) = (&mut known.states, known.ahead, rule.rhs.len());
        let push = stack_value(state_codes.grammar.value_type(rule.lhs), known.local);
        let mut text = String::new();
        if self.parser.rules.interrupts(id) {
            let nonterminal = rule.lhs.index() - state_codes.grammar.token_count();
            let target = format!("YY_TABLES.gotos.get(yy_origin, {nonterminal})");
            let halt = leave(&target, ahead, Some("Interrupted"));
            writeln!(text, "if yy_control.interrupts() {{ {push}{halt} }}");
        }

        let mut origins = vec![states[states.len().saturating_sub(length + 1)]];
        for _ in states.len()..length + 1 {
            for &state in &std::mem::take(&mut origins) {
                origins.extend_from_slice(&self.predecessors[state]);
            }
            origins.order();
            origins.dedup();
        }
        let arrival = |&it: &StateId| state_codes.arrival(it, state_codes.go_to(it, rule.lhs));
        let targets = origins.iter().map_vec(arrival);
        let Some(&target) = targets.first() else {
            return text + "yyrt::out_of_step()";
        };
        if targets.iter().any(|&other| other != target) {
            return text + &push + &self.branch("yy_origin", &origins, &targets, ahead);
        }
        states.truncate(states.len().saturating_sub(length));
        states.push(target);
        known.lacks_frame = false;
        text + &self.enter(known, inlined)
    }

    /// Goes to the target of that origin whose code is the value of `subject`.
    pub(super) fn branch(
        &mut self,
        subject: &str,
        origins: &[StateId],
        targets: &[StateId],
        ahead: Ahead,
    ) -> String {
        let mut cases = (0..targets.len()).collect_vec();
        cases.order_by_key(|&case| targets[case]);
        let mut arms: Vec<Vec<usize>> = Vec::new();
        for case in cases {
            match arms.last_mut() {
                Some(arm) if targets[arm[0]] == targets[case] => arm.push(case),
                _ => arms.push(vec![case]),
            }
        }
        arms.order_by_key(Vec::len);
        let mut text = format!("match {subject} {{\n");
        for (index, arm) in arms.iter().enumerate() {
            let mut codes = List::new(" | ");
            for &case in arm {
                codes.add(&self.state_codes.code_of[origins[case]]);
            }
            let pattern = if index + 1 < arms.len() {
                &codes.text
            } else {
                "_"
            };
            let jump = self.jump(Key::State(targets[arm[0]], ahead));
            writeln!(text, "{pattern} => {jump},");
        }
        text + "}"
    }
}

/// Moves a value to its stack, unless it is there.
fn stack_value(value_type: Option<TypeId>, local: Option<&str>) -> String {
    match (value_type, local) {
        (Some(id), Some(local)) => format!("{}.push({local});\n", stack_of(id)),
        _ => String::new(),
    }
}
