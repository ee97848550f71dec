//! The listings by account, resource and holder, built from the journal apart from block import.
//!
//! Each batch is written at once with the position that it reaches, and the journal is never
//! pruned, so after a crash the work just goes on from there. The index by holder came later, so
//! it has keys and a position of its own, and fills itself in on an older database.

use std::{
    collections::{btree_map::Entry, BTreeMap},
    time::Duration,
};

use codec::{Decode, Encode};
use pallet_tokoin::index;
use tokoin_protocol::{
    audit::Step,
    listing::{Holders, Recorded, Scope, Selection, Standing},
    tokoin::TokoinId,
    AccountId,
};

use super::{store, stored, Error, History};

/// The most entries in one write, and so the most work that a request does for the index.
const BATCH: u64 = 2048;
/// A batch also ends at this many items, since an entry can have dozens of past holders.
const BATCH_ITEMS: usize = 8192;
/// How long entries gather while nobody asks for them. Each write holds up block import a little.
const PAUSE: Duration = Duration::from_secs(1);

/// A family of listings, as the state that it keeps for each tokoin.
trait Index: Encode + Decode + Default {
    /// What each of its keys starts with.
    const PREFIX: &str;

    /// The listings that get a tokoin's next step.
    fn advance(&mut self, owner: &AccountId, step: &Step) -> Vec<Scope>;

    fn key(kind: &str, rest: impl Encode) -> Vec<u8> {
        [Self::PREFIX.as_bytes(), kind.as_bytes(), &rest.encode()].concat()
    }
}

impl Index for Standing {
    const PREFIX: &str = "tokoin/listing/1/";

    fn advance(&mut self, owner: &AccountId, step: &Step) -> Vec<Scope> {
        Standing::advance(self, owner, step)
    }
}

impl Index for Holders {
    const PREFIX: &str = "tokoin/held/1/";

    fn advance(&mut self, owner: &AccountId, step: &Step) -> Vec<Scope> {
        Holders::advance(self, owner, step).into_iter().map(Scope::Account).collect()
    }
}

impl History {
    /// The length of a listing as of the newest final block.
    pub(super) fn listing_length(&self, selection: &Selection) -> Result<u64, Error> {
        let key = match selection {
            Selection::Held(_) => {
                self.extend::<Holders>()?;
                Holders::key("length", selection.scope())
            }
            _ => {
                self.extend::<Standing>()?;
                Standing::key("length", selection.scope())
            }
        };
        Ok(stored(&self.client, &key)?.unwrap_or(0))
    }

    pub(super) fn listed(
        &self,
        selection: &Selection,
        position: u64,
    ) -> Result<(TokoinId, u32), Error> {
        let key = match selection {
            Selection::Held(_) => Holders::key("item", (selection.scope(), position)),
            _ => Standing::key("item", (selection.scope(), position)),
        };
        stored(&self.client, &key)?.ok_or(Error::Gap)
    }

    pub(super) async fn keep_listings(self) {
        let mut has_complained = false;
        loop {
            let history = self.clone();
            let extend = move || history.extend::<Standing>().and(history.extend::<Holders>());
            match tokio::task::spawn_blocking(extend).await {
                Ok(Ok(())) => has_complained = false,
                Ok(Err(Error::Behind)) => continue,
                Ok(Err(error)) if !has_complained => {
                    log::warn!(
                        "The audit index by account, resource and holder is held up: {error}"
                    );
                    has_complained = true;
                }
                Ok(Err(_)) | Err(_) => {}
            }
            tokio::time::sleep(PAUSE).await;
        }
    }

    /// Lists one batch. Fails with [`Error::Behind`] if more is left.
    fn extend<I: Index>(&self) -> Result<(), Error> {
        let goal = self.journal_length()?;
        let _writing = self.writing.lock();
        // How much of the journal is listed.
        let progress = I::key("progress", ());
        let start: u64 = stored(&self.client, &progress)?.unwrap_or(0);
        if start >= goal {
            return Ok(());
        }

        let mut lengths = BTreeMap::<_, u64>::new();
        let mut standings = BTreeMap::<_, I>::new();
        let (mut writes, mut end) = (Vec::new(), start);
        while end < goal && end - start < BATCH && writes.len() < BATCH_ITEMS {
            let Recorded { tokoin, index, entry } =
                self.recorded(self.indexed(&index::journal(end))?)?;
            let standing = self.load(&mut standings, I::key("standing", &tokoin))?;
            for scope in standing.advance(&tokoin.owner, &entry.step) {
                let length = self.load(&mut lengths, I::key("length", &scope))?;
                writes.push((I::key("item", (&scope, *length)), (&tokoin, index).encode()));
                *length += 1;
            }
            end += 1;
        }
        writes.push((progress, end.encode()));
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
