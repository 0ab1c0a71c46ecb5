/* For every back end: several starts, chains of unit rules, attributes, recovery, streams and pushing. */
%start lines sum
%parse-param {log: &mut Vec<usize>}
%initial-action { log.clear(); assert!(@$.is_empty()); }
%keyword "stop" "quit"
%token <i64> NUM
%type <Vec<i64>> lines
%type <i64> sum term factor scaled
%inherit {scale: i64} scaled
%%
lines : %empty              { Vec::new() }
      | lines sum ';'       { log.push(@2.start); $1.push($2); $1 }
      | lines error ';'     { log.push(yynerrs * 100 + usize::from(YYRECOVERING())); yyerrok; $1 }
      | lines "stop"        { $$ = $1; YYACCEPT; }
      | lines "quit"        { yyerror("my quit"); yyclearin; YYABORT }
      ;
sum   : term | sum '-' term { $1 - $3 } ;
term  : factor | term '/' factor { if $3 == 0 { return Err("my zero"); } $1 / $3 } ;
factor: NUM
      | '(' sum ')'         { @$.start += 1; $2 }
      | '!'                 { YYACCEPT }
      | '[' NUM { $2 += 1; } scaled %with {scale: $2} ']' { if $4 == 0 { YYERROR; } $4 }
      ;
scaled: NUM                 { $1 * $scale } ;
%%
pub fn main() {
    use crate::show::{parsed, recovered, value};
    let mut log = Vec::new();
    for input in ["10 - 3 - 2; (64 / 4) / 2; [1 4];", "1 - ; 2; @; 8 / 0; [1 0]; 3;", "1; stop 2", "1; quit", "1; !", "(1"] {
        recovered(Parser::new(&mut log).parse_reader_recovering(input.as_bytes()));
        value(&log);
    }
    parsed(parse_sum("9 - 4", &mut log));
    let mut parser = Parser::new_sum(&mut log).max_depth(50).max_errors(5);
    for token in [Token::LeftParen, Token::NUM(1), Token::RightParen] {
        value((parser.push(token, 0..1), parser.expected().collect::<Vec<_>>()));
    }
    recovered(parser.finish_recovering());
}
