//! Warns of a value that is lost because its symbol has no type, and so carries `()`.
//!
//! It warns only where the form of the action's last expression shows a value. Any other call may
//! well give `()`, and only rustc knows, so nothing is said of it. The generated code is the same
//! either way.

use super::expanded::{Expanded, Rule, Typing};
use super::types::Types;
use crate::Origin;
use crate::model::{Action, SymbolIndex, Target};

use oxyacc_syntax::code::Kind;
use oxyacc_syntax::code::tree::Syntax;
use oxyacc_syntax::diagnostic::{Category, Diagnostic};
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
            if untyped(owner).is_some() && ends_in_value(action, rule, types) {
                warn(owner, action.place, "the value of this action is dropped");
            }
        }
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
