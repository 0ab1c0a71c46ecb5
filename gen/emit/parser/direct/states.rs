//! The code of the states that read a token, and of shifts.

use super::{Ahead, Key, Known, Writer, leave};
use crate::parser::tape::Plan;
use oxyacc_grammar::SymbolId;
use oxyacc_syntax::util::iter::{Gather, PushAll};
use oxyacc_syntax::util::order::Order;
use oxyacc_syntax::util::text::join;
use oxyacc_tables::lr::StateId;
use oxyacc_tables::lr::packed::StateCodes;
use oxyacc_tables::lr::tables::Action;
use std::cmp::Reverse;

/// LLVM makes a jump table of any more comparisons of one byte.
const MOST_COMPARISONS: usize = 3;
/// With more punctuation marks than this in one state, the table is the better choice.
const MOST_PAIRED: usize = 8;

/// The tokens that `state` takes. A default reduction on any other leads to an error.
pub fn moves(state_codes: &StateCodes<'_>, state: StateId) -> impl Iterator<Item = SymbolId> {
    let takes = move |&token: &SymbolId| {
        !matches!(
            state_codes.tables.states[state].explicit_action(token),
            None | Some(Action::Error)
        )
    };
    let is_read = |token: &SymbolId| *token == SymbolId::END || *token >= SymbolId::FIRST_DECLARED;
    SymbolId::all(state_codes.grammar.token_count())
        .filter(is_read)
        .filter(takes)
}

