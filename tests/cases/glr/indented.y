/* `match` is read before the INDENT or DEDENTs that come ahead of it. */
%glr-parser
%indent NEWLINE INDENT DEDENT '(' ')'
%token <String> NAME
%token MATCH
%contextual MATCH
%type <String> s stmt
%%
s: stmt | s stmt { $1 + &$2 } ;
stmt: MATCH e ':' NEWLINE INDENT s DEDENT { format!("match {{{}}}", $6) } | NAME '(' e ')' NEWLINE ;
e: NAME | '(' e ')' ;
