//! Writes a parser: the actions, the machine that holds their values, an engine's tables or code,
//! and the public functions.

mod action;
mod api;
mod direct;
mod ending;
mod lr;
mod machine;
mod returns;
pub mod rules;
mod tree;

use super::generics::Generics;
use super::lexer::shortcuts::Shortcuts;
use super::params::Params;
use super::{Context, Method, Module, top_down};
use oxyacc_grammar::{Grammar, Rule};
use oxyacc_lexer::Lexer;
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
    pub rules: Rules<'a>,
}

/// The generated lexer, as the parser calls it.
pub struct Scanner<'a> {
    pub lexer: &'a Lexer,
    /// `YyScanner` with its generic arguments.
    pub rust_type: String,
    /// What `YyScanner::new` demands, as a `where` clause or nothing.
    pub bound: String,
    /// The scanner over the reader `YyR`, if there can be one.
    pub reading_type: Option<String>,
    /// Roughly the branches in one inlined copy of `next`.
    pub size: usize,
    pub shortcuts: Shortcuts,
}

pub fn emit(
    context: &Context<'_>,
    grammar: &Grammar,
    method: Method<'_>,
    scanner: Option<&Scanner<'_>>,
    module: &mut Module,
) {
    let vocabulary = context.vocabulary;
    let params = Params::new("YyParserParams", vocabulary, |param| {
        param.for_parser && !(param.for_lexer && scanner.is_some())
    });
    let mut types = vec!["'input"];
    types.extend(
        vocabulary
            .types
            .iter()
            .chain(&vocabulary.generics)
            .map(String::as_str),
    );
    types.extend(scanner.map(|scanner| scanner.rust_type.as_str()));
    types.extend(
        params
            .fields
            .iter()
            .chain(&context.lexer_params.fields)
            .map(|field| field.rust_type.as_str()),
    );
    let generics = context.generics(types);
    let rules = Rules::new(grammar, context, &params, &generics, module);
    let parser = Parser {
        context,
        grammar,
        scanner,
        params,
        generics,
        rules,
    };

    let engine = match method {
        Method::Lr(tables) => lr::emit(&parser, tables),
        Method::TopDown(plan) => top_down::emit(&parser, plan),
    };
    module.write_public(&api::emit(&parser, &engine.rust_type));
    if grammar.settings.builds_tree {
        module.write(&tree::kinds(&parser));
    }
    module.write(&parser.params.definition());
    module.write(&machine::emit(&parser));
    if let Some(scanner) = scanner {
        module.write(&machine::sources(&parser, scanner));
    }
    module.write(&engine.items);
}

/// The part of a parser that depends on the algorithm.
pub struct Engine {
    /// Implements the runtime's `Engine` for `YyMachine`.
    pub rust_type: String,
    pub items: String,
}

/// `lhs: a b`, for comments and traces.
fn rule_text(grammar: &Grammar, rule: &Rule) -> String {
    let symbols: String = rule
        .rhs
        .iter()
        .flat_map(|&symbol| [" ", grammar.name(symbol)])
        .collect();
    format!("{}:{symbols}", grammar.name(rule.lhs))
}

impl Parser<'_> {
    /// `YyMachine` with its generic arguments.
    pub fn machine_type(&self) -> String {
        format!("YyMachine{}", self.generics.apply())
    }

    /// Whether `Machine::reduced` must hear of every rule.
    pub fn observes_rules(&self) -> bool {
        self.grammar.settings.builds_tree || self.grammar.settings.traces
    }
}
