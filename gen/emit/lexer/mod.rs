//! Writes a lexer: its tables, its matcher, the function of its actions, and the types around them.

mod action;
mod constants;
mod contextual;
mod direct;
mod graph;
mod layout;
mod scan;
mod sets;
pub mod shortcuts;
mod tables;
mod usage;
mod user_code;
mod words;

use super::function::ActionFunction;
use super::generics::Generics;
use super::parser::Scanner;
use super::{Context, Module};
use action::{Scope, SharedValue, Translator};
use constants::ConstantTokens;
use direct::Direct;
use graph::{Graph, NonAscii};
use oxyacc_grammar::settings::CodeShape;
use oxyacc_lexer::Lexer;
use oxyacc_syntax::code::{Kind, rust_tokens};
use oxyacc_syntax::diagnostic::Diagnostics;
use oxyacc_syntax::source::Code;
use oxyacc_syntax::util::iter::Gather;
use oxyacc_syntax::util::order::Order;
use oxyacc_syntax::util::text::join;
use oxyacc_templates::lexer::MAIN;
use oxyacc_templates::lexer::MATCHER;
use oxyacc_templates::lexer::PUBLIC;
use oxyacc_templates::lexer::SCANNER;
use oxyacc_templates::{fill, flag};
use usage::Usage;

/// Beyond this, rustc takes seconds over direct code.
const MAX_DIRECT_STATES: usize = 700;
/// With more, most states tell non-ASCII characters apart, as for `\p{XID_Continue}`, and are left to tables.
const MAX_STATES_WITH_NON_ASCII: usize = 500;
/// A larger DFA is not searched for keywords, which need no code.
const MAX_GRAPH_STATES: usize = 5000;

/// `items` are all the user's items in the module.
pub fn emit<'a>(
    lexer: &'a Lexer,
    items: &[&Code],
    context: &Context<'_>,
    module: &mut Module,
    diagnostics: &mut Diagnostics,
) -> Scanner<'a> {
    let extra = lexer
        .options
        .extra_type
        .as_ref()
        .map_or(String::new(), |code| borrowing_input(&code.text));
    let (token, params) = (context.token.rust_type(), context.lexer_params.rust_type());
    let types = format!("{token} {params} {extra}");
    let usage = Usage::new(lexer, items, context, &types);
    let shape = Shape::new(lexer, context, &usage, &types, extra);

    module.write(&tables::automaton(lexer));
    if !lexer.machine.is_empty() {
        module.write(&lexer.machine);
        module.write(&token_by_kind(context));
    }
    if context.vocabulary.has_layout() {
        module.write(&layout::items(context, usage.asks));
    }
    if usage.rereads {
        module.write(&contextual::items(lexer, context));
    }
    let constants = ConstantTokens::new(lexer, &usage, context);
    let direct = direct_code(lexer, &usage, &constants).unwrap_or_default();
    let values = [
        ("input", &*shape.input),
        ("input_bound", &shape.input_bound),
        ("code", &direct.statements),
        ("rereads", flag(usage.rereads)),
        ("statics", &direct.statics),
    ];
    module.write(&fill(MATCHER, &values));
    let mut asked = Vec::new();
    let translator = Translator {
        context,
        lexer,
        usage: &usage,
        shared_value: SharedValue::new(&usage, context),
        scope: Scope::default(),
        asked: &mut asked,
        module,
        diagnostics,
    };
    let call = write_scan(translator, direct.chooses.then_some(&constants), &shape);
    shape.write_types(lexer, context, &usage, &call, module);
    Scanner {
        rust_type: format!("YyScanner{}", shape.with_input.apply()),
        reading_type: (!usage.borrows_input).then(|| {
            format!(
                "YyScannerOf<{}yyrt::Buffered<'static, {}, YyR>>",
                shape.own.names(),
                shape.text
            )
        }),
        bound: shape.default_bound(),
        lexer,
        shortcuts: shortcuts::Shortcuts::new(lexer, &usage, context.vocabulary),
        asks: usage.asks,
        asked: contextual::all_asked(asked, lexer, &usage),
        puts_off: contextual::puts_off(lexer, &usage, context),
        edits_input: usage.edits_input,
        writes: usage.writes,
        size: direct.state_count + lexer.actions.len(),
    }
}

/// The types that the templates speak of.
struct Shape {
    text: &'static str,
    extra: String,
    /// What tokens, parameters and `yyextra` mention.
    own: Generics,
    with_input: Generics,
    /// These and `YyI`, which is the input or, if actions edit that, its reader.
    all: Generics,
    input: String,
    input_bound: String,
}

