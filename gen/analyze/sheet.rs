//! Titled tables, and their three renderings.

use oxyacc_syntax::diagnostic::json::string as json_string;
use oxyacc_syntax::util::text::join;
use std::io::{self, Write};
use unicode_width::UnicodeWidthStr;

/// A grid with more columns than this is nearly all blanks, so its rows are written as lists.
const MAX_GRID_COLUMNS: usize = 48;
/// A wider cell sticks out of its column, rather than push all the others apart.
const MAX_PADDED_WIDTH: usize = 60;

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    Text,
    #[value(alias = "md")]
    Markdown,
    Json,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Cell {
    Text(String),
    Number(usize),
    Flag(bool),
    /// Its items, and what stands between them outside JSON.
    List(Vec<Cell>, &'static str),
    /// Shown to people, and left out of a JSON list.
    Epsilon,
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
        rows: Vec<Vec<Cell>>,
    },
    Grid(Grid<'a>),
}

/// A sparse table whose rows are made on demand. In JSON, an object of objects.
pub struct Grid<'a> {
    pub corner: &'static str,
    pub rows: Vec<String>,
    pub columns: Vec<String>,
    /// Names over runs of columns, each with its first column.
    pub parts: Vec<(usize, &'static str)>,
    pub cells: Box<dyn Fn(usize) -> Row + 'a>,
}

/// The cells that are not blank, by ascending column.
pub type Row = Vec<(usize, Cell)>;

impl Cell {
    pub fn text(text: impl Into<String>) -> Self {
        Self::Text(text.into())
    }

    fn shown(&self) -> String {
        match self {
            Self::Text(text) => text.clone(),
            Self::Number(number) => number.to_string(),
            Self::Flag(holds) => if *holds { "yes" } else { "no" }.into(),
            Self::List(items, separator) => join(items.iter().map(Self::shown), separator),
            Self::Epsilon => "ε".into(),
        }
    }

    fn json(&self) -> String {
        match self {
            Self::Text(text) => json_string(text),
            Self::Number(number) => number.to_string(),
            Self::Flag(holds) => holds.to_string(),
            Self::List(items, _) => {
                let items = items.iter().filter(|item| **item != Self::Epsilon);
                format!("[{}]", join(items.map(Self::json), ", "))
            }
            Self::Epsilon => "null".into(),
        }
    }
}

pub fn write(sections: &[Section<'_>], format: Format, out: &mut dyn Write) -> io::Result<()> {
    if format == Format::Json {
        return write_json(sections, out);
    }
    for (index, Section { title, body, .. }) in sections.iter().enumerate() {
        let gap = if index == 0 { "" } else { "\n" };
        let mark = if format == Format::Text { "" } else { "## " };
        writeln!(out, "{gap}{mark}{title}\n")?;
        let rows = match body {
            Body::Records { fields, rows } => {
                let shown = rows.iter().map(|row| row.iter().map(Cell::shown).collect());
                let header = fields.iter().map(|&field| field.to_owned()).collect();
                [header].into_iter().chain(shown).collect()
            }
            Body::Grid(grid) if grid.columns.len() > MAX_GRID_COLUMNS => grid.as_lists(),
            Body::Grid(grid) => grid.in_full(format),
        };
        match format {
            Format::Text if rows.len() == 1 => writeln!(out, "  none")?,
            Format::Text => write_aligned(&rows, "  ", out)?,
            _ if rows.len() == 1 => writeln!(out, "None.")?,
            _ => write_markdown(&rows, out)?,
        }
    }
    Ok(())
}

impl Grid<'_> {
    fn in_full(&self, format: Format) -> Vec<Vec<String>> {
        let line = |first: &str, cells: &mut dyn Iterator<Item = (usize, String)>| {
            let mut line = vec![String::new(); self.columns.len() + 1];
            line[0] = first.to_owned();
            cells.for_each(|(column, text)| line[column + 1] = text);
            line
        };
        let mut lines = Vec::new();
        if format == Format::Text && !self.parts.is_empty() {
            let mut parts = self.parts.iter().map(|&(at, name)| (at, name.to_owned()));
            lines.push(line("", &mut parts));
        }
        let mut header = self.columns.iter().cloned().enumerate();
        lines.push(line(self.corner, &mut header));
        for (row, name) in self.rows.iter().enumerate() {
            let cells = (self.cells)(row).into_iter();
            lines.push(line(name, &mut cells.map(|(at, cell)| (at, cell.shown()))));
        }
        lines
    }

    /// Each row as `r2 on a b; s5 on c`.
    fn as_lists(&self) -> Vec<Vec<String>> {
        let mut lines = vec![vec![self.corner.to_owned(), "entries".to_owned()]];
        for (row, name) in self.rows.iter().enumerate() {
            let cells = (self.cells)(row);
            let mut groups: Vec<String> = Vec::new();
            let mut known = oxyacc_syntax::util::hash::Map::default();
            for (column, cell) in &cells {
                let group = *known.entry(cell).or_insert_with(|| {
                    groups.push(cell.shown() + " on");
                    groups.len() - 1
                });
                groups[group].push(' ');
                groups[group].push_str(&self.columns[*column]);
            }
            lines.push(vec![name.clone(), groups.join("; ")]);
        }
        lines
    }
}

pub fn write_aligned(rows: &[Vec<String>], indent: &str, out: &mut dyn Write) -> io::Result<()> {
    let width = |text: &String| {
        if text.is_ascii() {
            text.len()
        } else {
            text.width()
        }
    };
    let mut widths = vec![0; rows.first().map_or(0, Vec::len).saturating_sub(1)];
    for row in rows {
        for (widest, text) in widths.iter_mut().zip(row) {
            *widest = width(text).min(MAX_PADDED_WIDTH).max(*widest);
        }
    }
    for row in rows {
        let mut line = indent.to_owned();
        for (column, text) in row.iter().enumerate() {
            line.push_str(text);
            if let Some(widest) = widths.get(column) {
                line.push_str(&" ".repeat(widest.saturating_sub(width(text)) + 2));
            }
        }
        writeln!(out, "{}", line.trim_end())?;
    }
    Ok(())
}

/// [`write_aligned`], for more rows than could be held.
pub fn write_in_blocks(
    mut rows: impl Iterator<Item = Vec<String>>,
    out: &mut dyn Write,
) -> io::Result<()> {
    const BLOCK: usize = 1000;
    loop {
        let block: Vec<Vec<String>> = rows.by_ref().take(BLOCK).collect();
        write_aligned(&block, "", out)?;
        if block.len() < BLOCK {
            return Ok(());
        }
    }
}

fn write_markdown(rows: &[Vec<String>], out: &mut dyn Write) -> io::Result<()> {
    for (index, row) in rows.iter().enumerate() {
        let cells = row.iter().map(|text| markdown_text(text));
        writeln!(out, "| {} |", join(cells, " | "))?;
        if index == 0 {
            writeln!(out, "|{}", "---|".repeat(row.len()))?;
        }
    }
    Ok(())
}

fn markdown_text(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for c in text.chars() {
        // An underscore inside a word means nothing in Markdown, and names are full of them.
        let opens_emphasis = c == '_' && !escaped.ends_with(char::is_alphanumeric);
        if opens_emphasis || matches!(c, '\\' | '`' | '*' | '[' | '<' | '&' | '|' | '~' | '$') {
            escaped.push('\\');
        }
        escaped.push(c);
    }
    escaped
}

fn write_json(sections: &[Section<'_>], out: &mut dyn Write) -> io::Result<()> {
    write!(out, "{{")?;
    for (index, Section { key, body, .. }) in sections.iter().enumerate() {
        write!(out, "{}\n  \"{key}\": ", if index == 0 { "" } else { "," })?;
        match body {
            Body::Records { fields, rows } => {
                let keys: Vec<_> = fields
                    .iter()
                    .map(|f| json_string(&f.to_lowercase()))
                    .collect();
                let objects = rows.iter().map(|row| json_object(keys.iter().zip(row)));
                write_json_lines(['[', ']'], objects, out)?;
            }
            Body::Grid(grid) => {
                let keys: Vec<_> = grid.columns.iter().map(|name| json_string(name)).collect();
                let members = grid.rows.iter().enumerate().map(|(row, name)| {
                    let cells = (grid.cells)(row);
                    let object = json_object(cells.iter().map(|(at, cell)| (&keys[*at], cell)));
                    format!("{}: {object}", json_string(name))
                });
                write_json_lines(['{', '}'], members, out)?;
            }
        }
    }
    writeln!(out, "\n}}")
}

fn write_json_lines(
    [open, close]: [char; 2],
    lines: impl Iterator<Item = String>,
    out: &mut dyn Write,
) -> io::Result<()> {
    write!(out, "{open}")?;
    let mut is_empty = true;
    for line in lines {
        write!(out, "{}\n    {line}", if is_empty { "" } else { "," })?;
        is_empty = false;
    }
    write!(out, "{}{close}", if is_empty { "" } else { "\n  " })
}

fn json_object<'c>(members: impl Iterator<Item = (&'c String, &'c Cell)>) -> String {
    let members = members.map(|(key, cell)| [key, ": ", &cell.json()].concat());
    format!("{{{}}}", join(members, ", "))
}
