//! The LR(0) automaton, numbered breadth first with successors in symbol order.

use super::automaton::State;
use super::limit::Limit;
use super::{Automaton, ItemId, Items, Method, StateId};
use oxyacc_grammar::{Grammar, RuleId, SymbolId};
use oxyacc_syntax::diagnostic::Diagnostic;
use oxyacc_syntax::util::iter::Gather;
use oxyacc_syntax::util::lists::Lists;
use oxyacc_syntax::util::order::{Order, sort_numbers};

const NONE: u32 = u32::MAX;

pub fn build(
    grammar: &Grammar,
    method: Method,
    limit: &mut Limit,
) -> Result<Automaton, Diagnostic> {
    let items = Items::new(grammar);
    let mut builder = Builder::new(grammar, &items);
    let starts = RuleId::all(grammar.starts.len()).map_vec(|rule| items.first(rule));
    add_state(&mut builder.states, starts);
    let (mut done, mut fits) = (0, true);
    while fits && done < builder.states.len() {
        let work = builder.expand(done);
        let words = limit.state_words(&builder.states[done]) + work;
        fits = limit.allows(builder.states.len(), words);
        done += 1;
    }
    let states = builder.states;
    let automaton = Automaton {
        method,
        items,
        states,
    };
    if !fits {
        let cores = StateId::all(automaton.states.len()).collect_vec();
        let way_out = "let fewer rules match the same text at once";
        return Err(limit.refusal(&automaton, &cores, way_out));
    }
    Ok(automaton)
}

fn add_state(states: &mut Vec<State>, kernel: Vec<ItemId>) -> StateId {
    states.push(State {
        kernel: kernel.into(),
        ..State::default()
    });
    StateId::new(states.len() - 1)
}

/// The work on a state is at most proportional to its closure: nothing here is cleared or scanned
/// whole. Hundreds of states may expect the same nonterminals, and all but the first copy its moves.
struct Builder<'a> {
    grammar: &'a Grammar,
    items: &'a Items,
    states: Vec<State>,
    /// Most transitions lead to a kernel of one item, which needs no hashing.
    by_item: Box<[u32]>,
    /// The longer kernels, and the state of each.
    kernels: Lists,
    by_kernel: Vec<StateId>,
    /// Lists of the nonterminals that a kernel expects.
    expectations: Lists,
    /// For each of those, a state whose kernel expects no token beside them, and the number of items
    /// that they add.
    models: Vec<(StateId, usize)>,
    /// For each symbol, the head of a list of the closure's items that have it after the dot.
    heads: Box<[u32]>,
    /// For each item, the next in its list.
    links: Box<[u32]>,
    /// The symbols whose lists are not empty are the first `symbol_count`.
    symbols: Box<[u32]>,
    symbol_count: usize,
    reductions: Vec<RuleId>,
    kernel: Vec<u32>,
}

impl<'a> Builder<'a> {
    fn new(grammar: &'a Grammar, items: &'a Items) -> Self {
        Self {
            grammar,
            items,
            states: Vec::new(),
            by_item: vec![NONE; items.count()].into(),
            kernels: Lists::default(),
            by_kernel: Vec::new(),
            expectations: Lists::default(),
            models: Vec::new(),
            heads: vec![NONE; grammar.symbol_count()].into(),
            links: vec![NONE; items.count()].into(),
            symbols: vec![0; grammar.symbol_count()].into(),
            symbol_count: 0,
            reductions: Vec::new(),
            kernel: Vec::new(),
        }
    }

