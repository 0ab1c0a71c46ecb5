//! Reduces the attributes of a tree to an [`AttributeGrammar`], whose productions are plain.
//!
//! A rule has a production for each of its ways. A child that several rules can make becomes an
//! auxiliary symbol with a production for each. One that may be absent or repeat becomes
//! `Head → ε | Item Tail` and `Tail → ε | Item Tail`, so a list has any length and any order of items.

use super::ways::Way;
use crate::attributes::{self as plain, AttributeGrammar, Occurrence};
use crate::evaluation::{Evaluation, Production};
use crate::model::{Equation, Items};
use crate::shape::{Count, KindId, Root, Shape};
use oxyacc_syntax::source::Place;
use oxyacc_syntax::util::{hash::Map, iter::Gather};

/// A list has three attributes for each one of its items. The first is the value of them all.
const VALUE: usize = 0;
/// What the equation for its first item reads outside that item.
const FOR_FIRST: usize = 1;
/// What the equation for its other items reads outside the list.
const FOR_NEXT: usize = 2;

/// A position, an attribute of the tree, and one of the three constants above.
type Vertex = (usize, usize, usize);

pub struct Reduction<'a> {
    all: &'a Evaluation,
    shape: &'a Shape,
    pub grammar: AttributeGrammar,
    /// For each symbol, the tree's attribute behind each of its own.
    attributes: Vec<Vec<usize>>,
    choices: Map<[Vec<KindId>; 2], usize>,
}

/// The attributes that an equation reads at those positions that `moved` gives a number.
fn reads(equation: Option<&Equation>, moved: &dyn Fn(usize) -> Option<usize>) -> Vec<Vertex> {
    let mut reads = Vec::new();
    for it in equation.map_or(&[][..], |it| &it.reads) {
        if let (Some(position), Some(attribute)) = (moved(it.position), it.attribute) {
            reads.push((position, attribute, VALUE));
        }
    }
    reads
}

impl<'a> Reduction<'a> {
    /// It starts with a symbol for each number on the tape.
    pub fn new(all: &'a Evaluation, shape: &'a Shape) -> Self {
        let mut it = Self {
            all,
            shape,
            grammar: AttributeGrammar::default(),
            attributes: Vec::new(),
            choices: Map::default(),
        };
        for number in 0..shape.kinds.len() + shape.variants.len() {
            let kind = shape.kind_id(number);
            it.add_symbol(&all.of_kind[kind]);
            let symbol = &mut it.grammar.symbols[number];
            (symbol.is_token, symbol.is_auxiliary) = (shape.is_token(kind), false);
            symbol.name = shape.kinds[kind].name.clone();
        }
        it
    }

    /// Takes the one way of the start symbol.
    pub fn add_start(&mut self, root: &Root, way: &Way) {
        let numbers = match root.wrapper {
            Some(kind) => vec![kind],
            None => way.iter().map_vec(|it| it.1),
        };
        let start = self.choice(self.shape.kinds_of(&root.gives), &numbers, Place::default());
        self.grammar.starts.push(start);
    }

    fn add_symbol(&mut self, attributes: &[usize]) -> usize {
        self.grammar.symbols.push(plain::Symbol {
            attributes: (attributes.iter()).map_vec(|&it| self.all.attributes[it].clone()),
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
        production.equations.push(plain::Equation {
            defines: occurrence(&defines),
            reads: reads.iter().map_vec(occurrence),
            place: written.map(|it| it.target.written.place),
        });
    }

    /// A symbol with the attributes of the kinds, which derives the numbers.
    fn choice(&mut self, kinds: &[KindId], numbers: &[KindId], place: Place) -> usize {
        let key = [kinds.to_vec(), numbers.to_vec()];
        if let ([_], [only]) = (kinds, numbers) {
            return only.index();
        } else if let Some(&known) = self.choices.get(&key) {
            return known;
        }
        let (all, mut attributes) = (self.all, self.all.common(kinds));
        attributes.retain(|&it| !all.attributes[it].is_inherited);
        attributes.append(&mut all.inherited(kinds));
        let symbol = self.add_symbol(&attributes);
        for number in numbers {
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

    pub fn add_production(&mut self, production: &Production, way: &Way) {
        let mut symbols = vec![production.number.index()];
        for at in 1..production.positions.len() {
            let position = &production.positions[at];
            let tokens = (position.kinds.iter()).count_while(|&&it| self.shape.is_token(it));
            let mut numbers = position.kinds[..tokens].to_vec();
            for (slot, number) in way {
                if position.slots.contains(slot) {
                    numbers.push(*number);
                }
            }
            let item = self.choice(&position.kinds, &numbers, position.place);
            symbols.push(match position.count {
                Count::One => item,
                _ => self.list(production, at, item),
            });
        }
        self.begin(&symbols, production.positions[0].place);
        for (at, position) in production.positions.iter().enumerate() {
            let roles: &[_] = match position.count {
                Count::One => &[(VALUE, Items::Each)],
                _ => &[(FOR_FIRST, Items::First), (FOR_NEXT, Items::Next)],
            };
            for (it, attribute) in self.all.attributes.iter().enumerate() {
                if attribute.is_inherited != (at > 0) || !self.attributes[symbols[at]].contains(&it)
                {
                    continue;
                }
                for &(role, items) in roles {
                    let outside = |it| (it != at || role == VALUE).then_some(it);
                    match production.equation(at, it, items) {
                        None => self.define((at, it, role), &[(0, it, VALUE)], None),
                        written => self.define((at, it, role), &reads(written, &outside), written),
                    }
                }
            }
        }
    }

    /// Gives the head of a list. An optional child is a list with an empty tail.
    fn list(&mut self, production: &Production, at: usize, item: usize) -> usize {
        let (position, own) = (&production.positions[at], &self.attributes[item].clone());
        let in_item = |equation| reads(equation, &|it| (it == at).then_some(1));
        let thrice = &own.repeat(3);
        let (head, tail) = (self.add_symbol(thrice), self.add_symbol(thrice));
        for &(list, items) in &[(head, Items::First), (tail, Items::Next)] {
            for index in 0..3 * own.len() {
                self.grammar.symbols[list].attributes[index].is_inherited = index >= own.len();
            }
            if list == tail || !position.is_required {
                self.begin(&[list], position.place);
            }
            if list == tail && position.count != Count::Many {
                break;
            }
            self.begin(&[list, item, tail], position.place);
            for &it in own {
                self.define((0, it, VALUE), &[(1, it, VALUE), (2, it, VALUE)], None);
                if self.all.attributes[it].is_inherited {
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
