//! Writes `YyMachine`: the value stacks and parameters, and what the engines need to know of tokens.
//!
//! Each type has a stack of its own, so a value needs no tag and is as small as its type.

use super::lr::glr;
use super::rules::stack_of;
use super::{Parser, Scanner};
use crate::text::{Append, List, Values};
use oxyacc_grammar::{Grammar, SymbolId};
use oxyacc_lexer::keywords;
use oxyacc_syntax::vocabulary::TypeId;
use oxyacc_tables::descriptions::Description;
use oxyacc_templates::parser::MACHINE;
use oxyacc_templates::parser::SOURCE;

pub fn emit(parser: &Parser<'_>, descriptions: &[Description]) -> String {
    let (context, grammar, mut values) = (parser.context, parser.grammar, parser.values());
    values.copy("phantom", &parser.generics.phantom);
    values.copy("params", &parser.params.rust_type);
    values.set("stacks", stacks(parser).0);
    values.show("tracks_spans", &parser.rules.need_spans());
    values.set("initial_actions", parser.rules.initial_actions());
    values.flag("observes", parser.observes_rules());
    values.set("trivia", trivia(grammar));
    for name in &["lexer_params", "nodes", "steps"] {
        values.copy(name, "");
    }
    if parser.scanner.is_some() {
        values.copy("lexer_params", &context.lexer_params.rust_type);
    }
    if let Some(tape) = &parser.tape {
        values.set("nodes", tape.table());
        values.set("steps", tape.step_arms());
    }
    let mut list = List::new(",\n");
    for it in descriptions {
        write!(
            list,
            "yyrt::Description {{ text: {:?}, symbol: {}, tokens: &{:?}, inner: &{:?}, places: &{:?} }}",
            it.text, it.symbol, it.tokens, it.inner, it.places
        );
    }
    values.show("descriptions", &list);
    let discards = discards(grammar);
    values.set("whole", super::whole::emit(grammar, &discards));
    values.copy("discards", &discards);
    set_token_tables(parser, &mut values);
    set_token_arms(parser, &mut values);
    set_names_for_traces(grammar, &mut values);
    values.fill(MACHINE)
}

/// The fields that hold values, as they are declared and as they start out.
pub fn stacks(parser: &Parser<'_>) -> (String, String) {
    let (types, mut fields, mut empty) = (&parser.context.types, List::new("\n"), String::new());
    for (id, rust_type) in types.iter().enumerate() {
        write!(fields, "values_{id}: yyrt::Vec<{rust_type}>,");
        write!(empty, "values_{id}: yyrt::Vec::new(), ");
    }
    for (id, rust_type) in types.iter().enumerate() {
        if parser.rules.is_list_type[id] {
            write!(fields, "lists_{id}: yyrt::Lists<{rust_type}>,");
            write!(empty, "lists_{id}: yyrt::Default::default(), ");
        }
    }
    let sharing = glr::sharing(parser);
    for (id, rust_type) in types.iter().enumerate() {
        if sharing[id] != glr::Sharing::None {
            write!(fields, "shared_{id}: yyrt::Shared<{rust_type}>,");
            write!(empty, "shared_{id}: yyrt::Default::default(), ");
        }
    }
    (fields.text, empty)
}

/// Makes the scanner over text, and that over a reader, sources of the machine's tokens.
pub fn sources(parser: &Parser<'_>, scanner: &Scanner<'_>) -> String {
    let mut values = parser.values();
    values.copy("shortcuts", &scanner.shortcuts.methods);
    values.flag("asks", scanner.asks);
    values.show("puts_off", &scanner.puts_off);
    values.flag("rereads", scanner.lexer.rereads());
    values.set("trivia", trivia(parser.grammar));
    values.flag("has_layout", parser.context.vocabulary.has_layout());
    values.flag("switches", parser.rules.any_switches());
    values.flag("writes", scanner.writes);
    let mut source = |rust_type: &str, reader: &str| {
        values.copy("scanner", rust_type);
        values.copy("reader", reader);
        values.fill(SOURCE)
    };
    let reader = "YyR: yyrt::Reader";
    match &scanner.reading_type {
        // Text that actions edit is in a buffer with a reader too, so two impls would overlap.
        Some(it) if scanner.edits_input => {
            source(&it.replace("Buffered<'static", "Buffered<'_"), reader)
        }
        Some(it) => source(&scanner.rust_type, "") + &source(it, reader),
        None => source(&scanner.rust_type, ""),
    }
}

