//! Keys that enrol and raise quotas for a member.

use pallet_registry::{Item, MAX_RAISE};
use sp_keyring::Sr25519Keyring::{self as Person, *};
use tokoin_protocol::storage::{self, quota::Quota};
use tokoin_runtime::{AccountId, Registry};

use crate::{chain::*, door::OWNER};

const DESK: Person = DaveStash;

fn naming(enroller: Person, budget: Option<u32>) -> RegistryCall {
    RegistryCall::set_enroller { enroller: enroller.to_account_id(), budget }
}

fn enrolling(seed: u8) -> RegistryCall {
    RegistryCall::enrol { account: AccountId::new([seed; 32]) }
}

fn default() -> Quota {
    read(storage::quota::default()).unwrap()
}

fn raising(devices: u32) -> RegistryCall {
    let quota = Some(Quota { devices, ..default() });
    RegistryCall::raise_quota { account: OWNER.to_account_id(), quota }
}

fn left() -> u32 {
    read(storage::account::enroller(&DESK.to_account_id())).unwrap().1
}

#[test]
fn an_enroller_enrols_within_its_budget_and_lifts_no_suspension() {
    with_chain(|| {
        fails(OWNER, naming(DESK, Some(2)), RegistryError::NotMember);
        send(Alice, naming(DESK, Some(2))).unwrap();
        fails(Bob, naming(DESK, None), RegistryError::OtherMember);
        fails(DESK, naming(OWNER, Some(1)), RegistryError::NotMember);
        let account = OWNER.to_account_id();
        fails(DESK, RegistryCall::suspend { account: account.clone() }, RegistryError::NotMember);
        send(Alice, RegistryCall::suspend { account: account.clone() }).unwrap();
        fails(DESK, RegistryCall::enrol { account }, RegistryError::LiftingSuspension);

        [1, 2].into_iter().for_each(|seed| send(DESK, enrolling(seed)).unwrap());
        fails(DESK, enrolling(3), RegistryError::OverBudget);
        send(Alice, naming(DESK, None)).unwrap();
        fails(DESK, enrolling(3), RegistryError::NotMember);
    });
}

#[test]
fn a_raised_quota_costs_its_multiple_and_comes_back_when_lowered() {
    with_chain(|| {
        let devices = default().devices;
        send(Alice, naming(DESK, Some(3))).unwrap();
        send(DESK, raising(devices + 1)).unwrap();
        assert_eq!((Registry::quota_of(&OWNER.to_account_id()).devices, left()), (devices + 1, 2));
        send(DESK, raising(4 * devices)).unwrap();
        fails(DESK, raising(4 * devices + 1), RegistryError::OverBudget);
        fails(DESK, raising(devices - 1), RegistryError::BadRaise);
        fails(DESK, raising(MAX_RAISE * devices + 1), RegistryError::BadRaise);

        send(Bob, naming(BobStash, Some(9))).unwrap();
        fails(BobStash, raising(devices), RegistryError::OtherMember);
        let account = OWNER.to_account_id();
        send(DESK, RegistryCall::raise_quota { account: account.clone(), quota: None }).unwrap();
        assert_eq!(left(), 3);
        Registry::set_quota(&account, Some(Quota { devices: 0, ..default() })).unwrap();
        fails(DESK, raising(devices), RegistryError::QuotaVoted);
    });
}

#[test]
fn a_raise_comes_back_only_to_its_enroller_and_only_if_it_is_not_in_use() {
    with_chain(|| {
        let (account, devices) = (OWNER.to_account_id(), default().devices);
        let lowering = RegistryCall::raise_quota { account: account.clone(), quota: None };
        send(Alice, naming(DESK, Some(1))).unwrap();
        send(DESK, raising(devices + 1)).unwrap();
        (0..=devices).for_each(|_| Registry::occupy(&account, Item::Device).unwrap());
        fails(DESK, lowering.clone(), RegistryError::QuotaInUse);
        (0..=devices).for_each(|_| Registry::vacate(&account, Item::Device));

        send(Alice, naming(BobStash, Some(0))).unwrap();
        send(BobStash, lowering).unwrap();
        fails(BobStash, enrolling(1), RegistryError::OverBudget);
    });
}
