//! What the last run did for a module, kept in `OUT_DIR`: to skip work whose inputs are the same,
//! and to remove code that no spec gives any more.
//!
//! A project may be copied with its target folder, records and all. So code is recorded by its path
//! within `OUT_DIR`, and nothing outside the present `OUT_DIR` is ever removed.

use super::claims::Claims;
use super::discover::visible_entries;
use crate::files;
use std::fs;
use std::hash::{DefaultHasher, Hasher};
use std::path::{Path, PathBuf};

const FOLDER: &str = ".oxyacc";
/// Neither paths nor rendered diagnostics hold it.
const SEPARATOR: char = '\0';

pub struct Record {
    pub out_dir: PathBuf,
    script: Option<u64>,
    settings: u64,
    /// Each with the digest of its contents.
    files: Vec<(Role, PathBuf, u64)>,
    pub warnings: String,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    Spec = 0,
    Code = 1,
    /// A report, or an alias whose name was taken. It is kept up to date, but never removed.
    Other = 2,
}

fn digest(bytes: &[u8]) -> u64 {
    let mut hasher = DefaultHasher::new();
    hasher.write(bytes);
    hasher.finish()
}

fn is_unchanged((_, path, old): &(Role, PathBuf, u64)) -> bool {
    matches!(&files::read_spec(path), Ok(bytes) if digest(bytes) == *old)
}

fn path_of(out_dir: &Path, name: &str) -> PathBuf {
    let file = format!("{:016x}", digest(name.as_bytes()));
    out_dir.join(FOLDER).join(file)
}

/// The build script holds the generator, so it is linked anew whenever either changes.
fn this_script() -> Option<u64> {
    let file = fs::metadata(&*std::env::current_exe().ok()?).ok()?;
    let identity = format!("{:?} {}", file.modified().ok()?, file.len());
    Some(digest(identity.as_bytes()))
}

/// Removes the code that another script made, and that of modules that have lost a spec. No list
/// of all modules would do for this, because a script may run several builds.
pub fn remove_orphans(out_dir: &Path, claims: &Claims) {
    for file in &visible_entries(&out_dir.join(FOLDER)).unwrap_or_default() {
        let Some(record) = &Record::parse(out_dir, file) else {
            continue;
        };
        let has_specs = record.paths(Role::Spec).iter().all(|path| path.exists());
        if record.script != this_script() || !has_specs {
            record.remove_code(claims);
            // Code that the script has reworked stays, and so does the proof that it is the module's.
            if (record.paths(Role::Code).iter()).all(|path| claims.has(path) || !path.exists()) {
                let _ = fs::remove_file(file);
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
            let (path, digest) = (Path::new(fields.next()?), fields.next()?.parse().ok()?);
            let (role, path) = match role {
                "0" => (Role::Spec, path.to_owned()),
                "1" => (Role::Code, out_dir.join(path)),
                "2" => (Role::Other, path.to_owned()),
                _ => return None,
            };
            // The first release recorded absolute paths, which may be another project's.
            if role != Role::Code || path.starts_with(out_dir) {
                record.files.push((role, path, digest));
            }
        }
        Some(record)
    }

    pub fn save(&self, name: &str) -> Result<(), String> {
        let (script, settings) = (self.script.unwrap_or(0), self.settings);
        let mut text = format!("{script}{SEPARATOR}{settings}{SEPARATOR}{}", self.warnings);
        for (role, path, digest) in &self.files {
            let (role, path) = match (*role, path.strip_prefix(&*self.out_dir)) {
                (Role::Code, Ok(within)) => (Role::Code as usize, within.display()),
                (role, _) => (role as usize, path.display()),
            };
            text += &format!("{SEPARATOR}{role}{SEPARATOR}{path}{SEPARATOR}{digest}");
        }
        super::write(&path_of(&self.out_dir, name), &text)
    }

    pub fn add(&mut self, role: Role, path: &Path, contents: &[u8]) {
        self.files.push((role, path.to_owned(), digest(contents)));
    }

    pub fn paths(&self, role: Role) -> Vec<PathBuf> {
        let mut paths = Vec::new();
        for (own, path, _) in &self.files {
            if *own == role {
                paths.push(path.clone());
            }
        }
        paths
    }

    /// Whether the run that `next` stands for would only repeat this one.
    pub fn is_fresh(&self, next: &Self) -> bool {
        self.script.is_some()
            && self.script == next.script
            && self.settings == next.settings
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
