//! The structure of a pattern, with its definitions expanded.
//!
//! Classes keep their members as written, because what they hold depends on whether the lexer
//! matches bytes, and any later pattern may decide that.

use crate::hir::ClassUnicode;
use oxyacc_syntax::source::Place;
use std::rc::Rc;

pub struct Pattern {
    /// `^`.
    pub needs_line_start: bool,
    pub head: Node,
    /// What follows `/`, or a newline for `$`.
    pub tail: Option<Node>,
}

pub enum Node {
    Unit(Unit),
    /// `.`.
    Any {
        with_newline: bool,
    },
    /// Bracket expressions, joined from the left.
    Class(Vec<(SetOperator, Class)>),
    /// `\p{Greek}`.
    Property(Rc<ClassUnicode>),
    Sequence(Vec<Node>),
    Choice(Vec<Node>),
    Repetition {
        body: Box<Node>,
        min: u32,
        max: Option<u32>,
    },
    /// `(?i:...)` or `(?-i:...)`.
    Case {
        body: Box<Node>,
        is_ignored: bool,
    },
}

#[derive(Clone, Copy, PartialEq)]
pub enum Unit {
    Character(char),
    /// A byte above 127.
    Byte(u8),
}

impl Unit {
    /// A byte stands for the character with its number.
    pub fn character(self) -> char {
        match self {
            Self::Character(character) => character,
            Self::Byte(byte) => byte.into(),
        }
    }
}

#[derive(Clone, Copy)]
pub enum SetOperator {
    /// `{+}`, and what joins the first class to the empty set.
    Union,
    /// `{-}`.
    Difference,
}

pub struct Class {
    pub is_negated: bool,
    pub members: Vec<Member>,
    pub place: Place,
}

pub enum Member {
    Range(Unit, Unit),
    /// `[:alpha:]` or `[:^alpha:]`.
    Named {
        name: &'static str,
        ranges: &'static [(u8, u8)],
        is_negated: bool,
    },
    Property(Rc<ClassUnicode>),
}
