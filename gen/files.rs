//! Reading and writing, for the build API and the command line.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Read, Write};
use std::path::{Path, PathBuf};

/// Past the limit on a spec's size, which is for the reader to report, and short of exhausting
/// memory on an endless file.
const MOST_BYTES_READ: u64 = 128 << 20;

pub fn read_spec(path: &Path) -> Result<Vec<u8>, String> {
    let mut bytes = Vec::new();
    File::open(path)
        .and_then(|file| file.take(MOST_BYTES_READ).read_to_end(&mut bytes))
        .map_err(|error| reason(&error))?;
    Ok(bytes)
}

/// An error's text, without its number.
pub fn reason(error: &io::Error) -> String {
    let mut text = error.to_string();
    text.truncate(text.find(" (os error").unwrap_or(text.len()));
    text
}

/// Gives `path` these contents, all at once or not at all. A file that has them is not touched.
pub fn write(path: &Path, contents: &[u8]) -> Result<(), String> {
    let result = if path.to_string_lossy().ends_with(std::path::is_separator) {
        Err(ErrorKind::IsADirectory.into())
    } else if is_stream(path) {
        let stream = File::options().append(true).open(path);
        stream.and_then(|mut stream| stream.write_all(contents))
    } else if holds(path, contents) {
        Ok(())
    } else {
        replace(&resolve(path), contents)
    };
    result.map_err(|error| format!("cannot write `{}`: {}", path.display(), reason(&error)))
}

/// A device or a pipe, which has to be written in place. `/dev/stdout` is one even where it leads
/// to a file.
pub fn is_stream(path: &Path) -> bool {
    let streams = ["/dev/stdout", "/dev/stderr", "/dev/fd", "/proc/self/fd"];
    streams.iter().any(|stream| path.starts_with(stream))
        || fs::metadata(path).is_ok_and(|file| !file.is_file() && !file.is_dir())
}

fn holds(path: &Path, contents: &[u8]) -> bool {
    fs::metadata(path).is_ok_and(|file| file.len() == contents.len() as u64)
        && fs::read(path).is_ok_and(|old| old == contents)
}

/// The absolute path that a write to `path` would reach. The file need not exist.
pub fn resolve(path: &Path) -> PathBuf {
    let mut path = Path::new(".").join(path);
    // As many links as Linux follows.
    for _ in 0..40 {
        match fs::read_link(&path) {
            Ok(target) => path = path.with_file_name(target),
            Err(_) => break,
        }
    }
    let in_folder = || Some(path.parent()?.canonicalize().ok()?.join(path.file_name()?));
    path.canonicalize().ok().or_else(in_folder).unwrap_or(path)
}

fn replace(path: &Path, contents: &[u8]) -> io::Result<()> {
    if path.is_dir() {
        return Err(ErrorKind::IsADirectory.into());
    }
    let (draft, mut file) = create_beside(path)?;
    let written = file.write_all(contents);
    if let Ok(old) = fs::metadata(path) {
        // Not every file system has permissions.
        let _ = file.set_permissions(old.permissions());
    }
    drop(file);
    written
        .and_then(|()| fs::rename(&draft, path))
        .inspect_err(|_| drop(fs::remove_file(&draft)))
}

/// The `tempfile` crate would add six more to every user's build.
fn create_beside(path: &Path) -> io::Result<(PathBuf, File)> {
    let mut attempt = 0;
    loop {
        let draft = path.with_file_name(format!(".oxyacc-{}-{attempt}", std::process::id()));
        match File::create_new(&draft) {
            Err(error) if error.kind() == ErrorKind::AlreadyExists => attempt += 1,
            created => return Ok((draft, created?)),
        }
    }
}
