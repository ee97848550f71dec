use codec::DecodeAll;
use frame_system::Phase;
use pallet_tokoin::{index, PolicyFlaw, VisitDeadlines, MAX_DUE_PER_BLOCK};
use sp_keyring::Sr25519Keyring::*;
use tokoin_policy::{Condition, Fix, Policy, Position, Reason, Rule, What};
use tokoin_protocol::{
    audit::{Entry, Step, Trail},
    message::{Report, Severity, Verdict, Violation},
    storage,
    tokoin::{Credential, Ending, Refusal, State, CLAIM_WINDOW, VERDICT_GRACE, VERDICT_MARGIN},
};
use tokoin_runtime::{Runtime, System};

use crate::{chain::*, door::*};

fn because(reason: Reason) -> Result<(), Refusal> {
    Err(Refusal::Policy { condition: 0, reason })
}

/// As for visits that the first release opened, or more overdue ones than a block handles.
fn leave_visits_to_the_backlog() {
    assert!(VisitDeadlines::<Runtime>::drain().count() > 0);
}

/// Expiries that keep the queue busy for the next two blocks.
fn make_backlog() {
    (0..2 * MAX_DUE_PER_BLOCK).for_each(|_| {
        send(OWNER, Call::create { policy: policy([until(10)]) }).unwrap();
    });
}

#[test]
fn the_indexed_trail_of_a_delivery_matches_its_running_hash() {
    let mut chain = new_chain();
    let (id, trail) = chain.execute_with(|| {
        let (door, id) = (Door::of(OWNER), issue(policy([])));
        door.open(&id);
        door.say(verdict(Verdict::Success)).unwrap();
        assert_eq!(redeem(&id), Err(Refusal::Ended(Ending::Spent)));
        (id.clone(), read(storage::trail(&id)).unwrap())
    });
    chain.persist_offchain_overlay();
    let index = chain.offchain_db();
    let entries: Vec<Entry> = (0..)
        .map_while(|entry| index.get(&index::audit_entry(&id, entry)))
        .map(|bytes| Entry::decode_all(&mut &bytes[..]).unwrap())
        .collect();

    assert_eq!(Trail::of(&id, &entries), trail);
    let steps: Vec<_> = entries.into_iter().map(|entry| entry.step).collect();
    assert!(
        matches!(
            steps[..],
            [
                Step::Created { .. },
                Step::Transferred { .. },
                Step::Presented { .. },
                Step::Claimed { visit: 2, .. },
                Step::Attested { visit: 2, verdict: Verdict::Success, late: false, .. },
                Step::Ended(Ending::Spent),
                Step::Refused { visit: None, .. },
            ]
        ),
        "{steps:?}"
    );
}

#[test]
fn two_uses_allow_allow_deny() {
    with_chain(|| {
        let (door, id) = (Door::of(OWNER), issue(Policy { uses: 2, ..policy([]) }));
        for _ in 0..2 {
            door.open(&id);
            door.say(verdict(Verdict::Success)).unwrap();
        }
        assert_eq!(redeem(&id), Err(Refusal::Ended(Ending::Spent)));
    });
}

#[test]
fn a_refusal_names_its_cause_and_leaves_the_urpo_as_it_was() {
    with_chain(|| {
        Door::of(OWNER);
        for (condition, reason) in [
            (Condition::Account(Bob.to_account_id()), Reason::OtherAccount),
            (Condition::Period { from: Some(now() + 1), until: None }, Reason::TooEarly),
        ] {
            let id = issue(policy([condition]));
            let before = urpo(&id);
            assert_eq!(redeem(&id), because(reason));
            assert_eq!(urpo(&id), before);
            fails(Bob, redemption(&id), Error::NotHolder);
        }
    });
}

