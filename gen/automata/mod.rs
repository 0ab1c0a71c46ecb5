//! The books' automata of a regular language: an NFA with no empty moves, its subsets, and the minimal DFA.
//!
//! The automata of a generated lexer read bytes, share states and forget their sets, all for speed.
//! These read characters or tokens and keep what a student would write down, so they are built
//! apart. Patterns are parsed, and the DFA is minimized, by the lexer's own code.

mod alphabet;
pub mod language;
pub mod linear;
mod nfa;
pub mod pictures;
#[cfg(test)]
mod tests;

use crate::budget::{Budget, Exhausted};
use language::Language;
use nfa::{Builder, Nfa, Reading};
use oxyacc_lexer::dfa::{Dfa, DfaStateId};
use oxyacc_lexer::{LexRuleId, minimize};
use oxyacc_syntax::diagnostic::{Diagnostic, Severity};
use oxyacc_syntax::util::hash::Map;

const MAX_STEPS: usize = 20_000_000;
/// The minimizer numbers its columns with a byte.
const MAX_LETTERS: usize = 256;
/// Automata of up to so many states are shown without being asked for.
const FEW_STATES: usize = 100;

impl From<Exhausted> for Diagnostic {
    fn from(_: Exhausted) -> Self {
        let message = format!("the automata take more steps than the limit of {MAX_STEPS}");
        let note =
            "`{m,n}` makes n copies of its pattern, and the subsets can double with each state";
        Self::new(Severity::Error, message).note(note)
    }
}

/// One of the three automata, as it is shown. Its first state is the start.
pub struct Automaton {
    pub title: String,
    pub states: Vec<State>,
}

#[derive(Default)]
pub struct State {
    pub name: String,
    /// The states of the automaton before, which this one stands for.
    pub members: Vec<u32>,
    /// The indices of the patterns that it accepts, ascending.
    pub accepts: Vec<u32>,
    /// A letter and a target, ascending.
    pub moves: Vec<(u32, u32)>,
}

pub struct Construction {
    pub alphabet: alphabet::Alphabet,
    /// What each pattern is called where it is accepted.
    pub patterns: Vec<String>,
    /// The NFA, the subsets and the minimal DFA.
    pub automata: [Automaton; 3],
}

impl Construction {
    pub fn new(language: &Language) -> Result<Self, Diagnostic> {
        Self::within(language, &mut Budget(MAX_STEPS))
    }

    /// The construction, if it is small enough to be read. It takes little time to find that out.
    pub fn if_small(language: &Language) -> Option<Self> {
        let construction = Self::within(language, &mut Budget(MAX_STEPS / 100)).ok();
        construction.filter(|it| it.automata.iter().all(|it| it.states.len() <= FEW_STATES))
    }

    fn within(language: &Language, budget: &mut Budget) -> Result<Self, Diagnostic> {
        let mut builder = Builder::new(Reading::of(&[language]), budget);
        let (start, patterns) = builder.language(language, None)?;
        let Nfa { alphabet, states } = builder.finish(&[start])?;
        if alphabet.len() > MAX_LETTERS {
            let message = format!(
                "the automata tell {} kinds of characters or tokens apart, and the limit is {MAX_LETTERS}",
                alphabet.len()
            );
            return Err(Diagnostic::new(Severity::Error, message));
        }
        let subsets = subsets(&states, alphabet.len(), &|_| false, budget)?;
        let minimal = minimal(&subsets, alphabet.len());
        let titled = |title: &str, states: Vec<State>| {
            let accepting = states.iter().filter(|it| !it.accepts.is_empty()).count();
            let count = oxyacc_report::conflicts::wording::counted(states.len(), "state");
            let title = format!("{title}: {count}, {accepting} accepting");
            Automaton { title, states }
        };
        let automata = [
            titled("NFA with no empty moves", states),
            titled("Subset construction", subsets),
            titled("Minimal DFA", minimal),
        ];
        Ok(Self {
            alphabet,
            patterns,
            automata,
        })
    }

    /// The names of what a state of the automaton with this index stands for.
    pub fn members<'a>(&'a self, index: usize, state: &'a State) -> impl Iterator<Item = &'a str> {
        (state.members.iter()).map(move |&it| &*self.automata[index - 1].states[it as usize].name)
    }

    /// Of several patterns, the first wins.
    pub fn accepted(&self, state: &State) -> Option<&str> {
        state
            .accepts
            .first()
            .map(|&it| &*self.patterns[it as usize])
    }
}

