//! What the last run did for a module, kept in `OUT_DIR`: to skip work whose inputs are the same,
//! and to remove code that no spec gives any more.
//!
//! A project may be copied with its target folder, records and all. So code is recorded by its path
//! within `OUT_DIR`, and nothing outside the present `OUT_DIR` is ever removed.

use super::claims::Claims;
use crate::files;
use std::fs;
use std::hash::{DefaultHasher, Hasher};
use std::path::{Path, PathBuf};

const FOLDER: &str = ".oxyacc";
/// Neither paths nor rendered diagnostics hold it.
const SEPARATOR: char = '\0';

pub struct Record {
    out_dir: PathBuf,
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
    /// A report, or an alias whose name was taken. It is kept up to date, but never removed.
    Other,
}

fn digest(bytes: &[u8]) -> u64 {
    let mut hasher = DefaultHasher::new();
    hasher.write(bytes);
    hasher.finish()
}

fn is_unchanged((_, path, old): &(Role, PathBuf, u64)) -> bool {
    files::read_spec(path).is_ok_and(|bytes| digest(&bytes) == *old)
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
pub fn remove_orphans(out_dir: &Path, claims: &Claims) {
    let Ok(entries) = fs::read_dir(out_dir.join(FOLDER)) else {
        return;
    };
    for entry in entries.flatten() {
        let Some(record) = Record::parse(out_dir, &entry.path()) else {
            continue;
        };
        if record.script != this_script() || !record.paths(Role::Spec).all(Path::exists) {
            record.remove_code(claims);
            // Code that the script has reworked stays, and so does the proof that it is the module's.
            if (record.paths(Role::Code)).all(|path| claims.has(path) || !path.exists()) {
                let _ = fs::remove_file(entry.path());
            }
        }
    }
}

impl Record {
    pub fn new(out_dir: &Path, settings: &str) -> Self {
        Self {
            out_dir: out_dir.to_owned(),
            script: this_script(),
            settings: digest(settings.as_bytes()),
            files: Vec::new(),
            warnings: String::new(),
        }
    }

    pub fn load(out_dir: &Path, name: &str) -> Self {
        Self::parse(out_dir, &path_of(out_dir, name)).unwrap_or_else(|| Self::new(out_dir, ""))
    }

    fn parse(out_dir: &Path, path: &Path) -> Option<Self> {
        let text = fs::read_to_string(path).ok()?;
        let mut fields = text.split(SEPARATOR);
        let mut record = Self {
            out_dir: out_dir.to_owned(),
            script: fields.next()?.parse().ok(),
            settings: fields.next()?.parse().ok()?,
            warnings: fields.next()?.to_owned(),
            files: Vec::new(),
        };
        while let Some(role) = fields.next() {
            let role = *[Role::Spec, Role::Code, Role::Other].get(role.parse::<usize>().ok()?)?;
            let (path, digest) = (fields.next()?, fields.next()?.parse().ok()?);
            match role {
                // The first release recorded absolute paths, which may be another project's.
                Role::Code if !out_dir.join(path).starts_with(out_dir) => {}
                Role::Code => record.files.push((role, out_dir.join(path), digest)),
                _ => record.files.push((role, path.into(), digest)),
            }
        }
        Some(record)
    }

    pub fn save(&self, name: &str) -> Result<(), String> {
        let script = self.script.unwrap_or_default();
        let mut text = format!(
            "{script}{SEPARATOR}{}{SEPARATOR}{}",
            self.settings, self.warnings
        );
        for (role, path, digest) in &self.files {
            let within = path.strip_prefix(&self.out_dir).ok();
            let path = within.filter(|_| *role == Role::Code).unwrap_or(path);
            let (role, path) = (*role as usize, path.display());
            text += &format!("{SEPARATOR}{role}{SEPARATOR}{path}{SEPARATOR}{digest}");
        }
        super::write(&path_of(&self.out_dir, name), &text)
    }

    pub fn add(&mut self, role: Role, path: &Path, contents: &[u8]) {
        self.files.push((role, path.to_owned(), digest(contents)));
    }

    pub fn paths(&self, role: Role) -> impl Iterator<Item = &Path> {
        (self.files.iter()).filter_map(move |file| (file.0 == role).then_some(&*file.1))
    }

    /// Whether the run that `next` stands for would only repeat this one.
    pub fn is_fresh(&self, next: &Self) -> bool {
        self.script.is_some()
            && (self.script, self.settings) == (next.script, next.settings)
            && self.files.iter().all(is_unchanged)
    }

    /// Removes the Rust files that are still as they were written, and that no module has claimed.
    pub fn remove_code(&self, claims: &Claims) {
        for file @ (role, path, _) in &self.files {
            if *role == Role::Code && !claims.has(path) && is_unchanged(file) {
                let _ = fs::remove_file(path);
            }
        }
    }
}
