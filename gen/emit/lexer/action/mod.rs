//! Turns the lex in an action into Rust, line for line.
//!
//! The code lands in the function that `scan` writes, where `yy` is the runtime's `Scanner`.

mod names;
mod returns;
#[cfg(test)]
mod tests;
mod vocabulary;

use super::usage::Usage;
use crate::Context;
use crate::function::MAYBE_UNUSED;
pub use names::Names;
use oxyacc_lexer::Lexer;
use oxyacc_syntax::code::tree::{Edits, Syntax};
use oxyacc_syntax::diagnostic::{Diagnostic, Diagnostics, Severity};
use oxyacc_syntax::source::Place;
pub use returns::SharedValue;
pub use vocabulary::REJECT;

/// Where a piece of code runs.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Entry,
    Hook,
    Rule,
    /// `<<EOF>>`.
    End,
}

/// What the rewriting of all actions shares.
pub struct Translator<'a> {
    pub context: &'a Context<'a>,
    pub lexer: &'a Lexer,
    pub usage: &'a Usage<'a>,
    pub names: &'a Names<'a>,
    pub shared_value: &'a SharedValue<'a>,
}

struct Rewriter<'a> {
    all: &'a Translator<'a>,
    syntax: &'a Syntax<'a>,
    role: Role,
    place: Place,
    edits: Edits,
    diagnostics: &'a mut Diagnostics,
    /// It calls nothing that might print, so what it writes can stay in the buffer.
    is_quiet: bool,
    needs_text: bool,
    /// It lends out the whole scanner, so `yytext` cannot borrow from that.
    needs_scanner: bool,
    /// It has a `yylval` of its own that outlives a block.
    needs_value: bool,
}

impl Translator<'_> {
    /// Statements that declare what the code reads, and the code from its first token on.
    pub fn translate(
        &self,
        syntax: &Syntax<'_>,
        role: Role,
        place: Place,
        diagnostics: &mut Diagnostics,
    ) -> (String, String) {
        let mut rewriter = Rewriter {
            all: self,
            syntax,
            role,
            place,
            edits: Edits::new(syntax),
            diagnostics,
            is_quiet: vocabulary::is_quiet(syntax, self),
            needs_text: syntax.quotes("yytext"),
            needs_scanner: false,
            needs_value: false,
        };
        rewriter.rewrite();
        let is_closed = matches!(syntax.previous(syntax.tokens.len()), "" | ";")
            || (syntax.text(0) == "{" && syntax.after(0) == syntax.tokens.len());
        let code = rewriter.edits.apply(syntax) + if is_closed { "" } else { "; " };
        (rewriter.variables(), code)
    }
}

impl Rewriter<'_> {
    fn rewrite(&mut self) {
        let (syntax, mut at, mut closure_end) = (self.syntax, 0, 0);
        while at < syntax.tokens.len() {
            if let Some(end) = syntax.function_end(at) {
                (at..end.min(syntax.tokens.len())).for_each(|at| self.rewrite_name(at));
                at = end;
                continue;
            }
            closure_end = closure_end.max(syntax.closure_end(at).unwrap_or(0));
            match syntax.text(at) {
                _ if self.edits.is_replaced(at) => {}
                "return" if at >= closure_end => self.rewrite_return(at),
                "yylval" if syntax.is_free_name(at) => self.rewrite_value(at),
                _ if self.all.usage.is_vocabulary(syntax, at) && self.rewrite_vocabulary(at) => {}
                _ => self.rewrite_name(at),
            }
            at += 1;
        }
    }

    /// Declares what the code reads.
    fn variables(&self) -> String {
        let usage = self.all.usage;
        let mut code = String::new();
        if usage.writes && !self.is_quiet {
            code += "yy.cold.output.flush(); ";
        }
        let mut text = "yyrt::Scanner::text_of(&yy.input, yy.cursor)";
        if usage.borrows_input {
            text = "yyrt::Input::lasting(&yy.input, yy.cursor.range())";
        } else if self.needs_scanner && self.needs_text {
            code += "let yy_held = yyrt::Input::hold(&yy.input, yy.cursor.range()); ";
            text = "&*yy_held";
        }
        let variables = [
            (self.needs_text, "yytext", text),
            (
                self.syntax.reads("yyleng"),
                "yyleng",
                "yy.cursor.end - yy.cursor.start",
            ),
            (self.syntax.reads("yylineno"), "yylineno", vocabulary::LINE),
        ];
        for (_, name, value) in variables.iter().filter(|(is_read, ..)| *is_read) {
            code += &format!("{MAYBE_UNUSED} let mut {name} = {value}; ");
        }
        if self.needs_value {
            code += &format!("{MAYBE_UNUSED} let mut yylval; ");
        }
        code
    }

    fn error(&mut self, at: usize, message: String, note: String) {
        let (token, start) = (self.syntax.tokens[at], self.place.start as usize);
        let place = Place::new(self.place.file, start + token.start..start + token.end());
        let error = Diagnostic::new(Severity::Error, message).label(place, "");
        self.diagnostics.push(error.note(note));
    }
}
