//! Who reads a sealed tokoin, and with which sealing keys.

use std::collections::{BTreeMap, BTreeSet};

use tokoin_policy::Name;
use tokoin_protocol::{
    account::Keys,
    mandate::MAX_MANAGERS,
    seal::{Reader, SealingKey, MAX_SEALING_KEYS},
    storage::{self, account},
    tokoin::{TokoinId, Urpo},
    AccountId,
};

use super::{
    state::{keys, State},
    Keyring,
};
use crate::{node::read, storage::keys_under, Node, Result};

/// The name of the refusal to seal for a door that has published no sealing key.
pub const NO_DOOR_KEY: &str = "NoDoorKey";

pub(super) type ReaderKeys = Vec<(Reader, SealingKey)>;

/// What decides who reads a tokoin.
pub(super) struct Parties<'a> {
    pub owner: &'a AccountId,
    pub door: &'a Name,
    pub holder: &'a AccountId,
    pub minter: Option<AccountId>,
}

pub(super) struct Readers<'a, N> {
    pub state: State<'a, N>,
    pub keyring: &'a Keyring,
    /// Each owner's, on the node's word. The state then says what each may read.
    managers: BTreeMap<AccountId, Vec<AccountId>>,
}

impl<'a, N: Node> Readers<'a, N> {
    pub fn new(state: State<'a, N>, keyring: &'a Keyring) -> Self {
        Readers { state, keyring, managers: BTreeMap::new() }
    }

    /// The keys of a live tokoin's readers, were it for this door.
    pub async fn of_tokoin(&mut self, urpo: &Urpo, door: &Name) -> Result<ReaderKeys, N::Error> {
        let (id, holder) = (&urpo.tokoin, &urpo.holder);
        self.state.load(tokoin_keys(id)).await?;
        let minter = self.state.read(&account::minter(id)).await?;
        let mut keys = self.of(&Parties { owner: &id.owner, door, holder, minter }).await?;
        keys.extend(self.of_invitation(urpo).await?.filter(|it| !keys.contains(it)));
        Ok(keys)
    }

    pub async fn of(&mut self, parties: &Parties<'_>) -> Result<ReaderKeys, N::Error> {
        let Parties { owner, door, holder, minter } = parties;
        let first =
            [keys![storage::resource(owner, door)], account_keys(owner), account_keys(holder)];
        let (node, known) = (self.state.node, self.managers.get(*owner).cloned());
        let listing = async {
            match known {
                Some(known) => Ok(known),
                None => managers_of(node, owner).await,
            }
        };
        let (managers, ()) = futures::try_join!(listing, self.state.load(first.concat()))?;
        self.managers.insert((*owner).clone(), managers.clone());

        let device = self.state.read(&storage::resource(owner, door)).await?;
        let mut second =
            Vec::from_iter(device.map(|it| storage::description(&it).bytes().to_vec()));
        for manager in &managers {
            second
                .extend([keys![account::mandate(owner, manager)], account_keys(manager)].concat());
        }
        self.state.load(second).await?;

        let mut accounts = BTreeSet::from([(*owner).clone(), (*holder).clone()]);
        for manager in managers {
            let mandate = self.state.read(&account::mandate(owner, &manager)).await?;
            if mandate.is_some_and(|it| it.covers(door, minter.as_ref() == Some(&manager))) {
                accounts.insert(manager);
            }
        }
        let mut keys = Vec::new();
        if let Some(device) = device {
            let description = self.state.read(&storage::description(&device)).await?;
            keys.extend(description.as_ref().and_then(SealingKey::of).map(|it| (Reader::Door, it)));
        }
        for account in &accounts {
            keys.extend(self.of_account(account).await?);
        }
        Ok(keys)
    }

    /// Those of the keys that sign for it now.
    pub async fn of_account(&mut self, account: &AccountId) -> Result<ReaderKeys, N::Error> {
        self.state.load(account_keys(account)).await?;
        let now = self.state.read(&storage::now()).await?.unwrap_or(0);
        let signing = Keys::at(self.state.read(&account::keys(account)).await?, account, now);
        let stored = self.state.read(&account::sealing_keys(account)).await?.unwrap_or_default();
        let mut keys = self.keyring.known_of(&signing);
        for published in stored.published.iter().rev().filter(|it| signing.contains(&it.key)) {
            keys.extend(Some(published.sealing_key).filter(|it| !keys.contains(it)));
        }
        keys.truncate(MAX_SEALING_KEYS as usize);
        Ok(keys.into_iter().map(|key| (Reader::Account(account.clone()), key)).collect())
    }

    /// The link's key while it waits, and then the one that its guest accepted with.
    async fn of_invitation(
        &mut self,
        urpo: &Urpo,
    ) -> Result<Option<(Reader, SealingKey)>, N::Error> {
        let (id, holder) = (&urpo.tokoin, &urpo.holder);
        let Some(number) = self.state.read(&account::invitation_of(id)).await? else {
            return Ok(None);
        };
        let id = TokoinId { number, ..id.clone() };
        self.state.load(keys![account::invitation(&id), account::invitation_reader(&id)]).await?;
        let guest = self.state.read(&account::invitation(&id)).await?.and_then(|it| it.guest);
        // The guest has not signed that key, so it counts only until the guest names any.
        let has_own_keys = self.state.read(&account::keys(holder)).await?.is_some()
            || self.state.read(&account::sealing_keys(holder)).await?.is_some();
        let reader = match guest {
            None if *holder == id.owner => Reader::Link,
            Some(guest) if guest == *holder && !has_own_keys => Reader::Account(guest),
            _ => return Ok(None),
        };
        Ok(self.state.read(&account::invitation_reader(&id)).await?.map(|key| (reader, key)))
    }
}

pub(super) fn account_keys(account: &AccountId) -> Vec<Vec<u8>> {
    keys![storage::now(), account::keys(account), account::sealing_keys(account)]
}

pub(super) fn tokoin_keys(id: &TokoinId) -> Vec<Vec<u8>> {
    keys![storage::urpo(id), account::minter(id), account::invitation_of(id)]
}

pub(super) fn seal_keys(id: &TokoinId) -> Vec<Vec<u8>> {
    keys![storage::urpo(id), storage::seal(id), storage::envelopes(id)]
}

async fn managers_of<N: Node>(node: &N, owner: &AccountId) -> Result<Vec<AccountId>, N::Error> {
    let listed = keys_under(node, &account::mandates(owner), None).await?;
    Ok(listed.into_iter().map(|(manager, _)| manager).take(MAX_MANAGERS).collect())
}

/// Those of these accounts that have no envelope of a live sealed tokoin, on the node's word.
pub async fn unkeyed<N: Node>(
    node: &N,
    id: &TokoinId,
    mut accounts: Vec<AccountId>,
) -> Result<Vec<AccountId>, N::Error> {
    let Some(envelopes) = read(node, &storage::envelopes(id)).await? else { return Ok(Vec::new()) };
    accounts.dedup();
    accounts.retain(|it| !envelopes.iter().any(|its| its.reader == Reader::Account(it.clone())));
    Ok(accounts)
}
