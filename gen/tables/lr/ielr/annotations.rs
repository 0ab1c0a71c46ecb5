//! Marks each LALR state with the conflicts whose outcome its lookaheads can decide.

use crate::lr::flow::{Flow, Source};
use crate::lr::lalr::Origins;
use crate::lr::limit::Limit;
use crate::lr::{ItemId, Outcome, Settlement, StateId};
use oxyacc_grammar::{Grammar, RuleId, SymbolId};
use oxyacc_syntax::diagnostic::Diagnostic;
use oxyacc_syntax::util::bits::BitSet;
use oxyacc_syntax::util::iter::Gather;
use oxyacc_syntax::util::lists::Lists;
use oxyacc_syntax::util::order::sort_numbers;

/// A conflict, as seen from a state on the way to it. It does not say where the conflict is, so
/// conflicts that differ only in that are traced once.
pub struct Annotation {
    pub token: SymbolId,
    has_shift: bool,
    /// The reductions that can take part, in rule order.
    pub reductions: Vec<Reduction>,
}

pub struct Reduction {
    rule: RuleId,
    /// It takes part if the token is a lookahead of the kernel item at one of these positions. With
    /// none, it always does.
    pub positions: Vec<u32>,
}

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

    fn winner_if(
        &self,
        grammar: &Grammar,
        holds: &dyn Fn(usize, &[u32]) -> bool,
    ) -> Option<Winner> {
        let mut first = None;
        for (
            index,
            &Reduction {
                rule,
                ref positions,
            },
        ) in self.reductions.iter().enumerate()
        {
            if !positions.is_empty() && !holds(index, positions) {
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
        for only in 0..self.reductions.len() + 1 {
            if self.winner_if(grammar, &|index, _| index == only) != with_all {
                return true;
            }
        }
        false
    }

    /// A tie under `%precedence` is a conflict that the shift wins. Bison keeps it apart from a plain
    /// shift as if the reduction won, and having its states takes the same.
    fn outcome(&self, grammar: &Grammar, rule: RuleId) -> Option<Outcome> {
        if !self.has_shift || grammar.precedence[self.token].is_none() {
            return None;
        }
        match Settlement::of(grammar, rule, self.token) {
            Some(settlement) => Some(settlement.outcome),
            None => grammar.rule_precedence(rule).and(Some(Outcome::Reduce)),
        }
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
                return Err(limit.refusal(&flow.cores.items, states, &[state], super::WAY_OUT));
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
    /// Each annotation with its state, as numbers.
    known: Lists,
    /// States, each with the index of an annotation that is still to be traced back.
    pending: Vec<(usize, usize)>,
}

impl Tracer<'_> {
    fn annotate_conflicts(&mut self, id: StateId) {
        let Flow { grammar, cores, .. } = self.flow;
        let state = &cores.states[id];
        if state.is_consistent() {
            return;
        }
        let shifted = state.shifted_tokens(grammar);
        let mut taken = shifted.clone();
        let mut contested = BitSet::new(grammar.token_count());
        for lookaheads in &state.lookaheads {
            contested.union_with(&lookaheads.intersection(&taken));
            taken.union_with(lookaheads);
        }
        for token in contested.iter() {
            let mut annotation = Annotation {
                token: SymbolId::new(token),
                has_shift: shifted.contains(token),
                reductions: Vec::new(),
            };
            for (at, &rule) in state.reductions.iter().enumerate() {
                if self.certain[id][at].contains(token) {
                    self.add_reduction(&mut annotation, id, rule, &[]);
                } else if state.lookaheads[at].contains(token) {
                    let item = cores.items.last(grammar, rule);
                    self.add_reduction(&mut annotation, id, rule, &[item]);
                }
            }
            self.add(id, annotation);
        }
    }

    fn annotate_predecessor(&mut self, state: StateId, successor: usize, index: usize) {
        let kernel = &self.flow.cores.states[successor].kernel;
        let later = &self.annotations[successor][index];
        let mut annotation = Annotation {
            reductions: Vec::new(),
            ..*later
        };
        for Reduction { rule, positions } in &later.reductions {
            let items = positions
                .iter()
                .map_vec(|&at| kernel[at as usize].retreated());
            self.add_reduction(&mut annotation, state, *rule, &items);
        }
        self.add(state, annotation);
    }

    /// Adds a reduction that takes part if the token is a lookahead of one of these `items` of
    /// `state`, unless it never is. With no items, it always takes part.
    fn add_reduction(
        &self,
        annotation: &mut Annotation,
        state: StateId,
        rule: RuleId,
        items: &[ItemId],
    ) {
        let (token, mut positions) = (annotation.token.index(), Vec::new());
        let mut is_certain = items.is_empty();
        for &item in items {
            match self.flow.source(state, item) {
                Source::Kernel(position) => positions.push(position as u32),
                Source::Goto(goto) if self.flow.always[goto].contains(token) => {
                    (is_certain, positions) = (true, Vec::new());
                    break;
                }
                Source::Goto(goto) if self.follows[goto].contains(token) => {
                    for position in self.flow.inherited[goto].iter() {
                        positions.push(position as u32);
                    }
                }
                Source::Goto(_) => {}
            }
        }
        if is_certain || !positions.is_empty() {
            sort_numbers(&mut positions);
            positions.dedup();
            annotation.reductions.push(Reduction { rule, positions });
        }
    }

    fn add(&mut self, state: StateId, annotation: Annotation) {
        if !annotation.can_split(self.flow.grammar) {
            return;
        }
        let mut key = [state.0, annotation.token.0, annotation.has_shift as u32].to_vec();
        for Reduction { rule, positions } in &annotation.reductions {
            key.extend_from_slice(&[rule.0, positions.len() as u32]);
            key.extend_from_slice(positions);
        }
        if self.known.insert(&key) {
            let annotations = &mut self.annotations[state];
            self.pending.push((state.index(), annotations.len()));
            annotations.push(annotation);
        }
    }
}
