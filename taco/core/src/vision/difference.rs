//! How two pictures of a room differ, once light is accounted for.
//!
//! Light changes smoothly across the picture and keeps the room's texture. Things do neither.
//! Every estimate of light is a median, so that the things do not drag it along.

use alloc::{vec, vec::Vec};
use core::iter::zip;

use super::{
    light::lit_cells,
    picture::{level, Level, Picture, BLACK, STOP, WHITE},
};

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
/// Light is the median of the square of so many steps to each side.
const REACH: usize = 3;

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
    later: &'a Picture,
    residues: Vec<Level>,
}

impl<'a> Difference<'a> {
    /// The pictures have the same size.
    pub fn between(earlier: &'a Picture, later: &'a Picture) -> Self {
        let contrast = contrast(earlier, later);
        let scaled = |grey| (i32::from(level(grey)) * contrast / i32::from(STOP)) as Level;
        let expected: Vec<_> = earlier.greys.iter().map(|was| scaled(*was)).collect();
        let levels: Vec<_> = later.greys.iter().map(|is| level(*is)).collect();
        let pairs = || zip(&expected, &levels);
        // Subtract unchecked. Levels are far too small to overflow, and a check would keep these
        // from being vectorised.
        let exposure =
            median(&mut pairs().map(|(was, is)| is.wrapping_sub(*was)).collect::<Vec<_>>());
        let exposed = |was: &Level| was.wrapping_add(exposure).clamp(BLACK, WHITE);
        let residues = pairs().map(|(was, is)| is.wrapping_sub(exposed(was))).collect();
        Difference { earlier, later, residues }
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

    /// What the change of each cell suggests.
    pub fn changes(&self) -> Vec<Change> {
        let mut changes = self.departures();
        for (cell, is_lit) in zip(&mut changes, lit_cells(self.earlier, self.later, &self.residues))
        {
            *cell = if is_lit { Change::None } else { *cell };
        }
        changes
    }

    /// How far each cell departs from the median change around it. One bound is worked on at a
    /// time, to fit a microcontroller's heap.
    fn departures(&self) -> Vec<Change> {
        let bounded = |residue: &Level| *residue.clamp(&-MAX_LOCAL_LIGHT, &MAX_LOCAL_LIGHT);
        let light: Vec<_> = self.residues.iter().map(bounded).collect();
        let mut changes = vec![Change::None; light.len()];
        // What a cell's change is at least and at most, if the camera shook.
        let (least, most): (Vec<_>, Vec<_>) = zip(&self.residues, self.earlier.play())
            .map(|(residue, (darker, brighter))| (residue - brighter, residue + darker))
            .unzip();
        let below = |margin| move |near: Level, least: Level| near < least.wrapping_sub(margin);
        let above = |margin| move |near: Level, most: Level| near > most.wrapping_add(margin);
        self.mark::<1>(&mut changes, Change::Faint, &self.residues, &least, below(TEXTURE));
        self.mark::<1>(&mut changes, Change::Faint, &self.residues, &most, above(TEXTURE));
        self.mark::<4>(&mut changes, Change::Stark, &light, &least, below(BRIGHTER));
        self.mark::<4>(&mut changes, Change::Stark, &light, &most, above(DARKER));
        changes
    }

    /// Gives `change` to each cell whose bound is passed by the median `light` around it. The median
    /// is past a bound if most values are, and counting is quicker than sorting.
    fn mark<const STRIDE: usize>(
        &self,
        changes: &mut [Change],
        change: Change,
        light: &[Level],
        bounds: &[Level],
        passes: impl Fn(Level, Level) -> bool,
    ) {
        const HALF: u16 = (2 * REACH as u16 + 1).pow(2) / 2;
        let count = |count: u16, near, bound| count.wrapping_add(u16::from(passes(near, bound)));
        let counts = self.earlier.grid.gather::<REACH, STRIDE, _, _>(light, bounds, 0, count);
        for (cell, count) in zip(changes, counts) {
            *cell = if count > HALF { change } else { *cell };
        }
    }

    fn residue(&self, cell: usize) -> Level {
        self.residues.get(cell).copied().unwrap_or(0)
    }
}

/// The slope of the later levels over the earlier ones (Theil–Sen), where `STOP` is one. Gamma,
/// haze and infrared all change it.
fn contrast(earlier: &Picture, later: &Picture) -> i32 {
    let pairs = sorted_pairs(earlier, later);
    let centre = |share: &[(u8, u8)]| {
        let (was, _) = share.get(share.len() / 2).copied().unwrap_or_default();
        let is = median(&mut share.iter().map(|(_, is)| level(*is)).collect::<Vec<_>>());
        (i32::from(level(was)), i32::from(is))
    };
    let centres: Vec<_> = pairs.chunks(pairs.len().div_ceil(SHARES)).map(centre).collect();
    let stop = i32::from(STOP);
    let mut slopes: Vec<Level> = (centres.iter())
        .flat_map(|dark| centres.iter().map(move |bright| (bright.0 - dark.0, bright.1 - dark.1)))
        .filter(|(run, _)| *run > stop / 10)
        .map(|(run, rise)| (rise * stop / run).clamp(stop * 2 / 5, stop * 2) as Level)
        .collect();
    if slopes.is_empty() {
        return stop;
    }
    median(&mut slopes).into()
}

/// Each cell's two greys, sorted by counting on the earlier. Ties must not fall in the order of the
/// later grey, which would make a slope of nothing.
fn sorted_pairs(earlier: &Picture, later: &Picture) -> Vec<(u8, u8)> {
    let mut places = [0_u16; 256];
    for was in &earlier.greys {
        if let Some(count) = places.get_mut(usize::from(*was)) {
            *count += 1;
        }
    }
    places.iter_mut().fold(0, |darker, place| darker + core::mem::replace(place, darker));
    let mut pairs = vec![(0, 0); earlier.greys.len()];
    for (was, is) in zip(&earlier.greys, &later.greys) {
        let Some(place) = places.get_mut(usize::from(*was)) else { continue };
        if let Some(pair) = pairs.get_mut(usize::from(*place)) {
            *pair = (*was, *is);
        }
        *place += 1;
    }
    pairs
}

/// `values` is not empty. It takes one type, since each would take 1.5 KB of the firmware's flash.
fn median(values: &mut [Level]) -> Level {
    *values.select_nth_unstable(values.len() / 2).1
}
