//! Validators that join, leave, gain weight and rotate their keys.

use tokoin_consensus::timing::RoundStep;

use crate::{
    keys::{key, rotated_key, set, set_of},
    simulator::*,
};

const EVE: usize = 4;

/// From block 4 Eve has joined, from 7 Alice has left, and from 10 Bob has a new key and most weight.
fn changing(seed: u64) -> Simulator {
    let rotated = set_of(3, [(key(EVE), 1), (rotated_key(BOB, 1), 3), (key(DAVE), 1)]);
    let without_alice = set_of(2, [BOB, CHARLIE, DAVE, EVE].map(|node| (key(node), 1)));
    let sets =
        [(1, set(0, &WEIGHTS)), (4, set(1, &[1, 1, 1, 1, 5])), (7, without_alice), (10, rotated)];
    let mut net = Simulator::new(seed, 6, sets.into());
    (0..=EVE).for_each(|node| net.start(node));
    net
}

fn grow_to(net: &mut Simulator, height: usize) {
    while net.decided.len() < height {
        net.transact(DAVE);
        net.settle();
    }
}

#[test]
fn each_set_takes_over_at_its_height_with_no_restart_and_no_timeout() {
    for seed in 0..10 {
        let mut net = changing(seed);
        net.state(BOB).keys.push(rotated_key(BOB, 1));
        net.delay_ms = 1..10;
        while net.decided.len() < 14 {
            let wait = net.transact(DAVE);
            assert!(wait < RoundStep::Propose.timeout(0), "seed {seed}: {wait:?}");
        }
        let builders: Vec<_> = net.bodies().map(|body| usize::from(body.builder)).collect();
        assert!(!builders[..3].contains(&EVE) && builders[3..6].contains(&EVE), "{builders:?}");
        assert!(!builders[6..].contains(&ALICE) && builders[9..].contains(&BOB), "{builders:?}");
    }
}

#[test]
fn a_chain_that_waits_for_a_rotated_key_goes_on_when_it_reaches_the_keystore() {
    let mut net = changing(1);
    grow_to(&mut net, 9);
    net.run_for(secs(20));
    assert_eq!(net.decided.len(), 9);

    net.state(BOB).keys.push(rotated_key(BOB, 1));
    assert!(net.transact(DAVE) < secs(3));
}

#[test]
fn a_node_that_starts_from_nothing_follows_every_change() {
    let mut net = changing(2);
    net.state(BOB).keys.push(rotated_key(BOB, 1));
    grow_to(&mut net, 12);
    net.start(5);
    net.transact(5);
    assert_eq!(net.height(5), 13);
}

#[test]
fn the_log_brings_back_blocks_across_changes() {
    let mut net = changing(3);
    net.segment_bytes = 1 << 20;
    net.start(BOB);
    net.state(BOB).keys.push(rotated_key(BOB, 1));
    grow_to(&mut net, 11);
    (0..=EVE).for_each(|node| net.crash(node));
    net.state(BOB).chain.truncate(2);
    net.start(BOB);
    assert_eq!(net.height(BOB), 11);

    net.start(DAVE);
    net.transact(DAVE);
}
