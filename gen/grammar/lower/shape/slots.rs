//! Finds the children that each spliced symbol can give, and marks them so that they can be told apart.
//!
//! A *slot* is one place in a spliced symbol where a token or a node can stand, however deep in its
//! groups and lists. Slots do not depend on the names in a group, since groups that are alike but
//! for those are one symbol to the parser. Only slots that can hold the same kind get different marks.

use super::kinds::{Kinds, ascending};
use super::outline::{Child, Outline};
use super::roles::{Role, Roles};
use crate::model::{SymbolIndex, Term};
use crate::shape::{KindId, Shape, Type};
use oxyacc_syntax::diagnostic::Diagnostic;
use oxyacc_syntax::source::Place;
use oxyacc_syntax::util::{hash::Set, iter::Gather, text::is_among, text::run_length};
use oxyacc_syntax::vocabulary::Token;

const MAX_SLOTS: usize = 5000;
/// Of groups and instances in each other, which `fields` follows by recursion.
const MAX_DEPTH: usize = 300;
/// The parameters of standard rules that are left out of their values.
const DELIMITERS: &str = "SEP OPEN CLOSE";

#[derive(Clone, Copy)]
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
    weight: Weight,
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
    /// Its own, and those of the symbols that it makes one recursive list with.
    pub rules: Vec<usize>,
    /// Whether an item has several parts that matter, as `NAME '=' expr` has.
    pub is_compound: bool,
    weight: Weight,
    depth: usize,
}

/// What a node is made of.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Source {
    Rule(usize),
    Wrapped(SymbolIndex),
}

pub struct Slots<'a> {
    pub outline: &'a Outline<'a>,
    pub roles: &'a Roles,
    /// For each symbol.
    pub splices: Vec<Splice>,
    /// For each child. In a rule that makes a node, `accessors` chooses the bits.
    pub placed: Vec<Placed>,
    /// For each symbol that is not spliced, the one slot that it is.
    own: Vec<Option<Slot>>,
}

/// Slots that were given their marks, each with the owners that must not get another's children.
#[derive(Default)]
pub struct Claims {
    pub slots: Vec<Slot>,
    pub owners: Vec<Vec<usize>>,
}

