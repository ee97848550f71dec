//! The node's own RPC methods, which [`tokoin_protocol::rpc`] describes.

use std::{fmt::Display, sync::Arc};

use codec::{DecodeAll, Encode};
use jsonrpsee::{
    core::RpcResult,
    types::{error::INVALID_PARAMS_CODE, ErrorObjectOwned, Params},
    RpcModule,
};
use sc_client_api::{BlockBackend, HeaderBackend, ProofProvider};
use sp_core::Bytes;
use substrate_frame_rpc_system::{System, SystemApiServer};
use tokoin_protocol::{
    finality::{Certificate, ENGINE_ID},
    header::Header,
    message::{Rejection, SignedMessage},
    proof::{ProofError, StateProof, MAX_PROOF_BYTES},
    rpc::{self, MAX_KEY_BYTES, MAX_PROOF_KEYS, REJECTED, UNAVAILABLE},
    tokoin::TokoinId,
    Version,
};
use tokoin_runtime::{AccountId, Hash, Nonce};

use crate::{
    groups::Groups,
    history::History,
    inbox::Inbox,
    service::{Client, Pool},
};

/// What the methods work with.
#[derive(Clone)]
pub struct Rpc {
    pub client: Arc<Client>,
    pub groups: Arc<Groups>,
    pub history: Arc<History>,
    pub inbox: Arc<Inbox>,
}

type Method = fn(&Rpc, Params) -> RpcResult<Option<Bytes>>;

impl Rpc {
    /// These methods, and the account nonce that wallets ask for.
    pub fn into_module(self, pool: Arc<Pool>) -> Result<RpcModule<Rpc>, sc_service::Error> {
        let taken = |error| sc_service::Error::Application(Box::new(error));
        let system = SystemApiServer::<Hash, AccountId, Nonce>::into_rpc(System::new(
            self.client.clone(),
            pool,
        ));
        let mut module = RpcModule::new(self);
        module.merge(system).map_err(taken)?;

        let methods: [(&str, Method); 6] = [
            (rpc::SUBMIT_DEVICE_MESSAGE, Self::submit_device_message),
            (rpc::PROVE, Self::prove),
            (rpc::AUDIT, Self::audit),
            (rpc::GROUP_HAS, |rpc, params| rpc.groups.has(params)),
            (rpc::GROUP_WITNESS, |rpc, params| rpc.groups.witness(params)),
            (rpc::GROUP_REMOVAL, |rpc, params| rpc.groups.removal(params)),
        ];
        for (name, method) in methods {
            module
                .register_blocking_method(name, move |params, rpc, _| method(&rpc, params))
                .map_err(taken)?;
        }
        Ok(module)
    }

    fn submit_device_message(&self, params: Params) -> RpcResult<Option<Bytes>> {
        let signed = SignedMessage::decode_all(&mut &params.one::<Bytes>()?[..])
            .map_err(|_| invalid("the bytes are not a signed device message"))?;
        match self.inbox.accept(signed).map_err(unavailable)? {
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
        let justifications = self.client.justifications(block).map_err(unavailable)?;
        let certificate = justifications.and_then(|all| all.into_justification(ENGINE_ID));
        let certificate = certificate.ok_or_else(|| unavailable("the chain has no block yet"))?;
        let header = self.client.expect_header(block).map_err(unavailable)?.encode();
        let nodes = self
            .client
            .read_proof(block, &mut keys.iter().map(|key| &key[..]))
            .map_err(unavailable)?;

        let proof = StateProof {
            version: Version,
            header: Header::decode_all(&mut &header[..]).map_err(unavailable)?,
            certificate: Certificate::decode_all(&mut &certificate[..]).map_err(unavailable)?,
            nodes: nodes.into_iter_nodes().collect(),
        };
        match proof.encoded_size() <= MAX_PROOF_BYTES {
            true => Ok(Some(scale(proof))),
            false => Err(invalid(ProofError::TooLarge)),
        }
    }

    fn audit(&self, params: Params) -> RpcResult<Option<Bytes>> {
        let (tokoin, from): (String, u32) = params.parse()?;
        let tokoin: TokoinId = tokoin.parse().map_err(invalid)?;
        Ok(Some(scale(self.history.audit(&tokoin, from).map_err(unavailable)?)))
    }
}

pub fn scale(value: impl Encode) -> Bytes {
    value.encode().into()
}

fn error(code: i32, cause: impl Display) -> ErrorObjectOwned {
    ErrorObjectOwned::owned(code, cause.to_string(), None::<()>)
}

pub fn invalid(cause: impl Display) -> ErrorObjectOwned {
    error(INVALID_PARAMS_CODE, cause)
}

pub fn unavailable(cause: impl Display) -> ErrorObjectOwned {
    error(UNAVAILABLE, cause)
}
