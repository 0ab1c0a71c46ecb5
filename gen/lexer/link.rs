//! Links the names that Rust actions return, or give to `BEGIN`, to tokens and start conditions.
//!
//! A name that can stand for nothing is refused here, with a better message than rustc's.

use crate::actions::{Operand, Piece, Scope, operand};
use crate::model::{Model, Target};
use crate::{Gives, Outcome, Returns, Tokens};
use oxyacc_syntax::code::exits::ExitKind;
use oxyacc_syntax::code::tree::Syntax;
use oxyacc_syntax::diagnostic::{Category, Diagnostic, Diagnostics, Severity, nearest};
use oxyacc_syntax::source::{Code, Place};
use oxyacc_syntax::spec::lex::MAX_ERRORS;
use oxyacc_syntax::spec::lex::action::given_operands;
use oxyacc_syntax::util::hash::Set;
use oxyacc_syntax::util::iter::{Gather, PushAll};
use oxyacc_syntax::util::text::is_among;
use oxyacc_syntax::vocabulary::SymbolId;
use std::ops::Range;

const NO_SLIPS: &str = "Err None Ok REJECT Some break continue false true";
/// A token may have one of these names, which as a statement is lex's own.
const LEX_WORDS: &str = "BEGIN ECHO Err REJECT input output unput";

/// Adds the uses of names in the code to `model`.
pub fn link(
    model: &mut Model,
    grammar_items: &[Code],
    tokens: &mut Tokens<'_>,
    diagnostics: &mut Diagnostics,
) -> Returns {
    let scope = &Scope::new(model, grammar_items, tokens);
    let outer = scope
        .items
        .iter()
        .chain(scope.hooks.iter().map(|it| &it.code));
    let words = outer
        .concat_map(|code| &code.tokens)
        .map(|it| it.text)
        .collect();
    let mut linker = Linker {
        model,
        scope,
        words,
        tokens,
        diagnostics,
        returns: Returns::default(),
        uses: Vec::new(),
    };
    linker.returns.says_reject = model.options.rejects || linker.words.contains("REJECT");
    let contextual = crate::contextual::contextual(&linker.tokens.vocabulary);
    for piece in &scope.actions {
        let (mut outcomes, returns_text) = linker.read(piece);
        linker.check_missing_return(piece);
        let (around, tokens) = ((scope, &linker.words), (&*linker.tokens, &*contextual));
        let gives = Gives::new(piece, &outcomes, around, tokens, linker.diagnostics);
        linker.returns.gives.push(gives);
        outcomes.dedup();
        linker.returns.returns_text.push(returns_text);
        linker.returns.usual_tokens.push(match outcomes[..] {
            [Some(Outcome::Token(id))] if ends_in_return(&piece.code) => Some(id),
            _ => None,
        });
    }
    for hook in &scope.hooks {
        let (outcomes, returns_text) = linker.read(hook);
        linker.returns.is_incomplete |= returns_text;
        // A hook that leaves may overrule any action.
        if !outcomes.is_empty() {
            linker.returns.usual_tokens.fill(None);
        }
    }
    let Linker {
        returns, mut uses, ..
    } = linker;
    model.uses.append(&mut uses);
    returns
}

struct Linker<'a, 'v> {
    model: &'a Model,
    scope: &'a Scope<'a>,
    /// Every word of the items and hooks, since a macro may declare any of them.
    words: Set<&'a str>,
    tokens: &'a mut Tokens<'v>,
    diagnostics: &'a mut Diagnostics,
    returns: Returns,
    uses: Vec<(Place, Target)>,
}

