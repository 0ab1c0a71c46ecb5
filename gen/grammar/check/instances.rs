//! Parameterized rules, as in Menhir: a *template* has an instance for each list of arguments.

use super::Checker;
use super::attributes::{self, Attribute};
use super::drafts::Scope;
use super::symbols::{Class, Key, Order, Typing};
use crate::Origin;
use crate::settings::Algorithm;
use oxyacc_syntax::diagnostic::{Category, Diagnostic};
use oxyacc_syntax::source::{Code, File, Place, Sources};
use oxyacc_syntax::spec::yacc::syntax::{
    Declaration, Entry, Form, Item, Rules, Symbol, Term, Word,
};
use oxyacc_syntax::spec::yacc::{self, Spec};
use oxyacc_syntax::util::hash::Map;
use std::sync::LazyLock;

const MAX_EXPANSIONS: usize = 20_000;
/// Of instances that other instances ask for.
const MAX_DEPTH: usize = 200;
/// A longer name is cut short.
const MAX_NAME_CHARS: usize = 200;
/// Of all instances together.
const MAX_INSTANCE_SYMBOLS: usize = 500_000;

static STANDARD: LazyLock<Spec> = LazyLock::new(|| {
    let mut sources = Sources::default();
    let file = sources.add(File::new("", include_str!("standard.y").to_owned()));
    let mut load = |_: &str, _: &str| Err(String::new());
    yacc::read(file, &mut sources, &mut load, &mut Default::default())
});

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Actual {
    Symbol(Key),
    Template(usize),
}

struct Template<'a> {
    /// Each with the index of its item. There is at least one.
    clauses: Vec<(&'a Rules, usize)>,
    /// With the names that the `%type` gives the parameters.
    tag: Option<(&'a Code, &'a [Word])>,
    attributes: Vec<Attribute>,
    is_inline: bool,
    is_standard: bool,
    is_used: bool,
}

#[derive(Default)]
pub struct Templates<'a> {
    all: Vec<Template<'a>>,
    /// By name, and by whether they are standard.
    named: Map<(&'a str, bool), usize>,
    has_standard: bool,
    instances: Map<(usize, Vec<Actual>), Key>,
    /// In the order of their first use.
    to_draft: Vec<(usize, Vec<Actual>, Key)>,
    pub groups: Map<Vec<Vec<Key>>, Key>,
    /// How often each name of a made-up symbol was asked for.
    names: Map<String, usize>,
    expansions: usize,
    pub is_exhausted: bool,
}

impl<'a> Templates<'a> {
    /// Gives the template's first clause.
    fn add(&mut self, rules: &'a Rules, item: usize, is_standard: bool) -> &'a Rules {
        let name = (rules.lhs.spelling.as_str(), is_standard);
        let index = *self.named.entry(name).or_insert(self.all.len());
        if index == self.all.len() {
            self.all.push(Template {
                clauses: Vec::new(),
                tag: None,
                attributes: Vec::new(),
                is_inline: false,
                is_standard,
                is_used: is_standard,
            });
        }
        let template = &mut self.all[index];
        template.is_inline |= rules.is_inline;
        template.clauses.push((rules, item));
        template.clauses[0].0
    }

    /// Most grammars never need them.
    fn load_standard(&mut self) {
        if std::mem::replace(&mut self.has_standard, true) {
            return;
        }
        for item in STANDARD.items.iter().rev() {
            match item {
                Item::Rules(rules) => drop(self.add(rules, 0, true)),
                Item::Symbols(_, entries, _) => entries.iter().for_each(|entry| {
                    let template = self.named[&(entry.symbol.spelling.as_str(), true)];
                    let tag = entry.tag.as_deref().map(|tag| (tag, &*entry.parameters));
                    self.all[template].tag = tag;
                }),
                _ => {}
            }
        }
    }

    fn name(&self, template: usize) -> &'a str {
        let name = &self.all[template].clauses[0].0.lhs.spelling;
        name.trim_end_matches(".top-down")
    }

