// An LR(2) grammar: neither precedence nor a stronger construction helps.
// says: found no input with two trees
// says: Example: 'a' • 'x' 'y'
// says: Example: 'a' • 'x' 'z'
// says: fix: inline `t`
// never: %prec
// never: is ambiguous
%%
s : t 'x' 'y' | 'a' 'x' 'z' ;
t : 'a' ;
