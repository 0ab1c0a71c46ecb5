//! Gives each node its kind and each nonterminal its type, and names both.
//!
//! What the user named comes first, then nonterminals, then alternatives, then tokens. A derived name
//! that is taken gets a number, so only a `%node` can cause an error.

use super::names::{Names, camel_case};
use super::outline::Outline;
use super::roles::{Role, Roles};
use crate::Grammar;
use crate::model::SymbolIndex;
use crate::shape::{Enum, Kind, KindId, Shape, Type};
use oxyacc_syntax::diagnostic::Diagnostic;
use oxyacc_syntax::names::{identifier, preferred_variant};
use oxyacc_syntax::source::Place;
use oxyacc_syntax::util::hash::Map;
use oxyacc_syntax::util::iter::{Gather, PushAll};
use oxyacc_syntax::util::order::Order;

/// The kinds that have the numbers of the three built-in tokens.
const BUILT_IN: [&str; 3] = ["Skipped", "Error", "Invalid"];

#[derive(Default)]
pub struct Kinds {
    /// For each rule, the node that it makes.
    pub of_rule: Vec<Option<KindId>>,
    /// For each symbol. A spliced one has the type of the node that is put around it, if any is.
    pub of_symbol: Vec<Option<Type>>,
    /// For each symbol, whether it is a choice among tokens, all of which make one kind of node.
    pub is_token_choice: Vec<bool>,
    by_name: Map<String, KindId>,
    enums: Map<Vec<KindId>, usize>,
    names: Names,
}

impl Kinds {
    pub fn new(outline: &Outline<'_>, roles: &Roles, grammar: &Grammar) -> (Self, Shape) {
        let mut shape = Shape {
            kinds: (0..grammar.token_count()).map_vec(|_| Kind::default()),
            token_count: grammar.token_count(),
            ..Shape::default()
        };
        let mut kinds = Self {
            of_rule: vec![None; outline.children.len()],
            of_symbol: vec![None; outline.rules.len()],
            is_token_choice: vec![false; outline.rules.len()],
            ..Self::default()
        };
        for (kind, name) in shape.kinds.iter_mut().zip(BUILT_IN) {
            kind.name = kinds.names.take(name);
        }
        let mut symbols = SymbolIndex::all(outline.rules.len()).collect_vec();
        symbols.order_by_key(|&it| (!outline.is_written(it), outline.rules[it].first().copied()));
        let mut is_wrapped = vec![false; symbols.len()];
        for &(start, _) in &outline.model.starts {
            is_wrapped[start] = roles.of[start].role == Role::Spliced;
        }
        for &symbol in &symbols {
            for &rule in &outline.rules[symbol] {
                for child in &outline.children[rule] {
                    is_wrapped[child.symbol] |= roles.is_wrapped(outline, rule, child);
                }
            }
        }
        for &symbol in &symbols {
            kinds.add_nodes(outline, roles, symbol, &mut shape);
            if is_wrapped[symbol] {
                let kind = add_kind(&mut shape, outline.expanded.symbols[symbol].location.place);
                shape.kinds[kind].rules =
                    outline.rules[symbol].iter().map_vec(|&it| outline.show(it));
                kinds.of_symbol[symbol] = Some(Type::Kind(kind));
            }
        }
        for &symbol in &roles.order {
            kinds.add_type(outline, roles, symbol, &mut shape);
        }
        // A nonterminal that makes a node itself has the first claim to name it.
        for is_second_round in [false, true] {
            for &symbol in &symbols {
                let rules = &outline.rules[symbol];
                let passes_on = |&it: &usize| kinds.of_rule[it].is_none();
                if is_second_round == (!is_wrapped[symbol] && rules.iter().all(passes_on))
                    || matches!(kinds.of_symbol[symbol], Some(Type::Enum(_)))
                {
                    kinds.name_type(outline, symbol, is_second_round, &mut shape);
                }
            }
        }
        for (rule, kind) in kinds.of_rule.clone().into_iter().enumerate() {
            if let Some(kind) = kind.filter(|&it| shape.kinds[it].name.is_empty()) {
                shape.kinds[kind].name = kinds.name_alternative(outline, rule);
            }
        }
        (kinds, shape)
    }

    fn add_nodes(
        &mut self,
        outline: &Outline<'_>,
        roles: &Roles,
        symbol: SymbolIndex,
        shape: &mut Shape,
    ) {
        let rules = &outline.rules[symbol];
        let is_token = |&rule: &usize| match outline.children[rule][..] {
            [only] => roles.of[only.symbol].role == Role::Token,
            _ => false,
        };
        self.is_token_choice[symbol] = rules.len() > 1
            && (rules.iter()).all(|it| is_token(it) && outline.written(*it).node.is_none());
        for &rule in rules.iter().filter(|&&it| roles.makes_node[it]) {
            let kind = match &outline.written(rule).node {
                Some(word) => {
                    *(self.by_name.entry(identifier(&word.text))).or_insert_with_key(|name| {
                        if BUILT_IN.contains(&&**name) {
                            let message = format!("every tree has a kind `{name}` already");
                            outline.expanded.reporter.error(word.place, message);
                        }
                        let kind = add_kind(shape, word.place);
                        shape.kinds[kind].name = self.names.take(name);
                        kind
                    })
                }
                None => (self.of_rule[rules[0]].filter(|_| self.is_token_choice[symbol]))
                    .unwrap_or_else(|| add_kind(shape, outline.expanded.rules[rule].place)),
            };
            self.of_rule[rule] = Some(kind);
            shape.kinds[kind].rules.push(outline.show(rule));
        }
    }

