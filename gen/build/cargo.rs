//! Directives to Cargo. It reads one from each line of standard output, so no text of the user's
//! may start a line there.

use crate::files;
use crate::pipeline::Host;
use std::path::{Path, PathBuf};

/// Has Cargo run the script again when this file, or anything in this folder, changes.
pub fn watch(path: &Path) {
    let is_plain = |text: &&str| !text.contains(['\n', '\r']) && text.trim() == *text;
    // A path that no directive can hold is watched through a folder above it.
    let plain = (path.ancestors()).find_map(|above| above.to_str().filter(is_plain));
    let text = plain.filter(|text| !text.is_empty()).unwrap_or(".");
    println!("cargo:rerun-if-changed={text}");
}

pub fn warn(text: &str) {
    for line in text.split(['\n', '\r']).filter(|line| !line.is_empty()) {
        println!("cargo:warning={line}");
    }
}

/// The pipeline's host: it reads files, and has Cargo watch them.
#[derive(Default)]
pub struct Watcher {
    pub inputs: Vec<(PathBuf, u64)>,
}

impl Host for Watcher {
    fn read(&mut self, path: &Path) -> Result<Vec<u8>, String> {
        watch(path);
        let bytes = files::read_spec(path)?;
        (self.inputs).push((path.to_owned(), super::record::digest(&bytes)));
        Ok(bytes)
    }
}
