/* A spec's own items win over lex's names, and it may count lines by itself. */
%{
use std::cmp::Ordering::{self, Less};
fn input() -> i64 { 1 }
fn output(n: i64) -> i64 { n + 1 }
fn unput(n: i64) -> i64 { n + 2 }
fn yyerror(text: &str) { print!("[{text}]"); }
fn yywrap() -> Option<String> { Some("never".into()) }
const MOST: i64 = 40;
const INSIDE: i64 = 41;
pub struct Error;
pub struct Result;
pub struct Span;
%}
%option noyywrap pre-action="seen += 1;"
%lex-param {seen: usize}
%token <i64> NUM
%token MOST Less
%x INSIDE
%%
%{
let mut skipped = 0;
let limit: i64 = 3;
%}
a           return NUM(unput(output(input())));
b           yyerror(yytext);
c           return NUM(MOST + 1);
d           return MOST;
e           { let order: Ordering = Less; if order == Less { return Less; } }
f           { let n = INSIDE; BEGIN(INSIDE); return NUM(n); }
<INSIDE>g   BEGIN(INITIAL);
h           return NUM(yylineno as i64);
i           return NUM(seen as i64 * 100 + skipped * 10 + limit);
" "         skipped += 1;
\n          yylineno += 1;
%%
pub fn main() {
    crate::show::tokens(Lexer::new("abcdefgh\n\nh  i i", 0));
}
