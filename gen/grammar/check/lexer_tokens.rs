//! The tokens and parameters that a lexer declares.

use super::symbols::{Class, Key, NEVER, Typing, character_symbol};
use super::types::shown;
use super::{Checker, Request};
use oxyacc_syntax::code::types as rust_text;
use oxyacc_syntax::diagnostic::{Diagnostic, Diagnostics};
use oxyacc_syntax::spec::yacc::Spec;
use oxyacc_syntax::spec::yacc::syntax::{Form, Symbol};
use oxyacc_syntax::util::hash::Set;
use oxyacc_syntax::vocabulary::{DeclaredToken, LexerTokens, Vocabulary};

/// The vocabulary of a lexer that has no grammar beside it.
pub fn vocabulary_of(
    lexer: &LexerTokens,
    no_actions: bool,
    diagnostics: &mut Diagnostics,
) -> Vocabulary {
    let spec = Spec::default();
    let request = Request {
        no_actions,
        ..Request::default()
    };
    let mut checker = Checker::new(&spec, &request, Some(lexer));
    checker.has_rust_code = !no_actions;
    checker.declared.has_tags = lexer.declared.iter().any(|it| it.rust_type.is_some());
    checker.adopt_lexer_tokens();
    let (tokens, contexts) = (checker.number_tokens(), checker.left_contexts());
    let types = checker.assign_types(&contexts);
    let vocabulary = checker.assemble(&tokens, &types, &contexts).vocabulary;
    diagnostics.list.append(&mut checker.found.list);
    vocabulary
}

impl Checker<'_> {
    /// Tokens that the grammar does not declare come after its own, unless its rules use them.
    pub(super) fn adopt_lexer_tokens(&mut self) {
        let Some(lexer) = self.lexer else { return };
        for token in &lexer.declared {
            if let Some(key) = self.adopt(token)
                && let Some(rust_type) = &token.rust_type
            {
                self.adopt_type(key, token, rust_text::value_type(rust_type));
            }
        }
        for param in &lexer.params {
            self.add_param(param.clone());
        }
    }

    fn adopt(&mut self, token: &DeclaredToken) -> Option<Key> {
        let place = token.place;
        let name = token.name.as_deref().map(|name| Symbol {
            spelling: (name
                .strip_prefix(&self.declared.token_prefix)
                .unwrap_or(name))
            .to_owned(),
            form: Form::Name,
            place,
        });
        let alias = token.alias.as_ref().map(|text| Symbol {
            spelling: format!("{text:?}"),
            form: Form::String(text.clone()),
            place,
        });
        let own = name.or(token.character.map(|it| character_symbol(it, place)));
        let symbol = own.as_ref().or(alias.as_ref())?;
        let find = |it: &Symbol| self.symbols.find(&it.spelling, &it.form);
        let (known, aliased) = (find(symbol), alias.as_ref().and_then(find));
        let key = match (known, aliased) {
            // The grammar knows it only by its alias.
            (None, Some(key)) if matches!(self.symbols[key].form, Form::String(_)) => {
                let info = &mut self.symbols[key];
                info.alias = alias.clone().map(|alias| (alias, info.mentioned));
                (info.name, info.form) = (symbol.spelling.clone(), symbol.form.clone());
                self.symbols.bind(symbol, key);
                key
            }
            _ => self.symbols.mention(symbol, NEVER.0),
        };
        if let (Some(alias), None, true) = (&alias, aliased, own.is_some())
            && self.symbols[key].alias.is_none()
        {
            self.symbols.bind(alias, key);
            self.symbols[key].alias = Some((alias.clone(), NEVER));
        }
        self.classify(key, Class::Token, place).then_some(key)
    }

    fn adopt_type(&mut self, key: Key, token: &DeclaredToken, rust_type: String) {
        let Typing::Tag(tag) = self.symbols[key].typing else {
            return self.symbols[key].typing = Typing::Rust(rust_type);
        };
        let (ours, name) = (
            shown(self.tag_type(tag).as_deref()),
            &self.symbols[key].name,
        );
        if ours != rust_type && tag.text.trim() != rust_type {
            let message =
                format!("`{name}` has the type `{rust_type}` here, but `{ours}` in the grammar");
            self.refuse_code(
                Diagnostic::error(token.place, message).label(tag.place, "the grammar's"),
            );
        }
    }

    pub(super) fn tokens_given_values(&self) -> Vec<Key> {
        let names = self.lexer.iter().flat_map(|lexer| &lexer.given_values);
        let names: Set<&String> = names.collect();
        let is_given = |&key: &Key| {
            self.symbols[key].class == Class::Token
                && self
                    .token_name(key)
                    .is_some_and(|name| names.contains(&name))
        };
        self.symbols.keys().filter(is_given).collect()
    }
}
