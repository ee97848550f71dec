//! When there is a block.

use crate::{keys::set, machine::STUCK, simulator::*};

#[test]
fn an_idle_chain_makes_block_one_at_once_and_then_one_each_heartbeat() {
    let mut net = Simulator::four(1, &ALL);
    assert!(net.settle() < ms(20));
    net.run_for(secs(31));
    assert_eq!(net.decided.len(), 11);
    assert!(net.decided.iter().all(|decision| decision.certificate.round == 0));
}

#[test]
fn a_transaction_in_one_pool_is_final_after_four_hops_whoever_proposes() {
    let mut net = Simulator::four(2, &ALL);
    net.delay_ms = 5..6;
    net.run_for(ms(100));
    for _ in 0..10 {
        assert!(net.transact(DAVE) <= ms(20));
    }
    assert_eq!(net.decided.len(), 11);
}

#[test]
fn more_transactions_than_one_wake_holds_all_reach_blocks() {
    let mut net = Simulator::four(3, &ALL);
    net.settle();
    (0..600).for_each(|_| drop(net.submit(DAVE)));
    assert!(net.run_until(|net| net.state(DAVE).pool.is_empty()) < ms(100));
}

#[test]
fn transactions_larger_than_a_wake_reach_blocks_without_gossip_or_their_nodes_turn() {
    let mut net = Simulator::new(3, 4, vec![(1, set(0, &[1000, 1000, 1000, 1]))]);
    ALL.into_iter().for_each(|node| net.start(node));
    net.settle();
    for (byte, length) in [(1, 40 << 10), (2, 70 << 10), (3, 70 << 10)] {
        net.add_to_pool(DAVE, &vec![byte; length]);
    }
    net.run_until(|net| net.state(DAVE).pool.is_empty());
    assert!(net.bodies().all(|body| usize::from(body.builder) != DAVE));
}

#[test]
fn a_transaction_that_no_block_can_hold_causes_only_a_few_empty_blocks() {
    let mut net = Simulator::four(4, &ALL);
    net.settle();
    ALL.into_iter().for_each(|node| net.add_to_pool(node, STUCK));
    net.run_for(secs(2));
    let height = net.decided.len();
    assert!((2..=6).contains(&height), "{height}");

    assert!(net.transact(DAVE) < ms(20));
    net.run_for(secs(2));
    assert_eq!(net.decided.len(), height + 1);
}

#[test]
fn a_transaction_at_a_node_that_does_not_vote_reaches_a_block_without_gossip() {
    let mut net = Simulator::new(5, 5, vec![(1, set(0, &WEIGHTS))]);
    (0..5).for_each(|node| net.start(node));
    net.settle();
    net.run_for(ms(100));
    net.submit(4);
    assert!(net.run_until(|net| net.bodies().any(|body| !body.transactions.is_empty())) < ms(120));
    assert_eq!(net.machines[4].disk.size(), 0);
}
