use crate::util::hash::Map;
use oxyacc_runtime::generated::{self as runtime, BLOCK};

/// A table with more entries than this is stored in shared blocks, for rustc's sake.
pub const MOST_DENSE_ENTRIES: usize = 1 << 16;

/// The owner of a [`runtime::Matrix`].
#[derive(Clone, Debug, Default)]
pub struct Matrix {
    pub width: usize,
    pub rows: Vec<u32>,
    pub blocks: Vec<u32>,
    pub entries: Vec<u32>,
}

impl Matrix {
    /// `fill` writes one row over zeros.
    pub fn new(height: usize, columns: usize, mut fill: impl FnMut(usize, &mut [u32])) -> Self {
        if height * columns <= MOST_DENSE_ENTRIES {
            let mut entries = vec![0; height * columns];
            entries
                .chunks_mut(columns.max(1))
                .enumerate()
                .for_each(|(index, row)| fill(index, row));
            return Self {
                width: columns,
                entries,
                ..Self::default()
            };
        }
        let mut matrix = Self {
            width: columns.div_ceil(BLOCK),
            ..Self::default()
        };
        let (mut known_blocks, mut known_rows) = (Map::default(), Map::default());
        let zeros = vec![0; matrix.width * BLOCK];
        let (mut row, mut numbers) = (zeros.clone(), vec![0; matrix.width]);
        // Neighbouring blocks are often alike, and comparing is much cheaper than hashing.
        let (mut last_block, mut last_number) = ([u32::MAX; BLOCK], 0);
        for index in 0..height {
            row.copy_from_slice(&zeros);
            fill(index, &mut row[..columns]);
            for (number, block) in numbers.iter_mut().zip(row.as_chunks::<BLOCK>().0) {
                if *block != last_block {
                    (last_block, last_number) = (
                        *block,
                        intern(&mut known_blocks, &mut matrix.entries, block),
                    );
                }
                *number = last_number;
            }
            matrix
                .rows
                .push(intern(&mut known_rows, &mut matrix.blocks, &numbers));
        }
        matrix
    }

    pub fn view(&self) -> runtime::Matrix<'_, u32> {
        runtime::Matrix {
            width: self.width,
            rows: &self.rows,
            blocks: &self.blocks,
            entries: &self.entries,
        }
    }
}

/// The number of `piece` among the pieces of its length in `store`, to which it is added if new.
pub fn intern(known: &mut Map<Box<[u32]>, u32>, store: &mut Vec<u32>, piece: &[u32]) -> u32 {
    known.get(piece).copied().unwrap_or_else(|| {
        let number = known.len() as u32;
        known.insert(piece.into(), number);
        store.extend_from_slice(piece);
        number
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn dense_and_shared_matrices_give_back_their_entries() {
        let entry = |row: usize, column: usize| {
            ((row % 7) * (column / 20) + usize::from(row == column)) as u32
        };
        for (height, columns, is_dense) in [(9, 21, true), (700, 101, false)] {
            let matrix = Matrix::new(height, columns, |row, out| {
                (0..columns).for_each(|column| out[column] = entry(row, column))
            });
            assert_eq!(matrix.entries.len() == height * columns, is_dense);
            for (row, column) in
                (0..height).flat_map(|row| (0..columns).map(move |column| (row, column)))
            {
                assert_eq!(matrix.view().get(row, column), entry(row, column) as usize);
            }
        }
    }
}