/// The subsets that can be reached, breadth first and without the empty one. It stops at the first
/// whose patterns are `wanted`.
fn subsets(
    nfa: &[State],
    letter_count: usize,
    is_wanted: &dyn Fn(&[u32]) -> bool,
    budget: &mut Budget,
) -> Result<Vec<State>, Exhausted> {
    let (mut numbers, mut states) = (Map::default(), Vec::<State>::new());
    numbers.insert(vec![0], 0);
    while let Some(members) = numbers.keys().nth(states.len()).cloned()
        && !states.last().is_some_and(|it| is_wanted(&it.accepts))
    {
        let (mut state, mut moves) = (State::default(), Vec::new());
        budget.spend(40 + letter_count)?;
        for member in members.iter().map(|&it: &u32| &nfa[it as usize]) {
            budget.spend(1 + member.accepts.len() + 2 * member.moves.len())?;
            state.accepts.extend(&member.accepts);
            moves.extend(&member.moves);
        }
        tidy(&mut state.accepts);
        tidy(&mut moves);
        for alike in moves.chunk_by(|a: &(u32, u32), b| a.0 == b.0) {
            let (targets, count) = (alike.iter().map(|it| it.1).collect(), numbers.len());
            state
                .moves
                .push((alike[0].0, *numbers.entry(targets).or_insert(count as u32)));
        }
        let name = format!("D{}", states.len());
        states.push(State {
            name,
            members,
            ..state
        });
    }
    Ok(states)
}

fn tidy<T: Ord>(set: &mut Vec<T>) {
    set.sort_unstable();
    set.dedup();
}

/// The lexer's DFA has a dead state first, so its numbers are one higher.
fn minimal(subsets: &[State], letter_count: usize) -> Vec<State> {
    let mut dfa = Dfa {
        class_of: (0..=u8::MAX).take(letter_count).collect(),
        class_count: letter_count,
        next: vec![DfaStateId::DEAD; (subsets.len() + 1) * letter_count],
        accepts: vec![Vec::new()],
        starts: vec![DfaStateId(1)],
    };
    for (state, number) in subsets.iter().zip(1..) {
        dfa.accepts.push(Vec::from_iter(
            state.accepts.first().map(|&it| LexRuleId(it)),
        ));
        for &(letter, target) in &state.moves {
            dfa.next[number * letter_count + letter as usize] = DfaStateId(target + 1);
        }
    }
    let dfa = minimize(&dfa);
    let state = |id: DfaStateId| State {
        name: format!("M{}", id.0 - 1),
        members: Vec::new(),
        accepts: dfa.accepts[id].iter().map(|it| it.0).collect(),
        moves: (0..letter_count as u32)
            .filter_map(|letter| Some((letter, dfa.step(id, letter as u8).0.checked_sub(1)?)))
            .collect(),
    };
    let mut states: Vec<State> = DfaStateId::all(dfa.state_count())
        .skip(1)
        .map(state)
        .collect();
    // A word leads to a subset and to the state that it became. Each subset comes after one that leads to it.
    let mut became = vec![dfa.starts[0]; subsets.len()];
    for (number, subset) in subsets.iter().enumerate() {
        for &(letter, target) in &subset.moves {
            became[target as usize] = dfa.step(became[number], letter as u8);
        }
        if let Some(index) = became[number].index().checked_sub(1) {
            states[index].members.push(number as u32);
        }
    }
    states
}

/// A word that is in one of two languages only.
pub struct Difference {
    pub letters: Vec<String>,
    /// The index of the language that has it.
    pub owner: usize,
}

/// The shortest word that tells two languages apart, and of those the first, if they differ.
pub fn compare(languages: [&Language; 2]) -> Result<Option<Difference>, Diagnostic> {
    let (reading, budget) = (Reading::of(&languages), &mut Budget(MAX_STEPS));
    languages
        .iter()
        .try_for_each(|it| it.require_comparable(reading.is_text))?;
    let mut builder = Builder::new(reading, budget);
    let starts = [
        builder.language(languages[0], Some(0))?.0,
        builder.language(languages[1], Some(1))?.0,
    ];
    let start = builder.either(starts.into())?;
    let Nfa { alphabet, states } = builder.finish(&[start])?;
    let subsets = subsets(
        &states,
        alphabet.len(),
        &|accepts| accepts.len() == 1,
        budget,
    )?;
    let Some(&[owner]) = subsets.last().map(|it| &it.accepts[..]) else {
        return Ok(None);
    };
    let mut entered_by = vec![None; subsets.len()];
    for (source, state) in subsets.iter().enumerate() {
        for &(letter, target) in state.moves.iter().filter(|it| it.1 > 0) {
            if let Some(entry) = entered_by.get_mut(target as usize) {
                entry.get_or_insert((source, letter));
            }
        }
    }
    let steps = std::iter::successors(entered_by[subsets.len() - 1], |it| entered_by[it.0]);
    let mut letters: Vec<String> = steps.map(|it| alphabet.example(it.1)).collect();
    letters.reverse();
    let owner = owner as usize;
    Ok(Some(Difference { letters, owner }))
}
