//! Finds the children that each spliced symbol can give, and marks them so that they can be told apart.
//!
//! A *slot* is one place in a spliced symbol where a token or a node can stand, however deep in its
//! groups and lists. Slots do not depend on the names in a group, since groups that are alike but
//! for those are one symbol to the parser. Only slots that can hold the same kind get different marks.

use super::kinds::Kinds;
use super::outline::{Child, Outline};
use super::roles::{Role, Roles};
use crate::model::{SymbolIndex, Term};
use crate::shape::{KindId, Shape, Type};
use oxyacc_syntax::diagnostic::Diagnostic;
use oxyacc_syntax::source::Place;
use oxyacc_syntax::util::hash::Map;
use oxyacc_syntax::util::iter::{Gather, PushAll};
use oxyacc_syntax::vocabulary::Token;

const MAX_SLOTS: usize = 5000;
/// Of groups and instances in each other, which `fields` follows by recursion.
const MAX_DEPTH: usize = 300;
/// The parameters of standard rules that are left out of their values.
const DELIMITERS: [&str; 3] = ["SEP", "OPEN", "CLOSE"];

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Slot {
    pub mark: u8,
    pub of: Type,
}

/// What becomes of one child of a rule.
#[derive(Clone, Copy, Default)]
pub struct Placed {
    pub bits: u8,
    /// The node that is put around it.
    pub wrapper: Option<KindId>,
    /// In a spliced symbol, the index of its first slot there.
    pub first: usize,
    /// Whether a name on that symbol stands for this child, which is then no separator.
    pub is_item: bool,
    /// Whether it is the rest of the list that it is in.
    pub is_rest: bool,
}

/// How much a child says. A name on a sequence stands for the children in it that say most.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
enum Weight {
    #[default]
    Separator,
    Punctuation,
    Literal,
    Token,
    Node,
}

/// What is known of a spliced symbol.
#[derive(Clone, Default)]
pub struct Splice {
    pub slots: Vec<Slot>,
    /// It and the symbols that it makes one recursive list with.
    pub symbols: Vec<SymbolIndex>,
    /// Whether an item has several parts that matter, as `NAME '=' expr` has.
    pub is_compound: bool,
    weight: Weight,
    depth: usize,
}

pub struct Slots {
    /// For each symbol.
    pub splices: Vec<Splice>,
    /// For each child of each rule. In a rule that makes a node, `accessors` chooses the bits.
    pub placed: Vec<Vec<Placed>>,
    /// For each symbol that is not spliced, the one slot that it is.
    own: Vec<Option<Slot>>,
}

/// Slots that were given their marks, each with the owners that must not get another's children.
#[derive(Default)]
pub struct Claims(pub Vec<(Slot, Vec<usize>)>);

impl Claims {
    /// Adds the slots with the least bits in their marks that keep all owners apart, and gives those.
    pub fn add(&mut self, slots: &[Slot], owners: &[Vec<usize>], shape: &Shape) -> Option<u8> {
        let count = self.0.len();
        'bits: for bits in 0..=u8::MAX {
            self.0.truncate(count);
            for (&Slot { mark, of }, owners) in slots.iter().zip(owners) {
                let (mark, mut is_new) = (mark | bits, true);
                for (other, others) in self.0.iter().filter(|it| it.0.mark == mark) {
                    let is_shared = |it: &KindId| shape.covers(other.of, &[*it]);
                    if others == owners {
                        is_new &= other.of != of;
                    } else if shape.kinds_of(&of).iter().any(is_shared) {
                        continue 'bits;
                    }
                }
                (self.0).push_all(is_new.then(|| (Slot { mark, of }, owners.clone())));
            }
            return Some(bits);
        }
        None
    }
}

pub fn refuse(outline: &Outline<'_>, place: Place) {
    let error = Diagnostic::error(place, "this has too many children for one node of a tree");
    let note = "give a part of it a rule of its own, with a `%node`";
    outline.expanded.reporter.push(error.note(note));
}

/// Whether a token's text is always the same.
pub fn is_literal(token: &Token) -> bool {
    let is_sign = |alias: &String| !alias.contains(char::is_alphanumeric);
    token.name.is_none() || token.is_keyword || token.alias.as_ref().is_some_and(is_sign)
}

impl Slots {
    pub fn new(outline: &Outline<'_>, roles: &Roles, kinds: &Kinds, shape: &Shape) -> Option<Self> {
        let mut slots = Self {
            splices: vec![Splice::default(); outline.rules.len()],
            placed: (outline.children.iter()).map_vec(|it| vec![Placed::default(); it.len()]),
            own: (kinds.of_symbol.iter()).map_vec(|it| it.map(|of| Slot { mark: 0, of })),
        };
        for symbols in &roles.spliced {
            let mut splice = slots.find_items(outline, roles, kinds, symbols);
            if slots.place(outline, kinds, shape, &mut splice).is_none() {
                refuse(outline, outline.expanded.symbols[symbols[0]].location.place);
                return None;
            }
            for &symbol in symbols {
                slots.splices[symbol] = splice.clone();
            }
        }
        Some(slots)
    }

    /// The slots of a child, without its own bits.
    pub fn of(&self, child: &Child, placed: Placed) -> &[Slot] {
        match &self.splices[child.symbol] {
            it if it.symbols.is_empty() || placed.wrapper.is_some() => {
                self.own[child.symbol].as_slice()
            }
            it => &it.slots,
        }
    }

