//! Markdown tables.

pub struct Table(Vec<Vec<String>>);

impl Table {
    pub fn new<T: ToString>(header: impl IntoIterator<Item = T>) -> Self {
        let mut table = Self(Vec::new());
        table.row(header);
        table
    }

    pub fn row<T: ToString>(&mut self, cells: impl IntoIterator<Item = T>) {
        self.0
            .push(cells.into_iter().map(|cell| cell.to_string()).collect());
    }

    /// The first column holds names, and the others figures. A table with no row prints nothing.
    pub fn print(&self) {
        if self.0.len() == 1 {
            return;
        }
        let width = |column: usize| self.0.iter().map(|row| row[column].chars().count()).max();
        let widths: Vec<_> = (0..self.0[0].len()).filter_map(width).collect();
        let line = |cells: &[String]| {
            let mut line = format!("| {:1$} |", cells[0], widths[0]);
            for (cell, width) in cells.iter().zip(&widths).skip(1) {
                line += &format!(" {cell:>width$} |");
            }
            println!("{line}");
        };
        let mut rule: Vec<_> = widths
            .iter()
            .map(|width| format!("{:->width$}", ":"))
            .collect();
        rule[0] = "-".repeat(widths[0]);
        line(&self.0[0]);
        line(&rule);
        self.0[1..].iter().for_each(|row| line(row));
        println!();
    }
}
