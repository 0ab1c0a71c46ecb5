//! The shape of a typed tree: its kinds of node, their enums and accessors, and what each rule adds.
//!
//! A node holds its children flat, with nothing for the lists, options and groups between them. An
//! accessor knows its children by their kinds, and where those do not tell, as in `a? ',' a?`, by a
//! small number that the parser puts on them: their *mark*. `lower::shape` derives all of this.

use crate::evaluation::Evaluation;
use oxyacc_syntax::source::Place;
use oxyacc_syntax::util::index::index_type;

index_type!(
    /// A token's is its `SymbolId`. Those of nodes follow.
    KindId, #[inline]
);

#[derive(Default)]
pub struct Shape {
    pub kinds: Vec<Kind>,
    pub token_count: usize,
    pub enums: Vec<Enum>,
    /// The names of nonterminals that can be just what an earlier type can.
    pub aliases: Vec<(String, Type)>,
    /// For each `RuleId`.
    pub rules: Vec<RulePlan>,
    /// For each start symbol.
    pub roots: Vec<Root>,
    pub attributes: Option<Evaluation>,
    /// The kind of each number past [`Self::kinds`].
    pub variants: Vec<KindId>,
}

#[derive(Default)]
pub struct Kind {
    /// A Rust identifier, which no other kind has.
    pub name: String,
    /// The rules that make it, as they were written but without code.
    pub rules: Vec<String>,
    pub accessors: Vec<Accessor>,
    pub place: Place,
}

#[derive(Default)]
pub struct Enum {
    pub name: String,
    /// Two or more kinds of node, ascending. No other enum has the same.
    pub kinds: Vec<KindId>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Type {
    /// One kind of node or token.
    Kind(KindId),
    /// With its index in [`Shape::enums`].
    Enum(usize),
}

pub struct Accessor {
    /// A Rust identifier.
    pub name: String,
    pub count: Count,
    /// `None` if a token can be among its children, which are then untyped.
    pub gives: Option<Type>,
    /// It gives the children that have one of these marks, and the type beside that.
    pub children: Vec<(u8, Type)>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Count {
    One,
    Optional,
    Many,
}

/// What a reduction does to the tree: the steps, and then a node around all of the rule.
#[derive(Clone, Default)]
pub struct RulePlan {
    pub steps: Vec<Step>,
    pub node: Option<KindId>,
    /// How many symbols of the rule are on the stack after the steps.
    pub length: usize,
}

/// `above` is the number of symbols on the stack above those that are meant.
#[derive(Clone, Copy)]
pub enum Step {
    /// Sets these bits in the mark of each child that one symbol gave.
    Mark { above: usize, bits: u8 },
    /// Replaces `length` symbols by one, a node that holds them.
    Wrap {
        above: usize,
        length: usize,
        kind: KindId,
    },
}

#[derive(Clone, Copy)]
pub struct Root {
    pub gives: Type,
    /// The node to put around the start symbol, if that makes none of its own.
    pub wrapper: Option<KindId>,
}

impl Shape {
    /// The kind that a number on the tape stands for. With attributes, each rule of a kind has a
    /// number of its own, since it has its own equations.
    pub fn kind_id(&self, number: usize) -> KindId {
        match number.checked_sub(self.kinds.len()) {
            Some(variant) => self.variants[variant],
            None => KindId::new(number),
        }
    }

    pub fn kind_of(&self, number: usize) -> &Kind {
        &self.kinds[self.kind_id(number)]
    }

    pub fn is_token(&self, kind: KindId) -> bool {
        kind.index() < self.token_count
    }

    pub fn kinds_of<'a>(&'a self, of: &'a Type) -> &'a [KindId] {
        match of {
            Type::Kind(kind) => std::slice::from_ref(kind),
            Type::Enum(index) => &self.enums[*index].kinds,
        }
    }

    pub fn name_of(&self, of: Type) -> &str {
        match of {
            Type::Kind(kind) => &self.kinds[kind].name,
            Type::Enum(index) => &self.enums[index].name,
        }
    }

    /// Whether `whole` can be all of these kinds.
    pub fn covers(&self, whole: Type, kinds: &[KindId]) -> bool {
        let all = self.kinds_of(&whole);
        kinds.iter().all(|it| all.binary_search(it).is_ok())
    }
}
