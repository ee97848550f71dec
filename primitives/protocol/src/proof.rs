//! Proofs that a value is in the state of a final block.

use alloc::vec::Vec;

use codec::{Decode, DecodeAll, Encode};
use sp_core::Blake2Hasher;
use tokoin_policy::Millis;

use crate::{
    finality::{Certificate, CertificateError, SetId, ValidatorSet},
    header::Header,
    storage::{self, Key},
    BlockNumber, Hash, Version,
};

/// The largest encoded [`StateProof`] that a reader takes.
pub const MAX_PROOF_BYTES: usize = 64 * 1024;

/// What a light client trusts: the chain, and its validators as of one block.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode)]
pub struct Checkpoint {
    pub version: Version<1>,
    pub genesis: Hash,
    pub number: BlockNumber,
    /// Chain time at that block.
    pub time: Millis,
    /// The set that decides the blocks after it.
    pub validators: ValidatorSet,
}

/// A final block's header, and the trie nodes that lead from it to some storage keys.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode)]
pub struct StateProof {
    pub version: Version<1>,
    pub header: Header,
    pub certificate: Certificate,
    pub nodes: Vec<Vec<u8>>,
}

/// The last block of a validator set. Its header announces the next set.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode)]
pub struct Handover {
    pub version: Version<1>,
    pub header: Header,
    pub certificate: Certificate,
}

/// The first block's header, and the trie nodes that lead from it to the first validators.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode)]
pub struct GenesisProof {
    pub version: Version<1>,
    pub header: Header,
    pub nodes: Vec<Vec<u8>>,
}

/// Why a proof shows nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum ProofError {
    #[error("the proof is larger than {MAX_PROOF_BYTES} bytes")]
    TooLarge,
    #[error("the proof is malformed, or of a later format")]
    Malformed,
    #[error("the block is not decided by validator set {trusted}, the one that is trusted")]
    OtherSet { trusted: SetId },
    #[error(transparent)]
    Certificate(#[from] CertificateError),
    #[error("the proof does not lead from the block's state root to the key")]
    Incomplete,
    #[error("the proved value is of a format that this version cannot read")]
    UnreadableValue,
    #[error("the block announces no next validator set")]
    NoNextSet,
    #[error("the first block does not have the trusted genesis hash")]
    OtherGenesis,
}

/// The part of a block's state that a proof covers.
pub struct ProvedState {
    root: Hash,
    nodes: sp_trie::MemoryDB<Blake2Hasher>,
}

impl StateProof {
    /// Decodes bytes from an untrusted source.
    pub fn from_bytes(mut bytes: &[u8]) -> Result<Self, ProofError> {
        if bytes.len() > MAX_PROOF_BYTES {
            return Err(ProofError::TooLarge);
        }
        Self::decode_all(&mut bytes).map_err(|_| ProofError::Malformed)
    }

    /// Checks that `set` made this block final on the chain that starts at `genesis`.
    pub fn verify(&self, genesis: &Hash, set: &ValidatorSet) -> Result<ProvedState, ProofError> {
        check_final(&self.header, &self.certificate, genesis, set)?;
        Ok(ProvedState::new(&self.header, &self.nodes))
    }

    /// The value under `key` that the sender claims, with no check that the block is final.
    pub fn claimed<T: Decode>(&self, key: &Key<T>) -> Result<Option<T>, ProofError> {
        self.claimed_state().read(key)
    }

    /// All that the sender claims, with no check that the block is final.
    pub fn claimed_state(&self) -> ProvedState {
        ProvedState::new(&self.header, &self.nodes)
    }
}

impl GenesisProof {
    /// The first validators of the chain that starts at `genesis`.
    pub fn verify(&self, genesis: &Hash) -> Result<ValidatorSet, ProofError> {
        if self.header.hash() != *genesis {
            return Err(ProofError::OtherGenesis);
        }
        let state = ProvedState::new(&self.header, &self.nodes);
        state.read(&storage::validators())?.ok_or(ProofError::Incomplete)
    }
}

impl ProvedState {
    fn new(header: &Header, nodes: &[Vec<u8>]) -> Self {
        let nodes = sp_trie::StorageProof::new(nodes.iter().cloned()).into_memory_db();
        ProvedState { root: header.state_root, nodes }
    }

    /// The value under `key`. `None` is proof that there is none.
    pub fn read<T: Decode>(&self, key: &Key<T>) -> Result<Option<T>, ProofError> {
        self.bytes(key.bytes())?
            .map(|bytes| T::decode_all(&mut &bytes[..]).map_err(|_| ProofError::UnreadableValue))
            .transpose()
    }

    /// The same, undecoded.
    pub fn bytes(&self, key: &[u8]) -> Result<Option<Vec<u8>>, ProofError> {
        type Layout = sp_trie::LayoutV1<Blake2Hasher>;
        sp_trie::read_trie_value::<Layout, _>(&self.nodes, &self.root, key, None, None)
            .map_err(|_| ProofError::Incomplete)
    }
}

impl Handover {
    /// The set to which `set` hands over on the chain that starts at `genesis`.
    pub fn verify(&self, genesis: &Hash, set: &ValidatorSet) -> Result<ValidatorSet, ProofError> {
        check_final(&self.header, &self.certificate, genesis, set)?;
        let next = self.header.next_set().filter(|next| Some(next.id) == set.id.checked_add(1));
        next.ok_or(ProofError::NoNextSet)
    }
}

fn check_final(
    header: &Header,
    certificate: &Certificate,
    genesis: &Hash,
    set: &ValidatorSet,
) -> Result<(), ProofError> {
    if header.decided_by() != Some(set.id) {
        return Err(ProofError::OtherSet { trusted: set.id });
    }
    Ok(certificate.verify(genesis, set, header.number, header.hash())?)
}
