%{
fn say(rule: u8) { print!("[{rule}]"); }
%}
%option main
%%
[0-9]+                  { ECHO; say(1); ECHO; }
[+-]?[0-9]+             print!("[2]");
[+-]?[0-9]+"."[0-9]+    { print!("[{}]", 3); println!(); }
