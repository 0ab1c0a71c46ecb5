//! Warns of a value that is lost or missed because its symbol has no type, and so carries `()`.
//!
//! It warns only where the form of the action's last expression shows a value. Any other call may
//! well give `()`, and only rustc knows, so nothing is said of it. The generated code is the same
//! either way.

use super::expanded::{Expanded, Rule, Typing};
use super::types::Types;
use crate::Origin;
use crate::model::{Action, Class, SymbolIndex, Target, shown};
use oxyacc_syntax::util::iter::Gather;

use oxyacc_syntax::code::Kind;
use oxyacc_syntax::code::tree::Syntax;
use oxyacc_syntax::diagnostic::{Category, Diagnostic};
use oxyacc_syntax::spec::yacc::syntax::Form;
use std::ops::Range;

/// What stands for a `$n` that has a type.
const VALUE: &str = "yy_value";

pub fn warn(expanded: &Expanded<'_>, types: &Types) {
    if expanded.model.is_untyped || !expanded.reporter.has_rust_code {
        return;
    }
    // What a symbol that has no declared type is called, and how it gets one.
    let untyped = |index: SymbolIndex| {
        let (symbol, name) = (&expanded.symbols[index], &expanded.symbols[index].name);
        Some(match (&symbol.typing, symbol.origin) {
            _ if types.of(index).is_some()
                || expanded.is_token(index)
                || symbol.is_useless && !symbol.is_inlined =>
            {
                return None;
            }
            (Typing::Undeclared, Origin::Written) => {
                (format!("`{name}`"), format!("%type <T> {name}"))
            }
            (Typing::Undeclared, Origin::MidRuleAction) => {
                ("the mid-rule action".to_owned(), "<T>{ ... }".to_owned())
            }
            (Typing::Undeclared, _) => {
                let rule = &expanded.model.symbols[symbol.definition?].name;
                (format!("`{rule}`"), format!("%type <T> {rule}"))
            }
            (Typing::Group(None, _), _) => ("the group".to_owned(), "<T>( ... )".to_owned()),
            _ => return None,
        })
    };
    let warn = |symbol, place, consequence| {
        if let Some((what, remedy)) = untyped(symbol) {
            let message = format!("{what} has no declared type, so {consequence}");
            let warning = Diagnostic::warning(Category::Other, place, message);
            expanded
                .reporter
                .push(warning.note(format!("declare one with `{remedy}`")));
        }
    };
    let mut is_reported = vec![false; expanded.symbols.len()];
    for rule in &expanded.rules {
        for (action, owner) in rule.actions().into_iter().filter(|(it, _)| !it.is_supplied) {
            for reference in action.values().filter(|it| it.claimed_type.is_none()) {
                // The value of a nonterminal with no type may be `()` on purpose.
                let symbol = match reference.target {
                    Target::Own if expanded.symbols[owner].origin != Origin::Expansion => owner,
                    Target::Member(at)
                        if expanded.symbols[rule.symbol(at)].origin == Origin::MidRuleAction =>
                    {
                        rule.symbol(at)
                    }
                    _ => continue,
                };
                warn(symbol, reference.place, "this value is `()`");
            }
            warn_of_uses(action, rule, owner, expanded, types, &mut is_reported);
            if untyped(owner).is_some() && ends_in_value(action, rule, types) {
                warn(owner, action.place, "the value of this action is dropped");
            }
        }
    }
}

