//! The tokens that a grammar needs and its lexer never returns, which are usually forgotten
//! patterns, and line ends that a rule for blanks takes from it.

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
        let mut warning = Diagnostic::warning(Category::Other, token.place, message)
            .note("so no input can match the rules that hold it");
        if token.name.is_none() && token.alias.is_some() && !token.is_keyword {
            let text = &token.spelling;
            warning = warning.note(format!("`%keyword {text}` adds its rule to the lexer"));
        }
        diagnostics.push(warning);
    }
    diagnostics.list.extend(swallowed_line_end(lexer, grammar));
}

/// A rule such as `[ \n]+ ;` outmatches the rule for a line end wherever a blank comes before it.
fn swallowed_line_end(lexer: &Lexer, grammar: &Grammar) -> Option<Diagnostic> {
    let winner = |text: &str| {
        let state = (text.bytes()).fold(lexer.dfa.starts[0], |at, byte| lexer.dfa.step(at, byte));
        Some(&lexer.rules[*lexer.dfa.accepts[state].first()?])
    };
    let (line_end, longer) = (winner("\n")?, winner(" \n")?);
    let token = &grammar.vocabulary.tokens[lexer.usual_tokens[line_end.action]?];
    let is_layout = token.contextual.is_some() || token.layout_role == Some(LayoutRole::Newline);
    let code = lexer.actions[longer.action].code()?;
    let skips = code.text.trim_matches([' ', ';', '{', '}']).is_empty();
    (is_layout && skips && longer.trailing.is_none()).then(|| {
        let message = "this rule skips a line end that has a blank before it";
        Diagnostic::warning(Category::Other, longer.place, message)
            .label(line_end.place, "so this rule never sees that one")
            .note("take `\\n` out of the pattern, or skip one character at a time")
    })
}
