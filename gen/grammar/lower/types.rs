//! Gives each symbol the type of its value, and checks the rules that have no action.
//!
//! Types are compared as text. Where oxyacc made one of the two texts, a difference proves nothing,
//! so the rule gets the action `$1` and rustc judges.

use super::contexts::Contexts;
use super::expanded::{Expanded, Rule, Symbol, Typing};
use crate::model::{Action, Class, SCALARS, SymbolIndex, Target, ValueType, shown, value_type};
use crate::{Origin, Request};
use oxyacc_syntax::code::types::substitute;
use oxyacc_syntax::diagnostic::{Category, Diagnostic, Severity};
use oxyacc_syntax::spec::yacc::syntax::Form;
use oxyacc_syntax::util::iter::{Gather, PushAll};
use oxyacc_syntax::util::text::is_among;
use std::ops::Range;

/// Nested instances can double a type at each level.
const MAX_TYPE_BYTES: usize = 4_000;

pub struct Types<'a> {
    pub expanded: &'a Expanded<'a>,
    /// For each symbol.
    pub values: Vec<ValueType>,
    /// In an untyped grammar, the type of all values.
    pub common: ValueType,
    /// For each rule that has no action, what stands for one, unless that is to hand on `$1`.
    pub supplied_actions: Vec<Option<Action>>,
    /// Beside a tree, for each symbol whether no action needs its value. Otherwise it is empty.
    pub is_unread: Vec<bool>,
}

impl Types<'_> {
    pub fn of(&self, symbol: SymbolIndex) -> &ValueType {
        &self.values[symbol]
    }

    /// Whether the user wrote the symbol, and nothing gives it a type.
    pub fn is_missing(&self, index: SymbolIndex) -> bool {
        let Symbol { typing, origin, .. } = &self.expanded.symbols[index];
        matches!((typing, origin), (Typing::Undeclared, Origin::Written))
            && self.of(index).is_none()
    }
}

pub fn assign<'a>(expanded: &'a Expanded<'a>, below: &Contexts, request: &Request) -> Types<'a> {
    let (model, reporter) = (expanded.model, expanded.reporter);
    let mut types = Types {
        expanded,
        values: vec![None; expanded.symbols.len()],
        common: None,
        supplied_actions: expanded.rules.iter().map_vec(|_| None),
        is_unread: Vec::new(),
    };
    if request.no_actions {
        return types;
    }
    match &model.settings.value_type {
        None if model.is_untyped => types.common = value_type("i32"),
        Some((text, _)) if model.is_untyped => types.common = value_type(text),
        Some((_, place)) => {
            let message = "`api.value.type` is ignored, because the grammar has types in `<...>`";
            let mut note = Diagnostic::new(Severity::Note, message);
            note.labels.push_all(place.map(|it| (it, String::new())));
            reporter.push(note);
        }
        None => {}
    }
    claim_types(expanded, &mut types.values);
    // Arguments and the members of groups come before what they are in.
    let is_used = used_values(expanded, below);
    for index in expanded.indices() {
        types.values[index] = symbol_type(index, is_used[index], &mut types);
    }
    if model.is_untyped {
        return types;
    }
    for index in 0..expanded.rules.len() {
        match check_default_action(index, &mut types) {
            Some(fault) if request.generates => reporter.refuse_code(fault),
            Some(warning) => reporter.push(warning),
            None => {}
        }
    }
    types
}

