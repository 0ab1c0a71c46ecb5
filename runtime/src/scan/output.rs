//! Where `ECHO` writes.

use super::text::Piece;
use crate::fault::Cause;
use alloc::vec::Vec;
use core::fmt;

const CAPACITY: usize = 32 * 1024;

/// A buffer before standard output, which by itself makes a system call for each line. Generated
/// code empties it before any code that might print.
#[derive(Default)]
pub struct Output {
    buffer: Vec<u8>,
    /// The text is for [`Output::take`]. Without `std` it always is.
    pub is_kept: bool,
    pub(super) error: Option<Cause>,
}

impl Output {
    /// Writes a character or a string.
    #[inline]
    pub fn write(&mut self, piece: impl Piece<[u8]>) {
        match piece.as_text(&mut [0; 4]) {
            &[byte] => self.buffer.push(byte),
            bytes => self.buffer.extend_from_slice(bytes),
        }
        if self.buffer.len() >= CAPACITY {
            self.hand_over(false);
        }
    }

    /// Passes the text on, so that it comes before whatever is printed next.
    #[inline]
    pub fn flush(&mut self) {
        if !self.buffer.is_empty() {
            self.hand_over(false);
        }
    }

    /// Brings even an unfinished line to the terminal, before a read that may wait.
    pub(super) fn show(&mut self) {
        if self.buffer.capacity() > 0 {
            self.hand_over(true);
        }
    }

    /// The text that was kept since the last call.
    pub fn take(&mut self) -> Vec<u8> {
        core::mem::take(&mut self.buffer)
    }

    #[cfg(feature = "std")]
    fn hand_over(&mut self, shows: bool) {
        use std::io::Write;
        if !self.is_kept {
            let mut stdout = std::io::stdout().lock();
            let written = stdout.write_all(&self.buffer);
            if let Err(error) = written.and_then(|()| if shows { stdout.flush() } else { Ok(()) }) {
                self.error = Some(error.into());
            }
            self.buffer.clear();
        }
    }

    #[cfg(not(feature = "std"))]
    fn hand_over(&mut self, _shows: bool) {}
}

/// Stands in for `print!`.
pub fn print(text: fmt::Arguments<'_>, end: &str, output: &mut Output) {
    // Only a `Display` of the user's can fail, and then what it wrote stands.
    let _ = fmt::Write::write_fmt(output, text);
    output.write(end);
}

impl fmt::Write for Output {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.write(text);
        Ok(())
    }
}

/// What was written before a panic is not lost.
impl Drop for Output {
    fn drop(&mut self) {
        self.flush();
    }
}
