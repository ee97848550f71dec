//! Visits whose conditions or code only this door can read.

use codec::{DecodeAll, Encode};
use rand_chacha::{rand_core::SeedableRng, ChaCha20Rng};
use taco_core::{controller::Event, evidence::Evidence};
use tokoin_policy::{Condition, Policy, Position, Reason};
use tokoin_protocol::{message::Report, seal::*, storage, tokoin::Refusal, AccountId};
use tokoin_seal::{wrap, ContentKey, Grounds, Purpose, Topic};

use crate::{
    chain::{delivery, DOOR},
    door::{Door, START},
};

type Shown = Option<(Seal, Envelope)>;

const OWNER: AccountId = AccountId::new([1; 32]);

fn key_of(door: &Door) -> SealingKey {
    SealingKey::of(door.chain.description.as_ref().unwrap()).unwrap()
}

fn show(door: &mut Door, visit: SealedVisit) {
    let key = storage::sealed_visit(&door.setup.registration.device);
    door.chain.raw = vec![(key.bytes().to_vec(), visit.encode())];
    door.wait(1000);
}

fn redeem(whole: &Policy, spoil: impl FnOnce(&mut Shown)) -> (Door, ContentKey) {
    let (mut door, rng) = (Door::new(), &mut ChaCha20Rng::seed_from_u64(1));
    let (key, seal, public_part) = ContentKey::seal(whole, &OWNER, rng).unwrap();
    let envelope =
        key.envelope((&door.chain.genesis, &OWNER, seal.id()), (Reader::Door, &key_of(&door)), rng);
    let mut sealed = Some((seal, envelope.unwrap()));
    spoil(&mut sealed);
    door.chain.redeem(public_part);
    show(&mut door, SealedVisit { sealed, code: None });
    (door, key)
}

fn grounds(door: &Door, key: &ContentKey) -> Grounds {
    let SealedReport { message, note, .. } = &door.sealed_reports[0];
    key.read(&Topic::Decision(&message.visit), note).unwrap()
}

#[test]
fn a_sealed_claim_has_its_fix_only_in_the_note_and_its_evidence_has_a_salt() {
    let (door, key) = redeem(&delivery(DOOR), |_| ());
    assert_eq!(door.unlocks(), 1);
    assert!(matches!(door.chain.recorded[..], [Report::Claim { fix: None, .. }]));
    assert_eq!(grounds(&door, &key).fix, door.fix);

    let evidence = door.controller.open_visit().unwrap();
    assert!(evidence.salt.is_some_and(|salt| salt != evidence.nonce));
    assert_ne!(evidence.digest(), Evidence { salt: None, ..evidence.clone() }.digest());
    assert_eq!(&Evidence::decode_all(&mut &evidence.encode()[..]).unwrap(), evidence);
}

#[test]
fn the_door_refuses_by_sealed_times_and_places_and_tells_only_its_owner_why() {
    let mut early = delivery(DOOR);
    early
        .conditions
        .try_push(Condition::Period { from: Some(START + 60_000), until: None })
        .unwrap();
    let elsewhere = delivery(Position { lat_e7: 0, ..DOOR });
    for (whole, condition, reason) in
        [(early, 2, Reason::TooEarly), (elsewhere, 1, Reason::OutsideArea)]
    {
        let ((door, key), refusal) =
            (redeem(&whole, |_| ()), Refusal::Policy { condition, reason });
        assert_eq!(
            (door.unlocks(), &door.chain.recorded[..]),
            (0, &[Report::Refuse(SEALED_REFUSAL)][..])
        );
        assert!(door.events.contains(&Event::Refused(refusal)));
        let public_part = whole.public_part([0; 24]).unwrap();
        assert_eq!(grounds(&door, &key).decide(&whole, &public_part, &OWNER), Err(refusal));
    }
}

#[test]
fn a_seal_that_does_not_open_is_a_refusal_that_says_so() {
    let spoilers: [fn(&mut Shown); 3] = [
        |it| *it = None,
        |it| it.as_mut().unwrap().1.content_key.ciphertext[0] ^= 1,
        |it| it.as_mut().unwrap().0.commitment.0[0] ^= 1,
    ];
    for spoil in spoilers {
        let (door, _) = redeem(&delivery(DOOR), spoil);
        assert_eq!(
            (door.unlocks(), &door.chain.recorded[..]),
            (0, &[Report::Refuse(SEAL_UNOPENED)][..])
        );
    }
}

#[test]
fn a_sealed_code_opens_only_for_the_subject_and_the_tokoin_that_it_was_sealed_for() {
    for (number, subject, unlocks) in [(1, [2; 32], 1), (1, [3; 32], 0), (2, [2; 32], 0)] {
        let mut door = Door::new();
        door.chain.redeem_with_code(1, Some(SEALED_CODE));
        let tokoin = tokoin_protocol::tokoin::TokoinId { owner: OWNER, number };
        let purpose = Purpose::code(&door.chain.genesis, &tokoin, &subject.into());
        let digits = door.codes.last().unwrap().encode();
        let code = wrap(&key_of(&door), &purpose, &digits, &mut ChaCha20Rng::seed_from_u64(1));
        show(&mut door, SealedVisit { sealed: None, code });
        assert_eq!(door.unlocks(), unlocks);
    }
}
