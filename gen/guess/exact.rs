//! Proves what a Rust action does to the scan, so that `oxyacc run` agrees with compiled code.
//!
//! Only an exit or a word of lex's can change the scan, since the user's functions cannot reach
//! the scanner. An action is predicted if each of those lies on a path that was followed, and all
//! paths agree. A `?` and a macro from elsewhere are assumed not to leave, and `run` says so.
//! Code that panics, exits the process or never ends is not foreseen.

use super::paths::{Answer, End, Path, Step, Walk};
use oxyacc_lexer::actions::{Piece, Scope};
use oxyacc_lexer::model::Model;
use oxyacc_lexer::{Effect, Outcome, Switch, Tokens};
use oxyacc_syntax::code::exits::{Exit, ExitKind};
use oxyacc_syntax::code::tree::Syntax;
use oxyacc_syntax::diagnostic::{Diagnostic, Severity};
use oxyacc_syntax::source::Code;
use oxyacc_syntax::spec::lex::action::unescape;
use oxyacc_syntax::util::{hash::Set, iter::Gather, text::is_among};
use oxyacc_syntax::vocabulary::SymbolId;
use std::error::Error;
use std::ops::Range;
use std::str::FromStr;

/// The words of lex's whose effect `run` has.
const FOLLOWED: &str =
    "BEGIN YY_BREAK yy_pop_state yy_push_state yyemit yyerror yyerror_at yyterminate";
/// Those that have no effect on the scan, though they are called or in capitals.
const HARMLESS: &str =
    "YYEOF YYSTATE YYUNDEF YY_AT_BOL YY_CURRENT_BUFFER YY_NULL YY_START YYerror yy_top_state";

/// The words after which code may not be reached.
const SKIPPING: &str =
    "if else match while for loop break continue yyerror yyerror_at yyterminate cfg";

/// An action is proved once for each way to answer its questions to the parser.
const MAX_QUESTIONS: usize = 6;

/// Gives the error of parsing a text as some type.
pub type Conversion = fn(&str) -> Option<Box<dyn Error + Send + Sync>>;

/// An offset near the match: whether it counts from the end and not the start, and the distance.
pub type Bound = (bool, isize);

/// What `oxyacc run` does in place of an action.
#[derive(Default)]
pub struct Prediction {
    pub effect: Effect,
    /// What it gives to `yyemit`.
    pub emitted: Vec<Outcome>,
    /// The text of the error that it gives, if that is a literal.
    pub message: Option<String>,
    /// The span that it gives to `yyerror_at`, if that is known and not just `yyspan`.
    pub error_span: Option<[Bound; 2]>,
    /// For a `yytext.parse()?` that gives a number.
    pub conversion: Option<Conversion>,
    /// A note for the first time that the action runs.
    pub assumption: Option<Diagnostic>,
    /// The tokens that it asks the parser about. If there are any, one of `by_answers` holds instead.
    pub questions: Vec<SymbolId>,
    /// Each bit of the index is the answer to one question.
    pub by_answers: Vec<Prediction>,
}

/// `items` are the grammar's.
pub fn predict(model: &Model, items: &[Code], tokens: &Tokens<'_>) -> Vec<Option<Prediction>> {
    let scope = Scope::new(model, items, tokens);
    let has_active_macros = scope.items.iter().any(|code| {
        let is_active = |at: usize| {
            matches!(code.text(at), "return" | "break" | "continue") || is_lexs(code, at)
        };
        (code.all().zip(code.surroundings()))
            .any(|(at, around)| around.in_macro_rules && is_active(at))
    });
    let prover = Prover {
        scope: &scope,
        tokens,
        has_active_macros,
    };
    // Code that runs before the actions may overrule any of them.
    let stays = |hook: &Piece<'_>| hook.code.exits().iter().all(|it| it.kind == ExitKind::Try);
    let prove = |hook| prover.prove(hook, false, &[]).filter(|_| stays(hook));
    let hooks: Option<Vec<Prediction>> = scope.hooks.iter().map(prove).collect();
    let hooks = hooks.filter(|all| all.iter().all(|it| it.effect == Effect::default()));
    let ends = model.conditions.iter().filter_map(|it| it.at_end);
    let ends: Set<usize> = ends.map(|it| it.index()).collect();
    let predict = |(index, action)| {
        let assumed = hooks.as_ref()?.iter().find_map(|it| it.assumption.clone());
        let mut prediction = prover.prove_for_all_answers(action, ends.contains(&index))?;
        prediction.assumption = prediction.assumption.or(assumed);
        Some(prediction)
    };
    scope.actions.iter().enumerate().map(predict).collect()
}

