//! The camera during a visit. It runs only while the door may open.

use alloc::{string::ToString, vec::Vec};

use embassy_sync::{blocking_mutex::raw::CriticalSectionRawMutex, signal::Signal};
use taco_core::{
    controller::{Controller, Frame},
    evidence::picture_digest,
    vision::{Liveness, Waking, MAX_FRAME_GAP},
};
use taco_drivers::{settings::picture, vc0706::CameraFault};
use tokoin_policy::Millis;
use tokoin_protocol::{tokoin::VisitId, Hash};

use crate::{
    camera::{Camera, Shot},
    time,
};

type Filmed = Result<Shot, CameraFault>;

static WANTED: Signal<CriticalSectionRawMutex, ()> = Signal::new();
static FILMED: Signal<CriticalSectionRawMutex, Filmed> = Signal::new();

/// Takes one frame each time that one is wanted.
pub async fn film() {
    let mut camera = Camera::default();
    loop {
        WANTED.wait().await;
        FILMED.signal(camera.shoot().await);
    }
}

pub async fn next() -> Filmed {
    FILMED.wait().await
}

pub struct Sight {
    has_camera: bool,
    is_filming: bool,
    check: Option<Check>,
    /// The frame that the controller has just seen.
    latest: Option<(Hash, Vec<u8>)>,
    has_faulted: bool,
}

/// A visit that waits to learn whether the camera is live.
struct Check {
    visit: VisitId,
    since: Millis,
    waking: Waking,
}

impl Sight {
    pub fn new(has_camera: bool) -> Self {
        Sight { has_camera, is_filming: false, check: None, latest: None, has_faulted: false }
    }

    /// A pin is always within reach.
    pub fn check(&mut self, controller: &mut Controller, visit: VisitId) {
        self.has_faulted = false;
        match self.has_camera {
            true => {
                self.check = Some(Check { visit, since: time::now(), waking: Waking::default() })
            }
            false => controller.handle_check(time::now(), &visit, true, None),
        }
    }

    /// Call it once the controller's outputs are obeyed.
    pub fn follow(&mut self, controller: &Controller) {
        self.latest = None;
        if !controller.may_open() {
            self.check = None;
        } else if self.has_camera && !core::mem::replace(&mut self.is_filming, true) {
            WANTED.signal(());
        }
    }

    pub fn jpeg_of(&self, digest: Option<Hash>) -> Option<&[u8]> {
        self.latest.as_ref().filter(|(it, _)| Some(*it) == digest).map(|(_, jpeg)| &jpeg[..])
    }

    /// A frame that the wire has spoilt counts as none: the controller minds the gap.
    pub fn take(&mut self, controller: &mut Controller, filmed: Filmed) {
        self.is_filming = false;
        let seen = filmed.map_err(|fault| fault.to_string());
        let seen = seen.and_then(|shot| Ok((picture(&shot.jpeg)?, shot)));
        let (picture, Shot { taken, jpeg }) = match seen {
            Ok(seen) => seen,
            Err(fault) => return self.fail(controller, &fault),
        };
        match &mut self.check {
            Some(check) if taken < check.since => {}
            Some(_) if !controller.shows_room(&picture) => {
                self.fail(controller, "it does not show the room")
            }
            Some(check) => match check.waking.observe(taken, &picture) {
                Liveness::Unproved => {}
                Liveness::Frozen => self.fail(controller, "the camera's picture is frozen"),
                Liveness::Live => {
                    controller.handle_check(time::now(), &check.visit, true, Some(&picture));
                    self.check = None;
                }
            },
            None => {
                let digest = picture_digest(&jpeg);
                self.latest = Some((digest, jpeg));
                controller
                    .handle_frame(time::now(), Frame { taken, digest, picture: Some(picture) });
            }
        }
    }

    /// A camera that has just woken may fail or be dark at first, so a check lasts a frame gap.
    fn fail(&mut self, controller: &mut Controller, fault: &str) {
        if !core::mem::replace(&mut self.has_faulted, true) {
            defmt::warn!("problem: no frame: {}", fault);
        }
        if let Some(check) = self.check.take_if(|check| time::now() - check.since >= MAX_FRAME_GAP)
        {
            controller.handle_check(time::now(), &check.visit, true, None);
        }
    }
}
