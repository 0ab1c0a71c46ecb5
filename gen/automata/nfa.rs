//! From patterns and linear grammars to an NFA with no empty moves.
//!
//! It is first built with them. Then the start, and each target of a move, takes over the moves of
//! all that it reaches by empty ones, and those that reach the same become one state. For a pattern
//! that is the follow automaton, and for a grammar the states are its nonterminals.

use super::alphabet::{Alphabet, Codes, FIRST_TOKEN, code, partition};
use super::language::{Language, Pattern};
use super::{State, tidy};
use crate::budget::{Budget, Exhausted};
use oxyacc_grammar::{Grammar, SymbolId};
use oxyacc_lexer::hir::{Class, Hir, HirKind, Utf8Sequences};
use oxyacc_syntax::util::hash::Map;
use oxyacc_syntax::vocabulary::Token;

pub struct Nfa {
    pub alphabet: Alphabet,
    pub states: Vec<State>,
}

/// What the words of some languages are made of, so that they have one alphabet.
#[derive(Clone, Copy)]
pub struct Reading {
    /// A token stands for its text, as it must beside a pattern.
    pub is_text: bool,
    is_bytes: bool,
}

impl Reading {
    pub fn of(languages: &[&Language]) -> Self {
        let mut lexers = languages.iter().filter_map(|language| match language {
            Language::Patterns(patterns) => Some(patterns),
            Language::Grammar { .. } => None,
        });
        Self {
            is_text: lexers.clone().next().is_some(),
            is_bytes: lexers.any(|patterns| patterns.iter().any(|it| it.is_bytes)),
        }
    }
}

pub fn text_of(token: &Token) -> Option<String> {
    token.character.map(String::from).or(token.alias.clone())
}

/// A state that may have empty moves. The letters of its other moves are the numbers of sets.
#[derive(Default)]
struct Node {
    state: State,
    empty: Vec<u32>,
}

pub struct Builder<'a> {
    reading: Reading,
    budget: &'a mut Budget,
    nodes: Vec<Node>,
    sets: Map<Codes, u32>,
    /// The codes of the tokens that are no characters, by name.
    tokens: Map<String, u32>,
    spellings: Map<u32, String>,
}

/// Each part is built in front of the node `next`, and gives the node where it starts.
type Built = Result<u32, Exhausted>;

impl<'a> Builder<'a> {
    pub fn new(reading: Reading, budget: &'a mut Budget) -> Self {
        Self {
            reading,
            budget,
            nodes: Vec::new(),
            sets: Map::default(),
            tokens: Map::default(),
            spellings: Map::default(),
        }
    }

    /// Gives the start, and the names of the patterns. With `index`, all accept as that one.
    pub fn language(
        &mut self,
        language: &Language,
        index: Option<u32>,
    ) -> Result<(u32, Vec<String>), Exhausted> {
        let (mut starts, mut names) = (Vec::new(), Vec::new());
        match language {
            Language::Patterns(patterns) => {
                for (pattern, own) in patterns.iter().filter(|it| it.is_initial).zip(0..) {
                    starts.push(self.pattern(pattern, index.unwrap_or(own))?);
                    names.push(pattern.name.clone());
                }
            }
            Language::Grammar {
                grammar,
                is_right_linear,
            } => {
                starts.push(self.grammar(grammar, *is_right_linear, index.unwrap_or(0))?);
            }
        }
        if names.len() < 2 {
            names = vec!["yes".to_owned()];
        }
        let start = if let [only] = starts[..] {
            only
        } else {
            self.either(starts)?
        };
        Ok((start, names))
    }

    pub fn either(&mut self, empty: Vec<u32>) -> Built {
        self.budget.spend(30 + empty.len())?;
        let state = State::default();
        self.nodes.push(Node { state, empty });
        Ok(self.nodes.len() as u32 - 1)
    }

    fn step(&mut self, codes: Codes, next: u32) -> Built {
        self.budget.spend(codes.len())?;
        let (node, count) = (self.either(Vec::new())?, self.sets.len() as u32);
        let set = *self.sets.entry(codes).or_insert(count);
        self.nodes[node as usize].state.moves.push((set, next));
        Ok(node)
    }

