// Saying that the shift wins would go against the declared precedence.
// never: %prec
// fixed: n * n + n = (e (e (e 'n') (tail '*' (e 'n'))) (tail '+' (e 'n')))
%left '+'
%left '*'
%%
e : e tail | 'n' ;
tail : op e ;
op : '+' | '*' ;
