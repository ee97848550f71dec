//! Who proposes.

use tokoin_consensus::{Committee, Scheme};
use tokoin_protocol::finality::{Rules, FIRST_RULES, NEWEST_RULES};

use crate::{keys::set, machine::GENESIS, simulator::*};

fn committee(weights: &[u32], rules: Rules, height: u32) -> Committee {
    Committee::new(Scheme::ED25519, GENESIS, set(0, weights), rules, height).unwrap()
}

/// Of round 0.
fn proposers(weights: &[u32], heights: u32) -> Vec<usize> {
    (1..=heights)
        .map(|height| committee(weights, NEWEST_RULES, height).proposer(0).into())
        .collect()
}

fn shares(proposers: &[usize], validators: usize) -> Vec<u32> {
    (0..validators).map(|node| proposers.iter().filter(|&&p| p == node).count() as u32).collect()
}

#[test]
fn blocks_are_built_in_proportion_to_weight() {
    let mut net = Simulator::four(1, &ALL);
    net.settle();
    while net.decided.len() < 30 {
        net.transact(CHARLIE);
    }
    let builders: Vec<usize> = net.bodies().map(|body| body.builder.into()).collect();
    assert_eq!(shares(&builders, 4), [12, 9, 6, 3]);
}

#[test]
fn any_run_of_as_many_turns_as_the_total_weight_matches_the_weights() {
    for weights in [&WEIGHTS[..], &[1], &[1, 1], &[4, 3, 2, 1, 1, 1, 1], &[50, 0, 30, 20]] {
        let total: u32 = weights.iter().sum();
        for run in proposers(weights, 2 * total).windows(total as usize) {
            assert_eq!(shares(run, weights.len()), weights);
        }
    }
}

#[test]
fn huge_weights_still_take_turns() {
    for run in proposers(&[u32::MAX; 4], 200).windows(8) {
        assert!(!shares(run, 4).contains(&0), "{run:?}");
    }
}

/// Nodes of different releases must agree on it.
#[test]
fn the_order_of_turns_is_fixed() {
    assert_eq!(proposers(&WEIGHTS, 10), [2, 1, 0, 2, 1, 0, 3, 1, 0, 0]);
    let rounds =
        |rules| Vec::from_iter((0..6).map(|it| committee(&WEIGHTS, rules, 1).proposer(it)));
    assert_eq!(rounds(FIRST_RULES), [2, 1, 0, 2, 1, 0]);
    assert_eq!(rounds(NEWEST_RULES), [2, 3, 0, 1, 2, 3]);
}

#[test]
fn every_validator_proposes_within_as_many_rounds_as_there_are_validators() {
    for height in 1..50 {
        let committee = committee(&[1000, 1000, 1000, 1], NEWEST_RULES, height);
        let rounds = Vec::from_iter((0..12).map(|round| committee.proposer(round).into()));
        assert!(rounds.windows(4).all(|run| shares(run, 4) == [1; 4]), "{rounds:?}");
    }
}

#[test]
fn the_rules_change_between_two_blocks_with_a_validator_dead() {
    let mut net = Simulator::four(1, &[]);
    net.switch_rules_at(12);
    [ALICE, BOB, DAVE].into_iter().for_each(|node| net.start(node));
    while net.decided.len() < 22 {
        net.transact(ALICE);
    }
    // Blocks 1, 11 and 21 are Charlie's.
    let builders = Vec::from_iter(net.bodies().map(|body| usize::from(body.builder)));
    assert_eq!([0, 10, 20].map(|index| builders[index]), [BOB, BOB, DAVE]);
}

#[test]
fn a_set_without_weight_is_refused() {
    let set = set(3, &[0, 0]);
    let error = Committee::new(Scheme::ED25519, GENESIS, set, NEWEST_RULES, 1).unwrap_err();
    assert_eq!(error.to_string(), "validator set 3 has no voting weight");
}
