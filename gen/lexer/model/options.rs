//! What each `%option` means. flex has many that concern only its C, and those get one note.

use super::resolver::Resolver;
use oxyacc_syntax::diagnostic::{Diagnostic, Severity};
use oxyacc_syntax::source::{Code, Place};
use oxyacc_syntax::util::iter::{Gather, PushAll};
use oxyacc_syntax::util::text::is_among;
use oxyacc_syntax::vocabulary::CodeShape;

#[derive(Clone, Debug, Default)]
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

#[derive(Clone, Copy, Debug)]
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

pub fn all_names() -> impl Iterator<Item = &'static str> {
    [SWITCHES, WITH_VALUES, ALWAYS_THERE, MEANINGLESS]
        .into_iter()
        .concat_map(|list| list.split(' '))
}

/// An option's name without the `no`s before it, and whether they leave it on.
fn without_negations(written: &str) -> (&str, bool) {
    let name = written.trim_start_matches("no");
    (name, (written.len() - name.len()).is_multiple_of(4))
}

/// The name and the setting of an option that has an effect and no value, such as `noyywrap`.
pub fn switch(written: &str) -> Option<(&str, bool)> {
    Some(without_negations(written)).filter(|(name, _)| is_among(SWITCHES, name))
}

impl Resolver<'_> {
    pub fn apply_option(&mut self, place: Place, value: Option<Code>) -> Result<(), Diagnostic> {
        let written = &self.text[place.range()];
        let folded = written.to_ascii_lowercase();
        let (name, is_on) = without_negations(&folded);
        let error = |fault| Diagnostic::error(place, format!("option `{written}` {fault}"));
        match value {
            Some(value) if is_on && is_among(WITH_VALUES, name) => self.set_value(name, value)?,
            None if is_among(WITH_VALUES, name) => {
                return Err(error("needs a value").note(format!("write `{name}=\"...\"`")));
            }
            // To turn off what is not there asks for nothing.
            _ if is_among(MEANINGLESS, name) => self.meaningless.push_all(is_on.then_some(place)),
            None if is_among(ALWAYS_THERE, name) => {}
            None if is_among(SWITCHES, name) => self.model.options.set(name, is_on),
            Some(_) if all_names().any(|known| known == name) => {
                return Err(error("takes no value"));
            }
            _ => {
                let negated = all_names().map_vec(|name| format!("no{name}"));
                let known = negated.iter().concat_map(|name| [&name[2..], name]);
                let error = Diagnostic::error(place, format!("unknown option `{written}`"));
                return Err(error.suggest(written, known));
            }
        }
        Ok(())
    }

    fn set_value(&mut self, name: &str, value: Code) -> Result<(), Diagnostic> {
        let options = &mut self.model.options;
        let limit = |ceiling: usize| {
            let number = value.text.replace('_', "").parse().ok();
            let message = format!("expected a number from 1 to {ceiling}");
            (number.filter(|number| (1..=ceiling).contains(number)))
                .ok_or_else(|| Diagnostic::error(value.place, message))
        };
        match name {
            "max-expansion" => options.limits.expansion = limit(100 * Limits::CEILING)?,
            "max-repetition" => options.limits.repetition = limit(Limits::CEILING)?,
            "max-nfa-states" => options.limits.nfa_states = limit(Limits::CEILING)?,
            "max-dfa-states" => options.limits.dfa_states = limit(Limits::CEILING)?,
            "code" => options.code_shape = code_shape(&value)?,
            "outfile" => options.outfile = Some(value.text),
            "extra-type" => options.extra_type = Some(value),
            "pre-action" => self.model.user_action = Some(value),
            _ => {
                let message = format!("oxyacc does not run the code of `%option {name}`");
                let error = Diagnostic::new(Severity::GenerationError, message);
                let error = error.label(value.place, "");
                let hint = "move it into the actions, `%user-action`, or the lexer's caller";
                self.model.unsupported_code.push(error.note(hint));
            }
        }
        Ok(())
    }
}

fn code_shape(value: &Code) -> Result<CodeShape, Diagnostic> {
    match value.text.as_str() {
        "auto" => Ok(CodeShape::Auto),
        "direct" => Ok(CodeShape::Direct),
        "tables" => Ok(CodeShape::Tables),
        other => Err(
            Diagnostic::error(value.place, "expected `auto`, `direct` or `tables`")
                .suggest(other, ["auto", "direct", "tables"]),
        ),
    }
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
