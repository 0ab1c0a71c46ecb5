//! Every command at the stated limits, one past them, and on large specs and inputs below them.
//!
//! The cases are in `tests/cases/limits`, and run in 2 GB of memory where that can be enforced.
//!
//! | line | meaning |
//! |---|---|
//! | `## title` | Starts a case. |
//! | `limit 32` | The case must pass with `N` = 32. With 33 it must fail, and name the number. |
//! | `NAME: text` | A file, in which `⏎` is a line end. |
//! | `$ arguments` | A command. It must succeed, and write no more than 20 times the size of the files, plus 200 kB. |
//! | `  fails` | It must exit with status 1. |
//! | `  shows text` | The text must be in one of its outputs. |
//! | `  writes 5000` | Its outputs may have so many kilobytes. |
//!
//! In a file, `«3:a@ b#;»` stands for `a0 b1;a1 b2;a2 b3;`. A count may be
//! `N` or `N-2`, and `«N»` is the number itself.

use crate::support::{self, OXYACC, Output, Scratch, checkout_file};

fn expand(template: &str, n: usize) -> String {
    let number = |text: &str| match text.strip_prefix('N') {
        Some(less) => n - less.strip_prefix('-').map_or(0, |it| it.parse().unwrap()),
        None => text.parse().unwrap(),
    };
    let template = template.replace('⏎', "\n");
    let mut parts = template.split('«');
    let mut text = parts.next().unwrap().to_owned();
    for part in parts {
        let (inside, after) = part.split_once('»').unwrap();
        match inside.split_once(':') {
            Some((count, piece)) if piece.contains(['@', '#']) => {
                let numbered = |i: usize| {
                    piece
                        .replace('@', &i.to_string())
                        .replace('#', &(i + 1).to_string())
                };
                text.extend((0..number(count)).map(numbered));
            }
            Some((count, piece)) => text += &piece.repeat(number(count)),
            None => text += &number(inside).to_string(),
        }
        text += after;
    }
    text
}

