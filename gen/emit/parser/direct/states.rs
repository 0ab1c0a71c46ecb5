//! The code of the states that read a token, and of shifts.

use super::{Ahead, Key, Known, Writer, leave};
use crate::emit::template::join;
use crate::grammar::SymbolId;
use crate::lr::StateId;
use crate::lr::packed::Layout;
use crate::lr::tables::Action;
use crate::util::order::Order;
use std::cmp::Reverse;

/// The variable with the value of the token that is being shifted.
const SHIFTED: &str = "yy_shifted";
/// LLVM makes a jump table of any more comparisons of one byte.
const MOST_COMPARISONS: usize = 3;
/// With more punctuation marks than this in one state, the table is the better choice.
const MOST_PAIRED: usize = 8;

/// The tokens that `state` takes. A default reduction on any other leads to an error.
pub fn moves(layout: &Layout<'_>, state: StateId) -> impl Iterator<Item = SymbolId> {
    let takes = move |&token: &SymbolId| {
        !matches!(
            layout.tables.states[state].explicit_action(token),
            None | Some(Action::Error)
        )
    };
    let is_read = |token: &SymbolId| *token == SymbolId::END || *token >= SymbolId::FIRST_DECLARED;
    SymbolId::all(layout.grammar.token_count())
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
        moves(self.layout, state).any(|token| {
            token != SymbolId::END && self.shortcuts().iter().all(|&(_, other)| other != token)
        })
    }

    pub(super) fn read(&mut self, state: StateId) -> String {
        let code = self.layout.code_of[state];
        let mark = format!("yy_stack.mark({code});");
        if !self.is_small {
            let dispatch = self.jump(Key::State(state, Ahead::Any));
            return format!(
                "{mark} yy_ahead = yyrt::Lookahead::new::<Self>(yy_source.call_next(self)); {dispatch}"
            );
        }
        let (mut byte_arms, mut token_arms) = (Vec::new(), String::new());
        for token in moves(self.layout, state) {
            let is_shift = matches!(self.layout.action(state, token), Action::Shift(_));
            let act = match is_shift {
                true => String::new(),
                false => format!("{mark} {}", self.act(state, token, Ahead::Token(token))),
            };
            let variant = &self.parser.context.token.variants[token];
            let (pattern, code) = match (variant, self.layout.grammar.value_type(token)) {
                (Some(name), Some(_)) if is_shift => (
                    format!("Token(Token::{name}({SHIFTED}))"),
                    self.shift(state, token),
                ),
                (Some(name), Some(_)) => (
                    format!("Token(yy @ Token::{name}(_))"),
                    format!("yy_ahead.token = yyrt::Some(yy); {act}"),
                ),
                _ => {
                    let pattern = variant
                        .as_ref()
                        .map_or("End".to_owned(), |name| format!("Token(Token::{name})"));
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
            let level = self.layout.grammar.precedence[token].map(|precedence| precedence.level);
            let bytes = self
                .shortcuts()
                .iter()
                .filter(|&&(_, other)| other == token);
            byte_arms.extend(bytes.map(|&(byte, _)| {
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
                .map(|(_, byte, code)| (byte, code))
                .collect::<Vec<_>>(),
        );
        let next = match self.inlines_scanner && self.needs_scanner(state) {
            true => "yy_source.next(self)",
            false => "yy_source.call_next(self)",
        };
        let otherwise = leave(code, Ahead::Any, None);
        format!(
            "{peek}match {next} {{\n{token_arms}yy => {{ {mark} yy_ahead = yyrt::Lookahead::new::<Self>(yy); {otherwise} }}\n}}"
        )
    }

    /// What `state` does with `token`.
    pub(super) fn act(&mut self, state: StateId, token: SymbolId, ahead: Ahead) -> String {
        match self.layout.tables.states[state].explicit_action(token) {
            Some(Action::Shift(_)) => self.jump(Key::Shift(state, token)),
            Some(Action::Reduce(rule)) => self.jump(Key::Reduce(state, rule, ahead)),
            Some(Action::Error) | None => leave(self.layout.code_of[state], ahead, None),
        }
    }

    /// A state of a big grammar. All its shifts share one push, and all states share what follows.
    pub(super) fn dispatch(&mut self, state: StateId) -> String {
        let layout = self.layout;
        let (mut shifted, mut targets) = (Vec::new(), String::new());
        let mut arms: Vec<(Vec<SymbolId>, String)> = Vec::new();
        for token in moves(layout, state) {
            if let Action::Shift(target) = layout.action(state, token) {
                shifted.push(token);
                targets += &format!(
                    "{token} => {},\n",
                    self.jump(Key::Shifted(token, layout.arrival(state, target)))
                );
                continue;
            }
            let target = self.act(state, token, Ahead::Any);
            match arms.iter_mut().find(|(_, other)| *other == target) {
                Some((tokens, _)) => tokens.push(token),
                None => arms.push((vec![token], target)),
            }
        }
        if !shifted.is_empty() {
            let push =
                self.push_frame(state) + &self.stack_value(&self.known_in(state, Ahead::Unread));
            arms.push((
                shifted,
                format!("{{ {push}match yy_ahead.kind {{\n{targets}_ => yyrt::out_of_step() }} }}"),
            ));
        }
        let arms = arms
            .iter()
            .map(|(tokens, target)| format!("{} => {target},\n", join(tokens, " | ")));
        format!(
            "match yy_ahead.kind {{\n{}_ => {},\n}}",
            join(arms, ""),
            leave(layout.code_of[state], Ahead::Any, None)
        )
    }

    /// The rest of a shift of [`Self::dispatch`].
    pub(super) fn shifted(&mut self, token: SymbolId, target: StateId) -> String {
        let hold = Self::hold(self.types[target], Some(&SHIFTED.to_owned()));
        self.take_value(token) + &hold + &self.jump(Key::State(target, Ahead::Unread))
    }

    /// Gets the value of a token that was read earlier.
    pub(super) fn take_value(&self, token: SymbolId) -> String {
        let (vocabulary, variants) = (
            self.parser.context.vocabulary,
            &self.parser.context.token.variants,
        );
        match (vocabulary.tokens[token].value, &variants[token]) {
            (Some(_), Some(name)) => format!(
                "let yyrt::Some(Token::{name}({SHIFTED})) = yy_ahead.token.take() else {{ yyrt::out_of_step() }};\n"
            ),
            (Some(id), None) => format!(
                "let {SHIFTED}: {} = yyrt::Default::default();\n",
                vocabulary.types[id]
            ),
            (None, _) => String::new(),
        }
    }

    fn push_frame(&self, state: StateId) -> String {
        let span = if self.tracks_spans {
            "yyrt::Some(yy_source.span())"
        } else {
            "yyrt::None"
        };
        let (code, too_deep) = (
            self.layout.code_of[state],
            leave(0, Ahead::Unread, Some("TooDeep")),
        );
        format!("if !yy_stack.push({code}, {span}) {{ {too_deep} }}\n")
    }

    pub(super) fn shift(&mut self, state: StateId, token: SymbolId) -> String {
        let layout = self.layout;
        let target = layout.arrival(state, layout.go_to(state, token));
        let is_passing = layout
            .lone_reduction(target)
            .is_some_and(|rule| layout.grammar.rules[rule].rhs.len() > 1);
        let lacks_frame = is_passing && !self.tracks_spans;
        let mut text = if lacks_frame {
            String::new()
        } else {
            self.push_frame(state)
        };
        text += &self.stack_value(&self.known_in(state, Ahead::Unread));
        let value = self.types[target].map(|_| SHIFTED.to_owned());
        text + &self.enter(
            Known {
                states: vec![state, target],
                value,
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
