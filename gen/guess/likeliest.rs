//! Gives the paths through one action their tokens and start conditions, and picks the likeliest.

use super::Guesser;
use super::operands::{Operand, operand, unwrapped};
use super::paths::{End, Path, Step, Walk, sounds_like_error};
use oxyacc_lexer::{ConditionId, Effect, Outcome, Switch};
use oxyacc_syntax::code::tree::Syntax;
use oxyacc_syntax::code::{Dialect, Token};
use oxyacc_syntax::source::Code;
use oxyacc_syntax::util::hash::{Map, Set};
use oxyacc_syntax::vocabulary::SymbolId;
use std::ops::Range;

const LEXICAL_ERROR: Outcome = Outcome::Token(SymbolId::UNDEFINED);
const MAX_CALLEES: usize = 8;

/// What `yyless` leaves of the match.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kept {
    First(usize),
    AllButLast(usize),
}

/// What one path through an action does.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Behaviour {
    pub effect: Effect,
    pub kept: Option<Kept>,
    pub rejects: bool,
}

pub struct Guess {
    pub likeliest: Behaviour,
    /// Whether the action does just that, on every input.
    pub is_certain: bool,
    /// Whether it says `return yytext` anywhere.
    pub returns_text: bool,
    /// Whether it, or a function that it calls, says `input()`.
    pub reads_on: bool,
}

impl Guess {
    /// Whether the effect is certain, and is all that the action does.
    pub fn is_whole(&self) -> bool {
        self.is_certain && self.likeliest.kept.is_none() && !self.likeliest.rejects
    }
}

impl Guesser<'_, '_> {
    pub(super) fn guess(&mut self, source: &Code) -> Guess {
        let is_foreign = self.is_c || self.model.dialect == Dialect::CFamily;
        let expanded = is_foreign.then(|| self.definitions.expand(&source.text));
        let code = &Syntax::new(expanded.as_ref().unwrap_or(&source.text));
        let walk = Walk::new(code, self.is_c);
        let locals = words_outside_operands(code, &walk);
        // By the first token of each operand.
        let mut outcomes: Map<usize, Option<Outcome>> = Map::default();
        for range in &walk.returned {
            let outcome = self.outcome(operand(code, range.clone()), &locals, source.place);
            outcomes.insert(range.start, outcome);
            self.returns.add(outcome);
        }
        self.returns.is_incomplete |= walk.is_partial;
        for token in &code.tokens {
            self.returns.says_reject |= matches!(token.text, "REJECT" | "yyreject");
            // A macro from a header may return any token that it is given.
            self.returns
                .named
                .extend(self.mentioned(token.text).filter(|_| self.is_c));
        }
        let behaviours: Vec<_> = walk
            .paths
            .iter()
            .map(|path| self.behaviour(code, path, &outcomes))
            .collect();
        let rank = |&at: &usize| {
            (
                self.likelihood(&walk.paths[at], &behaviours[at].0),
                std::cmp::Reverse(at),
            )
        };
        let best = (0..behaviours.len()).max_by_key(rank).unwrap_or(0);
        let mut likeliest = behaviours[best].0.clone();
        let is_certain = behaviours
            .iter()
            .all(|(it, is_exact)| *is_exact && *it == likeliest);
        // Without the call that reports it, the fault would pass unseen.
        let is_silent = likeliest.effect.outcome == Outcome::Skip && !likeliest.rejects;
        if self.drops_code && is_silent && walk.paths.iter().all(|path| path.reports_error) {
            likeliest.effect.outcome = LEXICAL_ERROR;
        }
        let returns_text = likeliest.effect.outcome == Outcome::Literal
            || outcomes.values().any(|&it| it == Some(Outcome::Literal));
        let reads_on = self.with_callees(&code.tokens).any(calls_input);
        Guess {
            likeliest,
            is_certain: is_certain && !reads_on,
            returns_text,
            reads_on,
        }
    }

