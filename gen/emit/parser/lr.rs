//! Writes the tables of an LR parser, and the `match` that runs the action of each reduction.
//!
//! Every LR parser has them, also one with direct code, which hands errors and pushed tokens to them.

pub mod glr;

use super::{Engine, Parser, direct};
use oxyacc_grammar::RuleId;
use oxyacc_syntax::util::iter::{Gather, PushAll};
use oxyacc_syntax::util::text::join;
use oxyacc_tables::completion::lr_exits;
use oxyacc_tables::ll::rule_text;
use oxyacc_tables::lr::packed::{Packed, StateCodes};
use oxyacc_tables::lr::tables::Tables;
use oxyacc_templates::parser::LR;
use oxyacc_templates::parser::REDUCTIONS;
use oxyacc_templates::{comment_text, fill, flag, numbers};
use std::ops::Range;

/// The time to compile one function, and its frame in a debug build, grow faster than its rules. A
/// bigger grammar's reductions go into methods of their own.
const MOST_INLINED_RULES: usize = 450;
const RULES_PER_METHOD: usize = 32;

pub fn emit(parser: &Parser<'_>, tables: &Tables) -> Engine {
    let (grammar, rules) = (parser.grammar, &parser.rules);
    let passes_on = |rule: RuleId| {
        grammar.rules[rule].rhs.len() == 1
            && rules.is_idle(rule)
            && !(rules.splits && grammar.rules[rule].preference.is_declared())
            && !grammar.settings.traces
            && (parser.tape.as_ref()).is_none_or(|it| it.ignores(grammar, rule))
    };
    let state_codes = StateCodes::new(grammar, tables, passes_on);
    let packed = state_codes.pack();
    let exits = lr_exits(&state_codes);
    let (entry, mut arrays) = arrays(&packed, &exits);
    let mut splitting = String::new();
    if rules.splits {
        splitting = glr::methods(parser, entry);
        arrays += "\n\n";
        arrays += glr::tables(parser, &state_codes, entry).trim_end();
    }
    let (reductions, methods) = reductions(parser, &state_codes);
    let items = fill(
        LR,
        &[
            ("generics", &parser.generics.declare()),
            ("machine", &parser.machine_type()),
            ("entry", entry),
            ("asks", flag(parser.is_asked())),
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
            ("checked", &join(state_codes.checked.iter(), " | ")),
            ("may_spin", &state_codes.may_spin.to_string()),
            ("interrupts", &rules.any_interrupts().to_string()),
            ("reductions", &reductions),
            ("methods", &methods),
            ("glr", splitting.trim_end()),
            (
                "direct",
                &direct::emit(parser, &state_codes).unwrap_or_default(),
            ),
        ],
    );
    Engine {
        descriptions: oxyacc_tables::descriptions::for_lr(&state_codes),
        rust_type: format!("yyrt::Lr<{}>", parser.context.token.rust_type()),
        items,
    }
}

/// The type of the entries, and the statics.
fn arrays(packed: &Packed, exits: &Vec<u32>) -> (&'static str, String) {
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
    arrays.push_all((!exits.is_empty()).then(|| ("EXITS".to_owned(), exits)));
    let mut bases = String::new();
    for (name, matrix) in [("ACTION", actions), ("GOTO", gotos)] {
        add_array(&mut bases, &format!("{name}_BASES"), "u32", &matrix.bases);
        let parts = [
            ("_DEFAULTS", &matrix.defaults),
            ("_COLUMNS", &matrix.columns),
            ("S", &matrix.entries),
        ];
        arrays.push_all(parts.map(|(suffix, values)| (format!("{name}{suffix}"), values)));
    }
    let is_narrow = arrays
        .iter()
        .all(|(_, values)| values.iter().all(|&value| value <= u32::from(u16::MAX)));
    let entry = if is_narrow { "u16" } else { "u32" };
    let mut statics = String::new();
    for (name, values) in &arrays {
        add_array(&mut statics, name, entry, values);
    }
    (entry, statics + bases.trim_end())
}

fn add_array(statics: &mut String, name: &str, entry: &str, values: &[u32]) {
    *statics += &format!("static YY_{name}: [{entry}; {}] = [", values.len());
    *statics += &numbers(values);
    *statics += "];\n";
}

/// The arms of `reduce`, and the methods that they call.
fn reductions(parser: &Parser<'_>, state_codes: &StateCodes<'_>) -> (String, String) {
    let grammar = parser.grammar;
    let mut codes: Vec<Vec<u32>> =
        RuleId::all(grammar.rules.len()).map_vec(|rule| vec![state_codes.rule_code(rule)]);
    for &state in &state_codes.coded[state_codes.reading..] {
        for rule in state_codes.lone_reduction(state).into_iter() {
            codes[rule].push(state_codes.code_of[state]);
        }
    }
    let rules = RuleId::all(grammar.rules.len()).filter(|&rule| !grammar.is_accept_rule(rule));
    if grammar.rules.len() <= MOST_INLINED_RULES {
        return (
            join(rules.map(|rule| arm(parser, rule, &codes[rule], true)), ""),
            String::new(),
        );
    }
    let busy = rules.filter_vec(|&rule| !parser.rules.is_idle(rule));
    let (mut arms, mut methods) = (String::new(), String::new());
    for (index, group) in busy.chunks(RULES_PER_METHOD).enumerate() {
        let (name, all_codes) = (
            format!("yy_reduce_{index}"),
            join(group.iter().concat_map(|&rule| &codes[rule]), " | "),
        );
        arms += &format!(
            "            {all_codes} => self.{name}(yy_code, yy_state, yy_stack, yy_control),\n"
        );
        let inner = join(
            group
                .iter()
                .map(|&rule| arm(parser, rule, &codes[rule], false)),
            "",
        );
        let (generics, machine) = (parser.generics.declare(), parser.machine_type());
        methods += &fill(
            REDUCTIONS,
            &[
                ("generics", &generics),
                ("machine", &machine),
                ("name", &name),
                ("arms", &inner),
            ],
        );
    }
    (arms, methods)
}

/// With a goto of its own, a rule's length and nonterminal are constants, and the processor need not
/// wait for a table to know where the stack's top is.
fn arm(parser: &Parser<'_>, id: RuleId, codes: &[u32], has_own_goto: bool) -> String {
    let (grammar, rule) = (parser.grammar, &parser.grammar.rules[id]);
    let (length, nonterminal) = (rule.rhs.len(), rule.lhs.index() - grammar.token_count());
    let span = |positions: &Range<isize>| format!("yy_stack.span({length}, {positions:?})");
    let fail = |positions: &Range<isize>| {
        format!("return yyrt::Err(yyrt::Halt::Failed(yy_fault, {length}, {positions:?}))")
    };
    let (mut code, sets_span) = parser.rules.reduce_stacks(id, &span, &fail);
    if has_own_goto || sets_span {
        let set_span = if sets_span {
            ".inspect(|_| yy_stack.set_top_span(yy_span))"
        } else {
            ""
        };
        code += &format!(
            "return self.go_to({id}, {length}, {nonterminal}, yy_state, yy_stack){set_span};"
        );
    }
    format!(
        "            // {}\n            {} => {{ {code} }}\n",
        comment_text(&rule_text(grammar, id)),
        join(codes, " | ")
    )
}
