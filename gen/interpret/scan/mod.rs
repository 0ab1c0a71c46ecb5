//! Runs a lexer on the runtime's scanner, with the effects of its actions in place of their code.
//!
//! For Rust it stops at a match whose action `guess` could not predict, and notes what a prediction
//! assumes. For C, and under `--no-actions`, it runs the same machine as a recognizer does, and what
//! it does around that machine mirrors the templates `loop` and `guessed_action`.

mod actions;

use super::packed_dfa::PackedDfa;
use super::rereading::{Feed, Reading, dependences};
use super::{Feedback, Input, Recognizer, layout};
use crate::pipeline::Checked;
use actions::given;
use oxyacc_grammar::semantics;
use oxyacc_guess::Guesses;
use oxyacc_guess::exact::Prediction;
use oxyacc_guess::machine::{Machine, Occasion, Plan};
use oxyacc_lexer::{ConditionId, Effect, LexActionId, Lexer, Outcome, Switch, Tokens, Trailing};
use oxyacc_runtime::format2 as runtime;
use oxyacc_syntax::code::rust_tokens;
use oxyacc_syntax::diagnostic::{Diagnostic, Diagnostics};
use oxyacc_syntax::vocabulary::SymbolId;
use runtime::{
    AT_END, Buffered, ByteOrderMark, Expects, FAILED, FIRST_RULE, Fault, NoReader, Rejection,
    Scanned, Scanner, Text, UNMATCHED,
};
use runtime::{Dependence, Dependences, Journal, Layout, Lookahead, Role, UNDECIDED, UNREAD};
use std::borrow::Cow;
use std::collections::VecDeque;

/// As in generated code: how often an action that may do something else makes one empty match.
const MAX_EMPTY_MATCHES: usize = 1000;

/// What the machine needs of a lexer's text, be that characters or bytes.
pub trait Units: Text {
    fn read(scanner: &mut Scanner<Buffered<'_, Self, NoReader>>, bytes: &mut Vec<u8>);
    fn unput(plan: &Plan, scanner: &mut Scanner<Buffered<'_, Self, NoReader>>);
}

impl Units for str {
    fn read(scanner: &mut Scanner<Buffered<'_, Self, NoReader>>, bytes: &mut Vec<u8>) {
        oxyacc_guess::machine::append(scanner.next_character(), bytes);
    }

    fn unput(plan: &Plan, scanner: &mut Scanner<Buffered<'_, Self, NoReader>>) {
        runtime::unput(plan.unput_text(), scanner);
    }
}

impl Units for [u8] {
    fn read(scanner: &mut Scanner<Buffered<'_, Self, NoReader>>, bytes: &mut Vec<u8>) {
        bytes.extend(scanner.next_character());
    }

    fn unput(plan: &Plan, scanner: &mut Scanner<Buffered<'_, Self, NoReader>>) {
        runtime::unput(&plan.unput, scanner);
    }
}

/// Whether the tokens depend on what the parser can take, so that [`scan`] needs one.
pub fn asks_parser(checked: &Checked) -> bool {
    let mut predictions = checked.predictions.iter().flatten();
    predictions.any(|it| !it.questions.is_empty())
        || checked.vocabulary.has_layout()
        || checked.lexer.as_ref().is_some_and(Lexer::rereads)
        || checked.grammar.iter().any(|it| !it.switches.is_empty())
        || checked
            .guesses
            .as_ref()
            .is_some_and(|it| !it.nodes.is_empty())
}

/// Scans to the end, or to a match whose action cannot be told. `start_token` may be `$end`, for none.
pub fn scan<'a, T: Units + ?Sized>(
    checked: &'a Checked,
    lexer: &Lexer,
    text: &'a T,
    notes: &mut Diagnostics,
    parser: Option<Recognizer<'_>>,
    start_token: SymbolId,
) -> Input<'a> {
    let vocabulary = &checked.vocabulary;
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
    let mut losers = Vec::new();
    for (state, rules) in (0..).zip(&lexer.dfa.accepts) {
        losers.extend(
            rules
                .iter()
                .skip(1)
                .map(|rule| [state, FIRST_RULE + rule.0]),
        );
    }
    let has_tokens = vocabulary.tokens.len() > SymbolId::FIRST_DECLARED.index();
    let mark = if has_tokens {
        ByteOrderMark::Skip
    } else {
        ByteOrderMark::Keep
    };
    let mut scanner = Scanner::new(Buffered::new(text), false).with_byte_order_mark(mark);
    let (feedback, [rules, ends]) = (Feedback::default(), dependences(lexer));
    let mut run = Run {
        feedback: &feedback,
        is_stopped: false,
        dependences: lexer.rereads().then_some([&rules, &ends]),
        journal: Journal::default(),
        layout: vocabulary.has_layout().then(|| Layout::new(&mut scanner)),
        emitted: VecDeque::new(),
        roles: layout::roles(vocabulary),
        lexer,
        predictions: &checked.predictions,
        guesses: checked.guesses.as_ref(),
        machine: Machine::default(),
        start_token,
        has_run: vec![false; lexer.actions.len()],
        notes,
        tokens: Tokens::new(Cow::Borrowed(vocabulary)),
        echoes_unmatched: lexer.options.echoes_unmatched.unwrap_or(!has_tokens),
        automaton: runtime::Automaton {
            dfa: dfa.view(),
            trailing: &trailing,
            losers: &losers,
        },
        scanner,
        input: Input::new(vocabulary, text.as_ref()),
    };
    super::scan_on_demand(parser, &feedback, &mut run);
    run.input
}

