// The reference for `%contextual`: it tries every rule at every length, and a token can come if a new
// parse of the tokens so far gets past it.

/// A pattern, its start condition if it has one, its token unless it skips, and the condition that it enters.
pub type Rule = (&'static str, Option<usize>, Option<char>, Option<usize>);

#[derive(Debug, Default, PartialEq)]
pub struct Log {
    /// The tokens that the parser shifts, with `!` for `error`.
    pub taken: Vec<(char, usize, usize)>,
    /// The rule, the condition and the span of each action that has an effect.
    pub actions: Vec<[usize; 4]>,
}

/// Checks the parser of the module that it stands in, and gives the number of tokens compared.
#[macro_export]
macro_rules! check {
    ($rules:expr, $contextual:expr) => {
        pub fn check() -> [usize; 2] {
            let takes = |tokens: &str| {
                let (mut log, stream) = (Default::default(), tokens.chars().map(|it| Token::from_char(it).unwrap()));
                let (_, errors) = Parser::new(&mut log).max_errors(1).parse_tokens_recovering(stream);
                errors.first().is_none_or(|error| error.span().start >= tokens.len())
            };
            let parse = |text: &str, is_stream: bool| {
                let mut log = Default::default();
                let (_, errors) = match is_stream {
                    true => Parser::new(&mut log).parse_reader_recovering(crate::Trickle(text.as_bytes())),
                    false => Parser::new(&mut log).parse_recovering(text),
                };
                (log, errors.iter().map(|it| (it.span().start, it.to_string())).collect())
            };
            let reference = crate::Reference { rules: $rules, contextual: $contextual, takes: &takes };
            reference.compare(module_path!(), &parse)
        }
    };
}

pub struct Trickle<'a>(pub &'a [u8]);

impl std::io::Read for Trickle<'_> {
    fn read(&mut self, room: &mut [u8]) -> std::io::Result<usize> {
        self.0.read(&mut room[..1])
    }
}

/// Patterns are letters and `.`, each perhaps with `+`.
fn matches(pattern: &[u8], text: &[u8]) -> bool {
    match (pattern, text) {
        ([], _) | (_, []) => pattern.is_empty() && text.is_empty(),
        ([wanted, ..], [first, ..]) if *wanted != b'.' && wanted != first => false,
        ([_, b'+', rest @ ..], _) => matches(rest, &text[1..]) || matches(pattern, &text[1..]),
        _ => matches(&pattern[1..], &text[1..]),
    }
}

pub struct Reference<'a> {
    pub rules: &'a [Rule],
    pub contextual: &'a str,
    pub takes: &'a dyn Fn(&str) -> bool,
}

type Parse<'a> = &'a dyn Fn(&str, bool) -> (Log, Vec<(usize, String)>);

impl Reference<'_> {
    /// The best rule after the tokens `before`, and the length of its head.
    fn best(&self, text: &[u8], condition: usize, before: &str) -> Option<(Rule, usize)> {
        let refused: Vec<char> = self.contextual.chars().filter(|it| !(self.takes)(&format!("{before}{it}"))).collect();
        (1..=text.len()).rev().find_map(|length| {
            let allowed = |it: &&Rule| it.1.is_none_or(|own| own == condition) && it.2.is_none_or(|it| !refused.contains(&it));
            self.rules.iter().filter(allowed).find_map(|rule| {
                let (head, tail) = rule.0.split_once('/').unwrap_or((rule.0, ""));
                let fits = |&at: &usize| matches(tail.as_bytes(), &text[at..length]) && matches(head.as_bytes(), &text[..at]);
                Some((*rule, (1..=length).rev().find(fits)?))
            })
        })
    }

    /// The tokens up to the first error, and where that is unless it is at the end of input.
    fn scan(&self, text: &str) -> (Vec<(char, usize, usize)>, Option<usize>) {
        let (mut taken, mut before, mut at, mut condition) = (Vec::new(), String::new(), 0, 0);
        while at < text.len() {
            let Some(((_, _, token, switch), length)) = self.best(&text.as_bytes()[at..], condition, &before) else {
                return (taken, Some(at));
            };
            before.extend(token);
            if token.is_some() && !(self.takes)(&before) {
                return (taken, Some(at));
            }
            taken.extend(token.map(|it| (it, at, at + length)));
            (at, condition) = (at + length, switch.unwrap_or(condition));
        }
        (taken, None)
    }

    /// Gives the numbers of tokens compared before and after first errors.
    pub fn compare(&self, module: &str, parse: Parse<'_>) -> [usize; 2] {
        let (mut seed, mut counts) = (1u64, [0, 0]);
        let mut below = |limit: usize| {
            seed = seed.wrapping_mul(6364136223846793005).wrapping_add(1);
            (seed >> 33) as usize % limit
        };
        for round in 0..24 {
            // Most pieces are tried again until they fit. A long run makes a long match fail.
            let mut text = String::new();
            for _ in 0..10 {
                let is_sound = self.scan(&text).1.is_none() && below(6) != 0;
                for attempt in 0..4 {
                    let piece = ["a", "b", "c", "d", ";", "_", "ab", "cc"][below(8)];
                    let longer = format!("{text}{piece}");
                    if attempt == 3 || !is_sound || self.scan(&longer).1.is_none() {
                        text = longer;
                        break;
                    }
                }
            }
            if round % 12 == 0 {
                text.insert_str(below(text.len()), &["a", "ca"][round / 12].repeat(36 >> (round / 12)));
            }
            let (log, errors) = parse(&text, false);
            let said = format!("{module} on {text:?}: {log:?} {errors:?}");
            let (streamed, stream_errors) = parse(&text, true);
            assert_eq!(log, streamed, "{said}");
            let places = |errors: &[(usize, String)]| -> Vec<_> {
                errors.iter().map(|it| (it.0, it.1.split(' ').next().unwrap().to_owned())).collect()
            };
            assert_eq!(places(&errors), places(&stream_errors), "{said}");
            assert!((1..log.actions.len()).all(|at| !log.actions[..at].contains(&log.actions[at])), "{said}");

            let (right, error) = self.scan(&text);
            assert!(log.taken.starts_with(&right), "{said}, not {right:?}");
            assert_eq!(errors.first().map(|it| it.0).filter(|&at| at < text.len()), error, "{said}");
            counts[0] += right.len();
            if round < 3 {
                println!("{module} {text} {}", errors.iter().map(|it| &*it.1).collect::<Vec<_>>().join(" | "));
            }
            // After panic mode, the stack cannot be told from the tokens.
            if module.ends_with("rule") || errors.iter().all(|it| it.1.contains("repair:")) {
                counts[1] += self.compare_recovered(&text, &log, &said) - right.len();
            }
        }
        counts
    }

    /// Each token must be the best match at its place, on the stack that took it.
    fn compare_recovered(&self, text: &str, log: &Log, said: &str) -> usize {
        let (mut before, mut last_end) = (String::new(), 0);
        for &(token, start, end) in &log.taken {
            if token == '!' {
                before.clear();
                continue;
            }
            let is_best = |condition| {
                let best = self.best(&text.as_bytes()[start..], condition, &before);
                best.is_some_and(|(rule, length)| (rule.2, length) == (Some(token), end - start))
            };
            assert!(start == end || start >= last_end && (0..2).any(is_best), "{said}: {token} at {start}");
            before.push(token);
            last_end = last_end.max(if start < end { end } else { 0 });
        }
        log.taken.len()
    }
}
