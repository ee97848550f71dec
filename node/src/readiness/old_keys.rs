//! Deletes the secret of a consensus key that a rotation has replaced.
//!
//! Whoever steals a former key can forge a double signature, or with enough of them another history.

use std::{fs, io::ErrorKind, path::PathBuf};

use codec::DecodeAll;
use pallet_consortium::KEPT_SETS;
use sc_client_api::{StorageKey, StorageProvider};
use sc_keystore::LocalKeystore;
use tokoin_protocol::{
    finality::{SetId, ValidatorKey, KEY_TYPE},
    storage::{
        self,
        consortium::{self, Motion, Proposal},
    },
    Hash,
};

use super::{own_keys, Head, Result};

pub struct OldKeys {
    /// The keystore's folder.
    folder: Option<PathBuf>,
    /// The set for which the keystore was last looked through.
    checked: Option<SetId>,
}

impl OldKeys {
    pub fn new(folder: Option<PathBuf>) -> Self {
        OldKeys { folder, checked: None }
    }

    /// Acts once for each validator set. The block that seats it is final, so a former key has
    /// nothing more to sign.
    pub fn delete(&mut self, head: &Head, keystore: &LocalKeystore) -> Result<()> {
        let set = head.read(&storage::validators())?.map(|set| set.id);
        let (Some(folder), Some(set)) = (&self.folder, set) else { return Ok(()) };
        if self.checked.replace(set) == Some(set) {
            return Ok(());
        }
        for key in replaced(head, set, own_keys(keystore))? {
            // Remove the key's file. Substrate's keystore cannot delete. It names a key's file by
            // the type and the key.
            match fs::remove_file(folder.join(hex::encode([&KEY_TYPE.0[..], &key].concat()))) {
                Ok(()) => log::info!("Deleted the former consensus key {:?}", Hash::from(key)),
                // A development key has no file.
                Err(error) if error.kind() == ErrorKind::NotFound => {}
                Err(error) => return Err(error.into()),
            }
        }
        Ok(())
    }
}

/// Those of `own` that an earlier set had for a member who now votes with another of them. A key
/// that is seated, pending or proposed is not among them.
fn replaced(head: &Head, set: SetId, own: Vec<ValidatorKey>) -> Result<Vec<ValidatorKey>> {
    let members = head.read(&storage::members())?.unwrap_or_default();
    let pending = head.read(&consortium::pending_members())?.unwrap_or_default();
    let ours = Vec::from_iter(members.iter().filter(|(_, key, _)| own.contains(key)));
    let mut unused = own;
    unused.retain(|own| members.iter().chain(&pending).all(|(_, key, _)| key != own));
    if ours.is_empty() || unused.is_empty() {
        return Ok(Vec::new());
    }

    let mut former = Vec::new();
    for id in set.saturating_sub(KEPT_SETS)..set {
        let mut seats = head.read(&consortium::recent_set(id))?.unwrap_or_default();
        seats.retain(|(account, ..)| ours.iter().any(|(member, ..)| member == account));
        former.extend(seats.into_iter().map(|(_, key, _)| key));
    }
    let proposed = proposed_keys(head)?;
    unused.retain(|key| former.contains(key) && !proposed.contains(key));
    Ok(unused)
}

fn proposed_keys(head: &Head) -> Result<Vec<ValidatorKey>> {
    let prefix = StorageKey(consortium::proposals().bytes().into());
    let mut keys = Vec::new();
    for (_, value) in head.client.storage_pairs(head.hash, Some(&prefix), None)? {
        let proposal = Proposal::decode_all(&mut value.0.as_slice())?;
        if let Motion::AddValidator { key, .. } = proposal.motion {
            keys.push(key.key);
        }
    }
    Ok(keys)
}
