//! What the controller knows and wants of the lock, and what it tells of that.

use codec::{DecodeAll, Encode};
use taco_core::{contact::Leaf, controller::*};
use tokoin_protocol::{
    message::{Report, Verdict},
    notice::Incident::*,
    tokoin::Refusal,
};

use crate::door::*;

/// A visit has ended, and the bolt has failed once to lock.
fn jammed() -> Door {
    let mut door = Door::bolted();
    door.redeem_unwatched();
    door.on_lock = Some(Answer::Failed);
    door.orders.clear();
    door.wait(TIMING.open);
    door
}

/// The lock has answered neither the unlock nor the order to lock after it.
fn unanswered() -> Door {
    let mut door = Door::bolted();
    (door.on_unlock, door.on_lock) = (None, None);
    door.redeem_unwatched();
    door.wait(45_000);
    assert_eq!(door.chain.verdicts(), [Verdict::Unconfirmed]);
    door
}

#[test]
fn a_visit_that_ends_locked_gives_no_notice_and_stores_the_first_format() {
    let mut door = Door::bolted();
    door.redeem_unwatched();
    door.wait(60_000);
    door.assert_ended(Verdict::Success);
    assert!(door.incidents().is_empty() && door.chain.noticed.is_empty());
    assert_eq!(door.setup.stored.encode()[1], 1);
}

#[test]
fn a_jammed_bolt_is_tried_ever_more_rarely_and_the_trail_learns_of_the_jam_and_its_end() {
    let mut door = jammed();
    door.wait(120_000);
    assert_eq!(door.orders.len(), 4);
    assert_eq!((door.chain.verdicts(), door.evidence[0].locked), (vec![Verdict::Success], false));
    assert_eq!((door.incidents(), &door.chain.noticed), (vec![LeftUnlocked], &vec![LeftUnlocked]));

    door.wait(3_600_000);
    assert_eq!(door.orders.len(), 11);
    door.on_lock = Some(Answer::Confirmed);
    door.wait(600_000);
    assert_eq!(door.incidents(), [LeftUnlocked, Secured]);
    assert_eq!(door.chain.noticed, [LeftUnlocked, Secured]);
    assert!(door.controller.is_at_rest(door.now));
}

#[test]
fn a_jammed_bolt_is_tried_at_once_when_the_door_shuts_again_or_somebody_redeems() {
    let causes: [fn(&mut Door); 2] = [
        |door| [Leaf::Open, Leaf::Closed].into_iter().for_each(|leaf| door.swing(leaf, 2_000)),
        Door::redeem_unwatched,
    ];
    for cause in causes {
        let mut door = jammed();
        door.wait(50_000);
        door.on_lock = Some(Answer::Confirmed);
        cause(&mut door);
        door.wait(1_000);
        assert_eq!(door.chain.noticed, [LeftUnlocked, Secured]);
    }
}

#[test]
fn a_resident_who_locks_a_jammed_bolt_ends_the_attempts() {
    let mut door = jammed();
    door.report(Position::Locked);
    door.wait(600_000);
    assert_eq!((door.orders.len(), door.chain.noticed), (1, vec![LeftUnlocked, Secured]));
}

#[test]
fn notices_outlast_a_restart_and_an_outage_and_reach_the_trail_once_and_in_order() {
    let mut door = Door::bolted();
    door.redeem_unwatched();
    door.on_lock = Some(Answer::Failed);
    door.set_online(false);
    door.wait(40_000);
    door.on_lock = Some(Answer::Confirmed);
    door.reboot();
    let stored = door.setup.stored.clone().unwrap();
    assert_eq!(Stored::decode_all(&mut &stored.encode()[..]).as_ref(), Ok(&stored));
    door.reboot();
    door.set_online(true);
    door.wait(5_000);
    assert_eq!(door.chain.noticed, [LeftUnlocked, Secured]);
    assert_eq!(door.setup.stored.unwrap().notices, Notices::default());
}

#[test]
fn a_state_of_the_second_format_opens_whole_and_one_of_a_later_format_does_not() {
    let mut bytes = include_bytes!("stored-2.bin").to_vec();
    let stored = Stored::decode_all(&mut &bytes[..]).unwrap();
    assert!(stored.may_be_unlocked() && stored.encode() == bytes);
    bytes[0] = 3;
    assert!(Stored::decode_all(&mut &bytes[..]).is_err());
}

#[test]
fn a_chain_that_takes_no_notices_holds_up_nothing() {
    let mut door = Door::bolted();
    door.redeem_unwatched();
    door.chain.tallies.clear();
    door.on_lock = Some(Answer::Failed);
    door.wait(40_000);
    assert_eq!(door.incidents(), [LeftUnlocked]);
    assert!(door.chain.noticed.is_empty() && door.controller.is_at_rest(door.now));
}

#[test]
fn an_unlock_that_follows_an_unconfirmed_order_is_an_alert_and_is_locked_again_at_once() {
    let mut door = unanswered();
    let orders = door.orders.len();
    door.on_lock = Some(Answer::Confirmed);
    door.report(Position::Unlocked);
    assert!(door.orders.len() == orders + 1 && door.was_told_to_lock());
    door.wait(2_000);
    assert_eq!(door.incidents(), [LeftUnlocked, UnlockedLate, Secured]);
    assert_eq!(door.chain.noticed, door.incidents());
}

