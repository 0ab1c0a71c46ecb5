%{
fn yywrap() -> i32 { 1 }
%}
%user-action { matches += 1; }
%token <(usize, usize)> FIRST WORD
%token <bool> BOL
%%
    let mut matches = 0;
^[a-z]+     return FIRST((yylineno, matches));
[a-z]+      return WORD((yylineno, matches));
"<"         yypush_buffer_state("in\nner ! lost");
"!"         yypop_buffer_state();
">"         yyrestart(String::from(" last"));
"^"         yy_set_bol(true);
"?"\n?      return BOL(YY_AT_BOL());
[ \n]       ;
%%
pub fn check() {
    use crate::harness::yields;
    yields!("\n\n <a", "FIRST((1, 5)) 3..4 FIRST((2, 2)) 3..4 WORD((3, 3)) 4..5");
    yields!("a>b", "FIRST((1, 1)) WORD((1, 3))");
    yields!(" ^a??\n", "FIRST((1, 3)) BOL(false) BOL(true)");
}
