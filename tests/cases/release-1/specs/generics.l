%%
[0-9.]+ { if !yytext.starts_with(|c: char| c.is_digit(radix)) { return Err("my radix"); } return NUM(yytext); }
[a-z]+  { words.push(yytext); return WORD(yytext); }
"+"     return '+';
" "     ;
