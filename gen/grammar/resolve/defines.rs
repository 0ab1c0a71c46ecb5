//! Reads the settings: `%define`, `-D` and the directives that are switches.
//!
//! Every variable of Bison is known, so that an unedited grammar gets one note for those that have
//! no meaning in Rust, while a misspelt name is still an error.

use crate::reporter::Reporter;
use crate::settings::{Algorithm, CodeShape, Construction, DefaultReductions, Settings};
use oxyacc_syntax::code::types;
use oxyacc_syntax::diagnostic::{Category, Diagnostic, Severity, nearest};
use oxyacc_syntax::source::Place;
use oxyacc_syntax::spec::yacc::syntax::{ItemKind, Spec};
use oxyacc_syntax::util::hash::Set;
use oxyacc_syntax::util::order::Order;
use oxyacc_syntax::util::text::{is_among, join};

pub const HONOURED: &str = "api.generics api.push-pull api.token.prefix api.tree \
    api.value.type glr.max-forest lr.default-reduction lr.keep-unreachable-state lr.max-states lr.type \
    parse.algorithm parse.code parse.error parse.lac parse.recovery parse.trace";
const MEANINGLESS: &str = "api.filename.type api.header.include api.location.file \
    api.location.include api.location.type api.namespace api.package api.parser.abstract \
    api.parser.annotations api.parser.class api.parser.extends api.parser.final \
    api.parser.implements api.parser.public api.parser.strictfp api.position.type api.prefix \
    api.pure api.symbol.prefix api.token.constructor api.value.automove api.value.union.name \
    api.token.raw cex.timeout init_throws lex_throws parse.assert parse.lac.es-capacity-initial \
    parse.lac.memory-trace throws";
/// Old names that have no meaning under their new ones either.
const OLD_AND_MEANINGLESS: &str = "abstract annotations define_location_comparison extends \
    filename_type final implements lex_symbol location_type namespace package parser_class_name \
    position_type public strictfp stype variant";
const RENAMED: [(&str, &str); 5] = [
    ("api.push_pull", "api.push-pull"),
    ("api.tokens.prefix", "api.token.prefix"),
    ("lr.default-reductions", "lr.default-reduction"),
    ("lr.keep-unreachable-states", "lr.keep-unreachable-state"),
    ("lr.keep_unreachable_states", "lr.keep-unreachable-state"),
];

/// The variables that take one of a few words. No value at all is the same as `true`.
const CHOICES: &[(&str, &str)] = &[
    ("api.push-pull", "pull push both"),
    ("api.tree", "true typed false"),
    ("locations", "true false"),
    ("lr.default-reduction", "most consistent accepting"),
    ("lr.keep-unreachable-state", "true false"),
    ("lr.type", "lalr ielr canonical-lr slr lr0 lr(0)"),
    ("parse.algorithm", "lr glr ll1 recursive-descent"),
    ("parse.code", "auto direct tables"),
    ("parse.error", "detailed verbose simple custom"),
    ("parse.lac", "none full"),
    ("parse.recovery", "error-token repair"),
    ("parse.trace", "true false"),
];

/// What has no meaning in Rust, by its place and its name.
type Ignored = Vec<(Option<Place>, String)>;

#[derive(Clone, Copy)]
struct Definition<'a> {
    name: &'a str,
    value: &'a str,
    /// `None` for `-D`.
    place: Option<Place>,
    /// The place of the name, and that of the value. `-D` has neither.
    parts: [&'a [Place]; 2],
}

