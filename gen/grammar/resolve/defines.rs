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
use oxyacc_syntax::util::hash::Map;
use oxyacc_syntax::util::iter::{Gather, PushAll};
use oxyacc_syntax::util::order::Order;
use oxyacc_syntax::util::text::is_among;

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

const BOOLEANS: &[(&str, bool)] = &[("", true), ("true", true), ("false", false)];
const TREES: &[(&str, bool)] = &[
    ("", true),
    ("true", true),
    ("typed", true),
    ("false", false),
];
const CONSTRUCTIONS: &[(&str, Construction)] = &[
    ("lalr", Construction::Lalr),
    ("ielr", Construction::Ielr),
    ("canonical-lr", Construction::Canonical),
    ("slr", Construction::Slr),
    ("lr0", Construction::Lr0),
    ("lr(0)", Construction::Lr0),
];
const DEFAULT_REDUCTIONS: &[(&str, DefaultReductions)] = &[
    ("most", DefaultReductions::Most),
    ("consistent", DefaultReductions::Consistent),
    ("accepting", DefaultReductions::Accepting),
];
const ALGORITHMS: &[(&str, Algorithm)] = &[
    ("lr", Algorithm::Lr),
    ("glr", Algorithm::Lr),
    ("ll1", Algorithm::Ll1),
    ("recursive-descent", Algorithm::RecursiveDescent),
];
const CODE_SHAPES: &[(&str, CodeShape)] = &[
    ("auto", CodeShape::Auto),
    ("direct", CodeShape::Direct),
    ("tables", CodeShape::Tables),
];
/// With whether the messages that oxyacc always gives are what it asks for.
const ERROR_MESSAGES: &[(&str, bool)] = &[
    ("detailed", true),
    ("verbose", true),
    ("simple", false),
    ("custom", false),
];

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
    fn report(self, severity: Severity, message: String) -> Diagnostic {
        let diagnostic = Diagnostic::new(severity, message);
        match self.place {
            Some(place) => diagnostic.label(place, ""),
            None => diagnostic
                .misuse()
                .note(format!("from `-D{}={}`", self.name, self.value)),
        }
    }

    fn choose<T: Copy>(self, choices: &[(&str, T)]) -> Result<T, Diagnostic> {
        let mut words = Vec::new();
        for &(word, choice) in choices {
            if word == self.value {
                return Ok(choice);
            } else if !word.is_empty() {
                words.push(word);
            }
        }
        Err(self.not_among(words))
    }

    fn not_among(self, words: Vec<&str>) -> Diagnostic {
        let error = self.bad_value(&format!("one of `{}`", words.join("`, `")));
        error.suggest_at(self.parts[1], nearest(self.value, words))
    }

    fn bad_value(self, wanted: &str) -> Diagnostic {
        let Self { name, value, .. } = self;
        let message = match value {
            "" => format!("`{name}` needs a value"),
            _ => format!("`{value}` is no value for `{name}`"),
        };
        let error = self.report(Severity::Error, message);
        error.note(format!("it takes {wanted}"))
    }
}

/// `given` are those of `-D`. It also notes, once for the whole spec, what has no meaning in Rust.
pub fn settings(spec: &Spec, given: &[(String, String)], reporter: &Reporter) -> Settings {
    let (mut settings, mut written, mut has_skeleton) = (Settings::default(), Vec::new(), false);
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
        let (value, place, parts) = (undelimited(value.trim()), None, [&[][..]; 2]);
        written.push(Definition {
            name,
            value,
            place,
            parts,
        });
    }
    let mut ignored: Vec<(String, Option<Place>)> = spec
        .ignored
        .iter()
        .map_vec(|it| (format!("`{}`", it.text), Some(it.place)));
    let all = definitions(written, reporter);
    for &definition in &all {
        match apply(definition, &mut settings, has_skeleton) {
            Ok(true) => {}
            Ok(false) => {
                ignored.push((format!("`%define {}`", definition.name), definition.place));
            }
            Err(mut diagnostic) => {
                // No fix defines a variable twice.
                (diagnostic.fixes).retain(|fix| all.iter().all(|it| it.name != fix.edits[0].text));
                reporter.push(diagnostic);
            }
        }
    }
    let is_for_glr = |it: &(String, _)| it.0 == "`%dprec`" || it.0 == "`%merge`";
    ignored.retain(|it| !(settings.is_glr && is_for_glr(it)));
    if !ignored.is_empty() {
        ignored.order_by_key(|(_, place)| *place);
        let names = ignored.iter().map_vec(|(name, _)| name.as_str());
        let message = format!("no meaning in Rust, so ignored: {}", names.join(", "));
        let mut note = Diagnostic::new(Severity::Note, message);
        let first = ignored.iter().find_map(|(_, place)| *place);
        note.labels.push_all(first.map(|it| (it, String::new())));
        if ignored.iter().any(is_for_glr) {
            note = note.note("`%dprec` and `%merge` take effect with `%glr-parser`");
        }
        reporter.push(note);
    }
    settings
}

