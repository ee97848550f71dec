//! Gathering a bundle from a node that need not be trusted, and making a checkpoint at one that is.

use std::{collections::BTreeSet, time::Instant};

use codec::Encode;
use subxt::rpcs::{methods::legacy::Bytes, rpc_params};
use tokoin_policy::{GroupId, Name};
use tokoin_protocol::{
    audit::Entry,
    bundle::{Anchor, Bundle, BundleError, Part, Verified, MAX_BUNDLE_BYTES},
    finality::{CertificateError, SetId},
    listing::Scope,
    proof::{Checkpoint, GenesisProof, Handover, ProofError, StateProof},
    rpc::{self, AUDIT_PAGE, MAX_PROOF_KEYS},
    storage::{self, Key},
    tokoin::TokoinId,
    Version,
};

use crate::{
    client::{decode, tokoins::no_such_tokoin, RETRY_PAUSE},
    Client, Error, Result,
};

/// Every proof also covers the time.
const KEYS_A_PART: usize = MAX_PROOF_KEYS - 1;

/// The bytes taken from a node so far, since one that lies could go on for ever.
#[derive(Default)]
struct Taken(usize);

/// The refusal for something that does not verify.
pub fn unproved(cause: impl std::fmt::Display) -> Error {
    Error::refused("Unproved", format!("verification failed: {cause}"))
}

impl Client {
    /// A listing as `anchor` proves it, and the bundle with which anyone can check it again.
    pub async fn verified_audit(
        &self,
        scope: &Scope,
        anchor: &Anchor,
    ) -> Result<(Verified, Bundle)> {
        if anchor.genesis() != self.genesis() {
            return Err(unproved(BundleError::OtherChain));
        }
        let trusted = match anchor {
            Anchor::Genesis(_) => 0,
            Anchor::Checkpoint(checkpoint) => {
                self.pass(checkpoint).await?;
                checkpoint.validators.id
            }
        };
        let mut taken = Taken::default();
        let parts = self.parts(scope, &mut taken).await?;

        // With the whole lineage, the bundle serves a reader who has any anchor.
        let genesis_proof = self.genesis_proof().await?;
        let mut set = if genesis_proof.is_some() { 0 } else { trusted };
        let newest = parts.last().and_then(|part| part.proof.header.decided_by());
        let mut handovers = Vec::new();
        while Some(set) < newest {
            let page = taken.add(self.handovers(set).await?)?;
            if page.is_empty() {
                break;
            }
            set = set.saturating_add(page.len() as SetId);
            handovers.extend(page);
        }

        let (genesis, scope) = (self.genesis(), scope.clone());
        let bundle = Bundle { version: Version, genesis, scope, genesis_proof, handovers, parts };
        let bundle = Taken::default().add(bundle)?;
        let verified = bundle.verify(anchor).map_err(|flaw| match flaw {
            BundleError::Proof(ProofError::Certificate(CertificateError::TooLittleWeight {
                signed: 0,
                ..
            })) => unproved(format!(
                "{flaw}; if the members say that they have restarted the chain without some \
                 validators, verify from a new checkpoint"
            )),
            _ => unproved(flaw),
        })?;
        Ok((verified, bundle))
    }

    /// What a light client starts from. It is only as good as this node's word.
    pub async fn checkpoint(&self) -> Result<Checkpoint> {
        let no_validators = || Error::bad_answer("its chain has no validator set");
        let key = storage::validators();
        let proof = self.prove_with_time([&key]).await?;
        let deciders = match proof.header.next_set() {
            None => proof.claimed(&key).map_err(unproved)?,
            Some(_) => self.read_at(&key, Some(proof.header.parent_hash)).await?,
        };
        let (genesis, number) = (self.genesis(), proof.header.number);
        let state =
            proof.verify(&genesis, &deciders.ok_or_else(no_validators)?).map_err(unproved)?;
        let time = state.read(&storage::now()).map_err(unproved)?;
        let time = time.ok_or_else(|| unproved(ProofError::Incomplete))?;
        let validators = state.read(&key).map_err(unproved)?.ok_or_else(no_validators)?;
        Ok(Checkpoint { version: Version, genesis, number, time, validators })
    }

    /// The last blocks of this validator set and of those after it, as many as fit one reply. The
    /// caller verifies them.
    pub async fn handovers(&self, set: SetId) -> Result<Vec<Handover>> {
        decode(&self.request::<Bytes>(rpc::HANDOVERS, rpc_params![set]).await?)
    }