impl Definition<'_> {
    /// Its value, which is `true` if there is none.
    fn meaning(&self) -> &str {
        match self.value {
            "" => "true",
            value => value,
        }
    }

    /// The number that it gives, or 0.
    fn count(&self) -> usize {
        self.value.parse().unwrap_or(0)
    }

    fn report(&self, severity: Severity, message: String) -> Diagnostic {
        let diagnostic = Diagnostic::new(severity, message);
        match self.place {
            Some(place) => diagnostic.label(place, ""),
            None => diagnostic
                .misuse()
                .note(format!("from `-D{}={}`", self.name, self.value)),
        }
    }

    /// What is wrong with its name or its value. A skeleton of the user's own may have any variable.
    fn fault(&self, has_skeleton: bool) -> Option<Diagnostic> {
        let Self { name, value, .. } = *self;
        if let Some(&(_, words)) = CHOICES.iter().find(|it| it.0 == name) {
            if is_among(words, self.meaning()) {
                return None;
            }
            let error = self.bad_value(&format!("one of `{}`", join(words.split(' '), "`, `")));
            return Some(error.suggest_at(self.parts[1], nearest(value, words.split(' '))));
        }
        let is_wordy = |it: char| it.is_alphanumeric() || it == '_';
        let wanted = match name {
            "lr.max-states" | "glr.max-forest" if self.count() == 0 => "a positive number",
            "api.token.prefix" if !value.chars().all(is_wordy) => "the start of a name",
            "api.value.type" if value.is_empty() => "a type in braces",
            _ if is_among(HONOURED, name) || is_meaningless(name) => return None,
            _ if has_skeleton => return Some(self.unknown(Severity::Warning(Category::Other))),
            _ => return Some(self.unknown(Severity::Error)),
        };
        Some(self.bad_value(wanted))
    }

    fn bad_value(&self, wanted: &str) -> Diagnostic {
        let Self { name, value, .. } = *self;
        let message = match value {
            "" => format!("`{name}` needs a value"),
            _ => format!("`{value}` is no value for `{name}`"),
        };
        let error = self.report(Severity::Error, message);
        error.note(format!("it takes {wanted}"))
    }

    fn unknown(&self, severity: Severity) -> Diagnostic {
        let known = format!("{HONOURED} {MEANINGLESS}");
        let meant = nearest(self.name, known.split(' '));
        let message = format!("unknown `%define` variable `{}`", self.name);
        (self.report(severity, message)).suggest_at(self.parts[0], meant)
    }

    /// For one that has no fault. Tells whether it has a meaning here.
    fn apply(&self, settings: &mut Settings) -> bool {
        let value = self.value;
        match self.name {
            "lr.type" => {
                settings.construction = match value {
                    "lalr" => Construction::Lalr,
                    "ielr" => Construction::Ielr,
                    "canonical-lr" => Construction::Canonical,
                    "slr" => Construction::Slr,
                    _ => Construction::Lr0,
                }
            }
            "lr.default-reduction" => {
                settings.default_reductions = Some(match value {
                    "most" => DefaultReductions::Most,
                    "consistent" => DefaultReductions::Consistent,
                    _ => DefaultReductions::Accepting,
                })
            }
            "lr.keep-unreachable-state" => settings.keep_unreachable_states = value != "false",
            "lr.max-states" => settings.max_states = Some(self.count()),
            "glr.max-forest" => settings.max_forest = Some(self.count()),
            "parse.algorithm" => {
                (settings.algorithm, settings.is_glr) = match value {
                    "ll1" => (Algorithm::Ll1, false),
                    "recursive-descent" => (Algorithm::RecursiveDescent, false),
                    _ => (Algorithm::Lr, value == "glr"),
                }
            }
            "parse.code" => {
                settings.code_shape = match value {
                    "direct" => CodeShape::Direct,
                    "tables" => CodeShape::Tables,
                    _ => CodeShape::Auto,
                }
            }
            "parse.recovery" => settings.repairs = value == "repair",
            "parse.lac" => settings.corrects_lookahead = value == "full",
            "parse.trace" => settings.traces = value != "false",
            // These two ask for the messages that oxyacc always gives.
            "parse.error" => return is_among("detailed verbose", value),
            "api.tree" => {
                settings.builds_tree = value != "false";
                settings.has_typed_tree = value == "typed";
            }
            "api.token.prefix" => settings.token_prefix = value.to_owned(),
            "api.generics" => settings.generics = types::generics(value),
            // All three say that `<...>` gives the types, as it does anyway.
            "api.value.type" if is_among("union union-directive variant", value) => {}
            "api.value.type" => settings.value_type = Some((types::value_type(value), self.place)),
            name => return !is_meaningless(name),
        }
        true
    }
}

fn is_meaningless(name: &str) -> bool {
    is_among(MEANINGLESS, name) || is_among(OLD_AND_MEANINGLESS, name)
}

