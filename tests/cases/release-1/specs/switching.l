%{
fn yywrap() -> i32 { 1 }
%}
%user-action { matches += 1; }
%token <usize> FIRST WORD
%token <bool> BOL
%%
    let mut matches = 0;
^[a-z]+     return FIRST(matches);
[a-z]+      return WORD(matches);
"<"         yypush_buffer_state("in\nner ! lost");
"!"         yypop_buffer_state();
">"         yyrestart(String::from(" last"));
"^"         yy_set_bol(true);
"?"\n?      return BOL(YY_AT_BOL());
[ \n]       ;
%%
pub fn main() {
    crate::show::scan!(streamed "\n\n <a");
    crate::show::scan!(streamed "a>b");
    crate::show::scan!(streamed " ^a??\n");
}
