//! Who can decide, and on what network.

use rand::Rng;
use tokoin_consensus::{timing::Step, Error};

use crate::{
    machine::{set, Body},
    simulator::*,
};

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
fn a_dead_proposer_costs_one_short_timeout() {
    let mut net = Simulator::four(4, &[ALICE, BOB, CHARLIE]);
    net.settle();
    let waits: Vec<_> = (0..20).map(|_| net.transact(BOB)).collect();
    let slow: Vec<_> = waits.iter().filter(|wait| **wait > ms(20)).collect();
    assert_eq!(slow.len(), 2, "{waits:?}");
    assert!(slow.iter().all(|wait| **wait < Step::Propose.timeout(0) + ms(50)), "{slow:?}");
}

#[test]
fn timeouts_grow_until_a_slow_network_decides() {
    let mut net = Simulator::four(5, &ALL);
    net.delay_ms = 900..1100;
    net.settle();
    assert!(net.decided[0].certificate.round >= 2);
}

#[test]
fn a_proposer_of_invalid_blocks_is_passed_over() {
    let mut net = Simulator::four(6, &ALL);
    net.state(CHARLIE).builds_invalid_blocks = true;
    net.settle();
    let slowest = (0..10).map(|_| net.transact(ALICE)).max().unwrap();
    assert!(slowest < Step::Propose.timeout(0), "{slowest:?}");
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

#[test]
fn a_new_set_takes_over_at_its_height() {
    let mut net = Simulator::new(9, 5, vec![(1, set(0, &WEIGHTS)), (5, set(1, &[0, 1, 1, 1, 5]))]);
    (0..5).for_each(|node| net.start(node));
    while net.decided.len() < 4 {
        net.transact(BOB);
    }
    net.settle();
    net.crash(ALICE);
    for _ in 0..8 {
        net.transact(BOB);
    }
    assert!(net.decided[4..].iter().any(|decision| Body::of(&decision.block).builder == 4));
}

/// `TOKOIN_SEEDS=500` makes this a longer search.
#[test]
fn loss_delay_and_crashes_never_split_or_stop_the_chain() {
    let seeds = std::env::var("TOKOIN_SEEDS").map_or(10, |seeds| seeds.parse().unwrap());
    let (mut later_rounds, mut torn_writes) = (0, 0);
    for seed in 0..seeds {
        println!("seed {seed}");
        let mut net = Simulator::four(seed, &ALL);
        net.loss = [0.05, 0.2, 0.4][seed as usize % 3];
        net.delay_ms = 1..[10, 150, 400, 40][seed as usize % 4];
        for _ in 0..100 {
            let node = net.rng.gen_range(0..4);
            match net.rng.gen_range(0..10) {
                _ if !net.is_running(node) => net.start(node),
                0 => net.crash(node),
                1 => {
                    let percent = net.rng.gen_range(0..=100);
                    net.machines[node].disk.0.borrow_mut().fail_at_percent = Some(percent);
                }
                2 => {
                    net.crash(node);
                    let kept = net.height(node).saturating_sub(net.rng.gen_range(0..3));
                    net.state(node).chain.truncate(kept);
                    net.start(node);
                }
                3 => net.sync(node),
                _ => drop(net.submit(node)),
            }
            let pause = ms(net.rng.gen_range(0..400));
            net.run_for(pause);
            torn_writes += net.faults.len();
            let is_injected = |fault: &Error| matches!(fault, Error::LogIo { .. });
            assert!(net.faults.values().all(is_injected), "{:?}", net.faults);
        }

        for node in ALL {
            net.machines[node].disk.0.borrow_mut().fail_at_percent = None;
            net.start(node);
            net.sync(node);
        }
        for node in ALL {
            net.transact(node);
        }
        assert!(net.faults.is_empty(), "{:?}", net.faults);
        later_rounds += net.decided.iter().filter(|block| block.certificate.round > 0).count();
    }
    assert!(later_rounds > 0 && torn_writes > 0, "the faults never bit");
}
