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
use crate::text::{Append, List, Values};
use action::{Scope, SharedValue, Translator};
use constants::ConstantTokens;
use direct::Direct;
use graph::{Graph, NonAscii};
use oxyacc_grammar::settings::CodeShape;
use oxyacc_lexer::Lexer;
use oxyacc_syntax::code::{Kind, rust_tokens};
use oxyacc_syntax::diagnostic::Diagnostics;
use oxyacc_syntax::source::Code;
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
    let extra = borrowing_input(lexer.options.extra_type.as_ref().map_or("", |it| &it.text));
    let (token, params) = (&context.token.rust_type, &context.lexer_params.rust_type);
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
        text: shape.text,
        rust_type: format!("YyScanner{}", shape.with_input.apply),
        reading_type: (!usage.borrows_input).then(|| {
            let (names, text) = (&shape.own.names, shape.text);
            format!("YyScannerOf<{names}yyrt::Buffered<'static, {text}, YyR>>")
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
        let (mut input, mut input_bound) = (String::new(), String::new());
        if usage.edits_input {
            write!(input, "yyrt::Buffered<'input, {text}, YyI>");
            input_bound += "YyI: yyrt::Reader";
        } else {
            input += "YyI";
            write!(input_bound, "YyI: yyrt::Input<'input, Text = {text}>");
        }
        let mut declarations = context.vocabulary.generics.clone();
        declarations.push(input_bound.clone());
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

    /// What the templates of the scanner and of the public lexers share.
    fn values(&self, context: &Context<'_>, usage: &Usage<'_>) -> Values {
        let (text, params, mut values) = (self.text, &context.lexer_params, Values::default());
        let (mut arguments, mut defaults) = (String::new(), String::new());
        for field in &params.fields {
            write!(arguments, "{}, ", field.name);
            write!(defaults, "let {} = yyrt::Default::default(); ", field.name);
        }
        let is_filter = context.token.iter().next().is_none();
        values.flag("is_filter", is_filter);
        values.copy("byte_order_mark", if is_filter { "Keep" } else { "Skip" });
        values.copy("text", text);
        values.copy("extra", &self.extra);
        values.set("default_bound", self.default_bound());
        values.copy("token", &context.token.rust_type);
        values.copy("params", &params.rust_type);
        values.copy("parameters", &params.parameters);
        values.copy("arguments", &arguments);
        values.copy("defaults", &defaults);
        values.copy("construction", &params.construction);
        values.copy("own", &self.own.declarations);
        values.copy("own_names", &self.own.names);
        values.copy("phantom", &self.own.phantom);
        values.copy("with_input", &self.with_input.declare);
        values.copy("with_input_names", &self.with_input.apply);
        values.copy("with_input_parameters", &self.with_input.names);
        values.copy("all", &self.all.declare);
        values.copy("input", &self.input);
        values.show("counts_lines", &usage.counts_lines);
        values.flag("has_lines", usage.counts_lines);
        values.flag("writes", usage.writes);
        values.flag("has_layout", context.vocabulary.has_layout());
        values.flag("looks_back", usage.uses(&["yyerror_at"]));
        values.flag("emits", usage.emits);
        values.flag("asks", usage.asks);
        values.flag("rereads", usage.rereads);
        values.copy("token_generics", &context.token.generics.declare);
        values
    }

    fn write_types(
        &self,
        lexer: &Lexer,
        context: &Context<'_>,
        usage: &Usage<'_>,
        call: &str,
        module: &mut Module,
    ) {
        let (text, mut values) = (self.text, self.values(context, usage));
        let (whole, whole_type) = match usage.edits_input {
            true => (
                "yyrt::Buffered::new",
                format!("yyrt::Buffered<'input, {text}, yyrt::NoReader>"),
            ),
            false => ("yyrt::Slice::new", format!("yyrt::Slice<'input, {text}>")),
        };
        values.copy("whole", whole);
        values.copy("whole_type", &whole_type);
        values.copy("call", call);
        values.set("spellings", spelling_arms(context, lexer.options.bytes));
        module.write(&values.fill(SCANNER));

        values.copy("name", "Lexer");
        values.copy("summary", "The tokens of a text, with their spans.");
        values.copy("generics", &self.with_input.declare);
        values.copy("names", &self.with_input.apply);
        values.set("source", format!("&'input {text}"));
        values.copy("source_input", &whole_type);
        values.copy("wrap", whole);
        module.write_public(&values.fill(PUBLIC));
        if !usage.borrows_input {
            let (declarations, names) = (&self.own.declarations, &self.own.names);
            let summary =
                "The tokens of a `std::io::Read`, of which it holds little more than one.";
            values.copy("name", "ReadLexer");
            values.copy("summary", summary);
            values.set("generics", format!("<{declarations}YyR: yyrt::Reader>"));
            values.set("names", format!("<{names}YyR>"));
            values.copy("source", "YyR");
            values.set(
                "source_input",
                format!("yyrt::Buffered<'static, {text}, YyR>"),
            );
            values.copy("wrap", "yyrt::Buffered::from_reader");
            module.write_public(&values.fill(PUBLIC));
        }
        if lexer.options.main {
            module.write_public(&values.fill(MAIN));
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
        mut scope,
        module,
        ..
    } = translator;
    module.write(&scope.items(lexer, usage));
    if lexer.options.traces {
        let mut rules = List::new(",\n");
        for rule in &lexer.rules {
            let line = context.sources.line(rule.place);
            write!(rules, "\"accepting rule at line {line}\"");
        }
        module.write(&format!("static YY_LEX_RULES: &[&str] = &[\"accepting default rule\", \"\", \"\", \"\",\n{rules}];\n"));
    }

    let token = &context.token.rust_type;
    let mut function = ActionFunction::new("yy_scan", &shape.all);
    function.inline = "#[inline(always)]";
    let scanner = format!("&mut yyrt::Scanner<{}>", shape.input);
    function.pass("yy", &scanner, "&mut self.scanner");
    if !shape.extra.is_empty() {
        let extra = format!("&mut {}", shape.extra);
        function.pass("yyextra", &extra, "&mut *self.extra");
    }
    let has_layout = context.vocabulary.has_layout();
    for &(is_needed, variable, opening, argument) in &[
        (usage.emits, "yy_emitted", "Emitted<", "yy_emitted"),
        (has_layout, "yy_layout", "Layout<", "&mut self.layout"),
        (usage.rereads, "yy_journal", "Journal<", "&mut self.journal"),
        (usage.asks, "yy_parser", "Asked<'_, ", "yy_parser"),
    ] {
        if is_needed {
            function.pass(variable, &format!("&mut yyrt::{opening}{token}>"), argument);
        }
    }
    let mut code = List::new(" ");
    for piece in usage.code() {
        code.add(&piece.source);
    }
    (context.lexer_params).supply(&mut function, &code.text, "yy_params");
    let definition = function.definition(&format!("yyrt::Scanned<{token}>"), &body);
    let (definition, call) = scope.around(definition, function.call(&[]));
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
        writeln!(code, "{id} => yyrt::Ok(Token::{variant}),");
    }
    code + "_ => yyrt::Err(\"invalid token\"),\n}\n}\n"
}

/// Match arms for the literal tokens that have no value.
fn spelling_arms(context: &Context<'_>, is_bytes: bool) -> String {
    let (mut characters, mut aliases) = (String::new(), String::new());
    for (id, variant) in context.token.iter() {
        let token = &context.vocabulary.tokens[id];
        let character = token.returned_character();
        let arms = if character.is_some() {
            &mut characters
        } else {
            &mut aliases
        };
        let mut add = |bytes: &[u8]| {
            if token.value.is_none() {
                let text = bytes.escape_ascii();
                writeln!(arms, "b\"{text}\" => yyrt::Some(Self::{variant}),");
            }
        };
        if let Some(character) = character {
            add(character.encode_utf8(&mut [0; 4]).as_bytes());
        }
        if let Some(alias) = &token.alias {
            add(alias.as_bytes());
        }
        if is_bytes && let Some(character @ '\u{80}'..='\u{ff}') = character {
            add(&[character as u8]);
        }
    }
    // `'+'` wins over `"+"`.
    characters += &aliases;
    characters.pop();
    characters
}

/// The type on one line, with `'input` for its elided lifetimes.
fn borrowing_input(rust_type: &str) -> String {
    let tokens = rust_tokens(rust_type);
    let mut named = String::new();
    for (at, token) in tokens.iter().enumerate() {
        let next = tokens.get(at + 1);
        named += match token.text {
            "'_" => "'input",
            "&" if matches!(next, Some(next) if next.kind != Kind::Lifetime) => "&'input ",
            text => text,
        };
        if matches!(next, Some(next) if next.start > token.end()) {
            named.push(' ');
        }
    }
    named
}
