//! Enters the tokens that the lexer declares into the grammar's symbol table.
//!
//! This is the only way in which a lexer adds to a grammar, so the tokens are final once the
//! grammar is checked. They come after the grammar's own, unless its rules use them.

use super::symbols::{IN_LEXER, Symbols};
use crate::model::{Class, Model, SymbolIndex, shown};
use oxyacc_syntax::diagnostic::Diagnostic;
use oxyacc_syntax::source::Code;
use oxyacc_syntax::spec::yacc::spell_character;
use oxyacc_syntax::spec::yacc::syntax::{Form, Symbol};
use oxyacc_syntax::vocabulary::{DeclaredToken, LexerTokens};

pub fn adopt(lexer: &LexerTokens, symbols: &mut Symbols<'_>, model: &mut Model) {
    let (prefix, reporter) = (&*model.settings.token_prefix, symbols.reporter);
    (model.has_lexer, model.conditions) = (true, lexer.conditions.clone());
    model.params.extend_from_slice(&lexer.params);
    for token in &lexer.declared {
        // A lexer by itself is typed by its own tokens.
        model.is_untyped &= token.rust_type.is_none() || !model.syntax.files.is_empty();
        let (Some(index), Some(text)) = (enter(token, prefix, symbols), &token.rust_type) else {
            continue;
        };
        let (symbol, text, place) = (&mut symbols.all[index], text.clone(), token.place);
        let theirs = symbols.tags.resolve(&Code { text, place }, &[]);
        let ours = symbol.declared_type.get_or_insert(theirs.clone());
        if ours.value != theirs.value {
            let (name, here, there) = (&symbol.name, shown(&theirs.value), shown(&ours.value));
            let message =
                format!("`{name}` has the type `{here}` here, but `{there}` in the grammar");
            let error = Diagnostic::error(place, message);
            reporter.refuse_code(error.label(ours.place, "the grammar's"));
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
    let alias =
        (token.alias.as_ref()).map(|it| written(format!("{it:?}"), Form::String(it.clone())));
    let bare = |name: &str| name.strip_prefix(prefix).unwrap_or(name).to_owned();
    let symbol = match (&token.name, token.character) {
        (Some(name), _) => &written(bare(name), Form::Name),
        (_, Some(it)) => &written(spell_character(it, false), Form::Character(it)),
        _ => alias.as_ref()?,
    };
    let aliased = alias.as_ref().and_then(|it| symbols.find(it));
    let index = match (symbols.find(symbol), aliased) {
        // The grammar knows it only by its alias.
        (None, Some(index)) if matches!(symbols.all[index].form, Form::String(_)) => {
            let (known, firsts) = (&mut symbols.all[index], &mut symbols.firsts[index]);
            (known.name, known.form) = (symbol.spelling.clone(), symbol.form.clone());
            known.alias = alias.clone();
            firsts.mention_of_alias = Some(firsts.mention);
            symbols.bind(symbol, index);
            index
        }
        _ => symbols.mention(symbol, IN_LEXER),
    };
    if let (Some(alias), None, None) = (&alias, aliased, &symbols.all[index].alias)
        && !matches!(symbol.form, Form::String(_))
    {
        symbols.bind_alias(alias, index);
    }
    symbols.link(place, index);
    (symbols.classify(index, Class::Token, place)).then_some(index)
}
