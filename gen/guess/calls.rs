//! What names and calls mean: lex's words, some of C's library, the spec's own functions, and the
//! customs by which C and C++ return a token.

use super::c_code::{mentions, text};
use super::program::{FIRST_TOKEN, Op};
use super::statements::Reader;
use super::tree::{
    Node, binary, block, get, leaf, node, not, number, pair, returning, sequence, set, string_at,
    token, unary, unknown,
};
use oxyacc_syntax::util::{iter::PushAll, text::first_char, text::is_among};
use oxyacc_syntax::vocabulary::SymbolId;

/// Functions are read in place of their calls, this many deep.
const MAX_CALL_DEPTH: usize = 5;

const WITHOUT_ARGUMENTS: &str = "REJECT YY_START YYSTATE yytext yyleng";
const ABORTS: &str = "exit abort panic unreachable todo longjmp YY_FATAL_ERROR";

/// Names, what they do, and how many of their arguments count. A reentrant scanner passes one more.
const BUILT_IN: &[(&str, Op, usize)] = &[
    ("BEGIN yybegin", Op::Begin, 1),
    ("yy_push_state", Op::Push, 1),
    ("yy_pop_state", Op::Pop, 0),
    ("yyless", Op::Less, 1),
    ("yymore", Op::More, 0),
    ("input yyinput", Op::Input, 0),
    ("unput yyunput", Op::Unput, 1),
    ("yy_set_bol", Op::SetLineStart, 1),
    ("REJECT yyreject", Op::Reject, 0),
    ("yytext YYText yyget_text", Op::Text, 0),
    ("yyleng YYLeng yyget_leng", Op::TextLength, 0),
    ("YY_START YYSTATE", Op::Condition, 0),
    ("yy_top_state", Op::TopCondition, 0),
    ("YY_AT_BOL", Op::AtLineStart, 0),
    ("strlen", Op::Length, 1),
    ("strchr index", Op::Find, 2),
    ("tolower toupper", Op::Case, 1),
    ("strcmp strcasecmp stricmp _stricmp", Op::Compare, 2),
    ("strncmp strncasecmp strnicmp memcmp", Op::Compare, 3),
    ("strdup xstrdup string Some Ok int char", Op::Block, 1),
];

pub fn sounds_like_error(name: &str) -> bool {
    let name = name.to_ascii_lowercase();
    let signs = ["error", "fatal", "invalid", "illegal"];
    !name.ends_with("strerror") && signs.iter().any(|&it| name.contains(it))
}

impl Reader<'_, '_> {
    /// `YYerror` counts as a lexical error, since the call that reports it does not run.
    pub fn token_named(&self, name: &str) -> Option<SymbolId> {
        (self.tokens).named(if name == "YYerror" { "YYUNDEF" } else { name })
    }

    /// A name that stands alone.
    pub fn word(&mut self, name: &str) -> Node {
        let is_declared =
            self.definitions.globals.contains_key(name) || self.names.contains_key(name);
        // With `%option prefix`, `yytext` and `yyleng` have other names as well.
        let may_be_lexs = self.is_c && !is_declared && name.len() > 4 && !name.ends_with("context");
        match name {
            "true" | "TRUE" => number(1),
            "false" | "FALSE" | "NULL" | "nullptr" | "None" => number(0),
            "BEGIN" => {
                let condition = self.expression(0);
                self.built_in(name, vec![condition])
            }
            "yyterminate" => returning(number(0)),
            "yylineno" | "errno" => unknown(),
            _ if is_among(WITHOUT_ARGUMENTS, name) => self.built_in(name, vec![]),
            _ if may_be_lexs && name.ends_with("text") => leaf(Op::Text, 0),
            _ if may_be_lexs && name.ends_with("leng") => leaf(Op::TextLength, 0),
            _ => get(self.variable(name)),
        }
    }

    pub fn built_in(&mut self, name: &str, mut arguments: Vec<Node>) -> Node {
        let Some(&(_, op, count)) = BUILT_IN.iter().find(|it| is_among(it.0, name)) else {
            return node(Op::Unknown, 1, arguments);
        };
        arguments.resize(count, unknown());
        let folds = self.definitions.folds_case || name.contains("case") || name.contains("icmp");
        let operand = match op {
            Op::Begin | Op::Push => self.model.conditions.len() as i32,
            Op::Compare => {
                arguments.resize(3, number(i32::MAX));
                folds as i32
            }
            _ => (name == "toupper") as i32,
        };
        node(op, operand, arguments)
    }

