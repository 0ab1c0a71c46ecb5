//! Warns where the parser can take both a `%contextual` token and the one that it gives way to.
//!
//! An LALR row may have an action for two tokens that no one stack takes. So both are run on one
//! stack, of which at first only the top is known. Where a reduction reaches lower, the search tries
//! each state that can lie there. It is finite, since it keeps only the lowest state so far.

use super::search::SearchSpace;
use super::spelling;
use oxyacc_grammar::settings::Construction;
use oxyacc_grammar::{Grammar, SymbolId};
use oxyacc_lexer::{Fallback, Lexer};
use oxyacc_syntax::diagnostic::{Category, Diagnostic, Diagnostics};
use oxyacc_syntax::util::hash::Set;
use oxyacc_syntax::util::iter::PushAll;
use oxyacc_syntax::util::text::join;
use oxyacc_tables::lr::tables::{Action, State};
use oxyacc_tables::lr::{Resolved, StateId, trial};

/// An example has no more tokens than this. Its start is then left as nonterminals.
const LONGEST_EXAMPLE: usize = 40;

/// How far a token has got.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Progress {
    Shifted,
    /// So many more symbols are popped, and then this nonterminal is pushed.
    Reducing(usize, SymbolId),
}

/// A top-down parser comes with no `resolved` tables. LR tables take the tokens that it does.
pub fn warn(
    grammar: &Grammar,
    resolved: Option<&Resolved>,
    lexer: &Lexer,
    found: &mut Diagnostics,
) {
    let tokens = &grammar.vocabulary.tokens;
    if !tokens
        .iter()
        .any(|it| it.contextual.or(it.expected_overlap).is_some())
    {
        return;
    }
    let built = resolved
        .is_none()
        .then(|| trial(grammar, Construction::Ielr))
        .flatten();
    let Some(resolved) = resolved.or(built.as_ref()) else {
        return;
    };
    let space = SearchSpace::new(grammar, resolved);
    let (arrivals, spellings) = (
        arrivals(&resolved.tables.states),
        spelling::of_tokens(grammar, Some(lexer)),
    );
    let name = |id: SymbolId| tokens[id].name.as_ref().unwrap_or(&tokens[id].spelling);
    for (id, token) in SymbolId::all(tokens.len()).zip(tokens) {
        // A GLR parser tries both matches of one length.
        let own = |it: &&Fallback| {
            lexer.rules[it.from].contextual == Some(id)
                && (it.is_shorter || !grammar.settings.is_glr)
        };
        let overlap = (lexer.fallbacks.iter().filter(own))
            .find_map(|it| Some((it, stack_for_both(&space, &arrivals, [id, it.token])?)));
        match (overlap, token.expected_overlap, token.contextual) {
            (_, _, Some(place)) if grammar.useless.tokens.contains(&id) => {
                let message = format!("no rule holds {}, so it never matches", name(id));
                found.push(Diagnostic::warning(Category::Contextual, place, message));
            }
            (None, Some(place), _) if !grammar.settings.is_glr => {
                let message = format!(
                    "{} never comes where a token that it gives way to can",
                    name(id)
                );
                let warning = Diagnostic::warning(Category::Contextual, place, message);
                found.push(warning.note("so `%expect-contextual` need not name it"));
            }
            (Some((fallback, stack)), None, Some(place)) => {
                let (first, second) = (name(id), name(fallback.token));
                let message = format!("both {first} and {second} can come here, and {first} wins");
                let example = example(&space, stack, &spellings);
                let kind = if fallback.is_shorter {
                    "shorter match"
                } else {
                    "match"
                };
                let declaration = format!("%expect-contextual {first}");
                let warning = Diagnostic::warning(Category::Contextual, place, message)
                    .label(
                        lexer.rules[fallback.to].place,
                        format!("it gives way to this {kind} elsewhere"),
                    )
                    .note(format!("example: {example}• {}", spellings[id]))
                    .note(format!("there that text is never read as {second}"))
                    .note(format!("if that is meant, declare `{declaration}`"));
                found.push(match fallback.is_shorter {
                    true => warning,
                    false => warning.note("to try both, declare `%glr-parser`"),
                });
            }
            _ => {}
        }
    }
}

