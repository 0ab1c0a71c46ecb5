//! lex's macros, functions and variables.

use super::returns::END;
use super::{Rewriter, Role, Translator};
use oxyacc_syntax::code::tree::Syntax;

pub const LINE: &str = "yy.cold.line_at(yyrt::Input::bytes(&yy.input), yy.cursor.end)";

pub const REJECT: &str = "{ yy_verdict = yy.reject(YY_AUTOMATON, yy_before, yy_is_first); \
    yy_is_first = false; continue 'yy_verdict }";

const CURSOR_MOVERS: &str =
    "yyless input yyinput unput yyunput yypush_buffer_state yypop_buffer_state yyrestart";

/// Words before `(` or `!` that are known to print nothing behind the scanner's back.
const QUIET: &str = "BEGIN yy_push_state yy_pop_state yy_top_state yymore yyterminate yy_set_bol \
    YY_AT_BOL YY_START yyerror output if match while in return let mut else Some Ok Err format matches vec \
    as_bytes as_str bytes chars clear contains count ends_with entry from from_utf8_lossy insert is_empty \
    iter len max min new next or_default or_insert parse pop push push_str repeat replace rev \
    starts_with to_ascii_lowercase to_ascii_uppercase to_lowercase to_owned to_string to_uppercase trim \
    trim_end trim_start unwrap unwrap_or";

fn is_among(words: &str, word: &str) -> bool {
    words.split(' ').any(|other| other == word)
}

pub fn is_quiet(code: &Syntax<'_>, all: &Translator<'_>) -> bool {
    let is_call = |&at: &usize| {
        let is_macro = code.text(at + 1) == "!" && !code.spells(at + 1, "!=");
        code.is_word(at) && (code.text(at + 1) == "(" || is_macro || code.spells(at + 1, "::<"))
    };
    let is_known = |at: usize| {
        let word = code.text(at);
        let is_ours = all.lexer.options.main && matches!(word, "print" | "println");
        let is_foreign = code.previous(at) == ":" && code.text(at.wrapping_sub(3)) != "String";
        let is_listed = is_ours || is_among(QUIET, word) || is_among(CURSOR_MOVERS, word);
        all.names.token(word).is_some()
            || (is_listed && !is_foreign && !all.usage.functions.contains(word))
    };
    !all.usage.writes || code.all().filter(is_call).all(is_known)
}

