// says: warning: 1 shift/reduce conflict
// says: conflict on '*'
// never: conflict on '+'
%%
s : e | f ;
e : e '+' e %expect 1 | 'n' ;
f : f '*' f | 'm' ;
