//! General attribute grammars (Knuth, 1968): the model that the attributes of a `.y` and the
//! attribute language share, and the test that no tree has a circle.
//!
//! It knows only which attributes an equation reads, and nothing of values or notations. Its
//! productions are plain. A front end reduces optional and repeated positions to auxiliary symbols,
//! which no message names.

mod circle;
mod circularity;
mod smallest;
#[cfg(test)]
mod tests;

pub use circularity::Circularity;
use oxyacc_syntax::source::Place;

#[derive(Debug, Default)]
pub struct AttributeGrammar {
    pub symbols: Vec<Symbol>,
    pub productions: Vec<Production>,
    /// The symbols that can be the root of a tree.
    pub starts: Vec<usize>,
}

#[derive(Debug, Default)]
pub struct Symbol {
    pub name: String,
    pub attributes: Vec<Attribute>,
    /// A token has no productions, and its synthesized attributes are given.
    pub is_token: bool,
    /// The user did not write it. A tree is shown with the children of such a node in its place.
    pub is_auxiliary: bool,
}

#[derive(Clone, Debug)]
pub struct Attribute {
    pub name: String,
    pub is_inherited: bool,
    /// Its declaration.
    pub place: Place,
}

#[derive(Debug, Default)]
pub struct Production {
    /// The symbol at each position. Position 0 is the left side.
    pub symbols: Vec<usize>,
    /// How many values it has that belong to no symbol. They are at the position [`LOCAL`].
    pub locals: usize,
    pub equations: Vec<Equation>,
    pub place: Place,
}

/// The position of a production's local values.
pub const LOCAL: usize = usize::MAX;

/// An attribute of one position of a production.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Occurrence {
    pub position: usize,
    /// An index into the attributes of the symbol there.
    pub attribute: usize,
}

#[derive(Debug)]
pub struct Equation {
    pub defines: Occurrence,
    pub reads: Vec<Occurrence>,
    /// An equation that a front end made up, to pass a value along, has none.
    pub place: Option<Place>,
}

impl AttributeGrammar {
    /// Whether it is for this production to define the occurrence: a synthesized attribute of the
    /// left side, an inherited one of the right side, or a local value.
    pub fn is_output(&self, production: &Production, it: Occurrence) -> bool {
        let own = || &self.symbols[production.symbols[it.position]].attributes;
        it.position == LOCAL || own()[it.attribute].is_inherited == (it.position > 0)
    }
}
