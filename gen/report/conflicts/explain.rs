//! Shares out the work of searching among the conflicts, and draws the verdicts.
//!
//! The work is bounded for the grammar as a whole, so a grammar with thousands of conflicts takes
//! little longer than one with a few, and many of its conflicts get no example.

use super::search::{
    Contexts, Missing, PathSearch, SearchSpace, SentenceFinder, Skeleton, Suffixes, unify,
};
use super::{Example, Explanation, Move, Problem, Request, Scope, Sentence, Verdict};
use oxyacc_grammar::SymbolId;
use oxyacc_grammar::settings::Construction;
use oxyacc_syntax::util::hash::{Map, Set};
use oxyacc_syntax::util::iter::PushAll;
use oxyacc_tables::lr::{self, Conflict, ItemId, Resolved, StateId};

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
        others.push_all(explanations);
    }
    let mut explainer = Explainer {
        contexts: Contexts::new(space),
        space,
        suffixes: Suffixes::default(),
        sentences: SentenceFinder::default(),
        stronger: Vec::new(),
        effort: request.effort as usize,
        path_work: FOR_ALL_PATHS.saturating_mul(request.effort as usize),
    };
    explainer.explain_all(&mut representatives, FOR_ALL_REPRESENTATIVES);
    if request.scope == Scope::All {
        explainer.explain_all(&mut others, FOR_ALL_OTHERS);
    }
}

struct Explainer<'s, 'a> {
    space: &'s mut SearchSpace<'a>,
    contexts: Contexts,
    suffixes: Suffixes,
    sentences: SentenceFinder,
    /// The conflicts under stronger constructions, as far as they were asked for.
    stronger: Vec<Option<ConflictIndex>>,
    effort: usize,
    /// What is left for separate examples.
    path_work: usize,
}

impl Explainer<'_, '_> {
    fn scaled(&self, work: usize) -> usize {
        work.saturating_mul(self.effort)
    }

    fn explain_all(&mut self, all: &mut [&mut Explanation], work: usize) {
        // Most ambiguities are found at once, which leaves more for the others in a second round.
        let mut left = self.scaled(work);
        let most = self.scaled(FOR_ONE_AMBIGUITY).min(MOST_FOR_ONE);
        let (mut tried, mut open) = (vec![0; all.len()], all.len());
        for &reserve in &[4, 1] {
            let mut waiting = open;
            for (index, explanation) in all.iter_mut().enumerate() {
                if explanation.examples.is_some() {
                    continue;
                }
                let share = (left / waiting).min(most) / reserve;
                waiting -= 1;
                if share > 2 * tried[index] + 20 {
                    let before = self.space.work;
                    self.find_ambiguity(explanation, share);
                    left = left.saturating_sub(self.space.work - before);
                    open -= usize::from(explanation.examples.is_some());
                    tried[index] = share;
                }
            }
        }
        let deadline = self.space.work.saturating_add(self.path_work);
        for explanation in all {
            if explanation.examples.is_none() && self.space.work < deadline {
                self.find_separate_examples(explanation);
            }
        }
        self.path_work = deadline.saturating_sub(self.space.work);
    }

    /// The items that make one of the moves.
    fn starts(&mut self, it: &Explanation, side: usize) -> Vec<ItemId> {
        match it.moves[side] {
            Move::Shift { .. } => self.space.items_before(it.state, it.token),
            Move::Reduce(rule) => vec![self.space.items.last(self.space.grammar, rule)],
        }
    }

    fn find_ambiguity(&mut self, it: &mut Explanation, most_work: usize) {
        let starts: [&[_]; 2] = [&self.starts(it, 0), &self.starts(it, 1)];
        let (tools, place) = ((&self.contexts, &mut self.suffixes), (it.state, it.token));
        if let Some((skeletons, at)) = &unify(self.space, tools, place, starts, most_work) {
            it.verdict = Verdict::Ambiguous(*at);
            self.set_examples(it, skeletons);
        }
    }

    fn set_examples(&mut self, it: &mut Explanation, [first, second]: &[Skeleton; 2]) {
        it.moves[0] = self.space.move_of(first.spine[0]);
        let mut example = |skeleton: &Skeleton| {
            let derivation = skeleton.derivation(self.space, it.token);
            Example {
                sentence: self.sentences.sentence(self.space, &derivation),
                derivation,
            }
        };
        it.examples = Some([example(first), example(second)]);
    }

