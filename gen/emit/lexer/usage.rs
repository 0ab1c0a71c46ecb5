//! What a lexer's code uses of lex's vocabulary, so that it pays for nothing else.

use crate::Context;
use oxyacc_lexer::{Effect, LexActionId, Lexer};
use oxyacc_syntax::code::Kind;
use oxyacc_syntax::code::tree::Syntax;
use oxyacc_syntax::source::Code;
use oxyacc_syntax::util::hash::Set;

pub struct Usage<'a> {
    lexer: &'a Lexer,
    /// The code of each action. Empty if it has none.
    pub actions: Vec<Syntax<'a>>,
    pub entry_code: Vec<Syntax<'a>>,
    pub hook: Option<Syntax<'a>>,
    /// The names that the user's items declare or import. They win over lex's.
    pub declared: Set<&'a str>,
    /// The names of the user's functions and methods.
    pub functions: Set<&'a str>,
    pub has_anchors: bool,
    /// `yymore`.
    pub keeps_text: bool,
    pub rejects: bool,
    pub counts_lines: bool,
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

impl<'a> Usage<'a> {
    /// `items` are all the user's items in the module. `types` are all that actions can store.
    pub fn new(lexer: &'a Lexer, items: &[&'a Code], context: &Context<'_>, types: &str) -> Self {
        let syntax = |code: &'a Code| Syntax::new(&code.text);
        let items: Vec<Syntax<'a>> = items.iter().copied().map(syntax).collect();
        let options = &lexer.options;
        let mut usage = Self {
            lexer,
            actions: (lexer.actions.iter())
                .map(|action| action.code().map_or_else(|| Syntax::new(""), syntax))
                .collect(),
            entry_code: lexer.entry_code.iter().map(syntax).collect(),
            hook: lexer.user_action.as_ref().map(syntax),
            declared: Set::default(),
            functions: (items.iter())
                .flat_map(|code| code.mentions("fn").map(|at| code.text(at + 1)))
                .collect(),
            has_anchors: lexer.dfa.starts.chunks(2).any(|pair| pair[0] != pair[1]),
            keeps_text: false,
            rejects: false,
            counts_lines: false,
            edits_input: false,
            echoes_unmatched: (options.echoes_unmatched)
                .unwrap_or(context.token.iter().next().is_none()),
            writes: false,
            borrows_input: false,
            yywrap: items
                .iter()
                .find_map(yywrap)
                .filter(|_| options.yywrap != Some(false)),
        };
        usage.declared = items
            .iter()
            .chain(usage.code())
            .flat_map(declared_names)
            .collect();
        usage.keeps_text = usage.uses(&["yymore"]);
        usage.rejects = usage.uses(&["REJECT"]) || lexer.rules.iter().any(|rule| rule.can_be_empty);
        usage.counts_lines = options.yylineno || usage.leaves_lines_to_us();
        usage.edits_input = usage.yywrap.is_some_and(|yywrap| yywrap.gives_input)
            || usage.uses(&["unput", "yyunput", "yyrestart", "YY_CURRENT_BUFFER"])
            || usage.uses(&["yypush_buffer_state", "yypop_buffer_state"]);
        usage.writes = usage.echoes_unmatched || options.main || usage.uses(&["ECHO", "output"]);
        usage.borrows_input = types.contains("'input") || usage.entry_code.iter().any(may_borrow);
        usage
    }

    pub fn code(&self) -> impl Iterator<Item = &Syntax<'a>> {
        self.entry_code
            .iter()
            .chain(&self.hook)
            .chain(&self.actions)
    }

    /// Whether the word here is lex's, and no variable or function of the user's.
    pub fn is_vocabulary(&self, syntax: &Syntax<'_>, at: usize) -> bool {
        let word = syntax.text(at);
        let is_ambiguous = matches!(word, "input" | "output" | "unput");
        syntax.is_free_name(at)
            && !self.declared.contains(word)
            && (!is_ambiguous || syntax.text(at + 1) == "(")
    }

    fn uses(&self, words: &[&str]) -> bool {
        let is_among =
            |code: &Syntax<'_>, at| words.contains(&code.text(at)) && self.is_vocabulary(code, at);
        self.code()
            .any(|code| code.all().any(|at| is_among(code, at)))
    }

    /// Without `%option yylineno`, a spec may count by hand, and must not be counted twice.
    fn leaves_lines_to_us(&self) -> bool {
        let counts = |code: &Syntax<'_>| {
            let adds = |at| code.spells(at + 1, "+=") || code.text(at + 2) == "yylineno";
            code.mentions("yylineno")
                .any(|at| code.starts_statement(at) && adds(at))
        };
        self.code().any(|code| code.reads("yylineno")) && !self.code().any(counts)
    }

    /// Whether nothing at all happens when this action's rule matches.
    pub fn is_silent(&self, id: LexActionId) -> bool {
        let (action, mut tokens) = (&self.lexer.actions[id], self.actions[id].tokens.iter());
        let is_idle = match action.code() {
            Some(_) => tokens.all(|token| matches!(token.text, "{" | "}" | ";")),
            None => action.effect().is_none_or(|it| *it == Effect::default()),
        };
        is_idle && !self.sees_every_match()
    }

    pub fn sees_every_match(&self) -> bool {
        self.hook.is_some() || self.keeps_text || self.lexer.options.traces
    }
}

fn declared_names<'a>(code: &Syntax<'a>) -> Vec<&'a str> {
    let mut names = Vec::new();
    for at in code.all() {
        // A method hides nothing.
        let is_method = || {
            (code.after(at + 1)..code.after(at + 2))
                .take(4)
                .any(|it| code.text(it) == "self")
        };
        match code.text(at) {
            "fn" if is_method() => {}
            "struct" | "enum" | "union" | "type" | "trait" | "const" | "static" | "fn" => {
                names.push(code.text(at + 1));
            }
            "use" => names.extend((at..code.statement_end(at)).map(|at| code.text(at))),
            _ => {}
        }
    }
    names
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
