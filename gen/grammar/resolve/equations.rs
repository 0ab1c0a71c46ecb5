//! Resolves `%attribute` and `%where`: the attributes of a typed tree, and their equations.
//!
//! Attributes belong to kinds of node, which only the tree's shape knows. So a child is resolved
//! here and its attribute stays a name, linked to the likeliest declaration until lowering knows better.

use crate::model::{
    Action, Attribute, AttributeIndex, Definition, Equation, Items, Model, Occurrence, RuleIndex,
    Subject, SymbolIndex, Term, TreeAttribute, UseIndex,
};
use crate::reporter::Reporter;
use oxyacc_syntax::code::types::{self, Field, part_of};
use oxyacc_syntax::code::{Dialect, Kind, Tokens, rust_tokens};
use oxyacc_syntax::diagnostic::Diagnostic;
use oxyacc_syntax::source::{Code, Place};
use oxyacc_syntax::spec::mentions::{self, Mention, Mentioned};
use oxyacc_syntax::spec::yacc::syntax::{Declaration, ItemKind, Word};
use oxyacc_syntax::util::iter::{Gather, PushAll};

pub fn resolve(model: &mut Model, reporter: &Reporter) {
    let mut first = declare(model, reporter);
    for rule in RuleIndex::all(model.rules.len()) {
        if let Some(code) = model.rules[rule].where_clause.clone() {
            first = first.or(Some(code.place));
            if model.rules[rule].group.is_some() && model.rules[rule].node.is_none() {
                reporter.error(code.place, "in a group, `%where` needs a `%node` beside it");
            }
            let mut reader = Reader {
                model,
                reporter,
                rule,
            };
            for statement in statements(&code) {
                let equation = reader.equation(&statement);
                reader.model.rules[rule].equations.push_all(equation);
            }
        }
    }
    if let Some(place) = first.filter(|_| !model.settings.has_typed_tree) {
        let message = "`%attribute` and `%where` need `%define api.tree typed`";
        let note = "with no tree, attributes are `$$`, `%inherit` and `%with`";
        reporter.push(Diagnostic::error(place, message).note(note));
    }
}

/// Declarations that agree in all declare one attribute. Gives the place of the first.
fn declare(model: &mut Model, reporter: &Reporter) -> Option<Place> {
    let (mut first, all) = (None, &mut model.attributes);
    for item in model.syntax.items() {
        let ItemKind::Symbols(Declaration::Attribute(is_inherited, code), entries, place) =
            &item.kind
        else {
            continue;
        };
        first = first.or(Some(*place));
        let fault = |place| reporter.error(place, "an attribute is declared as `name: Type`");
        for Field { name, text, place } in types::fields(code).map_err(fault).unwrap_or_default() {
            let (value, is_inherited) = (Some(types::value_type(&text).into()), *is_inherited);
            let mut symbols = Vec::new();
            for entry in entries {
                let is_named = |it: &crate::model::Symbol| it.name == entry.symbol.spelling;
                symbols.push_all(
                    model
                        .symbols
                        .iter()
                        .position(is_named)
                        .map(SymbolIndex::new),
                );
            }
            let is_same = |it: &Attribute| {
                let direction = it.tree.as_ref().map(|it| it.is_inherited);
                it.name == name && it.value == value && direction == Some(is_inherited)
            };
            let index = all.iter().position(is_same).unwrap_or(all.len());
            match all.get_mut(index).and_then(|it| it.tree.as_mut()) {
                Some(known) => known.symbols.append(&mut symbols),
                None => all.push(Attribute {
                    name,
                    value,
                    copy: Action::default(),
                    place,
                    tree: Some(TreeAttribute {
                        is_inherited,
                        symbols,
                    }),
                }),
            }
            (model.links).push((place, Definition::Attribute(AttributeIndex::new(index))));
        }
    }
    first
}

