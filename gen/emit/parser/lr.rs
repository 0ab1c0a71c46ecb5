//! Writes the tables of an LR parser, and the `match` that runs the action of each reduction.
//!
//! Every LR parser has them, also one with direct code, which hands errors and pushed tokens to them.

pub mod glr;

use super::{Engine, Parser, direct};
use crate::text::{Append, List, Values};
use oxyacc_grammar::RuleId;
use oxyacc_tables::completion::lr_exits;
use oxyacc_tables::ll::rule_text;
use oxyacc_tables::lr::packed::{Packed, StateCodes};
use oxyacc_tables::lr::tables::Tables;
use oxyacc_templates::parser::LR;
use oxyacc_templates::parser::REDUCTIONS;
use oxyacc_templates::{comment_text, numbers};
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
    let mut values = parser.values();
    values.copy("glr", "");
    if rules.splits {
        values.copy("glr", glr::methods(parser, entry).trim_end());
        arrays += "\n\n";
        arrays += glr::tables(parser, &state_codes, entry).trim_end();
    }
    let mut checked = List::new(" | ");
    for token in state_codes.checked.iter() {
        checked.add(&token);
    }
    values.copy("entry", entry);
    values.flag("asks", parser.is_asked());
    values.set("arrays", arrays);
    values.show("reading", &packed.reading);
    values.show("states", &packed.states);
    values.show("codes", &packed.codes);
    values.show("action_width", &packed.actions.width);
    values.show("goto_width", &packed.gotos.width);
    values.show("chain_width", &packed.chains.width);
    values.show("repairs", &grammar.settings.repairs);
    values.show("corrects_lookahead", &grammar.settings.corrects_lookahead);
    values.show("checked", &checked);
    values.show("may_spin", &state_codes.may_spin);
    values.show("interrupts", &rules.any_interrupts());
    set_reductions(parser, &state_codes, &mut values);
    values.set("direct", direct::emit(parser, &state_codes));
    Engine {
        descriptions: oxyacc_tables::descriptions::for_lr(&state_codes),
        rust_type: format!("yyrt::Lr<{}>", parser.context.token.rust_type),
        items: values.fill(LR),
    }
}

/// The type of the entries, and the statics.
fn arrays(packed: &Packed, exits: &[u32]) -> (&'static str, String) {
    let (actions, gotos) = (&packed.actions, &packed.gotos);
    let arrays: &[(&str, &[u32])] = &[
        ("STARTS", &packed.starts),
        ("SYMBOLS", &packed.symbols),
        ("REDUCTIONS", &packed.reductions),
        ("CHAINS", &packed.chains.entries),
        ("EXITS", exits),
        ("ACTION_DEFAULTS", &actions.defaults),
        ("ACTION_COLUMNS", &actions.columns),
        ("ACTIONS", &actions.entries),
        ("GOTO_DEFAULTS", &gotos.defaults),
        ("GOTO_COLUMNS", &gotos.columns),
        ("GOTOS", &gotos.entries),
    ];
    let (mut entry, mut statics) = ("u16", String::new());
    for (_, values) in arrays {
        if values.iter().any(|&value| value > u32::from(u16::MAX)) {
            entry = "u32";
        }
    }
    for &(name, values) in arrays {
        if name != "EXITS" || !values.is_empty() {
            add_array(&mut statics, name, entry, values);
        }
    }
    add_array(&mut statics, "ACTION_BASES", "u32", &actions.bases);
    add_array(&mut statics, "GOTO_BASES", "u32", &gotos.bases);
    statics.pop();
    (entry, statics)
}

fn add_array(statics: &mut String, name: &str, entry: &str, values: &[u32]) {
    write!(statics, "static YY_{name}: [{entry}; {}] = [", values.len());
    *statics += &numbers(values);
    *statics += "];\n";
}

/// Sets the arms of `reduce`, and the methods that they call.
fn set_reductions(parser: &Parser<'_>, state_codes: &StateCodes<'_>, values: &mut Values) {
    let grammar = parser.grammar;
    let (mut codes, mut arms, mut methods) = (Vec::new(), String::new(), String::new());
    for rule in RuleId::all(grammar.rules.len()) {
        codes.push(state_codes.rule_code(rule).to_string());
    }
    for &state in &state_codes.coded[state_codes.reading..] {
        if let Some(rule) = state_codes.lone_reduction(state) {
            write!(codes[rule], " | {}", state_codes.code_of[state]);
        }
    }
    let mut busy = Vec::new();
    for rule in RuleId::all(grammar.rules.len()) {
        if grammar.is_accept_rule(rule) {
            continue;
        } else if grammar.rules.len() <= MOST_INLINED_RULES {
            add_arm(&mut arms, parser, rule, &codes[rule], true);
        } else if !parser.rules.is_idle(rule) {
            busy.push(rule);
        }
    }
    for index in 0..busy.len().div_ceil(RULES_PER_METHOD) {
        let (start, mut method) = (index * RULES_PER_METHOD, parser.values());
        let (mut all_codes, mut inner) = (List::new(" | "), String::new());
        for &rule in &busy[start..busy.len().min(start + RULES_PER_METHOD)] {
            all_codes.add(&codes[rule]);
            add_arm(&mut inner, parser, rule, &codes[rule], false);
        }
        writeln!(
            arms,
            "{all_codes} => self.yy_reduce_{index}(yy_code, yy_state, yy_stack, yy_control),"
        );
        method.set("name", format!("yy_reduce_{index}"));
        method.copy("arms", &inner);
        methods += &method.fill(REDUCTIONS);
    }
    values.set("reductions", arms);
    values.set("methods", methods);
}

/// With a goto of its own, a rule's length and nonterminal are constants, and the processor need not
/// wait for a table to know where the stack's top is.
fn add_arm(arms: &mut String, parser: &Parser<'_>, id: RuleId, codes: &str, has_own_goto: bool) {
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
        write!(
            code,
            "return self.go_to({id}, {length}, {nonterminal}, yy_state, yy_stack){set_span};"
        );
    }
    let comment = comment_text(&rule_text(grammar, id));
    writeln!(arms, "// {comment}\n{codes} => {{ {code} }}");
}
