//! Makes the accessors of each kind of node from the fields of all the rules that make it.

use super::fields::{Field, Form, Name, choose, count_derived, find};
use super::kinds::{Kinds, ascending};
use super::names::{Names, camel_case, plural};
use super::outline::Outline;
use super::slots::{Claims, Slots, Source, kinds_in, refuse};
use crate::shape::{Accessor, KindId, Shape, Type};
use oxyacc_syntax::diagnostic::{Diagnostic, Severity};
use oxyacc_syntax::source::Place;
use oxyacc_syntax::util::{hash::Set, iter::Gather};

/// The methods that every node has.
pub const RESERVED: [&str; 2] = ["syntax", "cast"];

/// What a name stands for at one place in the grammar.
struct Mention {
    place: Place,
    source: Source,
    /// That of its first slot.
    first_type: Type,
    kinds: Vec<KindId>,
}

/// What is known of one kind of node.
#[derive(Default)]
struct Node {
    fields: Vec<Field>,
    /// For each field.
    mentions: Vec<Vec<Mention>>,
    /// All slots, each with the fields that it is in.
    claims: Claims,
}

/// Also chooses the marks that the rules of nodes set. Gives `None` past a limit.
pub fn add(forms: &[Form], kinds: &mut Kinds<'_>, slots: &mut Slots<'_>) -> Option<()> {
    let mut by_kind = vec![Vec::new(); kinds.shape.kinds.len()];
    for form in forms {
        by_kind[form.kind].push(form);
    }
    for (kind, own) in by_kind.iter().enumerate() {
        let mut node = Node::default();
        if let [first, ..] = own[..] {
            node.fields = first.fields.clone();
        }
        // A rule has several forms if its arguments were given with different names.
        let (mut sources, mut by_source) = (Set::default(), vec![Vec::new(); own.len()]);
        for &form in own {
            choose(&mut node.fields, &form.fields);
            by_source[sources.intern(form.source)].push(form);
        }
        node.fields.retain(|it| it.name != Name::Items);
        node.mentions = node.fields.iter().map_vec(|_| Vec::new());
        for alike in &by_source[..sources.len()] {
            mark(&mut node, alike, slots, &kinds.shape)?;
        }
        let mut taken = written_names(slots.outline, &node.fields);
        for (index, field) in node.fields.iter().enumerate() {
            let mut accessor = Accessor {
                name: name(field, &node.fields, &mut taken),
                count: field.count(),
                gives: value_type(field, &node.mentions[index], kinds),
                children: Vec::new(),
            };
            for (at, slot) in node.claims.slots.iter().enumerate() {
                if node.claims.owners[at].contains(&index) {
                    accessor.children.push((slot.mark, slot.of));
                }
            }
            if let Some(Type::Enum(index)) = accessor.gives
                && kinds.shape.enums[index].name.is_empty()
            {
                let name = kinds.shape.kinds[kind].name.clone() + &camel_case(&accessor.name);
                kinds.shape.enums[index].name = kinds.names.take(&name);
            }
            kinds.shape.kinds[kind].accessors.push(accessor);
        }
    }
    Some(())
}

/// Takes in the forms of one source, and chooses the bits of its children.
fn mark(node: &mut Node, forms: &[&Form], slots: &mut Slots<'_>, shape: &Shape) -> Option<()> {
    let (outline, source) = (slots.outline, forms[0].source);
    let own = &slots.of_source(source);
    let mut owners = vec![Vec::new(); own.len()];
    for (index, field) in node.fields.iter_mut().enumerate() {
        let mut last = None;
        for form in forms {
            let Some(it) = find(&form.fields, &field.name) else {
                continue;
            };
            field.repeats |= matches!(last.replace(&it.slots), Some(last) if *last != it.slots);
            for &slot in &it.slots {
                if !owners[slot].contains(&index) {
                    owners[slot].push(index);
                }
            }
            node.mentions[index].push(Mention {
                place: it.place,
                source,
                first_type: own[it.slots[0]].of,
                kinds: kinds_in(own, &it.slots, shape),
            });
        }
    }
    let Source::Rule(rule) = source else {
        node.claims.add(own, &owners, shape);
        return Some(());
    };
    let mut first = 0;
    for child in outline.children(rule) {
        let bits = node.claims.add(slots.of(child), &owners[first..], shape);
        if bits.is_none() {
            refuse(outline, outline.expanded.rules[rule].place);
        }
        slots.placed[child.index].bits = bits?;
        first += slots.of(child).len();
    }
    Some(())
}

/// The names that a derived one must give way to.
fn written_names(outline: &Outline<'_>, fields: &[Field]) -> Names {
    let mut taken = Names::default();
    for name in &RESERVED {
        taken.take(name);
    }
    for field in fields {
        if let Name::Written(name) = &field.name
            && taken.take(name) != *name
            && RESERVED.contains(&&**name)
        {
            let message = format!("every node has a method `{name}` already");
            outline.expanded.reporter.error(field.place, message);
        }
    }
    taken
}

fn name(field: &Field, all: &[Field], taken: &mut Names) -> String {
    match &field.name {
        Name::Derived(singular, symbol, number) => {
            let mut name = match field.repeats && field.is_singular {
                true => plural(singular),
                false => singular.clone(),
            };
            if count_derived(all, singular, *symbol) > 1 {
                name += &(number + 1).to_string();
            }
            taken.take(&name)
        }
        Name::Written(name) => name.clone(),
        Name::Items => String::new(),
    }
}

/// What an accessor gives. If alternatives that share a node disagree on it, some nonterminal must
/// be able to be all that they say, as the top of a precedence ladder is.
fn value_type(field: &Field, mentions: &[Mention], kinds: &mut Kinds<'_>) -> Option<Type> {
    let (shape, first, mut all) = (&kinds.shape, &mentions[0], Vec::new());
    for it in mentions {
        all.extend_from_slice(&it.kinds);
    }
    let all = ascending(all);
    let has_token = shape.is_token(all[0]);
    let has_widest = mentions.iter().any(|it| it.kinds.len() == all.len());
    let is_rival = |other: &&Mention| {
        let differs = match has_token {
            true => shape.is_token(other.kinds[0]) != shape.is_token(first.kinds[0]),
            false => other.kinds != first.kinds && !has_widest,
        };
        differs && other.place != first.place && other.source != first.source
    };
    if let (Some(rival), Name::Written(name)) = (mentions.iter().find(is_rival), &field.name) {
        let (mut narrowest, mut least) = (None, usize::MAX);
        for (index, it) in shape.enums.iter().enumerate() {
            if it.kinds.len() < least && shape.covers(Type::Enum(index), &all) {
                (narrowest, least) = (Some(Type::Enum(index)), it.kinds.len());
            }
        }
        if narrowest.is_some() {
            return narrowest;
        }
        let describe = |it: &Mention| match shape.is_token(it.kinds[0]) {
            true => "here it is a token".to_owned(),
            false => format!("here it is `{}`", shape.name_of(it.first_type)),
        };
        let message = format!("the alternatives of one node give `{name}` different types");
        let error = Diagnostic::new(Severity::Error, message)
            .label(rival.place, describe(rival))
            .label(first.place, describe(first));
        let note = "give these children different names, or the alternatives different nodes";
        kinds.outline.expanded.reporter.push(error.note(note));
    }
    (!has_token).then(|| kinds.type_of(&all))
}
