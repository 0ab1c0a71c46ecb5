//! `oxyacc fmt`. In `tests/cases/fmt`, `NAME.formatted.y` is what `NAME.y` must become.

use crate::support::{Output, ROOT, Random, Scratch, checkout_file};
use oxyacc_syntax::diagnostic::Diagnostics;
use oxyacc_syntax::source::{File, Sources};
use oxyacc_syntax::spec::lex::{self, Lexeme};
use oxyacc_syntax::spec::yacc::{self, syntax::TokenKind};
use std::fs;
use std::ops::Range;
use std::path::{Path, PathBuf};

const MESSY: &str = "%token  A\n%%\ns:A{ 'é' }|;\n";
const TIDY: &str = "%token A\n\n%%\n\ns\n    : A     { 'é' }\n    |\n    ;\n";

fn specs_under(folders: &[&str]) -> Vec<PathBuf> {
    let mut open: Vec<_> = folders.iter().map(|it| Path::new(ROOT).join(it)).collect();
    let mut specs = Vec::new();
    while let Some(path) = open.pop() {
        if path.is_dir() && !path.ends_with("target") {
            open.extend(fs::read_dir(path).unwrap().map(|it| it.unwrap().path()));
        } else if path.extension().is_some_and(|it| it == "y" || it == "l") {
            specs.push(path);
        }
    }
    specs.sort();
    specs
}

fn fmt(scratch: &Scratch, flags: &[&str], names: &[String]) -> Output {
    let names = names.iter().map(String::as_str);
    let words: Vec<_> = ["fmt"].iter().chain(flags).copied().chain(names).collect();
    scratch.oxyacc(&words)
}

fn without_blanks(text: &str) -> String {
    text.split_ascii_whitespace().collect()
}

#[test]
fn cases_get_their_layout() {
    let (scratch, mut names) = (Scratch::new(), Vec::new());
    for path in specs_under(&["tests/cases/fmt"]) {
        let name = path.file_name().unwrap().to_str().unwrap();
        scratch.write(name, fs::read(&path).unwrap());
        names.push(name.to_owned());
    }
    assert!(names.len() >= 12);
    fmt(&scratch, &[], &names).ok().quiet();
    for name in names {
        let formatted = name.replace(".formatted", "").replace('.', ".formatted.");
        let expected = checkout_file(&format!("tests/cases/fmt/{formatted}"));
        assert_eq!(scratch.read(&name), expected, "{name}");
    }
}

#[test]
fn the_specs_of_the_project_are_formatted() {
    let specs = specs_under(&["examples", "gen", "templates", "tests/bench/grammars"]);
    let names: Vec<_> = specs.iter().map(|it| it.display().to_string()).collect();
    assert!(names.len() > 20);
    fmt(&Scratch::new(), &["--check"], &names).ok().quiet();
}

/// The runs of blanks between the tokens of a spec, or `None` if it has a syntax error.
fn gaps(text: &str, is_lexer: bool) -> Option<Vec<Range<usize>>> {
    let (mut sources, mut found) = (Sources::default(), Diagnostics::default());
    let file = sources.add(File::new("", text.to_owned()));
    if is_lexer {
        let spec = lex::read(file, &sources);
        let blanks = spec.lexemes.iter().filter(|it| it.0 == Lexeme::Blank);
        let is_sound = spec.entries.iter().all(|it| it.errors.is_empty());
        return is_sound.then(|| blanks.map(|it| it.1.range()).collect());
    }
    let mut load = |_: &str, _: &str| Ok(Default::default());
    let spec = yacc::read(file, &mut sources, &mut load, &mut found);
    let blanks = (spec.files[0].tokens.iter()).filter(|it| it.kind == TokenKind::Blank);
    (!spec.is_faulty).then(|| blanks.map(|it| it.place.range()).collect())
}

/// Changes the blanks of a spec and adds comments, in ways that keep its meaning.
fn shuffle(text: &str, is_lexer: bool, random: &mut Random) -> Option<String> {
    const SPACES: [&str; 5] = [" ", " ", "  ", "\t", "                                 "];
    const LINE_ENDS: [&str; 4] = ["\n", "\n", "  \n", "\n\n\n"];
    const COMMENTS: [&str; 3] = [" /* a */", " // b\n", " /* c\n   d */"];
    let (mut shuffled, mut copied) = (String::new(), 0);
    for gap in gaps(text, is_lexer)? {
        shuffled += &text[copied..gap.start];
        copied = gap.end;
        let has_line_end = text[gap.clone()].contains('\n');
        if has_line_end || !is_lexer && random.one_in(4) {
            shuffled += *random.pick(&LINE_ENDS);
        }
        if !is_lexer && random.one_in(8) {
            shuffled += *random.pick(&COMMENTS);
            shuffled += *random.pick(&["", "\n"]);
        }
        if !text[gap].ends_with('\n') || !is_lexer && random.one_in(2) {
            shuffled += *random.pick(&SPACES);
        }
    }
    Some(shuffled + &text[copied..])
}

