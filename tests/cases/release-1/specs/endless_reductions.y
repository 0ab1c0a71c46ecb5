/* Precedence makes the tables choose the empty rule for ever. */
%precedence 'x'
%precedence HIGH
%%
s: nothing s 'y' | 'x';
nothing: %empty %prec HIGH;
%%
pub fn main() {
    crate::show::value(parse([Token::LowerX]).unwrap_err()[0].kind());
}
