//! What each `%option` means. flex has many that concern only its C, and those get one note.

use super::resolver::Resolver;
use oxyacc_syntax::diagnostic::Diagnostic;
use oxyacc_syntax::source::{Code, Place};
use oxyacc_syntax::util::iter::Gather;
use oxyacc_syntax::util::text::is_among;
use oxyacc_syntax::vocabulary::CodeShape;

#[derive(Clone, Default)]
pub struct Options {
    /// Input is `&[u8]`, not `&str`.
    pub bytes: bool,
    pub ignores_case: bool,
    /// `default` or `nodefault`. Unset, only a lexer with no tokens echoes.
    pub echoes_unmatched: Option<bool>,
    pub main: bool,
    pub yywrap: Option<bool>,
    pub yylineno: bool,
    /// `reject`. In a checked lexer, it is set if DFA states list every rule that they accept: some
    /// action says `REJECT`, or some match can be empty and may have to pass to the next rule.
    pub rejects: bool,
    /// `debug`.
    pub traces: bool,
    /// `nowarn`.
    pub is_quiet: bool,
    /// `posix-compat`: `ab{3}` repeats `ab`.
    pub is_posix: bool,
    /// `lex-compat`: the same, and definitions expand without parentheses.
    pub is_original_lex: bool,
    pub extra_type: Option<Code>,
    pub code_shape: CodeShape,
    pub outfile: Option<String>,
    pub limits: Limits,
}

#[derive(Clone, Copy)]
pub struct Limits {
    /// Bytes of all patterns together, with their definitions expanded.
    pub expansion: usize,
    pub repetition: usize,
    pub nfa_states: usize,
    /// DFA states in excess of the NFA's, so that long lists of keywords never meet it.
    pub dfa_states: usize,
}

impl Limits {
    /// No limit can be raised past this, so that state numbers fit in 24 bits.
    const CEILING: usize = 8_000_000;
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            expansion: 3_000_000,
            repetition: 10_000,
            nfa_states: 1_500_000,
            dfa_states: 200_000,
        }
    }
}

const SWITCHES: &str = "7bit 8bit case-insensitive case-sensitive caseful caseless debug default \
    lex-compat main posix posix-compat reject warn yylineno yywrap";
const WITH_VALUES: &str = "code extra-type max-dfa-states max-expansion max-nfa-states \
    max-repetition outfile post-action pre-action user-init";
/// Every lexer has these, at no cost unless it uses them.
const ALWAYS_THERE: &str = "always-interactive batch input interactive never-interactive \
    reentrant stack unput yy_pop_state yy_push_state yy_top_state yyinput yymore yyunput";
/// These shape flex's C, its tables or its reports.
const MEANINGLESS: &str = "align ansi-definitions ansi-prototypes array backup bison-bridge \
    bison-locations bufsize c++ ecs emit fast full header header-file line meta-ecs perf-report \
    pointer prefix read rewrite stdinit stdout tables-file tables-verify trace unistd verbose \
    yy_scan_buffer yy_scan_bytes yy_scan_string yyalloc yyclass yydecl yyfree yyget_column \
    yyget_debug yyget_extra yyget_in yyget_leng yyget_lineno yyget_lloc yyget_lval yyget_out \
    yyget_text yylmax yypanic yyread yyrealloc yyset_column yyset_debug yyset_extra yyset_in \
    yyset_lineno yyset_lloc yyset_lval yyset_out yyterminate";

pub fn all_names() -> Vec<&'static str> {
    let mut names = Vec::new();
    for list in &[SWITCHES, WITH_VALUES, ALWAYS_THERE, MEANINGLESS] {
        for name in list.split(' ') {
            names.push(name);
        }
    }
    names
}

/// An option's name without the `no`s before it, and whether they leave it on.
fn without_negations(written: &str) -> (&str, bool) {
    let name = written.trim_start_matches("no");
    (name, (written.len() - name.len()).is_multiple_of(4))
}

/// The name and the setting of an option that has an effect and no value, such as `noyywrap`.
pub fn switch(written: &str) -> Option<(&str, bool)> {
    let (name, is_on) = without_negations(written);
    is_among(SWITCHES, name).then_some((name, is_on))
}

