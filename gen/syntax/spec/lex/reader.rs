//! The state of reading, and steps that all sections share.

use super::{Condition, Spec, options};
use crate::code::Dialect;
use crate::diagnostic::{Diagnostic, Diagnostics, Severity};
use crate::source::{Code, FileId, Place, Sources};
use crate::util::hash::{Map, Set};
use regex_syntax::hir::ClassUnicode;
use std::ops::Range;
use std::rc::Rc;

/// Past this many errors the file is hardly a lexer, and each more may cost a scan of the rest.
const MAX_ERRORS: usize = 100;
pub const NO_BREAK_SPACES: [char; 3] = ['\u{a0}', '\u{2007}', '\u{202f}'];
pub const TYPOGRAPHIC_QUOTES: [char; 5] = ['‘', '’', '“', '”', '„'];

pub struct Definition {
    pub name_place: Place,
    pub body: Range<usize>,
}

pub struct Reader<'a> {
    pub file: FileId,
    pub text: &'a str,
    pub legacy_bytes: &'a [u32],
    pub at: usize,
    pub dialect: Dialect,
    pub spec: Spec,
    pub definitions: Map<&'a str, Definition>,
    pub condition_ids: Map<&'a str, u32>,
    pub inclusive_count: usize,
    pub properties: Map<&'a str, Rc<ClassUnicode>>,
    /// The size of all patterns so far, with their definitions expanded.
    pub expansion: usize,
    /// Options and directives that mean nothing in Rust.
    pub meaningless: Vec<Place>,
    pub has_unclosed_code: bool,
    pub diagnostics: Diagnostics,
    reported: Set<(Option<Place>, String)>,
    error_count: usize,
    /// What is found after that comes of the rule being cut short.
    has_reported_limit: bool,
}

impl<'a> Reader<'a> {
    pub fn read(file: FileId, sources: &'a Sources, switches: &[String], dialect: Dialect) -> Self {
        let mut reader = Self {
            file,
            text: &sources.files[file].text,
            legacy_bytes: &sources.files[file].legacy_bytes,
            at: 0,
            dialect,
            spec: Spec::default(),
            definitions: Map::default(),
            condition_ids: [("INITIAL", 0)].into_iter().collect(),
            inclusive_count: 1,
            properties: Map::default(),
            expansion: 0,
            meaningless: Vec::new(),
            has_unclosed_code: false,
            diagnostics: Diagnostics::default(),
            reported: Set::default(),
            error_count: 0,
            has_reported_limit: false,
        };
        reader.spec.reads_as_c = dialect == Dialect::CFamily;
        reader.spec.conditions.push(Condition {
            name: "INITIAL".to_owned(),
            is_exclusive: false,
            place: Place::new(file, 0..0),
        });
        let has_rules = reader.definitions_section();
        // No pattern has been read yet, not even a definition's, so a switch can still shape them.
        for (name, is_on) in switches.iter().filter_map(|it| options::switch(it)) {
            reader.spec.options.set(name, is_on);
        }
        if has_rules && reader.rules_section() {
            reader.add_items(reader.at..reader.text.len());
        }
        reader.note_meaningless();
        reader.look_for_c();
        reader.spec.is_faulty = reader.error_count > 0;
        reader
    }

    /// Says each thing once, though a definition is read at each of its uses.
    pub fn report(&mut self, diagnostic: Diagnostic) {
        let place = diagnostic.labels.first().map(|label| label.0);
        if !self.has_reported_limit && self.reported.insert((place, diagnostic.message.clone())) {
            self.error_count += usize::from(diagnostic.severity == Severity::Error);
            self.has_reported_limit = self.expansion > self.spec.options.limits.expansion;
            self.diagnostics.push(diagnostic);
        }
    }

    /// Counts `size` against the limit on expansion. Past that, reading stops.
    pub fn charge(&mut self, size: usize, place: Place) -> Result<(), Diagnostic> {
        let limit = self.spec.options.limits.expansion;
        self.expansion += size;
        if self.expansion <= limit {
            return Ok(());
        }
        self.error_count = MAX_ERRORS;
        let message =
            format!("with this rule, the patterns expand to more than the limit of {limit} bytes");
        let hint =
            "use `+` or `*` in place of copies, or raise the limit with `%option max-expansion=N`";
        Err(Diagnostic::error(place, message).note(hint))
    }

    pub fn gives_up(&self) -> bool {
        self.error_count >= MAX_ERRORS
    }

    pub fn place(&self, range: Range<usize>) -> Place {
        Place::new(self.file, range)
    }

