//! A device's word on how far a visit went.

use frame_system::offchain::CreateAuthorizedTransaction;
use pallet_tokoin::index;
use sp_keyring::Sr25519Keyring::Dave;
use tokoin_protocol::{
    message::Verdict,
    notice::{Notice, Word},
    passage::{Passage, RecordedPassage, RecordedUnlock},
    record::TrailRecord,
    tokoin::VisitId,
};
use tokoin_runtime::Runtime;

use crate::{chain::*, door::*};

const UNOPENED: Passage = Passage { unlocked: true, opened: Some(false), entered: None };

/// Says whether a block takes it.
fn tell(door: &Door, visit: &VisitId, word: Word) -> bool {
    let signed =
        Notice { device: door.id, visit: visit.clone(), word }.sign(&GENESIS, &door.secret);
    let extrinsic = Runtime::create_authorized_transaction(Call::notify { signed }.into());
    apply(extrinsic).map(Result::unwrap).is_ok()
}

fn opened(door: &Door) -> VisitId {
    door.open(&issue(policy([])));
    door.visit().unwrap().id
}

#[test]
fn the_unlock_and_the_passage_are_each_recorded_once_even_after_the_verdict() {
    let mut chain = new_chain();
    let id = chain.execute_with(|| {
        let door = Door::of(OWNER);
        let visit = opened(&door);
        assert!(tell(&door, &visit, Word::Unlocked) && !tell(&door, &visit, Word::Unlocked));
        door.say(verdict(Verdict::Success)).unwrap();
        assert!(tell(&door, &visit, Word::Passage(UNOPENED)));
        assert!(!tell(&door, &visit, Word::Passage(Passage { opened: Some(true), ..UNOPENED })));
        visit
    });
    let records: Vec<TrailRecord> = indexed(&mut chain, |at| index::trail_record(&id.tokoin, at));
    let [_, _, unlock, passage] = &records[..] else { panic!("{records:?}") };
    assert_eq!(unlock.record.read(), Some(RecordedUnlock { visit: id.entry }));
    assert_eq!(passage.record.read(), Some(RecordedPassage { visit: id.entry, passage: UNOPENED }));
}

#[test]
fn only_the_device_tells_of_a_visit_and_only_of_the_last_that_it_claimed() {
    with_chain(|| {
        let (door, other) = (Door::of(OWNER), Door::of(Dave));
        let first = opened(&door);
        let forger = Door { id: door.id, ..Door::unregistered(OWNER, 77) };
        assert!(!tell(&other, &first, Word::Unlocked) && !tell(&forger, &first, Word::Unlocked));
        door.say(verdict(Verdict::Success)).unwrap();

        redeem(&issue(policy([]))).unwrap();
        assert!(!tell(&door, &door.visit().unwrap().id, Word::Unlocked));
        door.claim(None).unwrap();
        assert!(!tell(&door, &first, Word::Passage(UNOPENED)));
    });
}
