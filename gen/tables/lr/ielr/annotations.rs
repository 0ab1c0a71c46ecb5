//! Marks each LALR state with the conflicts whose outcome its lookaheads can decide.

use crate::lr::flow::{Flow, Source};
use crate::lr::lalr::{Origins, shifted_tokens};
use crate::lr::limit::Limit;
use crate::lr::{ItemId, Outcome, Settlement, StateId};
use oxyacc_grammar::{Grammar, RuleId, SymbolId};
use oxyacc_syntax::diagnostic::Diagnostic;
use oxyacc_syntax::util::bits::BitSet;
use oxyacc_syntax::util::hash::{Map, Set};
use oxyacc_syntax::util::iter::{Gather, PushAll};
use oxyacc_syntax::util::order::Order;

/// A conflict, as seen from a state on the way to it. It does not say where the conflict is, so
/// conflicts that differ only in that are traced once.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Annotation {
    pub token: SymbolId,
    has_shift: bool,
    /// The reductions that can take part, in rule order.
    pub reductions: Vec<(RuleId, Condition)>,
}

/// When a reduction takes part in a conflict.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Condition {
    Always,
    /// If the token is a lookahead of the kernel item at one of these positions.
    Lookahead(Vec<usize>),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Winner {
    Shift,
    Reduce(RuleId),
    Error,
}

impl Annotation {
    /// The action that wins, given the lookaheads of each kernel item.
    pub fn winner(&self, grammar: &Grammar, lookaheads: &[BitSet]) -> Option<Winner> {
        let has_token = |&position: &usize| lookaheads[position].contains(self.token.index());
        self.winner_if(grammar, |_, positions| positions.iter().any(has_token))
    }

    fn winner_if(
        &self,
        grammar: &Grammar,
        holds: impl Fn(usize, &[usize]) -> bool,
    ) -> Option<Winner> {
        let mut first = None;
        for (index, (rule, condition)) in self.reductions.iter().enumerate() {
            if matches!(condition, Condition::Lookahead(positions) if !holds(index, positions)) {
                continue;
            }
            match self
                .has_shift
                .then(|| outcome(grammar, *rule, self.token))
                .flatten()
            {
                Some(Outcome::Shift) => {}
                Some(Outcome::Error) => return Some(Winner::Error),
                Some(Outcome::Reduce) => return Some(Winner::Reduce(first.unwrap_or(*rule))),
                None => first = first.or(Some(*rule)),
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
        let with_all = self.winner_if(grammar, |_, _| true);
        (0..=self.reductions.len())
            .any(|only| self.winner_if(grammar, |index, _| index == only) != with_all)
    }
}

/// A tie under `%precedence` is a conflict that the shift wins. Bison keeps it apart from a plain
/// shift as if the reduction won, and having its states takes the same.
fn outcome(grammar: &Grammar, rule: RuleId, token: SymbolId) -> Option<Outcome> {
    grammar.precedence[token].and(grammar.rule_precedence(rule))?;
    Some(Settlement::of(grammar, rule, token).map_or(Outcome::Reduce, |it| it.outcome))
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
        annotations: vec![Vec::new(); states.len()],
        known: Set::default(),
        pending: Vec::new(),
    };
    for state in StateId::all(states.len()).filter(|&state| !states[state].is_consistent()) {
        tracer.annotate_conflicts(state);
        while let Some((successor, annotation)) = tracer.pending.pop() {
            let known_before = tracer.known.len();
            for &predecessor in &predecessors[successor] {
                tracer.annotate_predecessor(predecessor, successor, &annotation);
            }
            let kept = (tracer.known.len() - known_before) * 24;
            let words = (kept + predecessors[successor].len()) * annotation.reductions.len();
            if !limit.allows(states.len(), words) {
                let kernels = [&*states[state].kernel];
                return Err(limit.refusal(&flow.cores.items, &kernels, super::WAY_OUT));
            }
        }
    }
    Ok(tracer.annotations)
}

/// The lookaheads that a reduction has by whatever way its state is reached. Most conflicts between
/// operators are on these, and so need not be traced back through every state that expects an operand.
fn certain_lookaheads(flow: &Flow, origins: &Origins) -> Map<(StateId, RuleId), BitSet> {
    let mut certain: Map<_, BitSet> = Map::default();
    for &(state, rule, goto) in &origins.lookbacks {
        let always = &flow.always[goto as usize];
        let tokens = certain
            .entry((state, rule))
            .or_insert_with(|| always.clone());
        tokens.intersect_with(always);
    }
    certain
}

struct Tracer<'a> {
    flow: &'a Flow<'a>,
    follows: &'a [BitSet],
    certain: Map<(StateId, RuleId), BitSet>,
    annotations: Vec<Vec<Annotation>>,
    known: Set<(StateId, Annotation)>,
    pending: Vec<(StateId, Annotation)>,
}

