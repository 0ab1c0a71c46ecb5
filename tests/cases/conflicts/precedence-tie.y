// says: │ %left '+'
%precedence '+'
%%
e : e '+' e | 'n' ;
