//! Precedence declarations that decide nothing.

use oxyacc_grammar::{Associativity, Grammar, SymbolId};
use oxyacc_syntax::diagnostic::{Category, Diagnostic};
use oxyacc_tables::lr::Resolved;

/// Warnings in Bison's words, with `quote` around each token.
pub fn precedence(grammar: &Grammar, resolved: &Resolved, quote: &str) -> Vec<Diagnostic> {
    // For each token, what of its declaration matters.
    const NOTHING: u32 = 0;
    const LEVEL: u32 = 1;
    const BOTH: u32 = 3;
    let (mut matters, mut warnings) = (vec![NOTHING; grammar.token_count()], Vec::new());
    for details in &resolved.details {
        for it in &details.settlements {
            let used = if it.by_associativity { BOTH } else { LEVEL };
            matters[it.token] |= used;
            matters[grammar.rules[it.rule].precedence_token.unwrap_or(it.token)] |= used;
        }
    }
    for token in SymbolId::all(grammar.token_count()) {
        let Some(declared) = grammar.precedence[token] else {
            continue;
        };
        let (what, advice) = match (matters[token], declared.associativity) {
            (NOTHING, Associativity::Unspecified) => ("precedence", ""),
            (NOTHING, _) => ("precedence and associativity", ""),
            (BOTH, _) | (_, Associativity::Unspecified) => continue,
            _ => ("associativity", ", use %precedence"),
        };
        let message = format!(
            "useless {what} for {quote}{}{quote}{advice}",
            grammar.name(token)
        );
        warnings.push(Diagnostic::warning(
            Category::Precedence,
            declared.place,
            message,
        ));
    }
    warnings
}