#[test]
fn a_policy_that_no_door_can_honour_is_not_minted() {
    with_chain(|| {
        Door::of(OWNER);
        let create = |policy| Call::create { policy };
        let what = |resource, action| Policy {
            what: What { resource: name(resource), action: name(action) },
            ..policy([])
        };
        let no_uses = Policy { uses: 0, ..policy([]) };
        fails(
            OWNER,
            create(no_uses.clone()),
            Error::BadPolicy(PolicyFlaw(no_uses.check().unwrap_err())),
        );
        fails(Bob, create(policy([])), Error::UnknownResource);
        fails(OWNER, create(what("back-door", "unlock")), Error::UnknownResource);
        fails(OWNER, create(what("front-door", "UNLOCK")), Error::UnknownAction);
        fails(
            OWNER,
            create(Policy { how: list([Rule::StayIn(name("hall"))]), ..policy([]) }),
            Error::UnknownZone,
        );
        fails(OWNER, create(policy([Condition::Group(0)])), Error::UnknownGroup);
        fails(OWNER, create(policy([until(0)])), Error::PeriodOver);
    });
}

#[test]
fn a_transfer_needs_an_active_receiver_and_a_real_position() {
    with_chain(|| {
        let (_, id) = (Door::of(OWNER), issue(policy([])));
        let position = Some(Position { lat_e7: i32::MIN, lon_e7: 0 });
        fails(
            COURIER,
            Call::transfer { id: id.clone(), to: Bob.to_account_id(), position },
            Error::BadPosition,
        );
        send(Alice, RegistryCall::suspend { account: One.to_account_id() }).unwrap();
        fails(COURIER, transfer(&id, One), Error::ReceiverNotParticipant);
    });
}

#[test]
fn the_chain_checks_the_fix_in_a_claim() {
    with_chain(|| {
        let centre = Position { lat_e7: 389_000_000, lon_e7: -770_489_000 };
        let (door, id) =
            (Door::of(OWNER), issue(policy([Condition::Circle { centre, radius_cm: 5_000 }])));
        let north = |e7, accuracy_cm| {
            Some(Fix { position: Position { lat_e7: centre.lat_e7 + e7, ..centre }, accuracy_cm })
        };
        for (fix, expected) in [
            (None, because(Reason::NoFix)),
            (north(100_000, 500), because(Reason::OutsideArea)),
            (north(7_200, 15_000), because(Reason::PositionUncertain)),
            (north(900, 500), Ok(())),
        ] {
            redeem(&id).unwrap();
            assert_eq!(door.claim(fix), expected);
        }
    });
}

#[test]
fn suspension_after_redeeming_keeps_the_door_shut() {
    with_chain(|| {
        let (door, id) = (Door::of(OWNER), issue(policy([])));
        redeem(&id).unwrap();
        send(Alice, RegistryCall::suspend { account: COURIER.to_account_id() }).unwrap();
        assert_eq!(door.claim(None), Err(Refusal::SubjectSuspended));
        assert_eq!((urpo(&id).state, urpo(&id).uses_left()), (State::Held, 1));
    });
}

#[test]
fn revocation_final_before_claim_keeps_door_shut() {
    with_chain(|| {
        let (door, id) = (Door::of(OWNER), issue(policy([])));
        redeem(&id).unwrap();
        let claim = door.sign(door.claim_at(None));
        revoke(&id);
        assert!(deliver(claim).is_err());
        assert_eq!((door.visit(), ending(&id)), (None, Some(Ending::Revoked)));
    });
}

#[test]
fn not_opened_gives_the_use_back_but_never_to_a_revoked_or_expired_tokoin() {
    with_chain(|| {
        let door = Door::of(OWNER);
        let (revoked, expired) = (issue(policy([])), issue(policy([until(1_000)])));
        door.open(&revoked);
        door.say(verdict(Verdict::NotOpened)).unwrap();
        assert_eq!(urpo(&revoked).uses_left(), 1);

        door.open(&revoked);
        revoke(&revoked);
        door.say(verdict(Verdict::NotOpened)).unwrap();
        door.open(&expired);
        wait(1_000);
        door.say(verdict(Verdict::NotOpened)).unwrap();
        assert_eq!(
            (ending(&revoked), ending(&expired)),
            (Some(Ending::Revoked), Some(Ending::Expired))
        );
    });
}

