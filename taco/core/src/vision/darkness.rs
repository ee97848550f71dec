//! How long the frames have not shown the room. A camera is dark while it changes to infrared, which
//! looks the same as a cover.

use tokoin_policy::Millis;

/// Monitoring is lost when frames do not show the room for this long.
pub const MAX_DARKNESS: Millis = 3_000;

/// Dark spells add up, so that a glimpse of the room between two of them does not start the time anew.
#[derive(Default)]
pub(super) struct Darkness(Millis);

impl Darkness {
    /// Counts the time from one frame to the next. A clear view takes off half of its own length.
    pub fn pass(&mut self, time: Millis, was_dark: bool) {
        self.0 =
            if was_dark { self.0.saturating_add(time) } else { self.0.saturating_sub(time / 2) };
    }

    pub fn is_too_long(&self) -> bool {
        self.0 >= MAX_DARKNESS
    }
}
