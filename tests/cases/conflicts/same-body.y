// says: rules of `type` and `variable` have the same body
// says: is ambiguous
// says: Example: ID • ';'
// says: Fix: keep the body in one nonterminal
// says: `variable: ID` is never reduced
// never: ielr
%token ID
%%
s : name ';' ;
name : type | variable ;
type : ID ;
variable : ID ;
