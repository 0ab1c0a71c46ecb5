//! Finds edits of the spec that remove conflicts.
//!
//! [`precedence`] and [`rewrites`] propose edits by the shape of a problem, and may be wrong. None
//! is offered until the edited text has been read and its tables have been built and
//! [compared](comparison) with the present ones: once alone, and once with all the fixes before it.
//! An edit of precedence alone needs no new automaton. Other selections of fixes are not tried. The number of trials falls with the size of the
//! grammar, so a large one gets fixes only for its first problems.

mod comparison;
mod precedence;
mod rewrites;
mod written;

use super::expect::{Expectations, Kind};
use super::search::SearchSpace;
use super::wording::counted;
use super::{Cause, Problem, Remedy, Verdict};
use comparison::{Comparison, Outcome, counterparts};
use oxyacc_grammar::model::RuleIndex;
use oxyacc_grammar::settings::{Algorithm, Construction};
use oxyacc_grammar::{Grammar, SymbolId};
use oxyacc_syntax::diagnostic::{Diagnostics, Edit, Fix};
use oxyacc_tables::ll;
use oxyacc_tables::lr::{self, ConflictCount, Resolved, Settlement};
pub use written::Written;

/// All the trials together may take about so many bytes of text and transitions, at effort 1.
const WORK: usize = 300_000;
const MOST_TRIALS: usize = 100;
/// Conflicts, with those that precedence settles. Some work of a trial is quadratic in them.
const MOST_CHOICES: usize = 10_000;
/// The proposals that there can be for one problem.
const VARIANTS: usize = 3;

#[derive(Default)]
struct Proposal {
    title: String,
    edits: Vec<Edit>,
    /// The problems that it is for, each with the variant that was proposed for it.
    problems: Vec<(usize, usize)>,
    /// The names that it declares.
    names: Vec<String>,
    /// Symbols that are inlined, at some of their uses or at all.
    inlined: Vec<SymbolId>,
    /// Empty nonterminals that change their place in a rule.
    moved: Vec<SymbolId>,
    removed: Vec<RuleIndex>,
    is_precedence: bool,
    /// It is meant only to say aloud what the parser does already.
    must_keep_trees: bool,
    /// Further sentences for its title, each after a line end.
    effects: String,
}

type Accepted = (Proposal, Outcome);

struct Finder<'a> {
    written: &'a Written<'a>,
    space: &'a SearchSpace<'a>,
    grammar: &'a Grammar,
    resolved: &'a Resolved,
    problems: &'a [Problem],
    accepted: Vec<Accepted>,
    trials_left: usize,
}

pub fn suggest(written: &Written, space: &SearchSpace, problems: &mut [Problem], effort: u32) {
    let (grammar, resolved) = (space.grammar, space.resolved);
    let mut choices = ConflictCount::of(&resolved.conflicts).total();
    for details in &resolved.details {
        choices += details.settlements.len();
    }
    // The report of a top-down grammar shows conflicts that its parser does not have, and a trial
    // compares yacc's choices, which a GLR parser does not make.
    let settings = &grammar.settings;
    let is_yacc = settings.algorithm == Algorithm::Lr && !settings.is_glr;
    if choices > MOST_CHOICES || !is_yacc || settings.is_textbook {
        return;
    }
    let mut size = 5 * choices;
    for state in &resolved.automaton.states {
        size += 20 + state.transitions.len();
    }
    if grammar.settings.construction == Construction::Ielr {
        size *= 5;
    }
    let trials = (WORK / (size + written.size())).clamp(1, MOST_TRIALS);
    let mut finder = Finder {
        written,
        space,
        grammar,
        resolved,
        problems,
        accepted: Vec::new(),
        trials_left: trials.saturating_mul(effort as usize),
    };
    for (index, problem) in problems.iter().enumerate() {
        if !problem.is_expected && remover_of(grammar, problem, &finder.accepted).is_none() {
            finder.find(index);
        }
    }
    let accepted = finder.accepted;
    for (index, problem) in problems.iter_mut().enumerate() {
        problem.remedy = match accepted.iter().find(|it| it.0.problems[0].0 == index) {
            Some((proposal, outcome)) => Some(Remedy::Fix(proposal.fix(grammar, outcome))),
            None => remover_of(grammar, problem, &accepted).map(Remedy::Shared),
        };
    }
}

/// The problem under which a fix is shown that removes this one.
fn remover_of(grammar: &Grammar, problem: &Problem, accepted: &[Accepted]) -> Option<usize> {
    let (proposal, _) = accepted.iter().find(|it| it.1.removes(grammar, problem))?;
    Some(proposal.problems[0].0)
}