/// Warns of a `$n` that is computed with, though its symbol has no type. rustc would advise on `()`.
fn warn_of_uses(
    action: &Action,
    rule: &Rule<'_>,
    owner: SymbolIndex,
    expanded: &Expanded<'_>,
    types: &Types,
    is_reported: &mut [bool],
) {
    let (model, result) = (expanded.model, types.of(owner).as_deref());
    let is_generic = model.symbols[model.rules[rule.source].lhs].class == Class::Parameterized;
    for (at, reference) in action.references.iter().enumerate() {
        let Target::Member(number) = reference.target else {
            continue;
        };
        let (index, place) = (rule.symbol(number), reference.place);
        let (symbol, name) = (&expanded.symbols[index], &expanded.symbols[index].name);
        let (before, after) = (action.texts[at].trim(), action.texts[at + 1].trim());
        let is_whole = (after.is_empty() || after.starts_with([';', '}']))
            && (before.is_empty()
                || before.ends_with([';', '{'])
                || before == "=" && result.is_none());
        let is_idle = is_whole && (result.is_none() || after.starts_with(';'))
            || ["_ =", "() =", "drop("]
                .iter()
                .any(|it| before.ends_with(it));
        if !matches!(
            (&symbol.typing, symbol.origin, types.of(index)),
            (Typing::Undeclared, Origin::Written, None)
        ) || reference.is_span
            || is_generic
            || is_idle
            || is_reported[index]
            || result.is_some_and(|it| it.contains("()"))
        {
            continue;
        }
        let message = format!("`{name}` has no declared type, so this value is `()`");
        let warning = Diagnostic::warning(Category::Other, place, message);
        let is_unused = |&it: &usize| {
            types.of(rule.symbol(it)).is_some()
                && action
                    .values()
                    .all(|value| value.target != Target::Member(it))
        };
        let unused = (0..rule.numbered.len())
            .filter(|_| expanded.reporter.may_suggest())
            .filter_vec(is_unused);
        let written = &model.symbols[index];
        let has_none =
            written.form != Form::Name || written.is_keyword || index < SymbolIndex::FIRST_DECLARED;
        let directive = if expanded.is_token(index) {
            "%token"
        } else {
            "%type"
        };
        expanded.reporter.push(match unused[..] {
            [meant]
                if expanded.is_token(index)
                    && !written.is_given_value
                    && (owner == rule.lhs || meant < number) =>
            {
                warning
                    .note("every symbol of the rule counts, with a value or not")
                    .write(place, &format!("${}", meant + 1))
            }
            _ if has_none => warning.note("every symbol of the rule counts, with a value or not"),
            _ => {
                is_reported[index] = true;
                let is_result = action.only_value().is_some() || before == "=" && after == ";";
                let rust_type = if is_result {
                    shown(types.of(owner))
                } else {
                    "T".to_owned()
                };
                let warning = warning.note(format!(
                    "declare one with `{directive} <{rust_type}> {name}`"
                ));
                match is_result {
                    true => super::remedies::declare(warning, index, &rust_type, expanded, types),
                    false => warning,
                }
            }
        });
    }
}

fn ends_in_value(action: &Action, rule: &Rule<'_>, types: &Types) -> bool {
    let mut code = action.texts[0].clone();
    for (reference, text) in action.references.iter().zip(&action.texts[1..]) {
        let has_type =
            matches!(reference.target, Target::Member(at) if types.of(rule.symbol(at)).is_some());
        code += &format!(
            " {} {text}",
            if has_type || reference.is_span {
                VALUE
            } else {
                "yy_other"
            }
        );
    }
    let syntax = Syntax::new(&code);
    let leaves = syntax.tail(syntax.all()).map(|tail| syntax.leaves(tail));
    (leaves.unwrap_or_default().into_iter()).any(|leaf| !leaf.is_empty() && is_value(&syntax, leaf))
}

/// Whether an expression is a literal, a typed `$n`, arithmetic on one, a tuple, an array, a call of
/// `vec!` or `format!`, or a constructor as Rust's conventions spell it.
fn is_value(syntax: &Syntax<'_>, Range { mut start, end }: Range<usize>) -> bool {
    start += usize::from(matches!(syntax.text(start), "-" | "&" | "!") && start + 1 < end);
    let kind = (syntax.tokens.get(start)).map_or(Kind::Punctuation, |it| it.kind);
    let is_atom = matches!(syntax.text(start), VALUE | "true" | "false")
        || matches!(kind, Kind::Number | Kind::String | Kind::Character);
    let mut last = start;
    while syntax.spells(last + 1, "::") {
        last += 3;
    }
    let name = syntax.text(last);
    let is_constructor = last > start && name == "new"
        || name.starts_with(char::is_uppercase)
            && name.chars().nth(1).is_some_and(char::is_lowercase)
            && name != "Ok";
    match [syntax.text(start), syntax.text(last + 1)] {
        _ if syntax.text(end - 1) == ";" => false,
        _ if end == last + 1 => is_atom || is_constructor,
        // A tuple comes without its parentheses.
        _ if syntax.expression_end(start) < end => true,
        ["[", _] => syntax.after(start) == end,
        ["vec" | "format", "!"] => syntax.after(start + 2) == end,
        [_, "+" | "-" | "*" | "/" | "%" | "as"] => is_atom && syntax.text(start + 2) != "=",
        [_, "."] => kind == Kind::Number,
        [_, "(" | "{"] => is_constructor && syntax.after(last + 1) == end,
        _ => false,
    }
}
