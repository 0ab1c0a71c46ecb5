//! Gives each kind of node its attributes and each rule its equations, and checks that every
//! attribute of every node has just one.
//!
//! The faults are found here and not in the reduced grammar, since only here do they have the
//! user's names for children.

use super::fields::{self, Field, Form, Name, Source};
use super::kinds::{Kinds, union};
use super::outline::Outline;
use super::reduction;
use super::roles::Roles;
use super::slots::Slots;
use crate::evaluation::{Attribute, Child, Equation, Evaluation, Production};
use crate::model::{self, AttributeIndex, Items, Occurrence, Subject, SymbolIndex};
use crate::shape::{Count, KindId, Shape, Type};
use oxyacc_syntax::diagnostic::Diagnostic;
use oxyacc_syntax::names::identifier;
use oxyacc_syntax::util::iter::{Gather, PushAll};
use oxyacc_syntax::util::order::Order;

/// Also changes `kinds.of_rule` to the numbers that tell the rules of one kind apart on the tape.
pub fn add(
    outline: &Outline<'_>,
    roles: &Roles,
    kinds: &mut Kinds,
    slots: &Slots,
    shape: &mut Shape,
) {
    let mut all = declare(outline, kinds, shape);
    let has_equations = |it: &model::Rule| it.where_clause.is_some();
    if all.attributes.is_empty() && !outline.model.rules.iter().any(has_equations) {
        return;
    }
    let (mut is_done, mut is_numbered) = (
        vec![false; kinds.of_rule.len()],
        vec![false; shape.kinds.len()],
    );
    for form in fields::of_nodes(outline, roles, kinds, slots) {
        let mut number = form.kind;
        let is_first = !std::mem::replace(&mut is_numbered[number], true);
        match form.source {
            Source::Rule(rule) if !is_done[rule] => {
                if !is_first {
                    number = KindId::new(shape.kinds.len() + shape.variants.len());
                    shape.variants.push(form.kind);
                }
                (is_done[rule], kinds.of_rule[rule]) = (true, Some(number));
            }
            Source::Wrapped(_) if is_first => {}
            _ => continue,
        }
        let production = Lowering::new(outline, slots, shape, &mut all, &form).finish(number);
        all.productions.push(production);
    }
    all.given = all.inherited(&union(&shape.roots.iter().map_vec(|it| it.gives), shape));
    all.model = reduction::reduce(&all, shape);
    shape.attributes = Some(all);
}

fn declare(outline: &Outline<'_>, kinds: &Kinds, shape: &Shape) -> Evaluation {
    let (mut all, reporter) = (Evaluation::default(), outline.expanded.reporter);
    all.of_kind = vec![Vec::new(); shape.kinds.len()];
    for it in &outline.model.attributes {
        let Some(tree) = &it.tree else { continue };
        let (name, mut types) = (&it.name, Vec::new());
        for symbol in SymbolIndex::all(outline.rules.len()) {
            let expanded = &outline.expanded.symbols[symbol];
            if !outline.rules[symbol].is_empty()
                && tree
                    .symbols
                    .iter()
                    .any(|&it| Some(it) == expanded.definition)
            {
                types.push_all(kinds.of_symbol[symbol]);
                if kinds.of_symbol[symbol].is_none() {
                    let message = format!("`{}` makes no node to have `{name}`", expanded.name);
                    let error = Diagnostic::error(expanded.location.place, message)
                        .note("what it holds are children of the node around it")
                        .note("declare the attribute for those, or give its rules a `%where`");
                    reporter.push(error.label(it.place, "declared here"));
                }
            }
        }
        let method = identifier(name);
        for kind in union(&types, shape) {
            let (node, own) = (&shape.kinds[kind], &mut all.of_kind[kind]);
            if let Some(&other) = own.iter().find(|&&it| all.attributes[it].name == *name) {
                let message = format!("`{}` has two attributes called `{name}`", node.name);
                let other = all.attributes[other].place;
                reporter.push(Diagnostic::error(it.place, message).label(other, "the first"));
                break;
            } else if matches!(&*method, "syntax" | "cast")
                || node.accessors.iter().any(|it| it.name == method)
            {
                let message = format!("`{}` has a method `{name}` already", node.name);
                let error = Diagnostic::error(it.place, message).label(node.place, "");
                reporter
                    .push(error.note("rename the attribute, or give the child another `[name]`"));
            }
            own.push(all.attributes.len());
        }
        all.attributes.push(Attribute {
            name: name.clone(),
            rust_type: it.value.as_deref().unwrap_or("()").to_owned(),
            is_inherited: tree.is_inherited,
            place: it.place,
        });
    }
    all
}

/// One rule on its way to a production.
struct Lowering<'a> {
    outline: &'a Outline<'a>,
    shape: &'a Shape,
    all: &'a mut Evaluation,
    form: &'a Form,
    written: &'a [model::Equation],
    /// Each slot of the rule: its mark and type, and the member that it is in.
    slots: Vec<(u8, Type, usize)>,
    /// For each slot, the field that it is evaluated as a part of.
    owners: Vec<Option<usize>>,
    /// For each child, its field.
    fields: Vec<usize>,
    production: Production,
}

