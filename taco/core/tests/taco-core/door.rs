//! A controller with a simulated timer, link, lock, receiver and camera.

use taco_core::{
    contact::Leaf,
    controller::*,
    evidence::{Evidence, Seal},
    gps::Reading,
    vision::{Pattern, Picture},
};
use tokoin_policy::{Fix, Millis, Policy};
use tokoin_protocol::{
    device::*,
    hash_of,
    message::{Report, SignedMessage, Verdict},
    notice::Incident,
    seal::SealedReport,
    storage,
    tokoin::{DoorCode, VisitId},
    BoundedVec, Hash,
};

use crate::chain::{delivery, Chain, DOOR};

pub const START: Millis = 1_800_000_000_000;
pub const TIMING: Timing = Timing {
    lock: 5_000,
    open: 30_000,
    held: 60_000,
    quiet: 10_000,
    alarm: 60_000,
    frame_gap: 5_000,
};
/// A column in the mud area, and one in the room beyond.
pub const MAT: usize = 6;
pub const ROOM: usize = 34;

const STEP: Millis = 250;
const SIDE: usize = 48;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum View {
    Empty,
    /// Somebody who shifts from foot to foot at this column.
    Visitor(usize),
    Statue(usize),
    Frozen,
    Covered,
    Silent,
}

pub struct Door {
    pub controller: Controller,
    pub chain: Chain,
    pub now: Millis,
    pub setup: Setup,

    pub proofs_pass: bool,
    pub messages_pass: bool,
    pub fix: Option<Fix>,
    pub view: View,
    /// `None` is silence, and `Some(None)` a contact that cannot be read.
    pub contact: Option<Option<Leaf>>,
    pub lock_in_reach: bool,
    /// `None` is silence.
    pub on_unlock: Option<Answer>,
    pub on_lock: Option<Answer>,

    pub codes: Vec<DoorCode>,
    pub orders: Vec<Order>,
    pub sent: Vec<SignedMessage>,
    pub sealed_reports: Vec<SealedReport>,
    pub events: Vec<Event>,
    pub evidence: Vec<Evidence>,
    pub seals: Vec<Seal>,
    /// Each with its time.
    pub sounds: Vec<(Millis, Sound)>,
    pub node_changes: usize,
    pub asked_about: Option<VisitId>,
}

/// A tiled wall, with sensor noise that changes from `tick` to tick.
fn picture(view: View, tick: usize) -> Picture {
    let pixel = |index: usize| {
        let (x, y) = (index % SIDE, index / SIDE);
        let stands_at = |column: usize| (column..column + 8).contains(&x) && (8..40).contains(&y);
        match view {
            View::Covered => 20,
            View::Visitor(column) if stands_at(column + tick % 2 * 2) => 15,
            View::Statue(column) if stands_at(column) => 15,
            _ => [120, 190][(x / 6 + y / 6) % 2] + ((index + tick) % 3) as u8,
        }
    };
    Picture::new(SIDE, SIDE, &(0..SIDE * SIDE).map(pixel).collect::<Vec<_>>()).unwrap()
}

pub fn copy(setup: &Setup) -> Setup {
    Setup {
        key: setup.key.clone(),
        registration: setup.registration.clone(),
        checkpoint: setup.checkpoint.clone(),
        stored: setup.stored.clone(),
        pattern: setup.pattern.clone(),
        ..*setup
    }
}

impl Door {
    /// A registered door that has locked and proved its registration.
    pub fn new() -> Self {
        let key = SigningKey::from_slice(&[7; 32]).unwrap();
        let zone = Zone { name: "mud-area".parse().unwrap(), x0: 0, y0: 0, x1: 24, y1: 48 };
        let resource = Resource {
            name: "front-door".parse().unwrap(),
            actions: BoundedVec::truncate_from(vec!["unlock".parse().unwrap()]),
            zones: BoundedVec::truncate_from(vec![zone]),
        };
        let registration = Registration {
            device: DeviceKey::of(&key).first_id(),
            owner: [1; 32].into(),
            revision: 0,
            key: DeviceKey::of(&key),
            resources: BoundedVec::truncate_from(vec![resource]),
            pattern_digest: Some(Hash::repeat_byte(3)),
        };
        let chain = Chain { registration: Some(registration.clone()), ..Chain::new(START) };
        let setup = Setup {
            key,
            registration,
            checkpoint: chain.checkpoint(),
            stored: None,
            pattern: Some(Pattern::new(picture(View::Empty, 0)).unwrap()),
            has_display: true,
            hardware: Hardware { has_bolt: false, has_contact: true },
            timing: TIMING,
            calendar: None,
            entropy: [0; 32],
        };
        let mut door = Door {
            controller: Controller::new(0, copy(&setup)).unwrap(),
            chain,
            now: 0,
            setup,
            proofs_pass: true,
            messages_pass: true,
            fix: Some(Fix { position: DOOR, accuracy_cm: 500 }),
            view: View::Empty,
            contact: Some(Some(Leaf::Closed)),
            lock_in_reach: true,
            on_unlock: Some(Answer::Confirmed),
            on_lock: Some(Answer::Confirmed),
            codes: Vec::new(),
            orders: Vec::new(),
            sent: Vec::new(),
            sealed_reports: Vec::new(),
            events: Vec::new(),
            evidence: Vec::new(),
            seals: Vec::new(),
            sounds: Vec::new(),
            node_changes: 0,
            asked_about: None,
        };
        door.wait(STEP);
        door
    }