impl Claims {
    /// Adds the slots with the least bits in their marks that keep all owners apart, and gives those.
    pub fn add(&mut self, slots: &[Slot], owners: &[Vec<usize>], shape: &Shape) -> Option<u8> {
        let count = self.slots.len();
        'bits: for bits in 0..=u8::MAX {
            self.slots.truncate(count);
            self.owners.truncate(count);
            for (at, &Slot { mark, of }) in slots.iter().enumerate() {
                let (mark, mut is_new) = (mark | bits, true);
                for (index, other) in self.slots.iter().enumerate() {
                    let is_shared = |&it: &KindId| shape.covers(other.of, &[it]);
                    if other.mark == mark && self.owners[index] == owners[at] {
                        is_new &= other.of != of;
                    } else if other.mark == mark && shape.kinds_of(&of).iter().any(is_shared) {
                        continue 'bits;
                    }
                }
                if is_new {
                    self.slots.push(Slot { mark, of });
                    self.owners.push(owners[at].clone());
                }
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
    let is_sign = |alias: &str| run_length(alias, |it| !it.is_alphanumeric()) == alias.len();
    token.name.is_none() || token.is_keyword || matches!(&token.alias, Some(it) if is_sign(it))
}

impl<'a> Slots<'a> {
    pub fn new(outline: &'a Outline<'a>, roles: &'a Roles, kinds: &Kinds<'_>) -> Option<Self> {
        let mut slots = Self {
            outline,
            roles,
            splices: vec![Splice::default(); outline.rules.len()],
            placed: vec![Placed::default(); outline.all_children.len()],
            own: (kinds.of_symbol.iter()).map_vec(|&it| Some(Slot { mark: 0, of: it? })),
        };
        for symbols in &roles.spliced {
            let mut splice = slots.find_items(kinds, symbols);
            if slots.place(kinds, &mut splice).is_none() {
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
    pub fn of(&self, child: &Child) -> &[Slot] {
        let splice = &self.splices[child.symbol];
        match splice.rules.is_empty() || self.placed[child.index].wrapper.is_some() {
            true => self.own[child.symbol].as_slice(),
            false => &splice.slots,
        }
    }

    /// The slots of all children of a node, with the bits that those have so far.
    pub fn of_source(&self, source: Source) -> Vec<Slot> {
        let (rule, mut all) = match source {
            Source::Rule(rule) => (rule, Vec::new()),
            Source::Wrapped(symbol) => return self.splices[symbol].slots.clone(),
        };
        for child in self.outline.children(rule) {
            for &Slot { mark, of } in self.of(child) {
                let mark = mark | self.placed[child.index].bits;
                all.push(Slot { mark, of });
            }
        }
        all
    }

    /// The slot in a spliced symbol for the node of one of its own rules. In other symbols it is 0.
    pub fn of_node(&self, symbol: SymbolIndex, kind: KindId) -> usize {
        (self.splices[symbol].slots.iter()).count_while(|it| it.of != Type::Kind(kind))
    }

    /// Whether a rule of a list holds the rest of it.
    pub fn is_step(&self, rule: usize) -> bool {
        (self.outline.children(rule).iter()).any(|it| self.placed[it.index].is_rest)
    }

    fn weight(&self, child: &Child) -> Weight {
        let (outline, lists, placed) = (self.outline, &self.roles.lists, &self.placed[child.index]);
        let lhs = &outline.model.symbols[outline.written(child.rule).lhs];
        let is_delimiter = matches!(outline.model.uses[child.source].term, Term::Parameter(at)
            if lhs.is_standard && is_among(DELIMITERS, &lhs.parameters[at].text));
        let is_between = lists.is_list[outline.lhs(child.rule)] && lists.is_separator[child.index];
        let token = outline.tokens[child.symbol];
        match (self.roles.of[child.symbol].role, token) {
            _ if is_delimiter || is_between || placed.is_rest => Weight::Separator,
            _ if outline.holds(child.rule, SymbolIndex::ERROR) => Weight::Separator,
            (Role::Hidden, _) => Weight::Separator,
            _ if lists.is_punctuation[child.symbol] => Weight::Punctuation,
            (Role::Spliced, _) if placed.wrapper.is_none() => self.splices[child.symbol].weight,
            (_, Some((_, token))) if is_literal(token) => Weight::Literal,
            (_, Some(_)) => Weight::Token,
            _ => Weight::Node,
        }
    }

    /// Settles all about the children of these symbols but their marks.
    fn find_items(&mut self, kinds: &Kinds<'_>, symbols: &[SymbolIndex]) -> Splice {
        let (outline, roles) = (self.outline, self.roles);
        let (mut splice, is_standard) = (Splice::default(), outline.is_standard(symbols[0], ""));
        for &symbol in symbols {
            splice.rules.extend_from_slice(outline.rules(symbol));
        }
        for &rule in &splice.rules {
            if roles.makes_node[rule] {
                splice.weight = Weight::Node;
                continue;
            }
            let mut most = Weight::Separator;
            for child in outline.children(rule) {
                let (placed, inner) = (&mut self.placed[child.index], &self.splices[child.symbol]);
                placed.is_rest = symbols.contains(&child.symbol);
                if roles.is_wrapped(outline, child) {
                    placed.wrapper = kinds.wrapper(child.symbol);
                }
                if !outline.is_written(child.symbol) && placed.wrapper.is_none() {
                    splice.depth = splice.depth.max(inner.depth + 1);
                    splice.is_compound |= inner.is_compound;
                }
                let weight = self.weight(child);
                splice.is_compound |= weight >= Weight::Token && most >= Weight::Token;
                (self.placed[child.index].weight, most) = (weight, most.max(weight));
            }
            // The heaviest children are candidates, of which the lightest kinds are ruled out below.
            for child in outline.children(rule) {
                self.placed[child.index].is_item = self.placed[child.index].weight == most;
            }
            splice.weight = splice.weight.max(most);
        }
        // The `';'` of `(stmt | ';')` is no item, but the `','` of `('+' | ',')` is.
        let least = match splice.weight {
            Weight::Node if !is_standard => Weight::Literal,
            Weight::Token if roles.lists.is_list[symbols[0]] => Weight::Literal,
            _ => Weight::Punctuation,
        };
        for &rule in &splice.rules {
            for child in outline.children(rule) {
                let placed = &mut self.placed[child.index];
                placed.is_item = placed.weight >= least && (placed.is_item || is_standard);
            }
        }
        splice
    }

    /// Gives `None` past a limit.
    fn place(&mut self, kinds: &Kinds<'_>, splice: &mut Splice) -> Option<()> {
        let (outline, shape, mut claims) = (self.outline, &kinds.shape, Claims::default());
        // The nodes of a group's own alternatives come first, since nothing can mark them.
        for &rule in &splice.rules {
            if let Some(kind) = kinds.of_rule[rule] {
                let of = Type::Kind(kind);
                claims.add(&[Slot { mark: 0, of }], &[vec![kind.index(), 0]], shape)?;
            }
        }
        // Children that are sure to have the same names share their slots.
        let (mut known, mut places) = (Set::default(), Vec::new());
        let symbol = outline.lhs(splice.rules[0]);
        for &rule in &splice.rules {
            for child in outline.children(rule) {
                let placed = self.placed[child.index];
                let identity = match outline.model.uses[child.source].term {
                    _ if placed.is_rest || kinds.of_rule[rule].is_some() => continue,
                    _ if outline.definition(symbol).is_none() => (0, child.source.index()),
                    Term::Parameter(at) => (1, at),
                    Term::Symbol(_) => (2, 0),
                    _ if outline.is_standard(symbol, "") => (2, 0),
                    _ => (0, child.source.index()),
                };
                let label = outline.label(child).map_or("", |it| &it.text);
                let key = (child.symbol, identity, label, placed.is_item);
                let twin = known.intern(key);
                if twin == places.len() {
                    let (slots, first) = (self.of(child), claims.slots.len());
                    (first + slots.len() <= MAX_SLOTS && splice.depth <= MAX_DEPTH).then_some(())?;
                    let owners = (first..first + slots.len()).map_vec(|it| vec![it]);
                    places.push((first, claims.add(slots, &owners, shape)?));
                }
                let placed = &mut self.placed[child.index];
                (placed.first, placed.bits) = places[twin];
            }
        }
        splice.slots = claims.slots;
        Some(())
    }
}

/// All that can be in some of these slots, ascending.
pub fn kinds_in(all: &[Slot], some: &[usize], shape: &Shape) -> Vec<KindId> {
    let mut kinds = Vec::new();
    for &slot in some {
        kinds.extend_from_slice(shape.kinds_of(&all[slot].of));
    }
    ascending(kinds)
}
