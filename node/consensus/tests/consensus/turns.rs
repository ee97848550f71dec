//! Who proposes.

use tokoin_consensus::{Committee, Scheme};

use crate::{keys::set, machine::GENESIS, simulator::*};

fn proposers(weights: &[u32], heights: u32) -> Vec<usize> {
    let set = set(0, weights);
    let proposer =
        |height| Committee::new(Scheme::ED25519, GENESIS, set.clone(), height).unwrap().proposer(0);
    (1..=heights).map(|height| proposer(height).into()).collect()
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
}

#[test]
fn a_set_without_weight_is_refused() {
    let error = Committee::new(Scheme::ED25519, GENESIS, set(3, &[0, 0]), 1).unwrap_err();
    assert_eq!(error.to_string(), "validator set 3 has no voting weight");
}
