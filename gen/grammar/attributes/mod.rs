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
    /// The attribute of an occurrence that is not local.
    pub fn attribute(&self, production: &Production, occurrence: Occurrence) -> &Attribute {
        &self.symbols[production.symbols[occurrence.position]].attributes[occurrence.attribute]
    }

    /// Whether it is for this production to define the occurrence: a synthesized attribute of the
    /// left side, an inherited one of the right side, or a local value.
    pub fn is_output(&self, production: &Production, occurrence: Occurrence) -> bool {
        occurrence.position == LOCAL
            || self.attribute(production, occurrence).is_inherited == (occurrence.position > 0)
    }

    /// Numbers the occurrences of a production, position by position and the local ones last.
    pub fn vertices(&self, production: &Production) -> Vertices {
        let (mut firsts, mut count) = (Vec::new(), 0);
        for &symbol in &production.symbols {
            firsts.push(count);
            count += self.symbols[symbol].attributes.len();
        }
        firsts.push(count);
        count += production.locals;
        Vertices { firsts, count }
    }
}

/// The vertices of a production's dependency graph.
pub struct Vertices {
    /// The first of each position, and then the first local one.
    firsts: Vec<usize>,
    pub count: usize,
}

impl Vertices {
    pub fn of(&self, occurrence: Occurrence) -> usize {
        self.firsts[occurrence.position.min(self.firsts.len() - 1)] + occurrence.attribute
    }
}
