//! All that passes between the controller and its host.

use alloc::{boxed::Box, vec::Vec};

use tokoin_policy::{Fix, Millis, Step};
use tokoin_protocol::{
    device::{Registration, SigningKey},
    finality::SetId,
    message::{SignedMessage, Verdict},
    notice::{Incident, SignedNotice},
    proof::Checkpoint,
    record::{SignedDescription, Tag},
    seal::SealedReport,
    tokoin::{DoorCode, Refusal, VisitId},
    AccountId, BlockNumber, Hash,
};

use super::Stored;
use crate::{
    evidence::{Breach, Evidence, Seal},
    light_client::Distrust,
    vision::{Pattern, Picture},
};

/// What a controller starts with.
pub struct Setup {
    pub key: SigningKey,
    /// What the chain must hold for this device, in any revision.
    pub registration: Registration,
    /// The checkpoint that the owner gave. Stored progress beyond it takes its place.
    pub checkpoint: Checkpoint,
    /// The last [`Output::Store`], unless this is the first start.
    pub stored: Option<Stored>,
    /// `None` for a door with no camera.
    pub pattern: Option<Pattern>,
    /// Whether the host can obey [`Output::Show`]. If not, no subject can prove presence.
    pub has_display: bool,
    pub hardware: Hardware,
    pub timing: Timing,
    /// The date at which uptime was zero, if the host has a clock.
    pub calendar: Option<Millis>,
    /// Secret random bytes, new at every start, from which nonces and door codes are drawn.
    pub entropy: [u8; 32],
}

/// How the door is locked and sensed.
#[derive(Clone, Copy, Debug, Default)]
pub struct Hardware {
    /// A bolt must wait for the door to shut. A strike may lock while it is open.
    pub has_bolt: bool,
    pub has_contact: bool,
}

/// The times that depend on the door.
#[derive(Clone, Copy, Debug)]
pub struct Timing {
    /// How long the lock may take to answer.
    pub lock: Millis,
    /// The longest that the door stays unlocked.
    pub open: Millis,
    /// The longest that the door may stand open in a visit.
    pub held: Millis,
    /// How long the room must be empty and still for the subject to have left.
    pub quiet: Millis,
    /// How long the alarm sounds after a violation.
    pub alarm: Millis,
    /// How long the camera may take over a new picture of the room.
    pub frame_gap: Millis,
}

impl Timing {
    /// The usual [`Timing::held`], for this [`Timing::open`].
    pub const fn usual_hold(open: Millis) -> Millis {
        open.saturating_add(30_000)
    }
}

/// One frame of the camera.
pub struct Frame {
    /// When it was taken, by the camera's own timer.
    pub taken: Millis,
    /// The hash of the frame as the camera sent it.
    pub digest: Hash,
    /// `None` if it could not be decoded.
    pub picture: Option<Picture>,
}

/// Something for the host to do, in the order given.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Output {
    /// Make this survive a power cut before going on, with the pictures that its evidence names. A
    /// host that cannot must lock and stop.
    Store(Box<Stored>),
    /// Keep this for the owner, likewise before going on.
    Evidence(Box<Evidence>, Box<Seal>),
    /// Ask a node to prove these keys. Answer with `handle_proof` or `handle_no_proof`.
    Prove(Vec<Vec<u8>>),
    /// Ask a node for the handovers from this validator set on. Answer with `handle_handovers` or
    /// `handle_no_proof`.
    Handovers(SetId),
    /// Read the device's state on Ethereum, and whether this visit is settled. Answer with
    /// `handle_reply`.
    Read(Option<VisitId>),
    /// This node lies, lags or passes nothing on. Connect to another, if there is one, and call
    /// `handle_connection`.
    OtherNode,
    /// Show this code at the door, in place of the last, and let it go nowhere else.
    Show(DoorCode),
    /// Hand this to a node. If it refuses, call `handle_rejection`.
    Submit(Box<SignedMessage>),
    /// Hand this to a node. It needs no answer.
    SubmitSealed(Box<SealedReport>),
    /// Hand this to a node, in the same way. It needs no answer.
    Notify(Box<SignedNotice>),
    /// Hand this to a node. It needs no answer.
    Describe(Box<SignedDescription>),
    /// See whether the lock is within reach, take a picture, and answer with `handle_check`.
    Check(VisitId),
    /// Move the bolt after all earlier orders, and answer with `handle_lock`.
    Lock(Order),
    /// Make this sound, in place of the last.
    Sound(Sound),
    /// Tell the owner.
    Event(Option<VisitId>, Event),
}

