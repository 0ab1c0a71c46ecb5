// says: warning: 1 shift/reduce conflict
%expect-rr 0
%%
e : e '+' e | 'n' ;
