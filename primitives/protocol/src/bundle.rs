//! Audit trails with all that proves them, to be checked with no network.
//!
//! Nothing in a bundle is believed: the reader brings an [`Anchor`] of their own.

use alloc::{
    boxed::Box,
    collections::{BTreeMap, BTreeSet},
    vec::Vec,
};

use codec::{Decode, DecodeAll, Encode};
use tokoin_policy::{GroupId, Millis, Name};

use crate::{
    audit::{Entry, Trail},
    finality::{SetId, ValidatorSet},
    listing::{Recorded, Scope},
    proof::{Checkpoint, GenesisProof, Handover, ProofError, ProvedState, StateProof},
    storage,
    tokoin::TokoinId,
    BlockNumber, Hash, Version,
};

/// The largest encoded [`Bundle`].
pub const MAX_BUNDLE_BYTES: usize = 16 << 20;

/// What a reader trusts.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Anchor {
    /// The hash of the chain's first block.
    Genesis(Hash),
    Checkpoint(Checkpoint),
}

/// The whole trail of each tokoin in a scope's listing, and the way to it from an anchor.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode)]
pub struct Bundle {
    pub version: Version<1>,
    pub genesis: Hash,
    pub scope: Scope,
    /// Only an [`Anchor::Genesis`] needs it.
    pub genesis_proof: Option<GenesisProof>,
    /// In order.
    pub handovers: Vec<Handover>,
    /// Oldest block first. The bundle speaks as of the first.
    pub parts: Vec<Part>,
}

/// One storage proof, which covers the time, these tokoins' running hashes and these names' ids.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode)]
pub struct Part {
    pub proof: StateProof,
    pub trails: Vec<(TokoinId, Vec<Entry>)>,
    pub groups: Vec<Name>,
}

/// What a bundle proves.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Verified {
    pub genesis: Hash,
    pub scope: Scope,
    /// The scope's entries up to `block`, by block, then tokoin, then index.
    pub records: Vec<Recorded>,
    /// The tokoins whose trails are whole. Nothing proves that a listing has no others.
    pub trails: BTreeMap<TokoinId, Trail>,
    pub groups: BTreeMap<GroupId, Name>,
    pub block: BlockNumber,
    /// Chain time at that block. Later entries can be hidden only by showing an old block.
    pub time: Millis,
    /// How many changes of validators lie between the anchor and the newest proof.
    pub handovers: usize,
}

/// Why a bundle proves nothing.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum BundleError {
    #[error("the trails and their proofs are larger than the limit of {MAX_BUNDLE_BYTES} bytes")]
    TooLarge,
    #[error("the proof is malformed, or of a later format")]
    Malformed,
    #[error("the trail is of another chain than the one that is trusted")]
    OtherChain,
    #[error("there is no proof of the first validators; verify from a checkpoint")]
    NoGenesisProof,
    #[error("the handover from validator set {0} is missing")]
    NoHandover(SetId),
    #[error(
        "block {proved} is older than the checkpoint or the proof before it, at block {known}"
    )]
    TooOld { proved: BlockNumber, known: BlockNumber },
    #[error("block {0} is signed by validators who had retired by then")]
    Retired(BlockNumber),
    #[error(transparent)]
    Proof(#[from] ProofError),
    #[error("there is no tokoin {0}")]
    NoSuchTokoin(Box<TokoinId>),
    #[error("the source serves {served} of {proved} entries of {tokoin}")]
    Miscounted { tokoin: Box<TokoinId>, served: u32, proved: u32 },
    #[error("the entries of {0} do not give the chain's running hash")]
    Altered(Box<TokoinId>),
    #[error("the trail of {0} is missing, repeated or out of place")]
    Misplaced(Box<TokoinId>),
    #[error("the chain has no group named `{0}`")]
    NoSuchGroup(Name),
}

/// Walks from an anchor towards later blocks.
pub struct Lineage {
    genesis: Hash,
    set: ValidatorSet,
    /// No block before this one is taken.
    known: BlockNumber,
    followed: usize,
}

impl Anchor {
    /// The chain that it names.
    pub fn genesis(&self) -> Hash {
        match self {
            Anchor::Genesis(genesis) => *genesis,
            Anchor::Checkpoint(checkpoint) => checkpoint.genesis,
        }
    }
}

impl Bundle {
    /// Decodes bytes from an untrusted source.
    pub fn from_bytes(mut bytes: &[u8]) -> Result<Self, BundleError> {
        if bytes.len() > MAX_BUNDLE_BYTES {
            return Err(BundleError::TooLarge);
        }
        Self::decode_all(&mut bytes).map_err(|_| BundleError::Malformed)
    }

    /// Checks every trail against a block that `anchor`'s validators, or their successors, made final.
    pub fn verify(&self, anchor: &Anchor) -> Result<Verified, BundleError> {
        self.verify_parts(anchor, |_, _| Ok(()))
    }

