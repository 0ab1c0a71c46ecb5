// flags: -Dparse.algorithm=ll1
// exits: 1
// says: fix: declare `%expect 1`
%%
s : 'i' s ('e' s)? | 'x' ;
