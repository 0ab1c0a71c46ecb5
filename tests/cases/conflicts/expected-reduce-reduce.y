// never: reduce/reduce
%expect-rr 1
%%
s : a | b ; a : 'x' ; b : 'x' | 'y' ;