/// `types` has those of the symbols before it, and what is claimed for this one.
fn symbol_type(index: SymbolIndex, is_used: bool, types: &mut Types<'_>) -> ValueType {
    let (model, symbol) = (types.expanded.model, &types.expanded.symbols[index]);
    let is_keyword = matches!(model.symbols.get(index.index()), Some(it) if it.is_keyword);
    let has_common_type = match (symbol.class, symbol.origin) {
        (Class::Token, _) => is_used && !is_keyword,
        (_, Origin::MidRuleAction) => is_used || !symbol.name.starts_with('$'),
        _ => true,
    };
    let value = match &symbol.typing {
        // The parser has no value for these, whatever a C grammar declares.
        _ if index < SymbolIndex::FIRST_DECLARED => return None,
        Typing::Declared(value) => value.clone(),
        Typing::Copy(original) => types.of(*original).clone(),
        Typing::Instance => instance_type(symbol, types),
        Typing::Group(tag, rules) => group_type(tag, rules, is_used, types),
        Typing::Undeclared if model.is_untyped && has_common_type => types.common.clone(),
        Typing::Undeclared => types.of(index).clone(),
    };
    let (name, text) = (&symbol.name, value.as_deref()?);
    let fault = if is_keyword && is_among(SCALARS, text) {
        format!("the value of the keyword `{name}` is its text, which is no `{text}`")
    } else if text.len() > MAX_TYPE_BYTES {
        format!("a type is longer than the limit of {MAX_TYPE_BYTES} bytes")
    } else {
        return value;
    };
    (types.expanded.reporter).refuse_code(Diagnostic::error(symbol.location.place, fault));
    None
}

fn instance_type(instance: &Symbol, types: &Types<'_>) -> ValueType {
    let declared = (types.expanded.model.symbols[instance.definition?].declared_type).as_ref()?;
    value_type(&substitute(declared.value.as_deref()?, &|name| {
        let at = declared.parameters.iter().position(|it| it == name)?;
        let &argument = instance.arguments.get(at)?;
        let has_value = types.expanded.symbols[argument].class != Class::Parameterized;
        has_value.then_some(types.of(argument).as_deref().unwrap_or("()"))
    }))
}

/// Gives each symbol the type of its first `$<T>n` or `$<T>$`.
fn claim_types(expanded: &Expanded<'_>, types: &mut [ValueType]) {
    for rule in &expanded.rules {
        for &(action, owner) in &rule.actions() {
            for reference in &action.references {
                let (symbol, claimed) = match (reference.target, &reference.claimed_type) {
                    (Target::Own, Some(claimed)) => (owner, claimed),
                    (Target::Member(number), Some(claimed)) => (rule.symbol(number), claimed),
                    _ => continue,
                };
                if types[symbol].is_none() {
                    types[symbol] = claimed.value.clone();
                }
            }
        }
    }
}

/// Whose value an action names, the lexer gives, or a rule hands on to one that is used.
fn used_values(expanded: &Expanded<'_>, contexts: &Contexts) -> Vec<bool> {
    let (model, mut is_used) = (expanded.model, vec![false; expanded.symbols.len()]);
    let is_group = |it: &Symbol| matches!(it.typing, Typing::Group(..));
    // With declared types, only the type of a group depends on it.
    if !model.is_untyped && !expanded.symbols.iter().any(is_group) {
        return is_used;
    }
    let written = SymbolIndex::all(model.symbols.len());
    let mut to_visit = written.filter_vec(|&it| model.symbols[it].is_given_value);
    let mut handed_on = vec![Vec::new(); is_used.len()];
    let mut has_values = !model.is_untyped;
    for rule in &expanded.rules {
        let hands_on = &mut handed_on[rule.lhs];
        for (action, _) in &rule.actions() {
            has_values = has_values || !action.is_supplied && !action.sets_no_value();
            for reference in action.values() {
                match reference.target {
                    Target::Member(at) if action.is_supplied => hands_on.push(rule.symbol(at)),
                    Target::Member(at) => to_visit.push(rule.symbol(at)),
                    Target::Below(depth) => {
                        for &below in contexts.below(rule.lhs, depth) {
                            to_visit.extend_from_slice(below.as_slice());
                        }
                    }
                    Target::Own | Target::Attribute(_) => {}
                }
            }
        }
        let count = rule.numbered.len();
        if rule.action.is_none() && is_group(&expanded.symbols[rule.lhs]) {
            hands_on.append(&mut (0..count).map_vec(|number| rule.symbol(number)));
        } else if (count == 1 || count > 1 && !expanded.is_token(rule.symbol(0)))
            && rule.action.is_none_or(Action::sets_no_value)
        {
            hands_on.push(rule.symbol(0));
        }
    }
    if has_values {
        to_visit.append(&mut model.starts.iter().map_vec(|it| it.0));
    }
    while let Some(symbol) = to_visit.pop() {
        is_used[symbol] = true;
        while let Some(part) = handed_on[symbol].pop() {
            // Without a lexer to ask, a named token is taken to have the value that is handed on.
            let may_have_value = match expanded.is_token(part) {
                true => !model.has_lexer && matches!(model.symbols[part].form, Form::Name),
                false => expanded.symbols[part].origin != Origin::MidRuleAction,
            };
            if may_have_value {
                to_visit.push(part);
            }
        }
    }
    is_used
}

