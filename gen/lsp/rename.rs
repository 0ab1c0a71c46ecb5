//! Renames a symbol, a `[name]`, a parameter, an attribute, a start condition or a pattern.
//!
//! A rename must not change what a spec does. Rather than foresee each way in which a new name can
//! hide another or be hidden, it makes the edits in a copy and reads that again. Every name has to
//! stand for what it did before. The same goes for each other module that shares an edited file.

use super::files::{Buffer, Files, path_of};
use super::names::{Entity, Occurrence, Spelling};
use super::project::Module;
use super::reading::Reading;
use super::text::Text;
use gen_lsp_types::{Position, Uri, WorkspaceEdit};
use oxyacc_grammar::model::{Class, Definition, SymbolIndex};
use oxyacc_syntax::diagnostic::{Edit, Severity};
use oxyacc_syntax::names::identifier;
use oxyacc_syntax::source::Place;
use oxyacc_syntax::spec::lex::Lexeme;
use oxyacc_syntax::spec::yacc::syntax::TokenKind;
use oxyacc_syntax::util::text::is_among;
use std::collections::HashMap;

/// Words that mean something else in an action, whatever the spec declares.
const RESERVED: &str = "BEGIN ECHO REJECT Err None Ok Some Token error input output unput";

/// The place of a name, if it can be renamed.
pub fn prepare(reading: &Reading, chosen: Occurrence) -> Result<Place, String> {
    let name = reading.sources.text(chosen.place);
    let is_built_in = reading.definition(chosen.entity).is_none() || name == "YYEOF";
    match chosen.spelling {
        Spelling::Quoted => Err(format!("{name} is a literal, and has no name to change")),
        _ if is_built_in => Err(format!("`{name}` is built in")),
        _ => Ok(chosen.place),
    }
}

/// `modules` are all those of the project.
pub fn rename(
    mut modules: Vec<Module>,
    files: &Files,
    cursor: (Uri, Position),
    new: &str,
) -> Result<WorkspaceEdit, String> {
    let (mut edit, mut renamed) = (WorkspaceEdit::default(), Vec::new());
    // Where the name is known to be.
    let mut cursors = vec![(path_of(&cursor.0.0), cursor.1)];
    while let Some(at) =
        (modules.iter()).position(|module| cursors.iter().any(|it| module.has(&it.0)))
    {
        let module = modules.remove(at);
        let mut reading = Reading::new(&module, files);
        let Reading { names, places, .. } = reading.with_names();
        if let Some(chosen) =
            (cursors.iter()).find_map(|it| names.name_at(places.cursor(&it.0, it.1)?))
        {
            let (edits, places) = (edits(&reading, chosen, new)?, &reading.places);
            places.add_edits(&edits, &mut edit);
            for Edit { place, .. } in edits {
                cursors.push((places.0[place.file].path.clone(), places.range(place).start));
            }
            renamed.push((module, reading));
        }
    }
    let mut edited = files.clone();
    for (uri, edits) in edit.changes.as_ref().ok_or("there is no name here")? {
        let old = files.text(&path_of(&uri.0));
        let mut text = old.plain.clone();
        for it in edits.iter().rev() {
            text.replace_range(old.bytes(it.range), &it.new_text);
        }
        let (uri, version, text) = (uri.clone(), 0, Text::new(&text).into());
        (edited.buffers).insert(path_of(&uri.0), Buffer { uri, version, text });
    }
    for (module, before) in &renamed {
        compare(before, Reading::new(module, &edited).with_names(), new)?;
    }
    Ok(edit)
}

fn edits(reading: &Reading, chosen: Occurrence, new: &str) -> Result<Vec<Edit>, String> {
    let old = reading.sources.text(prepare(reading, chosen)?);
    if new == old {
        return Ok(vec![Edit::replace(chosen.place, new)]);
    }
    check_name(reading, chosen.entity, new)?;
    let doubt = |place| format!("cannot tell what `{old}` means at {}", at(reading, place));
    for place in unread_text(reading) {
        let is_separator = |it: char| !it.is_alphanumeric() && it != '_';
        let mut words = reading.sources.text(place).split(is_separator);
        if words.any(|it| it == old) {
            return Err(doubt(place));
        }
    }
    let mut edits = Vec::new();
    for it in reading.names.of(chosen.entity) {
        let text = match it.spelling {
            Spelling::Quoted => continue,
            Spelling::Doubtful => return Err(doubt(it.place)),
            Spelling::Value if new.contains(['.', '-']) => format!("[{new}]"),
            Spelling::Code if identifier(new) != new => {
                let place = at(reading, it.place);
                return Err(format!("`{new}` is no identifier, as {place} needs"));
            }
            _ => new.to_owned(),
        };
        edits.push(Edit::replace(it.place, text));
    }
    Ok(edits)
}

