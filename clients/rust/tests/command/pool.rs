//! Submitting to a node whose pool does what Substrate's may: refuse, drop or sit on a transaction.

use std::sync::{Arc, Mutex};

use codec::Encode;
use jsonrpsee::{
    server::{Server, ServerHandle},
    types::{ErrorObject, Params},
    RpcModule, SubscriptionMessage,
};
use scale_info::{meta_type, TypeInfo};
use serde_json::{json, Value};
use sp_core::Bytes;
use subxt::ext::frame_metadata::{v15, RuntimeMetadataPrefixed};
use tokoin::{Call, Client, Error, Result, Signer};
use tokoin_protocol::{
    storage::{self, quota},
    Hash,
};

use crate::node::{header, scale, HEIGHT};

const INVALID: i32 = 1010;
const NONCE_IN_POOL: i32 = 1014;
const POOL_FULL: i32 = 1016;

// Encoded `InvalidTransaction`s.
const STALE: &[u8] = &[3];
const BAD_PROOF: &[u8] = &[4];
const OVER_RATE: &[u8] = &[7, quota::OVER_RATE];

/// What becomes of the first transaction. A second one is final at once.
#[derive(Clone, Copy)]
struct Script {
    /// The pool's only status, or its error code.
    answer: Result<&'static str, i32>,
    /// How many blocks pass meanwhile.
    blocks: u32,
    /// Why the runtime then finds it invalid. If it does not, the next offer gets into a block.
    invalid: Option<&'static [u8]>,
    /// Whether a block takes it just after the runtime has been asked.
    gets_through: bool,
}

const DROPPED: Script =
    Script { answer: Ok("dropped"), blocks: 0, invalid: None, gets_through: false };

struct Chain {
    script: Script,
    height: u32,
    signed: Vec<Bytes>,
    /// The block that has the newest transaction.
    taken_in: Option<u32>,
}

impl Chain {
    fn take(&mut self) -> Hash {
        self.height += 1;
        self.taken_in = Some(self.height);
        hash(self.height)
    }

    fn submit(&mut self, transaction: Bytes) -> Result<Value, i32> {
        self.signed.push(transaction);
        if self.signed.len() > 1 {
            return Ok(json!({ "finalized": self.take() }));
        }
        self.height += self.script.blocks;
        self.script.answer.map(Value::from)
    }

    fn validate(&mut self) -> Vec<u8> {
        let invalid = self.taken_in.map(|_| STALE).or(self.script.invalid);
        if self.script.gets_through && self.taken_in.is_none() {
            self.take();
        }
        let valid = (0u8, 1u64, [0u8; 2], 64u64, true);
        invalid.map_or(valid.encode(), |cause| [&[1, 0], cause].concat())
    }

    fn call(&mut self, function: &str) -> Vec<u8> {
        match function {
            "Core_version" => ("mock", "mock", [1u32; 3], 0u8, 1u32).encode(),
            "Metadata_metadata_versions" => vec![0],
            "Metadata_metadata" => metadata().encode().encode(),
            _ => self.validate(),
        }
    }
}

fn hash(number: u32) -> Hash {
    Hash::from_slice(&[number; 8].encode())
}

fn block_number(params: &Params) -> u32 {
    codec::Decode::decode(&mut params.one::<Hash>().unwrap().as_bytes()).unwrap()
}

/// A runtime with one call and one event.
#[allow(dead_code, non_camel_case_types, reason = "the types are only described")]
fn metadata() -> RuntimeMetadataPrefixed {
    #[derive(TypeInfo)]
    enum Calls {
        remark { remark: Vec<u8> },
    }
    #[derive(TypeInfo)]
    enum Events {
        ExtrinsicSuccess,
    }
    #[derive(TypeInfo)]
    enum Address {
        Id([u8; 32]),
    }
    #[derive(TypeInfo)]
    enum Signature {
        Ed25519([u8; 64]),
        Sr25519([u8; 64]),
    }

    let unit = meta_type::<()>();
    let system = v15::PalletMetadata {
        name: "System",
        storage: None,
        calls: Some(v15::PalletCallMetadata { ty: meta_type::<Calls>() }),
        event: Some(v15::PalletEventMetadata { ty: meta_type::<Events>() }),
        constants: Vec::new(),
        error: None,
        index: 0,
        docs: Vec::new(),
    };
    let extrinsic = v15::ExtrinsicMetadata {
        version: 4,
        address_ty: meta_type::<Address>(),
        call_ty: unit,
        signature_ty: meta_type::<Signature>(),
        extra_ty: unit,
        signed_extensions: Vec::new(),
    };
    let outer = v15::OuterEnums { call_enum_ty: unit, event_enum_ty: unit, error_enum_ty: unit };
    let custom = v15::CustomMetadata { map: Default::default() };
    v15::RuntimeMetadataV15::new(vec![system], extrinsic, unit, Vec::new(), outer, custom).into()
}