/// Also gives the alternatives that have no action the one that makes their tuple.
fn group_type(
    tag: &Option<ValueType>,
    indices: &Range<usize>,
    is_used: bool,
    types: &mut Types<'_>,
) -> ValueType {
    let (expanded, rules) = (types.expanded, &types.expanded.rules[indices.clone()]);
    let tuples = rules.iter().map_vec(|it| tuple(it, types).1);
    let odd = tuples.iter().position(|it| shown(it) != shown(&tuples[0]));
    let value = match (tag, odd) {
        (Some(tag), _) => tag.clone(),
        _ if rules.iter().any(|it| it.action.is_some()) => return types.common.clone(),
        (None, None) => tuples[0].clone(),
        (None, Some(odd)) if is_used && !expanded.model.is_untyped => {
            let label = |at: usize| format!("this gives `{}`", shown(&tuples[at]));
            let message = "the value of this group is used, but its alternatives differ in type";
            let error = Diagnostic::error(expanded.symbols[rules[0].lhs].location.place, message)
                .label(rules[0].place, label(0))
                .label(rules[odd].place, label(odd))
                .note("give it a type and actions, as in `<T>(a { ... } | b { ... })`");
            expanded.reporter.refuse_code(error);
            None
        }
        // As in a rule of an untyped grammar, each gives its `$1` or the default.
        (None, Some(_)) => return types.common.clone(),
    };
    for index in indices.clone() {
        let (members, _) = &tuple(&expanded.rules[index], types);
        types.supplied_actions[index] = match members.len() {
            _ if value.is_none() || expanded.rules[index].action.is_some() => None,
            0 => None,
            1 => Some(Action::supplied("", members, "")),
            _ => Some(Action::supplied("(", members, ")")),
        };
    }
    value
}

/// The members of a rule that have values, and the type of them all together.
fn tuple(rule: &Rule<'_>, types: &Types<'_>) -> (Vec<Target>, ValueType) {
    let (mut members, mut names) = (Vec::new(), Vec::new());
    for number in 0..rule.numbered.len() {
        if let Some(name) = types.of(rule.symbol(number)).as_deref() {
            members.push(Target::Member(number));
            names.push(name);
        }
    }
    match names[..] {
        [only] => (members, value_type(only)),
        _ => (members, value_type(&format!("({})", names.join(", ")))),
    }
}

/// The fault of a rule with no action whose `$1` cannot be its value.
fn check_default_action(index: usize, types: &mut Types<'_>) -> Option<Diagnostic> {
    let (expanded, rule) = (types.expanded, &types.expanded.rules[index]);
    let first = (!rule.numbered.is_empty()).then(|| rule.symbol(0));
    let (lhs, wanted) = (&expanded.symbols[rule.lhs], types.of(rule.lhs));
    if wanted.is_none()
        || rule.action.is_some()
        || matches!(first, Some(it) if types.of(it) == wanted)
        || types.supplied_actions[index].is_some()
        || lhs.is_useless && !lhs.is_inline
    {
        return None;
    }
    let (name, wanted) = (&lhs.name, shown(wanted));
    let is_made = |it: &Symbol| it.origin == Origin::Expansion;
    let message = match first.map(|it| (&expanded.symbols[it], types.of(it))) {
        Some((first, Some(_))) if is_made(first) || is_made(lhs) => {
            types.supplied_actions[index] = Some(Action::supplied("", &[Target::Member(0)], ""));
            return None;
        }
        Some((first, given)) => format!(
            "type clash on the default action: `{name}` has the type `{wanted}`, but `{}` has `{}`",
            first.name,
            shown(given)
        ),
        None => format!("`{name}` has the type `{wanted}`, but this empty rule has no action"),
    };
    let fault = Diagnostic::warning(Category::Other, rule.place, message);
    Some(super::remedies::advise(fault, rule, types))
}