impl<'a> Lowering<'a> {
    fn new(
        outline: &'a Outline<'a>,
        slots: &Slots,
        shape: &'a Shape,
        all: &'a mut Evaluation,
        form: &'a Form,
    ) -> Self {
        let (mut own, mut written, mut place) = (Vec::new(), &[][..], shape.kinds[form.kind].place);
        match form.source {
            Source::Rule(rule) => {
                (written, place) = (
                    &outline.written(rule).equations,
                    outline.written(rule).place,
                );
                for (child, &placed) in outline.children[rule].iter().zip(&slots.placed[rule]) {
                    for it in slots.of(child, placed) {
                        own.push((it.mark | placed.bits, it.of, child.number));
                    }
                }
            }
            Source::Wrapped(symbol) => {
                own = (slots.splices[symbol].slots.iter()).map_vec(|it| (it.mark, it.of, 0));
            }
        }
        Self {
            outline,
            shape,
            all,
            form,
            written,
            owners: vec![None; own.len()],
            slots: own,
            fields: Vec::new(),
            production: Production {
                kind: form.kind,
                number: form.kind,
                children: Vec::new(),
                equations: Vec::new(),
                place,
            },
        }
    }

    fn finish(mut self, number: KindId) -> Production {
        let reporter = self.outline.expanded.reporter;
        let before = reporter.count();
        self.find_children();
        for written in self.written {
            let equation = self.equation(written);
            self.production.equations.push_all(equation);
        }
        // An equation with a fault may be the one that seems to be missing.
        if reporter.count() == before {
            self.complete();
        }
        self.production.number = number;
        self.production
    }

    fn fault<T>(&self, it: &Occurrence, what: &str, note: &str) -> Option<T> {
        let mut error = Diagnostic::error(it.place, format!("`{}` {what}", it.spelling));
        error
            .notes
            .push_all((!note.is_empty()).then(|| note.to_owned()));
        self.outline.expanded.reporter.push(error);
        None
    }

    /// The field that an occurrence means. Of several in a member, it is the one that has nodes.
    fn field(&self, subject: &Subject) -> Option<usize> {
        let (mut inside, mut nodes) = (Vec::new(), Vec::new());
        for (index, Field { name, slots, .. }) in self.form.fields.iter().enumerate() {
            let is_meant = match subject {
                Subject::Own => false,
                Subject::Named(label) => *name == Name::Written(identifier(label)),
                Subject::Member(at) => slots.iter().all(|&it| self.slots[it].2 == *at),
            };
            if is_meant {
                let kinds = self.shape.kinds_of(&self.slots[slots[0]].1);
                nodes.push_all((kinds[0].index() >= self.shape.token_count).then_some(index));
                inside.push(index);
            }
        }
        match (&inside[..], &nodes[..]) {
            (&[only], _) | (_, &[only]) => Some(only),
            _ => None,
        }
    }

    /// Two names can stand for one child, as in `(a[x] b[y])*[all]`. Those that equations use come first.
    fn find_children(&mut self) {
        let fields = &self.form.fields;
        for equation in self.written {
            for it in [&equation.target].into_iter().chain(&equation.reads) {
                if let Some(field) = self.field(&it.subject) {
                    let owners = &mut self.owners;
                    let is_taken = |&&slot: &&usize| *owners[slot].get_or_insert(field) != field;
                    if fields[field].slots.iter().count_where(is_taken) > 0 {
                        let what = "has children that these equations also know by another name";
                        self.fault::<()>(it, what, "");
                    }
                }
            }
        }
        let mut firsts = Vec::new();
        for (index, field) in fields.iter().enumerate() {
            let mut slots = field.slots.clone();
            slots.retain(|&it| *self.owners[it].get_or_insert(index) == index);
            firsts.push_all(slots.first().map(|&first| (first, index)));
        }
        firsts.order();
        for (_, index) in firsts {
            let (field, mut marks) = (&fields[index], Vec::new());
            for (&(mark, of, _), &owner) in self.slots.iter().zip(&self.owners) {
                if owner == Some(index) && !marks.contains(&(mark, of)) {
                    marks.push((mark, of));
                }
            }
            self.fields.push(index);
            self.production.children.push(Child {
                kinds: union(&marks.iter().map_vec(|it| it.1), self.shape),
                marks,
                count: field.count(),
                is_required: field.is_required,
                place: field.place,
            });
        }
    }

    fn position(&self, it: &Occurrence) -> Option<usize> {
        match (&it.subject, self.field(&it.subject)) {
            (Subject::Own, _) => Some(0),
            (_, Some(field)) => Some(1 + self.fields.iter().position(|&it| it == field)?),
            _ => {
                let note =
                    "put a `[name]` on the token or the nonterminal that is meant, and use that";
                self.fault(it, "is not one child or one list of this node", note)
            }
        }
    }

