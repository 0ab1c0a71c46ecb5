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
pub fn check() {
    use crate::harness::yields;
    yields!("shehé.", r#"SEEN("[she][he][hé]")"#);
    yields!("aab.", r#"SEEN("(aa)<aa><a>(a)<a>")"#);
    yields!("?", "<1:1: unexpected character '?'>");
    yields!("\n \n", "BLANKS 0..0 NEWLINE 0..1 BLANKS 1..2 BLANKS 2..2 NEWLINE 2..3");
}
