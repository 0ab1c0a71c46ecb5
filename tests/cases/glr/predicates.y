%glr-parser
%expect-rr 3
%parse-param {types: &[&str]}
%token <&'input str> ID
%type <&'static str> s
%type <usize> number
%%
s: ID '*' ID %?{ types.contains(&$1) } { "declaration" }
 | ID '*' ID %?{ !types.contains(&$1) } { "product" }
 | '#' number %?{ $2 > 2 } { "long" }
 | '#' number %?{ $2 <= 2 } { "short" }
 | '!' %?{ types.is_empty() } ID { "early" }
 | '!' %?{ !types.is_empty() } ID { "late" } ;
number: ID { $1.len() } ;
