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
use tokoin_policy::GroupId;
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
    history::{History, Membership},
    inbox::Inbox,
    service::{Client, Pool},
};

/// What the methods work with.
#[derive(Clone)]
pub struct Rpc {
    pub client: Arc<Client>,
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
            (rpc::GROUP_HAS, Self::group_has),
            (rpc::GROUP_WITNESS, Self::group_witness),
            (rpc::GROUP_REMOVAL, Self::group_removal),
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

    fn group_has(&self, params: Params) -> RpcResult<Option<Bytes>> {
        Ok(Some(scale(self.membership(params)?.is_some())))
    }

    fn group_witness(&self, params: Params) -> RpcResult<Option<Bytes>> {
        let membership = self.membership(params)?;
        Ok(membership
            .and_then(|Membership { member, group }| tokoin_accumulator::witness(&group, &member))
            .map(scale))
    }

    fn group_removal(&self, params: Params) -> RpcResult<Option<Bytes>> {
        let Some(Membership { member, group }) = self.membership(params)? else { return Ok(None) };
        let removal = tokoin_accumulator::removal(&group, &member);
        Ok(Some(scale(removal.ok_or_else(|| invalid("the member was added more than 255 times"))?)))
    }

    fn membership(&self, params: Params) -> RpcResult<Option<Membership>> {
        let (group, member): (GroupId, String) = params.parse()?;
        let member = tokoin_policy::parse_address(&member).map_err(invalid)?;
        self.history.membership(group, &member).map_err(unavailable)
    }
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
