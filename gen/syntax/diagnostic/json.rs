//! Diagnostics as data for editors and scripts.

use super::shown::{line_and_column, listed};
use super::{Diagnostic, Fix, Severity};
use crate::source::{Place, Sources};

/// A JSON object for each diagnostic that is worth listing.
pub fn objects(diagnostics: &[Diagnostic], sources: &Sources) -> Vec<String> {
    let listed = listed(diagnostics);
    let mut objects: Vec<_> = listed.iter().map(|one| object(one, sources)).collect();
    if listed.len() < diagnostics.len() {
        let message = format!("{} more are not listed", diagnostics.len() - listed.len());
        objects.push(object(&Diagnostic::new(Severity::Note, message), sources));
    }
    objects
}

fn object(diagnostic: &Diagnostic, sources: &Sources) -> String {
    let category = match diagnostic.severity {
        Severity::Warning(category) => string(category.name()),
        _ => "null".to_owned(),
    };
    let labels: Vec<_> = (diagnostic.labels.iter())
        .filter_map(|(place, text)| at(*place, "message", text, sources))
        .collect();
    let notes: Vec<_> = diagnostic.notes.iter().map(|note| string(note)).collect();
    let fixes: Vec<_> = diagnostic.fixes.iter().map(|it| fix(it, sources)).collect();
    format!(
        r#"{{"severity":"{}","category":{category},"message":{},"labels":[{}],"notes":[{}],"fixes":[{}]}}"#,
        diagnostic.severity.name(),
        string(&diagnostic.message),
        labels.join(","),
        notes.join(","),
        fixes.join(","),
    )
}

fn fix(fix: &Fix, sources: &Sources) -> String {
    let edits: Vec<_> = (fix.edits.iter())
        .filter_map(|edit| at(edit.place, "text", &edit.text, sources))
        .collect();
    let (title, edits) = (string(&fix.title), edits.join(","));
    format!(r#"{{"title":{title},"edits":[{edits}]}}"#)
}

/// An object of a place and one text.
fn at(place: Place, key: &str, text: &str, sources: &Sources) -> Option<String> {
    let file = sources.files.get(place.file.index())?;
    let (line, column) = line_and_column(file, place.start as usize);
    let (end_line, end_column) = line_and_column(file, place.end as usize);
    Some(format!(
        r#"{{"file":{},"line":{line},"column":{column},"end_line":{end_line},"end_column":{end_column},"{key}":{}}}"#,
        string(&file.name),
        string(text),
    ))
}

/// `text` as a JSON string, with its quotes.
pub fn string(text: &str) -> String {
    let mut out = String::from('"');
    for character in text.chars() {
        match character {
            '"' | '\\' => out.extend(['\\', character]),
            '\n' => out += "\\n",
            _ if character.is_control() => out += &format!("\\u{:04x}", character as u32),
            _ => out.push(character),
        }
    }
    out + "\""
}
