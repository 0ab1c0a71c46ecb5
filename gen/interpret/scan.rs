//! Runs a lexer on the runtime's scanner, with the effects of its actions in place of their code.

use super::Input;
use oxyacc_lexer::dfa::Dfa;
use oxyacc_lexer::{Effect, LexActionId, Lexer, Outcome, Switch, Trailing};
use oxyacc_runtime::generated as runtime;
use oxyacc_syntax::diagnostic::Diagnostic;
use oxyacc_syntax::vocabulary::{SymbolId, Vocabulary};
use runtime::{AT_END, FAILED, FIRST_RULE, Fault, Scanned, Scanner, Slice, Text, UNMATCHED};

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

/// Scans to the end, or to a match whose action cannot be told.
pub fn scan<'a, T: Text + ?Sized>(
    lexer: &Lexer,
    vocabulary: &'a Vocabulary,
    text: &'a T,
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
    let mut run = Run {
        lexer,
        automaton: runtime::Automaton {
            dfa: dfa.view(),
            trailing: &trailing,
            losers: &[],
        },
        scanner: Scanner::new(Slice::new(text), false),
        input: Input::new(vocabulary, text.as_ref()),
    };
    loop {
        let result = run.next();
        let scanned = run.scanner.conclude(result);
        let span = run.scanner.span();
        let (kind, error) = match scanned {
            Scanned::Token(kind) => (kind, None),
            Scanned::Error => (SymbolId::UNDEFINED, Some(run.scanner.take_error())),
            Scanned::End => {
                run.input.end = span;
                return run.input;
            }
        };
        run.input.push(kind, span, error);
    }
}

struct Run<'l, 'a, T: ?Sized> {
    lexer: &'l Lexer,
    automaton: runtime::Automaton<'l, 4>,
    scanner: Scanner<Slice<'a, T>>,
    input: Input<'a>,
}

impl<T: Text + ?Sized> Run<'_, '_, T> {
    fn next(&mut self) -> Result<Scanned<SymbolId>, Fault> {
        let has_tokens = self.input.vocabulary.tokens.len() > SymbolId::FIRST_DECLARED.index();
        let mut idle_matches = 0;
        loop {
            let scanner = &mut self.scanner;
            scanner.cursor.start = scanner.cursor.end;
            let verdict = scanner.match_by_tables(&self.automaton);
            scanner.note_line_end();
            let action = match verdict {
                UNMATCHED if self.lexer.options.echoes_unmatched.unwrap_or(!has_tokens) => None,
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
            match &self.lexer.interpreted[action] {
                Some(_) if is_stuck => {
                    return Ok(
                        self.give_up(action, "the lexer takes no text here, again and again")
                    );
                }
                Some(effect) => match self.apply(effect) {
                    Some(result) => return result,
                    None => continue,
                },
                None => {
                    return Ok(self.give_up(
                        action,
                        "cannot tell what this action does without running its code",
                    ));
                }
            }
        }
    }

    /// `None` if scanning goes on.
    fn apply(&mut self, effect: &Effect) -> Option<Result<Scanned<SymbolId>, Fault>> {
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
            Outcome::Token(SymbolId::ERROR | SymbolId::UNDEFINED) => Err("invalid token".into()),
            Outcome::Token(kind) => Ok(Scanned::Token(kind)),
            Outcome::Literal => {
                let spelling = &self.input.text[scanner.cursor.range()];
                match self.input.literal(spelling) {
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
