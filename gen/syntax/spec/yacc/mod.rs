//! Reads a grammar: the language of POSIX yacc and Bison 3.8, and oxyacc's additions to it.

mod directives;
mod literal;
mod parser;
mod rules;
mod scanner;
pub mod syntax;

use crate::diagnostic::{Diagnostic, Diagnostics, Severity};
use crate::source::{self, FileId, Sources};
use crate::util::order::Order;
pub use literal::spell_character;
use parser::{Parser, Read};
pub use syntax::Spec;
use syntax::Word;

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
        finished: Vec::new(),
        sources,
        load,
        diagnostics,
    };
    reader.file(file);
    let mut spec = reader.spec;
    let found = &mut diagnostics.list[before..];
    found.order_by_key(|it| it.labels.first().map(|(place, _)| *place));
    spec.is_faulty = found.iter().any(|it| it.severity == Severity::Error);
    spec
}

struct Reader<'a, 'b> {
    spec: Spec,
    open: Vec<FileId>,
    finished: Vec<FileId>,
    sources: &'a mut Sources,
    load: &'a mut Load<'b>,
    diagnostics: &'a mut Diagnostics,
}

impl Reader<'_, '_> {
    fn file(&mut self, id: FileId) {
        let file = &self.sources.files[id];
        let mut scanned = scanner::scan(id, file);
        self.diagnostics.list.append(&mut scanned.diagnostics);
        self.spec.has_gaps |= scanned.has_gaps;
        let parser = Parser::new(&file.text, &scanned, &mut self.spec, self.diagnostics);
        let read = parser.file(self.open.is_empty());
        self.open.push(id);
        for piece in read {
            match piece {
                Read::Item(item) => self.spec.items.push(item),
                Read::Include(path) => self.spec.has_gaps |= self.include(&path).is_none(),
            }
        }
        self.finished.extend(self.open.pop());
    }

    /// A file is read once, however many others include it.
    fn include(&mut self, path: &Word) -> Option<()> {
        let mut refuse = |reason: &str| {
            let message = format!("cannot include `{}`: {reason}", path.text);
            self.diagnostics
                .push(Diagnostic::error(path.place, message));
            None
        };
        if self.open.len() > MAX_INCLUDE_DEPTH {
            return refuse(&format!("includes nest more than {MAX_INCLUDE_DEPTH} deep"));
        }
        let includer = &self.sources.files[path.place.file].name;
        let (name, bytes) = match (self.load)(includer, &path.text) {
            Ok(loaded) => loaded,
            Err(reason) => return refuse(&reason),
        };
        let mut faults = Diagnostics::default();
        let Some(id) = source::decode(&name, &bytes, self.sources, &mut faults) else {
            return refuse(&faults.list[0].message);
        };
        // One file has many paths, so its text is what identifies it.
        let files = &self.sources.files;
        let is_same = |&other: &FileId| files[other].text == files[id].text;
        let (is_open, is_finished) = (
            self.open.iter().any(is_same),
            self.finished.iter().any(is_same),
        );
        if is_open || is_finished {
            self.sources.files.pop();
        } else {
            self.file(id);
        }
        if is_open {
            let message = format!("`{}` includes itself", path.text);
            self.diagnostics
                .push(Diagnostic::error(path.place, message));
        }
        Some(())
    }
}
