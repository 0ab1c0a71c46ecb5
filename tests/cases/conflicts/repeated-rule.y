// says: Example: 'a' • $end
// says: fix: remove the second `s: 'a'`
// says: │ s : 'a'  ;
%%
s : 'a' | 'a' ;
