//! Writes what a user calls: `parse`, `parse_recovering` and `Parser`.
//!
//! They only forward to the runtime's `Driver`, and are generated because they take the parameters.

use super::Parser;
use super::lr::glr;
use super::machine::default_of;
use crate::token::identifier;
use oxyacc_syntax::util::iter::Gather;
use oxyacc_syntax::util::order::Order;
use oxyacc_syntax::util::text::join;
use oxyacc_syntax::vocabulary::TypeId;
use oxyacc_templates::parser::PARSER;
use oxyacc_templates::parser::START;
use oxyacc_templates::{comment_text, fill, flag};

pub fn emit(parser: &Parser<'_>, engine: &str) -> String {
    let Parser {
        context,
        grammar,
        generics,
        ..
    } = parser;
    let mut fields = parser
        .params
        .fields
        .iter()
        .chain(&context.lexer_params.fields)
        .collect_vec();
    fields.order_by_key(|field| field.index);
    let stacks = TypeId::all(context.vocabulary.types.len())
        .map(|id| format!("values_{id}: yyrt::Vec::new(), "));
    let lists = (parser.rules.list_types.iter())
        .map(|id| format!("lists_{id}: yyrt::Default::default(), "));
    let shared = glr::fields(parser, &|name, _| {
        format!("{name}: yyrt::Default::default(), ")
    });
    let input_type = parser.scanner.map_or("", |scanner| {
        if scanner.lexer.options.bytes {
            "[u8]"
        } else {
            "str"
        }
    });
    let is_typed = grammar.settings.has_typed_tree;
    let either = |typed: &str, other: &str| if is_typed { typed } else { other }.to_owned();
    let recovered = |value: &str| either(value, &format!("yyrt::Option<{value}>"));
    let shared = [
        ("is_typed", flag(is_typed).to_owned()),
        ("value_bound", either(": yyrt::tree::OwnsText", "")),
        ("with_text", either("yy_text", "source")),
        ("recovering", either("whole", "recovering")),
        (
            "outcome",
            either("a whole tree", "the value if the parse reached the end"),
        ),
        ("declarations", generics.declarations()),
        ("names", generics.names()),
        ("generics", generics.declare()),
        ("turbofish", format!("::<{}_>", generics.names())),
        ("machine", parser.machine_type()),
        ("engine", engine.to_owned()),
        ("token", context.token.rust_type()),
        (
            "input",
            if fields.iter().any(|field| field.name == "input") {
                "yy_input"
            } else {
                "input"
            }
            .to_owned(),
        ),
        ("input_type", input_type.to_owned()),
        (
            "reading_scanner",
            parser
                .scanner
                .and_then(|it| it.reading_type.clone())
                .unwrap_or_default(),
        ),
        (
            "has_extra",
            flag(
                parser
                    .scanner
                    .is_some_and(|it| it.lexer.options.extra_type.is_some()),
            )
            .to_owned(),
        ),
        (
            "input_bound",
            parser.scanner.map_or(String::new(), |it| it.bound.clone()),
        ),
        (
            "parameters",
            join(fields.iter().map(|field| field.parameter()), ""),
        ),
        (
            "arguments",
            join(fields.iter().map(|field| &field.name), ", "),
        ),
        ("stacks", join(stacks, "") + &join(lists, "") + &shared),
        ("params", parser.params.construction()),
        (
            "lexer_params",
            parser
                .scanner
                .map_or(String::new(), |_| context.lexer_params.construction()),
        ),
        ("builds_tree", flag(grammar.settings.builds_tree).to_owned()),
        (
            "reads_lookahead",
            flag(parser.rules.read_lookahead()).to_owned(),
        ),
        ("traces", flag(grammar.settings.traces).to_owned()),
    ];
    let shared: Vec<(&str, &str)> = shared
        .iter()
        .map_vec(|(name, value)| (*name, value.as_str()));

    // The first start symbol has the plain names too.
    let mut suffixes = vec![(0, String::new())];
    for (index, start) in grammar
        .starts
        .iter()
        .enumerate()
        .filter(|_| grammar.starts.len() > 1)
    {
        let mut suffix = identifier(&format!("_{}", grammar.name(start.symbol)));
        let clashes = |suffix: &str, other: &str| {
            [(suffix, other), (other, suffix)]
                .iter()
                .any(|(a, b)| *a == *b || *a == format!("{b}_recovering"))
        };
        while suffixes.iter().any(|(_, other)| clashes(&suffix, other)) {
            suffix.push('_');
        }
        suffixes.push((index, suffix));
    }
    let mut items = String::new();
    for (index, suffix) in suffixes {
        let symbol = grammar.starts[index].symbol;
        let (value, take_value) = start_value(parser, index);
        let (index, name) = (index.to_string(), comment_text(grammar.name(symbol)));
        let written = grammar
            .value_type(symbol)
            .filter(|_| !grammar.settings.builds_tree);
        let written = written.map_or(&value, |id| &context.vocabulary.types[id]);
        let own = [
            ("written_value", &**written),
            ("recovered", &recovered(written)),
            ("index", &*index),
            ("suffix", &suffix),
            ("start", &name),
            ("value", &value),
            ("take_value", &take_value),
        ];
        items += &fill(START, &[&shared[..], &own].concat());
    }
    let (value, _) = start_value(parser, 0);
    let own = [("value", &*value), ("recovered", &recovered("YyValue"))];
    items + &fill(PARSER, &[&shared[..], &own].concat())
}

/// The type that a parse gives, and the expression that takes it from `yy_machine`. After
/// `YYACCEPT` there may be none.
fn start_value(parser: &Parser<'_>, start: usize) -> (String, String) {
    let symbol = parser.grammar.starts[start].symbol;
    match &parser.tape {
        Some(tape) if parser.grammar.settings.has_typed_tree => {
            let index = if start == 0 {
                String::new()
            } else {
                format!(", {start}")
            };
            let root = tape.roots[start];
            return (
                format!("yyrt::SyntaxTree<'input, SyntaxKind{index}>"),
                format!(
                    "yyrt::Some(yyrt::SyntaxTree::new(&mut yy_machine.tree, yyrt::{root:?}, yy_machine.text))"
                ),
            );
        }
        Some(_) => {
            let tree =
                format!("yyrt::Some(yyrt::tree::plain(&mut yy_machine.tree, YY_KINDS, {symbol}))");
            return ("yyrt::Tree<SyntaxKind>".to_owned(), tree);
        }
        None => {}
    }
    match parser.grammar.value_type(symbol) {
        Some(id) => {
            let rust_type = &parser.context.types[id];
            (
                rust_type.clone(),
                format!(
                    "yy_machine.values_{id}.pop().or_else(|| {})",
                    default_of(rust_type)
                ),
            )
        }
        None => ("()".to_owned(), "yyrt::Some(())".to_owned()),
    }
}
