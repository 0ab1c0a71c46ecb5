//! Inherited attributes. Each is the value of a marker, an empty nonterminal just before the symbol
//! that inherits it, so that the symbol's rules find it at a fixed depth of the stack (Aho, Lam,
//! Sethi and Ullman, *Compilers*, on L-attributed definitions in LR parsers).

use super::Checker;
use super::drafts::{Draft, Member, Scope};
use super::scripts::{Script, ScriptId, Target};
use super::symbols::{Key, Typing};
use crate::Origin;
use oxyacc_syntax::code::types::{self as rust_text, Field, place_in, starts_field};
use oxyacc_syntax::code::{Dialect, rust_tokens};
use oxyacc_syntax::diagnostic::{Diagnostic, Diagnostics};
use oxyacc_syntax::source::{Code, Place};
use oxyacc_syntax::spec::yacc::syntax::{Alternative, Block, Element, Part, Word};

const MAX_ATTRIBUTES: usize = 32;

#[derive(Clone, Debug)]
pub struct Attribute {
    pub name: String,
    pub rust_type: String,
    place: Place,
}

impl PartialEq for Attribute {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name && self.rust_type == other.rust_type
    }
}

/// Adds declared attributes.
pub fn extend(all: &mut Vec<Attribute>, more: &[Attribute], found: &mut Diagnostics) {
    for new in more {
        if let Some(old) = all.iter().find(|old| old.name == new.name) {
            let message = format!("the attribute `{}` is declared twice", new.name);
            found.push(Diagnostic::error(new.place, message).label(old.place, "first here"));
        } else if all.len() == MAX_ATTRIBUTES {
            let message = format!("a symbol has at most {MAX_ATTRIBUTES} attributes");
            let error = Diagnostic::error(new.place, message);
            return found.push(error.note("gather them in a struct"));
        } else {
            all.push(new.clone());
        }
    }
}

/// Adds the attributes whose names are new.
pub fn merge<'m>(all: &mut Vec<Attribute>, more: impl IntoIterator<Item = &'m Attribute>) {
    for new in more {
        if all.iter().all(|old| old.name != new.name) {
            all.push(new.clone());
        }
    }
}

/// Reads `name: expression, ...`. A comma counts only before a `name:`.
fn assignments(code: &Code) -> Result<Vec<(Word, Code)>, Place> {
    let mut tokens = rust_tokens(&code.text);
    tokens.pop_if(|last| last.text == ",");
    if !starts_field(&tokens) {
        return Err(code.place);
    }
    let (mut starts, mut depth) = (vec![0], 0);
    for (at, token) in tokens.iter().enumerate().skip(3) {
        match token.text {
            "(" | "[" | "{" => depth += 1,
            ")" | "]" | "}" => depth -= 1,
            "," if depth == 0 && starts_field(&tokens[at + 1..]) => {
                starts.extend(
                    starts
                        .last()
                        .is_some_and(|&it| at > it + 2)
                        .then_some(at + 1),
                );
            }
            _ => {}
        }
    }
    starts.push(tokens.len() + 1);
    let assignment = |bounds: &[usize]| {
        let (name, value) = (tokens[bounds[0]], tokens[bounds[0] + 2]);
        let range = value.start..tokens[bounds[1] - 2].end();
        let name = Word {
            text: name.text.to_owned(),
            place: place_in(code, name.start..name.end()),
        };
        let (text, place) = (code.text[range.clone()].to_owned(), place_in(code, range));
        (name, Code { text, place })
    };
    Ok(starts.windows(2).map(assignment).collect())
}

impl<'a> Checker<'a> {
    pub(super) fn attributes_in(&mut self, code: &Code) -> Vec<Attribute> {
        let fields = rust_text::fields(code)
            .map_err(|place| self.error(place, "an attribute is declared as `name: Type`"));
        let attribute = |Field { name, text, place }| Attribute {
            name,
            rust_type: rust_text::value_type(&text),
            place,
        };
        (fields.unwrap_or_default().into_iter().map(attribute)).collect()
    }

    /// A group inherits what its members are not given, and what its code names of the host's.
    pub(super) fn inherit_for_group(
        &mut self,
        group: Key,
        alternative: &Alternative,
        symbols: &[Key],
        host: Key,
    ) {
        let mut all = std::mem::take(&mut self.symbols[group].attributes);
        let mut blocks: Vec<&Block> = alternative.action.iter().collect();
        for (element, &symbol) in alternative.elements.iter().zip(symbols) {
            let given = element.with.as_ref().map(|it| assignments(&it.code));
            let given = given.and_then(Result::ok).unwrap_or_default();
            let is_open = |it: &&Attribute| given.iter().all(|(name, _)| name.text != it.name);
            merge(
                &mut all,
                self.symbols[symbol].attributes.iter().filter(is_open),
            );
            blocks.extend(&element.with);
            if let Part::Action { block, .. } = &element.part {
                blocks.push(block);
            }
        }
        for block in blocks {
            let tokens = rust_tokens(&block.code.text);
            let is_named = |it: &&Attribute| {
                (tokens.windows(2)).any(|pair| pair[0].text == "$" && pair[1].text == it.name)
            };
            merge(
                &mut all,
                self.symbols[host].attributes.iter().filter(is_named),
            );
        }
        self.symbols[group].attributes = all;
    }

