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

/// The work on a state is at most proportional to its closure: nothing here is cleared or scanned
/// whole. Hundreds of states may expect the same nonterminals, and all but the first copy its moves.
struct Builder<'a> {
    grammar: &'a Grammar,
    items: &'a Items,
    states: Vec<State>,
    /// Most transitions lead to a kernel of one item, which needs no hashing.
    by_item: Box<[u32]>,
    by_kernel: Map<Box<[u32]>, StateId>,
    /// By the nonterminals that a kernel expects: a state whose kernel expects no token beside them,
    /// and the number of items that they add.
    models: Map<Box<[u32]>, (StateId, usize)>,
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
            models: Map::default(),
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
        let (kernel_size, tokens) = (self.states[state].kernel.len(), self.grammar.token_count());
        for at in 0..kernel_size {
            self.file(self.states[state].kernel[at]);
        }
        let expected = &mut self.symbols[..self.symbol_count];
        sort_numbers(expected);
        let nonterminals = &expected[expected.partition_point(|&it| it < tokens as u32)..];
        let mut transitions = Vec::new();
        let added = if let Some(&(model, added)) = self.models.get(nonterminals) {
            transitions = self.adapt(model);
            added
        } else {
            // The first state's kernel looks like a part of its closure.
            let is_model = state > 0 && nonterminals.len() == expected.len();
            let key = is_model.then(|| nonterminals.into());
            let added = self.close();
            if let Some(key) = key {
                self.models.insert(key, (StateId::new(state), added));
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
        state.reductions = self.reductions[..].into();
        self.reductions.clear();
        kernel_size + added
    }

    /// The model's transitions, with new ones for the symbols that the filed kernel expects.
    fn adapt(&mut self, model: StateId) -> Vec<(SymbolId, StateId)> {
        for &rule in &self.states[model].reductions {
            if self.grammar.rules[rule].rhs.is_empty() {
                self.reductions.push(rule);
            }
        }
        let (mut transitions, mut inserted) = (self.states[model].transitions.to_vec(), 0);
        for index in 0..self.symbol_count {
            let symbol = SymbolId(self.symbols[index]);
            let at = self.states[model].position(symbol) + inserted;
            let Some(target) = self.states[model].successor(symbol) else {
                transitions.insert(at, (symbol, self.take_successor(symbol)));
                inserted += 1;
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
