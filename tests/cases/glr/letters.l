%%
" "         ;
.           return yytext;
