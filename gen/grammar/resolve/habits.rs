//! Warns of the notations of textbooks and EBNF that are valid here, with another meaning.
//!
//! Each check asks for enough evidence that the other meaning is almost surely the wanted one, so
//! `a + b` passes in silence where it may be a list of `a` and then `b`.

use crate::model::{Action, Class, Model, RuleIndex, SymbolIndex, Target, Term, Use, UseIndex};
use crate::reporter::Reporter;
use oxyacc_syntax::code::{Kind, rust_tokens};
use oxyacc_syntax::diagnostic::{Category, Diagnostic, Edit};
use oxyacc_syntax::source::Place;
use oxyacc_syntax::spec::yacc::syntax::{Form, ItemKind, Token, TokenKind};
use oxyacc_syntax::util::hash::Set;

struct Checker<'a> {
    model: &'a Model,
    reporter: &'a Reporter,
    names: Set<&'a str>,
    has_literals: bool,
    /// The user's items.
    code: Vec<&'a str>,
}

pub fn warn(model: &Model, reporter: &Reporter) {
    let mut checker = Checker {
        model,
        reporter,
        names: Set::default(),
        has_literals: false,
        code: Vec::new(),
    };
    for item in model.syntax.items() {
        if let ItemKind::Code(block) = &item.kind {
            checker.code.push(&block.code.text);
        }
    }
    for symbol in model.symbols.iter().filter(|it| !it.is_standard) {
        checker.names.insert(&symbol.name);
        checker.has_literals |= *symbol.literal() != Form::Name;
    }
    for (index, rule) in RuleIndex::all(model.rules.len()).zip(&model.rules) {
        if !model.symbols[rule.lhs].is_standard {
            for at in 0..rule.members.len() {
                checker.member(index, at);
            }
            for action in model.actions_of(index) {
                checker.braces(action);
            }
        }
    }
}

