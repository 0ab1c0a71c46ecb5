//! Writes `YyMachine`: the value stacks and parameters, and what the engines need to know of tokens.
//!
//! Each type has a stack of its own, so a value needs no tag and is as small as its type.

use super::lr::glr;
use super::rules::stack_of;
use super::tape::Plan;
use super::{Parser, Scanner};
use oxyacc_grammar::{Grammar, SymbolId};
use oxyacc_lexer::keywords;
use oxyacc_syntax::util::iter::Gather;
use oxyacc_syntax::util::text::join;
use oxyacc_syntax::vocabulary::TypeId;
use oxyacc_tables::descriptions::Description;
use oxyacc_templates::parser::MACHINE;
use oxyacc_templates::parser::SOURCE;
use oxyacc_templates::{fill, flag};

pub fn emit(parser: &Parser<'_>, descriptions: &[Description]) -> String {
    let Parser {
        context, grammar, ..
    } = parser;
    let vocabulary = context.vocabulary;
    let types = || TypeId::all(vocabulary.types.len());
    let stacks = types().map(|id| format!("    values_{id}: yyrt::Vec<{}>,", context.types[id]));
    let lists = (parser.rules.list_types.iter())
        .map(|&id| format!("\n    lists_{id}: yyrt::Lists<{}>,", context.types[id]));
    let shared = glr::fields(parser, &|name, it| {
        format!("\n    {name}: yyrt::Shared<{it}>,")
    });
    let kinds = context
        .token
        .iter()
        .map(|(id, variant)| format!("            Token::{variant} {{ .. }} => {id},"));
    let spellings = vocabulary
        .tokens
        .iter()
        .map(|token| format!("{:?}", token.spelling));
    let keywords = keywords(
        vocabulary,
        parser.scanner.map(|it| it.lexer),
        context.sources,
    )
    .into_iter()
    .map(|(id, word)| format!("({id}, {word:?})"));
    let reads_lookahead = parser.rules.read_lookahead();
    let codes = vocabulary
        .tokens
        .iter()
        .map(|token| token.code)
        .filter(|_| reads_lookahead);
    let (settings, tape) = (&grammar.settings, parser.tape.as_ref());
    fill(
        MACHINE,
        &[
            ("generics", &parser.generics.declare()),
            ("machine", &parser.machine_type()),
            ("phantom", &parser.generics.phantom()),
            ("token", &context.token.rust_type()),
            ("params", &parser.params.rust_type()),
            (
                "lexer_params",
                &parser
                    .scanner
                    .map_or(String::new(), |_| context.lexer_params.rust_type()),
            ),
            ("stacks", &(join(stacks, "\n") + &join(lists, "") + &shared)),
            ("tracks_spans", &parser.rules.need_spans().to_string()),
            ("spellings", &join(spellings, ", ")),
            (
                "descriptions",
                &join(descriptions.iter().map(description), ",\n"),
            ),
            ("keywords", &join(keywords, ", ")),
            ("initial_actions", &parser.rules.initial_actions()),
            ("token_codes", &join(codes, ", ")),
            ("kinds", &join(kinds, "\n")),
            ("shifts", &shifts(parser)),
            ("discards", &discards(grammar)),
            ("whole", &super::whole::emit(grammar, &discards(grammar))),
            (
                "inventions",
                &if settings.repairs {
                    inventions(parser)
                } else {
                    String::new()
                },
            ),
            ("observes", flag(parser.observes_rules())),
            ("builds_tree", flag(settings.builds_tree)),
            ("is_typed", flag(settings.has_typed_tree)),
            ("nodes", &tape.map_or(String::new(), Plan::table)),
            ("steps", &tape.map_or(String::new(), Plan::step_arms)),
            ("trivia", &trivia(grammar)),
            ("traces", flag(settings.traces)),
            (
                "rules",
                &if settings.traces {
                    rule_table(grammar)
                } else {
                    String::new()
                },
            ),
            (
                "nonterminals",
                &if settings.traces {
                    nonterminal_names(grammar)
                } else {
                    String::new()
                },
            ),
        ],
    )
}

