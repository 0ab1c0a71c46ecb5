//! Reads rules and their right-hand sides.
//!
//! An error ends only its alternative, which keeps the elements before it. Groups and arguments
//! are read by recursion, so their depth is limited.

use super::parser::Parser;
use super::scanner::{Kind, name_length};
use super::syntax::ExpectedConflicts;
use super::syntax::{Alternative, Element, Form, Part, Rules, Symbol, Term, Word};
use crate::diagnostic::{Category, Diagnostic, Edit, Severity};
use crate::source::{Code, Place};

/// For groups, arguments and operators together.
const MAX_NESTING: usize = 32;

/// What surrounds a right-hand side.
#[derive(Clone, Copy, Default)]
struct Within {
    depth: usize,
    is_argument: bool,
}

impl<'a> Parser<'a> {
    /// Whether the next tokens are `%inline? name (X, Y)? [label]? :`.
    pub fn at_rules(&self) -> bool {
        let is_name = |distance| matches!(self.ahead(distance).kind, Kind::Name);
        let first = self.peek();
        let mut at = usize::from(!is_name(0) && self.text(first.place) == "%inline");
        if !is_name(at) {
            return false;
        }
        if self.opens_arguments(at) {
            at += 2;
            while is_name(at) && self.is_mark(at + 1, ',') {
                at += 2;
            }
            if !is_name(at) || !self.is_mark(at + 1, ')') {
                return false;
            }
            at += 1;
        }
        if self.is_mark(at + 1, '[') && self.is_mark(at + 3, ']') {
            at += 3;
        }
        self.is_mark(at + 1, ':')
    }

    pub fn rules(&mut self) -> Option<Rules> {
        let is_inline = self.peek().kind == Kind::Directive;
        if is_inline {
            self.directive_name();
        }
        let (lhs, parameters) = self.symbol_with_parameters()?;
        let label = self.label()?;
        self.eat(':');
        let mut alternatives = Vec::new();
        loop {
            let (mut alternative, first) = (Alternative::default(), self.peek().place);
            let is_sound = self.alternative(&mut alternative, Within::default());
            if is_sound.is_none() || !self.ends_alternative() {
                if is_sound.is_some() {
                    self.report_expected("a symbol, an action, `|` or `;`");
                }
                while !self.ends_alternative() {
                    self.next();
                }
            }
            alternative.extent = self.extent_from(first);
            alternatives.push(alternative);
            while self.eat(';') {}
            if !self.eat('|') {
                break;
            }
        }
        Some(Rules {
            lhs,
            parameters,
            label,
            is_inline,
            alternatives,
        })
    }

    fn ends_alternative(&self) -> bool {
        match self.peek().kind {
            Kind::End | Kind::Divider | Kind::Prologue | Kind::Mark('|' | ';') => true,
            Kind::Directive => !self.at_rule_directive(),
            _ => self.at_rules(),
        }
    }

    fn label(&mut self) -> Option<Option<Word>> {
        // Any other bracket is taken for the option of EBNF.
        let is_name = self.ahead(1).kind == Kind::Name && self.is_mark(2, ']');
        if !(is_name || self.last_place().end == self.peek().place.start) || !self.eat('[') {
            return Some(None);
        }
        let label = self.name()?;
        if self.eat(']') {
            Some(Some(label))
        } else {
            self.expected("`]`")
        }
    }

    fn alternative(&mut self, alternative: &mut Alternative, within: Within) -> Option<()> {
        alternative.place = self.last_place();
        let mut empty = None;
        loop {
            if !within.is_argument {
                self.skip_stray_commas();
            }
            match self.peek().kind {
                Kind::Directive if self.at_rule_directive() => {
                    self.rule_directive(alternative, &mut empty)?;
                }
                Kind::Mark('=') if self.ahead(1).kind == Kind::Braced => {
                    let place = self.next().place;
                    let warning =
                        Diagnostic::warning(Category::Deprecated, place, "an action needs no `=`");
                    self.report(warning.write(place, ""));
                }
                _ if self.at_element() => {
                    let element = self.element(within)?;
                    settle_last_action(alternative);
                    alternative.elements.push(element);
                }
                _ => break,
            }
        }
        self.finish(alternative, empty);
        Some(())
    }

    fn at_element(&self) -> bool {
        match self.peek().kind {
            Kind::Tag | Kind::Braced | Kind::Predicate | Kind::Mark('(' | '[') => true,
            _ => self.at_symbol() || self.at_unquoted(),
        }
    }

