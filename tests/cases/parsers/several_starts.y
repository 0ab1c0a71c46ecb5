%{ pub struct Opaque<'a>(&'a str); %}
%start word count
%token <Opaque<'input>> WORD
%type <&'input str> word
%type <usize> count
%%
word: WORD { $1.0 };
count: %empty { 0 } | word count { $2 + 1 };
%%
pub fn check() {
    let words = |count| (0..count).map(|_| Token::WORD(Opaque("hi")));
    assert_eq!((parse(words(1)), parse_word(words(1)), parse_count(words(3))), (Ok("hi"), Ok("hi"), Ok(3)));
    assert!(parse_word_recovering(words(2)).1[0].expected().eq(["$end"]));

    // Each push asks whether the input could end, which must not walk down the whole list.
    let mut parser = Parser::new_count();
    assert!(words(200_000).all(|word| parser.push(word, 0..0) == oxyacc_runtime::Status::Complete));
    assert_eq!(parser.finish(), Ok(200_000));
}
