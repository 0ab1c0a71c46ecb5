//! The tokens that a direct-coded parser may take without calling the lexer.
//!
//! A parser's state knows which few punctuation marks can come next. Testing for just those spares
//! the lexer's dispatch on the byte, and then the parser's on the token.

use super::constants::sole_outcome;
use super::sets::{ByteSet, wide_skip};
use super::usage::Usage;
use crate::text::Append;
use oxyacc_lexer::dfa::DfaStateId;
use oxyacc_lexer::{LexActionId, Lexer, Outcome};
use oxyacc_syntax::util::iter::Gather;
use oxyacc_syntax::util::text::join;
use oxyacc_syntax::vocabulary::{LayoutRole::Newline, SymbolId, Vocabulary};
use oxyacc_templates::lexer::SHORTCUTS;
use oxyacc_templates::{fill, flag};

#[derive(Default)]
pub struct Shortcuts {
    /// Bytes that in `INITIAL` are always a whole token with no value, and have no other effect. A
    /// contextual one may be taken only by a state that shifts it.
    pub tokens: Vec<(u8, SymbolId)>,
    /// The scanner's `peek` and `take_byte`, if there are such tokens.
    pub methods: String,
}

impl Shortcuts {
    pub fn new(lexer: &Lexer, usage: &Usage<'_>, vocabulary: &Vocabulary) -> Self {
        let sees_all =
            usage.sees_every_match() || usage.has_anchors || !usage.entry_code.is_empty();
        if sees_all || usage.rejects || usage.emits || usage.edits_input || usage.writes {
            return Self::default();
        }
        let dfa = &lexer.dfa;
        // The action of the state after `byte`, if that state leads nowhere but to itself.
        let action_after = |byte: u8, may_loop: bool| {
            let state = dfa.step(dfa.starts[0], byte);
            let is_last = |next: u8| match dfa.step(state, next) {
                DfaStateId::DEAD => true,
                target => {
                    may_loop
                        && target == state
                        && next.is_ascii()
                        && dfa.step(dfa.starts[0], next) == state
                }
            };
            let rule = &lexer.rules[*dfa.accepts[state].first()?];
            (rule.trailing.is_none() && (0..=0xff).all(is_last)).then_some(rule.action)
        };
        let mut tokens = Vec::new();
        for byte in 0..0x80 {
            if let Some(action) = action_after(byte, false)
                && let Some(token) = plain_token(action, byte, lexer, usage, vocabulary)
            {
                tokens.push((byte, token));
            }
        }
        if tokens.is_empty() {
            return Self::default();
        }
        let blanks: ByteSet = (0..0x80)
            .filter_vec(|&byte| action_after(byte, true).is_some_and(|id| usage.is_silent(id)));
        let mut brackets = String::new();
        for &(byte, token) in &tokens {
            if let Some(role) = vocabulary.tokens[token].layout_role {
                write!(brackets, "yyrt::Some({byte}) => yyrt::Role::{role:?}, ");
            }
        }
        let values = [
            ("brackets", &*brackets),
            ("has_conditions", flag(lexer.conditions.len() > 1)),
            ("has_layout", flag(vocabulary.has_layout())),
            ("blanks", &join(&blanks, " | ")),
            ("wide_skip", &wide_skip(&blanks).unwrap_or_default()),
        ];
        Self {
            tokens,
            methods: fill(SHORTCUTS, &values),
        }
    }
}

/// The token that an action returns for `byte`, if it does nothing else.
fn plain_token(
    id: LexActionId,
    byte: u8,
    lexer: &Lexer,
    usage: &Usage<'_>,
    vocabulary: &Vocabulary,
) -> Option<SymbolId> {
    let token = match sole_outcome(id, lexer, usage)? {
        Outcome::Token(token) => token,
        Outcome::Literal => usage
            .names
            .literal(char::from(byte).encode_utf8(&mut [0]), false)?,
        Outcome::Skip => return None,
    };
    let it = &vocabulary.tokens[token];
    (token >= SymbolId::FIRST_DECLARED && it.value.is_none() && it.layout_role != Some(Newline))
        .then_some(token)
}