    fn single(&mut self, code: u32, next: u32) -> Built {
        self.step(std::iter::once(code..code + 1).collect(), next)
    }

    pub fn pattern(&mut self, pattern: &Pattern, index: u32) -> Built {
        let end = self.either(Vec::new())?;
        self.nodes[end as usize].state.accepts.push(index);
        self.hir(&pattern.hir, end)
    }

    fn text(&mut self, text: &[u8], next: u32) -> Built {
        let codes: Vec<u32> = match str::from_utf8(text) {
            Ok(text) if !self.reading.is_bytes => text.chars().map(code).collect(),
            _ => text.iter().map(|&byte| byte.into()).collect(),
        };
        codes
            .into_iter()
            .rev()
            .try_fold(next, |next, code| self.single(code, next))
    }

    /// The parser of patterns bounds the depth.
    fn hir(&mut self, hir: &Hir, next: u32) -> Built {
        let bytes = |first: u8, last: u8| u32::from(first)..u32::from(last) + 1;
        match hir.kind() {
            HirKind::Empty => self.either(vec![next]),
            HirKind::Literal(literal) => self.text(&literal.0, next),
            HirKind::Concat(parts) => parts
                .iter()
                .rev()
                .try_fold(next, |next, it| self.hir(it, next)),
            HirKind::Class(Class::Bytes(class)) => self.step(
                class.iter().map(|it| bytes(it.start(), it.end())).collect(),
                next,
            ),
            HirKind::Class(Class::Unicode(class)) if self.reading.is_bytes && !class.is_ascii() => {
                let sequences = class
                    .iter()
                    .flat_map(|it| Utf8Sequences::new(it.start(), it.end()));
                let starts = sequences.map(|sequence| {
                    let mut ranges = sequence.as_slice().iter().rev();
                    ranges.try_fold(next, |next, it| {
                        self.step(vec![bytes(it.start, it.end)], next)
                    })
                });
                starts
                    .collect::<Result<_, _>>()
                    .and_then(|starts| self.either(starts))
            }
            HirKind::Class(Class::Unicode(class)) => self.step(
                class
                    .iter()
                    .map(|it| code(it.start())..code(it.end()) + 1)
                    .collect(),
                next,
            ),
            HirKind::Alternation(branches) => {
                let starts = branches.iter().map(|it| self.hir(it, next));
                starts
                    .collect::<Result<_, _>>()
                    .and_then(|starts| self.either(starts))
            }
            HirKind::Repetition(repetition) => {
                let (mut start, mut copies) = (next, repetition.min);
                for _ in repetition.min..repetition.max.unwrap_or(0) {
                    let body = self.hir(&repetition.sub, start)?;
                    start = self.either(vec![body, next])?;
                }
                if repetition.max.is_none() {
                    let again = self.either(vec![next])?;
                    let body = self.hir(&repetition.sub, again)?;
                    self.nodes[again as usize].empty.push(body);
                    (start, copies) = copies
                        .checked_sub(1)
                        .map_or((again, 0), |rest| (body, rest));
                }
                (0..copies).try_fold(start, |next, _| self.hir(&repetition.sub, next))
            }
            HirKind::Look(_) | HirKind::Capture(_) => unreachable!("lex has no such patterns"),
        }
    }

    /// The node of a nonterminal is before its text if the grammar is right-linear, and else after it.
    fn grammar(&mut self, grammar: &Grammar, is_right_linear: bool, index: u32) -> Built {
        let first = self.nodes.len() as u32;
        for nonterminal in &grammar.nonterminals {
            let node = self.either(Vec::new())?;
            self.nodes[node as usize].state.name = nonterminal.name.clone();
        }
        self.nodes[first as usize].state.name.clear();
        let node_of =
            |symbol: SymbolId| Some(first + symbol.0.checked_sub(grammar.token_count() as u32)?);
        let edge = self.either(Vec::new())?;
        for (number, rule) in grammar.rules.iter().enumerate() {
            let rhs = (grammar.starts.get(number))
                .map_or(&rule.rhs[..], |it| std::slice::from_ref(&it.symbol));
            let mut ends = [node_of(rule.lhs), rhs.iter().find_map(|&it| node_of(it))]
                .map(|it| it.unwrap_or(edge));
            ends.rotate_left(usize::from(!is_right_linear));
            let mut tokens = rhs
                .iter()
                .rev()
                .filter_map(|it| grammar.vocabulary.tokens.get(it.index()));
            let start = tokens.try_fold(ends[1], |next, token| self.token(token, next))?;
            self.nodes[ends[0] as usize].empty.push(start);
        }
        let (start, end) = if is_right_linear {
            (first, edge)
        } else {
            (edge, first)
        };
        self.nodes[end as usize].state.accepts.push(index);
        // The only start symbol gives its name to the first state.
        Ok(match self.nodes[start as usize].empty[..] {
            [only] if is_right_linear => only,
            _ => start,
        })
    }

