//! A block's time against the validators' clocks.

use tokoin_consensus::message::{Message, Statement};
use tokoin_protocol::finality::VoteKind;

use crate::{
    machine::{Body, EPOCH},
    simulator::*,
};

#[test]
fn a_block_dated_too_early_or_too_late_is_not_decided_and_its_proposer_keeps_up() {
    for (error, is_accepted) in [(-6_000, false), (6_000, false), (-4_000, true), (4_000, true)] {
        let mut net = Simulator::four(1, &ALL);
        net.state(CHARLIE).clock_error_ms = error;
        for _ in 0..10 {
            net.transact(CHARLIE);
        }
        assert_eq!(net.bodies().any(|body| usize::from(body.builder) == CHARLIE), is_accepted);
    }
}

#[test]
fn a_proposal_that_waited_for_a_quorum_gives_way_to_a_fresh_one() {
    let mut net = Simulator::four(2, &[BOB, CHARLIE, DAVE]);
    net.run_for(secs(30));
    net.start(ALICE);
    net.settle();
    assert!(Body::of(&net.decided[0].block).time >= EPOCH + 30_000);
}

#[test]
fn a_locked_block_is_decided_however_old_it_has_become() {
    // Charlie proposes. Bob misses that, and only Alice hears all the other three prevote for it.
    // So she alone locks, and nothing is decided without her.
    let mut net = Simulator::four(3, &[]);
    net.drops = Box::new(|to, message| {
        let Message::Signed(signed) = message else { return false };
        match signed.statement {
            Statement::Proposal { round: 0, .. } => to == BOB,
            Statement::Vote { round: 0, kind: VoteKind::Prevote, .. } => {
                usize::from(signed.author) == DAVE && to != ALICE
                    || usize::from(signed.author) == CHARLIE && to == DAVE
            }
            _ => false,
        }
    });
    ALL.into_iter().for_each(|node| net.start(node));
    net.run_for(ms(100));
    assert!(net.decided.is_empty());

    ALL.into_iter().for_each(|node| net.crash(node));
    net.run_for(secs(3600));
    ALL.into_iter().for_each(|node| net.start(node));
    net.settle();
    assert!(net.decided[0].certificate.round > 0);
    assert_eq!(Body::of(&net.decided[0].block).time, EPOCH);
}
