//! The tokens that a grammar needs and its lexer never returns, which are usually forgotten
//! patterns.

use oxyacc_grammar::{Grammar, SymbolId};
use oxyacc_lexer::Lexer;
use oxyacc_syntax::diagnostic::{Category, Diagnostic, Diagnostics};
use oxyacc_syntax::util::iter::Gather;
use oxyacc_syntax::vocabulary::LayoutRole;

/// The tokens that the grammar's rules need and the lexer is known never to give.
pub fn tokens(lexer: &Lexer, grammar: &Grammar) -> Vec<SymbolId> {
    let Some(returned) = &lexer.returned else {
        return Vec::new();
    };
    let mut is_used = vec![false; grammar.symbol_count()];
    // The `$accept` rules hold the tokens that select a start symbol.
    let rules = &grammar.rules[grammar.starts.len()..];
    for &symbol in rules.iter().concat_map(|rule| &rule.rhs) {
        is_used[symbol] = true;
    }
    let declared = SymbolId::all(grammar.token_count()).skip(SymbolId::FIRST_DECLARED.index());
    let is_added = |token: SymbolId| {
        let role = grammar.vocabulary.tokens[token].layout_role;
        matches!(role, Some(LayoutRole::Indent | LayoutRole::Dedent))
    };
    declared.filter_vec(|&it| is_used[it] && !returned.contains(it.index()) && !is_added(it))
}

pub fn warn(lexer: &Lexer, grammar: &Grammar, diagnostics: &mut Diagnostics) {
    for id in tokens(lexer, grammar) {
        let token = &grammar.vocabulary.tokens[id];
        let message = format!(
            "the lexer never returns the token {}",
            token.name.as_ref().unwrap_or(&token.spelling)
        );
        diagnostics.push(
            Diagnostic::warning(Category::Other, token.place, message)
                .note("so no input can match the rules that hold it"),
        );
    }
}
