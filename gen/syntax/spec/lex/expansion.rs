//! Expands the definitions in a pattern. As in flex, that works on their text.

use super::pattern::Node;
use super::pattern_parser::{Parsed, PatternParser, quote_hint};
use super::reader::{is_blank, name_length};
use crate::diagnostic::Diagnostic;
use crate::source::Place;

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
    pub fn skip_definitions_comment(&mut self) -> Parsed<()> {
        if !is_comment(self.rest()) {
            let error = self.error_at(self.at(), "a blank in a definition");
            return Err(error.note("to match a blank, write `\" \"`"));
        }
        self.advance(self.rest().len());
        Ok(())
    }

    pub fn warn_if_choice_leaks(&mut self) {
        let &Frame {
            is_group,
            reference,
            ..
        } = self.frame();
        let text = self.reader.text;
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
                "put parentheses around it to keep it together",
            );
        }
    }

    /// Whether the rule's pattern ends after `length` more bytes.
    pub fn is_at_last(&self, length: usize) -> bool {
        let text = self.reader.text;
        let mut skipped = length;
        self.depth == 0
            && self.frames.iter().enumerate().rev().all(|(index, frame)| {
                let rest = &text[frame.at + std::mem::take(&mut skipped)..frame.end];
                rest.is_empty()
                    || if index == 0 {
                        rest.starts_with(|c| is_blank(c) || c == '\n')
                    } else {
                        is_comment(rest)
                    }
            })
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
        let Some(definition) = self.reader.definitions.get(name) else {
            return Ok(false);
        };
        let body = &self.reader.text[definition.body.clone()];
        let ends_tail =
            self.is_in_tail && self.frames.len() == 1 && self.is_at_last(name.len() + 2);
        let is_bare = self.reader.spec.options.is_original_lex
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
        let Some(definition) = self.reader.definitions.get(name) else {
            let error = Diagnostic::error(reference, format!("undefined definition `{name}`"));
            return Err(error.suggest(name, self.reader.definitions.keys().copied()));
        };
        let std::ops::Range { start: at, end } = definition.body;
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

/// Whether the rest of a definition's line is blanks and then a comment.
fn is_comment(rest: &str) -> bool {
    let comment = rest.trim_start_matches(is_blank);
    comment.len() < rest.len()
        && (comment.starts_with("//") || comment.starts_with("/*") && comment.ends_with("*/"))
}
