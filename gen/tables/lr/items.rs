//! Items: rules with a dot in them.

use oxyacc_grammar::{Grammar, RuleId, SymbolId};
use oxyacc_syntax::util::index::index_type;

index_type!(
    /// Items are numbered by rule, then by the place of the dot.
    ItemId
);

impl ItemId {
    /// The dot moved over one symbol.
    #[inline(always)]
    pub fn advanced(self) -> Self {
        Self(self.0 + 1)
    }

    #[inline(always)]
    pub fn retreated(self) -> Self {
        Self(self.0 - 1)
    }
}

/// Boxed slices, because subscripting a `Vec` is a call in an unoptimized build script.
pub struct Items {
    next: Box<[Option<SymbolId>]>,
    rule: Box<[RuleId]>,
    first: Box<[ItemId]>,
    ends_nullable: Box<[bool]>,
    /// For each symbol.
    pub nullable: Box<[bool]>,
}

impl Items {
    pub fn new(grammar: &Grammar) -> Self {
        let nullable = oxyacc_grammar::sets::nullable(grammar);
        let (mut next, mut rules, mut first) = (Vec::new(), Vec::new(), Vec::new());
        let mut ends_nullable = Vec::new();
        for (index, rule) in grammar.rules.iter().enumerate() {
            first.push(ItemId::new(next.len()));
            let solid = rule.rhs.iter().rposition(|&symbol| !nullable[symbol]);
            for dot in 0..rule.rhs.len() + 1 {
                next.push(rule.rhs.get(dot).copied());
                rules.push(RuleId::new(index));
                ends_nullable.push(solid.is_none_or(|solid| dot > solid));
            }
        }
        Self {
            next: next.into(),
            rule: rules.into(),
            first: first.into(),
            ends_nullable: ends_nullable.into(),
            nullable: nullable.into(),
        }
    }

    pub fn count(&self) -> usize {
        self.next.len()
    }

    /// The item with the dot at the start of the rule.
    #[inline(always)]
    pub fn first(&self, rule: RuleId) -> ItemId {
        self.first[rule]
    }

    pub fn last(&self, grammar: &Grammar, rule: RuleId) -> ItemId {
        ItemId::new(self.first[rule].index() + grammar.rules[rule].rhs.len())
    }

    /// The symbol after the dot.
    #[inline(always)]
    pub fn next(&self, item: ItemId) -> Option<SymbolId> {
        self.next[item]
    }

    #[inline(always)]
    pub fn rule(&self, item: ItemId) -> RuleId {
        self.rule[item]
    }

    /// The number of symbols before the dot.
    #[inline]
    pub fn dot(&self, item: ItemId) -> usize {
        item.index() - self.first[self.rule[item]].index()
    }

    /// Whether all that follows the dot can be empty.
    #[inline(always)]
    pub fn ends_nullable(&self, item: ItemId) -> bool {
        self.ends_nullable[item]
    }

    /// The symbols after the dot.
    pub fn rest<'g>(&self, grammar: &'g Grammar, item: ItemId) -> &'g [SymbolId] {
        &grammar.rules[self.rule(item)].rhs[self.dot(item)..]
    }
}