/// Formats every spec of the checkout, as it is in round 0 and shuffled in the others.
fn check_properties(rounds: Range<u64>) {
    let (scratch, mut names, mut texts) = (Scratch::new(), Vec::new(), Vec::new());
    for (index, path) in specs_under(&["tests/cases", "examples"]).iter().enumerate() {
        let text = String::from_utf8_lossy(&fs::read(path).unwrap()).replace('\r', "");
        let ending = path.extension().unwrap().to_str().unwrap();
        for round in rounds.clone() {
            let mut random = Random(round << 32 | index as u64);
            if let Some(shuffled) = shuffle(&text, ending == "l", &mut random) {
                let text = if round == 0 { text.clone() } else { shuffled };
                names.push(format!("{index}-{round}.{ending}"));
                scratch.write(&names[names.len() - 1], &text);
                texts.push(text);
            }
        }
    }
    let errors = fmt(&scratch, &[], &names).stderr;
    assert!(!errors.contains("cannot format"), "{errors}");
    let (mut formatted, total) = (Vec::new(), names.len());
    for (name, text) in names.into_iter().zip(texts) {
        let result = scratch.read(&name);
        // Only a lexer's model finds the faults of its patterns.
        if errors.contains(&format!(" {name}:")) {
            assert!(name.ends_with(".l") && result == text, "{name}");
        } else {
            assert!(without_blanks(&result) == without_blanks(&text), "{name}");
            formatted.push(name);
        }
    }
    assert!(formatted.len() > 150.max(total * 9 / 10), "{errors}");
    fmt(&scratch, &["--check"], &formatted).ok().quiet();
}

#[test]
fn every_spec_keeps_its_text_and_is_formatted_once_for_all() {
    check_properties(0..1);
}

#[test]
#[ignore = "slow"]
fn so_does_every_spec_with_its_blanks_shuffled() {
    check_properties(1..3);
}

#[test]
fn the_tables_stay_the_same() {
    let report = |scratch: &Scratch| {
        let arguments = ["check", "-w", "--report-file", "report", "a.y", "a.l"];
        scratch.oxyacc(&arguments).ok();
        scratch.read("report")
    };
    let specs = ["y", "l"].map(|it| checkout_file(&format!("examples/calc/src/calc.{it}")));
    let grammar = shuffle(&specs[0], false, &mut Random(1)).unwrap();
    let scratch = Scratch::with(&[("a.y", &grammar), ("a.l", &specs[1])]);
    let before = report(&scratch);
    scratch.oxyacc(&["fmt", "a.y", "a.l"]).ok();
    assert_ne!(scratch.read("a.y"), grammar);
    assert_eq!(report(&scratch), before);
}

#[test]
fn a_file_keeps_the_way_it_was_saved() {
    let savers: [fn(&str) -> Vec<u8>; 8] = [
        |it| it.replace('\n', "\r\n").into(),
        |it| it.replace('\n', "\r").into(),
        |it| format!("\u{feff}{it}").into(),
        |it| format!("{}\x1a", it.replace('\n', "\r\n")).into(),
        |it| it.chars().map(|c| c as u8).collect(),
        |it| it.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        |it| {
            let text = format!("\u{feff}{}", it.replace('\n', "\r\n"));
            text.encode_utf16().flat_map(u16::to_le_bytes).collect()
        },
        |it| it.chars().flat_map(|c| (c as u32).to_be_bytes()).collect(),
    ];
    let scratch = Scratch::new();
    for (index, save) in savers.iter().enumerate() {
        scratch.write("a.y", save(MESSY));
        scratch.oxyacc(&["fmt", "a.y"]).ok().quiet();
        let saved = fs::read(scratch.path("a.y")).unwrap();
        assert_eq!(saved, save(TIDY), "{index}");
    }
    scratch.write("mixed.l", "%%\r\na   { b\n}  \r\nc ;");
    scratch.oxyacc(&["fmt", "mixed.l"]).ok();
    assert_eq!(scratch.read("mixed.l"), "%%\r\na { b\n}\r\nc   ;\r\n");
}

