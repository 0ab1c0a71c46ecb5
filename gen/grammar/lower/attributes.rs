//! Gives each inherited attribute a marker.
//!
//! A marker is an empty nonterminal just before the symbol that inherits, so that the symbol's
//! rules find the value at a fixed depth of the stack (Aho, Lam, Sethi and Ullman, *Compilers*, on
//! L-attributed definitions in LR parsers). It can cause a conflict, so none is added for a value
//! that is in its place already.

use super::expanded::{Expanded, Member, Rule, Typing};
use crate::Origin;
use crate::model::{
    self, Action, Attribute, AttributeIndex, Model, Reference, SymbolIndex, Target, UseIndex,
};
use oxyacc_syntax::util::iter::Gather;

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
    let has_no_with = |&it: &UseIndex| model.uses[it].with.is_none();
    if (rule.rules.iter()).all(|&it| model.rules[it].members.iter().all(has_no_with)) {
        for &argument in arguments {
            for &attribute in &expanded.symbols[argument].attributes {
                add_if_new(&mut all, attribute, model);
            }
        }
    }
    all
}

/// A group inherits what its members are not given, and what its code names of the attributes of
/// `host`, the left-hand side around it.
pub fn of_group(
    expanded: &Expanded<'_>,
    rules: &[Rule<'_>],
    host: SymbolIndex,
) -> Vec<AttributeIndex> {
    let (model, mut all) = (expanded.model, Vec::new());
    let name = |it: AttributeIndex| &model.attributes[it].name;
    for rule in rules {
        for member in &rule.members {
            let given = model.uses[member.source]
                .with
                .as_deref()
                .unwrap_or_default();
            for &it in &expanded.symbols[member.symbol].attributes {
                if given.iter().all(|(word, _)| word.text != *name(it)) {
                    add_if_new(&mut all, it, model);
                }
            }
        }
        for action in model.actions_of(rule.source) {
            for &own in &expanded.symbols[host].attributes {
                if (action.references.iter()).any(|it| named_by(it, model) == Some(name(own))) {
                    add_if_new(&mut all, own, model);
                }
            }
        }
    }
    all
}

/// The name of the attribute that a reference is to.
fn named_by<'m>(reference: &Reference, model: &'m Model) -> Option<&'m String> {
    match reference.target {
        Target::Attribute(it) => Some(&model.attributes[it].name),
        _ => None,
    }
}

pub fn add_markers(mut expanded: Expanded<'_>) -> Expanded<'_> {
    let mut rules = std::mem::take(&mut expanded.rules);
    for rule in &mut rules {
        let (model, members) = (expanded.model, rule.members.as_slice());
        if model.attributes.is_empty()
            && members
                .iter()
                .all(|it| model.uses[it.source].with.is_none())
        {
            continue;
        }
        for action in model.actions_of(rule.source) {
            for reference in &action.references {
                if let Some(name) = named_by(reference, model)
                    && expanded.attribute_depth(rule.lhs, name).is_none()
                {
                    let message = format!("`{}` names no symbol of this rule", reference.spelling);
                    expanded.reporter.error(reference.place, message);
                }
            }
        }
        for (number, member) in std::mem::take(&mut rule.members).into_iter().enumerate() {
            if let Some(values) = values(&expanded, rule.lhs, &member) {
                add_before(&member, values, rule, &mut expanded);
            }
            rule.numbered[number] = rule.members.len();
            rule.members.push(member);
        }
    }
    Expanded { rules, ..expanded }
}

/// The code for each attribute of `member`, or `None` where it is a copy of its namesake in `lhs`.
fn values<'m>(
    expanded: &Expanded<'m>,
    lhs: SymbolIndex,
    member: &Member<'m>,
) -> Option<Vec<Option<&'m Action>>> {
    let (model, reporter) = (expanded.model, expanded.reporter);
    let (symbol, faults) = (&expanded.symbols[member.symbol], reporter.count());
    let with = &model.uses[member.source].with;
    let mut values = vec![None; symbol.attributes.len()];
    for (Word { text, place }, value) in with.as_deref().unwrap_or_default() {
        let mut names = symbol
            .attributes
            .iter()
            .map(|&it| &*model.attributes[it].name);
        match names.clone().position(|name| name == text) {
            Some(index) if values[index].replace(value).is_none() => {}
            Some(_) => reporter.error(*place, format!("`{text}` is given twice")),
            None => {
                let message = format!("`{}` inherits no attribute `{text}`", symbol.name);
                reporter.push(reporter.suggest(
                    Diagnostic::error(*place, message),
                    text,
                    &mut names,
                ));
            }
        }
    }
    if reporter.count() > faults || with.as_ref().is_some_and(Vec::is_empty) {
        return None;
    }
    for (&attribute, value) in symbol.attributes.iter().zip(&mut values) {
        let Attribute { name, place, .. } = &model.attributes[attribute];
        if expanded.attribute_depth(lhs, name).is_some() {
            value.take_if(|it| {
                it.only_value()
                    .is_some_and(|it| named_by(it, model) == Some(name))
            });
        } else if value.is_none() {
            let message = format!("`{}` needs a value for its attribute `{name}`", symbol.name);
            let error =
                Diagnostic::error(member.location.place, message).label(*place, "declared here");
            reporter.push(error.note(format!("write `%with {{{name}: ...}}` after it")));
        }
    }
    (reporter.count() == faults).then_some(values)
}

/// Adds to `rule` the markers of `member`, which is to come next.
fn add_before<'m>(
    member: &Member<'m>,
    values: Vec<Option<&'m Action>>,
    rule: &mut Rule<'m>,
    expanded: &mut Expanded<'m>,
) {
    let (all, location) = (&expanded.model.attributes, member.location);
    let wanted = expanded.symbols[member.symbol].attributes.clone();
    // At the start of a rule, the left-hand side's own attributes are on top of the stack.
    let own = &expanded.symbols[rule.lhs].attributes;
    let is_alike = |(&a, &b): (&AttributeIndex, &AttributeIndex)| {
        all[a].name == all[b].name && all[a].value == all[b].value
    };
    let are_there = |&count: &usize| {
        rule.members.is_empty() && own[own.len() - count..].iter().zip(&wanted).all(is_alike)
    };
    let copies = values.iter().count_while(|value| value.is_none());
    let elided = (0..=copies).rfind(are_there).unwrap_or(0);
    if member.symbol == rule.lhs && rule.members.is_empty() && elided < wanted.len() {
        let message = "a left-recursive use must pass its attributes on unchanged";
        let note = "the parser cannot know how deep the recursion goes before it has read it";
        return expanded
            .reporter
            .push(Diagnostic::error(location.place, message).note(note));
    }
    for (attribute, value) in wanted.into_iter().zip(values).skip(elided) {
        let name = format!(
            "@{}.{}",
            expanded.symbols[member.symbol].name, all[attribute].name
        );
        let symbol = expanded.add_nonterminal(name, Origin::Marker, location);
        expanded.symbols[symbol].typing = Typing::Declared(all[attribute].value.clone());
        let code = value.or(Some(&all[attribute].copy));
        rule.members.push(Member {
            symbol,
            source: member.source,
            code,
            location,
        });
    }
}
