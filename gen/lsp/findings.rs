//! Diagnostics in the editor's terms, and how those of an unfinished analysis join the old ones.
//!
//! An analysis reports in stages. Until a stage is reached, what it found last time stays on show,
//! and moves with the text. So a conflict does not blink at each key that is pressed.

use super::files::{Files, Places};
use super::text::Text;
use crate::pipeline::editor::Stage;
use gen_lsp_types::{
    self as lsp, DiagnosticRelatedInformation, DiagnosticSeverity, Location, Range, Uri,
    WorkspaceEdit,
};
use oxyacc_syntax::diagnostic::shown::listed;
use oxyacc_syntax::diagnostic::{Category, Diagnostic, Fix, Severity};
use std::path::{Path, PathBuf};

#[derive(Clone)]
pub struct Finding {
    pub path: PathBuf,
    pub diagnostic: lsp::Diagnostic,
    /// Each with its title. They are for one version of the text.
    pub fixes: Vec<(String, WorkspaceEdit)>,
    /// The first line of the message, which is the same at every stage.
    headline: String,
    /// The first stage that finds it.
    stage: Stage,
}

impl Finding {
    pub fn new(
        (path, range): (PathBuf, Range),
        (source, severity): (&str, DiagnosticSeverity),
        lines: Vec<String>,
        related: Vec<(Location, String)>,
    ) -> Self {
        let related = related.into_iter();
        let related =
            related.map(|(location, text)| DiagnosticRelatedInformation::new(location, text));
        let diagnostic = lsp::Diagnostic {
            range,
            severity: Some(severity),
            source: Some(source.to_owned()),
            message: lines.join("\n").into(),
            related_information: Some(related.collect::<Vec<_>>()).filter(|it| !it.is_empty()),
            ..lsp::Diagnostic::default()
        };
        Self {
            path,
            diagnostic,
            fixes: Vec::new(),
            headline: lines.into_iter().next().unwrap_or_default(),
            stage: Stage::Whole,
        }
    }

    fn is_same(&self, other: &Self) -> bool {
        self.diagnostic.range.start == other.diagnostic.range.start
            && (&self.headline, &self.path) == (&other.headline, &other.path)
    }
}

/// What has no place goes to the start of `principal`.
pub fn convert(diagnostics: &[Diagnostic], places: &Places, principal: &Path) -> Vec<Finding> {
    // A count of conflicts adds nothing to their marks in the text, unless some have none.
    let is_count = |it: &Diagnostic| {
        use Category::{ConflictsRr, ConflictsSr};
        matches!(it.severity, Severity::Warning(ConflictsSr | ConflictsRr))
            && it.labels.is_empty()
            && !it.notes.iter().any(|it| it.contains("not shown"))
    };
    let shown = listed(diagnostics).into_iter().filter(|it| !is_count(it));
    shown.map(|it| finding(it, places, principal)).collect()
}

fn finding(it: &Diagnostic, places: &Places, principal: &Path) -> Finding {
    let labels = it
        .labels
        .iter()
        .filter(|it| it.0.file.index() < places.0.len());
    let (mut labels, mut lines) = (labels, vec![it.message.clone()]);
    let mut place = (principal.to_owned(), Range::default());
    if let Some((first, text)) = labels.next() {
        place = (places.0[first.file].path.clone(), places.range(*first));
        lines.extend((!text.is_empty()).then(|| text.clone()));
    }
    lines.extend_from_slice(&it.notes);
    let related = labels.map(|(place, text)| {
        let text = if text.is_empty() { "also here" } else { text };
        (places.location(*place), text.to_owned())
    });
    let severity = match it.severity {
        Severity::Error | Severity::GenerationError => DiagnosticSeverity::Error,
        Severity::Warning(_) => DiagnosticSeverity::Warning,
        Severity::Note => DiagnosticSeverity::Information,
    };
    let mut finding = Finding::new(place, ("oxyacc", severity), lines, related.collect());
    if let Severity::Warning(category) = it.severity {
        finding.diagnostic.code = Some(lsp::Code::String(category.name().to_owned()));
    }
    for fix in &it.fixes {
        let mut edit = WorkspaceEdit::default();
        places.add_edits(&fix.edits, &mut edit);
        finding.fixes.push((title(fix), edit));
    }
    finding
}

/// A menu shows no edits, so the title of a fix that only adds a few lines quotes them.
fn title(fix: &Fix) -> String {
    const MOST_BYTES: usize = 80;
    let title = fix.title.lines().next().unwrap_or_default();
    let added =
        Vec::from_iter(fix.edits.iter().flat_map(|it| it.text.split_whitespace())).join(" ");
    let adds_lines =
        (fix.edits.iter()).all(|it| it.place.start == it.place.end && it.text.contains('\n'));
    match adds_lines && (1..=MOST_BYTES).contains(&added.len()) && !title.contains('`') {
        true => format!("{title}: `{added}`"),
        false => title.to_owned(),
    }
}

/// `new` is all that an analysis has found up to `stage`.
pub fn merge(shown: &mut Vec<Finding>, mut new: Vec<Finding>, stage: Stage) {
    for it in &mut new {
        it.stage = stage;
        if let Some(at) = shown.iter().position(|old| old.is_same(it)) {
            let old = shown.remove(at);
            it.stage = stage.min(old.stage);
            // A conflict keeps its examples until it has new ones.
            if stage == Stage::Tables && old.stage >= Stage::Tables {
                it.diagnostic.message = old.diagnostic.message;
            }
        }
    }
    shown.retain(|it| it.stage > stage);
    shown.splice(..0, new);
}

/// Moves findings along with an edit of one file.
pub fn follow(findings: &mut [Finding], files: &Files, path: &Path, [old, new]: [&Text; 2]) {
    let (uri, shift): (Uri, _) = (files.uri(path), old.mover(new));
    for Finding {
        path: own,
        diagnostic,
        ..
    } in findings
    {
        if own == path {
            shift(&mut diagnostic.range);
        }
        let related = diagnostic.related_information.iter_mut().flatten();
        for it in related.filter(|it| it.location.uri == uri) {
            shift(&mut it.location.range);
        }
    }
}