/// The one that holds for each variable.
fn definitions<'a>(written: Vec<Definition<'a>>, reporter: &Reporter) -> Vec<Definition<'a>> {
    let (mut all, mut indices) = (Vec::<Definition<'a>>::new(), Map::default());
    for mut new in written {
        if let Some((old, modern)) = RENAMED.iter().find(|(old, _)| *old == new.name) {
            let message = format!("`{old}` is an old spelling of `{modern}`");
            let severity = Severity::Warning(Category::Deprecated);
            let warning = new.report(severity, message);
            reporter.push(match new.parts[0] {
                &[place] => warning.write(place, modern),
                _ => warning,
            });
            new.name = modern;
        }
        let index = *indices.entry(new.name).or_insert(all.len());
        match all.get_mut(index) {
            Some(old) => redefine(std::mem::replace(old, new), new, reporter),
            None => all.push(new),
        }
    }
    all
}

fn redefine(old: Definition<'_>, new: Definition<'_>, reporter: &Reporter) {
    let meaning = |value| if value == "true" { "" } else { value };
    let (name, differs) = (new.name, meaning(old.value) != meaning(new.value));
    reporter.push(match (old.place, new.place) {
        (Some(_), None) if differs => {
            let message = format!("`-D{name}={}` overrides this", new.value);
            old.report(Severity::Note, message)
        }
        (Some(first), Some(_)) if differs => new
            .report(Severity::Error, format!("`{name}` is defined twice"))
            .label(first, "first here"),
        _ => return,
    });
}

/// Tells whether the definition has a meaning here.
fn apply(
    definition: Definition<'_>,
    settings: &mut Settings,
    has_skeleton: bool,
) -> Result<bool, Diagnostic> {
    let Definition {
        name, value, place, ..
    } = definition;
    match name {
        "lr.type" => settings.construction = definition.choose(CONSTRUCTIONS)?,
        "lr.default-reduction" => {
            settings.default_reductions = Some(definition.choose(DEFAULT_REDUCTIONS)?);
        }
        "lr.keep-unreachable-state" => {
            settings.keep_unreachable_states = definition.choose(BOOLEANS)?;
        }
        "lr.max-states" | "glr.max-forest" => {
            let count = value.parse().ok().filter(|&count| count > 0);
            let fault = || definition.bad_value("a positive number");
            match name {
                "lr.max-states" => settings.max_states = Some(count.ok_or_else(fault)?),
                _ => settings.max_forest = Some(count.ok_or_else(fault)?),
            }
        }
        "parse.algorithm" => {
            (settings.algorithm, settings.is_glr) =
                (definition.choose(ALGORITHMS)?, value == "glr");
        }
        "parse.code" => settings.code_shape = definition.choose(CODE_SHAPES)?,
        "parse.recovery" => {
            settings.repairs = definition.choose(&[("error-token", false), ("repair", true)])?;
        }
        "parse.lac" => {
            settings.corrects_lookahead = definition.choose(&[("none", false), ("full", true)])?;
        }
        "parse.trace" => settings.traces = definition.choose(BOOLEANS)?,
        "parse.error" => return definition.choose(ERROR_MESSAGES),
        "api.push-pull" => definition.choose(&[("pull", ()), ("push", ()), ("both", ())])?,
        "locations" => drop(definition.choose(BOOLEANS)?),
        "api.tree" => {
            settings.builds_tree = definition.choose(TREES)?;
            settings.has_typed_tree = value == "typed";
        }
        "api.token.prefix" if value.contains(|it: char| !it.is_alphanumeric() && it != '_') => {
            return Err(definition.bad_value("the start of a name"));
        }
        "api.token.prefix" => settings.token_prefix = value.to_owned(),
        "api.generics" => settings.generics = types::generics(value),
        "api.value.type" => match value {
            "" => return Err(definition.bad_value("a type in braces")),
            // All three say that `<...>` gives the types, as it does anyway.
            "union" | "union-directive" | "variant" => {}
            _ => settings.value_type = Some((types::value_type(value), place)),
        },
        _ if is_among(MEANINGLESS, name) || is_among(OLD_AND_MEANINGLESS, name) => {
            return Ok(false);
        }
        // A skeleton of the user's own may have any variable.
        _ if has_skeleton => {
            return Err(unknown(definition, Severity::Warning(Category::Other)));
        }
        _ => return Err(unknown(definition, Severity::Error)),
    }
    Ok(true)
}

fn unknown(definition: Definition<'_>, severity: Severity) -> Diagnostic {
    let message = format!("unknown `%define` variable `{}`", definition.name);
    let known = HONOURED
        .split_whitespace()
        .chain(MEANINGLESS.split_whitespace());
    (definition.report(severity, message))
        .suggest_at(definition.parts[0], nearest(definition.name, known))
}

fn undelimited(value: &str) -> &str {
    let between = |open, close| value.strip_prefix(open)?.strip_suffix(close);
    let inner = between('{', '}').or_else(|| between('"', '"'));
    inner.unwrap_or(value).trim()
}

#[test]
fn the_porting_guide_lists_every_variable() {
    let guide = include_str!("../../../docs/porting-yacc.md");
    let names = [HONOURED, MEANINGLESS, OLD_AND_MEANINGLESS].map(str::split_whitespace);
    for name in names
        .into_iter()
        .flatten()
        .chain(RENAMED.map(|(old, _)| old))
    {
        assert!(guide.contains(&format!("`{name}`")), "{name}");
    }
}
