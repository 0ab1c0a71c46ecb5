//! The tables of an LR parser, and its reductions.

use super::{Engine, Parser, direct};
use crate::emit::template::{comment_text, fill, join, numbers};
use crate::grammar::{Grammar, RuleId};
use crate::lr::packed::{Layout, Matrix, Packed};
use crate::lr::tables::Tables;
use std::ops::Range;

const TEMPLATE: &str = include_str!("../../../templates/parser/lr.rs.in");

/// With more rules than this, those that leave the values alone share one arm, for rustc's sake.
const MOST_IDLE_ARMS: usize = 600;

pub fn emit(parser: &Parser<'_>, tables: &Tables) -> Engine {
    let (grammar, rules) = (parser.grammar, &parser.rules);
    let passes_on = |rule: RuleId| {
        grammar.rules[rule].rhs.len() == 1 && rules.is_idle(rule) && !parser.observes_rules()
    };
    let layout = Layout::new(grammar, tables, passes_on);
    let packed = layout.pack();
    let (entry, arrays) = arrays(&packed);
    let items = fill(
        TEMPLATE,
        &[
            ("generics", &parser.generics.declare()),
            ("machine", &parser.machine_type()),
            ("entry", entry),
            ("arrays", &arrays),
            ("reading", &packed.reading.to_string()),
            ("states", &packed.states.to_string()),
            ("codes", &packed.codes.to_string()),
            ("action_width", &packed.actions.width.to_string()),
            ("goto_width", &packed.gotos.width.to_string()),
            ("chain_width", &packed.chains.width.to_string()),
            ("repairs", &grammar.settings.repairs.to_string()),
            (
                "corrects_lookahead",
                &grammar.settings.corrects_lookahead.to_string(),
            ),
            ("may_spin", &layout.may_spin.to_string()),
            ("interrupts", &rules.any_interrupts().to_string()),
            ("reductions", &reductions(parser, &layout)),
            ("direct", &direct::emit(parser, &layout).unwrap_or_default()),
        ],
    );
    Engine {
        rust_type: format!("yyrt::Lr<{}>", parser.context.token.rust_type()),
        items,
    }
}

/// The type of the entries, and the statics.
fn arrays(packed: &Packed) -> (&'static str, String) {
    let Packed {
        actions,
        gotos,
        chains,
        ..
    } = packed;
    let mut arrays = vec![
        ("STARTS".to_owned(), &packed.starts),
        ("SYMBOLS".to_owned(), &packed.symbols),
        ("REDUCTIONS".to_owned(), &packed.reductions),
        ("CHAINS".to_owned(), &chains.entries),
    ];
    for (
        name,
        Matrix {
            rows,
            blocks,
            entries,
            ..
        },
    ) in [("ACTION", actions), ("GOTO", gotos)]
    {
        arrays.extend([
            (format!("{name}_ROWS"), rows),
            (format!("{name}_BLOCKS"), blocks),
            (format!("{name}S"), entries),
        ]);
    }
    let is_narrow = arrays
        .iter()
        .all(|(_, values)| values.iter().all(|&value| value <= u32::from(u16::MAX)));
    let entry = if is_narrow { "u16" } else { "u32" };
    let statics = arrays.iter().map(|(name, values)| {
        format!(
            "#[allow(dead_code)]\nstatic YY_{name}: [{entry}; {}] = [{}];",
            values.len(),
            numbers(values)
        )
    });
    (entry, join(statics, "\n"))
}

/// The arms of `reduce`. With a rule's length and nonterminal as constants, the processor need not
/// wait for a table to know where the stack's top is.
fn reductions(parser: &Parser<'_>, layout: &Layout<'_>) -> String {
    let grammar = parser.grammar;
    let mut codes: Vec<Vec<u32>> = RuleId::all(grammar.rules.len())
        .map(|rule| vec![layout.rule_code(rule)])
        .collect();
    for &state in &layout.coded[layout.reading..] {
        layout
            .lone_reduction(state)
            .into_iter()
            .for_each(|rule| codes[rule].push(layout.code_of[state]));
    }
    let mut arms = String::new();
    for id in RuleId::all(grammar.rules.len()).filter(|&rule| !grammar.is_accept_rule(rule)) {
        if grammar.rules.len() > MOST_IDLE_ARMS && parser.rules.is_idle(id) {
            continue;
        }
        let (length, nonterminal) = (
            grammar.rules[id].rhs.len(),
            grammar.rules[id].lhs.index() - grammar.token_count(),
        );
        let span = |positions: &Range<isize>| format!("yy_stack.span({length}, {positions:?})");
        let fail = |positions: &Range<isize>| {
            format!("return yyrt::Err(yyrt::Halt::Failed(yy_fault, {length}, {positions:?}))")
        };
        let (statements, sets_span) = parser.rules.reduce_stacks(id, &span, &fail);
        let set_span = if sets_span {
            ".inspect(|_| yy_stack.set_top_span(yy_span))"
        } else {
            ""
        };
        arms += &format!("            // {}\n", rule_comment(grammar, id));
        arms += &format!(
            "            {} => {{ {statements}self.go_to({id}, {length}, {nonterminal}, yy_state, yy_stack){set_span} }}\n",
            join(&codes[id], " | ")
        );
    }
    arms
}

fn rule_comment(grammar: &Grammar, rule: RuleId) -> String {
    let rule = &grammar.rules[rule];
    let symbols = join(
        rule.rhs
            .iter()
            .map(|&symbol| format!(" {}", grammar.name(symbol))),
        "",
    );
    comment_text(&format!("{}:{symbols}", grammar.name(rule.lhs)))
}
