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
use oxyacc_syntax::util::iter::Gather;
use oxyacc_tables::lr::tables::Action;
use oxyacc_tables::lr::{ConflictCount, Resolved, StateId};
use oxyacc_tables::names::{name, rule_text};

/// The walk gives up at so many pairs for each state.
const MOST_PAIRS: usize = 20;

/// A token, a rule that is reduced before it, and the rival rule, or `None` for a shift. All are
/// numbered as in the present grammar, and each rule is the first from its alternative in the spec.
type Rivalry = (SymbolId, RuleId, Option<RuleId>);

/// States that the old and the new parser can be in at the same point of an input. The old one may
/// have come by reducing an empty rule in some state, which only some tokens allow.
type Pair = (StateId, StateId, Option<(StateId, RuleId)>);

pub struct Outcome {
    remaining: Set<Rivalry>,
    /// By how many the conflicts are fewer.
    pub removed: usize,
    pub change: Option<Change>,
}

/// The first place at which the parsers choose differently.
pub struct Change {
    rule: RuleId,
    token: SymbolId,
    /// Some such place is about more than how operators group.
    may_refuse: bool,
}

impl Change {
    pub fn describe(&self, grammar: &Grammar) -> String {
        let (token, rule) = (name(grammar, self.token), rule_text(grammar, self.rule));
        let risk = match self.may_refuse {
            true => ".\nThe parser may refuse some inputs that it takes now",
            false => "",
        };
        format!("changes some trees, as where {token} follows `{rule}`{risk}")
    }
}

impl Outcome {
    pub fn removes(&self, grammar: &Grammar, problem: &Problem) -> bool {
        problem.explanations.iter().all(|it| {
            let rule = |side: usize| first_variant(grammar, it.moves[side].rule());
            let rival = (!it.has_shift()).then_some(rule(0));
            !self.remaining.contains(&(it.token, rule(1), rival))
        })
    }
}

pub fn source(grammar: &Grammar, rule: RuleId) -> Option<RuleIndex> {
    Some(grammar.rules[rule].source.as_ref()?.rule)
}

/// Inlining makes several rules of one alternative.
pub fn are_variants(grammar: &Grammar, one: RuleId, other: RuleId) -> bool {
    matches!((source(grammar, one), source(grammar, other)), (Some(a), Some(b)) if a == b)
}

fn first_variant(grammar: &Grammar, rule: RuleId) -> RuleId {
    let mut siblings = grammar.nonterminal(grammar.rules[rule].lhs).rules.iter();
    *(siblings.find(|&&it| are_variants(grammar, it, rule))).unwrap_or(&rule)
}

