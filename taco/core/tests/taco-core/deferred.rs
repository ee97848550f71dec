//! The device decides what the chain could not, and checks again what time may have changed.

use taco_core::controller::{Event, Problem};
use tokoin_policy::{
    Area, ClockChange,
    Condition::{self, Any, Not},
    Decision, Finding, Fix, Policy, Polygon, Position, Reason, Ring, Weekly, Zone, EVERY_DAY,
};
use tokoin_protocol::{
    message::{Report, Verdict},
    tokoin::Refusal,
    BoundedVec,
};

use crate::{
    chain::{delivery, DOOR},
    door::{Door, START},
};

/// About 111 m in 10⁻⁷ degrees of latitude.
const BLOCK: i32 = 10_000;

fn north(offset: i32) -> Position {
    Position { lat_e7: DOOR.lat_e7 + offset, ..DOOR }
}

fn at(offset: i32) -> Option<Fix> {
    Some(Fix { position: north(offset), accuracy_cm: 500 })
}

fn circle(offset: i32) -> Condition {
    Condition::Circle { centre: north(offset), radius_cm: 5_000 }
}

fn policy(conditions: &[Condition]) -> Policy {
    let policy = Policy { conditions: conditions.to_vec().try_into().unwrap(), ..delivery(DOOR) };
    policy.check().unwrap();
    policy
}

/// The fix that the claim carries, if the door opens. `recorded` replaces findings of the chain.
fn decide(
    conditions: &[Condition],
    recorded: &[(usize, Finding)],
    fix: Option<Fix>,
) -> Result<Option<Fix>, Reason> {
    let mut door = Door::new();
    door.fix = fix;
    door.reboot();
    door.chain.redeem(policy(conditions));
    let visit = door.chain.visit.as_mut().unwrap();
    assert!(!matches!(visit.policy.decide(&visit.findings), Decision::Deny { .. }));
    recorded.iter().for_each(|(index, finding)| visit.findings[*index] = *finding);
    door.hint();
    match (&door.chain.recorded[..], door.unlocks()) {
        ([Report::Claim { fix, .. }], 1) => Ok(*fix),
        ([Report::Refuse(Refusal::Policy { reason, .. })], 0) => Err(*reason),
        other => panic!("{other:?}"),
    }
}

#[test]
fn any_of_two_places_opens_in_either_and_nowhere_else() {
    let either = [Any { operands: 2 }, circle(0), circle(2 * BLOCK)];
    assert_eq!(decide(&either, &[], at(0)), Ok(at(0)));
    assert_eq!(decide(&either, &[], at(2 * BLOCK)), Ok(at(2 * BLOCK)));
    assert_eq!(decide(&either, &[], at(BLOCK)), Err(Reason::OutsideArea));
}

#[test]
fn not_of_a_place_opens_only_on_a_fix_that_is_surely_outside() {
    let elsewhere = [Not, circle(0)];
    assert_eq!(decide(&elsewhere, &[], at(BLOCK)), Ok(at(BLOCK)));
    assert_eq!(decide(&elsewhere, &[], at(0)), Err(Reason::ExcludedPlace));
    assert_eq!(decide(&elsewhere, &[], at(4_600)), Err(Reason::PositionUncertain));
    assert_eq!(decide(&elsewhere, &[], None), Err(Reason::NoFix));
}

#[test]
fn an_area_opens_between_its_outline_and_its_hole() {
    let square = |half: i32| {
        let corners = [(-1, -1), (-1, 1), (1, 1), (1, -1)].map(|(up, right)| Position {
            lat_e7: DOOR.lat_e7 + up * half,
            lon_e7: DOOR.lon_e7 + right * half,
        });
        Ring(BoundedVec::truncate_from(corners.into()))
    };
    let holes = BoundedVec::truncate_from(vec![square(BLOCK)]);
    let yard = Polygon { outline: square(3 * BLOCK), holes };
    let yard = [Condition::Area(Area(BoundedVec::truncate_from(vec![yard])))];
    assert_eq!(decide(&yard, &[], at(2 * BLOCK)), Ok(at(2 * BLOCK)));
    assert_eq!(decide(&yard, &[], at(0)), Err(Reason::OutsideArea));
    assert_eq!(decide(&yard, &[], at(4 * BLOCK)), Err(Reason::OutsideArea));
    assert_eq!(decide(&yard, &[], at(BLOCK + 100)), Err(Reason::PositionUncertain));
}

#[test]
fn a_contracts_recorded_answer_counts_and_the_fix_is_sent_only_if_that_is_not_enough() {
    let contract = Condition::Contract([5; 32].into());
    let (no, trap) =
        (Finding::False(Reason::ContractRefused), Finding::Unknown(Reason::ContractFailed));
    let either = [Any { operands: 2 }, contract.clone(), circle(0)];
    assert_eq!(decide(&either, &[], at(0)), Ok(None));
    assert_eq!(decide(&either, &[], None), Ok(None));
    assert_eq!(decide(&either, &[(1, no)], at(0)), Ok(at(0)));
    assert_eq!(decide(&either, &[(1, no)], at(BLOCK)), Err(Reason::NoAlternative));

    let unless = [Any { operands: 2 }, Not, contract, circle(0)];
    assert_eq!(decide(&unless, &[(2, no)], at(BLOCK)), Ok(None));
    assert_eq!(decide(&unless, &[(2, trap)], at(BLOCK)), Err(Reason::ContractFailed));
}

#[test]
fn a_yes_that_the_chain_recorded_for_a_place_is_not_believed() {
    assert_eq!(decide(&[circle(0)], &[(0, Finding::True)], at(BLOCK)), Err(Reason::OutsideArea));
}

/// Daily from midnight until two seconds after `START`, five hours behind UTC.
fn closing_window() -> Policy {
    let changes = BoundedVec::truncate_from(vec![ClockChange { minute: 0, offset_minutes: -300 }]);
    let zone = Zone { name: "Etc/GMT+5".parse().unwrap(), changes, yearly: None };
    let end = ((START / 1000 - 5 * 3_600) % 86_400 + 2) as u32;
    let weekly = Weekly { from: None, until: None, days: EVERY_DAY, start: 0, end, zone };
    policy(&[Condition::Weekly(weekly)])
}

#[test]
fn a_weekly_window_that_closes_after_the_redemption_opens_nothing() {
    let closed = Refusal::Policy { condition: 0, reason: Reason::OutsideHours };
    let redeemed = || {
        let mut door = Door::new();
        door.proofs_pass = false;
        door.chain.redeem(closing_window());
        assert_eq!(door.chain.visit.as_ref().unwrap().findings[..], [Finding::True]);
        door
    };

    let mut before_claim = redeemed();
    before_claim.chain.advance(2_000);
    before_claim.deliver(&before_claim.proof());
    assert_eq!(before_claim.chain.recorded, [Report::Refuse(closed)]);

    for (delay, unlocks) in [(1_000, 1), (2_000, 0)] {
        let mut door = redeemed();
        door.deliver(&door.proof());
        door.chain.advance(delay);
        door.deliver(&door.proof());
        assert_eq!(door.unlocks(), unlocks);
        assert_eq!(door.events.contains(&Event::Problem(Problem::Lapsed(closed))), unlocks == 0);
        assert_eq!(door.chain.verdicts() == [Verdict::NotOpened], unlocks == 0);
    }
}
