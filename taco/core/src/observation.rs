//! What the door's procedure knows of the room. Any way of seeing can give it.

use tokoin_policy::Millis;
use tokoin_protocol::{message::Violation, Hash};

use crate::evidence::Trace;

/// Monitoring is lost when observations stop, or frames freeze, for this long, unless the owner gives
/// a slow camera longer.
pub const MAX_FRAME_GAP: Millis = 5_000;

/// What one frame shows, given those before it in the visit.
pub struct Observation {
    /// The hash of the frame as its sensor sent it.
    pub frame: Hash,
    /// Whether it shows the room, and is no copy of the one before.
    pub is_live: bool,
    pub room: Room,
    /// Somebody outside the zone, or a view that has been lost for too long.
    pub violation: Option<Violation>,
    /// Whether somebody is in view, and no earlier frame has shown more of them.
    pub is_fullest: bool,
    /// Every place where something has been.
    pub trace: Option<Trace>,
}

/// Who is in the room.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Room {
    /// Nobody has come yet.
    Unvisited,
    Occupied,
    /// Somebody came and is no longer seen, but the room is hidden, or something in it moves.
    Unsettled,
    /// Somebody came and went, and nothing has moved for this long.
    Deserted {
        still_for: Millis,
    },
}

impl Room {
    /// Whether somebody came and went, and nothing has moved for longer than `quiet`.
    pub fn is_left(self, quiet: Millis) -> bool {
        matches!(self, Room::Deserted { still_for } if still_for > quiet)
    }
}
