//! Where recursive descent gets a copy of the lexer.
//!
//! With the lexer inlined, a match goes straight on to the code for its token. Where the token is
//! sure to have been read already, a copy would only slow rustc down.

use crate::parser::Parser;
use oxyacc_grammar::{Grammar, SymbolId};
use oxyacc_syntax::util::hash::Set;
use oxyacc_tables::ll::Plan;

/// The branches in all copies together.
const MOST_INLINED: usize = 2500;
/// A bigger grammar would pass that limit anyway.
const MOST_RULES: usize = 200;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Spot {
    /// Where a nonterminal chooses its first rule.
    Entry(SymbolId),
    Loop(SymbolId),
    /// A rule's number, and the index of a token in it.
    Token(usize, usize),
}

pub fn inlined_spots(parser: &Parser<'_>, plan: &Plan) -> Set<Spot> {
    if parser.grammar.rules.len() > MOST_RULES {
        return Set::default();
    }
    let spots = scanning_spots(parser.grammar, plan);
    match parser.scanner {
        Some(scanner) if scanner.size.saturating_mul(spots.len()) > MOST_INLINED => Set::default(),
        _ => spots,
    }
}

/// The spots that can be reached with no token held.
fn scanning_spots(grammar: &Grammar, plan: &Plan) -> Set<Spot> {
    let mut spots = Set::default();
    // For each nonterminal: whether it can be entered, and whether left, with no token held.
    let mut is_bare = vec![(false, false); grammar.symbol_count()];
    for start in grammar.starts.iter() {
        is_bare[start.symbol].0 = true;
    }
    loop {
        let before = is_bare.clone();
        for (number, rule) in grammar.rules.iter().enumerate().skip(grammar.starts.len()) {
            let repeats = rule.rhs.first() == Some(&rule.lhs);
            let chooses = plan.choices(rule.lhs).len() > 1;
            if chooses && is_bare[rule.lhs].0 {
                spots.insert(Spot::Entry(rule.lhs));
            }
            let mut bare = is_bare[rule.lhs].0 && !chooses && !repeats;
            for (at, &symbol) in rule.rhs.iter().enumerate().skip(usize::from(repeats)) {
                if grammar.is_token(symbol) {
                    if bare {
                        spots.insert(Spot::Token(number, at));
                    }
                    bare = true;
                } else {
                    is_bare[symbol].0 |= bare;
                    bare = is_bare[symbol].1;
                }
            }
            match plan.looped.loop_of[rule.lhs] {
                Some(_) if bare => _ = spots.insert(Spot::Loop(rule.lhs)),
                Some(_) => {}
                None => is_bare[rule.lhs].1 |= bare,
            }
        }
        if is_bare == before {
            return spots;
        }
    }
}
