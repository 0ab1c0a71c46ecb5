%token <String> SEEN
%token BLANKS NEWLINE
%%
    let mut seen = String::new();
she|he|hé   { seen += &format!("[{yytext}]"); REJECT; }
a+/b        { seen += &format!("({yytext})"); REJECT; }
a+          { seen += &format!("<{yytext}>"); if yyleng > 1 { REJECT } }
"?"         REJECT;
[a-zé]      ;
"."         return SEEN(seen);
[ \t]*$     return BLANKS;
\n          return NEWLINE;
%%
pub fn main() {
    crate::show::scan!(streamed "shehé.");
    crate::show::scan!(streamed "aab.");
    crate::show::scan!(streamed "?");
    crate::show::scan!(streamed "\n \n");
}
