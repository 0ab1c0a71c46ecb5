//! Expands the definitions in a pattern. As in flex, that works on their text.

use super::pattern::Node;
use super::pattern_parser::{Parsed, PatternParser, quote_hint};
use oxyacc_syntax::diagnostic::{Diagnostic, nearest};
use oxyacc_syntax::source::Place;
use oxyacc_syntax::spec::lex::name_length;

/// The text of the rule, or of a definition that is being expanded.
pub struct Frame {
    pub start: usize,
    pub at: usize,
    pub end: usize,
    /// Otherwise the text runs on into what follows the reference.
    pub is_group: bool,
    pub reference: Place,
}

impl<'a> PatternParser<'_, 'a> {
    pub fn warn_if_choice_leaks(&mut self) {
        let &Frame {
            is_group,
            reference,
            ..
        } = self.frame();
        let text = self.resolver.text;
        let (before, after) = (
            &text[..reference.start as usize],
            &text[reference.end as usize..],
        );
        let stands_alone = before.ends_with(['/', '|', '(', '>', '\n', ' ', '\t'])
            && after.starts_with(['|', ')', '\n', ' ', '\t']);
        if !is_group && !stands_alone && self.depth == 0 {
            let message = "as in flex, this definition is expanded without parentheses, so its `|` splits the whole pattern";
            self.warn(
                reference,
                message,
                &format!("({})", &text[reference.range()]),
            );
        }
    }

    /// Whether the rule's pattern ends after `length` more bytes.
    pub fn is_at_last(&self, length: usize) -> bool {
        self.depth == 0 && self.frames.iter().map(|it| it.end - it.at).sum::<usize>() == length
    }

    /// The name in a `{name}` that comes next.
    fn reference(&self) -> Option<&'a str> {
        let rest = &self.rest()[1..];
        let (name, after) = rest.split_at(name_length(rest));
        (!name.is_empty() && after.starts_with('}')).then_some(name)
    }

    /// flex leaves out the parentheses where they would hide a `^` or a `$`, and at the end of
    /// trailing context.
    pub fn expand_without_group(&mut self) -> Parsed<bool> {
        let Some(name) = self.reference() else {
            return Ok(false);
        };
        let Some(&id) = self.resolver.definitions.get(name) else {
            return Ok(false);
        };
        let body = &self.resolver.text[self.resolver.model.definitions[id].pattern.range()];
        let ends_tail =
            self.is_in_tail && self.frames.len() == 1 && self.is_at_last(name.len() + 2);
        let is_bare = self.resolver.model.options.is_original_lex
            || body.starts_with('^')
            || body.ends_with('$')
            || ends_tail;
        if is_bare {
            self.expand(name, false)?;
        }
        Ok(is_bare)
    }

    pub fn definition(&mut self) -> Parsed<Node> {
        let start = self.at();
        let Some(name) = self.reference() else {
            let error = self.error_at(start, "expected a definition's name or a count after `{`");
            if matches!(self.rest().as_bytes(), [_, b',', b'0'..=b'9', ..]) {
                return Err(error.write(self.resolver.place(start..start + 2), "{0,"));
            }
            return Err(error
                .note("an action comes after its pattern and a blank")
                .note(quote_hint('{')));
        };
        self.expand(name, true)?;
        let body = self.nested(start)?;
        if self.peek()?.is_some() {
            return Err(self
                .error_at(self.at(), "this `)` closes nothing")
                .note(quote_hint(')')));
        }
        self.frames.pop();
        Ok(body)
    }

    fn expand(&mut self, name: &str, is_group: bool) -> Parsed<()> {
        let start = self.at();
        self.advance(name.len() + 2);
        let reference = self.since(start);
        let Some(&id) = self.resolver.definitions.get(name) else {
            let error = Diagnostic::error(reference, format!("undefined definition `{name}`"));
            let meant = nearest(name, self.resolver.definitions.keys().copied());
            return Err(error.suggest_at(&[self.resolver.place(start + 1..self.at() - 1)], meant));
        };
        let std::ops::Range { start: at, end } =
            self.resolver.model.definitions[id].pattern.range();
        if self.frames.iter().any(|frame| frame.start == at) {
            let error =
                Diagnostic::error(reference, format!("`{name}` is defined in terms of itself"));
            return Err(error
                .note("a pattern cannot be recursive: use `*`, start conditions or the grammar"));
        }
        self.check_depth(self.depth + 1, start)?;
        self.charge(end - at, reference)?;
        self.frames.push(Frame {
            start: at,
            at,
            end,
            is_group,
            reference,
        });
        Ok(())
    }
}
