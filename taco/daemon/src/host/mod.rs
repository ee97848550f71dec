//! The loop that carries inputs to the controller and does what it says. It decides nothing.

mod hands;
mod uptime;

use std::{future::pending, time::Duration};

use taco_core::{
    contact::Leaf,
    controller::{Answer, Controller, Event, Output},
    gps::Reading,
    vision::{Pattern, Picture},
};
use tokio::{
    signal::unix::{signal, Signal, SignalKind},
    sync::mpsc,
};
use tokoin_policy::Millis;
use tokoin_protocol::{message::SignedMessage, tokoin::VisitId, Hash};

pub use hands::Hands;
pub use uptime::Uptime;

use crate::{
    camera::{Recording, Shot},
    config,
    display::Display,
    events::Log,
    failure::{Context, Result},
    node::{Node, Request},
    state::StateFolder,
};
use hands::Job;

/// How long a controller that is told to stop waits for its verdict to be recorded, beyond the
/// lock's time. The next start delivers what is left.
const FAREWELL: Millis = 1_000;

/// What the threads and the node's task send to the loop.
pub enum Input {
    Hint,
    Proof(Vec<u8>),
    Handovers(Vec<u8>),
    NoProof,
    Rejection(Box<SignedMessage>),
    Gps(Reading),
    Contact(Option<Leaf>),
    LockChecked(VisitId, bool),
    Lock(u32, Answer),
    Problem(String),
}

pub type Inputs = mpsc::Sender<Input>;

/// The signals that stop the controller.
pub struct Signals([Signal; 3]);

impl Signals {
    pub fn listen() -> Result<Self> {
        let on = |kind| signal(kind).or_out_of_reach("cannot listen for signals");
        let kinds = [SignalKind::terminate(), SignalKind::interrupt(), SignalKind::hangup()];
        let [terminate, interrupt, hangup] = kinds.map(on);
        Ok(Signals([terminate?, interrupt?, hangup?]))
    }

    async fn next(&mut self) {
        futures::future::select_all(self.0.iter_mut().map(|signal| Box::pin(signal.recv()))).await;
    }
}

/// A controller, and all that it acts through.
pub struct Host<'a> {
    pub controller: Controller,
    pub uptime: Uptime,
    pub folder: &'a StateFolder,
    pub node: Node,
    pub hands: &'a Hands,
    pub camera: Option<(&'a config::Camera, Pattern)>,
    pub display: Option<Display>,
    pub log: &'a Log,
    pub lock_timeout: Millis,
    pub footage: Footage,
}

/// The recording of the present visit.
#[derive(Default)]
pub struct Footage {
    /// Listed, and waiting for the door to open.
    cued: Option<Recording>,
    playing: Option<mpsc::Receiver<Option<Shot>>>,
    /// The name, digest and bytes of the last frame, in case it shows a violation.
    last: Option<(String, Hash, Vec<u8>)>,
    has_faulted: bool,
}

