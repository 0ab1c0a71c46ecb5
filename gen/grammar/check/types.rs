//! The type of each symbol's value.

use super::Checker;
use super::contexts::Contexts;
use super::scripts::{Script, Target};
use super::symbols::{Class, Key, Typing};
use crate::Origin;
use oxyacc_syntax::code::types as rust_text;
use oxyacc_syntax::diagnostic::{Category, Diagnostic, Severity};
use oxyacc_syntax::source::Code;
use oxyacc_syntax::spec::yacc::syntax::{Form, Word};
use oxyacc_syntax::util::hash::{Map, Set};
use std::ops::Range;
use std::rc::Rc;

/// Nested instances can double a type at each level.
const MAX_TYPE_BYTES: usize = 4_000;

/// By key. `None` is `()`.
pub type Types = Vec<Option<Rc<str>>>;

/// A type as the user would write it.
pub fn shown(rust_type: Option<&str>) -> String {
    rust_type.unwrap_or("()").replace("yyrt::", "")
}

impl Checker<'_> {
    pub(super) fn is_untyped(&self) -> bool {
        !self.declared.has_tags && !self.request.no_actions
    }

    /// In an untyped grammar, the type of all values.
    pub(super) fn common_type(&self) -> Option<&str> {
        let declared = self.declared.value_type.as_ref();
        Some(declared.map_or("i32", |(name, _)| name)).filter(|&it| self.is_untyped() && it != "()")
    }

    pub(super) fn tag_type(&self, tag: &Code) -> Option<String> {
        let written = rust_text::value_type(&tag.text);
        let field = self.declared.fields.get(&written);
        Some(field.map_or(written, |(it, _)| it.clone())).filter(|it| it != "()" && !it.is_empty())
    }

    pub(super) fn assign_types(&mut self, contexts: &Contexts) -> Types {
        if self.request.no_actions {
            return vec![None; self.symbols.infos.len()];
        }
        if let (Some((_, place)), true) = (&self.declared.value_type, self.declared.has_tags) {
            let message = "`api.value.type` is ignored, because the grammar has types in `<...>`";
            let mut note = Diagnostic::new(Severity::Note, message);
            note.labels.extend(place.map(|it| (it, String::new())));
            self.found.push(note);
        }
        let (is_used, mut inferred) = (self.used_values(contexts), self.inferred_types());
        let mut types = Types::with_capacity(is_used.len());
        let common: Option<Rc<str>> = self.common_type().map(Rc::from);
        let mut of_tags = Map::default();
        // Arguments and the members of groups come before what they are in.
        for key in self.symbols.keys() {
            let info = &self.symbols[key];
            types.push(match &info.typing {
                _ if info.original != key => types[info.original].clone(),
                Typing::Tag(tag) => {
                    let resolve = || self.tag_type(tag).map(Rc::from);
                    of_tags.entry(tag.place).or_insert_with(resolve).clone()
                }
                Typing::Rust(name) => (name != "()").then(|| name.as_str().into()),
                Typing::Instance(tag, arguments) => {
                    self.instance_type(tag, arguments, &types).map(Rc::from)
                }
                Typing::Group(tag, drafts) => self
                    .group_type(key, *tag, drafts.clone(), &types, is_used[key])
                    .map(Rc::from),
                Typing::Undeclared if self.has_common_type(key, is_used[key]) => common.clone(),
                Typing::Undeclared => inferred[key].take(),
            });
            self.check_type(key, &mut types[key]);
        }
        self.check_unions();
        for draft in 0..self.drafts.len() {
            self.check_default_action(draft, &types);
        }
        types
    }

    fn instance_type(
        &self,
        tag: &Code,
        arguments: &[(&Word, Key)],
        types: &Types,
    ) -> Option<String> {
        let argument = |name: &str| {
            let &(_, key) = arguments.iter().find(|(it, _)| it.text == name)?;
            Some(types[key].as_deref().unwrap_or("()"))
        };
        let (text, place) = (rust_text::substitute(&tag.text, argument), tag.place);
        match argument(tag.text.trim()) {
            Some(_) => Some(text).filter(|it| it != "()"),
            None => self.tag_type(&Code { text, place }),
        }
    }

    fn has_common_type(&self, key: Key, is_used: bool) -> bool {
        let info = &self.symbols[key];
        self.is_untyped()
            && match (info.class, info.origin) {
                (Class::Token, _) => is_used && key >= Key::FIRST_DECLARED && !info.is_keyword,
                (_, Origin::MidRuleAction) => is_used || !info.name.starts_with('$'),
                _ => true,
            }
    }

    fn check_type(&mut self, key: Key, rust_type: &mut Option<Rc<str>>) {
        let info = &self.symbols[key];
        let message = match rust_type {
            // The parser has no value for these, whatever a C grammar declares.
            _ if key < Key::FIRST_DECLARED => return *rust_type = None,
            Some(_) if info.is_keyword => {
                format!("the keyword `{}` cannot have a value", info.name)
            }
            Some(text) if text.len() > MAX_TYPE_BYTES => {
                format!("a type is longer than the limit of {MAX_TYPE_BYTES} bytes")
            }
            _ => return,
        };
        *rust_type = None;
        self.refuse_code(Diagnostic::error(info.place, message));
    }

    /// With a `%union`, a tag in lower case that is neither a field nor a primitive type is a slip.
    fn check_unions(&mut self) {
        const PRIMITIVE: &str =
            "bool char f32 f64 i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize";
        let mut seen = Set::default();
        for key in self
            .symbols
            .keys()
            .filter(|_| !self.declared.fields.is_empty())
            .collect::<Vec<_>>()
        {
            let Typing::Tag(Code { text, place }) = self.symbols[key].typing else {
                continue;
            };
            let (name, fields) = (text.trim(), &self.declared.fields);
            let is_word = name
                .chars()
                .all(|it| it.is_lowercase() || it.is_numeric() || it == '_');
            let is_known = fields.contains_key(name) || PRIMITIVE.split(' ').any(|it| it == name);
            if is_word && !is_known && self.has_rust_code && seen.insert(name) {
                let message =
                    format!("the `%union` has no field `{name}`, so this is read as a type");
                let known = fields
                    .keys()
                    .map(String::as_str)
                    .take(self.suggestion_limit());
                let warning = Diagnostic::warning(Category::Other, *place, message);
                self.found.push(warning.suggest(name, known));
            }
        }
    }

    /// A symbol without a declared type has that of its first `$<T>n` or `$<T>$`.
    fn inferred_types(&self) -> Types {
        let mut types = vec![None; self.symbols.infos.len()];
        for draft in &self.drafts {
            for (script, owner) in self.scripts_of(draft) {
                for reference in script.values() {
                    let (symbol, tag) = match (reference.target, &reference.tag) {
                        (Target::Own, Some(tag)) => (owner, tag),
                        (Target::Member(at), Some(tag)) => (draft.members[at].symbol, tag),
                        _ => continue,
                    };
                    types[symbol] = types[symbol]
                        .take()
                        .or_else(|| self.tag_type(tag).map(Rc::from));
                }
            }
        }
        types
    }

    /// Whose value an action names, the lexer gives, or a rule hands on to one that is used.
    fn used_values(&self, contexts: &Contexts) -> Vec<bool> {
        let mut to_visit: Vec<Key> = self.tokens_given_values();
        let mut handed_on = vec![Vec::new(); self.symbols.infos.len()];
        let mut has_values = !self.is_untyped();
        for draft in &self.drafts {
            let hands_on = &mut handed_on[draft.lhs];
            for (script, _) in self.scripts_of(draft) {
                has_values |= !script.is_supplied && !script.sets_no_value();
                for reference in script.values() {
                    match reference.target {
                        Target::Member(at) if script.is_supplied => {
                            hands_on.push(draft.members[at].symbol)
                        }
                        Target::Member(at) => to_visit.push(draft.members[at].symbol),
                        Target::Below(depth) => {
                            let below = contexts.get(&(draft.lhs, depth));
                            to_visit.extend(below.into_iter().flatten().flatten());
                        }
                        Target::Own | Target::Attribute(_) => {}
                    }
                }
            }
            let mut symbols = draft
                .members
                .iter()
                .filter(|it| !it.is_marker)
                .map(|it| it.symbol);
            if draft.action.is_none() && matches!(self.symbols[draft.lhs].typing, Typing::Group(..))
            {
                hands_on.extend(symbols);
            } else if draft
                .action
                .is_none_or(|it| self.scripts[it].sets_no_value())
            {
                let (first, is_alone) = (symbols.next(), symbols.next().is_none());
                hands_on
                    .extend(first.filter(|&it| is_alone || self.symbols[it].class != Class::Token));
            }
        }
        to_visit.extend(
            self.declared
                .starts
                .iter()
                .map(|it| it.0)
                .filter(|_| has_values),
        );
        // Without a lexer to ask, a named token is taken to have the value that is handed on.
        let may_have_value = |&key: &Key| {
            let info = &self.symbols[key];
            match info.class {
                Class::Token => self.lexer.is_none() && info.form == Form::Name,
                _ => info.origin != Origin::MidRuleAction,
            }
        };
        let mut is_used = vec![false; handed_on.len()];
        while let Some(key) = to_visit.pop() {
            is_used[key] = true;
            to_visit.extend(
                std::mem::take(&mut handed_on[key])
                    .into_iter()
                    .filter(may_have_value),
            );
        }
        is_used
    }

    /// Also gives the alternatives that have no action the one that makes their tuple.
    fn group_type(
        &mut self,
        key: Key,
        tag: Option<&Code>,
        drafts: Range<usize>,
        types: &Types,
        is_used: bool,
    ) -> Option<String> {
        let tuples: Vec<_> = drafts.clone().map(|it| self.tuple(it, types)).collect();
        let first = tuples[0].1.as_deref();
        let odd = tuples
            .iter()
            .position(|it| shown(it.1.as_deref()) != shown(first));
        let has_actions = self.drafts[drafts.clone()]
            .iter()
            .any(|it| it.action.is_some());
        let rust_type = match (tag, odd) {
            (Some(tag), _) => self.tag_type(tag),
            _ if has_actions => self.common_type().map(str::to_owned),
            (None, None) => first.map(str::to_owned),
            (None, Some(odd)) if is_used && !self.is_untyped() => {
                let label = |at: usize| format!("this gives `{}`", shown(tuples[at].1.as_deref()));
                let message =
                    "the value of this group is used, but its alternatives differ in type";
                let error = Diagnostic::error(self.symbols[key].place, message)
                    .label(self.drafts[drafts.start].place, label(0))
                    .label(self.drafts[drafts.start + odd].place, label(odd))
                    .note("give it a type and actions, as in `<T>(a { ... } | b { ... })`");
                self.refuse_code(error);
                None
            }
            // As in a rule of an untyped grammar, each gives its `$1` or the default.
            (None, Some(_)) => return self.common_type().map(str::to_owned),
        };
        let is_tuple = rust_type.is_some() && (tag.is_some() || !has_actions);
        for (draft, (members, _)) in drafts.zip(tuples) {
            if is_tuple && self.drafts[draft].action.is_none() && !members.is_empty() {
                self.supply_tuple(draft, &members);
            }
        }
        rust_type
    }

    /// The members of a draft that have values, and the type of them all together.
    fn tuple(&self, draft: usize, types: &Types) -> (Vec<usize>, Option<String>) {
        let members = self.drafts[draft].members.iter().enumerate();
        let (indices, names): (Vec<usize>, Vec<&str>) = members
            .filter(|(_, member)| !member.is_marker)
            .filter_map(|(at, member)| Some((at, types[member.symbol].as_deref()?)))
            .unzip();
        let rust_type = match names[..] {
            [] => None,
            [only] => Some(only.to_owned()),
            _ => Some(format!("({})", names.join(", "))),
        };
        (indices, rust_type)
    }

    /// Gives a draft the action `$a`, or `($a, $b, ...)`.
    fn supply_tuple(&mut self, draft: usize, members: &[usize]) {
        let mut texts = vec![", "; members.len() + 1];
        (texts[0], texts[members.len()]) = if members.len() > 1 {
            ("(", ")")
        } else {
            ("", "")
        };
        let targets: Vec<Target> = members.iter().copied().map(Target::Member).collect();
        let script = Script::supplied(&texts, &targets, self.drafts[draft].place);
        self.drafts[draft].action = Some(self.add_script(script));
    }

    fn check_default_action(&mut self, index: usize, types: &Types) {
        let draft = &self.drafts[index];
        let (Some(wanted), None) = (types[draft.lhs].as_deref(), draft.action) else {
            return;
        };
        let first = draft
            .numbered
            .first()
            .copied()
            .map(|at| (at, draft.members[at].symbol));
        let given = first.and_then(|(_, symbol)| types[symbol].as_deref());
        if given == Some(wanted)
            || self.is_untyped()
            || self.symbols[draft.lhs].is_useless && !self.symbols[draft.lhs].is_inline
        {
            return;
        }
        let is_made = |key: Key| self.symbols[key].origin == Origin::Expansion;
        let (name, wanted) = (&self.symbols[draft.lhs].name, shown(Some(wanted)));
        let (message, remedy) = match first {
            // The user spells such a type in another way than we do, so rustc must judge.
            Some((at, symbol)) if given.is_some() && (is_made(symbol) || is_made(draft.lhs)) => {
                return self.supply_tuple(index, &[at]);
            }
            Some((_, symbol)) => (
                format!(
                    "type clash on the default action: `{name}` has the type `{wanted}`, but `{}` has `{}`",
                    self.symbols[symbol].name,
                    shown(given)
                ),
                "give the rule an action; if the two are one type, `{ $1 }` will do",
            ),
            None => (
                format!("`{name}` has the type `{wanted}`, but this empty rule has no action"),
                "give the rule an action that makes a value",
            ),
        };
        let warning = Diagnostic::warning(Category::Other, draft.place, message).note(remedy);
        if self.request.generates {
            self.refuse_code(warning);
        } else {
            self.found.push(warning);
        }
    }
}
