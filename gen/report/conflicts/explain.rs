//! Shares out the work of searching among the conflicts, and draws the verdicts.

use super::search::{Contexts, Missing, Pasts, PathSearch, Plan, Space, Speller, unify};
use super::{Example, Explanation, Move, Problem, Request, Scope, Verdict};
use oxyacc_grammar::settings::Construction;
use oxyacc_grammar::{RuleId, SymbolId};
use oxyacc_syntax::util::hash::Map;
use oxyacc_tables::lr::{self, ItemId, Resolved, StateId};

/// Bounds on the work, at effort 1. A unit is about one step of a search.
const FOR_ONE_LEADER: usize = 100_000;
const FOR_ALL_LEADERS: usize = 1_500_000;
const FOR_ALL_FOLLOWERS: usize = 2_500_000;
const FOR_ONE_PATH: usize = 200_000;
const FOR_ALL_PATHS: usize = 6_000_000;
/// Memory grows with the work on one conflict, so no effort takes that further.
const MOST_FOR_ONE: usize = 8_000_000;
/// The nodes of an example beyond these count as work, which bounds the memory of all examples.
const FREE_NODES: usize = 1000;

/// The first conflict of each problem leads, and gets the most work.
pub fn explain(space: &mut Space, problems: &mut [Problem], request: Request) {
    let (mut leaders, mut followers) = (Vec::new(), Vec::new());
    for problem in problems {
        let mut explanations = problem.explanations.iter_mut();
        leaders.extend(explanations.next());
        followers.extend(explanations.filter(|_| request.scope == Scope::All));
    }
    let mut explainer = Explainer {
        contexts: Contexts::new(space),
        space,
        pasts: Pasts::default(),
        speller: Speller::default(),
        stronger: Vec::new(),
        effort: request.effort as usize,
    };
    let path_work = explainer.scaled(FOR_ALL_PATHS);
    let path_work = explainer.explain_all(&mut leaders, FOR_ALL_LEADERS, path_work);
    explainer.explain_all(&mut followers, FOR_ALL_FOLLOWERS, path_work);
}

struct Explainer<'s, 'a> {
    space: &'s mut Space<'a>,
    contexts: Contexts,
    pasts: Pasts,
    speller: Speller,
    /// The conflicts under stronger constructions, as far as they were asked for.
    stronger: Vec<(Construction, Option<Rivals>)>,
    effort: usize,
}

impl Explainer<'_, '_> {
    fn scaled(&self, work: usize) -> usize {
        work.saturating_mul(self.effort)
    }

    /// Returns what is left of `path_work`.
    fn explain_all(
        &mut self,
        all: &mut [&mut Explanation],
        work: usize,
        path_work: usize,
    ) -> usize {
        // Most ambiguities are found at once, which leaves more for the others in a second round.
        let mut left = self.scaled(work);
        let most = self.scaled(FOR_ONE_LEADER).min(MOST_FOR_ONE);
        let mut tried = vec![0; all.len()];
        for reserve in [4, 1] {
            let mut open = all.iter().filter(|it| it.examples.is_none()).count();
            for (explanation, tried) in all.iter_mut().zip(&mut tried) {
                if explanation.examples.is_some() {
                    continue;
                }
                let share = (left / open).min(most) / reserve;
                open -= 1;
                if share > 2 * *tried + 20 {
                    let before = self.space.work;
                    self.find_ambiguity(explanation, share);
                    left = left.saturating_sub(self.space.work - before);
                    *tried = share;
                }
            }
        }
        let deadline = self.space.work.saturating_add(path_work);
        for explanation in all.iter_mut().filter(|it| it.examples.is_none()) {
            if self.space.work < deadline {
                self.find_separate_examples(explanation);
            }
        }
        deadline.saturating_sub(self.space.work)
    }

    fn starts(&mut self, explanation: &Explanation) -> [Vec<ItemId>; 2] {
        explanation.moves.map(|it| match it {
            Move::Shift { .. } => self
                .space
                .items_before(explanation.state, explanation.token),
            Move::Reduce(rule) => vec![self.space.items.last(self.space.grammar, rule)],
        })
    }

    fn find_ambiguity(&mut self, explanation: &mut Explanation, most_work: usize) {
        let [first, second] = self.starts(explanation);
        let tools = (&self.contexts, &mut self.pasts);
        let place = (explanation.state, explanation.token);
        if let Some((plans, at)) = unify(self.space, tools, place, [&first, &second], most_work) {
            explanation.verdict = Verdict::Ambiguous(at);
            self.set_examples(explanation, &plans);
        }
    }

