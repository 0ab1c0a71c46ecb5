%{
/// Has no `Default`, so there is no `parse`.
pub struct Radix(u32);
%}
%option extra-type="Radix"
%%
[0-9]+  { yylval.number = i64::from_str_radix(yytext, yyextra.0)?; return NUM; }
"#"     yyextra = Radix(2);
[-+]    { yylval.sign = if yytext == "+" { 1 } else { -1 }; return yytext; }
[ \n]   /* nothing */ ;
.       return yytext[0];
%%
pub fn main() {
    let mut lexer = ReadLexer::with_extra(&b"(10 + #10) - 1"[..], Radix(16));
    crate::show::parsed(Parser::new().parse_tokens(&mut lexer));
    crate::show::value(lexer.extra().0);
    crate::show::parsed(Parser::new().parse_tokens(ReadLexer::with_extra(&b"1 +\n ?"[..], Radix(10))));
}
