// says: g.y:8:5
// says: g : ioption('a') 'b' | 'b' 'c' ;
// never: ioption('a') 'y'
// report: (rule 6, g.y:8)
%%
s : i | g ;
i : 'x' 'a'? 'y' ;
g : 'a'? 'b' | 'b' 'c' ;
