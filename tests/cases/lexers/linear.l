%token A AB SLASH STAR COMMENT WORD
%%
a*b         return AB;
a           return A;
"/*"([^*]|\*+[^*/])*\*+"/"  return COMMENT;
"/"         return SLASH;
"*"         return STAR;
w+          return WORD;
" "|\n      ;
%%
/// Any of these would take hours in quadratic time, or overflow a stack that grew.
pub fn check() {
    let cases = [("a", 300_000, 300_000), ("/* ", 100_000, 200_000), ("w", 3_000_000, 1), ("\n", 1_000_000, 0)];
    for (piece, times, tokens) in cases {
        assert_eq!(Lexer::new(&piece.repeat(times)).flatten().count(), tokens);
        let text = piece.repeat(times / 5);
        assert_eq!(ReadLexer::new(crate::harness::Trickle(text.as_bytes())).count(), tokens.div_ceil(5));
    }
    let text = format!("{0} {0}b {0}", "a".repeat(100));
    let long = Lexer::new(&text).flatten().filter(|(token, _)| *token == Token::AB);
    assert_eq!(long.map(|(_, span)| span.range()).collect::<Vec<_>>(), vec![101..202; 1]);
}
