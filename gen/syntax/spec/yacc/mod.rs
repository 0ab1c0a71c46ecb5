//! Reads a grammar: the language of POSIX yacc and Bison 3.8, and oxyacc's additions to it.
//!
//! Reading never fails: a file with errors has a syntax too, in which no byte is lost. Each
//! included file has its own. Only the host can open files, so it lends a function that does.

mod dialects;
mod directives;
pub(super) mod literal;
mod parser;
mod rules;
mod scanner;
mod strays;
pub mod syntax;

use crate::diagnostic::{Diagnostic, Diagnostics, Severity};
use crate::source::{self, FileId, Place, Sources};
use crate::util::order::Order;
pub use directives::known as directives;
pub use literal::spell_character;
pub use syntax::Spec;
use syntax::{File, ItemKind, Word};

const MAX_INCLUDE_DEPTH: usize = 32;

/// Given the including file's name and the path in an `%include`, gives the name and the bytes of the
/// included file, or the reason why not.
pub type Load<'a> = dyn FnMut(&str, &str) -> Result<(String, Vec<u8>), String> + 'a;

pub fn read(
    file: FileId,
    sources: &mut Sources,
    load: &mut Load<'_>,
    diagnostics: &mut Diagnostics,
) -> Spec {
    let before = diagnostics.list.len();
    let mut reader = Reader {
        spec: Spec {
            file,
            ..Spec::default()
        },
        open: Vec::new(),
        sources,
        load,
        diagnostics,
    };
    reader.file(file);
    let mut spec = reader.spec;
    let is_own_error = |it: &Diagnostic| {
        it.severity == Severity::Error && it.labels.iter().all(|label| label.0.file == file)
    };
    let main = &mut spec.files[0];
    if diagnostics.list[before..].iter().any(is_own_error)
        && let Some(error) = dialects::recognize(&sources.files[file].text, &main.tokens)
    {
        // Nothing that was read means what it seems to.
        diagnostics.list.truncate(before);
        diagnostics.push(error);
        spec.reading_order.clear();
        for (at, item) in main.items.iter_mut().enumerate() {
            item.kind = ItemKind::Error;
            spec.reading_order.push((0, at));
        }
        spec.ignored.clear();
    }
    let found = &mut diagnostics.list[before..];
    found.order_by_key(|it| it.labels.first().map(|(place, _)| *place));
    spec.is_faulty = found.iter().any(|it| it.severity == Severity::Error);
    spec
}

struct Reader<'a, 'b> {
    spec: Spec,
    /// The indices of the files that are being read.
    open: Vec<usize>,
    sources: &'a mut Sources,
    load: &'a mut Load<'b>,
    diagnostics: &'a mut Diagnostics,
}

impl Reader<'_, '_> {
    /// Adds a file and those that it includes, and gives its index.
    fn file(&mut self, id: FileId) -> usize {
        let (file, index) = (&self.sources.files[id], self.spec.files.len());
        let mut scanned = scanner::scan(id, file);
        self.diagnostics.list.append(&mut scanned.diagnostics);
        self.spec.has_gaps |= scanned.has_gaps;
        let end = file.text.trim_end().len();
        let end = Place::new(id, end..end);
        let mut items = parser::items(&file.text, end, &scanned, &mut self.spec, self.diagnostics);
        self.spec.files.push(File {
            id,
            tokens: scanned.tokens,
            items: Vec::new(),
        });
        self.open.push(index);
        for (at, item) in items.iter_mut().enumerate() {
            self.spec.reading_order.push((index, at));
            if let ItemKind::Include(path, included) = &mut item.kind {
                *included = self.include(path);
                self.spec.has_gaps |= included.is_none();
            }
        }
        self.open.pop();
        self.spec.files[index].items = items;
        index
    }

    /// A file is read once, however many others include it.
    fn include(&mut self, path: &Word) -> Option<usize> {
        let id = match self.load(path) {
            Ok(id) => id,
            Err(reason) => {
                let message = format!("cannot include `{}`: {reason}", path.text);
                (self.diagnostics).push(Diagnostic::error(path.place, message));
                return None;
            }
        };
        // One file has many paths, so its text is what identifies it.
        let files = &self.sources.files;
        let is_same = |other: &File| files[other.id].text == files[id].text;
        let Some(index) = self.spec.files.iter().position(is_same) else {
            return Some(self.file(id));
        };
        self.sources.files.pop();
        if self.open.contains(&index) {
            let message = format!("`{}` includes itself", path.text);
            (self.diagnostics).push(Diagnostic::error(path.place, message));
        }
        Some(index)
    }

    fn load(&mut self, path: &Word) -> Result<FileId, String> {
        if self.open.len() > MAX_INCLUDE_DEPTH {
            return Err(format!("includes nest more than {MAX_INCLUDE_DEPTH} deep"));
        }
        let includer = &self.sources.files[path.place.file].name;
        let (name, bytes) = &(self.load)(includer, &path.text)?;
        let mut faults = Diagnostics::default();
        match source::decode(name, bytes, self.sources, &mut faults) {
            Some(id) => Ok(id),
            None => Err(faults.list[0].message.clone()),
        }
    }
}
