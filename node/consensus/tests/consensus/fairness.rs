//! The order in which senders' transactions enter blocks.

use std::collections::HashSet;

use tokoin_consensus::{
    Appraisal, FairQueue,
    Urgency::{self, *},
};
use tokoin_protocol::AccountId;

use crate::simulator::ms;

/// A pool, and blocks that take transactions until they weigh 80 ms.
#[derive(Default)]
struct Pool {
    queue: FairQueue<usize>,
    waiting: Vec<(usize, Appraisal)>,
    submitted: usize,
}

impl Pool {
    fn submit(&mut self, sender: u8, urgency: Urgency, millis: u64) -> usize {
        self.submitted += 1;
        let sender = (urgency != Unsigned).then(|| AccountId::new([sender; 32]));
        self.waiting.push((self.submitted, Appraisal { sender, urgency, weight: ms(millis) }));
        self.submitted
    }

    fn flood(&mut self, senders: u8, each: usize, millis: u64) {
        for sender in 1..=senders {
            (0..each).for_each(|_| _ = self.submit(sender, Ordinary, millis));
        }
    }

    fn block(&mut self) -> Vec<usize> {
        let (mut block, mut weight) = (Vec::new(), ms(0));
        for (id, appraisal) in self.queue.sort(self.waiting.iter().cloned(), Appraisal::clone) {
            if weight < ms(80) {
                block.push(id);
                weight += appraisal.weight;
            }
        }
        self.queue.serve(&HashSet::from_iter(block.iter().copied()));
        self.waiting.retain(|(id, _)| !block.contains(id));
        block
    }
}

#[test]
fn a_light_call_waits_for_at_most_one_of_other_senders_heavy_ones() {
    let mut pool = Pool::default();
    pool.flood(20, 14, 300);
    while !pool.waiting.is_empty() {
        let transfer = pool.submit(0, Ordinary, 1);
        assert!(pool.block().contains(&transfer) || pool.block().contains(&transfer));
    }
}

#[test]
fn senders_share_a_block_whoever_came_first() {
    let mut pool = Pool::default();
    pool.flood(4, 280, 1);
    let block = pool.block();
    let share = |sender| block.iter().filter(|&&id| (id - 1) / 280 == sender).count();
    assert_eq!([0, 1, 2, 3].map(share), [20; 4]);
}

#[test]
fn a_heavy_call_gets_its_turn_under_an_endless_flood_of_light_ones() {
    let mut pool = Pool::default();
    let heavy = pool.submit(0, Ordinary, 1_500);
    let has_heavy = |_: &u32| {
        pool.flood(4, 25, 1);
        pool.block().contains(&heavy)
    };
    // Each of the four has then had about as much.
    assert!((60..100).contains(&(0..100).find(has_heavy).unwrap()));
}

#[test]
fn a_revocation_takes_its_owners_earlier_calls_along_and_a_device_message_goes_first() {
    let mut pool = Pool::default();
    pool.flood(32, 280, 1);
    pool.block();
    let (create, revoke) = (pool.submit(0, Ordinary, 50), pool.submit(0, Urgent, 2));
    let (redeem, claim) = (pool.submit(99, Urgent, 60), pool.submit(0, Unsigned, 1));
    assert_eq!(pool.block(), [claim, create, revoke, redeem]);
}

#[test]
fn an_urgent_call_does_not_take_a_whole_backlog_to_the_front() {
    let mut pool = Pool::default();
    pool.flood(20, 14, 300);
    (1..=20).for_each(|sender| _ = pool.submit(sender, Urgent, 1));
    let (redeem, transfer) = (pool.submit(0, Urgent, 5), pool.submit(99, Ordinary, 1));
    assert_eq!(pool.block()[..2], [redeem, transfer]);
}

#[test]
fn a_transaction_that_is_given_twice_comes_once() {
    let mut pool = Pool::default();
    let only = pool.submit(0, Ordinary, 1);
    pool.waiting.push(pool.waiting[0].clone());
    assert_eq!(pool.block(), [only]);
}
