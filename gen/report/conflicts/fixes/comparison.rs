//! Compares the tables of an edited grammar with the present ones.
//!
//! No proposal changes which trees the grammar has, but for the nodes of inlined symbols and the
//! places of empty ones. So the new parser can follow any tree that the old one builds, unless it
//! has a choice on the way and chooses otherwise. The two automata are walked side by side, and the
//! choices are compared in each pair of states. The walk takes in some pairs that no input
//! reaches, so it can report a change where there is none, but not the reverse.

use super::Proposal;
use crate::conflicts::Problem;
use crate::conflicts::search::SearchSpace;
use oxyacc_grammar::model::RuleIndex;
use oxyacc_grammar::{Grammar, Origin, RuleId, SymbolId};
use oxyacc_syntax::util::hash::{Map, Set};
use oxyacc_syntax::util::iter::PushAll;
use oxyacc_tables::lr::tables::Action;
use oxyacc_tables::lr::{Conflict, ConflictCount, Resolved, StateId};

/// The walk gives up at so many pairs for each state.
const MOST_PAIRS: usize = 20;

/// A token, a rule that is reduced before it, and the rival rule, or `None` for a shift. All are
/// numbered as in the present grammar, and each rule is the first from its alternative in the spec.
type Rivalry = (SymbolId, RuleId, Option<RuleId>);

/// States that the two parsers can be in at the same point of an input.
#[derive(Clone, Copy, Default, PartialEq)]
struct Pair {
    old: StateId,
    new: StateId,
    /// The old parser came by reducing this empty rule in this state, which only some tokens allow.
    after_empty: Option<(StateId, RuleId)>,
}

pub struct Outcome {
    remaining: Set<Rivalry>,
    /// By how many the conflicts are fewer.
    pub removed: usize,
    pub change: Option<Change>,
}

/// The first place at which the parsers choose differently.
pub struct Change {
    pub rule: RuleId,
    pub token: SymbolId,
    /// Some such place is about more than how operators group.
    pub may_refuse: bool,
}

impl Outcome {
    pub fn removes(&self, grammar: &Grammar, problem: &Problem) -> bool {
        problem.explanations.iter().all(|it| {
            let [rival, rule] = it.moves.map(|it| first_variant(grammar, it.rule()));
            let rival = (!it.has_shift()).then_some(rival);
            !self.remaining.contains(&(it.token, rule, rival))
        })
    }
}

fn source(grammar: &Grammar, rule: RuleId) -> Option<RuleIndex> {
    Some(grammar.rules[rule].source.as_ref()?.rule)
}

/// Inlining makes several rules of one alternative.
fn first_variant(grammar: &Grammar, rule: RuleId) -> RuleId {
    let (siblings, own) = (
        grammar.nonterminal(grammar.rules[rule].lhs),
        source(grammar, rule),
    );
    let mut siblings = siblings.rules.iter().copied();
    let first = siblings.find(|&it| own.is_some() && source(grammar, it) == own);
    first.unwrap_or(rule)
}

/// The rules of a nonterminal, by the alternative that they are from.
fn alternatives(grammar: &Grammar, symbol: SymbolId) -> Vec<Vec<RuleId>> {
    let (mut all, mut last) = (Vec::<Vec<RuleId>>::new(), None);
    for &rule in &grammar.nonterminal(symbol).rules {
        match all.last_mut() {
            Some(variants) if last.is_some() && last == source(grammar, rule) => {
                variants.push(rule)
            }
            _ => all.push(vec![rule]),
        }
        last = source(grammar, rule);
    }
    all
}

/// For each old symbol, the new one of its name. An edit inside a group changes the group's name, so
/// the helpers that are left over are matched in order.
pub fn counterparts(old: &Grammar, new: &Grammar, inlined: &[SymbolId]) -> Vec<Option<SymbolId>> {
    let (mut by_name, mut found) = (Map::default(), Vec::new());
    for symbol in SymbolId::all(new.symbol_count()) {
        by_name.insert(new.name(symbol), symbol);
    }
    let mut is_matched = vec![false; new.symbol_count()];
    let (mut old_left, mut new_left) = (Vec::new(), Vec::new());
    for symbol in SymbolId::all(old.symbol_count()) {
        found.push(by_name.get(old.name(symbol)).copied());
        if let Some(namesake) = found[symbol] {
            is_matched[namesake] = true;
        } else if !inlined.contains(&symbol) {
            old_left.push(symbol);
        }
    }
    new_left.push_all(new.nonterminal_ids().filter(|&it| !is_matched[it]));
    if old_left.len() == new_left.len() {
        for (index, &symbol) in old_left.iter().enumerate() {
            if !old.is_token(symbol) && old.nonterminal(symbol).origin == Origin::Expansion {
                found[symbol] = Some(new_left[index]);
            }
        }
    }
    found
}

