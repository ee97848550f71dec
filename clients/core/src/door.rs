//! What a tokoin's device offers it now, and what a change of that device would do to its tokoins.

use codec::{Decode, Encode};
use std::collections::BTreeSet;

use futures::future::try_join;
use tokoin_policy::Policy;
use tokoin_protocol::{
    device::{DeviceId, Registration, MAX_SUCCESSIONS},
    record::Description,
    storage,
    terms::Terms,
    tokoin::{State, TokoinId, Urpo},
    AccountId,
};
use tokoin_words::terms::{changes, lack};

use crate::{
    node::read,
    storage::{keys_under, read_all},
    Node, Result,
};

/// A registered device, with what it says about itself.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode)]
pub struct Door {
    pub registration: Registration,
    pub description: Option<Description>,
}

/// What a live URPO is good for.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Offer {
    Terms(Box<Terms>),
    /// It opens nothing, for this reason, until its owner changes the policy or the device.
    Stranded(String),
    /// Its device is retired, and the chain has yet to end it.
    Revoked,
}

/// What an owner is about to do to a device.
#[derive(Clone, Copy, Debug)]
pub enum Change<'a> {
    /// Retire it, or replace it and let its tokoins end.
    End,
    /// Revise it, or replace it and keep its tokoins.
    Become(&'a Registration),
}

/// What a change of a device does to one of its tokoins.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Consequence {
    pub tokoin: TokoinId,
    pub holder: AccountId,
    pub fate: Fate,
    /// Why it is stranded, or what changes.
    pub reason: Option<String>,
    /// Whether the door may be open for it now.
    pub is_in_use: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fate {
    Ended,
    Stranded,
    /// It still opens, on other terms.
    Changed,
}

impl Door {
    /// The door that this device's tokoins open: itself, or a successor that has kept them.
    pub async fn of<N: Node>(node: &N, mut device: DeviceId) -> Result<Option<Door>, N::Error> {
        for _ in 0..=MAX_SUCCESSIONS {
            let keys = (storage::device(&device), storage::description(&device));
            if let (Some(registration), description) =
                try_join(read(node, &keys.0), read(node, &keys.1)).await?
            {
                return Ok(Some(Door { registration, description }));
            }
            let Some(successor) = read(node, &storage::successor(&device)).await? else { break };
            device = successor;
        }
        Ok(None)
    }

    /// The same for many devices, in two requests unless some are retired.
    pub async fn of_each<N: Node>(
        node: &N,
        devices: &[DeviceId],
    ) -> Result<Vec<Option<Door>>, N::Error> {
        let registrations = Vec::from_iter(devices.iter().map(storage::device));
        let descriptions = Vec::from_iter(devices.iter().map(storage::description));
        let (registrations, descriptions) =
            try_join(read_all(node, &registrations), read_all(node, &descriptions)).await?;
        let mut doors = Vec::new();
        for (device, found) in devices.iter().zip(registrations.into_iter().zip(descriptions)) {
            doors.push(match found {
                (Some(registration), description) => Some(Door { registration, description }),
                (None, _) => Door::of(node, *device).await?,
            });
        }
        Ok(doors)
    }
}

impl Offer {
    pub fn of(policy: &Policy, door: Option<&Door>) -> Offer {
        let Some(Door { registration, description }) = door else { return Offer::Revoked };
        match Terms::of(policy, registration, description.as_ref()) {
            Ok(terms) => Offer::Terms(terms.into()),
            Err(not_offered) => Offer::Stranded(lack(not_offered, policy)),
        }
    }

    pub async fn read<N: Node>(node: &N, urpo: &Urpo) -> Result<Offer, N::Error> {
        Ok(Offer::of(&urpo.policy, Door::of(node, urpo.device).await?.as_ref()))
    }

    pub fn terms(&self) -> Option<&Terms> {
        match self {
            Offer::Terms(terms) => Some(terms),
            Offer::Stranded(_) | Offer::Revoked => None,
        }
    }
}

impl Fate {
    /// The word for it in JSON.
    pub fn name(self) -> &'static str {
        match self {
            Fate::Ended => "ended",
            Fate::Stranded => "stranded",
            Fate::Changed => "changed",
        }
    }
}

/// Each of a device's live tokoins that the change would end, strand or give other terms.
pub async fn consequences<N: Node>(
    node: &N,
    device: DeviceId,
    change: Change<'_>,
) -> Result<Vec<Consequence>, N::Error> {
    let Some(before) = Door::of(node, device).await? else { return Ok(Vec::new()) };
    let after = match change {
        Change::End => None,
        Change::Become(next) => Some(Door { registration: next.clone(), ..before.clone() }),
    };
    let ids = tokoins_of(node, device).await?;
    let urpos = read_all(node, &Vec::from_iter(ids.iter().map(storage::urpo))).await?;
    let consequence = |urpo: Urpo| {
        let offers =
            (Offer::of(&urpo.policy, Some(&before)), Offer::of(&urpo.policy, after.as_ref()));
        let (fate, reason) = match offers {
            (_, Offer::Revoked) => (Fate::Ended, None),
            (_, Offer::Stranded(reason)) => (Fate::Stranded, Some(reason)),
            (Offer::Terms(old), Offer::Terms(new)) if old != new => {
                (Fate::Changed, Some(changes(&old, &new).join("; ")))
            }
            (Offer::Terms(_), _) => return None,
            _ => (Fate::Changed, Some("it is no longer stranded".into())),
        };
        let is_in_use = matches!(urpo.state, State::InUse { .. });
        Some(Consequence { tokoin: urpo.tokoin, holder: urpo.holder, fate, reason, is_in_use })
    };
    Ok(urpos.into_iter().flatten().filter_map(consequence).collect())
}

/// Also those that are still on their way from a device that this one has replaced. They are read
/// first, so that one which moves meanwhile is not missed.
async fn tokoins_of<N: Node>(node: &N, device: DeviceId) -> Result<BTreeSet<TokoinId>, N::Error> {
    let mut sources = Vec::new();
    for (retired, _) in keys_under(node, &storage::retiring_devices(), None).await? {
        let heir = Door::of(node, retired).await?.map(|door| door.registration.device);
        sources.extend((heir == Some(device)).then_some(retired));
    }
    let mut tokoins = BTreeSet::new();
    for source in sources.iter().chain([&device]) {
        let keys = keys_under(node, &storage::device_tokoins(source), None).await?;
        tokoins.extend(keys.into_iter().map(|(tokoin, _)| tokoin));
    }
    Ok(tokoins)
}