    fn finish(&mut self, alternative: &mut Alternative, empty: Option<Place>) {
        // A predicate gives no value, so even the last stands in its rule as a mid-rule action does.
        let is_final = |last: &mut Element| matches!(&last.part, Part::Action { block, .. } if !block.is_predicate);
        if let Some(last) = alternative.elements.pop_if(is_final)
            && let Part::Action { block, tag, .. } = last.part
        {
            if let Some(tag) = &tag {
                let message = "only a mid-rule action takes a type; this one is ignored";
                self.warn(Category::Other, tag.place, message);
            }
            alternative.action = Some(block);
        } else {
            settle_last_action(alternative);
        }
        // Most rules have one element, and room for four is megabytes in a large grammar.
        alternative.elements.shrink_to_fit();
        match (&*alternative.elements, empty) {
            (elements @ [first, ..], _) => {
                alternative.place = first.place.through(elements[elements.len() - 1].place);
                if let Some(empty) = empty {
                    let error = Diagnostic::error(empty, "`%empty` in a rule that is not empty");
                    self.report(error.write(empty, ""));
                }
            }
            ([], Some(empty)) => alternative.place = empty,
            ([], None) => {
                let message = "empty rule without `%empty`";
                let warning = Diagnostic::warning(Category::EmptyRule, alternative.place, message);
                let edit = Edit::after(alternative.place, " %empty ");
                self.report(warning.fix_by("write `%empty`", edit));
            }
        }
    }

    fn rule_directive(
        &mut self,
        alternative: &mut Alternative,
        empty: &mut Option<Place>,
    ) -> Option<()> {
        let (name, place) = self.directive_name()?;
        let is_repeated = match name {
            "%prec" => alternative.prec.replace(self.symbol()?).is_some(),
            "%empty" => empty.replace(place).is_some(),
            "%node" if self.at_rules() => return self.expected("the name of a node"),
            "%node" => alternative.node.replace(self.name()?).is_some(),
            "%where" => alternative.equations.replace(self.braced()?).is_some(),
            "%with" => match (alternative.elements.last_mut(), self.braced()?) {
                (Some(last), values) if matches!(last.part, Part::Term(_)) => {
                    last.with.replace(values).is_some()
                }
                _ => {
                    self.error(place, "`%with` must follow the symbol that inherits");
                    false
                }
            },
            "%dprec" | "%merge" => {
                if !matches!(self.peek().kind, Kind::Number(_) | Kind::Tag) {
                    return self.expected(if name == "%dprec" { "a number" } else { "`<`" });
                }
                let (it, is_rank) = (&mut alternative.preference, name == "%dprec");
                match self.peek().kind {
                    Kind::Number(rank @ 1..) if is_rank && it.rank == 0 => it.rank = rank,
                    Kind::Tag if !is_rank && it.merger.is_none() => {
                        let tag = &self.text(self.peek().place)[1..];
                        it.merger = Some(tag.strip_suffix('>').unwrap_or(tag).trim().to_owned());
                    }
                    _ => it.fault = Some(place.through(self.peek().place)),
                }
                self.next();
                self.ignore(name, place);
                false
            }
            _ => return self.expectation(name, place, &mut alternative.expected_conflicts),
        };
        if is_repeated {
            self.error(place, &format!("`{name}` is given twice"));
        }
        Some(())
    }

    fn element(&mut self, within: Within) -> Option<Element> {
        let start = self.peek().place;
        let mut tag = None;
        if self.peek().kind == Kind::Tag {
            if let Some((label, name)) = self.bracketed_symbol() {
                return Some(self.bracketed(label, name));
            }
            tag = Some(self.code());
        }
        let part = match self.peek().kind {
            Kind::Braced | Kind::Predicate => Part::Action {
                block: self.block(),
                tag,
                expected_conflicts: ExpectedConflicts::default(),
            },
            _ if tag.is_some() && !self.is_mark(0, '(') => {
                return self
                    .expected("an action or a group after the type (as a token, `<` is '<')");
            }
            _ => Part::Term(self.term(tag, within.depth)?),
        };
        let place = start.through(self.last_place());
        let label = self.label()?;
        if let (Some(label), Kind::Mark('?' | '*' | '+')) = (&label, &self.peek().kind) {
            let error =
                Diagnostic::error(label.place, "the name goes after the operator: `x*[name]`");
            let operator = self.next().inner;
            let moved = Edit::after(place, self.text(operator));
            let edits = vec![moved, Edit::replace(operator, "")];
            self.report(error.fix("move the operator", edits));
        }
        Some(Element {
            part,
            label,
            with: None,
            place,
        })
    }

    /// The label and the name, if the next tag is a `<expr>` of BNF or a `<n:NUM>` of LALRPOP.
    fn bracketed_symbol(&self) -> Option<(&'a str, &'a str)> {
        let tag = self.text(self.peek().inner);
        let (label, name) = tag.split_once(':').unwrap_or(("", tag));
        let (label, name) = (label.trim(), name.trim());
        let next = &self.ahead(1).kind;
        let is_type =
            label.is_empty() && matches!(next, Kind::Braced | Kind::Predicate | Kind::Mark('('));
        let are_names = name_length(name) + name_length(label) == name.len() + label.len();
        (!is_type && !name.is_empty() && are_names).then_some((label, name))
    }

