//! Mistakes in an action that rustc would miss, or explain badly.

use super::Rewriter;
use crate::lexer::usage::LineUse;
use oxyacc_syntax::diagnostic::{Category, Diagnostic};
use oxyacc_syntax::util::text::is_among;

/// The names of flex's manual that have no counterpart, and what to write for each group.
const FLEX_NAMES: &[(&str, &str)] = &[
    (
        "yyout yyget_out yyset_out",
        "write with `output(text)` or `print!`; `keep_output()` on the lexer collects what is echoed",
    ),
    (
        "yyin yyget_in yyset_in YY_INPUT YY_NEW_FILE",
        "give a reader to `ReadLexer::new`; in an action, `yyrestart(text)` goes on with another input",
    ),
    (
        "yy_switch_to_buffer yy_create_buffer yy_new_buffer yy_scan_string yy_scan_bytes yy_scan_buffer \
         YY_BUFFER_STATE YY_CURRENT_BUFFER_LVALUE yy_buffer_state yy_current_buffer",
        "`yypush_buffer_state(text)` scans a text and comes back, and `yyrestart(text)` does not come back",
    ),
    (
        "yy_delete_buffer",
        "`yypop_buffer_state()` ends the present input, and frees it",
    ),
    (
        "YY_FLUSH_BUFFER yy_flush_buffer yy_flush_current_buffer",
        "`yyrestart(\"\")` drops the rest of the input; a rule for `.*` drops the rest of a line",
    ),
    (
        "YY_FATAL_ERROR yy_fatal_error",
        "write `yyerror(message); yyterminate();`",
    ),
    (
        "yylloc yyget_lloc yyset_lloc YYLTYPE",
        "each token gets its span by itself; `yyspan` is that of the match",
    ),
    (
        "yycolumn yyget_column yyset_column",
        "`yyspan` has the offsets of the match, and `Position::of` gives the column of an offset",
    ),
    (
        "yyget_text yyget_leng YYText YYLeng",
        "write `yytext` or `yyleng`",
    ),
    ("YYSTART yy_start", "write `YY_START`"),
    ("yyget_lineno yyset_lineno", "read or assign `yylineno`"),
    (
        "yyget_extra yyset_extra YY_EXTRA_TYPE",
        "read or assign `yyextra`, which has the type of `%option extra-type`",
    ),
    (
        "yyget_lval yyset_lval YYSTYPE",
        "write `return NAME(value);`, or assign `yylval`",
    ),
    (
        "yy_flex_debug yyget_debug yyset_debug",
        "`%option debug` describes each match",
    ),
    (
        "yyscanner yyscan_t",
        "leave it out: lex's functions take no scanner here",
    ),
    (
        "yylex yylex_init yylex_init_extra yylex_destroy YY_DECL YY_USER_INIT",
        "`Lexer::new` makes a lexer, and dropping it ends it; an action that does not return goes on scanning",
    ),
    (
        "yy_act YY_NUM_RULES YY_USER_ACTION",
        "rules have no numbers here; `%option debug` names the rule of each match",
    ),
    (
        "yy_set_interactive YY_BUF_SIZE YYLMAX yy_size_t yyalloc yyrealloc yyfree yytables_fload yytables_destroy \
         FLEX_SCANNER YY_FLEX_MAJOR_VERSION YY_FLEX_MINOR_VERSION YY_FLEX_SUBMINOR_VERSION \
         YY_END_OF_BUFFER_CHAR YY_READ_BUF_SIZE FLEX_BETA FLEX_DEBUG YY_FLEX_LEX_COMPAT \
         YY_INTERACTIVE yy_init yy_init_buffer yy_load_buffer_state yy_c_buf_p",
        "leave it out: oxyacc manages its own buffers and tables, and reads no more than a match needs",
    ),
    (
        "yywrap",
        "define `fn yywrap() -> Option<String>`, which is called at the end of the input",
    ),
    (
        "EOF",
        "`input()` gives `None` at the end of the input, and `return 0` ends the scan",
    ),
    (
        "YY_NULL YYEOF YYerror YYUNDEF",
        "it is no value: it can only stand directly after `return`",
    ),
];

impl Rewriter<'_, '_> {
    /// Refuses a name of flex's. If the user may have an unseen item of that name, rustc has to do so.
    /// Then this gives an item to stand in for it, whose unknown type makes any use an error.
    pub(super) fn check_flex_name(&mut self, at: usize) -> Option<String> {
        let (name, names) = (self.code.text(at), &self.usage.names);
        if !matches!(name.as_bytes(), [b'y' | b'Y' | b'E' | b'F', ..]) {
            return None;
        }
        let (_, advice) = FLEX_NAMES.iter().find(|(names, _)| is_among(names, name))?;
        // The module around an `include!` may well have an `EOF`.
        if names.has_unseen_items || name == "EOF" {
            return Some(format!(
                "#[deprecated = {advice:?}]\npub fn {name}<NotInOxyacc>() {{}}"
            ));
        }
        if self.code.text(at + 1) != ":"
            && names.token(name).is_none()
            && !names.conditions.contains(name)
        {
            self.error(at, &format!("oxyacc has no `{name}`"), advice);
        }
        None
    }

    /// An action that reads `yylineno` in one place and sets it in a later one may be counting lines.
    pub(super) fn check_line_counting(&mut self) {
        if !self.usage.counts_lines || self.all.lexer.options.yylineno {
            return;
        }
        let mut was_read = false;
        for at in self.usage.places(self.code, &["yylineno"]) {
            let line_use = self.usage.line_use(self.code, at);
            was_read |= line_use == LineUse::Read;
            if was_read && line_use == LineUse::Set && self.code.is_assignment(at + 1) {
                let message = "this may set the line, or count lines by hand";
                let note = "oxyacc counts them too; write `%option yylineno` to keep that, or count with `yylineno += n` to stop it";
                let warning = Diagnostic::warning(Category::Other, self.code.place_of(at), message);
                return self.all.diagnostics.push(warning.note(note));
            }
        }
    }
}