#[test]
fn a_mild_verdict_cannot_take_back_an_alert() {
    with_chain(|| {
        let (door, id) = (Door::of(OWNER), issue(policy([])));
        door.open(&id);
        door.say(Report::Alert(Violation::OverPrivileged(Severity::Minor))).unwrap();
        door.say(Report::Alert(Violation::Overtime)).unwrap();
        door.say(verdict(Verdict::NotOpened)).unwrap();
        let graver = Verdict::OverPrivileged(Severity::Minor);
        assert!(
            matches!(events()[..], [.., Event::Attested { verdict, .. }, Event::Spent { .. }] if verdict == graver)
        );
    });
}

#[test]
fn a_late_verdict_is_taken_once_and_only_within_the_grace_period() {
    with_chain(|| {
        let (door, id) = (Door::of(OWNER), issue(Policy { uses: 3, ..policy([]) }));
        let [in_grace, too_late] = [(); 2].map(|()| {
            door.open(&id);
            let late = door.sign(verdict(Verdict::NotOpened));
            wait(VISIT_MILLIS + VERDICT_MARGIN);
            assert!(matches!(events()[..], [Event::Unattested { .. }]));
            assert!(read(storage::unattested(&late.message.visit)).is_some());
            late
        });
        deliver(in_grace.clone()).unwrap();
        assert!(matches!(events()[..], [.., Event::Attested { late: true, .. }]));
        assert!(deliver(in_grace).is_err());
        assert_eq!(urpo(&id).uses_left(), 1);

        wait(VERDICT_GRACE);
        assert!(deliver(too_late).is_err());
    });
}

#[test]
fn a_backlog_of_deadlines_opens_nothing_and_is_worked_off() {
    with_chain(|| {
        let door = Door::of(OWNER);
        let expiring: Vec<_> = (0..MAX_DUE_PER_BLOCK).map(|_| issue(policy([until(10)]))).collect();
        let (unswept, presented) = (issue(policy([until(11)])), issue(policy([])));
        redeem(&presented).unwrap();
        leave_visits_to_the_backlog();

        wait(CLAIM_WINDOW);
        assert!(expiring.iter().all(|id| ending(id) == Some(Ending::Expired)));
        assert_eq!(door.claim(None), Err(Refusal::NotClaimed));
        assert_eq!(redeem(&unswept), because(Reason::TooLate));
        fails(COURIER, transfer(&unswept, Bob), Error::Expired);
        fails(OWNER, Call::modify { id: unswept.clone(), policy: policy([]) }, Error::Expired);

        wait(1);
        assert_eq!(ending(&unswept), Some(Ending::Expired));
    });
}

#[test]
fn a_redemption_that_was_held_up_opens_nothing() {
    with_chain(|| {
        let (_, id) = (Door::of(OWNER), issue(policy([])));
        let patience = Credential::WaitsUntil(now() + 30_000);
        wait(30_000);
        assert_eq!(redeem_with(&id, [patience]), Err(Refusal::Stale));
        assert_eq!(redeem_with(&id, [Credential::WaitsUntil(now() + 1)]), Ok(()));
    });
}

#[test]
fn no_claim_is_taken_once_the_holder_has_stopped_waiting() {
    with_chain(|| {
        let (door, id) = (Door::of(OWNER), issue(policy([])));
        let waits = |millis: [u64; 3]| millis.map(|millis| Credential::WaitsUntil(now() + millis));
        for is_behind_a_backlog in [false, true] {
            redeem_with(&id, waits([20_000, 3_000, 9_000])).unwrap();
            let claim = door.sign(door.claim_at(None));
            if is_behind_a_backlog {
                make_backlog();
                leave_visits_to_the_backlog();
            }
            wait(3_000);
            assert_eq!(deliver(claim).is_ok(), is_behind_a_backlog);
            assert_eq!((last_refusal(), door.visit()), (Some(Refusal::NotClaimed), None));
            assert_eq!((urpo(&id).state, urpo(&id).uses_left()), (State::Held, 1));
        }

        redeem_with(&id, waits([20_000, 3_000, 9_000])).unwrap();
        wait(2_999);
        assert_eq!(door.claim(None), Ok(()));
    });
}

