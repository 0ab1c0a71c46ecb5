//! Writes the items of `YyMachine` by which recovery keeps a typed tree whole.

use oxyacc_grammar::{Grammar, SymbolId};
use oxyacc_syntax::util::text::join;
use oxyacc_tables::completion::shortest_parses;
use oxyacc_templates::parser::WHOLE;
use oxyacc_templates::{fill, flag};

/// `discards` are the arms that pop a symbol's value.
pub fn emit(grammar: &Grammar, discards: &str) -> String {
    if !grammar.settings.has_typed_tree {
        return String::new();
    }
    let parses = shortest_parses(grammar).unwrap_or_default();
    let valued =
        SymbolId::all(grammar.symbol_count()).filter(|&it| grammar.value_type(it).is_some());
    let rules = grammar.rules.iter().map(|rule| {
        let context = rule.semantics.context.len();
        format!("&[{context}, {}, {}]", rule.lhs, join(&rule.rhs, ", "))
    });
    let values = [
        (
            "parses",
            &*join(parses.iter().map(|it| format!("&{it:?}")), ", "),
        ),
        ("valued", &join(valued, " | ")),
        ("rules", &join(rules, ", ")),
        ("discards", discards),
        ("can_rewind", flag(grammar.can_rewind())),
    ];
    fill(WHOLE, &values)
}