/// Edits of two fixes may only meet if both insert, and not the same. A `%prec` that is put at the
/// end of a deleted rule would go to the rule before.
fn clash(one: &Edit, other: &Edit) -> bool {
    let (a, b) = (one.place, other.place);
    let only_insert = a.start == a.end && b.start == b.end && one.text != other.text;
    a.file == b.file && a.start <= b.end && b.start <= a.end && !only_insert
}

/// Corrects the number in a `%expect` that does not hold.
pub fn recount(written: &Written, grammar: &Grammar, before: &Expectations) -> Option<Fix> {
    let (declared, _) = grammar.settings.expected_conflicts.shift_reduce?;
    let count = Some(before.found.shift_reduce).filter(|&it| it != declared)?;
    let title = format!(
        "declare `%expect {count}`, if the parser's choices are what you mean\nThe parser stays as it is."
    );
    written.checked_fix(&title, written.expect(count), &|grammar, _| {
        let resolved = lr::trial(grammar, grammar.settings.construction);
        matches!(&resolved, Some(it) if count_errors(grammar, it) < before.errors().len())
    })
}

/// The `%expect`s that do not hold.
fn count_errors(grammar: &Grammar, resolved: &Resolved) -> usize {
    Expectations::new(grammar, resolved).errors().len()
}

/// `%glr-parser`, for conflicts that may only need more lookahead. If all do, they are declared too.
pub fn declare_glr(written: &Written, problems: &[Problem], found: &Expectations) -> Option<Fix> {
    let (shifts, reductions) = (found.found.shift_reduce, found.found.reduce_reduce);
    let mut lines = "%glr-parser".to_owned();
    let is_alone = |it: &Problem| it.needs_lookahead() && it.remedy.is_none();
    if problems.iter().all(is_alone) && !found.is_declared(Kind::ReduceReduce) {
        lines += &format!("\n%expect {shifts}\n%expect-rr {reductions}");
    }
    let title = "declare `%glr-parser`, so that the parser follows both ways until one fails\n\
        The rules stay as they are. Input that has two trees is then an error.";
    written.checked_fix(title, written.declare(&lines), &|it, _| it.settings.is_glr)
}

/// Declares the FIRST/FOLLOW conflicts of a top-down parser, which has `errors` so far.
pub fn declare_top_down(written: &Written, count: usize, errors: usize) -> Option<Fix> {
    let title = format!(
        "declare `%expect {count}`, if the token always belongs to the nearest rule, as a dangling else does\n\
         The parser then takes the token wherever it can, and refuses the inputs that need otherwise."
    );
    written.checked_fix(&title, written.expect(count), &|grammar, model| {
        let left = &mut Diagnostics::default();
        !matches!(ll::Plan::new(grammar, model, None, left), Err(Some(_)))
            && left.list.len() < errors
    })
}