    pub fn code(&self, range: Range<usize>) -> Code {
        Code {
            text: self.text[range.clone()].to_owned(),
            place: self.place(range),
        }
    }

    pub fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    pub fn eat(&mut self, prefix: &str) -> bool {
        let is_there = self.rest().starts_with(prefix);
        self.at += if is_there { prefix.len() } else { 0 };
        is_there
    }

    pub fn take_while(&mut self, keeps: impl Fn(char) -> bool) -> &'a str {
        let rest = self.rest();
        let length = rest.find(|c| !keeps(c)).unwrap_or(rest.len());
        self.at += length;
        &rest[..length]
    }

    pub fn name(&mut self) -> Option<(&'a str, Place)> {
        let (start, rest) = (self.at, self.rest());
        self.at += name_length(rest);
        (self.at > start).then(|| (&self.text[start..self.at], self.place(start..self.at)))
    }

    pub fn line_end(&self, from: usize) -> usize {
        (self.text[from..].find('\n')).map_or(self.text.len(), |length| from + length)
    }

    pub fn is_at_line_end(&self) -> bool {
        matches!(self.rest().as_bytes(), [] | [b'\n', ..])
    }

    pub fn skip_line(&mut self) {
        self.at = (self.line_end(self.at) + 1).min(self.text.len());
    }

    pub fn skip_blanks(&mut self) {
        loop {
            self.take_while(is_blank);
            if !self.rest().starts_with(NO_BREAK_SPACES) {
                return;
            }
            self.report(no_break_space(self.character_place(self.at)));
            self.take_while(|c| NO_BREAK_SPACES.contains(&c));
        }
    }

    /// Skips blanks and comments, but no line end outside a comment.
    pub fn skip_trivia(&mut self) {
        loop {
            self.skip_blanks();
            if self.rest().starts_with("//") {
                self.at = self.line_end(self.at);
            } else if !self.rest().starts_with("/*") {
                return;
            } else if let Some(length) = self.rest()[2..].find("*/") {
                self.at += length + 4;
            } else {
                self.unclosed(self.at..self.at + 2);
                self.at = self.text.len();
            }
        }
    }

    pub fn skip_trivia_and_lines(&mut self) {
        self.skip_trivia();
        while self.eat("\n") {
            self.skip_trivia();
        }
    }

    pub fn character_place(&self, at: usize) -> Place {
        let length = self.text[at..].chars().next().map_or(0, char::len_utf8);
        self.place(at..at + length)
    }

    /// An error at the next character.
    pub fn expected(&self, what: &str) -> Diagnostic {
        let place = self.character_place(self.at);
        if self.rest().starts_with(TYPOGRAPHIC_QUOTES) {
            return typographic_quote(place);
        }
        Diagnostic::error(place, format!("expected {what}"))
    }

    pub fn unclosed(&mut self, opening: Range<usize>) {
        let what = match &self.text[opening.clone()] {
            "/*" => "comment".to_owned(),
            bracket if bracket.ends_with('{') => format!("`{bracket}`"),
            _ => "string".to_owned(),
        };
        self.has_unclosed_code = true;
        let message = format!("unclosed {what}: it opens here and is never closed");
        self.report(Diagnostic::error(self.place(opening), message));
    }

    fn note_meaningless(&mut self) {
        let Some(&first) = self.meaningless.first() else {
            return;
        };
        let names = self.meaningless.iter();
        let names: Vec<String> = names
            .map(|place| format!("`{}`", &self.text[place.range()]))
            .collect();
        let message = format!("without effect in Rust: {}", names.join(", "));
        self.report(Diagnostic::new(Severity::Note, message).label(first, ""));
    }
}

pub fn is_blank(c: char) -> bool {
    matches!(c, ' ' | '\t' | '\r' | '\x0b' | '\x0c')
}

/// The length of the name of a definition, a start condition or an option at the start of `text`.
pub fn name_length(text: &str) -> usize {
    if !text.starts_with(|c: char| c.is_alphabetic() || c == '_') {
        return 0;
    }
    (text.find(|c: char| !c.is_alphanumeric() && c != '_' && c != '-')).unwrap_or(text.len())
}

pub fn no_break_space(place: Place) -> Diagnostic {
    Diagnostic::error(place, "this is a no-break space, not an ordinary blank")
        .note("replace it with a space; to match one, write `\\u{a0}`")
}

pub fn typographic_quote(place: Place) -> Diagnostic {
    Diagnostic::error(place, "this is a typographic quote")
        .note("replace it with a plain `\"` or `'`")
}
