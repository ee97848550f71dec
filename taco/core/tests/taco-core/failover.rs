use crate::door::*;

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
