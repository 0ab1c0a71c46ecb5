//! Writes the states of a small parser as code.
//!
//! The top state is the program counter, and its value is in a local. The code keeps the same stack
//! as the tables do, and leaves all that is rare to them: errors, recovery, and the push parser.

use super::Parser;
use super::rules::stack_of;
use crate::emit::flow::{Flow, NodeId};
use crate::emit::template::{fill, flag, join};
use crate::grammar::settings::CodeShape;
use crate::grammar::{RuleId, SymbolId};
use crate::lr::StateId;
use crate::lr::packed::Layout;
use crate::lr::tables::Action;
use crate::util::hash::Map;
use crate::util::order::Order;
use crate::vocabulary::TypeId;
use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

const TEMPLATE: &str = include_str!("../../../templates/parser/direct.rs.in");

/// With more shifts and reductions than this, the tables are as fast and compile much sooner.
const MOST_MOVES: usize = 400;
/// The most lexer, summed over the states that read, that is inlined.
const MOST_INLINED_SCANNER: usize = 2500;
/// Reductions in a row that are written in place.
const MOST_INLINED_REDUCTIONS: usize = 4;

/// The method `run_directly`, if the grammar is to have one.
pub fn emit(parser: &Parser<'_>, layout: &Layout<'_>) -> Option<String> {
    let settings = &parser.grammar.settings;
    let readers = || {
        layout.coded[..layout.reading]
            .iter()
            .map(|&state| &layout.tables.states[state])
    };
    let moves: usize = readers()
        .map(|state| state.transitions.len() + state.reductions.len())
        .sum();
    let is_wanted = match settings.code_shape {
        CodeShape::Auto => moves <= MOST_MOVES,
        shape => shape == CodeShape::Direct,
    };
    if !is_wanted || layout.may_spin || settings.corrects_lookahead || parser.observes_rules() {
        return None;
    }

    let mut writer = Writer::new(parser, layout);
    let entry = writer.flow.node();
    let starts: Vec<_> = layout
        .starts()
        .map(|state| (layout.code_of[state], state))
        .collect();
    let code = writer.branch("yy_registers.state", &starts, false);
    writer.flow.define(entry, &code);
    while let Some((key, node)) = writer.unwritten.pop() {
        let code = writer.node_code(key);
        writer.flow.define(node, &code);
    }

    let types = &parser.context.vocabulary.types;
    let tops = TypeId::all(types.len()).map(|id| {
        format!(
            "let mut yy_top_{id}: yyrt::Option<{}> = yyrt::None;",
            types[id]
        )
    });
    let restack =
        TypeId::all(types.len()).map(|id| format!("{}.extend(yy_top_{id});", stack_of(id)));
    let reads = writer
        .nodes
        .keys()
        .filter(|key| matches!(key, Key::State(_, false)))
        .count();
    let inlines = parser
        .scanner
        .is_none_or(|scanner| scanner.size * reads <= MOST_INLINED_SCANNER);
    Some(fill(
        TEMPLATE,
        &[
            ("tops", &join(tops, " ")),
            ("restack", &join(restack, " ")),
            ("inlines_scanner", flag(inlines)),
            ("states", &writer.flow.structure(entry)),
        ],
    ))
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Key {
    /// With or without a lookahead.
    State(StateId, bool),
    Shift(StateId, SymbolId),
    Reduce(StateId, RuleId),
}

/// What is known of the stack at one point of the code.
struct Known {
    /// The top states, the topmost last.
    states: Vec<StateId>,
    /// An expression for the top symbol's value, to be used once.
    value: Option<String>,
    has_lookahead: bool,
    /// The top symbol has no frame, because it is reduced at once.
    lacks_frame: bool,
}

struct Writer<'a> {
    parser: &'a Parser<'a>,
    layout: &'a Layout<'a>,
    predecessors: Vec<Vec<StateId>>,
    /// The type of each state's value.
    types: Vec<Option<TypeId>>,
    tracks_spans: bool,
    flow: Flow,
    nodes: Map<Key, NodeId>,
    unwritten: Vec<(Key, NodeId)>,
}

