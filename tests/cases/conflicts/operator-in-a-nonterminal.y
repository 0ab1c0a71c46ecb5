// A `%prec` would give both operators one precedence, against the declared ones.
// says: fix: inline `op`, so that each operator has its own precedence
// says: changes some trees
// says: The actions of `op` then run later
// never: %prec
// fixed: n + n * n = (e (e 'n') '+' (e (e 'n') '*' (e 'n')))
// fixed: n * n + n = (e (e (e 'n') '*' (e 'n')) '+' (e 'n'))
%left '+'
%left '*'
%%
e : e op e | 'n' ;
op : '+' { note(); } | '*' ;
