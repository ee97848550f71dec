//! Nodes that have missed something.

use tokoin_consensus::message::{Message, Statement};

use crate::simulator::*;

#[test]
fn a_validator_a_few_blocks_behind_catches_up_in_one_round_trip() {
    let mut net = Simulator::four(1, &[ALICE, BOB, CHARLIE]);
    for _ in 0..8 {
        net.transact(ALICE);
    }
    // Of one length, as a connection keeps its messages in order.
    net.delay_ms = 2..3;
    net.start(DAVE);
    assert!(net.settle() <= ms(4));
}

#[test]
fn a_validator_far_behind_votes_again_after_block_sync() {
    let mut net = Simulator::four(2, &[ALICE, BOB]);
    for _ in 0..20 {
        net.transact(ALICE);
    }
    net.crash(BOB);
    net.start(CHARLIE);
    net.start(DAVE);
    net.run_for(secs(5));
    assert_eq!(net.height(DAVE), 0);

    net.sync(CHARLIE);
    net.sync(DAVE);
    net.transact(DAVE);
}

#[test]
fn a_validator_many_rounds_behind_joins_the_current_round() {
    let mut net = Simulator::four(3, &[]);
    net.drops = Box::new(
        |_, message| matches!(message, Message::Signed(signed) if matches!(signed.statement, Statement::Proposal { .. })),
    );
    net.start(ALICE);
    net.start(BOB);
    net.run_until(|net| net.said.keys().any(|(_, slot)| slot.vote_round() == Some(15)));
    net.crash(BOB);

    net.drops = Box::new(|_, _| false);
    net.start(CHARLIE);
    net.start(DAVE);
    net.settle();
    assert!(net.decided[0].certificate.round >= 15);
}

#[test]
fn what_was_lost_on_a_live_connection_is_sent_again() {
    let mut net = Simulator::four(4, &ALL);
    net.settle();
    net.loss = 1.0;
    let transaction = net.submit(DAVE);
    net.run_for(secs(20));
    assert_eq!(net.decided.len(), 1);

    net.loss = 0.0;
    assert!(net.run_until(|net| !net.state(DAVE).pool.contains(&transaction)) < secs(1));
}
