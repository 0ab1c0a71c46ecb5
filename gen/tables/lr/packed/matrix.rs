#[cfg(feature = "runtime")]
use oxyacc_runtime::format2 as runtime;
use oxyacc_syntax::util::lists::Lists;

/// A table with more entries than this keeps only those that differ from their row's default.
pub const MOST_DENSE_ENTRIES: usize = 1 << 16;
/// The holes that a row tries before it goes to the end, so that packing takes linear time.
const MOST_ATTEMPTS: usize = 48;
/// Holes that not even a row of so few cells fits are given up.
const FEW_CELLS: usize = 8;

/// The owner of the runtime's `Matrix`.
#[derive(Default)]
pub struct Matrix {
    pub width: usize,
    pub bases: Vec<u32>,
    pub defaults: Vec<u32>,
    pub columns: Vec<u32>,
    pub entries: Vec<u32>,
}

/// Columns with their entries. Of two for one column, the later counts.
pub type Cells = Vec<[u32; 2]>;

impl Matrix {
    /// `fill` lists a row's cells, and gives the entry of all its other columns.
    pub fn new(
        height: usize,
        width: usize,
        fill: &mut dyn FnMut(usize, &mut Cells) -> u32,
    ) -> Self {
        let (mut packer, mut cells) = (Packer::default(), Cells::new());
        packer.matrix.width = width;
        for row in 0..height {
            cells.clear();
            let default = fill(row, &mut cells);
            if height * width <= MOST_DENSE_ENTRIES {
                let entries = &mut packer.matrix.entries;
                entries.resize((row + 1) * width, default);
                for &[column, entry] in cells.iter() {
                    entries[row * width + column as usize] = entry;
                }
            } else {
                let base = packer.base_of(&cells);
                packer.matrix.bases.push(base);
                packer.matrix.defaults.push(default);
            }
        }
        packer.matrix
    }

    #[cfg(feature = "runtime")]
    pub fn view(&self) -> runtime::Matrix<'_, u32> {
        runtime::Matrix {
            width: self.width,
            bases: &self.bases,
            defaults: &self.defaults,
            columns: &self.columns,
            entries: &self.entries,
        }
    }
}

/// Row displacement (Tarjan and Yao, "Storing a Sparse Table", 1979). Equal rows share a base, and
/// no others do, so a slot's column tells whether it is the row's.
#[derive(Default)]
struct Packer {
    matrix: Matrix,
    /// The distinct rows, and the base of each.
    rows: Lists,
    bases: Vec<u32>,
    is_base: Vec<bool>,
    /// Where the search for a hole starts.
    hole: usize,
}

impl Packer {
    fn base_of(&mut self, cells: &Cells) -> u32 {
        let row = self.rows.number(cells.as_flattened());
        if row < self.bases.len() {
            return self.bases[row];
        }
        let base = self.find_room(cells);
        let matrix = &mut self.matrix;
        for &[column, entry] in cells {
            let slot = base + column as usize;
            if slot >= matrix.columns.len() {
                matrix.columns.resize(slot + 1, matrix.width as u32);
                matrix.entries.resize(slot + 1, 0);
            }
            (matrix.columns[slot], matrix.entries[slot]) = (column, entry);
        }
        self.is_base.resize(self.is_base.len().max(base + 1), false);
        self.is_base[base] = true;
        self.bases.push(base as u32);
        base as u32
    }

    fn find_room(&mut self, cells: &Cells) -> usize {
        let mut first = if cells.is_empty() { 0 } else { usize::MAX };
        for &[column, _] in cells {
            first = first.min(column as usize);
        }
        let start = self.hole.saturating_sub(first);
        let in_hole = (start..start + MOST_ATTEMPTS).find(|&base| self.fits(base, cells));
        if cells.len() <= FEW_CELLS {
            self.hole += in_hole.map_or(MOST_ATTEMPTS, |base| (base - start) / 2);
        }
        let mut base = in_hole.unwrap_or(self.matrix.columns.len().saturating_sub(first));
        while !self.fits(base, cells) {
            base += 1;
        }
        base
    }

    fn fits(&self, base: usize, cells: &[[u32; 2]]) -> bool {
        let (columns, free): (&[u32], _) = (&self.matrix.columns, self.matrix.width as u32);
        let is_free = |&[column, _]: &[u32; 2]| {
            let slot = base + column as usize;
            slot >= columns.len() || columns[slot] == free
        };
        !matches!(self.is_base.get(base), Some(true)) && cells.iter().all(is_free)
    }
}

#[cfg(all(test, feature = "runtime"))]
mod tests {
    use super::*;
    use oxyacc_syntax::util::random::Random;

    #[test]
    fn dense_and_sparse_matrices_give_back_their_entries() {
        let random = &mut Random(1);
        for (height, width, is_dense) in [(9, 21, true), (700, 101, false)] {
            let mut rows = Vec::new();
            let matrix = Matrix::new(height, width, &mut |row, cells| {
                let count = *random.pick(&[0, 1, 1, 2, 5, 80]);
                cells.extend(
                    (0..count).map(|_| [random.below(width) as u32, random.below(3) as u32]),
                );
                rows.push(vec![row; width]);
                for &[column, entry] in cells.iter() {
                    rows[row][column as usize] = entry as usize;
                }
                row as u32
            });
            assert_eq!(matrix.entries.len() > height * width / 3, is_dense);
            for (row, expected) in rows.iter().enumerate() {
                assert_eq!(
                    Vec::from_iter((0..width).map(|column| matrix.view().get(row, column))),
                    *expected
                );
            }
        }
    }
}
