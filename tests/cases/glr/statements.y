/* `T(x);` is a declaration and a cast. `Counted` is not `Clone`. */
%{ use crate::Counted; %}
%glr-parser
%expect-rr 1
%parse-param {log: &mut Vec<String>}
%token <Counted> TYPE ID
%type <Counted> stmt expr decl declarator
%type <Vec<String>> prog
%right '='
%left '+'
%%
prog: %empty { vec![] } | prog stmt { $1.push($2.0.clone()); $1 } ;
stmt: expr ';' %dprec 1
    | decl %dprec 2
    | error ';' { Counted::new("error") } ;
expr: ID { log.push(format!("use {} {:?}", $1.0, @1.range())); if $1.0 == "bad" { Err("bad name")?; } $1 }
    | TYPE '(' expr ')' { Counted::new(format!("cast({})", $3.0)) }
    | expr '+' expr { Counted::new(format!("({}+{})", $1.0, $3.0)) }
    | expr '=' expr { Counted::new(format!("({}={})", $1.0, $3.0)) } ;
decl: TYPE declarator ';' { log.push(format!("decl {:?}", @$.range())); Counted::new(format!("decl({})", $2.0)) }
    | TYPE declarator '=' { log.push(format!("init {}", $2.0)); } expr ';' { Counted::new(format!("init({},{})", $2.0, $5.0)) } ;
declarator: ID | '(' declarator ')' { $2 } ;
