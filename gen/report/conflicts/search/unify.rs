//! The search for one sentence with two trees: a unifying counterexample, as in Isradisaikul and
//! Myers, "Finding Counterexamples from Parsing Conflicts" (PLDI 2015).
//!
//! Two partial trees grow outwards from the two items of the conflict, over the same symbols. Each
//! has a top nonterminal, which covers some of the stack, and a rest of symbols that it still needs
//! to the right. The search matches the two rests, expanding nonterminals where they differ, and
//! puts a tree into a larger rule when its rest runs out. It ends when both have the same top over
//! the same symbols. The paper's search moves one state at a time. This one moves a rule at a time
//! over sets of states (see [`Suffixes`]), and looks ahead by FIRST and FOLLOW.

use super::suffixes::SuffixId;
use super::tree::Step;
use super::{Contexts, PathSearch, SearchSpace, Skeleton, Suffixes};
use oxyacc_grammar::{RuleId, SymbolId};
use oxyacc_syntax::util::bits::BitSet;
use oxyacc_syntax::util::hash::Set;
use oxyacc_tables::lr::{ItemId, StateId};

/// The costs that order the search. They favour short examples, and trees that keep abreast.
const SYMBOL: u32 = 3;
const RULE: u32 = 1;
/// For a move that is seldom the way to go.
const DETOUR: u32 = 6;
/// A long list of keywords is represented by so many of them.
const KEYWORDS_TRIED: usize = 2;
/// Looking ahead only prunes the search, so after this many nullable symbols it allows anything.
const NULLABLES_SKIPPED: usize = 20;

/// A list of symbols, as an index into [`Search::cells`]. Equal lists have equal indices.
type List = u32;
const EMPTY: List = 0;

