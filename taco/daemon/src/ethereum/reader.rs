//! Turns the contract's `door` into the snapshot that the controller would otherwise prove.

use std::{
    thread,
    time::{Duration, Instant},
};

use alloy_primitives::{B256, U256};
use alloy_sol_types::{SolCall, SolEvent};
use codec::DecodeAll;
use serde_json::json;
use sp_crypto_hashing::keccak_256;
use taco_core::follower::{Age, Snapshot};
use tokoin_policy::{Condition, Finding, Findings, Policy, Reason};
use tokoin_protocol::{
    device::{DeviceId, Registration},
    tokoin::{TokoinId, Visit, VisitId},
    BlockNumber,
};

use super::{
    abi::{doorCall, doorReturn, Created, Modified, OpenVisit},
    response::{from_hex, to_hex, Fault},
    rpc::Rpc,
};
use crate::{account, config::Ethereum};

/// The controller asks far more often than an endpoint would bear.
const PAUSE: Duration = Duration::from_millis(100);

pub struct Reader {
    rpc: Rpc,
    settings: Ethereum,
    device: DeviceId,
    asked: Option<Instant>,
    /// The last question and its answer. `None` after a fault, when the chain's id is checked again.
    answered: Option<(Option<VisitId>, Snapshot)>,
    /// The last policy, by its hash.
    policy: Option<(B256, Policy)>,
}

impl Reader {
    pub fn new(settings: &Ethereum, device: DeviceId) -> Self {
        let rpc = Rpc::new(&settings.rpc.0);
        Reader {
            rpc,
            settings: settings.clone(),
            device,
            asked: None,
            answered: None,
            policy: None,
        }
    }

    /// The newest block that has its confirmations.
    pub fn snapshot(&mut self, last: Option<VisitId>) -> Result<Snapshot, Fault> {
        thread::sleep(self.asked.map_or(Duration::ZERO, |it| PAUSE.saturating_sub(it.elapsed())));
        self.asked = Some(Instant::now());
        let answered = self.answered.take();
        if answered.is_none() {
            self.check_chain()?;
        }
        let head: BlockNumber = self.rpc.number("eth_blockNumber", json!([]))?;
        let number = head.saturating_sub(self.settings.confirmations.0);
        let snapshot = match answered {
            Some((asked, snapshot)) if asked == last && snapshot.number == number => snapshot,
            _ => self.read(number, last.as_ref())?,
        };
        self.answered = Some((last, snapshot.clone()));
        Ok(snapshot)
    }

    fn check_chain(&self) -> Result<(), Fault> {
        let found: u64 = self.rpc.number("eth_chainId", json!([]))?;
        let wanted = self.settings.chain_id.get();
        let fault = || Fault::Other(format!("it serves chain {found}, and `chain_id` is {wanted}"));
        (found == wanted).then_some(()).ok_or_else(fault)
    }

    fn read(&mut self, number: BlockNumber, last: Option<&VisitId>) -> Result<Snapshot, Fault> {
        let key = last.and_then(key_of).unwrap_or_default();
        let data = to_hex(&doorCall { device: self.device.0.into(), last: key }.abi_encode());
        let call = json!({ "to": to_hex(&self.settings.contract), "data": data });
        let answer = self.rpc.ask("eth_call", json!([call, format!("{number:#x}")]))?;
        let foreign = || Fault::other("there is no Tokoin contract at `contract`");
        let doorReturn { time, visit, awaitsVerdict: awaits_verdict, registration } =
            from_hex(&answer)
                .and_then(|answer| doorCall::abi_decode_returns_validate(&answer).ok())
                .ok_or_else(foreign)?;
        let registration = match &registration[..] {
            [] => None,
            mut bytes => Some(Registration::decode_all(&mut bytes).map_err(|_| foreign())?),
        };

        let visit = match visit.id() {
            Some(id) => {
                let policy = self.policy_of(&visit)?;
                Some(visit.with(id, policy))
            }
            None => None,
        };
        let settled = last.filter(|_| !awaits_verdict).cloned();
        Ok(Snapshot {
            number,
            time: time.to(),
            registration,
            description: None,
            visit,
            conditions: Default::default(),
            sealed: Default::default(),
            settled,
            // The contracts take no notices, and the endpoint is trusted for its newest block too.
            tallies: Some(Vec::new()),
            age: Age::Current,
        })
    }

