//! Gives each node its kind and each nonterminal its type, and names both.
//!
//! What the user named comes first, then nonterminals, then alternatives, then tokens. A derived name
//! that is taken gets a number, so only a `%node` can cause an error.

use super::names::{Names, camel_case};
use super::outline::{Child, Outline};
use super::roles::{Role, Roles};
use crate::Grammar;
use crate::model::SymbolIndex;
use crate::shape::{Enum, Kind, KindId, Shape, Type};
use oxyacc_syntax::diagnostic::Diagnostic;
use oxyacc_syntax::names::{identifier, preferred_variant};
use oxyacc_syntax::source::Place;
use oxyacc_syntax::spec::yacc::syntax::Word;
use oxyacc_syntax::util::{hash::Map, hash::Set, iter::Gather, order::Order};

/// The kinds that have the numbers of the three built-in tokens.
const BUILT_IN: [&str; 3] = ["Skipped", "Error", "Invalid"];

pub struct Kinds<'a> {
    pub outline: &'a Outline<'a>,
    roles: &'a Roles,
    pub shape: Shape,
    /// For each rule, the node that it makes.
    pub of_rule: Vec<Option<KindId>>,
    /// For each symbol. A spliced one has the type of the node that is put around it, if any is.
    pub of_symbol: Vec<Option<Type>>,
    /// For each symbol, whether it is a choice among tokens, all of which make one kind of node.
    pub is_token_choice: Vec<bool>,
    by_name: Map<String, KindId>,
    enums: Set<Vec<KindId>>,
    pub names: Names,
}

impl<'a> Kinds<'a> {
    pub fn new(outline: &'a Outline<'a>, roles: &'a Roles, token_count: usize) -> Self {
        let mut kinds = Self {
            outline,
            roles,
            shape: Shape::default(),
            of_rule: vec![None; outline.expanded.rules.len()],
            of_symbol: vec![None; outline.rules.len()],
            is_token_choice: vec![false; outline.rules.len()],
            by_name: Map::default(),
            enums: Set::default(),
            names: Names::default(),
        };
        kinds.shape.token_count = token_count;
        for token in 0..token_count {
            kinds.add_kind(Place::default());
            if let Some(name) = BUILT_IN.get(token) {
                kinds.shape.kinds[token].name = kinds.names.take(name);
            }
        }
        let has_rules = |&it: &SymbolIndex| !outline.rules(it).is_empty();
        let mut symbols = outline.expanded.indices().filter_vec(has_rules);
        symbols.order_by_key(|&it| (!outline.is_written(it), outline.rules(it)[0]));
        let mut is_wrapped = vec![false; outline.rules.len()];
        for &(start, _) in &outline.model.starts {
            is_wrapped[start] = roles.of[start].role == Role::Spliced;
        }
        for child in &outline.all_children {
            is_wrapped[child.symbol] |= roles.is_wrapped(outline, child);
        }
        for &symbol in &symbols {
            kinds.add_nodes(symbol, is_wrapped[symbol]);
        }
        for &symbol in &roles.order {
            kinds.add_type(symbol);
        }
        // A nonterminal that makes a node itself has the first claim to name it.
        for &is_first_round in &[true, false] {
            for &symbol in &symbols {
                let makes_node = |&it: &usize| roles.makes_node[it];
                let has_own = is_wrapped[symbol] || outline.rules(symbol).iter().any(makes_node);
                let Some(of) = kinds.of_symbol[symbol] else {
                    continue;
                };
                let has_first_claim = has_own || matches!(of, Type::Enum(_));
                if has_first_claim == is_first_round {
                    kinds.name_type(symbol, of);
                }
            }
        }
        for rule in 0..outline.expanded.rules.len() {
            if let Some(kind) = kinds.of_rule[rule]
                && kinds.shape.kinds[kind].name.is_empty()
            {
                kinds.shape.kinds[kind].name = kinds.name_alternative(rule);
            }
        }
        kinds
    }

    fn add_kind(&mut self, place: Place) -> KindId {
        let kind = KindId::new(self.shape.kinds.len());
        self.shape.kinds.push(Kind::default());
        self.shape.kinds[kind].place = place;
        kind
    }

    fn add_nodes(&mut self, symbol: SymbolIndex, is_wrapped: bool) {
        let (outline, roles, rules) = (self.outline, self.roles, self.outline.rules(symbol));
        let is_token = |&rule: &usize| {
            matches!(outline.children(rule), [only] if roles.of[only.symbol].role == Role::Token)
                && outline.written(rule).node.is_none()
        };
        self.is_token_choice[symbol] = rules.len() > 1 && rules.iter().all(is_token);
        for &rule in rules {
            let kind = match (&outline.written(rule).node, self.of_rule[rules[0]]) {
                _ if !roles.makes_node[rule] => continue,
                (Some(word), _) => self.named_kind(word),
                (None, Some(first)) if self.is_token_choice[symbol] => first,
                _ => self.add_kind(outline.expanded.rules[rule].place),
            };
            self.of_rule[rule] = Some(kind);
            self.shape.kinds[kind].rules.push(outline.show(rule));
        }
        if is_wrapped {
            let kind = self.add_kind(outline.expanded.symbols[symbol].location.place);
            self.shape.kinds[kind].rules = rules.iter().map_vec(|&it| outline.show(it));
            self.of_symbol[symbol] = Some(Type::Kind(kind));
        }
    }

