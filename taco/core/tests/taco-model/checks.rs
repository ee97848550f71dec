//! The check of the product, and the checks that it finds each seeded defect.

use std::collections::BTreeSet;

use stateright::{Checker, HasDiscoveries, Model};

use crate::{
    bound::Bound, lock::Kind, properties::*, seed::Seed, trace::trace, withdrawal::Withdrawal,
};

#[test]
fn every_run_with_a_strike_keeps_the_rules() {
    check(Kind::Strike);
}

#[test]
fn every_run_with_a_reporting_bolt_keeps_the_rules() {
    check(Kind::ReportingBolt);
}

#[test]
fn every_run_with_a_terse_bolt_keeps_the_rules() {
    check(Kind::TerseBolt);
}

/// No run breaks a rule, and each case is reached within one bound or another.
fn check(kind: Kind) {
    let mut unreached = BTreeSet::from_iter(cases(kind).iter().map(|case| case.name));
    for bound in Bound::chosen() {
        let checker = Redemption { kind, bound, seed: None }.checker().spawn_bfs().join();
        println!("{kind:?}, {bound:?}: {} states", checker.unique_state_count());
        let mut discoveries = checker.discoveries();
        unreached.retain(|case| !discoveries.contains_key(case));
        let broken: String = (rules().iter())
            .filter_map(|rule| discoveries.remove_entry(rule.name))
            .map(|(rule, path)| format!("broken: {rule}\n{}", trace(path)))
            .collect();
        assert!(broken.is_empty(), "{broken}");
    }
    assert!(unreached.is_empty(), "never: {unreached:?}");
}

/// The product alone keeps the rule within the same bound, so the seed is what breaks it.
#[track_caller]
fn assert_breaks(seed: Seed, bound: Bound, rule: &'static str) {
    let model = Redemption { kind: Kind::Strike, bound, seed: Some(seed) };
    let checker = model.checker().finish_when(HasDiscoveries::AnyOf([rule].into()));
    let path = checker.spawn_bfs().join().discovery(rule).expect("no counterexample");
    println!("{seed:?} breaks: {rule}\n{}", trace(path));
}

#[test]
fn a_lost_answer_taken_for_failure_gives_back_a_use_that_opened() {
    assert_breaks(Seed::LostAnswerIsFailure, Bound::TWO_FAULTS, ONE_OPENING);
}

#[test]
fn a_host_that_repeats_its_entropy_opens_twice_on_a_replayed_proof() {
    assert_breaks(Seed::HostRepeatsEntropy, Bound::TWO_FAULTS, ONE_OPENING);
}

#[test]
fn a_chain_that_ignores_any_withdrawal_opens_after_it() {
    for withdrawal in Withdrawal::ALL {
        assert_breaks(Seed::ChainIgnores(withdrawal), Bound::FAULT_AND_MOVE, WITHDRAWAL_WINS);
    }
}

#[test]
fn a_chain_that_silences_a_sold_device_leaves_a_claim_with_no_verdict() {
    assert_breaks(Seed::ChainSilencesSoldDevice, Bound::FAULT_AND_MOVE, CLAIM_GETS_VERDICT);
}

#[test]
fn a_forgery_that_a_quorum_signs_opens_after_a_revocation() {
    assert_breaks(Seed::QuorumSignsForgery, Bound::FAULT_AND_MOVE, WITHDRAWAL_WINS);
}

#[test]
fn a_timer_that_stops_in_a_pause_opens_late() {
    assert_breaks(Seed::TimerStopsInPause, Bound::TWO_FAULTS, SOON_AFTER_CLAIM);
}

#[test]
fn a_host_that_ignores_an_orders_deadline_opens_late() {
    assert_breaks(Seed::HostIgnoresDeadline, Bound::TWO_FAULTS, SOON_AFTER_CLAIM);
}

#[test]
fn a_chain_that_ignores_the_wait_opens_after_the_holder_has_left() {
    assert_breaks(Seed::ChainIgnoresWait, Bound::TWO_FAULTS, SOON_AFTER_WAIT);
}

#[test]
fn a_jammed_lock_that_confirms_leaves_the_door_unlocked_and_nobody_told() {
    assert_breaks(Seed::JammedLockConfirms, Bound::TWO_FAULTS, LOCKED_OR_TOLD);
}

#[test]
fn a_host_that_drops_notices_leaves_an_unlocked_door_off_the_trail() {
    assert_breaks(Seed::HostDropsNotices, Bound::TWO_FAULTS, LOCKED_OR_RECORDED);
}

#[test]
fn a_host_that_skips_the_store_before_a_verdict_sends_two() {
    assert_breaks(Seed::HostSkipsVerdictStore, Bound::TWO_FAULTS, ONE_VERDICT);
}

#[test]
fn a_host_that_drops_a_stored_verdict_leaves_a_claim_with_none() {
    assert_breaks(Seed::HostDropsStoredVerdict, Bound::TWO_FAULTS, CLAIM_GETS_VERDICT);
}
