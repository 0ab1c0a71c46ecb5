//! Direct left recursion as loops: `A: A x | y` is parsed as `A: y A'` and `A': x A' | ε`.
//!
//! The parser runs the action of the written rule before it goes on to `A'`, so values associate
//! to the left and actions run in the order of an LR parser.

use oxyacc_grammar::{Grammar, Nonterminal, Rule, RuleId, SymbolId};
use oxyacc_syntax::util::iter::Gather;

pub struct Looped {
    /// Symbols and rules keep their numbers. The loops, which bear the names of their owners, and
    /// the empty rules that end them come after them. No rule has semantics.
    pub grammar: Grammar,
    /// For each symbol of the written grammar, its loop.
    pub loop_of: Vec<Option<SymbolId>>,
    written_rules: usize,
}

impl Looped {
    pub fn new(written: &Grammar) -> Self {
        let bare = |rule: &Rule| Rule {
            lhs: rule.lhs,
            rhs: rule.rhs.clone(),
            place: rule.place,
            ..Rule::default()
        };
        let mut looped = Self {
            grammar: Grammar {
                vocabulary: written.vocabulary.clone(),
                nonterminals: written.nonterminals.clone(),
                rules: written.rules.iter().map_vec(bare),
                starts: written.starts.clone(),
                settings: written.settings.clone(),
                ..Grammar::default()
            },
            loop_of: vec![None; written.symbol_count()],
            written_rules: written.rules.len(),
        };
        for owner in written.nonterminal_ids() {
            looped.add_loop(owner);
        }
        looped
    }

    fn add_loop(&mut self, owner: SymbolId) {
        let grammar = &mut self.grammar;
        let index = owner.index() - grammar.token_count();
        let (mut repeats, entries): (Vec<RuleId>, Vec<RuleId>) = grammar.nonterminals[index]
            .rules
            .iter()
            .partition(|&&rule| grammar.rules[rule].rhs.first() == Some(&owner));
        if repeats.is_empty() {
            return;
        }
        let tail = SymbolId::new(grammar.symbol_count());
        for &rule in &repeats {
            grammar.rules[rule].lhs = tail;
            grammar.rules[rule].rhs.remove(0);
        }
        for &rule in repeats.iter().chain(&entries) {
            grammar.rules[rule].rhs.push(tail);
        }
        repeats.push(RuleId::new(grammar.rules.len()));
        grammar.rules.push(Rule {
            lhs: tail,
            place: grammar.nonterminals[index].place,
            ..Rule::default()
        });
        grammar.nonterminals[index].rules = entries;
        grammar.nonterminals.push(Nonterminal {
            rules: repeats,
            ..grammar.nonterminals[index].clone()
        });
        self.loop_of[owner] = Some(tail);
    }

    pub fn is_loop(&self, symbol: SymbolId) -> bool {
        symbol.index() >= self.loop_of.len()
    }

    /// Whether this is the empty rule that ends a loop, which the spec does not have.
    pub fn is_exit(&self, rule: RuleId) -> bool {
        rule.index() >= self.written_rules
    }
}
