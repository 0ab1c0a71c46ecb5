//! The search for one sentence with two trees: a unifying counterexample, as in Isradisaikul and
//! Myers, "Finding Counterexamples from Parsing Conflicts" (PLDI 2015).
//!
//! Two partial trees grow outwards from the two items of the conflict, over the same symbols. Each
//! has a top nonterminal, which covers some of the stack, and a rest of symbols that it still needs
//! to the right. The search matches the two rests, expanding nonterminals where they differ, and
//! puts a tree into a larger rule when its rest runs out. It ends when both have the same top over
//! the same symbols. The paper's search moves one state at a time. This one moves a rule at a time
//! over sets of states (see [`Pasts`]), and looks ahead by FIRST and FOLLOW.

use super::pasts::PastId;
use super::tree::Step;
use super::{Contexts, Pasts, PathSearch, Plan, Space};
use oxyacc_grammar::{RuleId, SymbolId};
use oxyacc_syntax::util::bits::BitSet;
use oxyacc_syntax::util::hash::{Map, Set};
use oxyacc_tables::lr::{ItemId, StateId};

/// The costs that order the search. They favour short examples, and trees that keep abreast.
const SYMBOL: u32 = 3;
const RULE: u32 = 1;
/// For a move that is seldom the way to go.
const DETOUR: u32 = 6;
/// A long list of keywords is represented by so many of them.
const KEYWORDS_TRIED: usize = 2;

/// A list of symbols, as an index into [`Search::cells`]. Equal lists have equal indices.
type List = u32;
const EMPTY: List = 0;

