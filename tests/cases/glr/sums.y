%glr-parser
%expect 1
%define glr.max-forest 100000
%%
s: %empty | s item ';' ;
item: sum | 'b' item ;
sum: sum '+' sum | 'a' | '(' sum ')' ;
