//! Runs the programs that stand in for actions. `oxyacc run` calls this file, and a recognizer holds
//! a copy, so the two agree. It must therefore compile without `std`, and in any edition from 2018.
//!
//! A branch on a value that is not known is a fork. The action is run once for each of a bounded
//! number of paths, with no effect, and the best path is then applied. A choice is never taken back.

extern crate alloc;

use super::dictionary::{Dictionary, Role, Words};
use super::path::{Exit, Path, Shared, number};
use super::program::{FIRST_TOKEN, Op, Use, Value};
use alloc::collections::BTreeMap;
use alloc::string::String;
use alloc::vec::Vec;

const END: usize = 0;
const UNDEFINED: usize = 2;
const MAX_PATHS: usize = 96;
const MAX_REMEMBERED_WORDS: usize = 10_000;
/// So many actions in a row may leave the scanner no further than it has been.
const MAX_IDLE_ACTIONS: usize = 2000;

#[derive(Clone, Copy)]
pub struct Program<'a> {
    /// Trees in prefix order: an operation, its operand, and the index just after its last child.
    pub nodes: &'a [(Op, i32, i32)],
    /// Each ends in a zero.
    pub strings: &'a [u8],
    /// The first value of each variable.
    pub variables: &'a [Value],
    /// The offset of each word of a table and of each alias, with its token.
    pub words: &'a [(i32, i32)],
    /// For each token, the offset of its name, and the character or number that stands for it.
    pub tokens: &'a [(i32, i32, Use)],
    /// The start token, or 0.
    pub start: usize,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Occasion {
    /// A token is asked for.
    Entry,
    Match,
    End,
}

/// The scanner, as an action finds it.
pub struct Scan<'a> {
    pub occasion: Occasion,
    pub text: &'a [u8],
    /// The offset of the end of the match.
    pub end: usize,
    pub condition: usize,
    pub is_at_line_start: bool,
    /// `input()`, which appends the bytes of a character, if one is left.
    pub read: &'a mut dyn FnMut(&mut Vec<u8>),
    pub expects: &'a mut dyn FnMut(usize) -> bool,
}

/// What the scanner is to do, in the order of the fields.
#[derive(Default)]
pub struct Plan {
    pub less: Option<usize>,
    pub unput: Vec<u8>,
    pub condition: usize,
    pub is_at_line_start: bool,
    pub wants_more: bool,
    pub emitted: Vec<usize>,
    pub rejects: bool,
    pub token: Option<usize>,
    pub is_guess: bool,
}

impl Plan {
    /// `unput`, for a lexer of characters.
    pub fn unput_text(&self) -> String {
        String::from_utf8_lossy(&self.unput).into_owned()
    }
}

/// `Scan::read`, for a lexer of characters.
pub fn append(character: Option<char>, bytes: &mut Vec<u8>) {
    if let Some(character) = character {
        bytes.extend(character.encode_utf8(&mut [0; 4]).bytes());
    }
}

/// What lasts from one action to the next.
#[derive(Default)]
pub struct Machine {
    dictionary: Dictionary,
    variables: BTreeMap<(i32, i32), Value>,
    conditions: Vec<usize>,
    /// Stands in for a symbol table: the token that each word was once found to be.
    remembered: Words,
    has_started: bool,
    /// The condition whose `<<EOF>>` action has run and changed nothing, and whether it has guessed.
    ended_in: Option<(usize, bool)>,
    furthest: usize,
    idle_actions: usize,
}

/// The first part of a path's rank. Lower is better.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Fit {
    Good,
    Unexpected,
    DropsText,
    EndsEarly,
    Fails,
}

/// The last part, for paths that fit alike and doubt as many likely values.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Liking {
    First,
    Keyword,
    Likely,
    Remembered,
    /// A type's name before a word, or a function's before `(`.
    FitsWhatFollows,
    Identifier,
    Token,
    LeavesCondition,
    Skips,
    EntersCondition,
    Last,
}

