//! The front end for grammars: from syntax to a [`Model`](model::Model), and from that to a
//! [`Grammar`].
//!
//! The model is what the user wrote, with names and types resolved. The grammar is plain BNF with
//! Bison's symbol and rule numbers, which is all that a parsing algorithm needs. It points back to
//! the model, so that a message can speak in the user's words. Neither changes once it is returned.

pub mod attributes;
mod check;
pub mod evaluation;
mod lower;
pub mod model;
mod reporter;
mod resolve;
pub mod semantics;
pub mod sets;
pub mod settings;
pub mod shape;
#[cfg(test)]
mod tests;
#[cfg(any(test, feature = "tools"))]
mod tools;

pub use check::{Request, check, vocabulary_of};
use model::{RuleIndex, SymbolIndex, UseIndex};
use oxyacc_syntax::source::{Code, Place};
pub use oxyacc_syntax::spec::yacc::syntax::Associativity;
use oxyacc_syntax::util::index::index_type;
pub use oxyacc_syntax::vocabulary::SymbolId;
use oxyacc_syntax::vocabulary::{TypeId, Vocabulary};
use semantics::{Action, Semantics};
use settings::Settings;
use std::ops::Range;
#[cfg(any(test, feature = "tools"))]
pub use tools::from_text;

index_type!(RuleId);

#[derive(Clone, Default)]
pub struct Grammar {
    pub vocabulary: Vocabulary,
    /// For each token.
    pub precedence: Vec<Option<Precedence>>,
    /// The useful ones. The first is `$accept`, and its `SymbolId` is the number of tokens.
    pub nonterminals: Vec<Nonterminal>,
    /// The useful ones. Rule `i` is the `$accept` rule of `starts[i]`.
    pub rules: Vec<Rule>,
    /// For each symbol, the model's symbol that it is. For an instance or an operator, it is the
    /// parameterized rule, such as `option` for `x?`. A group and other helpers have none.
    pub definitions: Vec<Option<SymbolIndex>>,
    pub starts: Vec<Start>,
    pub useless: Useless,
    pub actions: Vec<Action>,
    /// `%initial-action`s, as calls with no arguments.
    pub initial_actions: Vec<semantics::ActionId>,
    /// Where the actions set the lexer's start condition, in the order of the rules.
    pub switches: Vec<semantics::Switch>,
    /// Whether the grammar has no `<...>` at all, so that values behave as in yacc.
    pub is_untyped: bool,
    /// Whether its code is Rust, and is kept.
    pub has_code: bool,
    /// Whether a rule has code that the user wrote, and that is kept.
    pub has_own_actions: bool,
    /// `%{ %}`, `%code` and the third section.
    pub items: Vec<Code>,
    pub settings: Settings,
    /// With `api.tree typed`.
    pub shape: Option<std::sync::Arc<shape::Shape>>,
}

#[derive(Clone, Copy)]
pub struct Start {
    pub symbol: SymbolId,
    /// With several start symbols, the token (`YY_PARSE_name`) that selects this one.
    pub selector: Option<SymbolId>,
}