/// `given` are those of `-D`. It also notes, once for the whole spec, what has no meaning in Rust.
pub fn read(spec: &Spec, given: &[(String, String)], settings: &mut Settings, reporter: &Reporter) {
    let (mut written, mut has_skeleton) = (Vec::new(), false);
    for item in spec.items() {
        has_skeleton |= matches!(item.kind, ItemKind::Skeleton { .. });
        match &item.kind {
            ItemKind::Define(it) => written.push(Definition {
                name: &it.name,
                value: it.value.trim(),
                place: Some(item.place),
                parts: [&it.places[..1], &it.places[1..]],
            }),
            ItemKind::Expect(new) => {
                let old = &mut settings.expected_conflicts;
                old.shift_reduce = new.shift_reduce.or(old.shift_reduce);
                old.reduce_reduce = new.reduce_reduce.or(old.reduce_reduce);
            }
            ItemKind::Glr | ItemKind::Skeleton { is_glr: true } => settings.is_glr = true,
            ItemKind::DefaultPrec(is_on) => settings.lacks_default_prec = !is_on,
            ItemKind::Verbose => settings.wants_report = true,
            ItemKind::Output(name) => settings.output = Some(name.clone()),
            _ => {}
        }
    }
    for (name, value) in given {
        written.push(Definition {
            name,
            value: undelimited(value.trim()),
            place: None,
            parts: [&[], &[]],
        });
    }
    let (all, mut ignored) = (definitions(&written, reporter), Vec::new());
    for definition in &all {
        if let Some(mut fault) = definition.fault(has_skeleton) {
            // No fix defines a variable twice.
            if matches!(&fault.fixes[..], [fix] if all.iter().any(|it| it.name == fix.edits[0].text))
            {
                fault.fixes.clear();
            }
            reporter.push(fault);
        } else if !definition.apply(settings) {
            ignored.push((definition.place, format!("`%define {}`", definition.name)));
        }
    }
    note_ignored(spec, ignored, settings.is_glr, reporter);
}

/// The directives that have no meaning join the definitions that are `ignored`.
fn note_ignored(spec: &Spec, mut ignored: Ignored, is_glr: bool, reporter: &Reporter) {
    let mut needs_glr = false;
    for directive in &spec.ignored {
        let is_for_glr = is_among("%dprec %merge", &directive.text);
        if !(is_glr && is_for_glr) {
            ignored.push((Some(directive.place), format!("`{}`", directive.text)));
            needs_glr |= is_for_glr;
        }
    }
    if ignored.is_empty() {
        return;
    }
    ignored.order_by_key(|it| it.0);
    let mut note = Diagnostic::new(Severity::Note, "no meaning in Rust, so ignored");
    let mut separator = ": ";
    for (place, name) in &ignored {
        note.message += separator;
        note.message += name;
        separator = ", ";
        if let (Some(first), []) = (*place, &note.labels[..]) {
            note = note.label(first, "");
        }
    }
    if needs_glr {
        note = note.note("`%dprec` and `%merge` take effect with `%glr-parser`");
    }
    reporter.push(note);
}

/// The one that holds for each variable.
fn definitions<'a>(written: &[Definition<'a>], reporter: &Reporter) -> Vec<Definition<'a>> {
    let (mut all, mut names) = (Vec::new(), Set::default());
    for &(mut new) in written {
        if let Some(&(old, modern)) = RENAMED.iter().find(|it| it.0 == new.name) {
            let message = format!("`{old}` is an old spelling of `{modern}`");
            let warning = new.report(Severity::Warning(Category::Deprecated), message);
            reporter.push(match new.parts[0] {
                &[place] => warning.write(place, modern),
                _ => warning,
            });
            new.name = modern;
        }
        let index = names.intern(new.name);
        if index == all.len() {
            all.push(new);
        }
        redefine(&mut all[index], new, reporter);
    }
    all
}

fn redefine<'a>(old: &mut Definition<'a>, new: Definition<'a>, reporter: &Reporter) {
    let (name, differs) = (new.name, old.meaning() != new.meaning());
    match (old.place, new.place) {
        (Some(_), None) if differs => {
            let message = format!("`-D{name}={}` overrides this", new.value);
            reporter.push(old.report(Severity::Note, message));
        }
        (Some(first), Some(place)) if differs => {
            let message = format!("`{name}` is defined twice");
            reporter.clash(place, message, first, "first here");
        }
        _ => {}
    }
    *old = new;
}

fn undelimited(value: &str) -> &str {
    match value.as_bytes() {
        [b'{', .., b'}'] | [b'"', .., b'"'] => value[1..value.len() - 1].trim(),
        _ => value,
    }
}

#[test]
fn the_porting_guide_lists_every_variable() {
    let guide = include_str!("../../../docs/porting-yacc.md");
    let renamed = RENAMED.map(|(old, _)| old).join(" ");
    for name in format!("{HONOURED} {MEANINGLESS} {OLD_AND_MEANINGLESS} {renamed}").split(' ') {
        assert!(guide.contains(&format!("`{name}`")), "{name}");
    }
}
