//! Gives each inherited attribute a marker.
//!
//! A marker is an empty nonterminal just before the symbol that inherits, so that the symbol's
//! rules find the value at a fixed depth of the stack (Aho, Lam, Sethi and Ullman, *Compilers*, on
//! L-attributed definitions in LR parsers). It can cause a conflict, so none is added for a value
//! that is in its place already.

use super::expanded::{Expanded, Member, Rule, Typing};
use crate::Origin;
use crate::model::{
    self, Action, Attribute, AttributeIndex, Model, Reference, SymbolIndex, Target,
};
use oxyacc_syntax::diagnostic::Diagnostic;
use oxyacc_syntax::spec::yacc::syntax::Word;

fn add_if_new(all: &mut Vec<AttributeIndex>, new: AttributeIndex, model: &Model) {
    if (all.iter()).all(|&old| model.attributes[old].name != model.attributes[new].name) {
        all.push(new);
    }
}

/// A parameterized rule with no `%with` also passes on the attributes of its arguments.
pub fn of_instance(
    expanded: &Expanded<'_>,
    rule: &model::Symbol,
    arguments: &[SymbolIndex],
) -> Vec<AttributeIndex> {
    let (model, mut all) = (expanded.model, rule.attributes.clone());
    for &alternative in &rule.rules {
        if gives_attributes(model, &model.rules[alternative]) {
            return all;
        }
    }
    for &argument in arguments {
        for &attribute in &expanded.symbols[argument].attributes {
            add_if_new(&mut all, attribute, model);
        }
    }
    all
}

/// Whether a member of the rule has a `%with`.
pub fn gives_attributes(model: &Model, rule: &model::Rule) -> bool {
    (rule.members.iter()).any(|&it| model.uses[it].with.is_some())
}

/// What the `%with` of a member says.
fn given<'m>(model: &'m Model, member: &Member<'_>) -> &'m [(Word, Action)] {
    let with = &model.uses[member.source].with;
    with.as_deref().unwrap_or_default()
}

/// A group inherits what its members are not given, and what its code names of the attributes of
/// `host`, the left-hand side around it. Its rules are those from `first` on.
pub fn of_group(expanded: &Expanded<'_>, first: usize, host: SymbolIndex) -> Vec<AttributeIndex> {
    let (model, mut all) = (expanded.model, Vec::new());
    for rule in &expanded.rules[first..] {
        for member in &rule.members {
            for &it in &expanded.symbols[member.symbol].attributes {
                let name = &model.attributes[it].name;
                if given(model, member).iter().all(|it| it.0.text != *name) {
                    add_if_new(&mut all, it, model);
                }
            }
        }
        for action in &model.actions_of(rule.source) {
            for &own in &expanded.symbols[host].attributes {
                let name = &model.attributes[own].name;
                if (action.references.iter()).any(|it| is_to(it, name, model)) {
                    add_if_new(&mut all, own, model);
                }
            }
        }
    }
    all
}

/// Whether a reference is to an attribute with this name.
fn is_to(reference: &Reference, name: &str, model: &Model) -> bool {
    matches!(reference.target, Target::Attribute(it) if model.attributes[it].name == name)
}

pub fn add_markers(expanded: &mut Expanded<'_>) {
    let (model, mut rules) = (expanded.model, std::mem::take(&mut expanded.rules));
    for rule in &mut rules {
        if model.attributes.is_empty() && !gives_attributes(model, &model.rules[rule.source]) {
            continue;
        }
        for action in &model.actions_of(rule.source) {
            for reference in &action.references {
                if let Target::Attribute(it) = reference.target
                    && (expanded.attribute_depth(rule.lhs, &model.attributes[it].name)).is_none()
                {
                    let message = format!("`{}` names no symbol of this rule", reference.spelling);
                    expanded.reporter.error(reference.place, message);
                }
            }
        }
        for (number, member) in std::mem::take(&mut rule.members).iter().enumerate() {
            if let Some(values) = &values(expanded, rule.lhs, member) {
                add_before(member, values, rule, expanded);
            }
            rule.numbered[number] = rule.members.len();
            rule.members.push(*member);
        }
    }
    expanded.rules = rules;
}