#[test]
fn check_writes_nothing() {
    let scratch = Scratch::with(&[("messy.y", MESSY), ("tidy.y", TIDY)]);
    scratch.oxyacc(&["fmt", "--check", "tidy.y"]).ok().quiet();
    let output = scratch.oxyacc(&["fmt", "messy.y", "tidy.y", "--check"]);
    (output.exits(1)).says("`messy.y` is not formatted");
    assert_eq!(scratch.read("messy.y"), MESSY);
}

#[test]
fn a_syntax_error_stops_only_its_own_spec() {
    for (name, text, message) in [
        ("a.y", "%%\ns:  A { ;\n", "unclosed brace"),
        ("a.y", "%%\ns:  (A ;\n", "unclosed parenthesis"),
        ("a.y", "s:  A ;\n%%\n", "a rule before `%%`"),
        ("a.y", "s:  A ) ;\n", "found `)`"),
        ("a.y", "%tokne  A\n%%\n", "unknown directive"),
        ("a.l", "A     a\n", "no `%%` line"),
        ("a.l", "%%\na      { b\n", "unclosed `{`"),
        ("a.l", "%%\n[a      ;\n", "a.l:2:1"),
        ("a.l", "%%\n\"a      ;\n", "a.l:2:1"),
        ("a.l", "%%\n{A      ;\n", "a.l:2:1"),
        ("a.l", "%%\n(a      ;\n", "a.l:2:1"),
        ("a.l", "%%\na)      ;\n", "a.l:2:2"),
        ("a.l", "%%\na|      ;\n", "a.l:2:"),
        ("a.l", "A  (a\n%%\n{A}      ;\n", "a.l:1:4"),
    ] {
        let scratch = Scratch::with(&[(name, text), ("b.y", MESSY)]);
        let output = scratch.oxyacc(&["fmt", name, "b.y"]);
        output.exits(1).says(message);
        assert_eq!([scratch.read(name), scratch.read("b.y")], [text, TIDY]);
    }
}

#[test]
fn only_specs_are_formatted() {
    let scratch = Scratch::with(&[("a.y", MESSY), ("b.bnf", MESSY), ("c.rs", MESSY)]);
    for name in ["b.bnf", "c.rs"] {
        scratch.oxyacc(&["fmt", "a.y", name]).exits(2).says(name);
        assert_eq!([scratch.read("a.y"), scratch.read(name)], [MESSY; 2]);
    }
    scratch.write("part.inc", "a:b|c;");
    scratch.oxyacc(&["fmt", "part.inc"]).ok().quiet();
    assert_eq!(scratch.read("part.inc"), "a : b | c ;\n");
    let output = scratch.oxyacc(&["fmt", "missing.y"]);
    output.exits(1).says("cannot read `missing.y`");
}

#[cfg(unix)]
#[test]
fn links_and_permissions_stay() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let scratch = Scratch::with(&[("real/a.y", MESSY)]);
    let real = scratch.path("real/a.y");
    symlink("real/a.y", scratch.path("link.y")).unwrap();

    fs::set_permissions(&real, fs::Permissions::from_mode(0o444)).unwrap();
    let output = scratch.oxyacc(&["fmt", "link.y"]);
    output.exits(1).says("read-only");
    assert_eq!(scratch.read("real/a.y"), MESSY);

    fs::set_permissions(&real, fs::Permissions::from_mode(0o750)).unwrap();
    scratch.oxyacc(&["fmt", "link.y"]).ok();
    assert!(scratch.path("link.y").is_symlink());
    assert_eq!(scratch.read("real/a.y"), TIDY);
    assert_eq!(real.metadata().unwrap().permissions().mode() & 0o777, 0o750);
}

#[cfg(unix)]
#[test]
fn a_failed_write_loses_nothing() {
    let text = format!("{MESSY}{}", "t:A;\n".repeat(1000));
    let scratch = Scratch::with(&[("a.y", &text)]);
    let script = "trap '' XFSZ; ulimit -f 1; exec \"$0\" fmt a.y";
    let output = scratch.run("sh", &["-c", script, crate::support::OXYACC]);
    output.exits(1).says("cannot write `a.y`");
    assert_eq!(scratch.read("a.y"), text);
    assert_eq!(scratch.names(), ["a.y"]);
}
