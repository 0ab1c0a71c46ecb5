//! Checks that the syntax of a lexer holds every byte of it.

use oxyacc_syntax::source::{File, FileId, Place, Sources, decode};
use oxyacc_syntax::spec::lex::{Form, Lexeme, Spec, read};
use oxyacc_syntax::util::random::Random;
use std::path::{Path, PathBuf};

/// Both the lexemes and the entries must spell the file, and agree on what is code.
pub fn check_round_trip(sources: &Sources) -> Spec {
    let (text, spec) = (&sources.files[0].text, read(FileId(0), sources));
    let spell =
        |places: Vec<Place>| -> String { places.iter().map(|&it| sources.text(it)).collect() };
    assert_eq!(&spell(spec.lexemes.iter().map(|it| it.1).collect()), text);
    assert_eq!(
        &spell(spec.entries.iter().map(|it| it.place).collect()),
        text
    );
    for &(lexeme, place) in &spec.lexemes {
        assert!(
            lexeme != Lexeme::Blank || sources.text(place).trim().is_empty(),
            "{text}"
        );
    }
    for entry in &spec.entries {
        if let Form::Code(_, code)
        | Form::Rule {
            action: Some(code), ..
        } = entry.form
        {
            let found = spec.lexemes.binary_search_by_key(&code, |it| it.1);
            assert!(
                code.range().is_empty() || spec.lexemes[found.unwrap()].0 == Lexeme::Code,
                "{text}"
            );
        }
    }
    spec
}

fn sources_of(text: &str) -> Sources {
    Sources {
        files: vec![File::new("test.l", text.to_owned())],
    }
}

#[test]
fn lexemes_tell_what_each_part_is() {
    let sources = sources_of(
        "%token <u8> A \"a\" // 1\nD [ ]\\  /* 2 */\n%% 3\n<S>{ /* 4 */\nx{D}+ |\n\"} { f( }\n}\n",
    );
    let mut lexemes = check_round_trip(&sources).lexemes;
    lexemes.retain(|it| it.0 != Lexeme::Blank && it.0 != Lexeme::Punctuation);
    let shown: Vec<_> = lexemes
        .iter()
        .map(|it| format!("{:?} {}", it.0, sources.text(it.1)))
        .collect();
    assert_eq!(
        shown.join("|"),
        "Keyword %token|Code u8|Name A|Literal \"a\"|Comment // 1|Name D|Pattern [ ]\\ |Comment /* 2 */|\
         Keyword %%|Skipped 3|Name S|Comment /* 4 */|Pattern x|Reference {D}|Pattern +|Pattern \"} { f( }"
    );
}

fn find_lexers(folder: &Path, found: &mut Vec<PathBuf>) {
    for path in folder.read_dir().unwrap().map(|it| it.unwrap().path()) {
        if path.is_dir() && !path.ends_with("target") {
            find_lexers(&path, found);
        } else if path.extension().is_some_and(|it| it == "l") {
            found.push(path);
        }
    }
}

/// `OXYACC_SPECS` may name a folder of further lexers.
#[test]
fn whole_and_damaged_lexers_keep_every_byte() {
    let mut paths = Vec::new();
    let folders =
        ["examples", "templates", "tests"].map(|it| Path::new(env!("CARGO_MANIFEST_DIR")).join(it));
    for folder in folders
        .into_iter()
        .chain(std::env::var_os("OXYACC_SPECS").map(PathBuf::from))
    {
        find_lexers(&folder, &mut paths);
    }
    assert!(paths.len() > 10);
    for path in paths {
        let (mut sources, mut random) = (Sources::default(), Random(1));
        decode(
            "test.l",
            &std::fs::read(&path).unwrap(),
            &mut sources,
            &mut Default::default(),
        );
        let spec = check_round_trip(&sources);
        assert!(
            spec.entries.iter().all(|it| it.errors.is_empty()),
            "{}",
            path.display()
        );
        let whole: Vec<char> = sources.files[0].text.chars().collect();
        for _ in 0..10 {
            let mut text = whole.clone();
            for _ in 0..=random.below(4) {
                let (at, slip) = (
                    random.below(text.len()),
                    *random.pick(&['"', '{', '}', '[', '%', '\n', '\\', '<', 'é']),
                );
                text[at] = slip;
            }
            check_round_trip(&sources_of(&String::from_iter(text)));
        }
    }
}
