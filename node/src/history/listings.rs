//! The listings by account and by resource, built from the journal apart from block import.
//!
//! Each batch is written at once with the position that it reaches, and the journal is never
//! pruned, so after a crash the work just goes on from there.

use std::{
    collections::{btree_map::Entry, BTreeMap},
    time::Duration,
};

use codec::{Decode, Encode};
use pallet_tokoin::index;
use tokoin_protocol::{
    listing::{Recorded, Scope, Standing},
    tokoin::TokoinId,
};

use super::{store, stored, Error, History};

/// The most entries in one write, and so the most work that a request does for the index.
const BATCH: u64 = 2048;
/// How long entries gather while nobody asks for them. Each write holds up block import a little.
const PAUSE: Duration = Duration::from_secs(1);

/// How much of the journal is listed.
const PROGRESS: &[u8] = b"tokoin/listing/1/progress";

fn length_key(scope: &Scope) -> Vec<u8> {
    (b"tokoin/listing/1/length", scope).encode()
}

fn item_key(scope: &Scope, position: u64) -> Vec<u8> {
    (b"tokoin/listing/1/item", scope, position).encode()
}

fn standing_key(tokoin: &TokoinId) -> Vec<u8> {
    (b"tokoin/listing/1/standing", tokoin).encode()
}

impl History {
    /// The length of a listing as of the newest final block.
    pub(super) fn listing_length(&self, scope: &Scope) -> Result<u64, Error> {
        self.extend_listings()?;
        Ok(stored(&self.client, &length_key(scope))?.unwrap_or(0))
    }

    pub(super) fn listed(&self, scope: &Scope, position: u64) -> Result<(TokoinId, u32), Error> {
        stored(&self.client, &item_key(scope, position))?.ok_or(Error::Gap)
    }

    pub(super) async fn keep_listings(self) {
        let mut has_complained = false;
        loop {
            let history = self.clone();
            match tokio::task::spawn_blocking(move || history.extend_listings()).await {
                Ok(Ok(())) => has_complained = false,
                Ok(Err(Error::Behind)) => continue,
                Ok(Err(error)) if !has_complained => {
                    log::warn!("The audit index by account and resource is held up: {error}");
                    has_complained = true;
                }
                Ok(Err(_)) | Err(_) => {}
            }
            tokio::time::sleep(PAUSE).await;
        }
    }

    /// Lists one batch. Fails with [`Error::Behind`] if more is left.
    fn extend_listings(&self) -> Result<(), Error> {
        let goal = self.journal_length()?;
        let _writing = self.writing.lock();
        let start: u64 = stored(&self.client, PROGRESS)?.unwrap_or(0);
        let end = goal.min(start.saturating_add(BATCH));
        if start >= end {
            return Ok(());
        }

        let mut lengths = BTreeMap::<_, u64>::new();
        let mut standings = BTreeMap::<_, Standing>::new();
        let mut writes = vec![(PROGRESS.to_vec(), end.encode())];
        for position in start..end {
            let Recorded { tokoin, index, entry } =
                self.recorded(self.indexed(&index::journal(position))?)?;
            let standing = self.load(&mut standings, standing_key(&tokoin))?;
            for scope in standing.advance(&tokoin.owner, &entry.step) {
                let length = self.load(&mut lengths, length_key(&scope))?;
                writes.push((item_key(&scope, *length), (&tokoin, index).encode()));
                *length += 1;
            }
        }
        writes.extend(lengths.into_iter().map(|(key, length)| (key, length.encode())));
        writes.extend(standings.into_iter().map(|(key, standing)| (key, standing.encode())));
        store(&self.client, &writes)?;
        (end == goal).then_some(()).ok_or(Error::Behind)
    }

    /// The batch's own copy of a stored value.
    fn load<'a, T: Decode + Default>(
        &self,
        batch: &'a mut BTreeMap<Vec<u8>, T>,
        key: Vec<u8>,
    ) -> Result<&'a mut T, Error> {
        Ok(match batch.entry(key) {
            Entry::Occupied(loaded) => loaded.into_mut(),
            Entry::Vacant(new) => {
                let value = stored(&self.client, new.key())?;
                new.insert(value.unwrap_or_default())
            }
        })
    }
}