async fn serve(script: Script) -> (Client, Arc<Mutex<Chain>>, ServerHandle) {
    let chain = Chain { script, height: HEIGHT, signed: Vec::new(), taken_in: None };
    let chain = Arc::new(Mutex::new(chain));
    let mut module = RpcModule::from_arc(chain.clone());
    let mut answer = |method, answer: fn(&mut Chain, Params) -> Value| {
        module
            .register_method(method, move |params, chain, _| {
                answer(&mut chain.lock().unwrap(), params)
            })
            .unwrap();
    };
    answer("chain_getBlockHash", |_, params| json!(hash(params.one().unwrap())));
    answer("chain_getFinalizedHead", |chain, _| json!(hash(chain.height)));
    answer("chain_getHeader", |_, params| header(block_number(&params)));
    answer("chain_getBlock", |chain, params| {
        let number = block_number(&params);
        let body = Vec::from_iter(chain.signed.last().filter(|_| chain.taken_in == Some(number)));
        json!({ "block": { "header": header(number), "extrinsics": body } })
    });
    answer("state_getRuntimeVersion", |_, _| json!({ "specVersion": 1 }));
    answer("state_call", |chain, params| {
        json!(Bytes(chain.call(&params.sequence().next::<String>().unwrap())))
    });
    answer("state_getStorage", |_, params| {
        // One event, with no topics: the first extrinsic has succeeded.
        let events = scale(vec![(0u8, 0u32, [0u8; 3])]);
        let key: Bytes = params.sequence().next().unwrap();
        json!((key.0 == storage::events().bytes()).then_some(events))
    });
    answer("system_accountNextIndex", |_, _| json!(0));
    answer("author_submitExtrinsic", |chain, _| json!(chain.take()));
    module
        .register_subscription(
            "author_submitAndWatchExtrinsic",
            "author_extrinsicUpdate",
            "author_unwatchExtrinsic",
            |params, pending, chain, _| async move {
                let answer = chain.lock().unwrap().submit(params.one().unwrap());
                match answer {
                    Err(code) => pending.reject(ErrorObject::owned(code, "no", None::<()>)).await,
                    Ok(status) => {
                        let sink = pending.accept().await.unwrap();
                        let _ = sink.send(SubscriptionMessage::from_json(&status).unwrap()).await;
                        sink.closed().await;
                    }
                }
            },
        )
        .unwrap();

    let server = Server::builder().build("127.0.0.1:0").await.unwrap();
    let url = format!("ws://{}", server.local_addr().unwrap());
    let server = server.start(module);
    (Client::connect(&url).await.unwrap(), chain, server)
}

/// How often the call was signed before it was final.
async fn signatures(script: Script) -> Result<usize> {
    let (client, chain, _server) = serve(script).await;
    client.submit(&Signer::from_uri("//Alice")?, &Call::new("System", "remark", "hello")).await?;
    let count = chain.lock().unwrap().signed.len();
    Ok(count)
}

#[track_caller]
fn assert_refused(result: Result<usize>, expected: &str) {
    assert!(matches!(&result, Err(Error::Refused { name, .. }) if name == expected), "{result:?}");
}

#[tokio::test]
async fn a_good_transaction_that_the_pool_lets_go_is_offered_again_and_not_signed_again() {
    for answer in [Ok("dropped"), Ok("invalid"), Err(POOL_FULL)] {
        assert_eq!(signatures(Script { answer, ..DROPPED }).await, Ok(1), "{answer:?}");
    }
}

#[tokio::test]
async fn a_call_whose_nonce_another_has_taken_is_signed_again() {
    for answer in [Ok("ready"), Err(NONCE_IN_POOL), Err(INVALID)] {
        let script = Script { answer, invalid: Some(STALE), ..DROPPED };
        assert_eq!(signatures(script).await, Ok(2), "{answer:?}");
    }
}

#[tokio::test]
async fn a_call_is_signed_again_once_its_transaction_has_expired_and_no_sooner() {
    let after = |blocks| Script { blocks, invalid: Some(BAD_PROOF), ..DROPPED };
    assert_eq!(signatures(after(1983)).await, Ok(2));
    assert_refused(signatures(after(1982)).await, "Invalid");
}

#[tokio::test]
async fn a_call_over_the_rate_is_refused_only_if_no_pool_can_still_hold_it() {
    let script = Script { invalid: Some(OVER_RATE), gets_through: true, ..DROPPED };
    assert_eq!(signatures(Script { answer: Ok("future"), ..script }).await, Ok(1));
    assert_refused(signatures(Script { answer: Err(INVALID), ..script }).await, "OverRate");
}

#[tokio::test]
async fn a_lost_connection_is_told_as_one() {
    let (client, _, server) = serve(DROPPED).await;
    server.stop().unwrap();
    server.stopped().await;
    let lost = Error::Unreachable("the connection to the node was lost".into());
    assert_eq!(client.height().await, Err(lost));
}
