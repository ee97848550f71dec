//! What a modification widens, and what an extension moves.

use serde_json::{json, Value};
use tokoin_client_core::{extension::extended, search::parse_label, widening::widenings};
use tokoin_policy::{reader, Policy};
use tokoin_words::Words;

fn policy(mut clauses: Value) -> Policy {
    clauses["what"] = json!({ "resource": "flat-7", "action": "unlock" });
    reader::read(&clauses.to_string(), None).unwrap().resolve(|name| name.to_string().len() as u32)
}

fn day(day: u32) -> String {
    format!("2040-03-{day:02}T12:00Z")
}

fn period(from: u32, until: u32) -> Value {
    json!({ "from": day(from), "until": day(until) })
}

fn weekly(days: &[&str], until: u32) -> Value {
    json!({ "days": days, "between": ["09:00", "17:00"], "zone": "Europe/Paris", "until": day(until) })
}

fn circle(radius: u32) -> Value {
    json!({ "circle": { "lat": 48.8, "lon": 2.3, "radius_m": radius } })
}

#[test]
fn each_widening_is_named_and_the_same_change_backwards_is_none() {
    let [a, bb] = ["a", "bb"].map(|group| json!({ "group": group }));
    let steps = json!([{ "do": "unlock" }, { "await": "door-opened" }]);
    for (narrow, wide, named) in [
        (json!({ "uses": 1 }), json!({ "uses": 2 }), "2 uses in all, up from 1"),
        (json!({ "transfers": 0 }), json!({ "transfers": 1 }), "go up to 1, from 0"),
        (json!({ "transfers": 3 }), json!({}), "have no limit, from 3"),
        (
            json!({ "when": period(2, 5) }),
            json!({ "when": period(2, 6) }),
            "lasts until 2040-03-06",
        ),
        (json!({ "when": period(2, 5) }), json!({ "when": period(1, 5) }), "starts at 2040-03-01"),
        (json!({ "when": period(2, 5) }), json!({ "when": { "from": day(2) } }), "has no end"),
        (json!({ "when": period(2, 5) }), json!({}), "no longer requires"),
        (
            json!({ "when": weekly(&["mon"], 20) }),
            json!({ "when": weekly(&["mon"], 28) }),
            "lasts until",
        ),
        (
            json!({ "when": weekly(&["mon"], 20) }),
            json!({ "when": weekly(&["mon", "tue"], 20) }),
            "no longer requires",
        ),
        (
            json!({ "where": circle(50) }),
            json!({ "where": circle(60) }),
            "only: the device is within 60 m",
        ),
        (json!({ "who": a }), json!({ "who": { "any": [a, bb] } }), "no longer requires"),
        (json!({ "who": { "all": [a, bb] } }), json!({ "who": a }), "no longer requires"),
        (
            json!({ "when": { "not": period(1, 9) } }),
            json!({ "when": { "not": period(2, 5) } }),
            "no longer requires",
        ),
        (json!({ "presence": true }), json!({}), "the code that the door shows"),
        (
            json!({ "how": { "within": "5m" } }),
            json!({ "how": { "within": "6m" } }),
            "6m, up from 5m",
        ),
        (json!({ "how": { "stay_in": "hall" } }), json!({}), "the zone hall"),
        (json!({ "how": { "steps": steps } }), json!({}), "await door-opened"),
    ] {
        let (narrow, wide, words) = (policy(narrow), policy(wide), Words::default());
        let found = widenings(&narrow, &wide, &words);
        assert!(matches!(&found[..], [one] if one.contains(named)), "{named}: {found:?}");
        assert_eq!(widenings(&wide, &narrow, &words), [""; 0], "{named}");
        assert_eq!(widenings(&narrow, &narrow, &words), [""; 0], "{named}");
    }
}

#[test]
fn an_extension_moves_only_the_ends_that_would_stop_it_sooner() {
    let until = reader::parse_time(&day(25)).unwrap();
    for (before, after) in [
        (period(1, 5), period(1, 25)),
        (weekly(&["mon"], 20), weekly(&["mon"], 25)),
        (
            json!({ "any": [period(1, 3), period(7, 9)] }),
            json!({ "any": [period(1, 3), period(7, 25)] }),
        ),
        (
            json!({ "all": [period(1, 9), period(2, 12), period(3, 28), { "not": period(4, 9) }] }),
            json!({ "all": [period(1, 25), period(2, 25), period(3, 28), { "not": period(4, 9) }] }),
        ),
    ] {
        let [before, after] =
            [before, after].map(|when| policy(json!({ "when": when, "transfers": 0 })));
        assert_eq!(extended(&before, until), Ok(after));
    }
    for (when, cause) in [
        (json!({ "from": day(1) }), "no end"),
        (period(1, 25), "already lasts"),
        (json!({ "not": { "from": day(9) } }), "by a `not`"),
    ] {
        let error = extended(&policy(json!({ "when": when })), until).unwrap_err();
        assert!(error.to_string().contains(cause), "{error}");
    }
}

#[test]
fn a_label_is_one_short_line_that_cannot_steer_a_terminal() {
    assert_eq!(parse_label("  Zoë, flat 7\r\n").unwrap(), "Zoë, flat 7");
    for bad in ["", " ", "a\nb", "\u{1b}[2J", "a\u{202e}b", &"é".repeat(201)] {
        assert!(parse_label(bad).is_err(), "{bad:?}");
    }
}
