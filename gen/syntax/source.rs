//! The text of specs, and places in it.
//!
//! A place is a range of bytes in the decoded text, so it is small and can be copied. It is not an
//! offset in the file on disk if that has another encoding or other line ends.

mod decode;
mod wide;

use crate::util::index::index_type;
use crate::util::text::{line_end, without_end};
pub use decode::decode;
pub use wide::WideEncoding;

index_type!(FileId);

/// A range of bytes in the decoded text of a spec.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Place {
    pub file: FileId,
    pub start: u32,
    pub end: u32,
}

impl Place {
    pub fn new(file: FileId, range: std::ops::Range<usize>) -> Self {
        Self {
            file,
            start: range.start as u32,
            end: range.end as u32,
        }
    }

    pub fn range(self) -> std::ops::Range<usize> {
        self.start as usize..self.end as usize
    }

    /// From the start of this place to the end of a later one in the same file.
    pub fn through(self, last: Self) -> Self {
        Self {
            end: last.end,
            ..self
        }
    }
}

/// A spec's text: UTF-8, with `\n` line ends and no byte-order mark.
#[derive(Debug)]
pub struct File {
    /// The path as the user gave it.
    pub name: String,
    pub text: String,
    /// Offsets of the characters that were no UTF-8 in the file, and were read as Latin-1.
    pub legacy_bytes: Vec<u32>,
    line_starts: Vec<u32>,
}

impl File {
    pub fn new(name: &str, text: String) -> Self {
        let (mut line_starts, mut start) = (Vec::new(), 0);
        while start <= text.len() {
            line_starts.push(start as u32);
            start = line_end(&text, start) + 1;
        }
        Self {
            name: name.to_owned(),
            text,
            legacy_bytes: Vec::new(),
            line_starts,
        }
    }

    /// Without its folder, so that outputs do not depend on where the generator ran.
    pub fn base_name(&self) -> &str {
        &self.name[without_end(&self.name, |c| c != '/' && c != '\\').len()..]
    }

    /// Counts from 1.
    pub fn line_of(&self, offset: u32) -> usize {
        self.line_starts.partition_point(|&start| start <= offset)
    }
}

#[derive(Debug, Default)]
pub struct Sources {
    pub files: Vec<File>,
}

impl Sources {
    pub fn add(&mut self, file: File) -> FileId {
        self.files.push(file);
        FileId::new(self.files.len() - 1)
    }

    pub fn text(&self, place: Place) -> &str {
        &self.files[place.file].text[place.range()]
    }

    /// The line on which `place` starts, from 1.
    pub fn line(&self, place: Place) -> usize {
        self.files[place.file].line_of(place.start)
    }
}

/// A piece of the user's code, without its delimiters.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Code {
    pub text: String,
    pub place: Place,
}
