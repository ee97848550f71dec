//! Defects that a test plants at a seam, to show that the check finds them.

use crate::withdrawal::Withdrawal;

#[derive(Clone, Copy, Debug, PartialEq, Hash)]
pub enum Seed {
    /// The host answers `Failed` for an order whose answer was lost.
    LostAnswerIsFailure,
    /// The host starts with the same entropy each time.
    HostRepeatsEntropy,
    /// The chain records this, and goes on as if it had not happened.
    ChainIgnores(Withdrawal),
    /// The chain takes no word from a device that was sold during its visit.
    ChainSilencesSoldDevice,
    /// A quorum signs the block that the node makes up.
    QuorumSignsForgery,
    /// The host's timer stands still while it is paused.
    TimerStopsInPause,
    /// The host sends an unlock however late it is.
    HostIgnoresDeadline,
    /// The chain takes a claim after the holder has stopped waiting.
    ChainIgnoresWait,
    /// A jammed lock says that it has obeyed.
    JammedLockConfirms,
    /// The host sends no notice.
    HostDropsNotices,
    /// The host skips the store that comes before a verdict.
    HostSkipsVerdictStore,
    /// The host sends no verdict that it has read back from its disk.
    HostDropsStoredVerdict,
}
