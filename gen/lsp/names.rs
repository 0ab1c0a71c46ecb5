//! Every occurrence of a name in a module, with what it stands for.
//!
//! The models link most of them. This adds the `[name]`s, the name inside a `$name`, and the symbols
//! in text that an error left without structure. `code_names` adds those in the user's code.

use super::reading::Reading;
use Spelling::{Plain, Quoted};
use oxyacc_grammar::model::{Definition, Model, SymbolIndex, Term, UseIndex};
use oxyacc_lexer::ConditionId;
use oxyacc_lexer::model::{DefinitionId, Target};
use oxyacc_syntax::code::Dialect;
use oxyacc_syntax::source::Place;
use oxyacc_syntax::spec::mentions::{self, Mentioned};
use oxyacc_syntax::spec::yacc::syntax::{ItemKind, TokenKind};
use std::collections::HashMap;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Entity {
    /// A symbol, a parameter or an attribute. Also a value, which `$2` or `$$` stands for.
    InGrammar(Definition),
    /// A `[name]`, by the place where it is first written.
    Label(Place),
    Condition(ConditionId),
    Pattern(DefinitionId),
}

/// How a name is written, which tells how another would be.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Spelling {
    Plain,
    /// Right after `$` or `@`, where a name with `.` or `-` needs brackets.
    Value,
    /// As an identifier of the user's language.
    Code,
    /// As a literal or an alias, which holds no name.
    Quoted,
    /// In code that may mean something else by it.
    Doubtful,
}

#[derive(Clone, Copy)]
pub struct Occurrence {
    /// Without a token's prefix.
    pub place: Place,
    pub entity: Entity,
    pub spelling: Spelling,
}

#[derive(Default)]
pub struct Names {
    /// In the order of their places.
    pub occurrences: Vec<Occurrence>,
    /// Each whole `$2`, `$$`, `$name` or `@2`.
    pub values: Vec<(Place, Definition)>,
    labels: HashMap<Place, Entity>,
}

pub fn symbol(index: SymbolIndex) -> Entity {
    Entity::InGrammar(Definition::Symbol(index))
}

/// A cursor just after a place touches it too.
pub fn touches(place: Place, cursor: Place) -> bool {
    place.file == cursor.file && (place.start..=place.end).contains(&cursor.start)
}

impl Names {
    pub fn new(reading: &Reading) -> Self {
        let mut names = Self::default();
        names.add_labels(&reading.model);
        for &(place, definition) in &reading.model.links {
            names.add_link(reading, place, definition);
        }
        for (index, it) in reading.lexer.definitions.iter().enumerate() {
            names.add(it.name, Entity::Pattern(DefinitionId::new(index)), Plain);
        }
        for (index, it) in reading.lexer.conditions.iter().enumerate() {
            names.add(it.place, Entity::Condition(ConditionId::new(index)), Plain);
        }
        super::code_names::add(reading, &mut names);
        for &(place, target) in &reading.lexer.uses {
            match target {
                Target::Definition(id) => names.add(place, Entity::Pattern(id), Plain),
                Target::Condition(id) => names.add(place, Entity::Condition(id), Plain),
                Target::Token(_) => {}
            }
        }
        if reading.model.syntax.is_faulty {
            names.add_strays(reading);
        }
        // Of two at one place, the first holds.
        names.occurrences.sort_by_key(|it| it.place);
        names.occurrences.dedup_by_key(|it| it.place);
        names
    }

    /// What oxyacc supplies has an empty place, and is left out.
    pub fn add(&mut self, place: Place, entity: Entity, spelling: Spelling) {
        self.occurrences
            .extend((place.start < place.end).then_some(Occurrence {
                place,
                entity,
                spelling,
            }));
    }

    /// Equal `[name]`s in one rule are one thing. So are those in all rules of a `%node`, since they
    /// make one accessor.
    fn add_labels(&mut self, model: &Model) {
        for label in model.rules.iter().filter_map(|it| it.label.as_ref()) {
            self.labels.insert(label.place, Entity::Label(label.place));
        }
        let (rules, mut firsts) = (&model.rules, HashMap::new());
        for it in &model.uses {
            let Some(label) = &it.label else { continue };
            let mut rule = it.rule;
            while let (Some(group), None) = (rules[rule].group, &rules[rule].node) {
                rule = model.uses[group].rule;
            }
            let scope = rules[rule].node.as_ref().map(|it| &it.text).ok_or(rule);
            let first = firsts.entry((scope, &label.text)).or_insert(label.place);
            self.labels.insert(label.place, Entity::Label(*first));
        }
        for (place, entity) in self.labels.clone() {
            self.add(place, entity, Plain);
        }
    }

    fn add_link(&mut self, reading: &Reading, mut place: Place, definition: Definition) {
        let (model, text) = (&reading.model, reading.sources.text(place));
        if !text.starts_with(['$', '@']) {
            if reading.is_lexer(place.file) {
                place = reading.without_prefix(place);
            }
            let is_quoted = text.ends_with(['\'', '"']);
            let spelling = if is_quoted { Quoted } else { Plain };
            return self.add(place, Entity::InGrammar(definition), spelling);
        }
        if !matches!(definition, Definition::Symbol(_)) {
            self.values.push((place, definition));
        }
        let open = text.trim_end_matches(']');
        let name = open.rsplit(['$', '@', '>', '[']).next().unwrap_or("");
        let (start, rules) = (place.start as usize, &model.rules);
        let place = Place::new(
            place.file,
            start + open.len() - name.len()..start + open.len(),
        );
        // The name is that of a `[name]`, or else of the symbol itself.
        let (label, own) = match definition {
            Definition::Member(it) => (&model.uses[it].label, head(model, it)),
            Definition::Result(it) => (&rules[it].label, Some(Definition::Symbol(rules[it].lhs))),
            other => (&None, Some(other)),
        };
        let label = label.as_ref().map(|it| self.labels[&it.place]);
        if let Some(entity) = label.or(own.map(Entity::InGrammar))
            && name.parse::<i32>().is_err()
        {
            self.add(
                place,
                entity,
                if open == text { Spelling::Value } else { Plain },
            );
        }
    }