/// For each old symbol, the new one of its name. An edit inside a group changes the group's name, so
/// the helpers that are left over are matched in order.
pub fn counterparts(old: &Grammar, new: &Grammar, inlined: &[SymbolId]) -> Vec<Option<SymbolId>> {
    let (mut by_name, mut found) = (Map::default(), Vec::new());
    for symbol in SymbolId::all(new.symbol_count()) {
        by_name.insert(new.name(symbol), symbol);
    }
    let (mut is_matched, mut left) = (vec![false; new.symbol_count()], Vec::new());
    for symbol in SymbolId::all(old.symbol_count()) {
        found.push(None);
        if let Some(&namesake) = by_name.get(old.name(symbol)) {
            (found[symbol], is_matched[namesake]) = (Some(namesake), true);
        } else if !inlined.contains(&symbol) {
            left.push(symbol);
        }
    }
    let new_left = new.nonterminal_ids().filter_vec(|&it| !is_matched[it]);
    if left.len() == new_left.len() {
        for (index, &symbol) in left.iter().enumerate() {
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
        let mut new = Self {
            space,
            grammar,
            resolved,
            proposal,
            new_symbols: counterparts(old, grammar, &proposal.inlined),
            old_symbols: vec![None; grammar.symbol_count()],
            firsts: [vec![None; old.rules.len()], vec![None; grammar.rules.len()]],
        };
        for symbol in SymbolId::all(old.symbol_count()) {
            let mut new_rules: &[RuleId] = &[];
            if let Some(namesake) = new.new_symbols[symbol] {
                new.old_symbols[namesake] = Some(symbol);
                if !grammar.is_token(namesake) {
                    new_rules = &grammar.nonterminal(namesake).rules;
                }
            }
            if !old.is_token(symbol) {
                new.match_rules(&old.nonterminal(symbol).rules, new_rules);
            }
        }
        new
    }

    /// Matches the alternatives of a nonterminal with those of its counterpart, in order.
    fn match_rules(&mut self, mut old: &[RuleId], mut new: &[RuleId]) {
        while let [first, ..] = *old {
            self.take_alternative(0, &mut old, first);
            let source = source(self.space.grammar, first);
            if !matches!(source, Some(it) if self.proposal.removed.contains(&it)) {
                self.take_alternative(1, &mut new, first);
            }
        }
    }

    /// Takes off the rules of the leading alternative, and notes `first` for them.
    fn take_alternative(&mut self, side: usize, rules: &mut &[RuleId], first: RuleId) {
        let (grammar, all) = ([self.space.grammar, self.grammar][side], *rules);
        while let [rule, later @ ..] = *rules
            && (*rule == all[0] || are_variants(grammar, *rule, all[0]))
        {
            (self.firsts[side][*rule], *rules) = (Some(first), later);
        }
    }

    /// Whether a present rule and a new one are from the same alternative.
    fn is_like(&self, old: RuleId, new: RuleId) -> bool {
        self.firsts[0][old] == self.firsts[1][new]
    }

    /// `None` if the edit brings a new conflict, leaves a rule unused, or overrides precedence.
    pub fn outcome(&self) -> Option<Outcome> {
        let (space, old, new) = (self.space, self.space.resolved, self.resolved);
        let (before, remaining) = (self.rivalries(old, 0)?, self.rivalries(new, 1)?);
        let count = |it: &Resolved| ConflictCount::of(&it.conflicts).total();
        let removed = count(old).saturating_sub(count(new));
        // The first rule that is not inline gives the start symbol.
        if self.new_symbols[space.grammar.starts[0].symbol] != Some(self.grammar.starts[0].symbol)
            || removed == 0
            || !remaining.iter().all(|it| before.contains(it))
        {
            return None;
        }
        let (lost, mut change) = (old.never_reduced(space.grammar), None);
        for &rule in &new.never_reduced(self.grammar) {
            lost.iter().find(|&&it| self.is_like(it, rule))?;
        }
        for &pair @ (_, state, _) in Walk::new(self).pairs()? {
            for conflict in new.conflicts_in(state) {
                self.compare(pair, conflict.token, &conflict.rules, &mut change)?;
            }
            for settled in &new.details[state].settlements {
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
    fn rivalries(&self, resolved: &Resolved, side: usize) -> Option<Set<Rivalry>> {
        let (mut all, firsts) = (Set::default(), &self.firsts[side][..]);
        for conflict in &resolved.conflicts {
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

    /// Compares the new parser's choice among `rules` and a shift with what the old one does.
    fn compare(
        &self,
        (old, new, after_empty): Pair,
        token: SymbolId,
        rules: &[RuleId],
        change: &mut Option<Change>,
    ) -> Option<()> {
        let (space, old_token) = (self.space, self.old_symbols[token]?);
        if let Some((state, rule)) = after_empty
            && space.state(state).action(old_token) != Action::Reduce(rule)
        {
            return Some(());
        }
        let after = self.resolved.tables.states[new].action(token);
        let mut settlements = space.resolved.details[old].settlements.iter();
        let is_declared = settlements.any(|it| it.token == old_token)
            && !(space.resolved.conflicts_in(old).iter()).any(|it| it.token == old_token);
        let is_overruled = match (space.state(old).action(old_token), after) {
            (Action::Shift(_), Action::Shift(_)) | (Action::Error, Action::Error) => false,
            (Action::Reduce(old), Action::Reduce(new)) if self.is_like(old, new) => false,
            (Action::Reduce(old), _) => rules.iter().any(|&it| self.is_like(old, it)),
            (Action::Shift(_), _) => self.resolved.unresolved(new).successor(token).is_some(),
            (Action::Error, _) => is_declared,
        };
        let mut rule = None;
        for &it in rules {
            rule = self.firsts[1][it];
            // The old parser has no move to compare with the reduction of a moved action.
            if (self.proposal.moved).contains(&space.grammar.rules[rule?].lhs) {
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
            let is_first = matches!(*space.before_dot(item), [left] if left == operand);
            space.rule(item).lhs == operand && (is_first || space.items.next(item).is_none())
        };
        space.kernel(state).iter().all(is_operator)
            && self.resolved.conflicts.is_empty()
            && states.iter().all(|it| it.errors.is_empty())
    }
}

/// Finds the pairs of states, breadth first.
struct Walk<'a> {
    of: &'a Comparison<'a>,
    pairs: Vec<Pair>,
    /// For each old state, the indices of its pairs.
    by_old: Vec<Vec<usize>>,
    /// For each present symbol, whether it is inlined or moved.
    is_spelled_out: Vec<bool>,
    hint: usize,
}

impl<'a> Walk<'a> {
    fn new(of: &'a Comparison<'a>) -> Self {
        let mut is_spelled_out = vec![false; of.new_symbols.len()];
        for &symbol in &[&of.proposal.inlined[..], &of.proposal.moved].concat() {
            is_spelled_out[symbol] = true;
        }
        Self {
            of,
            pairs: Vec::new(),
            by_old: vec![Vec::new(); of.space.predecessors.len()],
            is_spelled_out,
            hint: 0,
        }
    }

    fn pairs(&mut self) -> Option<&[Pair]> {
        let (of, count, mut done) = (self.of, self.by_old.len(), 0);
        // Most transitions lead where one has led before, which is quick to tell of the last.
        let last_partners = &mut vec![None; count][..];
        self.add(StateId(0), Some(StateId(0)), None);
        while let Some(&(old, new, _)) = self.pairs.get(done) {
            for &symbol in &of.proposal.moved {
                let partner = self.step(new, symbol);
                self.add(old, partner, None);
            }
            for &(symbol, target) in &*of.space.state(old).transitions {
                if of.new_symbols[symbol].is_none() && !of.proposal.inlined.contains(&symbol) {
                    return None;
                }
                let partner = self.step(new, symbol);
                if last_partners[target] != partner {
                    last_partners[target] = partner;
                    self.add(target, partner, None);
                }
                if self.is_spelled_out[symbol] {
                    self.spell_out((old, new), symbol, target);
                }
            }
            done += 1;
            if done > MOST_PAIRS * (count + of.resolved.tables.states.len()) {
                return None;
            }
        }
        Some(&self.pairs)
    }

    /// Where the new parser goes on a present symbol.
    fn step(&mut self, state: StateId, symbol: SymbolId) -> Option<StateId> {
        self.of.resolved.tables.states[state]
            .successor_after(&mut self.hint, self.of.new_symbols[symbol]?)
    }

    fn add(&mut self, old: StateId, new: Option<StateId>, after_empty: Option<(StateId, RuleId)>) {
        let Some(new) = new else { return };
        let (pair, known) = ((old, new, after_empty), &mut self.by_old[old]);
        if !known.iter().any(|&it| self.pairs[it] == pair) {
            known.push(self.pairs.len());
            self.pairs.push(pair);
        }
    }

    /// Pairs `target` with each state that the new parser gets to by the rules of `symbol`.
    fn spell_out(&mut self, (old, new): (StateId, StateId), symbol: SymbolId, target: StateId) {
        let (space, mut pending) = (self.of.space, Vec::new());
        for &rule in &space.grammar.nonterminal(symbol).rules {
            match &space.grammar.rules[rule].rhs[..] {
                [] => self.add(target, Some(new), Some((old, rule))),
                rhs => pending.push((new, rhs.to_vec())),
            }
        }
        while let Some((state, form)) = &pending.pop() {
            let [symbol, rest @ ..] = &form[..] else {
                self.add(target, Some(*state), None);
                continue;
            };
            if self.is_spelled_out[*symbol] {
                for &rule in &space.grammar.nonterminal(*symbol).rules {
                    pending.push((*state, space.expanded(form, 0, rule)));
                }
            }
            if let Some(next) = self.step(*state, *symbol) {
                pending.push((next, rest.to_vec()));
            }
        }
    }
}
