// The reduction needs `%prec`, and there is no rule of the user's to put it on.
// says: reduce nothing to `ID?`
// says: is ambiguous
// never: fix:
%token ID
%%
s : ID? ID? ';' ;
