//! What only the editor and the tests of later passes ask of the front end.

use crate::model::{Definition, Model};
use crate::reporter::Reporter;
use crate::settings::Settings;
use crate::{Grammar, Request, check, lower, resolve};
use oxyacc_syntax::source::{self, FileId, Place};
use oxyacc_syntax::spec::yacc;

impl Settings {
    /// The variables of `%define` that have a meaning in Rust.
    pub fn variables() -> std::str::Split<'static, char> {
        resolve::HONOURED.split(' ')
    }
}

impl Model {
    /// The name or reference at an offset, and what it refers to.
    pub fn link_at(&self, file: FileId, offset: u32) -> Option<(Place, Definition)> {
        let holds = |it: &Place| it.file == file && it.start <= offset && offset < it.end;
        self.links.iter().copied().find(|(place, _)| holds(place))
    }

    pub fn place_of(&self, definition: Definition) -> Place {
        match definition {
            Definition::Symbol(symbol) => self.symbols[symbol].place,
            Definition::Parameter(place) => place,
            Definition::Attribute(attribute) => self.attributes[attribute].place,
            Definition::Member(member) => self.uses[member].place,
            Definition::Result(rule) => self.rules[rule].place,
        }
    }

    /// Whether the grammar's code is C or the like.
    pub fn has_foreign_code(&self) -> bool {
        resolve::foreign_code(&self.syntax, self.has_lexer).is_some()
    }

    /// BNF for an editor, in which each symbol is kept, whatever errors the spec has. No parser can
    /// be built from it. The model forgets its `%inline`s.
    pub fn lower_as_written(&mut self) -> Option<Grammar> {
        for symbol in &mut self.symbols {
            symbol.is_inline = false;
        }
        let request = Request {
            keeps_useless: true,
            ..Request::default()
        };
        let silent = Reporter {
            has_rust_code: !self.has_foreign_code(),
            ..Reporter::default()
        };
        Some(lower::lower(self, &request, &silent)?.grammar)
    }

    /// The names of the parameterized rules that every grammar may use.
    pub fn standard_rules() -> Vec<&'static str> {
        let mut names = Vec::new();
        resolve::standard::add_names(&mut names);
        names
    }
}

/// The grammar of a spec that has no error, for the tests of later passes.
pub fn from_text(text: &str) -> Grammar {
    let (mut sources, mut diagnostics) = Default::default();
    let file = source::decode("test.y", text.as_bytes(), &mut sources, &mut diagnostics);
    let mut load = |_: &str, _: &str| Err("no files here".to_owned());
    let spec = yacc::read(file.unwrap(), &mut sources, &mut load, &mut diagnostics);
    let (_, grammar) = check(spec, &Request::default(), None, &mut diagnostics);
    grammar.unwrap_or_else(|| panic!("{text}\n{:#?}", diagnostics.list))
}
