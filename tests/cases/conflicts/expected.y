// never: warning
// report: This is declared with %expect
// report: Example: e '+' e • '+' e
%expect 1
%%
e : e '+' e | 'n' ;
