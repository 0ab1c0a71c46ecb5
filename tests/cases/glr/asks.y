/* After `b a`, only the second stack takes `y`. */
%glr-parser
%expect-rr 1
%token OTHER
%%
s: x 'a' 'x' | y 'a' 'y' | y 'a' 'a' OTHER ;
x: 'b' ;
y: 'b' ;
