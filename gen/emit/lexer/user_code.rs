//! A piece of a lexer's code as the reader sees it, and what each name in it stands for.

use crate::Context;
use crate::search::has_macro_statement;
use crate::token::identifier;
use oxyacc_lexer::Lexer;
use oxyacc_syntax::code::bindings::Bindings;
use oxyacc_syntax::code::exits::Surroundings;
use oxyacc_syntax::code::tree::Syntax;
use oxyacc_syntax::source::{Code, Place};
use oxyacc_syntax::spec::lex::action::unescape;
use oxyacc_syntax::util::hash::{Map, Set};
use oxyacc_syntax::vocabulary::{SymbolId, Vocabulary};
use std::ops::{Deref, Range};

/// Words, dots and dashes in a token's name. The limit keeps `a.b.c...` from taking quadratic time.
const MAX_NAME_PARTS: usize = 32;

/// An action, the entry code or `YY_USER_ACTION`.
pub struct UserCode<'a> {
    syntax: Syntax<'a>,
    pub place: Place,
    pub bindings: Bindings<'a>,
    /// For each token.
    pub around: Vec<Surroundings>,
}

impl<'a> UserCode<'a> {
    pub fn new(code: Option<&'a Code>) -> Self {
        let syntax = Syntax::new(code.map_or("", |code| &code.text));
        Self {
            place: code.map_or(Place::default(), |code| code.place),
            bindings: Bindings::without_matches_on(&syntax, &["YY_START", "YYSTATE"]),
            around: syntax.surroundings(),
            syntax,
        }
    }

    pub fn place_of(&self, at: usize) -> Place {
        let (token, start) = (self.tokens[at], self.place.start as usize);
        Place::new(self.place.file, start + token.start..start + token.end())
    }

    /// The value of the `return` here, if that leaves the action.
    pub fn returned(&self, at: usize) -> Option<Range<usize>> {
        let leaves =
            self.text(at) == "return" && !self.around[at].in_item && !self.around[at].in_closure;
        leaves.then(|| at + 1..self.expression_end(at))
    }

    /// Whether the variable that is called here cannot be a function, so that the call is lex's: it
    /// is its own argument, or its `let` makes it of text.
    fn is_text(&self, call: usize) -> bool {
        let name = self.text(call);
        let is_declaration = |&at: &usize| {
            self.text(at) == name
                && self.is_free_name(at)
                && matches!(self.previous(at), "let" | "mut")
        };
        let is_text = |at: usize| {
            let start = self.find(at, &["="]) + 1;
            let value = self.text(start);
            matches!(value.as_bytes(), [b'"' | b'\'', ..])
                || matches!(value, "format" | "String" | "yytext")
                || value == "input" && self.text(start + 1) == "("
        };
        let is_own_argument = |at| self.text(at) == name && self.text(at + 1) != "(";
        self.is_free_name(call)
            && self.bindings.has(name, call)
            && (self.inside(call + 1).any(is_own_argument)
                || (0..call).rfind(is_declaration).is_some_and(is_text))
    }

    /// The leaves of an expression that give a value.
    pub fn values(&self, expression: Range<usize>) -> Vec<Range<usize>> {
        let mut leaves = self.leaves(expression);
        leaves.retain(|leaf| !leaf.is_empty() && self.previous(leaf.end) != ";");
        leaves
    }

    /// The leaves of all the values that the code returns.
    pub fn returned_values(&self) -> Vec<Range<usize>> {
        let mut values = Vec::new();
        for at in self.all() {
            if let Some(value) = self.returned(at) {
                values.append(&mut self.values(value));
            }
        }
        values
    }

    /// Whether every way through these statements ends in `return` or `yyterminate()`. The braces
    /// of a macro call are taken for a block.
    pub fn always_returns(&self, block: Range<usize>) -> bool {
        let statements = self.statements(block);
        let Some(last) = statements.iter().rfind(|it| self.text(it.start) != ";") else {
            return false;
        };
        let mut unread = vec![last.clone()];
        while let Some(mut last) = unread.pop() {
            if last.is_empty() {
                return false;
            }
            last.end -= usize::from(self.previous(last.end) == ";");
            if self.macro_end(last.start) == Some(last.end) {
                last.start += 2;
            }
            if !matches!(self.text(last.start), "return" | "yyterminate") {
                let mut leaves = self.leaves(last.clone());
                if leaves.contains(&last) {
                    return false;
                }
                unread.append(&mut leaves);
            }
        }
        true
    }
}

impl<'a> Deref for UserCode<'a> {
    type Target = Syntax<'a>;

    fn deref(&self) -> &Syntax<'a> {
        &self.syntax
    }
}

/// The names that a spec declares.
pub struct Names<'a> {
    vocabulary: &'a Vocabulary,
    /// By the declared name, and by that of the variant.
    tokens: Map<&'a str, SymbolId>,
    pub conditions: Set<&'a str>,
    /// The parameters, and the variables of the entry code.
    variables: Set<&'a str>,
    /// What the user's items declare or import.
    items: Set<&'a str>,
    pub macros: Set<&'a str>,
    /// A glob import or a macro call among the items may bring names that cannot be seen.
    pub has_unseen_items: bool,
}

