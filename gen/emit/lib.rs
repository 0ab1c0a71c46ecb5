//! Writes a checked grammar, its tables and a checked lexer as a Rust module.
//!
//! Fixed text comes from the templates, and the rest is put together as strings, since a build script
//! cannot afford a syntax tree of Rust. The user's code is changed as little as possible, and rustc
//! decides what it means. This crate cannot see the guesses that `oxyacc run` makes about actions.

pub mod flow;
pub mod function;
pub mod generics;
mod lexer;
pub mod module;
pub mod params;
pub mod parser;
pub mod runtime;
mod search;
mod text;
mod token;
mod top_down;
mod types;

use generics::Generics;
pub use module::Module;
use oxyacc_grammar::Grammar;
use oxyacc_lexer::{Condition, Lexer};
use oxyacc_syntax::diagnostic::Diagnostics;
use oxyacc_syntax::source::Sources;
use oxyacc_syntax::util::iter::PushAll;
use oxyacc_syntax::vocabulary::Vocabulary;
use oxyacc_tables::Method;
use params::Params;
use parser::Parser;
use token::TokenEnum;

pub struct Input<'a> {
    pub sources: &'a Sources,
    pub vocabulary: &'a Vocabulary,
    pub parser: Option<(&'a Grammar, Method<'a>)>,
    pub lexer: Option<&'a Lexer>,
}

/// What the lexer's and the parser's emitters share.
pub struct Context<'a> {
    pub sources: &'a Sources,
    pub vocabulary: &'a Vocabulary,
    /// What to write for each value type, where `'input` is in scope.
    pub types: Vec<String>,
    pub token: TokenEnum,
    /// `YyLexerParams`: what the lexer's actions see, and the parser's too under `%param`.
    pub lexer_params: Params,
    pub has_grammar: bool,
    /// Empty if there is no lexer.
    pub conditions: &'a [Condition],
}

impl Context<'_> {
    /// The lifetimes and type parameters that these types mention.
    pub fn generics(&self, types: &[&str]) -> Generics {
        Generics::of(types, &self.vocabulary.generics)
    }
}

pub fn module(input: Input<'_>, diagnostics: &mut Diagnostics) -> Module {
    let Input {
        sources,
        vocabulary,
        parser,
        lexer,
    } = input;

    let (mut selectors, mut items) = (Vec::new(), Vec::new());
    if let Some((grammar, _)) = parser {
        for start in &grammar.starts {
            selectors.push_all(start.selector);
        }
        items.push_all(&grammar.items);
    }
    if let Some(lexer) = lexer {
        items.push_all(&lexer.items);
    }
    let mut context = Context {
        sources,
        vocabulary,
        has_grammar: parser.is_some(),
        conditions: lexer.map_or(&[], |it| &it.conditions),
        types: Vec::new(),
        token: TokenEnum::new(vocabulary, &selectors),
        lexer_params: Params::new("YyLexerParams", vocabulary, &|param| {
            param.for_lexer && lexer.is_some()
        }),
    };

    let mut module = Module::default();
    module.has_macros_in_types = vocabulary.types.iter().any(|it| it.contains('!'))
        || (vocabulary.params.iter()).any(|it| it.rust_type.contains('!'));

    for code in &items {
        module.add_user_code(code.place, code.text.clone());
    }
    context.types = types::aliases(&context, &mut module);
    module.write_public(&context.token.definition(vocabulary, &context.types));
    if lexer.is_some() {
        types::check_lifetimes(&context, diagnostics);
        module.write(&context.lexer_params.definition);
    }
    let scanner = lexer.map(|it| lexer::emit(it, &items, &context, &mut module, diagnostics));
    if let Some((grammar, method)) = parser {
        let scanner = scanner.as_ref();
        let mut parser = Parser::new(&context, grammar, scanner, &items, &mut module, diagnostics);
        parser.rules.splits = matches!(method, Method::Lr(tables) if tables.split(grammar));
        let engine = match method {
            Method::Lr(tables) => parser::lr::emit(&parser, tables),
            Method::TopDown(plan) => top_down::emit(&parser, plan),
        };
        parser.write(&engine, &mut module);
    }
    module
}