#[derive(Clone, Copy, Default)]
struct Cell {
    head: SymbolId,
    tail: List,
    /// The number of symbols from here on that cannot be empty.
    non_nullable: u32,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Side {
    top: SymbolId,
    covers: SuffixId,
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

/// Skeletons for two trees of one sentence, each from one of its `starts`, and the nonterminal at
/// which they meet.
pub fn unify(
    space: &mut SearchSpace,
    (contexts, suffixes): (&Contexts, &mut Suffixes),
    (state, token): (StateId, SymbolId),
    starts: [&[ItemId]; 2],
    most_work: usize,
) -> Option<([Skeleton; 2], SymbolId)> {
    let mut search = Search {
        deadline: space.work + most_work,
        space,
        contexts,
        suffixes,
        token,
        cells: vec![Cell::default()],
        lists: Set::default(),
        visits: Vec::new(),
        seen: Set::default(),
        queue: Vec::new(),
        lowest: 0,
    };
    for &first in starts[0] {
        for &second in starts[1] {
            if search.space.work >= search.deadline {
                return None;
            }
            search.start(state, [first, second]);
        }
    }
    search.run()
}

struct Search<'s, 'a> {
    space: &'s mut SearchSpace<'a>,
    contexts: &'s Contexts,
    suffixes: &'s mut Suffixes,
    token: SymbolId,
    deadline: usize,
    cells: Vec<Cell>,
    /// The tail and the head of each cell after the first.
    lists: Set<(List, SymbolId)>,
    visits: Vec<Visit>,
    seen: Set<Pair>,
    /// Visits by priority.
    queue: Vec<Vec<usize>>,
    lowest: usize,
}

impl Search<'_, '_> {
    fn start(&mut self, state: StateId, items: [ItemId; 2]) {
        let root = self.suffixes.root(state);
        let first = self.enter(root, items[0], items[0]);
        if let (Some(first), Some(second)) = (first, self.enter(root, items[1], items[1])) {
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

    fn run(&mut self) -> Option<([Skeleton; 2], SymbolId)> {
        while self.space.work < self.deadline {
            let Some(index) = self.queue.get_mut(self.lowest)?.pop() else {
                self.lowest += 1;
                continue;
            };
            self.space.work += 1;
            let [a, b] = self.visits[index].pair.sides;
            if a == b
                && a.rest == EMPTY
                && let Some(skeletons) = self.finish(index)
            {
                return Some((skeletons, a.top));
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
        let depth = |side: Side| self.suffixes.get(side.covers).depth;
        [depth(pair.sides[0]), depth(pair.sides[1])]
    }

    /// The start of a side's rest.
    fn cell(&self, side: Side) -> Cell {
        self.cells[side.rest as usize]
    }

    fn is_nullable(&self, symbol: SymbolId) -> bool {
        self.space.items.nullable[symbol]
    }

    fn compare_heads(&mut self, index: usize) {
        let mut pair = self.visits[index].pair;
        let (a, b) = (self.cell(pair.sides[0]), self.cell(pair.sides[1]));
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
        if a.head != b.head && self.space.has_left_corner(b.head, a.head) {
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
        let cell = self.cell(pair.sides[side]);
        if self.is_nullable(cell.head) {
            pair.sides[side].rest = cell.tail;
            self.follow(index, pair, RULE + penalty, Choice::Step(side, Step::Erase));
        }
    }

    fn expand(&mut self, index: usize, side: usize, penalty: u32) {
        let (grammar, mut pair) = (self.space.grammar, self.visits[index].pair);
        let cell = self.cell(pair.sides[side]);
        if grammar.is_token(cell.head) {
            return;
        }
        let goal = self.cell(pair.sides[1 - side]).head;
        let is_near = self.space.has_left_corner(cell.head, goal);
        let rules = &grammar.nonterminal(cell.head).rules;
        self.space.work += rules.len() / 8;
        let mut keywords = 0;
        for &rule in rules {
            let rhs = &grammar.rules[rule].rhs[..];
            let [first, ..] = *rhs else { continue };
            if !self.may_open(first, pair, 1 - side) {
                continue;
            }
            let is_keyword = rhs.len() == 1 && grammar.is_token(first);
            keywords += usize::from(is_keyword);
            if is_keyword && keywords > KEYWORDS_TRIED {
                continue;
            }
            let strays =
                is_near && !self.space.has_left_corner(first, goal) && !self.is_nullable(first);
            let cost = penalty + self.rule_cost(rule) + if strays { DETOUR } else { 0 };
            pair.sides[side].rest = self.prepend(rhs, cell.tail);
            self.follow(index, pair, cost, Choice::Step(side, Step::Expand(rule)));
        }
    }

    fn climb(&mut self, index: usize, side: usize) {
        let mut pair = self.visits[index].pair;
        let (own, other) = (pair.sides[side], pair.sides[1 - side]);
        let fixed = self.symbols_between(own.covers, other.covers);
        let items = self.space.items;
        let parents = self.suffixes.parents(self.space, own.covers, own.top);
        self.space.work += parents.len() / 4 + fixed.len() / 16;
        for &item in &parents {
            if self.space.work >= self.deadline {
                return;
            }
            let (before, next) = (self.space.before_dot(item), items.next(item.advanced()));
            if !matches!(next, Some(next) if !self.may_open(next, pair, 1 - side))
                && (before.ends_with(&fixed) || fixed.ends_with(before))
                && let Some(parent) = self.enter(own.covers, item, item.advanced())
            {
                pair.sides[side] = parent;
                let cost = self.rule_cost(items.rule(item));
                self.follow(index, pair, cost, Choice::Climb(side, item));
            }
        }
    }

    /// The symbols that `deep` has below `shallow`, the deepest first.
    fn symbols_between(&self, shallow: SuffixId, deep: SuffixId) -> Vec<SymbolId> {
        let (mut symbols, mut suffix) = (Vec::new(), self.suffixes.get(deep));
        while suffix.depth > self.suffixes.get(shallow).depth {
            symbols.push(suffix.symbol);
            suffix = self.suffixes.get(suffix.shorter);
        }
        symbols
    }

    /// The tree that is the rule of `item`, whose dot is at `suffix`, with `after` still to come.
    fn enter(&mut self, mut suffix: SuffixId, item: ItemId, after: ItemId) -> Option<Side> {
        let rule = self.space.rule(item);
        self.space.work += rule.rhs.len() / 16;
        for &symbol in self.space.before_dot(item).iter().rev() {
            suffix = self.suffixes.extend(self.space, suffix, symbol)?;
        }
        Some(Side {
            top: rule.lhs,
            covers: suffix,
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
            let list = self.lists.intern((tail, head)) + 1;
            if list == self.cells.len() {
                let own = u32::from(!self.is_nullable(head));
                let non_nullable = own + self.cells[tail as usize].non_nullable;
                self.cells.push(Cell {
                    head,
                    tail,
                    non_nullable,
                });
            }
            tail = list as List;
        }
        tail
    }

    /// Whether `symbol` can stand first in a rest that is to match the rest of `side`.
    fn may_open(&self, symbol: SymbolId, pair: Pair, side: usize) -> bool {
        if self.is_nullable(symbol) {
            return true;
        }
        if pair.needs_token {
            return self.can_begin(symbol);
        }
        if self.space.grammar.is_token(symbol) {
            return self.opens_with(pair.sides[side], &|next| next.contains(symbol.index()));
        }
        let first = &self.space.sets.first[symbol];
        self.opens_with(pair.sides[side], &|next| next.intersects(first))
    }

    /// Whether `test` holds for one of the sets of tokens that can come next on a side.
    fn opens_with(&self, side: Side, test: &dyn Fn(&BitSet) -> bool) -> bool {
        let mut list = side.rest;
        for _ in 0..NULLABLES_SKIPPED {
            if list == EMPTY {
                return test(&self.space.sets.follow[side.top]);
            }
            let cell = self.cells[list as usize];
            if test(&self.space.sets.first[cell.head]) {
                return true;
            }
            if !self.is_nullable(cell.head) {
                return false;
            }
            list = cell.tail;
        }
        true
    }

    fn is_viable(&self, pair: Pair) -> bool {
        let [a, b] = pair.sides;
        if pair.needs_token {
            let has_token = &|next: &BitSet| next.contains(self.token.index());
            return self.opens_with(a, has_token) && self.opens_with(b, has_token);
        }
        let meets = |ours: &BitSet| self.opens_with(b, &|theirs| ours.intersects(theirs));
        a == b || self.opens_with(a, &meets)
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
        let [first, second] = visit.pair.sides;
        let x = self.cell(first).non_nullable;
        // Equal rests are as good as matched, so they go ahead of shorter ones that differ.
        let to_match = match self.cell(second).non_nullable {
            _ if first.rest == second.rest => RULE * x,
            y => SYMBOL * x.max(y) + RULE * x.abs_diff(y),
        };
        let to_come = to_match + SYMBOL * a.max(b) + RULE * a.abs_diff(b);
        let priority = (visit.cost + to_come) as usize;
        while self.queue.len() <= priority {
            self.queue.push(Vec::new());
        }
        self.queue[priority].push(self.visits.len());
        self.lowest = self.lowest.min(priority);
        self.visits.push(visit);
    }

    /// Puts two trees that have met into a whole input, if one has the conflict's token next.
    fn finish(&mut self, index: usize) -> Option<[Skeleton; 2]> {
        let Pair { sides, needs_token } = self.visits[index].pair;
        let (grammar, Side { top, covers, .. }) = (self.space.grammar, sides[0]);
        let any_rule = grammar.nonterminal(top).rules[0];
        let mut path = vec![self.space.items.first(any_rule)];
        if !grammar.is_accept_rule(any_rule) {
            let states = self.suffixes.holders(self.space, covers, top);
            let token = needs_token.then_some(self.token);
            let most_work = self.deadline.saturating_sub(self.space.work);
            let mut search = PathSearch::new(self.space, self.contexts, token, &[]);
            path = search.find(&states, &path, most_work).ok()?;
        }
        let skeleton = |side| self.skeleton(index, side, &path[1..]);
        Some([skeleton(0), skeleton(1)])
    }

    /// What the choices up to a visit made of one side, within the rules of `context`.
    fn skeleton(&self, mut index: usize, side: usize, context: &[ItemId]) -> Skeleton {
        let (mut spine, mut steps) = (Vec::new(), Vec::new());
        loop {
            match self.visits[index].choice {
                Choice::Start(items) => break spine.push(items[side]),
                Choice::Match => steps.push(Step::Keep),
                Choice::Step(own, step) if own == side => steps.push(step),
                Choice::Climb(own, item) if own == side => spine.push(item),
                _ => {}
            }
            index = self.visits[index].previous;
        }
        spine.reverse();
        spine.extend_from_slice(context);
        Skeleton { spine, steps }
    }
}