#[derive(Clone, Copy, Default)]
struct Cell {
    head: SymbolId,
    tail: List,
    /// The number of symbols from here on that cannot be empty.
    solid: u32,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Side {
    top: SymbolId,
    covers: PastId,
    rest: List,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Pair {
    sides: [Side; 2],
    /// Whether the conflict's token is yet to be matched.
    needs_token: bool,
}

#[derive(Clone, Copy)]
enum Choice {
    Start([ItemId; 2]),
    Match,
    Step(usize, Step),
    Climb(usize, ItemId),
}

#[derive(Clone, Copy)]
struct Visit {
    pair: Pair,
    /// Of the choices so far.
    cost: u32,
    previous: usize,
    choice: Choice,
}

/// Plans for two trees of one sentence, each from one of its `starts`, and the nonterminal at
/// which they meet.
pub fn unify(
    space: &mut Space,
    (contexts, pasts): (&Contexts, &mut Pasts),
    (state, token): (StateId, SymbolId),
    starts: [&[ItemId]; 2],
    most_work: usize,
) -> Option<([Plan; 2], SymbolId)> {
    let mut search = Search {
        deadline: space.work + most_work,
        space,
        contexts,
        pasts,
        token,
        cells: vec![Cell::default()],
        lists: Map::default(),
        visits: Vec::new(),
        seen: Set::default(),
        queue: Vec::new(),
        lowest: 0,
    };
    for &first in starts[0] {
        for &second in starts[1] {
            search.start(state, [first, second]);
        }
    }
    search.run()
}

struct Search<'s, 'a> {
    space: &'s mut Space<'a>,
    contexts: &'s Contexts,
    pasts: &'s mut Pasts,
    token: SymbolId,
    deadline: usize,
    cells: Vec<Cell>,
    lists: Map<(SymbolId, List), List>,
    visits: Vec<Visit>,
    seen: Set<Pair>,
    /// Visits by priority.
    queue: Vec<Vec<usize>>,
    lowest: usize,
}

impl Search<'_, '_> {
    fn start(&mut self, state: StateId, items: [ItemId; 2]) {
        let root = self.pasts.root(state);
        let sides = items.map(|item| self.enter(root, item, item));
        if let [Some(first), Some(second)] = sides {
            let pair = Pair {
                sides: [first, second],
                needs_token: true,
            };
            self.push(Visit {
                pair,
                cost: 0,
                previous: 0,
                choice: Choice::Start(items),
            });
        }
    }

    fn run(&mut self) -> Option<([Plan; 2], SymbolId)> {
        while self.space.work < self.deadline {
            let Some(index) = self.queue.get_mut(self.lowest)?.pop() else {
                self.lowest += 1;
                continue;
            };
            self.space.work += 1;
            let [a, b] = self.visits[index].pair.sides;
            if a == b
                && a.rest == EMPTY
                && let Some(plans) = self.finish(index)
            {
                return Some((plans, a.top));
            }
            match (a.rest, b.rest) {
                (EMPTY, EMPTY) => self.climb_lower(index),
                (EMPTY, _) | (_, EMPTY) => {
                    let ended = usize::from(b.rest == EMPTY);
                    self.climb(index, ended);
                    self.erase(index, 1 - ended, 0);
                }
                _ => self.compare_heads(index),
            }
        }
        None
    }

    fn climb_lower(&mut self, index: usize) {
        let [a, b] = self.depths(self.visits[index].pair);
        if a <= b {
            self.climb(index, 0);
        }
        if b <= a {
            self.climb(index, 1);
        }
    }

    fn depths(&self, pair: Pair) -> [u32; 2] {
        let [a, b] = pair.sides;
        [
            self.pasts.get(a.covers).depth,
            self.pasts.get(b.covers).depth,
        ]
    }

    fn compare_heads(&mut self, index: usize) {
        let mut pair = self.visits[index].pair;
        let [a, b] = pair.sides.map(|side| self.cells[side.rest as usize]);
        let mut penalty = 0;
        if a.head == b.head && (!pair.needs_token || self.can_begin(a.head)) {
            let cost = if a.tail == b.tail { RULE } else { SYMBOL };
            (pair.sides[0].rest, pair.sides[1].rest) = (a.tail, b.tail);
            pair.needs_token = false;
            self.follow(index, pair, cost, Choice::Match);
            penalty = DETOUR;
        }
        self.erase(index, 0, penalty);
        self.erase(index, 1, penalty);
        // Expansions commute. So the second side waits until it can expand to the first's head.
        if a.head != b.head && self.space.leads(a.head).has(b.head) {
            self.expand(index, 1, 0);
            penalty = DETOUR;
        }
        self.expand(index, 0, penalty);
    }

    fn can_begin(&self, symbol: SymbolId) -> bool {
        self.space.sets.first[symbol].contains(self.token.index())
    }

    fn erase(&mut self, index: usize, side: usize, penalty: u32) {
        let mut pair = self.visits[index].pair;
        let cell = self.cells[pair.sides[side].rest as usize];
        if self.space.items.nullable[cell.head] {
            pair.sides[side].rest = cell.tail;
            self.follow(index, pair, RULE + penalty, Choice::Step(side, Step::Erase));
        }
    }

    fn expand(&mut self, index: usize, side: usize, penalty: u32) {
        let (grammar, mut pair) = (self.space.grammar, self.visits[index].pair);
        let cell = self.cells[pair.sides[side].rest as usize];
        if grammar.is_token(cell.head) {
            return;
        }
        let goal = self.cells[pair.sides[1 - side].rest as usize].head;
        let leads = self.space.leads(goal);
        let is_near = leads.has(cell.head);
        let rules = &grammar.nonterminal(cell.head).rules;
        self.space.work += rules.len() / 8;
        let mut keywords = 0;
        for &rule in rules {
            let rhs = &grammar.rules[rule].rhs[..];
            let [first, ..] = *rhs else { continue };
            if !self.may_open(first, pair, 1 - side) {
                continue;
            }
            keywords += usize::from(rhs.len() == 1 && grammar.is_token(first));
            if keywords > KEYWORDS_TRIED && rhs.len() == 1 && grammar.is_token(first) {
                continue;
            }
            let strays = is_near && !leads.has(first) && !self.space.items.nullable[first];
            let cost = penalty + self.rule_cost(rule) + if strays { DETOUR } else { 0 };
            pair.sides[side].rest = self.prepend(rhs, cell.tail);
            self.follow(index, pair, cost, Choice::Step(side, Step::Expand(rule)));
        }
    }

    fn climb(&mut self, index: usize, side: usize) {
        let mut pair = self.visits[index].pair;
        let (own, other) = (pair.sides[side], pair.sides[1 - side]);
        let fixed = self.symbols_between(own.covers, other.covers);
        let (grammar, items) = (self.space.grammar, self.space.items);
        let parents = self.pasts.parents(self.space, own.covers, own.top);
        self.space.work += parents.len() / 4;
        for &item in parents.iter() {
            let next = items.next(item.advanced());
            if next.is_some_and(|next| !self.may_open(next, pair, 1 - side)) {
                continue;
            }
            let before = &grammar.rules[items.rule(item)].rhs[..items.dot(item)];
            if before
                .iter()
                .rev()
                .zip(fixed.iter().rev())
                .all(|(a, b)| a == b)
                && let Some(parent) = self.enter(own.covers, item, item.advanced())
            {
                pair.sides[side] = parent;
                let cost = self.rule_cost(items.rule(item));
                self.follow(index, pair, cost, Choice::Climb(side, item));
            }
        }
    }

    /// The symbols that `deep` has below `shallow`, the deepest first.
    fn symbols_between(&self, shallow: PastId, deep: PastId) -> Vec<SymbolId> {
        let (mut symbols, mut past) = (Vec::new(), self.pasts.get(deep));
        while past.depth > self.pasts.get(shallow).depth {
            symbols.push(past.symbol);
            past = self.pasts.get(past.shorter);
        }
        symbols
    }

    /// The tree that is the rule of `item`, whose dot is at `past`, with `after` still to come.
    fn enter(&mut self, mut past: PastId, item: ItemId, after: ItemId) -> Option<Side> {
        let rule = &self.space.grammar.rules[self.space.items.rule(item)];
        for &symbol in rule.rhs[..self.space.items.dot(item)].iter().rev() {
            past = self.pasts.extend(self.space, past, symbol)?;
        }
        Some(Side {
            top: rule.lhs,
            covers: past,
            rest: self.prepend(self.space.rest(after), EMPTY),
        })
    }

    fn rule_cost(&self, rule: RuleId) -> u32 {
        let recovers = (self.space.grammar.rules[rule].rhs).contains(&SymbolId::ERROR);
        RULE + if recovers { 2 * DETOUR } else { 0 }
    }

    fn prepend(&mut self, symbols: &[SymbolId], mut tail: List) -> List {
        self.space.work += 1 + symbols.len() / 2;
        for &head in symbols.iter().rev() {
            tail = *self.lists.entry((head, tail)).or_insert_with(|| {
                let solid = u32::from(!self.space.items.nullable[head]);
                let solid = solid + self.cells[tail as usize].solid;
                self.cells.push(Cell { head, tail, solid });
                self.cells.len() as List - 1
            });
        }
        tail
    }

    /// Whether `symbol` can stand first in a rest that is to match the rest of `side`.
    fn may_open(&self, symbol: SymbolId, pair: Pair, side: usize) -> bool {
        if self.space.items.nullable[symbol] {
            return true;
        }
        if pair.needs_token {
            return self.can_begin(symbol);
        }
        let first = &self.space.sets.first[symbol];
        if self.space.grammar.is_token(symbol) {
            return self.opens_with(pair.sides[side], |next| next.contains(symbol.index()));
        }
        self.opens_with(pair.sides[side], |next| next.intersects(first))
    }

    /// Whether `test` holds for one of the sets of tokens that can come next on a side.
    fn opens_with(&self, side: Side, test: impl Fn(&BitSet) -> bool) -> bool {
        let mut list = side.rest;
        while list != EMPTY {
            let cell = self.cells[list as usize];
            if test(&self.space.sets.first[cell.head]) {
                return true;
            }
            if !self.space.items.nullable[cell.head] {
                return false;
            }
            list = cell.tail;
        }
        test(&self.space.sets.follow[side.top])
    }

    fn is_viable(&self, pair: Pair) -> bool {
        let [a, b] = pair.sides;
        if pair.needs_token {
            let has_token = |side| self.opens_with(side, |next| next.contains(self.token.index()));
            return has_token(a) && has_token(b);
        }
        a == b
            || self.opens_with(a, |ours| {
                self.opens_with(b, |theirs| ours.intersects(theirs))
            })
    }

    fn follow(&mut self, previous: usize, pair: Pair, cost: u32, choice: Choice) {
        self.push(Visit {
            pair,
            cost: self.visits[previous].cost + cost,
            previous,
            choice,
        });
    }

    fn push(&mut self, visit: Visit) {
        self.space.work += 1;
        if !self.is_viable(visit.pair) || !self.seen.insert(visit.pair) {
            return;
        }
        let [a, b] = self.depths(visit.pair);
        let [x, y] = (visit.pair.sides).map(|side| self.cells[side.rest as usize].solid);
        // Equal rests are as good as matched, so they go ahead of shorter ones that differ.
        let are_equal = visit.pair.sides[0].rest == visit.pair.sides[1].rest;
        let to_match = if are_equal {
            RULE * x
        } else {
            SYMBOL * x.max(y) + RULE * x.abs_diff(y)
        };
        let to_come = to_match + SYMBOL * a.max(b) + RULE * a.abs_diff(b);
        let priority = (visit.cost + to_come) as usize;
        if self.queue.len() <= priority {
            self.queue.resize(priority + 1, Vec::new());
        }
        self.queue[priority].push(self.visits.len());
        self.lowest = self.lowest.min(priority);
        self.visits.push(visit);
    }

    /// Puts two trees that have met into a whole input, if one has the conflict's token next.
    fn finish(&mut self, mut index: usize) -> Option<[Plan; 2]> {
        let Pair { sides, needs_token } = self.visits[index].pair;
        let (grammar, top) = (self.space.grammar, sides[0].top);
        let any_rule = grammar.nonterminal(top).rules[0];
        let mut context = Vec::new();
        if !grammar.is_accept_rule(any_rule) {
            let item = self.space.items.first(any_rule);
            let mut states = self.pasts.states(sides[0].covers).to_vec();
            states.retain(|&state| self.space.has_goto(state, top));
            let token = needs_token.then_some(self.token);
            let most_work = self.deadline.saturating_sub(self.space.work);
            let search = PathSearch::new(self.space, self.contexts, token);
            let starts = states.into_iter().map(|state| (state, item));
            context = search.find(starts, most_work).ok()?.split_off(1);
        }
        let mut plans = [Plan::default(), Plan::default()];
        let starts = loop {
            match self.visits[index].choice {
                Choice::Start(items) => break items,
                Choice::Match => (plans.iter_mut()).for_each(|plan| plan.steps.push(Step::Keep)),
                Choice::Step(side, step) => plans[side].steps.push(step),
                Choice::Climb(side, item) => plans[side].spine.push(item),
            }
            index = self.visits[index].previous;
        };
        for (plan, start) in plans.iter_mut().zip(starts) {
            plan.spine.push(start);
            plan.spine.reverse();
            plan.spine.extend(&context);
            plan.steps.reverse();
        }
        Some(plans)
    }
}