impl Linker<'_, '_> {
    /// What each exit gives, and whether one gives the matched text.
    fn read(&mut self, piece: &Piece<'_>) -> (Vec<Option<Outcome>>, bool) {
        let (code, mut outcomes, mut returns_text) = (&piece.code, Vec::new(), false);
        for at in code.all().filter(|&at| code.is_free_name(at)) {
            match code.text(at) {
                "BEGIN" | "yy_push_state" => {
                    self.link_condition(piece, at + 1 + usize::from(code.text(at + 1) == "("))
                }
                "REJECT" | "yyreject" => self.returns.says_reject = true,
                _ => {}
            }
        }
        let exits = code.exits();
        if exits
            .iter()
            .any(|it| matches!(it.kind, ExitKind::Break | ExitKind::Continue))
        {
            outcomes.push(Some(Outcome::Skip));
        }
        for (at, expression) in given_operands(code) {
            if code.text(at) == "return" && exits.binary_search_by_key(&at, |it| it.at).is_err() {
                continue;
            }
            outcomes.push_all(expression.is_empty().then_some(Some(Outcome::Skip)));
            let mut leaves = code.leaves(expression);
            leaves.retain(|leaf| !leaf.is_empty() && leaf.end <= code.tokens.len());
            for leaf in leaves.iter().rev() {
                returns_text |= matches!(operand(code, leaf.clone()), Operand::Text { .. });
                self.declare(piece, leaf.clone(), leaves.len() == 1);
                let outcome = self.scope.outcome(piece, leaf.clone(), self.tokens);
                if let Some(Outcome::Token(id)) = outcome
                    && id != SymbolId::UNDEFINED
                {
                    let end = leaf
                        .clone()
                        .skip(1)
                        .find(|&at| code.text(at) == "(")
                        .unwrap_or(leaf.end);
                    self.uses
                        .push((piece.place(leaf.start..end), Target::Token(id)));
                }
                outcomes.push(outcome);
            }
        }
        if !self.scope.opaque_macros(piece).is_empty() {
            outcomes.push(None);
        }
        for &outcome in outcomes.iter() {
            self.returns.add(outcome);
        }
        (outcomes, returns_text)
    }

    /// Warns of an action that ends in a token or a literal, as those of grmtools do.
    fn check_missing_return(&mut self, piece: &Piece<'_>) {
        let code = &piece.code;
        let mut last = code.statements(code.all()).pop().unwrap_or_default();
        last.end -= usize::from(code.previous(last.end) == ";");
        for mut leaf in code.leaves(last) {
            leaf.end -= usize::from(!leaf.is_empty() && code.previous(leaf.end) == ";");
            let first = code.text(leaf.start);
            if leaf.is_empty()
                || leaf.end > code.tokens.len()
                || is_among(LEX_WORDS, first)
                || first != "Token" && self.scope.is_item(piece, first)
            {
                continue;
            }
            let text = code.source[code.tokens[leaf.start].start..code.tokens[leaf.end - 1].end()]
                .to_owned();
            let outcome = self.scope.outcome(piece, leaf.clone(), self.tokens);
            let (text, is_sure) = match (operand(code, leaf.clone()), outcome) {
                (Operand::Alias(name), None) => {
                    match self.tokens.named(&name).or(self.tokens.with_alias(&name)) {
                        Some(id) if self.tokens.vocabulary.tokens[id].value.is_some() => {
                            (format!("{}(value)", self.tokens.name(id)), false)
                        }
                        Some(_) => (name, true),
                        None => (text, false),
                    }
                }
                (Operand::Character(_), _) => {
                    (text, outcome.is_some() || !self.tokens.has_grammar())
                }
                (Operand::Zero | Operand::Text { .. }, _) | (_, None) => continue,
                _ => (text, true),
            };
            // That the lexer never returns this token needs no warning of its own.
            self.returns.is_incomplete = true;
            let (place, message) = (
                piece.place(leaf.clone()),
                "this token is dropped, since it is not returned",
            );
            let warning = Diagnostic::warning(Category::Other, place, message);
            let end = if leaf.end == code.tokens.len() {
                ";"
            } else {
                ""
            };
            let list = &mut self.diagnostics.list;
            match list.last_mut() {
                _ if is_sure => {
                    _ = warning
                        .write(place, &format!("return {text}{end}"))
                        .gather(list)
                }
                Some(last) if last.message == message && last.fixes.is_empty() => {
                    last.labels.push((place, String::new()))
                }
                _ => list.push(warning.note(format!(
                    "write `return {text};`, with a token that `%token` declares"
                ))),
            }
        }
    }

    fn link_condition(&mut self, piece: &Piece<'_>, at: usize) {
        let (code, known) = (
            &piece.code,
            self.model.conditions.iter().map(|it| it.name.as_str()),
        );
        if !code.is_word(at) || !matches!(code.text(at + 1), ")" | ";" | "}" | "," | "") {
            return;
        }
        if let Some(id) = self.scope.condition(piece, at..at + 1) {
            self.uses
                .push((piece.place(at..at + 1), Target::Condition(id)));
        } else if self.may_suggest() && self.is_slip(piece, at, known) {
            self.refuse(
                self.model
                    .undeclared_condition(code.text(at), piece.place(at..at + 1)),
            );
        }
    }

