use taco_core::controller::CLAIM_PATIENCE;
use tokoin_protocol::message::Verdict;

use crate::{
    chain::{delivery, DOOR},
    door::*,
};

#[test]
fn a_node_that_keeps_up_is_kept() {
    let mut door = Door::entered();
    for _ in 0..20 {
        door.chain.advance(0);
        door.show(View::Empty, 3_000);
    }
    assert_eq!((door.chain.verdicts().len(), door.node_changes), (1, 0));
}

#[test]
fn a_node_that_shows_no_newer_block_is_left_in_time_for_a_redemption() {
    let mut door = Door::new();
    door.wait(7_000);
    assert_eq!(door.node_changes, 0);
    door.wait(1_500);
    assert_eq!(door.node_changes, 1);
}

#[test]
fn a_node_that_swallows_the_claim_is_left_in_time_to_open() {
    let mut door = Door::new();
    door.messages_pass = false;
    door.redeem();
    door.wait(1_500);
    assert_eq!(door.node_changes, 1);
    door.messages_pass = true;
    door.wait(1_000);
    assert_eq!(door.unlocks(), 1);
}

#[test]
fn a_node_that_lies_is_left_at_once() {
    let mut door = Door::new();
    door.deliver(b"junk");
    assert_eq!(door.node_changes, 1);
}

#[test]
fn a_node_that_took_long_to_reach_gets_the_claim_at_once_and_its_full_time() {
    let mut door = Door::new();
    door.set_online(false);
    door.chain.redeem(delivery(DOOR));
    door.deliver(&door.proof());
    door.wait(2_750);

    let (sent, node_changes) = (door.sent.len(), door.node_changes);
    door.controller.handle_connection(door.now);
    door.obey();
    assert_eq!(door.sent.len(), sent + 1);
    door.wait(1_250);
    assert_eq!(door.node_changes, node_changes);
    door.wait(250);
    assert_eq!(door.node_changes, node_changes + 1);
}

#[test]
fn a_new_node_gives_a_claim_no_more_than_its_five_seconds() {
    let mut door = Door::claimed();
    door.wait(CLAIM_PATIENCE - 250);
    door.controller.handle_connection(door.now);
    door.wait(250);
    door.deliver(&door.proof());
    assert_eq!((door.unlocks(), door.chain.verdicts()), (0, vec![Verdict::NotOpened]));
}
