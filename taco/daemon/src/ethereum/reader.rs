//! Turns the contract's `door` into the snapshot that the controller would otherwise prove.

use std::{
    thread,
    time::{Duration, Instant},
};

use codec::DecodeAll;
use serde_json::json;
use sp_crypto_hashing::keccak_256;
use taco_core::controller::Snapshot;
use tokoin_policy::{Condition, Finding, Findings, GroupId, Millis, Policy, Reason, MAX_GROUPS};
use tokoin_protocol::{
    device::{DeviceId, Registration},
    message::Nonce,
    tokoin::{DoorCode, TokoinId, Visit, VisitId},
    AccountId, BlockNumber,
};

use super::{
    abi::{self, Word, Words},
    response::{from_hex, to_hex, Fault},
    rpc::Rpc,
};
use crate::{account, config::Ethereum};

/// The controller asks far more often than an endpoint would bear.
const PAUSE: Duration = Duration::from_millis(100);
const POLICY_EVENTS: [&str; 2] =
    ["Created(uint256,uint32,bytes)", "Modified(uint256,uint32,bytes)"];

pub struct Reader {
    rpc: Rpc,
    settings: Ethereum,
    device: DeviceId,
    asked: Option<Instant>,
    /// The last question and its answer. `None` after a fault, when the chain's id is checked again.
    answered: Option<(Option<VisitId>, Snapshot)>,
    /// The last policy, by its hash.
    policy: Option<(Word, Policy)>,
}

/// What `door` returns.
struct Door {
    time: Millis,
    visit: OpenVisit,
    awaits_verdict: bool,
    registration: Option<Registration>,
}

/// The contract's struct of this name.
struct OpenVisit {
    tokoin: [u8; 24],
    entry: u32,
    urpo: Word,
    subject: AccountId,
    policy_hash: Word,
    policy_block: u64,
    deadline: Millis,
    claim: Option<Nonce>,
    door_code: Option<DoorCode>,
    groups: Vec<GroupId>,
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
        let arguments = [self.device.0, last.and_then(key_of).unwrap_or_default()].concat();
        let data = to_hex(&abi::call("door(bytes32,uint256)", &arguments));
        let call = json!({ "to": to_hex(&self.settings.contract), "data": data });
        let answer = self.rpc.ask("eth_call", json!([call, format!("{number:#x}")]))?;
        let Door { time, visit, awaits_verdict, registration } = (from_hex(&answer))
            .and_then(|answer| Door::decode(&mut Words::new(&answer)))
            .ok_or_else(|| Fault::other("there is no Tokoin contract at `contract`"))?;

        let visit = match visit.id() {
            Some(id) => {
                let policy = self.policy_of(&visit)?;
                Some(visit.with(id, policy))
            }
            None => None,
        };
        let settled = last.filter(|_| !awaits_verdict).cloned();
        Ok(Snapshot { number, time, registration, visit, settled })
    }

    /// The policy from the tokoin's events that has the hash which the contract stores.
    fn policy_of(&mut self, visit: &OpenVisit) -> Result<Policy, Fault> {
        if let Some((_, policy)) = self.policy.as_ref().filter(|it| it.0 == visit.policy_hash) {
            return Ok(policy.clone());
        }
        let block = format!("{:#x}", visit.policy_block);
        let events = POLICY_EVENTS.map(|event| to_hex(&keccak_256(event.as_bytes())));
        let filter = json!({
            "address": to_hex(&self.settings.contract),
            "fromBlock": block,
            "toBlock": block,
            "topics": [events, to_hex(&abi::word(&visit.tokoin))],
        });
        let logs = self.rpc.ask("eth_getLogs", json!([filter]))?;
        let bytes = (logs.as_array().into_iter().flatten())
            .filter_map(|log| policy_in(&from_hex(log.get("data")?)?))
            .find(|bytes| keccak_256(bytes) == visit.policy_hash)
            .ok_or_else(|| {
                Fault::other("no event holds a policy with the presented tokoin's hash")
            })?;
        // The contract cannot read a policy, so nothing has checked this one yet.
        let flawed = |cause: String| {
            Fault::Other(format!("the presented tokoin's policy is unfit: {cause}"))
        };
        let policy =
            Policy::decode_all(&mut &bytes[..]).map_err(|_| flawed("it does not decode".into()))?;
        policy.check().map_err(|flaw| flawed(flaw.to_string()))?;
        self.policy = Some((visit.policy_hash, policy.clone()));
        Ok(policy)
    }
}

impl Door {
    fn decode(words: &mut Words) -> Option<Self> {
        Some(Door {
            time: words.number()?,
            visit: OpenVisit::decode(words)?,
            awaits_verdict: words.flag()?,
            registration: match words.bytes()? {
                [] => None,
                mut bytes => Some(Registration::decode_all(&mut bytes).ok()?),
            },
        })
    }
}

impl OpenVisit {
    fn decode(words: &mut Words) -> Option<Self> {
        Some(OpenVisit {
            tokoin: words.low()?,
            entry: words.number()?,
            urpo: words.word()?,
            subject: account::of_address(&words.low()?),
            policy_hash: words.word()?,
            policy_block: words.number()?,
            deadline: words.number()?,
            claim: words.flag()?.then_some(*words.word()?.first_chunk()?),
            door_code: words.flag()?.then_some(words.number()?),
            groups: (0..MAX_GROUPS).map(|_| words.number()).collect::<Option<_>>()?,
        })
    }

    /// `None` if the device has no visit.
    fn id(&self) -> Option<VisitId> {
        let owner = account::of_address(self.tokoin.first_chunk()?);
        let number = u32::from_be_bytes(*self.tokoin.last_chunk()?);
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
        let findings = Findings::truncate_from(findings.collect());
        let OpenVisit { urpo, subject, door_code, claim, deadline, .. } = self;
        Visit { id, urpo: urpo.into(), subject, policy, findings, door_code, claim, deadline }
    }
}

/// The key under which the contract keeps a visit.
fn key_of(VisitId { tokoin, entry }: &VisitId) -> Option<Word> {
    let owner = account::address_of(&tokoin.owner)?;
    Some(abi::word(&[&owner[..], &tokoin.number.to_be_bytes(), &entry.to_be_bytes()].concat()))
}

/// The data of `Created` and `Modified` is the entry, and then the policy.
fn policy_in(data: &[u8]) -> Option<Vec<u8>> {
    let mut words = Words::new(data);
    words.word().and_then(|_| words.bytes()).map(Vec::from)
}
