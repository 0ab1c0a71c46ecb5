%parse-param {sums: &mut Vec<i32>}
%token <i32> NUM
%type <i32> term
%type <Vec<i32>> terms
%%
file : (line ';')* ;
line : '+' terms { sums.push($2.iter().sum()); } | '-' separated_list(',', (NUM NUM)) ;
terms : preceded('!', term)+ ;
term : NUM | delimited('(', term, ')') ;
