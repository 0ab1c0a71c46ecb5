//! Warns of a value that is lost or missed because its symbol has no type, and so carries `()`.
//!
//! It warns only where the form of the action's last expression shows a value. Any other call may
//! well give `()`, and only rustc knows, so nothing is said of it. The generated code is the same
//! either way.

use super::expanded::{Rule, Typing};
use super::types::Types;
use crate::Origin;
use crate::model::{Action, Class, SymbolIndex, Target, shown};
use oxyacc_syntax::code::Kind;
use oxyacc_syntax::code::tree::Syntax;
use oxyacc_syntax::diagnostic::{Category, Diagnostic};
use oxyacc_syntax::source::Place;
use oxyacc_syntax::spec::yacc::syntax::Form;
use oxyacc_syntax::util::iter::Gather;
use std::ops::Range;

/// What stands for a `$n` that has a type.
const VALUE: &str = "yy_value";

pub fn warn(types: &Types<'_>) {
    let expanded = types.expanded;
    if expanded.model.is_untyped || !expanded.reporter.has_rust_code {
        return;
    }
    let origin = |it: SymbolIndex| expanded.symbols[it].origin;
    let mut is_reported = vec![false; expanded.symbols.len()];
    for rule in &expanded.rules {
        for &(action, owner) in &rule.actions() {
            if action.is_supplied {
                continue;
            }
            for reference in action.values() {
                // The value of a nonterminal with no type may be `()` on purpose.
                let symbol = match reference.target {
                    Target::Own if origin(owner) != Origin::Expansion => owner,
                    Target::Member(at) if origin(rule.symbol(at)) == Origin::MidRuleAction => {
                        rule.symbol(at)
                    }
                    _ => continue,
                };
                if reference.claimed_type.is_none() && is_untyped(symbol, types) {
                    warn_of(symbol, reference.place, "this value is `()`", types);
                }
            }
            warn_of_uses(action, rule, owner, types, &mut is_reported);
            if is_untyped(owner, types) && ends_in_value(action, rule, types) {
                let consequence = "the value of this action is dropped";
                warn_of(owner, action.place, consequence, types);
            }
        }
    }
}

/// Whether it is a nonterminal in use that has no type, and could be given one.
fn is_untyped(index: SymbolIndex, types: &Types<'_>) -> bool {
    let symbol = &types.expanded.symbols[index];
    matches!(symbol.typing, Typing::Undeclared | Typing::Group(None, _))
        && types.of(index).is_none()
        && symbol.class != Class::Token
        && (!symbol.is_useless || symbol.is_inlined)
}

fn warn_of(index: SymbolIndex, place: Place, consequence: &str, types: &Types<'_>) {
    let (expanded, symbol) = (types.expanded, &types.expanded.symbols[index]);
    let (what, remedy) = match (symbol.definition, symbol.origin) {
        (Some(written), _) => {
            let name = &expanded.model.symbols[written].name;
            (&*format!("`{name}`"), &*format!("%type <T> {name}"))
        }
        (None, Origin::MidRuleAction) => ("the mid-rule action", "<T>{ ... }"),
        (None, _) => ("the group", "<T>( ... )"),
    };
    let message = format!("{what} has no declared type, so {consequence}");
    let warning = Diagnostic::warning(Category::Other, place, message);
    (expanded.reporter).push(warning.note(format!("declare one with `{remedy}`")));
}

/// Warns of a `$n` that is computed with, though its symbol has no type. rustc would advise on `()`.
fn warn_of_uses(
    action: &Action,
    rule: &Rule<'_>,
    owner: SymbolIndex,
    types: &Types<'_>,
    is_reported: &mut [bool],
) {
    const COUNTS: &str = "every symbol of the rule counts, with a value or not";
    let (expanded, model, result) = (types.expanded, types.expanded.model, types.of(owner));
    let is_generic = model.symbols[model.rules[rule.source].lhs].class == Class::Parameterized;
    for (at, reference) in action.references.iter().enumerate() {
        let (Target::Member(number), false) = (reference.target, reference.is_span) else {
            continue;
        };
        let (index, place) = (rule.symbol(number), reference.place);
        let (before, after) = (action.texts[at].trim(), action.texts[at + 1].trim());
        if !types.is_missing(index)
            || is_generic
            || is_idle(before, after, result.is_some())
            || is_reported[index]
            || matches!(result.as_deref(), Some(it) if it.contains("()"))
        {
            continue;
        }
        let (written, is_token) = (&model.symbols[index], expanded.is_token(index));
        let (name, is_literal) = (&written.name, !matches!(written.form, Form::Name));
        let message = format!("`{name}` has no declared type, so this value is `()`");
        let mut warning = Diagnostic::warning(Category::Other, place, message);
        let is_unused = |&it: &usize| {
            types.of(rule.symbol(it)).is_some() && action.value_of(Target::Member(it)).is_none()
        };
        if (is_token && !written.is_given_value && expanded.reporter.may_suggest())
            && let [meant] = (0..rule.numbered.len()).filter_vec(is_unused)[..]
            && (owner == rule.lhs || meant < number)
        {
            let text = format!("${}", meant + 1);
            warning = warning.note(COUNTS).write(place, &text);
        } else if is_literal || written.is_keyword || index < SymbolIndex::FIRST_DECLARED {
            warning = warning.note(COUNTS);
        } else {
            is_reported[index] = true;
            let is_result = action.only_value().is_some() || before == "=" && after == ";";
            let rust_type = if is_result { &shown(result) } else { "T" };
            let directive = if is_token { "%token" } else { "%type" };
            let note = format!("declare one with `{directive} <{rust_type}> {name}`");
            warning = match is_result {
                true => super::remedies::declare(warning.note(note), index, rust_type, types),
                false => warning.note(note),
            };
        }
        expanded.reporter.push(warning);
    }
}

fn ends_in_value(action: &Action, rule: &Rule<'_>, types: &Types<'_>) -> bool {
    let mut code = action.texts[0].clone();
    for (at, reference) in action.references.iter().enumerate() {
        let name = match reference.target {
            Target::Member(number) if types.of(rule.symbol(number)).is_some() => VALUE,
            _ if reference.is_span => VALUE,
            _ => "yy_other",
        };
        code += &format!(" {name} {}", action.texts[at + 1]);
    }
    let syntax = Syntax::new(&code);
    let leaves = (syntax.tail(syntax.all())).map_or(Vec::new(), |tail| syntax.leaves(tail));
    (leaves.iter()).any(|leaf| !leaf.is_empty() && is_value(&syntax, leaf.clone()))
}

/// Whether the value between these texts is surely not computed with.
fn is_idle(before: &str, after: &str, has_result: bool) -> bool {
    let is_whole = matches!(after.as_bytes(), [] | [b';' | b'}', ..])
        && (matches!(before.as_bytes(), [] | [.., b';' | b'{']) || before == "=" && !has_result);
    let is_dropped = (["_ =", "() =", "drop("].iter()).any(|&it| before.ends_with(it));
    is_dropped || is_whole && (!has_result || after.starts_with(';'))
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
    let (name, mut letters) = (syntax.text(last), syntax.text(last).chars());
    let is_constructor = last > start && name == "new"
        || letters.next().is_some_and(char::is_uppercase)
            && letters.next().is_some_and(char::is_lowercase)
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