impl Shape {
    fn new(
        lexer: &Lexer,
        context: &Context<'_>,
        usage: &Usage<'_>,
        types: &str,
        extra: String,
    ) -> Self {
        let text = if lexer.options.bytes { "[u8]" } else { "str" };
        let (input, input_bound) = match usage.edits_input {
            true => (
                format!("yyrt::Buffered<'input, {text}, YyI>"),
                "YyI: yyrt::Reader".to_owned(),
            ),
            false => (
                "YyI".to_owned(),
                format!("YyI: yyrt::Input<'input, Text = {text}>"),
            ),
        };
        let declarations = [
            &context.vocabulary.generics[..],
            std::slice::from_ref(&input_bound),
        ]
        .concat();
        Self {
            text,
            extra,
            own: context.generics(&[types]),
            with_input: context.generics(&[types, "'input"]),
            all: Generics::of(&[types, "'input YyI"], &declarations),
            input,
            input_bound,
        }
    }

    /// With `for<...>`, a bound that does not hold is an error only where it is needed.
    fn default_bound(&self) -> String {
        match self.extra.as_str() {
            "" => String::new(),
            extra => format!("where for<'yy> {extra}: yyrt::Default"),
        }
    }

    fn write_types(
        &self,
        lexer: &Lexer,
        context: &Context<'_>,
        usage: &Usage<'_>,
        call: &str,
        module: &mut Module,
    ) {
        let (text, params) = (self.text, &context.lexer_params);
        let (whole, whole_type) = match usage.edits_input {
            true => (
                "yyrt::Buffered::new",
                format!("yyrt::Buffered<'input, {text}, yyrt::NoReader>"),
            ),
            false => ("yyrt::Slice::new", format!("yyrt::Slice<'input, {text}>")),
        };
        let arguments = join(
            params
                .fields
                .iter()
                .map(|field| format!("{}, ", field.name)),
            "",
        );
        let defaults = params
            .fields
            .iter()
            .map(|field| format!("let {} = yyrt::Default::default(); ", field.name));
        let is_filter = context.token.iter().next().is_none();
        let common = [
            ("is_filter", flag(is_filter)),
            ("byte_order_mark", if is_filter { "Keep" } else { "Skip" }),
            ("text", text),
            ("extra", &self.extra),
            ("default_bound", &self.default_bound()),
            ("token", &context.token.rust_type()),
            ("params", &params.rust_type()),
            ("parameters", &params.parameters()),
            ("arguments", &arguments),
            ("defaults", &join(defaults, "")),
            ("construction", &params.construction()),
            ("own", &self.own.declarations()),
            ("own_names", &self.own.names()),
            ("phantom", &self.own.phantom()),
            ("with_input", &self.with_input.declare()),
            ("with_input_names", &self.with_input.apply()),
            ("with_input_parameters", &self.with_input.names()),
            ("all", &self.all.declare()),
            ("input", &self.input),
            ("whole", whole),
            ("whole_type", &whole_type),
            ("call", call),
            (
                "counts_lines",
                if usage.counts_lines { "true" } else { "false" },
            ),
            ("has_lines", flag(usage.counts_lines)),
            ("writes", flag(usage.writes)),
            ("has_layout", flag(context.vocabulary.has_layout())),
            ("looks_back", flag(usage.uses(&["yyerror_at"]))),
            ("emits", flag(usage.emits)),
            ("asks", flag(usage.asks)),
            ("rereads", flag(usage.rereads)),
            ("spellings", &spelling_arms(context, lexer.options.bytes)),
            ("token_generics", &context.token.generics.declare()),
        ];
        module.write(&fill(SCANNER, &common));
        let in_memory = [
            ("name", "Lexer"),
            ("summary", "The tokens of a text, with their spans."),
            ("generics", &self.with_input.declare()),
            ("names", &self.with_input.apply()),
            ("source", &format!("&'input {text}")),
            ("source_input", &whole_type),
            ("wrap", whole),
        ];
        module.write_public(&fill(PUBLIC, &[&common[..], &in_memory].concat()));
        let reading = [
            ("name", "ReadLexer"),
            (
                "summary",
                "The tokens of a `std::io::Read`, of which it holds little more than one.",
            ),
            (
                "generics",
                &format!("<{}YyR: yyrt::Reader>", self.own.declarations()),
            ),
            ("names", &format!("<{}YyR>", self.own.names())),
            ("source", "YyR"),
            (
                "source_input",
                &format!("yyrt::Buffered<'static, {text}, YyR>"),
            ),
            ("wrap", "yyrt::Buffered::from_reader"),
        ];
        if !usage.borrows_input {
            module.write_public(&fill(PUBLIC, &[&common[..], &reading].concat()));
        }
        if lexer.options.main {
            module.write_public(&fill(MAIN, &common));
        }
    }
}

/// `None` if the lexer is to run on tables.
fn direct_code(lexer: &Lexer, usage: &Usage<'_>, constants: &ConstantTokens) -> Option<Direct> {
    let attempt = |non_ascii, (most_states, most_written)| {
        let graph = Graph::new(&lexer.dfa, non_ascii, most_states)?;
        direct::write(&graph, lexer, usage, constants, most_written)
    };
    let limits = (MAX_GRAPH_STATES, MAX_DIRECT_STATES);
    let last_limits = match lexer.options.code_shape {
        CodeShape::Direct => (usize::MAX, usize::MAX),
        CodeShape::Auto if lexer.dfa.state_count() <= 2 * MAX_GRAPH_STATES => limits,
        _ => return None,
    };
    let first_limits = (MAX_GRAPH_STATES, MAX_STATES_WITH_NON_ASCII);
    attempt(NonAscii::Direct, first_limits).or_else(|| attempt(NonAscii::Tables, last_limits))
}

