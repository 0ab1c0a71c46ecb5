//! The LR tables as moves on a virtual stack.

use super::tables::{Entry, Step, Tables};
use crate::parser::END;
use crate::parser::simulate::{self, Automaton, VirtualStack};

pub(crate) type Simulator<'a, E> = simulate::Simulator<'a, Tables<'a, E>>;

impl<E: Entry> Automaton for Tables<'_, E> {
    fn reads(&self, state: usize) -> bool {
        state < self.reading
    }

    fn shifts(&self, state: usize, kind: usize) -> bool {
        matches!(self.step(state, kind), Step::Shift(_))
    }

    #[inline]
    fn advance(
        on: &mut simulate::Simulator<Self>,
        stack: &mut VirtualStack,
        kind: usize,
    ) -> Option<bool> {
        let tables = on.tables;
        let mut step = tables.step(stack.state, kind);
        if let Step::Chain(chain) = step
            && tables.is_fork(chain)
        {
            on.has_forked = true;
            step = tables
                .competing(chain)
                .nth(on.choice)
                .unwrap_or(Step::Error);
        }
        match step {
            Step::Error => return Some(false),
            Step::Shift(target) => {
                on.push(stack);
                stack.state = target;
                return Some(true);
            }
            Step::Reduce(code) if tables.accepts(code) => return Some(kind == END),
            Step::Reduce(code) => {
                let reduction = tables.reduction(code);
                for _ in 0..reduction.length {
                    on.pop(stack);
                }
                on.push(stack);
                stack.state = tables.gotos.get(stack.state, reduction.nonterminal);
            }
            Step::Chain(chain) => {
                on.pop(stack);
                on.push(stack);
                stack.state = tables.chains.get(chain, stack.state);
            }
        }
        None
    }

    fn exits(
        on: &simulate::Simulator<Self>,
        table: &[impl Entry],
        stack: VirtualStack,
        mut visit: impl FnMut(usize, Option<VirtualStack>),
    ) {
        on.tables
            .visit_exits(table, stack.state, |parsed, nonterminal, rest| {
                // The first nonterminal is `$accept`.
                let reduced = (nonterminal != 0).then(|| {
                    let mut reduced = stack;
                    (1..parsed).for_each(|_| on.pop(&mut reduced));
                    let mut origin = reduced;
                    on.pop(&mut origin);
                    reduced.state = on.tables.gotos.get(origin.state, nonterminal);
                    reduced
                });
                visit(rest, reduced);
            });
    }
}

impl<E: Entry> Tables<'_, E> {
    /// Tells `visit` of each rule that a state is in: how many of its symbols are parsed, its
    /// nonterminal, and the fewest tokens for the rest. `table` is the machine's.
    pub(super) fn visit_exits(
        &self,
        table: &[impl Entry],
        state: usize,
        mut visit: impl FnMut(usize, usize, usize),
    ) {
        if state >= self.states {
            let rule = self.reduction(state);
            return visit(rule.length, rule.nonterminal, 0);
        }
        let list = &table[table[state].get()..];
        for exit in list[1..].chunks(3).take(list[0].get()) {
            visit(exit[0].get(), exit[1].get(), exit[2].get());
        }
    }
}
