//! Enters the tokens that the lexer declares into the grammar's symbol table.
//!
//! This is the only way in which a lexer adds to a grammar, so the tokens are final once the
//! grammar is checked. They come after the grammar's own, unless its rules use them.

use super::symbols::{IN_LEXER, Symbols};
use super::tags::Tags;
use crate::model::{Class, SymbolIndex, shown};
use crate::reporter::Reporter;
use oxyacc_syntax::diagnostic::Diagnostic;
use oxyacc_syntax::source::Code;
use oxyacc_syntax::spec::yacc::spell_character;
use oxyacc_syntax::spec::yacc::syntax::{Form, Symbol};
use oxyacc_syntax::vocabulary::{DeclaredToken, LexerTokens};

pub fn adopt(
    lexer: &LexerTokens,
    prefix: &str,
    symbols: &mut Symbols<'_>,
    tags: &Tags,
    reporter: &Reporter,
) {
    for token in &lexer.declared {
        let (Some(index), Some(text)) = (enter(token, prefix, symbols), token.rust_type.clone())
        else {
            continue;
        };
        let (symbol, place) = (&mut symbols.all[index], token.place);
        let theirs = tags.resolve(&Code { text, place }, &[]);
        let ours = symbol.declared_type.get_or_insert_with(|| theirs.clone());
        if ours.value != theirs.value {
            let (name, here, there) = (&symbol.name, shown(&theirs.value), shown(&ours.value));
            let message =
                format!("`{name}` has the type `{here}` here, but `{there}` in the grammar");
            reporter
                .refuse_code(Diagnostic::error(place, message).label(ours.place, "the grammar's"));
        }
    }
    for name in &lexer.given_values {
        if let Some(index) = name.strip_prefix(prefix).and_then(|it| symbols.named(it)) {
            symbols.all[index].is_given_value = symbols.all[index].class == Class::Token;
        }
    }
}

fn enter(token: &DeclaredToken, prefix: &str, symbols: &mut Symbols<'_>) -> Option<SymbolIndex> {
    let place = token.place;
    let written = |spelling, form| Symbol {
        spelling,
        form,
        place,
    };
    let name = (token.name.as_deref())
        .map(|it| written(it.strip_prefix(prefix).unwrap_or(it).to_owned(), Form::Name));
    let character =
        (token.character).map(|it| written(spell_character(it, false), Form::Character(it)));
    let alias =
        (token.alias.as_ref()).map(|it| written(format!("{it:?}"), Form::String(it.clone())));
    let own = name.or(character);
    let symbol = own.as_ref().or(alias.as_ref())?;
    let aliased = alias.as_ref().and_then(|it| symbols.find(it));
    let index = match (symbols.find(symbol), aliased) {
        // The grammar knows it only by its alias.
        (None, Some(index)) if matches!(symbols.all[index].form, Form::String(_)) => {
            let known = &mut symbols.all[index];
            (known.name, known.form) = (symbol.spelling.clone(), symbol.form.clone());
            known.alias = alias.clone();
            symbols.firsts[index].mention_of_alias = Some(symbols.firsts[index].mention);
            symbols.bind(symbol, index);
            index
        }
        _ => symbols.mention(symbol, IN_LEXER),
    };
    if let (Some(alias), None, Some(_), None) = (&alias, aliased, &own, &symbols.all[index].alias) {
        symbols.bind(alias, index);
        symbols.all[index].alias = Some(alias.clone());
    }
    symbols.link(place, index);
    symbols
        .classify(index, Class::Token, place)
        .then_some(index)
}