    /// The parenthesis comes next. A name with a namespace is none of the spec's own, if it makes a token.
    pub fn call(&mut self, name: &str, is_qualified: bool) -> Node {
        let (code, open) = (&self.frame.code, self.frame.at);
        let mut start = open.saturating_sub(1);
        while text(code, start.wrapping_sub(1)) == "::" {
            start = start.saturating_sub(2);
        }
        let before = text(code, start.wrapping_sub(1));
        let (is_returned, is_statement) = (before == "return", is_among("; { } ) else", before));
        let is_emitted = text(code, start.wrapping_sub(2)) == "yyemit";
        let mut arguments = self.arguments();
        let is_own =
            self.definitions.functions.contains_key(name) && !mentions(&self.callers, name);
        let is_variant =
            !self.is_c && (is_returned || is_emitted) && first_char(name).is_uppercase();
        let made = match name.strip_prefix("make_") {
            Some(made) if is_qualified || !is_own => Some(made),
            _ => (is_variant && !is_among("Err Ok Some", name)).then_some(name),
        };
        if let Some(made) = made {
            let known = self.token_named(&format!("{}{made}", self.token_prefix));
            if let Some(id) = known.or_else(|| self.tokens.add_name(made, self.place)) {
                self.mentioned.push(id);
                return token(id);
            }
        }
        let has_message = arguments.iter().any(|it| it.op == Op::Literal);
        let is_quiet = name.contains("clear") || name.contains("set") || name.contains("init");
        let is_report = sounds_like_error(name) && (has_message || is_statement && !is_quiet);
        let (leaves, error) = (self.frame.result.is_none(), || leaf(Op::Error, 0));
        let is_tail = is_returned && leaves && self.peek(0) == ";";
        // A macro from a header may stand for a `return`.
        let is_return = |word| is_among("RET RETURN TOKEN TOK", word);
        let may_return = is_statement
            && leaves
            && name.split('_').any(is_return)
            && arguments.iter().any(is_token_like);
        match name {
            "yyterminate" => returning(number(0)),
            "Err" => token(SymbolId::UNDEFINED),
            "yyexpects" if arguments.len() == 1 => match self.as_token(arguments.remove(0), true) {
                it if it.op == Op::Number => leaf(Op::Expects, (it.operand - FIRST_TOKEN).max(0)),
                _ => unknown(),
            },
            "yyemit" if arguments.len() == 1 && !is_own => {
                unary(Op::Emit, 0, self.as_token(arguments.remove(0), true))
            }
            "sizeof" if has_message => binary(b'+', self.built_in("strlen", arguments), number(1)),
            _ if is_among(ABORTS, name) => abort(),
            _ if is_report && is_own => sequence(error(), self.inline(name, arguments, false)),
            _ if is_report => error(),
            _ if is_own => self.inline(name, arguments, is_tail),
            _ if may_return && !mentions(&self.frame.code, "return") => {
                returning(self.as_token(node(Op::Unknown, 1, arguments), true))
            }
            _ => self.built_in(name, arguments),
        }
    }

    pub fn method(&mut self, object: Node, name: &str) -> Node {
        let is_own = self.definitions.functions.contains_key(name);
        if is_own || name.starts_with("YY") || sounds_like_error(name) {
            return self.call(name, false);
        }
        let (mut arguments, id) = (self.arguments(), object.operand);
        // A stack keeps its size in the variable, and its elements at the indices from 1.
        let name_of = |id: i32| self.variables[id as usize].name.trim_start_matches('.');
        let is_stack =
            self.is_c && object.op == Op::Get && self.definitions.stacks.contains(name_of(id));
        match name {
            "c_str" | "as_str" | "as_bytes" | "unwrap" | "to_string" => object,
            "push" | "push_back" if is_stack && arguments.len() == 1 => {
                let size = self.update(object, b'+', number(1));
                pair(Op::Set, id, size, arguments.remove(0))
            }
            "pop" | "pop_back" if is_stack => self.update(object, b'-', number(1)),
            "top" | "back" if is_stack => unary(Op::Get, id, object),
            "size" if is_stack => object,
            "empty" if is_stack => not(object),
            "len" | "length" | "size" => unary(Op::Length, 0, object),
            _ => {
                arguments.push_all((object.op == Op::Get).then(|| self.assign(object, unknown())));
                node(Op::Unknown, 1, arguments)
            }
        }
    }

