//! Gives the paths through one action their tokens and start conditions, and picks the likeliest.

use super::names::{Names, Operand, operand, without_wrapping};
use super::paths::{End, Path, Step, Walk, sounds_like_error};
use super::{Context, Kept, Summary, Way};
use crate::{ConditionId, Outcome, Switch};
use oxyacc_syntax::code::{Kind, Token};
use oxyacc_syntax::diagnostic::{Diagnostic, Diagnostics, Severity};
use oxyacc_syntax::source::{Code, Place};
use oxyacc_syntax::util::hash::Map;
use oxyacc_syntax::util::order::Order;
use oxyacc_syntax::vocabulary::SymbolId;
use std::ops::Range;

const LEXICAL_ERROR: Outcome = Outcome::Token(SymbolId::UNDEFINED);

const MOST_CALLEES: usize = 8;
/// Later errors get no hints, since each suggestion looks at every name.
const MOST_EXPLAINED: usize = 100;

pub struct Resolver<'r, 'v> {
    pub context: &'r Context<'r>,
    pub code: &'r Code,
    pub tokens: &'r [Token<'r>],
    pub names: &'r mut Names<'v>,
    pub diagnostics: &'r mut Diagnostics,
}

/// What the action's operands stand for, by their first token. `None` where that cannot be told.
#[derive(Default)]
struct Operands {
    outcomes: Map<usize, Option<Outcome>>,
    conditions: Map<usize, Option<ConditionId>>,
}

impl Resolver<'_, '_> {
    pub fn summarize(mut self, walk: &Walk, returned: &mut Option<Vec<SymbolId>>) -> Summary {
        let mut operands = Operands::default();
        let locals = self.words_outside(walk);
        for range in &walk.conditions {
            operands
                .conditions
                .insert(range.start, self.condition(range.clone(), &locals));
        }
        for range in &walk.returned {
            let outcome = self.outcome(range.clone(), &locals);
            operands.outcomes.insert(range.start, outcome);
            match (outcome, returned.as_mut()) {
                (Some(Outcome::Token(token)), Some(returned)) => returned.push(token),
                (None, _) => *returned = None,
                _ => {}
            }
        }
        if walk.is_partial {
            *returned = None;
        }
        // A macro from a header may return any token that it is given.
        if let Some(returned) = returned.as_mut().filter(|_| self.context.is_c) {
            returned.extend(self.mentioned(self.tokens));
        }
        let ways: Vec<(Way, bool)> = walk
            .paths
            .iter()
            .map(|path| self.way(path, &operands))
            .collect();
        let rank = |&at: &usize| {
            (
                self.likelihood(&walk.paths[at], &ways[at]),
                std::cmp::Reverse(at),
            )
        };
        let best = (0..ways.len()).max_by_key(rank).unwrap_or(0);
        let mut likeliest = ways[best].0.clone();
        let is_certain = ways
            .iter()
            .all(|(way, is_exact)| *is_exact && *way == likeliest);
        // Without the call that reports it, the fault would pass unseen.
        let is_silent = likeliest.effect.outcome == Outcome::Skip && !likeliest.rejects;
        if self.context.no_actions && is_silent && walk.paths.iter().all(|path| path.reports_error)
        {
            likeliest.effect.outcome = LEXICAL_ERROR;
        }
        let returns_text = likeliest.effect.outcome == Outcome::Literal
            || operands
                .outcomes
                .values()
                .any(|&it| it == Some(Outcome::Literal));
        let reads_on = self.with_callees(self.tokens).any(calls_input);
        Summary {
            likeliest,
            is_certain: is_certain && !reads_on,
            returns_text,
            reads_on,
        }
    }

