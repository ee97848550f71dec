//! A device's notices about its door.

use codec::{DecodeAll, Encode};
use frame_system::offchain::CreateAuthorizedTransaction;
use pallet_tokoin::index;
use sp_keyring::Sr25519Keyring::Dave;
use tokoin_protocol::{
    message::{Rejection, SignedMessage, Verdict},
    notice::{Incident::*, Notice, SignedNotice, Word, MAX_NOTICES},
    record::TrailRecord,
    storage,
    tokoin::VisitId,
    Hash,
};
use tokoin_runtime::{Runtime, Tokoin};

use crate::{chain::*, door::*};

/// A whole visit, which spends its tokoin.
fn visit(door: &Door) -> VisitId {
    door.open(&issue(policy([])));
    let visit = door.visit().unwrap().id;
    door.say(verdict(Verdict::Success)).unwrap();
    visit
}

fn notice(door: &Door, visit: &VisitId, number: u8, code: u16) -> SignedNotice {
    let word = Word::Incident { number, code };
    Notice { device: door.id, visit: visit.clone(), word }.sign(&GENESIS, &door.secret)
}

/// Says whether a block takes it.
fn notify(signed: SignedNotice) -> bool {
    let extrinsic = Runtime::create_authorized_transaction(Call::notify { signed }.into());
    apply(extrinsic).map(Result::unwrap).is_ok()
}

#[track_caller]
fn is_rejected(signed: SignedNotice, rejection: Rejection) {
    assert_eq!(Tokoin::submit_notice(signed.clone()), Err(rejection));
    assert!(!notify(signed));
}

#[test]
fn notices_are_recorded_beside_the_trail_of_a_spent_tokoin_even_of_a_kind_that_nobody_knows() {
    let mut chain = new_chain();
    let id = chain.execute_with(|| {
        let door = Door::of(OWNER);
        let visit = visit(&door);
        let trail = read(storage::trail(&visit.tokoin));
        for (number, code) in (0..).zip([LeftUnlocked.code(), Secured.code(), 900]) {
            assert!(notify(notice(&door, &visit, number, code)));
            let (tokoin, visit) = (visit.tokoin.clone(), visit.entry);
            assert_eq!(events().pop(), Some(Event::Noticed { tokoin, visit, incident: code }));
        }
        assert_eq!(read(storage::trail(&visit.tokoin)), trail);
        visit
    });
    let records: Vec<TrailRecord> = indexed(&mut chain, |at| index::trail_record(&id.tokoin, at));
    let read = Vec::from_iter(records.iter().skip(2).map(TrailRecord::notice));
    assert_eq!(read, [Some((id.entry, LeftUnlocked)), Some((id.entry, Secured)), None]);
}

#[test]
fn a_notice_is_taken_once_in_its_turn_and_a_visit_has_a_bounded_number() {
    with_chain(|| {
        let door = Door::of(OWNER);
        let visit = visit(&door);
        is_rejected(notice(&door, &visit, 1, 1), Rejection::OutOfTurn);
        for number in 0..MAX_NOTICES {
            let code = 1 + u16::from(number % 2);
            assert!(notify(notice(&door, &visit, number, code)));
            is_rejected(notice(&door, &visit, number, code), Rejection::OutOfTurn);
            is_rejected(notice(&door, &visit, number + 1, code), Rejection::OutOfTurn);
        }
        is_rejected(notice(&door, &visit, MAX_NOTICES, 3), Rejection::OutOfTurn);
    });
}

#[test]
fn only_the_device_that_claimed_a_visit_gives_notice_of_it_and_only_of_its_last_two() {
    with_chain(|| {
        let (door, other) = (Door::of(OWNER), Door::of(Dave));
        let visits = [(); 3].map(|()| visit(&door));
        is_rejected(notice(&door, &visits[0], 0, 1), Rejection::NoSuchVisit);
        is_rejected(notice(&other, &visits[2], 0, 1), Rejection::NoSuchVisit);
        let true_one = notice(&door, &visits[1], 0, 1);
        for (genesis, key) in [(GENESIS, &other.secret), (Hash::zero(), &door.secret)] {
            is_rejected(true_one.notice.clone().sign(&genesis, key), Rejection::BadSignature);
        }
        assert!(notify(true_one));

        redeem(&issue(policy([]))).unwrap();
        is_rejected(notice(&door, &door.visit().unwrap().id, 0, 1), Rejection::NoSuchVisit);
        send(OWNER, RegistryCall::retire_device { device: door.id }).unwrap();
        is_rejected(notice(&door, &visits[2], 0, 1), Rejection::UnknownDevice);
        assert_eq!(read(storage::notice_tallies(&door.id)), None);
    });
}

#[test]
fn a_notice_never_reads_as_a_message() {
    with_chain(|| {
        let door = Door::of(OWNER);
        let bytes = notice(&door, &visit(&door), 0, 1).encode();
        assert!(SignedMessage::decode_all(&mut &bytes[..]).is_err());
    });
}
