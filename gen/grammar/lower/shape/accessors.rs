//! Makes the accessors of each kind of node from the fields of all the rules that make it.

use super::fields::{Field, Form, Name, Source, choose};
use super::kinds::{Kinds, union};
use super::names::{Names, camel_case, plural};
use super::outline::Outline;
use super::slots::{Claims, Slot, Slots, refuse};
use crate::shape::{Accessor, KindId, Shape, Type};
use oxyacc_syntax::diagnostic::Diagnostic;
use oxyacc_syntax::source::Place;
use oxyacc_syntax::util::hash::Map;
use oxyacc_syntax::util::iter::{Gather, PushAll};

/// The methods that every node has.
const RESERVED: [&str; 2] = ["syntax", "cast"];

/// What a name stands for at one place in the grammar.
struct Mention {
    place: Place,
    source: Source,
    types: Vec<Type>,
}

/// Also chooses the marks that the rules of nodes set. Gives `None` past a limit.
pub fn add(
    outline: &Outline<'_>,
    forms: Vec<Form>,
    kinds: &mut Kinds,
    slots: &mut Slots,
    shape: &mut Shape,
) -> Option<()> {
    let mut by_kind = shape.kinds.iter().map_vec(|_| Vec::new());
    for form in forms {
        by_kind[form.kind].push(form);
    }
    for (kind, forms) in KindId::all(by_kind.len()).zip(by_kind) {
        let mut fields = forms.first().map_or(Vec::new(), |it| it.fields.clone());
        for form in &forms {
            choose(&mut fields, form.fields.clone());
        }
        fields.retain(|it| it.name != Name::Items);
        let (claims, mentions) = mark(outline, &forms, &mut fields, slots, shape)?;
        let names = names(outline, &fields);
        for (index, (field, name)) in fields.iter().zip(names).enumerate() {
            let mut children = Vec::new();
            for (slot, _) in claims.0.iter().filter(|it| it.1.contains(&index)) {
                children.push((slot.mark, slot.of));
            }
            let gives = value_type(outline, field, &mentions[index], kinds, shape);
            if let Some(Type::Enum(index)) = gives.filter(|&it| shape.name_of(it).is_empty()) {
                let name = format!("{}{}", shape.kinds[kind].name, camel_case(&name));
                shape.enums[index].name = kinds.take_name(&name);
            }
            shape.kinds[kind].accessors.push(Accessor {
                name,
                count: field.count(),
                gives,
                children,
            });
        }
    }
    Some(())
}

/// Gives all slots of one kind of node, each with the fields that it is in, and the mentions of each field.
fn mark(
    outline: &Outline<'_>,
    forms: &[Form],
    fields: &mut [Field],
    slots: &mut Slots,
    shape: &Shape,
) -> Option<(Claims, Vec<Vec<Mention>>)> {
    // A rule has several forms if its arguments were given with different names.
    let mut by_source: Map<Source, Vec<&Field>> = Map::default();
    for form in forms {
        by_source
            .entry(form.source)
            .or_default()
            .push_all(&form.fields);
    }
    let (mut claims, mut mentions) = (Claims::default(), fields.iter().map_vec(|_| Vec::new()));
    for (source, own) in by_source.into_vec() {
        let parts: Vec<Vec<Slot>> = match source {
            Source::Wrapped(symbol) => vec![slots.splices[symbol].slots.clone()],
            Source::Rule(rule) => (outline.children[rule].iter().zip(&slots.placed[rule]))
                .map_vec(|(child, &placed)| slots.of(child, placed).to_vec()),
        };
        let all = parts.concat();
        let mut owners = vec![Vec::new(); all.len()];
        for (index, field) in fields.iter_mut().enumerate() {
            let alike = own.iter().filter_vec(|it| it.name == field.name);
            for it in &alike {
                field.repeats |= it.slots != alike[0].slots;
                for &slot in &it.slots {
                    owners[slot].push(index);
                    owners[slot].dedup();
                }
                mentions[index].push(Mention {
                    place: it.place,
                    source,
                    types: it.slots.iter().map_vec(|&it| all[it].of),
                });
            }
        }
        let mut first = 0;
        for (at, part) in parts.iter().enumerate() {
            let bits = claims.add(part, &owners[first..], shape);
            first += part.len();
            if let Source::Rule(rule) = source {
                if bits.is_none() {
                    refuse(outline, outline.expanded.rules[rule].place);
                }
                slots.placed[rule][at].bits = bits?;
            }
        }
    }
    Some((claims, mentions))
}

fn names(outline: &Outline<'_>, fields: &[Field]) -> Vec<String> {
    let mut taken = Names::default();
    for name in RESERVED {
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
    fields.iter().map_vec(|field| match &field.name {
        Name::Derived(name, symbol, number) => {
            let second = Name::Derived(name.clone(), *symbol, 1);
            let name = match field.repeats && field.is_singular {
                true => plural(name),
                false => name.clone(),
            };
            match fields.iter().any(|it| it.name == second) {
                true => taken.take(&format!("{name}{}", number + 1)),
                false => taken.take(&name),
            }
        }
        Name::Written(name) => name.clone(),
        Name::Items => String::new(),
    })
}

/// What an accessor gives. If alternatives that share a node disagree on it, some nonterminal must
/// be able to be all that they say, as the top of a precedence ladder is.
fn value_type(
    outline: &Outline<'_>,
    field: &Field,
    mentions: &[Mention],
    kinds: &mut Kinds,
    shape: &mut Shape,
) -> Option<Type> {
    let sets = mentions.iter().map_vec(|it| union(&it.types, shape));
    let all = union(
        &mentions.iter().map_vec(|it| it.types.clone()).concat(),
        shape,
    );
    let has_token = |set: &[KindId]| set[0].index() < shape.token_count;
    let rival = (1..mentions.len()).find(|&at| {
        let (first, other) = (&mentions[0], &mentions[at]);
        let differs = match has_token(&all) {
            true => has_token(&sets[at]) != has_token(&sets[0]),
            false => sets[at] != sets[0] && !sets.contains(&all),
        };
        differs && other.place != first.place && other.source != first.source
    });
    if let (Some(rival), Name::Written(name)) = (rival, &field.name) {
        let wider = (0..shape.enums.len()).filter(|&it| shape.covers(Type::Enum(it), &all));
        if let Some((_, index)) = wider.map(|it| (shape.enums[it].kinds.len(), it)).least() {
            return Some(Type::Enum(index));
        }
        let describe = |at: usize| match has_token(&sets[at]) {
            true => "a token".to_owned(),
            false => format!("`{}`", shape.name_of(mentions[at].types[0])),
        };
        let message = format!("the alternatives of one node give `{name}` different types");
        let error = Diagnostic::new(oxyacc_syntax::diagnostic::Severity::Error, message)
            .label(
                mentions[rival].place,
                format!("here it is {}", describe(rival)),
            )
            .label(mentions[0].place, format!("here it is {}", describe(0)));
        let note = "give these children different names, or the alternatives different nodes";
        outline.expanded.reporter.push(error.note(note));
    }
    (!has_token(&all)).then(|| kinds.type_of(all, shape))
}