pub struct Comparison<'a> {
    space: &'a SearchSpace<'a>,
    grammar: &'a Grammar,
    resolved: &'a Resolved,
    proposal: &'a Proposal,
    /// For each present symbol, its counterpart, and the reverse.
    new_symbols: Vec<Option<SymbolId>>,
    old_symbols: Vec<Option<SymbolId>>,
    /// For each present rule and each new one, the first present rule from the same alternative.
    firsts: [Vec<Option<RuleId>>; 2],
}

impl<'a> Comparison<'a> {
    pub fn new(
        space: &'a SearchSpace<'a>,
        grammar: &'a Grammar,
        resolved: &'a Resolved,
        proposal: &'a Proposal,
    ) -> Self {
        let old = space.grammar;
        let new_symbols = counterparts(old, grammar, &proposal.inlined);
        let mut old_symbols = vec![None; grammar.symbol_count()];
        let mut firsts = [vec![None; old.rules.len()], vec![None; grammar.rules.len()]];
        for symbol in SymbolId::all(old.symbol_count()) {
            let namesake = new_symbols[symbol];
            let mut new_alternatives = Vec::new();
            if let Some(namesake) = namesake {
                old_symbols[namesake] = Some(symbol);
                if !grammar.is_token(namesake) {
                    new_alternatives = alternatives(grammar, namesake);
                }
            }
            if old.is_token(symbol) {
                continue;
            }
            new_alternatives.reverse();
            for variants in alternatives(old, symbol) {
                for &rule in &variants {
                    firsts[0][rule] = Some(variants[0]);
                }
                if source(old, variants[0]).is_none_or(|it| !proposal.removed.contains(&it)) {
                    for rule in new_alternatives.pop().unwrap_or_default() {
                        firsts[1][rule] = Some(variants[0]);
                    }
                }
            }
        }
        Self {
            space,
            grammar,
            resolved,
            proposal,
            new_symbols,
            old_symbols,
            firsts,
        }
    }

    /// `None` if the edit brings a new conflict, leaves a rule unused, or overrides precedence.
    pub fn outcome(&self) -> Option<Outcome> {
        let old = self.space.resolved;
        // The first rule that is not inline gives the start symbol.
        if self.new_symbols[self.space.grammar.starts[0].symbol]
            != Some(self.grammar.starts[0].symbol)
        {
            return None;
        }
        let before = self.rivalries(&old.conflicts, 0)?;
        let remaining = self.rivalries(&self.resolved.conflicts, 1)?;
        let count = |conflicts: &Vec<Conflict>| ConflictCount::of(conflicts).total();
        let removed = count(&old.conflicts).saturating_sub(count(&self.resolved.conflicts));
        if removed == 0 || !remaining.iter().all(|it| before.contains(it)) {
            return None;
        }
        let lost = old.never_reduced(self.space.grammar);
        for rule in self.resolved.never_reduced(self.grammar) {
            (lost.iter()).find(|&&it| self.firsts[0][it] == self.firsts[1][rule])?;
        }
        let mut change = None;
        for pair in self.pairs()? {
            for conflict in self.resolved.conflicts_in(pair.new) {
                self.compare(pair, conflict.token, &conflict.rules, &mut change)?;
            }
            for settled in &self.resolved.details[pair.new].settlements {
                self.compare(pair, settled.token, &[settled.rule], &mut change)?;
            }
        }
        Some(Outcome {
            remaining,
            removed,
            change,
        })
    }

    /// `side` is 0 for the present tables and 1 for the new.
    fn rivalries(&self, conflicts: &[Conflict], side: usize) -> Option<Set<Rivalry>> {
        let (mut all, firsts) = (Set::default(), &self.firsts[side]);
        for conflict in conflicts {
            let token = match side {
                0 => conflict.token,
                _ => self.old_symbols[conflict.token]?,
            };
            for (index, &rule) in conflict.rules.iter().enumerate() {
                if conflict.has_shift {
                    all.insert((token, firsts[rule]?, None));
                }
                if index > 0 {
                    all.insert((token, firsts[rule]?, firsts[conflict.rules[0]]));
                }
            }
        }
        Some(all)
    }

