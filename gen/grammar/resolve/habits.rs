//! Warns of the notations of textbooks and EBNF that are valid here, with another meaning.
//!
//! Each check asks for enough evidence that the other meaning is almost surely the wanted one, so
//! `a + b` passes in silence where it may be a list of `a` and then `b`.

use crate::model::{
    Action, Class, Model, Reference, Rule, RuleIndex, SymbolIndex, Target, Term, Use, UseIndex,
};
use crate::reporter::Reporter;
use oxyacc_syntax::code::{self, Kind, rust_tokens};
use oxyacc_syntax::diagnostic::{Category, Diagnostic, Edit};
use oxyacc_syntax::source::{Code, Place};
use oxyacc_syntax::spec::yacc::syntax::{Form, Token, TokenKind};
use oxyacc_syntax::util::hash::Set;
use oxyacc_syntax::util::iter::Gather;
use oxyacc_syntax::util::text::{first_char, is_among};

struct Checker<'a> {
    model: &'a Model,
    reporter: &'a Reporter,
    names: Set<&'a str>,
    has_literals: bool,
    /// The user's items.
    code: Vec<&'a Code>,
}

pub fn warn(model: &Model, reporter: &Reporter) {
    let mut checker = Checker {
        model,
        reporter,
        names: Set::default(),
        has_literals: false,
        code: model.code(),
    };
    for symbol in &model.symbols {
        if !symbol.is_standard {
            checker.names.insert(&symbol.name);
            checker.has_literals |= !matches!(symbol.literal(), Form::Name);
        }
    }
    for index in RuleIndex::all(model.rules.len()) {
        let rule = &model.rules[index];
        if !model.symbols[rule.lhs].is_standard {
            for at in 0..rule.members.len() {
                checker.operator(rule, at);
                checker.brackets(index, at);
            }
            for action in &model.actions_of(index) {
                checker.braces(action);
            }
        }
    }
}

fn warning(place: Place, message: &str) -> Diagnostic {
    Diagnostic::warning(Category::Other, place, message)
}