    /// All that a child can be must have an attribute that is read, and some of it one that is defined.
    fn attribute(&mut self, it: &Occurrence, position: usize, is_read: bool) -> Option<usize> {
        let (word, own) = (it.attribute.as_ref()?, [self.form.kind]);
        let child = self.production.children.get(position.wrapping_sub(1));
        let (name, mut found, mut lacking) = (&word.text, None, None);
        for &kind in child.map_or(&own[..], |it| &it.kinds) {
            let is_named = |&&it: &&usize| self.all.attributes[it].name == *name;
            match self.all.of_kind[kind].iter().find(is_named) {
                Some(&index) if *found.get_or_insert(index) == index => {}
                Some(_) => {
                    let what = format!("can be nodes whose `{name}` is declared differently");
                    return self.fault(it, &what, "");
                }
                None => lacking = lacking.or(Some(kind)),
            }
        }
        match (found, lacking) {
            (None, Some(kind)) if kind.index() < self.shape.token_count => {
                let note = format!("a token has methods, such as `{}.text()`", it.spelling);
                self.fault(it, "is a token, and has no attributes", &note)
            }
            (None, _) => {
                let note = "`%attribute` declares the attributes of a nonterminal";
                self.fault(it, &format!("has no attribute `{name}`"), note)
            }
            (_, Some(kind)) if is_read => {
                let kind = &self.shape.kinds[kind].name;
                self.fault(
                    it,
                    &format!("can be `{kind}`, which has no attribute `{name}`"),
                    "",
                )
            }
            (Some(index), _) => {
                let first = self.outline.model.attributes.len() - self.all.attributes.len();
                (self.all.links).push((word.place, AttributeIndex::new(first + index)));
                found
            }
        }
    }

    fn equation(&mut self, written: &model::Equation) -> Option<Equation> {
        let (target, items, mut reads) = (&written.target, written.items, Vec::new());
        for it in &written.reads {
            if let Some(position) = self.position(it) {
                reads.push((position, self.attribute(it, position, true)));
            }
        }
        let position = self.position(target)?;
        let attribute = self.attribute(target, position, false)?;
        let (declared, production) = (&self.all.attributes[attribute], &self.production);
        let name = format!("`{}.{}`", target.spelling, declared.name);
        let error = |what: &str| Diagnostic::error(target.place, format!("{name} {what}"));
        let is_rival = |it: &&Equation| {
            (it.position, it.attribute) == (position, attribute)
                && (it.items == items || it.items == Items::Each || items == Items::Each)
        };
        let rival = production.equations.iter().find(is_rival);
        let repeats = position > 0 && production.children[position - 1].count == Count::Many;
        let fault = match (position, declared.is_inherited) {
            (0, true) => error("is inherited, so the rule around this node defines it"),
            (1.., false) => error("is synthesized, so the rules of that child define it"),
            _ if items != Items::Each && !repeats => {
                error("is in no list, so it has no `first` and `next`")
            }
            _ => match rival.and_then(|it| it.written.as_ref()) {
                Some(rival) => error("is defined twice").label(rival.target.place, "first here"),
                None => {
                    return Some(Equation {
                        items,
                        position,
                        attribute,
                        reads,
                        written: Some(written.clone()),
                    });
                }
            },
        };
        self.outline.expanded.reporter.push(fault);
        None
    }

    /// Passes on the inherited attributes that have no equation, and reports all else that has none.
    fn complete(&mut self) {
        let (all, reporter) = (&*self.all, self.outline.expanded.reporter);
        let production = &mut self.production;
        let (own, node) = (
            &all.of_kind[production.kind],
            &self.shape.kinds[production.kind].name,
        );
        for position in 0..=production.children.len() {
            let (due, place) = match production.children.get(position.wrapping_sub(1)) {
                Some(child) => (all.inherited(&child.kinds), child.place),
                None => (own.clone(), production.place),
            };
            for attribute in due {
                let (it, name) = (&all.attributes[attribute], &all.attributes[attribute].name);
                let is_for = |it: &&Equation| (it.position, it.attribute) == (position, attribute);
                let error = match production.equations.iter().filter_vec(is_for)[..] {
                    [only] if only.items != Items::Each => {
                        let other = if only.items == Items::First {
                            "next"
                        } else {
                            "first"
                        };
                        let place = only.written.as_ref().map_or(place, |it| it.target.place);
                        Diagnostic::error(place, format!("`{name}` needs a `{other}` equation too"))
                    }
                    [] if position == 0 && !it.is_inherited => {
                        Diagnostic::error(place, format!("no equation defines `$$.{name}`")).note(
                            format!("write one in `%where`: this rule makes the node `{node}`"),
                        )
                    }
                    [] if position > 0 && own.contains(&attribute) => {
                        production.equations.push(Equation {
                            items: Items::Each,
                            position,
                            attribute,
                            reads: vec![(0, Some(attribute))],
                            written: None,
                        });
                        continue;
                    }
                    [] if position > 0 => Diagnostic::error(
                        place,
                        format!("no equation gives this child its `{name}`"),
                    )
                    .note(format!(
                        "write one in `%where`: `{node}` inherits none to pass on"
                    )),
                    _ => continue,
                };
                reporter.push(error.label(it.place, "declared here"));
            }
        }
    }
}
