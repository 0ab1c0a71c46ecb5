//! What `analyze` has to say, as titled tables that know nothing of the output format.
//!
//! Tables can be far larger than the grammar, so their rows are made on demand, and a set of tokens
//! that occurs in many rows is stored once.

use std::rc::Rc;

/// Ascending indices into a list of names. Two that point to the same memory are the same set.
pub type Members = Rc<[u32]>;

#[derive(Clone, Debug)]
pub enum Cell {
    Text(String),
    Number(usize),
    Flag(bool),
    /// Its items, and what stands between them outside JSON.
    List(Vec<Cell>, &'static str),
    /// Some of `names`. ε is shown to people, and left out of JSON.
    Set {
        names: Rc<[String]>,
        members: Members,
        has_epsilon: bool,
    },
    /// Shown to people, and left out of a JSON list.
    Epsilon,
}

impl Cell {
    pub fn text(text: impl Into<String>) -> Self {
        Self::Text(text.into())
    }
}

pub struct Section<'a> {
    /// Its name in JSON.
    pub key: &'static str,
    pub title: String,
    pub body: Body<'a>,
}

pub enum Body<'a> {
    /// In JSON, an array of objects.
    Records {
        fields: &'static [&'static str],
        rows: Box<dyn Iterator<Item = Vec<Cell>> + 'a>,
    },
    Grid(Grid<'a>),
}

/// A sparse table. In JSON, an object of objects.
pub struct Grid<'a> {
    pub corner: &'static str,
    pub rows: Vec<String>,
    pub columns: Vec<String>,
    /// Names over runs of columns, each with its first column.
    pub parts: Vec<(usize, &'static str)>,
    pub cells: Box<dyn Fn(usize) -> Row + 'a>,
}

/// The cells that are not blank, each with the columns that hold it, in any order.
pub type Row = Vec<(Cell, Members)>;

pub fn records<'a>(
    key: &'static str,
    title: &str,
    fields: &'static [&'static str],
    rows: impl IntoIterator<Item = Vec<Cell>> + 'a,
) -> Section<'a> {
    let rows = Box::new(rows.into_iter());
    Section {
        key,
        title: title.to_owned(),
        body: Body::Records { fields, rows },
    }
}
