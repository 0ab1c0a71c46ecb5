// exits: 1
// says: shift/reduce conflicts for rule 1: 1 found, 3 expected
%%
e : e '+' e %expect 3 | 'n' ;
