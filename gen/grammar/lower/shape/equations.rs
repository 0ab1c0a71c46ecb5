//! Gives each kind of node its attributes and each rule its equations, and checks that every
//! attribute of every node has just one. The reduced grammar would not know what children are called.

use super::fields::{Field, Form, Name};
use super::kinds::{Kinds, ascending};
use super::slots::{Slots, Source, kinds_in};
use super::{accessors::RESERVED, outline::Outline, reduction::Reduction, ways};
use crate::attributes::Attribute;
use crate::evaluation::{Evaluation, Position, Production};
use crate::model::{self, AttributeIndex, Equation, Items, Occurrence, UseIndex};
use crate::shape::{Count, KindId, Shape};
use oxyacc_syntax::diagnostic::{Diagnostic, nearest};
use oxyacc_syntax::names::identifier;
use oxyacc_syntax::source::Code;
use oxyacc_syntax::util::{hash::Set, iter::Gather};

/// Also changes `kinds.of_rule` to the numbers that tell the rules of one kind apart on the tape.
pub fn add(forms: &[Form], kinds: &mut Kinds<'_>, slots: &Slots<'_>) {
    let (outline, mut all) = (slots.outline, Evaluation::default());
    all.of_kind = vec![Vec::new(); kinds.shape.kinds.len()];
    for it in &outline.model.attributes {
        declare(outline, kinds, it, &mut all);
    }
    if all.attributes.is_empty() && outline.model.rules.iter().all(|it| it.equations.is_empty()) {
        return;
    }
    let (mut is_made, mut sources) = (vec![false; all.of_kind.len()], Set::default());
    for form in forms {
        if sources.insert(form.source) {
            let (shape, mut number) = (&mut kinds.shape, form.kind);
            if let (Source::Rule(rule), true) = (form.source, is_made[form.kind]) {
                number = KindId::new(shape.kinds.len() + shape.variants.len());
                kinds.of_rule[rule] = Some(number);
                shape.variants.push(form.kind);
            }
            is_made[form.kind] = true;
            lower(slots, shape, form, number, &mut all);
        }
    }
    let (shape, of_symbol) = (&kinds.shape, &ways::of_symbols(kinds, slots));
    let mut reduction = Reduction::new(&all, shape);
    for (index, &source) in sources.iter().enumerate() {
        let ways = match source {
            Source::Rule(rule) => &ways::of_rule(rule, of_symbol, slots),
            Source::Wrapped(symbol) => &of_symbol[symbol],
        };
        for way in ways {
            reduction.add_production(&all.productions[index], way);
        }
    }
    let mut tops = Vec::new();
    for (index, root) in shape.roots.iter().enumerate() {
        tops.extend_from_slice(shape.kinds_of(&root.gives));
        reduction.add_start(root, &of_symbol[outline.model.starts[index].0][0]);
    }
    all.model = reduction.grammar;
    all.given = all.inherited(&tops);
    kinds.shape.attributes = Some(all);
}

fn declare(outline: &Outline<'_>, kinds: &Kinds<'_>, it: &model::Attribute, all: &mut Evaluation) {
    let Some(tree) = &it.tree else { return };
    let (name, place, reporter) = (&it.name, it.place, outline.expanded.reporter);
    let (shape, method, mut holders) = (&kinds.shape, identifier(name), Vec::new());
    for symbol in outline.expanded.indices() {
        if let Some(model::Symbol { name: holder, .. }) = outline.definition(symbol)
            && tree.symbols.contains(holder)
            && outline.is_named(symbol)
        {
            if let Some(of) = &kinds.of_symbol[symbol] {
                holders.extend_from_slice(shape.kinds_of(of));
            } else if !outline.rules(symbol).is_empty() {
                let message = format!("`{holder}` is flat, and makes no node to have `{name}`");
                let note = "declare the attribute for its items, or give its rules a `%where`";
                reporter.push(Diagnostic::error(place, message).note(note));
            }
        }
    }
    for &kind in &ascending(holders) {
        let node = &shape.kinds[kind];
        if RESERVED.contains(&&*method)
            || node.accessors.iter().any(|it| it.name == method)
            || attribute_of(all, kind, name).is_some()
        {
            let message = format!("`{}` has a method `{name}` already", node.name);
            let note = "each accessor and each attribute of a node needs a name of its own";
            let error = Diagnostic::error(place, message).label(node.place, "");
            reporter.push(error.note(note));
        }
        all.of_kind[kind].push(all.attributes.len());
    }
    (all.types).push(it.value.as_deref().unwrap_or("()").to_owned());
    all.attributes.push(Attribute {
        name: name.clone(),
        is_inherited: tree.is_inherited,
        place,
    });
}

