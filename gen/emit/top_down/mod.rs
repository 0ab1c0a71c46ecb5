//! The top-down back ends: LL(1) tables, and for recursive descent the functions that run ahead.

mod descent;
mod scanning;

use super::parser::rules::stack_of;
use super::parser::{Engine, Parser};
use descent::Functions;
use oxyacc_grammar::RuleId;
use oxyacc_grammar::settings::Algorithm;
use oxyacc_syntax::util::text::join;
use oxyacc_syntax::vocabulary::TypeId;
use oxyacc_tables::completion::top_down_exits;
use oxyacc_tables::ll::program::Program;
use oxyacc_tables::ll::{Plan, rule_text};
use oxyacc_templates::top_down::TABLES;
use oxyacc_templates::{comment_text, fill, flag, numbers};
use std::fmt::Debug;
use std::ops::Range;

pub fn emit(parser: &Parser<'_>, plan: &Plan) -> Engine {
    let grammar = parser.grammar;
    let program = Program::new(grammar, plan, true);
    let exits = top_down_exits(grammar, &program);
    // Only the tables can show the lookahead to an action.
    let descends =
        grammar.settings.algorithm == Algorithm::RecursiveDescent && !parser.rules.read_lookahead();
    let functions = descends.then(|| Functions::new(parser, plan, &program));
    let reversal = |id| format!("        {}.reverse();\n", stack_of(id));
    let reversals = TypeId::all(grammar.vocabulary.types.len()).map(reversal);
    let mut items = functions.as_ref().map_or(String::new(), Functions::items);
    items += &fill(
        TABLES,
        &[
            ("generics", &parser.generics.declare),
            ("machine", &parser.machine_type),
            ("interrupts", &parser.rules.any_interrupts().to_string()),
            ("asks", flag(looks_ahead(parser))),
            (
                "bits",
                &functions.as_ref().map_or(String::new(), Functions::bits),
            ),
            (
                "exits",
                &if exits.is_empty() {
                    String::new()
                } else {
                    numbers(&exits)
                },
            ),
            ("reductions", &reductions(parser)),
            ("builds_tree", flag(grammar.settings.builds_tree)),
            (
                "descents",
                &functions.map_or(String::new(), |it| it.starts()),
            ),
            ("reversals", &join(reversals, "")),
            ("tokens", &program.tokens.to_string()),
            ("starts", &format!("{:?}", program.starts)),
            ("items", &literals(&program.items, 8)),
            ("rules", &literals(&program.rules, 1)),
            ("choices", &literals(&program.choices, 1)),
            ("cells", &numbers(&program.cells)),
            ("first", &numbers(&program.first)),
            ("has_value", &format!("{:?}", program.has_value)),
            (
                "max_nesting",
                &match program.max_nesting {
                    usize::MAX => "usize::MAX".to_owned(),
                    limit => limit.to_string(),
                },
            ),
            ("has_error_rules", &program.has_error_rules.to_string()),
        ],
    );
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
        text += &format!("{gap}{entry:?},");
    }
    text.trim_start().to_owned()
}

/// The arms of `reduce`.
fn reductions(parser: &Parser<'_>) -> String {
    let grammar = parser.grammar;
    let mut arms = String::new();
    for id in RuleId::all(grammar.rules.len()).skip(grammar.starts.len()) {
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
        arms += &format!("            // {}\n", comment_text(&rule_text(grammar, id)));
        arms += &format!(
            "            {id} => {{ {statements}self.complete({id}, {length}, yy_stack); {set_span}}}\n"
        );
    }
    arms
}

fn failure(length: usize, positions: &Range<isize>) -> String {
    format!("yyrt::Halt::Failed(yy_fault, {length}, {positions:?})")
}
