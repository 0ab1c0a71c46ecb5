/* A typed tree with actions. `Digits` has no default, and that of `String` would make an action panic. */
%define api.tree typed
%parse-param {log: &mut Vec<String>}
%token <Digits> NUMBER
%token <String> WORD
%type <u8> sum term
%%
lines : %empty | lines line ;
line  : sum ';'                  { log.push($1.to_string()); }                 %node Print
      | WORD { log.push($1[..1].to_owned()); } WORD ';' { log.push($3[..1].to_owned()); } %node Words
      | '!'                      { YYABORT; }                                  %node Abort
      | '.'                      { YYACCEPT; }                                 %node Accept
      | '?'                      { YYERROR; }                                  %node Reject
      | error ';'                { log.push("error".into()); }                 %node Broken
      ;
sum   : sum '+' term             { $1 + $3 }                                   %node Add
      | term
      ;
term  : NUMBER                   { $1.0.parse::<u8>()? }                       %node Literal
      | '(' sum ')'              { $2 }                                        %node Paren
      ;
%%
#[derive(Clone, Debug, PartialEq)]
pub struct Digits(String);

pub fn check() {
    // The text, the log, the number of errors, and the number of lines in the tree.
    for (text, logged, error_count, line_count) in [
        ("1 + (2; 4;", "3 4", 1, 2),
        ("1 + ; 2 + 3; (", "5", 2, 3),
        ("ab ; cd ef;", "a c e", 1, 2),
        ("1 + 999; 2; (777); 3;", "2 3", 2, 4),
        ("1; ? 2;", "1 2", 0, 3),
        ("1; ! 2; 3;", "1", 0, 2),
        ("1; . 2; 3;", "1", 0, 2),
    ] {
        let mut log = Vec::new();
        let (tree, errors) = parse_recovering(text, &mut log);
        let lines = tree.syntax().children().filter(|it| !it.is_token() && it.kind() != SyntaxKind::Error);
        assert_eq!((&*log.join(" "), errors.len(), lines.count()), (logged, error_count, line_count), "{text}");
        let tokens = tree.syntax().walk().filter(|it| it.1.is_token());
        assert_eq!(tokens.map(|it| it.1.text()).collect::<String>(), text);
        assert_eq!(parse(text, &mut log).is_ok(), text.contains('.'), "{text}");
    }
}
