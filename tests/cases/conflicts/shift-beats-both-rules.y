// says: Neither rule wins: the parser will shift 'x'.
%%
s : p 'x' | q 'x' | 'a' 'x' ;
p : 'a' ;
q : 'a' ;