    /// `name`, or `name.2` and so on if it was asked for before.
    pub fn unique(&mut self, name: String) -> String {
        let count = self.names.entry(name.clone()).or_default();
        *count += 1;
        match count {
            1 => name,
            _ => format!("{name}.{count}"),
        }
    }
}

impl<'a> Checker<'a> {
    pub(super) fn collect_templates(&mut self) {
        for (index, item) in self.spec.items.iter().enumerate() {
            let Item::Rules(rules @ Rules { parameters, .. }) = item else {
                continue;
            };
            if parameters.is_empty() {
                continue;
            }
            let first = self.templates.add(rules, index, false);
            self.check_arity(first, parameters.len(), rules.lhs.place);
            for (at, Word { text, place }) in parameters.iter().enumerate() {
                if parameters[..at].iter().any(|it| it.text == *text) {
                    self.error(*place, format!("two parameters are called `{text}`"));
                }
            }
        }
    }

    fn check_arity(&mut self, rules: &Rules, count: usize, place: Place) -> bool {
        let names: Vec<&str> = rules.parameters.iter().map(|it| &*it.text).collect();
        if names.len() != count {
            let name = rules.lhs.spelling.trim_end_matches(".top-down");
            let plural = if names.len() == 1 { "" } else { "s" };
            let message = format!(
                "`{name}` takes {} argument{plural}, not {count}",
                names.len()
            );
            let usage = format!(
                "write `{name}({})`, with no blank before `(`",
                names.join(", ")
            );
            self.found
                .push(Diagnostic::error(place, message).note(usage));
        }
        names.len() == count
    }

    /// Tells whether the entry of a declaration is about a template, and if so takes it in.
    pub(super) fn declare_template(
        &mut self,
        what: &Declaration,
        entry: &'a Entry,
        attributes: &[Attribute],
    ) -> bool {
        let Symbol {
            spelling, place, ..
        } = &entry.symbol;
        let Some(&index) = self.templates.named.get(&(spelling, false)) else {
            if !entry.parameters.is_empty() {
                self.error(
                    *place,
                    format!("no parameterized rule defines `{spelling}`"),
                );
            }
            return !entry.parameters.is_empty();
        };
        let first = self.templates.all[index].clauses[0].0;
        let parameters = match &entry.parameters[..] {
            [] => &first.parameters,
            given => given,
        };
        self.check_arity(first, parameters.len(), *place);
        let template = &mut self.templates.all[index];
        match what {
            Declaration::Type | Declaration::Nonterminal => {
                let tag = entry.tag.as_deref().map(|tag| (tag, parameters));
                if tag.is_some_and(|tag| template.tag.replace(tag).is_some()) {
                    self.error(*place, format!("`{spelling}` already has a type"));
                }
            }
            Declaration::Inline => template.is_inline = true,
            Declaration::Inherit(_) => {
                attributes::extend(&mut template.attributes, attributes, &mut self.found);
            }
            Declaration::Mention => {}
            _ => self.error(*place, format!("`{spelling}` is a parameterized rule")),
        }
        true
    }

    fn parameter(&self, symbol: &Symbol, scope: Scope<'_, 'a>) -> Option<Actual> {
        let index = (scope.parameters.iter()).position(|it| it.text == symbol.spelling)?;
        scope.actuals.get(index).copied()
    }

    fn user_template(&self, name: &str, scope: Scope<'_, 'a>) -> Option<usize> {
        let is_visible = scope.standard.is_none() && !self.templates.all.is_empty();
        is_visible.then(|| self.templates.named.get(&(name, false)).copied())?
    }

    fn standard_template(&mut self, name: &str) -> Option<usize> {
        self.templates.load_standard();
        let find = |name: &str| self.templates.named.get(&(name, true)).copied();
        let is_top_down = self.settings.algorithm != Algorithm::Lr;
        let variant = is_top_down.then(|| find(&format!("{name}.top-down")));
        variant.flatten().or_else(|| find(name))
    }

