%token WORD NEWLINE
%%
[a-z]+      return WORD;
\n          return NEWLINE;
" "+        ;
%%
use std::cell::Cell;
use std::io::{self, Read};

/// Gives a line at a time, as a terminal does, and fails after the last.
struct Terminal<'a>(&'a [&'a str], &'a Cell<usize>);

impl Read for Terminal<'_> {
    fn read(&mut self, room: &mut [u8]) -> io::Result<usize> {
        let line = self.0.get(self.1.replace(self.1.get() + 1));
        line.ok_or(io::Error::other("hung up"))?.as_bytes().read(room)
    }
}

pub fn check() {
    let reads = Cell::new(0);
    let lexer = ReadLexer::new(Terminal(&["a b\n", "c\n", "d"], &reads));
    let seen: Vec<String> = lexer.map(|result| format!("{:?}/{}", result.map(|it| it.0), reads.get())).collect();
    let expected = r#"Ok(WORD)/1 Ok(WORD)/1 Ok(NEWLINE)/1 Ok(WORD)/2 Ok(NEWLINE)/2 Ok(WORD)/4 Err(Input(7..7, "3:2: hung up"))/4"#;
    assert_eq!(seen.join(" "), expected);

    let text = "some words\n".repeat(100_000) + " ?";
    let (last, peak) = crate::harness::peak_allocation(|| ReadLexer::new(text.as_bytes()).last());
    assert_eq!(last.unwrap().unwrap_err().to_string(), "100001:2: unexpected character '?'");
    assert!(peak < 150_000, "an allocation of {peak} bytes");
}