    fn weight(&self, outline: &Outline<'_>, roles: &Roles, rule: usize, at: usize) -> Weight {
        let (child, placed) = (&outline.children[rule][at], self.placed[rule][at]);
        let lhs = &outline.model.symbols[outline.written(rule).lhs];
        let is_delimiter = match outline.model.uses[child.source].term {
            Term::Parameter(at) => {
                lhs.is_standard && DELIMITERS.contains(&&*lhs.parameters[at].text)
            }
            _ => false,
        };
        match (roles.of[child.symbol].role, outline.tokens[child.symbol]) {
            _ if is_delimiter || placed.is_rest => Weight::Separator,
            _ if roles.lists.separators[rule] == Some(at) => Weight::Separator,
            _ if outline.holds(rule, SymbolIndex::ERROR) => Weight::Separator,
            (Role::Hidden, _) => Weight::Separator,
            _ if roles.lists.is_punctuation[child.symbol] => Weight::Punctuation,
            (Role::Spliced, _) if placed.wrapper.is_none() => self.splices[child.symbol].weight,
            (_, Some((_, token))) if is_literal(token) => Weight::Literal,
            (_, Some(_)) => Weight::Token,
            _ => Weight::Node,
        }
    }

    /// Settles all about the children of these symbols but their marks.
    fn find_items(
        &mut self,
        outline: &Outline<'_>,
        roles: &Roles,
        kinds: &Kinds,
        symbols: &[SymbolIndex],
    ) -> Splice {
        let (mut splice, mut weighed) = (Splice::default(), Vec::new());
        splice.symbols = symbols.to_vec();
        let is_standard = outline.is_standard(symbols[0], "");
        for &rule in symbols.iter().concat_map(|&it| &outline.rules[it]) {
            if roles.makes_node[rule] {
                splice.weight = Weight::Node;
                continue;
            }
            let mut weights = Vec::new();
            for (at, child) in outline.children[rule].iter().enumerate() {
                let placed = &mut self.placed[rule][at];
                placed.is_rest = symbols.contains(&child.symbol);
                placed.wrapper = (kinds.wrapper(child.symbol, roles))
                    .filter(|_| roles.is_wrapped(outline, rule, child));
                let inner = &self.splices[child.symbol];
                if !outline.is_written(child.symbol) && placed.wrapper.is_none() {
                    splice.depth = splice.depth.max(inner.depth + 1);
                    splice.is_compound |= inner.is_compound;
                }
                weights.push(self.weight(outline, roles, rule, at));
            }
            splice.is_compound |= weights.iter().count_where(|&&it| it >= Weight::Token) > 1;
            let most = weights.iter().copied().greatest().unwrap_or_default();
            splice.weight = splice.weight.max(most);
            weighed.push((rule, weights, most));
        }
        // The `';'` of `(stmt | ';')` is no item, but the `','` of `('+' | ',')` is.
        let least = match splice.weight {
            Weight::Node if !is_standard => Weight::Literal,
            Weight::Token if roles.lists.is_list[symbols[0]] => Weight::Literal,
            _ => Weight::Punctuation,
        };
        for (rule, weights, most) in weighed {
            for (placed, weight) in self.placed[rule].iter_mut().zip(weights) {
                placed.is_item = weight >= least && (weight == most || is_standard);
            }
        }
        splice
    }

    /// Gives `None` past a limit.
    fn place(
        &mut self,
        outline: &Outline<'_>,
        kinds: &Kinds,
        shape: &Shape,
        splice: &mut Splice,
    ) -> Option<()> {
        let (mut claims, symbol) = (Claims::default(), splice.symbols[0]);
        let rules = (splice.symbols.iter().concat_map(|&it| &outline.rules[it])).collect_vec();
        // The nodes of a group's own alternatives come first, since nothing can mark them.
        for kind in rules.iter().filter_map(|&&it| kinds.of_rule[it]) {
            let of = Type::Kind(kind);
            claims.add(&[Slot { mark: 0, of }], &[vec![kind.index(), 0]], shape)?;
        }
        // Children that are sure to have the same names share their slots.
        let mut known = Map::default();
        for &rule in rules.into_iter().filter(|&&it| kinds.of_rule[it].is_none()) {
            for (at, child) in outline.children[rule].iter().enumerate() {
                let placed = self.placed[rule][at];
                let identity = match outline.model.uses[child.source].term {
                    _ if placed.is_rest => continue,
                    _ if outline.definition(symbol).is_none() => (0, child.source.index()),
                    Term::Parameter(at) => (1, at),
                    Term::Symbol(_) => (2, 0),
                    _ if outline.is_standard(symbol, "") => (2, 0),
                    _ => (0, child.source.index()),
                };
                let label = outline.label(child).map(|it| &*it.text);
                let key = (child.symbol, identity, label, placed.is_item);
                if !known.contains_key(&key) {
                    let (slots, first) = (self.of(child, placed), claims.0.len());
                    (first + slots.len() <= MAX_SLOTS && splice.depth <= MAX_DEPTH).then_some(())?;
                    let owners = (first..first + slots.len()).map_vec(|it| vec![it]);
                    known.insert(key, (first, claims.add(slots, &owners, shape)?));
                }
                let placed = &mut self.placed[rule][at];
                (placed.first, placed.bits) = known[&key];
            }
        }
        splice.slots = claims.0.iter().map_vec(|it| it.0);
        Some(())
    }
}
