use proptest::{collection::vec, prelude::*, sample::select};
use tokoin_policy::{
    reader::{read, write},
    Name, Policy,
};

use crate::{accepted, file, seeded, ALICE, DELIVERY};

const NAMES: [&str; 2] = ["couriers", "the \"B\" team \\ é"];

fn resolved(text: &str) -> Option<Policy> {
    let id_of =
        |name: &Name| NAMES.iter().position(|known| *known == name.to_string()).unwrap() as u32;
    read(text, None).ok().map(|draft| draft.resolve(id_of))
}

fn written(policy: &Policy) -> String {
    write(policy, &|id| NAMES[id as usize % 2].parse().unwrap())
}

/// The leaves, joined by operators.
fn clause(leaves: impl Strategy<Value = String> + 'static) -> BoxedStrategy<String> {
    let joined = |inner: BoxedStrategy<String>| {
        (select(vec!["all", "any", "not"]), vec(inner, 1..3)).prop_map(
            |(key, operands)| match key {
                "not" => format!(r#"{{"not": {}}}"#, operands[0]),
                _ => format!(r#"{{"{key}": [{}]}}"#, operands.join(",")),
            },
        )
    };
    leaves.prop_recursive(2, 4, 2, joined).boxed()
}

fn topic(key: &'static str) -> BoxedStrategy<String> {
    let leaves: Vec<String> = match key {
        "who" => vec![format!(r#"{{"account": "{ALICE}"}}"#), format!(r#"{{"group": {:?}}}"#, NAMES[1])],
        "when" => [
            r#"{"from": "2027-03-01T00:00:00.25Z"}"#,
            r#"{"zone": "Asia/Gaza", "until": "2099-01-01", "days": "fri-sun"}"#,
            r#"{"zone": "America/New_York", "from": "2027-11-07T01:30-05:00", "between": ["22:00:30", "0:00"]}"#,
            r#"{"zone": "UTC", "between": ["9:00", "24:00"], "not": {"days": "sun"}}"#,
        ].map(String::from).into(),
        _ => [
            r#"{"circle": {"lat": -0.0000001, "lon": 179.1234567, "radius_m": 1.01}}"#,
            r#"{"geojson": {"type": "Polygon", "coordinates": [[[179,1],[181,1],[181,3]], [[180.5,1.1],[180.9,1.1],[180.9,2]]]}}"#,
        ].map(String::from).into(),
    };
    clause(select(leaves)).prop_map(move |clause| format!(r#""{key}": {clause}"#)).boxed()
}

#[test]
fn a_written_policy_is_a_file_that_people_can_read() {
    let expected = r#"{
  "what": { "resource": "front-door", "action": "unlock" },
  "who": { "group": "the \"B\" team \\ é" },
  "when": { "from": "2026-01-01T05:00:00Z", "until": "2046-01-01T05:00:00Z" },
  "where": { "circle": { "lat": 38.9, "lon": -77.0489, "radius_m": 50 } },
  "how": { "within": "5m", "stay_in": "mud-area" },
  "uses": 1
}"#;
    assert_eq!(written(&accepted(DELIVERY)), expected);
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn any_file_that_is_read_is_written_as_one_that_mints_the_same_policy(
        clauses in (
            topic("who"),
            topic("when"),
            topic("where"),
            clause(prop_oneof![topic("who"), topic("when"), topic("where"), Just(format!(r#""contract": "{ALICE}""#))]
                .prop_map(|member| format!("{{{member}}}"))),
        ),
        chosen: [bool; 7],
    ) {
        let members = [
            clauses.0,
            clauses.1,
            clauses.2,
            format!(r#""if": {}"#, clauses.3),
            r#""presence": true"#.into(),
            r#""transfers": 0"#.into(),
            r#""how": {"within": "1h 1s", "steps": [{"do": "unlock"}, {"await": "left", "within": "24h"}]}"#.into(),
        ];
        let members = members.into_iter().zip(chosen).filter_map(|(member, chosen)| chosen.then_some(member + ","));
        let policy = resolved(&file(&(String::from_iter(members) + r#""uses": 2"#)));
        prop_assume!(policy.is_some());
        prop_assert_eq!(resolved(&written(policy.as_ref().unwrap())), policy);
    }
}
