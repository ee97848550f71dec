//! Who can decide, and on what network.

use tokoin_consensus::timing::RoundStep;

use crate::{keys::set, simulator::*};

#[test]
fn alice_and_bob_alone_decide() {
    let mut net = Simulator::four(1, &[ALICE, BOB]);
    for _ in 0..12 {
        net.transact(BOB);
    }
    assert!(net.decided.iter().all(|decision| decision.certificate.precommits.len() == 2));
    assert!(net.decided.iter().any(|decision| decision.certificate.round > 0));
}

#[test]
fn the_other_three_do_not_decide_and_resume_when_alice_returns() {
    // Over ten heights the stall meets every proposer.
    let mut net = Simulator::four(2, &ALL);
    for _ in 0..10 {
        net.settle();
        net.crash(ALICE);
        let (height, transaction) = (net.decided.len(), net.submit(DAVE));
        net.run_for(secs(10));
        assert_eq!(net.decided.len(), height);

        net.start(ALICE);
        let wait = net.run_until(|net| !net.state(DAVE).pool.contains(&transaction));
        assert!(wait < secs(1), "{wait:?}");
    }
}

#[test]
fn one_validator_alone_decides_at_once() {
    let mut net = Simulator::new(3, 1, vec![(1, set(0, &[1]))]);
    net.start(ALICE);
    assert_eq!(net.settle(), ms(0));
    assert_eq!(net.transact(ALICE), ms(0));
    assert_eq!(net.decided.len(), 2);
}

#[test]
fn timeouts_grow_until_a_slow_network_decides() {
    let mut net = Simulator::four(5, &ALL);
    net.delay_ms = 3900..4100;
    net.patience = ms(600_000);
    net.settle();
    assert!(net.decided[0].certificate.round >= 2);
}

#[test]
fn a_proposer_of_invalid_blocks_is_passed_over() {
    let mut net = Simulator::four(6, &ALL);
    net.state(CHARLIE).builds_invalid_blocks = true;
    net.settle();
    let slowest = (0..10).map(|_| net.transact(ALICE)).max().unwrap();
    assert!(slowest < RoundStep::Propose.timeout(0), "{slowest:?}");
    assert!(net.bodies().all(|body| usize::from(body.builder) != CHARLIE));
}

#[test]
fn validators_that_know_only_a_common_node_decide_without_a_timeout() {
    // The hub is Alice, and then a node with no vote, which lags as there is no block sync here.
    for (nodes, hub, limit) in [(4, ALICE, ms(25)), (5, 4, ms(100))] {
        let mut net = Simulator::new(7, nodes, vec![(1, set(0, &WEIGHTS))]);
        let pairs = (0..nodes).flat_map(|high| (0..high).map(move |low| (low, high)));
        net.unlinked = pairs.filter(|&(low, high)| low != hub && high != hub).collect();
        (0..nodes).for_each(|node| net.start(node));
        net.run_for(ms(100));
        for _ in 0..10 {
            let wait = net.transact(DAVE);
            assert!(wait < limit, "hub {hub}: {wait:?}");
        }
    }
}

#[test]
fn a_full_mesh_relays_nothing() {
    let mut net = Simulator::four(8, &ALL);
    net.run_for(ms(100));
    let before = net.messages_sent;
    net.transact(DAVE);
    net.run_for(ms(100));
    // A wake, a proposal and eight votes, each to three peers.
    assert!(net.messages_sent - before <= 30, "{}", net.messages_sent - before);
}
