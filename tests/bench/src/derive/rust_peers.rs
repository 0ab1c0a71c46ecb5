//! A language for logos, LALRPOP and lrpar.

use super::{Language, Rule};

pub const PRELUDE: &str =
    "#![allow(unused)]\n#[path = \"../harness.rs\"]\nmod harness;\nuse harness::*;\n";

/// Over bytes, where logos is fastest.
fn logos_enum(language: &Language, has_values: bool) -> String {
    let mut text = String::from("use logos::Logos;\n#[derive(Logos, Clone, Copy, Debug)]\n");
    text += "#[logos(utf8 = false)]\n";
    for pattern in language.skipped {
        text += &format!("#[logos(skip(br#\"{pattern}\"#, allow_greedy = true))]\n");
    }
    text += "pub enum Token {\n";
    for (index, token) in language.tokens.iter().enumerate() {
        let value = token.value.filter(|_| has_values);
        let callback = value.map(|make| format!(", |lexer| {make}(lexer.slice())"));
        let (name, callback) = (&token.name, callback.unwrap_or_default());
        let priority = language.tokens.len() - index;
        let pattern = match token.is_literal {
            true => format!("token(b{:?}", token.text),
            false => format!("regex(br#\"{}\"#", token.text),
        };
        let field = value.map_or("", |_| "(u64)");
        text +=
            &format!("    #[{pattern}{callback}, priority = {priority})]\n    {name}{field},\n");
    }
    text + "}\n"
}

pub fn logos_main(language: &Language) -> String {
    let tokens = logos_enum(language, false);
    format!(
        "{PRELUDE}{tokens}
fn main() {{
    serve(|text, s| {{
        let mut lexer = Token::lexer(text.as_bytes());
        while let Some(token) = lexer.next() {{
            note(s, token.unwrap() as u64 + 1 + (lexer.span().len() << 8) as u64);
        }}
    }});
}}
"
    )
}

pub fn serde_json_main() -> String {
    format!(
        "{PRELUDE}
fn main() {{
    serve(|text, _| assert!(serde_json::from_str::<serde::de::IgnoredAny>(text).is_ok()));
}}
"
    )
}

/// simd-json parses in place, so each run first copies the input into a buffer that it keeps.
pub fn simd_json_main() -> String {
    format!(
        "{PRELUDE}
fn main() {{
    let kept = std::cell::RefCell::new((Vec::new(), simd_json::Buffers::default()));
    serve(|text, _| {{
        let (bytes, buffers) = &mut *kept.borrow_mut();
        text.as_bytes().clone_into(bytes);
        std::hint::black_box(simd_json::to_tape_with_buffers(bytes, buffers).unwrap());
    }});
}}
"
    )
}

/// With tree-sitter's own grammar of the language, which is `json` or `c`.
pub fn tree_sitter_main(language: &str) -> String {
    format!(
        "{PRELUDE}
fn main() {{
    serve(|text, _| {{
        let mut parser = tree_sitter::Parser::new();
        parser.set_language(&tree_sitter_{language}::LANGUAGE.into()).unwrap();
        assert!(!parser.parse(text, None).unwrap().root_node().has_error());
    }});
}}
"
    )
}

/// With no locations, which it would otherwise keep on its stack.
pub fn lalrpop_grammar(language: &Language, attribute: &str) -> String {
    let mut text = format!("use crate::{{Token, harness::*}};\n{attribute}\n");
    text += "grammar(s: &mut State);\nextern {\n    type Error = ();\n    enum Token {\n";
    for token in &language.tokens {
        let (name, field) = (&token.name, token.value.map_or("", |_| "(<u64>)"));
        text += &format!("        {name} => Token::{name}{field},\n");
    }
    text += "    }\n}\npub ";
    for rules in language.rules.chunk_by(|one, other| one.lhs == other.lhs) {
        let has_value = language.has_value(&rules[0].lhs);
        let value_type = if has_value { "u64" } else { "()" };
        text += &format!("N{}: {value_type} = {{\n", rules[0].lhs);
        for rule in rules {
            text += &format!("    {},\n", lalrpop_alternative(language, rule, has_value));
        }
        text += "};\n";
    }
    text
}

fn lalrpop_alternative(language: &Language, rule: &Rule, has_value: bool) -> String {
    let symbol = |(index, name): (usize, &String)| match language.token(name) {
        Some(_) => format!("<v{}:{name}> ", index + 1),
        None => format!("<v{}:N{name}> ", index + 1),
    };
    let symbols: String = rule.rhs.iter().enumerate().map(symbol).collect();
    let end = if has_value { "" } else { ";" };
    format!("{symbols}=> {{ {}{end} }}", expression(rule, has_value))
}

/// With `v1` for `$1`.
fn expression(rule: &Rule, has_value: bool) -> String {
    let usual = if has_value { "$1" } else { "()" };
    rule.action.as_deref().unwrap_or(usual).replace('$', "v")
}

pub fn lalrpop_main(language: &Language, grammar_name: &str) -> String {
    let (tokens, start) = (logos_enum(language, true), &language.rules[0].lhs);
    format!(
        "{PRELUDE}{tokens}
lalrpop_util::lalrpop_mod!(#[allow(warnings)] grammar, \"/{grammar_name}.rs\");
fn main() {{
    serve(|text, s| {{
        grammar::N{start}Parser::new().parse(s, Token::lexer(text.as_bytes())).unwrap();
    }});
}}
"
    )
}

pub fn lrpar_main(language: &Language) -> String {
    let declarations = language.token_lines("") + &language.precedence_lines();
    let grammar = declarations + &language.rules_section(|_| String::new());
    let actions: String = (language.rules.iter())
        .map(|rule| lrpar_action(language, rule))
        .collect();
    let tokens = logos_enum(language, false);
    format!(
        "{PRELUDE}#[path = \"../lrpar.rs\"]\nmod driver;\nuse driver::{{text, value}};\n{tokens}
const ACTIONS: &[driver::Action] = &[\n{actions}];
fn main() {{
    driver::main({grammar:?}, ACTIONS, |text, lexemes| {{
        for (token, range) in Token::lexer(text.as_bytes()).spanned() {{
            lexemes.push(token.unwrap() as usize + 1, range);
        }}
    }});
}}
"
    )
}

fn lrpar_action(language: &Language, rule: &Rule) -> String {
    let mut body = String::new();
    for (index, symbol) in rule.rhs.iter().enumerate() {
        let slot = format!("&symbols.as_slice()[{index}]");
        let value = match language.token(symbol).map(|token| token.value) {
            Some(Some(make)) => format!("{make}(text(lexer, {slot}))"),
            None if language.has_value(symbol) => format!("value({slot})"),
            _ => continue,
        };
        body += &format!("let v{} = {value}; ", index + 1);
    }
    let has_value = language.has_value(&rule.lhs);
    let code = expression(rule, has_value).replace("(s,", "(&mut s.borrow_mut(),");
    let end = if has_value { "" } else { "; 0" };
    format!("    |_, lexer, _, symbols, s| {{ {body}{code}{end} }},\n")
}
