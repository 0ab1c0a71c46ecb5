//! Gathers the slots of each node under their names, and counts how often each name can occur.
//!
//! Names are read from the model and not from the expanded rules, where `(a[x])?` and `(a[y])?` are
//! one symbol. So this walks a use and its symbol side by side, and carries the arguments of
//! parameterized rules along.

use super::kinds::{Kinds, symbol_name};
use super::names::snake_case;
use super::outline::Outline;
use super::roles::{Role, Roles};
use super::slots::{Slots, is_literal};
use crate::model::{RuleIndex, SymbolIndex, Term, UseIndex};
use crate::shape::{Count, KindId, Type};
use oxyacc_syntax::diagnostic::Diagnostic;
use oxyacc_syntax::names::identifier;
use oxyacc_syntax::source::Place;
use oxyacc_syntax::util::hash::{Map, Set};
use oxyacc_syntax::util::iter::{Gather, PushAll};
use std::rc::Rc;

#[derive(Clone, PartialEq, Eq, Hash)]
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

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Source {
    Rule(usize),
    Wrapped(SymbolIndex),
}

/// Each argument of a parameterized rule, with those of the rule that it is written in.
#[derive(Clone, Default)]
struct Arguments(Rc<Vec<(UseIndex, Arguments)>>);

/// How a symbol was written at one use.
#[derive(Clone, Default)]
struct View<'a> {
    arguments: Arguments,
    /// The alternatives, if it is a group.
    group: Option<&'a [RuleIndex]>,
}

struct Gatherer<'a> {
    outline: &'a Outline<'a>,
    roles: &'a Roles,
    kinds: &'a Kinds,
    slots: &'a Slots,
    /// The fields of the spliced symbols that have no parameters.
    written: Map<SymbolIndex, Vec<Field>>,
    /// The symbols whose nodes are still to be looked at.
    queue: Vec<(SymbolIndex, View<'a>)>,
    seen: Set<(UseIndex, SymbolIndex)>,
}

pub fn of_nodes<'a>(
    outline: &'a Outline<'a>,
    roles: &'a Roles,
    kinds: &'a Kinds,
    slots: &'a Slots,
) -> Vec<Form> {
    let written = SymbolIndex::all(outline.model.symbols.len());
    let mut gatherer = Gatherer {
        outline,
        roles,
        kinds,
        slots,
        written: Map::default(),
        queue: written.map_vec(|it| (it, View::default())),
        seen: Set::default(),
    };
    for symbols in roles.spliced.iter().filter(|it| outline.is_written(it[0])) {
        let fields = gatherer.spliced(symbols[0], &View::default());
        gatherer.written.insert(symbols[0], fields);
    }
    let (mut forms, mut next) = (Vec::new(), 0);
    while let Some((symbol, view)) = gatherer.queue.get(next).cloned() {
        next += 1;
        if let Some(kind) = kinds.wrapper(symbol, roles) {
            let mut fields = gatherer.spliced(symbol, &view);
            gatherer.name_mixed_items(&mut fields, symbol);
            let source = Source::Wrapped(symbol);
            forms.push(Form {
                kind,
                source,
                fields,
            });
        }
        for &rule in &outline.rules[symbol] {
            // A rule that passes a node on is read too, for the instance that it may hold.
            if roles.makes_node[rule] || roles.of[symbol].role == Role::Node {
                let (source, fields) = (Source::Rule(rule), gatherer.node(rule, &view));
                forms.push_all(kinds.of_rule[rule].map(|kind| Form {
                    kind,
                    source,
                    fields,
                }));
            }
        }
    }
    forms
}

