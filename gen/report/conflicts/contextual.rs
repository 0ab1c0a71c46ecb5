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
use oxyacc_tables::lr::tables::Action;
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
    if !(tokens.iter()).any(|it| it.contextual.is_some() || it.expected_overlap.is_some()) {
        return;
    }
    let Some(resolved) = resolved else {
        if let Some(built) = &trial(grammar, Construction::Ielr) {
            warn(grammar, Some(built), lexer, found);
        }
        return;
    };
    let space = &SearchSpace::new(grammar, resolved);
    let search = Search {
        space,
        lexer,
        arrivals: &arrivals(space),
        spellings: &spelling::of_tokens(grammar, Some(lexer)),
    };
    for token in SymbolId::all(tokens.len()) {
        found.list.push_all(search.check(token));
    }
}

/// For each state that correct input reaches, the state before it on a shortest way there.
fn arrivals(space: &SearchSpace) -> Vec<Option<StateId>> {
    let (mut arrivals, mut reached) = (vec![None; space.predecessors.len()], vec![StateId(0)]);
    arrivals[0] = Some(StateId(0));
    let mut done = 0;
    while let Some(&state) = reached.get(done) {
        for &(symbol, target) in &*space.state(state).transitions {
            if symbol != SymbolId::ERROR && arrivals[target].is_none() {
                arrivals[target] = Some(state);
                reached.push(target);
            }
        }
        done += 1;
    }
    arrivals
}

struct Search<'a> {
    space: &'a SearchSpace<'a>,
    lexer: &'a Lexer,
    arrivals: &'a [Option<StateId>],
    spellings: &'a [String],
}

impl Search<'_> {
    fn check(&self, id: SymbolId) -> Option<Diagnostic> {
        let (grammar, first) = (self.space.grammar, name(self.space.grammar, id));
        let token = &grammar.vocabulary.tokens[id];
        let warning = |place, message| Diagnostic::warning(Category::Contextual, place, message);
        match (&self.overlap(id), token.expected_overlap, token.contextual) {
            (_, _, Some(place)) if grammar.useless.tokens.contains(&id) => {
                let message = format!("no rule holds {first}, so it never matches");
                Some(warning(place, message))
            }
            (None, Some(place), _) if !grammar.settings.is_glr => {
                let message = format!("{first} never comes where a token that it gives way to can");
                Some(warning(place, message).note("so `%expect-contextual` need not name it"))
            }
            (Some((to, stack)), None, Some(place)) => {
                let (second, example) = (name(grammar, to.token), self.example(stack));
                let message = format!("both {first} and {second} can come here, and {first} wins");
                let kind = if to.is_shorter { "shorter " } else { "" };
                let label = format!("it gives way to this {kind}match elsewhere");
                let advice = format!("if that is meant, declare `%expect-contextual {first}`");
                let warning = warning(place, message)
                    .label(self.lexer.rules[to.to].place, label)
                    .note(format!("example: {example}• {}", self.spellings[id]))
                    .note(format!("there that text is never read as {second}"))
                    .note(advice);
                Some(match to.is_shorter {
                    true => warning,
                    false => warning.note("to try both, declare `%glr-parser`"),
                })
            }
            _ => None,
        }
    }

    /// The first match that a token gives way to although both can come, and a stack that takes both.
    fn overlap(&self, id: SymbolId) -> Option<(&Fallback, Vec<SymbolId>)> {
        for it in &self.lexer.fallbacks {
            // A GLR parser tries both matches of one length.
            if self.lexer.rules[it.from].contextual == Some(id)
                && (it.is_shorter || !self.space.grammar.settings.is_glr)
                && let Some(stack) = self.stack_for_both(id, it.token)
            {
                return Some((it, stack));
            }
        }
        None
    }

    /// The symbols of a stack that takes either token, the topmost last.
    fn stack_for_both(&self, one: SymbolId, other: SymbolId) -> Option<Vec<SymbolId>> {
        // Each visit has the index of the one above it on the stack.
        let (space, mut visits, mut seen) = (self.space, Vec::new(), Set::default());
        for state in StateId::all(self.arrivals.len()) {
            if self.arrivals[state].is_some()
                && !matches!(space.symbol_before(state), Some(it) if !space.grammar.is_token(it))
                && let Some(first) = self.run(&[state], one)
                && let Some(second) = self.run(&[state], other)
            {
                visits.push((state, first, second, usize::MAX));
            }
        }
        let mut done = 0;
        while let Some(&(mut state, first, second, mut above)) = visits.get(done) {
            if let (Progress::Shifted, Progress::Shifted) = (first, second) {
                let mut stack = Vec::new();
                while let (Some(symbol), Some(below)) =
                    (space.symbol_before(state), self.arrivals[state])
                {
                    stack.push(symbol);
                    state = below;
                }
                stack.reverse();
                while let Some(visit) = visits.get(above) {
                    stack.push(space.symbol_before(visit.0)?);
                    above = visit.3;
                }
                return Some(stack);
            }
            for &below in &space.predecessors[state] {
                if self.arrivals[below].is_some()
                    && let Some(first) = self.pop(first, below, one)
                    && let Some(second) = self.pop(second, below, other)
                    && seen.insert((below, first, second))
                {
                    visits.push((below, first, second, done));
                }
            }
            done += 1;
        }
        None
    }

    /// How far a token gets once the state `below` is known too.
    fn pop(&self, progress: Progress, below: StateId, token: SymbolId) -> Option<Progress> {
        match progress {
            Progress::Reducing(1, lhs) => {
                self.run(&[below, self.space.state(below).successor(lhs)?], token)
            }
            Progress::Reducing(count, lhs) => Some(Progress::Reducing(count - 1, lhs)),
            Progress::Shifted => Some(progress),
        }
    }

    /// Runs the tables on the known top of a stack. `None` if they refuse the token, or never end.
    fn run(&self, top: &[StateId], token: SymbolId) -> Option<Progress> {
        let (space, mut stack) = (self.space, top.to_vec());
        for _ in 0..space.grammar.rules.len() + self.arrivals.len() {
            let id = match space.state(stack[stack.len() - 1]).action(token) {
                Action::Shift(_) => return Some(Progress::Shifted),
                Action::Reduce(id) => id,
                Action::Error => break,
            };
            let rule = &space.grammar.rules[id];
            if let Some(below) = rule.rhs.len().checked_sub(stack.len()) {
                return Some(Progress::Reducing(below + 1, rule.lhs));
            } else if !space.reduce(&mut stack, id) {
                break;
            }
        }
        None
    }

    /// The shortest text that the symbols derive, with a blank after each token.
    fn example(&self, symbols: &[SymbolId]) -> String {
        let (grammar, mut symbols, mut words) = (self.space.grammar, symbols.to_vec(), Vec::new());
        let mut steps = 100 * LONGEST_EXAMPLE;
        while let Some(symbol) = symbols.pop() {
            match self.spellings.get(symbol.index()) {
                Some(word) if word.is_empty() => {}
                Some(word) => words.push(word.as_str()),
                None if words.len() >= LONGEST_EXAMPLE || steps == 0 => {
                    words.push(grammar.name(symbol))
                }
                None => {
                    symbols.extend_from_slice(self.space.shortest_rule(symbol));
                    steps -= 1;
                }
            }
        }
        words.reverse();
        words.push("");
        words.join(" ")
    }
}

/// A token's name, even if it has an alias.
pub(crate) fn name(grammar: &Grammar, token: SymbolId) -> &str {
    let token = &grammar.vocabulary.tokens[token];
    token.name.as_ref().unwrap_or(&token.spelling)
}
