//! Follows a ledger for one device: replies in, facts out. Each kind of ledger has a [`Follower`].

mod currency;
mod ethereum;
mod substrate;

use alloc::{boxed::Box, vec::Vec};

pub use currency::Age;
pub use ethereum::EthereumFollower;
pub use substrate::{SubstrateFollower, CLAIM_PATIENCE};
use tokoin_policy::Millis;
use tokoin_protocol::{
    device::Registration,
    notice::NoticeTally,
    proof::Checkpoint,
    record::{Description, Records},
    seal::SealedVisit,
    tokoin::{Visit, VisitId},
    BlockNumber,
};

use crate::{controller::Output, light_client::Distrust};

/// What the ledger holds for this device at one block: all that the door's procedure reads of it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Snapshot {
    pub number: BlockNumber,
    pub time: Millis,
    pub registration: Option<Registration>,
    pub description: Option<Description>,
    pub visit: Option<Visit>,
    /// What the door must enforce on that visit besides its policy.
    pub conditions: Records,
    /// What only this device can read of that visit.
    pub sealed: SealedVisit,
    /// A visit that is known not to wait for a late verdict.
    pub settled: Option<VisitId>,
    /// The visits that take notices, if the ledger was asked.
    pub tallies: Option<Vec<NoticeTally>>,
    pub age: Age,
}

/// The host's answer to a follower's question. A follower ignores those of another ledger.
pub enum Reply<'a> {
    /// To [`Output::Prove`].
    Proof(&'a [u8]),
    /// To [`Output::Handovers`].
    Handovers(&'a [u8]),
    /// To [`Output::Read`].
    Stated(Box<Snapshot>),
    Missing,
}

/// What a follower makes of a reply.
pub enum News {
    Facts(Box<Snapshot>),
    /// It has another question at once.
    Incomplete,
    Nothing,
}

/// Decides what to believe of one kind of ledger.
pub trait Follower {
    /// The newest block that it believes, from which it goes on after a restart.
    fn progress(&self) -> &Checkpoint;

    /// How long after drawing its nonce the door still opens on a claim.
    fn claim_patience(&self) -> Millis;

    /// What the host should ask next. `visit` is the one that the door is busy with.
    fn question(&self, visit: Option<&VisitId>, owes_notices: bool) -> Output;

    fn take(
        &mut self,
        now: Millis,
        reply: Reply,
        visit: Option<&VisitId>,
    ) -> Result<News, Distrust>;

    /// The date at uptime `now`.
    fn learn_date(&mut self, _now: Millis, _date: Millis) {}
}
