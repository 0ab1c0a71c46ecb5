//! Direct left recursion as loops: `A: A x | y` is parsed as `A: y A'` and `A': x A' | ε`.
//!
//! The parser runs the action of the written rule before it goes on to `A'`, so values associate
//! to the left and actions run in the order of an LR parser.

use super::partition;
use oxyacc_grammar::{Grammar, Rule, RuleId, SymbolId};

pub struct Looped {
    /// Symbols and rules keep their numbers. The loops, which bear the names of their owners, and
    /// the empty rules that end them come after them. Semantics and sources are still those of the
    /// written rules.
    pub grammar: Grammar,
    /// For each symbol of the written grammar, its loop.
    pub loop_of: Vec<Option<SymbolId>>,
    written_rules: usize,
}

impl Looped {
    pub fn new(written: &Grammar) -> Self {
        let mut looped = Self {
            grammar: written.clone(),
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
        let is_repeat = |rule: RuleId| grammar.rules[rule].rhs.first() == Some(&owner);
        let rules = &grammar.nonterminals[index].rules;
        let (mut repeats, entries) = partition(rules, &is_repeat);
        if repeats.is_empty() {
            return;
        }
        let tail = SymbolId::new(grammar.symbol_count());
        for &rule in rules {
            let Rule { lhs, rhs, .. } = &mut grammar.rules[rule];
            if rhs.first() == Some(&owner) {
                *lhs = tail;
                rhs.remove(0);
            }
            rhs.push(tail);
        }
        repeats.push(RuleId::new(grammar.rules.len()));
        grammar.rules.push(Rule {
            lhs: tail,
            place: grammar.nonterminals[index].place,
            ..Rule::default()
        });
        let mut nonterminal = grammar.nonterminals[index].clone();
        (grammar.nonterminals[index].rules, nonterminal.rules) = (entries, repeats);
        grammar.nonterminals.push(nonterminal);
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
