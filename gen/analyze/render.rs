//! Sections as text, Markdown or JSON.
//!
//! A large grammar has the same long set of tokens in thousands of rows. For people, such a set is
//! written once and later referred to. JSON is for programs and always spells it out, so it is the
//! first to reach the limit. The output is held until it is complete, so a refusal prints none of it.

use super::align::write_aligned;
use super::section::{Body, Cell, Grid, Members, Section};
use oxyacc_report::limit::Limit;
use oxyacc_syntax::diagnostic::Diagnostic;
use oxyacc_syntax::diagnostic::json::string as json_string;
use oxyacc_syntax::util::hash::Map;
use oxyacc_syntax::util::text::join;
use std::io::{self, Write};

/// A grid with more columns than this is nearly all blanks, so its rows are written as lists.
const MAX_GRID_COLUMNS: usize = 48;
/// A set with more members than this is spelled out once in each section.
pub const LARGE_SET: usize = 48;

pub const LIMIT: Limit = Limit {
    what: "the analysis",
    mebibytes: 64,
    advice: "`--only` selects fewer topics, and text is shorter than JSON",
};

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    Text,
    #[value(alias = "md")]
    Markdown,
    Json,
}

pub fn render(sections: Vec<Section<'_>>, format: Format) -> Result<String, Diagnostic> {
    LIMIT.collect(|out| match format {
        Format::Json => write_json(sections, out),
        _ => write_for_people(sections, format, out),
    })
}

fn write_for_people(
    sections: Vec<Section<'_>>,
    format: Format,
    out: &mut dyn Write,
) -> io::Result<()> {
    for (index, Section { title, body, .. }) in sections.into_iter().enumerate() {
        let gap = if index == 0 { "" } else { "\n" };
        let mark = if format == Format::Text { "" } else { "## " };
        writeln!(out, "{gap}{mark}{title}\n")?;
        let rows = match body {
            Body::Records { fields, rows } => hold(record_lines(fields, rows)),
            Body::Grid(grid) if grid.columns.len() > MAX_GRID_COLUMNS => hold(grid.as_lists()),
            Body::Grid(grid) => hold(grid.in_full(format)),
        }?;
        match format {
            Format::Text if rows.len() == 1 => writeln!(out, "  none")?,
            Format::Text => write_aligned(&rows, "  ", out)?,
            _ if rows.len() == 1 => writeln!(out, "None.")?,
            _ => write_markdown(&rows, out)?,
        }
    }
    Ok(())
}

/// Aligning takes all the rows at once. This fails as soon as they are too many to be written.
fn hold(rows: impl Iterator<Item = Vec<String>>) -> io::Result<Vec<Vec<String>>> {
    let mut bytes = 0;
    let rows = rows.map(|row| {
        bytes += row.iter().map(|text| text.len() + 2).sum::<usize>();
        LIMIT
            .allows(bytes)
            .then_some(row)
            .ok_or(io::ErrorKind::FileTooLarge.into())
    });
    rows.collect()
}

/// The large sets that a section has spelled out, by their address, and where it did so.
#[derive(Default)]
struct SetsShown(Map<*const u32, (Members, String)>);

impl SetsShown {
    /// The text of a set that stands at `entry` in `row`.
    fn text(&mut self, names: &[String], members: &Members, entry: &str, row: &str) -> String {
        if let Some((_, reference)) = self.0.get(&members.as_ptr()) {
            return reference.clone();
        }
        if members.len() > LARGE_SET {
            let reference = format!("(as {entry} in row {row})");
            self.0
                .insert(members.as_ptr(), (members.clone(), reference));
        }
        join(members.iter().map(|&at| &names[at as usize]), " ")
    }
}

impl Cell {
    fn shown(&self) -> String {
        self.shown_at(&mut SetsShown::default(), "", "")
    }

    fn shown_at(&self, sets: &mut SetsShown, field: &str, row: &str) -> String {
        match self {
            Self::Text(text) => text.clone(),
            Self::Number(number) => number.to_string(),
            Self::Flag(holds) => if *holds { "yes" } else { "no" }.into(),
            Self::List(items, separator) => join(items.iter().map(Self::shown), separator),
            Self::Set {
                names,
                members,
                has_epsilon,
            } => {
                let text = (!members.is_empty()).then(|| sets.text(names, members, field, row));
                join(text.into_iter().chain(has_epsilon.then(|| "ε".into())), " ")
            }
            Self::Epsilon => "ε".into(),
        }
    }

    fn json(&self) -> String {
        match self {
            Self::Text(text) => json_string(text),
            Self::Number(number) => number.to_string(),
            Self::Flag(holds) => holds.to_string(),
            Self::List(items, _) => {
                let items = items.iter().filter(|item| !matches!(item, Self::Epsilon));
                format!("[{}]", join(items.map(Self::json), ", "))
            }
            Self::Set { names, members, .. } => {
                let items = members.iter().map(|&at| json_string(&names[at as usize]));
                format!("[{}]", join(items, ", "))
            }
            Self::Epsilon => "null".into(),
        }
    }
}

