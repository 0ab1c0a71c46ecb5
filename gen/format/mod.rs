//! `oxyacc fmt`: one layout for grammars, and one for lexers.
//!
//! Only the blanks between tokens change. A piece of code, a pattern and a comment are one token
//! each, so the later lines of a long action stay where they are, and its `{` is put where it suits
//! them. The result is read again, and refused unless it has the same tokens.

mod encoding;
mod grammar;
mod lexer;
mod page;

use crate::pipeline::specs::Kind;
use oxyacc_lexer::model::Model;
use oxyacc_syntax::diagnostic::{Diagnostic, Diagnostics, Severity};
use oxyacc_syntax::source::{self, FileId, Place, Sources};
use oxyacc_syntax::spec::lex::{self, Lexeme};
use oxyacc_syntax::spec::yacc::{self, syntax::TokenKind};

type Read<T> = Result<T, Vec<Diagnostic>>;

/// Formats a spec as it is saved, keeping its encoding and its line ends. The places of errors are
/// in `sources`.
pub fn format(kind: Kind, name: &str, bytes: &[u8], sources: &mut Sources) -> Read<Vec<u8>> {
    let (old, text) = read(kind, name, bytes, sources)?;
    let formatted = encoding::encode_like(bytes, &text);
    if formatted == bytes || read(kind, name, &formatted, sources).is_ok_and(|new| new.0 == old) {
        return Ok(formatted);
    }
    let message = format!("cannot format `{name}`: the result would not read the same");
    Err(vec![Diagnostic::new(Severity::Error, message)])
}

/// The tokens of a spec, and its formatted text.
fn read(
    kind: Kind,
    name: &str,
    bytes: &[u8],
    sources: &mut Sources,
) -> Read<(Vec<String>, String)> {
    let mut found = Diagnostics::default();
    let id = source::decode(name, bytes, sources, &mut found).ok_or(found.list)?;
    if kind == Kind::Lexer {
        let spec = read_lexer(id, sources)?;
        let lexemes = spec.lexemes.iter().filter(|it| it.0 != Lexeme::Blank);
        // Indentation alone can turn a pattern into code.
        let tokens = lexemes.map(|it| format!("{:?} {}", it.0, sources.text(it.1)));
        return Ok((
            tokens.collect(),
            lexer::lay_out(&spec, &sources.files[id].text),
        ));
    }
    let file = read_grammar(id, sources)?;
    let tokens = file.tokens.iter().filter(|it| it.kind != TokenKind::Blank);
    let tokens = tokens.map(|it| sources.text(it.place).to_owned()).collect();
    Ok((tokens, grammar::lay_out(&file, &sources.files[id].text)))
}

fn errors(mut found: Diagnostics) -> Vec<Diagnostic> {
    found.list.retain(|it| it.severity == Severity::Error);
    found.list
}

/// No included file is opened, since it has no bearing on the layout.
fn read_grammar(file: FileId, sources: &mut Sources) -> Read<yacc::syntax::File> {
    let read = |main: FileId, mut included: Option<(String, Vec<u8>)>, sources: &mut Sources| {
        let mut found = Diagnostics::default();
        let mut load = |_: &str, _: &str| Ok(included.take().unwrap_or_default());
        let spec = yacc::read(main, sources, &mut load, &mut found);
        (spec.files, errors(found))
    };
    let (mut files, errors) = read(file, None, sources);
    if errors.is_empty() {
        return Ok(files.swap_remove(0));
    } else if (files[0].tokens.iter()).any(|it| it.kind == TokenKind::Divider) {
        return Err(errors);
    }
    // Rules need no `%%` before them in a file that is meant to be included.
    let source::File { name, text, .. } = &sources.files[file];
    let fragment = (name.clone(), text.clone().into_bytes());
    let includer = sources.add(source::File::new("", "%include \"fragment\"\n".to_owned()));
    match read(includer, Some(fragment), sources) {
        (mut files, faults) if faults.is_empty() => Ok(files.swap_remove(1)),
        // Only the first reading tells a grammar for another generator, in one error.
        (_, faults) if faults.len() < errors.len() => Err(faults),
        _ => Err(errors),
    }
}

/// Patterns are parsed in the model, so those of its errors that lie in one count too.
fn read_lexer(file: FileId, sources: &Sources) -> Read<lex::Spec> {
    let (spec, mut found) = (lex::read(file, sources), Diagnostics::default());
    Model::new(&spec, sources, &[], &mut found);
    let is_in_pattern = |place: Place| {
        let next = (spec.lexemes).partition_point(|it| it.1.end <= place.start);
        let lexeme = |at: usize| spec.lexemes.get(at).map(|it| it.0);
        let is_at_end = lexeme(next) == Some(Lexeme::Blank)
            && lexeme(next.wrapping_sub(1)) == Some(Lexeme::Pattern);
        // A byte of another encoding is right or wrong by the options.
        (lexeme(next) == Some(Lexeme::Pattern) || is_at_end)
            && (sources.files[file].legacy_bytes.binary_search(&place.start)).is_err()
    };
    let mut errors = errors(found);
    errors.retain(|it| it.labels.first().is_some_and(|it| is_in_pattern(it.0)));
    if errors.is_empty() {
        errors.extend(spec.entries.iter().flat_map(|it| it.errors.clone()));
    }
    errors.is_empty().then_some(spec).ok_or(errors)
}
