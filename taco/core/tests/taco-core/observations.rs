//! The door's procedure by itself: facts and observations, with no proof and no picture.

use taco_core::{
    controller::{Answer, Motion, Output, CLAIM_PATIENCE},
    door::{Directive, Door, Fittings},
    follower::Snapshot,
    gps::Reading,
    observation::{Observation, Room},
};
use tokoin_policy::{Fix, Millis};
use tokoin_protocol::{
    hash_of,
    message::{Severity, Verdict, Violation},
};

use crate::{
    chain::{delivery, Chain, DOOR},
    door::TIMING,
};

/// Runs one visit in which these are observed, a second apart, and returns the verdicts.
fn visit(seen: &[(Room, Option<Violation>)]) -> Vec<Verdict> {
    let crate::door::Door { setup, mut chain, .. } = crate::door::Door::new();
    let fittings = Fittings {
        has_camera: true,
        has_display: false,
        hardware: setup.hardware,
        timing: TIMING,
        claim_patience: CLAIM_PATIENCE,
    };
    let mut door = Door::new(setup.key, setup.registration, &setup.checkpoint, fittings, [1; 32]);
    door.start(0, Default::default());
    let fix = Some(Fix { position: DOOR, accuracy_cm: 500 });
    door.take_gps(Reading { received: 0, time_of_day: None, time: None, fix });
    chain.redeem(delivery(DOOR));
    let mut unlocks = (0..3).map(|_| serve(&mut door, &mut chain, 0)).sum::<usize>();

    for (now, &(room, violation)) in (1_000..).step_by(1_000).zip(seen) {
        door.run_timers(now);
        let (frame, trace) = (hash_of(&now), None);
        let observation =
            Observation { frame, is_live: true, room, violation, is_fullest: false, trace };
        door.take_observation(now, observation);
        unlocks += serve(&mut door, &mut chain, now);
    }
    assert_eq!(unlocks, 1);
    chain.verdicts()
}

/// Gives the door the chain's state, does all that it asks, and counts its orders to unlock.
fn serve(door: &mut Door, chain: &mut Chain, now: Millis) -> usize {
    let Chain { number, time, registration, description, visit, .. } = chain.clone();
    let ((conditions, settled, tallies), age) =
        (Default::default(), taco_core::follower::Age::Current);
    door.take_facts(
        now,
        Snapshot {
            number,
            time,
            registration,
            description,
            visit,
            conditions,
            sealed: Default::default(),
            settled,
            tallies,
            age,
        },
    );
    let mut unlocks = 0;
    loop {
        door.settle(now);
        let Some(directive) = door.poll_directive() else { return unlocks };
        match directive {
            Directive::Send(message) => chain.submit(&message).unwrap(),
            Directive::Host(Output::Check(visit)) => door.take_check(now, &visit, true, true),
            Directive::Host(Output::Lock(order)) => {
                unlocks += usize::from(order.motion != Motion::Lock);
                door.take_answer(now, order.serial, Answer::Confirmed);
            }
            _ => {}
        }
    }
}

#[test]
fn any_way_of_seeing_can_judge_a_visit() {
    let (inside, quiet) = ((Room::Occupied, None), TIMING.quiet);
    let gone = |still_for| (Room::Deserted { still_for }, None);
    assert_eq!(visit(&[inside, gone(quiet)]), []);
    assert_eq!(visit(&[inside, gone(quiet + 1)]), [Verdict::Success]);

    let outside = Violation::OverPrivileged(Severity::Major);
    assert_eq!(visit(&[(Room::Occupied, Some(outside)), gone(quiet + 1)]), [outside.into()]);
}
