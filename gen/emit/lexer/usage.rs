//! What a lexer's code uses of lex's vocabulary, so that it pays for nothing else.

use super::user_code::{Names, UserCode};
use crate::Context;
use crate::search::{first_of, holds};
use oxyacc_lexer::{LexActionId, Lexer, Outcome};
use oxyacc_syntax::code::Kind;
use oxyacc_syntax::code::tree::Syntax;
use oxyacc_syntax::source::Code;
use oxyacc_syntax::util::iter::Gather;
use oxyacc_syntax::vocabulary::Vocabulary;

pub struct Usage<'a> {
    lexer: &'a Lexer,
    pub vocabulary: &'a Vocabulary,
    pub items: Vec<Syntax<'a>>,
    /// The code of each action. Empty if it has none.
    pub actions: Vec<UserCode<'a>>,
    pub entry_code: Vec<UserCode<'a>>,
    pub hook: Option<UserCode<'a>>,
    pub names: Names<'a>,
    /// The items implement a trait, so an operator may run the user's code.
    pub implements_traits: bool,
    /// The items declare or may import a trait, so a method of `str` may be the user's.
    pub may_add_methods: bool,
    pub has_anchors: bool,
    /// `yymore`.
    pub keeps_text: bool,
    pub rejects: bool,
    pub emits: bool,
    /// `yyexpects`: the actions have the parser in `yy_parser`.
    pub asks: bool,
    /// Some matches depend on the parser and can be made again: the scanner has a journal.
    pub rereads: bool,
    pub has_yylineno: bool,
    pub counts_lines: bool,
    /// There is no `%option yylineno`, and no action can be seen to change the variable.
    pub only_reads_lines: bool,
    /// Actions change the input, so it has to be in a buffer.
    pub edits_input: bool,
    pub echoes_unmatched: bool,
    /// Something goes through the buffer of `ECHO`.
    pub writes: bool,
    /// `yytext` may outlive its action, so the input cannot be dropped bit by bit.
    pub borrows_input: bool,
    pub yywrap: Option<Yywrap>,
}

/// The signature of the user's `yywrap`.
#[derive(Clone, Copy)]
pub struct Yywrap {
    pub takes_extra: bool,
    pub gives_input: bool,
}

/// What a mention of `yylineno` does to it.
#[derive(Clone, Copy, PartialEq)]
pub enum LineUse {
    Read,
    /// It gets a value that is not computed from its own, or is taken back by `-=`.
    Set,
    /// It is counted on, or lent to code that may do so.
    Count,
}

impl LineUse {
    fn of(code: &Syntax<'_>, at: usize) -> Self {
        let is_own_value = || holds(code, at + 2..code.expression_end(at), code.text(at));
        let start = at - usize::from(code.previous(at) == "$");
        match code.is_assignment(at + 1) {
            true if is_own_value() => Self::Count,
            false if code.spells(at + 1, "+=") || code.previous(start) == "mut" => Self::Count,
            false if !code.spells(at + 1, "-=") => Self::Read,
            _ => Self::Set,
        }
    }
}

impl<'a> Usage<'a> {
    /// `items` are all the user's items in the module. `types` are all that actions can store.
    pub fn new(
        lexer: &'a Lexer,
        items: &[&'a Code],
        context: &'a Context<'_>,
        types: &str,
    ) -> Self {
        let (mut syntaxes, mut actions, mut entry_code) = (Vec::new(), Vec::new(), Vec::new());
        for code in items {
            syntaxes.push(Syntax::new(&code.text));
        }
        for action in &lexer.actions {
            actions.push(UserCode::new(action.code()));
        }
        for code in &lexer.entry_code {
            entry_code.push(UserCode::new(Some(code)));
        }
        let hook = lexer.user_action.as_ref().map(|it| UserCode::new(Some(it)));
        let (items, options, starts) = (syntaxes, &lexer.options, &lexer.dfa.starts);
        let in_items = |test: fn(&Syntax<'_>, usize) -> bool| {
            items.iter().any(|code| code.all().any(|at| test(code, at)))
        };
        let mut usage = Self {
            lexer,
            vocabulary: context.vocabulary,
            implements_traits: in_items(|code, at| {
                code.text(at) == "impl" && holds(code, at..code.body(at), "for")
            }),
            may_add_methods: in_items(|code, at| {
                code.text(at) == "trait" || (code.text(at) == "use" && code.text(at + 1) != "std")
            }),
            names: Names::new(context, lexer, &items),
            has_anchors: (0..starts.len()).any(|at| starts[at] != starts[at ^ 1]),
            keeps_text: false,
            rejects: false,
            emits: false,
            asks: false,
            rereads: false,
            has_yylineno: false,
            counts_lines: false,
            only_reads_lines: false,
            edits_input: false,
            echoes_unmatched: (options.echoes_unmatched)
                .unwrap_or(context.token.iter().next().is_none()),
            writes: false,
            borrows_input: types.contains("'input") || entry_code.iter().any(|it| may_borrow(it)),
            yywrap: (items.iter().find_map(yywrap)).filter(|_| options.yywrap != Some(false)),
            items,
            actions,
            entry_code,
            hook,
        };
        for code in &usage.entry_code {
            usage.names.add_variables(code);
        }
        for code in (usage.entry_code.iter().chain(&usage.hook)).chain(&usage.actions) {
            usage.names.add_inner_items(code);
        }
        usage.keeps_text = usage.uses(&["yymore"]);
        usage.rejects = usage.uses(&["REJECT"]) || lexer.rules.iter().any(|rule| rule.can_be_empty);
        usage.emits = usage.uses(&["yyemit"]);
        usage.rereads = context.has_grammar && lexer.rereads();
        usage.asks = usage.rereads || usage.uses(&["yyexpects"]) || !lexer.machine.is_empty();
        // Without `%option yylineno`, a spec may count by hand, and must not be counted twice.
        let (mut has_yylineno, mut counts_by_hand, mut changes_line) = (false, false, false);
        for code in usage.code() {
            has_yylineno |= usage.reads(code, "yylineno");
            for at in usage.places(code, &["yylineno"]) {
                let line_use = usage.line_use(code, at);
                counts_by_hand |= line_use == LineUse::Count;
                changes_line |= line_use != LineUse::Read;
            }
        }
        usage.only_reads_lines = !options.yylineno && !changes_line;
        usage.has_yylineno = has_yylineno;
        usage.counts_lines = options.yylineno || (has_yylineno && !counts_by_hand);
        usage.edits_input = usage.yywrap.is_some_and(|yywrap| yywrap.gives_input)
            || usage.uses(&["unput", "yyunput", "yyrestart", "YY_CURRENT_BUFFER"])
            || usage.uses(&["yypush_buffer_state", "yypop_buffer_state"]);
        usage.writes = usage.echoes_unmatched || options.main || usage.uses(&["ECHO", "output"]);
        usage
    }

    pub fn code(&self) -> impl Iterator<Item = &UserCode<'a>> {
        (self.entry_code.iter().chain(&self.hook)).chain(&self.actions)
    }

