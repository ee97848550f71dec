//! The way from the genesis hash to today's validators.
//!
//! State pruning removes the proof of the first validators, and block pruning removes a block's
//! certificate with its body, so the node keeps copies of those it needs. Headers are never pruned.

use std::sync::Arc;

use codec::{Compact, Encode};
use sc_client_api::{
    BlockBackend, BlockchainEvents, HeaderBackend, PreCommitActions, ProofProvider,
};
use tokoin_protocol::{
    finality::{Certificate, SetId, ValidatorSet, ENGINE_ID},
    header::Header,
    proof::{GenesisProof, Handover, MAX_PROOF_BYTES},
    storage, BlockNumber, Hash, Version,
};

use super::{decode, state, store, stored, Error, Pair};
use crate::client::Client;

const GENESIS_PROOF: &[u8] = b"tokoin/genesis-proof/1";

fn certificate_key(block: Hash) -> Vec<u8> {
    (b"tokoin/handover/1", block).encode()
}

/// Copies what the database still has, and from now on each handover before it can be pruned.
pub fn keep(client: &Arc<Client>) {
    // Listen for every block. The client runs import actions in a major sync only if someone
    // listens for every block.
    let blocks = client.every_import_notification_stream();
    std::thread::spawn(|| futures::executor::block_on_stream(blocks).for_each(drop));

    // An action's writes are part of the child's commit, the earliest that can prune the parent.
    let owner = Arc::downgrade(client);
    client.register_import_action(Box::new(move |child| {
        let copy =
            owner.upgrade().map(|client| copy_if_handover(&client, child.header.parent_hash));
        let copy = copy.transpose().unwrap_or_else(|error| {
            log::warn!("A change of validators may be lost to pruning: {error}");
            None
        });
        Vec::from_iter(copy.flatten().map(|(key, certificate)| (key, Some(certificate))))
    }));
    copy_what_is_left(client);
}

/// Copies the proof of the first validators and the handovers, if the database still has them.
pub fn copy_what_is_left(client: &Client) {
    if let Err(error) = keep_genesis_proof(client) {
        log::warn!("Trails from this node can be verified only from a checkpoint: {error}");
    }
    if let Err(error) = keep_past_handovers(client) {
        log::warn!("This node cannot serve every change of validators: {error}");
    }
}

/// The proof of the first validators, if the node has it.
pub fn genesis_proof(client: &Client) -> Result<Option<GenesisProof>, Error> {
    stored(client, GENESIS_PROOF)
}

/// The last blocks of `first` and of the sets after it, as many as fit a proof.
pub fn handovers(client: &Client, first: SetId) -> Result<Vec<Handover>, Error> {
    let mut handovers = Vec::new();
    let mut bytes = Compact(u32::MAX).encoded_size();
    for set in first..=SetId::MAX {
        let Some(block) = last_block_of(client, set)? else { break };
        let (header, certificate) = (header(client, block)?, justification(client, block)?);
        let certificate = certificate.ok_or(Error::Gap)?;
        let handover = Handover { version: Version, header, certificate };
        bytes += handover.encoded_size();
        if bytes > MAX_PROOF_BYTES {
            break;
        }
        handovers.push(handover);
    }
    Ok(handovers)
}

pub fn header(client: &Client, block: Hash) -> Result<Header, Error> {
    decode(&client.expect_header(block)?.encode())
}

/// `None` for the genesis, for a restart, and for a pruned block that is no handover.
pub fn certificate(client: &Client, block: Hash) -> Result<Option<Certificate>, Error> {
    Ok(justification(client, block)?.filter(|certificate| !certificate.precommits.is_empty()))
}

/// A restart's has no signatures. A reader who is served it as a handover stops there, as it must.
fn justification(client: &Client, block: Hash) -> Result<Option<Certificate>, Error> {
    match client.justifications(block)?.and_then(|all| all.into_justification(ENGINE_ID)) {
        Some(certificate) => decode(&certificate).map(Some),
        None => stored(client, &certificate_key(block)),
    }
}

fn last_block_of(client: &Client, set: SetId) -> Result<Option<Hash>, Error> {
    let number: Option<BlockNumber> = state(client, storage::last_block_of(set).bytes())?;
    number.map(|number| client.hash(number)?.ok_or(Error::Gap)).transpose()
}

fn copy_if_handover(client: &Client, block: Hash) -> Result<Option<Pair>, Error> {
    if header(client, block)?.next_set().is_none() {
        return Ok(None);
    }
    Ok(Some((certificate_key(block), justification(client, block)?.ok_or(Error::Gap)?.encode())))
}

fn keep_genesis_proof(client: &Client) -> Result<(), Error> {
    if genesis_proof(client)?.is_some() {
        return Ok(());
    }
    let (genesis, key) = (client.info().genesis_hash, storage::validators());
    let nodes = client.read_proof(genesis, &mut [key.bytes()].into_iter())?;
    let (header, nodes) = (header(client, genesis)?, nodes.into_iter_nodes().collect());
    let proof = GenesisProof { version: Version, header, nodes };
    store(client, &[(GENESIS_PROOF.to_vec(), proof.encode())])
}

/// `import-blocks` fills a database without this module. Newest first, as pruning takes the oldest.
fn keep_past_handovers(client: &Client) -> Result<(), Error> {
    let current =
        state(client, storage::validators().bytes())?.map_or(0, |set: ValidatorSet| set.id);
    for set in (0..current).rev() {
        let block = last_block_of(client, set)?.ok_or(Error::Gap)?;
        if stored::<Certificate>(client, &certificate_key(block))?.is_none() {
            store(client, copy_if_handover(client, block)?.as_slice())?;
        }
    }
    Ok(())
}
