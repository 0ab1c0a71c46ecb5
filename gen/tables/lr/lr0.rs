//! The LR(0) automaton, numbered breadth first with successors in symbol order.

use super::automaton::State;
use super::limit::Limit;
use super::{Automaton, ItemId, Items, Method, StateId};
use oxyacc_grammar::{Grammar, RuleId, SymbolId};
use oxyacc_syntax::diagnostic::Diagnostic;
use oxyacc_syntax::util::hash::Map;
use oxyacc_syntax::util::iter::Gather;
use oxyacc_syntax::util::order::{Order, sort_numbers};

const NONE: u32 = u32::MAX;

pub fn build(
    grammar: &Grammar,
    method: Method,
    limit: &mut Limit,
) -> Result<Automaton, Diagnostic> {
    let items = Items::new(grammar);
    let mut builder = Builder::new(grammar, &items);
    let starts = RuleId::all(grammar.starts.len()).map(|rule| items.first(rule));
    builder.add_state(starts.collect_vec().into());
    let mut done = 0;
    while done < builder.states.len() {
        let work = builder.expand(done);
        let words = limit.state_words(&builder.states[done]) + work;
        if !limit.allows(builder.states.len(), words) {
            let kernels = builder.states.iter().map_vec(|state| &*state.kernel);
            let way_out = "let fewer rules match the same text at once";
            return Err(limit.refusal(&items, &kernels, way_out));
        }
        done += 1;
    }
    let states = builder.states;
    Ok(Automaton {
        method,
        items,
        states,
    })
}

/// The work on a state is proportional to its closure: nothing here is cleared or scanned whole.
struct Builder<'a> {
    grammar: &'a Grammar,
    items: &'a Items,
    states: Vec<State>,
    /// Most transitions lead to a kernel of one item, which needs no hashing.
    by_item: Box<[u32]>,
    by_kernel: Map<Box<[u32]>, StateId>,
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
            by_kernel: Map::default(),
            heads: vec![NONE; grammar.symbol_count()].into(),
            links: vec![NONE; items.count()].into(),
            symbols: vec![0; grammar.symbol_count()].into(),
            symbol_count: 0,
            reductions: Vec::new(),
            kernel: Vec::new(),
        }
    }

    fn add_state(&mut self, kernel: Box<[ItemId]>) -> StateId {
        self.states.push(State {
            kernel,
            ..State::default()
        });
        StateId::new(self.states.len() - 1)
    }

    /// Gives a state its transitions and reductions. Returns the size of its closure.
    fn expand(&mut self, state: usize) -> usize {
        let closure_size = self.close(state);
        self.sort_symbols();
        let mut transitions =
            vec![(SymbolId::END, StateId(0)); self.symbol_count].into_boxed_slice();
        let mut at = 0;
        while at < self.symbol_count {
            let symbol = SymbolId(self.symbols[at]);
            transitions[at] = (symbol, self.take_successor(symbol));
            at += 1;
        }
        self.symbol_count = 0;
        self.reductions.order();
        let state = &mut self.states[state];
        state.transitions = transitions;
        state.shift_count = state.position(SymbolId::new(self.grammar.token_count()));
        state.reductions = self.reductions[..].into();
        self.reductions.clear();
        closure_size
    }

    fn close(&mut self, state: usize) -> usize {
        let mut size = self.states[state].kernel.len();
        for at in 0..size {
            self.file(self.states[state].kernel[at]);
        }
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

    #[inline(always)]
    fn file(&mut self, item: ItemId) {
        let Some(symbol) = self.items.next(item) else {
            return self.reductions.push(self.items.rule(item));
        };
        if self.heads[symbol] == NONE {
            self.symbols[self.symbol_count] = symbol.0;
            self.symbol_count += 1;
        }
        self.links[item] = self.heads[symbol];
        self.heads[symbol] = item.0;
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
    #[inline(always)]
    fn take_successor(&mut self, symbol: SymbolId) -> StateId {
        let head = ItemId(self.heads[symbol]);
        self.heads[symbol] = NONE;
        if self.links[head] != NONE {
            return self.successor_of_many(head);
        }
        if self.by_item[head] == NONE {
            self.by_item[head] = self.add_state([head.advanced()].into()).0;
        }
        StateId(self.by_item[head])
    }

    fn successor_of_many(&mut self, mut item: ItemId) -> StateId {
        self.kernel.clear();
        while item.0 != NONE {
            self.kernel.push(item.advanced().0);
            item = ItemId(self.links[item]);
        }
        sort_numbers(&mut self.kernel);
        if let Some(&state) = self.by_kernel.get(&self.kernel[..]) {
            return state;
        }
        let state = self.add_state(self.kernel.iter().map_vec(|&item| ItemId(item)).into());
        self.by_kernel.insert(self.kernel[..].into(), state);
        state
    }
}
