//! Marks each LALR state with the conflicts whose outcome its lookaheads can decide.

use crate::lr::flow::{Flow, Source};
use crate::lr::lalr::Origins;
use crate::lr::limit::Limit;
use crate::lr::{ItemId, Outcome, Settlement, StateId};
use oxyacc_grammar::{Grammar, RuleId, SymbolId};
use oxyacc_syntax::diagnostic::Diagnostic;
use oxyacc_syntax::util::bits::BitSet;
use oxyacc_syntax::util::iter::{Gather, PushAll};
use oxyacc_syntax::util::lists::Lists;
use oxyacc_syntax::util::order::sort_numbers;

/// A conflict, as seen from a state on the way to it. It does not say where the conflict is, so
/// conflicts that differ only in that are traced once.
pub struct Annotation {
    pub token: SymbolId,
    has_shift: bool,
    /// The reductions that can take part, in rule order.
    pub reductions: Vec<(RuleId, Condition)>,
}

/// When a reduction takes part in a conflict.
pub enum Condition {
    Always,
    /// If the token is a lookahead of the kernel item at one of these positions.
    Lookahead(Vec<u32>),
}

/// Whether the condition of the reduction with some index holds, given its positions.
type Holds<'a> = dyn Fn(usize, &[u32]) -> bool + 'a;

#[derive(PartialEq)]
pub enum Winner {
    Shift,
    Reduce(RuleId),
    Error,
}

impl Annotation {
    /// The action that wins, given the lookaheads of each kernel item.
    pub fn winner(&self, grammar: &Grammar, lookaheads: &[BitSet]) -> Option<Winner> {
        let has_token = |&at: &u32| lookaheads[at as usize].contains(self.token.index());
        self.winner_if(grammar, &|_, positions| positions.iter().any(has_token))
    }

    fn winner_if(&self, grammar: &Grammar, holds: &Holds<'_>) -> Option<Winner> {
        let mut first = None;
        for (index, &(rule, ref condition)) in self.reductions.iter().enumerate() {
            if matches!(condition, Condition::Lookahead(positions) if !holds(index, positions)) {
                continue;
            }
            match self.outcome(grammar, rule) {
                Some(Outcome::Shift) => {}
                Some(Outcome::Error) => return Some(Winner::Error),
                Some(Outcome::Reduce) => return Some(Winner::Reduce(first.unwrap_or(rule))),
                None => first = first.or(Some(rule)),
            }
        }
        if self.has_shift {
            Some(Winner::Shift)
        } else {
            first.map(Winner::Reduce)
        }
    }

    /// Whether the winner depends on the lookaheads. If so, that shows with all the uncertain
    /// reductions, or with at most one of them. Having no winner counts as different, because a
    /// successor has to know which it is before it can be merged.
    fn can_split(&self, grammar: &Grammar) -> bool {
        let with_all = self.winner_if(grammar, &|_, _| true);
        let differs = |only| self.winner_if(grammar, &|index, _| index == only) != with_all;
        (0..self.reductions.len() + 1).any(differs)
    }

    /// A tie under `%precedence` is a conflict that the shift wins. Bison keeps it apart from a plain
    /// shift as if the reduction won, and having its states takes the same.
    fn outcome(&self, grammar: &Grammar, rule: RuleId) -> Option<Outcome> {
        if !self.has_shift {
            return None;
        }
        grammar.precedence[self.token].and(grammar.rule_precedence(rule))?;
        Some(Settlement::of(grammar, rule, self.token).map_or(Outcome::Reduce, |it| it.outcome))
    }

    /// Numbers that tell this annotation of `state` from all others.
    fn key(&self, state: StateId) -> Vec<u32> {
        let mut key = [state.0, self.token.0, self.has_shift as u32].to_vec();
        for (rule, condition) in &self.reductions {
            let positions = match condition {
                Condition::Always => &[][..],
                Condition::Lookahead(positions) => positions,
            };
            key.extend_from_slice(&[rule.0, positions.len() as u32]);
            key.extend_from_slice(positions);
        }
        key
    }
}

