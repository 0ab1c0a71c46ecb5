//! What a file defines, in the order of its text.

use super::reading::Reading;
use gen_lsp_types::{DocumentSymbol, SymbolKind};
use oxyacc_grammar::model::{Class, shown};
use oxyacc_syntax::source::{FileId, Place};
use oxyacc_syntax::spec::yacc::syntax::{Form, ItemKind};

pub fn outline(reading: &Reading, file: FileId) -> Vec<DocumentSymbol> {
    let (Reading { model, lexer, .. }, mut all) = (reading, Vec::new());
    let mut add = |place: Place, whole: Place, kind, detail| {
        // Editors refuse a whole outline for one empty name.
        if place.file == file && !reading.sources.text(place).trim().is_empty() {
            let name = reading.sources.text(place).to_owned();
            let [own, whole] = [place, whole].map(|it| reading.places.range(it));
            all.push(DocumentSymbol::new(
                name, detail, kind, None, None, whole, own, None,
            ));
        }
    };
    for it in &lexer.definitions {
        add(
            it.name,
            it.name.through(it.pattern),
            SymbolKind::Variable,
            None,
        );
    }
    for it in &lexer.conditions {
        add(it.place, it.place, SymbolKind::EnumMember, None);
    }
    for it in &lexer.rules {
        // The name has the rule's start conditions, which tell equal patterns apart.
        add(
            it.written.place.through(it.place),
            it.written.place,
            SymbolKind::Function,
            None,
        );
    }
    for it in model.symbols.iter().filter(|it| it.class == Class::Token) {
        if it.form == Form::Name || it.is_keyword {
            let value = it.value_type.is_some().then(|| shown(&it.value_type));
            add(it.place, it.place, SymbolKind::Constant, value);
        }
    }
    for item in model.syntax.items() {
        if let ItemKind::Rules(rules) = &item.kind {
            add(rules.lhs.place, item.place, SymbolKind::Function, None);
        }
    }
    all.sort_by_key(|it| it.range.start);
    all
}
