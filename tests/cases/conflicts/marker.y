// says: reduce `@a.n`, which computes these inherited attributes
// says: Cause: the marker `@a.n`
// never: is ambiguous
%token ID
%inherit {n: i32} a
%%
s : a %with {n: 1} 'x' | ID 'y' 'z' ;
a : ID ;
