//! Writes a parser: the actions, the machine that holds their values, and the public functions.
//!
//! These are the same for every algorithm. What differs is an [`Engine`], which `lr` or the sibling
//! `top_down` makes from a [`Parser`].

mod action;
mod api;
mod ast;
mod attributes;
mod direct;
pub mod lr;
mod machine;
pub mod rules;
mod tape;
mod tree;
mod whole;

use super::generics::Generics;
use super::lexer::shortcuts::Shortcuts;
use super::params::Params;
use super::{Context, Module};
use crate::text::Values;
use action::Scope;
use oxyacc_grammar::{Grammar, SymbolId};
use oxyacc_lexer::Lexer;
use oxyacc_syntax::diagnostic::Diagnostics;
use oxyacc_syntax::source::Code;
use oxyacc_syntax::util::iter::PushAll;
use oxyacc_tables::descriptions::Description;
use rules::Rules;

/// What all the parts of one parser are written from.
pub struct Parser<'a> {
    pub context: &'a Context<'a>,
    pub grammar: &'a Grammar,
    pub scanner: Option<&'a Scanner<'a>>,
    /// `YyParserParams`: those that the lexer does not share.
    pub params: Params,
    /// Of `YyMachine`, and so of `Parser`. `'input` is always among them.
    pub generics: Generics,
    /// `YyMachine` with its generic arguments.
    pub machine_type: String,
    pub rules: Rules<'a>,
    /// If it builds a tree.
    pub tape: Option<tape::Plan>,
}

/// The generated lexer, as the parser calls it.
pub struct Scanner<'a> {
    pub lexer: &'a Lexer,
    /// The type of the input: `str` or `[u8]`.
    pub text: &'static str,
    /// `YyScanner` with its generic arguments.
    pub rust_type: String,
    /// What `YyScanner::new` demands, as a `where` clause or nothing.
    pub bound: String,
    /// The scanner over the reader `YyR`, if there can be one.
    pub reading_type: Option<String>,
    /// Roughly the branches in one inlined copy of `next`.
    pub size: usize,
    pub shortcuts: Shortcuts,
    /// It uses `yyexpects`.
    pub asks: bool,
    /// The tokens that it asks about, if a word of bits can hold all that it needs to know.
    pub asked: Vec<SymbolId>,
    pub puts_off: bool,
    /// It uses `unput` or another word that changes the input.
    pub edits_input: bool,
    /// It has output to flush after each token.
    pub writes: bool,
}

/// The part of a parser that depends on the algorithm.
pub struct Engine {
    /// Implements the runtime's `Engine` for `YyMachine`.
    pub rust_type: String,
    pub items: String,
    pub descriptions: Vec<Description>,
}

impl<'a> Parser<'a> {
    /// Adds the actions to `module`. `items` are the user's, from both specs.
    pub fn new(
        context: &'a Context<'a>,
        grammar: &'a Grammar,
        scanner: Option<&'a Scanner<'a>>,
        items: &[&Code],
        module: &mut Module,
        diagnostics: &mut Diagnostics,
    ) -> Self {
        let vocabulary = context.vocabulary;
        let params = Params::new("YyParserParams", vocabulary, &|param| {
            param.for_parser && !(param.for_lexer && scanner.is_some())
        });
        let mut types = vec!["'input"];
        types.push_all(vocabulary.types.iter().map(String::as_str));
        types.push_all(vocabulary.generics.iter().map(String::as_str));
        if let Some(scanner) = scanner {
            types.push(&scanner.rust_type);
        }
        for field in params.fields.iter().chain(&context.lexer_params.fields) {
            types.push(&field.rust_type);
        }
        let generics = context.generics(&types);
        let mut scope = Scope::new(grammar, context, items, diagnostics);
        let rules = Rules::new(grammar, &mut scope, context, &params, &generics, module);
        module.write(&scope.check_for_rivals());
        Self {
            context,
            grammar,
            scanner,
            params,
            machine_type: format!("YyMachine{}", generics.apply),
            generics,
            rules,
            tape: (grammar.settings.builds_tree).then(|| tape::Plan::new(grammar)),
        }
    }

    /// Adds the rest of the parser to `module`.
    pub fn write(&self, engine: &Engine, module: &mut Module) {
        module.write_public(&api::emit(self, &engine.rust_type));
        if self.grammar.settings.builds_tree {
            module.write(&tree::kinds(self));
        }
        if let Some(shape) = &self.grammar.shape
            && self.grammar.has_code
            && let Some(all) = &shape.attributes
        {
            attributes::emit(shape, all, module);
        }
        module.write(&self.params.definition);
        module.write(&machine::emit(self, &engine.descriptions));
        if let Some(scanner) = self.scanner {
            module.write(&machine::sources(self, scanner));
        }
        module.write(&engine.items);
    }

    /// What most of a parser's templates ask for.
    pub fn values(&self) -> Values {
        let (mut values, settings) = (Values::default(), &self.grammar.settings);
        values.copy("generics", &self.generics.declare);
        values.copy("declarations", &self.generics.declarations);
        values.copy("machine", &self.machine_type);
        values.copy("token", &self.context.token.rust_type);
        values.flag("builds_tree", settings.builds_tree);
        values.flag("is_typed", settings.has_typed_tree);
        values.flag("traces", settings.traces);
        values
    }

    /// Whether each read has to say where the parse stands, for `yyexpects`.
    pub fn is_asked(&self) -> bool {
        self.scanner.is_some_and(|scanner| scanner.asks)
    }

    /// Whether `Machine::reduced` does anything.
    pub fn observes_rules(&self) -> bool {
        self.grammar.settings.builds_tree || self.grammar.settings.traces
    }
}
