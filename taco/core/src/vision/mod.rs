//! Tells from grey frames whether somebody is in the room, and whether they keep to their zone.
//!
//! It must fit a microcontroller and give the same answer everywhere, so it works in integers on a
//! grid of a few thousand cells, and knows no model of what a person looks like.

mod blobs;
mod darkness;
mod difference;
mod grid;
mod light;
mod pattern;
mod picture;
mod waking;
mod watch;

pub use darkness::MAX_DARKNESS;
pub use pattern::{Pattern, PatternError};
pub use picture::{Picture, PictureError, Rectangle, MAX_SIDE, MIN_SIDE};
pub use waking::{Liveness, Waking};
pub use watch::Watch;

pub use crate::observation::MAX_FRAME_GAP;
