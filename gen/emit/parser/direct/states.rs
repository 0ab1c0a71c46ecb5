//! The code of the states that read a token, and of shifts.

use super::{Ahead, Key, Known, Writer, leave};
use crate::parser::tape::Plan;
use crate::text::Append;
use oxyacc_grammar::SymbolId;
use oxyacc_syntax::util::iter::Gather;
use oxyacc_syntax::util::order::Order;
use oxyacc_tables::lr::StateId;
use oxyacc_tables::lr::packed::StateCodes;
use oxyacc_tables::lr::tables::Action;

/// LLVM makes a jump table of any more comparisons of one byte.
const MOST_COMPARISONS: usize = 3;
/// With more punctuation marks than this in one state, the table is the better choice.
const MOST_PAIRED: usize = 8;

/// The tokens that `state` takes. A default reduction on any other leads to an error.
pub fn moves(state_codes: &StateCodes<'_>, state: StateId) -> Vec<SymbolId> {
    let state = &state_codes.tables.states[state];
    SymbolId::all(state_codes.grammar.token_count()).filter_vec(|&token| {
        (token == SymbolId::END || token >= SymbolId::FIRST_DECLARED)
            && !matches!(state.explicit_action(token), None | Some(Action::Error))
    })
}

/// The code for a token that is one byte.
struct ByteArm {
    /// The token's precedence.
    level: Option<u32>,
    byte: u8,
    code: String,
}

