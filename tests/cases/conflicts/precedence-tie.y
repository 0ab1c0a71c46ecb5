// says: change the `%precedence` of '+' to `%left`
%precedence '+'
%%
e : e '+' e | 'n' ;
