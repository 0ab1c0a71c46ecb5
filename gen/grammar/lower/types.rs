//! Gives each symbol the type of its value, and checks the rules that have no action.
//!
//! Types are compared as text. Where oxyacc made one of the two texts, a difference proves nothing,
//! so the rule gets the action `$1` and rustc judges.

use super::contexts::Contexts;
use super::expanded::{Expanded, Rule, Typing};
use crate::model::{Action, Class, SymbolIndex, Target, ValueType, shown, value_type};
use oxyacc_syntax::util::iter::{Gather, PushAll};
use oxyacc_syntax::util::text::is_among;

use crate::{Origin, Request};
use oxyacc_syntax::code::types::substitute;
use oxyacc_syntax::diagnostic::{Category, Diagnostic, Severity};
use oxyacc_syntax::spec::yacc::syntax::Form;

use std::ops::Range;

/// Nested instances can double a type at each level.
const MAX_TYPE_BYTES: usize = 4_000;
const SCALARS: &str = "bool char f32 f64 i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize";

#[derive(Default)]
pub struct Types {
    /// For each symbol.
    pub values: Vec<ValueType>,
    /// In an untyped grammar, the type of all values.
    pub common: ValueType,
    /// For each rule that has no action, what stands for one, unless that is to hand on `$1`.
    pub supplied_actions: Vec<Option<Action>>,
    /// Beside a tree, for each symbol whether no action needs its value. Otherwise it is empty.
    pub is_unread: Vec<bool>,
}

impl Types {
    pub fn of(&self, symbol: SymbolIndex) -> &ValueType {
        &self.values[symbol]
    }
}

