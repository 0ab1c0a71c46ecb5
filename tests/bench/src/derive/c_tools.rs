//! A language for Bison, flex and re2c. The lexer is part of the parser's translation unit, so that
//! it can be inlined, and both work in place on the whole input.

use super::{Language, Token};

pub fn bison(language: &Language) -> String {
    let rest = language.typed_grammar("<value>", |code, has_value| match has_value {
        true => format!("{{ $$ = {code}; }}"),
        false => format!("{{ {code}; }}"),
    });
    format!(
        r#"%code requires {{
#include "harness.h"
}}
%code {{
#include "lexer.c"
static void yyerror(State *s, const char *message) {{ abort(); }}
}}
%define api.pure full
%parse-param {{State *s}}
%union {{ u64 value; }}
{rest}%%
static void run(char *text, size_t size, State *s) {{
    begin(text, size);
    yyparse(s);
    end();
}}
"#
    )
}

/// In the parser's place, for a lexer alone.
pub fn token_loop(language: &Language) -> String {
    let names: Vec<_> = language.tokens.iter().map(|token| &*token.name).collect();
    format!(
        r#"#include "harness.h"
typedef union {{ u64 value; }} YYSTYPE;
enum {{ END, {} }};
#include "lexer.c"
static void run(char *text, size_t size, State *s) {{
    YYSTYPE value;
    u64 sum = 0;
    begin(text, size);
    for (int token; (token = yylex(&value));) sum = mix(sum, token + (LENGTH << 8));
    s->sum = sum;
    end();
}}
"#,
        names.join(", ")
    )
}

fn action(token: &Token) -> String {
    let value = (token.value).map(|make| format!("out->value = {make}(TEXT, LENGTH); "));
    format!("{{ {}return {}; }}", value.unwrap_or_default(), token.name)
}

pub fn flex(language: &Language) -> String {
    let line = |token: &Token| format!("{} {}\n", token.lex_pattern(), action(token));
    let tokens: String = language.tokens.iter().map(line).collect();
    let skipped = language.skipped.join(" |\n");
    format!(
        r#"%option noyywrap nounput noinput never-interactive 8bit
%{{
#define YY_DECL static inline int yylex(YYSTYPE *out)
#define TEXT yytext
#define LENGTH ((size_t)yyleng)
%}}
%%
{tokens}{skipped} ;
.|\n {{ abort(); }}
%%
static void begin(char *text, size_t size) {{ yy_scan_buffer(text, size + 2); }}
static void end(void) {{ yylex_destroy(); }}
"#
    )
}

/// The cursor is a local while a token is scanned, and a zero byte ends the input.
pub fn re2c(language: &Language) -> String {
    let line = |token: &Token| {
        let (pattern, action) = (token.lex_pattern(), action(token));
        format!("    {pattern} {{ first = start; next = YYCURSOR; {action} }}\n")
    };
    let tokens: String = language.tokens.iter().map(line).collect();
    let skipped = language.skipped.join(" | ");
    format!(
        r#"static const unsigned char *first, *next;
#define TEXT first
#define LENGTH ((size_t)(next - first))
static void begin(char *text, size_t size) {{ next = (unsigned char *)text; }}
static void end(void) {{}}
static inline int yylex(YYSTYPE *out) {{
    const unsigned char *YYCURSOR = next, *YYMARKER, *start;
again:
    start = YYCURSOR;
    /*!re2c
    re2c:yyfill:enable = 0;
    re2c:define:YYCTYPE = "unsigned char";
{tokens}    {skipped} {{ goto again; }}
    [\x00] {{ return 0; }}
    * {{ abort(); }}
    */
}}
"#
    )
}
