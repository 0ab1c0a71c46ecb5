// One fix would put a `%prec` on the rule that the other removes.
// says: fix: remove the second
// never: %prec
%left '+'
%%
p : p p | p '+' p | p p | 'c' ;
