//! Precedence declarations that decide nothing.

use oxyacc_grammar::{Associativity, Grammar, SymbolId};
use oxyacc_syntax::diagnostic::{Category, Diagnostic};
use oxyacc_syntax::util::iter::Gather;
use oxyacc_tables::lr::Resolved;

/// Warnings in Bison's words, with `quote` around each token.
pub fn precedence(grammar: &Grammar, resolved: &Resolved, quote: &str) -> Vec<Diagnostic> {
    let mut level_matters = vec![false; grammar.token_count()];
    let (mut associativity_matters, mut warnings) = (level_matters.clone(), Vec::new());
    for it in resolved.details.iter().concat_map(|it| &it.settlements) {
        let of_rule = grammar.rules[it.rule].precedence_token.unwrap_or(it.token);
        for &token in &[it.token, of_rule] {
            level_matters[token] = true;
            associativity_matters[token] |= it.by_associativity;
        }
    }
    for token in SymbolId::all(grammar.token_count()) {
        let Some(declared) = grammar.precedence[token] else {
            continue;
        };
        let (what, advice) = match (level_matters[token], declared.associativity) {
            (false, Associativity::Unspecified) => ("precedence", ""),
            (false, _) => ("precedence and associativity", ""),
            (true, Associativity::Unspecified) => continue,
            _ if associativity_matters[token] => continue,
            _ => ("associativity", ", use %precedence"),
        };
        let name = grammar.name(token);
        let message = format!("useless {what} for {quote}{name}{quote}{advice}");
        let warning = Diagnostic::warning(Category::Precedence, declared.place, message);
        warnings.push(warning);
    }
    warnings
}