    /// With no grammar, adds the token that `leaf` names. One that is undeclared is refused, unless
    /// it is only one of several branches, which may never be taken.
    fn declare(&mut self, piece: &Piece<'_>, leaf: Range<usize>, is_sole: bool) {
        let (at, place) = (leaf.start, piece.place(leaf.clone()));
        match operand(&piece.code, leaf.clone()) {
            Operand::Character(c)
                if c != '\0' && self.tokens.add_character(c, place).is_none() && is_sole =>
            {
                let message = format!("the grammar has no token {}", piece.code.text(leaf.end - 1));
                self.refuse(
                    Diagnostic::error(place, message)
                        .note("use it in a rule, or declare it with `%token`"),
                );
            }
            Operand::Name {
                name,
                has_arguments,
            } if is_sole && self.tokens.named(&name).is_none() => {
                if !self.may_suggest() && self.tokens.has_grammar() {
                    return;
                }
                let tokens = self
                    .tokens
                    .vocabulary
                    .tokens
                    .iter()
                    .take_while(|_| self.may_suggest());
                let known = || tokens.clone().filter_map(|it| it.name.as_deref());
                let is_function = has_arguments && !name.starts_with(char::is_uppercase);
                if name != piece.code.text(at) || is_function || !self.is_slip(piece, at, known()) {
                    return;
                }
                let home = match self.tokens.has_grammar() {
                    true => "the grammar",
                    false => "the first section, or give the grammar along with the lexer",
                };
                let error = Diagnostic::error(
                    piece.place(at..at + 1),
                    format!("`{name}` is not a declared token"),
                );
                self.refuse(
                    error
                        .suggest(&name, known())
                        .note(format!("declare it with `%token` in {home}")),
                );
                // `oxyacc run` can then try a lexer whose grammar is not at hand.
                self.tokens.add_name(&name, piece.place(at..at + 1));
            }
            _ => {}
        }
    }

    /// Whether the name here stands for nothing at all. Under a glob import, only a near miss does.
    fn is_slip<'k>(
        &self,
        piece: &Piece<'_>,
        at: usize,
        known: impl Iterator<Item = &'k str>,
    ) -> bool {
        let (code, name) = (&piece.code, piece.code.text(at));
        let is_declared = |at| {
            !matches!(code.previous(at), "return" | "BEGIN")
                && !matches!(
                    code.text(at.wrapping_sub(2)),
                    "return" | "BEGIN" | "yy_push_state"
                )
        };
        let is_lexs = name.starts_with("yy") || name.starts_with("YY");
        let may_mean_something = is_lexs
            || is_among(NO_SLIPS, name)
            || self.words.contains(name)
            || self.scope.is_variable(piece, at)
            || code
                .all()
                .any(|other| other != at && code.text(other) == name && is_declared(other));
        !may_mean_something && (!self.scope.is_item(piece, "*") || nearest(name, known).is_some())
    }

    /// Each suggestion looks at every name, so their number is bounded.
    fn may_suggest(&self) -> bool {
        self.diagnostics.list.len() < MAX_ERRORS
    }

    fn refuse(&mut self, error: Diagnostic) {
        self.diagnostics
            .push(error.with_severity(Severity::GenerationError));
    }
}

/// Whether the code returns on every path, with the match as it was.
fn ends_in_return(code: &Syntax<'_>) -> bool {
    let moves = |at: usize| match code.text(at) {
        "input" | "yyinput" | "unput" => code.text(at + 1) == "(",
        word => matches!(
            word,
            "REJECT" | "yyemit" | "yyless" | "yymore" | "yyterminate"
        ),
    };
    always_returns(code) && !code.all().any(moves)
}

pub(crate) fn always_returns(code: &Syntax<'_>) -> bool {
    let last = code
        .statements(code.all())
        .into_iter()
        .rfind(|it| code.text(it.start) != ";");
    last.is_some_and(|last| {
        let leaves =
            code.leaves(last.start..last.end - usize::from(code.previous(last.end) == ";"));
        leaves
            .iter()
            .all(|leaf| !leaf.is_empty() && code.text(leaf.start) == "return")
    })
}