impl<'a> Writer<'a> {
    fn new(parser: &'a Parser<'a>, layout: &'a Layout<'a>) -> Self {
        let mut types = vec![None; layout.tables.states.len()];
        for &(symbol, target) in layout
            .tables
            .states
            .iter()
            .flat_map(|state| &state.transitions)
        {
            types[target] = parser.grammar.value_type(symbol);
        }
        let (flow, nodes, unwritten) = Default::default();
        let (predecessors, tracks_spans) = (layout.predecessors(), parser.rules.need_spans());
        Self {
            parser,
            layout,
            predecessors,
            types,
            tracks_spans,
            flow,
            nodes,
            unwritten,
        }
    }

    fn jump(&mut self, key: Key) -> String {
        let node = self.nodes.entry(key).or_insert_with(|| {
            let node = self.flow.node();
            self.unwritten.push((key, node));
            node
        });
        node.jump()
    }

    fn node_code(&mut self, key: Key) -> String {
        match key {
            Key::State(state, has_lookahead) => match self.layout.lone_reduction(state) {
                Some(rule) => self.reduce(self.known_in(state, has_lookahead), rule, 0),
                None => self.dispatch(state, has_lookahead),
            },
            Key::Shift(state, token) => self.shift(state, token),
            Key::Reduce(state, rule) => self.reduce(self.known_in(state, true), rule, 0),
        }
    }

    fn known_in(&self, state: StateId, has_lookahead: bool) -> Known {
        let value = self.types[state].map(|id| format!("yyrt::held(&mut yy_top_{id})"));
        Known {
            states: vec![state],
            value,
            has_lookahead,
            lacks_frame: false,
        }
    }

    /// Leaves for the tables, in `state`.
    fn halt(state: impl std::fmt::Display, has_lookahead: bool, halt: &str) -> String {
        format!("break 'yy_halt ({state}, {has_lookahead}, {halt})")
    }

    fn dispatch(&mut self, state: StateId, has_lookahead: bool) -> String {
        let (layout, code) = (self.layout, self.layout.code_of[state]);
        let default = layout.default_reduction(state);
        let leave = Self::halt(code, true, "yyrt::None");
        let mut arms: Vec<(Vec<String>, String)> = Vec::new();
        let variants = self
            .parser
            .context
            .token
            .iter()
            .map(|(id, name)| (id, format!("yyrt::Scanned::Token(Token::{name} {{ .. }})")));
        for (token, pattern) in variants.chain([(SymbolId::END, "yyrt::Scanned::End".to_owned())]) {
            let target = match layout.action(state, token) {
                Action::Shift(_) => self.jump(Key::Shift(state, token)),
                Action::Reduce(rule) if Some(rule) != default => {
                    self.jump(Key::Reduce(state, rule))
                }
                Action::Error if default.is_some() => leave.clone(),
                _ => continue,
            };
            match arms.iter_mut().find(|(_, other)| *other == target) {
                Some((patterns, _)) => patterns.push(pattern),
                None => arms.push((vec![pattern], target)),
            }
        }
        let otherwise = default.map_or(leave, |rule| self.jump(Key::Reduce(state, rule)));
        let arms = arms
            .iter()
            .map(|(patterns, target)| format!("{} => {target},\n", patterns.join(" | ")));
        let read = if has_lookahead {
            String::new()
        } else {
            format!("yy_stack.mark({code}); yy_token = yy_read!();\n")
        };
        format!(
            "{read}match yy_token {{\n{}_ => {otherwise},\n}}",
            join(arms, "")
        )
    }