type Choice = (Fit, Liking, Option<usize>);

impl Machine {
    /// Runs the action at the node `root`.
    pub fn act(&mut self, program: &Program<'_>, root: usize, scan: Scan<'_>) -> Plan {
        let mut plan = Plan {
            condition: scan.condition,
            is_at_line_start: scan.is_at_line_start,
            ..Plan::default()
        };
        let is_done = |(condition, has_guessed): (usize, bool)| {
            condition == plan.condition && (!has_guessed || (scan.expects)(END))
        };
        if scan.occasion == Occasion::End && self.ended_in.is_some_and(is_done) {
            return plan;
        }
        if self.idle_actions > MAX_IDLE_ACTIONS {
            plan.token = Some(END);
            return plan;
        }
        if !self.has_started {
            self.dictionary = Dictionary::new(program);
        }
        let mut shared = Shared {
            program,
            variables: &self.variables,
            conditions: &self.conditions,
            scan,
            ahead: Vec::new(),
        };
        let (path, token, is_guess) = self.best_path(root, &mut shared);
        let Shared { scan, ahead, .. } = shared;
        let (text, occasion) = (scan.text, scan.occasion);
        plan.less = (path.at < text.len()).then_some(path.at);
        plan.unput.extend(path.unput.iter().rev());
        if plan.less.is_none() {
            plan.unput.extend(&ahead[path.at - text.len()..]);
        }
        (plan.condition, plan.is_at_line_start) = (path.condition, path.is_at_line_start);
        (plan.wants_more, plan.token, plan.is_guess) =
            (path.wants_more, token, is_guess || path.forks > 0);
        plan.rejects = path.exit == Exit::Reject && occasion == Occasion::Match;

        for &value in &path.emitted {
            let token = match (value, text) {
                (Value::InText(0), &[byte]) => Some(program.token(byte.into())),
                (Value::InText(0), _) => self.dictionary.spelled(text).first().copied(),
                _ => number(value).map(|code| program.token(code)),
            };
            plan.emitted.push(token.unwrap_or(UNDEFINED));
        }

        let mut has_changed = path.popped > 0 || !path.pushed.is_empty();
        self.conditions
            .truncate(self.conditions.len() - path.popped);
        self.conditions.extend(path.pushed);
        for (key, value) in path.writes {
            let value = match value {
                Value::InText(_) => Value::Unknown,
                value => value,
            };
            let first = program.variables[key.0 as usize];
            if first != Value::Unknown {
                let old = self.variables.insert(key, value).unwrap_or(first);
                has_changed |= number(old) != number(value);
            }
        }
        self.has_started = true;
        if occasion == Occasion::End && !has_changed {
            self.ended_in = Some((scan.condition, is_guess));
        }
        let is_notable = |&token: &usize| {
            matches!(self.dictionary.roles[token], Role::TypeName | Role::Other)
                && self.remembered.len() < MAX_REMEMBERED_WORDS
        };
        if let Some(token) = token.filter(|it| is_guess && is_word(text) && is_notable(it)) {
            *self.remembered.entry(text.to_vec()).or_default() = [token].to_vec();
        }
        let reached = (scan.end + path.at).saturating_sub(text.len() + path.unput.len());
        let gives_back = path.at < text.len() || !path.unput.is_empty();
        if reached > self.furthest {
            (self.furthest, self.idle_actions) = (reached, 0);
        } else if gives_back || text.is_empty() && token.is_some() {
            self.idle_actions += 1;
        }
        if self.idle_actions > MAX_IDLE_ACTIONS {
            (plan.token, plan.rejects, plan.is_guess) = (Some(UNDEFINED), false, true);
        }
        plan
    }

