//! Reduces the attributes of a tree to an [`AttributeGrammar`], whose productions are plain.
//!
//! A child that can be several kinds becomes an auxiliary symbol with a production for each. One
//! that may be absent or repeat becomes `Head → ε | Item Tail` and `Tail → ε | Item Tail`. Children are
//! taken to be independent, so a circle through both `a` and `b` of `(a | b)` counts, though no tree has it.

use crate::attributes::{self as plain, AttributeGrammar, Occurrence};
use crate::evaluation::{Evaluation, Production};
use crate::model::Items;
use crate::shape::{Count, KindId, Shape};
use oxyacc_syntax::source::Place;
use oxyacc_syntax::util::hash::Map;
use oxyacc_syntax::util::iter::{Gather, PushAll};

/// A list has three attributes for each one of its items. The first is what all items have.
const GATHERED: usize = 0;
/// What the equation for its first item reads outside that item.
const FOR_FIRST: usize = 1;
/// What the equation for its other items reads outside the list.
const FOR_OTHERS: usize = 2;

struct Reduction<'a> {
    all: &'a Evaluation,
    grammar: AttributeGrammar,
    /// For each symbol, the tree's attribute behind each of its own.
    attributes: Vec<Vec<usize>>,
    choices: Map<Vec<KindId>, usize>,
}

pub fn reduce(all: &Evaluation, shape: &Shape) -> AttributeGrammar {
    let mut it = Reduction {
        all,
        grammar: AttributeGrammar::default(),
        attributes: Vec::new(),
        choices: Map::default(),
    };
    for (index, kind) in shape.kinds.iter().enumerate() {
        it.add_symbol(all.of_kind[index].clone());
        let symbol = &mut it.grammar.symbols[index];
        (symbol.is_token, symbol.is_auxiliary) = (index < shape.token_count, false);
        symbol.name = kind.name.clone();
    }
    for production in &all.productions {
        it.add_production(production);
    }
    for root in &shape.roots {
        let start = it.choice(shape.kinds_of(&root.gives), Place::default());
        it.grammar.starts.push(start);
    }
    it.grammar
}

fn rule(symbols: Vec<usize>, place: Place) -> plain::Production {
    plain::Production {
        symbols,
        place,
        ..Default::default()
    }
}

fn define(
    rule: &mut plain::Production,
    defines: Occurrence,
    reads: Vec<Occurrence>,
    place: Option<Place>,
) {
    rule.equations.push(plain::Equation {
        defines,
        reads,
        place,
    });
}