#[derive(Clone, Default)]
pub struct Nonterminal {
    /// As the report spells it: `expr`, `$@1`, `arg*`, `separated_list(',', arg)`.
    pub name: String,
    pub value: Option<TypeId>,
    /// Ascending.
    pub rules: Vec<RuleId>,
    pub origin: Origin,
    /// What `%describe` calls it.
    pub description: Option<String>,
    /// For a helper, the first use in the user's text that asked for it. Later uses that are alike
    /// share it.
    pub made_by: Option<UseIndex>,
    pub place: Place,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Origin {
    #[default]
    Written,
    Accept,
    MidRuleAction,
    /// Computes the inherited attributes of the symbol after it.
    Marker,
    /// Stands for `x?`, `x*`, `x+`, a group or an instance of a parameterized rule.
    Expansion,
}

#[derive(Clone, Default)]
pub struct Rule {
    pub lhs: SymbolId,
    pub rhs: Vec<SymbolId>,
    /// The token of `%prec`, or else the last token, even if that has no precedence.
    pub precedence_token: Option<SymbolId>,
    pub has_explicit_prec: bool,
    /// The rule's own `%expect` and `%expect-rr`.
    pub expected_conflicts: settings::ExpectedConflicts,
    pub preference: settings::Preference,
    /// Whether it is the empty rule of a `%?{ }`.
    pub is_predicate: bool,
    pub semantics: Semantics,
    /// An `$accept` rule has none. Nor has the empty rule of a mid-rule action or a marker, which
    /// [`Nonterminal::made_by`] accounts for.
    pub source: Option<RuleSource>,
    /// The right-hand side, without the final action.
    pub place: Place,
}

/// What in the model a rule was lowered from.
#[derive(Clone)]
pub struct RuleSource {
    pub rule: RuleIndex,
    /// For each right-hand symbol, the use that it stands for, in `rule` or in an inlined rule. For
    /// a marker, it is the use that inherits from it.
    pub uses: Vec<UseIndex>,
    /// Each use of an `%inline` symbol, with the rule and the right-hand symbols that took its place.
    pub inlined: Vec<(UseIndex, RuleIndex, Range<usize>)>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Precedence {
    /// Higher binds tighter.
    pub level: u32,
    pub associativity: Associativity,
    pub place: Place,
}

/// What was removed, kept by name for the reports.
#[derive(Clone, Default)]
pub struct Useless {
    pub nonterminals: Vec<UselessNonterminal>,
    /// Left- and right-hand sides. Bison numbers them after the useful rules.
    pub rules: Vec<(String, Vec<String>)>,
    /// Tokens that no useful rule holds or names in `%prec`.
    pub tokens: Vec<SymbolId>,
}

#[derive(Clone)]
pub struct UselessNonterminal {
    pub name: String,
    /// If it is productive, it is unreachable.
    pub is_productive: bool,
}

impl Grammar {
    #[inline(always)]
    pub fn token_count(&self) -> usize {
        self.vocabulary.tokens.len()
    }

    /// Whether a parse leaves no trace but its typed tree, so that recovery can go back over tokens.
    pub fn can_rewind(&self) -> bool {
        self.settings.has_typed_tree && self.switches.is_empty() && !self.has_own_actions
    }

    pub fn symbol_count(&self) -> usize {
        self.token_count() + self.nonterminals.len()
    }

    #[inline(always)]
    pub fn is_token(&self, symbol: SymbolId) -> bool {
        symbol.index() < self.token_count()
    }

    pub fn nonterminal(&self, symbol: SymbolId) -> &Nonterminal {
        &self.nonterminals[symbol.index() - self.token_count()]
    }

    pub fn nonterminal_ids(&self) -> impl DoubleEndedIterator<Item = SymbolId> + Clone + use<> {
        (self.token_count()..self.symbol_count()).map(SymbolId::new)
    }

    /// As the `-v` report spells it.
    pub fn name(&self, symbol: SymbolId) -> &str {
        match self.vocabulary.tokens.get(symbol.index()) {
            Some(token) => &token.spelling,
            None => &self.nonterminal(symbol).name,
        }
    }

    pub fn value_type(&self, symbol: SymbolId) -> Option<TypeId> {
        match self.vocabulary.tokens.get(symbol.index()) {
            Some(token) => token.value,
            None => self.nonterminal(symbol).value,
        }
    }

    pub fn rule_precedence(&self, rule: RuleId) -> Option<Precedence> {
        self.precedence[self.rules[rule].precedence_token?]
    }

    /// Whether the parser follows both a contextual token and what else its text can be.
    pub fn tries_alternatives(&self) -> bool {
        self.settings.is_glr
            && self
                .vocabulary
                .tokens
                .iter()
                .any(|it| it.contextual.is_some())
    }

    pub fn is_accept_rule(&self, rule: RuleId) -> bool {
        rule.index() < self.starts.len()
    }
}
