//! Reading and writing, for the build API and the command line.
//!
//! A file is written under another name and then renamed, so that a failure leaves the old one
//! whole. Whether it may be replaced at all is for the caller to ask `ownership` first.

pub mod ownership;

use std::fs::{self, File};
use std::io::{self, ErrorKind, Read, Write};
use std::path::{Path, PathBuf, is_separator};

/// Past the limit on a spec's size, which is for the reader to report, and short of exhausting
/// memory on an endless file.
const MOST_BYTES_READ: usize = 128 << 20;

pub fn read_spec(path: &Path) -> Result<Vec<u8>, String> {
    match File::open(path) {
        Ok(file) => read_all(file),
        Err(error) => Err(reason(&error)),
    }
}

pub fn read_all(mut input: impl Read) -> Result<Vec<u8>, String> {
    let (mut bytes, mut buffer) = (Vec::new(), [0; 1 << 15]);
    while bytes.len() < MOST_BYTES_READ {
        match &input.read(&mut buffer) {
            Ok(0) => break,
            Ok(count) => bytes.extend_from_slice(&buffer[..*count]),
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            Err(error) => return Err(reason(error)),
        }
    }
    Ok(bytes)
}

/// An error's text, without its number.
pub fn reason(error: &io::Error) -> String {
    let text = &format!("{error}");
    text[..text.find(" (os error").unwrap_or(text.len())].to_owned()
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
    let last = path.as_os_str().as_encoded_bytes().last();
    let result = if matches!(last, Some(&it) if is_separator(it as char)) || path.is_dir() {
        Err(ErrorKind::IsADirectory.into())
    } else if is_stream(path) {
        let stream = File::options().append(true).open(path);
        unless_reader_left(stream.and_then(|stream| (&stream).write_all(contents)))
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
    let result = filled.and_then(|()| fs::rename(&temporary, path));
    if result.is_err() {
        let _ = fs::remove_file(&temporary);
    }
    result
}

/// A device or a pipe, which has to be written in place. `/dev/stdout` is one even where it leads
/// to a file.
pub fn is_stream(path: &Path) -> bool {
    let streams = ["/dev/stdout", "/dev/stderr", "/dev/fd", "/proc/self/fd"];
    streams.iter().any(|stream| path.starts_with(stream))
        || matches!(&fs::metadata(path), Ok(file) if !file.is_file() && !file.is_dir())
}

fn holds(path: &Path, contents: &[u8]) -> bool {
    let mut buffer = [0; 1 << 15];
    if matches!(&fs::metadata(path), Ok(file) if file.len() == contents.len() as u64)
        && let Ok(file) = &mut File::open(path)
    {
        return contents.chunks(buffer.len()).all(|new| {
            let old = &mut buffer[..new.len()];
            file.read_exact(old).is_ok() && old == new
        });
    }
    false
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
    if let Ok(real) = path.canonicalize() {
        real
    } else if let (Some(folder), Some(name)) = (path.parent(), path.file_name())
        && let Ok(folder) = &folder.canonicalize()
    {
        folder.join(name)
    } else {
        path
    }
}

/// Whether two paths lead to one file, by any kind of link. It need not exist.
pub fn is_same(one: &Path, other: &Path) -> bool {
    #[cfg(unix)]
    if let (Ok(one), Ok(other)) = (fs::metadata(one), fs::metadata(other)) {
        use std::os::unix::fs::MetadataExt;
        return one.dev() == other.dev() && one.ino() == other.ino();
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
