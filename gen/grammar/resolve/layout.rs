//! Gives each token that `%indent` names its role, which follows from its place in the list.

use super::symbols::Symbols;
use crate::model::SymbolIndex;
use oxyacc_syntax::spec::yacc::syntax::{Declaration, ItemKind, Spec};
use oxyacc_syntax::vocabulary::LayoutRole::{Close, Dedent, Indent, Newline, Open};

const FORM: &str = "write `%indent NEWLINE INDENT DEDENT`, then any pairs such as `'(' ')'`";

pub fn assign_roles(spec: &Spec, symbols: &mut Symbols<'_>) {
    let (reporter, mut first) = (symbols.reporter, None);
    for item in spec.items() {
        let ItemKind::Symbols(Declaration::Indent, entries, place) = &item.kind else {
            continue;
        };
        if let Some(first) = first.replace(*place) {
            let message = "a grammar has only one `%indent`";
            return reporter.clash(*place, message, first, "first here");
        }
        let Some(last) = entries.last() else { return };
        if entries.len() < 3 || entries.len() % 2 == 0 {
            let message = match entries.len() {
                1 | 2 => "`%indent` needs three tokens",
                _ => "this bracket has no partner",
            };
            return reporter.error_with_note(last.symbol.place, message, FORM);
        }
        for (at, entry) in entries.iter().enumerate() {
            let Some(index) = symbols.find(&entry.symbol) else {
                continue;
            };
            let role = [Newline, Indent, Dedent, Open, Close][at.min(4 - at % 2)];
            let (token, name) = (&mut symbols.all[index], &entry.symbol.spelling);
            let message = match token.layout_role.replace(role) {
                Some(other) if other != role => format!("`{name}` has two roles in `%indent`"),
                _ if token.is_trivia || index < SymbolIndex::FIRST_DECLARED => {
                    format!("`{name}` can have no role in `%indent`")
                }
                _ => continue,
            };
            reporter.error_with_note(entry.symbol.place, message, FORM);
        }
    }
}
