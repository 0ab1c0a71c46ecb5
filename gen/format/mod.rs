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
use oxyacc_syntax::spec::lex::{self, Form, Lexeme};
use oxyacc_syntax::spec::yacc::{self, syntax::TokenKind};
use std::mem::discriminant;

/// Formats a spec as it is saved, keeping its encoding and its line ends. The places of errors are
/// in `sources`.
pub fn format(
    kind: Kind,
    name: &str,
    bytes: &[u8],
    sources: &mut Sources,
) -> Result<Vec<u8>, Vec<Diagnostic>> {
    let old = Syntax::read(kind, name, bytes, sources)?;
    let text = match &old {
        Syntax::Grammar(file) => grammar::lay_out(file, &sources.files[file.id].text),
        Syntax::Lexer(spec) => lexer::lay_out(spec, &sources.files[spec.file].text),
    };
    let formatted = encoding::encode_like(bytes, &text);
    if formatted == bytes {
        return Ok(formatted);
    }
    match Syntax::read(kind, name, &formatted, sources) {
        Ok(new) if old.is_same(&new, sources) => Ok(formatted),
        _ => {
            let message = format!("cannot format `{name}`: the result would not read the same");
            Err(vec![Diagnostic::new(Severity::Error, message)])
        }
    }
}

/// A spec with no syntax error.
enum Syntax {
    Grammar(yacc::syntax::File),
    Lexer(lex::Spec),
}

impl Syntax {
    fn read(
        kind: Kind,
        name: &str,
        bytes: &[u8],
        sources: &mut Sources,
    ) -> Result<Self, Vec<Diagnostic>> {
        let mut found = Diagnostics::default();
        let file = source::decode(name, bytes, sources, &mut found).ok_or(found.list)?;
        match kind {
            Kind::Grammar => read_grammar(file, sources).map(Self::Grammar),
            Kind::Lexer => read_lexer(file, sources).map(Self::Lexer),
        }
    }

    /// Whether both have the same tokens, and group them alike.
    fn is_same(&self, other: &Self, sources: &Sources) -> bool {
        match (self, other) {
            (Self::Grammar(old), Self::Grammar(new)) => {
                let [old, new] = [old, new].map(|file| {
                    let tokens = file.tokens.iter().filter(|it| it.kind != TokenKind::Blank);
                    let items = file.items.iter().map(|it| discriminant(&it.kind));
                    (tokens.map(|it| (&it.kind, sources.text(it.place))), items)
                });
                old.0.eq(new.0) && old.1.eq(new.1)
            }
            (Self::Lexer(old), Self::Lexer(new)) => {
                let [old, new] = [old, new].map(|spec| {
                    let lexemes = spec.lexemes.iter().filter(|it| it.0 != Lexeme::Blank);
                    let forms = spec.entries.iter().filter_map(|it| match &it.form {
                        Form::Nothing => None,
                        Form::Code(_, code) if code.range().is_empty() => None,
                        form => Some(discriminant(form)),
                    });
                    (lexemes.map(|it| (it.0, sources.text(it.1))), forms)
                });
                old.0.eq(new.0) && old.1.eq(new.1)
            }
            _ => false,
        }
    }
}

fn errors(mut found: Diagnostics) -> Vec<Diagnostic> {
    found.list.retain(|it| it.severity == Severity::Error);
    found.list
}

/// No included file is opened, since it has no bearing on the layout.
fn read_grammar(
    file: FileId,
    sources: &mut Sources,
) -> Result<yacc::syntax::File, Vec<Diagnostic>> {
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
fn read_lexer(file: FileId, sources: &Sources) -> Result<lex::Spec, Vec<Diagnostic>> {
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
    for error in spec.entries.iter().flat_map(|it| &it.errors) {
        let is_known = |it: &Diagnostic| it.message == error.message && it.labels == error.labels;
        if !errors.iter().any(is_known) {
            errors.push(error.clone());
        }
    }
    errors.sort_by_key(|it| it.labels.first().map(|label| label.0));
    match errors.is_empty() {
        true => Ok(spec),
        false => Err(errors),
    }
}
