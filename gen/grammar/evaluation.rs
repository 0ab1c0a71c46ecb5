//! The attributes of a typed tree, as the generated evaluator needs them.
//!
//! They belong to kinds of node and not to nonterminals, so a rule that makes no node has nothing to
//! pass on. Each rule that makes a node is a [`Production`], whose children are flat, as they are in
//! the tree. `lower::shape::equations` derives all of this.

use crate::attributes::AttributeGrammar;
use crate::model::{self, Items};
use crate::shape::{Count, KindId, Type};
use oxyacc_syntax::source::Place;
use std::fmt;

#[derive(Default)]
pub struct Evaluation {
    pub attributes: Vec<Attribute>,
    /// For each kind, its attributes.
    pub of_kind: Vec<Vec<usize>>,
    /// The inherited attributes that a root can have, which the program gives.
    pub given: Vec<usize>,
    pub productions: Vec<Production>,
    /// The attribute that each name in an equation turned out to be.
    pub links: Vec<(Place, model::AttributeIndex)>,
    /// For the test of circularity, and the classes.
    pub model: AttributeGrammar,
}

pub struct Attribute {
    pub name: String,
    pub rust_type: String,
    pub is_inherited: bool,
    pub place: Place,
}

pub struct Production {
    pub kind: KindId,
    /// What its nodes have on the tape: see [`Shape::kind_of`](crate::shape::Shape::kind_of).
    pub number: KindId,
    /// In the order of the rule. Position 0 is the node itself, so these count from 1.
    pub children: Vec<Child>,
    pub equations: Vec<Equation>,
    pub place: Place,
}

/// What one accessor gives of the nodes of a production.
pub struct Child {
    /// It is the children that have one of these marks, and the type beside that.
    pub marks: Vec<(u8, Type)>,
    /// All that it can be, ascending.
    pub kinds: Vec<KindId>,
    pub count: Count,
    /// Whether there is at least one.
    pub is_required: bool,
    pub place: Place,
}

pub struct Equation {
    pub items: Items,
    pub position: usize,
    pub attribute: usize,
    /// For each occurrence in the expression, its position and its attribute if it has one. The
    /// equation's own position stands for one item, and any other for all of them.
    pub reads: Vec<(usize, Option<usize>)>,
    /// An inherited attribute that is passed on has none.
    pub written: Option<model::Equation>,
}

impl Evaluation {
    /// The attributes that each of these kinds has.
    pub fn common(&self, kinds: &[KindId]) -> Vec<usize> {
        let mut common = self.of_kind[kinds[0]].clone();
        for &kind in kinds {
            common.retain(|it| self.of_kind[kind].contains(it));
        }
        common
    }

    /// The inherited attributes that any of these kinds has.
    pub fn inherited(&self, kinds: &[KindId]) -> Vec<usize> {
        let mut inherited = Vec::new();
        for (index, it) in self.attributes.iter().enumerate() {
            if it.is_inherited && kinds.iter().any(|&it| self.of_kind[it].contains(&index)) {
                inherited.push(index);
            }
        }
        inherited
    }
}

impl fmt::Debug for Evaluation {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str("Evaluation")
    }
}