    fn set_examples(&mut self, explanation: &mut Explanation, plans: &[Plan; 2]) {
        explanation.moves[0] = self.space.move_of(plans[0].spine[0]);
        explanation.examples = Some(plans.each_ref().map(|plan| {
            let derivation = plan.derivation(self.space, explanation.token);
            self.space.work += derivation.nodes.len().saturating_sub(FREE_NODES);
            Example {
                sentence: self.speller.sentence(self.space, &derivation),
                derivation,
            }
        }));
    }

    /// An input for each move. They have the same stack at the conflict, if that is found.
    fn find_separate_examples(&mut self, explanation: &mut Explanation) {
        let (state, token) = (explanation.state, Some(explanation.token));
        let starts = self.starts(explanation);
        let tokens = [token.filter(|_| !explanation.has_shift()), token];
        let mut is_spurious = false;
        let own = [0, 1].map(|side| {
            let found = self.find_path(state, &starts[side], tokens[side], &[]);
            is_spurious |= found.as_ref().is_err_and(|&why| why == Missing::Impossible);
            found.or_else(|_| self.find_path(state, &starts[side], None, &[]))
        });
        let [Ok(first), Ok(second)] = own else {
            explanation.verdict = Verdict::Unreachable;
            return;
        };
        let mut plans = [first, second];
        for side in [0, 1] {
            let stack = plans[1 - side].stack(self.space);
            if let Ok(plan) = self.find_path(state, &starts[side], tokens[side], &stack) {
                plans[side] = plan;
                break;
            }
        }
        let shares_stack = plans[0].stack(self.space) == plans[1].stack(self.space);
        let cure = (is_spurious || !shares_stack).then(|| self.cure(explanation));
        explanation.verdict = match cure.flatten() {
            Some(construction) => Verdict::Artefact(construction),
            None if is_spurious => Verdict::Spurious,
            None => Verdict::Unknown,
        };
        self.set_examples(explanation, &plans);
    }

    fn find_path(
        &mut self,
        state: StateId,
        items: &[ItemId],
        token: Option<SymbolId>,
        stack: &[StateId],
    ) -> Result<Plan, Missing> {
        let most_work = self.scaled(FOR_ONE_PATH).min(MOST_FOR_ONE);
        let search = PathSearch::new(self.space, &self.contexts, token).along(stack);
        let starts = items.iter().map(|&item| (state, item));
        search.find(starts, most_work).map(Plan::new)
    }

    /// The weakest construction that does not have the conflict.
    fn cure(&mut self, explanation: &Explanation) -> Option<Construction> {
        use Construction::{Canonical, Ielr, Lalr, Lr0, Slr};
        let (grammar, kernel) = (self.space.grammar, self.space.kernel(explanation.state));
        let candidates: &[Construction] = match self.space.resolved.automaton.method.construction {
            Lr0 => &[Slr, Lalr, Ielr],
            Slr => &[Lalr, Ielr],
            Lalr => &[Ielr],
            Ielr | Canonical => &[],
        };
        for (index, &construction) in candidates.iter().enumerate() {
            if index == self.stronger.len() {
                let resolved = lr::trial(grammar, construction);
                (self.stronger).push((construction, resolved.as_ref().map(Rivals::of)));
            }
            if !self.stronger[index].1.as_ref()?.has(kernel, explanation) {
                return Some(construction);
            }
        }
        None
    }
}

/// The conflicts of some tables, in terms that carry over to other tables of the same rules.
pub struct Rivals(Map<Box<[ItemId]>, Map<SymbolId, Vec<Contest>>>);

/// Whether there is a shift, and the rules to reduce.
type Contest = (bool, Vec<RuleId>);

impl Rivals {
    pub fn of(resolved: &Resolved) -> Self {
        let mut rivals = Self(Map::default());
        for conflicts in resolved.conflicts.chunk_by(|a, b| a.state == b.state) {
            let kernel = resolved.unresolved(conflicts[0].state).kernel.clone();
            let by_token = rivals.0.entry(kernel).or_default();
            for conflict in conflicts {
                let contest = (conflict.has_shift, conflict.rules.clone());
                by_token.entry(conflict.token).or_default().push(contest);
            }
        }
        rivals
    }

    /// Whether the two moves compete in some state with this kernel.
    pub fn has(&self, kernel: &[ItemId], explanation: &Explanation) -> bool {
        let contests = self.0.get(kernel).and_then(|it| it.get(&explanation.token));
        contests.into_iter().flatten().any(|(has_shift, rules)| {
            explanation.moves.iter().all(|it| match it {
                Move::Shift { .. } => *has_shift,
                Move::Reduce(rule) => rules.contains(rule),
            })
        })
    }
}
