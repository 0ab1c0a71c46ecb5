//! Top-down parsing: the LL(1) table, its conflicts, and the plan that both back ends follow.

mod example;
mod expected;
mod explain;
mod loops;
pub mod program;
pub mod recursion;
pub mod table;

use explain::Explainer;
pub use loops::Looped;
use oxyacc_grammar::settings::{Algorithm, CodeShape, Settings};
use oxyacc_grammar::{Grammar, RuleId, SymbolId};
use oxyacc_syntax::diagnostic::{Diagnostic, Diagnostics, Severity};
use recursion::LeftRecursion;
use table::Table;

/// A grammar that is not meant to be LL(1) has thousands.
const MAX_EXPLAINED_CONFLICTS: usize = 12;

/// A grammar with its left recursion as loops, and a table in which no cell holds two rules.
pub struct Plan {
    pub looped: Looped,
    pub table: Table,
}

impl Plan {
    pub fn new(grammar: &Grammar, diagnostics: &mut Diagnostics) -> Option<Self> {
        refuse_settings(&grammar.settings, diagnostics);
        let looped = Looped::new(grammar);
        let mut table = Table::new(&looped.grammar);
        let recursion = LeftRecursion::new(&looped.grammar, &table.sets);
        let conflicts = table.conflicts(&looped.grammar, &recursion);
        let verdict = expected::judge(grammar, &looped, &conflicts);

        let is_sound = verdict.unexpected.is_empty() && verdict.miscounts.is_empty();
        diagnostics.list.extend(verdict.miscounts);
        if !verdict.unexpected.is_empty() {
            let explainer = Explainer::new(grammar, &looped, &table, &recursion, verdict.to_expect);
            let shown = verdict.unexpected.iter().take(MAX_EXPLAINED_CONFLICTS);
            shown.for_each(|conflict| diagnostics.push(explainer.explain(conflict)));
        }
        if let hidden @ 1.. = (verdict.unexpected.len()).saturating_sub(MAX_EXPLAINED_CONFLICTS) {
            let message = format!("{hidden} more LL(1) conflicts: `oxyacc analyze` lists them");
            diagnostics.push(Diagnostic::new(Severity::Error, message));
        }
        if !is_sound {
            return None;
        }
        for conflict in &conflicts {
            for token in &conflict.tokens {
                table.predict[conflict.rules[1]].remove(token.index());
            }
        }
        Some(Self { looped, table })
    }

    /// The rules among which a nonterminal of the looped grammar chooses.
    pub fn choices(&self, nonterminal: SymbolId) -> &[RuleId] {
        &self.looped.grammar.nonterminal(nonterminal).rules
    }
}

/// The settings that only an LR parser can follow.
fn refuse_settings(settings: &Settings, diagnostics: &mut Diagnostics) {
    let (algorithm, other_shape, shape) = match settings.algorithm {
        Algorithm::RecursiveDescent => {
            ("recursive-descent", CodeShape::Tables, "parse.code tables")
        }
        _ => ("ll1", CodeShape::Direct, "parse.code direct"),
    };
    let clashes = [
        (
            settings.repairs,
            "parse.recovery repair",
            "a top-down parser recovers in panic mode, or by `error` rules",
        ),
        (
            settings.corrects_lookahead,
            "parse.lac full",
            "a top-down parser has exact expected tokens without it",
        ),
        (
            settings.code_shape == other_shape,
            shape,
            "`ll1` is the top-down parser as tables, and `recursive-descent` as code",
        ),
    ];
    for (_, setting, note) in clashes.into_iter().filter(|&(is_set, ..)| is_set) {
        let message = format!("`{setting}` does not apply with `parse.algorithm {algorithm}`");
        diagnostics.push(Diagnostic::new(Severity::Error, message).note(note));
    }
}

/// Names with blanks between them.
pub fn symbols_text(grammar: &Grammar, symbols: &[SymbolId]) -> String {
    let names: Vec<&str> = symbols.iter().map(|&symbol| grammar.name(symbol)).collect();
    names.join(" ")
}

/// `lhs: a b`, as in a spec.
pub fn rule_text(grammar: &Grammar, rule: RuleId) -> String {
    let rule = &grammar.rules[rule];
    match symbols_text(grammar, &rule.rhs) {
        rhs if rhs.is_empty() => format!("{}: %empty", grammar.name(rule.lhs)),
        rhs => format!("{}: {rhs}", grammar.name(rule.lhs)),
    }
}

/// The first few names, with commas between them.
pub fn tokens_text(grammar: &Grammar, tokens: &[SymbolId]) -> String {
    const SHOWN: usize = 6;
    let names = tokens.iter().take(SHOWN).map(|&token| grammar.name(token));
    let list = names.collect::<Vec<_>>().join(", ");
    match tokens.len().saturating_sub(SHOWN) {
        0 => list,
        more => format!("{list} and {more} more"),
    }
}
