//! What the names in a Rust action stand for.
//!
//! Only rustc knows all that a name may mean. So a name is resolved only where nothing of the user's
//! can hide it, and otherwise the answer is that it is not known. That answer is harmless: it costs
//! a warning or a sample text, or makes `oxyacc run` decline, and never chooses what code is written.

use crate::model::Model;
use crate::model::pattern::{Node, Unit};
use crate::{ConditionId, Outcome, Tokens};
use oxyacc_syntax::code::bindings::Bindings;
use oxyacc_syntax::code::tree::Syntax;
use oxyacc_syntax::source::{Code, Place};
use oxyacc_syntax::spec::lex::action::{character, unescape};
use oxyacc_syntax::util::hash::{Map, Set};
use oxyacc_syntax::util::iter::Gather;
use oxyacc_syntax::util::text::is_among;
use oxyacc_syntax::vocabulary::SymbolId;
use std::ops::Range;

/// Macros of the standard library that hide no `return`.
const TRANSPARENT_MACROS: &str = "assert assert_eq assert_ne cfg column concat dbg debug_assert debug_assert_eq \
    debug_assert_ne eprint eprintln file format format_args line matches panic print println stringify todo \
    unimplemented unreachable vec write writeln";

/// An action, or code that runs before the actions.
pub struct Piece<'a> {
    pub code: Syntax<'a>,
    place: Place,
    bindings: Bindings<'a>,
    /// The words in its nested items, which may declare any of them.
    item_words: Set<&'a str>,
    changes_text: bool,
    /// Whether `yytext` may be more than one character.
    may_be_long: bool,
}

impl<'a> Piece<'a> {
    fn new(source: &'a Code) -> Self {
        let code = Syntax::new(&source.text);
        let (mut item_words, mut changes_text) = (Set::default(), false);
        for (at, around) in code.surroundings().iter().enumerate() {
            if around.in_item || around.in_macro_rules {
                item_words.insert(code.text(at));
            }
        }
        for at in code.mentions("yytext") {
            changes_text |= code.is_assignment(at + 1) || code.previous(at) == "mut";
        }
        Self {
            place: source.place,
            bindings: Bindings::new(&code),
            item_words,
            changes_text,
            may_be_long: false,
            code,
        }
    }

    /// The place in the spec of some tokens.
    pub fn place(&self, tokens: Range<usize>) -> Place {
        let (all, offset) = (&*self.code.tokens, self.place.start as usize);
        let (start, end) = (all[tokens.start].start, all[tokens.end - 1].end());
        Place::new(self.place.file, offset + start..offset + end)
    }
}

/// All the code of a lexer.
#[derive(Default)]
pub struct Scope<'a> {
    pub actions: Vec<Piece<'a>>,
    pub hooks: Vec<Piece<'a>>,
    /// The items of the lexer and of its grammar.
    pub items: Vec<Syntax<'a>>,
    /// The names that the items declare or import, with `*` for a glob.
    declared: Set<&'a str>,
    /// Every word of the items and hooks, since a macro may declare any of them.
    pub(crate) words: Set<&'a str>,
    params: Set<String>,
    conditions: Map<&'a str, ConditionId>,
}

impl<'a> Scope<'a> {
    pub fn new(model: &'a Model, grammar_items: &'a [Code], tokens: &Tokens<'_>) -> Self {
        let mut scope = Self::default();
        for item in model.items.iter().chain(grammar_items) {
            let code = Syntax::new(&item.text);
            scope.declare(&code);
            scope.items.push(code);
        }
        for hook in model.hooks() {
            let mut hook = Piece::new(hook);
            hook.may_be_long = true;
            scope.declare(&hook.code);
            scope.hooks.push(hook);
        }
        for action in &model.actions {
            scope.actions.push(Piece::new(action));
        }
        for rule in &model.rules {
            scope.actions[rule.action].may_be_long |=
                !matches!(&rule.pattern, Some(it) if is_one_character(&it.head));
        }
        for param in &tokens.vocabulary.params {
            scope.params.insert(param.name.clone());
        }
        for condition in &model.conditions {
            let id = ConditionId::new(scope.conditions.len());
            scope.conditions.insert(&condition.name, id);
        }
        scope
    }

    fn declare(&mut self, code: &Syntax<'a>) {
        for &at in &code.item_names() {
            self.declared.insert(code.text(at));
        }
        for token in &code.tokens {
            self.words.insert(token.text);
        }
    }

    /// Whether an item of the user's may have this name.
    pub fn is_item(&self, piece: &Piece<'_>, name: &str) -> bool {
        self.declared.contains(name) || piece.item_words.contains(name)
    }

    /// Whether the word here is a variable or a parameter.
    pub fn is_variable(&self, piece: &Piece<'_>, at: usize) -> bool {
        let name = piece.code.text(at);
        self.params.contains(name)
            || piece.bindings.has(name, at)
            || self.hooks.iter().any(|hook| hook.bindings.leaves(name))
    }

