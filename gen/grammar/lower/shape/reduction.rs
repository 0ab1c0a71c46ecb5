//! Reduces the attributes of a tree to an [`AttributeGrammar`], whose productions are plain.
//!
//! A rule has a production for each of its ways. A child that several rules can make becomes an
//! auxiliary symbol with a production for each. One that may be absent or repeat becomes
//! `Head → ε | Item Tail` and `Tail → ε | Item Tail`, so a list has any length and any order of items.

use crate::attributes::{self as plain, AttributeGrammar, Occurrence};
use crate::evaluation::{Evaluation, Production, Way};
use crate::model::{Equation, Items};
use crate::shape::{Count, KindId, Shape};
use oxyacc_syntax::source::Place;
use oxyacc_syntax::util::hash::Map;
use oxyacc_syntax::util::iter::{Gather, PushAll};

/// A list has three attributes for each one of its items. The first is the value of them all.
const VALUE: usize = 0;
/// What the equation for its first item reads outside that item.
const FOR_FIRST: usize = 1;
/// What the equation for its other items reads outside the list.
const FOR_NEXT: usize = 2;

/// A position, an attribute of the tree, and one of the three constants above.
type Vertex = (usize, usize, usize);

#[derive(Default)]
struct Reduction {
    grammar: AttributeGrammar,
    /// For each symbol, the tree's attribute behind each of its own.
    attributes: Vec<Vec<usize>>,
    choices: Map<[Vec<KindId>; 2], usize>,
}

/// Takes the ways of each production, and the one way of each start symbol.
pub fn reduce(all: &Evaluation, shape: &Shape, ways: &[&[Way]], tops: &[&Way]) -> AttributeGrammar {
    let mut it = Reduction::default();
    for kind in KindId::all(shape.kinds.len()).chain(shape.variants.clone()) {
        let index = it.add_symbol(all, &all.of_kind[kind]);
        let symbol = &mut it.grammar.symbols[index];
        (symbol.is_token, symbol.is_auxiliary) = (index < shape.token_count, false);
        symbol.name = shape.kinds[kind].name.clone();
    }
    for (production, &ways) in all.productions.iter().zip(ways) {
        for way in ways {
            it.add_production(all, production, way);
        }
    }
    for (root, way) in shape.roots.iter().zip(tops) {
        let numbers = (root.wrapper).map_or(way.iter().map_vec(|it| it.1), |it| vec![it]);
        let kinds = shape.kinds_of(&root.gives).to_vec();
        let start = it.choice(all, [kinds, numbers], Place::default());
        it.grammar.starts.push(start);
    }
    it.grammar
}

/// The attributes that an equation reads at those positions that `moved` gives a number.
fn reads(equation: Option<&Equation>, moved: &dyn Fn(usize) -> Option<usize>) -> Vec<Vertex> {
    let reads = equation.map_or(&[][..], |it| &it.reads).iter();
    (reads.filter_map(|it| Some((moved(it.position)?, it.attribute?, VALUE)))).collect_vec()
}

impl Reduction {
    fn add_symbol(&mut self, all: &Evaluation, attributes: &[usize]) -> usize {
        self.grammar.symbols.push(plain::Symbol {
            attributes: attributes.iter().map_vec(|&it| all.attributes[it].clone()),
            is_auxiliary: true,
            ..Default::default()
        });
        self.attributes.push(attributes.to_vec());
        self.attributes.len() - 1
    }

    fn begin(&mut self, symbols: &[usize], place: Place) {
        let mut production = plain::Production::default();
        (production.symbols, production.place) = (symbols.to_vec(), place);
        self.grammar.productions.push(production);
    }

    /// Adds an equation to the production that was begun last.
    fn define(&mut self, defines: Vertex, reads: &[Vertex], written: Option<&Equation>) {
        let last = self.grammar.productions.len() - 1;
        let production = &mut self.grammar.productions[last];
        let occurrence = |&(position, attribute, role): &Vertex| {
            let own = &self.attributes[production.symbols[position]];
            let index = own.iter().position(|&it| it == attribute).unwrap_or(0);
            let attribute = index + role * (own.len() / 3);
            Occurrence {
                position,
                attribute,
            }
        };
        let (defines, reads) = (occurrence(&defines), reads.iter().map_vec(occurrence));
        let place = written.map(|it| it.target.written.place);
        production.equations.push(plain::Equation {
            defines,
            reads,
            place,
        });
    }

