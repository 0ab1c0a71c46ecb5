//! Follows one path through a program, and notes what it would do. A recognizer holds a copy of
//! this file. It recurses on the depth of the program, which the reader limits.

extern crate alloc;

use super::machine::{Program, Scan};
use super::program::Value::{InStrings, InText, Likely, Sure, Unknown};
use super::program::{Op, Value};
use alloc::collections::BTreeMap;
use alloc::vec::Vec;
use core::convert::TryFrom;

/// A path that takes more steps than this, and as many again for each 32 bytes, is in an endless loop.
const STEPS: usize = 8192;
/// Later forks of a path always go the first way.
const MAX_FORKS: usize = 64;

/// What all paths through one action see.
pub struct Shared<'a, 's> {
    pub program: &'a Program<'a>,
    pub variables: &'a BTreeMap<(i32, i32), Value>,
    pub conditions: &'a [usize],
    pub scan: Scan<'s>,
    /// What any path has read after the match.
    pub ahead: Vec<u8>,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub enum Exit {
    #[default]
    Ends,
    Goto(i32),
    Return(Value),
    Reject,
    Stuck,
}

#[derive(Default)]
pub struct Path {
    /// The forks at which it does not go the first way.
    turns: Vec<usize>,
    pub forks: usize,
    /// How many forks were on a value that is not known.
    pub guesses: usize,
    /// At how many it went against a likely value.
    pub doubts: usize,
    steps: usize,
    /// `yyleng`.
    length: usize,
    /// How far it has read, from the start of the match.
    pub at: usize,
    has_met_end: bool,
    /// New text to scan next, last byte first.
    pub unput: Vec<u8>,
    pub writes: BTreeMap<(i32, i32), Value>,
    pub condition: usize,
    pub popped: usize,
    pub pushed: Vec<usize>,
    pub is_at_line_start: bool,
    pub wants_more: bool,
    pub has_failed: bool,
    pub emitted: Vec<Value>,
    pub exit: Exit,
}

impl Shared<'_, '_> {
    /// A byte of the match, or of what follows it.
    fn byte(&mut self, at: usize) -> Option<u8> {
        let Some(after) = at.checked_sub(self.scan.text.len()) else {
            return Some(self.scan.text[at]);
        };
        if after == self.ahead.len() {
            (self.scan.read)(&mut self.ahead);
        }
        self.ahead.get(after).copied()
    }

    /// The first byte after the match that is no blank.
    pub fn next_visible(&mut self) -> Option<u8> {
        let mut at = self.scan.text.len();
        while matches!(self.byte(at), Some(b' ' | b'\t')) {
            at += 1;
        }
        self.byte(at)
    }
}

impl Path {
    pub fn run(body: usize, turns: Vec<usize>, shared: &mut Shared<'_, '_>) -> Self {
        let mut path = Self {
            turns,
            length: shared.scan.text.len(),
            at: shared.scan.text.len(),
            condition: shared.scan.condition,
            is_at_line_start: shared.scan.is_at_line_start,
            ..Self::default()
        };
        path.exit = path.evaluate(body, shared).err().unwrap_or_default();
        path
    }

    /// The turns of the paths that leave this one after its last turn.
    pub fn variations(&self) -> impl Iterator<Item = Vec<usize>> + '_ {
        let first = self.turns.last().map_or(0, |last| last + 1);
        (first..self.forks.min(MAX_FORKS)).map(move |fork| [&self.turns[..], &[fork]].concat())
    }

    fn is_true(&mut self, value: Value) -> bool {
        let first_way = match value {
            Sure(number) => return number != 0,
            InText(_) | InStrings(_) => return true,
            Likely(number) => number != 0,
            Unknown => false,
        };
        let turns = self.turns.contains(&self.forks);
        self.forks += 1;
        self.guesses += usize::from(value == Unknown);
        self.doubts += usize::from(value != Unknown && turns);
        first_way != turns
    }

