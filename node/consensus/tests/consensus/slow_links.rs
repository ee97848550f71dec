//! Long and heavy transactions on links that take seconds for them.

use std::{cell::Cell, rc::Rc, time::Duration};

use tokoin_consensus::message::Message;

use crate::{
    keys::{set, QUICK},
    liars::Lie,
    machine::HEAVY,
    simulator::*,
};

fn four(kilobits_per_second: u64) -> Simulator {
    let mut net = Simulator::new(1, 4, vec![(1, set(0, &[1; 4]))]);
    net.machines.iter_mut().for_each(|machine| machine.scheme = QUICK);
    (net.kilobits_per_second, net.segment_bytes) = (Some(kilobits_per_second), 16 << 20);
    ALL.into_iter().for_each(|node| net.start(node));
    net.settle();
    net
}

/// The longest wait for a small transaction at Bob's node, of one a second.
fn longest_wait(net: &mut Simulator, seconds: usize) -> Duration {
    let wait = |_| {
        net.run_for(secs(1));
        net.transact(BOB)
    };
    (0..seconds).map(wait).max().unwrap()
}

#[test]
fn the_longest_call_of_the_default_quota_holds_nobody_up_for_five_seconds() {
    for (rate, sender) in [10_000, 2_000].into_iter().flat_map(|it| ALL.map(|node| (it, node))) {
        let mut net = four(rate);
        let long = net.gossip(sender, b"long", 150 << 10);
        let wait = longest_wait(&mut net, 8);
        assert!(wait < secs(5) && net.is_final(&long), "{rate} kbit/s from {sender}: {wait:?}");
    }
}

#[test]
fn a_block_that_takes_longer_to_arrive_than_the_clocks_may_differ_is_final() {
    let mut net = four(10_000);
    let runtime = net.gossip(ALICE, HEAVY, 3_900_000);
    longest_wait(&mut net, 20);
    assert!(net.is_final(&runtime));
}

#[test]
fn a_block_on_its_way_is_not_sent_again() {
    let (mut net, length) = (four(2_000), 500 << 10);
    let long = net.gossip(ALICE, b"long", length);
    longest_wait(&mut net, 20);
    assert!(net.is_final(&long));
    // Three copies are gossip, and three are each proposal: Alice's own may come too early.
    assert!(net.bytes_sent < 10 * length, "{} copies", net.bytes_sent / length);
}

#[test]
fn a_transaction_whose_blocks_are_always_late_is_evicted_and_others_go_on() {
    let mut net = four(10_000);
    net.drops = Box::new(|_, message| message.to_bytes().len() > 100 << 10);
    let long = net.gossip(ALICE, b"long", 150 << 10);
    assert!(longest_wait(&mut net, 60) < secs(5));
    assert!(!net.is_final(&long) && net.state(ALICE).pool.is_empty());
}

#[test]
fn blocks_grow_on_quick_links_and_stay_small_on_slow_ones() {
    let largest = |rate| {
        let mut net = four(rate);
        for number in 0..600_u32 {
            let transaction = number.to_le_bytes().repeat(1_000);
            ALL.into_iter().for_each(|node| net.add_to_pool(node, &transaction));
        }
        net.run_until(|net| net.state(BOB).pool.is_empty());
        assert!(net.decided.iter().all(|decision| decision.certificate.round == 0));
        net.decided.iter().map(|decision| decision.block.bytes.len() >> 10).max().unwrap()
    };
    let (quick, slow) = (largest(1_000_000), largest(2_000));
    assert!((1_000..1_030).contains(&quick) && slow < 100, "{quick} and {slow} KiB");
}

#[test]
fn a_liars_prevote_ends_no_round_while_a_locked_block_is_on_its_way() {
    for sender in [BOB, CHARLIE, DAVE] {
        let mut net = four(500);
        net.corrupt(ALICE, Lie::Favouring);
        let long = net.gossip(sender, b"long", 150 << 10);
        net.run_for(secs(120));
        let rounds = net.decided.iter().map(|decision| decision.certificate.round).max().unwrap();
        assert!(net.is_final(&long) && rounds <= 8, "from {sender}: {rounds} rounds");
    }
}

#[test]
fn a_vote_that_a_peer_goes_on_lacking_is_sent_ever_more_rarely() {
    let (mut net, copies) = (Simulator::four(1, &[ALICE, DAVE]), Rc::new(Cell::new(0)));
    let counted = copies.clone();
    net.drops = Box::new(move |to, message| {
        let is_vote = matches!(message, Message::Signed(it) if it.slot().vote_round().is_some());
        counted.set(counted.get() + u32::from(is_vote && to == DAVE));
        is_vote
    });
    net.run_for(secs(20));
    // Dave asks a hundred times.
    assert!((20..30).contains(&copies.get()), "{} copies", copies.get());
}

#[test]
fn a_peer_that_goes_on_lacking_blocks_gets_only_the_first_again() {
    let (mut net, copies) = (Simulator::four(1, &[ALICE, BOB]), Rc::new(Cell::new(0)));
    (0..8).for_each(|_| _ = net.transact(ALICE));
    net.crash(BOB);
    let counted = copies.clone();
    net.drops = Box::new(move |_, message| {
        let is_later = matches!(message, Message::Decided { height: 2.., .. });
        counted.set(counted.get() + usize::from(is_later));
        matches!(message, Message::Decided { .. })
    });
    net.start(DAVE);
    net.run_for(secs(10));
    assert_eq!(copies.get(), net.height(ALICE) - 1);
}
