//! The report's `State N` sections.

use super::{Details, add_line, rule_head};
use crate::limit::TEXT;
use oxyacc_grammar::{Grammar, RuleId, SymbolId};
use oxyacc_syntax::util::iter::Gather;
use oxyacc_syntax::util::order::Order;
use oxyacc_tables::lr::tables::State;
use oxyacc_tables::lr::{ItemId, Resolved, StateId};
use oxyacc_tables::names::dotted_text;
use std::fmt::Arguments;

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

impl<'a> Writer<'a> {
    fn state(&mut self, id: StateId, state: &State) {
        let grammar = self.grammar;
        let items = match self.details.itemsets {
            true => &self.resolved.closure(grammar, id),
            false => &*self.resolved.unresolved(id).kernel,
        };
        let mut previous = None;
        for &item in items {
            if TEXT.allows(self.out.len()) {
                previous = Some(self.item(id, item, previous));
            }
        }
        let all = &*state.transitions;
        let shift_count = all.iter().count_while(|it| grammar.is_token(it.0));
        self.transitions(&all[..shift_count], "shift, and go to state");
        let width = self.start_block(&state.errors);
        for &token in &state.errors {
            self.line(token, width, format_args!("error (nonassociative)"));
        }
        self.reductions(id, state);
        self.transitions(&all[shift_count..], "go to state");
        let mut gap = "\n";
        for settlement in &self.resolved.details[id].settlements {
            let (rule, token) = (settlement.rule, grammar.name(settlement.token));
            let how = settlement.describe(grammar);
            let line = format!("Conflict between rule {rule} and token {token} {how}");
            add_line!(self.out, "{gap}    {line}.");
            gap = "";
        }
    }

    /// Gives the item's left side, which is `previous` to the next.
    fn item(&mut self, state: StateId, item: ItemId, previous: Option<&str>) -> &'a str {
        let (grammar, items) = (self.grammar, &self.resolved.automaton.items);
        let (id, rule) = (items.rule(item), &grammar.rules[items.rule(item)]);
        let lhs = grammar.name(rule.lhs);
        *self.out += &rule_head(id.index(), lhs, previous);
        *self.out += if rule.rhs.is_empty() { " ε " } else { " " };
        *self.out += &dotted_text(grammar, &rule.rhs, items.dot(item));
        if self.details.lookaheads
            && items.next(item).is_none()
            && let Some(tokens) = self.resolved.lookaheads(state, id)
        {
            let names = tokens.iter().map_vec(|it| grammar.name(SymbolId::new(it)));
            *self.out += &format!("  [{}]", names.join(", "));
        }
        self.out.push('\n');
        lhs
    }

    /// Leaves a blank line if there are any symbols, and gives the width of the widest.
    fn start_block(&mut self, symbols: &[SymbolId]) -> usize {
        *self.out += if symbols.is_empty() { "" } else { "\n" };
        let mut width = 0;
        for &symbol in symbols {
            width = width.max(self.widths[symbol]);
        }
        width
    }

    fn line(&mut self, symbol: SymbolId, width: usize, action: Arguments) {
        const BLANKS: &str = "                                ";
        *self.out += "    ";
        *self.out += self.grammar.name(symbol);
        let mut gap = width + 2 - self.widths[symbol];
        while gap > 0 {
            *self.out += &BLANKS[..gap.min(BLANKS.len())];
            gap = gap.saturating_sub(BLANKS.len());
        }
        add_line!(self.out, "{action}");
    }

    fn transitions(&mut self, transitions: &[(SymbolId, StateId)], verb: &str) {
        let width = self.start_block(&transitions.iter().map_vec(|it| it.0));
        for &(symbol, target) in transitions {
            self.line(symbol, width, format_args!("{verb} {target}"));
        }
    }

    /// A rule that loses a conflict is in brackets. The default's tokens are left out, unless it
    /// won them in a conflict.
    fn reductions(&mut self, id: StateId, state: &State) {
        const DEFAULT: &str = "$default";
        let (grammar, all) = (self.grammar, &self.candidates(id)[..]);
        let (mut tokens, mut actions) = (Vec::new(), Vec::new());
        for (at, &(token, rule)) in all.iter().enumerate() {
            let is_first = at == 0 || all[at - 1].0 != token;
            let is_last = at + 1 == all.len() || all[at + 1].0 != token;
            let wins =
                is_first && state.successor(token).is_none() && !state.errors.contains(&token);
            if !wins || !is_last || Some(rule) != state.default {
                tokens.push(token);
                actions.push(reduction(grammar, rule, wins));
            }
        }
        let mut width = self.start_block(&tokens);
        if state.default.is_some() {
            width = width.max(DEFAULT.len());
        }
        for (at, action) in actions.iter().enumerate() {
            self.line(tokens[at], width, format_args!("{action}"));
        }
        if let Some(rule) = state.default {
            let gap = if tokens.is_empty() { "\n" } else { "" };
            let action = reduction(grammar, rule, true);
            add_line!(self.out, "{gap}    {DEFAULT:width$}  {action}");
        }
    }

    /// Each token with each rule that may be reduced before it, in order.
    fn candidates(&self, id: StateId) -> Vec<(SymbolId, RuleId)> {
        let (rules, mut all) = (&self.resolved.unresolved(id).reductions, Vec::new());
        for (at, tokens) in self.resolved.details[id].lookaheads.iter().enumerate() {
            for token in tokens.iter() {
                all.push((SymbolId::new(token), rules[at]));
            }
        }
        all.order();
        all
    }
}

fn reduction(grammar: &Grammar, rule: RuleId, wins: bool) -> String {
    let (open, close) = if wins { ("", "") } else { ("[", "]") };
    let lhs = grammar.name(grammar.rules[rule].lhs);
    match grammar.is_accept_rule(rule) {
        true => format!("{open}accept{close}"),
        false => format!("{open}reduce using rule {rule} ({lhs}){close}"),
    }
}