    fn shift(&mut self, state: StateId, token: SymbolId) -> String {
        let (layout, code) = (self.layout, self.layout.code_of[state]);
        let target = layout.arrival(state, layout.go_to(state, token));
        let is_passing = layout
            .lone_reduction(target)
            .is_some_and(|rule| layout.grammar.rules[rule].rhs.len() > 1);
        let lacks_frame = is_passing && !self.tracks_spans;
        let mut text = String::new();
        if !lacks_frame {
            let span = if self.tracks_spans {
                "yyrt::Some(yy_source.span())"
            } else {
                "yyrt::None"
            };
            text += &format!(
                "if !yy_stack.push({code}, {span}) {{ {} }}\n",
                Self::halt(code, true, "yyrt::None")
            );
        }
        text += &self.stack_value(&self.known_in(state, true));
        let value = self.types[target].map(|id| match &self.parser.context.token.variants[token] {
            Some(variant) => {
                text += &format!(
                    "let yyrt::Scanned::Token(Token::{variant}(yy_shifted)) = yyrt::mem::replace(&mut yy_token, yyrt::Scanned::End) \
                     else {{ yyrt::out_of_step() }};\n"
                );
                "yy_shifted".to_owned()
            }
            None => format!("<{} as yyrt::Default>::default()", self.parser.context.vocabulary.types[id]),
        });
        text + &self.enter(
            Known {
                states: vec![state, target],
                value,
                has_lookahead: false,
                lacks_frame,
            },
            0,
        )
    }

    /// Moves the top value to its stack, to make way for another.
    fn stack_value(&self, known: &Known) -> String {
        let value_type = known.states.last().and_then(|&top| self.types[top]);
        value_type
            .zip(known.value.as_ref())
            .map_or(String::new(), |(id, value)| {
                format!("{}.push({value});\n", stack_of(id))
            })
    }

    fn hold(value_type: Option<TypeId>, value: Option<&String>) -> String {
        value_type.zip(value).map_or(String::new(), |(id, value)| {
            format!("yy_top_{id} = yyrt::Some({value});\n")
        })
    }

    fn enter(&mut self, known: Known, inlined: usize) -> String {
        let top = known.states[known.states.len() - 1];
        match self.layout.lone_reduction(top) {
            Some(rule) if inlined < MOST_INLINED_REDUCTIONS => {
                self.reduce(known, rule, inlined + 1)
            }
            _ => {
                Self::hold(self.types[top], known.value.as_ref())
                    + &self.jump(Key::State(top, known.has_lookahead))
            }
        }
    }

    fn reduce(&mut self, known: Known, id: RuleId, inlined: usize) -> String {
        let (layout, rule, has_lookahead) = (
            self.layout,
            &self.layout.grammar.rules[id],
            known.has_lookahead,
        );
        let (length, code) = (
            rule.rhs.len(),
            layout.code_of[known.states[known.states.len() - 1]],
        );
        if layout.grammar.is_accept_rule(id) {
            return Self::halt(code, false, "yyrt::Some(yyrt::Halt::Accept)");
        }
        let frames = length - usize::from(known.lacks_frame);
        let mut text = if length == 0 {
            self.stack_value(&known)
        } else {
            String::new()
        };
        let held = if length == 0 {
            &[][..]
        } else {
            std::slice::from_ref(&known.value)
        };
        let span = |positions: &Range<isize>| format!("yy_stack.span({length}, {positions:?})");
        let fail = |positions: &Range<isize>| {
            Self::halt(
                code,
                has_lookahead,
                &format!("yyrt::Some(yyrt::Halt::Failed(yy_fault, {frames}, {positions:?}))"),
            )
        };
        let last: Vec<_> = held
            .iter()
            .map(|value| value.as_ref().map(|_| "yy_last".to_owned()))
            .collect();
        let evaluation = self
            .parser
            .rules
            .evaluate_on_stacks(id, &last, &span, &fail);

        // In a block, so that the values that nothing takes are dropped before the parse goes on.
        let bind_last = join(
            held.iter()
                .flatten()
                .map(|value| format!("let yy_last = {value}; ")),
            "",
        );
        let (result, set_span) = (
            evaluation.value.as_deref().unwrap_or("()"),
            if evaluation.sets_span {
                "yy_span"
            } else {
                "()"
            },
        );
        let rust_type = layout
            .grammar
            .value_type(rule.lhs)
            .map_or("()", |id| &layout.grammar.vocabulary.types[id]);
        text += &format!(
            "let (yy_reduced, yy_span): ({rust_type}, _) = {{ {bind_last}{}({result}, {set_span}) }};\n",
            evaluation.statements
        );
        let tracks_spans = self.tracks_spans;
        text += &match length {
            0 => {
                let too_deep = Self::halt(code, has_lookahead, "yyrt::Some(yyrt::Halt::TooDeep)");
                format!(
                    "if !yy_stack.push_empty({code}, {tracks_spans}) {{ {too_deep} }} let yy_origin = {code}usize;\n"
                )
            }
            _ => format!("let yy_origin = yy_stack.merge({frames}, {tracks_spans});\n"),
        };
        if evaluation.sets_span {
            text += "yy_stack.set_top_span(yy_span);\n";
        }
        text + &self.go_to(known, id, inlined)
    }

