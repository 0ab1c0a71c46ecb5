//! Resolves `%attribute` and `%where`: the attributes of a typed tree, and their equations.
//!
//! Attributes belong to kinds of node, which only the tree's shape knows. So a child is resolved
//! here, and its attribute is linked to the first of that name until lowering knows better.

use super::declarations::attribute_fields;
use crate::model::{
    Attribute, AttributeIndex, Definition, Equation, Items, Model, Occurrence, RuleIndex, Term,
    UseIndex,
};
use crate::reporter::Reporter;
use oxyacc_syntax::code::types::{self, part_of};
use oxyacc_syntax::code::{Dialect, Kind, Tokens, rust_tokens};
use oxyacc_syntax::diagnostic::Diagnostic;
use oxyacc_syntax::source::{Code, Place};
use oxyacc_syntax::spec::mentions::{self, Mention, Mentioned};
use oxyacc_syntax::spec::yacc::syntax::{Declaration, ItemKind};
use oxyacc_syntax::util::iter::Gather;
use oxyacc_syntax::util::text::first_char;

pub fn resolve(model: &mut Model, reporter: &Reporter) {
    let mut first = declare(model, reporter);
    for rule in RuleIndex::all(model.rules.len()) {
        let Some(code) = &model.rules[rule].where_clause else {
            continue;
        };
        first = first.or(Some(code.place));
        if model.rules[rule].group.is_some() && model.rules[rule].node.is_none() {
            reporter.error(code.place, "in a group, `%where` needs a `%node` beside it");
        }
        for statement in &statements(code) {
            match equation(model, rule, statement) {
                Ok(equation) => model.rules[rule].equations.push(equation),
                Err(fault) => reporter.push(fault),
            }
        }
    }
    if let (Some(place), false) = (first, model.settings.has_typed_tree) {
        let message = "`%attribute` and `%where` need `%define api.tree typed`";
        reporter.error(place, message);
    }
}

/// Declarations that agree in all declare one attribute. Gives the place of the first.
fn declare(model: &mut Model, reporter: &Reporter) -> Option<Place> {
    let (mut first, all) = (None, &mut model.attributes);
    for item in model.syntax.items() {
        if let ItemKind::Symbols(Declaration::Attribute(direction, code), entries, _) = &item.kind {
            for field in &attribute_fields(code, reporter) {
                let (name, place) = (&field.name, field.place);
                let value = Some(types::value_type(&field.text).as_str().into());
                let index = all.iter().count_while(|it| {
                    let agrees = matches!(&it.tree, Some(it) if it.is_inherited == *direction);
                    !agrees || it.name != *name || it.value != value
                });
                if index == all.len() {
                    all.push(Attribute::default());
                    let new = &mut all[index];
                    (new.name, new.value, new.place) = (name.clone(), value, place);
                }
                let tree = all[index].tree.get_or_insert_default();
                tree.is_inherited = *direction;
                for entry in entries {
                    tree.symbols.push(entry.symbol.spelling.clone());
                }
                (model.links).push((place, Definition::Attribute(AttributeIndex::new(index))));
                first = first.or(Some(place));
            }
        }
    }
    first
}

/// Splits at the semicolons that no bracket encloses.
fn statements(code: &Code) -> Vec<Code> {
    let (tokens, mut all) = (rust_tokens(&code.text), Vec::new());
    let (mut first, mut depth) = (0, 0);
    for at in 0..tokens.len() + 1 {
        match tokens.get(at).map(|it| it.text) {
            Some("(" | "[" | "{") => depth += 1,
            Some(")" | "]" | "}") => depth -= 1,
            Some(text) if text != ";" || depth > 0 => {}
            _ if first == at => first += 1,
            _ => {
                all.push(part_of(code, tokens[first].start..tokens[at - 1].end()));
                first = at + 1;
            }
        }
    }
    all
}

fn equation(model: &mut Model, rule: RuleIndex, code: &Code) -> Result<Equation, Diagnostic> {
    let (text, mut texts, mut reads, mut copied) = (&*code.text, Vec::new(), Vec::new(), 0);
    for mention in &mentions::find(text, Dialect::Rust) {
        let it = occurrence(model, rule, mention, code)?;
        texts.push(text[copied..mention.range.start].to_owned());
        copied = (it.written.place.end - code.place.start) as usize;
        let next = text[copied..].trim_start().strip_prefix('=');
        if !reads.is_empty() && next.is_some_and(|it| !matches!(first_char(it), '=' | '>')) {
            let message = "expected `;` before this equation";
            return Err(Diagnostic::error(it.written.place, message));
        }
        reads.push(it);
    }
    texts.push(text[copied..].to_owned());
    let form = "an equation is written `$$.name = value;` or `$child.name = value;`";
    let fault = || Err(Diagnostic::error(code.place, form));
    let items = match texts.remove(0).trim() {
        _ if reads.is_empty() || reads[0].name.is_none() => return fault(),
        "" => Items::Each,
        "first" => Items::First,
        "next" => Items::Next,
        _ => return fault(),
    };
    let (target, mut place) = (reads.remove(0), code.place);
    let value = match texts[0].trim_start().strip_prefix('=') {
        Some(it) if !it.starts_with('=') && it.len() + reads.len() > 0 => it.trim_start(),
        _ => return fault(),
    };
    place.start = target.written.place.end + (texts[0].len() - value.len()) as u32;
    texts[0] = value.to_owned();
    Ok(Equation {
        items,
        target,
        texts,
        reads,
        place,
    })
}

