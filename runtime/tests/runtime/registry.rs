use sp_core::Pair;
use sp_keyring::Sr25519Keyring::*;
use sp_runtime::transaction_validity::InvalidTransaction;
use tokoin_protocol::{
    device::{DeviceKey, Registration},
    storage,
    tokoin::Refusal,
    AccountId, Hash,
};
use tokoin_runtime::{Runtime, System};

use crate::{chain::*, door::*};

#[test]
fn only_active_participants_get_a_transaction_in() {
    with_chain(|| {
        let remark = || signed(One, frame_system::Call::<Runtime>::remark { remark: vec![] });
        let account = One.to_account_id();
        send(Alice, RegistryCall::suspend { account: account.clone() }).unwrap();
        assert_eq!(apply(remark()), Err(InvalidTransaction::BadSigner.into()));
        send(Bob, RegistryCall::enrol { account }).unwrap();
        assert_eq!(apply(remark()), Ok(Ok(())));
    });
}

#[test]
fn only_members_enrol_and_suspend_and_an_account_needs_no_balance() {
    with_chain(|| {
        let account: AccountId = sp_core::sr25519::Pair::from_seed(&[1; 32]).public().into();
        fails(Eve, RegistryCall::enrol { account: account.clone() }, RegistryError::NotMember);
        fails(
            Eve,
            RegistryCall::suspend { account: One.to_account_id() },
            RegistryError::NotMember,
        );
        fails(
            Bob,
            RegistryCall::suspend { account: Alice.to_account_id() },
            RegistryError::SuspendingMember,
        );
        send(Alice, RegistryCall::enrol { account: account.clone() }).unwrap();
        assert_eq!(System::sufficients(&account), 1);
    });
}

#[test]
fn a_derived_account_is_no_participant() {
    with_chain(|| {
        let call = Box::new(Call::create_group { name: name("couriers") }.into());
        fails(
            Eve,
            pallet_utility::Call::<Runtime>::as_derivative { index: 0, call },
            RegistryError::NotParticipant,
        );
    });
}

#[test]
fn a_registration_needs_both_the_owner_and_the_device() {
    with_chain(|| {
        let (door, other) = (Door::unregistered(OWNER, 50), Door::unregistered(OWNER, 51));
        let other_chain = door.registration().sign(&Hash::zero(), &door.secret);
        let squatting = Registration { device: door.id, ..other.registration() };
        fails(Bob, door.request(door.registration()), RegistryError::OtherOwner);
        fails(OWNER, other.request(door.registration()), RegistryError::BadDeviceSignature);
        fails(OWNER, other.request(squatting), RegistryError::BadDeviceSignature);
        fails(
            OWNER,
            RegistryCall::register_device { request: other_chain },
            RegistryError::BadDeviceSignature,
        );
        fails(
            OWNER,
            door.request(Registration { pattern_digest: None, ..door.registration() }),
            RegistryError::BadZone,
        );

        send(OWNER, door.request(door.registration())).unwrap();
        assert_eq!(read(storage::device(&door.id)), Some(door.registration()));
        assert_eq!(
            read(storage::resource(&OWNER.to_account_id(), &name("front-door"))),
            Some(door.id)
        );
        fails(OWNER, door.request(door.registration()), RegistryError::WrongRevision);
        fails(OWNER, other.request(other.registration()), RegistryError::ResourceTaken);
    });
}

#[test]
fn a_revision_is_signed_by_the_key_on_chain_and_keeps_the_owner() {
    with_chain(|| {
        let (door, next) = (Door::of(OWNER), Door::unregistered(OWNER, 51));
        let revised =
            Registration { revision: 1, key: DeviceKey::of(&next.secret), ..door.registration() };
        let stolen = Registration { owner: Bob.to_account_id(), ..revised.clone() };
        fails(OWNER, next.request(revised.clone()), RegistryError::BadDeviceSignature);
        fails(Bob, door.request(stolen), RegistryError::OtherOwner);
        send(OWNER, door.request(revised)).unwrap();

        redeem(&issue(policy([]))).unwrap();
        assert!(door.say(door.claim_at(None)).is_err());
        assert_eq!(Door { id: door.id, ..next }.claim(None), Ok(()));
    });
}

#[test]
fn a_resource_that_is_no_longer_offered_does_not_open() {
    with_chain(|| {
        let (door, id) = (Door::of(OWNER), issue(policy([])));
        redeem(&id).unwrap();
        send(
            OWNER,
            door.request(Registration { revision: 1, resources: list([]), ..door.registration() }),
        )
        .unwrap();
        assert_eq!((last_refusal(), door.visit()), (Some(Refusal::NotOffered), None));
        assert_eq!(redeem(&id), Err(Refusal::NotOffered));
    });
}