impl<'a> Gatherer<'a> {
    fn node(&mut self, rule: usize, view: &View<'a>) -> Vec<Field> {
        let (outline, lhs) = (self.outline, self.outline.lhs(rule));
        let (mut all, mut first) = (Vec::<Field>::new(), 0);
        // For each derived name: its last number, the child that had it, and whether that repeats.
        let mut last: Map<Name, (usize, usize, bool)> = Map::default();
        for (at, child) in outline.children[rule].iter().enumerate() {
            let mut fields = self.child(rule, at, view);
            self.name_mixed_items(&mut fields, child.symbol);
            fields.retain(|it| it.name != Name::Items);
            for field in &mut fields {
                let key = field.name.clone();
                if let Name::Derived(name, symbol, number) = &mut field.name {
                    // `a (',' a)*` is one list, but `a* ';' a*` are two.
                    if let Some(&(before, child, repeats)) = last.get(&key) {
                        *number = before + usize::from(child + 1 < at || repeats == field.repeats);
                    }
                    last.insert(key, (*number, at, field.repeats));
                    if self.kinds.is_token_choice[lhs] {
                        (*name, *symbol) = ("token".to_owned(), lhs);
                    }
                } else if let Some(other) = all.iter().find(|it| it.name == key) {
                    self.check_twins(other, field);
                }
            }
            append(&mut all, fields, first);
            first += self.slots.of(child, self.slots.placed[rule][at]).len();
        }
        all
    }

    /// A name that is on two single children is more likely a slip than a list of two.
    fn check_twins(&self, first: &Field, second: &Field) {
        let is_one = |it: &Field| it.is_required && !it.repeats;
        if let Name::Written(name) = &first.name
            && is_one(first)
            && is_one(second)
            && first.place != second.place
        {
            let message = format!("two children of one node are called `{name}`");
            let error = Diagnostic::error(second.place, message).label(first.place, "the first");
            self.outline.expanded.reporter.push(error);
        }
    }

    fn spliced(&mut self, symbol: SymbolIndex, view: &View<'a>) -> Vec<Field> {
        if let Some(fields) = self.written.get(&symbol) {
            return fields.clone();
        }
        let (outline, splice) = (self.outline, &self.slots.splices[symbol]);
        let (mut bases, mut steps) = (None, Vec::new());
        // Reading a child only once keeps nested lists from taking exponential time.
        let mut read: Map<usize, Vec<Field>> = Map::default();
        for &rule in splice.symbols.iter().concat_map(|&it| &outline.rules[it]) {
            let (mut all, placed) = (Vec::new(), &self.slots.placed[rule]);
            if let Some((kind, word)) =
                self.kinds.of_rule[rule].zip(outline.written(rule).node.as_ref())
            {
                let slot = splice.slots.iter().position(|it| it.of == Type::Kind(kind));
                let fields = leaf(snake_case(&word.text), symbol, true, word.place);
                append(&mut all, fields, slot.unwrap_or(0));
            }
            for (at, child) in outline.children[rule].iter().enumerate() {
                let it = placed[at];
                if !self.roles.makes_node[rule]
                    && !it.is_rest
                    && !self.slots.of(child, it).is_empty()
                {
                    let fields = read
                        .entry(it.first)
                        .or_insert_with(|| self.child(rule, at, view));
                    let mut fields = fields.clone();
                    fields.retain(|field| it.is_item || field.name != Name::Items);
                    append(&mut all, fields, it.first);
                }
            }
            match &mut bases {
                _ if placed.iter().any(|it| it.is_rest) => steps.append(&mut all),
                None => bases = Some(all),
                Some(bases) => choose(bases, all),
            }
        }
        let mut all = bases.unwrap_or_default();
        for field in &mut steps {
            (field.is_required, field.repeats) = (false, true);
        }
        append(&mut all, steps, 0);
        all
    }