impl<T: Units + ?Sized> Feed for Run<'_, '_, T> {
    fn begin(&mut self, is_ahead: bool) {
        self.journal.set_ahead(is_ahead);
        let switches = self.feedback.switches.take();
        self.journal.settle(!switches.is_empty());
        self.is_stopped |= !switches.iter().all(|it| self.switch(it));
        self.journal.begin(&mut self.scanner, self.layout.as_ref());
    }

    fn next(&mut self, parser: &mut dyn Expects) -> Reading {
        while !self.is_stopped {
            let Some(scanned) = self.next_laid_out(parser, self.feedback.has_erred.take()) else {
                continue;
            };
            let span = self.scanner.span();
            let (kind, error) = match scanned {
                Scanned::Token(kind) => (kind, None),
                Scanned::Error if !self.scanner.has_error() => continue,
                Scanned::Error => (
                    SymbolId::UNDEFINED,
                    Some(self.journal.keep_error(self.scanner.take_error())),
                ),
                Scanned::End => {
                    self.input.end = span;
                    break;
                }
            };
            self.input.push(kind, span, error.clone());
            return (error.map_or(Ok(kind), Err), span);
        }
        (Ok(SymbolId::END), self.scanner.span())
    }

    fn rereads(&self) -> bool {
        self.dependences.is_some()
    }

    fn can_unread(&self, count: usize) -> bool {
        let may_rescan =
            self.input.obstacle.is_none() && self.feedback.switches.borrow().is_empty();
        let answer = may_rescan && self.journal.can_unread(&self.scanner, count);
        self.input
            .log
            .answers
            .borrow_mut()
            .extend(self.dependences.map(|_| answer));
        answer
    }

    fn unread(&mut self, kind: usize) -> usize {
        let mut emitted = runtime::Emitted::default();
        self.emitted.drain(..).for_each(|it| emitted.yyemit(it));
        let (last, others) = (
            Lookahead::default().with_kind(kind),
            (self.layout.as_mut(), Some(&mut emitted)),
        );
        let token = |kind| (kind != UNREAD).then(|| SymbolId::new(kind));
        self.journal.unread(&mut self.scanner, others, last, token);
        while let Some(result) = emitted.take_last() {
            self.emitted.push_front(result);
        }
        self.input
            .unread(kind == SymbolId::END.index(), self.scanner.span().end)
    }
}

