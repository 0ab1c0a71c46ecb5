//! How an action of a grammar or a lexer ends when it gives no value.

use alloc::boxed::Box;

/// An action's own error.
pub type Cause = Box<dyn core::error::Error + Send + Sync>;

/// Why an action gave no value. It is no `Error` itself, which is what lets `?` convert any.
#[derive(Debug)]
pub enum Fault {
    /// `?` met an error.
    Failed(Cause),
    /// `YYERROR`.
    Recover,
    /// `YYABORT`.
    Abort,
    /// `YYACCEPT`.
    Accept,
}

impl<E: Into<Cause>> From<E> for Fault {
    #[cold]
    fn from(error: E) -> Self {
        Self::Failed(error.into())
    }
}
