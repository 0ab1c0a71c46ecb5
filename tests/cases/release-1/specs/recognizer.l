%{
#include "y.tab.h"
%}
%x COMMENT
%%
[0-9]+          { yylval.n = atoi(yytext); return NUM; }
\"[^"]*\"       { yylval.text = strdup(yytext); return(STRING); }
[a-e]           return yytext[0];
"/*"            BEGIN(COMMENT);
<COMMENT>"*/"   BEGIN(INITIAL);
"{"             yy_push_state(COMMENT);
<COMMENT>"}"    yy_pop_state();
<COMMENT>.      ;
"=\""           { yyless(1); }
"."             yyterminate();
"!"             { yyerror("bang"); }
" "             ;
