//! Writes the calls by which reductions build a tree on the runtime's `Tape`.

use crate::text::{Append, List};
use oxyacc_grammar::shape::{KindId, RulePlan, Step};
use oxyacc_grammar::{Grammar, Origin, RuleId, SymbolId};
use oxyacc_syntax::util::iter::Gather;

/// What each rule adds to the tree. Kinds are numbers, and that of a token is its symbol's.
pub struct Plan {
    pub rules: Vec<RulePlan>,
    /// For each start symbol of a typed tree, the kind of its root, unless it is always one node.
    pub roots: Vec<Option<usize>>,
}

/// Whether the rules of a nonterminal make nodes in a plain tree.
pub fn has_plain_nodes(grammar: &Grammar, symbol: SymbolId) -> bool {
    grammar.nonterminal(symbol).origin == Origin::Written
        || grammar.starts.iter().any(|start| start.symbol == symbol)
}

impl Plan {
    pub fn new(grammar: &Grammar) -> Self {
        if let Some(shape) = &grammar.shape {
            let roots = (shape.roots.iter()).map_vec(|it| it.wrapper.map(KindId::index));
            let rules = shape.rules.clone();
            return Self { rules, roots };
        }
        let rules = grammar.rules.iter().map_vec(|rule| RulePlan {
            steps: Vec::new(),
            node: has_plain_nodes(grammar, rule.lhs).then_some(KindId(rule.lhs.0)),
            length: rule.rhs.len(),
        });
        let roots = vec![None; grammar.starts.len()];
        Self { rules, roots }
    }

    /// Whether a unit rule leaves the tree as it is. Reducing `error` ends its node.
    pub fn ignores(&self, grammar: &Grammar, rule: RuleId) -> bool {
        let RulePlan { steps, node, .. } = &self.rules[rule];
        steps.is_empty() && node.is_none() && grammar.rules[rule].rhs != [SymbolId::ERROR]
    }

    /// The statements of a reduction in direct code, which may have appended the last token.
    pub fn direct_code(&self, rule: RuleId, has_appended: bool) -> String {
        let rule = &self.rules[rule];
        let (mut code, length) = (steps(rule), rule.length - usize::from(has_appended));
        match rule.node {
            Some(kind) => writeln!(code, "self.tree.merge(yyrt::Some({kind}), {length});"),
            None => writeln!(code, "self.tree.merge(yyrt::None, {length});"),
        }
        code
    }

    /// The arms that run the steps of the rules which have any.
    pub fn step_arms(&self) -> String {
        let mut arms = String::new();
        for (index, rule) in self.rules.iter().enumerate() {
            if !rule.steps.is_empty() {
                writeln!(arms, "            {index} => {{ {}}}", steps(rule));
            }
        }
        arms
    }

    /// For each rule, the kind of its node or 0, and its length.
    pub fn table(&self) -> String {
        let mut rows = List::new(", ");
        for rule in &self.rules {
            write!(rows, "({}, {})", rule.node.unwrap_or_default(), rule.length);
        }
        rows.text
    }
}

fn steps(rule: &RulePlan) -> String {
    let mut calls = String::new();
    for step in &rule.steps {
        match step {
            Step::Mark { above, bits } => write!(calls, "self.tree.label({above}, {bits}); "),
            Step::Wrap {
                above,
                length,
                kind,
            } => write!(calls, "self.tree.wrap({above}, {length}, {kind}); "),
        }
    }
    calls
}
