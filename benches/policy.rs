//! One decision on a parcel delivery: a group, a period, weekday hours and a fence.
//!
//! Cedar has no zones and no trigonometry, so its rule is handed the weekday and the wall-clock time,
//! and tests a box instead of a circle. Both are handed the subject's membership.

use std::hint::black_box;

use cedar_policy::{Authorizer, Context, Entities, PolicySet, Request};
use criterion::{criterion_group, criterion_main, Criterion};
use sp_core::crypto::AccountId32;
use tokoin_policy::{reader, Decision, Facts, Finding, GroupId, Millis, Whereabouts};

const CIRCLE: &str = r#"{"circle": {"lat": 38.9, "lon": -77.0489, "radius_m": 50}}"#;

const CEDAR_RULE: &str = r#"
permit (principal in Group::"couriers", action == Action::"unlock", resource == Door::"front-door")
when {
    context.now >= 1803877200000 && context.now < 1806552000000 &&
    context.weekday < 5 && context.second >= 32400 && context.second < 61200 &&
    context.lat - context.error >= 388995500 && context.lat + context.error <= 389004500 &&
    context.lon - context.error >= -770494800 && context.lon + context.error <= -770483200
};"#;
const CEDAR_ENTITIES: &str = r#"[{
    "uid": {"type": "User", "id": "courier"}, "attrs": {}, "parents": [{"type": "Group", "id": "couriers"}]
}]"#;
const CEDAR_CONTEXT: &str = r#"{
    "now": 1805122800000, "weekday": 0, "second": 39600, "lat": 389000900, "lon": -770489500, "error": 450
}"#;

struct AtTheDoor {
    now: Millis,
    whereabouts: Whereabouts,
}

impl Facts for AtTheDoor {
    fn subject(&self) -> Option<&AccountId32> {
        None
    }

    fn membership(&self, _: GroupId) -> Finding {
        Finding::True
    }

    fn contract(&self, _: &AccountId32) -> Finding {
        Finding::Deferred
    }

    fn presence(&self) -> Finding {
        Finding::Deferred
    }

    fn now(&self) -> Millis {
        self.now
    }

    fn whereabouts(&self) -> Whereabouts {
        self.whereabouts
    }
}

fn polygon(vertices: u32) -> String {
    let angles = (0..vertices).map(|n| f64::from(n) / f64::from(vertices) * std::f64::consts::TAU);
    let ring = angles.map(|angle| [angle.cos() / 1e3 - 77.0489, angle.sin() / 1e3 + 38.9]);
    format!(r#"{{"geojson": {{"type": "Polygon", "coordinates": [{:?}]}}}}"#, Vec::from_iter(ring))
}

fn tokoin(criterion: &mut Criterion) {
    let facts = AtTheDoor {
        now: reader::parse_time("2027-03-15T15:00Z").unwrap(),
        whereabouts: Whereabouts::At("38.90009,-77.04895,5".parse().unwrap()),
    };
    for (name, place) in
        [("circle", CIRCLE.into()), ("8 vertices", polygon(8)), ("1024 vertices", polygon(1024))]
    {
        let file = format!(
            r#"{{"what": {{"resource": "front-door", "action": "unlock"}}, "who": {{"group": "couriers"}},
            "when": {{"from": "2027-03-01", "until": "2027-04-01", "zone": "America/New_York",
                      "days": "mon-fri", "between": ["09:00", "17:00"]}}, "where": {place}}}"#
        );
        let policy = reader::read(&file, None).unwrap().resolve(|_| 0);
        let decide = || policy.decide(&black_box(&policy).evaluate(black_box(&facts)));
        assert_eq!(decide(), Decision::Allow);
        criterion.bench_function(&format!("tokoin/{name}"), |bencher| bencher.iter(decide));
    }
}

fn cedar(criterion: &mut Criterion) {
    let rules: PolicySet = CEDAR_RULE.parse().unwrap();
    let entities = Entities::from_json_str(CEDAR_ENTITIES, None).unwrap();
    let [principal, action, resource] =
        [r#"User::"courier""#, r#"Action::"unlock""#, r#"Door::"front-door""#]
            .map(|id| id.parse().unwrap());
    let context = Context::from_json_str(CEDAR_CONTEXT, None).unwrap();
    let request = Request::new(principal, action, resource, context, None).unwrap();

    let authorizer = Authorizer::new();
    let decide =
        || authorizer.is_authorized(black_box(&request), black_box(&rules), &entities).decision();
    assert_eq!(decide(), cedar_policy::Decision::Allow);
    criterion.bench_function("cedar/box", |bencher| bencher.iter(decide));
}

criterion_group!(benches, tokoin, cedar);
criterion_main!(benches);