impl Writer<'_> {
    fn shortcuts(&self) -> &[(u8, SymbolId)] {
        self.parser
            .scanner
            .map_or(&[], |scanner| &scanner.shortcuts.tokens)
    }

    /// Whether `state` takes a token that only the lexer can find.
    pub(super) fn needs_scanner(&self, state: StateId) -> bool {
        moves(self.state_codes, state).iter().any(|&token| {
            token != SymbolId::END && self.shortcuts().iter().all(|&(_, other)| other != token)
        })
    }

    pub(super) fn read(&mut self, state: StateId) -> String {
        let code = self.state_codes.code_of[state];
        let (mut byte_arms, mut token_arms) = (Vec::new(), String::new());
        let (context, grammar) = (self.parser.context, self.parser.grammar);
        for &token in &moves(self.state_codes, state) {
            let is_shift = matches!(self.state_codes.action(state, token), Action::Shift(_));
            if !is_shift && !self.is_small {
                continue;
            }
            let (variant, mut action) = (context.token.path(token), String::new());
            let has_value = variant.is_some() && grammar.value_type(token).is_some();
            match &variant {
                Some(name) if !has_value => write!(token_arms, "yyrt::Scanned::Token({name})"),
                Some(name) if is_shift => {
                    write!(token_arms, "yyrt::Scanned::Token({name}(yy_shifted))")
                }
                Some(name) => write!(token_arms, "yyrt::Scanned::Token(yy @ {name}(_))"),
                None => token_arms += "yyrt::Scanned::End",
            }
            if !is_shift {
                if has_value {
                    action += "yy_ahead.set_token(yy); ";
                }
                write!(action, "yy_stack.mark({code}); ");
                action += &self.act(state, token, Ahead::Token(token));
            } else if has_value {
                action += &self.shift(state, token);
            } else {
                write!(action, "{}", self.jump(Key::Shift(state, token)));
            }
            writeln!(token_arms, " => {{ {action} }}");
            let level = grammar.precedence[token].map(|precedence| precedence.level);
            let is_sure = is_shift || context.vocabulary.tokens[token].contextual.is_none();
            for &(byte, other) in self.shortcuts() {
                if is_sure && other == token {
                    let code = format!("{{ yy_source.take_byte(); {action} }}");
                    byte_arms.push(ByteArm { level, byte, code });
                }
            }
        }
        byte_arms
            .order_by(|one, other| other.level.cmp(&one.level).then(one.byte.cmp(&other.byte)));
        let mut text = peek(&byte_arms);
        let is_inlined = self.inlines_scanner && (self.needs_scanner(state) || !self.is_small);
        let call = if is_inlined { "" } else { "call_" };
        match self.parser.is_asked() {
            true => write!(text, "match yy_stack.{call}read({code}, self, yy_source)"),
            false => write!(text, "match yy_source.{call}next(self)"),
        }
        let otherwise = match self.is_small {
            true => leave(&code, Ahead::Any, None),
            false => self.jump(Key::State(state, Ahead::Any)).to_string(),
        };
        write!(
            text,
            " {{\n{token_arms}yy => {{ yy_stack.mark({code}); yy_ahead = yyrt::Lookahead::new::<Self>(yy); {otherwise} }}\n}}"
        );
        text
    }

    /// What `state` does with `token`.
    pub(super) fn act(&mut self, state: StateId, token: SymbolId, ahead: Ahead) -> String {
        let (state_codes, row) = (self.state_codes, &self.state_codes.tables.states[state]);
        let key = match row.explicit_action(token) {
            Some(Action::Shift(_)) if !row.forks_on(token) => Key::Shift(state, token),
            Some(Action::Reduce(rule))
                if !row.forks_on(token) && !state_codes.checked.contains(token.index()) =>
            {
                Key::Reduce(state, rule, ahead)
            }
            _ => return leave(&state_codes.code_of[state], ahead, None),
        };
        self.jump(key).to_string()
    }

    pub(super) fn dispatch(&mut self, state: StateId) -> String {
        let mut arms: Vec<(String, String)> = Vec::new();
        for &token in &moves(self.state_codes, state) {
            let target = self.act(state, token, Ahead::Any);
            match arms.iter().position(|(_, other)| *other == target) {
                Some(at) => write!(arms[at].0, " | {token}"),
                None => arms.push((token.to_string(), target)),
            }
        }
        let mut text = "match yy_ahead.kind() {\n".to_owned();
        for (tokens, target) in &arms {
            writeln!(text, "{tokens} => {target},");
        }
        text + "_ => " + &leave(&self.state_codes.code_of[state], Ahead::Any, None) + ",\n}"
    }

    /// Shifts a token that was read earlier, or has no value.
    pub(super) fn shift_held(&mut self, state: StateId, token: SymbolId) -> String {
        let context = self.parser.context;
        let variant = &context.token.variants[token];
        let value = match (context.vocabulary.tokens[token].value, variant) {
            (Some(_), Some(name)) => format!(
                "let yyrt::Some(Token::{name}(yy_shifted)) = yy_ahead.take_token() else {{ yyrt::out_of_step() }};\n"
            ),
            (Some(id), None) => format!(
                "let yy_shifted: {} = yyrt::Default::default();\n",
                context.types[id]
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
            writeln!(text, "self.tree.{method}({token}, yy_source.span());");
        }
        if !lacks_frame {
            let span = if self.tracks_spans || self.parser.rules.splits {
                "yyrt::Some(yy_source.span())"
            } else {
                "yyrt::None"
            };
            let too_deep = leave(&0, Ahead::Unread, Some("TooDeep"));
            writeln!(text, "if !yy_stack.push({code}, {span}) {{ {too_deep} }}");
        }
        let known = Known {
            states: vec![state, target],
            local: Some("yy_shifted"),
            ahead: Ahead::Unread,
            lacks_frame,
        };
        text + &self.enter(known, 0)
    }
}

/// Goes to the code of the next byte, if it has any. A few conditional branches are predicted better
/// than one indirect jump, so the bytes are tested in pairs, by masks that LLVM does not merge.
fn peek(mut arms: &[ByteArm]) -> String {
    if arms.is_empty() {
        return String::new();
    }
    let mut text = "if let yyrt::Some(yy_byte) = yy_source.peek() {\n".to_owned();
    while arms.len() > MOST_COMPARISONS
        && arms.len() <= MOST_PAIRED
        && let [first, second, rest @ ..] = arms
        && let gap @ ..64 = first.byte.abs_diff(second.byte)
    {
        let (low, mask) = (first.byte.min(second.byte), 1u64 << gap | 1);
        write!(
            text,
            "if {mask}u64.checked_shr(yy_byte.wrapping_sub({low}) as u32).is_some_and(|yy| yy & 1 != 0) {{\n\
             if yy_byte == {} {} else {}\n}}\n",
            first.byte, first.code, second.code
        );
        arms = rest;
    }
    text += "match yy_byte {\n";
    for arm in arms {
        writeln!(text, "{} => {}", arm.byte, arm.code);
    }
    text + "_ => {} } }\n"
}