    fn pairs(&self) -> Option<Vec<Pair>> {
        let (grammar, old_states) = (self.space.grammar, &self.space.resolved.tables.states);
        let mut hint = 0;
        let mut step = |state: StateId, symbol: SymbolId| {
            self.resolved.tables.states[state].successor_after(&mut hint, self.new_symbols[symbol]?)
        };
        let (mut pairs, mut done) = (vec![Pair::default()], 0);
        let mut is_spelled_out = vec![false; grammar.symbol_count()];
        for symbols in [&self.proposal.inlined, &self.proposal.moved] {
            for &symbol in symbols {
                is_spelled_out[symbol] = true;
            }
        }
        let mut partners = vec![Vec::new(); old_states.len()];
        // Most transitions lead where one has led before, which is quick to tell of the last.
        let mut last_partners = vec![None; old_states.len()].into_boxed_slice();
        while let Some(&Pair { old, new, .. }) = pairs.get(done) {
            let mut add = |old: StateId, new: Option<StateId>, after_empty| {
                if let Some(pair) = new.map(|new| Pair {
                    old,
                    new,
                    after_empty,
                }) && !partners[old].contains(&pair)
                {
                    partners[old].push(pair);
                    pairs.push(pair);
                }
            };
            for &symbol in &self.proposal.moved {
                add(old, step(new, symbol), None);
            }
            for &(symbol, target) in &*old_states[old].transitions {
                if self.new_symbols[symbol].is_none() && !self.proposal.inlined.contains(&symbol) {
                    return None;
                }
                let partner = step(new, symbol);
                if last_partners[target] != partner {
                    last_partners[target] = partner;
                    add(target, partner, None);
                }
                if !is_spelled_out[symbol] {
                    continue;
                }
                let mut pending = Vec::new();
                for &rule in &grammar.nonterminal(symbol).rules {
                    match grammar.rules[rule].rhs.clone() {
                        rhs if rhs.is_empty() => add(target, Some(new), Some((old, rule))),
                        rhs => pending.push((new, rhs)),
                    }
                }
                while let Some((state, mut rest)) = pending.pop() {
                    if rest.is_empty() {
                        add(target, Some(state), None);
                        continue;
                    }
                    let symbol = rest.remove(0);
                    if is_spelled_out[symbol] {
                        for &rule in &grammar.nonterminal(symbol).rules {
                            pending.push((state, [&grammar.rules[rule].rhs[..], &rest].concat()));
                        }
                    }
                    if let Some(next) = step(state, symbol) {
                        pending.push((next, rest));
                    }
                }
            }
            done += 1;
            if done > MOST_PAIRS * (old_states.len() + self.resolved.tables.states.len()) {
                return None;
            }
        }
        Some(pairs)
    }

    /// Compares the new parser's choice among `rules` and a shift with what the old one does.
    fn compare(
        &self,
        Pair {
            old,
            new,
            after_empty,
        }: Pair,
        token: SymbolId,
        rules: &[RuleId],
        change: &mut Option<Change>,
    ) -> Option<()> {
        let (space, old_token) = (self.space, self.old_symbols[token]?);
        let action = |state: StateId| space.resolved.tables.states[state].action(old_token);
        if after_empty.is_some_and(|(state, rule)| action(state) != Action::Reduce(rule)) {
            return Some(());
        }
        let before = action(old);
        let after = self.resolved.tables.states[new].action(token);
        let mut settlements = space.resolved.details[old].settlements.iter();
        let is_declared = settlements.any(|it| it.token == old_token)
            && !(space.resolved.conflicts_in(old).iter()).any(|it| it.token == old_token);
        let is_like = |old: RuleId, new: RuleId| self.firsts[0][old] == self.firsts[1][new];
        let is_overruled = match (before, after) {
            (Action::Shift(_), Action::Shift(_)) | (Action::Error, Action::Error) => false,
            (Action::Reduce(old), Action::Reduce(new)) if is_like(old, new) => false,
            (Action::Reduce(old), _) => rules.iter().any(|&it| is_like(old, it)),
            (Action::Shift(_), _) => self.resolved.unresolved(new).successor(token).is_some(),
            (Action::Error, _) => is_declared,
        };
        let mut rule = None;
        for &it in rules {
            rule = self.firsts[1][it];
            // The old parser has no move to compare with the reduction of a moved action.
            if self
                .proposal
                .moved
                .contains(&space.grammar.rules[rule?].lhs)
            {
                return None;
            }
        }
        if is_overruled {
            let rule = rule.filter(|_| !is_declared)?;
            let change = change.get_or_insert(Change {
                rule,
                token: old_token,
                may_refuse: false,
            });
            change.may_refuse |=
                !matches!(after, Action::Reduce(_)) || !self.only_regroups(old, rule);
        }
        Some(())
    }

    /// Whether all that can go on in a state has the left-hand side of `rule` as its left operand,
    /// and so can go on after the reduction too.
    fn only_regroups(&self, state: StateId, rule: RuleId) -> bool {
        let (space, states) = (self.space, &self.resolved.tables.states);
        let operand = space.grammar.rules[rule].lhs;
        let is_operator = |&item| {
            let other = &space.grammar.rules[space.items.rule(item)];
            let is_first = space.items.dot(item) == 1 && other.rhs[0] == operand;
            other.lhs == operand && (is_first || space.items.next(item).is_none())
        };
        space.kernel(state).iter().all(is_operator)
            && self.resolved.conflicts.is_empty()
            && states.iter().all(|it| it.errors.is_empty())
    }
}
