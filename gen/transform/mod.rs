//! `oxyacc transform`: a grammar with the same sentences, as a spec.
//!
//! The steps work on bare rules. Whatever they leave alone is then copied from the spec, so that
//! the result can replace it. A rewritten rule loses its actions and its precedence, because no
//! general method can carry those over, and a warning says so.

mod declarations;
mod rules;
mod steps;
#[cfg(test)]
mod tests;
mod textbook;
mod written;

use declarations::Declarations;
use oxyacc_grammar::Grammar;
use oxyacc_grammar::model::Model;
use oxyacc_report::limit::Limit;
use oxyacc_syntax::diagnostic::{Category, Diagnostic, Diagnostics, Severity};
use oxyacc_syntax::source::{Place, Sources};
use oxyacc_syntax::util::text::join;
use rules::{Alternative, MAX_SIZE, NameId, Rules, TooBig};
pub use steps::Step;
use written::{Original, Written};

/// How many of the places of one kind of loss are shown.
const SHOWN_PLACES: usize = 3;

/// Steps count symbols, which says little of the text if names are long.
const LIMIT: Limit = Limit {
    what: "the transformed grammar",
    mebibytes: 256,
    advice: "shorten the names of the symbols that are copied",
};

/// `grammar` is that of `model`, with its useless rules in it.
pub fn transform(
    model: &Model,
    grammar: &Grammar,
    steps: &[Step],
    sources: &Sources,
    diagnostics: &mut Diagnostics,
) -> Option<String> {
    let (mut rules, original) = Original::read(model, grammar, sources);
    rules.drop_undefined();
    let mut is_rewritten = vec![false; original.rules.len()];
    for &step in steps {
        let before = survivors(&rules, &original);
        match step.apply(&mut rules) {
            Ok(earlier) => diagnostics
                .list
                .extend(earlier.iter().map(|it| prepared(*it, step))),
            Err(TooBig(culprit)) => {
                diagnostics.push(refusal(step, culprit, &rules, &original));
                return None;
            }
        }
        for (at, survives) in survivors(&rules, &original).into_iter().enumerate() {
            is_rewritten[at] |= !step.only_removes() && before[at] && !survives;
        }
    }
    let names = rules.alternatives().flat_map(|(_, rhs)| &rhs.symbols);
    if !LIMIT.allows(names.map(|&it| rules.symbols[it].name.len() + 1).sum()) {
        diagnostics.push(LIMIT.refusal());
        return None;
    }
    let is_new = |(_, rhs): (NameId, &Alternative)| {
        rhs.written
            .is_none_or(|at| original.rules[at].text.is_none())
    };
    let is_intact = !is_rewritten.contains(&true) && !rules.alternatives().any(is_new);
    let mut declarations = Declarations::new(&model.syntax, sources, &rules, is_intact);
    if grammar.settings.is_textbook {
        declarations.head = textbook::declarations(&rules);
    }
    let printer = Printer {
        rules: &rules,
        original: &original,
        declarations: &declarations,
        is_intact,
    };
    printer.report_losses(&is_rewritten, diagnostics);
    diagnostics.list.extend(declarations.notes.iter().cloned());
    let groups = rules
        .nonterminals()
        .into_iter()
        .map(|lhs| printer.group(lhs));
    Some(format!(
        "{}%%\n{}{}",
        declarations.head,
        join(groups, "\n"),
        declarations.tail
    ))
}

/// For each rule of the spec, whether it is still there.
fn survivors(rules: &Rules, original: &Original) -> Vec<bool> {
    let mut survives = vec![false; original.rules.len()];
    let numbers = rules.alternatives().filter_map(|(_, rhs)| rhs.written);
    numbers.for_each(|at| survives[at] = true);
    survives
}

fn prepared(earlier: Step, step: Step) -> Diagnostic {
    let message = format!(
        "`{}` needed `{}` first, and applied it",
        step.flag(),
        earlier.flag()
    );
    Diagnostic::new(Severity::Note, message)
}

