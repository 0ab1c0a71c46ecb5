//! Tells what each symbol is in a tree, and which rules make a node.

use super::lists::Lists;
use super::outline::{Child, Outline};
use crate::model::SymbolIndex;
use oxyacc_syntax::util::graph::components;
use oxyacc_syntax::util::iter::Gather;

#[derive(Clone, Copy, Default, PartialEq)]
pub enum Role {
    /// `error` and the end of input, which no accessor gives.
    #[default]
    Hidden,
    Token,
    /// It gives one node, or maybe none.
    Node,
    /// A list, an option or a group. What it holds are children of the node around it.
    Spliced,
}

#[derive(Clone, Copy, Default)]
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
        let mut roles = Self {
            lists: Lists::new(outline),
            of: vec![Traits::default(); outline.rules.len()],
            makes_node: vec![false; outline.expanded.rules.len()],
            order: Vec::new(),
            spliced: Vec::new(),
        };
        // In a cycle of unit rules, the first symbol sees the next as hidden, and so makes a node.
        for symbols in &ordered(outline, &|it| outline.children(it.rule).len() == 1) {
            for &symbol in symbols {
                roles.of[symbol] = roles.traits(outline, symbol);
                roles.order.push(symbol);
            }
        }
        let mut cycles = ordered(outline, &|it| roles.may_splice(outline, it));
        while let Some(symbols) = cycles.pop() {
            for &symbol in &symbols {
                roles.of[symbol].cycle = cycles.len();
                for &rule in outline.rules(symbol) {
                    for it in outline.children(rule) {
                        if roles.may_splice(outline, it) && outline.definition(it.symbol).is_none()
                        {
                            roles.of[it.symbol].is_repeated |= roles.of[symbol].is_repeated;
                        }
                    }
                }
            }
        }
        let is_flat = |it: &Child| roles.may_splice(outline, it) && !roles.is_wrapped(outline, it);
        for symbols in &ordered(outline, &is_flat) {
            if roles.of[symbols[0]].role == Role::Spliced {
                roles.spliced.push(symbols.clone());
            }
        }
        roles
    }

    fn traits(&mut self, outline: &Outline<'_>, symbol: SymbolIndex) -> Traits {
        let (rules, mut traits) = (outline.rules(symbol), self.of[symbol]);
        if outline.tokens[symbol].is_some() && symbol >= SymbolIndex::FIRST_DECLARED {
            traits.role = Role::Token;
        }
        if rules.is_empty() {
            return traits;
        }
        let filled = (rules.iter()).count_where(|&&it| !outline.children(it).is_empty());
        let is_plain = |it: &Child| it.symbol != symbol && outline.label(it).is_none();
        let is_plain = |&rule: &usize| outline.children(rule).iter().all(is_plain);
        let is_macro = outline.expanded.symbols[symbol].is_inline
            || !outline.is_written(symbol) && rules.iter().all(is_plain);
        // The child of a rule that has only one, unless a name on it asks for a node around it.
        let only = |rule: usize| match outline.children(rule) {
            [it] if filled > 1 || outline.label(it).is_none() => Some(&self.of[it.symbol]),
            _ => None,
        };
        let (mut tokens, mut nodes, mut has_collection, mut is_asked) = (0, 0, false, false);
        for &rule in rules {
            is_asked |= outline.written(rule).asks_for_node();
            if let Some(it) = only(rule) {
                tokens += usize::from(it.role == Role::Token);
                nodes += usize::from(it.role == Role::Node);
                has_collection |= it.is_collection;
            }
        }
        traits.is_repeated = self.lists.is_list[symbol] || outline.is_standard(symbol, "list");
        traits.is_collection = traits.is_repeated || outline.is_standard(symbol, "option");
        let mut is_spliced = !outline.is_named(symbol);
        if !is_spliced && !is_asked {
            traits.is_collection |= filled == 1 && has_collection
                || filled > 0 && filled < rules.len() && tokens == filled;
            is_spliced = traits.is_collection || is_macro && nodes < filled;
        }
        traits.role = match is_spliced {
            true => Role::Spliced,
            false => Role::Node,
        };
        // The root is always there, so a start symbol makes a node where another would give none.
        let is_needed = filled == 0 || outline.model.starts.iter().any(|it| it.0 == symbol);
        traits.repeats = traits.is_repeated;
        for &rule in rules {
            let (passes_on, may_give_none) = match only(rule) {
                Some(it) if it.role == Role::Node => (true, it.may_be_absent),
                _ if outline.children(rule).is_empty() => (true, true),
                _ => (false, false),
            };
            let passes_on = passes_on && !(may_give_none && is_needed);
            traits.repeats |= traits.is_collection && matches!(only(rule), Some(it) if it.repeats);
            self.makes_node[rule] =
                outline.written(rule).asks_for_node() || traits.role == Role::Node && !passes_on;
            traits.may_be_absent |= may_give_none && !self.makes_node[rule];
        }
        traits
    }

    fn may_splice(&self, outline: &Outline<'_>, child: &Child) -> bool {
        self.of[outline.lhs(child.rule)].role == Role::Spliced
            && !self.makes_node[child.rule]
            && self.of[child.symbol].role == Role::Spliced
    }

    /// Whether a spliced symbol needs a node around it here, or the tree would lose its nesting: it
    /// is a list that is an item of a list, or it holds itself.
    pub fn is_wrapped(&self, outline: &Outline<'_>, child: &Child) -> bool {
        let (lhs, symbol) = (outline.lhs(child.rule), child.symbol);
        let (outer, inner) = (&self.of[lhs], &self.of[symbol]);
        self.may_splice(outline, child)
            && symbol != lhs
            && outline.is_named(symbol)
            && (outer.cycle == inner.cycle
                || outer.is_repeated && inner.repeats && !self.lists.is_punctuation[symbol])
    }
}

/// The components of the graph that leads from each symbol to those children that `follows` picks.
fn ordered(outline: &Outline<'_>, follows: &dyn Fn(&Child) -> bool) -> Vec<Vec<SymbolIndex>> {
    let mut successors = vec![Vec::new(); outline.rules.len()];
    for child in &outline.all_children {
        if follows(child) {
            successors[outline.lhs(child.rule)].push(child.symbol.0);
        }
    }
    (components(&successors).iter()).map_vec(|all| all.iter().map_vec(|&it| SymbolIndex(it)))
}
