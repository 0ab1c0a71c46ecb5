// A `%expect` would leave no input for `g`.
// flags: -Dparse.algorithm=ll1
// exits: 1
// says: g.y:10:9
// never: g.y:9
// never: fix:
%%
s : i | g ;
i : 'x' 'a'? 'y' ;
g : 'z' 'a'? 'a' ;
