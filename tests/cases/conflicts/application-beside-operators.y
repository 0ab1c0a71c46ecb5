// says: e e %prec NO_OPERATOR
// fixed: n + n n = (e (e 'n') '+' (e (e 'n') (e 'n')))
// fixed: n n + n = (e (e (e 'n') (e 'n')) '+' (e 'n'))
// fixed: n n [ n ] = (e (e (e 'n') (e 'n')) (e '[' (e 'n') ']'))
%%
e : e '+' e | e e | '[' e ']' | 'n' ;