    /// The places of these words of lex's.
    pub fn places(&self, code: &UserCode<'_>, words: &[&str]) -> Vec<usize> {
        code.all()
            .filter_vec(|&at| words.contains(&code.text(at)) && self.names.is_lex_word(code, at))
    }

    pub fn uses(&self, words: &[&str]) -> bool {
        for code in self.code() {
            if !self.places(code, words).is_empty() {
                return true;
            }
        }
        false
    }

    /// Whether this code can come to one of these words, if only through a macro of the entry code.
    pub fn reaches(&self, code: &UserCode<'_>, words: &[&str]) -> bool {
        let in_macro = |entry: &UserCode<'_>| {
            let places = self.places(entry, words);
            places.iter().any(|&at| entry.around[at].in_macro_rules)
        };
        !self.places(code, words).is_empty()
            || (self.entry_code.iter().any(in_macro) && code.calls_macro())
    }

    /// As `reaches`, for a variable of lex's, which a format string can name too.
    pub fn reads(&self, code: &UserCode<'_>, name: &str) -> bool {
        let in_macro = || self.entry_code.iter().any(|it| it.quotes(name)) && code.calls_macro();
        !self.is_hidden(name) && (self.reaches(code, &[name]) || code.quotes(name) || in_macro())
    }

    /// Whether the user has an item or a parameter in place of this variable of lex's.
    pub fn is_hidden(&self, name: &str) -> bool {
        self.names.is_item(name) || self.names.is_param(name)
    }

    /// The most that happens to the `yylineno` here, in place or in a macro that it is given to.
    pub fn line_use(&self, code: &UserCode<'_>, at: usize) -> LineUse {
        let mut most = LineUse::of(code, at);
        let mut add_uses_in = |macros: &Syntax<'_>| {
            for inner in macros.uses_of_argument(code, at) {
                let line_use = LineUse::of(macros, inner);
                if line_use == LineUse::Count || most == LineUse::Read {
                    most = line_use;
                }
            }
        };
        for macros in &self.items {
            add_uses_in(macros);
        }
        for macros in &self.entry_code {
            add_uses_in(macros);
        }
        most
    }

    /// Whether nothing at all happens when this action's rule matches.
    pub fn is_silent(&self, id: LexActionId) -> bool {
        let mut tokens = self.actions[id].tokens.iter();
        tokens.all(|token| matches!(token.text, "{" | "}" | ";"))
            && match self.lexer.actions[id].effect() {
                Some(it) => it.switches.is_empty() && matches!(it.outcome, Outcome::Skip),
                None => true,
            }
            && !self.sees_every_match()
    }

    pub fn sees_every_match(&self) -> bool {
        self.hook.is_some() || self.keeps_text || self.lexer.options.traces
    }
}

fn yywrap(items: &Syntax<'_>) -> Option<Yywrap> {
    let start = items.all().find(|&at| {
        items.text(at) == "fn" && items.text(at + 1) == "yywrap" && items.parent(at).is_none()
    })?;
    let result = first_of(items, start..items.function_end(start)?, &["Option", "{"]);
    Some(Yywrap {
        takes_extra: items.text(start + 3) != ")",
        gives_input: matches!(result, Some(at) if items.text(at) == "Option"),
    })
}

/// Whether entry code declares a variable that could hold `yytext`. Only a type without references,
/// or a value that is plainly a number, a flag or a `String`, rules that out.
fn may_borrow(code: &Syntax<'_>) -> bool {
    for start in code.mentions("let") {
        if !code.starts_statement(start) {
            continue;
        }
        let end = code.statement_end(start);
        let value = first_of(code, start..end, &["="]).unwrap_or(end);
        let is_typed = holds(code, start..value, ":");
        let (mut is_reference, mut is_plain, mut has_literal) = (false, true, false);
        for at in if is_typed { start..value } else { value..end } {
            match (code.tokens[at].kind, code.text(at)) {
                (Kind::Number | Kind::Character, _) | (_, "true" | "false") => has_literal = true,
                (Kind::Punctuation, _) | (_, "vec") => {}
                _ => is_plain = false,
            }
            is_reference |=
                matches!(code.text(at), "&" | "_") || code.tokens[at].kind == Kind::Lifetime;
        }
        let is_owned = code.text(value + 1) == "String" || (is_plain && has_literal);
        if (is_typed && is_reference) || (!is_typed && !is_owned) {
            return true;
        }
    }
    false
}
