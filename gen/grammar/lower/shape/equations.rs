//! Gives each kind of node its attributes and each rule its equations, and checks that every
//! attribute of every node has just one. The reduced grammar would not know what children are called.

use super::fields::{self, Form, Name, Source};
use super::kinds::{Kinds, union};
use super::{outline::Outline, reduction, roles::Roles, slots::Slots, ways};
use crate::attributes::Attribute;
use crate::evaluation::{Evaluation, Position, Production};
use crate::model::{AttributeIndex, Equation, Items, Occurrence, UseIndex};
use crate::shape::{Count, KindId, Shape};
use oxyacc_syntax::diagnostic::{Diagnostic, nearest};
use oxyacc_syntax::names::identifier;
use oxyacc_syntax::source::Code;
use oxyacc_syntax::util::iter::{Gather, PushAll};

/// Also changes `kinds.of_rule` to the numbers that tell the rules of one kind apart on the tape.
pub fn add(outline: &Outline, roles: &Roles, kinds: &mut Kinds, slots: &Slots, shape: &mut Shape) {
    let mut all = declare(outline, kinds, shape);
    if all.attributes.is_empty() && outline.model.rules.iter().all(|it| it.equations.is_empty()) {
        return;
    }
    let (mut sources, mut made) = (vec![Vec::new(); shape.kinds.len()], Vec::new());
    for form in fields::of_nodes(outline, roles, kinds, slots) {
        let (known, mut number) = (&mut sources[form.kind], form.kind);
        if known.contains(&form.source) {
            continue;
        } else if let (Source::Rule(rule), false) = (form.source, known.is_empty()) {
            number = KindId::new(shape.kinds.len() + shape.variants.len());
            kinds.of_rule[rule] = Some(number);
            shape.variants.push(form.kind);
        }
        known.push(form.source);
        lower(outline, slots, shape, &form, &mut all);
        all.productions[made.len()].number = number;
        made.push(form.source);
    }
    all.given = all.inherited(&union(&shape.roots.iter().map_vec(|it| it.gives), shape));
    let (of_symbol, of_rule) = ways::find(outline, roles, kinds, slots, shape);
    let ways = made.iter().map_vec(|&it| match it {
        Source::Rule(rule) => &of_rule[rule][..],
        Source::Wrapped(symbol) => &of_symbol[symbol],
    });
    let tops = (outline.model.starts.iter()).map_vec(|it| &of_symbol[it.0][0]);
    all.model = reduction::reduce(&all, shape, &ways, &tops);
    shape.attributes = Some(all);
}

fn declare(outline: &Outline<'_>, kinds: &Kinds, shape: &Shape) -> Evaluation {
    let (mut all, reporter) = (Evaluation::default(), outline.expanded.reporter);
    all.of_kind = vec![Vec::new(); shape.kinds.len()];
    for it in &outline.model.attributes {
        let Some(tree) = &it.tree else { continue };
        let (name, place, is_inherited) = (it.name.clone(), it.place, tree.is_inherited);
        let (method, mut types) = (identifier(&name), Vec::new());
        for symbol in outline.expanded.indices() {
            if let Some(holder) = outline.definition(symbol).map(|it| &it.name)
                && tree.symbols.contains(holder)
                && outline.is_named(symbol)
            {
                types.push_all(kinds.of_symbol[symbol]);
                if kinds.of_symbol[symbol].is_none() && !outline.rules[symbol].is_empty() {
                    let message = format!("`{holder}` is flat, and makes no node to have `{name}`");
                    let note = "declare the attribute for its items, or give its rules a `%where`";
                    reporter.push(Diagnostic::error(place, message).note(note));
                }
            }
        }
        for kind in union(&types, shape) {
            let (node, own) = (&shape.kinds[kind], &mut all.of_kind[kind]);
            if matches!(&*method, "syntax" | "cast")
                || node.accessors.iter().any(|it| it.name == method)
                || own.iter().any(|&it| all.attributes[it].name == name)
            {
                let message = format!("`{}` has a method `{name}` already", node.name);
                let note = "each accessor and each attribute of a node needs a name of its own";
                let error = Diagnostic::error(place, message).label(node.place, "");
                reporter.push(error.note(note));
            }
            own.push(all.attributes.len());
        }
        (all.types).push(it.value.as_deref().unwrap_or("()").to_owned());
        all.attributes.push(Attribute {
            name,
            is_inherited,
            place,
        });
    }
    all
}

fn label(outline: &Outline<'_>, child: UseIndex) -> Option<Name> {
    let label = outline.model.uses[child].label.as_ref()?;
    Some(Name::Written(identifier(&label.text)))
}

/// One rule on its way to a production.
struct Lowering<'a> {
    outline: &'a Outline<'a>,
    shape: &'a Shape,
    /// For each position from 1, its name and the uses that its slots are in.
    children: Vec<(&'a Name, Vec<UseIndex>)>,
    production: Production,
}