    fn named_kind(&mut self, word: &Word) -> KindId {
        let name = identifier(&word.text);
        if let Some(&known) = self.by_name.get(name.as_str()) {
            return known;
        } else if BUILT_IN.contains(&name.as_str()) {
            let message = format!("every tree has a kind `{name}` already");
            self.outline.expanded.reporter.error(word.place, message);
        }
        let kind = self.add_kind(word.place);
        self.shape.kinds[kind].name = self.names.take(&name);
        self.by_name.insert(name, kind);
        kind
    }

    fn add_type(&mut self, symbol: SymbolIndex) {
        let (outline, role) = (self.outline, self.roles.of[symbol].role);
        if let (Role::Token, Some((id, _))) = (role, outline.tokens[symbol]) {
            self.of_symbol[symbol] = Some(Type::Kind(KindId(id.0)));
        } else if role == Role::Node {
            let mut kinds = Vec::new();
            for &rule in outline.rules(symbol) {
                if let Some(kind) = self.of_rule[rule] {
                    kinds.push(kind);
                } else if let [passed, ..] = outline.children(rule)
                    && let Some(of) = &self.of_symbol[passed.symbol]
                {
                    kinds.extend_from_slice(self.shape.kinds_of(of));
                }
            }
            self.of_symbol[symbol] = Some(self.type_of(&ascending(kinds)));
        }
    }

    /// The type that can be just these kinds. If it is a new enum, that has no name yet.
    pub fn type_of(&mut self, kinds: &[KindId]) -> Type {
        if let [only] = *kinds {
            return Type::Kind(only);
        }
        let index = self.enums.intern(kinds.to_vec());
        if index == self.shape.enums.len() {
            let (name, kinds) = (String::new(), kinds.to_vec());
            self.shape.enums.push(Enum { name, kinds });
        }
        Type::Enum(index)
    }

    /// Names the type of a nonterminal after it, or else makes that name an alias.
    fn name_type(&mut self, symbol: SymbolIndex, of: Type) {
        let (outline, shape) = (self.outline, &mut self.shape);
        let it = &outline.expanded.symbols[symbol];
        let name = identifier(&camel_case(&it.name));
        let is_needed = shape.name_of(of).is_empty();
        if let Some(&rival) = self.by_name.get(name.as_str())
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
    fn name_alternative(&mut self, rule: usize) -> String {
        let outline = self.outline;
        let (lhs, children) = (outline.lhs(rule), outline.children(rule));
        let mut name = camel_case(&outline.expanded.symbols[lhs].name);
        let is_token = |it: &Child| outline.tokens[it.symbol].is_some();
        let telling = children[children.iter().position(is_token).unwrap_or(0)..].iter();
        for child in telling.filter(|it| it.symbol != lhs).take(3) {
            let word = camel_case(&symbol_name(outline, child.symbol));
            if name.len() + word.len() < 60 {
                name += &word;
            }
            if !self.names.has(&name) {
                break;
            }
        }
        name += if children.is_empty() { "Empty" } else { "" };
        self.names.take(&name)
    }

    /// A token has the name of its variant of `Token`, unless a kind of node has that.
    pub fn name_tokens(&mut self, grammar: &Grammar) {
        let mut names = Names::default();
        for kind in self.shape.kinds.iter().filter(|it| !it.name.is_empty()) {
            names.take(&kind.name);
        }
        let mut selectors = Vec::new();
        for start in &grammar.starts {
            selectors.extend_from_slice(start.selector.as_slice());
        }
        for (id, variant) in grammar.vocabulary.variants(&selectors).iter().enumerate() {
            if let Some(name) = variant {
                let suffix = if names.has(name) { "Token" } else { "" };
                self.shape.kinds[id].name = names.take(&format!("{name}{suffix}"));
            }
        }
    }

    /// The kind of the node that is put around a spliced symbol.
    pub fn wrapper(&self, symbol: SymbolIndex) -> Option<KindId> {
        match (self.of_symbol[symbol], self.roles.of[symbol].role) {
            (Some(Type::Kind(kind)), Role::Spliced) => Some(kind),
            _ => None,
        }
    }
}

/// Each of them once.
pub fn ascending(mut kinds: Vec<KindId>) -> Vec<KindId> {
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
