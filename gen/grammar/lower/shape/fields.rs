//! Gathers the slots of each node under their names, and counts how often each name can occur.
//!
//! Names are read from the model and not from the expanded rules, where `(a[x])?` and `(a[y])?` are
//! one symbol. So this walks a use and its symbol side by side, and carries the arguments of
//! parameterized rules along.

use super::kinds::{Kinds, symbol_name};
use super::names::snake_case;
use super::outline::Child;
use super::roles::Role;
use super::slots::{Slots, Source, is_literal};
use crate::model::{RuleIndex, SymbolIndex, Term, UseIndex};
use crate::shape::{Count, KindId};
use oxyacc_syntax::diagnostic::Diagnostic;
use oxyacc_syntax::names::identifier;
use oxyacc_syntax::source::Place;
use oxyacc_syntax::util::iter::Gather;

#[derive(Clone, PartialEq)]
pub enum Name {
    /// What a name on the whole would stand for.
    Items,
    Written(String),
    /// After this symbol, and how often that came before in the rule.
    Derived(String, SymbolIndex, usize),
}

#[derive(Clone)]
pub struct Field {
    pub name: Name,
    pub slots: Vec<usize>,
    pub is_required: bool,
    pub repeats: bool,
    /// Whether its name is that of one child, and needs a plural if it repeats.
    pub is_singular: bool,
    pub place: Place,
}

impl Field {
    pub fn count(&self) -> Count {
        match (self.repeats, self.is_required) {
            (true, _) => Count::Many,
            (false, true) => Count::One,
            (false, false) => Count::Optional,
        }
    }
}

/// The fields of one way to make a node.
pub struct Form {
    pub kind: KindId,
    pub source: Source,
    /// Their slots are counted through all children of the source.
    pub fields: Vec<Field>,
}

/// How a symbol was written at one use.
#[derive(Clone, Copy, Default)]
struct View<'a> {
    /// Where its arguments start in [`Gatherer::arguments`].
    arguments: usize,
    /// The alternatives, if it is a group.
    group: &'a [RuleIndex],
}

struct Gatherer<'a> {
    kinds: &'a Kinds<'a>,
    slots: &'a Slots<'a>,
    /// The use of each argument of a parameterized rule, and where those of the rule that it is written in start.
    arguments: Vec<(UseIndex, usize)>,
    /// For each spliced symbol that has no parameters, its fields.
    written: Vec<Option<Vec<Field>>>,
    /// The symbols whose nodes are still to be looked at.
    queue: Vec<(SymbolIndex, View<'a>)>,
    /// For each use, the symbols that it has put in the queue.
    seen: Vec<Vec<SymbolIndex>>,
}

pub fn of_nodes<'a>(kinds: &'a Kinds<'a>, slots: &'a Slots<'a>) -> Vec<Form> {
    let (outline, roles) = (slots.outline, slots.roles);
    let mut gatherer = Gatherer {
        kinds,
        slots,
        arguments: Vec::new(),
        written: vec![None; outline.rules.len()],
        queue: SymbolIndex::all(outline.model.symbols.len()).map_vec(|it| (it, View::default())),
        seen: vec![Vec::new(); outline.model.uses.len()],
    };
    for symbols in &roles.spliced {
        if outline.is_written(symbols[0]) {
            gatherer.written[symbols[0]] = Some(gatherer.spliced(symbols[0], View::default()));
        }
    }
    let (mut forms, mut next) = (Vec::new(), 0);
    let mut add = |kind: Option<KindId>, source, fields| {
        if let Some(kind) = kind {
            forms.push(Form {
                kind,
                source,
                fields,
            });
        }
    };
    while let Some(&(symbol, view)) = gatherer.queue.get(next) {
        next += 1;
        if kinds.wrapper(symbol).is_some() {
            let mut fields = gatherer.spliced(symbol, view);
            gatherer.name_mixed_items(&mut fields, symbol);
            add(kinds.wrapper(symbol), Source::Wrapped(symbol), fields);
        }
        for &rule in outline.rules(symbol) {
            // A rule that passes a node on is read too, for the instance that it may hold.
            if roles.makes_node[rule] || roles.of[symbol].role == Role::Node {
                let fields = gatherer.node(rule, view);
                add(kinds.of_rule[rule], Source::Rule(rule), fields);
            }
        }
    }
    forms
}