    async fn genesis_proof(&self) -> Result<Option<GenesisProof>> {
        let proof: Option<Bytes> = self.request(rpc::GENESIS_PROOF, rpc_params![]).await?;
        proof.as_deref().map(decode).transpose()
    }

    /// A checkpoint at a handover names validators who have signed no block yet. Waits for one.
    async fn pass(&self, checkpoint: &Checkpoint) -> Result<()> {
        let start = Instant::now();
        while start.elapsed() < self.timeout {
            let header = self.prove(&[]).await?.header;
            if header.number != checkpoint.number || header.next_set().is_none() {
                break;
            }
            tokio::time::sleep(RETRY_PAUSE).await;
        }
        Ok(())
    }

    async fn parts(&self, scope: &Scope, taken: &mut Taken) -> Result<Vec<Part>> {
        let mut parts = Vec::new();
        let tokoins = match scope {
            Scope::Tokoin(tokoin) => vec![tokoin.clone()],
            _ => {
                // The bundle speaks as of this block, so the listing must be read after it.
                let proof = self.prove_with_time::<()>([]).await?;
                parts.push(Part { proof, trails: Vec::new(), groups: Vec::new() });
                self.tokoins_in(scope).await?
            }
        };
        for tokoins in tokoins.chunks(KEYS_A_PART) {
            let keys = Vec::from_iter(tokoins.iter().map(storage::trail));
            let (proof, mut trails) = (taken.add(self.prove_with_time(&keys).await?)?, Vec::new());
            for (tokoin, key) in tokoins.iter().zip(&keys) {
                let trail = proof.claimed(key).map_err(unproved)?;
                let count = trail.ok_or_else(|| no_such_tokoin(tokoin))?.entries;
                trails.push((tokoin.clone(), self.entries_taken(tokoin, count, taken).await?));
            }
            parts.push(Part { proof, trails, groups: Vec::new() });
        }
        for names in self.names_of(groups_in(&parts)).await?.chunks(KEYS_A_PART) {
            let keys = Vec::from_iter(names.iter().map(storage::group_named));
            let proof = taken.add(self.prove_with_time(&keys).await?)?;
            parts.push(Part { proof, trails: Vec::new(), groups: names.into() });
        }
        Ok(parts)
    }

    async fn tokoins_in(&self, scope: &Scope) -> Result<Vec<TokoinId>> {
        let (mut pages, mut taken) = (self.listing(scope), Taken::default());
        let mut tokoins = BTreeSet::new();
        while let Some(records) = pages.next().await? {
            for recorded in records {
                taken.add(recorded.entry)?;
                tokoins.insert(recorded.tokoin);
            }
        }
        Ok(Vec::from_iter(tokoins))
    }

    /// As many of a trail's first `count` entries as the node serves.
    async fn entries_taken(
        &self,
        tokoin: &TokoinId,
        count: u32,
        taken: &mut Taken,
    ) -> Result<Vec<Entry>> {
        let mut entries = Vec::new();
        for start in (0..count).step_by(AUDIT_PAGE as usize) {
            let end = count.min(start.saturating_add(AUDIT_PAGE));
            entries.extend(taken.add(self.entries_served(tokoin, start..end).await?)?);
            if entries.len() < end as usize {
                break;
            }
        }
        Ok(entries)
    }

    async fn names_of(&self, groups: BTreeSet<GroupId>) -> Result<Vec<Name>> {
        let mut names = Vec::new();
        for group in groups {
            names.extend(self.read(&storage::group(group)).await?.map(|group| group.name));
        }
        Ok(names)
    }

    async fn prove_with_time<'a, T: 'a>(
        &self,
        keys: impl IntoIterator<Item = &'a Key<T>>,
    ) -> Result<StateProof> {
        let now = storage::now();
        let mut all = vec![now.bytes()];
        keys.into_iter().for_each(|key| all.push(key.bytes()));
        self.prove(&all).await
    }
}

impl Taken {
    fn add<T: Encode>(&mut self, value: T) -> Result<T> {
        self.0 = self.0.saturating_add(value.encoded_size());
        let too_large = || Error::refused("TooLarge", BundleError::TooLarge);
        (self.0 <= MAX_BUNDLE_BYTES).then_some(value).ok_or_else(too_large)
    }
}

fn groups_in(parts: &[Part]) -> BTreeSet<GroupId> {
    let entries = parts.iter().flat_map(|part| &part.trails).flat_map(|(_, entries)| entries);
    entries.filter_map(|entry| entry.step.policy()).flat_map(|policy| policy.groups()).collect()
}
