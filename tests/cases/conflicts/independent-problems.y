// says: %prec LOWEST |
// says: %prec LOWEST_2 |
%%
s : a | b ;
a : '(' ')' a | '(' ')' a '!' | 'x' ;
b : '[' ']' b | '[' ']' b '?' | 'y' ;
