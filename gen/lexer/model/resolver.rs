//! Makes the model, by one pass over the entries of the syntax.

use super::options;
use super::{Condition, Definition, DefinitionId, Model, Rule, Target};
use crate::hir::ClassUnicode;
use crate::{ConditionId, LexActionId};
use oxyacc_syntax::diagnostic::{Category, Diagnostic, Diagnostics, Severity};
use oxyacc_syntax::source::{FileId, Place, Sources};
use oxyacc_syntax::spec::lex::{Entry, Form, Lexeme, MAX_ERRORS, Selection, Spec};
use oxyacc_syntax::util::hash::{Map, Set};
use oxyacc_syntax::util::iter::Gather;
use oxyacc_syntax::util::order::Order;
use oxyacc_syntax::util::text::{first_char, join};
use std::rc::Rc;

#[derive(Default)]
pub struct Resolver<'a> {
    file: FileId,
    pub text: &'a str,
    pub legacy_bytes: &'a [u32],
    pub model: Model,
    pub definitions: Map<&'a str, DefinitionId>,
    conditions: Map<&'a str, ConditionId>,
    inclusive_count: usize,
    /// The conditions of each open scope, with those of the scopes around it.
    scopes: Vec<Vec<ConditionId>>,
    /// How many times a scope has started or ended.
    stretch: usize,
    /// For each condition, the `<<EOF>>` that serves it, if one does.
    ends: Vec<Place>,
    pub properties: Map<&'a str, Rc<ClassUnicode>>,
    /// The size of all patterns so far, with their definitions expanded.
    expansion: usize,
    /// How many of the items come from `%top`.
    pub top_count: usize,
    /// Options and directives that mean nothing in Rust.
    pub meaningless: Vec<Place>,
    /// Characters in patterns that were no UTF-8 in the file.
    pub legacy_characters: Vec<Place>,
    found: Diagnostics,
    /// Each message, and each site of a hint that has been looked at.
    pub reported: Set<(Option<Place>, String)>,
    error_count: usize,
}

impl Model {
    /// `switches` are `%option`s from the command line, such as `nodefault`. They win over the spec's.
    pub fn new(
        spec: &Spec,
        sources: &Sources,
        switches: &[String],
        diagnostics: &mut Diagnostics,
    ) -> Self {
        let mut resolver = Resolver::new(spec, sources);
        for entry in &spec.entries {
            if resolver.error_count < MAX_ERRORS {
                resolver.entry(entry, spec, switches);
            }
        }
        resolver.check_last_rule();
        resolver.note_meaningless();
        resolver.check_legacy_characters(sources);
        resolver.link_references(spec);
        resolver.look_for_c();
        resolver.model.is_faulty = resolver.error_count > 0;
        resolver.model.pass_on(resolver.found, diagnostics);
        resolver.model
    }
}

impl<'a> Resolver<'a> {
    fn new(spec: &Spec, sources: &'a Sources) -> Self {
        let mut resolver = Self {
            file: spec.file,
            text: &sources.files[spec.file].text,
            legacy_bytes: &sources.files[spec.file].legacy_bytes,
            ..Self::default()
        };
        resolver.model.dialect = spec.dialect;
        resolver.declare_condition("INITIAL", resolver.place(0..0), false);
        resolver
    }

    fn entry(&mut self, entry: &Entry, spec: &Spec, switches: &[String]) {
        self.stretch += usize::from(matches!(entry.form, Form::ScopeStart(_) | Form::ScopeEnd));
        match entry.form {
            Form::Definition { name, pattern } => self.define(name, pattern),
            Form::Conditions {
                ref names,
                is_exclusive,
            } => {
                for &name in names.iter() {
                    self.declare_condition(&self.text[name.range()], name, is_exclusive)
                }
            }
            Form::Options(ref options) => {
                for &(name, value) in options {
                    self.apply_option(name, value);
                }
            }
            Form::Obsolete(place) => self.meaningless.push(place),
            Form::Tokens { ref numbers, .. } => self.meaningless.extend_from_slice(numbers),
            Form::Code(role, place) => self.add_code(role, place),
            // No pattern has been parsed yet, so a switch can still shape them all.
            Form::RulesMark => {
                for switch in switches {
                    if let Some((name, is_on)) = options::switch(switch) {
                        self.model.options.set(name, is_on);
                    }
                }
            }
            Form::ScopeStart(ref selection) => {
                let brace = self.character_place(entry.place.end as usize - 1);
                let conditions = self.select(Some(selection), brace);
                self.scopes.push(conditions.unwrap_or_default());
            }
            Form::ScopeEnd => drop(self.scopes.pop()),
            Form::Rule {
                ref conditions,
                pattern,
                is_at_end,
                action,
            } => {
                let whole = start_of_rule(spec, entry, pattern).through(entry.place);
                let is_sound = self.add_rule(conditions.as_ref(), pattern, whole, is_at_end);
                if let Some(action) = action {
                    self.model.actions.push(self.code(action));
                }
                // What follows a faulty pattern may be no action, and its errors would mislead.
                if !is_sound {
                    return;
                }
                if action.is_none() {
                    self.check_bar(pattern.end as usize..entry.place.end as usize);
                }
            }
            Form::Params(_) | Form::Nothing => {}
        }
        for error in entry.errors.iter() {
            self.report(error.clone());
        }
    }