    /// The same, and shows `inspect` each part with the state that it proves.
    pub(crate) fn verify_parts(
        &self,
        anchor: &Anchor,
        mut inspect: impl FnMut(&Part, &ProvedState) -> Result<(), BundleError>,
    ) -> Result<Verified, BundleError> {
        let mut lineage = Lineage::new(anchor, &self.genesis, self.genesis_proof.as_ref())?;
        let past = self.handovers.iter().take_while(|handover| lineage.is_past(handover)).count();
        let mut ahead = self.handovers.get(past..).unwrap_or_default();
        let (mut records, mut trails, mut groups) = (Vec::new(), BTreeMap::new(), BTreeMap::new());
        let mut first = None;
        for part in &self.parts {
            let state = lineage.reach(&part.proof, &mut ahead)?;
            let time = state.read(&storage::now())?.ok_or(ProofError::Incomplete)?;
            let (block, _) = *first.get_or_insert((part.proof.header.number, time));
            for (tokoin, entries) in &part.trails {
                let is_foreign = matches!(&self.scope, Scope::Tokoin(own) if own != tokoin);
                let trail = check_trail(&state, tokoin, entries)?;
                if trails.insert(tokoin.clone(), trail).is_some() || is_foreign {
                    return Err(BundleError::Misplaced(tokoin.clone().into()));
                }
                let listed = self.scope.select(tokoin, entries).into_iter();
                records.extend(listed.filter(|recorded| recorded.entry.block <= block));
            }
            for name in &part.groups {
                let id = state.read(&storage::group_named(name))?;
                groups.insert(id.ok_or(BundleError::NoSuchGroup(name.clone()))?, name.clone());
            }
            inspect(part, &state)?;
        }

        let (block, time) = first.ok_or(ProofError::Incomplete)?;
        if let Scope::Tokoin(tokoin) = &self.scope {
            // Require the trail in the first part. In a later part, its running hash would cover
            // more entries than are shown.
            if self.parts.first().is_none_or(|part| part.trails.is_empty()) {
                return Err(BundleError::Misplaced(tokoin.clone().into()));
            }
        }
        records.sort_by(|a, b| (a.entry.block, &a.tokoin).cmp(&(b.entry.block, &b.tokoin)));
        let listed = BTreeSet::from_iter(records.iter().map(|recorded| &recorded.tokoin));
        trails.retain(|tokoin, _| listed.contains(tokoin));
        let (genesis, scope, handovers) = (self.genesis, self.scope.clone(), lineage.followed);
        Ok(Verified { genesis, scope, records, trails, groups, block, time, handovers })
    }
}

fn check_trail(
    state: &ProvedState,
    tokoin: &TokoinId,
    entries: &[Entry],
) -> Result<Trail, BundleError> {
    let id = || Box::new(tokoin.clone());
    let trail = state.read(&storage::trail(tokoin))?;
    let trail = trail.ok_or_else(|| BundleError::NoSuchTokoin(id()))?;
    match Trail::of(tokoin, entries) {
        recomputed if recomputed == trail => Ok(trail),
        Trail { entries: served, .. } if served != trail.entries => {
            Err(BundleError::Miscounted { tokoin: id(), served, proved: trail.entries })
        }
        _ => Err(BundleError::Altered(id())),
    }
}

impl Lineage {
    /// Starts at `anchor`, for a source that says it is of the chain with this `genesis`.
    pub fn new(
        anchor: &Anchor,
        genesis: &Hash,
        genesis_proof: Option<&GenesisProof>,
    ) -> Result<Self, BundleError> {
        if anchor.genesis() != *genesis {
            return Err(BundleError::OtherChain);
        }
        let (set, known) = match anchor {
            Anchor::Checkpoint(checkpoint) => (checkpoint.validators.clone(), checkpoint.number),
            Anchor::Genesis(_) => {
                (genesis_proof.ok_or(BundleError::NoGenesisProof)?.verify(genesis)?, 0)
            }
        };
        Ok(Lineage { genesis: *genesis, set, known, followed: 0 })
    }

    /// The validators that it has reached.
    pub fn validators(&self) -> &ValidatorSet {
        &self.set
    }

    /// How many handovers it has followed.
    pub fn followed(&self) -> usize {
        self.followed
    }

    /// Whether a handover is from before the validators that it has reached.
    pub fn is_past(&self, handover: &Handover) -> bool {
        handover.header.decided_by() < Some(self.set.id)
    }

    /// Goes on to the next validators.
    pub fn follow(&mut self, handover: &Handover) -> Result<(), BundleError> {
        if handover.header.decided_by() != Some(self.set.id) {
            return Err(BundleError::NoHandover(self.set.id));
        }
        self.set = handover.verify(&self.genesis, &self.set)?;
        self.followed += 1;
        self.pass(handover.header.number)
    }

    /// Checks a proof by the validators that it has reached.
    pub fn check(&mut self, proof: &StateProof) -> Result<ProvedState, BundleError> {
        if proof.header.decided_by() > Some(self.set.id) {
            return Err(BundleError::NoHandover(self.set.id));
        }
        self.pass(proof.header.number)?;
        Ok(proof.verify(&self.genesis, &self.set)?)
    }

    /// Follows the handovers that come before a proof's block, and checks the proof.
    fn reach(
        &mut self,
        proof: &StateProof,
        ahead: &mut &[Handover],
    ) -> Result<ProvedState, BundleError> {
        let proved = proof.header.number;
        while proof.header.decided_by() > Some(self.set.id) {
            self.follow(ahead.split_off_first().ok_or(BundleError::NoHandover(self.set.id))?)?;
        }
        if ahead.first().is_some_and(|handover| handover.header.number < proved) {
            return Err(BundleError::Retired(proved));
        }
        self.check(proof)
    }

    fn pass(&mut self, proved: BlockNumber) -> Result<(), BundleError> {
        if proved < self.known {
            return Err(BundleError::TooOld { proved, known: self.known });
        }
        self.known = proved;
        Ok(())
    }
}
