// says: Example: e e • 'n'
// says: e e %prec NO_OPERATOR
%%
e : e e | 'n' ;