pub fn assign(expanded: &Expanded<'_>, contexts: &Contexts, request: &Request<'_>) -> Types {
    let (model, reporter, mut types) = (expanded.model, expanded.reporter, Types::default());
    types
        .supplied_actions
        .resize_with(expanded.rules.len(), || None);
    if request.no_actions {
        types.values.resize(expanded.symbols.len(), None);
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
    let (is_used, claimed) = (used_values(expanded, contexts), claimed_types(expanded));
    // Arguments and the members of groups come before what they are in.
    for ((index, symbol), claimed) in expanded.indices().zip(&expanded.symbols).zip(claimed) {
        let is_keyword = (model.symbols.get(index.index())).is_some_and(|it| it.is_keyword);
        let has_common_type = match (symbol.class, symbol.origin) {
            (Class::Token, _) => is_used[index] && !is_keyword,
            (_, Origin::MidRuleAction) => is_used[index] || !symbol.name.starts_with('$'),
            _ => true,
        };
        let value = match &symbol.typing {
            // The parser has no value for these, whatever a C grammar declares.
            _ if index < SymbolIndex::FIRST_DECLARED => None,
            Typing::Declared(value) => value.clone(),
            Typing::Copy(original) => types.of(*original).clone(),
            Typing::Instance(arguments) => (symbol.definition)
                .and_then(|rule| instance_type(expanded, rule, arguments, &types)),
            Typing::Group(tag, rules) => {
                group_type(expanded, tag, rules.clone(), is_used[index], &mut types)
            }
            Typing::Undeclared if model.is_untyped && has_common_type => types.common.clone(),
            Typing::Undeclared => claimed,
        };
        let fault = match &value {
            Some(text) if is_keyword && is_among(SCALARS, text) => {
                format!(
                    "the value of the keyword `{}` is its text, which is no `{text}`",
                    symbol.name
                )
            }
            Some(text) if text.len() > MAX_TYPE_BYTES => {
                format!("a type is longer than the limit of {MAX_TYPE_BYTES} bytes")
            }
            _ => {
                types.values.push(value);
                continue;
            }
        };
        reporter.refuse_code(Diagnostic::error(symbol.location.place, fault));
        types.values.push(None);
    }
    for index in (0..expanded.rules.len()).filter(|_| !model.is_untyped) {
        match check_default_action(expanded, index, &mut types) {
            Some(fault) if request.generates => reporter.refuse_code(fault),
            Some(warning) => reporter.push(warning),
            None => {}
        }
    }
    types
}

fn instance_type(
    expanded: &Expanded<'_>,
    rule: SymbolIndex,
    arguments: &[SymbolIndex],
    types: &Types,
) -> ValueType {
    let declared = expanded.model.symbols[rule].declared_type.as_ref()?;
    value_type(&substitute(declared.value.as_ref()?, |name| {
        let &argument = arguments.get(declared.parameters.iter().position(|it| it == name)?)?;
        let has_value = expanded.symbols[argument].class != Class::Parameterized;
        has_value.then(|| types.of(argument).as_deref().unwrap_or("()"))
    }))
}

/// The type that the first `$<T>n` or `$<T>$` gives each symbol.
fn claimed_types(expanded: &Expanded<'_>) -> Vec<ValueType> {
    let mut types = vec![None; expanded.symbols.len()];
    for rule in &expanded.rules {
        for (action, owner) in rule.actions() {
            for reference in &action.references {
                let (symbol, claimed) = match (reference.target, &reference.claimed_type) {
                    (Target::Own, Some(claimed)) => (owner, claimed),
                    (Target::Member(number), Some(claimed)) => (rule.symbol(number), claimed),
                    _ => continue,
                };
                types[symbol] = types[symbol].take().or(claimed.value.clone());
            }
        }
    }
    types
}

/// Whose value an action names, the lexer gives, or a rule hands on to one that is used.
fn used_values(expanded: &Expanded<'_>, contexts: &Contexts) -> Vec<bool> {
    let model = expanded.model;
    let is_group = |it: SymbolIndex| matches!(expanded.symbols[it].typing, Typing::Group(..));
    // With declared types, only the type of a group depends on it.
    if !model.is_untyped && !expanded.indices().any(is_group) {
        return vec![false; expanded.symbols.len()];
    }
    let written = SymbolIndex::all(model.symbols.len());
    let mut to_visit = written.filter_vec(|&it| model.symbols[it].is_given_value);
    let mut handed_on = vec![Vec::new(); expanded.symbols.len()];
    let mut has_values = !model.is_untyped;
    for rule in &expanded.rules {
        let hands_on = &mut handed_on[rule.lhs];
        for (action, _) in rule.actions() {
            has_values = has_values || !action.is_supplied && !action.sets_no_value();
            for reference in action.values() {
                match reference.target {
                    Target::Member(number) if action.is_supplied => {
                        hands_on.push(rule.symbol(number))
                    }
                    Target::Member(number) => to_visit.push(rule.symbol(number)),
                    Target::Below(depth) => {
                        for below in contexts.get(&(rule.lhs, depth)).map_or(&[][..], |it| it) {
                            to_visit.push_all(*below);
                        }
                    }
                    Target::Own | Target::Attribute(_) => {}
                }
            }
        }
        let count = rule.numbered.len();
        if rule.action.is_none() && is_group(rule.lhs) {
            hands_on.push_all((0..count).map(|number| rule.symbol(number)));
        } else if (count == 1 || count > 1 && !expanded.is_token(rule.symbol(0)))
            && rule.action.is_none_or(Action::sets_no_value)
        {
            hands_on.push(rule.symbol(0));
        }
    }
    to_visit.push_all(model.starts.iter().map(|it| it.0).filter(|_| has_values));
    // Without a lexer to ask, a named token is taken to have the value that is handed on.
    let may_have_value = |&it: &SymbolIndex| match expanded.is_token(it) {
        true => !model.has_lexer && model.symbols[it].form == Form::Name,
        false => expanded.symbols[it].origin != Origin::MidRuleAction,
    };
    let mut is_used = vec![false; handed_on.len()];
    while let Some(symbol) = to_visit.pop() {
        is_used[symbol] = true;
        to_visit.push_all(
            std::mem::take(&mut handed_on[symbol])
                .into_iter()
                .filter(may_have_value),
        );
    }
    is_used
}

/// Also gives the alternatives that have no action the one that makes their tuple.
fn group_type(
    expanded: &Expanded<'_>,
    tag: &Option<ValueType>,
    indices: Range<usize>,
    is_used: bool,
    types: &mut Types,
) -> ValueType {
    let rules = &expanded.rules[indices.clone()];
    let tuples = rules.iter().map_vec(|it| tuple(it, types));
    let value = match (
        tag,
        tuples
            .iter()
            .position(|it| shown(&it.1) != shown(&tuples[0].1)),
    ) {
        (Some(tag), _) => tag.clone(),
        _ if rules.iter().any(|it| it.action.is_some()) => return types.common.clone(),
        (None, None) => tuples[0].1.clone(),
        (None, Some(odd)) if is_used && !expanded.model.is_untyped => {
            let label = |at: usize| format!("this gives `{}`", shown(&tuples[at].1));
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
    for (index, (members, _)) in indices.zip(tuples) {
        if value.is_some() && expanded.rules[index].action.is_none() && !members.is_empty() {
            let mut texts = vec![", "; members.len() + 1];
            (texts[0], texts[members.len()]) = if members.len() > 1 {
                ("(", ")")
            } else {
                ("", "")
            };
            types.supplied_actions[index] = Some(Action::supplied(&texts, &members));
        }
    }
    value
}

/// The members of a rule that have values, and the type of them all together.
fn tuple(rule: &Rule<'_>, types: &Types) -> (Vec<Target>, ValueType) {
    let typed = |number| {
        Some((
            Target::Member(number),
            types.of(rule.symbol(number)).as_deref()?,
        ))
    };
    let (members, names): (Vec<Target>, Vec<&str>) =
        (0..rule.numbered.len()).filter_map(typed).unzip();
    match names[..] {
        [only] => (members, value_type(only)),
        _ => (members, value_type(&format!("({})", names.join(", ")))),
    }
}

/// The fault of a rule with no action whose `$1` cannot be its value.
fn check_default_action(
    expanded: &Expanded<'_>,
    index: usize,
    types: &mut Types,
) -> Option<Diagnostic> {
    let rule = &expanded.rules[index];
    let (lhs, wanted) = (&expanded.symbols[rule.lhs], types.of(rule.lhs));
    let first = (!rule.numbered.is_empty()).then(|| rule.symbol(0));
    if wanted.is_none()
        || rule.action.is_some()
        || first.is_some_and(|it| types.of(it) == wanted)
        || types.supplied_actions[index].is_some()
        || lhs.is_useless && !lhs.is_inline
    {
        return None;
    }
    let (name, wanted) = (&lhs.name, shown(wanted));
    let message = match first.map(|it| (&expanded.symbols[it], types.of(it))) {
        Some((first, Some(_))) if [first.origin, lhs.origin].contains(&Origin::Expansion) => {
            types.supplied_actions[index] = Some(Action::supplied(&["", ""], &[Target::Member(0)]));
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
    Some(super::remedies::advise(fault, rule, expanded, types))
}
