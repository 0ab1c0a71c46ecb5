//! The longest string of tokens that both moves of a choice can have ahead of them.
//!
//! A grammar is LL(k) or LR(k) just if no choice has such a string of k tokens. Every start of such
//! a string is one too, so the strings are searched depth first, a token at a time. To find the
//! tokens that can come next, the two moves climb out of their rules together, through all the
//! contexts that they share, and match the string as they go. That walk is polynomial, where the
//! canonical tables are not. Only the number of strings can be exponential in k.

use super::chart::Chart;
use crate::budget::{Budget, Exhausted};
use oxyacc_grammar::{Grammar, SymbolId};
use oxyacc_syntax::util::bits::BitSet;
use oxyacc_syntax::util::hash::Map;
use oxyacc_tables::lr::{Automaton, ItemId, StateId};

/// A walk that has found a token still looks at so many pairs, for the end of input or a meeting.
const PAIRS_WORTH_A_LOOK: usize = 1000;
/// A short turn goes so far, and so does the search for witnesses once a conflict is known to be endless.
const FEW_TOKENS: usize = 8;

/// What a parser knows of the text so far.
#[derive(Clone, Copy)]
pub enum Context<'a> {
    /// Strong LL(k): only the nonterminal that is due.
    Nonterminal,
    /// LL(k): all the rules that are open.
    OpenRules,
    /// LR(k): the symbols on the stack, which are a path of this automaton.
    Stack(&'a Automaton),
}

/// Two moves that compete for a token: the starts of two rules, or two items of an LR state.
#[derive(Clone, Copy)]
pub struct Choice {
    pub items: [ItemId; 2],
    pub token: SymbolId,
    pub state: StateId,
}

pub struct Witness {
    pub choice: Choice,
    /// What both moves can have ahead.
    pub tokens: Vec<SymbolId>,
    /// How the walk got to its last pair, from the outside in.
    pub trail: Vec<Step>,
    /// The state of that pair.
    pub state: StateId,
}

#[derive(Clone, Copy)]
pub enum Step {
    /// The move with this index climbed to the item, whose dot is after the nonterminal that it left.
    Up(usize, ItemId),
    /// A symbol was popped in this state.
    Back(StateId),
}

#[derive(Default)]
pub struct Outcome {
    /// The first that was found of one token, of two, and so on.
    by_length: Vec<Witness>,
    /// One that ends the input, or after which both moves are at the same place.
    endless: Option<Witness>,
    /// Whether the budget ran out, so that a longer string may exist.
    pub is_cut_short: bool,
}

impl Outcome {
    /// The most tokens that are known not to be enough.
    pub fn length(&self) -> usize {
        match self.endless {
            Some(_) => usize::MAX,
            None => self.by_length.len(),
        }
    }

    /// What shows that `k` tokens are not enough.
    pub fn witness(&self, k: usize) -> Option<&Witness> {
        self.by_length.get(k - 1).or(self.endless.as_ref())
    }

    fn is_final(&self, most: usize) -> bool {
        match &self.endless {
            Some(it) if it.tokens.last() == Some(&SymbolId::END) => true,
            Some(_) => self.by_length.len() >= most.min(FEW_TOKENS),
            None => self.by_length.len() >= most,
        }
    }
}

/// How far one move has got.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Side {
    /// It has matched `read` tokens, and ends a rule of `lhs` that starts `depth` symbols back.
    Open {
        depth: u32,
        read: u32,
        lhs: SymbolId,
    },
    /// It has matched the whole string. The next token is in the set with this number.
    Done(u32),
}

type Pair = (StateId, [Side; 2]);

pub struct Search<'a> {
    chart: Chart<'a>,
    context: Context<'a>,
    predecessors: Vec<Vec<StateId>>,
    /// For each symbol, the items whose dot is after it.
    uses: Vec<Vec<ItemId>>,
}

impl<'a> Search<'a> {
    pub fn new(grammar: &'a Grammar, context: Context<'a>) -> Self {
        let (chart, mut uses) = (
            Chart::new(grammar),
            vec![Vec::new(); grammar.symbol_count()],
        );
        for item in ItemId::all(chart.items.count()) {
            (chart.items.next(item)).inspect(|&symbol| uses[symbol].push(item.advanced()));
        }
        let predecessors = match context {
            Context::Stack(automaton) => automaton.predecessors(),
            _ => Vec::new(),
        };
        Self {
            chart,
            context,
            predecessors,
            uses,
        }
    }

