/* What `<<EOF>>` rules do. The first letter of the input chooses one. */
%{
fn pending(left: &mut usize) -> Option<Token> { (*left > 0).then(|| { *left -= 1; Token::DEDENT }) }
%}
%option extra-type="usize"
%token DEDENT LAST WORD
%x ONCE IF MATCH LOOP IF_LET SWITCH RESTART STOP ZERO SILENT
%%
o   BEGIN(ONCE);
i   BEGIN(IF);
m   BEGIN(MATCH);
l   BEGIN(LOOP);
f   BEGIN(IF_LET);
s   BEGIN(SWITCH);
r   BEGIN(RESTART);
t   BEGIN(STOP);
z   BEGIN(ZERO);
q   BEGIN(SILENT);
w   return WORD;
<ONCE><<EOF>>       return LAST;
<IF><<EOF>>         if yyextra > 0 { yyextra -= 1; return DEDENT; } else { yyterminate(); }
<MATCH><<EOF>>      match yyextra { 0 => return 0, _ => { yyextra -= 1; return DEDENT; } }
<LOOP><<EOF>>       while yyextra > 0 { yyextra -= 1; return DEDENT; }
<IF_LET><<EOF>>     { if let Some(token) = pending(&mut yyextra) { return token; } }
<SWITCH><<EOF>>     { BEGIN(ONCE); return DEDENT; }
<RESTART><<EOF>>    { BEGIN(INITIAL); yyrestart("wwo"); }
<STOP><<EOF>>       yyterminate();
<ZERO><<EOF>>       return 0;
<SILENT><<EOF>>     ;
<<EOF>>             { yyextra += 1; return WORD; }
%%
pub fn main() {
    for text in ["o", "i", "m", "l", "f", "s", "r", "t", "z", "q", ""] {
        print!("{text:?} => ");
        crate::show::tokens(Lexer::with_extra(text, 2));
    }
}
