// exits: 1
// says: reduce/reduce conflicts: 1 found, 0 expected
%expect 0
%%
s : a | b ; a : 'x' ; b : 'x' | 'y' ;
