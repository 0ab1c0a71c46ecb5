// exits: 1
// says: fix: declare `%expect 0`
%expect 1
%%
s : 'a' ;