    /// Whether the `yytext` here is the match.
    pub fn is_match(&self, piece: &Piece<'_>, at: usize) -> bool {
        !piece.changes_text && !self.is_variable(piece, at) && !self.declared.contains("yytext")
    }

    /// The calls of macros that may leave the action.
    pub fn opaque_macros(&self, piece: &Piece<'_>) -> Vec<usize> {
        let code = &piece.code;
        let is_transparent = |at: usize| {
            is_among(TRANSPARENT_MACROS, code.text(at))
                && (code.is_free_name(at)
                    || matches!(code.text(at.wrapping_sub(3)), "std" | "core"))
                && !self.is_item(piece, code.text(at))
        };
        code.all()
            .filter_vec(|&at| code.macro_end(at).is_some() && !is_transparent(at))
    }

    /// The start condition that an argument of `BEGIN` is.
    pub fn condition(&self, piece: &Piece<'_>, argument: Range<usize>) -> Option<ConditionId> {
        let word = piece.code.text(argument.start);
        match word.parse::<usize>() {
            _ if argument.end != argument.start + 1 => None,
            Ok(number) => (number < self.conditions.len()).then_some(ConditionId::new(number)),
            Err(_) if self.is_variable(piece, argument.start) => None,
            Err(_) => self.conditions.get(word).copied(),
        }
    }

    /// What returning `leaf` gives.
    pub fn outcome(
        &self,
        piece: &Piece<'_>,
        leaf: Range<usize>,
        tokens: &Tokens<'_>,
    ) -> Option<Outcome> {
        let has_no_value = |&id: &SymbolId| tokens.vocabulary.tokens[id].value.is_none();
        let token = match operand(&piece.code, leaf.clone()) {
            Operand::Text { is_whole } => {
                let is_match =
                    (is_whole || !piece.may_be_long) && self.is_match(piece, leaf.end - 1);
                return is_match.then_some(Outcome::Literal);
            }
            Operand::Zero => SymbolId::END,
            Operand::Character(character) => tokens.with_character(character)?,
            Operand::Alias(alias) => tokens.with_alias(&alias).filter(has_no_value)?,
            Operand::Variant(name) => tokens.named(name)?,
            Operand::Name { .. } if self.is_variable(piece, leaf.start) => return None,
            Operand::Name {
                name,
                has_arguments,
            } => {
                let is_error = name == "Err" && has_arguments && !self.is_item(piece, "Err");
                let undefined = is_error.then_some(SymbolId::UNDEFINED);
                tokens.named(&name).or(undefined)?
            }
            Operand::Other => return None,
        };
        Some(Outcome::Token(token))
    }
}

pub fn is_one_character(node: &Node) -> bool {
    match node {
        Node::Unit(unit) => matches!(unit, Unit::Byte(_) | Unit::Character('\0'..='\x7f')),
        Node::Any { .. } | Node::Class(_) => true,
        Node::Sequence(items) => matches!(&items[..], [item] if is_one_character(item)),
        Node::Choice(branches) => branches.iter().all(is_one_character),
        Node::Case { body, .. } => is_one_character(body),
        Node::Property(_) | Node::Repetition { .. } => false,
    }
}

/// What a `return` gives, as far as its form tells.
pub(crate) enum Operand<'a> {
    /// `yytext`, or else its first character.
    Text {
        is_whole: bool,
    },
    Zero,
    Character(char),
    Alias(String),
    /// `Token::NAME`.
    Variant(&'a str),
    /// It may hold dots and dashes, as a token's name may.
    Name {
        name: String,
        has_arguments: bool,
    },
    Other,
}

pub(crate) fn operand<'a>(code: &Syntax<'a>, leaf: Range<usize>) -> Operand<'a> {
    if code.text(leaf.start) == "return" {
        return Operand::Other;
    }
    let open = code.position(leaf.clone(), "(").unwrap_or(leaf.end);
    let has_arguments = open > leaf.start && open < leaf.end && code.after(open) == leaf.end;
    let (mut words, mut is_name) = (Vec::new(), code.is_word(leaf.start));
    for at in leaf.start..if has_arguments { open } else { leaf.end } {
        is_name &= words.len() % 2 == 0 || matches!(code.text(at), "." | "-");
        words.push(code.text(at));
    }
    match words[..] {
        ["Token", ":", ":", name] => Operand::Variant(name),
        ["yytext"] if !has_arguments => Operand::Text { is_whole: true },
        ["*", "yytext"] | ["yytext", "[", "0", "]"] => Operand::Text { is_whole: false },
        ["0"] | ["-", "1"] => Operand::Zero,
        [text] | ["b", text] if text.starts_with('\'') => {
            character(text).map_or(Operand::Other, Operand::Character)
        }
        [text] if text.starts_with('"') => unescape(text).map_or(Operand::Other, Operand::Alias),
        [_, ..] if is_name => Operand::Name {
            name: words.concat(),
            has_arguments,
        },
        _ => Operand::Other,
    }
}
