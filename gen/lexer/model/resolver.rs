//! Makes the model, by one pass over the entries of the syntax.

use super::options;
use super::{Condition, Definition, DefinitionId, Model, Rule, Target};
use crate::hir::ClassUnicode;
use crate::{ConditionId, LexActionId};
use oxyacc_syntax::diagnostic::{Category, Diagnostic, Diagnostics, Severity};
use oxyacc_syntax::source::{FileId, Place, Sources};
use oxyacc_syntax::spec::lex::{Entry, Form, Lexeme, MAX_ERRORS, Selection, Spec};
use oxyacc_syntax::util::hash::{Map, Set};
use oxyacc_syntax::util::iter::{Gather, PushAll};
use oxyacc_syntax::util::order::Order;
use oxyacc_syntax::util::text::join;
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
    /// The `<<EOF>>` that serves each condition.
    ends: Map<ConditionId, Place>,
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
                    let applied = self.apply_option(name, value.map(|it| self.code(it)));
                    applied.unwrap_or_else(|error| self.report(error));
                }
            }
            Form::Obsolete(place) => self.meaningless.push(place),
            Form::Tokens { ref numbers, .. } => self.meaningless.extend(numbers),
            Form::Code(role, place) => self.add_code(role, place),
            // No pattern has been parsed yet, so a switch can still shape them all.
            Form::RulesMark => {
                for (name, is_on) in switches.iter().filter_map(|it| options::switch(it)) {
                    self.model.options.set(name, is_on);
                }
            }
            Form::ScopeStart(ref selection) => {
                let brace = self.character_place(entry.place.end as usize - 1);
                let conditions = self.select(Some(selection), brace);
                self.scopes.push_all(conditions);
            }
            Form::ScopeEnd => drop(self.scopes.pop()),
            Form::Rule {
                ref conditions,
                pattern,
                is_at_end,
                action,
            } => {
                let lexemes = &spec.lexemes[spec
                    .lexemes
                    .partition_point(|it| it.1.start < entry.place.start)..];
                let first = lexemes
                    .iter()
                    .find(|it| !matches!(it.0, Lexeme::Blank | Lexeme::Comment));
                let whole = first
                    .map_or(pattern, |it| it.1.min(pattern))
                    .through(entry.place);
                let is_sound = self.add_rule(conditions.as_ref(), pattern, whole, is_at_end);
                self.model.actions.push_all(action.map(|it| self.code(it)));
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
        if self.error_count < MAX_ERRORS
            && self.reported.insert((place, diagnostic.message.clone()))
        {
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
            return self
                .report(error.label(self.model.definitions[first].name, "first defined here"));
        }
        (self.definitions).insert(text, DefinitionId::new(self.model.definitions.len()));
        self.model.definitions.push(Definition { name, pattern });
    }

    /// This goes by the syntax, since a definition that no rule uses is never parsed.
    fn link_references(&mut self, spec: &Spec) {
        for (_, place) in spec.lexemes.iter().filter(|it| it.0 == Lexeme::Reference) {
            let name = self.place(place.start as usize + 1..place.end as usize - 1);
            let id = self.definitions.get(&self.text[name.range()]);
            (self.model.uses).push_all(id.map(|&id| (name, Target::Definition(id))));
        }
    }

    fn declare_condition(&mut self, name: &'a str, place: Place, is_exclusive: bool) {
        let Some(&id) = self.conditions.get(name) else {
            (self.conditions).insert(name, ConditionId::new(self.model.conditions.len()));
            self.inclusive_count += usize::from(!is_exclusive);
            let name = name.to_owned();
            return self.model.conditions.push(Condition {
                name,
                is_exclusive,
                at_end: None,
                contextual: None,
                place,
            });
        };
        let first = &self.model.conditions[id];
        let message = format!("start condition `{name}` is declared twice");
        let diagnostic = match first.is_exclusive == is_exclusive {
            true => Diagnostic::warning(Category::Other, place, message),
            false => Diagnostic::error(place, message),
        };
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
                Selection::All => all.push_all(ConditionId::all(self.model.conditions.len())),
                Selection::Named(names) => {
                    all.push_all(names.iter().filter_map(|&it| self.condition(it)))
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

    fn condition(&mut self, place: Place) -> Option<ConditionId> {
        let name = &self.text[place.range()];
        let id = self.conditions.get(name).copied();
        match id {
            Some(id) => self.model.uses.push((place, Target::Condition(id))),
            None if self.error_count >= MAX_ERRORS => {}
            None => self.report(self.model.undeclared_condition(name, place)),
        }
        id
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
            false => rule.pattern = self.pattern(place).map_err(|it| self.report(it)).ok(),
        }
        let is_sound = is_at_end || rule.pattern.is_some();
        self.model.rules.push(rule);
        is_sound
    }

    /// An `<<EOF>>` rule that names no condition serves all that have none so far.
    fn add_end(&mut self, rule: &Rule) {
        let all = || ConditionId::all(self.model.conditions.len()).collect_vec();
        let served: Vec<ConditionId> = rule.conditions.clone().unwrap_or_else(all);
        let (taken, free): (Vec<_>, Vec<_>) = served
            .into_iter()
            .partition(|id| self.ends.contains_key(id));
        if let Some(&id) = taken
            .first()
            .filter(|_| rule.conditions.is_some() || free.is_empty())
        {
            let name = &self.model.conditions[id].name;
            let message = format!("start condition `{name}` has an `<<EOF>>` rule already");
            let warning = Diagnostic::warning(Category::Other, rule.place, message);
            self.report(warning.label(self.ends[&id], "this one wins"));
        }
        for id in free {
            self.ends.insert(id, rule.place);
            self.model.conditions[id].at_end = Some(rule.action);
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
                (self.model.actions).push(self.code(Place {
                    start: place.end,
                    ..place
                }));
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
        places.order();
        places.dedup_by_key(|place| sources.line(*place));
        for place in places {
            let code = sources.text(place).chars().next().map_or(0, u32::from);
            let message = format!(
                "the byte {code:#x} in this pattern is not UTF-8: the file has a legacy encoding, such as Latin-1"
            );
            let hint = format!(
                "save the file as UTF-8 to match the character, or write `\\x{code:x}` to match the byte"
            );
            self.report(match self.model.options.bytes {
                true => Diagnostic::warning(Category::Other, place, message).note(hint),
                false => Diagnostic::error(place, message).note(hint),
            });
        }
    }
}

impl Model {
    pub(crate) fn undeclared_condition(&self, name: &str, place: Place) -> Diagnostic {
        Diagnostic::error(place, format!("undeclared start condition `{name}`"))
            .suggest(name, self.conditions.iter().map(|it| it.name.as_str()))
            .note("declare start conditions with `%s` or `%x` in the first section")
    }
}
