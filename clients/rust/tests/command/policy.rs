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
when       the time is from 2027-03-01T09:00:00Z until 2027-03-01T17:00:00Z: false (the policy's period has not begun); opens 2027-03-01T09:00:00Z
where      the device is within 50 m of -33.9,151.2: unknown (the device has no GPS fix)
how        the visit ends within 5m
uses       1
denied at 2027-03-01T08:00:00Z: the policy's period has not begun
next opening: 2027-03-01T09:00:00Z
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

#[test]
fn check_create_and_modify_warn_alike_before_any_node_is_asked() {
    let user = User::new();
    let hours = r#"// Office hours
        {"what": {"resource": "gate", "action": "open"},
         "when": {"zone": "Europe/London", "between": ["9:00", "5:00"]},}"#;
    user.write("hours.json", hours);
    let message = concat!(
        "the window lasts 20h, from 09:00 to 05:00 the next day: ",
        r#"did you mean ["09:00", "17:00"]? If not, write ["9:00 am", "5:00 am"]"#
    );
    let told = format!("warning: hours.json: line 3, column 55: {message}\n");

    let checked = user.run("--json policy check hours.json --at 2027-03-01T23:00Z");
    let warning = json!({"key": "between", "message": message, "place": {"line": 3, "column": 55}});
    assert_eq!((&checked.json(0)["warnings"], &checked.err), (&json!([warning]), &told));
    for command in ["create", "modify //Alice/1"] {
        user.run(&format!("--key //Alice {command} hours.json")).fails(3, &told);
    }
}

#[test]
fn json_has_each_operand_and_the_next_opening_of_a_closed_window() {
    let policy = r#"{"what": {"resource": "gate", "action": "open"}, "when": {"zone": "Europe/Berlin",
        "any": [{"days": "mon", "between": ["8:00", "9:00"]}, {"days": "sun"}]}}"#;
    let result = User::new().feed("--json policy check - --at 2027-03-27T12:00Z", policy).json(1);
    let operands = result["clauses"][0]["operands"].as_array().unwrap();
    let openings = Vec::from_iter(operands.iter().map(|operand| &operand["next_opening"]));
    assert_eq!(openings, ["2027-03-29T06:00:00Z", "2027-03-27T23:00:00Z"]);
    assert_eq!(result["next_opening"], "2027-03-27T23:00:00Z");
    assert_eq!(result["reason"], "the time is outside the policy's days and hours");
}

#[test]
fn a_contract_and_presence_are_unknown_unless_supposed() {
    let policy = json!({
        "what": { "resource": "gate", "action": "open" }, "if": { "contract": BOB }, "presence": true,
    });
    for (facts, values) in [
        (String::new(), ["unknown", "unknown"]),
        (format!("--contract {BOB}=no --present"), ["false", "true"]),
        (format!("--contract {BOB}=yes"), ["true", "unknown"]),
    ] {
        let ran = User::new().feed(&format!("--json policy check - {facts}"), &policy.to_string());
        let clauses = ran.json(1)["clauses"].take();
        assert_eq!([&clauses[0]["value"], &clauses[1]["value"]], values);
    }
}

#[test]
fn the_line_that_an_error_shows_cannot_steer_or_flood_a_terminal() {
    let user = User::new();
    user.write("policy.json", format!("{{\"\u{9b}\u{202e}é{}\": 1}}", "x".repeat(500_000)));
    let ran = user.run("policy check policy.json");
    ran.fails(2, "^^^");
    assert!(ran.err.len() < 1000 && !ran.err.contains(['\u{9b}', '\u{202e}']), "{ran:?}");
}

/// A `json` block is saved under the name that follows `json`, and a `console` block is run.
#[test]
fn the_manuals_examples_print_what_it_shows() {
    let (user, mut commands) = (User::new(), 0);
    for block in include_str!("../../../../docs/policy.md").split("```").skip(1).step_by(2) {
        let (heading, body) = block.split_once('\n').unwrap();
        if let Some(name) = heading.strip_prefix("json ") {
            user.write(name, body);
            continue;
        }
        assert_eq!(heading, "console");
        for example in body.replace("\\\n", "").split("$ tokoin ").skip(1) {
            let (line, shown) = example.split_once('\n').unwrap();
            let ran = user.run(line);
            assert_eq!(ran.out + &ran.err, shown, "{line}");
            commands += 1;
        }
    }
    assert!(commands >= 5);
}