/// What is heard at the door.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sound {
    Off,
    /// The subject's time is nearly up.
    Warning,
    Alarm,
}

/// An order to the lock.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Order {
    /// Ties the answer to the order, so that a repeated or cached state confirms nothing.
    pub serial: u32,
    pub motion: Motion,
}

/// Which way the bolt moves.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Motion {
    Lock,
    /// If the order cannot leave by this uptime, it must not leave, and has [`Answer::Unsent`].
    Unlock {
        by: Millis,
    },
}

/// What the lock says to an order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Answer {
    Confirmed,
    /// The bolt certainly did not move.
    Failed,
    /// The order certainly did not leave.
    Unsent,
    /// The lock has the order, tells only of changes, and has told of none.
    Silent,
    Unknown,
}

/// How the bolt stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Position {
    Locked,
    Unlocked,
    /// On its way, or stuck there.
    Between,
}

/// What a lock says unasked.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct BoltReport {
    pub position: Position,
    /// Whether the lock says it now. If not, a broker or a bridge has kept it from some time before.
    pub is_fresh: bool,
}

/// A step that the controller has taken.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Event {
    /// The registration is proved.
    Ready {
        block: BlockNumber,
    },
    /// This validator set is proved to decide the blocks after this one.
    Validators {
        set: SetId,
        block: BlockNumber,
    },
    Problem(Problem),
    Presented {
        subject: AccountId,
        block: BlockNumber,
    },
    Refused(Refusal),
    Claimed {
        fix: Option<Fix>,
    },
    /// The chain dropped the visit before it took a claim.
    Withdrawn,
    /// The claim is proved final.
    Unlocking {
        block: BlockNumber,
    },
    /// The lock's answer to the order to unlock.
    Unlock(Answer),
    /// The policy's step with this index is done.
    Step {
        index: usize,
        step: Step,
    },
    /// The visit, or its present step, will be overtime after this much more time.
    Warning {
        left: Millis,
    },
    /// The door will count as held open after this much more time.
    ShutTheDoor {
        left: Millis,
    },
    Alert(Breach),
    Locked,
    LockFailed,
    /// The bolt is out while the door is open.
    BoltedOpen,
    /// The contact failed while a visit had the door unlocked, and has told of no movement since.
    Unwatched,
    /// The lock has moved with no order from the controller.
    Turned(Position),
    /// It is certain only if the lock would have told of a key or a thumb turn.
    OpenedWhileLocked {
        is_certain: bool,
    },
    /// The ledger gets this as a notice.
    Incident(Incident),
    Verdict {
        verdict: Verdict,
        evidence: Hash,
        frames: u32,
    },
    /// The chain no longer holds the visit.
    Closed {
        block: BlockNumber,
    },
}

/// Something that keeps the door shut.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Problem {
    #[error(transparent)]
    Distrust(#[from] Distrust),
    #[error("the owner has not accepted this device")]
    NotRegistered,
    #[error("the chain's registration has another owner, resource or standard pattern")]
    OtherRegistration,
    #[error("the chain does not have the door's new times or sensors yet, so it stays shut")]
    OtherDescription,
    #[error("the owner has retired this device")]
    Retired,
    #[error("the owner has replaced this device with one that has another key")]
    Replaced,
    #[error("the policy asks for presence, and the door has no display")]
    NoDisplay,
    #[error("too many wrong codes: this tokoin's next counts in {seconds} s")]
    Guessing { seconds: u64 },
    #[error(
        "the visit has a condition of kind {0}, which only a later release of the controller knows"
    )]
    UnknownCondition(Tag),
    #[error("the claim was not proved final in time")]
    ClaimLate,
    #[error("the policy no longer holds: {0}")]
    Lapsed(Refusal),
}