    /// Looks for strings of up to `most` tokens. The choices first take two rounds of short turns,
    /// since an easy one may give the answer that a hard one would hold up.
    pub fn run(
        &mut self,
        choices: &mut dyn Iterator<Item = Choice>,
        most: usize,
        budget: &mut Budget,
    ) -> Outcome {
        let mut outcome = Outcome::default();
        let mut choices: Box<dyn Iterator<Item = Choice>> = Box::new(choices);
        for (patience, turns) in [(3, 400), (FEW_TOKENS, 32)] {
            let (share, reserve, mut hard) = (budget.0 / turns, budget.0 * 2 / 3, Vec::new());
            while budget.0 > reserve
                && !outcome.is_final(most)
                && let Some(choice) = choices.next()
            {
                let mut turn = Budget(share);
                let explored = self.explore(choice, [most, patience], &mut outcome, &mut turn);
                hard.extend(explored.is_err().then_some(choice));
                budget.0 -= (share - turn.0).max(1);
            }
            choices = Box::new(hard.into_iter().chain(choices));
        }
        for choice in choices {
            if outcome.is_final(most) || outcome.is_cut_short {
                break;
            }
            outcome.is_cut_short = self
                .explore(choice, [most; 2], &mut outcome, budget)
                .is_err();
        }
        outcome
    }

    /// Gives up where a string would have more than `patience` tokens.
    fn explore(
        &mut self,
        choice: Choice,
        [most, patience]: [usize; 2],
        outcome: &mut Outcome,
        budget: &mut Budget,
    ) -> Result<(), Exhausted> {
        let grammar = self.chart.grammar;
        let mut first = BitSet::new(grammar.token_count());
        first.insert(choice.token.index());
        // For each length of the string, the tokens that no walk has found yet, and those to try.
        let (mut string, mut levels) = (Vec::new(), vec![(first, Vec::new())]);
        while let Some((unseen, untried)) = levels.last_mut().filter(|_| !outcome.is_final(most)) {
            if let Some(token) = untried.pop() {
                if string.len() + 1 >= patience {
                    return Err(Exhausted);
                }
                budget.spend(grammar.token_count() / 8)?;
                let mut all = BitSet::new(grammar.token_count());
                (0..grammar.token_count()).for_each(|token| _ = all.insert(token));
                string.push(token);
                levels.push((all, Vec::new()));
                continue;
            }
            self.chart.read(&string, budget)?;
            let walk = Walk {
                search: self,
                choice,
                string: &string,
                wanted: unseen,
                pairs: Map::default(),
                matches: Map::default(),
                sets: Map::default(),
            };
            let (found, is_complete) = walk.run(outcome, budget)?;
            unseen.subtract(&found);
            if is_complete {
                *unseen = BitSet::new(grammar.token_count());
            }
            untried.extend(found.iter().map(SymbolId::new));
            budget.spend(untried.iter().map(|&it| self.uses[it].len()).sum())?;
            untried.sort_by_cached_key(|&it| std::cmp::Reverse(self.promise(it, &string)));
            if untried.is_empty() {
                levels.pop();
                string.pop();
            }
        }
        Ok(())
    }

    /// Least for a token that ends rules and is new to the string, which makes for short witnesses.
    fn promise(&self, token: SymbolId, string: &[SymbolId]) -> (usize, SymbolId) {
        let rest = |&item: &ItemId| self.chart.items.rest(self.chart.grammar, item).len();
        let fewest = self.uses[token].iter().map(rest).min().unwrap_or(0);
        (
            fewest + string.iter().filter(|&&it| it == token).count(),
            token,
        )
    }
}

/// A search, breadth first, for the tokens that both moves can have after one string.
struct Walk<'w> {
    search: &'w Search<'w>,
    choice: Choice,
    string: &'w [SymbolId],
    wanted: &'w BitSet,
    /// In the order of their discovery, each with the index of the pair that led to it.
    pairs: Map<Pair, Option<(usize, Step)>>,
    matches: Map<(ItemId, u32), Vec<Side>>,
    sets: Map<BitSet, u32>,
}

