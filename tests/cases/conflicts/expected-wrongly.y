// exits: 1
// says: shift/reduce conflicts: 1 found, 2 expected
// says: Example: e '+' e • '+' e
%expect 2
%%
e : e '+' e | 'n' ;