fn occurrence(
    model: &mut Model,
    rule: RuleIndex,
    mention: &Mention<'_>,
    code: &Code,
) -> Result<Occurrence, Diagnostic> {
    let (written, mut it) = (part_of(code, mention.range.clone()), Occurrence::default());
    (it.child, it.written) = (child(model, rule, mention, &written)?, written);
    let definition = (it.child).map_or(Definition::Result(rule), Definition::Member);
    model.links.push((it.written.place, definition));
    // A node has no public field, so a word after its dot is a method or an attribute.
    let mut after = Tokens::new(&code.text, mention.range.end, Dialect::Rust);
    if let (Some(dot), Some(word)) = (after.next(), after.next())
        && (dot.text == "." && word.kind == Kind::Word && !mention.is_span)
        && !matches!(first_char(code.text[word.end()..].trim_start()), '(' | ':')
    {
        let name = it.name.insert(part_of(code, word.start..word.end()));
        it.written.place.end = name.place.end;
        let is_named = |it: &Attribute| it.tree.is_some() && it.name == name.text;
        if let Some(index) = model.attributes.iter().position(is_named) {
            let definition = Definition::Attribute(AttributeIndex::new(index));
            model.links.push((name.place, definition));
        }
    }
    Ok(it)
}

/// The use that a `$` or an `@` means, or none for the rule's own node.
fn child(
    model: &Model,
    rule: RuleIndex,
    mention: &Mention<'_>,
    written: &Code,
) -> Result<Option<UseIndex>, Diagnostic> {
    let own = &model.rules[rule];
    let (members, mut meant) = (&own.members, Vec::new());
    let fault = |what| Diagnostic::error(written.place, format!("`{}` {what}", written.text));
    match mention.what {
        _ if mention.tag.is_some() => return Err(fault("takes no type in an equation")),
        Mentioned::Own => return Ok(None),
        Mentioned::Number(number @ 1..) if number as usize <= members.len() => {
            meant.push(members[number as usize - 1]);
        }
        Mentioned::Name(name) => {
            for &member in members {
                if model.uses[member].label.is_none() && name_of(model, member) == Some(name) {
                    meant.push(member);
                }
            }
            meant.extend_from_slice(labelled(model, members, name).as_slice());
            let lhs = &model.symbols[own.lhs].name;
            let lhs = own.label.as_ref().map_or(lhs, |it| &it.text);
            if meant.is_empty() && own.group.is_none() && name == lhs {
                return Ok(None);
            }
        }
        _ => {}
    }
    match meant[..] {
        [only] => Ok(Some(only)),
        [] => Err(fault("is no child of this rule").note("its own attributes are `$$.name`")),
        _ => Err(fault("is ambiguous").note("tell them apart with names, as in `expr[left]`")),
    }
}

/// The first use with this `[name]` among some or in them, as far as they are children of one node.
fn labelled(model: &Model, uses: &[UseIndex], name: &str) -> Option<UseIndex> {
    uses.iter().find_map(|&index| {
        let usage = &model.uses[index];
        match &usage.term {
            _ if matches!(&usage.label, Some(it) if it.text == name) => Some(index),
            Term::Repeat(operand, ..) => labelled(model, &[*operand], name),
            Term::Instance(_, arguments) => labelled(model, arguments, name),
            Term::Group(_, rules) => rules.iter().find_map(|&it| match &model.rules[it] {
                rule if rule.node.is_none() => labelled(model, &rule.members, name),
                _ => None,
            }),
            _ => None,
        }
    })
}

/// What an action would call a member that has no `[name]`.
fn name_of(model: &Model, index: UseIndex) -> Option<&str> {
    let lhs = &model.symbols[model.rules[model.uses[index].rule].lhs];
    match model.uses[index].term {
        Term::Symbol(symbol) => Some(&model.symbols[symbol].name),
        Term::Parameter(at) => Some(&lhs.parameters.get(at)?.text),
        Term::Repeat(inner, ..) | Term::Instance(inner, _) => name_of(model, inner),
        _ => None,
    }
}