impl<'a> Names<'a> {
    pub fn new(context: &'a Context<'_>, lexer: &'a Lexer, items: &[Syntax<'a>]) -> Self {
        let vocabulary = context.vocabulary;
        let mut names = Self {
            vocabulary,
            tokens: Map::default(),
            conditions: Set::default(),
            variables: Set::default(),
            items: Set::default(),
            macros: Set::default(),
            has_unseen_items: false,
        };
        for (id, variant) in context.token.iter() {
            names.tokens.insert(variant.trim_start_matches("r#"), id);
        }
        for id in SymbolId::all(vocabulary.tokens.len()) {
            if let Some(name) = &vocabulary.tokens[id].name
                && (id == SymbolId::END || context.token.variants[id].is_some())
            {
                names.tokens.insert(name, id);
            }
        }
        for condition in &lexer.conditions {
            names.conditions.insert(&condition.name);
        }
        for param in &vocabulary.params {
            if param.for_lexer {
                names.variables.insert(&param.name);
            }
        }
        for code in items {
            names.add_items(code, code.item_names());
            names.has_unseen_items |= has_macro_statement(code);
        }
        names
    }

    pub fn add_variables(&mut self, entry_code: &UserCode<'a>) {
        for token in &entry_code.tokens {
            if entry_code.bindings.leaves(token.text) {
                self.variables.insert(token.text);
            }
        }
    }

    /// An item inside an action is taken to be the whole spec's. Where it is not, rustc says so.
    pub fn add_inner_items(&mut self, code: &UserCode<'a>) {
        self.add_items(code, code.item_names());
        for open in code.all() {
            if code.text(open) == "{" && !code.around[open].in_item {
                self.add_items(code, code.item_names_in(code.inside(open)));
            }
        }
    }

    fn add_items(&mut self, code: &Syntax<'a>, names: Vec<usize>) {
        for at in names {
            match (code.previous(at), code.text(at)) {
                (_, "*") => self.has_unseen_items = true,
                ("mod", _) => {}
                ("!", name) => _ = self.macros.insert(name),
                (_, name) => _ = self.items.insert(name),
            }
        }
    }

    pub fn is_item(&self, name: &str) -> bool {
        self.items.contains(name)
    }

    pub fn is_param(&self, name: &str) -> bool {
        (self.vocabulary.params.iter()).any(|it| it.for_lexer && it.name == name)
    }

    pub fn is_variable(&self, code: &UserCode<'_>, at: usize) -> bool {
        self.variables.contains(code.text(at)) || code.bindings.has(code.text(at), at)
    }

    /// Whether this is a name on its own, to which the user has given no meaning.
    pub fn is_unclaimed(&self, code: &UserCode<'_>, at: usize) -> bool {
        code.is_free_name(at)
            && code.macro_end(at).is_none()
            && !self.is_item(code.text(at))
            && !self.is_variable(code, at)
    }

    /// Whether the word here is lex's, if lex has it. `input` and the like are so only when called.
    pub fn is_lex_word(&self, code: &UserCode<'_>, at: usize) -> bool {
        let is_meant = match code.text(at) {
            "input" | "output" | "unput" => {
                code.text(at + 1) == "(" && (self.is_unclaimed(code, at) || code.is_text(at))
            }
            _ => self.is_unclaimed(code, at),
        };
        is_meant && !code.around[at].in_item
    }

    pub fn token(&self, word: &str) -> Option<SymbolId> {
        self.tokens.get(word.trim_start_matches("r#")).copied()
    }

    /// The token that is declared as `word`, so not the `Plus` of `'+'`.
    pub fn declared_token(&self, word: &str) -> Option<SymbolId> {
        let id = self.token(word)?;
        self.vocabulary.tokens[id].name.is_some().then_some(id)
    }

    /// The start condition that is named here, unless a variable hides it.
    pub fn condition_at(&self, code: &UserCode<'_>, at: usize) -> Option<String> {
        let name = code.text(at);
        let is_condition =
            self.conditions.contains(name) && code.is_free_name(at) && !self.is_variable(code, at);
        is_condition.then(|| format!("yy_conditions::{}", identifier(name)))
    }

    /// The token of `NAME`, `op.add`, `Token::NAME` or a literal here, and the end of that.
    pub fn token_at(&self, code: &UserCode<'_>, at: usize) -> Option<(SymbolId, usize)> {
        let first = code.tokens.get(at)?;
        if let Some(text) = unescape(first.text) {
            return Some((self.literal(&text, first.text.starts_with('"'))?, at + 1));
        }
        let is_qualified = first.text == "Token" && code.spells(at + 1, "::");
        if !is_qualified && (!code.is_free_name(at) || self.is_variable(code, at)) {
            return None;
        }
        let at = if is_qualified { at + 3 } else { at };
        let mut longest = None;
        for last in at..code.tokens.len().min(at + MAX_NAME_PARTS) {
            let token = &code.tokens[last];
            let first = token.text.chars().next().unwrap_or(' ');
            let is_part = first.is_alphanumeric() || matches!(first, '_' | '.' | '-');
            if !is_part || (last > at && code.tokens[last - 1].end() != token.start) {
                break;
            }
            if let Some(id) = self.token(&code.source[code.tokens[at].start..token.end()])
                && (is_qualified || self.vocabulary.tokens[id].name.is_some())
            {
                longest = Some((id, last + 1));
            }
        }
        longest
    }

    /// The token that is spelled `text`. A character wins over an alias.
    pub fn literal(&self, text: &str, may_be_alias: bool) -> Option<SymbolId> {
        let (mut characters, mut aliased) = (text.chars(), None);
        let (character, is_single) = (characters.next(), characters.next().is_none());
        for index in SymbolId::FIRST_DECLARED.index()..self.vocabulary.tokens.len() {
            let token = &self.vocabulary.tokens[index];
            if is_single && character.is_some() && token.returned_character() == character {
                return Some(SymbolId::new(index));
            } else if may_be_alias && aliased.is_none() && token.alias.as_deref() == Some(text) {
                aliased = Some(SymbolId::new(index));
            }
        }
        aliased
    }
}
