//! Directives to Cargo. It reads one from each line of standard output, so no text of the user's
//! may start a line there.

use super::record::{Record, Role};
use crate::files;
use crate::pipeline::Host;
use std::path::{Path, PathBuf};

pub fn out_dir() -> Option<PathBuf> {
    std::env::var_os("OUT_DIR").map(PathBuf::from)
}

/// Has Cargo run the script again when this file, or anything in this folder, changes.
pub fn watch(path: &Path) {
    let (real, out_dir) = (files::resolve(path), out_dir().unwrap_or_default());
    // What the script itself writes is newer than the script's start, and would never be fresh.
    if real.starts_with(files::resolve(&out_dir)) {
        return;
    }
    let is_within = path.starts_with(&out_dir);
    let path = if is_within { &real } else { path };
    // A path that no directive can hold is watched through a folder above it.
    for above in path.ancestors() {
        if let Some(text) = above.to_str()
            && !(text.is_empty() || text.contains('\n') || text.contains('\r'))
            && text.trim() == text
        {
            return println!("cargo:rerun-if-changed={text}");
        }
    }
    println!("cargo:rerun-if-changed=.");
}

pub fn warn(text: &str) {
    for line in text.replace("\r", "\n").split('\n') {
        if !line.is_empty() {
            println!("cargo:warning={line}");
        }
    }
}

/// The pipeline's host: it reads files, records them, and has Cargo watch them.
impl Host for Record {
    fn read(&mut self, path: &Path) -> Result<Vec<u8>, String> {
        watch(path);
        let bytes = files::read_spec(path)?;
        self.add(Role::Spec, path, &bytes);
        Ok(bytes)
    }
}