impl Finder<'_> {
    fn find(&mut self, index: usize) {
        let mut last = Vec::new();
        for variant in 0..VARIANTS {
            let mut proposal = Proposal::default();
            proposal.problems.push((index, variant));
            if self.propose(index, variant, &mut proposal).is_none() || proposal.edits == last {
                continue;
            }
            last = proposal.edits.clone();
            let Some(outcome) = self.trial(&proposal) else {
                continue;
            };
            if self.fits(&proposal, &outcome, self.accepted.len()) {
                return self.accepted.push((proposal, outcome));
            }
            if proposal.is_precedence && self.join(index, variant).is_some() {
                return;
            }
        }
    }

    /// Two fixes cannot both give one token its precedence, so they become one.
    fn join(&mut self, index: usize, variant: usize) -> Option<()> {
        let earlier = self.accepted.iter().rposition(|it| it.0.is_precedence)?;
        let mut joint = Proposal::default();
        (joint.problems).extend_from_slice(&self.accepted[earlier].0.problems);
        joint.problems.push((index, variant));
        self.declare_precedence(&mut joint)?;
        let outcome = self.trial(&joint)?;
        self.fits(&joint, &outcome, earlier).then_some(())?;
        self.accepted[earlier] = (joint, outcome);
        Some(())
    }

    /// Where only lookahead is lacking, rewriting helps, and precedence would lose valid input.
    /// Where the grammar is ambiguous, a choice has to be made.
    fn propose(&self, index: usize, variant: usize, proposal: &mut Proposal) -> Option<()> {
        let problem = &self.problems[index];
        let representative = &problem.explanations[0];
        let is_ambiguous = representative.verdict.is_ambiguous();
        match (representative.verdict, problem.cause) {
            _ if self.trials_left == 0 => None,
            (Verdict::Artefact(cure), _) => self.change_construction(cure, proposal),
            (_, Cause::SameBody(a, b)) if a == b => self.remove_repeated(problem, proposal),
            _ if is_ambiguous && representative.has_shift() => self.declare_precedence(proposal),
            _ if is_ambiguous => None,
            (_, Cause::MidRuleAction(_)) => self.move_actions(problem, variant, proposal),
            _ => self.put_off_reductions(problem, proposal),
        }
    }

    /// What a proposal does, if it removes its problems and harms nothing.
    fn trial(&mut self, proposal: &Proposal) -> Option<Outcome> {
        self.trials_left = self.trials_left.checked_sub(1)?;
        let (edited, _) = &self.written.rebuilt(&proposal.edits)?;
        let (grammar, resolved) = match self.with_precedence_of(edited) {
            None => (edited, lr::trial(edited, edited.settings.construction)),
            resolved => (self.grammar, resolved),
        };
        let Some(resolved) = &resolved else {
            self.trials_left = 0;
            return None;
        };
        let outcome = Comparison::new(self.space, grammar, resolved, proposal).outcome()?;
        let mut is_good = outcome.change.is_none() || !proposal.must_keep_trees;
        for &(index, _) in &proposal.problems {
            is_good &= outcome.removes(self.grammar, &self.problems[index]);
        }
        is_good &= count_errors(grammar, resolved) <= count_errors(self.grammar, self.resolved);
        is_good.then_some(outcome)
    }

    /// The tables of an edited grammar that has the same rules, and so the same automaton. They keep
    /// the present numbers of symbols, which a declaration may change. IELR's states depend on precedence.
    fn with_precedence_of(&self, edited: &Grammar) -> Option<Resolved> {
        let (present, construction) = (self.grammar, edited.settings.construction);
        let symbols = &counterparts(present, edited, &[])[..];
        let mut is_same = construction == present.settings.construction
            && construction != Construction::Ielr
            && edited.rules.len() == present.rules.len();
        for (old, new) in present.rules.iter().zip(&edited.rules) {
            is_same &= symbols[old.lhs] == Some(new.lhs) && old.rhs.len() == new.rhs.len();
            for (&old, &new) in old.rhs.iter().zip(&new.rhs) {
                is_same &= symbols[old] == Some(new);
            }
        }
        let settle = |rule, token: SymbolId| {
            let settled = Settlement::of(edited, rule, symbols[token]?)?;
            Some(Settlement { token, ..settled })
        };
        is_same.then(|| lr::resolve_by(present, self.resolved.automaton.clone(), &settle))
    }

    /// Whether a proposal works together with the accepted ones, in the place `at` among them.
    fn fits(&mut self, proposal: &Proposal, outcome: &Outcome, at: usize) -> bool {
        let (mut all, count) = (Proposal::default(), self.accepted.len().max(at + 1));
        all.must_keep_trees = true;
        for index in 0..count {
            let (part, outcome) = match self.accepted.get(index) {
                Some((part, outcome)) if index != at => (part, outcome),
                _ => (proposal, outcome),
            };
            for edit in &part.edits {
                if all.edits.iter().any(|other| clash(edit, other)) {
                    return false;
                }
            }
            all.edits.extend_from_slice(&part.edits);
            all.problems.extend_from_slice(&part.problems);
            all.inlined.extend_from_slice(&part.inlined);
            all.moved.extend_from_slice(&part.moved);
            all.removed.extend_from_slice(&part.removed);
            all.must_keep_trees &= outcome.change.is_none();
        }
        count == 1 || self.trial(&all).is_some()
    }

    /// `stem`, or that with a number, so that neither the spec nor another fix has it.
    fn new_name(&self, stem: &str, proposal: &mut Proposal) -> String {
        let (mut name, mut number) = (stem.to_owned(), 1);
        let is_joined = |other: &Proposal| other.problems[0] == proposal.problems[0];
        while self.written.model.symbols.iter().any(|it| it.name == name)
            || proposal.names.contains(&name)
            || (self.accepted.iter()).any(|it| !is_joined(&it.0) && it.0.names.contains(&name))
        {
            number += 1;
            name = format!("{stem}_{number}");
        }
        proposal.names.push(name.clone());
        name
    }
}

impl Proposal {
    fn fix(&self, grammar: &Grammar, outcome: &Outcome) -> Fix {
        let is_inlined = !self.inlined.is_empty();
        let trees = match &outcome.change {
            None if is_inlined => "changes trees only in that what is inlined has no node",
            None if !self.moved.is_empty() => "changes trees only in where the action stands",
            None => "every input that parses now keeps its tree",
            Some(change) => &change.describe(grammar),
        };
        let (Self { title, effects, .. }, removed) = (self, counted(outcome.removed, "conflict"));
        Fix {
            title: format!("{title}\nThis removes {removed}, and {trees}.{effects}"),
            edits: self.edits.clone(),
        }
    }
}