#[test]
fn a_late_unlock_is_noticed_after_a_restart_too() {
    let mut door = unanswered();
    door.reboot();
    door.wait(20_000);
    door.report(Position::Unlocked);
    assert_eq!(door.incidents(), [LeftUnlocked, UnlockedLate]);
}

#[test]
fn a_state_from_before_the_unlock_never_counts_as_locked() {
    let mut door = unanswered();
    door.events.clear();
    door.on_lock = Some(Answer::Silent);
    let kept = BoltReport { position: Position::Locked, is_fresh: false };
    for report in [None, Some(kept)] {
        door.controller.handle_bolt(door.now, report);
    }
    door.wait(3_600_000);
    assert!(door.events.contains(&Event::LockFailed) && !door.events.contains(&Event::Locked));
    assert_eq!(door.chain.noticed, [LeftUnlocked]);
}

#[test]
fn an_unlock_that_never_left_is_followed_by_no_order_and_no_notice() {
    let mut door = Door::bolted();
    door.on_unlock = Some(Answer::Unsent);
    door.redeem_unwatched();
    door.wait(600_000);
    assert_eq!(door.chain.verdicts(), [Verdict::NotOpened]);
    assert!(!door.was_told_to_lock() && door.incidents().is_empty());
}

#[test]
fn a_residents_unlock_is_left_alone_before_and_after_a_visit() {
    let mut door = Door::bolted();
    for _ in 0..2 {
        let orders = door.orders.len();
        door.report(Position::Unlocked);
        assert_eq!(door.events.last(), Some(&Event::Turned(Position::Unlocked)));
        door.wait(600_000);
        assert_eq!(door.orders.len(), orders);
        door.redeem_unwatched();
        door.wait(40_000);
    }
    assert_eq!((door.chain.verdicts(), door.incidents()), (vec![Verdict::Success; 2], vec![]));
}

#[test]
fn a_visit_that_is_refused_because_the_bolt_cannot_lock_first_leaves_no_order_waiting() {
    let hindrances: [fn(&mut Door); 2] =
        [|door| door.swing(Leaf::Open, 1_000), |door| door.on_lock = Some(Answer::Unknown)];
    for hinder in hindrances {
        let mut door = Door::bolted();
        door.report(Position::Unlocked);
        hinder(&mut door);
        door.redeem_unwatched();
        assert_eq!(door.chain.recorded, [Report::Refuse(Refusal::LockUnavailable)]);
        let orders = door.orders.len();
        door.swing(Leaf::Closed, 600_000);
        assert_eq!(door.orders.len(), orders);
    }
}

#[test]
fn a_lock_that_has_never_told_of_a_change_is_told_to_lock_once_and_takes_visits() {
    let mut door = Door::bolted();
    door.on_lock = Some(Answer::Silent);
    door.orders.clear();
    door.reboot();
    door.wait(600_000);
    assert_eq!(door.orders.len(), 1);
    door.redeem_unwatched();
    assert_eq!((door.orders.len(), door.unlocks()), (2, 1));
}

fn recall_locked(door: &mut Door) {
    for report in [None, Some(BoltReport { position: Position::Locked, is_fresh: false })] {
        door.controller.handle_bolt(door.now, report);
    }
}

#[test]
fn a_state_from_before_the_unlock_does_not_count_after_a_restart_either() {
    let mut door = unanswered();
    door.on_lock = None;
    door.reboot();
    recall_locked(&mut door);
    door.on_lock = Some(Answer::Silent);
    door.wait(60_000);
    assert_eq!(door.incidents(), [LeftUnlocked]);
    door.report(Position::Unlocked);
    assert_eq!(door.incidents()[..2], [LeftUnlocked, UnlockedLate]);
}

#[test]
fn a_bolt_that_locked_unheard_takes_the_next_visit_and_the_first_trail_then_learns_that_it_locked()
{
    let mut door = Door::bolted();
    door.redeem_unwatched();
    door.report(Position::Unlocked);
    recall_locked(&mut door);
    door.on_lock = Some(Answer::Silent);
    door.wait(600_000);
    assert_eq!(door.chain.noticed, [LeftUnlocked]);
    door.redeem_unwatched();
    door.on_lock = Some(Answer::Confirmed);
    door.wait(40_000);
    assert_eq!(door.chain.verdicts(), [Verdict::Success; 2]);
    assert_eq!(
        Vec::from_iter(door.chain.tallies.iter().map(|it| it.last)),
        [Some(Secured.code()), None]
    );
}

#[test]
fn a_jam_after_the_bolt_has_opened_gives_no_use_back() {
    let mut door = Door::bolted();
    door.on_unlock = None;
    door.redeem_unwatched();
    let serial = door.orders.last().unwrap().serial;
    [Position::Unlocked, Position::Between].into_iter().for_each(|it| door.report(it));
    door.controller.handle_lock(door.now, serial, Answer::Failed);
    door.wait(2_000);
    assert_eq!(door.chain.verdicts(), [Verdict::Unconfirmed]);
}

#[test]
fn a_notice_that_no_node_takes_is_sent_on_and_soon_counts_against_none() {
    let mut door = jammed();
    door.wait(5_000);
    door.messages_pass = false;
    door.report(Position::Locked);
    door.wait(30_000);
    let changes = door.node_changes;
    for _ in 0..60 {
        door.skip(1_000);
    }
    assert_eq!(door.node_changes, changes);
    door.messages_pass = true;
    door.wait(31_000);
    assert_eq!(door.chain.noticed, [LeftUnlocked, Secured]);
}
