//! `oxyacc fmt SPEC...`.

use super::Failure;
use super::console::Console;
use crate::files;
use crate::format::format;
use crate::pipeline::specs::{Kind, is_textbook};
use oxyacc_syntax::diagnostic::{Diagnostic, Severity};
use oxyacc_syntax::source::Sources;
use std::path::{Path, PathBuf};
use std::{fs, io};

#[derive(clap::Args)]
pub struct Fmt {
    /// Grammars (.y, .yy, .ypp), files for %include (also .inc) and lexers (.l, .ll, .lex, .lpp)
    #[arg(value_name = "SPEC", required = true)]
    specs: Vec<PathBuf>,
    /// Write nothing, and fail if a spec is not formatted
    #[arg(long)]
    check: bool,
}

impl Fmt {
    /// A fault in one spec does not keep the others from being formatted.
    pub fn run(&self, console: &mut Console) -> Result<(), Failure> {
        let kind = |path: &Path| match path.extension().is_some_and(|it| it == "inc") {
            true => Some(Kind::Grammar),
            false => Kind::of_named(path).filter(|_| !is_textbook(path)),
        };
        if let Some(path) = self.specs.iter().find(|it| kind(it).is_none()) {
            let path = path.display();
            let message = format!(
                "`{path}` is named neither as a yacc grammar (.y, .inc) nor as a lexer (.l)"
            );
            return Err(Failure::Usage(message));
        }
        let mut result = Ok(());
        for (path, kind) in self.specs.iter().filter_map(|it| Some((it, kind(it)?))) {
            let mut sources = Sources::default();
            if let Err(errors) = self.format_file(path, kind, &mut sources) {
                console.show(&errors, &sources);
                result = Err(Failure::Reported);
            }
        }
        result
    }

    fn format_file(
        &self,
        path: &Path,
        kind: Kind,
        sources: &mut Sources,
    ) -> Result<(), Vec<Diagnostic>> {
        let name = path.display().to_string();
        let fault = |message: String| vec![Diagnostic::new(Severity::Error, message)];
        if files::is_stream(path) {
            return Err(fault(format!("`{name}` is not a regular file")));
        }
        let old = files::read_spec(path);
        let old = old.map_err(|reason| fault(format!("cannot read `{name}`: {reason}")))?;
        let new = format(kind, &name, &old, sources)?;
        if new == old {
            Ok(())
        } else if self.check {
            Err(fault(format!("`{name}` is not formatted")))
        } else {
            files::write(path, &new, fill_safely).map_err(fault)
        }
    }
}

/// Unlike generated code, a spec cannot be made again. So the new file is on the disk before it
/// takes the old one's place, and it keeps the old one's owner.
fn fill_safely(new: &fs::File, path: &Path, contents: &[u8]) -> io::Result<()> {
    let old = fs::metadata(path)?;
    if old.permissions().readonly() {
        return Err(io::Error::other("it is read-only"));
    }
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};
        // Only root may give a file away, but its owner may choose among their groups.
        let _ = fchown(new, Some(old.uid()), Some(old.gid()))
            .or_else(|_| fchown(new, None, Some(old.gid())));
    }
    files::fill(new, path, contents)?;
    new.sync_all()
}
