//! Joins changed cells into things.

use alloc::{vec, vec::Vec};

use super::grid::Grid;

/// A cell belongs to a thing if this many of the nine around it changed. That drops specks and
/// lines, such as the edge of a shadow, and closes small holes.
const DENSE: u8 = 4;

/// The cells of one connected thing.
pub(super) struct Blob {
    pub cells: Vec<usize>,
    /// The number of rows that it spans.
    pub height: usize,
}

/// The things in a mask of changed cells, one at a time.
pub(super) fn blobs(grid: Grid, changed: &[bool]) -> impl Iterator<Item = Blob> {
    let count = |count: u8, near, _| count.wrapping_add(u8::from(near));
    let counts = grid.gather::<1, 1, _, _>(changed, changed, 0, count);
    let mut unclaimed: Vec<bool> = counts.into_iter().map(|count| count >= DENSE).collect();
    let mut claim = move |cell: usize| unclaimed.get_mut(cell).is_some_and(core::mem::take);

    (0..grid.len()).filter_map(move |first| {
        let mut cells = claim(first).then(|| vec![first])?;
        let mut visited = 0;
        while let Some(&cell) = cells.get(visited) {
            cells.extend(grid.around(cell).filter(|near| claim(*near)));
            visited += 1;
        }
        let (top, bottom) = (grid.locate(first).1, grid.locate(*cells.iter().max()?).1);
        Some(Blob { cells, height: bottom + 1 - top })
    })
}
