//! Reading and writing, for the build API and the command line.
//!
//! A file is written under another name and then renamed, so that a failure leaves the old one
//! whole. Whether it may be replaced at all is for the caller to ask `ownership` first.

pub mod ownership;

use std::fs::{self, File};
use std::io::{self, ErrorKind, Read, Write};
use std::path::{Path, PathBuf};

/// Past the limit on a spec's size, which is for the reader to report, and short of exhausting
/// memory on an endless file.
const MOST_BYTES_READ: u64 = 128 << 20;

pub fn read_spec(path: &Path) -> Result<Vec<u8>, String> {
    read_all(File::open(path).map_err(|error| reason(&error))?)
}

pub fn read_all(input: impl Read) -> Result<Vec<u8>, String> {
    let mut bytes = Vec::new();
    let read = input.take(MOST_BYTES_READ).read_to_end(&mut bytes);
    read.map(|_| bytes).map_err(|error| reason(&error))
}

/// An error's text, without its number.
pub fn reason(error: &io::Error) -> String {
    let mut text = error.to_string();
    text.truncate(text.find(" (os error").unwrap_or(text.len()));
    text
}

/// A reader that has seen enough, as `head` has, is no fault of the writer's.
pub fn unless_reader_left(written: io::Result<()>) -> io::Result<()> {
    match written {
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(()),
        written => written,
    }
}

/// How the successor of a file gets its contents: by [`fill`], or with more care.
type Fill = fn(&File, &Path, &[u8]) -> io::Result<()>;

/// Gives `path` these contents. A file that has them is not touched.
pub fn write(path: &Path, contents: &[u8], fill: Fill) -> Result<(), String> {
    let result = if path.to_string_lossy().ends_with(std::path::is_separator) || path.is_dir() {
        Err(ErrorKind::IsADirectory.into())
    } else if is_stream(path) {
        let stream = File::options().append(true).open(path);
        unless_reader_left(stream.and_then(|mut stream| stream.write_all(contents)))
    } else if holds(path, contents) {
        Ok(())
    } else {
        replace(&resolve(path), contents, fill)
    };
    result.map_err(|error| format!("cannot write `{}`: {}", path.display(), reason(&error)))
}

fn replace(path: &Path, contents: &[u8], fill: Fill) -> io::Result<()> {
    let mut attempt = 0;
    let (temporary, file) = loop {
        let name = path.with_file_name(format!(".oxyacc-{}-{attempt}", std::process::id()));
        match File::create_new(&name) {
            Err(error) if error.kind() == ErrorKind::AlreadyExists => attempt += 1,
            created => break (name, created?),
        }
    };
    let filled = fill(&file, path, contents);
    drop(file);
    filled
        .and_then(|()| fs::rename(&temporary, path))
        .inspect_err(|_| drop(fs::remove_file(&temporary)))
}

/// A device or a pipe, which has to be written in place. `/dev/stdout` is one even where it leads
/// to a file.
pub fn is_stream(path: &Path) -> bool {
    let streams = ["/dev/stdout", "/dev/stderr", "/dev/fd", "/proc/self/fd"];
    streams.iter().any(|stream| path.starts_with(stream))
        || fs::metadata(path).is_ok_and(|file| !file.is_file() && !file.is_dir())
}

fn holds(path: &Path, contents: &[u8]) -> bool {
    let mut buffer = [0; 1 << 15];
    let is_equal = |mut file: File| {
        contents.chunks(buffer.len()).all(|new| {
            let old = &mut buffer[..new.len()];
            file.read_exact(old).is_ok() && old == new
        })
    };
    fs::metadata(path).is_ok_and(|file| file.len() == contents.len() as u64)
        && File::open(path).is_ok_and(is_equal)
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

/// Whether two paths lead to one file, by any kind of link. It need not exist.
pub fn is_same(one: &Path, other: &Path) -> bool {
    #[cfg(unix)]
    if let (Ok(one), Ok(other)) = (fs::metadata(one), fs::metadata(other)) {
        use std::os::unix::fs::MetadataExt;
        return (one.dev(), one.ino()) == (other.dev(), other.ino());
    }
    resolve(one) == resolve(other)
}

/// Fills the file that is to replace `old`, and gives it the same permissions.
pub fn fill(mut new: &File, old: &Path, contents: &[u8]) -> io::Result<()> {
    if let Ok(old) = fs::metadata(old) {
        // Not every file system has permissions.
        let _ = new.set_permissions(old.permissions());
    }
    new.write_all(contents)
}
