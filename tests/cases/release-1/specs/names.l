%token Some None type Self STRING
%token <String> String
%token <Option<u8>> Option
%x STRING
%%
s       { let found: Option<u8> = yytext.bytes().next(); if let Some(b's') = found { return Some; } }
n       return None;
t       return type;
S       return Self;
w       return String(String::from(yytext));
o       return Option(Some(1));
\"      BEGIN(STRING);
<STRING>\"  { if YY_START == STRING { BEGIN INITIAL; } return STRING; }
%%
pub fn main() {
    crate::show::scan!(streamed "sntSwo\"\"s");
}
