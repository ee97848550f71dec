//! The camera's check before a claim.
//!
//! After a rest a camera may fail once, or be dark until its infrared is on. So it has one frame gap
//! to show the room, and another to show that it is not frozen.

use std::time::Duration;

use taco_core::vision::{Liveness, Pattern, Picture, Waking};
use tokio::time::{sleep_until, Instant};

use super::{silence, Sight, Source};
use crate::failure::Failure;

const FROZEN: &str = "the camera's picture is frozen";
const NO_ROOM: &str = "the camera does not show the room of the standard pattern";

pub struct Check {
    /// `None` for a recording, whose first frame decides.
    patience: Option<Duration>,
    /// When the next good picture must have come.
    due: Instant,
    /// `None` once the camera has shown that it is not frozen.
    waking: Option<Waking>,
    has_shown_room: bool,
    state: State,
}

enum State {
    /// With the cause to give if nothing better comes in time.
    Waiting(String),
    Passed(Picture),
    Failed(String),
}

impl Check {
    pub fn start(source: &Source) -> Self {
        let patience = source.patience();
        let time = patience.unwrap_or_default();
        Check {
            patience,
            due: Instant::now() + time,
            waking: patience.map(|_| Waking::default()),
            has_shown_room: false,
            state: State::Waiting(silence(time).to_string()),
        }
    }

    /// A pass lasts only until a bad answer, and a failure is final.
    pub fn take(&mut self, sight: &Sight, pattern: &Pattern) {
        if self.failure().is_some() {
            return;
        }
        let shown = match sight {
            Sight::Frame(shot) if shot.shows(pattern) => {
                shot.frame.picture.as_ref().map(|picture| (shot.frame.taken, picture))
            }
            _ => None,
        };
        let Some((taken, picture)) = shown else {
            return self.miss(sight.fault(pattern).unwrap_or_else(|| NO_ROOM.into()));
        };
        let is_first = !std::mem::replace(&mut self.has_shown_room, true);
        self.state = match self.waking.as_mut().map(|waking| waking.observe(taken, picture)) {
            Some(Liveness::Unproved) if is_first => State::Waiting(self.no_second_picture()),
            Some(Liveness::Unproved) => return self.miss(FROZEN.into()),
            Some(Liveness::Frozen) => State::Failed(FROZEN.into()),
            Some(Liveness::Live) | None => {
                self.waking = None;
                State::Passed(picture.clone())
            }
        };
        self.due = Instant::now() + self.patience.unwrap_or_default();
    }

    /// Comes with the cause once the camera has had its time, and never while the check is decided.
    pub async fn expiry(&self) -> Sight {
        let (State::Waiting(cause), Some(_)) = (&self.state, self.patience) else {
            return std::future::pending().await;
        };
        sleep_until(self.due).await;
        Sight::Fault(Failure::OutOfReach(cause.clone()))
    }

    /// `None` until it is decided, and then the picture if it has passed.
    pub fn view(&self) -> Option<Option<&Picture>> {
        match &self.state {
            State::Waiting(_) => None,
            State::Passed(picture) => Some(Some(picture)),
            State::Failed(_) => Some(None),
        }
    }

    pub fn failure(&self) -> Option<&str> {
        match &self.state {
            State::Failed(cause) => Some(cause),
            _ => None,
        }
    }

    fn miss(&mut self, cause: String) {
        let has_time = Instant::now() < self.due;
        self.state = if has_time { State::Waiting(cause) } else { State::Failed(cause) };
    }

    fn no_second_picture(&self) -> String {
        format!("{}, after its first", silence(self.patience.unwrap_or_default()))
    }
}
