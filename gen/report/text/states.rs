//! The report's `State N` sections.

use super::{Details, add_line, rule_head};
use crate::limit::TEXT;
use oxyacc_grammar::{Grammar, RuleId, SymbolId};
use oxyacc_syntax::util::iter::{Gather, PushAll};
use oxyacc_syntax::util::order::Order;
use oxyacc_tables::lr::tables::State;
use oxyacc_tables::lr::{Resolved, StateId};
use oxyacc_tables::names::dotted_text;

pub fn all(out: &mut String, grammar: &Grammar, resolved: &Resolved, details: Details) {
    let symbols = SymbolId::all(grammar.symbol_count());
    let mut writer = Writer {
        out,
        grammar,
        resolved,
        details,
        widths: symbols.map_vec(|it| grammar.name(it).chars().count()),
    };
    for id in StateId::all(resolved.tables.states.len()) {
        if !TEXT.allows(writer.out.len()) {
            return;
        }
        let gap = if id == StateId(0) { "" } else { "\n\n" };
        add_line!(writer.out, "{gap}State {id}\n");
        writer.state(id, &resolved.tables.states[id]);
    }
}

struct Writer<'a> {
    out: &'a mut String,
    grammar: &'a Grammar,
    resolved: &'a Resolved,
    details: Details,
    /// Of each symbol's name.
    widths: Vec<usize>,
}

impl Writer<'_> {
    fn state(&mut self, id: StateId, state: &State) {
        let grammar = self.grammar;
        self.items(id);
        let shift_count = state
            .transitions
            .partition_point(|it| grammar.is_token(it.0));
        let (shifts, gotos) = state.transitions.split_at(shift_count);
        self.transitions(shifts, "shift, and go to state");
        let width = self.start_block(state.errors.iter().copied());
        for &token in &state.errors {
            self.start_line(token, width);
            add_line!(self.out, "error (nonassociative)");
        }
        self.reductions(id, state);
        self.transitions(gotos, "go to state");
        let settlements = &self.resolved.details[id].settlements;
        if !settlements.is_empty() {
            self.out.push('\n');
        }
        for settlement in settlements {
            let (rule, token) = (settlement.rule, grammar.name(settlement.token));
            let how = settlement.describe(grammar);
            add_line!(
                self.out,
                "    Conflict between rule {rule} and token {token} {how}."
            );
        }
    }

    fn items(&mut self, id: StateId) {
        let (grammar, items) = (self.grammar, &self.resolved.automaton.items);
        let shown = match self.details.itemsets {
            true => self.resolved.closure(grammar, id),
            false => self.resolved.unresolved(id).kernel.to_vec(),
        };
        let mut previous = None;
        for item in shown {
            if !TEXT.allows(self.out.len()) {
                return;
            }
            let rule = items.rule(item);
            let (lhs, rhs) = (
                grammar.name(grammar.rules[rule].lhs),
                &grammar.rules[rule].rhs,
            );
            let empty = if rhs.is_empty() { "ε " } else { "" };
            let head = rule_head(rule.index(), lhs, previous);
            *self.out += &format!(
                "{head} {empty}{}",
                dotted_text(grammar, rhs, items.dot(item))
            );
            if self.details.lookaheads
                && items.next(item).is_none()
                && let Some(tokens) = self.resolved.lookaheads(id, rule)
            {
                let names = tokens.iter().map_vec(|it| grammar.name(SymbolId::new(it)));
                *self.out += &format!("  [{}]", names.join(", "));
            }
            self.out.push('\n');
            previous = Some(lhs);
        }
    }

    /// Leaves a blank line if there are any symbols, and gives the width of the widest.
    fn start_block(&mut self, symbols: impl Iterator<Item = SymbolId>) -> usize {
        let width = symbols.map(|symbol| self.widths[symbol]).greatest();
        self.out.extend(width.map(|_| '\n'));
        width.unwrap_or(0)
    }

    fn start_line(&mut self, symbol: SymbolId, width: usize) {
        const BLANKS: &str = "                                ";
        *self.out += "    ";
        *self.out += self.grammar.name(symbol);
        let mut gap = width + 2 - self.widths[symbol];
        while gap > 0 {
            *self.out += &BLANKS[..gap.min(BLANKS.len())];
            gap = gap.saturating_sub(BLANKS.len());
        }
    }

    fn transitions(&mut self, transitions: &[(SymbolId, StateId)], verb: &str) {
        let width = self.start_block(transitions.iter().map(|it| it.0));
        for &(symbol, target) in transitions {
            self.start_line(symbol, width);
            add_line!(self.out, "{verb} {target}");
        }
    }

    /// A rule that loses a conflict is in brackets. The default's tokens are left out, unless it
    /// won them in a conflict.
    fn reductions(&mut self, id: StateId, state: &State) {
        const DEFAULT: &str = "$default";
        let rules = self.resolved.unresolved(id).reductions.iter();
        let mut candidates: Vec<(SymbolId, RuleId)> = Vec::new();
        for (&rule, tokens) in rules.zip(&self.resolved.details[id].lookaheads) {
            candidates.push_all(tokens.iter().map(|token| (SymbolId::new(token), rule)));
        }
        candidates.order();
        let mut lines = Vec::new();
        for rivals in candidates.chunk_by(|a, b| a.0 == b.0) {
            let (token, first) = rivals[0];
            let is_free = state.successor(token).is_none() && !state.errors.contains(&token);
            if !is_free || rivals.len() > 1 || Some(first) != state.default {
                lines.push_all(
                    rivals
                        .iter()
                        .map(|&(_, rule)| (token, rule, is_free && rule == first)),
                );
            }
        }
        let mut width = self.start_block(lines.iter().map(|line| line.0));
        if state.default.is_some() {
            self.out.extend(lines.is_empty().then_some('\n'));
            width = width.max(DEFAULT.len());
        }
        for (token, rule, wins) in lines {
            self.start_line(token, width);
            match wins {
                true => add_line!(self.out, "{}", reduction(self.grammar, rule)),
                false => add_line!(self.out, "[{}]", reduction(self.grammar, rule)),
            }
        }
        if let Some(rule) = state.default {
            add_line!(
                self.out,
                "    {DEFAULT:width$}  {}",
                reduction(self.grammar, rule)
            );
        }
    }
}

fn reduction(grammar: &Grammar, rule: RuleId) -> String {
    if grammar.is_accept_rule(rule) {
        return "accept".to_owned();
    }
    format!(
        "reduce using rule {rule} ({})",
        grammar.name(grammar.rules[rule].lhs)
    )
}
