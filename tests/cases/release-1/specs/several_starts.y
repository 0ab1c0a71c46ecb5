%{ pub struct Opaque<'a>(&'a str); %}
%start word count
%token <Opaque<'input>> WORD
%type <&'input str> word
%type <usize> count
%%
word: WORD { $1.0 };
count: %empty { 0 } | word count { $2 + 1 };
%%
pub fn main() {
    use crate::show::{parsed, recovered, value};
    let words = |count| (0..count).map(|_| Token::WORD(Opaque("hi")));
    parsed(parse(words(1)));
    parsed(parse_word(words(1)));
    parsed(parse_count(words(3)));
    recovered(parse_word_recovering(words(2)));
    recovered(parse_count_recovering(words(2)));
    let mut parser = Parser::new_count();
    value(words(2).map(|word| parser.push(word, 0..0)).collect::<Vec<_>>());
    parsed(parser.finish());
}
