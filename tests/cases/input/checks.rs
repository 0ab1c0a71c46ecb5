//! Checks on the modules that `tests/suite/input.rs` generates. An argument names the one to run.

use oxyacc_runtime::{Error, ErrorKind, Span};
use std::io::Read;

const MARK: &str = "\u{feff}";
const CRLF: &str = r"; the line ends in \r\n (CRLF), and the lexer expects \n alone";
const UTF_16: &str = "; the input looks like UTF-16: save it as UTF-8";

/// Gives one byte at a time.
struct Trickle<'a>(&'a [u8]);

impl Read for Trickle<'_> {
    fn read(&mut self, room: &mut [u8]) -> std::io::Result<usize> {
        self.0.read(&mut room[..1])
    }
}

fn shown<T>((value, errors): (T, Vec<Error>)) -> (T, Vec<String>) {
    (value, errors.iter().map(Error::to_string).collect())
}

/// The value and the messages of a parse, which must be the same in memory and from readers.
macro_rules! parsed {
    ($module:ident, $input:expr) => {{
        let input = $input;
        let bytes: &[u8] = input.as_ref();
        let found = shown(crate::$module::parse_recovering(input.as_ref()));
        let parser = crate::$module::Parser::new;
        assert_eq!(shown(parser().parse_reader_recovering(bytes)), found);
        assert_eq!(shown(parser().parse_reader_recovering(Trickle(bytes))), found);
        found
    }};
}

/// What a filter writes. It must give no error.
macro_rules! filtered {
    ($module:ident, $input:expr) => {{
        let mut whole = crate::$module::Lexer::new($input.as_ref()).keep_output();
        let mut stream = crate::$module::ReadLexer::new(Trickle($input.as_ref())).keep_output();
        assert_eq!((whole.next(), stream.next()), (None, None));
        let output = whole.take_output();
        assert_eq!(stream.take_output(), output);
        String::from_utf8(output).unwrap()
    }};
}

macro_rules! tokens {
    ($module:ident, $input:expr) => {{
        let show = |it: Result<(_, Span), Error>| match it {
            Ok((token, span)) => format!("{token:?} {:?}", span.range()),
            Err(error) => error.to_string(),
        };
        crate::$module::Lexer::new($input).map(show).collect::<Vec<_>>().join(", ")
    }};
}

macro_rules! for_each {
    ($name:ident in [$($module:ident),*] $body:block) => {$({
        macro_rules! $name { ($action:ident, $input:expr) => { $action!($module, $input) } }
        println!(stringify!($module));
        $body
    })*};
}

fn marked_input_parses_as_clean() {
    for_each!(with in [strict_direct, strict_tables, literal_direct, literal_tables, failing_direct,
        failing_tables, bytes_direct, bytes_tables, top_down] {
        assert_eq!(with!(parsed, "\u{feff}#c\n1+2\n"), (Some(vec![3]), vec![]));
        for clean in ["", "1\n", "+\n2\n", "1+?\n3\n", "1"] {
            assert_eq!(with!(parsed, format!("{MARK}{clean}")), with!(parsed, clean));
        }
        assert_eq!(with!(parsed, "1\n\u{feff}2\n").1.len(), 1);
    });
    let late = "2:1: unexpected character '\\u{feff}', a byte-order mark";
    assert_eq!(parsed!(strict_direct, "1\n\u{feff}2\n").1, [late]);
    assert_eq!(parsed!(literal_direct, "1\n\u{feff}2\n").1, [late]);
}

fn spans_count_the_mark() {
    let text = "\u{feff}1++\n";
    let error = &crate::strict_direct::parse(text).unwrap_err()[0];
    assert_eq!((error.span(), error.position().unwrap().column), (Span::new(5, 6), 3));
    let drawing = "f:1:3: unexpected '+', expected NUM\n1 | 1++\n  |   ^\n";
    assert_eq!(error.render("f", text), drawing);
    let tree = crate::tree::parse("\u{feff}a").unwrap();
    let spans: Vec<_> = tree.root().children().map(|it| it.span().range()).collect();
    assert_eq!(spans, [0..3, 3..4]);
}

