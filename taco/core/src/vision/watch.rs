//! Follows one visit, frame by frame.
//!
//! Against the pattern alone, a switched lamp leaves patches as large as a person. So a thing must
//! also differ from the first frame under the present light, unless it is stark and a person's size.

use alloc::{vec, vec::Vec};
use core::iter::zip;

use tokoin_policy::Millis;
use tokoin_protocol::{
    message::{Severity, Violation},
    Hash,
};

use super::{
    blobs::{blobs, Blob},
    darkness::Darkness,
    difference::{Change, Difference},
    grid::Grid,
    pattern::Pattern,
    picture::{Picture, Rectangle},
};
use crate::{
    evidence::Trace,
    observation::{Observation, Room, MAX_FRAME_GAP},
};

/// The least size of something that came into the picture.
const NEWCOMER: Size = Size { cells_in: 250, rows_in: 11 };
/// The least size of something that counts even though it has not moved.
const FIGURE: Size = Size { cells_in: 80, rows_in: 4 };
/// So many cells of a thing must change between two frames for it to have moved.
const MOTION_CELLS: usize = 3;

/// One cell in so many of the picture's, and one row in so many.
struct Size {
    cells_in: usize,
    rows_in: usize,
}

/// What the camera has seen of one visit. Times are those at which the frames were taken.
pub struct Watch {
    zone: Option<Rectangle>,
    frame_gap: Millis,
    seen: Option<Seen>,
    /// When the last frame was taken.
    last: Option<Millis>,
    darkness: Darkness,
    /// When the first frame, and later the last that showed the room anew, was taken.
    last_fresh: Option<Millis>,
    blind: bool,
    frozen: bool,
}

/// What is known once a frame has shown the room.
struct Seen {
    /// The first picture under the present light.
    settled: Picture,
    previous: Picture,
    taken: Millis,
    last_motion: Option<Millis>,
    occupied: Vec<bool>,
    ever_occupied: Vec<bool>,
    /// Occupied cells in the first picture: things that lay there before the door opened.
    clutter: usize,
    /// Occupied cells beyond those, now and at most.
    area: usize,
    peak: usize,
}

impl Watch {
    /// With no zone, the subject may go anywhere.
    pub fn new(zone: Option<Rectangle>) -> Self {
        Watch {
            zone,
            frame_gap: MAX_FRAME_GAP,
            seen: None,
            last: None,
            darkness: Darkness::default(),
            last_fresh: None,
            blind: true,
            frozen: false,
        }
    }

    /// For a camera that has this long for each new picture, in place of [`MAX_FRAME_GAP`].
    pub fn with_frame_gap(self, frame_gap: Millis) -> Self {
        Watch { frame_gap, ..self }
    }

    /// Takes the next frame, or `None` for one that could not be read, and yields the gravest
    /// violation that it shows.
    pub fn observe(
        &mut self,
        pattern: &Pattern,
        taken: Millis,
        picture: Option<Picture>,
    ) -> Option<Violation> {
        let last_fresh = *self.last_fresh.get_or_insert(taken);
        self.pass_time(taken);
        let picture = picture.filter(|picture| pattern.is_shown_by(picture));
        self.blind = picture.is_none();
        self.frozen =
            self.seen.as_ref().is_some_and(|seen| Some(&seen.previous) == picture.as_ref());
        if self.is_live() {
            self.last_fresh = Some(taken);
        }
        let lost = taken.saturating_sub(last_fresh) >= self.frame_gap
            || self.blind && self.darkness.is_too_long();

        let trespass = picture.and_then(|picture| self.look(pattern, taken, picture));
        trespass.map(Violation::OverPrivileged).or(lost.then_some(Violation::MonitoringLost))
    }

    /// Whether the last frame failed to show the room, or there has been none.
    pub fn is_blind(&self) -> bool {
        self.blind
    }

    /// Whether the last frame showed the room, and was no copy of the one before.
    pub fn is_live(&self) -> bool {
        !self.blind && !self.frozen
    }

    /// Whether anything has come into the picture.
    pub fn has_seen_somebody(&self) -> bool {
        self.seen.as_ref().is_some_and(|seen| seen.peak >= NEWCOMER.cells(&seen.previous.grid))
    }

    /// Whether somebody is in the last picture, and no earlier one has held more.
    pub fn is_fullest(&self) -> bool {
        self.has_seen_somebody() && self.seen.as_ref().is_some_and(|seen| seen.area == seen.peak)
    }

    /// Whether more is in the room than a parcel that somebody left.
    pub fn sees_somebody(&self) -> bool {
        self.has_seen_somebody() && self.seen.as_ref().is_some_and(|seen| seen.area * 3 > seen.peak)
    }

    /// Whether somebody came and the room has been still for `quiet` since, with no more left in
    /// it than a parcel.
    pub fn has_left(&self, quiet: Millis) -> bool {
        self.room().is_left(quiet)
    }

    /// Every place where something has been.
    pub fn trace(&self) -> Option<Trace> {
        self.seen.as_ref().map(|seen| Trace::new(seen.previous.grid.columns, &seen.ever_occupied))
    }

