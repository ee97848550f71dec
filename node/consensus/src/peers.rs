//! What each peer has said of itself. It steers relaying, and a lie in it costs only a delay.

use std::{collections::BTreeMap, time::Duration};

use tokoin_protocol::{finality::ValidatorKey, BlockNumber};

use crate::{
    message::{PerValidator, Status},
    timing::{ANSWER_GAP, OFFER_DELAY},
};

pub struct Peers<Id>(BTreeMap<Id, Peer>);

#[derive(Default)]
struct Peer {
    key: Option<ValidatorKey>,
    hears: PerValidator<ValidatorKey>,
    status_at: Duration,
    /// The peer's height and this node's, at the last answer.
    answered_at: (BlockNumber, BlockNumber),
    next_answer: Duration,
    next_offer: Duration,
}

impl Peer {
    fn hears(&self, validator: &ValidatorKey) -> bool {
        self.key == Some(*validator) || self.hears.contains(validator)
    }
}

impl<Id: Copy + Ord> Peers<Id> {
    pub fn new() -> Self {
        Peers(BTreeMap::new())
    }

    pub fn add(&mut self, id: Id) {
        self.0.insert(id, Peer::default());
    }

    pub fn remove(&mut self, id: Id) {
        self.0.remove(&id);
    }

    pub fn all(&self) -> Vec<Id> {
        self.0.keys().copied().collect()
    }

    pub fn count(&self) -> u32 {
        self.0.len().try_into().unwrap_or(u32::MAX)
    }

    /// The validators that this node is connected to.
    pub fn validators(&self) -> PerValidator<ValidatorKey> {
        PerValidator::truncate_from(self.0.values().filter_map(|peer| peer.key).collect())
    }

    pub fn has_validator(&self, key: &ValidatorKey) -> bool {
        self.0.values().any(|peer| peer.key == Some(*key))
    }

    /// The peer that is this validator, or else the one whose `turn` it is.
    pub fn towards(&self, key: &ValidatorKey, turn: usize) -> Option<Id> {
        let validator = self.0.iter().find(|(_, peer)| peer.key == Some(*key));
        let any = || self.0.iter().nth(turn.checked_rem(self.0.len())?);
        validator.or_else(any).map(|(id, _)| *id)
    }

    /// Whether a peer has said, at `since` or later, that it is this validator or is connected to it.
    pub fn reaches(&self, key: &ValidatorKey, since: Duration) -> bool {
        let mut recent = self.0.values().filter(|peer| peer.status_at >= since);
        recent.any(|peer| peer.hears(key))
    }

    /// The peers that get `author`'s statements only if someone relays them.
    pub fn deaf_to(&self, author: &ValidatorKey) -> Vec<Id> {
        self.0.iter().filter(|(_, peer)| !peer.hears(author)).map(|(id, _)| *id).collect()
    }

    /// Records a status, and says whether it changes [`Self::validators`].
    pub fn update(&mut self, id: Id, status: &Status, now: Duration) -> bool {
        let Some(peer) = self.0.get_mut(&id) else { return false };
        (peer.hears, peer.status_at) = (status.hears.clone(), now);
        std::mem::replace(&mut peer.key, status.key) != status.key
    }

    /// Whether to answer a status now: always if either side has moved on, else at a set rate.
    pub fn take_answer(
        &mut self,
        id: Id,
        theirs: BlockNumber,
        ours: BlockNumber,
        now: Duration,
    ) -> bool {
        let Some(peer) = self.0.get_mut(&id) else { return false };
        let (their_last, our_last) = peer.answered_at;
        let is_due = theirs > their_last || ours > our_last || now >= peer.next_answer;
        if is_due {
            peer.answered_at = (theirs.max(their_last), ours);
            peer.next_answer = now + ANSWER_GAP;
        }
        is_due
    }

    /// Whether to look at an offer now.
    pub fn take_offer(&mut self, id: Id, now: Duration) -> bool {
        let Some(peer) = self.0.get_mut(&id).filter(|peer| now >= peer.next_offer) else {
            return false;
        };
        peer.next_offer = now + OFFER_DELAY / 2;
        true
    }
}
