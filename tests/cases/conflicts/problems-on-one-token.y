// says: This removes 2 conflicts
// says: The fix for the other shift/reduce conflict on '!' removes this one too.
%%
s : a | b ;
a : '(' ')' a | '(' ')' a '!' | 'x' ;
b : '[' ']' b | '[' ']' b '!' | 'y' ;