struct Run<'l, 'a, T: Units + ?Sized> {
    lexer: &'l Lexer,
    predictions: &'l [Option<Prediction>],
    guesses: Option<&'l Guesses>,
    machine: Machine,
    start_token: SymbolId,
    has_run: Vec<bool>,
    notes: &'l mut Diagnostics,
    tokens: Tokens<'a>,
    echoes_unmatched: bool,
    automaton: runtime::Automaton<'l, 4>,
    scanner: Scanner<Buffered<'a, T, NoReader>>,
    layout: Option<Layout<SymbolId>>,
    roles: Vec<Role>,
    /// The results that an action with `yyemit` has yet to give.
    emitted: VecDeque<Result<Scanned<SymbolId>, Fault>>,
    feedback: &'l Feedback,
    /// Whether an action of the grammar has done what cannot be told.
    is_stopped: bool,
    /// If some match depends on the parser.
    dependences: Option<Dependences<'l>>,
    journal: Journal<SymbolId>,
    input: Input<'a>,
}

/// What an action gives, or `None` if scanning goes on.
type Given = Option<Result<Scanned<SymbolId>, Fault>>;

impl<T: Units + ?Sized> Run<'_, '_, T> {
    /// `None` if the layout drops the result, or holds it.
    fn next_laid_out(
        &mut self,
        parser: &mut dyn Expects,
        has_erred: bool,
    ) -> Option<Scanned<SymbolId>> {
        if let Some(it) = &mut self.layout {
            if has_erred {
                it.note_error();
            }
            if let Some(due) = it.due(&mut self.scanner, |role| layout::added(&self.roles, role)) {
                return Some(due);
            }
        }
        let waiting = self.emitted.pop_front();
        let result = waiting.unwrap_or_else(|| self.scan(parser));
        let scanned = self.scanner.conclude_with(result, Some(&self.automaton));
        let Some(layout) = &mut self.layout else {
            return Some(scanned);
        };
        let kept = layout.pass(scanned, &mut self.scanner, |&kind| self.roles[kind]);
        if let Some(error) = layout.take_report(usize::MAX) {
            self.input.report(error);
        }
        kept
    }

    /// Does what a grammar's action does to the start condition, if that can be told.
    fn switch(&mut self, switch: &semantics::Switch) -> bool {
        if !switch.is_certain {
            let message = "cannot tell what this does without running the action's code";
            let note =
                "`oxyacc run` follows a change of start condition that an action always makes";
            self.input.obstacle = Some(Diagnostic::error(switch.place, message).note(note));
            return false;
        }
        let switches = vec![match switch.condition.map(ConditionId::new) {
            Some(to) if switch.word == "BEGIN" => Switch::Begin(to),
            Some(to) => Switch::Push(to),
            None => Switch::Pop,
        }];
        self.apply(
            &Effect {
                switches,
                outcome: Outcome::Skip,
            },
            None,
        );
        true
    }

    fn expects(&self, parser: &mut dyn Expects, kind: usize) -> bool {
        match &self.layout {
            Some(it) => (it.at(&self.scanner, &self.roles)).expects(parser, kind),
            None => parser.expects(kind),
        }
    }

    /// The verdict whose action is to run, or else what the match gives without one.
    fn next_match(
        &mut self,
        rejection: &mut Rejection,
        parser: &mut dyn Expects,
    ) -> Result<u32, Given> {
        while let Some(verdict) = rejection.next_best(&mut self.scanner, &self.automaton) {
            match self.dependences.map(|it| it[0][verdict as usize]) {
                Some(Dependence::Token(kind, _)) if !self.expects(parser, kind as usize) => {
                    rejection.ask()
                }
                _ => return Ok(verdict),
            }
        }
        let scanner = &mut self.scanner;
        if let Some(layout) = &mut self.layout {
            layout.note_condition(scanner);
        }
        scanner.start_or_extend_match();
        *rejection = Rejection::new(scanner);
        let Some(dependences) = self.dependences else {
            return Ok(scanner.match_by_tables(&self.automaton));
        };
        let is_strict = !self.echoes_unmatched && !self.lexer.skips_unmatched;
        let (kept, layout) = (scanner.kept(), self.layout.as_ref());
        let found = (scanner.match_or(&self.automaton, |_| UNDECIDED), kept);
        let rules = (&self.automaton, dependences, is_strict);
        let expects = |scanner: &Scanner<_>, kind| match layout {
            Some(it) => it.at(scanner, &self.roles).expects(parser, kind),
            None => parser.expects(kind),
        };
        let verdict = (self.journal).decide(scanner, rules, found, layout, expects)?;
        Ok(scanner.choose(verdict))
    }

