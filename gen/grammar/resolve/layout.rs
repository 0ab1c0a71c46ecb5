//! Gives each token that `%indent` names its role, which follows from its place in the list.

use super::symbols::Symbols;
use crate::model::SymbolIndex;
use crate::reporter::Reporter;
use oxyacc_syntax::diagnostic::Diagnostic;
use oxyacc_syntax::spec::yacc::syntax::{Declaration, ItemKind, Spec};
use oxyacc_syntax::vocabulary::LayoutRole::{Close, Dedent, Indent, Newline, Open};

const FORM: &str = "write `%indent NEWLINE INDENT DEDENT`, then any pairs such as `'(' ')'`";

pub fn assign_roles(spec: &Spec, symbols: &mut Symbols<'_>, reporter: &Reporter) {
    let mut first = None;
    for item in spec.items() {
        let ItemKind::Symbols(Declaration::Indent, entries, place) = &item.kind else {
            continue;
        };
        if let Some(first) = first.replace(*place) {
            let error = Diagnostic::error(*place, "a grammar has only one `%indent`");
            return reporter.push(error.label(first, "first here"));
        }
        let fault = match entries.len() {
            0 => return,
            1 | 2 => Some("`%indent` needs three tokens"),
            count => (count % 2 == 0).then_some("this bracket has no partner"),
        };
        if let Some(message) = fault {
            let last = entries[entries.len() - 1].symbol.place;
            return reporter.push(Diagnostic::error(last, message).note(FORM));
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
            reporter.push(Diagnostic::error(entry.symbol.place, message).note(FORM));
        }
    }
}
