//! Shares out the work of searching among the conflicts, and draws the verdicts.
//!
//! The work is bounded for the grammar as a whole, so a grammar with thousands of conflicts takes
//! little longer than one with a few, and many of its conflicts get no example.

use super::search::{
    Contexts, Missing, PathSearch, SearchSpace, SentenceFinder, Skeleton, Suffixes, unify,
};
use super::{Derivation, Example, Explanation, Move, Problem, Request, Scope, Verdict};
use oxyacc_grammar::settings::Construction;
use oxyacc_grammar::{RuleId, SymbolId};
use oxyacc_syntax::util::hash::Map;
use oxyacc_syntax::util::iter::{Gather, PushAll};
use oxyacc_tables::lr::{self, ItemId, Resolved, StateId};

/// Bounds on the work, at effort 1. A unit is about one step of a search.
const FOR_ONE_AMBIGUITY: usize = 100_000;
const FOR_ALL_REPRESENTATIVES: usize = 1_500_000;
const FOR_ALL_OTHERS: usize = 2_500_000;
const FOR_ONE_PATH: usize = 200_000;
const FOR_ALL_PATHS: usize = 6_000_000;
/// Memory grows with the work on one conflict, so no effort takes that further.
const MOST_FOR_ONE: usize = 8_000_000;

/// The first conflict of each problem represents it, and gets the most work.
pub fn explain(space: &mut SearchSpace, problems: &mut [Problem], request: Request) {
    let (mut representatives, mut others) = (Vec::new(), Vec::new());
    for problem in problems {
        let mut explanations = problem.explanations.iter_mut();
        representatives.push_all(explanations.next());
        others.push_all(explanations.filter(|_| request.scope == Scope::All));
    }
    let mut explainer = Explainer {
        contexts: Contexts::new(space),
        space,
        suffixes: Suffixes::default(),
        sentences: SentenceFinder::default(),
        stronger: Vec::new(),
        effort: request.effort as usize,
    };
    let path_work = explainer.scaled(FOR_ALL_PATHS);
    let path_work = explainer.explain_all(&mut representatives, FOR_ALL_REPRESENTATIVES, path_work);
    explainer.explain_all(&mut others, FOR_ALL_OTHERS, path_work);
}

struct Explainer<'s, 'a> {
    space: &'s mut SearchSpace<'a>,
    contexts: Contexts,
    suffixes: Suffixes,
    sentences: SentenceFinder,
    /// The conflicts under stronger constructions, as far as they were asked for.
    stronger: Vec<(Construction, Option<ConflictIndex>)>,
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
        let most = self.scaled(FOR_ONE_AMBIGUITY).min(MOST_FOR_ONE);
        let mut tried = vec![0; all.len()];
        for reserve in [4, 1] {
            let mut open = all.iter().count_where(|it| it.examples.is_none());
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
        let tools = (&self.contexts, &mut self.suffixes);
        let place = (explanation.state, explanation.token);
        if let Some((skeletons, at)) = unify(self.space, tools, place, [&first, &second], most_work)
        {
            explanation.verdict = Verdict::Ambiguous(at);
            self.set_examples(explanation, &skeletons);
        }
    }

    fn set_examples(&mut self, explanation: &mut Explanation, skeletons: &[Skeleton; 2]) {
        explanation.moves[0] = self.space.move_of(skeletons[0].spine[0]);
        explanation.examples = Some(skeletons.each_ref().map(|skeleton| {
            let derivation = skeleton.derivation(self.space, explanation.token);
            Example {
                sentence: self.sentences.sentence(self.space, &derivation),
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
        let mut skeletons = [first, second];
        for side in [0, 1] {
            let stack = skeletons[1 - side].stack(self.space);
            if let Ok(skeleton) = self.find_path(state, &starts[side], tokens[side], &stack) {
                skeletons[side] = skeleton;
                break;
            }
        }
        let shares_stack = skeletons[0].stack(self.space) == skeletons[1].stack(self.space);
        let cure = (is_spurious || !shares_stack).then(|| self.cure(explanation));
        explanation.verdict = match cure.flatten() {
            Some(construction) => Verdict::Artefact(construction),
            None if is_spurious => Verdict::Spurious,
            None => Verdict::Unknown,
        };
        self.set_examples(explanation, &skeletons);
        if let (Verdict::Unknown, Some([a, b])) = (explanation.verdict, &explanation.examples)
            && let (Some(one), Some(other)) = (&a.sentence, &b.sentence)
            && (&one.tokens, one.dot) == (&other.tokens, other.dot)
            && (shares_stack || self.are_apart(&a.derivation, &b.derivation))
        {
            explanation.verdict = Verdict::AmbiguousSentence;
        }
    }

    /// Whether reductions surely cannot turn the stack of one example into that of the other. If they
    /// can, the examples may be two moments in the parse of one tree.
    fn are_apart(&self, a: &Derivation, b: &Derivation) -> bool {
        let (height, a, b) = (a.dot().min(b.dot()), (a.symbols(), a.dot()), b.symbols());
        height > 0
            && !self.space.items.nullable[a.0[a.1 - 1]]
            && a.0[..height - 1] != b[..height - 1]
    }

    fn find_path(
        &mut self,
        state: StateId,
        items: &[ItemId],
        token: Option<SymbolId>,
        stack: &[StateId],
    ) -> Result<Skeleton, Missing> {
        let most_work = self.scaled(FOR_ONE_PATH).min(MOST_FOR_ONE);
        let search = PathSearch::new(self.space, &self.contexts, token).along(stack);
        let starts = items.iter().map(|&item| (state, item));
        search.find(starts, most_work).map(Skeleton::new)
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
                (self.stronger).push((construction, resolved.as_ref().map(ConflictIndex::of)));
            }
            if !self.stronger[index].1.as_ref()?.has(kernel, explanation) {
                return Some(construction);
            }
        }
        None
    }
}

/// The conflicts of some tables, in terms that carry over to other tables of the same rules.
struct ConflictIndex(Map<Box<[ItemId]>, Map<SymbolId, Vec<Actions>>>);

/// Whether there is a shift, and the rules to reduce.
type Actions = (bool, Vec<RuleId>);

impl ConflictIndex {
    fn of(resolved: &Resolved) -> Self {
        let mut index = Self(Map::default());
        for conflicts in resolved.conflicts.chunk_by(|a, b| a.state == b.state) {
            let kernel = resolved.unresolved(conflicts[0].state).kernel.clone();
            let by_token = index.0.entry(kernel).or_default();
            for conflict in conflicts {
                let actions = (conflict.has_shift, conflict.rules.clone());
                by_token.entry(conflict.token).or_default().push(actions);
            }
        }
        index
    }

    /// Whether the two moves compete in some state with this kernel.
    fn has(&self, kernel: &[ItemId], explanation: &Explanation) -> bool {
        let conflicts = self.0.get(kernel).and_then(|it| it.get(&explanation.token));
        conflicts.into_iter().flatten().any(|(has_shift, rules)| {
            explanation.moves.iter().all(|it| match it {
                Move::Shift { .. } => *has_shift,
                Move::Reduce(rule) => rules.contains(rule),
            })
        })
    }
}
