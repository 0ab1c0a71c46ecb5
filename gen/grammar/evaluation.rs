//! The attributes of a typed tree, as the generated evaluator needs them.
//!
//! They belong to kinds of node and not to nonterminals, so a rule that makes no node has nothing to
//! pass on. Each rule that makes a node is a [`Production`], whose children are flat, as they are in
//! the tree. `lower::shape::equations` derives all of this.

use crate::attributes::{Attribute, AttributeGrammar};
use crate::model::{AttributeIndex, Equation, Items};
use crate::shape::{Count, KindId, Type};
use oxyacc_syntax::source::Place;
use oxyacc_syntax::util::{hash::Map, iter::Gather};

#[derive(Default)]
pub struct Evaluation {
    pub attributes: Vec<Attribute>,
    /// For each attribute, its Rust type.
    pub types: Vec<String>,
    /// For each kind, its attributes.
    pub of_kind: Vec<Vec<usize>>,
    /// The inherited attributes that a root can have, which the program gives.
    pub given: Vec<usize>,
    pub productions: Vec<Production>,
    /// The declaration that each name in an equation turned out to mean.
    pub links: Map<Place, AttributeIndex>,
    /// For the test of circularity, and the classes.
    pub model: AttributeGrammar,
}

#[derive(Default)]
pub struct Production {
    /// What its nodes have on the tape: see [`Shape::kind_of`](crate::shape::Shape::kind_of).
    pub number: KindId,
    /// The node itself, and then its children in the order of the rule.
    pub positions: Vec<Position>,
    /// An inherited attribute that has none is passed on.
    pub equations: Vec<Equation>,
}

/// A node, or what one accessor gives of it.
pub struct Position {
    /// It is the children that have one of these marks, and the type beside that.
    pub marks: Vec<(u8, Type)>,
    pub slots: Vec<usize>,
    /// All that it can be, ascending.
    pub kinds: Vec<KindId>,
    pub count: Count,
    /// Whether there is at least one.
    pub is_required: bool,
    pub place: Place,
}

impl Evaluation {
    /// The attributes that each of these kinds has.
    pub fn common(&self, kinds: &[KindId]) -> Vec<usize> {
        let is_common = |index: &usize| kinds.iter().all(|&it| self.of_kind[it].contains(index));
        (0..self.attributes.len()).filter_vec(is_common)
    }

    /// The inherited attributes that any of these kinds has.
    pub fn inherited(&self, kinds: &[KindId]) -> Vec<usize> {
        let is_held = |index: &usize| kinds.iter().any(|&it| self.of_kind[it].contains(index));
        (0..self.attributes.len()).filter_vec(|it| self.attributes[*it].is_inherited && is_held(it))
    }
}

impl Production {
    /// The equation that defines an attribute for some of these items.
    pub fn equation(&self, position: usize, attribute: usize, items: Items) -> Option<&Equation> {
        self.equations.iter().find(|it| {
            (it.target.position, it.target.attribute) == (position, Some(attribute))
                && (it.items == items || it.items == Items::Each || items == Items::Each)
        })
    }
}
