// The shortest `a` is `x`, but before 'y' the parser never takes that for an `a`.
// says: As text: p q y n + n • + n
%right 'x' 'y'
%%
s : a 'y' e | 'x' 'y' '!' | a ;
a : 'x' | 'p' 'q' ;
e : e '+' e | 'n' ;
