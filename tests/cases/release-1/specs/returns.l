%{
#[derive(Debug)]
pub struct Ident(String);
fn keyword(word: &str) -> Option<Token> { (word == "else").then_some(Token::ELSE) }
%}
%token IF ELSE LE "<=" '+' '-' '*' ';'
%token <i64> NUM
%token <f64> REAL
%token <Ident> Ident
%%
if          { return IF; }
fi          return (Token::IF);
[0-9]+      { return NUM(yytext.parse()?); }
"+"         return '+';
"<="|"-"    return yytext;
"%"         return &yytext[..1];
"*"         return yytext[0];
";"         { let c = ';'; return c; }
"#"[0-9.]+  {
                if yytext.contains('.') {
                    yylval = yytext[1..].parse()?;
                    return REAL;
                } else {
                    yylval = yytext[1..].parse()?;
                    return NUM;
                }
            }
"$"[01]     { if yytext == "$0" { yylval = 10 } else { yylval = 20 } yylval += 1; return NUM; }
"&"         { yylval.number = 7; return Token::NUM; }
"?".        return match yytext { "?i" => IF, "?+" => '+', "?l" => "<=", "?n" => { let n = 2; NUM(n) } "?0" => 0, _ => Err("my no such query") };
"@"         { let token = if yyleng == 1 { ELSE } else { IF }; return token; }
"~"         {
                fn twice(n: i64) -> i64 { if n == 0 { return 1; } 2 * n }
                let clamp = |n: i64| { if n > 5 { return 5; } n };
                if yyleng == 0 || yyleng == 2 { return IF }
                return NUM(clamp(twice(4)));
            }
[a-z]+      return if let Some(token) = keyword(yytext) { token } else { Ident(Ident(yytext.into())) };
"!"         { yyerror("my first"); yyerror(format!("my then {yytext}")); return IF; }
"^"         { if yyleng == 1 { return; } return IF; }
"."         yyterminate();
" "         ;
%%
pub fn main() {
    crate::show::scan!(streamed "if fi 12 + <= - * ;");
    crate::show::scan!(streamed "#1.5 #15 $0 $1 &");
    crate::show::scan!(streamed "?i ?+ ?l ?n ?x ?0 if");
    crate::show::scan!(streamed "@ ~ else x ^");
    crate::show::scan!(streamed "% 99999999999999999999 if");
    crate::show::scan!(streamed " ! 1 . 2");
    let error = Lexer::new("#1..").next().unwrap().unwrap_err();
    assert!(error.downcast_ref::<std::num::ParseFloatError>().is_some());
}