    /// The policy from the tokoin's events that has the hash which the contract stores.
    fn policy_of(&mut self, visit: &OpenVisit) -> Result<Policy, Fault> {
        if let Some((_, policy)) = self.policy.as_ref().filter(|it| it.0 == visit.policyHash) {
            return Ok(policy.clone());
        }
        let block = format!("{:#x}", visit.policyBlock);
        let events =
            [Created::SIGNATURE_HASH, Modified::SIGNATURE_HASH].map(|hash| to_hex(&hash.0));
        let filter = json!({
            "address": to_hex(&self.settings.contract),
            "fromBlock": block,
            "toBlock": block,
            "topics": [events, to_hex(&visit.tokoin.to_be_bytes::<32>())],
        });
        let logs = self.rpc.ask("eth_getLogs", json!([filter]))?;
        let bytes = (logs.as_array().into_iter().flatten())
            // The two events have the same data.
            .filter_map(|log| Created::abi_decode_data(&from_hex(log.get("data")?)?).ok())
            .map(|(_, policy)| policy)
            .find(|bytes| keccak_256(bytes) == visit.policyHash.0)
            .ok_or_else(|| {
                Fault::other("no event holds a policy with the presented tokoin's hash")
            })?;
        // Check the policy. The contract cannot read a policy, so nothing has checked this one yet.
        let flawed = |cause: String| {
            Fault::Other(format!("the presented tokoin's policy is unfit: {cause}"))
        };
        let policy =
            Policy::decode_all(&mut &bytes[..]).map_err(|_| flawed("it does not decode".into()))?;
        policy.check().map_err(|flaw| flawed(flaw.to_string()))?;
        self.policy = Some((visit.policyHash, policy.clone()));
        Ok(policy)
    }
}

impl OpenVisit {
    /// `None` if the device has no visit. A token's id is its owner's address and then its number.
    fn id(&self) -> Option<VisitId> {
        let id: [u8; 32] = self.tokoin.to_be_bytes();
        let (rest, number) = id.split_last_chunk()?;
        let (owner, number) =
            (account::of_address(rest.last_chunk()?), u32::from_be_bytes(*number));
        (number != 0).then_some(VisitId { tokoin: TokoinId { owner, number }, entry: self.entry })
    }

    fn with(self, id: VisitId, policy: Policy) -> Visit {
        // The controller takes only these two from the ledger, and evaluates the rest itself.
        let findings = policy.conditions.iter().map(|condition| match condition {
            Condition::Group(group) if *group != 0 && self.groups.contains(group) => Finding::True,
            Condition::Group(_) => Finding::Unknown(Reason::NoWitness),
            Condition::Contract(_) => Finding::of_contract(None),
            _ => Finding::Deferred,
        });
        Visit {
            id,
            urpo: self.urpo.0.into(),
            subject: account::of_address(&self.subject.into_array()),
            findings: Findings::truncate_from(findings.collect()),
            policy,
            door_code: self.hasDoorCode.then_some(self.doorCode),
            claim: self.claimed.then_some(self.nonce.0),
            deadline: self.deadline.to(),
        }
    }
}

/// The key under which the contract keeps a visit.
fn key_of(VisitId { tokoin, entry }: &VisitId) -> Option<U256> {
    let owner = account::address_of(&tokoin.owner)?;
    U256::try_from_be_slice(
        &[&owner[..], &tokoin.number.to_be_bytes(), &entry.to_be_bytes()].concat(),
    )
}
