//! `SyntaxKind`, the kinds of the nodes of `%define api.tree`.

use super::Parser;
use super::tape::has_plain_nodes;
use crate::token::{identifier, unique};
use oxyacc_grammar::SymbolId;
use oxyacc_syntax::util::hash::Set;
use oxyacc_syntax::util::iter::Gather;
use oxyacc_syntax::util::text::join;
use oxyacc_templates::parser::TREE;
use oxyacc_templates::{comment_text, fill};

pub fn kinds(parser: &Parser<'_>) -> String {
    let grammar = parser.grammar;
    let built_in = ["Skipped", "Error", "Invalid"].map(String::from);
    let mut taken: Set<String> = built_in.iter().cloned().collect();
    let mut kinds: Vec<Option<String>> = built_in.into_iter().map_vec(Some);
    let mut variants = Vec::new();
    for symbol in SymbolId::all(grammar.symbol_count()).skip(kinds.len()) {
        let name = match parser.context.token.variants.get(symbol.index()) {
            Some(variant) => variant.clone(),
            None => has_plain_nodes(grammar, symbol).then(|| identifier(grammar.name(symbol))),
        };
        let name = name.map(|name| unique(name, symbol, &mut taken));
        if let Some(name) = &name {
            variants.push(format!(
                "    /// `` {} ``\n    {name},",
                comment_text(grammar.name(symbol)).replace("``", "` `")
            ));
        }
        kinds.push(name);
    }
    let kinds = kinds.iter().map(|kind| match kind {
        Some(name) => format!("    yyrt::Some(SyntaxKind::{name}),"),
        None => "    yyrt::None,".to_owned(),
    });
    let mut typed = String::new();
    if grammar.settings.has_typed_tree {
        let is_bytes = parser.scanner.is_some_and(|it| it.lexer.options.bytes);
        typed = format!(
            "impl yyrt::Kind for SyntaxKind {{ type Text = {}; fn from_number(number: usize) -> Self {{ YY_KINDS[number].unwrap_or(Self::Error) }} }}\n",
            if is_bytes { "[u8]" } else { "str" }
        );
        for index in 0..grammar.starts.len() {
            typed += &format!(
                "impl yyrt::Root<{index}> for SyntaxKind {{ type Node<'t> = yyrt::SyntaxNode<'t, Self>; fn root(node: yyrt::SyntaxNode<'_, Self>) -> Self::Node<'_> {{ node }} }}\n"
            );
        }
    }
    typed
        + &fill(
            TREE,
            &[
                ("variants", &variants.join("\n")),
                ("kinds", &join(kinds, "\n")),
            ],
        )
}
