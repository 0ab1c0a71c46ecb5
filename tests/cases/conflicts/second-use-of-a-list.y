// The conflict is in the rules of `'a'+`, which the user did not write.
// says: g.y:7:9
// says: shift 'a' as part of `'a'*`
%%
s : i | g ;
i : 'x' 'a'* 'y' ;
g : 'z' 'a'* 'a' 'b' ;