impl Writer<'_> {
    fn shortcuts(&self) -> &[(u8, SymbolId)] {
        self.parser
            .scanner
            .map_or(&[], |scanner| &scanner.shortcuts.tokens)
    }

    /// Whether `state` takes a token that only the lexer can find.
    pub(super) fn needs_scanner(&self, state: StateId) -> bool {
        moves(self.state_codes, state).any(|token| {
            token != SymbolId::END && self.shortcuts().iter().all(|&(_, other)| other != token)
        })
    }

    pub(super) fn read(&mut self, state: StateId) -> String {
        let code = self.state_codes.code_of[state];
        let mark = format!("yy_stack.mark({code});");
        let (mut byte_arms, mut token_arms) = (Vec::new(), String::new());
        for token in moves(self.state_codes, state) {
            let is_shift = matches!(self.state_codes.action(state, token), Action::Shift(_));
            let act = match (is_shift, self.is_small) {
                (true, _) => String::new(),
                (false, true) => format!("{mark} {}", self.act(state, token, Ahead::Token(token))),
                (false, false) => continue,
            };
            let variant = &self.parser.context.token.path(token);
            let (pattern, code) = match (variant, self.state_codes.grammar.value_type(token)) {
                (Some(name), Some(_)) if is_shift => (
                    format!("Token({name}(yy_shifted))"),
                    self.shift(state, token),
                ),
                (Some(name), Some(_)) => (
                    format!("Token(yy @ {name}(_))"),
                    format!("yy_ahead.set_token(yy); {act}"),
                ),
                _ => {
                    let pattern = variant
                        .as_ref()
                        .map_or("End".to_owned(), |name| format!("Token({name})"));
                    (
                        pattern,
                        if is_shift {
                            self.jump(Key::Shift(state, token))
                        } else {
                            act
                        },
                    )
                }
            };
            let level =
                self.state_codes.grammar.precedence[token].map(|precedence| precedence.level);
            let is_sure = is_shift
                || self.parser.context.vocabulary.tokens[token]
                    .contextual
                    .is_none();
            let bytes = (self.shortcuts().iter()).filter(|it| is_sure && it.1 == token);
            byte_arms.push_all(bytes.map(|&(byte, _)| {
                (
                    Reverse(level),
                    byte,
                    format!("{{ yy_source.take_byte(); {code} }}"),
                )
            }));
            token_arms += &format!("yyrt::Scanned::{pattern} => {{ {code} }}\n");
        }
        byte_arms.order();
        let peek = peek(
            &byte_arms
                .into_iter()
                .map_vec(|(_, byte, code)| (byte, code)),
        );
        let is_inlined = self.inlines_scanner && (self.needs_scanner(state) || !self.is_small);
        let call = if is_inlined { "" } else { "call_" };
        let next = match self.parser.is_asked() {
            true => format!("yy_stack.{call}read({code}, self, yy_source)"),
            false => format!("yy_source.{call}next(self)"),
        };
        let otherwise = if self.is_small {
            leave(code, Ahead::Any, None)
        } else {
            self.jump(Key::State(state, Ahead::Any))
        };
        format!(
            "{peek}match {next} {{\n{token_arms}yy => {{ {mark} yy_ahead = yyrt::Lookahead::new::<Self>(yy); {otherwise} }}\n}}"
        )
    }

    /// What `state` does with `token`.
    pub(super) fn act(&mut self, state: StateId, token: SymbolId, ahead: Ahead) -> String {
        match self.state_codes.tables.states[state].explicit_action(token) {
            _ if self.state_codes.tables.states[state].forks_on(token) => {
                leave(self.state_codes.code_of[state], ahead, None)
            }
            Some(Action::Shift(_)) => self.jump(Key::Shift(state, token)),
            Some(Action::Reduce(rule)) if !self.state_codes.checked.contains(token.index()) => {
                self.jump(Key::Reduce(state, rule, ahead))
            }
            _ => leave(self.state_codes.code_of[state], ahead, None),
        }
    }

    pub(super) fn dispatch(&mut self, state: StateId) -> String {
        let mut arms: Vec<(Vec<SymbolId>, String)> = Vec::new();
        for token in moves(self.state_codes, state) {
            let target = self.act(state, token, Ahead::Any);
            match arms.iter_mut().find(|(_, other)| *other == target) {
                Some((tokens, _)) => tokens.push(token),
                None => arms.push((vec![token], target)),
            }
        }
        let arms = arms
            .iter()
            .map(|(tokens, target)| format!("{} => {target},\n", join(tokens, " | ")));
        format!(
            "match yy_ahead.kind() {{\n{}_ => {},\n}}",
            join(arms, ""),
            leave(self.state_codes.code_of[state], Ahead::Any, None)
        )
    }

    /// Shifts a token that was read earlier, or has no value.
    pub(super) fn shift_held(&mut self, state: StateId, token: SymbolId) -> String {
        let (vocabulary, variants) = (
            self.parser.context.vocabulary,
            &self.parser.context.token.variants,
        );
        let value = match (vocabulary.tokens[token].value, &variants[token]) {
            (Some(_), Some(name)) => format!(
                "let yyrt::Some(Token::{name}(yy_shifted)) = yy_ahead.take_token() else {{ yyrt::out_of_step() }};\n"
            ),
            (Some(id), None) => format!(
                "let yy_shifted: {} = yyrt::Default::default();\n",
                self.parser.context.types[id]
            ),
            (None, _) => String::new(),
        };
        value + &self.shift(state, token)
    }

    /// The token's value, if it has one, is in `yy_shifted`.
    fn shift(&mut self, state: StateId, token: SymbolId) -> String {
        let (state_codes, code) = (self.state_codes, self.state_codes.code_of[state]);
        let target = state_codes.arrival(state, state_codes.go_to(state, token));
        let tape = self.parser.tape.as_ref();
        let is_passing = state_codes.lone_reduction(target).is_some_and(|rule| {
            // The steps of a tree and its recovery from a failed action count all the symbols.
            let is_simple =
                |tape: &Plan| tape.rules[rule].steps.is_empty() && self.parser.rules.is_idle(rule);
            state_codes.grammar.rules[rule].rhs.len() > 1 && tape.is_none_or(is_simple)
        });
        let lacks_frame = is_passing && !self.tracks_spans && !self.parser.rules.splits;
        let mut text = String::new();
        // Before any other store, the compiler still knows the length of a one-byte token.
        if tape.is_some() {
            let method = if lacks_frame { "append" } else { "shift" };
            text += &format!("self.tree.{method}({token}, yy_source.span());\n");
        }
        if !lacks_frame {
            let span = if self.tracks_spans || self.parser.rules.splits {
                "yyrt::Some(yy_source.span())"
            } else {
                "yyrt::None"
            };
            text += &format!(
                "if !yy_stack.push({code}, {span}) {{ {} }}\n",
                leave(0, Ahead::Unread, Some("TooDeep"))
            );
        }
        text + &self.enter(
            Known {
                states: vec![state, target],
                local: Some("yy_shifted"),
                ahead: Ahead::Unread,
                lacks_frame,
            },
            0,
        )
    }
}

/// Goes to the code of the next byte, if it has any. A few conditional branches are predicted better
/// than one indirect jump, so the bytes are tested in pairs, by masks that LLVM does not merge.
fn peek(mut arms: &[(u8, String)]) -> String {
    if arms.is_empty() {
        return String::new();
    }
    let mut tests = String::new();
    while (MOST_COMPARISONS + 1..=MOST_PAIRED).contains(&arms.len())
        && let [(first, first_code), (second, second_code), rest @ ..] = arms
        && first.abs_diff(*second) < 64
    {
        let (low, mask) = (first.min(second), 1u64 << first.abs_diff(*second) | 1);
        tests += &format!(
            "if {mask}u64.checked_shr(yy_byte.wrapping_sub({low}) as u32).is_some_and(|yy| yy & 1 != 0) {{\n\
             if yy_byte == {first} {first_code} else {second_code}\n}}\n"
        );
        arms = rest;
    }
    let rest = join(
        arms.iter()
            .map(|(byte, code)| format!("{byte} => {code}\n")),
        "",
    );
    format!(
        "if let yyrt::Some(yy_byte) = yy_source.peek() {{\n{tests}match yy_byte {{\n{rest}_ => {{}} }} }}\n"
    )
}
