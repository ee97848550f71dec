//! Audit entries of many tokoins, listed by what they concern.
//!
//! A node's index and a verifier both decide that with [`Standing`], from a trail alone.

use alloc::{collections::BTreeMap, vec, vec::Vec};
use core::{fmt, str::FromStr};

use codec::{Decode, Encode};
use sp_core::crypto::Ss58Codec;
use tokoin_policy::{parse_address, BadAddress, BadName, Name};

use crate::{
    audit::{Entry, Step},
    tokoin::{BadTokoinId, TokoinId},
    AccountId, Version,
};

/// What a listing is about. As text: `all`, `tokoin:ADDRESS/NUMBER`, `account:ADDRESS` or
/// `resource:ADDRESS/NAME`.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode)]
pub enum Scope {
    #[codec(index = 0)]
    All,
    #[codec(index = 1)]
    Tokoin(TokoinId),
    /// As a tokoin's owner, as its holder at the time, or as the subject of a visit.
    #[codec(index = 2)]
    Account(AccountId),
    #[codec(index = 3)]
    Resource { owner: AccountId, name: Name },
}

/// An audit entry with its place.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode)]
pub struct Recorded {
    pub tokoin: TokoinId,
    pub index: u32,
    pub entry: Entry,
}

/// A stretch of a listing. Positions count from 0 in the chain's order, alike on every node.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode)]
pub struct Page {
    pub version: Version<1>,
    /// The position of the first record.
    pub from: u64,
    /// How long the whole listing is so far.
    pub length: u64,
    pub records: Vec<Recorded>,
}

/// All that a tokoin's past says about whom its next entry concerns.
#[derive(Clone, Debug, Default, PartialEq, Eq, Encode, Decode)]
pub struct Standing {
    present: Parties,
    /// A late verdict belongs to its visit's subject and door, wherever the tokoin is by then.
    unattested: BTreeMap<u32, Parties>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Encode, Decode)]
struct Parties {
    /// `None` until the owner passes it on. Only a holder can be a subject.
    holder: Option<AccountId>,
    resource: Option<Name>,
}

/// The text is not a scope.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum BadScope {
    #[error("a scope is all, tokoin:ADDRESS/NUMBER, account:ADDRESS or resource:ADDRESS/NAME")]
    Malformed,
    #[error(transparent)]
    Tokoin(#[from] BadTokoinId),
    #[error(transparent)]
    Address(#[from] BadAddress),
    #[error(transparent)]
    Name(#[from] BadName),
}

impl Page {
    /// The position at which to go on.
    pub fn next(&self) -> u64 {
        self.from.saturating_add(self.records.len() as u64)
    }
}

impl Standing {
    /// Takes the next step of one of `owner`'s tokoins, and returns the accounts and resources that
    /// it concerns, each once. A change of holder or resource concerns the old one and the new.
    pub fn advance(&mut self, owner: &AccountId, step: &Step) -> Vec<Scope> {
        let before = self.present.clone();
        match step {
            Step::Created { policy } | Step::Modified { policy } => {
                self.present.resource = Some(policy.what.resource.clone());
            }
            Step::Transferred { to, .. } => self.present.holder = Some(to.clone()),
            Step::Unattested { visit } => drop(self.unattested.insert(*visit, before.clone())),
            _ => {}
        }
        let of_late_visit = match step {
            Step::Attested { visit, .. } => self.unattested.remove(visit),
            _ => None,
        };
        let parties =
            of_late_visit.map_or_else(|| vec![before, self.present.clone()], |then| vec![then]);

        let mut scopes = vec![Scope::Account(owner.clone())];
        for Parties { holder, resource } in parties {
            let resource = resource.map(|name| Scope::Resource { owner: owner.clone(), name });
            for scope in holder.map(Scope::Account).into_iter().chain(resource) {
                if !scopes.contains(&scope) {
                    scopes.push(scope);
                }
            }
        }
        scopes
    }
}

impl Scope {
    /// The entries of a tokoin's whole trail that this scope lists.
    pub fn select(&self, tokoin: &TokoinId, trail: &[Entry]) -> Vec<Recorded> {
        let mut standing = Standing::default();
        let mut is_listed = |entry: &Entry| match self {
            Scope::All => true,
            Scope::Tokoin(wanted) => wanted == tokoin,
            _ => standing.advance(&tokoin.owner, &entry.step).contains(self),
        };
        ((0..).zip(trail).filter(|(_, entry)| is_listed(entry)))
            .map(|(index, entry)| Recorded { tokoin: tokoin.clone(), index, entry: entry.clone() })
            .collect()
    }
}

impl fmt::Display for Scope {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Scope::All => f.write_str("all"),
            Scope::Tokoin(tokoin) => write!(f, "tokoin:{tokoin}"),
            Scope::Account(account) => write!(f, "account:{}", account.to_ss58check()),
            Scope::Resource { owner, name } => {
                write!(f, "resource:{}/{name}", owner.to_ss58check())
            }
        }
    }
}

impl FromStr for Scope {
    type Err = BadScope;

    fn from_str(text: &str) -> Result<Self, BadScope> {
        match text.split_once(':') {
            None if text == "all" => Ok(Scope::All),
            Some(("tokoin", tokoin)) => Ok(Scope::Tokoin(tokoin.parse()?)),
            Some(("account", account)) => Ok(Scope::Account(parse_address(account)?)),
            Some(("resource", resource)) => {
                let (owner, name) = resource.split_once('/').ok_or(BadScope::Malformed)?;
                Ok(Scope::Resource { owner: parse_address(owner)?, name: name.parse()? })
            }
            _ => Err(BadScope::Malformed),
        }
    }
}