    fn token(&mut self, token: &Token, next: u32) -> Built {
        if let Some(text) = text_of(token).filter(|_| self.reading.is_text) {
            return self.text(text.as_bytes(), next);
        }
        let code = token.character.map_or_else(
            || {
                let name = token
                    .name
                    .as_ref()
                    .or(token.alias.as_ref())
                    .unwrap_or(&token.spelling);
                let fresh = FIRST_TOKEN + self.tokens.len() as u32;
                *self.tokens.entry(name.clone()).or_insert(fresh)
            },
            code,
        );
        self.spellings
            .entry(code)
            .or_insert_with(|| token.spelling.clone());
        self.single(code, next)
    }

    /// Removes the empty moves. The states are numbered breadth first, after those of `starts`.
    pub fn finish(self, starts: &[u32]) -> Result<Nfa, Exhausted> {
        let (letters, letters_of) = partition(&Vec::from_iter(self.sets.keys()), self.budget)?;
        let mut closures = Closures {
            nodes: &self.nodes,
            numbers: vec![None; self.nodes.len()],
            seen_from: vec![None; self.nodes.len()],
            found: Map::default(),
        };
        for &start in starts {
            closures.number(start, self.budget)?;
        }
        let mut states = Vec::new();
        while let Some(members) = closures.found.keys().nth(states.len()).cloned() {
            let (_, name) = closures.found[&members];
            let name = name.map_or_else(|| states.len().to_string(), str::to_owned);
            let mut state = State {
                name,
                ..State::default()
            };
            for member in members.iter().map(|&it| &self.nodes[it as usize].state) {
                state.accepts.extend(&member.accepts);
                for &(set, next) in &member.moves {
                    let (letters, target) = (
                        &letters_of[set as usize],
                        closures.number(next, self.budget)?,
                    );
                    self.budget.spend(2 * letters.len())?;
                    state
                        .moves
                        .extend(letters.iter().map(|&letter| (letter, target)));
                }
            }
            tidy(&mut state.accepts);
            tidy(&mut state.moves);
            states.push(state);
        }
        let alphabet = Alphabet {
            letters,
            spellings: self.spellings,
            is_bytes: self.reading.is_bytes,
        };
        Ok(Nfa { alphabet, states })
    }
}

/// For a node, the nodes with a move or an acceptance that it reaches by empty moves.
struct Closures<'a> {
    nodes: &'a [Node],
    numbers: Vec<Option<u32>>,
    seen_from: Vec<Option<u32>>,
    /// Each with its number, and the name of a nonterminal that has it.
    found: Map<Vec<u32>, (u32, Option<&'a str>)>,
}

impl Closures<'_> {
    fn number(&mut self, start: u32, budget: &mut Budget) -> Result<u32, Exhausted> {
        if let Some(number) = self.numbers[start as usize] {
            return Ok(number);
        }
        let (mut members, mut pending) = (Vec::new(), vec![start]);
        while let Some(index) = pending.pop() {
            let Node { state, empty } = &self.nodes[index as usize];
            budget.spend(2)?;
            if self.seen_from[index as usize].replace(start) != Some(start) {
                members.extend((state.moves.len() + state.accepts.len() > 0).then_some(index));
                pending.extend(empty);
            }
        }
        members.sort_unstable();
        let (count, nodes) = (self.found.len() as u32, self.nodes);
        let (number, name) = self.found.entry(members).or_insert((count, None));
        *name = name.or(Some(&*nodes[start as usize].state.name).filter(|it| !it.is_empty()));
        self.numbers[start as usize] = Some(*number);
        Ok(*number)
    }
}
