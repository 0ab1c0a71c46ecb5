%%
ab  output(b"<ab>");
%%
pub fn main() {
    crate::show::tokens(Lexer::new(b"aB\xe9Ab"));
}
