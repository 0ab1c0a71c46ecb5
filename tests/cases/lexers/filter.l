%%
^#.*\n      ;
colour      output("color");
[0-9]+      { output('<'); ECHO; output('>'); }
%%
pub fn check() {
    let text = "#gone\nthé colou colour 12 #kept\n#gone\n";
    let mut lexer = Lexer::new(text).keep_output();
    assert!(lexer.next().is_none());
    assert_eq!(lexer.take_output(), "thé colou color <12> #kept\n".as_bytes());
    let mut lexer = ReadLexer::new(crate::harness::Trickle(text.as_bytes())).keep_output();
    assert!(lexer.next().is_none());
    assert_eq!(lexer.take_output(), "thé colou color <12> #kept\n".as_bytes());
}
