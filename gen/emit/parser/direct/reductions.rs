//! Writes the code of reductions and of the gotos after them.
//!
//! Where only one state can lie under a rule, the goto is known, and the next reduction follows in place.

use super::{Ahead, Key, Known, Writer, leave};
use crate::parser::rules::stack_of;
use oxyacc_grammar::RuleId;
use oxyacc_syntax::util::iter::Gather;
use oxyacc_syntax::util::order::Order;
use oxyacc_syntax::util::text::join;
use oxyacc_syntax::vocabulary::TypeId;
use oxyacc_tables::lr::StateId;

use std::ops::Range;

/// Reductions in a row that are written in place.
const MOST_INLINED_REDUCTIONS: usize = 4;

impl Writer<'_> {
    pub(super) fn enter(&mut self, known: Known, inlined: usize) -> String {
        let top = known.states[known.states.len() - 1];
        match self.state_codes.lone_reduction(top) {
            Some(rule) if inlined < MOST_INLINED_REDUCTIONS => {
                self.reduce(known, rule, inlined + 1)
            }
            _ => {
                stack_value(self.types[top], known.local) + &self.jump(Key::State(top, known.ahead))
            }
        }
    }

    pub(super) fn reduce(&mut self, mut known: Known, id: RuleId, inlined: usize) -> String {
        let (state_codes, rule) = (self.state_codes, &self.state_codes.grammar.rules[id]);
        let (length, code) = (
            rule.rhs.len(),
            state_codes.code_of[known.states[known.states.len() - 1]],
        );
        if state_codes.grammar.is_accept_rule(id) {
            return leave(code, Ahead::Unread, Some("Accept"));
        }
        let frames = length - usize::from(known.lacks_frame);
        let (mut text, sets_span) = self.evaluate(&mut known, id, frames);
        let keeps_starts = self.parser.rules.splits && !self.tracks_spans;
        let tracks_spans = match keeps_starts {
            true => format!("YY_FORKS.can_start_empty({id})"),
            false => self.tracks_spans.to_string(),
        };
        text += &match length {
            0 => {
                let too_deep = leave(0, Ahead::Unread, Some("TooDeep"));
                let push = match keeps_starts {
                    true => format!("push_placeholder({code})"),
                    false => format!("push_empty({code}, {tracks_spans})"),
                };
                format!("if !yy_stack.{push} {{ {too_deep} }} let yy_origin = {code}usize;\n")
            }
            _ => format!("let yy_origin = yy_stack.merge({frames}, {tracks_spans});\n"),
        };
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
        let (length, top) = (
            grammar.rules[id].rhs.len(),
            known.states[known.states.len() - 1],
        );
        let last_type = self.types[top].filter(|_| length > 0);
        let value_type = grammar.value_type(grammar.rules[id].lhs);
        if length > 0 && rules.is_idle(id) {
            known.local = known.local.filter(|_| last_type.is_some());
            return (String::new(), false);
        }
        let local = known.local.take();
        let mut text = stack_value(self.types[top], local.filter(|_| length == 0));

        let (code, ahead) = (self.state_codes.code_of[top], known.ahead);
        let span = |positions: &Range<isize>| format!("yy_stack.span({length}, {positions:?})");
        let fail = |positions: &Range<isize>| {
            leave(
                code,
                ahead,
                Some(&format!("Failed(yy_fault, {frames}, {positions:?})")),
            )
        };
        let last = [last_type.map(|_| "yy_last".to_owned())];
        let evaluation = rules.evaluate_on_stacks(id, &last[..length.min(1)], &span, &fail);
        let bind_last = match (last_type, local) {
            (Some(_), Some(local)) => format!("let yy_last = {local}; "),
            (Some(id), None) => format!("let yy_last = yyrt::pop(&mut {}); ", stack_of(id)),
            (None, _) => String::new(),
        };
        let (result, rust_type) = match (&evaluation.value, value_type) {
            (Some(value), Some(id)) => (&**value, &*self.parser.context.types[id]),
            _ => ("()", "()"),
        };
        let set_span = if evaluation.sets_span {
            "yy_span"
        } else {
            "()"
        };
        // In a block, so that the values that nothing takes are dropped before the parse goes on.
        text += &format!(
            "let (yy_reduced, yy_span): ({rust_type}, _) = {{ {bind_last}{}({result}, {set_span}) }};\n",
            evaluation.statements
        );
        known.local = evaluation.value.map(|_| "yy_reduced");
        (text, evaluation.sets_span)
    }

    /// Goes on after a reduction.
    fn go_to(&mut self, known: Known, id: RuleId, inlined: usize) -> String {
        let (state_codes, rule) = (self.state_codes, &self.state_codes.grammar.rules[id]);
        let Known {
            mut states,
            local,
            ahead,
            ..
        } = known;
        let push = stack_value(state_codes.grammar.value_type(rule.lhs), local);
        let mut text = String::new();
        if self.parser.rules.interrupts(id) {
            let target = format!(
                "YY_TABLES.gotos.get(yy_origin, {})",
                rule.lhs.index() - state_codes.grammar.token_count()
            );
            let halt = leave(target, ahead, Some("Interrupted"));
            text += &format!("if yy_control.interrupts() {{ {push}{halt} }}\n");
        }

        let mut origins = vec![states[states.len().saturating_sub(rule.rhs.len() + 1)]];
        for _ in states.len()..rule.rhs.len() + 1 {
            for state in std::mem::take(&mut origins) {
                origins.extend_from_slice(&self.predecessors[state]);
            }
            origins.order();
            origins.dedup();
        }
        let arrival = |&origin: &StateId| {
            (
                state_codes.code_of[origin],
                state_codes.arrival(origin, state_codes.go_to(origin, rule.lhs)),
            )
        };
        let arrivals: Vec<(u32, StateId)> = origins.iter().map_vec(arrival);
        let Some(&(_, target)) = arrivals.first() else {
            return text + "yyrt::out_of_step()";
        };
        if arrivals.iter().any(|&(_, other)| other != target) {
            return text + &push + &self.branch("yy_origin", &arrivals, ahead);
        }
        states.truncate(states.len().saturating_sub(rule.rhs.len()));
        states.push(target);
        text + &self.enter(
            Known {
                states,
                local,
                ahead,
                lacks_frame: false,
            },
            inlined,
        )
    }

    /// Goes to the state that is paired with the value of `subject`.
    pub(super) fn branch(
        &mut self,
        subject: &str,
        cases: &[(u32, StateId)],
        ahead: Ahead,
    ) -> String {
        let mut cases = cases.to_vec();
        cases.order_by_key(|case| case.1);
        let mut arms = cases.chunk_by(|one, other| one.1 == other.1).collect_vec();
        arms.order_by_key(|arm| arm.len());
        let mut text = format!("match {subject} {{\n");
        for (index, arm) in arms.iter().enumerate() {
            let pattern = if index + 1 == arms.len() {
                "_".to_owned()
            } else {
                join(arm.iter().map(|case| case.0), " | ")
            };
            text += &format!("{pattern} => {},\n", self.jump(Key::State(arm[0].1, ahead)));
        }
        text + "}"
    }
}

/// Moves a value to its stack, unless it is there.
fn stack_value(value_type: Option<TypeId>, local: Option<&str>) -> String {
    value_type.zip(local).map_or(String::new(), |(id, local)| {
        format!("{}.push({local});\n", stack_of(id))
    })
}
