//! The mock's blocks: their proofs and certificates, its genesis, and changes of its validators.

use codec::Encode;
use sp_core::{storage::StateVersion, Blake2Hasher, Bytes, Pair};
use sp_state_machine::{prove_read, InMemoryBackend};
use tokoin_protocol::{
    finality::{Ballot, Certificate, ConsensusLog, VoteKind, ENGINE_ID},
    header::{DigestItem, Header},
    proof::{GenesisProof, Handover, StateProof},
    storage, Hash, Version,
};

use super::Chain;

impl Chain {
    /// Gives the chain a real genesis, with the present validators as its first.
    pub fn found(&mut self) {
        let StateProof { header, nodes, .. } =
            self.prove(&[storage::validators().bytes().to_vec().into()]);
        let header = Header { number: 0, digest: Vec::new(), ..header };
        self.genesis = header.hash();
        self.genesis_proof = Some(GenesisProof { version: Version, header, nodes });
    }

    /// Hands over to new validators in the next block, and goes on for another.
    pub fn hand_over(&mut self, seed: u8) {
        self.height += 1;
        let old = self.clone();
        self.set.id += 1;
        self.appoint_validators(seed);
        let mut header = old.prove(&[]).header;
        header.digest.push(digest(ConsensusLog::NextSet(self.set.clone())));
        self.handovers.push(Handover {
            version: Version,
            certificate: old.certify(&header),
            header,
        });
        self.height += 1;
    }

    pub fn prove(&self, keys: &[Bytes]) -> StateProof {
        let state = self.state.clone().into_iter().map(|(key, value)| (key, Some(value)));
        let trie = (vec![(None, Vec::from_iter(state))], StateVersion::V1);
        let trie = InMemoryBackend::<Blake2Hasher>::from(trie);
        let header = Header {
            parent_hash: Hash::zero(),
            number: self.height,
            state_root: *trie.root(),
            extrinsics_root: Hash::zero(),
            digest: vec![digest(ConsensusLog::DecidedBy(self.set.id))],
        };
        let nodes = prove_read(trie, keys.iter().map(|key| &key.0)).unwrap().into_iter_nodes();
        let (certificate, nodes) = (self.certify(&header), nodes.collect());
        StateProof { version: Version, header, certificate, nodes }
    }

    fn certify(&self, header: &Header) -> Certificate {
        let (kind, block) = (VoteKind::Precommit, Some(header.hash()));
        let ballot = Ballot { set: self.set.id, height: header.number, round: 0, kind, block };
        let vote = ballot.payload(&self.genesis);
        let sign = |index: &u16| (*index, self.validators[usize::from(*index)].sign(&vote).0);
        let precommits = Vec::from_iter(self.signers.iter().map(sign)).try_into().unwrap();
        Certificate { version: Version, round: 0, precommits }
    }
}

fn digest(log: ConsensusLog) -> DigestItem {
    DigestItem::Consensus(ENGINE_ID, log.encode())
}
