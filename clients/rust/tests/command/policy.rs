use serde_json::json;

use crate::user::{User, BOB};

const DELIVERY: &str = r#"{
  "what": { "resource": "front-door", "action": "unlock" },
  "who": { "group": "couriers" },
  "when": { "from": "2027-03-01T09:00Z", "until": "2027-03-01T17:00Z" },
  "where": { "circle": { "lat": -33.9, "lon": 151.2, "radius_m": 50 } },
  "how": { "within": "5m" }
}"#;

const NOON: &str = "--at 2027-03-01T12:00Z";
const AT_DOOR: &str = "--position -33.9,151.2,5";
const MEMBER: &str = "--member-of couriers";

#[test]
fn only_true_clauses_allow_and_a_missing_fact_is_unknown() {
    let user = User::new();
    for (facts, values, status) in [
        ([MEMBER, NOON, AT_DOOR], ["true", "true", "true"], 0),
        (["--member-of cooks", NOON, AT_DOOR], ["unknown", "true", "true"], 1),
        ([MEMBER, "--at 2027-03-01T17:00Z", AT_DOOR], ["true", "false", "true"], 1),
        ([MEMBER, NOON, ""], ["true", "true", "unknown"], 1),
        ([MEMBER, NOON, "--position=-33.9007,151.2,150"], ["true", "true", "unknown"], 1),
        ([MEMBER, NOON, "--position=-33.91,151.2"], ["true", "true", "false"], 1),
    ] {
        let line = format!("--json policy check - {}", facts.join(" "));
        let result = user.feed(&line, DELIVERY).json(status);
        let clauses = result["clauses"].as_array().unwrap().iter();
        let found = Vec::from_iter(clauses.map(|c| json!([c["clause"], c["value"]])));
        let expected = ["who", "when", "where"].into_iter().zip(values).map(|pair| json!(pair));
        assert_eq!(found, Vec::from_iter(expected), "{line}");
        assert_eq!(result["allowed"], status == 0);
    }
}

#[test]
fn each_clause_is_printed_with_its_value_and_why() {
    let ran =
        User::new().feed(&format!("policy check - {MEMBER} --at 2027-03-01T08:00Z"), DELIVERY);
    let expected = "\
what       unlock front-door
who        the subject is in the group couriers: true
when       the time is from 2027-03-01T09:00:00Z until 2027-03-01T17:00:00Z: false (the policy's period has not begun)
where      the device is within 50 m of -33.9,151.2: unknown (the device has no GPS fix)
how        the visit ends within 5m
uses       1
denied at 2027-03-01T08:00:00Z: the policy's period has not begun
";
    assert_eq!(ran.out, expected);
}

#[test]
fn the_subject_must_be_the_named_account() {
    let user = User::new();
    let policy =
        json!({ "what": { "resource": "gate", "action": "open" }, "who": { "account": BOB } });
    user.write("policy.json", policy.to_string());
    assert_eq!(user.run("policy check policy.json --subject //Bob").status, 0);
    assert_eq!(user.run("policy check policy.json --subject //Eve").status, 1);
}

#[test]
fn a_misspelt_key_is_bad_input_before_any_node_is_asked() {
    let user = User::new();
    user.write("policy.json", DELIVERY.replace("until", "untill"));
    for command in ["policy check", "--key //Alice create", "--key //Alice modify //Alice/1"] {
        user.run(&format!("{command} policy.json")).fails(2, "policy.json: line 4, column 42");
    }
}