    /// Adds to `draft` the markers of `heir`, its next symbol, and their code to `embedded`.
    pub(super) fn add_markers(
        &mut self,
        draft: &mut Draft<'a>,
        (heir, element): (Key, &Element),
        scope: Scope<'_, 'a>,
        embedded: &mut Vec<(usize, Block)>,
    ) {
        if self.symbols[heir].attributes.is_empty() && element.with.is_none() {
            return;
        }
        let (at, attributes) = (
            scope.locate(element.place),
            self.symbols[heir].attributes.clone(),
        );
        let Some(values) = self.attribute_values(draft.lhs, heir, element.with.as_ref(), at.0)
        else {
            return;
        };
        // At the start of a rule, the left-hand side's own attributes are on top of the stack.
        let own = &self.symbols[draft.lhs].attributes;
        let copies = values.iter().take_while(|value| value.is_none()).count();
        let is_there =
            |&count: &usize| draft.members.is_empty() && own.ends_with(&attributes[..count]);
        let elided = (0..=copies).rfind(is_there).unwrap_or(0);
        if heir == draft.lhs && draft.members.is_empty() && elided < attributes.len() {
            let message = "a left-recursive use must pass its attributes on unchanged";
            let note = "the parser cannot know how deep the recursion goes before it has read it";
            return self.found.push(Diagnostic::error(at.0, message).note(note));
        }
        for (attribute, value) in attributes.into_iter().zip(values).skip(elided) {
            let name = format!("@{}.{}", self.symbols[heir].name, attribute.name);
            let marker = self.symbols.add_nonterminal(name, Origin::Marker, at);
            self.symbols[marker].typing = Typing::Rust(attribute.rust_type);
            let mut member = Member::new(marker, at.0);
            member.is_marker = true;
            let dialect = Dialect::Rust;
            match value {
                Some(code) => embedded.push((draft.members.len(), Block { code, dialect })),
                None => member.script = self.copy_script(draft.lhs, &attribute.name, at.0),
            }
            draft.members.push(member);
        }
    }

    fn copy_script(&mut self, lhs: Key, name: &str, place: Place) -> Option<ScriptId> {
        let mut nearest_first = self.symbols[lhs].attributes.iter().rev();
        let target = Target::Attribute(1 + nearest_first.position(|it| it.name == name)?);
        let script = Script::supplied(&["yyrt::Clone::clone(&", ")"], &[target], place);
        Some(self.add_script(script))
    }

    /// The code for each attribute of `heir`, or `None` where it is a copy of its namesake in `lhs`.
    fn attribute_values(
        &mut self,
        lhs: Key,
        heir: Key,
        with: Option<&Block>,
        place: Place,
    ) -> Option<Vec<Option<Code>>> {
        let given = with.map_or(Ok(Vec::new()), |block| assignments(&block.code));
        let fault = "attributes are given as `%with {name: value, ...}`";
        let given = given.map_err(|place| self.error(place, fault)).ok()?;
        let (own, heir) = (&self.symbols[lhs].attributes, &self.symbols[heir]);
        let mut values: Vec<Option<Code>> = vec![None; heir.attributes.len()];
        let before = self.found.list.len();
        for (Word { text, place }, code) in given {
            let names = || heir.attributes.iter().map(|it| it.name.as_str());
            match names().position(|name| name == text) {
                Some(index) if values[index].replace(code).is_none() => {}
                Some(_) => {
                    (self.found).push(Diagnostic::error(place, format!("`{text}` is given twice")))
                }
                None => {
                    let message = format!("`{}` inherits no attribute `{text}`", heir.name);
                    (self.found).push(Diagnostic::error(place, message).suggest(&text, names()));
                }
            }
        }
        if self.found.list.len() > before {
            return None;
        }
        for (attribute, value) in heir.attributes.iter().zip(&mut values) {
            let name = &attribute.name;
            if own.iter().any(|it| it.name == *name) {
                value.take_if(|code| code.text.strip_prefix('$') == Some(name));
            } else if value.is_none() {
                let message = format!("`{}` needs a value for its attribute `{name}`", heir.name);
                let error = Diagnostic::error(place, message)
                    .label(attribute.place, "declared here")
                    .note(format!("write `%with {{{name}: ...}}` after it"));
                self.found.push(error);
            }
        }
        (self.found.list.len() == before).then_some(values)
    }
}
