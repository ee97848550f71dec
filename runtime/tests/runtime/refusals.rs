//! The bound on a live tokoin's refusals.

use pallet_tokoin::{MAX_REFUSALS, REFUSAL_PAUSE};
use sp_keyring::Sr25519Keyring::Dave;
use tokoin_policy::{Condition, Policy};
use tokoin_protocol::{
    message::{Report, Verdict},
    storage,
    tokoin::{Refusal, TokoinId},
};

use crate::{chain::*, door::*};

const HOUR: u64 = 3_600_000;

fn early() -> TokoinId {
    issue(Policy {
        uses: 2,
        ..policy([Condition::Period { from: Some(now() + HOUR), until: None }])
    })
}

fn exhaust(id: &TokoinId) {
    for _ in 0..MAX_REFUSALS {
        wait(2_000);
        redeem(id).unwrap_err();
    }
    let trail = read(storage::trail(id));
    fails(COURIER, redemption(id), Error::TooManyRefusals);
    assert_eq!(read(storage::trail(id)), trail);
}

#[test]
fn past_the_bound_no_refusal_is_recorded_and_a_holder_who_comes_in_time_still_gets_in() {
    with_chain(|| {
        let (door, id) = (Door::of(OWNER), early());
        exhaust(&id);
        wait(HOUR);
        door.open(&id);
        door.say(verdict(Verdict::Success)).unwrap();
        redeem(&id).unwrap();
        assert_eq!(redeem(&id), Err(Refusal::AlreadyRedeeming));
    });
}

#[test]
fn one_holder_cannot_use_up_the_refusals_of_the_next() {
    with_chain(|| {
        let (_door, id) = (Door::of(OWNER), early());
        exhaust(&id);
        send(COURIER, transfer(&id, Dave)).unwrap();
        send(Dave, redemption(&id)).unwrap();
        assert!(last_refusal().is_some());
    });
}

#[test]
fn past_the_bound_a_door_that_refuses_is_asked_again_only_after_a_pause() {
    with_chain(|| {
        let (door, id) = (Door::of(OWNER), issue(policy([])));
        let is_refused_at_the_door = || {
            redeem(&id).unwrap();
            door.say(Report::Refuse(Refusal::LockUnavailable)).unwrap();
        };
        for _ in 0..MAX_REFUSALS {
            wait(2_000);
            is_refused_at_the_door();
        }
        for _ in 0..2 {
            wait(REFUSAL_PAUSE - 1);
            fails(COURIER, redemption(&id), Error::TooManyRefusals);
            wait(1);
            is_refused_at_the_door();
        }
    });
}

#[test]
fn a_visit_that_gives_its_use_back_counts_as_a_refusal() {
    with_chain(|| {
        let (door, id) = (Door::of(OWNER), issue(policy([])));
        for _ in 0..MAX_REFUSALS {
            wait(2_000);
            door.open(&id);
            door.say(verdict(Verdict::NotOpened)).unwrap();
        }
        fails(COURIER, redemption(&id), Error::TooManyRefusals);
    });
}
