//! Policy contracts, as the Wasm that `scripts/build-contracts` makes.

mod approval;
mod rental;
mod unruly;

use codec::{Decode, DecodeAll, Encode};
use frame_support::weights::Weight;
use pallet_contracts::{Code, CollectEvents, DebugInfo, Determinism};
use pallet_tokoin::PolicyContracts;
use sp_keyring::Sr25519Keyring as Person;
use tokoin_policy::{Condition, Policy, Reason};
use tokoin_protocol::tokoin::{Refusal, TokoinId};
use tokoin_runtime::{AccountId, Balance, Balances, Contracts, Runtime, System};

use crate::door::*;

const UNIT: Balance = 1_000_000_000_000;
const HOUR: u64 = 60 * 60_000;
const LIMIT: Weight = <Runtime as pallet_tokoin::Config>::Contracts::WEIGHT_LIMIT;

const NO: Result<(), Refusal> =
    Err(Refusal::Policy { condition: 0, reason: Reason::ContractRefused });
const UNKNOWN: Result<(), Refusal> =
    Err(Refusal::Policy { condition: 0, reason: Reason::ContractFailed });

struct Contract {
    name: &'static str,
    address: AccountId,
}

fn built(file: &str) -> Vec<u8> {
    let path = format!("{}/../ink-contracts/build/{file}", env!("CARGO_MANIFEST_DIR"));
    std::fs::read(path).expect("run scripts/build-contracts first")
}

/// As ink! derives it from a label.
fn selector(label: &str) -> [u8; 4] {
    sp_io::hashing::blake2_256(label.as_bytes())[..4].try_into().unwrap()
}

/// What a message returned, or the name of its `Error`.
fn outcome<T: Decode>(contract: &str, data: &[u8]) -> Result<T, String> {
    if let [0, 1, index, ..] = data {
        let metadata: serde_json::Value =
            serde_json::from_slice(&built(&format!("{contract}.json"))).unwrap();
        let mut types = metadata["types"].as_array().unwrap().iter().map(|entry| &entry["type"]);
        let error = types.find(|ty| ty["path"][2] == "Error").unwrap();
        let variant = &error["def"]["variant"]["variants"][usize::from(*index)];
        return Err(variant["name"].as_str().unwrap().into());
    }
    Ok(T::decode(&mut data.strip_prefix(&[0, 0]).unwrap()).unwrap())
}

fn balance(who: &AccountId) -> Balance {
    Balances::free_balance(who)
}

fn naming(contract: &Contract) -> Policy {
    policy([Condition::Contract(contract.address.clone())])
}

impl Contract {
    fn deploy(name: &'static str, value: Balance, arguments: impl Encode) -> Result<Self, String> {
        let made = Contracts::bare_instantiate(
            OWNER.to_account_id(),
            value,
            Weight::MAX,
            None,
            Code::Upload(built(&format!("{name}.wasm"))),
            (selector("new"), arguments).encode(),
            System::event_count().encode(),
            DebugInfo::Skip,
            CollectEvents::Skip,
        );
        let made = made.result.unwrap();
        outcome(name, &made.result.data).map(|()| Contract { name, address: made.account_id })
    }

    fn run(&self, who: impl Into<AccountId>, value: Balance, input: Vec<u8>) -> (Vec<u8>, Weight) {
        let ran = Contracts::bare_call(
            who.into(),
            self.address.clone(),
            value,
            Weight::MAX,
            None,
            input,
            DebugInfo::Skip,
            CollectEvents::Skip,
            Determinism::Enforced,
        );
        (ran.result.unwrap().data, ran.gas_required)
    }

    fn pay<T: Decode>(
        &self,
        who: Person,
        value: Balance,
        message: &str,
        arguments: impl Encode,
    ) -> Result<T, String> {
        outcome(self.name, &self.run(who, value, (selector(message), arguments).encode()).0)
    }

    fn call(&self, who: Person, message: &str, arguments: impl Encode) -> Result<(), String> {
        self.pay(who, 0, message, arguments)
    }

    /// Asserts that a yes to the tokoin's holder takes at most a quarter of the limit.
    #[track_caller]
    fn answers_with_room_to_spare(&self, id: &TokoinId) {
        let urpo = urpo(id);
        let request = (1_u8, id, urpo.holder, urpo.policy.what, urpo.uses_spent);
        let (answer, gas) = self.run(COURIER, 0, (b"tokn", request).encode());
        println!("{} answers for {gas:?}", self.name);
        assert_eq!(Result::<bool, ()>::decode_all(&mut &answer[..]), Ok(Ok(true)));
        assert!((gas * 4).all_lte(LIMIT), "{gas:?}");
    }
}

#[track_caller]
fn refuses<T>(outcome: Result<T, String>, error: &str) {
    assert_eq!(outcome.err().as_deref(), Some(error));
}
