//! Sends the door's description until the ledger holds it.

use alloc::boxed::Box;

use tokoin_policy::Millis;
use tokoin_protocol::record::SignedDescription;

use crate::door::{Door, Retries};

/// The description that is on its way, if one is.
#[derive(Default)]
pub(super) struct Describing(Option<(Box<SignedDescription>, Retries)>);

impl Describing {
    /// What to send now.
    pub fn take_due(&mut self, now: Millis, door: &mut Door) -> Option<Box<SignedDescription>> {
        let owed = door.owed_description();
        self.0.take_if(|(signed, _)| Some(signed.description.serial) != owed);
        let serial = owed?;
        let (signed, retries) =
            self.0.get_or_insert_with(|| (Box::new(door.describe(serial)), Retries::default()));
        if !retries.is_eager() {
            door.note_unheard_description();
        }
        retries.take_turn(now).then(|| signed.clone())
    }
}
