//! Writes the items of `YyMachine` by which recovery keeps a typed tree whole.

use crate::text::List;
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
    let (mut parses, mut valued, mut rules) = (List::new(", "), List::new(" | "), List::new(", "));
    for parse in &shortest_parses(grammar).unwrap_or_default() {
        write!(parses, "&{parse:?}");
    }
    for symbol in SymbolId::all(grammar.symbol_count()) {
        if grammar.value_type(symbol).is_some() {
            valued.add(&symbol);
        }
    }
    for rule in &grammar.rules {
        let (context, rhs) = (rule.semantics.context.len(), join(&rule.rhs, ", "));
        write!(rules, "&[{context}, {}, {rhs}]", rule.lhs);
    }
    let values = [
        ("parses", &*parses.text),
        ("valued", &valued.text),
        ("rules", &rules.text),
        ("discards", discards),
        ("can_rewind", flag(grammar.can_rewind())),
    ];
    fill(WHOLE, &values)
}
