//! Turns the lex in an action into Rust, line for line.
//!
//! The rewriting is small, and rustc decides the rest. A word of lex's goes into the runtime's macro
//! `yy!`, and a returned value into `give!`, whose trait knows what can be a token. lex's variables
//! are real ones, and `break` and `continue` find real loops. What a macro among the user's items
//! expands to is never seen, so lex's words and `return` in one are errors of rustc's.

mod bindings;
mod mistakes;
mod numbers;
mod output;
mod repetition;
mod returns;
mod scope;
#[cfg(test)]
mod tests;
mod value;
mod vocabulary;

use super::usage::Usage;
use super::user_code::UserCode;
use crate::{Context, Module};
pub use numbers::only_parses;
use oxyacc_lexer::Lexer;
use oxyacc_syntax::code::tree::Edits;
use oxyacc_syntax::diagnostic::{Diagnostic, Diagnostics};
use oxyacc_syntax::source::Place;
use oxyacc_syntax::vocabulary::SymbolId;
pub use repetition::varies;
pub use scope::Scope;
pub use value::SharedValue;

/// Where a piece of code runs.
#[derive(Clone, Copy, PartialEq)]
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
    pub shared_value: SharedValue<'a>,
    pub scope: Scope<'a>,
    /// The arguments of `yyexpects`.
    pub asked: &'a mut Vec<SymbolId>,
    pub module: &'a mut Module,
    pub diagnostics: &'a mut Diagnostics,
}

struct Rewriter<'r, 'a> {
    all: &'r mut Translator<'a>,
    usage: &'a Usage<'a>,
    code: &'a UserCode<'a>,
    role: Role,
    edits: Edits,
    /// Nothing in it can print but lex's words, so what they write can stay in the buffer.
    is_quiet: bool,
    /// An `<<EOF>>` action that runs again after each token that it returns.
    repeats: bool,
    has_own_value: bool,
    /// Its own `yylval` outlives a block.
    declares_value: bool,
    /// The statements that bind the names of returned tokens and of a start condition.
    bindings: String,
}

impl<'a> Translator<'a> {
    /// Statements that run the code. `rest` is ours, and sees the code's variables.
    pub fn translate(&mut self, code: &'a UserCode<'a>, role: Role, rest: &str) -> String {
        let usage = self.usage;
        let mut rewriter = Rewriter {
            usage,
            code,
            role,
            edits: Edits::new(code),
            is_quiet: !usage.writes || output::is_quiet(code, usage, self.lexer.options.main),
            repeats: role == Role::End && repetition::repeats_at_end(code, usage),
            has_own_value: self.shared_value.is_own_in(code, usage),
            declares_value: false,
            bindings: String::new(),
            all: self,
        };
        rewriter.check_line_counting();
        rewriter.rewrite();
        let (preparation, text) = (rewriter.preparation(), rewriter.edits.apply(code));
        let Some(first) = code.tokens.first() else {
            return rest.to_owned();
        };
        let is_block =
            first.text == "{" && code.after(0) == code.tokens.len() && role != Role::Entry;
        let (text, skipped) = match text.as_bytes() {
            [b'{', .., b'}'] if is_block => (&text[1..text.len() - 1], 1),
            _ => (&*text, 0),
        };
        let start = code.place_of(0).start as usize + skipped;
        let end = if is_block || text.ends_with(';') {
            ""
        } else {
            ";"
        };
        let place = Place::new(code.place.file, start..start);
        let rest = end.to_owned() + rest;
        preparation + &self.module.user_statements(place, text, &rest)
    }
}

impl Rewriter<'_, '_> {
    fn rewrite(&mut self) {
        let code = self.code;
        for at in code.all() {
            if self.edits.is_replaced(at) || !code.is_word(at) {
                continue;
            }
            if let Some(value) = code.returned(at) {
                self.rewrite_return(at, value);
            } else if code.macro_end(at).is_some() {
                self.rewrite_print(at);
            } else if !(self.usage.names.is_lex_word(code, at) && self.rewrite_lex_word(at)) {
                self.rewrite_name(at);
            }
        }
    }

    /// Flushes the output if the code may print, and sets the variables that it reads.
    fn preparation(&self) -> String {
        let (usage, code) = (self.usage, self.code);
        let moves = usage.reaches(code, vocabulary::ON_WHOLE_SCANNER);
        let words_read_text = usage.reaches(code, &["ECHO", "yyless"]) || self.unput_keeps_text();
        let reads_text = words_read_text || usage.reads(code, "yytext");
        let takes_digits = self.role == Role::Rule
            && !(moves || words_read_text || self.all.lexer.options.bytes)
            && only_parses(code, usage);
        let text = match (usage.borrows_input, moves) {
            _ if takes_digits => "let yytext = yy!(digits);\n",
            (true, _) => "yy!(read lasting yytext);\n",
            (false, true) => "let yy_held = yy.hold_text();\nyy!(read yytext = &*yy_held);\n",
            (false, false) => "yy!(read yytext);\n",
        };
        // Lines are counted on the belief that no action does so. Here rustc checks that belief.
        let freezes_line = usage.only_reads_lines
            && !(moves || usage.reaches(code, &["yyless"]) || self.role == Role::Entry)
            && !usage.places(code, &["yylineno"]).is_empty();
        let parts = [
            (!self.is_quiet, "yy.flush();\n"),
            (reads_text, text),
            (usage.reads(code, "yyleng"), "yy!(read yyleng);\n"),
            (usage.reads(code, "yyspan"), "yy!(read yyspan);\n"),
            (usage.reads(code, "yylineno"), "yy!(read yylineno);\n"),
            (freezes_line, "let yylineno = yylineno;\n"),
            (self.declares_value, "yy!(let yylval);\n"),
            (true, &self.bindings),
        ];
        let mut statements = String::new();
        for &(is_needed, text) in &parts {
            statements += if is_needed { text } else { "" };
        }
        statements
    }

    fn error(&mut self, at: usize, message: &str, note: &str) {
        let error = Diagnostic::error(self.code.place_of(at), message);
        self.all.diagnostics.push(error.note(note));
    }
}
