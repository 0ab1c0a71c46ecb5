// The reference for `yyexpects`: a token is expected if a new parse gets past it.

/// Checks the parser of the module that it stands in, and gives the number of places compared.
#[macro_export]
macro_rules! check {
    () => {
        pub fn check() -> usize {
            let first_error = |text: &str| {
                let tokens = text.chars().map(|it| Token::from_char(it).unwrap());
                let (_, errors) = Parser::new(&mut Vec::new()).max_errors(1).parse_tokens_recovering(tokens);
                errors.first().map(|error| error.span().start)
            };
            let logged = |text: &str, is_stream: bool| {
                let mut log = Vec::new();
                let parser = Parser::new(&mut log).max_errors(1);
                drop(if is_stream { parser.parse_reader(text.as_bytes()) } else { parser.parse(text) });
                log
            };
            crate::compare(module_path!(), &first_error, &logged)
        }
    };
}

/// Walks at random through what the parser takes. Some walks keep to one letter, and so go deep.
pub fn compare(
    module: &str,
    first_error: &dyn Fn(&str) -> Option<usize>,
    logged: &dyn Fn(&str, bool) -> Vec<[bool; 6]>,
) -> usize {
    let (mut seed, mut places) = (1u64, 0);
    let mut below = |limit: usize| {
        seed = seed.wrapping_mul(6364136223846793005).wrapping_add(1);
        (seed >> 33) as usize % limit
    };
    for walk in 0..10 {
        let (mut letters, mut text, mut right) = (String::new(), String::new(), Vec::new());
        loop {
            let fits = |letter: char| first_error(&format!("{letters}{letter}")).is_none_or(|at| at > letters.len());
            let [a, b, c, d, e] = ['a', 'b', 'c', 'd', 'e'].map(fits);
            let answers = [a, b, c, d, e, first_error(&letters).is_none()];
            right.push(answers);
            let choices: Vec<usize> = (0..5).filter(|&it| answers[it]).collect();
            if choices.is_empty() || letters.len() == 70 {
                break;
            }
            let keeps_to_one = walk < 5 && answers[walk] && below(25) != 0;
            let letter = char::from(b'a' + if keeps_to_one { walk } else { choices[below(choices.len())] } as u8);
            letters.push(letter);
            text.push(letter);
            text.extend((below(3) != 0).then_some(' '));
        }
        assert_eq!(logged(&text, walk % 2 == 0), right, "{module} on {text:?}");
        places += right.len();
    }
    places
}
