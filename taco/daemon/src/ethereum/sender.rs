//! Carries the device's messages to the contract, from an account that only pays for gas.
//!
//! One transaction is on its way at a time. If it sticks, the next message takes its nonce at a
//! higher fee, so none waits for ever behind another.

use std::time::{Duration, Instant};

use alloy_sol_types::SolCall;
use codec::Encode;
use k256::ecdsa::SigningKey;
use rand::rngs::OsRng;
use rlp::RlpStream;
use serde_json::json;
use sp_crypto_hashing::keccak_256;
use tokoin_protocol::message::SignedMessage;

use super::{
    abi::reportCall,
    response::{to_hex, Fault},
    rpc::Rpc,
};
use crate::{
    account::{address_text, Address},
    config::Ethereum,
    failure::Result,
    state::{KeyFile, StateFolder},
};

const GAS_KEY: KeyFile = KeyFile { name: "gas", prefix: "taco-secp256k1-secret-1:" };
/// Enough for any message, also where P-256 has no precompile. Only what is used is paid for.
const GAS_LIMIT: u64 = 700_000;
/// A claim, an alert and a verdict.
const MESSAGES_A_VISIT: u128 = 3;
/// How long a transaction may wait for a block: longer than one of Ethereum's slots.
const STUCK: Duration = Duration::from_secs(15);
const EIP_1559: u8 = 2;

pub enum Fate {
    Sent,
    /// An earlier transaction is still on its way.
    Waiting,
    /// The contract does not take it, as is also the case once it is recorded.
    Rejected,
}

pub struct Sender {
    rpc: Rpc,
    settings: Ethereum,
    key: SigningKey,
    last: Option<Attempt>,
}

#[derive(Clone, Copy)]
struct Attempt {
    nonce: u64,
    fees: Fees,
    /// `None` if the endpoint did not take it.
    sent: Option<Instant>,
}

/// In wei for a unit of gas.
#[derive(Clone, Copy)]
struct Fees {
    tip: u128,
    most: u128,
}

/// Makes the account that pays for gas, unless there is one, and yields its address.
pub fn ensure_gas_account(folder: &StateFolder) -> Result<String> {
    folder.ensure_secret(&GAS_KEY, || SigningKey::random(&mut OsRng).to_bytes().into())?;
    read_key(folder).map(|key| address_text(&address_of(&key)))
}

impl Sender {
    pub fn new(settings: &Ethereum, folder: &StateFolder) -> Result<Self> {
        let (rpc, key) = (Rpc::new(&settings.rpc.0), read_key(folder)?);
        Ok(Sender { rpc, settings: settings.clone(), key, last: None })
    }

    pub fn submit(&mut self, message: &SignedMessage) -> Result<Fate, Fault> {
        let account = to_hex(&address_of(&self.key));
        let nonce = self.rpc.number("eth_getTransactionCount", json!([account, "latest"]))?;
        // Compare the nonce with that of the last transaction. An endpoint that lags may name a
        // nonce that is used already.
        let unmined = self.last.filter(|last| last.nonce >= nonce);
        if unmined.and_then(|last| last.sent).is_some_and(|sent| sent.elapsed() < STUCK) {
            return Ok(Fate::Waiting);
        }
        let data = reportCall { message: message.encode().into() }.abi_encode();
        let call = json!({ "to": to_hex(&self.settings.contract), "data": to_hex(&data) });
        match self.rpc.ask("eth_call", json!([call, "latest"])) {
            Err(Fault::Reverted) => return Ok(Fate::Rejected),
            other => other?,
        };

        let fees = self.fees(unmined.map(|last| last.fees))?;
        let transaction = to_hex(&self.transaction(nonce, fees, &data)?);
        let result = self.rpc.ask("eth_sendRawTransaction", json!([transaction]));
        // Only a fee that is too low is a reason to offer more. It happens after a restart.
        let is_outbid =
            matches!(&result, Err(Fault::Other(cause)) if cause.contains("underpriced"));
        if result.is_ok() || is_outbid {
            self.last = Some(Attempt { nonce, fees, sent: result.is_ok().then(Instant::now) });
        }
        result.map(|_| Fate::Sent)
    }

    /// Whether the account can pay for a visit at today's fees.
    pub fn examine(&self) -> Result<String, Fault> {
        let account = address_text(&address_of(&self.key));
        let balance: u128 = self.rpc.number("eth_getBalance", json!([account, "latest"]))?;
        let needed = self.fees(None)?.most * u128::from(GAS_LIMIT) * MESSAGES_A_VISIT;
        let ether = |wei| format!("{:.6} ether", wei as f64 / 1e18);
        let holds = format!("{account} holds {}", ether(balance));
        match balance >= needed {
            true => Ok(holds),
            false => {
                Err(Fault::Other(format!("{holds}, and a visit needs room for {}", ether(needed))))
            }
        }
    }

    /// Twice today's price, and a quarter more than the transaction that it replaces.
    fn fees(&self, replaced: Option<Fees>) -> Result<Fees, Fault> {
        let price: u128 = self.rpc.number("eth_gasPrice", json!([]))?;
        let tip: u128 = self.rpc.number("eth_maxPriorityFeePerGas", json!([]))?;
        if price > self.settings.max_fee() {
            return Err(Fault::other("gas costs more than `max_fee_gwei`"));
        }
        let raised = |fee: u128| fee + fee / 4 + 1;
        let (least_tip, least) = replaced.map_or((0, 0), |it| (raised(it.tip), raised(it.most)));
        let most = (2 * price).max(least).min(self.settings.max_fee());
        Ok(Fees { tip: tip.max(least_tip).min(most), most })
    }

    fn transaction(&self, nonce: u64, fees: Fees, data: &[u8]) -> Result<Vec<u8>, Fault> {
        let encode = |signature: &[&[u8]]| {
            let mut list = RlpStream::new_list(9 + signature.len());
            list.append(&self.settings.chain_id.get()).append(&nonce);
            list.append(&fees.tip).append(&fees.most).append(&GAS_LIMIT);
            // The receiver, no ether, the call, and no access list.
            list.append(&&self.settings.contract[..]).append(&0_u8).append(&data).begin_list(0);
            for number in signature {
                list.append(&Vec::from_iter(number.iter().copied().skip_while(|byte| *byte == 0)));
            }
            [&[EIP_1559], &list.out()[..]].concat()
        };
        let (signature, recovery) =
            self.key.sign_prehash_recoverable(&keccak_256(&encode(&[]))).map_err(Fault::other)?;
        let (r, s) = signature.split_bytes();
        Ok(encode(&[&[recovery.to_byte()], &r, &s]))
    }
}

fn read_key(folder: &StateFolder) -> Result<SigningKey> {
    folder.read_secret(&GAS_KEY, |secret| SigningKey::from_slice(secret).ok())
}

fn address_of(key: &SigningKey) -> Address {
    let point = key.verifying_key().to_encoded_point(false);
    let hash = keccak_256(point.as_bytes().get(1..).unwrap_or_default());
    hash.last_chunk().copied().unwrap_or_default()
}
