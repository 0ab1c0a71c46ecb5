//! `SyntaxKind`, the kinds of the nodes of `%define api.tree`.

use super::tape::has_plain_nodes;
use super::{Parser, ast};
use crate::text::List;
use crate::token::{identifier, spelling_comment, unique};
use oxyacc_grammar::SymbolId;
use oxyacc_syntax::util::hash::Set;
use oxyacc_syntax::util::iter::Gather;
use oxyacc_templates::fill;
use oxyacc_templates::parser::TREE;

pub fn kinds(parser: &Parser<'_>) -> String {
    let grammar = parser.grammar;
    let names = match &grammar.shape {
        Some(shape) => shape.kinds.iter().map_vec(|it| it.name.clone()),
        None => plain_names(parser),
    };
    let (mut variants, mut kinds) = (List::new("\n"), Vec::new());
    for (number, name) in names.iter().enumerate() {
        let symbol = SymbolId::new(number);
        if name.is_empty() {
            kinds.push("yyrt::None,".to_owned());
            continue;
        }
        kinds.push(format!("yyrt::Some(SyntaxKind::{name}),"));
        if grammar.shape.is_some() && !grammar.is_token(symbol) {
            let link = name.trim_start_matches("r#");
            write!(variants, "/// An [`ast::{link}`].\n{name},");
        } else if symbol >= SymbolId::FIRST_DECLARED {
            let comment = spelling_comment(grammar.name(symbol));
            write!(variants, "{comment}\n{name},");
        }
    }
    let mut ast = String::new();
    if let Some(shape) = &grammar.shape {
        for &kind in &shape.variants {
            kinds.push(kinds[kind].clone());
        }
        ast = ast::module(shape, parser.scanner.map_or("str", |it| it.text));
    }
    let kinds = kinds.join("\n");
    fill(TREE, &[("variants", &variants.text), ("kinds", &kinds)]) + &ast
}

/// For each symbol, its kind in a plain tree. It is empty if there is none.
fn plain_names(parser: &Parser<'_>) -> Vec<String> {
    let grammar = parser.grammar;
    let (mut names, mut taken) = (Vec::new(), Set::default());
    for symbol in SymbolId::all(grammar.symbol_count()) {
        let name = match (symbol, parser.context.token.variants.get(symbol.index())) {
            (SymbolId::END, _) => "Skipped".to_owned(),
            (SymbolId::ERROR, _) => "Error".to_owned(),
            (SymbolId::UNDEFINED, _) => "Invalid".to_owned(),
            (_, Some(Some(variant))) => variant.clone(),
            (_, None) if has_plain_nodes(grammar, symbol) => identifier(grammar.name(symbol)),
            _ => {
                names.push(String::new());
                continue;
            }
        };
        names.push(unique(name, symbol, &mut taken));
    }
    names
}
