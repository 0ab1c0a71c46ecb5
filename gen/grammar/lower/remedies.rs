//! What to do about a typed rule that has no action, and whose `$1` cannot be its value.
//!
//! An edit is offered only if it leaves no such fault in the rules that it gives a type.

use super::expanded::{Expanded, Rule, Typing};
use super::types::Types;
use crate::Origin;
use crate::model::{Class, SymbolIndex, shown};
use oxyacc_syntax::diagnostic::{Diagnostic, Edit};

/// Each symbol that a fix declares costs a look at all rules.
const MAX_DECLARED: usize = 30;
/// A generic type, its value for an empty rule, and what stands around the `$n` that it holds.
#[rustfmt::skip]
const WRAPPERS: [(&str, &str, &str, &str); 4] = [
    ("Vec", "Vec::new()", "vec![", "]"), ("Option", "None", "Some(", ")"),
    ("Box", "", "Box::new(", ")"), ("String", "String::new()", "", ""),
];
/// Tokens that do something to the value beside them.
const OPERATORS: [&str; 9] = [
    "'-'", "'!'", "'~'", "'*'", "'&'", "'|'", "\"-\"", "MINUS", "NOT",
];

pub fn advise(
    fault: Diagnostic,
    rule: &Rule<'_>,
    expanded: &Expanded<'_>,
    types: &Types,
) -> Diagnostic {
    let (wanted, mut declared, mut edits) = (shown(types.of(rule.lhs)), Vec::new(), Vec::new());
    let action = complete_rule(rule, &wanted, expanded, types, &mut declared, &mut edits);
    let mut title = action
        .as_ref()
        .map_or(String::new(), |it| format!("add the action `{{ {it} }}`"));
    if let Some(&first) = declared.first() {
        let also = if edits.is_empty() {
            String::new()
        } else {
            format!(", and {title}")
        };
        title = format!(
            "declare `%type <{wanted}> {}`{also}",
            expanded.symbols[first].name
        );
    }
    let is_whole = action.is_some() && spread(declared, &wanted, expanded, types, &mut edits);
    let first = (!rule.numbered.is_empty()).then(|| rule.symbol(0));
    let note = match first {
        _ if is_whole => return fault.fix(title, edits),
        _ if action.is_some() => title,
        Some(it) if rule.numbered.len() == 1 && types.of(it).is_some() => format!(
            "give the rule an action that converts `$1`; if `{wanted}` and `{}` are one type, `{{ $1 }}` will do",
            shown(types.of(it))
        ),
        Some(it)
            if rule.numbered.len() == 1
                && expanded.is_token(it)
                && !expanded.symbols[it].name.starts_with(['\'', '"']) =>
        {
            format!(
                "give the rule an action that makes a value of the type `{wanted}`, or, if the token has one, declare `%token <{wanted}> {}`",
                expanded.symbols[it].name
            )
        }
        _ => format!("give the rule an action that makes a value of the type `{wanted}`"),
    };
    fault.note(note)
}

/// Adds the fix that gives `symbol` the `wanted` type.
pub fn declare(
    fault: Diagnostic,
    symbol: SymbolIndex,
    wanted: &str,
    expanded: &Expanded<'_>,
    types: &Types,
) -> Diagnostic {
    let mut edits = Vec::new();
    match spread(vec![symbol], wanted, expanded, types, &mut edits) {
        true => fault.fix("declare it", edits),
        false => fault,
    }
}

/// Declares some symbols, and those that they take their values from. Tells whether all their rules
/// then have a value.
fn spread(
    mut declared: Vec<SymbolIndex>,
    wanted: &str,
    expanded: &Expanded<'_>,
    types: &Types,
    edits: &mut Vec<Edit>,
) -> bool {
    let (mut next, mut is_whole) = (0, true);
    while let Some(&symbol) = declared.get(next).filter(|_| is_whole) {
        let line = format!("%type <{wanted}> {}\n", expanded.symbols[symbol].name);
        edits.push(expanded.model.syntax.declare(line));
        next += 1;
        is_whole = next < MAX_DECLARED && expanded.reporter.may_suggest();
        for rule in expanded.rules.iter().filter(|it| it.lhs == symbol) {
            is_whole &= match rule.action {
                Some(action) => !action.sets_no_value(),
                None => {
                    complete_rule(rule, wanted, expanded, types, &mut declared, edits).is_some()
                }
            };
        }
    }
    is_whole
}

/// The action that gives a rule a value of the `wanted` type, if only one of its symbols can have a
/// value and no other looks like an operator. That symbol is added to `declared` if it lacks a type.
fn complete_rule(
    rule: &Rule<'_>,
    wanted: &str,
    expanded: &Expanded<'_>,
    types: &Types,
    declared: &mut Vec<SymbolIndex>,
    edits: &mut Vec<Edit>,
) -> Option<String> {
    let (model, source) = (expanded.model, &expanded.model.rules[rule.source]);
    let mut carriers = (0..rule.numbered.len()).filter(|&number| {
        let it = rule.symbol(number);
        !expanded.is_token(it) || types.of(it).is_some() || model.symbols[it].is_given_value
    });
    let (outer, inner) = wanted.split_once('<').unwrap_or((wanted, ""));
    let wrapper = WRAPPERS.iter().find(|it| it.0 == outer);
    let action = match (carriers.next(), carriers.next()) {
        _ if model.symbols[source.lhs].class == Class::Parameterized => return None,
        (None, _) if rule.numbered.is_empty() => {
            wrapper.filter(|it| !it.1.is_empty())?.1.to_owned()
        }
        (Some(number), None) => {
            let (index, value) = (rule.symbol(number), format!("${}", number + 1));
            let (symbol, given) = (&expanded.symbols[index], shown(types.of(index)));
            let is_operator = |at| OPERATORS.contains(&&*expanded.symbols[rule.symbol(at)].name);
            let count = rule.numbered.len();
            if count == 2 && index == rule.lhs || count > 1 && (0..count).any(is_operator) {
                return None;
            }
            if let (Typing::Undeclared, Origin::Written, None) =
                (&symbol.typing, symbol.origin, types.of(index))
            {
                if !declared.contains(&index) {
                    declared.push(index);
                }
                value
            } else if given == wanted {
                value
            } else {
                let (.., open, close) =
                    wrapper.filter(|_| inner.strip_suffix('>') == Some(&given))?;
                format!("{open}{value}{close}")
            }
        }
        _ => return None,
    };
    if action != "$1" {
        edits.push(Edit::after(source.extent, format!(" {{ {action} }}")));
    }
    Some(action)
}