    /// Some code, and the body of each function of a C lexer that it calls.
    fn with_callees<'t>(&'t self, code: &'t [Token<'t>]) -> impl Iterator<Item = &'t [Token<'t>]> {
        let bodies = code
            .iter()
            .filter_map(|token| self.definitions.functions.get(token.text));
        std::iter::once(code).chain(bodies.take(MAX_CALLEES).map(Vec::as_slice))
    }

    /// Paths that report no error come first, then those that do something.
    fn likelihood(&self, path: &Path, behaviour: &Behaviour) -> [bool; 5] {
        let outcome = behaviour.effect.outcome;
        let is_error = outcome == LEXICAL_ERROR
            || matches!(outcome, Outcome::Token(token) if sounds_like_error(self.tokens.name(token)));
        [
            !is_error && !path.reports_error,
            !behaviour.rejects,
            outcome != Outcome::Token(SymbolId::END),
            outcome != Outcome::Skip,
            !behaviour.effect.switches.is_empty(),
        ]
    }

    /// What a path does, and whether that is known exactly.
    fn behaviour(
        &self,
        code: &Syntax<'_>,
        path: &Path,
        outcomes: &Map<usize, Option<Outcome>>,
    ) -> (Behaviour, bool) {
        let (mut it, mut is_exact) = (Behaviour::default(), !path.is_opaque);
        for step in &path.steps {
            let mut condition = |range: &Range<usize>| {
                let known = self.condition(operand(code, range.clone()));
                is_exact &= known.is_some();
                known.unwrap_or_default()
            };
            match step {
                Step::Begin(range) => it.effect.switches.push(Switch::Begin(condition(range))),
                Step::Push(range) => it.effect.switches.push(Switch::Push(condition(range))),
                Step::Pop => it.effect.switches.push(Switch::Pop),
                Step::Less(range) => {
                    it.kept = kept(code, range.clone());
                    is_exact &= it.kept.is_some();
                }
            }
        }
        it.rejects = path.end == End::Reject;
        it.effect.outcome = match &path.end {
            End::Open | End::Break(_) if path.surely_reports_error => LEXICAL_ERROR,
            End::Open | End::Break(_) | End::Reject => Outcome::Skip,
            End::Terminate => Outcome::Token(SymbolId::END),
            End::Abort => LEXICAL_ERROR,
            End::Return(range) => outcomes[&range.start].unwrap_or_else(|| {
                is_exact = false;
                self.computed_token(code, range.clone())
            }),
        };
        is_exact &= !path.surely_reports_error || it.effect.outcome == LEXICAL_ERROR;
        (it, is_exact)
    }

    fn condition(&self, operand: Operand<'_>) -> Option<ConditionId> {
        match operand {
            Operand::Number(number) => {
                ((number as usize) < self.conditions.len()).then_some(ConditionId(number))
            }
            Operand::Name {
                name,
                has_arguments: false,
            } => self.conditions.get(name).copied(),
            _ => None,
        }
    }

    /// A token that the operand, a function that it calls, or else the action speaks of. One for
    /// identifiers is best, since such code mostly looks for keywords.
    fn computed_token(&self, code: &Syntax<'_>, operand: Range<usize>) -> Outcome {
        let operand = code.tokens.get(operand).unwrap_or_default();
        let arguments: Vec<&str> = operand.iter().skip(1).take(3).map(|it| it.text).collect();
        if matches!(arguments[..], ["(", "yytext", "["] | ["(", "*", "yytext"]) {
            return Outcome::Literal;
        }
        let best = self
            .with_callees(operand)
            .chain([&code.tokens[..]])
            .find_map(|tokens| {
                let name = |token: SymbolId| self.tokens.name(token);
                (tokens.iter().filter_map(|token| self.mentioned(token.text)))
                    .filter(|&it| it >= SymbolId::FIRST_DECLARED && !name(it).is_empty())
                    .max_by_key(|&it| {
                        (
                            !sounds_like_error(name(it)),
                            name(it).to_ascii_lowercase().contains("ident"),
                        )
                    })
            });
        best.map_or(LEXICAL_ERROR, Outcome::Token)
    }
}

fn words_outside_operands<'a>(code: &Syntax<'a>, walk: &Walk) -> Set<&'a str> {
    let mut is_operand = vec![false; code.tokens.len()];
    for range in walk.returned.iter().chain(&walk.conditions) {
        is_operand
            .get_mut(range.clone())
            .unwrap_or_default()
            .fill(true);
    }
    code.all()
        .filter(|&at| !is_operand[at])
        .map(|at| code.text(at))
        .collect()
}

fn calls_input(code: &[Token<'_>]) -> bool {
    (code.windows(3)).any(|it| {
        it[0].text != "." && matches!(it[1].text, "input" | "yyinput") && it[2].text == "("
    })
}

fn kept(code: &Syntax<'_>, operand: Range<usize>) -> Option<Kept> {
    let texts: Vec<&str> = unwrapped(code, operand).map(|at| code.text(at)).collect();
    match texts[..] {
        [count] => count.parse().ok().map(Kept::First),
        ["yyleng", "-", count] => count.parse().ok().map(Kept::AllButLast),
        _ => None,
    }
}
