/* For Bison, with C for its code. LALR(1) would merge two of its states, and refuse `b e c`. */
%{
#include <stdio.h>
%}
%union { int n; char *text; }
%token <n> NUM
%token <text> STRING
%type <n> s
%%
s: 'a' x 'c' { $$ = 1; } | 'a' y 'd' { $$ = 2; } | 'b' y 'c' { $$ = 3; } | 'b' x 'd' { $$ = 4; }
 | NUM STRING { printf("%s\n", $2); free($2); } ;
x: 'e';
y: 'e';
%%
int main(void) { return yyparse(); }
