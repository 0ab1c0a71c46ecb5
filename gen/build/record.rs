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
    inputs: Vec<(PathBuf, u64)>,
    /// Rust files, by their paths from `OUT_DIR`.
    pub outputs: Vec<String>,
    pub reports: Vec<PathBuf>,
    pub warnings: String,
    has_lost_a_file: bool,
}

pub fn digest(bytes: &[u8]) -> u64 {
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
    let entries = fs::read_dir(out_dir.join(FOLDER)).into_iter().flatten();
    for path in entries.flatten().map(|entry| entry.path()) {
        let record = Record::read(&path, out_dir).unwrap_or_default();
        if record.script != this_script() || !record.inputs().all(Path::exists) {
            record.remove_outputs(out_dir, &Record::default());
            let _ = fs::remove_file(path);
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
        Self::read(&path_of(out_dir, name), out_dir)
    }

    fn read(path: &Path, out_dir: &Path) -> Option<Self> {
        let mut record = Self::default();
        for field in fs::read_to_string(path).ok()?.split_terminator(SEPARATOR) {
            match field.split_once(' ')? {
                ("script", digest) => record.script = digest.parse().ok(),
                ("settings", digest) => record.settings = digest.parse().ok()?,
                ("input", rest) => {
                    let (digest, path) = rest.split_once(' ')?;
                    record.inputs.push((path.into(), digest.parse().ok()?));
                }
                ("output", name) => {
                    record.has_lost_a_file |= !out_dir.join(name).exists();
                    record.outputs.push(name.to_owned());
                }
                ("report", path) => record.has_lost_a_file |= !Path::new(path).exists(),
                (_, warnings) => record.warnings = warnings.to_owned(),
            }
        }
        Some(record)
    }

    pub fn save(&self, out_dir: &Path, name: &str) -> Result<(), String> {
        let mut fields = vec![format!("warnings {}", self.warnings)];
        fields.push(format!("settings {}", self.settings));
        fields.extend(self.script.map(|digest| format!("script {digest}")));
        for (path, digest) in &self.inputs {
            fields.push(format!("input {digest} {}", path.display()));
        }
        fields.extend(self.outputs.iter().map(|name| format!("output {name}")));
        for path in &self.reports {
            fields.push(format!("report {}", path.display()));
        }
        let _ = fs::create_dir_all(out_dir.join(FOLDER));
        let text = fields.join(&SEPARATOR.to_string());
        files::write(&path_of(out_dir, name), text.as_bytes())
    }

    pub fn inputs(&self) -> impl Iterator<Item = &Path> {
        self.inputs.iter().map(|(path, _)| path.as_path())
    }

    pub fn set_inputs(&mut self, inputs: Vec<(PathBuf, u64)>) {
        self.inputs = inputs;
    }

    /// Whether the run that `next` stands for would only repeat this one.
    pub fn is_fresh(&self, next: &Self) -> bool {
        let is_unchanged = |(path, old): &(PathBuf, u64)| {
            files::read_spec(path).is_ok_and(|bytes| digest(&bytes) == *old)
        };
        self.script.is_some()
            && (self.script, self.settings) == (next.script, next.settings)
            && !self.has_lost_a_file
            && self.inputs.iter().all(is_unchanged)
    }

    /// Removes the Rust files that `kept` does not have too.
    pub fn remove_outputs(&self, out_dir: &Path, kept: &Self) {
        for name in &self.outputs {
            if !kept.outputs.contains(name) {
                let _ = fs::remove_file(out_dir.join(name));
            }
        }
    }
}
