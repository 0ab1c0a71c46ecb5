/* `match (x)` starts a match and a call. */
%glr-parser
%token <String> NAME
%token MATCH
%contextual MATCH
%type <String> s stmt
%%
s: stmt | s stmt { $1 + &$2 } ;
stmt: MATCH e ':' { "match;".into() } | NAME '(' e ')' ';' { format!("call {};", $1) } ;
e: NAME | '(' e ')' ;
