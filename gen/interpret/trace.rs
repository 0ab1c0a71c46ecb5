//! The table of steps: the stack, the remaining input and the action.
//!
//! The states are those of the `-v` report, which the packed tables no longer have, so an LR parse
//! is retraced on the unpacked ones. The rows are held to be aligned, so a trace shows only the
//! start of a long parse.
//!
//! The LL(1) engine enters a nonterminal's only rule without looking at the token, and recovery enters
//! an empty one. The table of the books has a blank there, so such a step is held back, with those
//! after it, until a token comes on which the table has it.

use super::Input;
use oxyacc_grammar::{Grammar, RuleId, SymbolId};
use oxyacc_runtime::format2::top_down::{self, Caller, Item, Step};
use oxyacc_tables::ll::Plan;
use oxyacc_tables::ll::program::EXIT;
use oxyacc_tables::lr::StateId;
use oxyacc_tables::lr::tables::Tables;
use oxyacc_tables::names::{self, rule_text};
use std::cell::Cell;
use std::collections::VecDeque;

/// A row shows this many symbols of the stack and of the input, which keeps the output linear.
pub const SHOWN: usize = 24;
/// The rows are held until the end, to be aligned.
pub const MAX_STEPS: usize = 100_000;
/// Long names can fill this before there are so many rows.
pub const MAX_BYTES: usize = 64 << 20;

pub struct Trace<'a> {
    grammar: &'a Grammar,
    input: &'a Input<'a>,
    parser: Parser<'a>,
    /// How many errors the engine has reported, and how many of those have a row.
    errors: (&'a Cell<usize>, usize),
    /// The index of the next token.
    next: usize,
    rows: Vec<Vec<String>>,
    bytes: usize,
    held: VecDeque<Move>,
}

/// A step of the LL(1) engine that takes no token.
struct Move {
    stack: String,
    action: String,
    /// The name of the symbol that was due.
    due: String,
    /// The rule that it enters. With none, it pops that symbol.
    rule: Option<RuleId>,
    /// The number of open rules before it.
    depth: usize,
}

