// The new operators go where they belong among the declared ones.
// says: + %inline operator: '+' | '*' ;
// fixed: n + n * n = (e (e 'n') '+' (e (e 'n') '*' (e 'n')))
// fixed: n / n * n = (e (e (e 'n') '/' (e 'n')) '*' (e 'n'))
%left '*' // products
%%
e : e ('+' | '*') e | e '/' e | 'n' ;