struct Prover<'a> {
    scope: &'a Scope<'a>,
    tokens: &'a Tokens<'a>,
    /// Whether a macro among the items holds an exit or a word of lex's.
    has_active_macros: bool,
}

impl Prover<'_> {
    /// A `yyexpects` is followed if it is the whole condition of an `if`.
    fn prove_for_all_answers(&self, piece: &Piece<'_>, is_at_end: bool) -> Option<Prediction> {
        let (code, mut questions) = (&piece.code, Vec::new());
        let is_ours =
            |at| !self.scope.is_item(piece, "yyexpects") && !self.scope.is_variable(piece, at);
        for at in code.mentions("yyexpects").take(MAX_QUESTIONS) {
            let keyword = code.previous(at - usize::from(code.previous(at) == "!"));
            if keyword == "if" && code.text(code.after(at + 1)) == "{" && is_ours(at) {
                match self.scope.outcome(piece, code.inside(at + 1), self.tokens) {
                    Some(Outcome::Token(token)) => questions.push((at, token)),
                    _ => return None,
                }
            }
        }
        let prove = |bits: usize| {
            let answer = |bit: usize| (questions[bit].0, bits >> bit & 1 == 1);
            self.prove(piece, is_at_end, &(0..questions.len()).map_vec(answer))
        };
        let mut prediction = prove(0)?;
        if !questions.is_empty() {
            let all = (0..1 << questions.len()).map(prove);
            prediction.by_answers = all.collect::<Option<_>>()?;
            prediction.questions = questions.iter().map(|it| it.1).collect();
        }
        Some(prediction)
    }

    fn prove(&self, piece: &Piece<'_>, is_at_end: bool, answers: &[Answer]) -> Option<Prediction> {
        let (code, macros) = (&piece.code, self.scope.opaque_macros(piece));
        let walk = Walk::new(code, answers);
        let is_users = |&at: &usize| self.scope.is_item(piece, code.text(at));
        // An `<<EOF>>` action that chooses among returns may run again.
        if is_at_end && walk.returned.len() > 1
            || self.has_active_macros && macros.iter().any(is_users)
            || !self.is_complete(piece, &walk, answers)
        {
            return None;
        }
        let effect = agreed(walk.paths.iter().map(|path| self.effect(piece, path)))?;
        let emitted = agreed(walk.paths.iter().map(|path| self.emitted(piece, path)))?;
        let exits = code.exits().into_iter();
        let tries: Vec<Exit> = exits.filter(|it| it.kind == ExitKind::Try).collect();
        let is_plain = effect.switches.is_empty() && emitted.is_empty();
        let is_first = |at| walk.returned.iter().all(|it| it.end > at);
        let conversion = match tries[..] {
            [only] if is_plain && !only.in_macro && is_first(only.at) => {
                self.conversion(piece, only.at, effect.outcome)
            }
            _ => None,
        };
        let doubt = match (tries.first(), macros.first()) {
            (Some(exit), _) if conversion.is_none() => Some((exit.at, "this `?` fails")),
            (_, call) => call.map(|&at| (at, "this macro leaves the action")),
        };
        let moves_error = |&at: &usize| code.text(at + 2) != "yyspan" || code.text(at + 3) != ",";
        let moved = code.mentions("yyerror_at").find(moves_error);
        let is_ours =
            |at| !self.scope.is_variable(piece, at) && !self.scope.is_item(piece, "yyspan");
        let error_span = (moved.filter(|_| code.mentions("yyspan").all(is_ours)))
            .and_then(|at| span_near_match(code, at + 2));
        let moved = moved.filter(|_| error_span.is_none());
        let doubt = doubt.or(moved.map(|at| (at, "this span differs from the match")));
        let assumption = doubt.map(|(at, what)| {
            let message =
                format!("`oxyacc run` cannot tell whether {what}, and assumes that it does not");
            Diagnostic::new(Severity::Note, message).label(piece.place(at..at + 1), "")
        });
        Some(Prediction {
            effect,
            emitted,
            message: literal_message(code),
            error_span,
            conversion,
            assumption,
            ..Prediction::default()
        })
    }

    /// Whether the walk has followed each exit and each word of lex's, and those mean what it took them for.
    fn is_complete(&self, piece: &Piece<'_>, walk: &Walk, answers: &[Answer]) -> bool {
        let (code, around) = (&piece.code, piece.code.surroundings());
        let is_cfg = |at| code.spells(at, "cfg") && code.previous(at) == "[";
        let is_configured = code.all().any(is_cfg);
        let is_followed =
            |at| walk.followed.contains(&at) && around[at] == Default::default() && !is_configured;
        let is_token =
            |at| code.previous(at) == "return" && self.tokens.named(code.text(at)).is_some();
        let is_ours = |at| {
            is_among(FOLLOWED, code.text(at))
                && code.is_free_name(at)
                && !self.scope.is_item(piece, code.text(at))
                && !self.scope.is_variable(piece, at)
        };
        let mut words = code.all().filter(|&at| is_lexs(code, at) && !is_token(at));
        words.all(|at| is_followed(at) && is_ours(at) || answers.iter().any(|it| it.0 == at))
            && (code.exits().iter()).all(|it| it.kind == ExitKind::Try || is_followed(it.at))
    }

    /// `None` if a token is computed, or a question comes after one.
    fn emitted(&self, piece: &Piece<'_>, path: &Path) -> Option<Vec<Outcome>> {
        let outcome = |operand: &Range<usize>| {
            let mut questions = piece.code.mentions("yyexpects");
            let outcome = self.scope.outcome(piece, operand.clone(), self.tokens);
            outcome.filter(|_| !path.reports_error && questions.all(|at| at < operand.start))
        };
        path.emitted.iter().map(outcome).collect()
    }

    fn effect(&self, piece: &Piece<'_>, path: &Path) -> Option<Effect> {
        let code = &piece.code;
        let condition = |range: &Range<usize>| self.scope.condition(piece, range.clone());
        let switch = |step: &Step| match step {
            Step::Begin(range) => condition(range).map(Switch::Begin),
            Step::Push(range) => condition(range).map(Switch::Push),
            Step::Pop => Some(Switch::Pop),
        };
        let outcome = match (&path.end, path.reports_error) {
            _ if path.is_opaque => return None,
            (End::Open | End::Break(_), true) if reports(code).count() == 1 => {
                Outcome::Token(SymbolId::UNDEFINED)
            }
            (End::Open | End::Break(_), false) => Outcome::Skip,
            (End::Terminate, false) => Outcome::Token(SymbolId::END),
            (End::Return(operand), false) => {
                let leaves = code.leaves(operand.clone()).into_iter();
                agreed(leaves.map(|leaf| self.scope.outcome(piece, leaf, self.tokens)))?
            }
            _ => return None,
        };
        let switches = path.steps.iter().map(switch).collect::<Option<_>>()?;
        Some(Effect { switches, outcome })
    }

    /// What the `?` at `at` applies to, if that parses `yytext` as a number, and is sure to be reached.
    fn conversion(&self, piece: &Piece<'_>, at: usize, outcome: Outcome) -> Option<Conversion> {
        let code = &piece.code;
        let may_skip = |at| {
            is_among(SKIPPING, code.text(at)) || code.spells(at, "&&") || code.spells(at, "||")
        };
        let is_match = |at| self.scope.is_match(piece, at);
        if outcome == Outcome::Skip
            || (0..at).any(may_skip)
            || !code.mentions("yytext").all(is_match)
        {
            return None;
        }
        let named = name_before(code, at, "yytext . parse : : < NAME > ( )").or(name_before(
            code,
            at,
            "NAME : : from_str ( yytext )",
        ));
        let target = match code.text(at + 1) {
            ")" => name_before(code, at, "NAME ( yytext . parse ( )"),
            ";" => name_before(code, at, "NAME = yytext . parse ( )").filter(|&it| it == "yylval"),
            _ => None,
        };
        let rust_type = match (named, target, outcome) {
            (Some(name), ..) => name,
            (_, Some(it), Outcome::Token(id)) if it == "yylval" || it == self.tokens.name(id) => {
                let vocabulary = &self.tokens.vocabulary;
                &*vocabulary.types[vocabulary.tokens[id].value?]
            }
            _ => return None,
        };
        fn failure<T: FromStr<Err: Error + Send + Sync + 'static>>(
            text: &str,
        ) -> Option<Box<dyn Error + Send + Sync>> {
            Some(text.parse::<T>().err()?.into())
        }
        macro_rules! among {
            ($($number:ident)*) => { [$((stringify!($number), failure::<$number> as Conversion)),*] };
        }
        let numbers = among!(i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize f32 f64);
        numbers.iter().find(|it| it.0 == rust_type).map(|it| it.1)
    }
}