fn in_two_gigabytes(scratch: &Scratch, arguments: &str) -> Output {
    let arguments: Vec<&str> = arguments.split(' ').collect();
    if !cfg!(target_os = "linux") {
        return scratch.oxyacc(&arguments);
    }
    let shell = ["-c", r#"ulimit -v 2000000 && exec "$0" "$@""#, OXYACC];
    scratch.run("sh", &[&shell[..], &arguments].concat())
}

/// What is wrong with the commands of a case. `passed_limit` is the limit that `n` is past.
fn faults(case: &str, n: usize, passed_limit: Option<usize>) -> Vec<String> {
    let mut commands = case.split("\n$ ");
    let (scratch, mut size) = (Scratch::new(), 0);
    for (name, template) in commands
        .next()
        .unwrap()
        .lines()
        .skip(1)
        .filter_map(|it| it.split_once(": "))
    {
        let text = expand(template, n);
        size += text.len();
        scratch.write(name, text);
    }
    let (inputs, mut faults) = (scratch.names(), Vec::new());
    for command in commands {
        let (arguments, demands) = command.split_once('\n').unwrap_or((command, ""));
        let Output {
            status,
            stdout,
            stderr,
        } = in_two_gigabytes(&scratch, arguments);
        let mut written = stdout + &stderr;
        for name in scratch.names().iter().filter(|it| !inputs.contains(it)) {
            written += &scratch.read(name);
            std::fs::remove_file(scratch.path(name)).unwrap();
        }
        let (mut wanted_status, mut most_bytes, mut texts) = (0, 20 * size + 200_000, Vec::new());
        for demand in demands.lines().map(str::trim).filter(|it| !it.is_empty()) {
            match demand.split_once(' ').unwrap_or((demand, "")) {
                ("fails", "") => wanted_status = 1,
                ("shows", text) => texts.push(expand(text, n)),
                ("writes", kilobytes) => most_bytes = 1000 * kilobytes.parse::<usize>().unwrap(),
                _ => panic!("unknown demand: {demand}"),
            }
        }
        let mut wrong = Vec::new();
        if let Some(limit) = passed_limit {
            (wanted_status, texts) = (1, Vec::new());
            let names_it =
                |line: &str| line.starts_with("error") && line.contains(&format!(" {limit}"));
            wrong.extend((!stderr.lines().any(names_it)).then(|| "the limit is not named".into()));
        }
        wrong.extend((status != Some(wanted_status)).then(|| format!("status {status:?}")));
        wrong.extend((written.len() > most_bytes).then(|| format!("{} bytes", written.len())));
        wrong.extend(
            texts
                .iter()
                .filter(|it| !written.contains(*it))
                .map(|it| format!("no `{it}`")),
        );
        if !wrong.is_empty() {
            let (title, said) = (case.lines().next().unwrap(), stderr.chars().take(300));
            let said: String = said.collect();
            faults.push(format!(
                "{title}, N = {n}, `{arguments}`: {}\n{said}",
                wrong.join(", ")
            ));
        }
    }
    faults
}

fn check(file: &str) {
    let (text, mut all) = (
        checkout_file(&format!("tests/cases/limits/{file}")),
        Vec::new(),
    );
    assert!(text.starts_with("## "), "{file}");
    for case in text[3..].split("\n## ") {
        assert!(case.contains("\n$ "), "{case}");
        let limit = case
            .lines()
            .find_map(|it| it.strip_prefix("limit "))
            .map(|it| it.parse().unwrap());
        all.extend(faults(case, limit.unwrap_or(0), None));
        all.extend(limit.into_iter().flat_map(|it| faults(case, it + 1, limit)));
    }
    assert!(all.is_empty(), "{}", all.join("\n"));
}

#[test]
fn stated_limits_are_exact_and_named() {
    check("stated.txt");
}

#[test]
fn output_grows_with_the_job() {
    check("shapes.txt");
}

#[test]
#[ignore = "it fills the limits on memory and output, which is slow unoptimized"]
fn huge_jobs_end_within_two_gigabytes() {
    check("huge.txt");
}

#[test]
fn includes_nest_32_deep() {
    let scratch = Scratch::with(&[
        ("g.y", "%include \"1\"\n%%\ns: 'a';\n"),
        ("32", ""),
        ("33", ""),
    ]);
    let link =
        |depth: usize| scratch.write(&depth.to_string(), format!("%include \"{}\"\n", depth + 1));
    (1..32).for_each(link);
    scratch.oxyacc(&["check", "g.y"]).ok();
    link(32);
    scratch.oxyacc(&["check", "g.y"]).exits(1).says("32 deep");
}

#[test]
#[cfg(unix)]
fn endless_files_are_refused() {
    let scratch = Scratch::with(&[
        ("g.y", "%%\ns: 'a';\n"),
        ("i.y", "%include \"/dev/zero\"\n%%\ns: 'a';\n"),
    ]);
    for name in ["zero.y", "zero.l"] {
        std::os::unix::fs::symlink("/dev/zero", scratch.path(name)).unwrap();
    }
    for arguments in [
        "run g.y --input /dev/zero",
        "check i.y",
        "zero.y",
        "analyze zero.l",
        "transform zero.y --left-factor",
    ] {
        in_two_gigabytes(&scratch, arguments)
            .exits(1)
            .says("16 MiB");
    }
}

fn utf16(text: &str, unit: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(unit).collect()
}

const WORDS: [(&str, &str); 2] = [
    ("g.y", "%token W\n%%\ns: %empty | s W | s 'é' | s '語';\n"),
    (
        "g.l",
        "%%\n^W return W;\n\" W\" return W;\n[é語] return yytext;\n[ \\r\\n] ;\n",
    ),
];

#[test]
fn run_reads_input_however_it_was_saved() {
    let scratch = Scratch::with(&WORDS);
    for clean in ["W", "W é\nW 語\n", "語 W\n", "é語 W"] {
        let marked = format!("\u{feff}{}", clean.replace('\n', "\r\n"));
        let utf32 = marked.chars().flat_map(|it| u32::from(it).to_le_bytes());
        let variants = [
            marked.clone().into_bytes(),
            utf16(&marked, u16::to_le_bytes),
            utf16(&marked, u16::to_be_bytes),
            utf16(clean, u16::to_le_bytes),
            utf16(clean, u16::to_be_bytes),
            utf32.collect(),
        ];
        for specs in [&["run", "g.y"][..], &["run", "g.y", "g.l"]] {
            let expected = scratch
                .oxyacc(&[specs, &["--text", clean]].concat())
                .ok()
                .stdout;
            for (bytes, source) in variants.iter().zip(["in", "-"].into_iter().cycle()) {
                scratch.write("in", bytes);
                let mut command = scratch.command(OXYACC);
                let output = support::run(command.args(specs).args(["--input", source]), bytes);
                assert_eq!(output.ok().stdout, expected, "{specs:?}: {bytes:?}");
            }
        }
    }
}

#[test]
fn run_places_errors_in_decoded_input_and_refuses_damaged_input() {
    let scratch = Scratch::with(&WORDS);
    let run = |bytes: &[u8]| {
        scratch.write("in", bytes);
        scratch
            .oxyacc(&["run", "g.y", "g.l", "--input", "in"])
            .exits(1)
    };
    run(&utf16("\u{feff}W\né ?", u16::to_le_bytes))
        .says("in:2:3")
        .says("é ?");
    run(&utf16("W ?", u16::to_be_bytes))
        .says("read as UTF-16")
        .says("in:1:3");
    for utf32 in [b"W\0\0\0?\0\0\0", b"\0\0\0W\0\0\0?"] {
        run(utf32).says("read as UTF-32").says("in:1:2").says("W?");
    }
    run(b"\xff\xfeW\0\0\xd8").says("damaged");
    run(b"W \xe9").says("in:1:3: the input is not UTF-8");
}

#[test]
fn run_does_not_decode_for_lexers_of_bytes_or_of_nuls() {
    let tokens = |lexer: &str, bytes: &[u8]| {
        let scratch = Scratch::with(&[("g.l", lexer)]);
        scratch.write("in", bytes);
        let listed = scratch.oxyacc(&["run", "g.l", "--input", "in"]).ok().stdout;
        listed.lines().count()
    };
    assert_eq!(
        tokens(
            "%option 8bit\n%token B\n%%\n.|\\n return B;\n",
            b"\xff\xfea\0"
        ),
        4
    );
    assert_eq!(tokens("%token B\n%%\n[a-z]|\\0 return B;\n", b"a\0b\0"), 4);
    assert_eq!(tokens("%token B\n%%\n.|\\n return B;\n", b"a\0b\0"), 2);
}
