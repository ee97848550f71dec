//! Proved audits from a node that need not be trusted, and a checkpoint from one that is.

use tokoin_client_core::{proving, unproved};
use tokoin_protocol::{
    bundle::{Anchor, Bundle, Verified},
    finality::SetId,
    listing::Scope,
    proof::{Checkpoint, Handover, ProofError},
    review::{AuditProof, Review},
    storage, Version,
};

use crate::{Client, Error, Result};

impl Client {
    /// A listing as `anchor` proves it, with each trail replayed and the records beside it, and the
    /// proof with which anyone can check all that again. It is `TooLarge` past 16 MiB;
    /// [`parts::gather`](super::parts::gather) has no such limit.
    pub async fn reviewed_audit(
        &self,
        scope: &Scope,
        anchor: &Anchor,
    ) -> Result<(Review, AuditProof)> {
        let proof = proving::gather(self, scope, anchor).await?;
        Ok((proving::review(&proof, anchor)?, proof))
    }

    /// The listing alone, and the bundle that proves it.
    pub async fn verified_audit(
        &self,
        scope: &Scope,
        anchor: &Anchor,
    ) -> Result<(Verified, Bundle)> {
        let (review, proof) = self.reviewed_audit(scope, anchor).await?;
        Ok((review.verified, proof.bundle))
    }

    /// What a light client starts from. It is only as good as this node's word.
    pub async fn checkpoint(&self) -> Result<Checkpoint> {
        let no_validators = || Error::bad_answer("its chain has no validator set");
        let key = storage::validators();
        let proof = self.prove(&[storage::now().bytes(), key.bytes()]).await?;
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
        proving::handovers(self, set).await
    }
}