/// The value that all of them are.
fn agreed<T: PartialEq>(mut all: impl Iterator<Item = Option<T>>) -> Option<T> {
    (all.next()?).filter(|first| all.all(|it| it.as_ref() == Some(first)))
}

/// What stands for `NAME`, if the tokens before `end` are these words.
fn name_before<'a>(code: &Syntax<'a>, end: usize, words: &str) -> Option<&'a str> {
    let start = end.checked_sub(words.split(' ').count())?;
    let fits = |(word, at)| word == "NAME" || word == code.text(at);
    let name = code.text(start + words.split(' ').position(|it| it == "NAME")?);
    words.split(' ').zip(start..).all(fits).then_some(name)
}

fn reports(code: &Syntax<'_>) -> impl Iterator<Item = usize> {
    code.mentions("yyerror").chain(code.mentions("yyerror_at"))
}

/// Reads an argument such as `yyspan.start + 1..yyspan.end`.
fn span_near_match(code: &Syntax<'_>, at: usize) -> Option<[Bound; 2]> {
    let words = (at..code.after(at - 1)).map(|at| code.text(at));
    let text: String = words.take_while(|&it| it != ",").collect();
    let bound = |text: &str| {
        let (side, distance) = text.split_at(text.find(['+', '-']).unwrap_or(text.len()));
        let distance = distance.parse().ok().or(distance.is_empty().then_some(0))?;
        is_among("yyspan.start yyspan.end", side).then_some((side == "yyspan.end", distance))
    };
    let (start, end) = text.split_once("..")?;
    Some([bound(start)?, bound(end)?])
}

/// The text in the only `Err("...")`, `yyerror("...")` or `yyerror_at(span, "...")`.
fn literal_message(code: &Syntax<'_>) -> Option<String> {
    match Vec::from_iter(code.mentions("Err").chain(reports(code)))[..] {
        [at] if code.text(at) == "yyerror_at" => {
            let last = code.after(at + 1) - 2;
            unescape(code.text(last)).filter(|_| code.previous(last) == ",")
        }
        [at] if code.after(at + 1) == at + 4 => unescape(code.text(at + 2)),
        _ => None,
    }
}

/// Whether the word here may be one of lex's that acts on the scan. Unknown ones count.
fn is_lexs(code: &Syntax<'_>, at: usize) -> bool {
    let word = code.text(at);
    let is_called = code.text(at + 1) == "(" && code.previous(at) != ".";
    let is_macro =
        word.starts_with("YY") || matches!(word, "REJECT" | "yymore") || is_among(FOLLOWED, word);
    (is_macro || is_called && (word.starts_with("yy") || matches!(word, "input" | "unput")))
        && !is_among(HARMLESS, word)
}
