%{
fn file(name: &str) -> Result<&'static str, String> {
    match name {
        "one" => Ok("a\n#two b"),
        "two" => Ok("c?"),
        "self" => Ok("#self"),
        _ => Err(format!("my no file {name}")),
    }
}
fn yywrap(rest: &mut Vec<String>) -> Option<String> { rest.pop() }
%}
%token <&'input str> WORD
%option extra-type="Vec<String>"
%%
"#"[a-z]+   yypush_buffer_state(file(&yytext[1..])?);
"+"[a-z]+   yyextra.push(yytext[1..].into());
[a-z]+      return WORD(yytext);
[ \n]       ;
<<EOF>>     { yypop_buffer_state(); if !YY_CURRENT_BUFFER { yyterminate(); } }
%%
pub fn main() {
    crate::show::scan!("\nx #one y");
    crate::show::scan!("#none");
    crate::show::scan!("#self x");
    crate::show::scan!("+p +q\nx");
}