/// The annotations of each state.
pub fn annotate(
    flow: &Flow,
    origins: &Origins,
    limit: &mut Limit,
) -> Result<Vec<Vec<Annotation>>, Diagnostic> {
    let states = &flow.cores.states;
    let predecessors = flow.cores.predecessors();
    let mut tracer = Tracer {
        flow,
        follows: &origins.follows,
        certain: certain_lookaheads(flow, origins),
        annotations: states.iter().map_vec(|_| Vec::new()),
        known: Lists::default(),
        pending: Vec::new(),
    };
    for state in StateId::all(states.len()) {
        tracer.annotate_conflicts(state);
        while let Some((successor, index)) = tracer.pending.pop() {
            let known_before = tracer.known.count();
            for &predecessor in &predecessors[successor] {
                tracer.annotate_predecessor(predecessor, successor, index);
            }
            let kept = (tracer.known.count() - known_before) * 24;
            let size = tracer.annotations[successor][index].reductions.len();
            if !limit.allows(states.len(), (kept + predecessors[successor].len()) * size) {
                return Err(limit.refusal(flow.cores, &[state], super::WAY_OUT));
            }
        }
    }
    Ok(tracer.annotations)
}

/// The lookaheads that a reduction has by whatever way its state is reached. Most conflicts between
/// operators are on these, and so need not be traced back through every state that expects an operand.
fn certain_lookaheads(flow: &Flow, origins: &Origins) -> Vec<Vec<BitSet>> {
    let states = &flow.cores.states;
    let mut certain = states.iter().map_vec(|state| state.lookaheads.clone());
    for &(state, rule, goto) in &origins.lookbacks {
        let at = states[state].reduction_position(rule);
        certain[state][at].intersect_with(&flow.always[goto as usize]);
    }
    certain
}

struct Tracer<'a> {
    flow: &'a Flow<'a>,
    follows: &'a [BitSet],
    /// For each reduction of each state.
    certain: Vec<Vec<BitSet>>,
    annotations: Vec<Vec<Annotation>>,
    known: Lists,
    /// States, each with the index of an annotation that is still to be traced back.
    pending: Vec<(StateId, usize)>,
}

impl Tracer<'_> {
    fn annotate_conflicts(&mut self, id: StateId) {
        let Flow { grammar, cores, .. } = self.flow;
        let state = &cores.states[id];
        if state.is_consistent() {
            return;
        }
        let shifted = state.shifted_tokens(grammar);
        let mut sets = state.lookaheads.clone();
        sets.push(shifted.clone());
        for token in BitSet::shared(grammar.token_count(), sets.iter()).iter() {
            let mut reductions = Vec::new();
            for (at, &rule) in state.reductions.iter().enumerate() {
                if self.certain[id][at].contains(token) {
                    reductions.push((rule, Condition::Always));
                } else if state.lookaheads[at].contains(token) {
                    let condition = self.condition(id, token, &[cores.items.last(grammar, rule)]);
                    reductions.push_all(condition.map(|it| (rule, it)));
                }
            }
            let annotation = Annotation {
                token: SymbolId::new(token),
                has_shift: shifted.contains(token),
                reductions,
            };
            self.add(id, annotation);
        }
    }

    fn annotate_predecessor(&mut self, state: StateId, successor: StateId, index: usize) {
        let kernel = &self.flow.cores.states[successor].kernel;
        let (later, mut reductions) = (&self.annotations[successor][index], Vec::new());
        for &(rule, ref condition) in &later.reductions {
            let Condition::Lookahead(positions) = condition else {
                reductions.push((rule, Condition::Always));
                continue;
            };
            let items = (positions.iter()).map_vec(|&at| kernel[at as usize].retreated());
            let condition = self.condition(state, later.token.index(), &items);
            reductions.push_all(condition.map(|it| (rule, it)));
        }
        let earlier = Annotation {
            reductions,
            ..*later
        };
        self.add(state, earlier);
    }

    /// When `token` is a lookahead of one of these items of `state`. `None` if it never is.
    fn condition(&self, state: StateId, token: usize, items: &[ItemId]) -> Option<Condition> {
        let mut positions = Vec::new();
        for &item in items {
            match self.flow.source(state, item) {
                Source::Kernel(position) => positions.push(position as u32),
                Source::Goto(goto) if self.flow.always[goto].contains(token) => {
                    return Some(Condition::Always);
                }
                Source::Goto(goto) if self.follows[goto].contains(token) => {
                    positions.push_all(self.flow.inherited[goto].iter().map(|it| it as u32));
                }
                Source::Goto(_) => {}
            }
        }
        sort_numbers(&mut positions);
        positions.dedup();
        (!positions.is_empty()).then_some(Condition::Lookahead(positions))
    }

    fn add(&mut self, state: StateId, annotation: Annotation) {
        if annotation.can_split(self.flow.grammar) && self.known.insert(&annotation.key(state)) {
            self.pending.push((state, self.annotations[state].len()));
            self.annotations[state].push(annotation);
        }
    }
}
