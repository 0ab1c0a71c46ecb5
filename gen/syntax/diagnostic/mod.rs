//! What oxyacc has to say about a spec, as data.
//!
//! Stages only collect diagnostics. The host applies `-W` and renders them, for a terminal, for
//! Cargo or as JSON, so no stage knows where its messages go.

mod fix;
pub mod hints;
#[cfg(feature = "json")]
pub mod json;
pub mod shown;
mod warnings;

use crate::source::Place;
use crate::util::iter::Gather;
pub use fix::{Edit, Fix, edited};
pub use warnings::Warnings;

/// The `-W` categories. Bison's names are kept where it has one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Category {
    ConflictsSr,
    ConflictsRr,
    Contextual,
    DanglingAlias,
    Deprecated,
    EmptyRule,
    MidruleValues,
    Precedence,
    Yacc,
    Other,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    Error,
    /// An error if code is to be generated, and nothing otherwise.
    GenerationError,
    Warning(Category),
    Note,
}

/// It is boxed because hundreds of places build one and pass it on, and each move would be a copy.
#[derive(Clone, Debug)]
pub struct Diagnostic(Box<Contents>);

#[derive(Clone, Debug)]
pub struct Contents {
    pub severity: Severity,
    pub message: String,
    /// The first label is the place of the fault; the others are related places.
    pub labels: Vec<(Place, String)>,
    pub notes: Vec<String>,
    /// Advice that is no edit belongs among the notes.
    pub fixes: Vec<Fix>,
    /// The fault is in a flag, and not in a spec.
    pub is_misuse: bool,
}

impl std::ops::Deref for Diagnostic {
    type Target = Contents;

    fn deref(&self) -> &Contents {
        &self.0
    }
}

impl std::ops::DerefMut for Diagnostic {
    fn deref_mut(&mut self) -> &mut Contents {
        &mut self.0
    }
}

impl Diagnostic {
    pub fn new(severity: Severity, message: impl Into<String>) -> Self {
        Self(Box::new(Contents {
            severity,
            message: message.into(),
            labels: Vec::new(),
            notes: Vec::new(),
            fixes: Vec::new(),
            is_misuse: false,
        }))
    }

    pub fn error(place: Place, message: impl Into<String>) -> Self {
        Self::new(Severity::Error, message).label(place, "")
    }

    pub fn warning(category: Category, place: Place, message: impl Into<String>) -> Self {
        Self::new(Severity::Warning(category), message).label(place, "")
    }

    pub fn with_severity(mut self, severity: Severity) -> Self {
        self.severity = severity;
        self
    }

    /// Puts the fault in a flag.
    pub fn misuse(mut self) -> Self {
        self.is_misuse = true;
        self
    }

    pub fn label(mut self, place: Place, text: impl Into<String>) -> Self {
        self.labels.push((place, text.into()));
        self
    }

    pub fn note(mut self, text: impl Into<String>) -> Self {
        self.notes.push(text.into());
        self
    }

    pub fn fix(mut self, title: impl Into<String>, edits: Vec<Edit>) -> Self {
        let title = title.into();
        self.fixes.push(Fix { title, edits });
        self
    }

    /// Adds a fix that is one edit.
    pub fn fix_by(self, title: &str, edit: Edit) -> Self {
        self.fix(title, vec![edit])
    }

    /// Adds the fix that writes `text` in a place.
    pub fn write(self, place: Place, text: &str) -> Self {
        let title = match text {
            "" => "remove it",
            " " => "write a blank",
            _ => &format!("write `{text}`"),
        };
        self.fix_by(title, Edit::replace(place, text))
    }

