//! Files as the user sees them: an open buffer takes the place of what is on disk.

use super::text::Text;
use crate::pipeline::{Host, specs::Kind};
use gen_lsp_types::{Location, Position, Range, Uri, WorkspaceEdit};
use oxyacc_syntax::diagnostic::Edit;
use oxyacc_syntax::source::{FileId, Place, Sources};
use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

#[derive(Clone)]
pub struct Buffer {
    /// As the editor spells it.
    pub uri: Uri,
    pub version: i32,
    pub text: Arc<Text>,
}

/// A clone is cheap, and does not see later edits.
#[derive(Clone, Default)]
pub struct Files {
    pub buffers: HashMap<PathBuf, Buffer>,
    /// What the editor takes each buffer for. That counts where the name does not tell.
    pub kinds: HashMap<PathBuf, Kind>,
}

impl Files {
    pub fn uri(&self, path: &Path) -> Uri {
        if let Some(buffer) = self.buffers.get(path) {
            return buffer.uri.clone();
        }
        let mut uri = String::from(if cfg!(windows) { "file:///" } else { "file://" });
        for &byte in path.as_os_str().as_encoded_bytes() {
            match byte {
                b'\\' if cfg!(windows) => uri.push('/'),
                b'/' | b'-' | b'.' | b'_' | b'~' => uri.push(byte.into()),
                _ if byte.is_ascii_alphanumeric() => uri.push(byte.into()),
                _ => uri += &format!("%{byte:02X}"),
            }
        }
        Uri(uri)
    }

    /// Empty if the file cannot be read.
    pub fn text(&self, path: &Path) -> Arc<Text> {
        if let Some(buffer) = self.buffers.get(path) {
            return buffer.text.clone();
        }
        let (mut sources, bytes) = (Sources::default(), on_disk(path).unwrap_or_default());
        oxyacc_syntax::source::decode("", &bytes, &mut sources, &mut Default::default());
        Arc::new(Text::new(sources.files.first().map_or("", |it| &it.text)))
    }
}

impl Host for Files {
    fn read(&mut self, path: &Path) -> Result<Vec<u8>, String> {
        match self.buffers.get(path) {
            Some(buffer) => Ok(buffer.text.plain.clone().into_bytes()),
            None => on_disk(path),
        }
    }
}

/// Reading a pipe could wait for ever, or take the editor's messages.
fn on_disk(path: &Path) -> Result<Vec<u8>, String> {
    match crate::files::is_stream(path) {
        true => Err("it is not a regular file".to_owned()),
        false => crate::files::read_spec(path),
    }
}

/// A URI of another scheme, such as that of a buffer with no file yet, is its own path.
pub fn path_of(uri: &str) -> PathBuf {
    let Some(mut rest) = uri.strip_prefix("file:") else {
        return uri.into();
    };
    if let Some(after) = rest.strip_prefix("//") {
        rest = after.strip_prefix("localhost").unwrap_or(after);
    }
    let mut parts = rest.split('%');
    let mut bytes = parts.next().unwrap_or_default().as_bytes().to_vec();
    for part in parts {
        match part.get(..2).map(|it| u8::from_str_radix(it, 16)) {
            Some(Ok(byte)) => bytes.extend([byte].iter().chain(&part.as_bytes()[2..])),
            _ => bytes.extend(b"%".iter().chain(part.as_bytes())),
        }
    }
    let path = String::from_utf8_lossy(&bytes);
    path.strip_prefix('/')
        .filter(|_| cfg!(windows))
        .unwrap_or(&path)
        .into()
}

pub struct File {
    pub path: PathBuf,
    pub uri: Uri,
    pub text: Arc<Text>,
}

/// The files of one run of the generator, in the order of their `FileId`s.
#[derive(Default)]
pub struct Places(pub Vec<File>);

impl Places {
    pub fn new(sources: &Sources, files: &Files) -> Self {
        let file = |source: &oxyacc_syntax::source::File| {
            let path = PathBuf::from(&source.name);
            let buffer = files.buffers.get(&path).map(|it| it.text.clone());
            File {
                uri: files.uri(&path),
                text: buffer.unwrap_or_else(|| Arc::new(Text::new(&source.text))),
                path,
            }
        };
        Self(sources.files.iter().map(file).collect())
    }

    /// An empty place.
    pub fn cursor(&self, path: &Path, position: Position) -> Option<Place> {
        let index = self.0.iter().position(|it| it.path == path)?;
        let offset = self.0[index].text.offset(position);
        Some(Place::new(FileId::new(index), offset..offset))
    }

    pub fn range(&self, place: Place) -> Range {
        self.0[place.file].text.range(place.range())
    }

    pub fn location(&self, place: Place) -> Location {
        Location::new(self.0[place.file].uri.clone(), self.range(place))
    }

    /// Adds edits to `all`. One that is there already is not made twice.
    pub fn add_edits(&self, edits: &[Edit], all: &mut WorkspaceEdit) {
        let changes = all.changes.get_or_insert_default();
        for Edit { place, text } in edits {
            let file = &self.0[place.file];
            let list = changes.entry(file.uri.clone()).or_default();
            list.push(file.text.edit(place.range(), text));
        }
        for list in changes.values_mut() {
            list.sort_by_key(|it| it.range);
            list.dedup();
        }
    }
}