    fn scan(&mut self, parser: &mut dyn Expects) -> Result<Scanned<SymbolId>, Fault> {
        let mut rejection = Rejection::new(&self.scanner);
        if let Some(root) = self.guesses.and_then(|it| it.entry)
            && let Some(result) = given(&self.run_program(root, Occasion::Entry, parser))
        {
            return result;
        }
        let mut idle_matches = 0;
        loop {
            let verdict = match self.next_match(&mut rejection, parser) {
                Ok(verdict) => verdict,
                Err(Some(result)) => return result,
                Err(None) => continue,
            };
            let scanner = &mut self.scanner;
            scanner.note_line_end();
            let is_excused =
                scanner.cursor.condition != 0 || scanner.spelling().trim_ascii().is_empty();
            let action = match verdict {
                UNMATCHED if self.echoes_unmatched || self.lexer.skips_unmatched && is_excused => {
                    None
                }
                UNMATCHED => {
                    self.input.has_unmatched |= self.lexer.skips_unmatched;
                    return Err(scanner.unexpected());
                }
                AT_END => {
                    scanner.cold.reach_end(scanner.cursor.condition);
                    let condition = &self.lexer.conditions[scanner.cursor.condition];
                    let is_allowed = condition
                        .contextual
                        .is_none_or(|it| self.expects(parser, it.index()));
                    condition.at_end.filter(|_| is_allowed)
                }
                FAILED => return Ok(Scanned::Error),
                FIRST_RULE.. => {
                    let rule = &self.lexer.rules[(verdict - FIRST_RULE) as usize];
                    let limit = rule
                        .can_be_empty
                        .then(|| self.empty_matches(rule.action))
                        .flatten();
                    if limit.is_some_and(|it| rejection.is_stalled(&mut self.scanner, verdict, it))
                    {
                        continue;
                    }
                    Some(rule.action)
                }
                _ => return Ok(Scanned::End),
            };
            let Some(action) = action else { continue };
            idle_matches = if self.scanner.cursor.range().is_empty() {
                idle_matches + 1
            } else {
                0
            };
            let guess = self.guesses.and_then(|it| it.actions.get(action.index()));
            let most_idle = 2 * self.lexer.conditions.len() + 4 * MAX_EMPTY_MATCHES;
            let is_stuck = idle_matches > most_idle || self.input.ends_in_a_standstill();
            let given = match guess {
                _ if is_stuck => Some(Ok(
                    self.give_up(action, "the lexer takes no text here, again and again")
                )),
                Some(guess) => {
                    let occasion = if verdict == AT_END {
                        Occasion::End
                    } else {
                        Occasion::Match
                    };
                    let plan = guess
                        .root
                        .map(|root| self.run_program(root, occasion, parser));
                    let is_guess = guess.assumes || plan.as_ref().is_some_and(|it| it.is_guess);
                    if is_guess && !std::mem::replace(&mut self.has_run[action], true) {
                        self.input.guessed.push(guess.place);
                    }
                    match plan {
                        Some(plan) if plan.rejects => {
                            rejection.ask();
                            None
                        }
                        Some(plan) => given(&plan).inspect(|result| {
                            if verdict == AT_END && plan.emitted.is_empty() {
                                self.scanner.cold.repeat_end(result);
                            }
                        }),
                        None => self.apply(&guess.effect, None),
                    }
                }
                None => self.predicted(action, parser),
            };
            self.emitted.extend(given);
            if let Some(result) = self.emitted.pop_front() {
                return result;
            }
        }
    }

    /// How often generated code makes an empty match with this action in one place, if that can be told.
    fn empty_matches(&self, action: LexActionId) -> Option<usize> {
        let guess = self.guesses.and_then(|it| it.actions.get(action.index()));
        let code = self.lexer.actions[action].code().map_or("", |it| &it.text);
        let may_branch =
            |word: &str| ["if", "else", "match", "while", "for", "yy_pop_state"].contains(&word);
        match guess {
            Some(it) if it.root.is_some() || it.effect.switches.contains(&Switch::Pop) => {
                Some(MAX_EMPTY_MATCHES)
            }
            None if rust_tokens(code).iter().any(|it| may_branch(it.text)) => None,
            _ => Some(1),
        }
    }
}
