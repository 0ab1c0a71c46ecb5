%token <String> WORD QUOTED
%token ARROW ANY
%%
\p{L}[\p{L}\p{N}]*  return WORD(yytext.into());
\"[^"]*\"           return QUOTED(yytext.into());
→                   return ARROW;
" "                 ;
.                   return ANY;
%%
pub fn check() {
    use crate::harness::yields;
    yields!("é€𝄞", r#"WORD("é") 0..2 ANY 2..5 ANY 5..9"#);
    yields!("aβ٣ →← \"ü→ and more than one block of text\" x", r#"WORD("aβ٣") ARROW ANY QUOTED("\"ü→ and more than one block of text\"") WORD("x")"#);

    let read = |bytes: &[u8]| crate::harness::all(ReadLexer::new(crate::harness::Trickle(bytes)));
    crate::harness::compare(&read(b"a\xff\xc3b\xe2\x82"), r#"WORD("a") 0..1 <1:2: invalid UTF-8> 1..2 <1:3: invalid UTF-8> 2..3 WORD("b") 3..4 <1:5: invalid UTF-8> 4..6"#);
}