    /// Goes on after a reduction, whose value is in `yy_reduced`.
    fn go_to(&mut self, known: Known, id: RuleId, inlined: usize) -> String {
        let (layout, rule) = (self.layout, &self.layout.grammar.rules[id]);
        let Known {
            mut states,
            has_lookahead,
            ..
        } = known;
        let value_type = layout.grammar.value_type(rule.lhs);
        let value = value_type.map(|_| "yy_reduced".to_owned());
        let hold = Self::hold(value_type, value.as_ref());
        let mut text = String::new();
        if self.parser.rules.interrupts(id) {
            let target = format!(
                "YY_TABLES.gotos.get(yy_origin, {})",
                rule.lhs.index() - layout.grammar.token_count()
            );
            let halt = Self::halt(target, has_lookahead, "yyrt::Some(yyrt::Halt::Interrupted)");
            text += &format!("if yy_control.interrupts() {{ {hold}{halt} }}\n");
        }

        let mut origins = BTreeSet::from([states[states.len().saturating_sub(rule.rhs.len() + 1)]]);
        for _ in states.len()..=rule.rhs.len() {
            origins = origins
                .iter()
                .flat_map(|&state| &self.predecessors[state])
                .copied()
                .collect();
        }
        let arrival = |&origin: &StateId| {
            (
                layout.code_of[origin],
                layout.arrival(origin, layout.go_to(origin, rule.lhs)),
            )
        };
        let arrivals: Vec<(u32, StateId)> = origins.iter().map(arrival).collect();
        let Some(&(_, target)) = arrivals.first() else {
            return text + "yyrt::out_of_step()";
        };
        if arrivals.iter().any(|&(_, other)| other != target) {
            return text + &hold + &self.branch("yy_origin", &arrivals, has_lookahead);
        }
        states.truncate(states.len().saturating_sub(rule.rhs.len()));
        states.push(target);
        text + &self.enter(
            Known {
                states,
                value,
                has_lookahead,
                lacks_frame: false,
            },
            inlined,
        )
    }

    /// Goes to the state that is paired with the value of `subject`.
    fn branch(&mut self, subject: &str, cases: &[(u32, StateId)], has_lookahead: bool) -> String {
        let mut values: BTreeMap<StateId, Vec<u32>> = BTreeMap::new();
        cases
            .iter()
            .for_each(|&(value, state)| values.entry(state).or_default().push(value));
        let mut arms = Vec::from_iter(values);
        arms.order_by_key(|(_, values)| values.len());
        let mut text = format!("match {subject} {{\n");
        for (index, (state, values)) in arms.iter().enumerate() {
            let pattern = if index + 1 == arms.len() {
                "_".to_owned()
            } else {
                join(values, " | ")
            };
            text += &format!(
                "{pattern} => {},\n",
                self.jump(Key::State(*state, has_lookahead))
            );
        }
        text + "}"
    }
}
