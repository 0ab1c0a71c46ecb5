//! The limits on the size of reports.
//!
//! A report is held in memory until it is complete, so that a file is replaced whole or not at all.
//! Its writer stops adding once it is past the limit, and [`Limit::admit`] then refuses it.

use oxyacc_syntax::diagnostic::{Diagnostic, Severity};
use std::io::{self, Write};

pub struct Limit {
    pub what: &'static str,
    pub mebibytes: usize,
    pub advice: &'static str,
}

pub const TEXT: Limit = Limit {
    what: "the report",
    mebibytes: 256,
    advice: "the report is shorter without `itemsets` and `lookaheads`, and `--html` is shorter still",
};
pub const GRAPH: Limit = Limit {
    what: "the graph",
    mebibytes: 256,
    advice: "Graphviz cannot lay out a graph of this size",
};
pub const PAGE: Limit = Limit {
    what: "the web page",
    mebibytes: 64,
    advice: "`-v` writes a report as text, which may be larger",
};

impl Limit {
    /// Whether a report of so many bytes is within the limit.
    pub fn allows(&self, bytes: usize) -> bool {
        bytes <= self.mebibytes << 20
    }

    pub fn admit(&self, text: String) -> Result<String, Diagnostic> {
        match self.allows(text.len()) {
            true => Ok(text),
            false => Err(self.refusal()),
        }
    }

    /// What `write` writes. Its writes fail once it is past the limit.
    pub fn collect(
        &self,
        write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<String, Diagnostic> {
        let mut buffer = Buffer(self, Vec::new());
        write(&mut buffer).map_err(|_| self.refusal())?;
        Ok(String::from_utf8(buffer.1).expect("reports are written as text"))
    }

    pub fn refusal(&self) -> Diagnostic {
        let Self {
            what,
            mebibytes,
            advice,
        } = self;
        let message = format!("{what} would be larger than the limit of {mebibytes} MiB");
        Diagnostic::new(Severity::Error, message).note(*advice)
    }
}

struct Buffer<'a>(&'a Limit, Vec<u8>);

impl Write for Buffer<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match self.0.allows(self.1.len() + bytes.len()) {
            true => self.1.write(bytes),
            false => Err(io::ErrorKind::FileTooLarge.into()),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