fn the_mark_and_the_rules() {
    for_each!(with in [fields_direct, fields_tables] {
        assert_eq!(with!(tokens, "\u{feff}a,b"), r#"FIRST("a") 3..4, FIELD("b") 5..6"#);
        assert_eq!(with!(tokens, "@,b"), r#"FIRST("n") 0..1, FIELD("b") 2..3"#);
    });
    for_each!(with in [spelled_direct, spelled_tables] {
        assert_eq!(with!(tokens, "\u{feff}aa"), "MARK 0..3, FIRST 3..4, OTHER 4..5");
    });
}

fn filters_keep_the_mark() {
    for_each!(with in [echoing_direct, echoing_tables, lines_direct, lines_tables,
        byte_lines_direct, byte_lines_tables, rejecting_direct, rejecting_tables] {
        assert_eq!(with!(filtered, "\u{feff}#a\nb#\n#c\n"), "\u{feff}b#\n");
        assert_eq!(with!(filtered, "\u{feff}b#\n#c\n"), "\u{feff}b#\n");
        assert_eq!(with!(filtered, MARK), MARK);
    });
    for_each!(with in [words_direct, words_tables] {
        assert_eq!(with!(filtered, "\u{feff}a bc"), "<4><2>");
    });
    for_each!(with in [picky_direct, picky_tables, fussy_direct, fussy_tables] {
        assert_eq!(with!(filtered, "\u{feff}aa"), "^a");
    });
    assert_eq!(tokens!(picky_direct, "\u{feff}?"), "1:1: unexpected character '?'");
}

fn utf_16_is_named() {
    let encode = |text: &str, unit: fn(u16) -> [u8; 2]| -> Vec<u8> {
        text.encode_utf16().flat_map(unit).collect()
    };
    for unit in [u16::to_le_bytes, u16::to_be_bytes] {
        let marked = encode("\u{feff}1+2\n3\n", unit);
        let parser = crate::strict_direct::Parser::new;
        for errors in [parser().parse_reader(&marked[..]), parser().parse_reader(Trickle(&marked))] {
            let errors = errors.unwrap_err();
            assert_eq!(errors.to_string(), format!("1:1: invalid UTF-8{UTF_16}"));
            assert_eq!(errors[0].kind(), ErrorKind::Input);
        }
        assert_eq!(crate::strict_tables::ReadLexer::new(&marked[..]).count(), 1);
        for input in [marked, encode("1+2\n3\n", unit)] {
            for result in [
                parser().parse_reader(&input[..]).map(drop),
                crate::bytes_direct::parse(&input).map(drop),
                crate::bytes_tables::Parser::new().parse_reader(&input[..]).map(drop),
                crate::strict_direct::parse(&String::from_utf8_lossy(&input)).map(drop),
                crate::junk::parse(&input).map(drop),
            ] {
                assert!(result.unwrap_err()[0].message().ends_with(UTF_16));
            }
        }
    }
    for unit in [u32::to_le_bytes, u32::to_be_bytes] {
        for text in ["\u{feff}1+2\n", "1+2\n"] {
            let input: Vec<u8> = text.chars().flat_map(|it| unit(it.into())).collect();
            for result in [
                crate::strict_direct::Parser::new().parse_reader(&input[..]).map(drop),
                crate::bytes_direct::parse(&input).map(drop),
                crate::strict_direct::parse(&String::from_utf8_lossy(&input)).map(drop),
            ] {
                assert!(result.unwrap_err()[0].message().contains("UTF-32"), "{input:?}");
            }
        }
    }
}

fn crlf_is_named() {
    for_each!(with in [strict_direct, strict_tables, literal_direct, failing_tables, bytes_direct, top_down] {
        // At the `\r` itself, where `$` fails, and where `\\\n` does.
        for (input, place) in [("1\r\n", "1:2:"), ("1;;\r\n", "1:2:"), ("1+\\\r\n2\n", "1:3:")] {
            let message = &with!(parsed, input).1[0];
            assert!(message.starts_with(place) && message.ends_with(CRLF), "{message}");
            assert!(with!(parsed, input.replace('\r', "")).1.is_empty());
        }
        for input in ["1\r2\n", "?1\r\n", "+1\r\n"] {
            assert!(!with!(parsed, input).1[0].contains("CRLF"), "{input}");
        }
    });
    let message = crate::junk::parse(b"1\r\n").unwrap_err().to_string();
    assert_eq!(message, format!("1:2: unexpected JUNK, expected NUM or end of input{CRLF}"));
}

fn nothing_unsafe_is_shown() {
    for c in ['\u{202e}', '\u{2066}', '\u{200f}', '\u{61c}', '\u{2028}', '\u{1b}', '\u{9b}', '\r'] {
        let text = format!("1{c}2\n");
        for_each!(with in [strict_direct, literal_direct, failing_direct] {
            macro_rules! errors { ($module:ident, $input:expr) => { crate::$module::parse($input).unwrap_err() } }
            let errors = with!(errors, &text);
            let drawing = errors.render(format!("a{c}"), &text);
            assert!(!format!("{drawing}{errors}{errors:?}").contains(c), "{drawing:?}");
            assert!(drawing.ends_with("1 | 1\u{fffd}2\n  |  ^\n"), "{drawing:?}");
        });
    }
}

/// Shows that `render` reads only what is near the error: it is given a text in which all else has
/// become line ends, so counting from the start would give another line.
fn rendering_reads_only_nearby_text() {
    let text = "1+".repeat(5000) + "+\n" + &"1+".repeat(5000) + "+\n";
    let parser = crate::strict_direct::Parser::new;
    let tokens = crate::strict_direct::Lexer::new(&text);
    for errors in [parser().parse(&text), parser().parse_reader(text.as_bytes()), parser().parse_tokens(tokens)] {
        let (errors, mut source) = (errors.unwrap_err(), text.clone().into_bytes());
        assert!(errors[0].render("f", &source).starts_with("f:1:10001: "));
        source[..9000].fill(b'\n');
        let drawing = errors[1].render("f", &source);
        assert!(drawing.starts_with("f:2:10001: ") && drawing.len() < 400, "{drawing}");
    }
}

fn repair_gives_up_on_noise_only() {
    let (words, mut state) = (["a ", "1 ", "(", ")", "{", "}", ";", "=", "+", "while ", "return "], 1u32);
    let mut word = |_| {
        state = state.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
        words[(state >> 16) as usize % words.len()]
    };
    let noise: String = (0..6000).map(&mut word).collect();
    let text = format!("{noise}\n{}\na = ((1; b = 2;", "c = 1; ".repeat(500));
    let (_, errors) = crate::repair::parse_recovering(&text);
    let edits = |error: &Error| error.message().split_once("repair: ").map_or(0, |it| it.1.split(", ").count());
    let late: Vec<_> = errors.iter().filter(|it| (noise.len() / 2..noise.len() - 100).contains(&it.span().start)).collect();
    assert!(errors[..10].iter().any(|it| edits(it) > 1));
    assert_eq!(late.iter().map(|it| edits(it)).max(), Some(1));
    let after = errors.iter().find(|it| it.position().unwrap().line == 3).unwrap();
    assert!(after.message().ends_with("repair: insert ')', insert ')'"), "{after}");

    let (value, errors) = crate::repair::parse_recovering(&"a = 1\n".repeat(1000));
    assert_eq!((value.unwrap(), errors.len()), ("a=1;".repeat(1000), 1000));
}

macro_rules! checks {
    ($($name:ident)*) => {
        pub fn run(name: &str) {
            match name {
                $(stringify!($name) => $name(),)*
                _ => panic!("there is no check {name}"),
            }
        }
    };
}

checks!(marked_input_parses_as_clean spans_count_the_mark the_mark_and_the_rules filters_keep_the_mark
    utf_16_is_named crlf_is_named nothing_unsafe_is_shown rendering_reads_only_nearby_text
    repair_gives_up_on_noise_only);
