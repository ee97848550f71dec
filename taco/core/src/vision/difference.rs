//! How two pictures of a room differ, once light is accounted for.
//!
//! Light changes smoothly across the picture and keeps the room's texture. Things do neither.
//! Every estimate of light is a median, so that the things do not drag it along.

use alloc::vec::Vec;

use super::picture::{Level, Picture, BLACK, STOP, WHITE};

/// Brighter than the light explains by this much is a thing.
const BRIGHTER: Level = STOP * 4 / 5;
/// Darker by this much is a thing. A shadow that halves the light stays within it.
const DARKER: Level = STOP * 21 / 20;
/// A cell that departs from its near neighbours' change by this much has lost its texture.
const TEXTURE: Level = STOP / 5;
/// How far the light in one part of the room may depart from the whole.
const MAX_LOCAL_LIGHT: Level = STOP / 2;
/// A cell that changed by this much beyond exposure is lit differently, or is a thing.
const UNEVEN: Level = STOP * 3 / 20;
/// The tone curve is fitted through this many equal shares of the picture, from dark to bright.
const SHARES: usize = 8;

/// What one cell's change suggests.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Change {
    None,
    /// The texture is another, as a thing or light from another side can make it.
    Faint,
    /// No light explains it.
    Stark,
}

/// For each cell, how far the later picture is from the earlier one at the later exposure.
pub(super) struct Difference<'a> {
    earlier: &'a Picture,
    residues: Vec<Level>,
}

impl<'a> Difference<'a> {
    /// The pictures have the same size.
    pub fn between(earlier: &'a Picture, later: &Picture) -> Self {
        let levels = |cell| (earlier.level(cell), later.level(cell));
        let pairs: Vec<_> = (0..earlier.grid.len()).map(levels).collect();
        let contrast = contrast(pairs.clone());
        let scaled = |level: Level| (i32::from(level) * contrast / i32::from(STOP)) as Level;
        let exposure =
            median(&mut pairs.iter().map(|&(was, is)| is - scaled(was)).collect::<Vec<_>>());
        let residues = pairs
            .iter()
            .map(|&(was, is)| is - (scaled(was) + exposure).clamp(BLACK, WHITE))
            .collect();
        Difference { earlier, residues }
    }

    /// Whether so much of the room changed that a lamp must have been switched.
    pub fn is_relit(&self) -> bool {
        self.residues.iter().filter(|residue| residue.abs() > UNEVEN).count() * 4
            > self.earlier.grid.len()
    }

    /// Whether the cell changed at all, beyond noise and exposure.
    pub fn stirs(&self, cell: usize) -> bool {
        self.residue(cell).abs() > TEXTURE
    }

    /// What the change of one cell suggests.
    pub fn change(&self, cell: usize) -> Change {
        let light = self.median_around(cell, 4).clamp(-MAX_LOCAL_LIGHT, MAX_LOCAL_LIGHT);
        let (darker, brighter) = self.earlier.play(cell);
        let beyond = |light: Level| {
            let change = self.residue(cell) - light;
            change - change.clamp(-darker, brighter)
        };
        if !(-DARKER..=BRIGHTER).contains(&beyond(light)) {
            Change::Stark
        } else if beyond(self.median_around(cell, 1)).abs() > TEXTURE {
            Change::Faint
        } else {
            Change::None
        }
    }

    fn residue(&self, cell: usize) -> Level {
        self.residues.get(cell).copied().unwrap_or(0)
    }

    fn median_around(&self, cell: usize, stride: usize) -> Level {
        const REACH: usize = 3;
        let mut window = [0; (2 * REACH + 1).pow(2)];
        for (slot, near) in window.iter_mut().zip(self.earlier.grid.around(cell, REACH, stride)) {
            *slot = self.residue(near);
        }
        median(&mut window)
    }
}

/// The slope of the later levels over the earlier ones (Theil–Sen), where `STOP` is one. Gamma,
/// haze and infrared all change it.
fn contrast(mut pairs: Vec<(Level, Level)>) -> i32 {
    // Ties must not fall in the order of the later level, which would make a slope of nothing.
    pairs.sort_by_key(|(was, _)| *was);
    let centre = |share: &[(Level, Level)]| {
        let (mut was, mut is): (Vec<_>, Vec<_>) = share.iter().copied().unzip();
        (i32::from(median(&mut was)), i32::from(median(&mut is)))
    };
    let centres: Vec<_> = pairs.chunks(pairs.len().div_ceil(SHARES)).map(centre).collect();
    let stop = i32::from(STOP);
    let mut slopes: Vec<i32> = (centres.iter())
        .flat_map(|dark| centres.iter().map(move |bright| (bright.0 - dark.0, bright.1 - dark.1)))
        .filter(|(run, _)| *run > stop / 10)
        .map(|(run, rise)| rise * stop / run)
        .collect();
    if slopes.is_empty() {
        return stop;
    }
    median(&mut slopes).clamp(stop * 2 / 5, stop * 2)
}

/// `values` is not empty.
fn median<T: Copy + Ord>(values: &mut [T]) -> T {
    *values.select_nth_unstable(values.len() / 2).1
}