    /// Adds "did you mean" if one of `known` is a near miss for `word`, which the first label shows.
    pub fn suggest<'a>(self, word: &str, known: impl IntoIterator<Item = &'a str>) -> Self {
        let mut known = known.into_iter();
        self.suggest_of(word, &mut || known.next())
    }

    /// The part of `suggest` that is compiled once.
    fn suggest_of(self, word: &str, known: &mut Names<'_, '_>) -> Self {
        let place = self.labels.first().map(|label| label.0);
        self.suggest_at(place.as_slice(), nearest_of(word, known))
    }

    /// Adds "did you mean", with a fix that writes the `name` in each of `places`.
    pub fn suggest_at(mut self, places: &[Place], name: Option<&str>) -> Self {
        let Some(name) = name else { return self };
        let edits = places.iter().map_vec(|&place| Edit::replace(place, name));
        if !edits.is_empty() {
            self = self.fix(format!("write `{name}`"), edits);
        }
        self.note(format!("did you mean `{name}`?"))
    }

    /// Adds this to `list`, and says so. If `list` has the same message with a fix, that fix gets
    /// these edits instead, so that a habit is reported once.
    pub fn gather(mut self, list: &mut Vec<Self>) -> bool {
        const MAX_EDITS: usize = 300;
        for at in (list.len().saturating_sub(100)..list.len()).rev() {
            let old = &mut list[at];
            if let ([all], [new]) = (&mut old.0.fixes[..], &mut self.0.fixes[..])
                && old.0.message == self.0.message
                && all.edits.len() < MAX_EDITS
            {
                all.edits.append(&mut new.edits);
                return false;
            }
        }
        list.push(self);
        true
    }
}

/// The one of `known` that `word` is a near miss for.
pub fn nearest<'a>(word: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let mut known = known.into_iter();
    nearest_of(word, &mut || known.next())
}

/// Gives the next name. A `dyn Iterator` would have three more methods compiled for each caller.
type Names<'a, 'f> = dyn FnMut() -> Option<&'a str> + 'f;

/// The part of `nearest` that is compiled once.
fn nearest_of<'a>(word: &str, known: &mut Names<'a, '_>) -> Option<&'a str> {
    let length = word.chars().count();
    let tolerance = if length < 3 { 0 } else { (length / 3).min(3) };
    let (letters, mut least, mut nearest) = (folded(word), tolerance, None);
    while let Some(name) = known() {
        if name != word && name.len().abs_diff(word.len()) <= 4 * tolerance {
            let distance = edit_distance(&letters, &folded(name));
            if distance < least || distance == least && nearest.is_none_or(|it| name < it) {
                (least, nearest) = (distance, Some(name));
            }
        }
    }
    nearest
}

/// Only so many characters of a name count.
const MAX_LETTERS: usize = 64;

fn folded(name: &str) -> Vec<char> {
    let mut letters = name.to_lowercase().chars().collect_vec();
    letters.truncate(MAX_LETTERS);
    letters
}

/// Changed, added, dropped and swapped characters count one each.
fn edit_distance(a: &[char], b: &[char]) -> usize {
    // The distances between the starts of the two, by their lengths.
    let mut cost = [[0u8; MAX_LETTERS + 1]; MAX_LETTERS + 1];
    for i in 0..a.len() + 1 {
        for j in 0..b.len() + 1 {
            let mut least = (i + j) as u8;
            if i > 0 && j > 0 {
                let changed = cost[i - 1][j - 1] + u8::from(a[i - 1] != b[j - 1]);
                least = changed.min(cost[i - 1][j].min(cost[i][j - 1]) + 1);
            }
            if i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1] {
                least = least.min(cost[i - 2][j - 2] + 1);
            }
            cost[i][j] = least;
        }
    }
    cost[a.len()][b.len()].into()
}

/// Every stage adds to one list and goes on as far as it can, so that one run reports all faults.
#[derive(Debug, Default)]
pub struct Diagnostics {
    pub list: Vec<Diagnostic>,
}

impl Diagnostics {
    pub fn push(&mut self, diagnostic: Diagnostic) {
        self.list.push(diagnostic);
    }

    pub fn has_errors(&self) -> bool {
        self.list.iter().any(|it| it.severity == Severity::Error)
    }
}
