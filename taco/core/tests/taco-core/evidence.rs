use codec::{DecodeAll, Encode};
use taco_core::{contact::Leaf, evidence::*};
use tokoin_protocol::{
    audit::{Entry, Step},
    hash_of,
    listing::Recorded,
    message::Verdict,
    Hash,
};

use crate::door::*;

fn delivered() -> Door {
    let mut door = Door::entered();
    door.swing(Leaf::Open, 1_000);
    door.swing(Leaf::Closed, 1_000);
    door.show(View::Empty, 12_000);
    door.assert_ended(Verdict::Success);
    door
}

/// The simulated camera's frames are the times at which they were taken.
fn bundle(door: &Door) -> Bundle {
    let named = door.evidence[0].pictures();
    let frames = (0..door.now).filter(|time| named.contains(&hash_of(time)));
    let frames = frames.map(|time| time.encode()).collect();
    Bundle::new(door.evidence[0].clone(), door.seals[0].clone(), frames).unwrap()
}

fn attested(evidence: &Evidence, verdict: Verdict, digest: Hash) -> [Recorded; 1] {
    let step =
        Step::Attested { visit: evidence.visit.entry, verdict, evidence: digest, late: false };
    let entry = Entry { block: 9, time: 9, step };
    [Recorded { tokoin: evidence.visit.tokoin.clone(), index: 4, entry }]
}

#[test]
fn even_a_success_names_its_key_frames_and_the_swings_of_the_door() {
    let Readings { key_frames, swings } = delivered().evidence.remove(0).readings;
    let moments: Vec<_> = key_frames.iter().map(|frame| frame.moment).collect();
    assert_eq!(moments, [Moment::First, Moment::Fullest, Moment::Last]);
    assert!((750..=3_500).contains(&key_frames[1].after));
    assert_eq!(swings, [(0, Leaf::Closed), (2_000, Leaf::Open), (3_000, Leaf::Closed)]);
}

#[test]
fn a_door_that_flaps_fills_no_memory_and_its_last_position_is_kept() {
    let mut door = Door::entered();
    for leaf in [Leaf::Open, Leaf::Closed].repeat(MAX_SWINGS) {
        door.swing(leaf, 500);
    }
    let swings = &door.controller.open_visit().unwrap().readings.swings;
    assert_eq!((swings.len(), swings.last().unwrap().1), (MAX_SWINGS, Leaf::Closed));
}

#[test]
fn evidence_has_one_encoding_in_the_first_format_that_holds_it() {
    let judged = delivered().evidence.remove(0);
    let full = Evidence { criteria: None, ..judged.clone() };
    let plain = Evidence { readings: Readings::default(), ..full.clone() };
    let stepwise = Evidence { course: Course::Steps(Vec::new()), ..plain.clone() };
    for (format, evidence) in [(1, &plain), (2, &stepwise), (3, &full), (4, &judged)] {
        let bytes = evidence.encode();
        assert_eq!((bytes[0], &Evidence::decode_all(&mut &bytes[..]).unwrap()), (format, evidence));
    }
    let padded = (3_u8, plain, Readings::default()).encode();
    assert!(Evidence::decode_all(&mut &padded[..]).is_err());
}

#[test]
fn a_bundle_with_any_byte_changed_or_cut_off_is_refused() {
    let bundle = bundle(&delivered());
    let bytes = bundle.to_bytes();
    assert_eq!((bundle.pictures.len(), bundle.missing_pictures()), (3, 1));
    assert_eq!(Bundle::from_bytes(&bytes), Ok(bundle));
    for place in 0..bytes.len() {
        let mut changed = bytes.clone();
        changed[place] ^= 1;
        assert!(Bundle::from_bytes(&changed).is_err(), "byte {place}");
        assert!(Bundle::from_bytes(&bytes[..place]).is_err(), "cut at {place}");
    }
}

#[test]
fn a_bundle_counts_only_with_its_own_verdict_on_its_own_chain() {
    let door = delivered();
    let (bundle, genesis, evidence) = (bundle(&door), door.chain.genesis, &door.evidence[0]);
    let trail = attested(evidence, Verdict::Success, evidence.digest());
    assert_eq!(bundle.check_against(&genesis, &trail), Ok(Verdict::Success));
    assert_eq!(bundle.check_against(&Hash::zero(), &trail), Err(Flaw::OtherChain));
    assert_eq!(bundle.check_against(&genesis, &[]), Err(Flaw::NoVerdict));
    let trail = attested(evidence, Verdict::Success, Hash::zero());
    assert_eq!(bundle.check_against(&genesis, &trail), Err(Flaw::OtherEvidence));
}

#[test]
fn evidence_of_the_fourth_and_fifth_formats_opens_whole_and_that_of_a_later_one_does_not() {
    let bytes = include_bytes!("evidence-4.bin").to_vec();
    let evidence = Evidence::decode_all(&mut &bytes[..]).unwrap();
    assert_eq!((evidence.verdict(), evidence.encode()), (Verdict::Success, bytes.clone()));
    let Criteria { zone, judging } = evidence.criteria.unwrap();
    assert_eq!((zone.unwrap().x1, judging.held), (170, 60_000));

    let mut bytes = include_bytes!("evidence-5.bin").to_vec();
    let evidence = Evidence::decode_all(&mut &bytes[..]).unwrap();
    assert_eq!((bytes[0], evidence.salt.is_some(), evidence.encode()), (5, true, bytes.clone()));
    bytes[0] = 6;
    assert!(Evidence::decode_all(&mut &bytes[..]).is_err());
}