/// For each state that correct input reaches, the last step of a shortest way there.
fn arrivals(states: &[State]) -> Vec<Option<(StateId, SymbolId)>> {
    let (mut arrivals, mut reached) = (vec![None; states.len()], vec![StateId(0)]);
    arrivals[0] = Some((StateId(0), SymbolId::ERROR));
    let mut done = 0;
    while let Some(&state) = reached.get(done) {
        for &(symbol, target) in &*states[state].transitions {
            if symbol != SymbolId::ERROR && arrivals[target].is_none() {
                arrivals[target] = Some((state, symbol));
                reached.push(target);
            }
        }
        done += 1;
    }
    arrivals
}

/// The symbols of a stack that takes either token, the topmost last.
fn stack_for_both(
    space: &SearchSpace<'_>,
    arrivals: &[Option<(StateId, SymbolId)>],
    tokens: [SymbolId; 2],
) -> Option<Vec<SymbolId>> {
    // Each visit has the index of the one above it on the stack.
    let (mut visits, mut seen) = (Vec::new(), Set::default());
    for state in StateId::all(arrivals.len()) {
        if arrivals[state].is_some_and(|it| space.grammar.is_token(it.1))
            && let Some(first) = run(space, vec![state], tokens[0])
            && let Some(second) = run(space, vec![state], tokens[1])
        {
            visits.push((state, first, second, usize::MAX));
        }
    }
    let mut done = 0;
    while let Some(&(mut state, first, second, mut above)) = visits.get(done) {
        if (first, second) == (Progress::Shifted, Progress::Shifted) {
            let mut stack = Vec::new();
            while state != StateId(0) {
                stack.push(arrivals[state]?.1);
                state = arrivals[state]?.0;
            }
            stack.reverse();
            while let Some(visit) = visits.get(above) {
                stack.push(arrivals[visit.0]?.1);
                above = visit.3;
            }
            return Some(stack);
        }
        for &below in space.predecessors[state]
            .iter()
            .filter(|&&it| arrivals[it].is_some())
        {
            let pop = |progress, token| match progress {
                Progress::Reducing(1, lhs) => {
                    let next = space.resolved.tables.states[below].successor(lhs)?;
                    run(space, vec![below, next], token)
                }
                Progress::Reducing(count, lhs) => Some(Progress::Reducing(count - 1, lhs)),
                Progress::Shifted => Some(progress),
            };
            if let Some((first, second)) = pop(first, tokens[0]).zip(pop(second, tokens[1])) {
                let is_new = seen.insert((below, first, second));
                visits.push_all(is_new.then_some((below, first, second, done)));
            }
        }
        done += 1;
    }
    None
}

/// Runs the tables on the known top of a stack. `None` if they refuse the token, or never end.
fn run(space: &SearchSpace<'_>, mut stack: Vec<StateId>, token: SymbolId) -> Option<Progress> {
    let states = &space.resolved.tables.states;
    for _ in 0..space.grammar.rules.len() + states.len() {
        let rule = match states[*stack.last()?].action(token) {
            Action::Shift(_) => return Some(Progress::Shifted),
            Action::Reduce(rule) => &space.grammar.rules[rule],
            Action::Error => return None,
        };
        if rule.rhs.len() >= stack.len() {
            return Some(Progress::Reducing(
                rule.rhs.len() + 1 - stack.len(),
                rule.lhs,
            ));
        }
        stack.truncate(stack.len() - rule.rhs.len());
        stack.push(states[*stack.last()?].successor(rule.lhs)?);
    }
    None
}

/// The shortest text that the symbols derive, with a blank after each token.
fn example(space: &SearchSpace<'_>, mut symbols: Vec<SymbolId>, spellings: &[String]) -> String {
    let (grammar, mut words) = (space.grammar, Vec::new());
    let mut steps = 100 * LONGEST_EXAMPLE;
    while let Some(symbol) = symbols.pop() {
        match spellings.get(symbol.index()) {
            Some(text) if text.is_empty() => {}
            Some(text) => words.push(format!("{text} ")),
            None if words.len() >= LONGEST_EXAMPLE || steps == 0 => {
                words.push(format!("{} ", grammar.name(symbol)))
            }
            None => {
                symbols.extend_from_slice(&grammar.rules[space.shortest.rule[symbol]].rhs);
                steps -= 1;
            }
        }
    }
    join(words.iter().rev(), "")
}
