//! Expands the definitions in a pattern. As in flex, that works on their text.

use super::pattern::Node;
use super::pattern_parser::{Parsed, PatternParser, quote_hint};
use oxyacc_syntax::diagnostic::{Diagnostic, nearest};
use oxyacc_syntax::source::Place;
use oxyacc_syntax::spec::lex::name_length;
use oxyacc_syntax::util::text::{first_char, last_char};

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
        let (text, reference) = (self.resolver.text, self.frame().reference);
        let stands_alone = "/|(>\n \t".contains(last_char(&text[..reference.start as usize]))
            && "|)\n \t".contains(first_char(&text[reference.end as usize..]));
        if !self.frame().is_group && !stands_alone && self.depth == 0 {
            let message = "as in flex, this definition is expanded without parentheses, so its `|` splits the whole pattern";
            let grouped = format!("({})", &text[reference.range()]);
            self.warn(reference, message, &grouped);
        }
    }

    /// Whether the rule's pattern ends after `length` more bytes.
    pub fn is_at_last(&self, length: usize) -> bool {
        let left = (self.frames.iter()).fold(0, |left, frame| left + frame.end - frame.at);
        self.depth == 0 && left == length
    }

    /// The name in a `{name}` that comes next.
    fn reference(&self) -> Option<&'a str> {
        let rest = &self.rest()[1..];
        let length = name_length(rest);
        (length > 0 && rest[length..].starts_with('}')).then_some(&rest[..length])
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
            let message = "expected a definition's name or a count after `{`";
            let error = Diagnostic::error(self.resolver.character_place(start), message);
            return Err(self.fail(match self.rest().as_bytes() {
                [_, b',', b'0'..=b'9', ..] => {
                    error.write(self.resolver.place(start..start + 2), "{0,")
                }
                _ => (error.note("an action comes after its pattern and a blank"))
                    .note(quote_hint('{')),
            }));
        };
        self.expand(name, true)?;
        let body = self.nested(start)?;
        if self.peek()?.is_some() {
            return Err(self.fail_next("this `)` closes nothing", ')'));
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
            let name = self.resolver.place(start + 1..self.at() - 1);
            return Err(self.fail(error.suggest_at(&[name], meant)));
        };
        let std::ops::Range { start: at, end } =
            self.resolver.model.definitions[id].pattern.range();
        if self.frames.iter().any(|frame| frame.start == at) {
            let message = format!("`{name}` is defined in terms of itself");
            let note = "a pattern cannot be recursive: use `*`, start conditions or the grammar";
            return Err(self.fail_in(reference, &message, note));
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