    /// Says each thing once, though a definition is parsed at each of its uses.
    pub fn report(&mut self, diagnostic: Diagnostic) {
        let place = diagnostic.labels.first().map(|label| label.0);
        let key = (place, diagnostic.message.clone());
        if self.error_count < MAX_ERRORS && self.reported.insert(key) {
            self.error_count += usize::from(diagnostic.severity == Severity::Error);
            self.found.push(diagnostic);
        }
        if self.expansion > self.model.options.limits.expansion {
            self.error_count = MAX_ERRORS;
        }
    }

    /// Counts `size` against the limit on expansion. Past that, the rest of the spec is left out.
    pub fn charge(&mut self, size: usize, place: Place) -> Result<(), Diagnostic> {
        let limit = self.model.options.limits.expansion;
        self.expansion += size;
        if self.expansion <= limit {
            return Ok(());
        }
        let message =
            format!("with this rule, the patterns expand to more than the limit of {limit} bytes");
        let hint =
            "use `+` or `*` in place of copies, or raise the limit with `%option max-expansion=N`";
        Err(Diagnostic::error(place, message).note(hint))
    }

    pub fn place(&self, range: std::ops::Range<usize>) -> Place {
        Place::new(self.file, range)
    }

    pub fn character_place(&self, at: usize) -> Place {
        self.place(at..at + self.text[at..].chars().next().map_or(0, char::len_utf8))
    }

    fn define(&mut self, name: Place, pattern: Place) {
        let text = &self.text[name.range()];
        if let Some(&first) = self.definitions.get(text) {
            let error = Diagnostic::error(name, format!("`{text}` is defined twice"));
            let first = self.model.definitions[first].name;
            return self.report(error.label(first, "first defined here"));
        }
        (self.definitions).insert(text, DefinitionId::new(self.model.definitions.len()));
        self.model.definitions.push(Definition { name, pattern });
    }

    /// This goes by the syntax, since a definition that no rule uses is never parsed.
    fn link_references(&mut self, spec: &Spec) {
        for (lexeme, place) in &spec.lexemes {
            if matches!(lexeme, Lexeme::Reference) {
                let name = self.place(place.start as usize + 1..place.end as usize - 1);
                if let Some(&id) = self.definitions.get(&self.text[name.range()]) {
                    self.model.uses.push((name, Target::Definition(id)));
                }
            }
        }
    }

    fn declare_condition(&mut self, name: &'a str, place: Place, is_exclusive: bool) {
        let Some(&id) = self.conditions.get(name) else {
            (self.conditions).insert(name, ConditionId::new(self.model.conditions.len()));
            self.inclusive_count += usize::from(!is_exclusive);
            // This is replaced by the place of its `<<EOF>>` rule before it is read.
            self.ends.push(place);
            return self.model.conditions.push(Condition {
                name: name.to_owned(),
                is_exclusive,
                at_end: None,
                contextual: None,
                place,
            });
        };
        let first = &self.model.conditions[id];
        let message = format!("start condition `{name}` is declared twice");
        let diagnostic = fault(first.is_exclusive != is_exclusive, place, message);
        self.report(match id.0 {
            0 => diagnostic.note("`INITIAL` is built in"),
            _ => diagnostic.label(first.place, "first declared here"),
        });
    }

    /// The conditions of the rule or scope at `place`, with those of the scopes around it.
    fn select(&mut self, selection: Option<&Selection>, place: Place) -> Option<Vec<ConditionId>> {
        let mut conditions = self.scopes.last().cloned();
        if let Some(selection) = selection {
            let all = conditions.get_or_insert_default();
            match selection {
                Selection::All => *all = self.all_conditions(),
                Selection::Named(names) => {
                    for &name in names {
                        self.add_condition(name, all);
                    }
                }
            }
            all.order();
            all.dedup();
        }
        // A rule is as good as copied into each of its conditions.
        let count = conditions.as_ref().map_or(self.inclusive_count, Vec::len);
        if let Err(error) = self.charge(count / 8, self.character_place(place.start as usize)) {
            self.report(error.note("a rule also counts for each start condition that it is in"));
        }
        conditions
    }

    fn all_conditions(&self) -> Vec<ConditionId> {
        ConditionId::all(self.model.conditions.len()).collect_vec()
    }