fn check_name(reading: &Reading, entity: Entity, new: &str) -> Result<(), String> {
    let is_token = |it: SymbolIndex| reading.model.symbols[it].class == Class::Token;
    // The marks that the name may hold, and whether code can name it.
    let (marks, is_in_code) = match entity {
        Entity::InGrammar(Definition::Symbol(it)) => ("_-.", is_token(it)),
        Entity::InGrammar(Definition::Attribute(_)) => ("_", false),
        Entity::Condition(_) => ("_-", true),
        Entity::Pattern(_) => ("_-", false),
        _ => ("_-.", false),
    };
    let is_part = |it: char| it.is_alphanumeric() || marks.contains(it);
    if !new.starts_with(|it: char| it.is_alphabetic() || it == '_') || !new.chars().all(is_part) {
        return Err(format!("`{new}` is not a valid name"));
    } else if is_in_code && (is_among(RESERVED, new) || matches!(new.get(..2), Some("yy" | "YY"))) {
        return Err(format!("`{new}` has a meaning of its own in actions"));
    }
    let namespace = |entity| match entity {
        Entity::InGrammar(Definition::Symbol(_)) => Some("symbol"),
        Entity::Condition(_) => Some("start condition"),
        Entity::Pattern(_) => Some("pattern"),
        _ => None,
    };
    for it in &reading.names.occurrences {
        if let Some(kind) = namespace(entity).filter(|&kind| namespace(it.entity) == Some(kind))
            && reading.sources.text(it.place) == new
        {
            let place = at(reading, it.place);
            return Err(format!("`{new}` is taken by the {kind} at {place}"));
        }
    }
    Ok(())
}

/// What an error kept from being split into tokens.
fn unread_text(reading: &Reading) -> impl Iterator<Item = Place> {
    let tokens = reading.tokens().filter(|it| it.kind == TokenKind::Skipped);
    let lexemes = reading.lexer_syntax.iter().flat_map(|it| &it.lexemes);
    let lexemes = lexemes.filter(|it| it.0 == Lexeme::Skipped && reading.lexer.is_faulty);
    tokens.map(|it| it.place).chain(lexemes.map(|it| it.1))
}

fn compare(before: &Reading, after: &Reading, new: &str) -> Result<(), String> {
    let [old_errors, errors] = [before, after].map(|reading| {
        let all = reading.diagnostics.iter();
        Vec::from_iter(all.filter_map(|it| (it.severity == Severity::Error).then_some(&it.message)))
    });
    if errors.len() > old_errors.len() {
        let added = errors.iter().find(|it| !old_errors.contains(it));
        return Err(format!(
            "that would be an error: {}",
            added.unwrap_or(&errors[0])
        ));
    }
    let [old_meaning, meaning] = [before, after].map(|Reading { names, model, .. }| {
        // Places move, so an entity is known here by the order in which it first occurs.
        let (mut numbers, mut entities) = (HashMap::new(), Vec::new());
        for (index, it) in names.occurrences.iter().enumerate() {
            entities.push(*numbers.entry(format!("{:?}", it.entity)).or_insert(index));
        }
        let values = Vec::from_iter(names.values.iter().map(|it| it.1));
        let types = Vec::from_iter(model.uses.iter().map(|it| &it.value_type));
        (entities, values, types)
    });
    match old_meaning == meaning {
        true => Ok(()),
        false => Err(format!("`{new}` would clash with another name")),
    }
}

fn at(reading: &Reading, place: Place) -> String {
    let name = reading.sources.files[place.file].base_name();
    format!("{name}:{}", reading.sources.line(place))
}