    /// A door that has opened, with the courier on the mat.
    pub fn entered() -> Self {
        let mut door = Door::new();
        door.redeem();
        door.show(View::Empty, 500);
        door.show(View::Visitor(MAT), 1_000);
        assert_eq!(door.unlocks(), 1);
        door
    }

    /// A door with a bolt that tells how it stands, and no camera.
    pub fn bolted() -> Self {
        let mut door = Door::new();
        (door.setup.hardware.has_bolt, door.setup.pattern) = (true, None);
        door.reboot();
        door.report(Position::Locked);
        door.wait(SETTLING);
        door
    }

    /// Redeems for a door that has no camera.
    pub fn redeem_unwatched(&mut self) {
        let mut policy = delivery(DOOR);
        policy.how.pop();
        self.present(policy);
    }

    /// The lock says how it stands, unasked.
    pub fn report(&mut self, position: Position) {
        self.controller.handle_bolt(self.now, Some(BoltReport { position, is_fresh: true }));
        self.obey();
    }

    /// What the owner was told of how visits left the door.
    pub fn incidents(&self) -> Vec<Incident> {
        let incident = |event: &Event| match event {
            Event::Incident(incident) => Some(*incident),
            _ => None,
        };
        self.events.iter().filter_map(incident).collect()
    }

    /// A door whose claim is final, but which has had no proof of that.
    pub fn claimed() -> Self {
        let mut door = Door::new();
        door.proofs_pass = false;
        door.chain.redeem(delivery(DOOR));
        door.deliver(&door.proof());
        assert!(door.chain.visit.as_ref().unwrap().claim.is_some());
        door
    }

    pub fn redeem(&mut self) {
        self.present(delivery(DOOR));
    }

    pub fn present(&mut self, policy: Policy) {
        self.chain.redeem(policy);
        self.hint();
    }

    pub fn hint(&mut self) {
        self.controller.handle_hint(self.now);
        self.obey();
    }

    pub fn proof(&self) -> Vec<u8> {
        self.proof_by(&self.chain)
    }

    pub fn proof_by(&self, chain: &Chain) -> Vec<u8> {
        let id = &self.setup.registration.device;
        let (now, device, visit) = (storage::now(), storage::device(id), storage::visit(id));
        let (conditions, description) = (storage::visit_conditions(id), storage::description(id));
        let keys =
            [now.bytes(), device.bytes(), visit.bytes(), conditions.bytes(), description.bytes()];
        chain.prove(&keys.map(Vec::from))
    }

    pub fn deliver(&mut self, proof: &[u8]) {
        self.controller.handle_proof(self.now, proof);
        self.obey();
    }

    pub fn set_online(&mut self, online: bool) {
        (self.proofs_pass, self.messages_pass) = (online, online);
    }

    /// Cuts the power. Only what was stored is left, and uptime starts again.
    pub fn reboot(&mut self) {
        self.setup.entropy = hash_of(&self.setup.entropy).into();
        self.now = 0;
        self.controller = Controller::new(0, copy(&self.setup)).unwrap();
        self.sense();
    }

    pub fn show(&mut self, view: View, time: Millis) {
        self.view = view;
        self.wait(time);
    }

    pub fn swing(&mut self, leaf: Leaf, time: Millis) {
        self.contact = Some(Some(leaf));
        self.wait(time);
    }

    /// Lets time pass with no tick in between.
    pub fn skip(&mut self, time: Millis) {
        self.now += time;
        self.chain.advance(time);
        self.sense();
    }

