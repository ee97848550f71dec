//! Managers, who act for an owner within a mandate.

use pallet_tokoin::index;
use sp_keyring::Sr25519Keyring::{self as Person, *};
use tokoin_policy::{Policy, Rule};
use tokoin_protocol::{
    mandate::{Mandate, SignedBy},
    record::TrailRecord,
    storage,
    tokoin::TokoinId,
};

use crate::{chain::*, door::*, invitations::inviting};

const MANAGER: Person = Dave;

pub fn unbounded() -> Mandate {
    let doors = list([policy([]).what.resource]);
    Mandate { doors, zone: None, longest_visit_seconds: None, visits: None }
}

fn appoint(mandate: Mandate) {
    send(OWNER, Call::set_manager { manager: MANAGER.to_account_id(), mandate }).unwrap();
}

fn minting(policy: Policy) -> Call {
    Call::create_as_manager { owner: OWNER.to_account_id(), policy, to: COURIER.to_account_id() }
}

fn modifying(id: &TokoinId, policy: Policy) -> Call {
    Call::modify { id: id.clone(), policy }
}

fn id(number: u32) -> TokoinId {
    TokoinId { owner: OWNER.to_account_id(), number }
}

fn withdrawal() -> Call {
    Call::withdraw_manager { owner: OWNER.to_account_id(), manager: MANAGER.to_account_id() }
}

#[test]
fn a_manager_mints_modifies_and_revokes_until_withdrawn_and_the_trail_names_it() {
    let mut chain = new_chain();
    chain.execute_with(|| {
        let door = Door::of(OWNER);
        fails(MANAGER, minting(policy([])), Error::NotOwner);
        appoint(unbounded());
        send(MANAGER, minting(policy([]))).unwrap();
        send(OWNER, modifying(&id(1), policy([]))).unwrap();
        send(MANAGER, modifying(&id(1), policy([]))).unwrap();
        send(MANAGER, Call::revoke { id: id(1) }).unwrap();
        send(MANAGER, minting(policy([]))).unwrap();
        assert_eq!(read(storage::quota::usage(&OWNER.to_account_id())).unwrap().tokoins, 1);

        fails(Bob, withdrawal(), Error::NotOwner);
        send(OWNER, withdrawal()).unwrap();
        for call in [minting(policy([])), modifying(&id(2), policy([])), Call::revoke { id: id(2) }]
        {
            fails(MANAGER, call, Error::NotOwner);
        }
        door.open(&id(2));
        assert_eq!(tokoin_runtime::try_state(), Ok(()));
    });
    let records: Vec<TrailRecord> = indexed(&mut chain, |at| index::trail_record(&id(1), at));
    let signed = records.iter().filter_map(|it| {
        let SignedBy { manager, first } = it.record.read()?;
        (manager == MANAGER.to_account_id()).then_some(first..it.entries)
    });
    assert_eq!(Vec::from_iter(signed), [0..2, 3..4, 4..5]);
}

#[test]
fn a_mandate_covers_only_its_doors() {
    with_chain(|| {
        let door = Door::of(OWNER);
        let mut shed = door.registration();
        let (mut second, mut at_shed) = (shed.resources[0].clone(), policy([]));
        (second.name, at_shed.what.resource, shed.revision) = (name("shed"), name("shed"), 1);
        shed.resources.try_push(second).unwrap();
        let mandate = Mandate { doors: list([name("shed")]), ..unbounded() };
        let appointing = Call::set_manager { manager: MANAGER.to_account_id(), mandate };
        fails(OWNER, appointing.clone(), Error::UnknownResource);
        send(OWNER, door.request(shed)).unwrap();
        send(OWNER, appointing).unwrap();

        let (front, back) = (issue(policy([])), issue(at_shed.clone()));
        for call in [
            minting(policy([])),
            inviting(OWNER.to_account_id(), [policy([])]),
            modifying(&front, at_shed.clone()),
            modifying(&back, policy([])),
            Call::revoke { id: front },
        ] {
            fails(MANAGER, call, Error::DoorNotManaged);
        }
        send(MANAGER, inviting(OWNER.to_account_id(), [at_shed])).unwrap();
        send(MANAGER, Call::cancel_invitation { invitation: id(3) }).unwrap();
    });
}

#[test]
fn a_shop_keeps_to_its_zone_its_longest_visit_its_number_and_its_own_tokoins() {
    with_chain(|| {
        let (door, owners) = (Door::of(OWNER), issue(policy([])));
        let zone = door.registration().resources[0].zones[0].name.clone();
        let parcel = |uses, seconds| {
            let how = list([Rule::Within { seconds }, Rule::StayIn(zone.clone())]);
            Policy { uses, how, ..policy([]) }
        };
        let (longest_visit_seconds, visits) = (Some(300), Some(3));
        appoint(Mandate { zone: Some(zone.clone()), longest_visit_seconds, visits, ..unbounded() });

        let anywhere = Policy { how: list([Rule::Within { seconds: 1 }]), ..policy([]) };
        let all_day = Policy { how: list([Rule::StayIn(zone.clone())]), ..policy([]) };
        fails(MANAGER, minting(anywhere), Error::ZoneNotAllowed);
        fails(MANAGER, minting(parcel(1, 301)), Error::VisitTooLong);
        fails(MANAGER, minting(all_day), Error::VisitTooLong);
        fails(MANAGER, minting(parcel(4, 300)), Error::NoVisitsLeft);
        fails(MANAGER, modifying(&owners, parcel(1, 300)), Error::NotMinter);
        fails(MANAGER, Call::revoke { id: owners }, Error::NotMinter);

        send(MANAGER, minting(parcel(2, 300))).unwrap();
        fails(MANAGER, modifying(&id(2), parcel(2, 301)), Error::VisitTooLong);
        fails(MANAGER, modifying(&id(2), parcel(4, 300)), Error::NoVisitsLeft);
        send(MANAGER, modifying(&id(2), parcel(3, 60))).unwrap();
        send(MANAGER, Call::revoke { id: id(2) }).unwrap();
        fails(MANAGER, minting(parcel(1, 300)), Error::NoVisitsLeft);
        fails(MANAGER, Call::reissue { id: id(2), policy: parcel(1, 300) }, Error::NotOwner);
    });
}

#[test]
fn a_suspended_owners_manager_does_nothing_but_resign() {
    with_chain(|| {
        let (_door, owners) = (Door::of(OWNER), issue(policy([])));
        appoint(unbounded());
        fails(MANAGER, Call::reissue { id: owners.clone(), policy: policy([]) }, Error::NotOwner);
        send(Alice, RegistryCall::suspend { account: OWNER.to_account_id() }).unwrap();
        fails(MANAGER, minting(policy([])), Error::OwnerSuspended);
        fails(MANAGER, modifying(&owners, policy([])), Error::OwnerSuspended);
        send(MANAGER, withdrawal()).unwrap();
        fails(MANAGER, withdrawal(), Error::NoMandate);
    });
}
