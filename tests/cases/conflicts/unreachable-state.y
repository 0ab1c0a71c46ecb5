// flags: -Dlr.keep-unreachable-state
// says: No input gets to this state.
%left 'x' 'y'
%%
s : a 'y' | 'x' 'y' e ;
a : 'x' ;
e : e '+' e | 'n' ;
