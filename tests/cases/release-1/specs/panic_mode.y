/* A top-down parser with no `error` rule. */
%token <i64> NUM
%token <String> NAME
%type <Vec<i64>> lines
%type <i64> sum factor
%%
lines : %empty { Vec::new() } | lines sum ';' { $1.push($2); $1 } ;
sum   : factor | sum '-' factor { $1 - $3 } ;
factor: NUM | '(' sum ')' { $2 } ;
%%
pub fn main() {
    for input in ["1 - ; 2; (3 - (; 4;", "(1 - 2; 5;", "1); 2;", "1; (); 2;", "1; @ 2; 3"] {
        crate::show::recovered(parse_recovering(input));
    }
    crate::show::recovered(Parser::new().max_depth(4).parse_recovering("((1));"));
}