impl Rewriter<'_> {
    pub(super) fn moves_cursor(&self) -> bool {
        self.syntax
            .all()
            .any(|at| is_among(CURSOR_MOVERS, self.syntax.text(at)))
    }

    /// Returns whether the word here was one of lex's.
    pub(super) fn rewrite_vocabulary(&mut self, at: usize) -> bool {
        let syntax = self.syntax;
        let word = syntax.text(at);
        let end = if syntax.text(at + 1) == "(" {
            syntax.after(at + 1)
        } else {
            at + 1
        };
        let flush = if self.is_quiet {
            ""
        } else {
            "yy.cold.output.flush();"
        };
        let code = match word {
            "yytext" => {
                self.needs_text = true;
                return true;
            }
            "ECHO" => {
                self.needs_text = true;
                format!("{{ yy.cold.output.write(yytext); {flush} }}")
            }
            "REJECT" if self.role == Role::Rule => REJECT.into(),
            "REJECT" => {
                let note = "there is no other match to try here".into();
                self.error(at, "only a rule with a pattern can `REJECT`".into(), note);
                return true;
            }
            "YY_START" | "YYSTATE" => "yy.cursor.condition".into(),
            "YY_AT_BOL" => "yy.cursor.at_line_start".into(),
            "YY_CURRENT_BUFFER" => "yy.has_input()".into(),
            "yy_top_state" => "yy.cold.top_condition(yy.cursor.condition)".into(),
            "yymore" => "yy.cursor.wants_more = true".into(),
            "yyterminate" => format!("return {END}"),
            "yy_pop_state" => self.on_scanner("yy.pop_condition()"),
            "yypop_buffer_state" => self.on_scanner("yy.pop_input()"),
            "input" | "yyinput" => self.on_scanner("yy.next_character()"),
            _ => return self.rewrite_variable(at) || self.rewrite_call(at, end, flush),
        };
        self.edits.replace(at..end, &code);
        true
    }

    fn on_scanner(&mut self, call: &str) -> String {
        self.needs_scanner = true;
        match self.refresh_line().as_str() {
            "" => call.to_owned(),
            refresh => format!("({call}, {{ {refresh} }}).0"),
        }
    }

    fn refresh_line(&self) -> String {
        match self.syntax.reads("yylineno") {
            true => format!("yylineno = {LINE};"),
            false => String::new(),
        }
    }

    /// What takes arguments. They may use the scanner too, so they are evaluated first.
    fn rewrite_call(&mut self, at: usize, mut end: usize, flush: &str) -> bool {
        let (syntax, refresh) = (self.syntax, self.refresh_line());
        let word = syntax.text(at);
        let checked = format!(
            "yyrt::condition(yy_it, {})",
            self.all.lexer.conditions.len()
        );
        let mut on_scanner = |function: &str| {
            self.needs_scanner = true;
            format!("yyrt::{function}(yy_it, yy); {refresh}")
        };
        let then = match word {
            "print" | "println" => return self.rewrite_print(at),
            "BEGIN" => format!("yy.cursor.condition = {checked};"),
            _ if end == at + 1 => return false,
            "yy_push_state" => format!(
                "yy.cold.save_condition(yy.cursor.condition); yy.cursor.condition = {checked};"
            ),
            "yy_set_bol" => "yy.cursor.at_line_start = yy_it as i32 != 0;".into(),
            "output" => format!("yy.cold.output.write(yy_it); {flush}"),
            "unput" | "yyunput" => on_scanner("unput"),
            "yyerror" => on_scanner("report"),
            "yyrestart" => on_scanner("restart"),
            "yypush_buffer_state" => on_scanner("push_input"),
            "yyless" => {
                self.needs_text = true;
                let length = if syntax.reads("yyleng") {
                    "yyleng = yytext.len();"
                } else {
                    ""
                };
                format!(
                    "yytext = yy.cursor.less(yy_it, yytext, yyrt::Input::text(&yy.input)); {length} {refresh}"
                )
            }
            _ => return false,
        };
        if end == at + 1 {
            end = syntax.expression_end(at);
        }
        if matches!(word, "BEGIN" | "yy_push_state") {
            (at + 1..end).for_each(|at| self.rewrite_condition(at));
        }
        // Unlike `let`, `match` keeps the argument's temporaries alive.
        self.edits.replace(at..at + 1, "match ");
        self.edits
            .wrap(at..end, "", &format!(" {{ yy_it => {{ {then} }} }}"));
        true
    }

    /// In a program of our own making, printing goes through the buffer of `ECHO`.
    fn rewrite_print(&mut self, at: usize) -> bool {
        let syntax = self.syntax;
        if !self.all.lexer.options.main || !self.is_quiet || syntax.text(at + 1) != "!" {
            return false;
        }
        let (end, ending) = (
            syntax.after(at + 2),
            if syntax.text(at) == "print" { "" } else { "\n" },
        );
        if end == at + 4 {
            self.edits
                .replace(at..end, &format!("yy.cold.output.write({ending:?})"));
        } else {
            self.edits.replace(at..at + 1, "::core::format_args");
            self.edits.wrap(
                at..end,
                "yyrt::print(",
                &format!(", {ending:?}, &mut yy.cold.output)"),
            );
        }
        true
    }

    fn rewrite_variable(&mut self, at: usize) -> bool {
        let syntax = self.syntax;
        match syntax.text(at) {
            "yylineno" => {
                let is_compound = ["+=", "-="].iter().any(|it| syntax.spells(at + 1, it));
                if is_compound || syntax.is_assignment(at + 1) {
                    let assignment = at..syntax.expression_end(at);
                    self.edits
                        .wrap(assignment, "{ ", "; yy.cold.line = yylineno; }");
                }
            }
            "yyextra" => self.rewrite_extra(at),
            _ => return false,
        }
        true
    }

    /// `yyextra` is a reference, which saves moving it for each token, but reads as the value.
    fn rewrite_extra(&mut self, at: usize) {
        let syntax = self.syntax;
        let Some(extra) = &self.all.lexer.options.extra_type else {
            let note = "declare it with `%option extra-type=\"Type\"`".into();
            return self.error(at, "`yyextra` has no type".into(), note);
        };
        let is_pointer = ["&", "Box<"]
            .iter()
            .any(|it| extra.text.trim_start().starts_with(it));
        let is_dereferenced = syntax.previous(at) == "*" && syntax.is_prefix(at - 1) && !is_pointer;
        let is_method = syntax.text(at + 3) == "(" || syntax.spells(at + 3, "::");
        if syntax.text(at + 1) == "." && !is_method && !syntax.spells(at + 1, "..") {
            // A field needs no help.
        } else if matches!(syntax.text(at + 1), "." | "[" | "(" | "?") {
            self.edits.replace(at..at + 1, "(*yyextra)");
        } else if !is_dereferenced {
            // After `}`, a `*` starts a statement all the same; after `/`, it must not touch.
            self.edits.replace(at..at + 1, " *yyextra");
        }
    }
}
