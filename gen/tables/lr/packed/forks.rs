//! Packs what a GLR parser needs once it has split. The runtime's `lr::glr::forks` has the format.

use super::StateCodes;
use super::matrix::Cells;
use oxyacc_grammar::{Grammar, Origin, sets};
#[cfg(feature = "runtime")]
use oxyacc_runtime::format2 as runtime;
use oxyacc_syntax::util::hash::Set;

/// The limit on a forest, in bytes, unless `glr.max-forest` sets one.
const MAX_FOREST: usize = 512 << 20;
/// Whatever is set, the limit is no higher, so that a forest's indices fit 32 bits.
const HIGHEST_MAX_FOREST: usize = i32::MAX as usize;

/// The owner of the runtime's `Forks`, but for its tables.
pub struct Forks<'a> {
    pub rules: Vec<u32>,
    pub symbols: Vec<u32>,
    pub nonterminals: Vec<&'a str>,
    pub contextual: Vec<u32>,
    pub is_cyclic: bool,
    pub max_forest: usize,
}

impl<'a> Forks<'a> {
    pub fn new(grammar: &'a Grammar) -> Self {
        let (mut rules, mut symbols, mut mergers) = (Vec::new(), Vec::new(), Set::default());
        let nullable = sets::nullable(grammar);
        for rule in &grammar.rules {
            let merger = match &rule.preference.merger {
                Some(name) => 1 + mergers.intern(name.as_str()),
                None => 0,
            };
            let reach = match rule.is_predicate && grammar.has_code {
                true => rule.semantics.context.len() + 1,
                false => 0,
            };
            rules.extend_from_slice(&[
                rule.preference.rank,
                merger as u32,
                reach as u32,
                symbols.len() as u32,
                u32::from(matches!(rule.rhs[..], [first, ..] if nullable[first])),
            ]);
            for symbol in &rule.rhs {
                symbols.push(symbol.0);
            }
        }
        let mut nonterminals = Vec::new();
        for it in &grammar.nonterminals {
            let is_code = matches!(it.origin, Origin::MidRuleAction | Origin::Marker);
            nonterminals.push(if is_code { "" } else { it.name.as_str() });
        }
        let mut contextual = Vec::new();
        for (kind, token) in grammar.vocabulary.tokens.iter().enumerate() {
            if token.contextual.is_some() {
                contextual.push(kind as u32);
            }
        }
        Self {
            contextual,
            rules,
            symbols,
            nonterminals,
            is_cyclic: super::spin::of(grammar).is_cyclic,
            max_forest: (grammar.settings.max_forest.unwrap_or(MAX_FOREST)).min(HIGHEST_MAX_FOREST),
        }
    }
}

#[cfg(feature = "runtime")]
impl Forks<'_> {
    /// For `oxyacc run`, which has no values, and itself decides where an ambiguity stops it.
    pub fn view<'t>(&'t self, tables: &'t runtime::Tables<'t, u32>) -> runtime::Forks<'t, u32> {
        runtime::Forks {
            tables,
            rules: &self.rules,
            symbols: &self.symbols,
            nonterminals: &self.nonterminals,
            contextual: &self.contextual,
            is_cyclic: self.is_cyclic,
            merges_values: false,
            survives_ambiguity: true,
            max_forest: self.max_forest,
        }
    }
}

impl StateCodes<'_> {
    /// Adds the conflicts of a reading state to its row, and their actions to `lists`. `first` is the
    /// entry that stands for the start of `lists`.
    pub(super) fn list_forks(
        &self,
        code: usize,
        first: u32,
        cells: &mut Cells,
        lists: &mut Vec<u32>,
    ) {
        let (state, mut last) = (&self.tables.states[self.coded[code]], 0);
        let codes = (self.coded.len() + self.grammar.rules.len()) as u32;
        for (token, rules) in &state.forks {
            let mut list = vec![0; 1];
            if let Some(target) = state.successor(*token) {
                list.push(self.code_of[target]);
            }
            for &rule in rules {
                list.push(codes + self.rule_code(rule));
            }
            list[0] = list.len() as u32 - 1;
            if !lists[last..].starts_with(&list) {
                last = lists.len();
                lists.extend_from_slice(&list);
            }
            cells.push([token.0, first + last as u32]);
        }
    }
}
