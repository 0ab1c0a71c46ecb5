// says: reduce `enter`, which stands here as a mid-rule action
// says: fix: move `enter` past `ID`
// says: The action then runs later
// says: s : ID enter '(' ')'
// never: optional
%token ID
%%
s : enter ID '(' ')' | ID '=' ID ;
enter : %empty { open_scope(); } ;
