%token <String> WORD
%token <usize> LINE
%token END
%%
"=-"[a-zé]+ { yyless(yyleng - 1); return WORD(format!("{yytext}{yyleng}")); }
ü+          { yyless(1); return WORD(yytext.into()); }
mega-       yymore();
"/*"        {
                let first = yylineno;
                while let Some(c) = input() { if c == '/' { break; } }
                return WORD(format!("{yytext}{first}-{yylineno}"));
            }
"~"         { if let Some(c) = input() { unput(c); } }
"<"[a-zé]*">" for c in yytext.trim_matches(['<', '>']).chars() { unput(c); }
"%"         { unput("very long\n"); }
"@"         return LINE(yylineno);
"#"[0-9]+   { yylineno = yytext[1..].parse()?; }
[a-zé]+     return WORD(yytext.into());
[ \n]       ;
<<EOF>>     return END;
%%
pub fn main() {
    crate::show::scan!(streamed "=-ab =-aé üü");
    crate::show::scan!(streamed " mega-mega-byte");
    crate::show::scan!(streamed "\n/*\n\n*/@/*");
    crate::show::scan!(streamed "~é~\n@~");
    crate::show::scan!(streamed "é <aéb>c ?");
    crate::show::scan!(streamed "%@ %é");
    crate::show::scan!(streamed "#40\n@");
}