/// A pattern for the kinds of the tokens that `%trivia` names.
fn trivia(grammar: &Grammar) -> String {
    let mut kinds = List::new(" | ");
    for (kind, token) in grammar.vocabulary.tokens.iter().enumerate() {
        if token.is_trivia {
            kinds.add(&kind);
        }
    }
    kinds.text
}

fn set_token_tables(parser: &Parser<'_>, values: &mut Values) {
    let (vocabulary, reads_lookahead) = (parser.context.vocabulary, parser.rules.read_lookahead());
    let (mut spellings, mut codes, mut words) = (List::new(", "), List::new(", "), List::new(", "));
    for token in &vocabulary.tokens {
        write!(spellings, "{:?}", token.spelling);
        if reads_lookahead {
            codes.add(&token.code);
        }
    }
    let lexer = parser.scanner.map(|it| it.lexer);
    for (id, word) in &keywords(vocabulary, lexer, parser.context.sources) {
        write!(words, "({id}, {word:?})");
    }
    values.show("spellings", &spellings);
    values.show("token_codes", &codes);
    values.show("keywords", &words);
}

/// The arms that tell a token's kind, shift its value, and make one up for a repair.
fn set_token_arms(parser: &Parser<'_>, values: &mut Values) {
    let (context, repairs) = (parser.context, parser.grammar.settings.repairs);
    let (mut kinds, mut shifts, mut inventions) =
        (List::new("\n"), List::new("\n"), List::new("\n"));
    for (id, token) in context.vocabulary.tokens.iter().enumerate() {
        let Some(variant) = &context.token.variants[id] else {
            if let Some(stack) = token.value.map(stack_of) {
                write!(
                    shifts,
                    "yyrt::None if yy_kind == {id} => {stack}.push(yyrt::Default::default()),"
                );
            }
            continue;
        };
        write!(kinds, "Token::{variant} {{ .. }} => {id},");
        if let Some(stack) = token.value.map(stack_of) {
            write!(
                shifts,
                "yyrt::Some(Token::{variant}(yy)) => {stack}.push(yy),"
            );
        }
        match token.value {
            _ if !repairs => {}
            Some(value_type) => {
                let default = default_of(&context.types[value_type]);
                write!(inventions, "{id} => {default}.map(Token::{variant}),");
            }
            None => write!(inventions, "{id} => yyrt::Some(Token::{variant}),"),
        }
    }
    values.show("kinds", &kinds);
    values.show("shifts", &shifts);
    values.show("inventions", &inventions);
}

fn discards(grammar: &Grammar) -> String {
    let mut arms = List::new("\n");
    for (id, symbols) in symbols_by_type(grammar).iter().enumerate() {
        if !symbols.is_empty() {
            let stack = stack_of(TypeId::new(id));
            write!(arms, "{symbols} => _ = {stack}.pop(),");
        }
    }
    arms.text
}

/// For each type, a pattern for the symbols that have it.
pub fn symbols_by_type(grammar: &Grammar) -> Vec<String> {
    let mut patterns = vec![String::new(); grammar.vocabulary.types.len()];
    for symbol in SymbolId::all(grammar.symbol_count()) {
        if let Some(id) = grammar.value_type(symbol) {
            let bar = if patterns[id].is_empty() { "" } else { " | " };
            write!(patterns[id], "{bar}{symbol}");
        }
    }
    patterns
}

/// An `Option` with the type's default, if it has one.
pub fn default_of(rust_type: &str) -> String {
    format!(
        "{{ use yyrt::{{HasDefault as _, LacksDefault as _}}; (&yyrt::Maybe::<{rust_type}>::new()).default_value() }}"
    )
}

/// The text of each rule and the name of each nonterminal, if the parser traces.
fn set_names_for_traces(grammar: &Grammar, values: &mut Values) {
    let (mut rules, mut names) = (List::new("\n"), List::new(", "));
    if grammar.settings.traces {
        for rule in &grammar.rules {
            let mut text = format!("{}:", grammar.name(rule.lhs));
            for &symbol in &rule.rhs {
                write!(text, " {}", grammar.name(symbol));
            }
            write!(rules, "{text:?},");
        }
        for nonterminal in &grammar.nonterminals {
            write!(names, "{:?}", nonterminal.name);
        }
    }
    values.show("rules", &rules);
    values.show("nonterminals", &names);
}