    /// What the door is told of the last frame, which had this hash and showed this violation.
    pub fn observation(&self, frame: Hash, violation: Option<Violation>) -> Observation {
        let (is_live, is_fullest) = (self.is_live(), self.is_fullest());
        Observation {
            frame,
            is_live,
            room: self.room(),
            violation,
            is_fullest,
            trace: self.trace(),
        }
    }

    /// Counts the time since the last frame as dark if that frame was.
    fn pass_time(&mut self, taken: Millis) {
        let time = taken.saturating_sub(self.last.replace(taken).unwrap_or(taken));
        self.darkness.pass(time, self.blind);
        // Leave the dark out of the quiet time. Nobody saw that the room was still.
        let last_motion = self.seen.as_mut().and_then(|seen| seen.last_motion.as_mut());
        if let Some(at) = last_motion.filter(|_| self.blind) {
            *at = at.saturating_add(time);
        }
    }

    fn room(&self) -> Room {
        let Some(seen) = self.seen.as_ref().filter(|_| self.has_seen_somebody()) else {
            return Room::Unvisited;
        };
        let still_for = seen.last_motion.map_or(Millis::MAX, |at| seen.taken.saturating_sub(at));
        match self.sees_somebody() {
            true => Room::Occupied,
            false if self.blind || still_for == 0 => Room::Unsettled,
            false => Room::Deserted { still_for },
        }
    }

    fn look(&mut self, pattern: &Pattern, taken: Millis, picture: Picture) -> Option<Severity> {
        let (grid, is_first) = (picture.grid, self.seen.is_none());
        let seen = self.seen.get_or_insert_with(|| Seen::new(&picture, taken));

        let since_settled = Difference::between(&seen.settled, &picture);
        let relit = since_settled.is_relit();
        let from_pattern = Difference::between(&pattern.picture, &picture).changes();
        let stark: Vec<bool> = from_pattern.iter().map(|change| *change == Change::Stark).collect();
        let new: Vec<bool> = match relit {
            true => vec![false; grid.len()],
            false => zip(from_pattern, since_settled.changes())
                .map(|(ever, lately)| ever != Change::None && lately != Change::None)
                .collect(),
        };

        let mut occupied = vec![false; grid.len()];
        let mut trespass = None;
        for (mask, least) in [(&new, NEWCOMER), (&stark, FIGURE)] {
            for blob in blobs(grid, mask).filter(|blob| least.is_met_by(blob, &grid)) {
                let beyond = self.zone.and_then(|zone| beyond(&zone, &blob, &least, &grid));
                trespass = trespass.max(beyond);
                mark(&mut occupied, &blob);
                mark(&mut seen.ever_occupied, &blob);
            }
        }

        if relit {
            seen.settled = picture.clone();
        }
        if relit || seen.moves(&picture, &occupied) {
            seen.last_motion = Some(taken);
        }
        let area = occupied.iter().filter(|cell| **cell).count();
        if is_first {
            seen.clutter = area;
        }
        seen.area = area.saturating_sub(seen.clutter);
        seen.peak = seen.peak.max(seen.area);
        (seen.previous, seen.taken, seen.occupied) = (picture, taken, occupied);
        trespass
    }
}

impl Seen {
    fn new(first: &Picture, taken: Millis) -> Self {
        Seen {
            settled: first.clone(),
            previous: first.clone(),
            taken,
            last_motion: None,
            occupied: vec![false; first.grid.len()],
            ever_occupied: vec![false; first.grid.len()],
            clutter: 0,
            area: 0,
            peak: 0,
        }
    }

    /// Only things count, so that noise and a swaying leaf do not keep a visit open.
    fn moves(&self, picture: &Picture, occupied: &[bool]) -> bool {
        let difference = Difference::between(&self.previous, picture);
        let cells = self.occupied.iter().zip(occupied).enumerate();
        cells.filter(|(cell, (was, is))| (**was || **is) && difference.stirs(*cell)).count()
            >= MOTION_CELLS
    }
}

impl Size {
    fn cells(&self, grid: &Grid) -> usize {
        grid.len().div_ceil(self.cells_in)
    }

    fn is_met_by(&self, blob: &Blob, grid: &Grid) -> bool {
        blob.cells.len() >= self.cells(grid) && blob.height >= grid.rows.div_ceil(self.rows_in)
    }
}

/// Minor while most of the thing is still in the zone, as with an arm that reaches out.
fn beyond(zone: &Rectangle, blob: &Blob, least: &Size, grid: &Grid) -> Option<Severity> {
    let outside = blob.cells.iter().filter(|cell| !grid.touches(**cell, zone)).count();
    let severity = if outside * 2 > blob.cells.len() { Severity::Major } else { Severity::Minor };
    (outside >= least.cells(grid)).then_some(severity)
}

fn mark(mask: &mut [bool], blob: &Blob) {
    for cell in &blob.cells {
        if let Some(marked) = mask.get_mut(*cell) {
            *marked = true;
        }
    }
}