#[test]
fn a_patient_holder_does_not_lengthen_the_claim_window() {
    with_chain(|| {
        let (door, id) = (Door::of(OWNER), issue(policy([])));
        redeem_with(&id, [Credential::WaitsUntil(u64::MAX)]).unwrap();
        assert_eq!(door.visit().unwrap().deadline, now() + CLAIM_WINDOW);
    });
}

#[test]
fn an_overdue_visit_ends_ahead_of_a_backlog_of_expiries() {
    for is_claimed in [false, true] {
        with_chain(|| {
            let (door, id) = (Door::of(OWNER), issue(Policy { uses: 2, ..policy([]) }));
            make_backlog();
            redeem(&id).unwrap();
            if is_claimed {
                door.claim(None).unwrap();
            }
            wait(door.visit().unwrap().deadline - now());
            assert_eq!((door.visit(), urpo(&id).state), (None, State::Held));
            assert_eq!(events().len(), MAX_DUE_PER_BLOCK);
            assert_eq!(send(COURIER, transfer(&id, Bob)), Ok(()));
        });
    }
}

#[test]
fn a_redemption_ends_an_overdue_visit_at_its_door_and_gets_none_of_its_events() {
    for (is_claimed, is_own) in [(false, false), (false, true), (true, false), (true, true)] {
        with_chain(|| {
            let (door, first) = (Door::of(OWNER), issue(Policy { uses: 2, ..policy([]) }));
            let next = if is_own { first.clone() } else { issue(policy([])) };
            make_backlog();
            redeem(&first).unwrap();
            if is_claimed {
                door.claim(None).unwrap();
            }
            leave_visits_to_the_backlog();
            let overdue = door.visit().unwrap();
            wait(overdue.deadline - now() - 1);
            let busy = if is_own { Refusal::AlreadyRedeeming } else { Refusal::DeviceBusy };
            assert_eq!(redeem(&next), Err(busy));
            wait(1);
            assert_eq!(door.visit(), Some(overdue));

            assert_eq!(redeem(&next), Ok(()));
            let events = System::read_events_no_consensus()
                .filter_map(|record| Some((record.phase, record.event.try_into().ok()?)));
            let events: Vec<(Phase, Event)> = events.collect();
            let [.., (by_time, ended), (by_call, presented)] = &events[..] else { unreachable!() };
            assert_eq!([by_time, by_call], [&Phase::ApplyExtrinsic(0), &Phase::ApplyExtrinsic(1)]);
            match ended {
                Event::Unattested { .. } => assert!(is_claimed),
                Event::Refused { refusal: Refusal::NotClaimed, .. } => assert!(!is_claimed),
                other => unreachable!("{other:?}"),
            }
            assert!(matches!(presented, Event::Presented { tokoin, .. } if *tokoin == next));
            assert_eq!(door.claim(None), Ok(()));
        });
    }
}

#[test]
fn the_door_of_a_suspended_owner_stays_shut() {
    with_chain(|| {
        let (door, id) = (Door::of(OWNER), issue(policy([])));
        redeem(&id).unwrap();
        send(Alice, RegistryCall::suspend { account: OWNER.to_account_id() }).unwrap();
        assert_eq!(door.claim(None), Err(Refusal::OwnerSuspended));
        assert_eq!(redeem(&id), Err(Refusal::OwnerSuspended));
    });
}

#[test]
fn a_device_that_forgot_its_claim_cannot_give_the_use_back() {
    with_chain(|| {
        let (door, id) = (Door::of(OWNER), issue(policy([])));
        door.open(&id);
        door.say(Report::Verdict {
            claim: [9; 16],
            verdict: Verdict::NotOpened,
            evidence: GENESIS,
        })
        .unwrap();
        assert!(matches!(
            events()[..],
            [.., Event::Attested { verdict: Verdict::MonitoringLost, .. }, Event::Spent { .. }]
        ));
    });
}