    /// Some code, and the body of each function of a C lexer that it calls.
    fn with_callees<'t>(&'t self, code: &'t [Token<'t>]) -> impl Iterator<Item = &'t [Token<'t>]> {
        let functions = &self.context.definitions.functions;
        let bodies = code.iter().filter_map(|token| functions.get(token.text));
        std::iter::once(code).chain(bodies.take(MOST_CALLEES).map(Vec::as_slice))
    }

    /// Paths that report no error come first, then those that do something.
    fn likelihood(&self, path: &Path, (way, _): &(Way, bool)) -> [bool; 5] {
        let is_error = match way.effect.outcome {
            LEXICAL_ERROR => true,
            Outcome::Token(token) => self.names.vocabulary.tokens[token]
                .name
                .as_deref()
                .is_some_and(sounds_like_error),
            _ => false,
        };
        [
            !is_error && !path.reports_error,
            !way.rejects,
            way.effect.outcome != Outcome::Token(SymbolId::END),
            way.effect.outcome != Outcome::Skip,
            !way.effect.switches.is_empty(),
        ]
    }

    /// The way, and whether it tells all that the path does.
    fn way(&self, path: &Path, operands: &Operands) -> (Way, bool) {
        let (mut way, mut is_exact) = (Way::default(), !path.is_opaque);
        for step in &path.steps {
            let mut condition = |range: &Range<usize>| {
                let known = operands.conditions[&range.start];
                is_exact &= known.is_some();
                known.unwrap_or_default()
            };
            match step {
                Step::Begin(range) => way.effect.switches.push(Switch::Begin(condition(range))),
                Step::Push(range) => way.effect.switches.push(Switch::Push(condition(range))),
                Step::Pop => way.effect.switches.push(Switch::Pop),
                Step::Less(range) => {
                    way.kept = kept(&self.tokens[range.clone()]);
                    is_exact &= way.kept.is_some();
                }
            }
        }
        way.rejects = path.end == End::Reject;
        way.effect.outcome = match &path.end {
            End::Open | End::Break | End::Leave if path.surely_reports_error => LEXICAL_ERROR,
            End::Open | End::Break | End::Leave | End::Reject => Outcome::Skip,
            End::Terminate => Outcome::Token(SymbolId::END),
            End::Abort => LEXICAL_ERROR,
            End::Return(range) => operands.outcomes[&range.start].unwrap_or_else(|| {
                is_exact = false;
                self.guess(&self.tokens[range.clone()])
            }),
        };
        is_exact &= !path.surely_reports_error || way.effect.outcome == LEXICAL_ERROR;
        (way, is_exact)
    }

    /// A token that the operand, a function that it calls, or else the action speaks of. One for
    /// identifiers is best, since such code mostly looks for keywords.
    fn guess(&self, operand: &[Token<'_>]) -> Outcome {
        let is_given_character = |texts: &[Token<'_>]| {
            matches!(
                [texts[0].text, texts[1].text, texts[2].text],
                ["(", "yytext", "["] | ["(", "*", "yytext"]
            )
        };
        if operand.get(1..4).is_some_and(is_given_character) {
            return Outcome::Literal;
        }
        let mut scopes = self.with_callees(operand).chain([self.tokens]);
        let best = scopes.find_map(|tokens| {
            let name = |token: SymbolId| {
                self.names.vocabulary.tokens[token]
                    .name
                    .as_deref()
                    .unwrap_or("")
            };
            let candidates = self
                .mentioned(tokens)
                .filter(|&it| it >= SymbolId::FIRST_DECLARED && !name(it).is_empty());
            candidates.max_by_key(|&it| {
                (
                    !sounds_like_error(name(it)),
                    name(it).to_ascii_lowercase().contains("ident"),
                )
            })
        });
        best.map_or(LEXICAL_ERROR, Outcome::Token)
    }

    fn mentioned(&self, tokens: &[Token<'_>]) -> impl Iterator<Item = SymbolId> {
        (0..tokens.len()).filter_map(move |at| match operand(&tokens[at..=at]) {
            Operand::Name { name, .. } => self.token_named(name.text),
            Operand::Character(character, _) => self.names.with_character(character),
            _ => None,
        })
    }

    fn token_named(&self, name: &str) -> Option<SymbolId> {
        if self.context.has_grammar && (self.context.is_c || self.context.no_actions) {
            return self.names.named_with_prefix(name);
        }
        self.names.named(name.strip_prefix("make_").unwrap_or(name))
    }

    /// The words of the action outside the operands, sorted. They may be its variables.
    fn words_outside(&self, walk: &Walk) -> Vec<String> {
        let mut is_operand = vec![false; self.tokens.len()];
        for range in walk.returned.iter().chain(&walk.conditions) {
            is_operand[range.clone()].fill(true);
        }
        let outside = self
            .tokens
            .iter()
            .zip(is_operand)
            .filter(|(token, is_operand)| !is_operand && token.kind == Kind::Word);
        let mut words: Vec<String> = outside.map(|(token, _)| token.text.to_owned()).collect();
        words.order();
        words
    }

    fn is_users(&self, name: &str, locals: &[String]) -> bool {
        is_local(name, locals) || self.context.outer_words.contains(name)
    }

    /// Macros in C leave no places, so there it is the whole action.
    fn place(&self, token: Token<'_>) -> Place {
        let (place, start) = (self.code.place, self.code.place.start as usize);
        if self.context.is_c {
            place
        } else {
            Place::new(place.file, start + token.start..start + token.end())
        }
    }

    /// C gets one error for all its code, and dropped code gets none.
    fn report(
        &mut self,
        token: Token<'_>,
        message: String,
        finish: impl FnOnce(&Self, Diagnostic) -> Diagnostic,
    ) {
        if !self.context.is_c && !self.context.no_actions {
            let error =
                Diagnostic::new(Severity::GenerationError, message).label(self.place(token), "");
            let is_explained = self.diagnostics.list.len() < MOST_EXPLAINED;
            let error = if is_explained {
                finish(self, error)
            } else {
                error
            };
            self.diagnostics.push(error);
        }
    }

    fn condition(&mut self, range: Range<usize>, locals: &[String]) -> Option<ConditionId> {
        let name = match operand(&self.tokens[range]) {
            Operand::Number(number) if (number as usize) < self.context.conditions.len() => {
                return Some(ConditionId(number));
            }
            Operand::Name {
                name,
                has_arguments: false,
            } => name,
            _ => return None,
        };
        let known = self.context.conditions.get(name.text);
        if known.is_none() && !self.is_users(name.text, locals) && !is_lexs(name.text) {
            self.report(
                name,
                format!("undeclared start condition `{}`", name.text),
                |it, error| {
                    (error.suggest(name.text, it.context.conditions.keys().copied()))
                        .note("declare start conditions with `%s` or `%x` in the first section")
                },
            );
        }
        known.map(|&id| ConditionId::new(id))
    }

    fn outcome(&mut self, range: Range<usize>, locals: &[String]) -> Option<Outcome> {
        let has_grammar = self.context.has_grammar;
        let token = match operand(&self.tokens[range]) {
            Operand::Text => return Some(Outcome::Literal),
            Operand::Other => None,
            Operand::Number(0) | Operand::Character('\0', _) => Some(SymbolId::END),
            Operand::Number(code) if has_grammar || !self.context.no_actions => {
                self.names.find(|token| token.code == code)
            }
            Operand::Number(code) => {
                let name = format!("TOKEN_{code}");
                Some(
                    self.names
                        .named(&name)
                        .unwrap_or_else(|| self.names.add_name(&name, self.code.place)),
                )
            }
            Operand::Alias(text) => self.names.find(|token| token.alias.as_ref() == Some(&text)),
            Operand::Character(character, token) if !has_grammar => {
                Some(self.names.add_character(character, self.place(token)))
            }
            Operand::Character(character, token) => {
                self.names.with_character(character).or_else(|| {
                    self.report(
                        token,
                        format!("the grammar has no token {}", token.text),
                        |_, error| error.note("use it in a rule, or declare it with `%token`"),
                    );
                    Some(SymbolId::UNDEFINED)
                })
            }
            Operand::Name {
                name,
                has_arguments,
            } => self
                .token_named(name.text)
                .or_else(|| self.unknown_name(name, has_arguments, locals)),
        };
        token.map(Outcome::Token)
    }

    fn unknown_name(
        &mut self,
        name: Token<'_>,
        has_arguments: bool,
        locals: &[String],
    ) -> Option<SymbolId> {
        let Context {
            is_c, has_grammar, ..
        } = *self.context;
        let made = name
            .text
            .strip_prefix("make_")
            .filter(|_| is_c || self.context.no_actions);
        let is_capital = name.text.starts_with(char::is_uppercase);
        let looks_like_token = made.is_some()
            || match name.text {
                "Err" => return Some(SymbolId::UNDEFINED),
                "Ok" | "Some" | "None" => false,
                _ if is_local(name.text, locals) || is_lexs(name.text) => false,
                text if is_c => {
                    !has_arguments && (is_capital || !self.context.outer_words.contains(text))
                }
                text if self.context.outer_words.contains(text) => {
                    self.context.no_actions && is_capital
                }
                _ => is_capital || !has_arguments,
            };
        if !looks_like_token {
            return None;
        }
        self.report(
            name,
            format!("`{}` is not a declared token", name.text),
            |it, error| {
                let home = if has_grammar {
                    "the grammar"
                } else {
                    "the first section, or give the grammar along with the lexer"
                };
                (error.suggest(name.text, it.names.declared()))
                    .note(format!("declare it with `%token` in {home}"))
            },
        );
        (!has_grammar).then(|| {
            self.names
                .add_name(made.unwrap_or(name.text), self.place(name))
        })
    }
}

fn is_local(name: &str, locals: &[String]) -> bool {
    locals
        .binary_search_by(|local| local.as_str().cmp(name))
        .is_ok()
}

fn calls_input(code: &[Token<'_>]) -> bool {
    code.windows(3).any(|it| {
        it[0].text != "." && matches!(it[1].text, "input" | "yyinput") && it[2].text == "("
    })
}

fn is_lexs(name: &str) -> bool {
    name.starts_with("yy") || name.starts_with("YY")
}

fn kept(operand: &[Token<'_>]) -> Option<Kept> {
    match without_wrapping(operand) {
        [count] => count.text.parse().ok().map(Kept::First),
        [Token { text: "yyleng", .. }, Token { text: "-", .. }, count] => {
            count.text.parse().ok().map(Kept::AllButLast)
        }
        _ => None,
    }
}
