//! Writes what a user calls: `parse`, `parse_recovering` and `Parser`.
//!
//! They only forward to the runtime's `Driver`, and are generated because they take the parameters.

use super::Parser;
use super::machine::{default_of, stacks};
use crate::params::Params;
use crate::text::{Append, List, Values};
use crate::token::identifier;
use oxyacc_grammar::Grammar;
use oxyacc_syntax::vocabulary::Param;
use oxyacc_templates::comment_text;
use oxyacc_templates::parser::PARSER;
use oxyacc_templates::parser::START;

pub fn emit(parser: &Parser<'_>, engine: &str) -> String {
    let (grammar, mut values) = (parser.grammar, shared_values(parser, engine));
    let set_recovered = |values: &mut Values, value: &str| match grammar.settings.has_typed_tree {
        true => values.copy("recovered", value),
        false => values.set("recovered", format!("yyrt::Option<{value}>")),
    };
    let mut items = String::new();
    for (at, suffix) in suffixes(grammar).iter().enumerate() {
        let index = at.saturating_sub(1);
        let symbol = grammar.starts[index].symbol;
        let value = start_value(parser, index, &mut values);
        let written = match grammar.value_type(symbol) {
            Some(id) if !grammar.settings.builds_tree => &grammar.vocabulary.types[id],
            _ => &value,
        };
        values.copy("written_value", written);
        set_recovered(&mut values, written);
        values.show("index", &index);
        values.copy("suffix", suffix);
        values.set("start", comment_text(grammar.name(symbol)));
        items += &values.fill(START);
    }
    start_value(parser, 0, &mut values);
    set_recovered(&mut values, "YyValue");
    items + &values.fill(PARSER)
}

/// The values that are the same for each start symbol.
fn shared_values(parser: &Parser<'_>, engine: &str) -> Values {
    let (context, scanner, mut values) = (parser.context, parser.scanner, parser.values());
    let (value_bound, with_text, recovering, outcome) = match parser.grammar.settings.has_typed_tree
    {
        true => (": yyrt::tree::OwnsText", "yy_text", "whole", "a whole tree"),
        false => (
            "",
            "source",
            "recovering",
            "the value if the parse reached the end",
        ),
    };
    values.copy("value_bound", value_bound);
    values.copy("with_text", with_text);
    values.copy("recovering", recovering);
    values.copy("outcome", outcome);
    values.copy("names", &parser.generics.names);
    values.set("turbofish", format!("::<{}_>", parser.generics.names));
    values.copy("engine", engine);
    values.set("stacks", stacks(parser).1);
    values.copy("params", &parser.params.construction);
    values.flag("reads_lookahead", parser.rules.read_lookahead());

    let is_passed = |it: &Param| it.for_parser || (it.for_lexer && scanner.is_some());
    let passed = Params::new("", context.vocabulary, &is_passed);
    let mut arguments = List::new(", ");
    values.copy("input", "input");
    for field in &passed.fields {
        arguments.add(&field.name);
        if field.name == "input" {
            values.copy("input", "yy_input");
        }
    }
    values.copy("parameters", &passed.parameters);
    values.show("arguments", &arguments);

    for name in &[
        "input_type",
        "reading_scanner",
        "has_extra",
        "input_bound",
        "lexer_params",
    ] {
        values.copy(name, "");
    }
    if let Some(scanner) = scanner {
        values.copy("input_type", scanner.text);
        let reading_type = scanner.reading_type.as_deref();
        values.copy("reading_scanner", reading_type.unwrap_or(""));
        values.flag("has_extra", scanner.lexer.options.extra_type.is_some());
        values.copy("input_bound", &scanner.bound);
        values.copy("lexer_params", &context.lexer_params.construction);
    }
    values
}

/// The first start symbol has the plain names. If there are several, a suffix for each follows.
fn suffixes(grammar: &Grammar) -> Vec<String> {
    let mut suffixes = vec![String::new()];
    if grammar.starts.len() < 2 {
        return suffixes;
    }
    let clashes =
        |one: &str, other: &str| one == other || one.strip_suffix("_recovering") == Some(other);
    for start in &grammar.starts {
        let mut suffix = identifier(&format!("_{}", grammar.name(start.symbol)));
        while (suffixes.iter()).any(|it| clashes(&suffix, it) || clashes(it, &suffix)) {
            suffix.push('_');
        }
        suffixes.push(suffix);
    }
    suffixes
}

/// Sets and gives the type that a parse gives, and sets the expression that takes it from
/// `yy_machine`. After `YYACCEPT` there may be none.
fn start_value(parser: &Parser<'_>, start: usize, values: &mut Values) -> String {
    let symbol = parser.grammar.starts[start].symbol;
    let (mut value, mut taking) = (String::new(), String::new());
    match (&parser.tape, parser.grammar.value_type(symbol)) {
        (Some(tape), _) if parser.grammar.settings.has_typed_tree => {
            match start {
                0 => value += "yyrt::SyntaxTree<'input, SyntaxKind>",
                _ => write!(value, "yyrt::SyntaxTree<'input, SyntaxKind, {start}>"),
            }
            let root = tape.roots[start];
            write!(
                taking,
                "yyrt::Some(yyrt::SyntaxTree::new(&mut yy_machine.tree, yyrt::{root:?}, yy_machine.text))"
            );
        }
        (Some(_), _) => {
            value += "yyrt::Tree<SyntaxKind>";
            write!(
                taking,
                "yyrt::Some(yyrt::tree::plain(&mut yy_machine.tree, YY_KINDS, {symbol}))"
            );
        }
        (None, Some(id)) => {
            value += &parser.context.types[id];
            let default = default_of(&value);
            write!(taking, "yy_machine.values_{id}.pop().or_else(|| {default})");
        }
        (None, None) => {
            value += "()";
            taking += "yyrt::Some(())";
        }
    }
    values.copy("value", &value);
    values.copy("take_value", &taking);
    value
}
