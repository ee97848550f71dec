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

/// How many holders of a tokoin, beside its owner, stay in its `held:` listings. They are the first,
/// so that no later holder can push one out.
pub const MAX_PAST_HOLDERS: usize = 32;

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

/// Any listing: a [`Scope`], which takes no new variant, or one that came later. As text, that of a
/// scope or `held:ADDRESS`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Selection {
    Scope(Scope),
    /// Each entry of a tokoin from the moment that the account first held it.
    Held(AccountId),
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

/// All that a tokoin's past says about who has held it.
#[derive(Clone, Debug, Default, PartialEq, Eq, Encode, Decode)]
pub struct Holders {
    standing: Standing,
    /// Up to [`MAX_PAST_HOLDERS`].
    first: Vec<AccountId>,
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
    #[error(
        "a scope is all, tokoin:ADDRESS/NUMBER, account:ADDRESS or resource:ADDRESS/NAME; \
         a listing can also be of held:ADDRESS"
    )]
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

impl Holders {
    /// Takes the next step of one of `owner`'s tokoins, and returns the accounts whose `held:`
    /// listings have it, each once: the first holders, and whoever it concerns.
    pub fn advance(&mut self, owner: &AccountId, step: &Step) -> Vec<AccountId> {
        if let Step::Transferred { to, .. } = step {
            if self.first.len() < MAX_PAST_HOLDERS && to != owner && !self.first.contains(to) {
                self.first.push(to.clone());
            }
        }
        let mut accounts = self.first.clone();
        for scope in self.standing.advance(owner, step) {
            match scope {
                Scope::Account(account) if !accounts.contains(&account) => accounts.push(account),
                _ => {}
            }
        }
        accounts
    }
}

impl Selection {
    /// The scope that has an entry of each of its tokoins. A proof of that holds their whole trails.
    pub fn scope(&self) -> Scope {
        match self {
            Selection::Scope(scope) => scope.clone(),
            Selection::Held(account) => Scope::Account(account.clone()),
        }
    }

    /// Whether it lists a tokoin's next step. `past` has taken each step before, and takes this one.
    pub fn lists(&self, tokoin: &TokoinId, past: &mut Holders, step: &Step) -> bool {
        match self {
            Selection::Scope(scope) => scope.lists(tokoin, &mut past.standing, step),
            Selection::Held(account) => past.advance(&tokoin.owner, step).contains(account),
        }
    }
}

impl From<Scope> for Selection {
    fn from(scope: Scope) -> Self {
        Selection::Scope(scope)
    }
}

impl fmt::Display for Selection {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Selection::Scope(scope) => scope.fmt(f),
            Selection::Held(account) => write!(f, "held:{}", account.to_ss58check()),
        }
    }
}

impl FromStr for Selection {
    type Err = BadScope;

    fn from_str(text: &str) -> Result<Self, BadScope> {
        match text.strip_prefix("held:") {
            Some(account) => Ok(Selection::Held(parse_address(account)?)),
            None => text.parse().map(Selection::Scope),
        }
    }
}

impl Scope {
    fn lists(&self, tokoin: &TokoinId, standing: &mut Standing, step: &Step) -> bool {
        match self {
            Scope::All => true,
            Scope::Tokoin(wanted) => wanted == tokoin,
            _ => standing.advance(&tokoin.owner, step).contains(self),
        }
    }

    /// The entries of a tokoin's whole trail that this scope lists.
    pub fn select(&self, tokoin: &TokoinId, trail: &[Entry]) -> Vec<Recorded> {
        let mut standing = Standing::default();
        ((0..).zip(trail).filter(|(_, entry)| self.lists(tokoin, &mut standing, &entry.step)))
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
