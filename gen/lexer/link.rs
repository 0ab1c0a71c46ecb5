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
use oxyacc_syntax::util::text::{first_char, is_among};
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
    let mut linker = Linker {
        model,
        scope,
        tokens,
        diagnostics,
        returns: Returns::default(),
        uses: Vec::new(),
    };
    linker.returns.says_reject = model.options.rejects || scope.words.contains("REJECT");
    let contextual = crate::contextual::contextual(&linker.tokens.vocabulary);
    for piece in &scope.actions {
        let (outcomes, returns_text) = linker.read(piece);
        linker.check_missing_return(piece);
        let (tokens, returns) = (&*linker.tokens, &mut linker.returns);
        let found = &mut *linker.diagnostics;
        let gives = Gives::new(piece, &outcomes, scope, tokens, &contextual, found);
        returns.gives.push(gives);
        returns.returns_text.push(returns_text);
        let is_sole = outcomes.iter().all(|it| *it == outcomes[0]);
        returns.usual_tokens.push(match outcomes[..] {
            [Some(Outcome::Token(id)), ..] if is_sole && ends_in_return(&piece.code) => Some(id),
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
    let (returns, mut uses) = (linker.returns, linker.uses);
    model.uses.append(&mut uses);
    returns
}

struct Linker<'a, 'v> {
    model: &'a Model,
    scope: &'a Scope<'a>,
    tokens: &'a mut Tokens<'v>,
    diagnostics: &'a mut Diagnostics,
    returns: Returns,
    uses: Vec<(Place, Target)>,
}

impl Linker<'_, '_> {
    /// What each exit gives, and whether one gives the matched text.
    fn read(&mut self, piece: &Piece<'_>) -> (Vec<Option<Outcome>>, bool) {
        let (code, mut outcomes, mut returns_text) = (&piece.code, Vec::new(), false);
        for at in code.all() {
            match code.text(at) {
                "BEGIN" | "yy_push_state" if code.is_free_name(at) => {
                    self.link_condition(piece, at + 1 + usize::from(code.text(at + 1) == "("))
                }
                "REJECT" | "yyreject" => self.returns.says_reject |= code.is_free_name(at),
                _ => {}
            }
        }
        let (mut is_exit, mut skips) = (vec![false; code.tokens.len()], false);
        for exit in &code.exits() {
            is_exit[exit.at] = true;
            skips |= matches!(exit.kind, ExitKind::Break | ExitKind::Continue);
        }
        if skips {
            outcomes.push(Some(Outcome::Skip));
        }
        for (at, expression) in given_operands(code) {
            if code.text(at) == "return" && !is_exit[at] {
                continue;
            }
            if expression.is_empty() {
                outcomes.push(Some(Outcome::Skip));
            }
            let mut leaves = code.leaves(expression);
            leaves.retain(|leaf| !leaf.is_empty() && leaf.end <= code.tokens.len());
            let is_sole = leaves.len() == 1;
            while let Some(Range { start, end }) = leaves.pop() {
                returns_text |= matches!(operand(code, start..end), Operand::Text { .. });
                self.declare(piece, start..end, is_sole);
                let outcome = self.scope.outcome(piece, start..end, self.tokens);
                if let Some(Outcome::Token(id)) = outcome
                    && id != SymbolId::UNDEFINED
                {
                    let name =
                        piece.place(start..code.position(start + 1..end, "(").unwrap_or(end));
                    self.uses.push((name, Target::Token(id)));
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
        for &Range { start, mut end } in &code.leaves(last) {
            end -= usize::from(start < end && code.previous(end) == ";");
            let first = code.text(start);
            if start >= end
                || end > code.tokens.len()
                || is_among(LEX_WORDS, first)
                || first != "Token" && self.scope.is_item(piece, first)
            {
                continue;
            }
            let text = &code.source[code.tokens[start].start..code.tokens[end - 1].end()];
            let outcome = self.scope.outcome(piece, start..end, self.tokens);
            let (tokens, operand) = (&*self.tokens, operand(code, start..end));
            let with_value;
            let (text, is_sure) = match (&operand, outcome) {
                (Operand::Alias(name), None) => {
                    match tokens.named(name).or(tokens.with_alias(name)) {
                        Some(id) if tokens.vocabulary.tokens[id].value.is_some() => {
                            with_value = format!("{}(value)", tokens.name(id));
                            (with_value.as_str(), false)
                        }
                        Some(_) => (name.as_str(), true),
                        None => (text, false),
                    }
                }
                (Operand::Character(_), _) => (text, outcome.is_some() || !tokens.has_grammar()),
                (Operand::Zero | Operand::Text { .. }, _) | (_, None) => continue,
                _ => (text, true),
            };
            let semicolon = if end == code.tokens.len() { ";" } else { "" };
            self.warn_of_dropped(piece.place(start..end), text, is_sure.then_some(semicolon));
        }
    }

    /// If it is sure that `token` is to be returned, the fix has `ending` after it.
    fn warn_of_dropped(&mut self, place: Place, token: &str, ending: Option<&str>) {
        // That the lexer never returns this token needs no warning of its own.
        self.returns.is_incomplete = true;
        let message = "this token is dropped, since it is not returned";
        let warning = Diagnostic::warning(Category::Other, place, message);
        let list = &mut self.diagnostics.list;
        if let Some(ending) = ending {
            warning
                .write(place, &format!("return {token}{ending}"))
                .gather(list);
        } else if let Some(last) = list.last_mut()
            && last.message == message
            && last.fixes.is_empty()
        {
            last.labels.push((place, String::new()));
        } else {
            let hint = format!("write `return {token};`, with a token that `%token` declares");
            list.push(warning.note(hint));
        }
    }

    fn link_condition(&mut self, piece: &Piece<'_>, at: usize) {
        let code = &piece.code;
        if !code.is_word(at) || !matches!(code.text(at + 1), ")" | ";" | "}" | "," | "") {
            return;
        }
        let place = piece.place(at..at + 1);
        if let Some(id) = self.scope.condition(piece, at..at + 1) {
            self.uses.push((place, Target::Condition(id)));
        } else if self.may_suggest()
            && !self.may_mean_something(piece, at)
            && self.is_slip(piece, at, &self.model.condition_names())
        {
            self.refuse(self.model.undeclared_condition(code.text(at), place));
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
                let hint = "use it in a rule, or declare it with `%token`";
                self.refuse(Diagnostic::error(place, message).note(hint));
            }
            Operand::Name {
                name,
                has_arguments,
            } if is_sole && name == piece.code.text(at) => {
                let is_function = has_arguments && !first_char(&name).is_uppercase();
                if !is_function && self.tokens.named(&name).is_none() {
                    self.check_unknown_name(piece, at);
                }
            }
            _ => {}
        }
    }

    fn check_unknown_name(&mut self, piece: &Piece<'_>, at: usize) {
        if self.may_mean_something(piece, at) {
            return;
        }
        let mut known = Vec::new();
        if self.may_suggest() {
            for token in &self.tokens.vocabulary.tokens {
                if let Some(name) = &token.name {
                    known.push(name.as_str());
                }
            }
        } else if self.tokens.has_grammar() {
            return;
        }
        if !self.is_slip(piece, at, &known) {
            return;
        }
        let (name, place) = (piece.code.text(at), piece.place(at..at + 1));
        let hint = match self.tokens.has_grammar() {
            true => "declare it with `%token` in the grammar",
            false => {
                "declare it with `%token` in the first section, or give the grammar along with the lexer"
            }
        };
        let error = Diagnostic::error(place, format!("`{name}` is not a declared token"));
        self.refuse(error.suggest(name, known.iter().copied()).note(hint));
        // `oxyacc run` can then try a lexer whose grammar is not at hand.
        self.tokens.add_name(name, place);
    }

    /// Whether a name that the spec does not declare stands for nothing at all. Under a glob import,
    /// only a near miss does.
    fn is_slip(&self, piece: &Piece<'_>, at: usize, known: &[&str]) -> bool {
        let name = piece.code.text(at);
        !self.scope.is_item(piece, "*") || nearest(name, known.iter().copied()).is_some()
    }

    /// This is asked before the known names are listed, since each action may return a variable.
    fn may_mean_something(&self, piece: &Piece<'_>, at: usize) -> bool {
        let (code, name) = (&piece.code, piece.code.text(at));
        let is_declared = |at: usize| {
            !matches!(code.previous(at), "return" | "BEGIN")
                && !matches!(
                    code.text(at.wrapping_sub(2)),
                    "return" | "BEGIN" | "yy_push_state"
                )
        };
        name.starts_with("yy")
            || name.starts_with("YY")
            || is_among(NO_SLIPS, name)
            || self.scope.words.contains(name)
            || self.scope.is_variable(piece, at)
            || code
                .all()
                .any(|other| other != at && code.text(other) == name && is_declared(other))
    }

    /// Each suggestion looks at every name, so their number is bounded.
    fn may_suggest(&self) -> bool {
        self.diagnostics.list.len() < MAX_ERRORS
    }

    fn refuse(&mut self, error: Diagnostic) {
        (self.diagnostics).push(error.with_severity(Severity::GenerationError));
    }
}

/// Whether the code returns on every path, with the match as it was.
fn ends_in_return(code: &Syntax<'_>) -> bool {
    let moves = |at: usize| match code.text(at) {
        "input" | "yyinput" | "unput" => code.text(at + 1) == "(",
        "REJECT" | "yyemit" | "yyless" | "yymore" | "yyterminate" => true,
        _ => false,
    };
    always_returns(code) && !code.all().any(moves)
}

pub(crate) fn always_returns(code: &Syntax<'_>) -> bool {
    let mut statements = code.statements(code.all());
    while let Some(Range { start, end }) = statements.pop() {
        if code.text(start) != ";" {
            let leaves = code.leaves(start..end - usize::from(code.previous(end) == ";"));
            return (leaves.iter()).all(|it| !it.is_empty() && code.text(it.start) == "return");
        }
    }
    false
}
