// says: %right IN '='
// fixed: LET n IN n + n = (e LET (e 'n') IN (e (e 'n') '+' (e 'n')))
// fixed: x=n+n = (e 'x' '=' (e (e 'n') '+' (e 'n')))
// fixed: ( t ) n + n = (e (e '(' 't' ')' (e 'n')) '+' (e 'n'))
%token LET IN
%%
e : LET e IN e | 'x' '=' e | '(' 't' ')' e | e '+' e | 'n' ;
