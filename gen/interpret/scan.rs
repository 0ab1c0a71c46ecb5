//! Runs a lexer on the runtime's scanner, with the effects of its actions in place of their code.
//!
//! It stops at a match whose action `guess` could not predict, and notes what a prediction assumes.

use super::{Input, Recognizer};
use crate::guess::exact::Prediction;
use oxyacc_lexer::dfa::Dfa;
use oxyacc_lexer::{Effect, LexActionId, Lexer, Outcome, Switch, Tokens, Trailing};
use oxyacc_runtime::format2 as runtime;
use oxyacc_syntax::diagnostic::{Diagnostic, Diagnostics};
use oxyacc_syntax::vocabulary::{SymbolId, Vocabulary};
use runtime::{
    AT_END, ByteOrderMark, FAILED, FIRST_RULE, Fault, Scanned, Scanner, Slice, Text, UNMATCHED,
};
use std::borrow::Cow;

/// The owner of a [`runtime::Dfa`].
struct PackedDfa {
    classes: [u8; 256],
    class_count: usize,
    next: Vec<[u8; 4]>,
    accepts: Vec<[u8; 4]>,
    starts: Vec<u32>,
}

impl PackedDfa {
    fn new(dfa: &Dfa) -> Self {
        let verdicts = dfa
            .accepts
            .iter()
            .map(|rules| rules.first().map_or(UNMATCHED, |rule| FIRST_RULE + rule.0));
        Self {
            classes: std::array::from_fn(|byte| dfa.class_of[byte]),
            class_count: dfa.class_count,
            next: dfa.next.iter().map(|state| state.0.to_le_bytes()).collect(),
            accepts: verdicts.map(u32::to_le_bytes).collect(),
            starts: dfa.starts.iter().map(|state| state.0).collect(),
        }
    }

    fn view(&self) -> runtime::Dfa<'_, 4> {
        runtime::Dfa {
            classes: &self.classes,
            class_count: self.class_count,
            next: &self.next,
            accepts: &self.accepts,
            starts: &self.starts,
        }
    }
}

/// Whether the tokens depend on what the parser can take, so that [`scan`] needs one.
pub fn asks_parser(lexer: &Lexer, _: &[Option<Prediction>]) -> bool {
    let mut code = lexer.actions.iter().filter_map(|action| action.code());
    code.any(|code| code.text.contains("yyexpects"))
}

/// Scans to the end, or to a match whose action cannot be told.
pub fn scan<'a, T: Text + ?Sized>(
    lexer: &Lexer,
    predictions: &[Option<Prediction>],
    vocabulary: &'a Vocabulary,
    text: &'a T,
    notes: &mut Diagnostics,
    parser: Option<Recognizer<'_>>,
) -> Input<'a> {
    let splitters = lexer.rules.iter().map(|rule| match &rule.trailing {
        Some(Trailing::Variable {
            head,
            reversed_tail,
        }) => Some([head, reversed_tail].map(PackedDfa::new)),
        _ => None,
    });
    let splitters: Vec<_> = splitters.collect();
    let views: Vec<_> = splitters
        .iter()
        .map(|pair| Some(pair.as_ref()?.each_ref().map(PackedDfa::view)))
        .collect();
    let mut trailing = vec![runtime::Trailing::None; FIRST_RULE as usize];
    trailing.extend(lexer.rules.iter().zip(&views).map(|(rule, view)| {
        match (&rule.trailing, view) {
            (Some(Trailing::HeadBytes(length)), _) => runtime::Trailing::Head(*length),
            (Some(Trailing::TailBytes(length)), _) => runtime::Trailing::Tail(*length),
            (_, view) => view
                .as_ref()
                .map_or(runtime::Trailing::None, runtime::Trailing::Variable),
        }
    }));
    let dfa = PackedDfa::new(&lexer.dfa);
    let has_tokens = vocabulary.tokens.len() > SymbolId::FIRST_DECLARED.index();
    let mark = if has_tokens {
        ByteOrderMark::Skip
    } else {
        ByteOrderMark::Keep
    };
    let mut run = Run {
        lexer,
        predictions,
        has_run: vec![false; lexer.actions.len()],
        notes,
        tokens: Tokens::new(Cow::Borrowed(vocabulary)),
        echoes_unmatched: lexer.options.echoes_unmatched.unwrap_or(!has_tokens),
        automaton: runtime::Automaton {
            dfa: dfa.view(),
            trailing: &trailing,
            losers: &[],
        },
        scanner: Scanner::new(Slice::new(text), false).with_byte_order_mark(mark),
        input: Input::new(vocabulary, text.as_ref()),
    };
    super::scan_on_demand(parser, &mut |_parser| loop {
        let result = run.next();
        let scanned = run.scanner.conclude_with(result, Some(&run.automaton));
        let span = run.scanner.span();
        let (kind, error) = match scanned {
            Scanned::Token(kind) => (kind, None),
            Scanned::Error if !run.scanner.has_error() => continue,
            Scanned::Error => (SymbolId::UNDEFINED, Some(run.scanner.take_error())),
            Scanned::End => {
                run.input.end = span;
                return (Ok(SymbolId::END), span);
            }
        };
        run.input.push(kind, span, error.clone());
        return (error.map_or(Ok(kind), Err), span);
    });
    run.input
}