fn refusal(step: Step, culprit: NameId, rules: &Rules, original: &Original) -> Diagnostic {
    let culprit = rules.symbols[culprit].parent.unwrap_or(culprit);
    let message = format!("`{}` would write more than {MAX_SIZE} symbols", step.flag());
    let label = format!(
        "the limit was passed in the rules of `{}`",
        rules.symbols[culprit].name
    );
    let way_out = match step {
        Step::RemoveEmpty => {
            "each symbol that can be empty doubles its rule: split the rule into shorter ones"
        }
        _ => "rules are copied into each other here: transform a smaller part of the grammar",
    };
    Diagnostic::new(Severity::Error, message)
        .label(original.places[culprit], label)
        .note(way_out)
}

struct Printer<'a> {
    rules: &'a Rules,
    original: &'a Original,
    declarations: &'a Declarations,
    /// Whether every rule has the neighbours that it had, which `$0` and attributes rely on.
    is_intact: bool,
}

impl Printer<'_> {
    /// The rule as it was written, if its code is still right.
    fn kept<'w>(&self, written: &'w Written) -> Option<&'w str> {
        written
            .text
            .as_deref()
            .filter(|_| self.is_intact || !written.needs_context)
    }

    fn group(&self, lhs: NameId) -> String {
        let symbol = &self.rules.symbols[lhs];
        let mut text = String::new();
        let mut open_label = None;
        for rhs in &symbol.alternatives {
            let written = rhs.written.map(|at| &self.original.rules[at]);
            let label = written.map_or(open_label.unwrap_or(""), |written| &written.label);
            text += &match open_label.replace(label) {
                Some(open) if open == label => "    | ".to_owned(),
                Some(_) => format!("    ;\n{}{label}\n    : ", symbol.name),
                None => format!("{}{label}\n    : ", symbol.name),
            };
            match written.and_then(|written| self.kept(written)) {
                Some(kept) => text += kept,
                None => text += &self.bare(lhs, rhs, written.unwrap_or(&Written::default())),
            }
            text.extend(written.filter(|_| self.is_intact).map(|it| &*it.equations));
            text.push('\n');
        }
        text + "    ;\n"
    }

    fn bare(&self, lhs: NameId, rhs: &Alternative, written: &Written) -> String {
        let names = rhs.symbols.iter().enumerate().map(|(at, &it)| {
            let label = written.labels.get(at).map_or("", String::as_str);
            format!("{}{label}", self.rules.symbols[it].name)
        });
        let symbols = if rhs.symbols.is_empty() {
            "%empty".to_owned()
        } else {
            join(names, " ")
        };
        // The default action would give a value of the wrong type, or worse, a wrong value.
        let action = if self
            .declarations
            .has_rust_type(&self.rules.symbols[lhs].name)
        {
            " { todo!() }"
        } else {
            ""
        };
        format!("{symbols}{}{action}", written.prec)
    }

    fn report_losses(&self, is_rewritten: &[bool], diagnostics: &mut Diagnostics) {
        let survives = survivors(self.rules, self.original);
        let (mut actions, mut precedences) = (Vec::new(), Vec::new());
        for (at, written) in self.original.rules.iter().enumerate() {
            let is_lost = is_rewritten[at] || (survives[at] && self.kept(written).is_none());
            actions.extend(written.action.filter(|_| is_lost));
            precedences
                .extend((is_rewritten[at] && written.has_precedence).then_some(written.place));
        }
        let mut warn = |places: Vec<Place>, message: &dyn Fn(String) -> String, note: &str| {
            let count = oxyacc_report::conflicts::wording::counted(places.len(), "rule");
            let mut warning = Diagnostic::new(Severity::Warning(Category::Other), message(count));
            let shown = places.iter().take(SHOWN_PLACES);
            warning
                .labels
                .extend(shown.map(|&place| (place, String::new())));
            diagnostics
                .list
                .extend((!places.is_empty()).then(|| warning.note(note)));
        };
        let note = "a rewritten rule has no action, or `todo!()` where it has to give a value";
        warn(
            actions,
            &|count| format!("dropped the actions of {count}"),
            note,
        );
        let note = "the rules derive the same sentences, but a parser may group them differently";
        warn(
            precedences,
            &|count| format!("precedence no longer applies to {count}"),
            note,
        );
    }
}
