//! Keeps invitations in step with an iCalendar (RFC 5545) feed: [`read`] finds its bookings, and
//! [`plan`] says what to change. No I/O and no clock. Times are milliseconds since 1970.

mod booking;
mod events;
mod fault;
mod feed;
mod lines;
mod plan;
mod times;

pub use self::{
    booking::{Booking, Kind},
    fault::{Fault, Flaw},
    feed::{read, Feed, Skip, Skipped},
    plan::{plan, Change, Kept, Revoked, Stay},
    times::Hours,
};

/// A larger feed is refused unread.
pub const MAX_BYTES: usize = 4 << 20;
/// A feed with more events is refused.
pub const MAX_EVENTS: usize = 10_000;
/// In bytes. An event with a longer UID is unreadable.
pub const MAX_UID: usize = 512;
/// In characters. A summary, or a value that a flaw quotes, is cut to this.
pub const MAX_TEXT: usize = 200;
