//! Precedence declarations that decide nothing.

use oxyacc_grammar::{Associativity, Grammar, SymbolId};
use oxyacc_syntax::util::iter::Gather;
use oxyacc_tables::lr::Resolved;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unused {
    Precedence,
    Associativity,
    Both,
}

impl Unused {
    /// In Bison's words.
    pub fn describe(self, token: &str) -> String {
        match self {
            Self::Precedence => format!("useless precedence for {token}"),
            Self::Associativity => format!("useless associativity for {token}, use %precedence"),
            Self::Both => format!("useless precedence and associativity for {token}"),
        }
    }
}

pub fn precedence(grammar: &Grammar, resolved: &Resolved) -> Vec<(SymbolId, Unused)> {
    let mut level_matters = vec![false; grammar.token_count()];
    let mut associativity_matters = level_matters.clone();
    for settlement in resolved.details.iter().concat_map(|it| &it.settlements) {
        let of_rule = grammar.rules[settlement.rule].precedence_token;
        for token in [settlement.token].into_iter().chain(of_rule) {
            level_matters[token] = true;
            associativity_matters[token] |= settlement.by_associativity;
        }
    }
    let unused = |token: SymbolId| {
        let is_declared = grammar.precedence[token]?.associativity != Associativity::Unspecified;
        match (
            level_matters[token],
            is_declared && !associativity_matters[token],
        ) {
            (true, false) => None,
            (true, true) => Some((token, Unused::Associativity)),
            (false, false) => Some((token, Unused::Precedence)),
            (false, true) => Some((token, Unused::Both)),
        }
    };
    SymbolId::all(grammar.token_count())
        .filter_map(unused)
        .collect_vec()
}
