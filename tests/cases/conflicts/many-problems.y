// says: warning: 8 shift/reduce conflicts
// says: 2 of them not shown
// never: `h`
// report: Problem 8 of 8
%%
s : a | b | c | d | e | f | g | h ;
a : a '+' a | 'a' ; b : b '+' b | 'b' ; c : c '+' c | 'c' ; d : d '+' d | 'd' ;
e : e '+' e | 'e' ; f : f '+' f | 'f' ; g : g '+' g | 'g' ; h : h '+' h | 'h' ;
