//! The terms of a visit: their record, and a redemption that names them.

use frame_system::offchain::CreateAuthorizedTransaction;
use pallet_tokoin::{
    descriptions::{DESCRIPTION_BURST, DESCRIPTION_PAUSE},
    index,
};
use sp_keyring::Sr25519Keyring::{Alice, Dave};
use tokoin_policy::{Policy, Rule};
use tokoin_protocol::{
    device::Registration,
    message::{Rejection, Verdict},
    record::{Description, Record, SignedDescription, TrailRecord},
    storage,
    terms::{Judging, RecordedTerms, Terms, CHANGE_DETECTION},
    tokoin::{Refusal, State, TokoinId},
    Hash,
};
use tokoin_runtime::{Runtime, Tokoin};

use crate::{chain::*, door::*};

const JUDGING: Judging = Judging {
    method: CHANGE_DETECTION,
    has_contact: true,
    open: 30_000,
    held: 60_000,
    quiet: 10_000,
};

fn terms(id: &TokoinId) -> Terms {
    let urpo = urpo(id);
    let description = read(storage::description(&urpo.device));
    Terms::of(&urpo.policy, &read(storage::device(&urpo.device)).unwrap(), description.as_ref())
        .unwrap()
}

fn revise(door: &Door, change: impl FnOnce(&mut Registration)) {
    let mut registration = read(storage::device(&door.id)).unwrap();
    registration.revision += 1;
    change(&mut registration);
    send(OWNER, door.request(registration)).unwrap();
}

fn set_zone_width(door: &Door, width: u16) {
    revise(door, |registration| registration.resources[0].zones[0].x1 = width);
}

fn description(door: &Door, serial: u64, judging: Judging) -> SignedDescription {
    let records = list(Record::of(&judging));
    Description { device: door.id, serial, records }.sign(&GENESIS, &door.secret)
}

/// Says whether a block takes it.
fn describe(signed: SignedDescription) -> bool {
    let extrinsic = Runtime::create_authorized_transaction(Call::describe { signed }.into());
    apply(extrinsic).map(Result::unwrap).is_ok()
}

/// Says whether the tokoin is presented.
fn redeem_on(id: &TokoinId, terms: Hash) -> bool {
    send(COURIER, Call::redeem_on_terms { id: id.clone(), credentials: list([]), terms }).unwrap();
    urpo(id).state == State::Presented
}

#[test]
fn the_trail_shows_a_zone_that_was_shrunk_for_one_visit_and_restored() {
    let mut chain = new_chain();
    let id = chain.execute_with(|| {
        let (door, id) = (Door::of(OWNER), issue(policy([])));
        set_zone_width(&door, 60);
        door.open(&id);
        door.say(verdict(Verdict::Success)).unwrap();
        set_zone_width(&door, 100);
        id
    });
    let records: Vec<TrailRecord> = indexed(&mut chain, |at| index::trail_record(&id, at));
    let widths = records.iter().map(|it| {
        (it.entries - 1, it.record.read::<RecordedTerms>().unwrap().terms.zone.unwrap().x1)
    });
    assert_eq!(Vec::from_iter(widths), [(0, 100), (2, 60)]);
}

#[test]
fn any_change_since_the_holder_looked_refuses_a_redemption_that_names_the_terms() {
    let changes: [fn(&Door, &TokoinId); 4] = [
        |door, _| set_zone_width(door, 60),
        |door, _| revise(door, |it| it.pattern_digest = Some(Hash::repeat_byte(2))),
        |door, _| assert!(describe(description(door, 1, Judging { held: 1_000, ..JUDGING }))),
        |_, id| {
            let policy = Policy { how: list([Rule::Within { seconds: 1 }]), ..policy([]) };
            send(OWNER, Call::modify { id: id.clone(), policy }).unwrap()
        },
    ];
    for change in changes {
        with_chain(|| {
            let (door, id) = (Door::of(OWNER), issue(policy([])));
            assert!(describe(description(&door, 0, JUDGING)));
            let seen = terms(&id).digest();
            change(&door, &id);

            assert!(!redeem_on(&id, seen));
            let (mut events, now) = (events(), terms(&id).digest());
            assert_eq!(events.pop(), Some(Event::TermsChanged { tokoin: id.clone(), terms: now }));
            assert!(matches!(events.pop(), Some(Event::Refused { refusal: Refusal::Stale, .. })));
            assert!(redeem_on(&id, now));
        });
    }
}

#[test]
fn terms_outlast_a_transfer_and_a_doors_first_description() {
    with_chain(|| {
        let (door, id) = (Door::of(OWNER), issue(Policy { transfers: Some(3), ..policy([]) }));
        let seen = terms(&id).digest();
        send(COURIER, transfer(&id, Dave)).unwrap();
        send(Dave, transfer(&id, COURIER)).unwrap();
        assert!(redeem_on(&id, seen));
        assert!(describe(description(&door, 0, JUDGING)));
        door.say(tokoin_protocol::message::Report::Refuse(Refusal::LockUnavailable)).unwrap();
        assert!(redeem_on(&id, seen));
    });
}

#[test]
fn a_change_of_the_door_withdraws_a_presented_tokoin_even_if_it_is_changed_back() {
    let changes: [fn(&Door); 2] = [
        |door| [60, 100].into_iter().for_each(|width| set_zone_width(door, width)),
        |door| assert!(describe(description(door, 1, Judging { open: 1_000, ..JUDGING }))),
    ];
    for change in changes {
        with_chain(|| {
            let (door, id) = (Door::of(OWNER), issue(policy([])));
            assert!(describe(description(&door, 0, JUDGING)));
            redeem(&id).unwrap();
            let claim = door.sign(door.claim_at(None));
            change(&door);
            assert_eq!(last_refusal(), Some(Refusal::NotOffered));
            assert_eq!(Tokoin::check_message(&claim), Err(Rejection::NoSuchVisit));
            assert_eq!((urpo(&id).state, urpo(&id).uses_spent), (State::Held, 0));
        });
    }
}

#[test]
fn a_device_describes_itself_with_its_own_key_briefly_seldom_and_while_its_owner_is_active() {
    with_chain(|| {
        let door = Door::of(OWNER);
        let forger = Door { id: door.id, ..Door::unregistered(OWNER, 77) };
        assert!(!describe(description(&forger, 0, JUDGING)));
        assert!(!describe(description(&Door::unregistered(OWNER, 77), 0, JUDGING)));
        let records = list([Record { tag: 9, body: list([0; 256]) }]);
        assert!(!describe(
            Description { device: door.id, serial: 0, records }.sign(&GENESIS, &door.secret)
        ));

        let is_taken = |serial| describe(description(&door, serial, JUDGING));
        assert!((0..DESCRIPTION_BURST).all(is_taken));
        wait(DESCRIPTION_PAUSE - 1);
        assert!(!is_taken(100));
        wait(1);
        assert!(!is_taken(0) && is_taken(100) && !is_taken(101));

        wait(DESCRIPTION_PAUSE);
        let account = OWNER.to_account_id();
        send(Alice, RegistryCall::suspend { account: account.clone() }).unwrap();
        assert!(!is_taken(101));
        send(Alice, RegistryCall::enrol { account }).unwrap();
        assert!(is_taken(101));
        send(OWNER, RegistryCall::retire_device { device: door.id }).unwrap();
    });
}