    /// Paths with fewer turns from the first are tried first.
    fn best_path(&self, root: usize, shared: &mut Shared<'_, '_>) -> (Path, Option<usize>, bool) {
        let (nodes, mut body, mut named) = (shared.program.nodes, root + 1, Vec::new());
        while nodes[body].2 != nodes[root].2 {
            named.push(nodes[body].1 as usize);
            body += 1;
        }
        let mut best = Path::run(body, Vec::new(), shared);
        let mut choice = self.judge(&best, &named, shared);
        let may_be_keyword = !self.dictionary.spelled(shared.scan.text).is_empty();
        if best.forks == 0 || choice.0 == Fit::Good && best.guesses == 0 && !may_be_keyword {
            let is_guess = matches!(
                best.exit,
                Exit::Return(Value::Unknown | Value::Likely(_)) | Exit::Stuck
            );
            return (best, choice.2, is_guess);
        }
        let mut waiting: Vec<_> = best.variations().collect();
        let mut tried = 0;
        while tried < waiting.len().min(MAX_PATHS) {
            let path = Path::run(body, core::mem::take(&mut waiting[tried]), shared);
            tried += 1;
            waiting.extend(path.variations());
            let other = self.judge(&path, &named, shared);
            if rank(other, &path) < rank(choice, &best) {
                (best, choice) = (path, other);
            }
        }
        (best, choice.2, true)
    }

    fn judge(&self, path: &Path, named: &[usize], shared: &mut Shared<'_, '_>) -> Choice {
        let (program, occasion) = (shared.program, shared.scan.occasion);
        let token = match path.exit {
            Exit::Return(Value::Sure(code) | Value::Likely(code @ 1..)) => {
                Some(program.token(code))
            }
            Exit::Stuck => Some(UNDEFINED),
            _ => None,
        };
        let is_lookup = matches!(path.exit, Exit::Return(it) if !matches!(it, Value::Sure(_)));
        if occasion == Occasion::Entry {
            let is_start = token.map_or(is_lookup, |it| program.tokens[it].2 == Use::Start);
            if !self.has_started && program.start != 0 {
                let is_right = token.map_or(is_lookup, |it| it == program.start);
                let fit = if is_right { Fit::Good } else { Fit::Fails };
                return (fit, Liking::First, Some(program.start));
            } else if is_start {
                return (Fit::Fails, Liking::First, None);
            } else if token.is_none() {
                return (Fit::Good, Liking::First, None);
            }
        }
        let choice = match token {
            _ if is_lookup && occasion != Occasion::Entry => self.look_up(token, named, shared),
            _ if !path.emitted.is_empty() => (Fit::Good, Liking::Token, token),
            Some(token) => self.judge_token(token, shared),
            None if path.has_failed => (Fit::Fails, Liking::Last, Some(UNDEFINED)),
            None => judge_skip(path, &shared.scan),
        };
        match choice {
            (_, liking, token) if path.has_failed => (Fit::Fails, liking, token),
            // The parser would have stopped by `YYACCEPT`, and never asked for this token.
            (Fit::Unexpected, ..) if occasion == Occasion::End && (shared.scan.expects)(END) => {
                (Fit::Good, Liking::Last, Some(END))
            }
            _ => choice,
        }
    }

    fn judge_token(&self, token: usize, shared: &mut Shared<'_, '_>) -> Choice {
        let text = shared.scan.text;
        let fit = match shared.program.tokens[token].2 {
            _ if token == END && shared.scan.occasion != Occasion::End => Fit::EndsEarly,
            Use::Invalid => Fit::Fails,
            _ if (shared.scan.expects)(token) => Fit::Good,
            // Only a repair that reads ahead takes invalid text. It asks about just one of the stacks
            // that it tries, which must not turn a keyword into a name for all the others.
            _ if self.dictionary.roles[token] == Role::Keyword
                && self.dictionary.spelled(text).contains(&token)
                && (shared.scan.expects)(UNDEFINED) =>
            {
                Fit::Good
            }
            _ => Fit::Unexpected,
        };
        let liking = match self.dictionary.roles[token] {
            _ if token == END => Liking::First,
            _ if self.dictionary.spelled(text).contains(&token) => Liking::Keyword,
            _ if text.len() < 100 && self.remembered.get(text).is_some_and(|it| it[0] == token) => {
                Liking::Remembered
            }
            Role::TypeName
                if matches!(
                    shared.next_visible(),
                    Some(b'a'..=b'z' | b'A'..=b'Z' | b'_')
                ) =>
            {
                Liking::FitsWhatFollows
            }
            Role::FunctionName if shared.next_visible() == Some(b'(') => Liking::FitsWhatFollows,
            Role::Identifier => Liking::Identifier,
            _ => Liking::Token,
        };
        (fit, liking, Some(token))
    }

