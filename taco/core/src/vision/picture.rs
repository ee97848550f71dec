//! A frame, reduced to a grid of cells.

use alloc::vec::Vec;
use core::iter::zip;

use tokoin_protocol::device::Zone;

use super::grid::Grid;

/// The least width and height of a frame, in pixels.
pub const MIN_SIDE: usize = 32;
/// The greatest width and height of a frame, in pixels.
pub const MAX_SIDE: usize = 4096;

/// A slammed door may shake the camera by one part in so many of a cell.
const SHAKE: u8 = 3;

/// Brightness on a logarithmic scale, where a change of light is a shift.
pub(super) type Level = i16;
/// The step of [`Level`] that doubles the light.
pub(super) const STOP: Level = 256;
/// The levels at which the sensor clips.
pub(super) const BLACK: Level = logarithm(0);
pub(super) const WHITE: Level = logarithm(255);

#[allow(clippy::indexing_slicing, reason = "a wrong index in a constant stops the build")]
const LEVELS: [Level; 256] = {
    let (mut levels, mut grey) = ([0; 256], 0);
    while grey < levels.len() {
        levels[grey] = logarithm(grey as u8);
        grey += 1;
    }
    levels
};

pub(super) fn level(grey: u8) -> Level {
    LEVELS.get(usize::from(grey)).copied().unwrap_or(WHITE)
}

/// The offset keeps the sensor's noise in dark places from looking like a large change.
const fn logarithm(grey: u8) -> Level {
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
    pub(super) greys: Vec<u8>,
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
        let (mut sums, area) = (alloc::vec![0_u32; width], (grid.side * grid.side) as u32);
        for band in pixels.chunks_exact(width * grid.side) {
            sums.fill(0);
            for row in band.chunks_exact(width) {
                // Add unchecked. It cannot overflow, and a check would keep the loop from being
                // vectorised.
                zip(&mut sums, row).for_each(|(sum, it)| *sum = sum.wrapping_add(u32::from(*it)));
            }
            let mean = |run: &[u32]| ((run.iter().sum::<u32>() + area / 2) / area) as u8;
            greys.extend(sums.chunks_exact(grid.side).map(mean));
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
        level(self.greys.get(cell).copied().unwrap_or(0))
    }

    /// How much darker and how much brighter each cell gets if the camera shakes by part of a cell.
    pub(super) fn play(&self) -> impl Iterator<Item = (Level, Level)> + '_ {
        let greys = &self.greys;
        let darkest =
            self.grid.gather::<1, 1, _, _>(greys, greys, u8::MAX, |it, near, _| it.min(near));
        let brightest = self.grid.gather::<1, 1, _, _>(greys, greys, 0, |it, near, _| it.max(near));
        zip(greys, zip(darkest, brightest)).map(|(&own, (darkest, brightest))| {
            let darker = own - (own - darkest) / SHAKE;
            let brighter = own + (brightest - own) / SHAKE;
            (level(own) - level(darker), level(brighter) - level(own))
        })
    }
}