    /// What a bare name or a literal means. Only a parameter or the user can make it a template.
    pub(super) fn actual(&mut self, symbol: &'a Symbol, scope: Scope<'_, 'a>) -> Actual {
        if let Some(actual) = self.parameter(symbol, scope) {
            return actual;
        }
        match self.user_template(&symbol.spelling, scope) {
            Some(template) if self.symbols.find(&symbol.spelling, &Form::Name).is_none() => {
                Actual::Template(template)
            }
            _ => Actual::Symbol(self.symbols.mention(symbol, scope.item)),
        }
    }

    fn argument(&mut self, term: &'a Term, scope: Scope<'_, 'a>) -> Actual {
        if let Term::Symbol(symbol) = term {
            let name = &symbol.spelling;
            let is_free = self.parameter(symbol, scope).is_none()
                && self.user_template(name, scope).is_none()
                && self.symbols.find(name, &symbol.form).is_none();
            if is_free && let Some(template) = self.standard_template(name) {
                return Actual::Template(template);
            } else if let template @ Actual::Template(_) = self.actual(symbol, scope) {
                return template;
            }
        }
        Actual::Symbol(self.term(term, scope))
    }

    pub(super) fn apply_rule(
        &mut self,
        name: &'a Symbol,
        arguments: &'a [Term],
        place: Place,
        scope: Scope<'_, 'a>,
    ) -> Option<Key> {
        let actuals = arguments
            .iter()
            .map(|it| self.argument(it, scope))
            .collect();
        let spelling = &name.spelling;
        let is_public = scope.standard.is_some() || !spelling.contains('.');
        let template = match self.parameter(name, scope) {
            Some(Actual::Template(template)) => Some(template),
            Some(Actual::Symbol(_)) => None,
            None => (self.user_template(spelling, scope))
                .or_else(|| self.standard_template(spelling).filter(|_| is_public)),
        };
        let Some(template) = template else {
            let message = format!("`{spelling}` is not a parameterized rule");
            let known = self
                .templates
                .named
                .keys()
                .map(|&(name, _)| name)
                .take(self.suggestion_limit());
            let mut error = Diagnostic::error(name.place, message)
                .suggest(spelling, known.filter(|name| !name.contains('.')));
            if error.notes.is_empty() {
                error = error.note("a group after a symbol needs a blank before its `(`");
            }
            self.found.push(error);
            return None;
        };
        self.instance(template, actuals, None, scope.locate(place))
    }

    pub(super) fn repeat(&mut self, inner: Key, operator: char, at: (Place, Order)) -> Option<Key> {
        let template = self.standard_template(match operator {
            '?' => "option",
            '*' => "list",
            _ => "nonempty_list",
        })?;
        let name = format!("{}{operator}", self.symbols[inner].spelling());
        self.instance(template, vec![Actual::Symbol(inner)], Some(name), at)
    }

    pub(super) fn instance(
        &mut self,
        index: usize,
        actuals: Vec<Actual>,
        name: Option<String>,
        at: (Place, Order),
    ) -> Option<Key> {
        self.templates.all[index].is_used = true;
        if !self.check_arity(self.templates.all[index].clauses[0].0, actuals.len(), at.0) {
            return None;
        }
        if let Some(&key) = self.templates.instances.get(&(index, actuals.clone())) {
            return Some(key);
        }
        let name = name.unwrap_or_else(|| self.instance_name(index, &actuals));
        let key = self.add_expansion(name, at)?;
        self.describe_instance(key, index, &actuals);
        self.templates.to_draft.push((index, actuals.clone(), key));
        self.templates.instances.insert((index, actuals), key);
        Some(key)
    }

    fn instance_name(&self, template: usize, actuals: &[Actual]) -> String {
        let spell = |actual: &Actual| match *actual {
            Actual::Symbol(key) => self.symbols[key].spelling(),
            Actual::Template(template) => self.templates.name(template),
        };
        let arguments: Vec<&str> = actuals.iter().map(spell).collect();
        format!(
            "{}({})",
            self.templates.name(template),
            arguments.join(", ")
        )
    }