    fn add_type(
        &mut self,
        outline: &Outline<'_>,
        roles: &Roles,
        symbol: SymbolIndex,
        shape: &mut Shape,
    ) {
        if let (Role::Token, Some((id, _))) = (roles.of[symbol].role, outline.tokens[symbol]) {
            self.of_symbol[symbol] = Some(Type::Kind(KindId(id.0)));
        } else if roles.of[symbol].role == Role::Node {
            let mut types = Vec::new();
            for &rule in &outline.rules[symbol] {
                let passed =
                    (outline.children[rule].first()).and_then(|it| self.of_symbol[it.symbol]);
                types.push_all(self.of_rule[rule].map(Type::Kind).or(passed));
            }
            self.of_symbol[symbol] = Some(self.type_of(union(&types, shape), shape));
        }
    }

    /// The type that can be just these kinds. If it is a new enum, that has no name yet.
    pub fn type_of(&mut self, kinds: Vec<KindId>, shape: &mut Shape) -> Type {
        if let [only] = kinds[..] {
            return Type::Kind(only);
        }
        Type::Enum(*self.enums.entry(kinds).or_insert_with_key(|kinds| {
            let (name, kinds) = (String::new(), kinds.clone());
            shape.enums.push(Enum { name, kinds });
            shape.enums.len() - 1
        }))
    }

    /// Names the type of a nonterminal after it, or else makes that name an alias.
    fn name_type(
        &mut self,
        outline: &Outline<'_>,
        symbol: SymbolIndex,
        is_second_round: bool,
        shape: &mut Shape,
    ) {
        let it = &outline.expanded.symbols[symbol];
        let of = self.of_symbol[symbol].filter(|_| outline.tokens[symbol].is_none());
        let Some(of) = of.filter(|it| !is_second_round || matches!(it, Type::Kind(_))) else {
            return;
        };
        let name = identifier(&camel_case(&it.name));
        let is_needed = shape.name_of(of).is_empty();
        if let Some(&rival) = self.by_name.get(&name)
            && outline.is_written(symbol)
            && (is_needed || matches!(of, Type::Enum(_)))
        {
            let message = format!("`{name}` is also the type of the nonterminal `{}`", it.name);
            let error = Diagnostic::error(shape.kinds[rival].place, message)
                .label(it.location.place, "which is defined here");
            (outline.expanded.reporter).push(error.note("give the node another name"));
        }
        match of {
            Type::Kind(kind) if is_needed => shape.kinds[kind].name = self.names.take(&name),
            Type::Enum(index) if is_needed => shape.enums[index].name = self.names.take(&name),
            _ if self.names.has(&name) => {}
            _ => shape.aliases.push((self.names.take(&name), of)),
        }
    }

    /// After its nonterminal and its first token, with more of its symbols if those do not tell.
    fn name_alternative(&mut self, outline: &Outline<'_>, rule: usize) -> String {
        let (lhs, children) = (outline.lhs(rule), &outline.children[rule]);
        let mut name = camel_case(&outline.expanded.symbols[lhs].name);
        let first = children
            .iter()
            .position(|it| outline.tokens[it.symbol].is_some());
        let telling = children[first.unwrap_or(0)..].iter();
        for child in telling.filter(|it| it.symbol != lhs).take(3) {
            let word = camel_case(&symbol_name(outline, child.symbol));
            name += if name.len() + word.len() < 60 {
                &word
            } else {
                ""
            };
            if !self.names.has(&name) {
                break;
            }
        }
        self.names
            .take(&(name + if children.is_empty() { "Empty" } else { "" }))
    }

    pub fn take_name(&mut self, name: &str) -> String {
        self.names.take(name)
    }

    /// A token has the name of its variant of `Token`, unless a kind of node has that.
    pub fn name_tokens(&self, grammar: &Grammar, shape: &mut Shape) {
        let mut names = Names::default();
        for kind in shape.kinds.iter().filter(|it| !it.name.is_empty()) {
            names.take(&kind.name);
        }
        let selectors = grammar
            .starts
            .iter()
            .filter_map(|it| it.selector)
            .collect_vec();
        for (id, variant) in grammar.vocabulary.variants(&selectors).iter().enumerate() {
            if let Some(name) = variant {
                let suffix = if names.has(name) { "Token" } else { "" };
                shape.kinds[id].name = names.take(&format!("{name}{suffix}"));
            }
        }
    }

    /// The kind of the node that is put around a spliced symbol.
    pub fn wrapper(&self, symbol: SymbolIndex, roles: &Roles) -> Option<KindId> {
        match (self.of_symbol[symbol], roles.of[symbol].role) {
            (Some(Type::Kind(kind)), Role::Spliced) => Some(kind),
            _ => None,
        }
    }
}

fn add_kind(shape: &mut Shape, place: Place) -> KindId {
    shape.kinds.push(Kind {
        place,
        ..Kind::default()
    });
    KindId::new(shape.kinds.len() - 1)
}

/// All that these types can be, ascending.
pub fn union(types: &[Type], shape: &Shape) -> Vec<KindId> {
    let mut kinds = Vec::new();
    for it in types {
        kinds.extend_from_slice(shape.kinds_of(it));
    }
    kinds.order();
    kinds.dedup();
    kinds
}

/// A name for a symbol that has words also where the symbol is a literal.
pub fn symbol_name(outline: &Outline<'_>, symbol: SymbolIndex) -> String {
    match outline.tokens[symbol] {
        Some((_, token)) if symbol >= SymbolIndex::FIRST_DECLARED => preferred_variant(token),
        _ => outline.expanded.symbols[symbol].name.clone(),
    }
}