fn attribute_of(all: &Evaluation, kind: KindId, name: &str) -> Option<usize> {
    let own = &all.of_kind[kind];
    Some(*own.iter().find(|&&it| all.attributes[it].name == name)?)
}

/// Whether a field has its name from the label of this child.
fn is_label(outline: &Outline<'_>, child: Option<UseIndex>, field: &Field) -> bool {
    let (Some(child), Name::Written(name)) = (child, &field.name) else {
        return false;
    };
    matches!(&outline.model.uses[child].label, Some(it) if identifier(&it.text) == *name)
}

/// For each slot, the index of its field, or `usize::MAX`. A child with two names, as in
/// `(a[x] b[y])*[all]`, goes by the one in use, or else the narrower.
fn owners(outline: &Outline<'_>, form: &Form, count: usize, written: &[Equation]) -> Vec<usize> {
    let (mut owners, mut ranks) = (vec![usize::MAX; count], vec![usize::MAX; count]);
    for (index, field) in form.fields.iter().enumerate() {
        let is_it = |it: &Occurrence| is_label(outline, it.child, field);
        let is_used = (written.iter()).any(|it| is_it(&it.target) || it.reads.iter().any(is_it));
        let rank = field.slots.len() + if is_used { 0 } else { count };
        for &slot in &field.slots {
            if rank < ranks[slot] {
                (owners[slot], ranks[slot]) = (index, rank);
            }
        }
    }
    owners
}

type Checked = Result<(), Diagnostic>;

/// One rule on its way to a production.
struct Lowering<'a> {
    outline: &'a Outline<'a>,
    shape: &'a Shape,
    form: &'a Form,
    owners: &'a [usize],
    /// For each slot, the use that it is in.
    members: &'a [UseIndex],
    production: Production,
}

/// Adds the production of one form of a node.
fn lower(slots: &Slots<'_>, shape: &Shape, form: &Form, number: KindId, all: &mut Evaluation) {
    let (outline, own) = (slots.outline, &slots.of_source(form.source));
    let (mut members, mut written, mut place) = (Vec::new(), &[][..], shape.kinds[form.kind].place);
    if let Source::Rule(index) = form.source {
        let rule = outline.written(index);
        (written, place) = (&rule.equations, rule.place);
        for child in outline.children(index) {
            members.resize(members.len() + slots.of(child).len(), child.source);
        }
    }
    let owners = &owners(outline, form, own.len(), written);
    let mut rule = Lowering {
        outline,
        shape,
        form,
        owners,
        members: &members,
        production: Production::default(),
    };
    rule.production.number = number;
    rule.production.positions.push(Position {
        marks: Vec::new(),
        slots: Vec::new(),
        kinds: vec![form.kind],
        count: Count::One,
        is_required: true,
        place,
    });
    for (first, &owner) in owners.iter().enumerate() {
        if owner != usize::MAX && !owners[..first].contains(&owner) {
            let slots = (first..own.len()).filter_vec(|&it| owners[it] == owner);
            let mut field = form.fields[owner].clone();
            field.is_required &= slots.len() == field.slots.len();
            rule.production.positions.push(Position {
                marks: slots.iter().map_vec(|&it| (own[it].mark, own[it].of)),
                kinds: kinds_in(own, &slots, shape),
                slots,
                count: field.count(),
                is_required: field.is_required,
                place: field.place,
            });
        }
    }
    for it in written {
        let mut equation = it.clone();
        match rule.resolve_equation(&mut equation, all) {
            Ok(()) => rule.production.equations.push(equation),
            Err(fault) => outline.expanded.reporter.push(fault),
        }
    }
    // An equation with a fault may be the one that seems to be missing.
    if rule.production.equations.len() == written.len() {
        rule.check_completeness(all);
    }
    all.productions.push(rule.production);
}