    fn evaluate(&mut self, node: usize, shared: &mut Shared<'_, '_>) -> Result<Value, Exit> {
        self.steps += 1;
        if self.steps > STEPS + STEPS / 32 * self.at.max(shared.scan.text.len()) {
            return Err(Exit::Stuck);
        }
        let nodes = shared.program.nodes;
        let after = |node: usize| nodes[node].2 as usize;
        let ((op, operand, _), end, mut child) = (nodes[node], after(node), node + 1);
        let (mut values, mut count) = ([Unknown; 3], 0);
        while child < end {
            let next = after(child);
            child = match (op, self.evaluate(child, shared)) {
                (Op::Block, Err(Exit::Goto(label))) => {
                    let mut target = node + 1;
                    while target < end && (nodes[target].0, nodes[target].1) != (Op::Label, label) {
                        target = after(target);
                    }
                    (target < end).then_some(target).ok_or(Exit::Goto(label))?
                }
                (_, Err(exit)) => return Err(exit),
                (Op::If | Op::Block, Ok(value)) if next == end => return Ok(value),
                (Op::If, Ok(value)) if self.is_true(value) => return self.evaluate(next, shared),
                (Op::If, _) => after(next),
                (_, Ok(value)) => {
                    values[count.min(2)] = value;
                    count += 1;
                    next
                }
            };
        }
        match op {
            Op::Goto => Err(Exit::Goto(operand)),
            Op::Return => Err(Exit::Return(values[0])),
            Op::Reject => Err(Exit::Reject),
            _ => Ok(self.apply(op, operand, values, shared).unwrap_or(Unknown)),
        }
    }

    /// `None` is a value that is not known.
    fn apply(
        &mut self,
        op: Op,
        operand: i32,
        [first, second, third]: [Value; 3],
        shared: &mut Shared<'_, '_>,
    ) -> Option<Value> {
        Some(match op {
            Op::Number => Sure(operand),
            Op::Literal => InStrings(operand),
            Op::Get => self.get(operand, number(first)?, shared),
            Op::Set => {
                self.writes.insert((operand, number(first)?), second);
                second
            }
            Op::Binary => match (first, second, operand as u8) {
                (InText(_), InStrings(_), b'=') | (InStrings(_), InText(_), b'=') => {
                    Sure((self.string(first, shared)? == self.string(second, shared)?).into())
                }
                _ => binary(operand as u8, first, second)?,
            },
            Op::Character => self.character(first, shared)?,
            Op::Length => Sure(self.string(first, shared)?.len() as i32),
            Op::Compare => {
                let [one, other] = [first, second].map(|pointer| {
                    let string = self.string(pointer, shared)?;
                    let part = &string[..string.len().min(number(third)? as usize)];
                    Some(if operand == 1 {
                        part.to_ascii_lowercase()
                    } else {
                        part.to_vec()
                    })
                });
                Sure(one?.cmp(&other?) as i32)
            }
            Op::Find => {
                let (string, wanted) = (self.string(first, shared)?, number(second)?);
                match string.iter().position(|&byte| i32::from(byte) == wanted) {
                    Some(at) => binary(b'+', first, Sure(at as i32))?,
                    None => Sure(0),
                }
            }
            Op::Case => Sure(match u8::try_from(number(first)?).ok()? {
                byte if operand == 1 => byte.to_ascii_uppercase().into(),
                byte => byte.to_ascii_lowercase().into(),
            }),
            Op::Text => InText(0),
            Op::TextLength => Sure(self.length as i32),
            Op::Condition => Sure(self.condition as i32),
            Op::TopCondition => Sure(self.top_condition(shared)? as i32),
            Op::AtLineStart => Sure(self.is_at_line_start.into()),
            Op::Emit => {
                self.emitted.push(first);
                Unknown
            }
            // The parser knows nothing of the emitted tokens.
            Op::Expects if !self.emitted.is_empty() => Unknown,
            Op::Expects => {
                // No parser takes the token for a lexical error.
                let expects = &mut shared.scan.expects;
                let is_token = (operand as usize) < shared.program.tokens.len();
                Sure((is_token && expects(operand as usize) && !expects(2)).into())
            }
            Op::Input => Sure(self.input(shared)),
            _ => {
                self.act(op, operand, number(first), shared);
                Unknown
            }
        })
    }

