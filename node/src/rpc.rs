//! The RPC server, and the node's own methods, which [`tokoin_protocol::rpc`] describes.

mod audit;
mod groups;
mod health;
mod limits;
mod queue;
mod server;
mod streams;
mod substrate;

use std::{fmt::Display, sync::Arc};

use codec::{DecodeAll, Encode};
use jsonrpsee::{
    core::{RegisterMethodError, RpcResult},
    types::{error::INVALID_PARAMS_CODE, ErrorObjectOwned, Params},
    RpcModule,
};
use sc_client_api::{HeaderBackend, ProofProvider};
use sp_core::Bytes;
use tokoin_protocol::{
    message::{Rejection, SignedMessage},
    notice::SignedNotice,
    proof::{ProofError, StateProof, MAX_PROOF_BYTES},
    record::SignedDescription,
    rpc::{self, MAX_KEY_BYTES, MAX_PROOF_KEYS, REJECTED, UNAVAILABLE},
    seal::SealedReport,
    Version,
};

pub use self::{health::Health, server::start};
use crate::{
    client::{Backend, Client},
    groups::{Groups, Kind},
    history::{lineage, History},
    inbox::Inbox,
    pool::Pool,
};

/// The parts of a node that has its network.
pub type Node<'a> =
    sc_service::SpawnTasksParams<'a, tokoin_runtime::OpaqueBlock, Client, Pool, Rpc, Backend>;

/// What the methods work with.
#[derive(Clone)]
pub struct Rpc {
    pub client: Arc<Client>,
    pub groups: Arc<Groups>,
    pub health: Health,
    pub history: Arc<History>,
    pub inbox: Arc<Inbox>,
}

type Method = fn(&Rpc, Params) -> RpcResult<Option<Bytes>>;

impl Rpc {
    pub fn into_module(self) -> Result<RpcModule<Rpc>, sc_service::Error> {
        let mut module = RpcModule::new(self);
        module.register_method(rpc::STATUS, |_, rpc, _| rpc.status()).map_err(application)?;

        let methods: &[(&str, Method)] = &[
            (rpc::SUBMIT_DEVICE_MESSAGE, Self::submit_device_message),
            (rpc::PROVE, Self::prove),
            (rpc::HANDOVERS, Self::handovers),
            (rpc::GENESIS_PROOF, Self::genesis_proof),
            (rpc::AUDIT, |rpc, params| audit::trail(&rpc.history, params)),
            (rpc::AUDIT_RECORDS, |rpc, params| audit::records(&rpc.history, params)),
            (rpc::AUDIT_LISTING, |rpc, params| audit::listing(&rpc.history, params)),
            (rpc::GROUP_HAS, |rpc, params| groups::has(&rpc.groups, params)),
            (rpc::GROUP_WITNESS, |rpc, params| groups::prove(&rpc.groups, params, Kind::Witness)),
            (rpc::GROUP_REMOVAL, |rpc, params| groups::prove(&rpc.groups, params, Kind::Removal)),
        ];
        for &(name, method) in methods {
            module
                .register_blocking_method(name, move |params, rpc, _| method(&rpc, params))
                .map_err(application)?;
        }
        module
            .register_subscription(
                rpc::SUBSCRIBE_AUDIT,
                rpc::AUDIT_NOTIFICATION,
                rpc::UNSUBSCRIBE_AUDIT,
                |params, pending, rpc, _| audit::subscribe(rpc.history.clone(), params, pending),
            )
            .map_err(application)?;
        Ok(module)
    }

    fn status(&self) -> RpcResult<Bytes> {
        self.health.status().map(scale).ok_or_else(|| unavailable("the node is still starting"))
    }

    fn submit_device_message(&self, params: Params) -> RpcResult<Option<Bytes>> {
        let bytes: Bytes = params.one()?;
        let answer = if let Some(description) = SignedDescription::from_message(&bytes) {
            self.inbox.describe(description)
        } else if let Some(report) = SealedReport::from_message(&bytes) {
            self.inbox.pass_on_sealed(report)
        } else if let Ok(message) = SignedMessage::decode_all(&mut &bytes[..]) {
            self.inbox.accept(message)
        } else if let Ok(notice) = SignedNotice::decode_all(&mut &bytes[..]) {
            self.inbox.pass_on(notice)
        } else {
            return Err(invalid("the bytes are not a signed device message"));
        };
        match answer.map_err(unavailable)? {
            Ok(()) => Ok(None),
            Err(full @ Rejection::InboxFull) => Err(unavailable(full)),
            Err(rejection) => Err(error(REJECTED, rejection)),
        }
    }

    fn prove(&self, params: Params) -> RpcResult<Option<Bytes>> {
        let keys: Vec<Bytes> = params.one()?;
        if keys.len() > MAX_PROOF_KEYS || keys.iter().any(|key| key.len() > MAX_KEY_BYTES) {
            return Err(invalid(format!(
                "a proof covers up to {MAX_PROOF_KEYS} keys of up to {MAX_KEY_BYTES} bytes"
            )));
        }
        let block = self.client.info().finalized_hash;
        let header = lineage::header(&self.client, block).map_err(unavailable)?;
        let certificate = lineage::certificate(&self.client, block).map_err(unavailable)?;
        let certificate = certificate.ok_or_else(|| match header.number {
            0 => unavailable("the chain has no block yet"),
            _ => unavailable("the chain has restarted, and has no signed block since"),
        })?;
        let nodes = self
            .client
            .read_proof(block, &mut keys.iter().map(|key| &key[..]))
            .map_err(unavailable)?;

        let nodes = nodes.into_iter_nodes().collect();
        let proof = StateProof { version: Version, header, certificate, nodes };
        match proof.encoded_size() <= MAX_PROOF_BYTES {
            true => Ok(Some(scale(proof))),
            false => Err(invalid(ProofError::TooLarge)),
        }
    }

    fn handovers(&self, params: Params) -> RpcResult<Option<Bytes>> {
        Ok(Some(scale(lineage::handovers(&self.client, params.one()?).map_err(unavailable)?)))
    }

    fn genesis_proof(&self, _: Params) -> RpcResult<Option<Bytes>> {
        Ok(lineage::genesis_proof(&self.client).map_err(unavailable)?.map(scale))
    }
}

fn application(error: RegisterMethodError) -> sc_service::Error {
    sc_service::Error::Application(Box::new(error))
}

fn scale(value: impl Encode) -> Bytes {
    value.encode().into()
}

fn error(code: i32, cause: impl Display) -> ErrorObjectOwned {
    ErrorObjectOwned::owned(code, cause.to_string(), None::<()>)
}

fn invalid(cause: impl Display) -> ErrorObjectOwned {
    error(INVALID_PARAMS_CODE, cause)
}

fn unavailable(cause: impl Display) -> ErrorObjectOwned {
    error(UNAVAILABLE, cause)
}
