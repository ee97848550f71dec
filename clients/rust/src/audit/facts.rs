//! An entry as flat fields: the columns of CSV, and the lines of a bundle's timeline.

use serde_json::Value;
use tokoin_client_core::csv::as_text;

/// Each fact's name, and where an entry's JSON may have it. Version 1 of the bundle has just these,
/// and only of the bare entry, so that a later wording or a later fact does not fail an old bundle.
const FACTS: [(&str, &[&str]); 20] = [
    ("tokoin", &["/tokoin"]),
    ("entry", &["/entry"]),
    ("block", &["/block"]),
    ("time", &["/time"]),
    ("event", &["/event"]),
    ("resource", &["/policy/resource", "/resource"]),
    ("action", &["/policy/action"]),
    ("uses", &["/policy/uses"]),
    ("transfers", &["/policy/transfers"]),
    ("from", &["/from"]),
    ("to", &["/to"]),
    ("subject", &["/subject"]),
    ("visit", &["/visit"]),
    ("verdict", &["/verdict", "/violation"]),
    ("severity", &["/severity"]),
    ("late", &["/late"]),
    ("evidence", &["/evidence"]),
    ("lat", &["/position/lat", "/fix/lat"]),
    ("lon", &["/position/lon", "/fix/lon"]),
    ("accuracy_m", &["/fix/accuracy_m"]),
];

/// The facts that are names of a user's choice.
const USERS_TEXT: [&str; 2] = ["resource", "action"];

/// The first row of CSV.
pub fn header() -> impl Iterator<Item = String> {
    FACTS.iter().map(|(name, _)| *name).chain(["text"]).map(String::from)
}

/// An entry's row of CSV. Its sentence begins with a word of ours.
pub fn row(entry: &Value) -> impl Iterator<Item = String> + '_ {
    let cells = facts(entry).map(|(name, value)| match value.map(plain) {
        Some(text) if USERS_TEXT.contains(&name) => as_text(text),
        text => text.unwrap_or_default(),
    });
    cells.chain([entry.get("text").map(plain).unwrap_or_default()])
}

/// An entry as `name=value` pairs. Users' text is quoted, so that it cannot pass for another pair.
pub fn line(entry: &Value) -> String {
    let pairs = facts(entry).filter_map(|(name, value)| match USERS_TEXT.contains(&name) {
        true => Some(format!("{name}={}", value?)),
        false => Some(format!("{name}={}", plain(value?))),
    });
    Vec::from_iter(pairs).join(" ")
}

fn facts(entry: &Value) -> impl Iterator<Item = (&'static str, Option<&Value>)> {
    FACTS.iter().map(|(name, places)| {
        (
            *name,
            places.iter().filter_map(|place| entry.pointer(place)).find(|value| !value.is_null()),
        )
    })
}

fn plain(value: &Value) -> String {
    match (value, value.as_f64()) {
        (Value::String(text), _) => text.clone(),
        // Unlike JSON's form, this one never has an exponent.
        (_, Some(number)) => number.to_string(),
        _ => value.to_string(),
    }
}