impl<'a> Gatherer<'a> {
    fn node(&mut self, rule: usize, view: View<'a>) -> Vec<Field> {
        let (outline, lhs) = (self.slots.outline, self.slots.outline.lhs(rule));
        let (mut all, mut previous, mut first) = (Vec::new(), Vec::new(), 0);
        for child in outline.children(rule) {
            let mut fields = self.child(child, view);
            self.name_mixed_items(&mut fields, child.symbol);
            fields.retain(|it| it.name != Name::Items);
            for field in &mut fields {
                if let Name::Derived(name, symbol, number) = &mut field.name {
                    *number = count_derived(&all, name, *symbol);
                    // `a (',' a)*` is one list, but `a* ';' a*` are two. The first has none before it to find.
                    let last = Name::Derived(name.clone(), *symbol, number.wrapping_sub(1));
                    if matches!(find(&previous, &last), Some(it) if it.repeats != field.repeats) {
                        *number -= 1;
                    }
                    if self.kinds.is_token_choice[lhs] {
                        (*name, *symbol) = ("token".to_owned(), lhs);
                    }
                } else if let Some(other) = find(&all, &field.name) {
                    self.check_twins(other, field);
                }
            }
            append(&mut all, &fields, first);
            first += self.slots.of(child).len();
            previous = fields;
        }
        all
    }

    /// A name that is on two single children is more likely a slip than a list of two.
    fn check_twins(&self, first: &Field, second: &Field) {
        if let Name::Written(name) = &first.name
            && matches!((first.count(), second.count()), (Count::One, Count::One))
            && first.place != second.place
        {
            let message = format!("two children of one node are called `{name}`");
            let error = Diagnostic::error(second.place, message).label(first.place, "the first");
            self.slots.outline.expanded.reporter.push(error);
        }
    }

    fn spliced(&mut self, symbol: SymbolIndex, view: View<'a>) -> Vec<Field> {
        if let Some(fields) = &self.written[symbol] {
            return fields.clone();
        }
        let (outline, slots) = (self.slots.outline, self.slots);
        let (mut bases, mut steps) = (None, Vec::new());
        // Reading a child only once keeps nested lists from taking exponential time.
        let mut read: Vec<Option<Vec<Field>>> = vec![None; slots.splices[symbol].slots.len()];
        for &rule in &slots.splices[symbol].rules {
            let (mut all, kind) = (Vec::new(), self.kinds.of_rule[rule]);
            if let (Some(kind), Some(word)) = (kind, &outline.written(rule).node) {
                let fields = leaf(snake_case(&word.text), symbol, true, word.place);
                append(&mut all, &fields, slots.of_node(symbol, kind));
            }
            for child in outline.children(rule) {
                let it = &slots.placed[child.index];
                if kind.is_none() && !it.is_rest && !slots.of(child).is_empty() {
                    let fields = read[it.first].get_or_insert_with(|| self.child(child, view));
                    for field in &*fields {
                        if it.is_item || field.name != Name::Items {
                            add(&mut all, field, it.first, true);
                        }
                    }
                }
            }
            match &mut bases {
                _ if slots.is_step(rule) => steps.append(&mut all),
                None => bases = Some(all),
                Some(bases) => choose(bases, &all),
            }
        }
        let mut all = bases.unwrap_or_default();
        for field in &mut steps {
            (field.is_required, field.repeats) = (false, true);
        }
        append(&mut all, &steps, 0);
        all
    }

    fn child(&mut self, child: &Child, outer: View<'a>) -> Vec<Field> {
        let (outline, model, symbol) = (self.slots.outline, self.slots.outline.model, child.symbol);
        let (mut source, mut arguments) = (child.source, outer.arguments);
        if let Some(&rule) = outer.group.get(child.alternative) {
            source = model.rules[rule].members[child.number];
        }
        let mut uses = vec![source];
        while let Term::Parameter(at) = model.uses[source].term {
            (source, arguments) = self.arguments[arguments + at];
            uses.push(source);
        }
        let (mut view, place) = (View::default(), model.uses[source].place);
        view.arguments = self.arguments.len();
        match &model.uses[source].term {
            Term::Instance(_, all) => {
                for &it in all {
                    self.arguments.push((it, arguments));
                }
            }
            Term::Repeat(operand, ..) => self.arguments.push((*operand, arguments)),
            Term::Group(_, rules) => (view.arguments, view.group) = (arguments, rules),
            _ => {}
        }
        if !outline.is_written(symbol) && !self.seen[source].contains(&symbol) {
            self.seen[source].push(symbol);
            self.queue.push((symbol, view));
        }
        let (traits, placed) = (&self.slots.roles.of[symbol], self.slots.placed[child.index]);
        let is_spliced = traits.role == Role::Spliced && placed.wrapper.is_none();
        let is_required = !traits.may_be_absent || traits.role != Role::Node;
        let mut fields = match traits.role {
            _ if is_spliced => self.spliced(symbol, view),
            Role::Hidden => Vec::new(),
            _ => leaf(self.default_name(symbol), symbol, is_required, place),
        };
        for &it in &uses {
            if let Some(label) = &model.uses[it].label {
                let name = Name::Written(identifier(&label.text));
                name_items(&mut fields, name, label.place);
            }
        }
        if is_spliced && outline.is_named(symbol) && self.has_unnamed_items(&fields, symbol) {
            let name = snake_case(outline.definition(symbol).map_or("", |it| &it.name));
            name_items(&mut fields, Name::Derived(name, symbol, 0), place);
        }
        fields
    }

