//! Random histories, from so few UIDs, codes and dates that they collide.

use std::collections::{BTreeMap, BTreeSet};

use rand::{seq::SliceRandom, Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use tokoin_calendar::{plan, Change, Stay};

use crate::{feed, utc};

fn event(rng: &mut impl Rng) -> String {
    let (uid, start, nights) = (rng.gen_range(0..6), rng.gen_range(10..15), rng.gen_range(1..5));
    let code = ["", "", "HM1", "HM2"].choose(rng).unwrap();
    let label = ["Ada", "Ada", "Ada", "CLOSED", "CLOSED", "Blocked", "Canceled: Ada", "a|UID:b"];
    format!(
        "UID:{uid}|DTSTART:203006{start}|DURATION:P{nights}D|SUMMARY:{}|\
         DESCRIPTION:/reservations/details/{code}",
        label.choose(rng).unwrap()
    )
}

fn apply(stays: &[Stay], changes: &[Change]) -> Vec<Stay> {
    let mut old: BTreeMap<_, _> = stays.iter().cloned().enumerate().collect();
    let mut new = Vec::new();
    for change in changes {
        match change {
            Change::Invite(booking) => new.push(booking.into()),
            Change::Move { stay, booking } => {
                let stay = old.remove(stay).unwrap();
                let same = stay.code.zip(booking.code.clone()).map(|(old, new)| old == new);
                assert_ne!(same, Some(false), "a stay went to another reservation");
                new.push(booking.into());
            }
            Change::Revoke { stay, .. } | Change::Forget { stay } => {
                drop(old.remove(stay).unwrap())
            }
            Change::Confirm(_) | Change::Keep { .. } => {}
        }
    }
    old.into_values().chain(new).collect()
}

#[test]
fn applying_a_plan_and_planning_again_gives_nothing_new() {
    for seed in 0..3_000 {
        let rng = &mut ChaCha8Rng::seed_from_u64(seed);
        let (mut stays, mut now) = (Vec::new(), utc("06-09T00:00"));
        for _ in 0..10 {
            now += rng.gen_range(0..36) * 3_600_000;
            let events: Vec<_> = (0..rng.gen_range(0..5)).map(|_| event(rng)).collect();
            let feed = feed(&events.iter().map(String::as_str).collect::<Vec<_>>());
            let confirmed: Vec<_> =
                (0..6).filter(|_| rng.gen_bool(0.3)).map(|uid| uid.to_string()).collect();
            let first = plan(&stays, &feed, &confirmed, now);
            stays = apply(&stays, &first);
            let uids: BTreeSet<_> = stays.iter().map(|stay| &stay.uid).collect();
            assert_eq!(uids.len(), stays.len(), "seed {seed}: a double");
            for change in
                [plan(&stays, &feed, &confirmed, now), plan(&stays, &feed, &[], now)].concat()
            {
                let known = matches!(change, Change::Confirm(_)) && first.contains(&change);
                assert!(known || matches!(change, Change::Keep { .. }), "seed {seed}: {change:?}");
            }
        }
    }
}