    /// After a syntax error, the parser skips to the next rule. The names on the way still count.
    fn add_strays(&mut self, reading: &Reading) {
        let mut symbols = HashMap::new();
        for (index, it) in reading.model.symbols.iter().enumerate() {
            symbols.insert(&*it.name, symbol(SymbolIndex::new(index)));
        }
        let mut previous = "";
        for token in reading.tokens().filter(|it| !it.kind.is_trivia()) {
            let text = reading.sources.text(token.place);
            let is_other =
                ["[", "%attribute", "%code", "%define", "%node", "%union"].contains(&previous);
            if let (Some(&entity), TokenKind::Name, false) =
                (symbols.get(text), &token.kind, is_other)
            {
                self.add(token.place, entity, Plain);
            }
            previous = text;
            let code = if token.kind == TokenKind::Braced {
                text
            } else {
                ""
            };
            for it in mentions::find(code, Dialect::Rust) {
                if let Mentioned::Name(name) = it.what
                    && let Some(&Entity::InGrammar(symbol)) = symbols.get(name)
                {
                    let [start, end] =
                        [it.range.start, it.range.end].map(|it| token.place.start + it as u32);
                    self.add_link(
                        reading,
                        Place {
                            start,
                            end,
                            ..token.place
                        },
                        symbol,
                    );
                }
            }
        }
    }

    /// A cursor anywhere in a `$name` is on its name.
    pub fn name_at(&self, cursor: Place) -> Option<Occurrence> {
        let (value, mut all) = (self.value_at(cursor), self.occurrences.iter().copied());
        match value {
            Some((value, _)) => {
                all.find(|it| touches(value, it.place) && it.place.end <= value.end)
            }
            None => all.rfind(|it| touches(it.place, cursor)),
        }
    }

    pub fn value_at(&self, cursor: Place) -> Option<(Place, Definition)> {
        let touched = self.values.iter().filter(|it| touches(it.0, cursor));
        touched.max_by_key(|it| it.0).copied()
    }

    pub fn of(&self, entity: Entity) -> impl Iterator<Item = &Occurrence> {
        (self.occurrences.iter()).filter(move |it| it.entity == entity)
    }
}

/// The symbol or the parameter that a member is named after, as `x` for `x*` and `f` for `f(x)`.
pub fn head(model: &Model, member: UseIndex) -> Option<Definition> {
    let it = &model.uses[member];
    match it.term {
        Term::Symbol(index) => Some(Definition::Symbol(index)),
        Term::Parameter(_) => Some(model.link_at(it.place.file, it.place.start)?.1),
        // The syntax limits how deep terms nest.
        Term::Instance(inner, _) | Term::Repeat(inner, ..) => head(model, inner),
        _ => None,
    }
}

impl Reading {
    /// `None` for what is built in.
    pub fn definition(&self, entity: Entity) -> Option<Place> {
        let place = match entity {
            Entity::InGrammar(Definition::Member(it)) => {
                let member = &self.model.uses[it];
                member.label.as_ref().map_or(member.place, |it| it.place)
            }
            Entity::InGrammar(Definition::Result(it)) if self.model.rules[it].group.is_none() => {
                self.model.symbols[self.model.rules[it].lhs].place
            }
            Entity::InGrammar(definition) => self.model.place_of(definition),
            Entity::Label(place) => place,
            Entity::Condition(id) => self.lexer.conditions[id].place,
            Entity::Pattern(id) => self.lexer.definitions[id].name,
        };
        (place.start < place.end).then_some(place)
    }

    /// Where going to the definition leads. From a value, that is its place in the rule.
    pub fn target_at(&self, cursor: Place) -> Option<Place> {
        for item in self.model.syntax.items() {
            if let (ItemKind::Include(_, index), true) = (&item.kind, touches(item.place, cursor)) {
                let file = self.model.syntax.files[(*index)?].id;
                return Some(Place::new(file, 0..0));
            }
        }
        self.definition(match self.names.value_at(cursor) {
            Some((_, value)) => Entity::InGrammar(value),
            None => self.names.name_at(cursor)?.entity,
        })
    }

    /// Those of the name under the cursor, or else of the `$2` or `$$`.
    pub fn references(&self, cursor: Place, with_definition: bool) -> Vec<Place> {
        let Some(Occurrence { entity, .. }) = self.names.name_at(cursor) else {
            let value = self.names.value_at(cursor).map(|it| it.1);
            let all = self.names.values.iter().filter(|it| Some(it.1) == value);
            return all.map(|it| it.0).collect();
        };
        let left_out = self.definition(entity).filter(|_| !with_definition);
        let is_kept =
            |it: &&Occurrence| Some(it.place) != left_out && it.spelling != Spelling::Doubtful;
        let kept = self.names.of(entity).filter(is_kept);
        kept.map(|it| it.place).collect()
    }
}