    /// A symbol with the attributes of the kinds in `key[0]`, which derives the numbers in `key[1]`.
    fn choice(&mut self, all: &Evaluation, key: [Vec<KindId>; 2], place: Place) -> usize {
        let kinds = &key[0][..];
        if let ([_], [only]) = (kinds, &key[1][..]) {
            return only.index();
        } else if let Some(&known) = self.choices.get(&key) {
            return known;
        }
        let mut attributes = all.common(kinds);
        attributes.retain(|&it| !all.attributes[it].is_inherited);
        attributes.append(&mut all.inherited(kinds));
        let symbol = self.add_symbol(all, &attributes);
        for number in &key[1] {
            self.begin(&[symbol, number.index()], place);
            for &it in &attributes {
                if self.attributes[number.index()].contains(&it) {
                    let to = all.attributes[it].is_inherited as usize;
                    self.define((to, it, VALUE), &[(1 - to, it, VALUE)], None);
                }
            }
        }
        self.choices.insert(key, symbol);
        symbol
    }

    fn add_production(&mut self, all: &Evaluation, production: &Production, way: &Way) {
        let mut symbols = vec![production.number.index()];
        for (at, position) in production.positions.iter().enumerate().skip(1) {
            let mut numbers = position.kinds.clone();
            numbers.retain(|it| self.grammar.symbols[it.index()].is_token);
            for &(slot, number) in way {
                numbers.push_all(position.slots.contains(&slot).then_some(number));
            }
            let item = self.choice(all, [position.kinds.clone(), numbers], position.place);
            symbols.push(match position.count {
                Count::One => item,
                _ => self.list(all, production, at, item),
            });
        }
        self.begin(&symbols, production.positions[0].place);
        for (at, position) in production.positions.iter().enumerate() {
            let roles: &[_] = match position.count {
                Count::One => &[(VALUE, Items::Each)],
                _ => &[(FOR_FIRST, Items::First), (FOR_NEXT, Items::Next)],
            };
            for it in 0..all.attributes.len() {
                let is_due = all.attributes[it].is_inherited == (at > 0);
                for &(role, items) in roles {
                    if is_due && self.attributes[symbols[at]].contains(&it) {
                        let written = production.equation(at, it, items);
                        let mut reads =
                            reads(written, &|it| (it != at || role == VALUE).then_some(it));
                        reads.push_all(written.is_none().then_some((0, it, VALUE)));
                        self.define((at, it, role), &reads, written);
                    }
                }
            }
        }
    }

    /// Gives the head of a list. An optional child is a list with an empty tail.
    fn list(&mut self, all: &Evaluation, production: &Production, at: usize, item: usize) -> usize {
        let (position, own) = (&production.positions[at], self.attributes[item].clone());
        let in_item = |equation| reads(equation, &|it| (it == at).then_some(1));
        let [head, tail] = [(); 2].map(|()| self.add_symbol(all, &own.repeat(3)));
        for (list, items) in [(head, Items::First), (tail, Items::Next)] {
            for (index, it) in self.grammar.symbols[list].attributes.iter_mut().enumerate() {
                it.is_inherited = index >= own.len();
            }
            if list == tail || !position.is_required {
                self.begin(&[list], position.place);
            }
            if list == tail && position.count != Count::Many {
                break;
            }
            self.begin(&[list, item, tail], position.place);
            for &it in &own {
                self.define((0, it, VALUE), &[(1, it, VALUE), (2, it, VALUE)], None);
                if all.attributes[it].is_inherited {
                    // A `next` equation reads this item for the one after it.
                    let is_next = |it: &&Equation| it.items == Items::Next;
                    let this = production.equation(at, it, items).filter(|it| !is_next(it));
                    let next = production.equation(at, it, Items::Next).filter(is_next);
                    let (mut for_this, mut for_next) = (in_item(this), in_item(next));
                    for_this.push((0, it, FOR_FIRST));
                    for_next.push((0, it, FOR_NEXT));
                    self.define((1, it, VALUE), &for_this, this);
                    self.define((2, it, FOR_FIRST), &for_next, next);
                    self.define((2, it, FOR_NEXT), &[(0, it, FOR_NEXT)], None);
                }
            }
        }
        head
    }
}
