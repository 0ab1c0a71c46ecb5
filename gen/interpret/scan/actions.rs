//! Does to the scanner what a lexer's action would, by its prediction or its guessed program.

use super::{Given, Run, Units};
use oxyacc_guess::exact::Prediction;
use oxyacc_guess::machine::{Occasion, Plan, Scan};
use oxyacc_lexer::{Effect, LexActionId, Outcome, Switch};
use oxyacc_runtime::format2 as runtime;
use oxyacc_syntax::diagnostic::Diagnostic;
use oxyacc_syntax::vocabulary::SymbolId;
use runtime::{Expects, Fault, Scanned};

impl<T: Units + ?Sized> Run<'_, '_, T> {
    pub(super) fn run_program(
        &mut self,
        root: usize,
        occasion: Occasion,
        parser: &mut dyn Expects,
    ) -> Plan {
        let Some(guesses) = self.guesses else {
            return Plan::default();
        };
        let scanner = &mut self.scanner;
        let layout = (self.layout.as_ref()).map(|it| it.at(scanner, &self.roles));
        let held = scanner.hold_text();
        let text: &T = &held;
        let scan = Scan {
            occasion,
            text: if occasion == Occasion::Entry {
                &[]
            } else {
                text.as_ref()
            },
            end: scanner.span().end,
            condition: scanner.cursor.condition,
            is_at_line_start: scanner.cursor.at_line_start,
            read: &mut |bytes| T::read(scanner, bytes),
            expects: &mut |kind| match layout {
                Some(it) => it.expects(parser, kind),
                None => parser.expects(kind),
            },
        };
        let plan = self
            .machine
            .act(&guesses.program(self.start_token), root, scan);
        if let Some(length) = plan.less {
            scanner
                .cursor
                .less(length, text, runtime::Input::text(&scanner.input));
        }
        if !plan.unput.is_empty() {
            T::unput(&plan, scanner);
        }
        scanner.cursor.condition = plan.condition;
        scanner.cursor.at_line_start = plan.is_at_line_start;
        scanner.cursor.wants_more |= plan.wants_more;
        (self.emitted).extend(plan.emitted.iter().map(|&kind| scanned(kind)));
        plan
    }

    /// Does what a Rust action does, or one that the generator added.
    pub(super) fn predicted(&mut self, action: LexActionId, parser: &mut dyn Expects) -> Given {
        if let Some(effect) = self.lexer.actions[action].effect() {
            return self.apply(effect, None);
        }
        let Some(Some(whole)) = self.predictions.get(action.index()) else {
            let message = "cannot tell what this action does without running its code";
            return Some(Ok(self.give_up(action, message)));
        };
        let questions = whole.questions.iter().rev();
        let answers = questions.fold(0, |bits, it| {
            2 * bits + usize::from(self.expects(parser, it.index()))
        });
        let prediction = whole.by_answers.get(answers).unwrap_or(whole);
        for &outcome in &prediction.emitted {
            let switches = Vec::new();
            let given = self.apply(&Effect { switches, outcome }, None);
            self.emitted.extend(given);
        }
        if let Err(fault) = self.check(action, whole.assumption.as_ref(), prediction) {
            return Some(Err(fault));
        }
        let given = self.apply(&prediction.effect, prediction.message.as_deref());
        let (Some(bounds), Some(Err(Fault::Failed(_)))) = (prediction.error_span, &given) else {
            return given;
        };
        let span = self.scanner.span();
        let [start, end] = bounds.map(|(is_end, distance)| {
            [span.start, span.end][usize::from(is_end)].saturating_add_signed(distance)
        });
        let message = prediction.message.as_deref().unwrap_or("invalid token");
        self.scanner.report_at(start..end, message);
        None
    }

    /// Converts the match as the action would, and notes once what else is assumed of it.
    fn check(
        &mut self,
        action: LexActionId,
        assumption: Option<&Diagnostic>,
        prediction: &Prediction,
    ) -> Result<(), Fault> {
        let is_first = !std::mem::replace(&mut self.has_run[action], true);
        if let Some(note) = assumption.filter(|_| is_first)
            && !self.notes.list.iter().any(|it| it.labels == note.labels)
        {
            self.notes.push(note.clone());
        }
        let text = self.scanner.spelling();
        let failure = prediction
            .conversion
            .and_then(|convert| convert(&String::from_utf8_lossy(text)));
        failure.map_or(Ok(()), |error| Err(error.into()))
    }

    pub(super) fn apply(&mut self, effect: &Effect, message: Option<&str>) -> Given {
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
                let spelling = scanner.spelling();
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

    pub(super) fn give_up(&mut self, action: LexActionId, message: &str) -> Scanned<SymbolId> {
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

pub(super) fn given(plan: &Plan) -> Given {
    plan.token.map(scanned)
}

fn scanned(kind: usize) -> Result<Scanned<SymbolId>, Fault> {
    match SymbolId::new(kind) {
        SymbolId::END => Ok(Scanned::End),
        SymbolId::ERROR | SymbolId::UNDEFINED => Err("invalid token".into()),
        kind => Ok(Scanned::Token(kind)),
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
