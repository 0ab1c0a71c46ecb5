//! Tells what each symbol is in a tree, and which rules make a node.

use super::lists::Lists;
use super::outline::{Child, Outline};
use crate::model::SymbolIndex;
use oxyacc_syntax::util::graph::components;
use oxyacc_syntax::util::iter::Gather;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    /// `error` and the end of input, which no accessor gives.
    Hidden,
    Token,
    /// It gives one node, or maybe none.
    Node,
    /// A list, an option or a group. What it holds are children of the node around it.
    Spliced,
}

#[derive(Clone, Copy)]
pub struct Traits {
    pub role: Role,
    /// Whether it has the role `Node` and may give none.
    pub may_be_absent: bool,
    /// Whether it is a list or an option, or another name for one.
    is_collection: bool,
    /// Whether it is a list, or an option of one.
    repeats: bool,
    /// Whether it is a list, or a group in one.
    is_repeated: bool,
    /// Spliced symbols that hold each other have the same.
    cycle: usize,
}

pub struct Roles {
    pub lists: Lists,
    /// For each symbol.
    pub of: Vec<Traits>,
    /// For each rule.
    pub makes_node: Vec<bool>,
    /// All symbols, each after those whose node it passes on.
    pub order: Vec<SymbolIndex>,
    /// The spliced symbols, each after those in it. Only those of one recursive list are together.
    pub spliced: Vec<Vec<SymbolIndex>>,
}

impl Roles {
    pub fn new(outline: &Outline<'_>) -> Self {
        let unknown = Traits {
            role: Role::Hidden,
            may_be_absent: false,
            is_collection: false,
            repeats: false,
            is_repeated: false,
            cycle: 0,
        };
        let mut roles = Self {
            lists: Lists::new(outline),
            of: vec![unknown; outline.rules.len()],
            makes_node: vec![false; outline.children.len()],
            order: Vec::new(),
            spliced: Vec::new(),
        };
        // In a cycle of unit rules, the first symbol sees the next as hidden, and so makes a node.
        for symbols in ordered(outline, &|rule, _| outline.children[rule].len() == 1) {
            for symbol in symbols {
                roles.of[symbol] = roles.traits(outline, symbol);
                roles.order.push(symbol);
            }
        }
        let cycles = ordered(outline, &|rule, it| roles.may_splice(outline, rule, it));
        for (cycle, symbols) in cycles.iter().enumerate().rev() {
            for &symbol in symbols {
                roles.of[symbol].cycle = cycle;
                for &rule in &outline.rules[symbol] {
                    for it in &outline.children[rule] {
                        let is_inside = roles.may_splice(outline, rule, it)
                            && outline.definition(it.symbol).is_none();
                        roles.of[it.symbol].is_repeated |=
                            is_inside && roles.of[symbol].is_repeated;
                    }
                }
            }
        }
        roles.spliced = ordered(outline, &|rule, it| {
            roles.may_splice(outline, rule, it) && !roles.is_wrapped(outline, rule, it)
        });
        (roles.spliced).retain(|it| roles.of[it[0]].role == Role::Spliced);
        roles
    }

    fn traits(&mut self, outline: &Outline<'_>, symbol: SymbolIndex) -> Traits {
        let (rules, mut traits) = (&outline.rules[symbol], self.of[symbol]);
        if outline.tokens[symbol].is_some() && symbol >= SymbolIndex::FIRST_DECLARED {
            traits.role = Role::Token;
        }
        if rules.is_empty() {
            return traits;
        }
        let filled = rules
            .iter()
            .filter_vec(|&&it| !outline.children[it].is_empty());
        // The child of a rule that has only one, unless a name on it asks for a node around it.
        let only = |rule: usize| match &outline.children[rule][..] {
            [it] if filled.len() > 1 || outline.label(it).is_none() => Some(self.of[it.symbol]),
            _ => None,
        };
        let all_are = |role| (filled.iter()).all(|&&it| only(it).is_some_and(|it| it.role == role));
        let has_labels =
            |rule: usize| (outline.children[rule].iter()).any(|it| outline.label(it).is_some());
        let is_macro = outline.expanded.symbols[symbol].is_inline
            || !outline.is_written(symbol)
                && !rules
                    .iter()
                    .any(|&it| has_labels(it) || outline.holds(it, symbol));
        traits.is_repeated = self.lists.is_list[symbol] || outline.is_standard(symbol, "list");
        traits.is_collection = traits.is_repeated || outline.is_standard(symbol, "option");
        if outline.is_named(symbol) && rules.iter().all(|&it| !outline.written(it).asks_for_node())
        {
            traits.is_collection |= match filled[..] {
                [] => false,
                [&rule] if only(rule).is_some_and(|it| it.is_collection) => true,
                _ => filled.len() < rules.len() && all_are(Role::Token),
            };
            if traits.is_collection || is_macro && !all_are(Role::Node) {
                traits.role = Role::Spliced;
            }
        }
        traits.role = match traits.role == Role::Spliced || !outline.is_named(symbol) {
            true => Role::Spliced,
            false => Role::Node,
        };
        // The root is always there, so a start symbol makes a node where another would give none.
        let is_needed = filled.is_empty() || outline.model.starts.iter().any(|it| it.0 == symbol);
        traits.repeats = traits.is_repeated;
        for &rule in rules {
            let child = only(rule).filter(|it| it.role == Role::Node);
            let is_empty = outline.children[rule].is_empty();
            let may_give_none = child.map_or(is_empty, |it| it.may_be_absent);
            let passes_on = (is_empty || child.is_some()) && !(may_give_none && is_needed);
            self.makes_node[rule] =
                outline.written(rule).asks_for_node() || traits.role == Role::Node && !passes_on;
            traits.may_be_absent |= may_give_none && !self.makes_node[rule];
            traits.repeats |= traits.is_collection && only(rule).is_some_and(|it| it.repeats);
        }
        traits
    }

    fn may_splice(&self, outline: &Outline<'_>, rule: usize, child: &Child) -> bool {
        self.of[outline.lhs(rule)].role == Role::Spliced
            && !self.makes_node[rule]
            && self.of[child.symbol].role == Role::Spliced
    }

    /// Whether a spliced symbol needs a node around it here, or the tree would lose its nesting: it
    /// is a list that is an item of a list, or it holds itself.
    pub fn is_wrapped(&self, outline: &Outline<'_>, rule: usize, child: &Child) -> bool {
        let (lhs, symbol) = (outline.lhs(rule), child.symbol);
        let (outer, inner) = (self.of[lhs], self.of[symbol]);
        self.may_splice(outline, rule, child)
            && symbol != lhs
            && outline.is_named(symbol)
            && (outer.cycle == inner.cycle
                || outer.is_repeated && inner.repeats && !self.lists.is_punctuation[symbol])
    }
}

/// The components of the graph that leads from each symbol to those children that `follows` picks.
fn ordered(
    outline: &Outline<'_>,
    follows: &dyn Fn(usize, &Child) -> bool,
) -> Vec<Vec<SymbolIndex>> {
    let mut successors = vec![Vec::new(); outline.rules.len()];
    for (symbol, rules) in outline.rules.iter().enumerate() {
        for &rule in rules {
            for child in outline.children[rule].iter().filter(|it| follows(rule, it)) {
                successors[symbol].push(child.symbol.0);
            }
        }
    }
    (components(&successors).iter()).map_vec(|all| all.iter().map_vec(|&it| SymbolIndex(it)))
}
