//! What the last run did for a module, kept in `OUT_DIR`: to skip work whose inputs are the same,
//! and to remove code that no spec gives any more.

use crate::files;
use std::fs;
use std::hash::{DefaultHasher, Hasher};
use std::path::{Path, PathBuf};

const FOLDER: &str = ".oxyacc";
/// Neither paths nor rendered diagnostics hold it.
const SEPARATOR: char = '\0';

#[derive(Default)]
pub struct Record {
    script: Option<u64>,
    settings: u64,
    /// Each with the digest of its contents.
    files: Vec<(Role, PathBuf, u64)>,
    pub warnings: String,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Spec,
    Code,
    Report,
}

fn digest(bytes: &[u8]) -> u64 {
    let mut hasher = DefaultHasher::new();
    hasher.write(bytes);
    hasher.finish()
}

fn path_of(out_dir: &Path, name: &str) -> PathBuf {
    let file = format!("{:016x}", digest(name.as_bytes()));
    out_dir.join(FOLDER).join(file)
}

/// The build script holds the generator, so it is linked anew whenever either changes.
fn this_script() -> Option<u64> {
    let file = std::env::current_exe().and_then(fs::metadata).ok()?;
    let identity = format!("{:?}", (file.modified().ok()?, file.len()));
    Some(digest(identity.as_bytes()))
}

/// Removes the code that another script made, and that of modules that have lost a spec. No list
/// of all modules would do for this, because a script may run several builds.
pub fn remove_orphans(out_dir: &Path) {
    let Ok(entries) = fs::read_dir(out_dir.join(FOLDER)) else {
        return;
    };
    for entry in entries.flatten() {
        let record = Record::parse(&entry.path()).unwrap_or_default();
        if record.script != this_script() || !record.paths(Role::Spec).all(Path::exists) {
            record.remove_code(&Record::default());
            let _ = fs::remove_file(entry.path());
        }
    }
}

impl Record {
    pub fn new(settings: &str) -> Self {
        Self {
            script: this_script(),
            settings: digest(settings.as_bytes()),
            ..Self::default()
        }
    }

    pub fn load(out_dir: &Path, name: &str) -> Option<Self> {
        Self::parse(&path_of(out_dir, name))
    }

    fn parse(path: &Path) -> Option<Self> {
        let text = fs::read_to_string(path).ok()?;
        let mut fields = text.split(SEPARATOR);
        let mut record = Self {
            script: fields.next()?.parse().ok(),
            settings: fields.next()?.parse().ok()?,
            warnings: fields.next()?.to_owned(),
            files: Vec::new(),
        };
        while let Some(role) = fields.next() {
            let role = *[Role::Spec, Role::Code, Role::Report].get(role.parse::<usize>().ok()?)?;
            let (path, digest) = (fields.next()?, fields.next()?);
            record.files.push((role, path.into(), digest.parse().ok()?));
        }
        Some(record)
    }

    pub fn save(&self, out_dir: &Path, name: &str) -> Result<(), String> {
        let script = self.script.unwrap_or_default();
        let mut text = format!(
            "{script}{SEPARATOR}{}{SEPARATOR}{}",
            self.settings, self.warnings
        );
        for (role, path, digest) in &self.files {
            let (role, path) = (*role as usize, path.display());
            text += &format!("{SEPARATOR}{role}{SEPARATOR}{path}{SEPARATOR}{digest}");
        }
        let _ = fs::create_dir_all(out_dir.join(FOLDER));
        files::write(&path_of(out_dir, name), text.as_bytes())
    }

    pub fn add(&mut self, role: Role, path: &Path, contents: &[u8]) {
        self.files.push((role, path.to_owned(), digest(contents)));
    }

    pub fn paths(&self, role: Role) -> impl Iterator<Item = &Path> {
        (self.files.iter()).filter_map(move |file| (file.0 == role).then_some(&*file.1))
    }

    /// Whether the run that `next` stands for would only repeat this one.
    pub fn is_fresh(&self, next: &Self) -> bool {
        let is_unchanged = |(_, path, old): &(Role, PathBuf, u64)| {
            files::read_spec(path).is_ok_and(|bytes| digest(&bytes) == *old)
        };
        self.script.is_some()
            && (self.script, self.settings) == (next.script, next.settings)
            && self.files.iter().all(is_unchanged)
    }

    /// Removes the Rust files that `kept` does not have too.
    pub fn remove_code(&self, kept: &Self) {
        for path in self.paths(Role::Code) {
            if kept.paths(Role::Code).all(|other| other != path) {
                let _ = fs::remove_file(path);
            }
        }
    }
}