impl Reduction<'_> {
    fn add_symbol(&mut self, attributes: Vec<usize>) -> usize {
        let declared = |&it: &usize| plain::Attribute {
            name: self.all.attributes[it].name.clone(),
            is_inherited: self.all.attributes[it].is_inherited,
            place: self.all.attributes[it].place,
        };
        self.grammar.symbols.push(plain::Symbol {
            attributes: attributes.iter().map_vec(declared),
            is_auxiliary: true,
            ..Default::default()
        });
        self.attributes.push(attributes);
        self.attributes.len() - 1
    }

    /// `role` is [`GATHERED`] for a symbol that is no list.
    fn at(&self, symbols: &[usize], position: usize, attribute: usize, role: usize) -> Occurrence {
        let own = &self.attributes[symbols[position]];
        let index = own.iter().position(|&it| it == attribute).unwrap_or(0);
        let attribute = index + role * (own.len() / 3);
        Occurrence {
            position,
            attribute,
        }
    }

    fn choice(&mut self, kinds: &[KindId], place: Place) -> usize {
        if let [only] = kinds {
            return only.index();
        } else if let Some(&known) = self.choices.get(kinds) {
            return known;
        }
        let mut attributes = self.all.common(kinds);
        attributes.retain(|&it| !self.all.attributes[it].is_inherited);
        attributes.append(&mut self.all.inherited(kinds));
        let symbol = self.add_symbol(attributes.clone());
        self.choices.insert(kinds.to_vec(), symbol);
        for &kind in kinds {
            let symbols = [symbol, kind.index()];
            let mut copies = rule(symbols.to_vec(), place);
            for &it in &attributes {
                if self.all.of_kind[kind].contains(&it) {
                    let to = self.all.attributes[it].is_inherited as usize;
                    let from = vec![self.at(&symbols, 1 - to, it, GATHERED)];
                    define(&mut copies, self.at(&symbols, to, it, GATHERED), from, None);
                }
            }
            self.grammar.productions.push(copies);
        }
        symbol
    }

    fn add_production(&mut self, production: &Production) {
        let mut symbols = vec![production.kind.index()];
        for child in &production.children {
            let item = self.choice(&child.kinds, child.place);
            symbols.push(match child.count {
                Count::One => item,
                _ => self.list(production, symbols.len(), item),
            });
        }
        let mut own = rule(symbols.clone(), production.place);
        for it in &production.equations {
            let is_list =
                it.position > 0 && production.children[it.position - 1].count != Count::One;
            let mut reads = Vec::new();
            for &(position, read) in &it.reads {
                let read = read.filter(|_| !is_list || position != it.position);
                reads.push_all(read.map(|read| self.at(&symbols, position, read, GATHERED)));
            }
            let roles: &[usize] = match it.items {
                _ if !is_list => &[GATHERED],
                Items::Each => &[FOR_FIRST, FOR_OTHERS],
                Items::First => &[FOR_FIRST],
                Items::Next => &[FOR_OTHERS],
            };
            for &role in roles {
                let defines = self.at(&symbols, it.position, it.attribute, role);
                let place = it.written.as_ref().map(|it| it.target.place);
                define(&mut own, defines, reads.clone(), place);
            }
        }
        self.grammar.productions.push(own);
    }

    /// Gives the head of a list. An optional child is a list with an empty tail.
    fn list(&mut self, production: &Production, position: usize, item: usize) -> usize {
        let (child, own) = (
            &production.children[position - 1],
            self.attributes[item].clone(),
        );
        let [head, tail] = [(); 2].map(|()| self.add_symbol(own.repeat(3)));
        for list in [head, tail] {
            for (index, it) in self.grammar.symbols[list].attributes.iter_mut().enumerate() {
                it.is_inherited = index >= own.len();
            }
            if list == tail || !child.is_required {
                self.grammar.productions.push(rule(vec![list], child.place));
            }
            if list == tail && child.count != Count::Many {
                break;
            }
            let mut step = rule(vec![list, item, tail], child.place);
            let at = |position, it, role| self.at(&[list, item, tail], position, it, role);
            for &it in &own {
                let parts = vec![at(1, it, GATHERED), at(2, it, GATHERED)];
                define(&mut step, at(0, it, GATHERED), parts, None);
                let (mut this, mut next) =
                    (vec![at(0, it, FOR_FIRST)], vec![at(0, it, FOR_OTHERS)]);
                define(&mut step, at(2, it, FOR_OTHERS), next.clone(), None);
                let mut places = [None; 2];
                for equation in &production.equations {
                    let (reads, place) = match equation.items {
                        _ if (equation.position, equation.attribute) != (position, it) => continue,
                        Items::First if list == tail => continue,
                        Items::Next => (&mut next, &mut places[1]),
                        _ => (&mut this, &mut places[0]),
                    };
                    *place = equation.written.as_ref().map(|it| it.target.place);
                    for &(from, read) in &equation.reads {
                        let read = read.filter(|_| from == position);
                        reads.push_all(read.map(|read| at(1, read, GATHERED)));
                    }
                }
                define(&mut step, at(2, it, FOR_FIRST), next, places[1]);
                if self.all.attributes[it].is_inherited {
                    define(&mut step, at(1, it, GATHERED), this, places[0]);
                }
            }
            self.grammar.productions.push(step);
        }
        head
    }
}
