//! From a grammar as it was written to the checked [`Grammar`].
//!
//! The rules go through three forms. A *draft* has only symbols on its right-hand side, in place of
//! groups, operators, instances, mid-rule actions and attributes. A *layout* is a draft with its
//! `%inline` symbols filled in. A *plain* rule is a layout, or an action embedded in one.

mod assemble;
mod attributes;
mod contexts;
mod declarations;
mod defines;
mod drafts;
mod foreign;
mod instances;
mod layouts;
mod lexer_tokens;
mod scripts;
mod symbols;
#[cfg(test)]
mod tests;
mod types;
mod useless;
mod values;

use super::Grammar;
use super::settings::Settings;
use declarations::Declared;
use drafts::Draft;
use instances::Templates;
use layouts::{Layout, Plain};
pub use lexer_tokens::vocabulary_of;
use oxyacc_syntax::diagnostic::{Category, Diagnostic, Diagnostics, Severity};
use oxyacc_syntax::source::Place;
use oxyacc_syntax::spec::yacc::Spec;
use oxyacc_syntax::util::order::Order;
use oxyacc_syntax::vocabulary::LexerTokens;
use scripts::Script;
use symbols::Symbols;

/// What is asked for beside the spec.
#[derive(Clone, Copy, Debug, Default)]
pub struct Request<'a> {
    /// `-D`, which wins over `%define`.
    pub defines: &'a [(String, String)],
    /// Drop all code, types and parameters. The tables stay the same.
    pub no_actions: bool,
    /// Code will be generated, so what is a [`Severity::GenerationError`] needs no warning too.
    pub generates: bool,
    /// Leave the useless rules in. No parser can be built from the result.
    pub keeps_useless: bool,
}

/// Gives `None` if the spec has an error, also one that reading it reported.
pub fn check(
    spec: &Spec,
    request: &Request<'_>,
    lexer: Option<&LexerTokens>,
    diagnostics: &mut Diagnostics,
) -> Option<Grammar> {
    let mut checker = Checker::new(spec, request, lexer);
    let grammar = checker.run().filter(|_| checker.is_sound());
    let mut found = checker.found.list;
    // A parameterized rule has its faults once for each instance.
    let place = |it: &Diagnostic| it.labels.first().map(|(place, _)| *place);
    found.order_by(|a, b| (place(a), &a.message).cmp(&(place(b), &b.message)));
    found.dedup_by(|a, b| (place(a), &a.message) == (place(b), &b.message));
    diagnostics.list.append(&mut found);
    diagnostics.list.order_by_key(place);
    grammar
}

struct Checker<'a> {
    spec: &'a Spec,
    request: &'a Request<'a>,
    lexer: Option<&'a LexerTokens>,
    found: Diagnostics,
    settings: Settings,
    declared: Declared<'a>,
    symbols: Symbols<'a>,
    templates: Templates<'a>,
    drafts: Vec<Draft<'a>>,
    scripts: Vec<Script>,
    layouts: Vec<Layout>,
    plains: Vec<Plain>,
    mid_rule_count: usize,
    /// Whether there is code to keep: it is wanted, and nothing shows it to be C or the like.
    has_rust_code: bool,
}

impl<'a> Checker<'a> {
    fn new(spec: &'a Spec, request: &'a Request<'a>, lexer: Option<&'a LexerTokens>) -> Self {
        Self {
            spec,
            request,
            lexer,
            found: Diagnostics::default(),
            settings: Settings::default(),
            declared: Declared::default(),
            symbols: Symbols::new(Place::new(spec.file, 0..0)),
            templates: Templates::default(),
            drafts: Vec::new(),
            scripts: Vec::new(),
            layouts: Vec::new(),
            plains: Vec::new(),
            mid_rule_count: 0,
            has_rust_code: false,
        }
    }

    fn run(&mut self) -> Option<Grammar> {
        self.apply_defines();
        self.has_rust_code = !self.request.no_actions && !self.finds_foreign_code();
        self.read_declarations();
        self.adopt_lexer_tokens();
        self.draft_rules();
        if self.templates.is_exhausted {
            return None;
        }
        let is_closed = self.check_symbols();
        self.choose_starts()?;
        self.lay_out()?;
        let tokens = self.number_tokens();
        // With a symbol or some text missing, every rule around it would seem useless.
        if is_closed && !self.spec.is_faulty {
            self.remove_useless();
        }
        let contexts = self.left_contexts();
        let types = self.assign_types(&contexts);
        Some(self.assemble(&tokens, &types, &contexts))
    }

    fn is_sound(&self) -> bool {
        !self.spec.is_faulty && !self.found.has_errors()
    }

    /// How many names a suggestion may be chosen from. Each costs a look at all of them, so only
    /// the first faults get one.
    fn suggestion_limit(&self) -> usize {
        if self.found.list.len() < 30 {
            usize::MAX
        } else {
            0
        }
    }

    fn error(&mut self, place: Place, message: impl Into<String>) {
        self.found.push(Diagnostic::error(place, message));
    }

    fn warn(&mut self, category: Category, place: Place, message: impl Into<String>) {
        self.found
            .push(Diagnostic::warning(category, place, message));
    }

    /// Reports a fault that only stands in the way of generating the user's code.
    fn refuse_code(&mut self, error: Diagnostic) {
        if self.has_rust_code {
            let severity = Severity::GenerationError;
            self.found.push(Diagnostic { severity, ..error });
        }
    }
}

/// The grammar of a spec that has no error, for the tests of later passes.
pub fn from_text(text: &str) -> Grammar {
    let (mut sources, mut diagnostics) = Default::default();
    let file =
        oxyacc_syntax::source::decode("test.y", text.as_bytes(), &mut sources, &mut diagnostics);
    let mut load = |_: &str, _: &str| Err("no files here".to_owned());
    let spec =
        oxyacc_syntax::spec::yacc::read(file.unwrap(), &mut sources, &mut load, &mut diagnostics);
    check(&spec, &Request::default(), None, &mut diagnostics)
        .unwrap_or_else(|| panic!("{text}\n{:#?}", diagnostics.list))
}
