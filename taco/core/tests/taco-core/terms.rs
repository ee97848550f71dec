//! What the door tells the ledger of how it judges, and of how far a visit went.

use taco_core::{
    contact::Leaf,
    controller::{Answer, Event, Problem},
};
use tokoin_protocol::{
    message::{Report, Verdict},
    notice::Word,
    passage::{Passage, Reach},
    terms::{Judging, Terms, CHANGE_DETECTION},
    tokoin::Refusal,
};

use crate::{chain::*, door::*};

fn described(door: &Door) -> Option<Judging> {
    Judging::of(door.chain.description.as_ref()?)
}

/// The passage, which must have reached the chain ahead of the verdict.
fn passage(door: &Door) -> Passage {
    let Some((reports, _, Word::Passage(passage))) = door.chain.progress.last() else {
        panic!("{:?}", door.chain.progress)
    };
    assert!(matches!(door.chain.recorded[*reports..], [.., Report::Verdict { .. }]));
    *passage
}

#[test]
fn a_door_states_how_it_judges_and_its_evidence_follows_those_terms_alone() {
    let mut door = Door::entered();
    door.show(View::Empty, 12_000);
    let (open, held, quiet) = (TIMING.open, TIMING.held, TIMING.quiet);
    let judging = Judging { method: CHANGE_DETECTION, has_contact: true, open, held, quiet };
    assert_eq!(described(&door), Some(judging));

    let description = door.chain.description.as_ref();
    let terms = Terms::of(&delivery(DOOR), &door.setup.registration, description).unwrap();
    assert!(door.evidence[0].follows(&terms));
    let mut narrow = terms.clone();
    narrow.zone.as_mut().unwrap().x1 -= 1;
    let hasty = Terms { judging: Some(Judging { held: 1, ..judging }), ..terms.clone() };
    for other in [narrow, hasty, Terms { pattern: None, ..terms }] {
        assert!(!door.evidence[0].follows(&other));
    }
}

#[test]
fn a_door_with_new_limits_stays_shut_until_holders_can_see_them() {
    let mut door = Door::new();
    (door.setup.timing.held, door.messages_pass) = (1_000, false);
    door.events.clear();
    door.reboot();
    door.redeem();
    door.wait(1_000);
    assert!(door.events.contains(&Event::Problem(Problem::OtherDescription)));
    assert!(door.events.contains(&Event::Refused(Refusal::NotOffered)));
    assert!(!door.events.iter().any(|event| matches!(event, Event::Ready { .. })));
    assert_eq!(door.unlocks(), 0);

    door.messages_pass = true;
    door.wait(1_000);
    assert_eq!(described(&door).unwrap().held, 1_000);
    assert!(door.events.iter().any(|event| matches!(event, Event::Ready { .. })));
    door.redeem();
    door.show(View::Empty, 500);
    assert_eq!(door.unlocks(), 1);
}

#[test]
fn the_owner_hears_once_that_the_chain_does_not_take_the_doors_new_limits() {
    let mut door = Door::new();
    (door.setup.timing.held, door.messages_pass) = (1_000, false);
    door.reboot();
    door.wait(90_000);
    let told = door.events.iter().filter(|it| **it == Event::Problem(Problem::OtherDescription));
    assert_eq!(told.count(), 1);
}

#[test]
fn a_contact_that_fails_in_a_visit_or_before_it_does_not_say_that_the_door_stayed_shut() {
    for failure in [None, Some(None)] {
        let mut door = Door::bolted();
        door.redeem_unwatched();
        door.wait(2_000);
        door.contact = failure;
        door.wait(6_000);
        door.contact = Some(Some(Leaf::Closed));
        door.wait(40_000);
        assert_eq!(passage(&door), Passage { unlocked: true, opened: None, entered: None });

        let mut door = Door::new();
        door.contact = failure;
        door.wait(6_000);
        door.redeem();
        door.show(View::Empty, 40_000);
        assert_eq!(passage(&door), Passage { unlocked: true, opened: None, entered: Some(false) });
    }
}

#[test]
fn a_success_says_whether_the_door_was_unlocked_opened_or_entered() {
    for reach in [Reach::Unlocked, Reach::Opened, Reach::Entered] {
        let mut door = Door::new();
        door.redeem();
        door.show(View::Empty, 500);
        assert!(matches!(door.chain.progress[..], [(1, _, Word::Unlocked)]));
        if reach >= Reach::Opened {
            door.swing(Leaf::Open, 1_000);
            door.swing(Leaf::Closed, 1_000);
        }
        if reach == Reach::Entered {
            door.show(View::Visitor(MAT), 1_000);
        }
        door.show(View::Empty, 32_000);
        door.assert_ended(Verdict::Success);
        let (opened, entered) = (Some(reach >= Reach::Opened), Some(reach == Reach::Entered));
        assert_eq!(passage(&door), Passage { unlocked: true, opened, entered });
        assert_eq!(passage(&door).reach(), Some(reach));
    }
}

#[test]
fn a_sensor_that_is_missing_or_may_have_missed_somebody_does_not_say_no() {
    let mut door = Door::bolted();
    door.redeem_unwatched();
    door.wait(40_000);
    assert_eq!(passage(&door), Passage { unlocked: true, opened: Some(false), entered: None });

    let mut door = Door::new();
    door.redeem();
    door.show(View::Empty, 500);
    door.reboot();
    door.wait(2_000);
    assert_eq!(passage(&door), Passage { unlocked: true, opened: None, entered: None });
}

#[test]
fn a_door_that_stood_open_and_only_shut_is_not_said_to_have_been_opened() {
    let mut door = Door::new();
    door.swing(Leaf::Open, 1_000);
    door.redeem();
    door.show(View::Empty, 1_000);
    door.swing(Leaf::Closed, 1_000);
    door.show(View::Empty, 40_000);
    assert_eq!(passage(&door), Passage { unlocked: true, opened: None, entered: Some(false) });
}

#[test]
fn an_unlock_that_the_lock_does_not_confirm_is_not_told() {
    let mut door = Door::new();
    door.on_unlock = Some(Answer::Failed);
    door.redeem();
    door.show(View::Empty, 2_000);
    assert_eq!((door.chain.progress.len(), passage(&door).reach()), (1, None));
}

#[test]
fn a_passage_that_is_lost_goes_again_ahead_of_the_verdict() {
    let mut door = Door::entered();
    door.messages_pass = false;
    door.show(View::Empty, 12_000);
    door.messages_pass = true;
    door.wait(1_000);
    assert_eq!(passage(&door).reach(), Some(Reach::Entered));
}