impl Walk<'_> {
    /// Gives some of the wanted tokens if there are any, and tells whether that is all of them.
    fn run(
        mut self,
        outcome: &mut Outcome,
        budget: &mut Budget,
    ) -> Result<(BitSet, bool), Exhausted> {
        let mut found = BitSet::new(self.search.chart.grammar.token_count());
        if self.wanted.is_empty() {
            return Ok((found, true));
        }
        budget.spend(20 + self.string.len())?;
        let [first, second] = self.choice.items.map(|item| self.sides(item, 0, budget));
        self.add(self.choice.state, [&first?, &second?], None, budget)?;
        let mut index = 0;
        while let Some(&(state, sides)) = self.pairs.keys().nth(index) {
            if index > PAIRS_WORTH_A_LOOK && !found.is_empty() {
                return Ok((found, false));
            }
            if let [Side::Done(first), Side::Done(second)] = sides {
                let set = |number: u32| &self.sets.keys().as_slice()[number as usize];
                let common = set(first).intersection(set(second));
                found.union_with(&common);
                match common.iter().next().map(SymbolId::new) {
                    Some(SymbolId::END) => {
                        outcome.endless = Some(self.witness(index, Some(SymbolId::END)));
                        return Ok((found, false));
                    }
                    Some(next) if outcome.by_length.len() == self.string.len() => {
                        outcome.by_length.push(self.witness(index, Some(next)));
                    }
                    _ => {}
                }
            } else {
                let has_met = sides[0] == sides[1]
                    && matches!(sides[0], Side::Open { read: read @ 1.., .. } if read as usize == self.string.len());
                if has_met && outcome.endless.is_none() {
                    outcome.endless = Some(self.witness(index, None));
                }
                self.step(index, (state, sides), budget)?;
            }
            index += 1;
        }
        Ok((found, true))
    }

    /// A move that has ended its rule climbs out of it. If neither has, a symbol is popped.
    fn step(&mut self, index: usize, pair: Pair, budget: &mut Budget) -> Result<(), Exhausted> {
        let (search, (state, sides)) = (self.search, pair);
        let ended = (0..2).filter_map(|which| match sides[which] {
            Side::Open { depth, read, lhs } => (depth == 0).then_some((read, which, lhs)),
            Side::Done(_) => None,
        });
        let Some((read, which, lhs)) = ended.min() else {
            let [first, second] = sides.map(|mut side| {
                if let Side::Open { depth, .. } = &mut side {
                    *depth -= 1;
                }
                [side]
            });
            let step = Some((index, Step::Back(state)));
            let mut earlier = search.predecessors[state].iter();
            return earlier.try_for_each(|&it| self.add(it, [&first, &second], step, budget));
        };
        let users: &[ItemId] = match search.context {
            Context::Stack(automaton) => (automaton.states[state].successor(lhs))
                .map_or(&[], |next| &automaton.states[next].kernel),
            _ => &search.uses[lhs],
        };
        for &item in users {
            let mut next = sides.map(|side| vec![side]);
            next[which] = self.sides(item, read, budget)?;
            if let (Context::OpenRules, Side::Open { read, .. }) =
                (search.context, sides[1 - which])
            {
                next[1 - which] = self.sides(item, read, budget)?;
            }
            let step = Some((index, Step::Up(which, item)));
            self.add(state, [&next[0], &next[1]], step, budget)?;
        }
        Ok(())
    }

    /// Where a move can be after the rest of `item`, if it had matched `read` tokens before it.
    fn sides(
        &mut self,
        item: ItemId,
        read: u32,
        budget: &mut Budget,
    ) -> Result<Vec<Side>, Exhausted> {
        let chart = &self.search.chart;
        budget.spend(2)?;
        if let Some(sides) = self.matches.get(&(item, read)) {
            return Ok(sides.clone());
        }
        let (ends, mut tokens) = chart.match_rest(item, read as usize, budget)?;
        tokens.intersect_with(self.wanted);
        let mut sides = Vec::new();
        if !tokens.is_empty() {
            let number = self.sets.len() as u32;
            sides.push(Side::Done(*self.sets.entry(tokens).or_insert(number)));
        }
        // The nonterminal before the dot of an item that was climbed to is not on the stack.
        let has_climbed = !self.pairs.is_empty();
        let depth = match self.search.context {
            Context::Stack(_) => chart.items.dot(item) - usize::from(has_climbed),
            _ => 0,
        };
        sides.extend(ends.into_iter().map(|end| Side::Open {
            depth: depth as u32,
            read: end as u32,
            lhs: chart.lhs(item),
        }));
        if has_climbed {
            self.matches.insert((item, read), sides.clone());
        }
        Ok(sides)
    }

    fn add(
        &mut self,
        state: StateId,
        [firsts, seconds]: [&[Side]; 2],
        origin: Option<(usize, Step)>,
        budget: &mut Budget,
    ) -> Result<(), Exhausted> {
        budget.spend((3 + self.search.chart.set_cost) * firsts.len() * seconds.len())?;
        for &first in firsts {
            for &second in seconds {
                self.pairs.entry((state, [first, second])).or_insert(origin);
            }
        }
        Ok(())
    }

    fn witness(&self, index: usize, next: Option<SymbolId>) -> Witness {
        let origins = self.pairs.values().as_slice();
        let steps = std::iter::successors(origins[index], |&(before, _)| origins[before]);
        Witness {
            choice: self.choice,
            tokens: self.string.iter().copied().chain(next).collect(),
            trail: steps.map(|(_, step)| step).collect(),
            state: self.pairs.keys().as_slice()[index].0,
        }
    }
}
