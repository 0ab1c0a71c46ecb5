//! Writes the moves of a parser to standard error, for `%debug`.

use core::fmt::Arguments;

/// The trace of `%debug`. As in Berkeley yacc, the environment variable `YYDEBUG` turns it on.
#[derive(Clone, Copy, Debug)]
pub struct Trace {
    is_on: bool,
}

impl Trace {
    /// Off without `std`.
    pub fn from_environment() -> Self {
        #[cfg(feature = "std")]
        let is_on =
            std::env::var_os("YYDEBUG").is_some_and(|value| !value.is_empty() && value != "0");
        #[cfg(not(feature = "std"))]
        let is_on = false;
        Self { is_on }
    }

    /// Writes a line to standard error.
    #[inline]
    pub fn note(self, _line: Arguments<'_>) {
        if self.is_on {
            #[cfg(feature = "std")]
            let _ = std::io::Write::write_fmt(&mut std::io::stderr(), format_args!("{_line}\n"));
        }
    }
}
