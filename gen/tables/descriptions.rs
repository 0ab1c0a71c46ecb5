//! What the runtime needs for `%describe`: where each described nonterminal is due, and what it
//! stands for in a message.

use crate::ll::Plan;
use crate::lr::packed::StateCodes;
use oxyacc_grammar::{Grammar, Nonterminal, SymbolId, sets::nullable};
use oxyacc_syntax::util::iter::Gather;

/// The owner of the runtime's `Description`.
pub struct Description {
    pub text: String,
    pub symbol: usize,
    pub tokens: Vec<usize>,
    pub inner: Vec<usize>,
    pub places: Vec<usize>,
}

/// A nonterminal is due in the states that have a goto for it.
pub fn for_lr(codes: &StateCodes<'_>) -> Vec<Description> {
    let states = &codes.tables.states;
    all(codes.grammar, codes.coded.len(), &|code, symbol| {
        states[codes.coded[code]].successor(symbol).is_some()
    })
}

/// A nonterminal is due at its own choice, and at those of the nonterminals and loops that it starts.
pub fn for_top_down(grammar: &Grammar, plan: &Plan) -> Vec<Description> {
    let (looped, mut starts) = (&plan.looped.grammar, Vec::new());
    let is_described = |it: &Nonterminal| it.description.is_some();
    if grammar.nonterminals.iter().any(is_described) {
        for choice in looped.nonterminal_ids() {
            starts.push(left_corners(looped, &plan.table.sets.nullable, choice));
        }
    }
    all(grammar, starts.len(), &|choice, symbol| {
        starts[choice].contains(&symbol.index())
    })
}

/// Outer nonterminals come first, since they can start with more.
fn all(
    grammar: &Grammar,
    places: usize,
    is_due: &dyn Fn(usize, SymbolId) -> bool,
) -> Vec<Description> {
    let mut all: Vec<Description> = Vec::new();
    for symbol in grammar.nonterminal_ids() {
        let Some(text) = &grammar.nonterminal(symbol).description else {
            continue;
        };
        let (mut tokens, mut inner) = (Vec::new(), Vec::new());
        for corner in left_corners(grammar, &nullable(grammar), symbol) {
            if corner >= grammar.token_count() {
                inner.push(corner);
            } else if corner != SymbolId::ERROR.index() {
                tokens.push(corner);
            }
        }
        if !tokens.is_empty() {
            let at = all.iter().count_while(|it| it.inner.len() >= inner.len());
            let description = Description {
                text: text.clone(),
                symbol: symbol.index(),
                tokens,
                inner,
                places: (0..places).filter_vec(|&it| is_due(it, symbol)),
            };
            all.insert(at, description);
        }
    }
    all
}

/// `root`, and the symbols that it can start with.
fn left_corners(grammar: &Grammar, nullable: &[bool], root: SymbolId) -> Vec<usize> {
    let (mut found, mut open) = (Vec::new(), vec![root]);
    let mut is_found = vec![false; grammar.symbol_count()];
    while let Some(symbol) = open.pop() {
        if std::mem::replace(&mut is_found[symbol], true) {
            continue;
        }
        found.push(symbol.index());
        if !grammar.is_token(symbol) {
            for &rule in &grammar.nonterminal(symbol).rules {
                let rhs = &grammar.rules[rule].rhs;
                let last = rhs.iter().position(|&it| !nullable[it]);
                open.extend_from_slice(&rhs[..last.map_or(rhs.len(), |it| it + 1)]);
            }
        }
    }
    found
}
