use taco_core::{contact::Leaf, controller::Answer};
use tokoin_protocol::message::Verdict;

use crate::door::*;

/// The lock takes ten seconds to report a jam, and `meanwhile` is what happens at the door.
fn verdict_of_a_slow_jam(meanwhile: fn(&mut Door)) -> Verdict {
    let mut door = Door::new();
    door.setup.timing.lock = 15_000;
    door.reboot();
    door.on_unlock = None;
    door.redeem();
    let serial = door.orders.last().unwrap().serial;
    meanwhile(&mut door);
    door.wait(10_000);
    door.controller.handle_lock(door.now, serial, Answer::Failed);
    door.show(View::Empty, 40_000);
    door.chain.verdicts()[0]
}

#[test]
fn a_jam_gives_the_use_back_only_if_nobody_can_have_got_in() {
    assert_eq!(verdict_of_a_slow_jam(|_| {}), Verdict::NotOpened);
    let passes: fn(&mut Door) =
        |door| [Leaf::Open, Leaf::Closed].into_iter().for_each(|it| door.swing(it, 1_000));
    assert_eq!(verdict_of_a_slow_jam(passes), Verdict::Unconfirmed);
    assert_eq!(verdict_of_a_slow_jam(|door| door.view = View::Silent), Verdict::Unconfirmed);
}

#[test]
fn a_lock_that_was_cut_off_in_an_unlock_is_told_to_lock_once_more() {
    let mut door = Door::new();
    door.on_unlock = None;
    door.redeem();
    door.reboot();
    let orders = door.orders.len();
    door.wait(TIMING.lock - 500);
    assert_eq!(door.orders.len(), orders);
    door.wait(60_000);
    assert!(door.orders.len() == orders + 1 && door.was_told_to_lock());
}

#[test]
fn a_trespasser_who_outstays_the_visit_is_locked_out_when_the_door_closes() {
    let mut door = Door::entered();
    door.show(View::Visitor(ROOM), 70_000);
    assert_eq!(door.chain.verdicts().len(), 1);
    let orders = door.orders.len();
    for (leaf, more) in [(Leaf::Open, 0), (Leaf::Closed, 1), (Leaf::Open, 1), (Leaf::Closed, 1)] {
        door.swing(leaf, 2_000);
        assert!(door.orders.len() == orders + more && door.was_told_to_lock());
    }
}
