//! Records beside a trail, a registration and a visit.

use pallet_tokoin::{index, VisitConditions};
use sp_keyring::Sr25519Keyring::Dave;
use tokoin_protocol::{
    audit::Trail,
    device::{DeviceKey, Registration},
    message::{Rejection, Report, Verdict},
    record::{claimed_hash, Description, Record, TrailRecord},
    storage, Hash,
};
use tokoin_runtime::{Runtime, Tokoin};

use crate::{chain::*, door::*};

fn record(tag: u16) -> Record {
    Record { tag, body: list([1, 2, 3]) }
}

fn description(door: &Door, serial: u64) -> Description {
    Description { device: door.id, serial, records: list([record(9)]) }
}

fn describe(door: &Door, serial: u64) -> RegistryCall {
    RegistryCall::describe_device { signed: description(door, serial).sign(&GENESIS, &door.secret) }
}

#[test]
fn records_are_indexed_in_order_under_a_running_hash_and_leave_the_trail_alone() {
    let mut chain = new_chain();
    let (id, hash) = chain.execute_with(|| {
        Door::of(OWNER);
        let id = issue(policy([]));
        let trail = read(storage::trail(&id));
        Tokoin::add_record(&id, record(7));
        assert_eq!(read(storage::trail(&id)), trail);
        revoke(&id);
        Tokoin::add_record(&id, record(8));
        let hash = read(storage::trail_records(&id));
        (id, hash)
    });
    let records: Vec<TrailRecord> =
        indexed(&mut chain, |position| index::trail_record(&id, position));
    let places = Vec::from_iter(records.iter().skip(1).map(|it| (it.entries, it.record.clone())));
    assert_eq!(places, [(2, record(7)), (3, record(8))]);
    assert_eq!(hash, Some(records.iter().fold(Trail::default(), |hash, it| it.extend(&id, hash))));
}

#[test]
fn a_description_needs_the_device_and_its_owner_and_cannot_be_replayed() {
    with_chain(|| {
        let door = Door::of(OWNER);
        let registration = read(storage::device(&door.id));
        fails(Dave, describe(&door, 5), RegistryError::OtherOwner);
        fails(OWNER, describe(&Door::unregistered(OWNER, 77), 5), RegistryError::UnknownDevice);
        let forger = Door { id: door.id, ..Door::unregistered(OWNER, 77) };
        fails(OWNER, describe(&forger, 5), RegistryError::BadDeviceSignature);
        let signed = description(&door, 5).sign(&Hash::zero(), &door.secret);
        fails(OWNER, RegistryCall::describe_device { signed }, RegistryError::BadDeviceSignature);

        send(OWNER, describe(&door, 5)).unwrap();
        assert_eq!(read(storage::description(&door.id)), Some(description(&door, 5)));
        assert_eq!(read(storage::device(&door.id)), registration);
        fails(OWNER, describe(&door, 5), RegistryError::OldDescription);
        fails(OWNER, describe(&door, 4), RegistryError::OldDescription);
        send(OWNER, describe(&door, 6)).unwrap();
    });
}

#[test]
fn a_description_ends_with_its_key_or_its_device() {
    with_chain(|| {
        let door = Door::of(OWNER);
        send(OWNER, describe(&door, 1)).unwrap();
        send(OWNER, door.request(Registration { revision: 1, ..door.registration() })).unwrap();
        assert!(read(storage::description(&door.id)).is_some());

        let rekeyed = Door { id: door.id, ..Door::unregistered(OWNER, 77) };
        let key = DeviceKey::of(&rekeyed.secret);
        send(OWNER, door.request(Registration { revision: 2, key, ..door.registration() }))
            .unwrap();
        assert_eq!(read(storage::description(&door.id)), None);

        send(OWNER, describe(&rekeyed, 1)).unwrap();
        send(OWNER, RegistryCall::retire_device { device: door.id }).unwrap();
        assert_eq!(read(storage::description(&door.id)), None);
        fails(OWNER, describe(&rekeyed, 2), RegistryError::Retired);
    });
}

#[test]
fn a_door_that_does_not_read_a_visits_conditions_cannot_claim_it() {
    with_chain(|| {
        let door = Door::of(OWNER);
        redeem(&issue(policy([]))).unwrap();
        VisitConditions::<Runtime>::set(door.id, list([record(7)]));
        let unaware = door.claim_at(None);
        assert_eq!(Tokoin::check_message(&door.sign(unaware.clone())), Err(Rejection::OutOfTurn));

        let Report::Claim { nonce, urpo, fix } = unaware else { unreachable!() };
        door.say(Report::Claim { nonce, urpo: claimed_hash(urpo, &[record(7)]), fix }).unwrap();
        assert_eq!(read(storage::visit_conditions(&door.id)), Some(list([record(7)])));
        door.say(verdict(Verdict::Success)).unwrap();
        assert_eq!(read(storage::visit_conditions(&door.id)), None);
    });
}
