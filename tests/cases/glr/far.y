/* Only the last token tells which reduction was right. */
%glr-parser
%expect-rr 1
%type <usize> s xs ys
%%
s: x xs 'x' { $2 } | y ys 'y' { 2 * $2 } ;
x: 'b' ;
y: 'b' ;
xs: 'a' xs { $2 + 1 } | 'a' { 1 } ;
ys: ys 'a' { $1 + 1 } | 'a' { 1 } ;