    fn describe_instance(&mut self, key: Key, index: usize, actuals: &[Actual]) {
        let template = &self.templates.all[index];
        let symbol = |actual: &Actual| match *actual {
            Actual::Symbol(key) => Some(key),
            Actual::Template(_) => None,
        };
        if let Some((tag, names)) = template.tag {
            let bound = names.iter().zip(actuals);
            let bound = bound.filter_map(|(name, actual)| Some((name, symbol(actual)?)));
            self.symbols[key].typing = Typing::Instance(tag, bound.collect());
        }
        let mut attributes = template.attributes.clone();
        let alternatives = template.clauses.iter().flat_map(|it| &it.0.alternatives);
        // A template that says nothing of attributes passes on those of its arguments.
        if (alternatives.flat_map(|it| &it.elements)).all(|it| it.with.is_none()) {
            for argument in actuals.iter().filter_map(symbol) {
                attributes::merge(&mut attributes, &self.symbols[argument].attributes);
            }
        }
        let info = &mut self.symbols[key];
        (info.is_inline, info.attributes) = (template.is_inline, attributes);
    }

    pub(super) fn add_expansion(&mut self, mut name: String, at: (Place, Order)) -> Option<Key> {
        self.templates.expansions += 1;
        if self.templates.expansions > MAX_EXPANSIONS {
            self.refuse_expansion(at.0, format!("{MAX_EXPANSIONS} instances and groups"));
            return None;
        }
        if let Some((end, _)) = name.char_indices().nth(MAX_NAME_CHARS) {
            name.replace_range(end.., "...");
        }
        let name = self.templates.unique(name);
        Some(self.symbols.add_nonterminal(name, Origin::Expansion, at))
    }

    fn refuse_expansion(&mut self, place: Place, limit: String) {
        if !std::mem::replace(&mut self.templates.is_exhausted, true) {
            let error = Diagnostic::error(place, format!("this expands past the limit of {limit}"));
            let note = "a parameterized rule must not use itself with a growing argument";
            self.found.push(error.note(note));
        }
    }

    pub(super) fn draft_instances(&mut self) {
        let (mut next, mut size, mut depth, mut end_of_depth) = (0, 0, 0, 0);
        while let Some((index, actuals, lhs)) = self.templates.to_draft.get(next).cloned() {
            if next == end_of_depth {
                (depth, end_of_depth) = (depth + 1, self.templates.to_draft.len());
            }
            let (info, template) = (&self.symbols[lhs], &self.templates.all[index]);
            if size > MAX_INSTANCE_SYMBOLS {
                return self
                    .refuse_expansion(info.place, format!("{MAX_INSTANCE_SYMBOLS} symbols"));
            } else if depth > MAX_DEPTH || self.templates.is_exhausted {
                return self.refuse_expansion(info.place, format!("{MAX_DEPTH} levels"));
            }
            let standard = (template.is_standard).then_some((info.place, info.mentioned));
            let first = self.drafts.len();
            for (rules, item) in template.clauses.clone() {
                let scope = Scope {
                    item,
                    lhs,
                    parameters: &rules.parameters,
                    actuals: &actuals,
                    standard,
                };
                self.draft_alternatives(rules, scope);
            }
            let drafted = self.drafts[first..].iter();
            size += drafted.map(|it| 1 + it.members.len()).sum::<usize>();
            next += 1;
        }
        self.check_templates();
    }

    fn check_templates(&mut self) {
        for template in self.templates.all.iter().filter(|it| !it.is_standard) {
            let Symbol {
                spelling, place, ..
            } = &template.clauses[0].0.lhs;
            let namesake = self.symbols.find(spelling, &Form::Name);
            if namesake.is_some_and(|key| self.symbols[key].class != Class::Unknown) {
                let message = format!("`{spelling}` is defined both with and without parameters");
                self.found.push(Diagnostic::error(*place, message));
            } else if !template.is_used {
                let message = format!("the parameterized rule `{spelling}` is never used");
                (self.found).push(Diagnostic::warning(Category::Other, *place, message));
            }
        }
    }
}