    fn add_condition(&mut self, place: Place, conditions: &mut Vec<ConditionId>) {
        let name = &self.text[place.range()];
        if let Some(&id) = self.conditions.get(name) {
            self.model.uses.push((place, Target::Condition(id)));
            conditions.push(id);
        } else if self.error_count < MAX_ERRORS {
            self.report(self.model.undeclared_condition(name, place));
        }
    }

    /// Returns whether its pattern is free of errors.
    fn add_rule(
        &mut self,
        selection: Option<&Selection>,
        place: Place,
        whole: Place,
        is_at_end: bool,
    ) -> bool {
        let mut rule = Rule {
            conditions: self.select(selection, place),
            pattern: None,
            action: LexActionId::new(self.model.actions.len()),
            place,
            written: self.code(whole),
            stretch: self.stretch,
        };
        match is_at_end {
            true => self.add_end(&rule),
            false => rule.pattern = self.pattern(place).ok(),
        }
        let is_sound = is_at_end || rule.pattern.is_some();
        self.model.rules.push(rule);
        is_sound
    }

    /// An `<<EOF>>` rule that names no condition serves all that have none so far.
    fn add_end(&mut self, rule: &Rule) {
        let all = || self.all_conditions();
        let served = rule.conditions.clone().unwrap_or_else(all);
        let (mut taken, mut serves_any) = (None, false);
        for &id in &served {
            let at_end = &mut self.model.conditions[id].at_end;
            if at_end.is_some() {
                taken = taken.or(Some(id));
            } else {
                (*at_end, self.ends[id], serves_any) = (Some(rule.action), rule.place, true);
            }
        }
        if let Some(id) = taken
            && (rule.conditions.is_some() || !serves_any)
        {
            let name = &self.model.conditions[id].name;
            let message = format!("start condition `{name}` has an `<<EOF>>` rule already");
            let warning = Diagnostic::warning(Category::Other, rule.place, message);
            self.report(warning.label(self.ends[id], "this one wins"));
        }
    }

    fn check_last_rule(&mut self) {
        match (self.model.rules.last(), self.model.entry_code.first()) {
            (Some(&Rule { action, place, .. }), _)
                if action.index() == self.model.actions.len() =>
            {
                let message =
                    "the action `|` stands for the next rule's, but this rule is the last";
                self.report(Diagnostic::error(place, message));
                let end = place.end as usize;
                self.model.actions.push(self.code(self.place(end..end)));
            }
            (None, Some(code)) => {
                let message = "the lexer has no rules: indented text before the first rule is code";
                let warning = Diagnostic::warning(Category::Other, code.place, message);
                self.report(warning.note("start each pattern in the first column"));
            }
            _ => {}
        }
    }

    fn note_meaningless(&mut self) {
        if let Some(&first) = self.meaningless.first() {
            let quoted = |place: &Place| format!("`{}`", &self.text[place.range()]);
            let names = join(self.meaningless.iter().map(quoted), ", ");
            let note = Diagnostic::new(Severity::Note, format!("without effect in Rust: {names}"));
            self.found.push(note.label(first, ""));
        }
    }

    fn check_legacy_characters(&mut self, sources: &Sources) {
        let mut places = std::mem::take(&mut self.legacy_characters);
        places.order_by_key(|place| place.start);
        places.dedup_by_key(|place| sources.line(*place));
        for &place in &places {
            let code = first_char(sources.text(place)) as u32;
            let message = format!(
                "the byte {code:#x} in this pattern is not UTF-8: the file has a legacy encoding, such as Latin-1"
            );
            let hint = format!(
                "save the file as UTF-8 to match the character, or write `\\x{code:x}` to match the byte"
            );
            self.report(fault(!self.model.options.bytes, place, message).note(hint));
        }
    }
}

/// An error, or else a warning.
fn fault(is_error: bool, place: Place, message: String) -> Diagnostic {
    match is_error {
        true => Diagnostic::error(place, message),
        false => Diagnostic::warning(Category::Other, place, message),
    }
}

/// The first thing in a rule's entry that is no blank or comment.
fn start_of_rule(spec: &Spec, entry: &Entry, pattern: Place) -> Place {
    let earlier = (spec.lexemes).partition_point(|it| it.1.start < entry.place.start);
    for &(lexeme, place) in &spec.lexemes[earlier..] {
        if !matches!(lexeme, Lexeme::Blank | Lexeme::Comment) {
            return place.min(pattern);
        }
    }
    pattern
}

impl Model {
    pub(crate) fn condition_names(&self) -> Vec<&str> {
        self.conditions.iter().map_vec(|it| it.name.as_str())
    }

    pub(crate) fn undeclared_condition(&self, name: &str, place: Place) -> Diagnostic {
        Diagnostic::error(place, format!("undeclared start condition `{name}`"))
            .suggest(name, self.condition_names().iter().copied())
            .note("declare start conditions with `%s` or `%x` in the first section")
    }
}