impl Tracer<'_> {
    fn annotate_conflicts(&mut self, id: StateId) {
        let Flow { grammar, cores, .. } = self.flow;
        let state = &cores.states[id];
        let shifted = shifted_tokens(grammar, state);
        let mut taken = shifted.clone();
        let mut contested = BitSet::new(grammar.token_count());
        for lookaheads in &state.lookaheads {
            contested.union_with(&lookaheads.intersection(&taken));
            taken.union_with(lookaheads);
        }
        for token in contested.iter() {
            let rivals = state.reductions.iter().zip(&state.lookaheads);
            let reductions = rivals
                .filter(|(_, lookaheads)| lookaheads.contains(token))
                .filter_map(|(&rule, _)| {
                    if self.certain[&(id, rule)].contains(token) {
                        return Some((rule, Condition::Always));
                    }
                    let item = cores.items.last(grammar, rule);
                    Some((rule, self.condition(id, token, [item].into_iter())?))
                });
            let annotation = Annotation {
                token: SymbolId::new(token),
                has_shift: shifted.contains(token),
                reductions: reductions.collect_vec(),
            };
            self.add(id, annotation);
        }
    }

    fn annotate_predecessor(&mut self, state: StateId, successor: StateId, later: &Annotation) {
        let kernel = &self.flow.cores.states[successor].kernel;
        let reductions = later.reductions.iter().filter_map(|(rule, condition)| {
            let Condition::Lookahead(positions) = condition else {
                return Some((*rule, Condition::Always));
            };
            let items = positions.iter().map(|&at| kernel[at].retreated());
            Some((*rule, self.condition(state, later.token.index(), items)?))
        });
        let annotation = Annotation {
            reductions: reductions.collect_vec(),
            ..*later
        };
        self.add(state, annotation);
    }

    /// When `token` is a lookahead of one of these items of `state`. `None` if it never is.
    fn condition(
        &self,
        state: StateId,
        token: usize,
        items: impl Iterator<Item = ItemId>,
    ) -> Option<Condition> {
        let mut positions = Vec::new();
        for item in items {
            match self.flow.source(state, item) {
                Source::Kernel(position) => positions.push(position),
                Source::Goto(goto) if self.flow.always[goto].contains(token) => {
                    return Some(Condition::Always);
                }
                Source::Goto(goto) if self.follows[goto].contains(token) => {
                    positions.push_all(self.flow.inherited[goto].iter());
                }
                Source::Goto(_) => {}
            }
        }
        positions.order();
        positions.dedup();
        (!positions.is_empty()).then_some(Condition::Lookahead(positions))
    }

    fn add(&mut self, state: StateId, annotation: Annotation) {
        if annotation.can_split(self.flow.grammar) && self.known.insert((state, annotation.clone()))
        {
            self.annotations[state].push(annotation.clone());
            self.pending.push((state, annotation));
        }
    }
}