    /// The token for a `return` of a value that is not known, or is only `likely`.
    fn look_up(
        &self,
        likely: Option<usize>,
        named: &[usize],
        shared: &mut Shared<'_, '_>,
    ) -> Choice {
        let (program, text) = (shared.program, shared.scan.text);
        let mut tokens = self.dictionary.spelled(text).to_vec();
        tokens.retain(|&it| self.dictionary.roles[it] != Role::Other || !is_word(text));
        tokens.extend((shared.scan.occasion == Occasion::End).then_some(END));
        if let [byte] = *text {
            tokens.push(program.token(byte.into()));
        }
        let spelled = tokens.len();
        tokens.extend(likely);
        tokens.extend(self.dictionary.candidates(program, named));
        // A word that spells a token of other rules, such as `plus`, is that only if nothing else fits.
        let others = tokens.len();
        tokens.extend(self.dictionary.spelled(text));
        let mut best = (Fit::Fails, Liking::Last, Some(UNDEFINED));
        for (index, &token) in tokens.iter().enumerate() {
            let (fit, liking, _) = self.judge_token(token, shared);
            let liking = match liking {
                _ if index < spelled => Liking::Keyword,
                _ if index >= others => Liking::Last,
                _ if likely == Some(token) => Liking::Likely,
                // A token that the code returns by name is likelier.
                Liking::Token => Liking::Last,
                _ => liking,
            };
            if (fit, liking) < (best.0, best.1) {
                best = (fit, liking, Some(token));
            }
        }
        best
    }
}

/// A likely value counts for less than the spelling of a keyword, since tables are filled elsewhere.
fn rank((fit, liking, _): Choice, path: &Path) -> (Fit, usize, Liking) {
    (
        fit,
        if liking == Liking::Keyword {
            0
        } else {
            path.doubts
        },
        liking,
    )
}

/// A guess must not get past a syntax error by dropping the word or the sign at fault.
fn judge_skip(path: &Path, scan: &Scan<'_>) -> Choice {
    let is_token_like = is_word(scan.text) || matches!(scan.text, [b'!'..=b'~']);
    let is_dropped = path.exit != Exit::Reject && path.at > 0 && !path.wants_more;
    let is_guess = path.guesses + path.doubts > 0;
    let fit = match is_guess && is_token_like && is_dropped && path.condition + scan.condition == 0
    {
        true => Fit::DropsText,
        false => Fit::Good,
    };
    let liking = match path.condition == scan.condition {
        true if path.exit != Exit::Reject => Liking::Skips,
        false if scan.condition != 0 => Liking::LeavesCondition,
        _ => Liking::EntersCondition,
    };
    (fit, liking, None)
}

fn is_word(text: &[u8]) -> bool {
    matches!(text, [b'a'..=b'z' | b'A'..=b'Z' | b'0'..=b'9' | b'_', ..])
}

impl Program<'_> {
    pub fn string(&self, offset: i32) -> Option<&[u8]> {
        let rest = self.strings.get(offset as usize..)?;
        rest.split(|&byte| byte == 0).next()
    }

    fn token(&self, code: i32) -> usize {
        let numbered = || self.tokens.iter().position(|it| it.1 == code);
        match code.wrapping_sub(FIRST_TOKEN) as usize {
            _ if code <= 0 => END,
            index if index < self.tokens.len() => index,
            _ => numbered().unwrap_or(UNDEFINED),
        }
    }
}
