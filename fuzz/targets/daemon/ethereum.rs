//! The answers of an Ethereum endpoint, with the fuzzer in place of the endpoint.

#[path = "../../../taco/daemon/src/ethereum/abi.rs"]
mod abi;
#[path = "../../../taco/daemon/src/ethereum/reader.rs"]
mod reader;
#[path = "../../../taco/daemon/src/ethereum/response.rs"]
mod response;

use std::sync::LazyLock;

use alloy_primitives::U256;
use alloy_sol_types::SolEvent;
use serde_json::json;
use sp_crypto_hashing::keccak_256;
use tokoin_fuzz::{as_file, recorded_policy, texts};
use tokoin_policy::MAX_GROUPS;

use crate::config::{Config, Ethereum, Ledger};

/// In the answer of `door`: the words of the policy's hash and the nonce, and how many words come before the
/// registration.
const HASH_WORD: usize = 5;
const NONCE_WORD: usize = 9;
const HEAD_WORDS: usize = 14 + MAX_GROUPS as usize;

static SETTINGS: LazyLock<Ethereum> = LazyLock::new(|| {
    let config = Config::read(&as_file("ethereum.toml", &crate::recorded("ethereum.toml")));
    match config.unwrap().ledger() {
        Ok(Ledger::Ethereum(settings)) => settings.clone(),
        _ => panic!("the recorded door is not on Ethereum"),
    }
});

pub fn seeds() -> impl Iterator<Item = Vec<u8>> {
    let bodies = [r#"{"id":1,"result":"0x1f"}"#, r#"{"error":{"code":3,"message":"reverted"}}"#];
    texts(bodies).into_iter().chain([presented()])
}

/// A presented tokoin whose numbers are all 1, at a door with no registration.
fn presented() -> Vec<u8> {
    let policy = recorded_policy();
    let word = |number: usize| U256::from(number).to_be_bytes::<32>();
    let mut words = vec![word(1); HEAD_WORDS - 1];
    words[NONCE_WORD] = word(0);
    words.extend([word(32 * HEAD_WORDS), word(0)]);
    [&(policy.len() as u16).to_le_bytes()[..], &policy, &words.concat()].concat()
}

/// The bytes serve as a whole JSON-RPC body, and as the contract's data inside one.
pub fn door(bytes: &[u8]) -> Option<()> {
    body(bytes).or(contract_data(bytes))
}

/// A number or bytes are only ever taken from hexadecimal text.
fn body(bytes: &[u8]) -> Option<()> {
    let result = response::read(bytes, 200).ok()?;
    response::number::<u64>(&result).map(drop).or(response::from_hex(&result).map(drop))?;
    assert!(result.as_str().is_some_and(|text| text.starts_with("0x") && text.is_ascii()));
    Some(())
}

/// A policy after its length, and then the answer of `door`. No unsound policy reaches the controller.
fn contract_data(bytes: &[u8]) -> Option<()> {
    let (length, rest) = bytes.split_first_chunk()?;
    let (policy, answer) = rest.split_at_checked(u16::from_le_bytes(*length).into())?;
    let mut answer = answer.to_vec();
    // The fuzzer would never find the hash.
    answer.as_chunks_mut().0.get_mut(HASH_WORD).map(|word| *word = keccak_256(policy))?;
    let event =
        abi::Created { tokoin: U256::ZERO, entry: 0, policy: policy.to_vec().into() }.encode_data();
    rpc::ANSWERS.set(json!({
        "eth_call": response::to_hex(&answer),
        "eth_getLogs": [{ "data": response::to_hex(&event) }],
    }));

    let snapshot = reader::Reader::new(&SETTINGS, Default::default()).snapshot(None).ok()?;
    let visit = snapshot.visit?;
    assert_eq!(visit.policy.check(), Ok(()));
    assert_eq!(visit.findings.len(), visit.policy.conditions.len());
    Some(())
}

/// Stands in for the daemon's JSON-RPC client.
mod rpc {
    use std::cell::RefCell;

    use serde_json::Value;

    use super::response::Fault;
    use crate::endpoint::Endpoint;

    thread_local! {
        /// By method.
        pub static ANSWERS: RefCell<Value> = const { RefCell::new(Value::Null) };
    }

    pub struct Rpc;

    impl Rpc {
        pub fn new(_: &Endpoint) -> Self {
            Rpc
        }

        pub fn ask(&self, method: &str, _: Value) -> Result<Value, Fault> {
            Ok(ANSWERS.with_borrow(|answers| answers[method].clone()))
        }

        /// The chain's id, which serves as its height too.
        pub fn number<T: TryFrom<u64>>(&self, _: &str, _: Value) -> Result<T, Fault> {
            super::SETTINGS.chain_id.get().try_into().map_err(|_| Fault::other("too large"))
        }
    }
}
