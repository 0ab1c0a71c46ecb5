//! The tokens that a grammar needs and its lexer never returns, which are usually forgotten
//! patterns, and line ends that a rule for blanks takes from it.

use crate::conflicts::contextual::name;
use oxyacc_grammar::{Grammar, SymbolId};
use oxyacc_lexer::Lexer;
use oxyacc_syntax::diagnostic::{Category, Diagnostic, Diagnostics};
use oxyacc_syntax::util::iter::{Gather, PushAll};
use oxyacc_syntax::vocabulary::LayoutRole;

/// The tokens that the grammar's rules need and the lexer is known never to give.
pub fn tokens(lexer: &Lexer, grammar: &Grammar) -> Vec<SymbolId> {
    let Some(returned) = &lexer.returned else {
        return Vec::new();
    };
    let mut is_used = vec![false; grammar.symbol_count()];
    // The `$accept` rules hold the tokens that select a start symbol.
    for rule in &grammar.rules[grammar.starts.len()..] {
        for &symbol in &rule.rhs {
            is_used[symbol] = true;
        }
    }
    SymbolId::all(grammar.token_count()).filter_vec(|&it| {
        let role = grammar.vocabulary.tokens[it].layout_role;
        let is_added = matches!(role, Some(LayoutRole::Indent | LayoutRole::Dedent));
        it >= SymbolId::FIRST_DECLARED && is_used[it] && !returned.contains(it.index()) && !is_added
    })
}

pub fn warn(lexer: &Lexer, grammar: &Grammar, diagnostics: &mut Diagnostics) {
    for &id in &tokens(lexer, grammar) {
        let token = &grammar.vocabulary.tokens[id];
        let message = format!("the lexer never returns the token {}", name(grammar, id));
        let mut warning = Diagnostic::warning(Category::Other, token.place, message)
            .note("so no input can match the rules that hold it");
        if token.name.is_none() && token.alias.is_some() && !token.is_keyword {
            let text = &token.spelling;
            warning = warning.note(format!("`%keyword {text}` adds its rule to the lexer"));
        }
        diagnostics.push(warning);
    }
    diagnostics
        .list
        .push_all(swallowed_line_end(lexer, grammar));
}

/// A rule such as `[ \n]+ ;` outmatches the rule for a line end wherever a blank comes before it.
fn swallowed_line_end(lexer: &Lexer, grammar: &Grammar) -> Option<Diagnostic> {
    let (dfa, start) = (&lexer.dfa, lexer.dfa.starts[0]);
    let winner = |from| Some(&lexer.rules[*dfa.accepts[dfa.step(from, b'\n')].first()?]);
    let (line_end, longer) = (winner(start)?, winner(dfa.step(start, b' '))?);
    let token = &grammar.vocabulary.tokens[lexer.usual_tokens[line_end.action]?];
    let is_layout = token.contextual.is_some() || token.layout_role == Some(LayoutRole::Newline);
    let code = lexer.actions[longer.action].code()?;
    let skips = (code.text.as_bytes().iter()).all(|it| matches!(it, b' ' | b';' | b'{' | b'}'));
    (is_layout && skips && longer.trailing.is_none()).then(|| {
        let message = "this rule skips a line end that has a blank before it";
        Diagnostic::warning(Category::Other, longer.place, message)
            .label(line_end.place, "so this rule never sees that one")
            .note("take `\\n` out of the pattern, or skip one character at a time")
    })
}
