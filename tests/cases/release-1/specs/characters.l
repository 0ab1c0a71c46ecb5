%token <String> WORD QUOTED
%token ARROW ANY
%%
[a-zé\p{Greek}][a-zé\p{Greek}\p{Nd}]*  return WORD(yytext.into());
\"[^"]*\"           return QUOTED(yytext.into());
→                   return ARROW;
" "                 ;
.                   return ANY;
%%
pub fn main() {
    crate::show::scan!(streamed "é€𝄞");
    crate::show::scan!(streamed "aβ٣ →← \"ü→ and more than one block of text\" x");
    crate::show::tokens(ReadLexer::new(&b"a\xff\xc3b\xe2\x82"[..]));
}
