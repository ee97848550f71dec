//! Governing the chain: proposals, votes, consensus keys, quotas and upgrades.

use std::time::{Duration, Instant};

use serde::Deserialize;
use subxt::{
    config::{substrate::BlakeTwo256, Hasher},
    rpcs::{self, methods::legacy::Bytes, rpc_params},
};
pub use tokoin_protocol::{
    finality::{Awaited, Seating},
    storage::{
        consortium::{Motion, Offence, Proposal, ProposalId, ProvenKey},
        quota::{Quota, Usage},
    },
};
use tokoin_protocol::{
    finality::{ValidatorKey, FIRST_RULES, KEY_TYPE},
    storage::{self, consortium, quota},
    AccountId, Hash,
};

use super::{decode, submit::failure, Client};
use crate::{Call, Error, Receipt, Result, Signer};

/// The largest runtime that fits in a block.
pub const MAX_CODE_BYTES: usize = (4 << 20) - (128 << 10);

/// The pause between looks at a change that waits.
const SEATING_PAUSE: Duration = Duration::from_millis(50);
const PALLET: &str = "Consortium";
/// Substrate's RPC error code for a method that a node keeps from this caller.
const METHOD_NOT_FOUND: i32 = -32601;

/// Where a proposal stands after a vote.
#[derive(Clone, Debug)]
pub struct Tally {
    pub proposal: ProposalId,
    pub result: VoteResult,
    pub weight_for: u64,
    pub weight_against: u64,
    pub total_weight: u64,
    pub receipt: Receipt,
}

/// Whether a vote has decided its proposal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum VoteResult {
    Open,
    Passed,
    Rejected,
}

/// The hash by which a motion names a runtime.
pub fn code_hash(code: &[u8]) -> Hash {
    BlakeTwo256.hash(code)
}

impl Client {
    /// As a member, puts a motion to the vote and votes for it.
    pub async fn propose(&self, member: &Signer, motion: &Motion) -> Result<Tally> {
        tally(self.submit(member, &Call::new(PALLET, "propose", motion)).await?)
    }

    /// As a member, casts or changes a vote.
    pub async fn vote(&self, member: &Signer, id: ProposalId, in_favour: bool) -> Result<Tally> {
        tally(self.submit(member, &Call::new(PALLET, "vote", (id, in_favour))).await?)
    }

    /// As its proposer, takes a proposal back.
    pub async fn withdraw(&self, member: &Signer, id: ProposalId) -> Result<Receipt> {
        self.submit(member, &Call::new(PALLET, "withdraw", id)).await
    }

    /// The proposals that take votes, oldest first.
    pub async fn proposals(&self) -> Result<Vec<(ProposalId, Proposal)>> {
        let now = self.read(&storage::now()).await?.unwrap_or_default();
        let mut proposals = self.read_map(&consortium::proposals()).await?;
        proposals.retain(|(_, proposal)| now < proposal.lapses_at);
        Ok(proposals)
    }

    /// The members, and the changes that wait for validators' reports.
    pub async fn seating(&self) -> Result<Seating> {
        let block = Some(self.head().await?);
        let members = self.read_at(&storage::members(), block).await?.unwrap_or_default();
        let pending = self.read_at(&consortium::pending_members(), block).await?;
        Ok(Seating {
            now: self.read_at(&storage::now(), block).await?.unwrap_or_default(),
            rules: self.read_at(&storage::rules(), block).await?.unwrap_or(FIRST_RULES),
            next_rules: self.read_at(&consortium::next_rules(), block).await?,
            approved: pending.unwrap_or_else(|| members.clone()),
            members,
            reports: self.read_at(&consortium::reports(), block).await?.unwrap_or_default(),
        })
    }

    /// [`Self::seating`], as soon as it `holds`, or else after the timeout.
    pub async fn seating_once(&self, holds: impl Fn(&Seating) -> bool) -> Result<Seating> {
        let start = Instant::now();
        loop {
            let seating = self.seating().await?;
            if holds(&seating) || start.elapsed() >= self.timeout {
                return Ok(seating);
            }
            tokio::time::sleep(SEATING_PAUSE).await;
        }
    }

    /// The members, present or former, whose keys have signed twice.
    pub async fn offences(&self) -> Result<Vec<(AccountId, Offence)>> {
        self.read_map(&consortium::offences()).await
    }

    /// The quota of every participant that has none of its own.
    pub async fn default_quota(&self) -> Result<Quota> {
        Ok(self.read(&quota::default()).await?.unwrap_or_default())
    }

