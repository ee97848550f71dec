//! The cells into which a frame is cut, and their neighbours.

use alloc::{vec, vec::Vec};
use core::iter::{repeat_n, zip};

use super::picture::{PictureError, Rectangle, MAX_SIDE, MIN_SIDE};

const MAX_CELLS: usize = 6400;

/// How square cells, numbered row by row, cover a frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Grid {
    pub width: usize,
    pub height: usize,
    pub side: usize,
    pub columns: usize,
    pub rows: usize,
}

impl Grid {
    pub fn of(width: usize, height: usize) -> Result<Self, PictureError> {
        if ![width, height].iter().all(|side| (MIN_SIDE..=MAX_SIDE).contains(side)) {
            return Err(PictureError::Size(width, height));
        }
        let mut side = 1;
        while (width / side) * (height / side) > MAX_CELLS {
            side += 1;
        }
        Ok(Grid { width, height, side, columns: width / side, rows: height / side })
    }

    pub fn len(&self) -> usize {
        self.columns * self.rows
    }

    /// A cell's column and row.
    pub fn locate(&self, cell: usize) -> (usize, usize) {
        (cell % self.columns, cell / self.columns)
    }

    /// The up to four cells that share a side with `cell`.
    pub fn beside(&self, cell: usize) -> impl Iterator<Item = usize> {
        let (column, below) = (cell % self.columns, cell + self.columns);
        let left = (column > 0).then(|| cell - 1);
        let right = (column + 1 < self.columns).then(|| cell + 1);
        let below = (below < self.len()).then_some(below);
        [left, right, cell.checked_sub(self.columns), below].into_iter().flatten()
    }

    /// The up to nine cells that touch `cell`, or are it.
    pub fn around(&self, cell: usize) -> impl Iterator<Item = usize> {
        let (Grid { columns, rows, .. }, (column, row)) = (*self, self.locate(cell));
        let span = |centre: usize, count: usize| centre.saturating_sub(1)..count.min(centre + 2);
        span(row, rows).flat_map(move |y| span(column, columns).map(move |x| y * columns + x))
    }

    /// Folds, for every cell, the `values` in the square of up to `REACH` steps of `STRIDE` around
    /// it; `fold` also gets the cell's entry of `own`. Edge cells stand in for those beyond the
    /// edge. It goes by whole rows, which a compiler turns into vector instructions.
    pub fn gather<const REACH: usize, const STRIDE: usize, T: Copy, Total: Copy>(
        &self,
        values: &[T],
        own: &[T],
        start: Total,
        fold: impl Fn(Total, T, T) -> Total,
    ) -> Vec<Total> {
        let (margin, mut padded) = (REACH * STRIDE, Vec::new());
        let mut totals = vec![start; self.len()];
        let rows = zip(totals.chunks_exact_mut(self.columns), own.chunks_exact(self.columns));
        for (row, (totals, own)) in rows.enumerate() {
            for step in 0..=2 * REACH {
                let y = (row + step * STRIDE).saturating_sub(margin).min(self.rows - 1);
                let line = values.get(y * self.columns..(y + 1) * self.columns).unwrap_or_default();
                let (Some(first), Some(last)) = (line.first(), line.last()) else { continue };
                padded.clear();
                padded.extend(repeat_n(*first, margin));
                padded.extend_from_slice(line);
                padded.extend(repeat_n(*last, margin));
                let lines = zip(padded.windows(2 * margin + 1), own);
                for (total, (line, own)) in zip(&mut *totals, lines) {
                    let near = (0..2 * REACH + 1).filter_map(|step| line.get(step * STRIDE));
                    *total = near.fold(*total, |total, near| fold(total, *near, *own));
                }
            }
        }
        totals
    }

    /// Whether any pixel of the cell is in `zone`.
    pub fn touches(&self, cell: usize, zone: &Rectangle) -> bool {
        let (column, row) = self.locate(cell);
        let overlaps = |index: usize, from: u16, to: u16| {
            index * self.side < usize::from(to) && (index + 1) * self.side > usize::from(from)
        };
        overlaps(column, zone.x0, zone.x1) && overlaps(row, zone.y0, zone.y1)
    }
}