/// Splits at the semicolons that no bracket encloses.
fn statements(code: &Code) -> Vec<Code> {
    let (tokens, mut all) = (rust_tokens(&code.text), Vec::new());
    let (mut first, mut depth) = (0, 0);
    for at in 0..=tokens.len() {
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

struct Reader<'a> {
    model: &'a mut Model,
    reporter: &'a Reporter,
    rule: RuleIndex,
}

impl Reader<'_> {
    fn equation(&mut self, code: &Code) -> Option<Equation> {
        let (mut texts, mut reads, mut copied) = (Vec::new(), Vec::new(), 0);
        let mentions = mentions::find(&code.text, Dialect::Rust);
        for mention in &mentions {
            if let Some(it) = self.occurrence(mention, code) {
                texts.push(code.text[copied..mention.range.start].to_owned());
                copied = (it.place.end - code.place.start) as usize;
                reads.push(it);
            }
        }
        texts.push(code.text[copied..].to_owned());
        if reads.len() < mentions.len() {
            return None;
        }
        let items = match texts.remove(0).trim() {
            "" => Some(Items::Each),
            "first" => Some(Items::First),
            "next" => Some(Items::Next),
            _ => None,
        };
        let value = texts
            .first()
            .and_then(|it| it.trim_start().strip_prefix('='));
        let (Some(items), Some(value)) = (items, value.map(str::trim_start)) else {
            return self.refuse(code.place);
        };
        let target = reads.remove(0);
        if target.attribute.is_none() || value.starts_with('=') || value.len() + reads.len() == 0 {
            return self.refuse(code.place);
        }
        let start = target.place.end + (texts[0].len() - value.len()) as u32;
        texts[0] = value.to_owned();
        let place = Place {
            start,
            ..code.place
        };
        Some(Equation {
            items,
            target,
            texts,
            reads,
            place,
        })
    }

    fn refuse(&self, place: Place) -> Option<Equation> {
        let message = "an equation is written `$$.name = value;` or `$child.name = value;`";
        self.reporter.error(place, message);
        None
    }

    fn occurrence(&mut self, mention: &Mention<'_>, code: &Code) -> Option<Occurrence> {
        let written = part_of(code, mention.range.clone());
        let (subject, definition) = match self.subject(mention, &written) {
            Ok(found) => found,
            Err(fault) => {
                self.reporter.push(fault);
                return None;
            }
        };
        self.model.links.push((written.place, definition));
        // A node has no public field, so a word after its dot is a method or an attribute.
        let (mut end, mut attribute) = (mention.range.end, None);
        let mut after = Tokens::new(&code.text, end, Dialect::Rust);
        if let (Some(dot), Some(word)) = (after.next(), after.next())
            && (dot.text, word.kind, mention.is_span) == (".", Kind::Word, false)
            && !code.text[word.end()..].trim_start().starts_with(['(', ':'])
        {
            end = word.end();
            let Code { text, place } = part_of(code, word.start..end);
            let is_named = |it: &Attribute| it.tree.is_some() && it.name == text;
            if let Some(index) = self.model.attributes.iter().position(is_named) {
                let definition = Definition::Attribute(AttributeIndex::new(index));
                self.model.links.push((place, definition));
            }
            attribute = Some(Word { text, place });
        }
        Some(Occurrence {
            subject,
            attribute,
            is_span: mention.is_span,
            place: part_of(code, mention.range.start..end).place,
            spelling: written.text,
        })
    }

    fn subject(
        &self,
        mention: &Mention<'_>,
        written: &Code,
    ) -> Result<(Subject, Definition), Diagnostic> {
        let (model, rule) = (&*self.model, &self.model.rules[self.rule]);
        let fault = |what| Diagnostic::error(written.place, format!("`{}` {what}", written.text));
        let member = |at: usize| (Subject::Member(at), Definition::Member(rule.members[at]));
        let own = (Subject::Own, Definition::Result(self.rule));
        let name = match mention.what {
            _ if mention.tag.is_some() => return Err(fault("takes no type in an equation")),
            Mentioned::Own => return Ok(own),
            Mentioned::Number(number @ 1..) if number as usize <= rule.members.len() => {
                return Ok(member(number as usize - 1));
            }
            Mentioned::Name(name) => name,
            _ => return Err(fault("is no symbol of this rule")),
        };
        let (mut known, mut unnamed, mut inner) = (Vec::new(), Vec::new(), Vec::new());
        for (at, &it) in rule.members.iter().enumerate() {
            add_uses(model, it, &mut inner);
            if let (None, Some(symbol)) = (&model.uses[it].label, symbol_name(model, it)) {
                known.push(symbol);
                unnamed.push_all((symbol == name).then_some(at));
            }
        }
        for it in inner {
            match &model.uses[it].label {
                Some(label) if label.text == name && unnamed.is_empty() => {
                    return Ok((Subject::Named(name.to_owned()), Definition::Member(it)));
                }
                Some(label) if label.text == name => unnamed.push(0),
                label => known.push_all(label.as_ref().map(|it| &*it.text)),
            }
        }
        match unnamed[..] {
            [at] => Ok(member(at)),
            [] if rule.label.as_ref().is_some_and(|it| it.text == name) => Ok(own),
            [] if model.attributes.iter().any(|it| it.name == name) => {
                let error = fault("names no child of this rule");
                Err(error.write(written.place, &format!("$$.{name}")))
            }
            [] => {
                let meant = self.reporter.nearest(name, &mut known.into_iter());
                let start = written.text.rfind(name).unwrap_or(0);
                let place = part_of(written, start..start + name.len()).place;
                Err(fault("names no child of this rule").suggest_at(&[place], meant))
            }
            _ => Err(fault("is ambiguous")
                .note(format!("tell them apart with names, as in `{name}[left]`"))),
        }
    }
}

/// Adds a use and those in it, as far as they are children of the same node.
fn add_uses(model: &Model, index: UseIndex, all: &mut Vec<UseIndex>) {
    all.push(index);
    let mut inner = Vec::new();
    match &model.uses[index].term {
        Term::Repeat(operand, ..) => inner.push(*operand),
        Term::Instance(_, arguments) => inner.extend_from_slice(arguments),
        Term::Group(_, rules) => {
            for &it in rules
                .iter()
                .filter_vec(|&&it| model.rules[it].node.is_none())
            {
                inner.extend_from_slice(&model.rules[it].members);
            }
        }
        _ => {}
    }
    for it in inner {
        add_uses(model, it, all);
    }
}

/// What an action would call a member that has no `[name]`.
fn symbol_name(model: &Model, index: UseIndex) -> Option<&str> {
    let lhs = &model.symbols[model.rules[model.uses[index].rule].lhs];
    match model.uses[index].term {
        Term::Symbol(symbol) => Some(&model.symbols[symbol].name),
        Term::Parameter(at) => Some(&lhs.parameters.get(at)?.text),
        Term::Repeat(inner, ..) | Term::Instance(inner, _) => symbol_name(model, inner),
        _ => None,
    }
}