pub enum Parser<'a> {
    /// The engine fuses states, so those of the report are retraced here.
    Lr(&'a Tables, Vec<(SymbolId, StateId)>),
    TopDown(&'a Plan),
}

impl<'a> Trace<'a> {
    pub fn new(
        grammar: &'a Grammar,
        input: &'a Input<'a>,
        parser: Parser<'a>,
        errors: &'a Cell<usize>,
    ) -> Self {
        let rows = vec![["stack", "input", "action"].map(String::from).into()];
        Self {
            grammar,
            input,
            parser,
            errors: (errors, 0),
            next: input.seen_from(0),
            rows,
            bytes: 0,
            held: VecDeque::new(),
        }
    }

    pub fn is_full(&self) -> bool {
        self.rows.len() + self.held.len() > MAX_STEPS || self.bytes > MAX_BYTES
    }

    fn add_row(&mut self, stack: String, action: String) {
        let (mut input, mut next) = (Vec::new(), self.next);
        while let Some(lexeme) = self.input.lexemes.get(next).filter(|_| input.len() < SHOWN) {
            input.push(self.grammar.name(lexeme.kind));
            next = self.input.seen_from(next + 1);
        }
        input.push(if next < self.input.lexemes.len() {
            "…"
        } else {
            self.grammar.name(SymbolId::END)
        });
        let row = vec![stack, input.join(" "), action];
        self.bytes += row.iter().map(String::len).sum::<usize>();
        self.rows.push(row);
    }

    /// Adds a row if the parser is LR, after one for an error that has none yet.
    fn add_lr_row(&mut self, action: Option<String>) {
        let Parser::Lr(_, stack) = &self.parser else {
            return;
        };
        if self.is_full() {
            return;
        }
        let cut = stack.len().saturating_sub(SHOWN);
        let mut text = String::from(if cut > 0 { "…" } else { "0" });
        for &(symbol, state) in &stack[cut..] {
            text += &format!(" {} {state}", self.grammar.name(symbol));
        }
        let reported = self.errors.0.get();
        let error = (std::mem::replace(&mut self.errors.1, reported) < reported)
            .then(|| "error".to_owned());
        for action in error.into_iter().chain(action) {
            self.add_row(text.clone(), action);
        }
    }

    /// The state that `symbol` leads to from under the top `depth` symbols.
    fn successor(&self, depth: usize, symbol: SymbolId) -> Option<StateId> {
        let Parser::Lr(tables, stack) = &self.parser else {
            return None;
        };
        let below = stack[..stack.len() - depth].last();
        tables.states[below.map_or(StateId(0), |&(_, state)| state)].successor(symbol)
    }

    fn replace_top(&mut self, depth: usize, by: Option<(SymbolId, StateId)>) {
        if let Parser::Lr(_, stack) = &mut self.parser {
            stack.splice(stack.len() - depth.., by);
        }
    }

    /// Pushes the token that selects one of several start symbols, which no engine reads.
    pub fn select(&mut self, selector: SymbolId) {
        self.replace_top(
            0,
            self.successor(0, selector).map(|state| (selector, state)),
        );
    }

    pub fn shift(&mut self, kind: SymbolId, index: Option<usize>) {
        if let Some(state) = self.successor(0, kind) {
            let name = self.grammar.name(kind);
            self.add_lr_row(Some(match index {
                _ if self.is_final(state) => "accept".to_owned(),
                None if kind >= SymbolId::FIRST_DECLARED => format!("insert {name}, shift {state}"),
                None => format!("shift {name}, go to {state}"),
                Some(_) => format!("shift {state}"),
            }));
            self.replace_top(0, Some((kind, state)));
        }
        self.next = index.map_or(self.next, |index| self.input.seen_from(index + 1));
    }

    fn is_final(&self, state: StateId) -> bool {
        let Parser::Lr(tables, _) = &self.parser else {
            return false;
        };
        tables.states[state]
            .default
            .is_some_and(|rule| self.grammar.is_accept_rule(rule))
    }

    pub fn reduce(&mut self, id: RuleId) {
        let rule = &self.grammar.rules[id];
        if let Some(state) = self.successor(rule.rhs.len(), rule.lhs) {
            self.add_lr_row(Some(format!(
                "reduce {id} ({})",
                rule_text(self.grammar, id)
            )));
            self.replace_top(rule.rhs.len(), Some((rule.lhs, state)));
        }
    }

    pub fn discard(&mut self, symbol: SymbolId) {
        self.add_lr_row(Some(format!("pop {}", self.grammar.name(symbol))));
        self.replace_top(1, None);
    }

    pub fn skip(&mut self, kind: SymbolId) {
        self.add_lr_row(Some(format!("skip {}", self.grammar.name(kind))));
        self.next = self.input.seen_from(self.next + 1);
    }

    /// A step of the LL(1) engine. Its stack is what the open rules still wait for, the top last.
    pub fn predict(
        &mut self,
        tables: &top_down::Tables<'_>,
        step: Step,
        position: usize,
        callers: &[Caller],
    ) {
        let Parser::TopDown(plan) = self.parser else {
            return;
        };
        let name = |position| {
            let symbol = SymbolId::new(tables.symbol(position)?);
            let name = names::name(&plan.looped.grammar, symbol);
            Some(format!(
                "{name}{}",
                if plan.looped.is_loop(symbol) { "'" } else { "" }
            ))
        };
        let waiting = |caller: &Caller| caller.position as usize + 1;
        let mut stack = Vec::new();
        // Callers that wait for nothing can be many, so the search for the others is bounded.
        let (outer, inner) = callers.split_at(callers.len().saturating_sub(64 * SHOWN));
        for start in [position]
            .into_iter()
            .chain(inner.iter().rev().map(waiting))
        {
            let is_last = |&at: &usize| matches!(tables.items[at], Item::Loop(_) | Item::Return);
            let far = start + SHOWN + 1;
            stack.extend((start..=(start..far).find(is_last).unwrap_or(far)).filter_map(name));
            if stack.len() > SHOWN {
                break;
            }
        }
        if stack.len() > SHOWN || !outer.is_empty() {
            stack.truncate(SHOWN);
            stack.push("…".into());
        }
        stack.reverse();

        let due = name(position).unwrap_or_default();
        let symbol = SymbolId::new(tables.symbol(position).unwrap_or_default());
        let mut entered = None;
        let action = match step {
            Step::Expand(target) if target == EXIT as usize => {
                entered = plan.choices(symbol).last().copied();
                format!("end the loop {due}")
            }
            Step::Expand(target) => {
                let rule = *entered.insert(RuleId::new(tables.rule_at(target)));
                format!("expand {rule} ({})", rule_text(self.grammar, rule))
            }
            Step::Match if callers.is_empty() => "accept".to_owned(),
            Step::Match => format!("match {due}"),
            Step::Reject => "error".to_owned(),
            Step::Skip => format!(
                "skip {}",
                self.grammar.name(self.input.lexemes[self.next].kind)
            ),
            Step::Omit => format!("pop {due}"),
        };
        let (stack, depth) = (stack.join(" "), callers.len());
        if step == Step::Match {
            self.release(plan, symbol, Some(depth));
            return self.add_row_before(symbol, stack, action);
        }
        let next = self.input.lexemes.get(self.next);
        let token = next.map_or(SymbolId::END, |it| it.kind);
        if let Step::Expand(_) | Step::Omit = step {
            self.bytes += stack.len() + action.len();
            self.held.push_back(Move {
                stack,
                action,
                due,
                rule: entered,
                depth,
            });
            return self.release(plan, token, None);
        }
        self.release(plan, token, None);
        let stack = self.held.front().map_or(stack, |it| it.stack.clone());
        self.add_row(stack, action);
    }

    /// Shows the held steps that the table has on `token`. If that is about to be matched, with
    /// `matched_at` open rules, the others are shown as what they came to.
    fn release(&mut self, plan: &Plan, token: SymbolId, matched_at: Option<usize>) {
        let is_blank = |it: &Move| {
            it.rule
                .is_some_and(|it| !plan.table.predict[it].contains(token.index()))
        };
        while let Some(mut first) = self.held.pop_front() {
            if matched_at.is_none() && is_blank(&first) {
                return self.held.push_front(first);
            }
            self.bytes -= first.stack.len() + first.action.len();
            if is_blank(&first) {
                let inside = self
                    .held
                    .iter()
                    .take_while(|it| it.depth > first.depth)
                    .count();
                let is_left = inside < self.held.len() || matched_at <= Some(first.depth);
                let unshown = (self.held.iter().take(inside))
                    .rposition(|it| is_left || it.rule.is_none() || is_blank(it));
                for it in self.held.drain(..unshown.map_or(0, |last| last + 1)) {
                    self.bytes -= it.stack.len() + it.action.len();
                }
                let verb = if is_left { "pop" } else { "resume inside" };
                first.action = format!("{verb} {}", first.due);
            }
            self.add_row_before(token, first.stack, first.action);
        }
    }

    /// Adds a row in which `token` is next, though recovery may have put it before the input.
    fn add_row_before(&mut self, token: SymbolId, stack: String, action: String) {
        let next = self.input.lexemes.get(self.next);
        self.add_row(stack, action);
        if let Some(row) = self.rows.last_mut()
            && token != next.map_or(SymbolId::END, |it| it.kind)
        {
            row[1].insert_str(0, &format!("{} ", self.grammar.name(token)));
        }
    }

    pub fn finish(mut self) -> Vec<Vec<String>> {
        self.add_lr_row(None);
        if self.is_full() {
            self.rows.push(vec![
                format!("(a trace shows the first {} steps)", self.rows.len() - 1),
                String::new(),
                String::new(),
            ]);
        }
        // An LR parser that fails has searched all its stack for an `error` rule in vain.
        let is_pop = |row: &mut Vec<String>| row[2].starts_with("pop ");
        while self.rows.pop_if(is_pop).is_some() {}
        self.rows
    }
}
