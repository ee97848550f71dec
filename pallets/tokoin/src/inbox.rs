//! A node's store of waiting device messages, and the offchain worker that submits them.
//!
//! The node must not run [`InboxApi`] and the worker at the same time: both rewrite the store.

use alloc::vec::Vec;

use codec::{Decode, Encode};
use frame_support::ensure;
use sp_runtime::offchain::storage::StorageValueRef;
use tokoin_policy::Millis;
use tokoin_protocol::{
    message::{Rejection, SignedMessage},
    BlockNumber,
};

use crate::{Call, Config, Pallet};

/// The inbox's key in the persistent offchain storage. It is absent while nothing waits.
pub const KEY: &[u8] = b"tokoin/inbox/1";
/// The most waiting messages of one device: a claim, every kind of alert and a verdict fit.
pub const MAX_PER_DEVICE: usize = 8;
/// The most waiting messages.
pub const MAX_WAITING: usize = 1024;
/// How long a message waits, in chain time.
pub const LIFETIME: Millis = 60 * 60_000;
/// How many blocks pass before a message is offered to the pool again.
const RETRY_BLOCKS: BlockNumber = 2;

sp_api::decl_runtime_apis! {
    /// Lets a node take messages from devices.
    pub trait InboxApi {
        /// Stores a message that the chain would take now. Needs the offchain database extension.
        fn accept_message(signed: SignedMessage) -> Result<(), Rejection>;
    }
}

#[derive(Encode, Decode)]
struct Waiting {
    signed: SignedMessage,
    expires: Millis,
    submit_from: BlockNumber,
}

/// Devices send again until they see their message recorded, so an unreadable store loses nothing.
fn load() -> Vec<Waiting> {
    StorageValueRef::persistent(KEY).get().ok().flatten().unwrap_or_default()
}

fn store(inbox: &[Waiting]) {
    match inbox {
        [] => StorageValueRef::persistent(KEY).clear(),
        _ => StorageValueRef::persistent(KEY).set(&inbox),
    }
}

impl<T: Config> Pallet<T> {
    /// See [`InboxApi::accept_message`].
    pub fn accept_message(signed: SignedMessage) -> Result<(), Rejection> {
        Self::check_message(&signed)?;
        let mut inbox = Self::still_waiting();
        if inbox.iter().all(|waiting| waiting.signed.message != signed.message) {
            let same_device = inbox
                .iter()
                .filter(|waiting| waiting.signed.message.device == signed.message.device);
            ensure!(
                same_device.count() < MAX_PER_DEVICE && inbox.len() < MAX_WAITING,
                Rejection::InboxFull
            );
            inbox.push(Waiting {
                signed,
                expires: Self::now().saturating_add(LIFETIME),
                submit_from: 0,
            });
            store(&inbox);
        }
        Ok(())
    }

    pub(crate) fn submit_waiting_messages() {
        let block = Self::block();
        let mut inbox = Self::still_waiting();
        for waiting in inbox.iter_mut().filter(|waiting| waiting.submit_from <= block) {
            Self::offer_to_pool(Call::report { signed: waiting.signed.clone() });
            waiting.submit_from = block.saturating_add(RETRY_BLOCKS);
        }
        store(&inbox);
    }

    /// The inbox without the messages that are recorded, overtaken or expired.
    fn still_waiting() -> Vec<Waiting> {
        let mut inbox = load();
        inbox.retain(|waiting| {
            Self::now() < waiting.expires
                && Self::check_turn(&waiting.signed.message, false).is_ok()
        });
        inbox
    }
}
