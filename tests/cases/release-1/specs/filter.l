%%
^#.*\n      ;
colour      output("color");
[0-9]+      { output('<'); ECHO; output('>'); }
%%
pub fn main() {
    let text = "#gone\nthé colou colour 12 #kept\n#gone\n";
    crate::show::tokens(Lexer::new(text));
    let mut lexer = Lexer::new(text).keep_output();
    assert!(lexer.next().is_none());
    crate::show::value(String::from_utf8(lexer.take_output()));
    let mut lexer = ReadLexer::new(crate::show::Trickle(text.as_bytes())).keep_output();
    assert!(lexer.next().is_none());
    crate::show::value(String::from_utf8(lexer.take_output()));
}