    fn child(&mut self, rule: usize, at: usize, view: &View<'a>) -> Vec<Field> {
        let (outline, child) = (self.outline, self.outline.children[rule][at]);
        let source = view.group.map_or(child.source, |rules| {
            outline.model.rules[rules[outline.alternative[rule]]].members[child.number]
        });
        let is_spliced = self.roles.of[child.symbol].role == Role::Spliced
            && self.slots.placed[rule][at].wrapper.is_none();
        let (mut labels, mut source, mut arguments) = (Vec::new(), source, view.arguments.clone());
        let (it, mut view) = loop {
            let it = &outline.model.uses[source];
            labels.push_all(&it.label);
            match it.term {
                Term::Parameter(at) => (source, arguments) = arguments.0[at].clone(),
                _ => break (it, View::default()),
            }
        };
        let bind = |all: &[UseIndex]| {
            Arguments(Rc::new(all.iter().map_vec(|&it| (it, arguments.clone()))))
        };
        match &it.term {
            Term::Instance(_, all) => view.arguments = bind(all),
            Term::Repeat(operand, ..) => view.arguments = bind(&[*operand]),
            Term::Group(_, rules) => {
                (view.arguments, view.group) = (arguments.clone(), Some(&rules[..]))
            }
            _ => {}
        }
        let symbol = child.symbol;
        if !outline.is_written(symbol) && self.seen.insert((source, symbol)) {
            self.queue.push((symbol, view.clone()));
        }
        let mut fields = match self.roles.of[symbol] {
            _ if is_spliced => self.spliced(symbol, &view),
            it if it.role == Role::Hidden => Vec::new(),
            traits => {
                let is_required = !traits.may_be_absent || traits.role != Role::Node;
                leaf(self.default_name(symbol), symbol, is_required, it.place)
            }
        };
        for label in &labels {
            name_items(
                &mut fields,
                Name::Written(identifier(&label.text)),
                label.place,
            );
        }
        if is_spliced && outline.is_named(symbol) && self.has_unnamed_items(&fields, symbol) {
            let name = outline.definition(symbol).map_or("", |it| &it.name);
            name_items(
                &mut fields,
                Name::Derived(snake_case(name), symbol, 0),
                it.place,
            );
        }
        fields
    }

    fn default_name(&self, symbol: SymbolIndex) -> String {
        let name = snake_case(&symbol_name(self.outline, symbol));
        match self.outline.tokens[symbol] {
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
        if let Some(items) = fields
            .iter()
            .find(|it| it.name == Name::Items && it.repeats)
            && self.has_unnamed_items(fields, symbol)
            && fields.iter().count_where(|it| is_among(it, items)) > 1
        {
            let place = items.place;
            name_items(
                fields,
                Name::Derived("items".to_owned(), SymbolIndex::END, 0),
                place,
            );
        }
    }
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
    let Some(mut items) = fields.iter().find(|it| it.name == Name::Items).cloned() else {
        return;
    };
    (items.name, items.place, items.is_singular) = (name, place, false);
    let at = fields.iter().position(|it| is_among(it, &items));
    let mut rest = fields.split_off(at.unwrap_or(fields.len()));
    rest.retain(|it| !is_among(it, &items));
    append(fields, vec![items], 0);
    append(fields, rest, 0);
}

/// Adds the fields of the next part of a sequence, whose slots start at `first`.
fn append(all: &mut Vec<Field>, next: Vec<Field>, first: usize) {
    for mut field in next {
        for slot in &mut field.slots {
            *slot += first;
        }
        match all.iter_mut().find(|it| it.name == field.name) {
            Some(old) => {
                (old.is_required, old.repeats) = (old.is_required || field.is_required, true);
                add_slots(old, &field);
            }
            None => all.push(field),
        }
    }
}

/// Adds the fields of another alternative.
pub fn choose(all: &mut Vec<Field>, other: Vec<Field>) {
    for old in all.iter_mut() {
        old.is_required &= other.iter().any(|it| it.name == old.name && it.is_required);
    }
    for mut field in other {
        field.is_required = false;
        match all.iter_mut().find(|it| it.name == field.name) {
            Some(old) => {
                old.repeats |= field.repeats;
                add_slots(old, &field);
            }
            None => all.push(field),
        }
    }
}

fn add_slots(field: &mut Field, other: &Field) {
    for slot in &other.slots {
        if !field.slots.contains(slot) {
            field.slots.push(*slot);
        }
    }
}