struct Run<'l, 'a, T: ?Sized> {
    lexer: &'l Lexer,
    predictions: &'l [Option<Prediction>],
    has_run: Vec<bool>,
    notes: &'l mut Diagnostics,
    tokens: Tokens<'a>,
    echoes_unmatched: bool,
    automaton: runtime::Automaton<'l, 4>,
    scanner: Scanner<Slice<'a, T>>,
    input: Input<'a>,
}

impl<T: Text + ?Sized> Run<'_, '_, T> {
    fn next(&mut self) -> Result<Scanned<SymbolId>, Fault> {
        let mut idle_matches = 0;
        loop {
            let scanner = &mut self.scanner;
            scanner.cursor.start = scanner.cursor.end;
            let verdict = scanner.match_by_tables(&self.automaton);
            scanner.note_line_end();
            let action = match verdict {
                UNMATCHED if self.echoes_unmatched => None,
                UNMATCHED => return Err(scanner.unexpected()),
                AT_END => {
                    scanner.cold.reach_end(scanner.cursor.condition);
                    self.lexer.conditions[scanner.cursor.condition].at_end
                }
                FAILED => return Ok(Scanned::Error),
                FIRST_RULE.. => Some(self.lexer.rules[(verdict - FIRST_RULE) as usize].action),
                _ => return Ok(Scanned::End),
            };
            let Some(action) = action else { continue };
            idle_matches = if scanner.cursor.range().is_empty() {
                idle_matches + 1
            } else {
                0
            };
            let is_stuck =
                idle_matches > 2 * self.lexer.conditions.len() || self.input.ends_in_a_standstill();
            let prediction = self
                .predictions
                .get(action.index())
                .and_then(Option::as_ref);
            let Some(effect) = self.lexer.actions[action]
                .effect()
                .or(prediction.map(|it| &it.effect))
            else {
                return Ok(self.give_up(
                    action,
                    "cannot tell what this action does without running its code",
                ));
            };
            if is_stuck {
                return Ok(self.give_up(action, "the lexer takes no text here, again and again"));
            }
            if let Some(prediction) = prediction {
                self.check(action, prediction)?;
            }
            if let Some(result) =
                self.apply(effect, prediction.and_then(|it| it.message.as_deref()))
            {
                return result;
            }
        }
    }

    /// Converts the match as the action would, and notes once what else is assumed of it.
    fn check(&mut self, action: LexActionId, prediction: &Prediction) -> Result<(), Fault> {
        let is_first = !std::mem::replace(&mut self.has_run[action], true);
        if let Some(note) = prediction.assumption.as_ref().filter(|_| is_first)
            && !self.notes.list.iter().any(|it| it.labels == note.labels)
        {
            self.notes.push(note.clone());
        }
        let text = &self.input.text[self.scanner.cursor.range()];
        let failure = prediction
            .conversion
            .and_then(|convert| convert(&String::from_utf8_lossy(text)));
        failure.map_or(Ok(()), |error| Err(error.into()))
    }

    /// `None` if scanning goes on.
    fn apply(
        &mut self,
        effect: &Effect,
        message: Option<&str>,
    ) -> Option<Result<Scanned<SymbolId>, Fault>> {
        let scanner = &mut self.scanner;
        for switch in &effect.switches {
            match *switch {
                Switch::Begin(to) => scanner.cursor.condition = to.index(),
                Switch::Push(to) => {
                    scanner.cold.save_condition(scanner.cursor.condition);
                    scanner.cursor.condition = to.index();
                }
                Switch::Pop => scanner.pop_condition(),
            }
        }
        Some(match effect.outcome {
            Outcome::Skip => return None,
            Outcome::Token(SymbolId::END) => Ok(Scanned::End),
            Outcome::Token(SymbolId::ERROR) => Err(Fault::Recover),
            Outcome::Token(SymbolId::UNDEFINED) => Err(message.unwrap_or("invalid token").into()),
            Outcome::Token(kind) => Ok(Scanned::Token(kind)),
            Outcome::Literal => {
                let spelling = &self.input.text[scanner.cursor.range()];
                let numbered = || match *spelling {
                    [byte] => self.tokens.with_character(byte.into()),
                    _ => self
                        .tokens
                        .with_character(std::str::from_utf8(spelling).ok()?.parse().ok()?),
                };
                match self.input.literal(spelling).or_else(numbered) {
                    Some(kind) => Ok(Scanned::Token(kind)),
                    None => runtime::give::<NoToken, _>(spelling).map(|_| Scanned::Error),
                }
            }
        })
    }

    fn give_up(&mut self, action: LexActionId, message: &str) -> Scanned<SymbolId> {
        let span = self.scanner.span();
        let (text, position) = (
            self.input.quote(span),
            runtime::Position::of(span.start, self.input.text),
        );
        let error = Diagnostic::error(self.lexer.actions[action].place, message)
            .note(format!("its rule matches {text} at {position} of the input"))
            .note("`oxyacc run` understands actions that skip, return one token or change the start condition");
        self.input.obstacle = Some(error);
        Scanned::End
    }
}

/// Has the runtime word the error for a spelling that is no token's.
struct NoToken;

impl runtime::Literals for NoToken {
    fn of_character(_: char) -> Option<Self> {
        None
    }

    fn of_spelling(_: &[u8]) -> Option<Self> {
        None
    }
}