impl Checker<'_> {
    fn symbol(&self, index: UseIndex) -> Option<SymbolIndex> {
        match self.model.uses[index].term {
            Term::Symbol(symbol) => Some(symbol),
            _ => None,
        }
    }

    fn tokens(&self, place: Place) -> &[Token] {
        let file = (self.model.syntax.files.iter()).find(|it| it.id == place.file);
        file.map_or(&[], |it| it.tokens_in(place))
    }

    /// Each of `edits` is a place and its new text.
    fn warn(&self, warning: Diagnostic, title: &str, edits: &[(Place, &str)]) {
        let edits = edits.iter().map_vec(|it| Edit::replace(it.0, it.1));
        self.reporter.push(warning.fix(title, edits));
    }

    /// Finds an operator, parentheses or `""` that are meant as text.
    fn operator(&self, rule: &Rule, at: usize) {
        let (model, usage) = (self.model, &self.model.uses[rule.members[at]]);
        let (place, mut first, mut last) = (usage.place, usage.place, usage.place);
        (first.end, last.start) = (place.start + 1, place.end.max(1) - 1);
        let is_alone = rule.members.len() == 1 && model.is_complete;
        match usage.term {
            Term::Repeat(operand, operator, _) if self.is_infix(rule, at, operand) => {
                let name = (self.symbol(operand)).map_or("", |it| model.symbols[it].spelling());
                let message =
                    format!("this `{operator}` is no token: it applies to the `{name}` before it");
                let token = format!("'{operator}'");
                let title = format!("write the token as {token}");
                self.warn(warning(last, &message), &title, &[(last, &token)]);
            }
            Term::Group(None, ref rules) if usage.label.is_none() && rules.len() == 1 => {
                let only = &model.rules[rules[0]];
                if let (&[member], None, None) = (&only.members[..], &only.action, only.prec)
                    && self.symbol(member).is_some()
                    && matches!(self.tokens(first), [it] if it.kind == TokenKind::Mark('('))
                {
                    let message =
                        "these parentheses are no tokens: they make a group of one symbol";
                    let title = "write the tokens as '(' and ')'";
                    let edits = [(first, "'('"), (last, "')'")];
                    self.warn(warning(place, message), title, &edits);
                }
            }
            Term::Symbol(it) if is_alone && model.symbols[it].name == "\"\"" => {
                let warning = warning(place, "\"\" is a token, not the empty text");
                self.warn(warning, "write `%empty`", &[(place, "%empty")]);
            }
            _ => {}
        }
    }

    /// Finds EBNF's `[x]`: a name after a blank that is a symbol too, and that no code uses.
    fn brackets(&self, index: RuleIndex, at: usize) {
        let (model, rule) = (self.model, &self.model.rules[index]);
        let Use { place, label, .. } = &model.uses[rule.members[at]];
        let is_to_it = |it: &Reference| it.target == Target::Member(at);
        if let Some(label) = label
            && label.place.start > place.end + 1
            && self.names.contains(&*label.text)
            && !(model.actions_of(index).iter()).any(|it| it.references.iter().any(is_to_it))
        {
            let (name, mut after, mut brackets) = (&label.text, label.place, label.place);
            (after.start, after.end) = (label.place.end, rule.extent.end);
            let closer = (self.tokens(after).iter()).find(|it| it.kind == TokenKind::Mark(']'));
            brackets.start = place.end;
            brackets.end = closer.map_or(after.start, |it| it.place.end);
            let message =
                format!("`[{name}]` is no optional `{name}`: it names the symbol before it");
            let (title, text) = (format!("write `{name}?`"), format!(" {name}?"));
            self.warn(warning(label.place, &message), &title, &[(brackets, &text)]);
        }
    }

    /// Whether the operator of a member stands as one does in `E + T`.
    fn is_infix(&self, rule: &Rule, at: usize, operand: UseIndex) -> bool {
        let (uses, symbols) = (&self.model.uses, &self.model.symbols);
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
        let tokens = rust_tokens(text);
        if !self.are_symbols(&tokens, text) {
            return;
        }
        let (mut open, mut close) = (action.place, action.place);
        (open.start, open.end) = (open.start - 1, open.start);
        (close.start, close.end) = (close.end, close.end + 1);
        // The value of an attribute has no braces of its own.
        if !matches!(self.tokens(open), [it] if it.kind == TokenKind::Braced && it.inner == action.place)
        {
            return;
        }
        let edits: &[_] = match &tokens[..] {
            [only] => &[(open.through(close), &*format!(" {}*", only.text))],
            _ => &[(open, " ("), (close, ")*")],
        };
        let message = "braces hold an action, so these symbols are not repeated or even parsed";
        let warning = warning(open.through(close), message);
        let warning = warning.note("as tokens, braces are written '{' and '}'");
        self.warn(warning, "repeat them with `*`", edits);
    }

    /// Whether the tokens of `text` are symbols of the grammar, and can be no code.
    fn are_symbols(&self, tokens: &[code::Token<'_>], text: &str) -> bool {
        let (mut words, mut is_code, mut follows_operand) = (Vec::new(), true, false);
        for token in tokens {
            let is_call = matches!(first_char(&text[token.end()..]), '(' | '[');
            let is_symbol = matches!(token.kind, Kind::Word | Kind::Character | Kind::String);
            match token.kind {
                Kind::Word if is_call || !self.names.contains(token.text) => return false,
                Kind::Word if is_among("return as break true false", token.text) => return false,
                Kind::Word => words.push(token.text),
                _ if is_symbol || is_among("| ( ) ,", token.text) => {}
                _ => return false,
            }
            // No expression has two operands side by side.
            is_code &= !(is_symbol && follows_operand);
            follows_operand = is_symbol || token.text == ")";
        }
        !is_code || !words.iter().all(|it| self.may_be_defined(it))
    }

    /// Whether the user's code may have an item or a parameter of this name.
    fn may_be_defined(&self, name: &str) -> bool {
        self.model.params.iter().any(|it| it.name == name)
            || (self.code.iter()).any(|it| it.text.contains("::*") || it.text.contains(name))
    }
}
