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
pub fn check() {
    use crate::harness::yields;
    yields!("=-ab =-aé üü", r#"WORD("=-a3") WORD("b") WORD("=-a3") WORD("é") WORD("ü") WORD("ü") END"#);
    yields!(" mega-mega-byte", r#"WORD("mega-mega-byte") 1..15 END 15..15"#);
    yields!("\n/*\n\n*/@/*", r#"WORD("/*2-4") LINE(4) WORD("/*4-4") END"#);
    yields!("~é~\n@~", r#"WORD("é") 1..3 LINE(2) 5..6 END 7..7"#);
    yields!("é <aéb>c ?", r#"WORD("é") 0..2 WORD("béac") 3..10 <1:10: unexpected character '?'> 11..12 END 12..12"#);
    yields!("%@ %é", r#"WORD("very") WORD("long") LINE(1) WORD("very") WORD("long") WORD("é") END"#);
    yields!("#40\n@", "LINE(41) END");
}
