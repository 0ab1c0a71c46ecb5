%type <Vec<(K, V)>> table(K, V)
%type <(X, X)> twice(X)
%%
table(K, V) : '{' separated_list(',', separated_pair(K, ':', V)) '}' { $2 } ;
twice(X)    : X X { ($1, $2) } ;
