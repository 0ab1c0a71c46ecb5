%{
fn say(rule: u8) { print!("[{rule}]"); }
%}
%option main debug
%Start CODE COMMENT
%%
    let mut counts = std::collections::BTreeMap::new();
    BEGIN CODE;
<CODE>"/*"              BEGIN COMMENT;
<COMMENT>"*/"           BEGIN CODE;
<COMMENT>.|\n           ;
[0-9]+                  { ECHO; say(1); ECHO; }
[+-]?[0-9]+             print!("[2]");
[+-]?[0-9]+"."[0-9]+    { print!("[{}]", 3); println!(); }
[a-z]+                  *counts.entry(yytext).or_insert(0) += 1;
<<EOF>>                 println!("{counts:?}");