/// Adds the production of one form of a node, without its number.
fn lower(outline: &Outline, slots: &Slots, shape: &Shape, form: &Form, all: &mut Evaluation) {
    let (mut own, mut written, mut place) = (Vec::new(), &[][..], shape.kinds[form.kind].place);
    match form.source {
        Source::Rule(index) => {
            let rule = outline.written(index);
            (written, place) = (&rule.equations, rule.place);
            for (child, &placed) in outline.children[index].iter().zip(&slots.placed[index]) {
                for it in slots.of(child, placed) {
                    own.push(((it.mark | placed.bits, it.of), child.source));
                }
            }
        }
        Source::Wrapped(symbol) => {
            let slots = slots.splices[symbol].slots.iter();
            own = slots.map_vec(|it| ((it.mark, it.of), UseIndex::default()));
        }
    }
    let (mut production, mut children) = (Production::default(), Vec::new());
    production.positions.push(Position {
        marks: Vec::new(),
        slots: Vec::new(),
        kinds: vec![form.kind],
        count: Count::One,
        is_required: true,
        place,
    });
    // A child with two names, as in `(a[x] b[y])*[all]`, goes by the one in use, or else the narrower.
    let mut used = Vec::new();
    for equation in written {
        for it in equation.reads.iter().chain([&equation.target]) {
            used.push_all(it.child.and_then(|it| label(outline, it)));
        }
    }
    let mut owners = vec![(true, usize::MAX, usize::MAX); own.len()];
    for (index, it) in form.fields.iter().enumerate() {
        for &slot in &it.slots {
            owners[slot] = owners[slot].min((!used.contains(&it.name), it.slots.len(), index));
        }
    }
    for (first, owner) in owners.iter().enumerate() {
        if owner.2 == usize::MAX || owners[..first].contains(owner) {
            continue;
        }
        let slots = (first..own.len()).filter_vec(|&it| owners[it] == *owner);
        let (mut field, mut name) = (form.fields[owner.2].clone(), &form.fields[owner.2].name);
        if slots.len() < owner.1 {
            (field.is_required, name) = (false, &Name::Items);
        }
        children.push((name, slots.iter().map_vec(|&it| own[it].1)));
        production.positions.push(Position {
            marks: slots.iter().map_vec(|&it| own[it].0),
            kinds: union(&slots.iter().map_vec(|&it| own[it].0.1), shape),
            slots,
            count: field.count(),
            is_required: field.is_required,
            place: field.place,
        });
    }
    let mut rule = Lowering {
        outline,
        shape,
        children,
        production,
    };
    for it in written {
        match rule.equation(it.clone(), all) {
            Ok(equation) => rule.production.equations.push(equation),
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
    /// Of several children in a member with no name, such as `(',' expr)*`, it is the one with nodes.
    fn position(&self, child: UseIndex) -> Option<usize> {
        let label = label(self.outline, child);
        let mut meant = (1..=self.children.len()).filter_vec(|&at| match &self.children[at - 1] {
            (name, _) if label.is_some() => Some(*name) == label.as_ref(),
            (_, uses) => uses.iter().all(|&it| it == child),
        });
        if meant.len() > 1 {
            let (positions, tokens) = (&self.production.positions, self.shape.token_count);
            meant.retain(|&at| positions[at].kinds[0].index() >= tokens);
        }
        meant.pop().filter(|_| meant.is_empty())
    }

    /// All that a child can be must have an attribute that is read, and some of it one that is defined.
    fn resolve(
        &self,
        it: &mut Occurrence,
        is_read: bool,
        all: &mut Evaluation,
    ) -> Result<(), Diagnostic> {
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
        let has = |kind: KindId| {
            let own = all.of_kind[kind].iter();
            own.copied().find(|&it| all.attributes[it].name == *name)
        };
        it.attribute = kinds.iter().find_map(|&it| has(it));
        let Some(index) = it.attribute else {
            let note = match kinds[0].index() < self.shape.token_count {
                true => format!("a token has none, but there is `{text}.text()`"),
                false => "declare it for the nonterminal, with `%attribute`".to_owned(),
            };
            let own = all.of_kind[kinds[0]].iter();
            let near = nearest(name, own.map(|&it| &*all.attributes[it].name));
            let error = fault(&format!("has no attribute `{name}`")).note(note);
            return Err(error.suggest_at(&[*place], near));
        };
        for &kind in kinds {
            if has(kind).map_or(is_read, |it| it != index) {
                let kind = &self.shape.kinds[kind].name;
                let what = format!("can be `{kind}`, which lacks this `{name}`");
                return Err(fault(&what));
            }
        }
        let first = self.outline.model.attributes.len() - all.attributes.len();
        all.links.insert(*place, AttributeIndex::new(first + index));
        Ok(())
    }

    fn equation(&self, mut it: Equation, all: &mut Evaluation) -> Result<Equation, Diagnostic> {
        self.resolve(&mut it.target, false, all)?;
        for read in &mut it.reads {
            self.resolve(read, true, all)?;
        }
        let (position, attribute) = (it.target.position, it.target.attribute.unwrap_or(0));
        let (Code { text, place }, declared) = (&it.target.written, &all.attributes[attribute]);
        let fault = |what| Diagnostic::error(*place, format!("`{text}.{}` {what}", declared.name));
        let repeats = self.production.positions[position].count == Count::Many;
        let rival = self.production.equation(position, attribute, it.items);
        Err(match (position, declared.is_inherited, rival) {
            (0, true, _) => fault("is inherited, so the rule around this node defines it"),
            (1.., false, _) => fault("is synthesized, so the rules of that child define it"),
            (.., Some(it)) => {
                fault("is defined twice").label(it.target.written.place, "first here")
            }
            _ if it.items == Items::Each || repeats => return Ok(it),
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