impl Lowering<'_> {
    /// Whether a position is all that has the name of a member, or else lies in that member.
    fn may_mean(&self, member: UseIndex, slots: &[usize]) -> bool {
        let (outline, field) = (self.outline, &self.form.fields[self.owners[slots[0]]]);
        match outline.model.uses[member].label {
            Some(_) => slots.len() == field.slots.len() && is_label(outline, Some(member), field),
            None => slots.iter().all(|&it| self.members[it] == member),
        }
    }

    /// Of several children in a member with no name, such as `(',' expr)*`, it is the one with nodes.
    fn position(&self, child: UseIndex) -> Option<usize> {
        let positions = &self.production.positions;
        let may_mean = |&at: &usize| self.may_mean(child, &positions[at].slots);
        let mut meant = (1..positions.len()).filter_vec(may_mean);
        if meant.len() > 1 {
            meant.retain(|&at| !self.shape.is_token(positions[at].kinds[0]));
        }
        meant.pop().filter(|_| meant.is_empty())
    }

    /// All that a child can be must have an attribute that is read, and some of it one that is defined.
    fn resolve(&self, it: &mut Occurrence, is_read: bool, all: &mut Evaluation) -> Checked {
        let Code { text, place } = &it.written;
        let fault = |what: &str| Diagnostic::error(*place, format!("`{text}` {what}"));
        it.position = (it.child.map_or(Some(0), |it| self.position(it))).ok_or_else(|| {
            let note = "give the symbol that is meant a `[name]`, and use only that for it";
            fault("is not one child or one list of this node").note(note)
        })?;
        let Some(Code { text: name, place }) = &it.name else {
            return Ok(());
        };
        let kinds = &self.production.positions[it.position].kinds;
        it.attribute = kinds.iter().find_map(|&it| attribute_of(all, it, name));
        let Some(index) = it.attribute else {
            let note = match self.shape.is_token(kinds[0]) {
                true => format!("a token has none, but there is `{text}.text()`"),
                false => "declare it for the nonterminal, with `%attribute`".to_owned(),
            };
            let own = all.of_kind[kinds[0]].iter();
            let near = nearest(name, own.map(|&it| &*all.attributes[it].name));
            let error = fault(&format!("has no attribute `{name}`")).note(note);
            return Err(error.suggest_at(&[*place], near));
        };
        for &kind in kinds {
            if attribute_of(all, kind, name).map_or(is_read, |it| it != index) {
                let kind = &self.shape.kinds[kind].name;
                let what = format!("can be `{kind}`, which lacks this `{name}`");
                return Err(fault(&what));
            }
        }
        let first = self.outline.model.attributes.len() - all.attributes.len();
        all.links.insert(*place, AttributeIndex::new(first + index));
        Ok(())
    }

    fn resolve_equation(&self, it: &mut Equation, all: &mut Evaluation) -> Checked {
        self.resolve(&mut it.target, false, all)?;
        for read in &mut it.reads {
            self.resolve(read, true, all)?;
        }
        let (position, attribute) = (it.target.position, it.target.attribute.unwrap_or(0));
        let (Code { text, place }, declared) = (&it.target.written, &all.attributes[attribute]);
        let repeats = self.production.positions[position].count == Count::Many;
        let fault = |what| Diagnostic::error(*place, format!("`{text}.{}` {what}", declared.name));
        let rival = self.production.equation(position, attribute, it.items);
        Err(match (position, declared.is_inherited, rival) {
            (0, true, _) => fault("is inherited, so the rule around this node defines it"),
            (1.., false, _) => fault("is synthesized, so the rules of that child define it"),
            (.., Some(it)) => {
                fault("is defined twice").label(it.target.written.place, "first here")
            }
            _ if it.items == Items::Each || repeats => return Ok(()),
            _ => fault("is in no list, so it has no `first` and `next`"),
        })
    }

    fn check_completeness(&self, all: &Evaluation) {
        let production = &self.production;
        let own = &all.of_kind[production.positions[0].kinds[0]];
        for (at, position) in production.positions.iter().enumerate() {
            let inherited = all.inherited(&position.kinds);
            for &index in if at == 0 { own } else { &inherited } {
                let Attribute { name, place, .. } = &all.attributes[index];
                let defines = |items| production.equation(at, index, items).is_some();
                let message = match (defines(Items::First), defines(Items::Next)) {
                    (true, true) => continue,
                    (true, false) => format!("`{name}` has a `first` equation, but no `next`"),
                    (false, true) => format!("`{name}` has a `next` equation, but no `first`"),
                    // The rule around this one gives it, and this one passes it on.
                    _ if inherited.contains(&index) && own.contains(&index) => continue,
                    _ if at == 0 => format!("no equation in a `%where` defines `$$.{name}`"),
                    _ => {
                        format!("no equation gives this child its `{name}`, and none is passed on")
                    }
                };
                let error =
                    Diagnostic::error(position.place, message).label(*place, "declared here");
                self.outline.expanded.reporter.push(error);
            }
        }
    }
}