    pub fn wait(&mut self, time: Millis) {
        for _ in 0..time.div_ceil(STEP) {
            self.now += STEP;
            self.chain.time += STEP;
            self.sense();
        }
    }

    pub fn unlocks(&self) -> usize {
        self.orders.iter().filter(|order| order.motion != Motion::Lock).count()
    }

    pub fn was_told_to_lock(&self) -> bool {
        self.orders.last().unwrap().motion == Motion::Lock
    }

    /// The one visit has ended with this verdict, and the door is locked.
    #[track_caller]
    pub fn assert_ended(&self, verdict: Verdict) {
        assert_eq!(self.chain.verdicts(), [verdict]);
        let evidence = self.evidence.last().unwrap().digest();
        let Some(&Report::Claim { nonce: claim, .. }) = self.chain.recorded.first() else {
            panic!("no claim")
        };
        assert_eq!(self.chain.recorded.last(), Some(&Report::Verdict { claim, verdict, evidence }));
        assert!(self.was_told_to_lock() && self.controller.is_at_rest(self.now));
    }

    fn sense(&mut self) {
        if let Some(reading) = self.contact {
            self.controller.handle_contact(self.now, reading);
        }
        if self.fix.is_some() {
            let reading =
                Reading { received: self.now, time_of_day: None, time: None, fix: self.fix };
            self.controller.handle_gps(self.now, reading);
        }
        if let Some(picture) = self.picture().filter(|_| self.controller.is_watching()) {
            let frame =
                Frame { taken: self.now, digest: hash_of(&self.now), picture: Some(picture) };
            self.controller.handle_frame(self.now, frame);
        }
        self.controller.handle_tick(self.now);
        self.obey();
    }

    fn picture(&self) -> Option<Picture> {
        match self.view {
            View::Silent => None,
            View::Frozen => Some(picture(View::Empty, 0)),
            view => Some(picture(view, (self.now / STEP) as usize)),
        }
    }

    pub fn obey(&mut self) {
        while self.obey_one() {}
    }

    /// Does the next output, if there is one.
    pub fn obey_one(&mut self) -> bool {
        let Some(output) = self.controller.poll_output() else { return false };
        let now = self.now;
        match output {
            Output::Store(stored) => self.setup.stored = Some(*stored),
            Output::Evidence(evidence, seal) => {
                self.evidence.push(*evidence);
                self.seals.push(*seal);
            }
            Output::Sound(sound) => self.sounds.push((now, sound)),
            Output::OtherNode => self.node_changes += 1,
            Output::Event(_, event) => self.events.push(event),
            Output::Prove(keys) if self.proofs_pass => {
                self.controller.handle_proof(now, &self.chain.prove(&keys))
            }
            Output::Handovers(set) if self.proofs_pass => {
                self.controller.handle_handovers(now, &self.chain.handovers_from(set))
            }
            Output::Prove(_) | Output::Handovers(_) => self.controller.handle_no_proof(now),
            Output::Read(visit) => self.asked_about = visit,
            Output::Show(code) => self.codes.push(code),
            Output::Submit(message) => {
                match self.messages_pass.then(|| self.chain.submit(&message)) {
                    Some(Ok(())) => self.controller.handle_hint(now),
                    Some(Err(_)) => self.controller.handle_rejection(now, &message),
                    None => {}
                }
                self.sent.push(*message);
            }
            Output::SubmitSealed(report) => {
                let SealedReport { message, note, signature } = &*report;
                let payload = SealedReport::payload(message, note, &self.chain.genesis);
                assert!(self.setup.registration.key.has_signed(&payload, signature));
                let bare = message.clone().sign(&self.chain.genesis, &self.setup.key);
                if self.chain.submit(&bare).is_ok() {
                    self.controller.handle_hint(now)
                }
                self.sealed_reports.push(*report);
            }
            Output::Notify(notice) => {
                if self.messages_pass && self.chain.notify(&notice).is_ok() {
                    self.controller.handle_hint(now)
                }
            }
            Output::Describe(signed) => {
                if self.messages_pass && self.chain.describe(&signed).is_ok() {
                    self.controller.handle_hint(now)
                }
            }
            Output::Check(visit) => {
                let picture = self.picture();
                self.controller.handle_check(now, &visit, self.lock_in_reach, picture.as_ref())
            }
            Output::Lock(order) => {
                self.orders.push(order);
                let answer =
                    if order.motion == Motion::Lock { self.on_lock } else { self.on_unlock };
                if let Some(answer) = answer {
                    self.controller.handle_lock(now, order.serial, answer);
                }
            }
        }
        true
    }
}
