//! Writes the states of a small parser as code.
//!
//! The top state is the program counter. The code keeps the same stacks as the tables do, and leaves
//! all that is rare to them: errors, recovery, and the push parser. A value stays in a local only up
//! to the next jump: keeping the top value in one throughout costs more in copies than it saves.

mod reductions;
mod states;

use super::Parser;
use crate::flow::{Flow, NodeId};
use crate::text::Append;
use oxyacc_grammar::settings::CodeShape;
use oxyacc_grammar::{RuleId, SymbolId};
use oxyacc_syntax::util::hash::Map;
use oxyacc_syntax::util::iter::Gather;
use oxyacc_syntax::vocabulary::TypeId;
use oxyacc_tables::lr::StateId;
use oxyacc_tables::lr::packed::StateCodes;
use oxyacc_templates::fill;
use oxyacc_templates::parser::DIRECT;
use std::fmt::Display;

/// With more pairs of a state and a token that it takes, the tables are as fast and compile sooner.
const MOST_MOVES: usize = 200;
/// The most lexer, summed over the states that need it, that is inlined.
const MOST_INLINED_SCANNER: usize = 1200;

/// The method `run_directly`, if the grammar is to have one.
pub fn emit(parser: &Parser<'_>, state_codes: &StateCodes<'_>) -> String {
    let settings = &parser.grammar.settings;
    if settings.code_shape == CodeShape::Tables
        || state_codes.may_spin
        || parser.grammar.tries_alternatives()
        || settings.corrects_lookahead
        || settings.traces
        || parser.rules.read_lookahead()
    {
        return String::new();
    }
    let mut move_count = 0;
    for &state in &state_codes.coded[..state_codes.reading] {
        move_count += states::moves(state_codes, state).len();
        if move_count > MOST_MOVES {
            break;
        }
    }
    let is_small = move_count <= MOST_MOVES;
    if !is_small && settings.code_shape == CodeShape::Auto {
        return String::new();
    }

    let mut text = method(parser, state_codes, is_small, false);
    if parser.rules.splits && is_small {
        text += "\n";
        text += &method(parser, state_codes, is_small, true);
    }
    text
}

/// Code that `resumes` after a split can start in any state. That makes its loops slower, so it is a
/// second copy.
fn method(
    parser: &Parser<'_>,
    state_codes: &StateCodes<'_>,
    is_small: bool,
    resumes: bool,
) -> String {
    let readers = &state_codes.coded[..state_codes.reading];
    let mut writer = Writer::new(parser, state_codes, is_small);
    if let Some(scanner) = parser.scanner {
        let scanning = readers.iter().count_where(|&&it| writer.needs_scanner(it));
        writer.inlines_scanner = scanner.size * scanning <= MOST_INLINED_SCANNER;
    }
    let entry = writer.flow.node();
    let code = match resumes {
        true => writer.resume(readers),
        false => {
            let starts = state_codes.starts().collect_vec();
            writer.branch("yy_start", &starts, &starts, Ahead::Unread)
        }
    };
    writer.flow.define(entry, &code);
    while let Some((key, node)) = writer.unwritten.pop() {
        let code = writer.node_code(key);
        writer.flow.define(node, &code);
    }

    let states = writer.flow.structure(entry);
    let name = ["run_directly", "resume_directly"][usize::from(resumes)];
    fill(DIRECT, &[("name", name), ("states", &states)])
}

/// What the code knows of the lookahead. One with a value is in `yy_ahead`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Ahead {
    Unread,
    /// The reductions on each token have code of their own, so that it is tested only once.
    Token(SymbolId),
    /// It is in `yy_ahead`. Only a big grammar, forced to be code, has this.
    Any,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Key {
    State(StateId, Ahead),
    Shift(StateId, SymbolId),
    Reduce(StateId, RuleId, Ahead),
}

/// What is known of the stack at one point of the code.
struct Known {
    /// The top states, the topmost last.
    states: Vec<StateId>,
    /// The variable with the top symbol's value, if that has not gone to its stack yet.
    local: Option<&'static str>,
    ahead: Ahead,
    /// The top symbol has no frame, because it is reduced at once.
    lacks_frame: bool,
}

struct Writer<'a> {
    parser: &'a Parser<'a>,
    state_codes: &'a StateCodes<'a>,
    predecessors: Vec<Vec<StateId>>,
    /// The type of each state's value.
    types: Vec<Option<TypeId>>,
    tracks_spans: bool,
    /// Whether it uses [`Ahead::Token`].
    is_small: bool,
    inlines_scanner: bool,
    flow: Flow,
    nodes: Map<Key, NodeId>,
    unwritten: Vec<(Key, NodeId)>,
}

impl Known {
    fn top(&self) -> StateId {
        self.states[self.states.len() - 1]
    }
}

impl<'a> Writer<'a> {
    fn new(parser: &'a Parser<'a>, state_codes: &'a StateCodes<'a>, is_small: bool) -> Self {
        let mut types = vec![None; state_codes.tables.states.len()];
        for state in &state_codes.tables.states {
            for &(symbol, target) in &*state.transitions {
                types[target] = parser.grammar.value_type(symbol);
            }
        }
        Self {
            parser,
            state_codes,
            predecessors: state_codes.tables.predecessors(),
            types,
            tracks_spans: parser.rules.need_spans(),
            is_small,
            inlines_scanner: true,
            flow: Flow::default(),
            nodes: Map::default(),
            unwritten: Vec::new(),
        }
    }

    fn jump(&mut self, key: Key) -> NodeId {
        *self.nodes.entry(key).or_insert_with(|| {
            let node = self.flow.node();
            self.unwritten.push((key, node));
            node
        })
    }

    fn resume(&mut self, readers: &[StateId]) -> String {
        let mut text = "match yy_start {\n".to_owned();
        for (code, &state) in readers.iter().enumerate() {
            let jump = self.jump(Key::State(state, Ahead::Unread));
            writeln!(text, "{code} => {jump},");
        }
        text + "_ => return yyrt::None,\n}"
    }

    fn node_code(&mut self, key: Key) -> String {
        match key {
            Key::State(state, ahead) => match (self.state_codes.lone_reduction(state), ahead) {
                (Some(rule), _) => self.reduce(self.known_in(state, ahead), rule, 0),
                (None, Ahead::Unread) => self.read(state),
                (None, Ahead::Token(token)) => self.act(state, token, ahead),
                (None, Ahead::Any) => self.dispatch(state),
            },
            Key::Shift(state, token) => self.shift_held(state, token),
            Key::Reduce(state, rule, ahead) => self.reduce(self.known_in(state, ahead), rule, 0),
        }
    }

    fn known_in(&self, state: StateId, ahead: Ahead) -> Known {
        Known {
            states: vec![state],
            local: None,
            ahead,
            lacks_frame: false,
        }
    }
}

/// Leaves for the tables, in `state`. With a `halt`, the engine sees to that first.
fn leave(state: &dyn Display, ahead: Ahead, halt: Option<&str>) -> String {
    let kind: &dyn Display = match &ahead {
        Ahead::Unread => &"yyrt::UNREAD",
        Ahead::Token(token) => token,
        Ahead::Any => &"yy_ahead.kind()",
    };
    match halt {
        Some(halt) => format!("break 'yy_halt ({state}, {kind}, yyrt::Some(yyrt::Halt::{halt}))"),
        None => format!("break 'yy_halt ({state}, {kind}, yyrt::None)"),
    }
}
