//! What to do about each problem.

use super::precedence_fix::Trials;
use super::{Cause, Fix, Problem, Verdict};
use oxyacc_grammar::Grammar;
use oxyacc_tables::lr::Resolved;

pub fn suggest(grammar: &Grammar, resolved: &Resolved, problems: &mut [Problem], effort: u32) {
    let mut trials = Trials::new(grammar, resolved, effort);
    for problem in problems {
        let representative = &problem.explanations[0];
        let is_ambiguous = matches!(representative.verdict, Verdict::Ambiguous(_));
        if let Verdict::Artefact(construction) = representative.verdict {
            problem.fixes.push(Fix::Construction(construction));
            continue;
        }
        // Where only lookahead is lacking, rewriting helps, and precedence would lose valid input.
        // Where the grammar is ambiguous, a choice has to be made.
        problem.fixes.extend(match problem.cause {
            Cause::MidRuleAction(symbol) if !is_ambiguous => Some(Fix::MoveAction(symbol)),
            Cause::Marker(symbol) if !is_ambiguous => Some(Fix::AvoidMarker(symbol)),
            Cause::OptionalPart(symbol) if !is_ambiguous => Some(Fix::SpellOut(symbol)),
            Cause::SameBody(a, b) if a == b => Some(Fix::Remove(representative.moves[1].rule())),
            Cause::SameBody(a, b) => Some(Fix::Merge(a, b)),
            _ if is_ambiguous && representative.has_shift() => {
                trials.find(problem).map(Fix::Precedence)
            }
            _ => None,
        });
    }
}
