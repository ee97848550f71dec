//! Every delay of the protocol. Only speed depends on them; no two blocks can come of a wrong one.

use std::time::Duration;

use codec::{Decode, Encode};

/// An idle chain makes a block this often, so that its time moves on.
pub const HEARTBEAT: Duration = Duration::from_secs(3);
/// How far from a validator's clock a new block's timestamp may be. Into the past, that counts
/// from the start of the round, as a block is dated before it is filled and sent.
pub const CLOCK_TOLERANCE: Duration = Duration::from_secs(5);
/// A proposer stops adding transactions after this long. Well under the first propose timeout.
pub const BUILD_BUDGET: Duration = Duration::from_millis(80);
/// A connected proposer gets this much longer, as one transaction can weigh most of a block's 2 s.
pub const FULL_BLOCK: Duration = Duration::from_secs(3);
/// While a bulky transaction waits, it gets the time to send that too, up to this much.
pub const BULKY_BLOCK: Duration = Duration::from_secs(30);
/// It gets the time to send a locked block, up to this much for each round before its own. A liar can
/// make such a block seem to have any size.
pub(crate) const LOCKED_BLOCK: Duration = Duration::from_secs(5);

/// A validator counts as online for this long after a sign of life: two heartbeats and a second.
pub(crate) const ONLINE_FOR: Duration = Duration::from_secs(7);

/// How often a node asks its peers for what it lacks: with nothing to decide,
pub(crate) const STATUS_IDLE: Duration = Duration::from_secs(1);
/// while a height is undecided, at first,
pub(crate) const STATUS_BUSY: Duration = Duration::from_millis(200);
/// and on a sign that it is behind.
pub(crate) const STATUS_BEHIND: Duration = Duration::from_millis(25);
/// A peer's repeated question is answered at most this often.
pub(crate) const ANSWER_GAP: Duration = Duration::from_millis(100);
/// A node that does not vote offers its ready transactions this soon after its pool changes,
pub(crate) const OFFER_DELAY: Duration = Duration::from_millis(100);
/// and then this often. It looks for a key as often, and any node for what blocks have passed over.
pub(crate) const OFFER_PERIOD: Duration = Duration::from_secs(1);
/// A node reads messages for at most this long before it acts on them, however many are waiting.
pub const READ_BUDGET: Duration = Duration::from_millis(5);

const LONGEST_TIMEOUT: Duration = Duration::from_secs(10);

/// How often a node asks in `round`: twice in its last wait, but ever more rarely, so that statuses and
/// their answers cannot keep a slow link full.
pub(crate) fn status_period(round: u32) -> Duration {
    (RoundStep::Precommit.timeout(round) / 2).clamp(STATUS_BUSY, STATUS_IDLE)
}

/// The three steps of a round.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Encode, Decode)]
pub enum RoundStep {
    #[codec(index = 0)]
    Propose,
    #[codec(index = 1)]
    Prevote,
    #[codec(index = 2)]
    Precommit,
}

impl RoundStep {
    /// Short at first, so a dead proposer costs little; longer each round, so a slow one succeeds.
    pub fn timeout(self, round: u32) -> Duration {
        let (first, growth) = match self {
            RoundStep::Propose => (250, 250),
            RoundStep::Prevote => (100, 100),
            RoundStep::Precommit => (25, 50),
        };
        Duration::from_millis(first + growth * u64::from(round)).min(LONGEST_TIMEOUT)
    }
}