    /// Gives a state its transitions and reductions. Returns the size of its closure.
    fn expand(&mut self, state: usize) -> usize {
        let (kernel_size, tokens) = (self.states[state].kernel.len(), self.grammar.token_count());
        for at in 0..kernel_size {
            self.file(self.states[state].kernel[at]);
        }
        let expected = &mut self.symbols[..self.symbol_count];
        sort_numbers(expected);
        let nonterminals = &expected[expected.partition_point(|&it| it < tokens as u32)..];
        let mut transitions = Vec::new();
        let added = if let Some(known) = self.expectations.find(nonterminals) {
            let (model, added) = self.models[known];
            transitions = self.adapt(model);
            added
        } else {
            // The first state's kernel looks like a part of its closure.
            let is_model = state > 0
                && nonterminals.len() == expected.len()
                && self.expectations.insert(nonterminals);
            let added = self.close();
            if is_model {
                self.models.push((StateId::new(state), added));
            }
            self.sort_symbols();
            transitions.reserve(self.symbol_count);
            while transitions.len() < self.symbol_count {
                let symbol = SymbolId(self.symbols[transitions.len()]);
                transitions.push((symbol, self.take_successor(symbol)));
            }
            added
        };
        self.symbol_count = 0;
        self.reductions.order();
        let state = &mut self.states[state];
        state.transitions = transitions.into();
        state.shift_count = state.position(SymbolId::new(tokens));
        state.reductions = std::mem::take(&mut self.reductions);
        kernel_size + added
    }

    /// The model's transitions, with new ones for the symbols that the filed kernel expects.
    fn adapt(&mut self, model: StateId) -> Vec<(SymbolId, StateId)> {
        let model = &self.states[model];
        for &rule in &model.reductions {
            if self.grammar.rules[rule].rhs.is_empty() {
                self.reductions.push(rule);
            }
        }
        let mut transitions = model.transitions.to_vec();
        for index in 0..self.symbol_count {
            let symbol = SymbolId(self.symbols[index]);
            let at = super::position(&transitions, symbol);
            let Some(target) = super::successor(&transitions, symbol) else {
                transitions.insert(at, (symbol, self.take_successor(symbol)));
                continue;
            };
            for position in 0..self.states[target].kernel.len() {
                let item = self.states[target].kernel[position].retreated();
                if self.items.dot(item) == 0 {
                    self.file(item);
                }
            }
            transitions[at].1 = self.take_successor(symbol);
        }
        transitions
    }

    /// Files the items that the filed kernel brings in, and counts them.
    fn close(&mut self) -> usize {
        let mut size = 0;
        let token_count = self.grammar.token_count();
        let mut seen = 0;
        while seen < self.symbol_count {
            let symbol = SymbolId(self.symbols[seen]);
            seen += 1;
            if symbol.index() >= token_count {
                let rules: &[RuleId] = &self.grammar.nonterminal(symbol).rules;
                let mut at = 0;
                while at < rules.len() {
                    self.file(self.items.first(rules[at]));
                    at += 1;
                }
                size += rules.len();
            }
        }
        size
    }

    #[inline]
    fn file(&mut self, item: ItemId) {
        let Some(symbol) = self.items.next(item) else {
            return self.reductions.push(self.items.rule(item));
        };
        let head = &mut self.heads[symbol];
        if *head == NONE {
            self.symbols[self.symbol_count] = symbol.0;
            self.symbol_count += 1;
        }
        self.links[item] = *head;
        *head = item.0;
    }

    fn sort_symbols(&mut self) {
        if self.symbol_count * 16 < self.heads.len() {
            return sort_numbers(&mut self.symbols[..self.symbol_count]);
        }
        let (mut symbol, mut found) = (0, 0);
        while found < self.symbol_count {
            self.symbols[found] = symbol as u32;
            found += (self.heads[symbol] != NONE) as usize;
            symbol += 1;
        }
    }

    /// Empties the list of `symbol`, and finds the state that its items lead to.
    fn take_successor(&mut self, symbol: SymbolId) -> StateId {
        let head = ItemId(self.heads[symbol]);
        self.heads[symbol] = NONE;
        if self.links[head] != NONE {
            return self.successor_of_many(head);
        }
        let state = &mut self.by_item[head];
        if *state == NONE {
            *state = add_state(&mut self.states, [head.advanced()].to_vec()).0;
        }
        StateId(*state)
    }

    fn successor_of_many(&mut self, mut item: ItemId) -> StateId {
        self.kernel.clear();
        while item.0 != NONE {
            self.kernel.push(item.advanced().0);
            item = ItemId(self.links[item]);
        }
        sort_numbers(&mut self.kernel);
        let number = self.kernels.number(&self.kernel);
        if number == self.by_kernel.len() {
            let kernel = self.kernel.iter().map_vec(|&item| ItemId(item));
            self.by_kernel.push(add_state(&mut self.states, kernel));
        }
        self.by_kernel[number]
    }
}
