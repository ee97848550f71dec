//! The node's own RPC methods. Bytes travel as `0x` hex; "SCALE" below means such a string.

/// `(message: SCALE SignedMessage) -> null`. The node keeps the message and submits it until it is
/// final or invalid. Sending a waiting message again is harmless. Fails with [`REJECTED`] if the
/// chain would not take it now, as is the case once it is recorded.
///
/// It also takes a SCALE `SignedNotice`, or the bytes of `SignedDescription::to_message`. Those go
/// straight to the pool.
pub const SUBMIT_DEVICE_MESSAGE: &str = "tokoin_submitDeviceMessage";

/// `(keys: [hex]) -> SCALE StateProof` at the newest final block, for up to [`MAX_PROOF_KEYS`].
pub const PROVE: &str = "tokoin_prove";

/// `() -> SCALE status::Status`: whether blocks are coming, and which validators are online.
pub const STATUS: &str = "tokoin_status";

/// `(set: number) -> SCALE Vec<Handover>`: the last block of that validator set and of those after
/// it, in order, as many as fit `MAX_PROOF_BYTES`; none for the current set.
pub const HANDOVERS: &str = "tokoin_handovers";

/// `() -> SCALE GenesisProof`, or null from a node that had pruned that state before it first ran.
pub const GENESIS_PROOF: &str = "tokoin_genesisProof";

/// `(tokoin: "ADDRESS/NUMBER", from: number) -> SCALE Vec<audit::Entry>`: up to [`AUDIT_PAGE`]
/// entries from that index on; none past the end.
pub const AUDIT: &str = "tokoin_audit";

/// `(tokoin: "ADDRESS/NUMBER", from: number) -> SCALE Vec<record::TrailRecord>`: up to
/// [`AUDIT_PAGE`] of the records beside the trail, from that index on; none past the end.
pub const AUDIT_RECORDS: &str = "tokoin_auditRecords";

/// `(scope: text of a Scope, from: number) -> SCALE listing::Page`: up to [`AUDIT_PAGE`] records
/// from that position on; none past the end.
pub const AUDIT_LISTING: &str = "tokoin_auditListing";

/// Takes what [`AUDIT_LISTING`] takes, and sends page after page as [`AUDIT_NOTIFICATION`], first
/// of the past and then of each final block. No page is empty, and each starts where the last ended.
pub const SUBSCRIBE_AUDIT: &str = "tokoin_subscribeAudit";
/// The method of [`SUBSCRIBE_AUDIT`]'s notifications.
pub const AUDIT_NOTIFICATION: &str = "tokoin_auditPage";
/// `(subscription) -> bool`.
pub const UNSUBSCRIBE_AUDIT: &str = "tokoin_unsubscribeAudit";

/// `(group: number, member: address) -> SCALE bool`, on the node's word; much cheaper than a witness.
/// A list of addresses gets a list of answers.
pub const GROUP_HAS: &str = "tokoin_groupHas";

/// `(group: number, member: address) -> SCALE Element`, or null for one who is not a member.
pub const GROUP_WITNESS: &str = "tokoin_groupWitness";

/// `(group: number, member: address) -> SCALE Removal`, or null for one who is not a member. A barred
/// account gets one too, if that can take it out of the accumulator.
pub const GROUP_REMOVAL: &str = "tokoin_groupRemoval";

/// The most keys in one [`PROVE`] call.
pub const MAX_PROOF_KEYS: usize = 8;
/// The longest key in a [`PROVE`] call.
pub const MAX_KEY_BYTES: usize = 256;
/// The most entries in one reply.
pub const AUDIT_PAGE: u32 = 256;
/// A reply takes no further entry once it has this many bytes.
pub const AUDIT_PAGE_BYTES: usize = 256 * 1024;

/// Error code: the chain does not take the device message. The error's text says why.
pub const REJECTED: i32 = 7001;
/// Error code: the node cannot answer now. Ask again, or ask another.
pub const UNAVAILABLE: i32 = 7002;
