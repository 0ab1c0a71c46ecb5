//! The tokens in the order of the books' tables, and sets of tokens in that order.

use super::render::LARGE_SET;
use super::section::{Cell, Members};
use oxyacc_grammar::{Grammar, SymbolId};
use oxyacc_syntax::util::bits::BitSet;
use oxyacc_syntax::util::hash::Map;
use std::cell::RefCell;
use std::rc::Rc;

/// A column for each token that some rule holds, with the end of input last.
pub struct TokenColumns {
    pub names: Rc<[String]>,
    column_of: Vec<Option<u32>>,
    /// Equal sets share their members, by which the output knows that it has shown them.
    large_sets: RefCell<Map<BitSet, Members>>,
}

impl TokenColumns {
    pub fn new(grammar: &Grammar) -> Self {
        let mut is_used = vec![false; grammar.symbol_count()];
        for &symbol in grammar.rules.iter().flat_map(|rule| &rule.rhs) {
            is_used[symbol] = true;
        }
        let others = SymbolId::all(grammar.token_count()).skip(1);
        let (mut names, mut column_of) = (Vec::new(), vec![None; grammar.token_count()]);
        for token in others
            .filter(|&token| is_used[token])
            .chain([SymbolId::END])
        {
            column_of[token] = Some(names.len() as u32);
            names.push(grammar.name(token).to_owned());
        }
        Self {
            names: names.into(),
            column_of,
            large_sets: RefCell::default(),
        }
    }

    pub fn of_token(&self, token: SymbolId) -> Members {
        self.column_of[token].as_slice().into()
    }

    pub fn of_set(&self, tokens: &BitSet) -> Members {
        if let Some(members) = self.large_sets.borrow().get(tokens) {
            return members.clone();
        }
        let mut columns: Vec<u32> = tokens.iter().filter_map(|it| self.column_of[it]).collect();
        if tokens.contains(SymbolId::END.index()) {
            columns.rotate_left(1);
        }
        let members = Members::from(columns);
        if members.len() > LARGE_SET {
            self.large_sets
                .borrow_mut()
                .insert(tokens.clone(), members.clone());
        }
        members
    }

    pub fn cell(&self, tokens: &BitSet, has_epsilon: bool) -> Cell {
        Cell::Set {
            names: self.names.clone(),
            members: self.of_set(tokens),
            has_epsilon,
        }
    }
}
