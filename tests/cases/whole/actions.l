%%
[0-9]+      return NUMBER(Digits(yytext.to_owned()));
[a-z]+      return WORD(yytext.to_owned());
[()+;!.?]   return yytext.as_bytes()[0];
" "         ;