    fn default_name(&self, symbol: SymbolIndex) -> String {
        let name = snake_case(&symbol_name(self.slots.outline, symbol));
        match self.slots.outline.tokens[symbol] {
            Some((_, token)) if is_literal(token) || identifier(&name) != name => name + "_token",
            _ => name,
        }
    }

    fn has_unnamed_items(&self, fields: &[Field], symbol: SymbolIndex) -> bool {
        !self.slots.splices[symbol].is_compound
            && !fields.iter().any(|it| matches!(it.name, Name::Written(_)))
    }

    /// A list of several symbols gets one accessor, since one for each would lose their order.
    fn name_mixed_items(&self, fields: &mut Vec<Field>, symbol: SymbolIndex) {
        if let Some(items) = find(fields, &Name::Items)
            && items.repeats
            && self.has_unnamed_items(fields, symbol)
            && fields.iter().count_where(|it| is_among(it, items)) > 1
        {
            let (name, place) = ("items".to_owned(), items.place);
            name_items(fields, Name::Derived(name, SymbolIndex::END, 0), place);
        }
    }
}

/// No list of fields has a name twice.
fn position(fields: &[Field], name: &Name) -> Option<usize> {
    fields.iter().position(|it| it.name == *name)
}

pub fn find<'a>(fields: &'a [Field], name: &Name) -> Option<&'a Field> {
    Some(&fields[position(fields, name)?])
}

/// How many of the fields have this derived name.
pub fn count_derived(fields: &[Field], name: &str, symbol: SymbolIndex) -> usize {
    let is_it = |it: &Name| matches!(it, Name::Derived(it, of, _) if *of == symbol && it == name);
    fields.iter().count_where(|it| is_it(&it.name))
}

fn leaf(name: String, symbol: SymbolIndex, is_required: bool, place: Place) -> Vec<Field> {
    let field = |name| Field {
        name,
        slots: vec![0],
        is_required,
        repeats: false,
        is_singular: true,
        place,
    };
    vec![field(Name::Items), field(Name::Derived(name, symbol, 0))]
}

/// Whether a field gives only items, under a derived name or under the name that they all have.
fn is_among(field: &Field, items: &Field) -> bool {
    let is_same = field.name == items.name && field.name != Name::Items;
    (is_same || matches!(field.name, Name::Derived(..)))
        && field.slots.iter().all(|it| items.slots.contains(it))
}

/// Gives the items a name, in place of those that were derived for them.
fn name_items(fields: &mut Vec<Field>, name: Name, place: Place) {
    let Some(mut items) = find(fields, &Name::Items).cloned() else {
        return;
    };
    items.name = name;
    (items.place, items.is_singular) = (place, false);
    let at = fields.iter().position(|it| is_among(it, &items));
    let rest = fields.split_off(at.unwrap_or(fields.len()));
    add(fields, &items, 0, true);
    for field in &rest {
        if !is_among(field, &items) {
            add(fields, field, 0, true);
        }
    }
}

/// Adds the fields of the next part of a sequence, whose slots start at `first`.
fn append(all: &mut Vec<Field>, next: &[Field], first: usize) {
    for field in next {
        add(all, field, first, true);
    }
}

/// Adds the fields of another alternative.
pub fn choose(all: &mut Vec<Field>, other: &[Field]) {
    for old in all.iter_mut() {
        old.is_required &= matches!(find(other, &old.name), Some(it) if it.is_required);
    }
    for field in other {
        add(all, field, 0, false);
    }
}

/// Adds a field that either `follows` the others, or is an alternative to them.
fn add(all: &mut Vec<Field>, field: &Field, first: usize, follows: bool) {
    let Some(at) = position(all, &field.name) else {
        let mut new = field.clone();
        new.is_required &= follows;
        for slot in &mut new.slots {
            *slot += first;
        }
        return all.push(new);
    };
    let old = &mut all[at];
    old.is_required |= follows && field.is_required;
    old.repeats |= follows || field.repeats;
    for &slot in &field.slots {
        if !old.slots.contains(&(first + slot)) {
            old.slots.push(first + slot);
        }
    }
}
