/* Actions in a grammar with no types, written as for yacc, and what an action can ask of recovery. */
%{
fn yyerror(text: &str) { print!("[{text}]"); }
fn keep(_: String) {}
%}
%define api.value.type {String}
%define api.token.prefix {T_}
%define parse.error verbose
%define api.pure full
%define api.push-pull both
%require "3.2"
%locations
%token_table
%name-prefix="p"
%defines
%destructor { free($$); } <*>
%term WORD 300, MARK _("mark")
%token END 0 "end"
%expect 0
%%
all : /* empty */
    | all line              { $$ = $1 + &$2 + ";"; }
line: item '\n'
    | error '\n'            { $$ = format!("error {} {}", YYRECOVERING(), yynerrs); yyerrok; }
    | '!' error             { yyclearin; yyerrok; $$ = "cleared".into(); }
%nterm item;
item: WORD
    | WORD 'a'              { }
    | WORD 'b'              { $1.push('b'); }
    | WORD 'c'              { keep($1); }
    | WORD 'd'              { print!("<{}>", $1) }
    | WORD 'e'              { $$.push('e'); }
    | WORD 'f'              { $1.to_lowercase() }
    | WORD 'g'              { "g".into() }
    | 'h' WORD              { yyerror(&$2); }
    | 'i' WORD              { keep($2) }
    | 'j' { $$ = "mid".into(); } WORD { $2 + &$3 }
    | 'k' WORD              { if $2.is_empty() { YYERROR; } }
    | 'l' WORD+             { $2.concat() }
    | MARK
    ;
%%
pub fn main() {
    let token = |c: char| match c {
        'A'..='Z' => Token::T_WORD(c.into()),
        '#' => Token::T_MARK("#".into()),
        _ => Token::from_char(c).unwrap(),
    };
    for text in ["A\nAa\nAb\nAc\nAd\nAe\nAf\nAg\n", "hA\niA\njA\nkA\nlAB\n#\n", "AA\nB\n!aC\n"] {
        crate::show::recovered(parse_recovering(text.chars().map(token)));
    }
}