fn record_lines(
    fields: &[&str],
    rows: impl Iterator<Item = Vec<Cell>>,
) -> impl Iterator<Item = Vec<String>> {
    let header = fields.iter().map(|&field| field.to_owned()).collect();
    let mut sets = SetsShown::default();
    [header].into_iter().chain(rows.map(move |row| {
        let (name, cells) = (row[0].shown(), row.iter().zip(fields));
        cells
            .map(|(cell, field)| cell.shown_at(&mut sets, field, &name))
            .collect()
    }))
}

impl Grid<'_> {
    fn in_full(&self, format: Format) -> impl Iterator<Item = Vec<String>> {
        let line = |first: &str, cells: &mut dyn Iterator<Item = (usize, String)>| {
            let mut line = vec![String::new(); self.columns.len() + 1];
            line[0] = first.to_owned();
            cells.for_each(|(column, text)| line[column + 1] = text);
            line
        };
        let mut head = Vec::new();
        if format == Format::Text && !self.parts.is_empty() {
            let mut parts = self.parts.iter().map(|&(at, name)| (at, name.to_owned()));
            head.push(line("", &mut parts));
        }
        head.push(line(
            self.corner,
            &mut self.columns.iter().cloned().enumerate(),
        ));
        head.into_iter()
            .chain(self.rows.iter().enumerate().map(move |(row, name)| {
                let cells = (self.cells)(row);
                let mut spread = cells.iter().flat_map(|(cell, columns)| {
                    columns.iter().map(|&at| (at as usize, cell.shown()))
                });
                line(name, &mut spread)
            }))
    }

    /// Each row as `r2 on a b; s5 on c`.
    fn as_lists(&self) -> impl Iterator<Item = Vec<String>> {
        let header = vec![self.corner.to_owned(), "entries".to_owned()];
        let mut sets = SetsShown::default();
        [header]
            .into_iter()
            .chain(self.rows.iter().enumerate().map(move |(row, name)| {
                let mut cells = (self.cells)(row);
                cells.retain(|(_, columns)| !columns.is_empty());
                cells.sort_by_key(|(_, columns)| columns[0]);
                let (mut groups, mut known) = (Vec::<String>::new(), Map::default());
                for (cell, columns) in &cells {
                    let entry = cell.shown();
                    let on = sets.text(&self.columns, columns, &entry, name);
                    let group = *known.entry(entry).or_insert_with_key(|entry| {
                        groups.push(format!("{entry} on"));
                        groups.len() - 1
                    });
                    groups[group].extend([" ", &on]);
                }
                vec![name.clone(), groups.join("; ")]
            }))
    }

    /// Each row as a member of a JSON object.
    fn as_json(&self) -> impl Iterator<Item = String> {
        let keys: Vec<_> = self.columns.iter().map(|name| json_string(name)).collect();
        self.rows.iter().enumerate().map(move |(row, name)| {
            let cells = (self.cells)(row);
            let values: Vec<String> = cells.iter().map(|(cell, _)| cell.json()).collect();
            let mut spread = Vec::new();
            for ((_, columns), value) in cells.iter().zip(&values) {
                spread.extend(columns.iter().map(|&at| (at as usize, value)));
            }
            spread.sort_by_key(|&(at, _)| at);
            let object = json_object(spread.into_iter().map(|(at, value)| (&keys[at], value)));
            format!("{}: {object}", json_string(name))
        })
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

fn write_json(sections: Vec<Section<'_>>, out: &mut dyn Write) -> io::Result<()> {
    write!(out, "{{")?;
    for (index, Section { key, body, .. }) in sections.into_iter().enumerate() {
        write!(out, "{}\n  \"{key}\": ", if index == 0 { "" } else { "," })?;
        match body {
            Body::Records { fields, rows } => {
                let keys: Vec<_> = fields
                    .iter()
                    .map(|it| json_string(&it.to_lowercase()))
                    .collect();
                let objects =
                    rows.map(|row| json_object(keys.iter().zip(row.iter().map(Cell::json))));
                write_json_lines(['[', ']'], objects, out)?;
            }
            Body::Grid(grid) => write_json_lines(['{', '}'], grid.as_json(), out)?,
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

/// Keys and values are JSON already.
fn json_object<'k>(members: impl Iterator<Item = (&'k String, impl AsRef<str>)>) -> String {
    let mut object = String::from('{');
    for (key, value) in members {
        object += if object.len() > 1 { ", " } else { "" };
        object += key;
        object += ": ";
        object += value.as_ref();
    }
    object + "}"
}