impl Checker<'_> {
    fn symbol(&self, index: UseIndex) -> Option<SymbolIndex> {
        match self.model.uses[index].term {
            Term::Symbol(symbol) => Some(symbol),
            _ => None,
        }
    }

    fn tokens(&self, place: Place) -> &[Token] {
        let file = self
            .model
            .syntax
            .files
            .iter()
            .find(|it| it.id == place.file);
        file.map_or(&[], |it| it.tokens_in(place))
    }

    fn warn(&self, place: Place, message: &str, title: &str, edits: Vec<Edit>) {
        let warning = Diagnostic::warning(Category::Other, place, message);
        self.reporter.push(warning.fix(title, edits));
    }

    fn member(&self, index: RuleIndex, at: usize) {
        let (model, rule) = (self.model, &self.model.rules[index]);
        let Use {
            term, place, label, ..
        } = &model.uses[rule.members[at]];
        let part = |start, end| Place {
            start,
            end,
            ..*place
        };
        let (first, last) = (
            part(place.start, place.start + 1),
            part(place.end.max(1) - 1, place.end),
        );
        match *term {
            Term::Repeat(operand, operator, _) if self.is_infix(index, at, operand) => {
                let name = self
                    .symbol(operand)
                    .map_or("", |it| model.symbols[it].spelling());
                let message =
                    format!("this `{operator}` is no token: it applies to the `{name}` before it");
                let edits = vec![Edit::replace(last, format!("'{operator}'"))];
                self.warn(
                    last,
                    &message,
                    &format!("write the token as '{operator}'"),
                    edits,
                );
            }
            Term::Group(None, ref rules) if label.is_none() => {
                let only = &model.rules[rules[0]];
                if let ([_], &[member], None, None) =
                    (&rules[..], &only.members[..], &only.action, only.prec)
                    && self.symbol(member).is_some()
                    && matches!(self.tokens(first), [it] if it.kind == TokenKind::Mark('('))
                {
                    let message =
                        "these parentheses are no tokens: they make a group of one symbol";
                    let edits = vec![Edit::replace(first, "'('"), Edit::replace(last, "')'")];
                    self.warn(*place, message, "write the tokens as '(' and ')'", edits);
                }
            }
            Term::Symbol(it)
                if rule.members.len() == 1
                    && model.is_complete
                    && model.symbols[it].name == "\"\"" =>
            {
                let edits = vec![Edit::replace(*place, "%empty")];
                self.warn(
                    *place,
                    "\"\" is a token, not the empty text",
                    "write `%empty`",
                    edits,
                );
            }
            _ => {}
        }
        let is_used = |it: &&Action| {
            it.references
                .iter()
                .any(|it| it.target == Target::Member(at))
        };
        if let Some(label) = label
            && label.place.start > place.end + 1
            && self.names.contains(&*label.text)
            && !model.actions_of(index).iter().any(is_used)
        {
            let (name, after) = (&label.text, part(label.place.end, rule.extent.end));
            let closer = self
                .tokens(after)
                .iter()
                .find(|it| it.kind == TokenKind::Mark(']'));
            let brackets = part(place.end, closer.map_or(after.start, |it| it.place.end));
            let message =
                format!("`[{name}]` is no optional `{name}`: it names the symbol before it");
            let edits = vec![Edit::replace(brackets, format!(" {name}?"))];
            self.warn(label.place, &message, &format!("write `{name}?`"), edits);
        }
    }

    /// Whether the operator of a member stands as one does in `E + T`.
    fn is_infix(&self, rule: RuleIndex, at: usize, operand: UseIndex) -> bool {
        let (uses, symbols, rule) = (
            &self.model.uses,
            &self.model.symbols,
            &self.model.rules[rule],
        );
        let (end, left) = (uses[rule.members[at]].place.end, self.symbol(operand));
        let starts_with_lhs = at == 0 && left == Some(rule.lhs) && rule.group.is_none();
        let Some(&next) = rule.members.get(at + 1) else {
            return starts_with_lhs;
        };
        let (Some(left), Some(right)) = (left, self.symbol(next)) else {
            return false;
        };
        let is_spaced = end > uses[operand].place.end + 1;
        let is_bare_pair = !self.has_literals
            && rule.members.len() == 2
            && (symbols[left].class == Class::Token) == (symbols[right].class == Class::Token);
        is_spaced == (uses[next].place.start > end)
            && (starts_with_lhs
                || left == right
                || is_spaced && (right == rule.lhs || is_bare_pair))
    }

    /// Finds EBNF's `{ x }`: an action of nothing but symbols, which no code gives another meaning.
    fn braces(&self, action: &Action) {
        let text = &action.texts[0];
        if !action.references.is_empty()
            || text.contains(';') && !text.contains("';'") && !text.contains("\";\"")
        {
            return;
        }
        let (tokens, mut words, mut is_code) = (rust_tokens(text), Vec::new(), true);
        for (at, token) in tokens.iter().enumerate() {
            let is_symbol = |kind| matches!(kind, Kind::Word | Kind::Character | Kind::String);
            let is_call = text[token.end()..].starts_with(['(', '[']);
            match token.kind {
                Kind::Word if self.names.contains(token.text) && !is_call => words.push(token.text),
                Kind::Character | Kind::String => {}
                _ if matches!(token.text, "|" | "(" | ")" | ",") => {}
                _ => return,
            }
            // No expression has two operands side by side.
            let follows_operand =
                at > 0 && (is_symbol(tokens[at - 1].kind) || tokens[at - 1].text == ")");
            is_code &= !(is_symbol(token.kind) && follows_operand);
        }
        let is_keyword = |it: &&str| matches!(*it, "return" | "as" | "break" | "true" | "false");
        if words.iter().any(is_keyword) || is_code && words.iter().all(|it| self.may_be_defined(it))
        {
            return;
        }
        let Place { file, start, end } = action.place;
        let [open, close] =
            [start - 1, end].map(|at| Place::new(file, at as usize..at as usize + 1));
        // The value of an attribute has no braces of its own.
        if !matches!(self.tokens(open), [it] if it.kind == TokenKind::Braced && it.inner == action.place)
        {
            return;
        }
        let message = "braces hold an action, so these symbols are not repeated or even parsed";
        let warning = Diagnostic::warning(Category::Other, open.through(close), message);
        let edits = match tokens.len() {
            1 => vec![Edit::replace(
                open.through(close),
                format!(" {}*", tokens[0].text),
            )],
            _ => vec![Edit::replace(open, " ("), Edit::replace(close, ")*")],
        };
        let warning = warning.note("as tokens, braces are written '{' and '}'");
        self.reporter
            .push(warning.fix("repeat them with `*`", edits));
    }

    /// Whether the user's code may have an item or a parameter of this name.
    fn may_be_defined(&self, name: &str) -> bool {
        self.model.params.iter().any(|it| it.name == name)
            || (self.code.iter()).any(|it| it.contains("::*") || it.contains(name))
    }
}
