//! What a lexer's code uses of lex's vocabulary, so that it pays for nothing else.

use super::user_code::{Names, UserCode};
use crate::Context;
use oxyacc_lexer::{Effect, LexActionId, Lexer};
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
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum LineUse {
    Read,
    /// It gets a value that is not computed from its own, or is taken back by `-=`.
    Set,
    /// It is counted on, or lent to code that may do so.
    Count,
}

impl LineUse {
    fn of(code: &Syntax<'_>, at: usize) -> Self {
        let is_own_value =
            || (at + 2..code.expression_end(at)).any(|other| code.text(other) == code.text(at));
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
        let read = |code: &'a Code| UserCode::new(Some(code));
        let items = items.iter().map_vec(|code| Syntax::new(&code.text));
        let actions = lexer.actions.iter().map_vec(|it| UserCode::new(it.code()));
        let entry_code = lexer.entry_code.iter().map_vec(read);
        let (hook, options) = (lexer.user_action.as_ref().map(read), &lexer.options);
        let in_items = |test: fn(&Syntax<'_>, usize) -> bool| {
            items.iter().any(|code| code.all().any(|at| test(code, at)))
        };
        let mut usage = Self {
            lexer,
            vocabulary: context.vocabulary,
            implements_traits: in_items(|code, at| {
                code.text(at) == "impl" && (at..code.body(at)).any(|at| code.text(at) == "for")
            }),
            may_add_methods: in_items(|code, at| {
                code.text(at) == "trait" || (code.text(at) == "use" && code.text(at + 1) != "std")
            }),
            names: Names::new(
                context,
                lexer,
                &items,
                &entry_code,
                actions.iter().chain(&hook),
            ),
            has_anchors: lexer.dfa.starts.chunks(2).any(|pair| pair[0] != pair[1]),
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
            yywrap: items
                .iter()
                .find_map(yywrap)
                .filter(|_| options.yywrap != Some(false)),
            items,
            actions,
            entry_code,
            hook,
        };
        usage.keeps_text = usage.uses(&["yymore"]);
        usage.rejects = usage.uses(&["REJECT"]) || lexer.rules.iter().any(|rule| rule.can_be_empty);
        usage.emits = usage.uses(&["yyemit"]);
        usage.rereads = context.has_grammar && lexer.rereads();
        usage.asks = usage.rereads || usage.uses(&["yyexpects"]) || !lexer.machine.is_empty();
        let has_yylineno = usage.code().any(|code| usage.reads(code, "yylineno"));
        // Without `%option yylineno`, a spec may count by hand, and must not be counted twice.
        let line_uses = usage.code().concat_map(|code| usage.line_uses(code));
        let line_uses = line_uses.map_vec(|(_, it)| it);
        let counts_by_hand = line_uses.contains(&LineUse::Count);
        usage.only_reads_lines =
            !options.yylineno && line_uses.iter().all(|&it| it == LineUse::Read);
        usage.has_yylineno = has_yylineno;
        usage.counts_lines = options.yylineno || (has_yylineno && !counts_by_hand);
        usage.edits_input = usage.yywrap.is_some_and(|yywrap| yywrap.gives_input)
            || usage.uses(&["unput", "yyunput", "yyrestart", "YY_CURRENT_BUFFER"])
            || usage.uses(&["yypush_buffer_state", "yypop_buffer_state"]);
        usage.writes = usage.echoes_unmatched || options.main || usage.uses(&["ECHO", "output"]);
        usage
    }

    pub fn code(&self) -> impl Iterator<Item = &UserCode<'a>> {
        self.entry_code
            .iter()
            .chain(&self.hook)
            .chain(&self.actions)
    }

    /// The places of these words of lex's.
    pub fn places<'s>(
        &'s self,
        code: &'s UserCode<'_>,
        words: &'s [&str],
    ) -> impl Iterator<Item = usize> {
        code.all()
            .filter(|&at| words.contains(&code.text(at)) && self.names.is_lex_word(code, at))
    }

    pub fn uses(&self, words: &[&str]) -> bool {
        self.code()
            .any(|code| self.places(code, words).next().is_some())
    }

    /// Whether this code can come to one of these words, if only through a macro of the entry code.
    pub fn reaches(&self, code: &UserCode<'_>, words: &[&str]) -> bool {
        let in_macro = |entry: &UserCode<'_>| {
            self.places(entry, words)
                .any(|at| entry.around[at].in_macro_rules)
        };
        self.places(code, words).next().is_some()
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

    pub fn line_uses<'s>(
        &'s self,
        code: &'s UserCode<'_>,
    ) -> impl Iterator<Item = (usize, LineUse)> {
        self.places(code, &["yylineno"]).map(move |at| {
            let mut line_use = LineUse::of(code, at);
            for macros in self
                .items
                .iter()
                .chain(self.entry_code.iter().map(|it| &**it))
            {
                for inner in macros.uses_of_argument(code, at) {
                    line_use = line_use.max(LineUse::of(macros, inner));
                }
            }
            (at, line_use)
        })
    }

    /// Whether nothing at all happens when this action's rule matches.
    pub fn is_silent(&self, id: LexActionId) -> bool {
        let mut tokens = self.actions[id].tokens.iter();
        tokens.all(|token| matches!(token.text, "{" | "}" | ";"))
            && self.lexer.actions[id]
                .effect()
                .is_none_or(|it| *it == Effect::default())
            && !self.sees_every_match()
    }

    pub fn sees_every_match(&self) -> bool {
        self.hook.is_some() || self.keeps_text || self.lexer.options.traces
    }
}

fn yywrap(items: &Syntax<'_>) -> Option<Yywrap> {
    let is_definition = |&at: &usize| items.text(at) == "fn" && items.text(at + 1) == "yywrap";
    let start = items
        .all()
        .filter(is_definition)
        .find(|&at| items.parent(at).is_none())?;
    let mut signature = (start..items.function_end(start)?).map(|at| items.text(at));
    Some(Yywrap {
        takes_extra: items.text(start + 3) != ")",
        gives_input: signature.find(|&text| text == "Option" || text == "{") == Some("Option"),
    })
}

/// Whether entry code declares a variable that could hold `yytext`. Only a type without references,
/// or a value that is plainly a number, a flag or a `String`, rules that out.
fn may_borrow(code: &Syntax<'_>) -> bool {
    let is_plain = |at: usize| {
        let token = code.tokens[at];
        matches!(
            token.kind,
            Kind::Number | Kind::Character | Kind::Punctuation
        ) || matches!(token.text, "true" | "false" | "vec")
    };
    let mut declarations = code.mentions("let").filter(|&at| code.starts_statement(at));
    declarations.any(|at| {
        let end = code.statement_end(at);
        let value = (at..end).find(|&at| code.text(at) == "=").unwrap_or(end);
        match (at..value).any(|at| code.text(at) == ":") {
            true => (at..value).any(|at| {
                matches!(code.text(at), "&" | "_") || code.tokens[at].kind == Kind::Lifetime
            }),
            false if code.text(value + 1) == "String" => false,
            false => {
                !(value..end).all(is_plain)
                    || (value..end).all(|at| {
                        code.tokens[at].kind == Kind::Punctuation || code.text(at) == "vec"
                    })
            }
        }
    })
}