/// Returns the call of `yy_scan`.
fn write_scan(
    mut translator: Translator<'_>,
    constants: Option<&ConstantTokens>,
    shape: &Shape,
) -> String {
    let body = translator.scan_body(shape.text, constants);
    let Translator {
        context,
        lexer,
        usage,
        scope,
        module,
        ..
    } = translator;
    module.write(&scope.items(lexer, usage));
    if lexer.options.traces {
        let lines = lexer
            .rules
            .iter()
            .map(|rule| context.sources.line(rule.place));
        let rules = join(
            lines.map(|line| format!("\"accepting rule at line {line}\"")),
            ",\n",
        );
        module.write(&format!("static YY_LEX_RULES: &[&str] = &[\"accepting default rule\", \"\", \"\", \"\",\n{rules}];\n"));
    }

    let mut function = ActionFunction::new("yy_scan".into(), shape.all.clone());
    function.inline = "#[inline(always)]";
    function.pass(
        "yy",
        &format!("&mut yyrt::Scanner<{}>", shape.input),
        "&mut self.scanner",
    );
    if !shape.extra.is_empty() {
        function.pass(
            "yyextra",
            &format!("&mut {}", shape.extra),
            "&mut *self.extra",
        );
    }
    let token = context.token.rust_type();
    if usage.emits {
        function.pass(
            "yy_emitted",
            &format!("&mut yyrt::Emitted<{token}>"),
            "yy_emitted",
        );
    }
    if context.vocabulary.has_layout() {
        let layout = format!("&mut yyrt::Layout<{token}>");
        function.pass("yy_layout", &layout, "&mut self.layout");
    }
    if usage.rereads {
        function.pass(
            "yy_journal",
            &format!("&mut yyrt::Journal<{token}>"),
            "&mut self.journal",
        );
    }
    if usage.asks {
        let parser = format!("&mut yyrt::Asked<'_, {token}>");
        function.pass("yy_parser", &parser, "yy_parser");
    }
    let code = join(usage.code().map(|code| code.source), " ");
    context
        .lexer_params
        .supply(&mut function, &code, "yy_params");
    let definition = function.definition(&format!("yyrt::Scanned<{token}>"), &body);
    let (definition, call) = scope.around(definition, function.call());
    module.write_actions(&definition);
    match usage.emits {
        true => format!("self.emitted.next_or(|yy_emitted| {call})"),
        false => call,
    }
}

/// The function by which [`Lexer::machine`] gives its tokens.
fn token_by_kind(context: &Context<'_>) -> String {
    let mut code =
        "fn yy_token(yy_kind: usize) -> yyrt::Result<Token, &'static str> {\nmatch yy_kind {\n"
            .to_owned();
    for (id, variant) in context.token.iter() {
        code += &format!("{id} => yyrt::Ok(Token::{variant}),\n");
    }
    code + "_ => yyrt::Err(\"invalid token\"),\n}\n}\n"
}

/// Match arms for the literal tokens that have no value.
fn spelling_arms(context: &Context<'_>, is_bytes: bool) -> String {
    let mut arms = Vec::new();
    for (id, variant) in context.token.iter() {
        let token = &context.vocabulary.tokens[id];
        for pattern in spellings(token.returned_character(), token.alias.as_deref(), is_bytes) {
            if token.value.is_none() {
                let arm = format!("            {pattern} => yyrt::Some(Self::{variant}),");
                arms.push((token.returned_character().is_none(), arm));
            }
        }
    }
    // `'+'` wins over `"+"`.
    arms.order_by_key(|&(is_alias, _)| is_alias);
    join(arms.iter().map(|(_, arm)| arm), "\n")
}

fn spellings(character: Option<char>, alias: Option<&str>, is_bytes: bool) -> Vec<String> {
    let byte = character
        .and_then(|it| u8::try_from(it).ok())
        .filter(|byte| is_bytes && !byte.is_ascii());
    let texts = character
        .map(String::from)
        .into_iter()
        .chain(alias.map(String::from));
    let spellings = texts
        .map(String::into_bytes)
        .chain(byte.map(|byte| vec![byte]));
    spellings.map_vec(|bytes| format!("b\"{}\"", bytes.escape_ascii()))
}

/// The type on one line, with `'input` for its elided lifetimes.
fn borrowing_input(rust_type: &str) -> String {
    let tokens = rust_tokens(rust_type);
    let mut named = String::new();
    for (at, token) in tokens.iter().enumerate() {
        let next = tokens.get(at + 1);
        named += match token.text {
            "'_" => "'input",
            "&" if next.is_some_and(|next| next.kind != Kind::Lifetime) => "&'input ",
            text => text,
        };
        if next.is_some_and(|next| next.start > token.end()) {
            named.push(' ');
        }
    }
    named
}