impl Host<'_> {
    pub async fn run(
        mut self,
        mut inputs: mpsc::Receiver<Input>,
        mut signals: Signals,
    ) -> Result<()> {
        let mut stop_by = None;
        loop {
            self.obey()?;
            if stop_by.is_some_and(|by| self.controller.is_at_rest() || self.uptime.now() >= by) {
                return Ok(());
            }
            let tick = Duration::from_millis(self.controller.tick_interval());
            tokio::select! {
                () = signals.next(), if stop_by.is_none() => {
                    self.controller.handle_stop(self.uptime.now());
                    stop_by = Some(self.uptime.now() + self.lock_timeout + FAREWELL);
                }
                Some(input) = inputs.recv() => self.take(input),
                Some(shot) = self.footage.next() => self.see(shot),
                () = tokio::time::sleep(tick) => self.controller.handle_tick(self.uptime.now()),
            }
        }
    }

    fn take(&mut self, input: Input) {
        let now = self.uptime.now();
        match input {
            Input::Hint => self.controller.handle_hint(now),
            Input::Proof(proof) => self.controller.handle_proof(now, &proof),
            Input::Handovers(page) => self.controller.handle_handovers(now, &page),
            Input::NoProof => self.controller.handle_no_proof(now),
            Input::Rejection(message) => self.controller.handle_rejection(now, &message),
            Input::Lock(serial, answer) => self.controller.handle_lock(now, serial, answer),
            Input::LockChecked(visit, in_reach) => {
                let picture = self.cue().inspect_err(|fault| self.log.problem(fault.to_string()));
                let picture = picture.ok().flatten();
                self.controller.handle_check(self.uptime.now(), &visit, in_reach, picture.as_ref());
            }
            Input::Gps(reading) => self.controller.handle_gps(now, reading),
            Input::Contact(reading) => self.controller.handle_contact(now, reading),
            Input::Problem(text) => self.log.problem(text),
        }
    }

    /// Lists the camera's folder afresh, and yields its first picture.
    fn cue(&mut self) -> Result<Option<Picture>> {
        self.footage = Footage::default();
        let Some((camera, pattern)) = &self.camera else { return Ok(None) };
        let recording = self.footage.cued.insert(Recording::list(&camera.frames, camera.fps())?);
        match recording.shots().next() {
            Some(Shot { fault: Some(fault), .. }) => Err(fault),
            Some(shot) => Ok(shot.picture_for(pattern)?.cloned()),
            None => Ok(None),
        }
    }

    fn see(&mut self, shot: Option<Shot>) {
        let Some(Shot { name, jpeg, frame, fault }) = shot else {
            return self.controller.handle_camera_end(self.uptime.now());
        };
        if let Some(fault) = fault.filter(|_| !self.footage.has_faulted) {
            self.footage.has_faulted = true;
            self.log.problem(fault.to_string());
        }
        self.footage.last = Some((name, frame.digest, jpeg));
        self.controller.handle_frame(self.uptime.now(), frame);
    }

    fn obey(&mut self) -> Result<()> {
        while let Some(output) = self.controller.poll_output() {
            match output {
                Output::Store(stored) => self.folder.write_state(&stored)?,
                Output::Evidence(evidence) => self.folder.write_evidence(&evidence)?,
                Output::Prove(keys) => self.node.send(Request::Prove(keys)),
                Output::Handovers(set) => self.node.send(Request::Handovers(set)),
                Output::Show(code) => {
                    if let Some(fault) = self.display.as_mut().and_then(|it| it.show(code)) {
                        self.log.problem(format!("the display: {fault}"));
                    }
                }
                Output::Submit(message) => self.node.send(Request::Submit(message)),
                Output::Check(visit) => self.hands.give(Job::Check(visit)),
                Output::Lock(order) => self.hands.give(Job::Move(order)),
                Output::Event(visit, event) => self.announce(visit.as_ref(), &event)?,
            }
        }
        if !self.controller.is_watching() {
            self.footage.playing = None;
        }
        Ok(())
    }

    fn announce(&mut self, visit: Option<&VisitId>, event: &Event) -> Result<()> {
        let frame = self.footage.last.as_ref();
        self.log.event(visit, event, frame.map(|(name, ..)| name.as_str()));
        match (event, frame, &self.camera) {
            (Event::Alert(breach), Some((_, digest, jpeg)), _) if breach.frame == Some(*digest) => {
                self.folder.write_frame(digest, jpeg)?
            }
            (Event::Unlock(Answer::Confirmed), _, Some((camera, _))) => {
                let recording = self.footage.cued.take();
                self.footage.playing = recording.map(|recording| recording.play(camera.speed()));
            }
            _ => {}
        }
        Ok(())
    }
}

impl Footage {
    async fn next(&mut self) -> Option<Option<Shot>> {
        match &mut self.playing {
            Some(shots) => shots.recv().await,
            None => pending().await,
        }
    }
}
