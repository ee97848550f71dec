//! The search for a seed that breaks a rule.
//!
//! `TOKOIN_SEEDS=100000` sets how many seeds run. `TOKOIN_SEED=17` runs one, and prints its events.

use std::{
    io::Write,
    ops::Range,
    panic::{catch_unwind, AssertUnwindSafe},
    sync::Mutex,
    thread,
    time::Instant,
};

use crate::scenario::{Sabotage, Scenario, Tally};

const DEFAULT_SEEDS: u64 = 500;

fn setting(name: &str) -> Option<u64> {
    let text = std::env::var(name).ok()?;
    Some(text.parse().map_err(|_| format!("{name} is `{text}`, not a whole number")).unwrap())
}

/// What happened, or else the rule that was broken.
fn outcome(scenario: &mut Scenario) -> Result<Tally, String> {
    match catch_unwind(AssertUnwindSafe(|| scenario.run())) {
        Ok(()) => Ok(scenario.tally.clone()),
        Err(panic) => Err(panic
            .downcast_ref::<String>()
            .cloned()
            .or(panic.downcast_ref::<&str>().map(|text| text.to_string()))
            .unwrap_or_default()),
    }
}

/// Runs the seeds on all cores, and fails with every seed that breaks a rule.
fn search(seeds: Range<u64>, is_traced: bool) -> Tally {
    let cores = thread::available_parallelism().unwrap().get();
    let (total, broken) = (Mutex::new(Tally::new()), Mutex::new(Vec::new()));
    let share = |core| {
        for seed in seeds.clone().skip(core).step_by(cores) {
            let mut scenario = Scenario::new(seed, None);
            scenario.net.is_traced = is_traced;
            match outcome(&mut scenario) {
                Ok(tally) => add(&mut total.lock().unwrap(), tally),
                Err(rule) => {
                    // At once, as a long search takes minutes.
                    writeln!(std::io::stderr(), "TOKOIN_SEED={seed}: {rule}").unwrap();
                    broken.lock().unwrap().push(seed);
                }
            }
        }
    };
    thread::scope(|scope| (0..cores).for_each(|core| _ = scope.spawn(move || share(core))));
    let broken = broken.into_inner().unwrap();
    assert!(broken.is_empty(), "these seeds break a rule: {broken:?}");
    total.into_inner().unwrap()
}

fn add(total: &mut Tally, tally: Tally) {
    tally.into_iter().for_each(|(what, times)| *total.entry(what).or_default() += times);
}

fn is_caught(sabotage: Sabotage, rule: &str) -> bool {
    let mut outcomes =
        (0..DEFAULT_SEEDS).map(|seed| outcome(&mut Scenario::new(seed, Some(sabotage))));
    outcomes.any(|outcome| outcome.is_err_and(|broken| broken.contains(rule)))
}

#[test]
fn no_mix_of_faults_and_liars_splits_or_stops_the_chain() {
    if let Some(seed) = setting("TOKOIN_SEED") {
        search(seed..seed + 1, true);
        return;
    }
    let (seeds, start) = (setting("TOKOIN_SEEDS").unwrap_or(DEFAULT_SEEDS), Instant::now());
    let tally = search(0..seeds, false);
    // Past the harness, which shows nothing of a test that passes.
    writeln!(std::io::stderr(), "{seeds} seeds in {:.1?}: {tally:?}", start.elapsed()).unwrap();
    let kinds = tally.values().filter(|&&times| times > 0).count();
    assert!(seeds < 100 || kinds == 7, "some faults never bit");
}

#[test]
fn the_search_catches_polkas_that_are_not_passed_on() {
    assert!(is_caught(Sabotage::NoPolkas, "stalled"));
}

#[test]
fn the_search_catches_later_rounds_that_go_by_weight() {
    assert!(is_caught(Sabotage::FirstRules, "stalled"));
}

#[test]
fn the_search_catches_a_quorum_lowered_to_a_half() {
    assert!(is_caught(Sabotage::LoweredQuorum, "two blocks at a height"));
}

#[test]
fn the_search_catches_a_disabled_log() {
    assert!(is_caught(Sabotage::NoLog, "an honest validator signed twice"));
}

#[test]
fn a_seed_runs_the_same_way_every_time() {
    let run = || {
        let mut scenario = Scenario::new(7, None);
        scenario.run();
        (scenario.net.decided, scenario.net.messages_sent)
    };
    assert_eq!(run(), run());
}
