// With `%inline` before the first rule, `t` would be the start symbol.
// never: inline `s`
%%
s : t t ;
t : u ;
u : 'a' 'b' 'a' | s s 'a' 'a' | 'a' 'b' u ;
