//! What to do about a typed rule that has no action, and whose `$1` cannot be its value.
//!
//! An edit is offered only if it leaves no such fault in the rules that it gives a type.

use super::expanded::Rule;
use super::types::Types;
use crate::model::{Class, SymbolIndex, shown};
use oxyacc_syntax::diagnostic::{Diagnostic, Edit};
use oxyacc_syntax::util::text::{first_char, is_among};

/// Each symbol that a fix declares costs a look at all rules.
const MAX_DECLARED: usize = 30;
/// A generic type, its value for an empty rule, and what stands around the `$n` that it holds.
#[rustfmt::skip]
const WRAPPERS: [[&str; 4]; 4] = [
    ["Vec", "Vec::new()", "vec![", "]"], ["Option", "None", "Some(", ")"],
    ["Box", "", "Box::new(", ")"], ["String", "String::new()", "", ""],
];
/// Tokens that do something to the value beside them.
const OPERATORS: &str = "'-' '!' '~' '*' '&' '|' \"-\" MINUS NOT";

/// A fix that is being put together.
struct Remedy<'a> {
    types: &'a Types<'a>,
    wanted: &'a str,
    /// The symbols that get the `wanted` type.
    declared: Vec<SymbolIndex>,
    edits: Vec<Edit>,
}

pub fn advise(fault: Diagnostic, rule: &Rule<'_>, types: &Types<'_>) -> Diagnostic {
    let wanted = &shown(types.of(rule.lhs));
    let mut remedy = Remedy::new(types, wanted);
    let Some(action) = remedy.complete_rule(rule) else {
        return fault.note(lacking_action(rule, wanted, types));
    };
    let mut title = format!("add the action `{{ {action} }}`");
    if let Some(&first) = remedy.declared.first() {
        let name = &types.expanded.symbols[first].name;
        title = match remedy.edits.is_empty() {
            true => format!("declare `%type <{wanted}> {name}`"),
            false => format!("declare `%type <{wanted}> {name}`, and {title}"),
        };
    }
    match remedy.spread() {
        true => fault.fix(title, remedy.edits),
        false => fault.note(title),
    }
}

/// What to say of a rule whose action cannot be told.
fn lacking_action(rule: &Rule<'_>, wanted: &str, types: &Types<'_>) -> String {
    let advice = format!("give the rule an action that makes a value of the type `{wanted}`");
    if rule.numbered.len() != 1 {
        return advice;
    }
    let (expanded, only) = (types.expanded, rule.symbol(0));
    let (name, given) = (&expanded.symbols[only].name, types.of(only));
    if given.is_some() {
        format!(
            "give the rule an action that converts `$1`; if `{wanted}` and `{}` are one type, `{{ $1 }}` will do",
            shown(given)
        )
    } else if expanded.is_token(only) && !matches!(first_char(name), '\'' | '"') {
        format!("{advice}, or, if the token has one, declare `%token <{wanted}> {name}`")
    } else {
        advice
    }
}

/// Adds the fix that gives `symbol` the `wanted` type.
pub fn declare(fault: Diagnostic, symbol: SymbolIndex, wanted: &str, types: &Types) -> Diagnostic {
    let mut remedy = Remedy::new(types, wanted);
    remedy.declared.push(symbol);
    match remedy.spread() {
        true => fault.fix("declare it", remedy.edits),
        false => fault,
    }
}

impl<'a> Remedy<'a> {
    fn new(types: &'a Types<'a>, wanted: &'a str) -> Self {
        Self {
            types,
            wanted,
            declared: Vec::new(),
            edits: Vec::new(),
        }
    }

    /// Declares its symbols, and those that they take their values from. Tells whether all their
    /// rules then have a value.
    fn spread(&mut self) -> bool {
        let (expanded, wanted, mut next, mut is_whole) =
            (self.types.expanded, self.wanted, 0, true);
        while is_whole && let Some(&symbol) = self.declared.get(next) {
            let line = format!("%type <{wanted}> {}\n", expanded.symbols[symbol].name);
            self.edits.push(expanded.model.syntax.declare(line));
            next += 1;
            is_whole = next < MAX_DECLARED && expanded.reporter.may_suggest();
            for rule in &expanded.rules {
                is_whole &= match rule.action {
                    _ if rule.lhs != symbol => true,
                    Some(action) => !action.sets_no_value(),
                    None => self.complete_rule(rule).is_some(),
                };
            }
        }
        is_whole
    }

    /// The action that gives a rule a value of the wanted type, if only one of its symbols can have
    /// a value and no other looks like an operator. That symbol is declared if it lacks a type.
    fn complete_rule(&mut self, rule: &Rule<'_>) -> Option<String> {
        let (types, expanded, model) = (self.types, self.types.expanded, self.types.expanded.model);
        let (count, mut carriers, mut has_operator) = (rule.numbered.len(), Vec::new(), false);
        for number in 0..count {
            let it = rule.symbol(number);
            has_operator |= is_among(OPERATORS, &expanded.symbols[it].name);
            let has_value = !expanded.is_token(it) || types.of(it).is_some();
            if has_value || model.symbols[it].is_given_value {
                carriers.push(number);
            }
        }
        let source = &model.rules[rule.source];
        let (outer, inner) = self.wanted.split_once('<').unwrap_or((self.wanted, ""));
        let action = match (&carriers[..], WRAPPERS.iter().find(|it| it[0] == outer)) {
            _ if model.symbols[source.lhs].class == Class::Parameterized => return None,
            ([], Some(&[_, empty, ..])) if count == 0 && !empty.is_empty() => empty.to_owned(),
            (&[number], wrapper) => {
                let (index, value) = (rule.symbol(number), format!("${}", number + 1));
                let given = shown(types.of(index));
                if count == 2 && index == rule.lhs || count > 1 && has_operator {
                    return None;
                } else if types.is_missing(index) && self.declared.iter().all(|&it| it != index) {
                    self.declared.push(index);
                }
                if types.is_missing(index) || given == self.wanted {
                    value
                } else {
                    let [.., open, close] =
                        wrapper.filter(|_| inner.strip_suffix('>') == Some(&given))?;
                    format!("{open}{value}{close}")
                }
            }
            _ => return None,
        };
        if action != "$1" {
            (self.edits).push(Edit::after(source.extent, format!(" {{ {action} }}")));
        }
        Some(action)
    }
}
