//! `SyntaxKind`, the kinds of the nodes of `%define api.tree`.

use super::tape::has_plain_nodes;
use super::{Parser, ast};
use crate::token::{identifier, unique};
use oxyacc_grammar::SymbolId;
use oxyacc_syntax::util::hash::Set;
use oxyacc_syntax::util::iter::Gather;
use oxyacc_templates::parser::TREE;
use oxyacc_templates::{comment_text, fill};

pub fn kinds(parser: &Parser<'_>) -> String {
    let grammar = parser.grammar;
    let names = match &grammar.shape {
        Some(shape) => shape.kinds.iter().map_vec(|it| it.name.clone()),
        None => plain_names(parser),
    };
    let (mut variants, mut kinds) = (Vec::new(), Vec::new());
    for (number, name) in SymbolId::all(names.len()).zip(&names) {
        if name.is_empty() {
            kinds.push("    yyrt::None,".to_owned());
            continue;
        }
        kinds.push(format!("    yyrt::Some(SyntaxKind::{name}),"));
        if grammar.shape.is_some() && !grammar.is_token(number) {
            let link = name.trim_start_matches("r#");
            variants.push(format!("    /// An [`ast::{link}`].\n    {name},"));
        } else if number >= SymbolId::FIRST_DECLARED {
            let spelling = comment_text(grammar.name(number)).replace("``", "` `");
            variants.push(format!("    /// `` {spelling} ``\n    {name},"));
        }
    }
    for &kind in grammar.shape.as_ref().map_or(&[][..], |it| &it.variants) {
        kinds.push(kinds[kind].clone());
    }
    let (variants, kinds) = (variants.join("\n"), kinds.join("\n"));
    let mut items = fill(TREE, &[("variants", &variants), ("kinds", &kinds)]);
    if let Some(shape) = &grammar.shape {
        let is_bytes = parser.scanner.is_some_and(|it| it.lexer.options.bytes);
        items += &ast::module(shape, if is_bytes { "[u8]" } else { "str" });
    }
    items
}

/// For each symbol, its kind in a plain tree. It is empty if there is none.
fn plain_names(parser: &Parser<'_>) -> Vec<String> {
    let grammar = parser.grammar;
    let mut names = Vec::from(["Skipped", "Error", "Invalid"].map(String::from));
    let mut taken: Set<String> = names.iter().cloned().collect();
    for symbol in SymbolId::all(grammar.symbol_count()).skip(names.len()) {
        let name = match parser.context.token.variants.get(symbol.index()) {
            Some(variant) => variant.clone(),
            None => has_plain_nodes(grammar, symbol).then(|| identifier(grammar.name(symbol))),
        };
        names.push(name.map_or(String::new(), |it| unique(it, symbol, &mut taken)));
    }
    names
}