    /// Reports such a tag, and reads it as a symbol.
    fn bracketed(&mut self, label: &str, name: &str) -> Element {
        let place = self.next().place;
        let mut error = Diagnostic::error(place, "a symbol is not written in `<...>`");
        let mut word = None;
        if label.is_empty() {
            error = error.write(place, name);
        } else {
            error = (error.note(format!("the action calls its value `${label}`")))
                .write(place, &format!("{name}[{label}]"));
            let text = label.to_owned();
            word = Some(Word { text, place });
        }
        self.report(error);
        let (spelling, form) = (name.to_owned(), Form::Name);
        Element {
            part: Part::Term(Term::Symbol(Symbol {
                spelling,
                form,
                place,
            })),
            label: word,
            with: None,
            place,
        }
    }

    fn deeper(&mut self, depth: usize) -> Option<usize> {
        if depth < MAX_NESTING {
            return Some(depth + 1);
        }
        let message = format!("groups, arguments and operators nest more than {MAX_NESTING} deep");
        let error = Diagnostic::error(self.peek().place, message);
        self.report(error.note("give the inner part a rule of its own"));
        None
    }

    fn term(&mut self, tag: Option<Code>, mut depth: usize) -> Option<Term> {
        let start = self.peek().place;
        let has_arguments = self.opens_arguments(0);
        let mut term = if matches!(self.peek().kind, Kind::Mark('(' | '[')) {
            let (depth, is_argument) = (self.deeper(depth)?, false);
            self.next();
            let alternatives = self.inner_alternatives(Within { depth, is_argument })?;
            self.close(start)?;
            let place = start.through(self.last_place());
            Term::Group {
                tag,
                alternatives,
                place,
            }
        } else {
            let symbol = self.symbol()?;
            if has_arguments && matches!(symbol.form, Form::Name) {
                let arguments = self.arguments(depth)?;
                Term::Apply(symbol, arguments, start.through(self.last_place()))
            } else {
                Term::Symbol(symbol)
            }
        };
        while let Kind::Mark(operator @ ('?' | '*' | '+')) = self.peek().kind {
            depth = self.deeper(depth)?;
            term = Term::Repeat(Box::new(term), operator, start.through(self.next().place));
        }
        Some(term)
    }

    fn arguments(&mut self, depth: usize) -> Option<Vec<(Term, Option<Word>)>> {
        let (depth, is_argument) = (self.deeper(depth)?, true);
        let (opening, mut arguments) = (self.next().place, Vec::new());
        while arguments.is_empty() || self.eat(',') {
            let start = self.peek().place;
            let alternatives = self.inner_alternatives(Within { depth, is_argument })?;
            let place = start.through(self.last_place().max(start));
            arguments.push(argument(alternatives, place));
        }
        self.close(opening)?;
        Some(arguments)
    }

    /// Those of a group or an argument.
    fn inner_alternatives(&mut self, within: Within) -> Option<Vec<Alternative>> {
        if self.is_mark(0, ')') || self.is_mark(0, ',') {
            return self.expected("a symbol");
        }
        let mut alternatives = Vec::new();
        while alternatives.is_empty() || self.eat('|') {
            let (mut alternative, first) = (Alternative::default(), self.peek().place);
            self.alternative(&mut alternative, within)?;
            alternative.extent = self.extent_from(first);
            alternatives.push(alternative);
        }
        Some(alternatives)
    }

    /// Reads the partner of the bracket at `opening`.
    fn close(&mut self, opening: Place) -> Option<()> {
        let opener = self.text(opening);
        let closer = if opener == "[" { ']' } else { ')' };
        if !self.eat(closer) {
            let label = format!("expected `{closer}` before this");
            let error = Diagnostic::new(Severity::Error, "unclosed parenthesis")
                .label(opening, "opened here")
                .label(self.peek().place, label);
            self.report(error.note(format!("as a token it is '{opener}'")));
            return None;
        }
        if closer == ']' {
            let closing = self.last_place();
            let edits = vec![Edit::replace(opening, "("), Edit::replace(closing, ")?")];
            let error = Diagnostic::error(opening, "brackets make nothing optional")
                .note("as tokens they are '[' and ']'");
            self.report(error.fix("write `( ... )?`", edits));
        }
        Some(())
    }
}

/// An action that turns out to be mid-rule takes the `%expect`s so far, as in Bison.
fn settle_last_action(alternative: &mut Alternative) {
    if let [.., last] = &mut *alternative.elements
        && let Part::Action {
            expected_conflicts, ..
        } = &mut last.part
    {
        *expected_conflicts = std::mem::take(&mut alternative.expected_conflicts);
    }
}

/// An argument that is more than one term is a group.
fn argument(mut alternatives: Vec<Alternative>, place: Place) -> (Term, Option<Word>) {
    let is_term = |it: &mut Element| it.with.is_none() && matches!(it.part, Part::Term(_));
    if let [only] = &mut alternatives[..]
        && only.elements.len() == 1
        && only.action.is_none()
        && only.prec.is_none()
        && only.node.is_none()
        && only.equations.is_none()
        && let Some(element) = only.elements.pop_if(is_term)
        && let Part::Term(term) = element.part
    {
        return (term, element.label);
    }
    let group = Term::Group {
        tag: None,
        alternatives,
        place,
    };
    (group, None)
}
