//! The top-down back ends: LL(1) tables, and for recursive descent the functions that run ahead.

mod descent;
mod scanning;

use super::parser::rules::stack_of;
use super::parser::{Engine, Parser};
use crate::text::Append;
use descent::Functions;
use oxyacc_grammar::RuleId;
use oxyacc_grammar::settings::Algorithm;
use oxyacc_syntax::vocabulary::TypeId;
use oxyacc_tables::completion::top_down_exits;
use oxyacc_tables::ll::program::Program;
use oxyacc_tables::ll::{Plan, rule_text};
use oxyacc_templates::top_down::TABLES;
use oxyacc_templates::{comment_text, numbers};
use std::fmt::Debug;
use std::ops::Range;

pub fn emit(parser: &Parser<'_>, plan: &Plan) -> Engine {
    let grammar = parser.grammar;
    let program = Program::new(grammar, plan, true);
    let exits = top_down_exits(grammar, &program);
    // Only the tables can show the lookahead to an action.
    let descends =
        grammar.settings.algorithm == Algorithm::RecursiveDescent && !parser.rules.read_lookahead();
    let (mut items, mut values, mut reversals) = (String::new(), parser.values(), String::new());
    values.copy("bits", "");
    values.copy("descents", "");
    if descends {
        let functions = Functions::new(parser, plan, &program);
        items += &functions.items();
        values.set("bits", functions.bits());
        values.set("descents", functions.starts());
    }
    for id in TypeId::all(grammar.vocabulary.types.len()) {
        writeln!(reversals, "{}.reverse();", stack_of(id));
    }
    values.show("interrupts", &parser.rules.any_interrupts());
    values.flag("asks", looks_ahead(parser));
    values.copy("exits", "");
    if !exits.is_empty() {
        values.set("exits", numbers(&exits));
    }
    values.set("reductions", reductions(parser));
    values.copy("reversals", &reversals);
    values.show("tokens", &program.tokens);
    values.set("starts", format!("{:?}", program.starts));
    values.set("items", literals(&program.items, 8));
    values.set("rules", literals(&program.rules, 1));
    values.set("choices", literals(&program.choices, 1));
    values.set("cells", numbers(&program.cells));
    values.set("first", numbers(&program.first));
    values.set("has_value", format!("{:?}", program.has_value));
    match program.max_nesting {
        usize::MAX => values.copy("max_nesting", "usize::MAX"),
        limit => values.show("max_nesting", &limit),
    }
    values.show("has_error_rules", &program.has_error_rules);
    items += &values.fill(TABLES);
    let token = &parser.context.token.rust_type;
    Engine {
        descriptions: oxyacc_tables::descriptions::for_top_down(grammar, plan),
        rust_type: format!("yyrt::top_down::TopDown<{token}>"),
        items,
    }
}

/// Whether the parser must know which tokens can come next, for the lexer or for a typed tree.
fn looks_ahead(parser: &Parser<'_>) -> bool {
    parser.is_asked() || parser.grammar.settings.has_typed_tree
}

/// The runtime's table entries are plain data, whose `Debug` form is their literal.
fn literals(entries: &[impl Debug], per_line: usize) -> String {
    let mut text = String::new();
    for (index, entry) in entries.iter().enumerate() {
        let gap = if index % per_line == 0 { "\n" } else { " " };
        write!(text, "{gap}{entry:?},");
    }
    text.trim_start().to_owned()
}

/// The arms of `reduce`.
fn reductions(parser: &Parser<'_>) -> String {
    let grammar = parser.grammar;
    let mut arms = String::new();
    for number in grammar.starts.len()..grammar.rules.len() {
        let id = RuleId::new(number);
        let length = grammar.rules[id].rhs.len();
        let span = |positions: &Range<isize>| format!("yy_stack.span({length}, {positions:?})");
        let fail =
            |positions: &Range<isize>| format!("return yyrt::Err({})", failure(length, positions));
        let (statements, sets_span) = parser.rules.reduce_stacks(id, &span, &fail);
        let set_span = if sets_span {
            "yy_stack.set_top_span(yy_span); "
        } else {
            ""
        };
        writeln!(arms, "// {}", comment_text(&rule_text(grammar, id)));
        writeln!(
            arms,
            "{id} => {{ {statements}self.complete({id}, {length}, yy_stack); {set_span}}}"
        );
    }
    arms
}

fn failure(length: usize, positions: &Range<isize>) -> String {
    format!("yyrt::Halt::Failed(yy_fault, {length}, {positions:?})")
}
