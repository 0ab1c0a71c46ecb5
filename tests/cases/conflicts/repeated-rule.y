// says: Example: 'a' • $end
// says: Fix: remove the second `s: 'a'`.
%%
s : 'a' | 'a' ;