/// Makes the scanner over text, and that over a reader, sources of the machine's tokens.
pub fn sources(parser: &Parser<'_>, scanner: &Scanner<'_>) -> String {
    let source = |rust_type: &str, reader: &str| {
        let values = [
            ("declarations", &*parser.generics.declarations()),
            ("machine", &parser.machine_type()),
            ("token", &parser.context.token.rust_type()),
            ("shortcuts", &scanner.shortcuts.methods),
            ("scanner", rust_type),
            ("reader", reader),
            ("asks", flag(scanner.asks)),
            ("puts_off", &scanner.puts_off.to_string()),
            ("rereads", flag(scanner.lexer.rereads())),
            ("trivia", &trivia(parser.grammar)),
            ("has_layout", flag(parser.context.vocabulary.has_layout())),
            ("switches", flag(parser.rules.any_switches())),
            ("writes", flag(scanner.writes)),
        ];
        fill(SOURCE, &values)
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
    let tokens = &grammar.vocabulary.tokens;
    join((0..tokens.len()).filter(|&it| tokens[it].is_trivia), " | ")
}

fn description(it: &Description) -> String {
    format!(
        "yyrt::Description {{ text: {:?}, symbol: {}, tokens: &{:?}, inner: &{:?}, places: &{:?} }}",
        it.text, it.symbol, it.tokens, it.inner, it.places
    )
}

fn shifts(parser: &Parser<'_>) -> String {
    let mut arms = Vec::new();
    for (id, token) in
        SymbolId::all(parser.grammar.token_count()).zip(&parser.context.vocabulary.tokens)
    {
        let Some(stack) = token.value.map(stack_of) else {
            continue;
        };
        arms.push(match &parser.context.token.variants[id] {
            Some(variant) => format!("            yyrt::Some(Token::{variant}(yy)) => {stack}.push(yy),"),
            None => format!("            yyrt::None if yy_kind == {id} => {stack}.push(yyrt::Default::default()),"),
        });
    }
    arms.join("\n")
}

fn discards(grammar: &Grammar) -> String {
    let mut symbols = vec![Vec::new(); grammar.vocabulary.types.len()];
    for symbol in SymbolId::all(grammar.symbol_count()) {
        if let Some(value_type) = grammar.value_type(symbol) {
            symbols[value_type].push(symbol);
        }
    }
    let used = TypeId::all(symbols.len()).filter(|&id| !symbols[id].is_empty());
    join(
        used.map(|id| {
            format!(
                "            {} => _ = {}.pop(),",
                join(&symbols[id], " | "),
                stack_of(id)
            )
        }),
        "\n",
    )
}

fn inventions(parser: &Parser<'_>) -> String {
    let vocabulary = parser.context.vocabulary;
    let arms = parser
        .context
        .token
        .iter()
        .map(|(id, variant)| match vocabulary.tokens[id].value {
            Some(value_type) => format!(
                "            {id} => {}.map(Token::{variant}),",
                default_of(&parser.context.types[value_type])
            ),
            None => format!("            {id} => yyrt::Some(Token::{variant}),"),
        });
    join(arms, "\n")
}

/// An `Option` with the type's default, if it has one.
pub fn default_of(rust_type: &str) -> String {
    format!(
        "{{ use yyrt::{{HasDefault as _, LacksDefault as _}}; (&yyrt::Maybe::<{rust_type}>::new()).default_value() }}"
    )
}

/// The text of each rule, for a trace.
fn rule_table(grammar: &Grammar) -> String {
    let rows = grammar.rules.iter().map(|rule| {
        let symbols = rule
            .rhs
            .iter()
            .concat_map(|&symbol| [" ", grammar.name(symbol)]);
        let text = format!("{}:{}", grammar.name(rule.lhs), join(symbols, ""));
        format!("    {text:?},")
    });
    join(rows, "\n")
}

fn nonterminal_names(grammar: &Grammar) -> String {
    join(
        grammar
            .nonterminals
            .iter()
            .map(|nonterminal| format!("{:?}", nonterminal.name)),
        ", ",
    )
}
