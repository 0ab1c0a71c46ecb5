//! What `run` needs where recovery gives tokens back to the scanner.
//!
//! The first parse scans, and the second shows what it does over the tokens that were kept. So the
//! first logs the tokens that it gave back and the scanner's answers, and the second gets them again.

use super::Input;
use oxyacc_lexer::{LexRuleId, Lexer, Rerun};
use oxyacc_runtime::format2::{Dependence, Expects, FIRST_RULE, UNDECIDED};
use oxyacc_runtime::{Error, Span};
use oxyacc_syntax::vocabulary::SymbolId;
use std::cell::{Cell, RefCell};
use std::collections::{BTreeMap, VecDeque};

/// A token or an error. After the last comes [`SymbolId::END`].
pub type Reading = (Result<SymbolId, Error>, Span);

/// Where a parse gets its tokens. The methods are those of the runtime's `Source`.
pub trait Feed {
    /// Comes before the trivia and the token of one read.
    fn begin(&mut self, _is_ahead: bool) {}

    fn next(&mut self, parser: &mut dyn Expects) -> Reading;

    fn rereads(&self) -> bool;

    fn can_unread(&self, count: usize) -> bool;

    /// Gives the index of the next token.
    fn unread(&mut self, kind: usize) -> usize;
}

#[derive(Clone, Default)]
pub struct Log {
    /// For some indices, the tokens that stood there before the final one.
    pub earlier: BTreeMap<usize, VecDeque<Reading>>,
    /// The results of [`Feed::can_unread`].
    pub answers: RefCell<Vec<bool>>,
    /// The results of [`Feed::unread`].
    pub rewinds: VecDeque<usize>,
}

/// The second parse's feed.
pub struct Replay<'a> {
    input: &'a Input<'a>,
    log: Log,
    index: usize,
    answered: Cell<usize>,
}

impl<'a> Replay<'a> {
    pub fn new(input: &'a Input<'a>) -> Self {
        let (log, index, answered) = (input.log.clone(), 0, Cell::new(0));
        Self {
            input,
            log,
            index,
            answered,
        }
    }
}

impl Feed for Replay<'_> {
    fn next(&mut self, _: &mut dyn Expects) -> Reading {
        let index = self.index;
        self.index += 1;
        let earlier = self
            .log
            .earlier
            .get_mut(&index)
            .and_then(VecDeque::pop_front);
        earlier.unwrap_or_else(|| self.input.token_at(index))
    }

    fn rereads(&self) -> bool {
        !self.log.answers.borrow().is_empty()
    }

    fn can_unread(&self, _: usize) -> bool {
        let at = self.answered.replace(self.answered.get() + 1);
        self.log.answers.borrow().get(at) == Some(&true)
    }

    fn unread(&mut self, _: usize) -> usize {
        self.index = self.log.rewinds.pop_front().unwrap_or(self.index);
        self.index
    }
}

impl Input<'_> {
    /// Takes off the last result, and the trivia before it that the scanner at `offset` will meet again.
    pub(super) fn unread(&mut self, is_end: bool, offset: usize) -> usize {
        let mut count = self.lexemes.len() + usize::from(is_end);
        loop {
            count -= 1;
            let reading = self.token_at(count);
            self.log
                .earlier
                .entry(count)
                .or_default()
                .push_back(reading);
            self.lexemes.truncate(count);
            self.errors.pop_if(|it| it.0 == count);
            let last = self.lexemes.last();
            if !last.is_some_and(|it| {
                self.vocabulary.tokens[it.kind].is_trivia && it.span().start >= offset
            }) {
                self.log.rewinds.push_back(count);
                return count;
            }
        }
    }
}

/// The table that generated code has as `YY_DEPENDENCES`.
pub fn dependences(lexer: &Lexer) -> [Vec<Dependence>; 2] {
    let mut rules = vec![Dependence::Once; FIRST_RULE as usize];
    for (rule, id) in lexer.rules.iter().zip(LexRuleId::all(lexer.rules.len())) {
        let next = lexer
            .sole_fallback(id)
            .map_or(UNDECIDED, |it| FIRST_RULE + it.0);
        rules.push(match (rule.contextual, rule.rerun) {
            (Some(kind), _) => Dependence::Token(kind.0, next),
            (None, Rerun::Once) => Dependence::Once,
            (None, Rerun::Pure) => Dependence::Pure,
            (None, Rerun::Asks) => Dependence::Asks,
        });
    }
    let ends = lexer.conditions.iter().map(|it| it.contextual);
    let ends = ends.map(|it| it.map_or(Dependence::Once, |kind| Dependence::Token(kind.0, 0)));
    [rules, ends.collect()]
}
