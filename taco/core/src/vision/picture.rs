//! A frame, reduced to a grid of cells.

use alloc::vec::Vec;

use tokoin_protocol::device::Zone;

/// The least width and height of a frame, in pixels.
pub const MIN_SIDE: usize = 32;
/// The greatest width and height of a frame, in pixels.
pub const MAX_SIDE: usize = 4096;

const MAX_CELLS: usize = 6400;
/// A slammed door may shake the camera by one part in so many of a cell.
const SHAKE: u8 = 3;

/// Brightness on a logarithmic scale, where a change of light is a shift.
pub(super) type Level = i16;
/// The step of [`Level`] that doubles the light.
pub(super) const STOP: Level = 256;
/// The levels at which the sensor clips.
pub(super) const BLACK: Level = level(0);
pub(super) const WHITE: Level = level(255);

/// The offset keeps the sensor's noise in dark places from looking like a large change.
const fn level(grey: u8) -> Level {
    let value = grey as u32 + 16;
    let mut log = value.ilog2();
    let mut mantissa = (value << 15) >> log;
    let mut bit = 0;
    while bit < STOP.ilog2() {
        mantissa = (mantissa * mantissa) >> 15;
        let carry = mantissa >> 16;
        mantissa >>= carry;
        log = log * 2 + carry;
        bit += 1;
    }
    log as Level
}

/// What is kept of a frame.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Picture {
    pub(super) grid: Grid,
    greys: Vec<u8>,
}

/// The pixels cannot be a frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum PictureError {
    #[error("it is {0}x{1} pixels, and each side must be {MIN_SIDE} to {MAX_SIDE}")]
    Size(usize, usize),
    #[error("its pixels do not fill its width and height")]
    Incomplete,
}

/// Part of a picture in pixels, origin top left, `x1` and `y1` exclusive.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Rectangle {
    pub x0: u16,
    pub y0: u16,
    pub x1: u16,
    pub y1: u16,
}

impl From<&Zone> for Rectangle {
    fn from(zone: &Zone) -> Self {
        Rectangle { x0: zone.x0, y0: zone.y0, x1: zone.x1, y1: zone.y1 }
    }
}

impl Picture {
    /// Reduces a frame of one byte a pixel, row by row.
    pub fn new(width: usize, height: usize, pixels: &[u8]) -> Result<Self, PictureError> {
        let grid = Grid::of(width, height)?;
        if pixels.len() != width * height {
            return Err(PictureError::Incomplete);
        }
        let mut greys = Vec::with_capacity(grid.len());
        for band in pixels.chunks_exact(width * grid.side) {
            let mut sums = alloc::vec![0; grid.columns];
            for row in band.chunks_exact(width) {
                for (sum, run) in sums.iter_mut().zip(row.chunks_exact(grid.side)) {
                    *sum += run.iter().map(|pixel| usize::from(*pixel)).sum::<usize>();
                }
            }
            let area = grid.side * grid.side;
            greys.extend(sums.iter().map(|sum| ((sum + area / 2) / area) as u8));
        }
        Ok(Picture { grid, greys })
    }

    /// Checks a frame's size, for a decoder that has yet to allocate its pixels.
    pub fn check_size(width: usize, height: usize) -> Result<(), PictureError> {
        Grid::of(width, height).map(drop)
    }

    /// The frame's width and height in pixels.
    pub fn size(&self) -> (usize, usize) {
        (self.grid.width, self.grid.height)
    }

    pub(super) fn level(&self, cell: usize) -> Level {
        level(self.grey(cell))
    }

    /// How much darker and how much brighter the cell gets if the camera shakes by part of a cell.
    pub(super) fn play(&self, cell: usize) -> (Level, Level) {
        let own = self.grey(cell);
        let near = self.grid.around(cell, 1, 1).map(|near| self.grey(near));
        let (darkest, brightest) = near.fold((own, own), |(a, b), grey| (a.min(grey), b.max(grey)));
        let (darker, brighter) = (own - (own - darkest) / SHAKE, own + (brightest - own) / SHAKE);
        (level(own) - level(darker), level(brighter) - level(own))
    }

    fn grey(&self, cell: usize) -> u8 {
        self.greys.get(cell).copied().unwrap_or(0)
    }
}

/// How square cells, numbered row by row, cover a frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Grid {
    width: usize,
    height: usize,
    side: usize,
    pub columns: usize,
    pub rows: usize,
}

impl Grid {
    fn of(width: usize, height: usize) -> Result<Self, PictureError> {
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

    /// The square of cells up to `reach` steps of `stride` from `cell`. Edge cells stand in for
    /// those beyond the edge.
    pub fn around(&self, cell: usize, reach: usize, stride: usize) -> impl Iterator<Item = usize> {
        let (Grid { columns, rows, .. }, (column, row)) = (*self, self.locate(cell));
        let span = move |centre: usize, count: usize| {
            (0..2 * reach + 1)
                .map(move |i| (centre + i * stride).saturating_sub(reach * stride).min(count - 1))
        };
        span(row, rows).flat_map(move |y| span(column, columns).map(move |x| y * columns + x))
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
