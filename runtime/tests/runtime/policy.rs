//! The policy language on chain, for callers who skip the reader too.

use codec::{Decode, Encode};
use pallet_tokoin::PolicyFlaw;
use tokoin_policy::{Condition::*, *};
use tokoin_protocol::tokoin::{Credential, Ending, Refusal};
use tokoin_runtime::RuntimeCall;

use crate::{chain::*, door::*};

/// A policy for the test door with these clauses. Each group in it is group 0.
fn from_file(clauses: &str) -> Policy {
    let text =
        format!(r#"{{"what": {{"resource": "front-door", "action": "unlock"}}, {clauses}}}"#);
    reader::read(&text, None).unwrap().resolve(|_| 0)
}

fn wait_until(time: &str) {
    wait(reader::parse_time(time).unwrap() - now());
}

fn refused(condition: u8, reason: Reason) -> Result<(), Refusal> {
    Err(Refusal::Policy { condition, reason })
}

fn fix(text: &str) -> Option<Fix> {
    Some(text.parse().unwrap())
}

fn square(vertices: i32) -> Condition {
    let outline = Ring(list((0..vertices).map(|n| Position { lat_e7: n % 2, lon_e7: n })));
    Condition::Area(tokoin_policy::Area(list([Polygon { outline, holes: list([]) }])))
}

const SQUARE: &str =
    r#"{"geojson": {"type": "Polygon", "coordinates": [[[1,1],[2,1],[2,2],[1,2]]]}}"#;

#[test]
fn a_window_follows_chain_time_across_a_clock_change_and_is_checked_again_at_the_claim() {
    with_chain(|| {
        let door = Door::of(OWNER);
        let id = issue(from_file(
            r#""when": {"zone": "America/New_York", "between": ["09:00", "10:00"]}"#,
        ));
        wait_until("2027-03-13T13:30Z");
        assert_eq!(redeem(&id), refused(0, Reason::OutsideHours));
        wait_until("2027-03-14T13:59:59Z");
        assert_eq!(redeem(&id), Ok(()));
        wait(1000);
        assert_eq!(door.claim(None), refused(0, Reason::OutsideHours));
        wait_until("2027-03-15T13:00Z");
        door.open(&id);
    });
}

#[test]
fn the_chain_passes_a_place_to_the_device_even_under_not() {
    with_chain(|| {
        let door = Door::of(OWNER);
        let id = issue(from_file(&format!(r#""where": {{"not": {SQUARE}}}"#)));
        for (fix, outcome) in [
            (None, refused(1, Reason::NoFix)),
            (fix("1.5,1.5,5"), refused(0, Reason::ExcludedPlace)),
            (fix("1.5,0.99999,5"), refused(1, Reason::PositionUncertain)),
            (fix("1.5,0.9,5"), Ok(())),
        ] {
            redeem(&id).unwrap();
            assert_eq!(door.visit().unwrap().findings[..], [Finding::Deferred; 2]);
            assert_eq!(door.claim(fix), outcome);
        }
    });
}

#[test]
fn an_alternative_that_the_chain_can_prove_needs_no_fix() {
    with_chain(|| {
        let (door, courier) = (Door::of(OWNER), COURIER.to_account_id());
        let either = format!(
            r#""if": {{"any": [{{"where": {SQUARE}}}, {{"who": {{"account": "{courier}"}}}}]}}"#
        );
        door.open(&issue(from_file(&either)));
    });
}

#[test]
fn presence_needs_a_code_which_only_the_device_judges() {
    with_chain(|| {
        let (door, id) = (Door::of(OWNER), issue(from_file(r#""presence": true"#)));
        assert_eq!(redeem(&id), refused(0, Reason::NoDoorCode));
        redeem_with(&id, [Credential::DoorCode(12_345_678)]).unwrap();
        let visit = door.visit().unwrap();
        assert_eq!((visit.door_code, visit.findings[0]), (Some(12_345_678), Finding::Deferred));
        assert_eq!(door.claim(None), Ok(()));
    });
}

#[test]
fn a_tokoin_expires_with_its_last_alternative() {
    with_chain(|| {
        let (_door, id) =
            (Door::of(OWNER), issue(policy([Any { operands: 2 }, until(10), until(20)])));
        wait(19);
        assert_eq!(ending(&id), None);
        wait(1);
        assert_eq!(ending(&id), Some(Ending::Expired));
    });
}

#[test]
fn the_runtime_enforces_the_readers_limits_on_create_and_modify() {
    with_chain(|| {
        let (_door, id) = (Door::of(OWNER), issue(policy([square(1024)])));
        let gaza =
            from_file(r#""when": {"zone": "Asia/Gaza", "days": "mon"}"#).conditions[0].clone();
        let steps = Rule::Steps(list([Step::Do(Act::Unlock); 2]));
        for (policy, flaw) in [
            (policy([square(1024), square(3)]), Flaw::TooManyVertices),
            (policy(vec![Not; 18].into_iter().chain([until(9)])), Flaw::TooDeep),
            (policy(vec![gaza; 64]), Flaw::TooLarge),
            (policy([Any { operands: 3 }, until(9)]), Flaw::MissingOperand),
            (policy([Not, Group(0)]), Flaw::NeverTrue),
            (policy([square(2)]), Flaw::EmptyRing),
            (Policy { how: list([steps]), ..policy([]) }, Flaw::BadSteps),
        ] {
            fails(
                OWNER,
                Call::create { policy: policy.clone() },
                Error::BadPolicy(PolicyFlaw(flaw)),
            );
            fails(
                OWNER,
                Call::modify { id: id.clone(), policy },
                Error::BadPolicy(PolicyFlaw(flaw)),
            );
        }
    });
}

#[test]
fn a_call_with_100_000_nots_does_not_decode() {
    let create = |nots| {
        let (plain, conditions) = (policy([]), vec![Not; nots]);
        (12u8, 0u8, plain.what, conditions, plain.how, plain.uses, plain.transfers).encode()
    };
    assert!(RuntimeCall::decode(&mut &create(64)[..]).is_ok());
    assert!(RuntimeCall::decode(&mut &create(65)[..]).is_err());
    assert!(RuntimeCall::decode(&mut &create(100_000)[..]).is_err());
}