    fn act(&mut self, op: Op, operand: i32, argument: Option<i32>, shared: &mut Shared<'_, '_>) {
        match op {
            Op::Begin | Op::Push => {
                self.pushed
                    .extend((op == Op::Push).then_some(self.condition));
                // The operand is the number of conditions. One that is not known is taken for `INITIAL`.
                self.condition =
                    argument.filter(|it| (0..operand).contains(it)).unwrap_or(0) as usize;
            }
            Op::Pop => match self.top_condition(shared) {
                Some(top) => {
                    self.condition = top;
                    self.popped += usize::from(self.pushed.pop().is_none());
                }
                None => self.has_failed = true,
            },
            Op::Less => {
                let length = argument.map_or(self.length, |it| it.max(0) as usize);
                self.length = length.min(shared.scan.text.len());
                self.at = self.length;
            }
            // Most often it is what was just read, which is assumed if it is not known.
            Op::Unput => {
                let last = self.at.checked_sub(1).and_then(|at| shared.byte(at));
                match argument {
                    Some(..=0) => {}
                    Some(byte) if !self.unput.is_empty() || last != Some(byte as u8) => {
                        self.unput.push(byte as u8)
                    }
                    _ => self.at = self.at.saturating_sub(1),
                }
            }
            Op::More => self.wants_more = true,
            Op::SetLineStart => self.is_at_line_start = argument != Some(0),
            Op::Error => self.has_failed = true,
            _ => {}
        }
    }

    /// At the end, versions of flex give 0 or `EOF`. Giving each in turn ends a loop for either.
    fn input(&mut self, shared: &mut Shared<'_, '_>) -> i32 {
        if let Some(byte) = self.unput.pop() {
            return byte.into();
        }
        let Some(byte) = shared.byte(self.at) else {
            self.has_met_end = !self.has_met_end;
            return i32::from(self.has_met_end) - 1;
        };
        (self.at, self.is_at_line_start) = (self.at + 1, byte == b'\n');
        byte.into()
    }

    fn top_condition(&self, shared: &Shared<'_, '_>) -> Option<usize> {
        let older = &shared.conditions[..shared.conditions.len() - self.popped];
        self.pushed.last().or(older.last()).copied()
    }

    /// A plain variable has the index -1.
    fn get(&self, variable: i32, index: i32, shared: &Shared<'_, '_>) -> Value {
        let stored = |key| {
            self.writes
                .get(&key)
                .or(shared.variables.get(&key))
                .copied()
        };
        if let Some(pointer @ (InText(_) | InStrings(_))) =
            stored((variable, -1)).filter(|_| index >= 0)
        {
            let element = binary(b'+', pointer, Sure(index));
            return element
                .and_then(|it| self.character(it, shared))
                .unwrap_or(Unknown);
        }
        let first = shared.program.variables[variable as usize];
        match (stored((variable, index)), first) {
            (Some(Sure(number)), Likely(_)) => Likely(number),
            (Some(value), _) => value,
            (None, _) if index < 0 => first,
            (None, _) if stored((variable, -1)).is_some() => Unknown,
            (None, _) => number(first).map_or(Unknown, Likely),
        }
    }

    fn character(&self, pointer: Value, shared: &Shared<'_, '_>) -> Option<Value> {
        let string = self.string(pointer, shared)?;
        Some(Sure(string.first().map_or(0, |&byte| byte.into())))
    }

    fn string<'a>(&self, pointer: Value, shared: &'a Shared<'_, '_>) -> Option<&'a [u8]> {
        match pointer {
            InText(offset) => shared.scan.text[..self.length].get(offset as usize..),
            InStrings(offset) => shared.program.string(offset),
            _ => None,
        }
    }
}

pub fn number(value: Value) -> Option<i32> {
    match value {
        Sure(number) | Likely(number) => Some(number),
        _ => None,
    }
}

fn binary(operator: u8, left: Value, right: Value) -> Option<Value> {
    let compute = |one, other| super::program::compute(operator, one, other);
    Some(match (left, right, operator) {
        (Sure(one), Sure(other), _) | (InText(one), InText(other), b'-' | b'<' | b'>' | b'=') => {
            Sure(compute(one, other)?)
        }
        (InStrings(one), InStrings(other), b'-' | b'<' | b'>' | b'=') => Sure(compute(one, other)?),
        (InText(at), _, b'+' | b'-') => InText(compute(at, number(right)?)?),
        (InStrings(at), _, b'+' | b'-') => InStrings(compute(at, number(right)?)?),
        (InText(_) | InStrings(_), Sure(0), b'=') => Sure(0),
        _ => Likely(compute(number(left)?, number(right)?)?),
    })
}