    /// The body of a function, in place of a call. If the call `is_tail`, its `return`s leave the scanner.
    pub fn inline(&mut self, name: &str, arguments: Vec<Node>, is_tail: bool) -> Node {
        let function = &self.definitions.functions[name];
        let is_too_much = self.callers.len() == MAX_CALL_DEPTH || function.body.len() > self.budget;
        if is_too_much || mentions(&self.callers, name) {
            return node(Op::Unknown, 1, arguments);
        }
        let (result, mut frame) = (self.variable(""), self.new_frame(name, &function.body));
        let (end, mut list) = (frame.id, Vec::new());
        frame.result = (!is_tail).then_some((result, end));
        self.budget = self.budget.saturating_sub(frame.code.len() + 1);
        let mut arguments = arguments.into_iter();
        for parameter in &function.parameters {
            let mut value = arguments.next().unwrap_or_else(unknown);
            let is_constant =
                matches!(value.op, Op::Number | Op::Text) || value.is_first_character();
            if !is_constant || changes(&frame.code, parameter) {
                let variable = self.variable("");
                list.push(set(variable, value));
                value = get(variable);
            }
            frame.locals.insert(parameter.clone(), value);
        }
        self.called.insert(name.to_owned());
        self.callers.push(name.to_owned());
        let outer = std::mem::replace(&mut self.frame, frame);
        list.append(&mut self.statements());
        self.frame = outer;
        self.callers.pop();
        list.push(leaf(Op::Label, end));
        list.push_all((!is_tail).then(|| get(result)));
        block(list)
    }

    /// The operand of a `return`. If that `leaves` the scanner, it must be a token, so a call from a
    /// header is taken to give the token that it is passed, and a name for one that a header declares.
    pub fn as_token(&mut self, mut value: Node, leaves: bool) -> Node {
        let (count, place, code) = (value.children.len(), self.place, value.operand);
        let found = match value.op {
            Op::If | Op::Block | Op::Set => {
                for (index, branch) in value.children.iter_mut().enumerate() {
                    if index + 1 == count || value.op == Op::If && index % 2 == 1 {
                        *branch = self.as_token(std::mem::replace(branch, unknown()), leaves);
                    }
                }
                None
            }
            _ if !leaves => None,
            // A call that gets the text first is a lookup.
            Op::Unknown if code == 1 && count > 0 && value.children[0].op != Op::Text => {
                self.assuming.push(place);
                let is_named = |it: &Node| it.op == Op::Number && it.operand >= FIRST_TOKEN;
                let named = value.children.iter().position(is_named);
                match named.or(value.children.iter().position(is_token_like)) {
                    Some(index) => return self.as_token(value.children.remove(index), true),
                    None => None,
                }
            }
            Op::Number if code > 0 => {
                let is_index =
                    ((code - FIRST_TOKEN) as usize) < self.tokens.vocabulary.tokens.len();
                let id = match u8::try_from(code) {
                    _ if is_index => return value,
                    Ok(byte) => self.tokens.add_character(byte.into(), place),
                    _ if self.tokens.has_grammar() => self.tokens.find(|it| it.code as i32 == code),
                    _ => self.tokens.add_name(&format!("TOKEN_{code}"), place),
                };
                id.or(Some(SymbolId::UNDEFINED))
            }
            Op::Literal => {
                let alias = String::from_utf8_lossy(string_at(&self.strings, code));
                self.tokens.with_alias(&alias)
            }
            Op::Get if value.is_variable() => self.undeclared_token(code as usize),
            _ => None,
        };
        self.mentioned.push_all(found);
        found.map_or(value, token)
    }

    /// A grammar's token with a prefix such as `TOK_`, or with no grammar, a new one.
    fn undeclared_token(&mut self, variable: usize) -> Option<SymbolId> {
        let name = self.variables[variable].name.as_str();
        let is_declared = self.definitions.globals.contains_key(name) || name.starts_with("yy");
        let is_variable = is_declared && !first_char(name).is_uppercase();
        if is_variable || self.variables[variable].is_assigned || name.contains('.') {
            return None;
        } else if !self.tokens.has_grammar() {
            return self.tokens.add_name(name, self.place);
        }
        let named = |it| self.token_named(if it == "EOF" { "YYEOF" } else { it });
        let short = name.split_once('_')?.1;
        named(short).or_else(|| named(short.split_once('_')?.1))
    }
}

fn changes(code: &[String], variable: &str) -> bool {
    (1..code.len()).any(|at| {
        code[at - 1] == variable && is_among("= += -= ++ --", &code[at])
            || code[at] == variable && is_among("++ --", &code[at - 1])
    })
}

pub fn abort() -> Node {
    returning(token(SymbolId::UNDEFINED))
}

/// A token or a character.
fn is_token_like(value: &Node) -> bool {
    value.is_first_character()
        || value.op == Op::Number && matches!(value.operand, 10 | 33..127 | FIRST_TOKEN..)
}