    /// An input for each move. They have the same stack at the conflict, if that is found.
    fn find_separate_examples(&mut self, it: &mut Explanation) {
        let (state, token) = (it.state, Some(it.token));
        let starts: [&[_]; 2] = [&self.starts(it, 0), &self.starts(it, 1)];
        let tokens = [if it.has_shift() { None } else { token }, token];
        let mut is_spurious = false;
        let mut own = |side: usize| {
            let found = self.find_path(state, starts[side], tokens[side], &[]);
            is_spurious |= matches!(found, Err(Missing::Impossible));
            found.or_else(|_| self.find_path(state, starts[side], None, &[]))
        };
        let (Ok(first), Ok(second)) = (own(0), own(1)) else {
            it.verdict = Verdict::Unreachable;
            return;
        };
        let mut skeletons = [first, second];
        for side in 0..2 {
            let stack = skeletons[1 - side].stack(self.space);
            if let Ok(skeleton) = self.find_path(state, starts[side], tokens[side], &stack) {
                skeletons[side] = skeleton;
                break;
            }
        }
        let shares_stack = skeletons[0].stack(self.space) == skeletons[1].stack(self.space);
        let cure = (is_spurious || !shares_stack).then(|| self.cure(it));
        self.set_examples(it, &skeletons);
        it.verdict = match (cure, &it.examples) {
            (Some(Some(construction)), _) => Verdict::Artefact(construction),
            _ if is_spurious => Verdict::Spurious,
            (_, Some([a, b])) if self.are_two_trees(a, b, shares_stack) => {
                Verdict::AmbiguousSentence
            }
            _ => Verdict::Unknown,
        };
    }

    /// Whether the examples are two trees of one sentence. If reductions could turn the stack of one
    /// into that of the other, they may be two moments in the parse of one tree.
    fn are_two_trees(&self, one: &Example, other: &Example, shares_stack: bool) -> bool {
        let ((a, a_dot), (b, b_dot)) = (&one.derivation.form(), &other.derivation.form());
        let (height, nullable) = (usize::min(*a_dot, *b_dot), &self.space.items.nullable);
        let are_apart = height > 0 && !nullable[a[a_dot - 1]] && a[..height - 1] != b[..height - 1];
        let is_one = |x: &Sentence, y: &Sentence| x.dot == y.dot && x.tokens == y.tokens;
        (shares_stack || are_apart)
            && matches!((&one.sentence, &other.sentence), (Some(x), Some(y)) if is_one(x, y))
    }

    fn find_path(
        &mut self,
        state: StateId,
        items: &[ItemId],
        token: Option<SymbolId>,
        stack: &[StateId],
    ) -> Result<Skeleton, Missing> {
        let most_work = self.scaled(FOR_ONE_PATH).min(MOST_FOR_ONE);
        let mut search = PathSearch::new(self.space, &self.contexts, token, stack);
        let (spine, steps) = (search.find(&[state], items, most_work)?, Vec::new());
        Ok(Skeleton { spine, steps })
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
                self.stronger
                    .push(lr::trial(grammar, construction).map(ConflictIndex::of));
            }
            if !self.stronger[index].as_mut()?.has(kernel, explanation) {
                return Some(construction);
            }
        }
        None
    }
}

/// The conflicts of some tables, in terms that carry over to other tables of the same rules.
#[derive(Default)]
struct ConflictIndex {
    conflicts: Vec<Conflict>,
    kernels: Set<Box<[ItemId]>>,
    /// For a kernel's number and a token, positions in `conflicts`.
    by_token: Map<(usize, SymbolId), Vec<usize>>,
}

impl ConflictIndex {
    fn of(resolved: Resolved) -> Self {
        let (mut index, mut state, mut kernel) = (Self::default(), None, 0);
        for (at, conflict) in resolved.conflicts.iter().enumerate() {
            if state.replace(conflict.state) != Some(conflict.state) {
                kernel = (index.kernels).intern(resolved.unresolved(conflict.state).kernel.clone());
            }
            let key = (kernel, conflict.token);
            index.by_token.entry(key).or_default().push(at);
        }
        index.conflicts = resolved.conflicts;
        index
    }

    /// Whether the two moves compete in some state with this kernel. An unknown kernel is entered
    /// with no conflicts.
    fn has(&mut self, kernel: &[ItemId], it: &Explanation) -> bool {
        let key = (self.kernels.intern(kernel.into()), it.token);
        let makes = |at: usize, side: usize| match it.moves[side] {
            Move::Shift { .. } => self.conflicts[at].has_shift,
            Move::Reduce(rule) => self.conflicts[at].rules.contains(&rule),
        };
        let positions = self.by_token.entry(key).or_default();
        positions.iter().any(|&at| makes(at, 0) && makes(at, 1))
    }
}