impl Resolver<'_> {
    pub fn apply_option(&mut self, place: Place, value: Option<Place>) {
        let written = &self.text[place.range()];
        let folded = written.to_ascii_lowercase();
        let (name, is_on) = without_negations(&folded);
        let error = |fault| Diagnostic::error(place, format!("option `{written}` {fault}"));
        match value {
            Some(value) if is_on && is_among(WITH_VALUES, name) => self.set_value(name, value),
            None if is_among(WITH_VALUES, name) => {
                self.report(error("needs a value").note(format!("write `{name}=\"...\"`")));
            }
            _ if is_on && is_among(MEANINGLESS, name) => self.meaningless.push(place),
            // To turn off what is not there asks for nothing.
            _ if is_among(MEANINGLESS, name) => {}
            None if is_among(ALWAYS_THERE, name) => {}
            None if is_among(SWITCHES, name) => self.model.options.set(name, is_on),
            Some(_) if all_names().contains(&name) => self.report(error("takes no value")),
            _ => self.report(unknown_option(written, place)),
        }
    }

    fn set_value(&mut self, name: &str, place: Place) {
        let (text, code) = (&self.text[place.range()], self.code(place));
        let options = &mut self.model.options;
        let (limit, ceiling) = match name {
            "max-expansion" => (&mut options.limits.expansion, 100 * Limits::CEILING),
            "max-repetition" => (&mut options.limits.repetition, Limits::CEILING),
            "max-nfa-states" => (&mut options.limits.nfa_states, Limits::CEILING),
            "max-dfa-states" => (&mut options.limits.dfa_states, Limits::CEILING),
            "code" => return self.set_code_shape(text, place),
            "outfile" => return options.outfile = Some(text.to_owned()),
            "extra-type" => return options.extra_type = Some(code),
            "pre-action" => return self.model.user_action = Some(code),
            _ => {
                let message = format!("oxyacc does not run the code of `%option {name}`");
                let hint = "move it into the actions, `%user-action`, or the lexer's caller";
                return self.refuse_code(place, &message, hint);
            }
        };
        match text.replace("_", "").parse() {
            Ok(number @ 1..) if number <= ceiling => *limit = number,
            _ => self.report(Diagnostic::error(
                place,
                format!("expected a number from 1 to {ceiling}"),
            )),
        }
    }

    fn set_code_shape(&mut self, text: &str, place: Place) {
        self.model.options.code_shape = match text {
            "auto" => CodeShape::Auto,
            "direct" => CodeShape::Direct,
            "tables" => CodeShape::Tables,
            _ => {
                let error = Diagnostic::error(place, "expected `auto`, `direct` or `tables`");
                return self
                    .report(error.suggest(text, ["auto", "direct", "tables"].iter().copied()));
            }
        };
    }
}

fn unknown_option(written: &str, place: Place) -> Diagnostic {
    let negated = all_names().iter().map_vec(|name| format!("no{name}"));
    let mut known = Vec::new();
    for name in &negated {
        known.extend_from_slice(&[&name[2..], name]);
    }
    let error = Diagnostic::error(place, format!("unknown option `{written}`"));
    error.suggest(written, known.iter().copied())
}

impl Options {
    pub fn set(&mut self, name: &str, is_on: bool) {
        match name {
            "7bit" => self.bytes = !is_on,
            "8bit" => self.bytes = is_on,
            "case-insensitive" | "caseless" => self.ignores_case = is_on,
            "case-sensitive" | "caseful" => self.ignores_case = !is_on,
            "debug" => self.traces = is_on,
            "default" => self.echoes_unmatched = Some(is_on),
            "lex-compat" => (self.is_original_lex, self.yylineno) = (is_on, self.yylineno || is_on),
            "main" => self.main = is_on,
            "posix" | "posix-compat" => self.is_posix = is_on,
            "reject" => self.rejects = is_on,
            "warn" => self.is_quiet = !is_on,
            "yylineno" => self.yylineno = is_on,
            "yywrap" => self.yywrap = Some(is_on),
            _ => unreachable!("`{name}` is among the switches"),
        }
    }
}
