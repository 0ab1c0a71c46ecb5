%{
fn file(name: &str) -> Result<&'static str, String> {
    match name {
        "one" => Ok("a\n#two b"),
        "two" => Ok("c?"),
        "self" => Ok("#self"),
        _ => Err(format!("no file {name}")),
    }
}
fn yywrap(rest: &mut Vec<String>) -> Option<String> { rest.pop() }
%}
%token <(&'input str, usize)> WORD
%option extra-type="Vec<String>"
%%
"#"[a-z]+   yypush_buffer_state(file(&yytext[1..])?);
"+"[a-z]+   yyextra.push(yytext[1..].into());
[a-z]+      return WORD((yytext, yylineno));
[ \n]       ;
<<EOF>>     { yypop_buffer_state(); if !YY_CURRENT_BUFFER { yyterminate(); } }
%%
pub fn check() {
    use crate::harness::yields;
    yields!(in memory "\nx #one y", r#"WORD(("x", 2)) 1..2 WORD(("a", 1)) 3..7 WORD(("c", 1)) 3..7 <2:3: unexpected character '?'> 3..7 WORD(("b", 2)) 3..7 WORD(("y", 2)) 8..9"#);
    yields!(in memory "#none", "<1:1: no file none>");
    yields!(in memory "#self x", "<1:1: inputs are nested more than 200 deep>");
    yields!(in memory "+p +q\nx", r#"WORD(("x", 2)) WORD(("q", 1)) WORD(("p", 1))"#);
}
