// says: rules of `type` and `variable` have the same body
// says: is ambiguous
// says: Example: ID • ';'
// says: Hint (not tried): keep the body in one nonterminal
// says: `variable: ID` is never reduced
// says: The earlier rule wins: the parser will reduce `type: ID`.
// never: fix:
// never: ielr
%token ID
%%
s : name ';' ;
name : type | variable ;
type : ID ;
variable : ID ;
