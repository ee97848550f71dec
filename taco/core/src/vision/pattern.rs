//! The standard pattern: the empty room, and the edges by which the camera knows that it sees it.

use alloc::{collections::BinaryHeap, vec::Vec};
use core::cmp::Reverse;

use super::picture::{Level, Picture, Rectangle, STOP};

/// The least step between neighbouring cells that counts as an edge.
const EDGE: Level = STOP / 8;
const MIN_EDGES: usize = 32;
const MAX_EDGES: usize = 1024;

/// The picture of the room with nobody in it.
#[derive(Clone, Debug)]
pub struct Pattern {
    pub(super) picture: Picture,
    /// The neighbouring cells that differ most.
    edges: Vec<(u16, u16)>,
}

/// The picture, or a zone in it, is of no use.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum PatternError {
    #[error("it shows too little detail to tell the room from a covered lens")]
    Featureless,
    #[error(
        "a zone is X0,Y0,X1,Y1 with X0 < X1 <= {0} and Y0 < Y1 <= {1}, the size of the picture"
    )]
    Zone(usize, usize),
}

impl Pattern {
    /// Takes `picture` as the empty room.
    pub fn new(picture: Picture) -> Result<Self, PatternError> {
        let columns = picture.grid.columns;
        let edges = (0..picture.grid.len())
            .flat_map(|cell| [(cell, cell + 1), (cell, cell + columns)])
            .filter(|(from, to)| {
                *to < picture.grid.len() && (to - from == columns || to % columns != 0)
            })
            .map(|(from, to)| (from as u16, to as u16))
            .map(|edge| (Reverse(step(&picture, &edge).abs()), edge))
            .filter(|(Reverse(step), _)| *step >= EDGE);
        let mut strongest = BinaryHeap::new();
        for edge in edges {
            strongest.push(edge);
            if strongest.len() > MAX_EDGES {
                strongest.pop();
            }
        }
        let edges = Vec::from_iter(strongest.into_sorted_vec().iter().map(|(_, edge)| *edge));
        if edges.len() < MIN_EDGES {
            return Err(PatternError::Featureless);
        }
        Ok(Pattern { picture, edges })
    }

    /// The width and height in pixels.
    pub fn size(&self) -> (usize, usize) {
        self.picture.size()
    }

    /// Checks that `zone` is a part of the picture.
    pub fn check_zone(&self, zone: &Rectangle) -> Result<(), PatternError> {
        let (width, height) = self.size();
        let fits = |from: u16, to: u16, side: usize| from < to && usize::from(to) <= side;
        (fits(zone.x0, zone.x1, width) && fits(zone.y0, zone.y1, height))
            .then_some(())
            .ok_or(PatternError::Zone(width, height))
    }

    /// Whether `picture` shows this room. Light and visitors leave most of its edges in place;
    /// darkness, a cover or a turned camera do not.
    pub fn is_shown_by(&self, picture: &Picture) -> bool {
        let is_kept = |edge: &&(u16, u16)| {
            let (was, is) = (step(&self.picture, edge), step(picture, edge));
            is * was.signum() * 4 >= was.abs()
        };
        picture.grid == self.picture.grid
            && self.edges.iter().filter(is_kept).count() * 2 >= self.edges.len()
    }
}

fn step(picture: &Picture, (from, to): &(u16, u16)) -> Level {
    picture.level(usize::from(*to)) - picture.level(usize::from(*from))
}