    /// A participant's own quota, or else the default.
    pub async fn quota(&self, account: &AccountId) -> Result<Quota> {
        tokoin_client_core::transaction::quota_of(self, account).await
    }

    /// The live state that counts against a participant's quota.
    pub async fn usage(&self, account: &AccountId) -> Result<Usage> {
        Ok(self.read(&quota::usage(account)).await?.unwrap_or_default())
    }

    /// Whether this node's keystore has the secret half of a consensus key.
    pub async fn holds_consensus_key(&self, key: &ValidatorKey) -> Result<bool> {
        let key_type = String::from_utf8_lossy(&KEY_TYPE.0);
        self.ask_keystore("author_hasKey", rpc_params![Bytes(key.to_vec()), key_type]).await
    }

    /// Has this node make and keep a consensus key for `account`.
    pub async fn new_consensus_key(&self, account: &AccountId) -> Result<ProvenKey> {
        #[derive(Deserialize)]
        struct Generated {
            keys: Bytes,
            proof: Bytes,
        }

        let owner = Bytes(codec::Encode::encode(account));
        let Generated { keys, proof } =
            self.ask_keystore("author_rotateKeysWithOwner", rpc_params![owner]).await?;
        Ok(ProvenKey { key: decode(&keys)?, proof: decode(&proof)? })
    }

    /// As a member, votes with `key` once a node that holds it has reported as ready.
    pub async fn rotate_key(&self, member: &Signer, key: &ProvenKey) -> Result<Receipt> {
        self.submit(member, &Call::new(PALLET, "rotate_key", key)).await
    }

    /// The hash of the runtime that a vote has approved and nobody has supplied yet.
    pub async fn approved_upgrade(&self) -> Result<Option<Hash>> {
        Ok(self.read(&consortium::approved_upgrade()).await?.map(|(hash, _)| hash))
    }

    /// As any participant, supplies the approved runtime, which runs from the next block on.
    pub async fn upgrade(&self, participant: &Signer, code: &[u8]) -> Result<Receipt> {
        let (hash, approved) = (code_hash(code), self.approved_upgrade().await?);
        if approved != Some(hash) {
            let other = approved.map_or_else(|| "none".into(), |other| format!("{other:?}"));
            let reason =
                format!("this runtime is {hash:?}, and the consortium has approved {other}");
            return Err(Error::refused("Unauthorized", reason));
        }
        let call = Call::new("System", "apply_authorized_upgrade", code);
        let receipt = self.submit(participant, &call).await?;
        // Look for a rejection among the events. The call succeeds even then, and uses up the
        // approval.
        let rejection =
            receipt.events.iter().find(|e| e.is("System", "RejectedInvalidAuthorizedUpgrade"));
        let Some(rejection) = rejection else { return Ok(receipt) };
        let at = self.ask(self.chain.at_block(receipt.block_hash)).await?;
        Err(failure(rejection.fields.get(Hash::len_bytes()..).unwrap_or(&[]), at.metadata()))
    }

    /// The `spec_version` of the runtime that runs the next block.
    pub async fn runtime_version(&self) -> Result<u32> {
        Ok(self.ask(self.methods.state_get_runtime_version(None)).await?.spec_version)
    }

    async fn ask_keystore<T: serde::de::DeserializeOwned>(
        &self,
        method: &str,
        params: rpcs::client::RpcParams,
    ) -> Result<T> {
        match self.in_time(self.rpc.request(method, params)).await? {
            Err(rpcs::Error::User(error)) if error.code == METHOD_NOT_FOUND => Err(Error::refused(
                "Unsafe",
                "a node opens its keystore only to RPC that listens on its own machine alone",
            )),
            answer => answer.map_err(|cause| self.no_answer(cause)),
        }
    }
}

fn tally(receipt: Receipt) -> Result<Tally> {
    let find = |name| receipt.events.iter().find(|event| event.is(PALLET, name));
    let voted = find("Voted").ok_or_else(|| Error::bad_answer("it names no vote"))?;
    let (proposal, _, _, weight_for, weight_against, total_weight) =
        voted.leading::<(ProposalId, AccountId, bool, u64, u64, u64)>()?;
    let result = match (find("Passed"), find("Rejected")) {
        (Some(_), _) => VoteResult::Passed,
        (None, Some(_)) => VoteResult::Rejected,
        (None, None) => VoteResult::Open,
    };
    Ok(Tally { proposal, result, weight_for, weight_against, total_weight, receipt })
}
