//! lex's macros and functions. What each does is in the runtime's `lex_vocabulary!`.

use super::{Rewriter, Role};
use crate::lexer::contextual::question;
use crate::token::identifier;
use oxyacc_syntax::vocabulary::SymbolId;

/// Words that stand alone or before `()`.
const WITHOUT_ARGUMENTS: &[&str] = &[
    "ECHO",
    "REJECT",
    "YY_BREAK",
    "YY_START",
    "YYSTATE",
    "YY_AT_BOL",
    "YY_CURRENT_BUFFER",
    "yy_top_state",
    "yy_pop_state",
    "yymore",
    "yyterminate",
    "input",
    "yyinput",
    "yypop_buffer_state",
];
const WITH_ARGUMENT: &[&str] = &[
    "BEGIN",
    "yy_push_state",
    "yy_set_bol",
    "yyless",
    "unput",
    "yyunput",
    "output",
    "yyerror",
    "yyerror_at",
    "yyemit",
    "yyexpects",
    "yyrestart",
    "yypush_buffer_state",
];
/// These borrow all of the scanner, so `yytext` cannot borrow from that meanwhile.
pub const ON_WHOLE_SCANNER: &[&str] = &[
    "yy_pop_state",
    "input",
    "yyinput",
    "unput",
    "yyunput",
    "yyerror",
    "yyerror_at",
    "yyrestart",
    "yypush_buffer_state",
    "yypop_buffer_state",
];

pub fn is_function(word: &str) -> bool {
    WITHOUT_ARGUMENTS.contains(&word) || WITH_ARGUMENT.contains(&word)
}

impl Rewriter<'_, '_> {
    /// Returns whether lex has the word here.
    pub(super) fn rewrite_lex_word(&mut self, at: usize) -> bool {
        let (code, word) = (self.code, self.code.text(at));
        let is_called = code.text(at + 1) == "(";
        let mut end = if is_called {
            code.after(at + 1)
        } else {
            at + 1
        };
        let opening = match word {
            "ECHO" | "output" if self.is_quiet => "yy!(buffered ",
            "unput" | "yyunput" if self.unput_keeps_text() => "yy!(keeping ",
            _ => "yy!(",
        };
        match word {
            "yylval" => self.rewrite_value(at),
            "yyextra" => self.rewrite_extra(at),
            "YY_BREAK" => self.edits.replace(at..end, "break"),
            "REJECT" if self.role == Role::Rule => self
                .edits
                .replace(at..end, "{ yy_rejection.ask(); continue 'yy_next; }"),
            "REJECT" => self.error(
                at,
                "only a rule with a pattern can `REJECT`",
                "there is no other match to try here",
            ),
            "yyemit" if is_called => {
                self.edits.replace(at..at + 1, "yy_emitted.yyemit");
                self.give(at + 2..code.expression_end(at + 2));
            }
            "yyexpects" if is_called => self.rewrite_question(at),
            _ if WITHOUT_ARGUMENTS.contains(&word) => {
                self.edits.replace(at..end, &format!("{opening}{word})"))
            }
            "BEGIN" if self.begins_condition(at) => {
                let name = code.text(at + 2);
                match self.binds_condition(name) {
                    // An edit keeps the name from being rewritten as any other.
                    true => self.edits.replace(at + 2..at + 3, name),
                    false => {
                        (self.edits).replace(at..end, &format!("yy!(BEGIN {})", identifier(name)))
                    }
                }
                return true;
            }
            "BEGIN" if !is_called => {
                end = code.expression_end(at);
                self.edits.replace(at..at + 1, "yy!(BEGIN(");
                self.edits.wrap(at..end, "", "))");
            }
            _ if is_called && WITH_ARGUMENT.contains(&word) => {
                self.edits.wrap(at..end, opening, ")")
            }
            _ => return false,
        }
        if matches!(word, "BEGIN" | "yy_push_state") {
            for at in at + 1..end {
                _ = self.rewrite_condition(at);
            }
        }
        true
    }

    /// `yyexpects` takes a token's name and not its value, so the kind is found here.
    fn rewrite_question(&mut self, at: usize) {
        let (code, name) = (self.code, self.code.inside(at + 1));
        let is_single = name.len() == 1;
        let kind = match self.usage.names.token_at(code, name.start) {
            Some((id, end)) if end == name.end => id,
            _ if is_single && matches!(code.text(name.start), "YYEOF" | "0") => SymbolId::END,
            // A lexer alone knows only the tokens that it returns, and has nobody to ask.
            _ if is_single && !self.all.context.has_grammar => SymbolId::UNDEFINED,
            _ => {
                let note = "give the name or the literal alone, as in `yyexpects(NUM)` or `yyexpects('+')`";
                return self.error(at, "`yyexpects` needs a token of the grammar", note);
            }
        };
        self.all.asked.push(kind);
        let (call, place) = question(self.all.context, self.usage);
        self.edits.replace(at..at + 1, call);
        self.edits.replace(name, &format!("{place}{kind}"));
    }

    /// `unput` writes over the match, unless `yymore` may want that.
    pub(super) fn unput_keeps_text(&self) -> bool {
        let reaches = |words| self.usage.reaches(self.code, words);
        reaches(&["yymore"]) && reaches(&["unput", "yyunput"])
    }

    /// In a program of our own making, printing goes through the buffer of `ECHO`.
    pub(super) fn rewrite_print(&mut self, at: usize) {
        if self.all.lexer.options.main && self.is_quiet {
            self.edits
                .wrap(at..self.code.after(at + 2), "yy!(buffered ", ")");
        }
    }

    /// `yyextra` is a reference, which saves moving it for each token, but reads as the value.
    fn rewrite_extra(&mut self, at: usize) {
        let code = self.code;
        let Some(extra) = &self.all.lexer.options.extra_type else {
            return self.error(
                at,
                "`yyextra` has no type",
                "declare it with `%option extra-type=\"Type\"`",
            );
        };
        let is_pointer = ["&", "Box<"]
            .iter()
            .any(|it| extra.text.trim_start().starts_with(it));
        let is_dereferenced = code.previous(at) == "*" && code.is_prefix(at - 1) && !is_pointer;
        let is_method = code.text(at + 3) == "(" || code.spells(at + 3, "::");
        if code.text(at + 1) == "." && !is_method && !code.spells(at + 1, "..") {
            // A field needs no help.
        } else if matches!(code.text(at + 1), "." | "[" | "(" | "?") {
            self.edits.replace(at..at + 1, "(*yyextra)");
        } else if !is_dereferenced {
            // After `}`, a `*` starts a statement all the same; after `/`, it must not touch.
            self.edits.replace(at..at + 1, " *yyextra");
        }
    }
}
