//! A language as oxyacc's specs.

use super::Language;

const PRELUDE: &str = "%{\nuse crate::harness::*;\n%}\n";

pub fn grammar(language: &Language) -> String {
    let rest = language.typed_grammar("<u64>", |code, has_value| match has_value {
        true => format!("{{ {code} }}"),
        false => format!("{{ {code}; }}"),
    });
    // Without a single type, a grammar would give its symbols yacc's `int`.
    format!("{PRELUDE}%parse-param {{s: &mut State}}\n%token <u64> UNUSED\n{rest}")
}

pub fn lexer(language: &Language) -> String {
    let mut text = match language.has_grammar() {
        true => String::new(),
        false => language.token_lines(""),
    };
    text += "%%\n";
    for token in &language.tokens {
        let value = token.value.map(|make| match make {
            "number" => "(yytext.parse()?)".to_owned(),
            _ => format!("({make}(yytext.as_bytes()))"),
        });
        let (pattern, value) = (token.lex_pattern(), value.unwrap_or_default());
        text += &format!("{pattern} {{ return {}{value}; }}\n", token.name);
    }
    for pattern in language.skipped {
        text += &format!("{pattern} ;\n");
    }
    text
}

/// The grammar and the lexer, with no values and no actions.
pub fn bare_specs(language: &mut Language) -> (String, String) {
    for token in &mut language.tokens {
        token.value = None;
    }
    let declarations = language.token_lines("") + &language.precedence_lines();
    let rules = language.rules_section(|_| String::new());
    (declarations + &rules, lexer(language))
}

/// The time includes dropping the tree.
pub fn tree_main() -> String {
    program("std::hint::black_box(generated::parse(text).unwrap());")
}

/// The program around `generated.rs`.
pub fn main(language: &Language) -> String {
    let body = match language.has_grammar() {
        true => "generated::parse(text, s).unwrap();",
        false => {
            "for next in generated::Lexer::new(text) {
                let (token, span) = next.unwrap();
                note(s, token as u64 + 1 + ((span.end - span.start) << 8) as u64);
            }"
        }
    };
    program(body)
}

pub fn recovering_main() -> String {
    program(
        "let (value, errors) = generated::parse_recovering(text, s);
        note_recovery(s, errors.len(), value.is_some());",
    )
}

fn program(body: &str) -> String {
    format!(
        "mod generated;\nmod harness;\nuse harness::*;\n\
         fn main() {{\n    serve(|text, s| {{\n        {body}\n    }});\n}}\n"
    )
}