/// The code for each attribute of `member`, or `None` where it is a copy of its namesake in `lhs`.
fn values<'m>(
    expanded: &Expanded<'m>,
    lhs: SymbolIndex,
    member: &Member<'m>,
) -> Option<Vec<Option<&'m Action>>> {
    let (model, reporter) = (expanded.model, expanded.reporter);
    let (symbol, faults) = (&expanded.symbols[member.symbol], reporter.count());
    let (mut names, mut values) = (Vec::new(), Vec::new());
    for &attribute in &symbol.attributes {
        names.push(model.attributes[attribute].name.as_str());
        values.push(None);
    }
    for (Word { text, place }, value) in given(model, member) {
        match names.iter().position(|name| *name == text.as_str()) {
            Some(index) if values[index].is_none() => values[index] = Some(value),
            Some(_) => reporter.error(*place, format!("`{text}` is given twice")),
            None => {
                let message = format!("`{}` inherits no attribute `{text}`", symbol.name);
                reporter.push(reporter.suggest(Diagnostic::error(*place, message), text, &names));
            }
        }
    }
    if reporter.count() > faults || matches!(model.uses[member.source].with.as_deref(), Some([])) {
        return None;
    }
    for (index, &attribute) in symbol.attributes.iter().enumerate() {
        let Attribute { name, place, .. } = &model.attributes[attribute];
        let is_own = |it: &Reference| is_to(it, name, model);
        match (values[index], expanded.attribute_depth(lhs, name)) {
            (Some(value), Some(_)) if value.only_value().is_some_and(is_own) => {
                values[index] = None
            }
            (None, None) => {
                let message = format!("`{}` needs a value for its attribute `{name}`", symbol.name);
                let error = Diagnostic::error(member.location.place, message)
                    .label(*place, "declared here");
                reporter.push(error.note(format!("write `%with {{{name}: ...}}` after it")));
            }
            _ => {}
        }
    }
    (reporter.count() == faults).then_some(values)
}

/// Adds to `rule` the markers of `member`, which is to come next.
fn add_before<'m>(
    member: &Member<'m>,
    values: &[Option<&'m Action>],
    rule: &mut Rule<'m>,
    expanded: &mut Expanded<'m>,
) {
    let (all, mut elided) = (&expanded.model.attributes, 0);
    // At the start of a rule, the left-hand side's own attributes are on top of the stack.
    if rule.members.is_empty() {
        let own = &expanded.symbols[rule.lhs].attributes;
        let wanted = &expanded.symbols[member.symbol].attributes;
        elided = (values.iter().position(Option::is_some)).unwrap_or(values.len());
        let is_alike = |a: &Attribute, b: &Attribute| a.name == b.name && a.value == b.value;
        let on_top = |count: usize| &own[own.len() - count..];
        // The longest prefix of those wanted that is there already need not be pushed.
        while !(0..elided).all(|at| is_alike(&all[wanted[at]], &all[on_top(elided)[at]])) {
            elided -= 1;
        }
        if member.symbol == rule.lhs && elided < values.len() {
            let message = "a left-recursive use must pass its attributes on unchanged";
            let note = "the parser cannot know how deep the recursion goes before it has read it";
            return (expanded.reporter).error_with_note(member.location.place, message, note);
        }
    }
    for (at, value) in values[elided..].iter().enumerate() {
        let heir = &expanded.symbols[member.symbol];
        let attribute = &all[heir.attributes[elided + at]];
        let name = format!("@{}.{}", heir.name, attribute.name);
        let symbol = expanded.add(name, Origin::Marker, member.location);
        expanded.symbols[symbol].typing = Typing::Declared(attribute.value.clone());
        let mut marker = Member { symbol, ..*member };
        marker.code = Some(value.unwrap_or(&attribute.copy));
        rule.members.push(marker);
    }
}
