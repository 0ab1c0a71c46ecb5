//! Runs lrpar as its generated code does, with logos in place of the far slower lrlex.

use crate::harness::{State, note_recovery, serve};
use cfgrammar::yacc::{YaccGrammar, YaccKind, YaccOriginalActionKind};
use cfgrammar::{NewlineCache, RIdx, Span};
use lrlex::{DefaultLexeme, DefaultLexerTypes, LRNonStreamingLexer};
use lrpar::parser::AStackType;
use lrpar::{Lexeme, NonStreamingLexer, RTParserBuilder, RecoveryKind};
use std::cell::RefCell;

type Types = DefaultLexerTypes<u16>;
pub type Symbol = AStackType<DefaultLexeme<u16>, u64>;
pub type Lexer<'a> = &'a dyn NonStreamingLexer<'a, Types>;
pub type Symbols<'a> = std::vec::Drain<'a, Symbol>;
pub type Action = for<'a> fn(RIdx<u16>, Lexer<'a>, Span, Symbols<'_>, &RefCell<&mut State>) -> u64;

#[inline(always)]
pub fn value(symbol: &Symbol) -> u64 {
    match symbol {
        AStackType::ActionType(value) => *value,
        AStackType::Lexeme(_) => unreachable!(),
    }
}

#[inline(always)]
pub fn text<'a>(lexer: Lexer<'a>, symbol: &Symbol) -> &'a [u8] {
    match symbol {
        AStackType::Lexeme(lexeme) => lexer.span_str(lexeme.span()).as_bytes(),
        AStackType::ActionType(_) => unreachable!(),
    }
}

/// `scan` calls back with the number and the range of each token. With the argument `repair`,
/// errors are repaired and counted.
pub fn main(grammar: &str, actions: &[Action], scan: impl Fn(&str, &mut Lexemes)) {
    let kind = YaccKind::Original(YaccOriginalActionKind::NoAction);
    let grammar = YaccGrammar::<u16>::new_with_storaget(kind, grammar).unwrap();
    let (_, table) = lrtable::from_yacc(&grammar, lrtable::Minimiser::Pager).unwrap();
    let id = |number| {
        grammar
            .token_idx(&format!("T{number}"))
            .map_or(0, |id| id.0)
    };
    let ids: Vec<u16> = (0..=grammar.tokens_len().0).map(id).collect();
    let repairs = std::env::args().any(|argument| argument == "repair");
    serve(|text, state| {
        let mut lexemes = Lexemes(&ids, Vec::new());
        scan(text, &mut lexemes);
        let lexer = LRNonStreamingLexer::<Types>::new(text, lexemes.1, NewlineCache::new());
        let recovery = match repairs {
            true => RecoveryKind::CPCTPlus,
            false => RecoveryKind::None,
        };
        let parser = RTParserBuilder::new(&grammar, &table).recoverer(recovery);
        let state = RefCell::new(state);
        let actions: Vec<_> = actions.iter().map(|action| action as _).collect();
        let (value, errors) = parser.parse_actions(&lexer, &actions, &state);
        match repairs {
            true => note_recovery(&mut state.borrow_mut(), errors.len(), value.is_some()),
            false => assert!(errors.is_empty()),
        }
    });
}

pub struct Lexemes<'a>(
    &'a [u16],
    Vec<Result<DefaultLexeme<u16>, lrlex::LRLexError>>,
);

impl Lexemes<'_> {
    #[inline(always)]
    pub fn push(&mut self, number: usize, range: std::ops::Range<usize>) {
        (self.1).push(Ok(DefaultLexeme::new(
            self.0[number],
            range.start,
            range.len(),
        )));
    }
}
