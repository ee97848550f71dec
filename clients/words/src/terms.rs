//! The terms of a visit, and how far it went.

use serde_json::{json, Value};
use tokoin_policy::{reader::duration, Millis, Policy};
use tokoin_protocol::{
    device::{NotOffered, Zone},
    passage::Passage,
    terms::{method_name, Judging, RecordedTerms, Terms, CHANGE_DETECTION, UNWATCHED},
};

use crate::json::hex;

/// Why a redemption that named other terms was refused.
pub const TERMS_CHANGED: &str =
    "the terms are no longer those that the holder saw; look at them, and redeem again";

pub fn terms_json(terms: &Terms) -> Value {
    let Terms { within, device, zone, pattern, judging, .. } = terms;
    let seconds = |pick: fn(Judging) -> Millis| judging.map(|it| pick(it) / 1000);
    json!({
        "digest": hex(terms.digest()), "device": hex(device), "zone": zone.as_ref().map(zone_json),
        "pattern": pattern.map(hex), "method": judging.map(|it| method_name(it.method)),
        "contact": judging.map(|it| it.has_contact),
        "seconds": {
            "within": within / 1000, "open": seconds(|it| it.open), "held": seconds(|it| it.held),
            "quiet": seconds(|it| it.quiet),
        },
        "text": terms_line(terms),
    })
}

pub fn zone_json(Zone { name, x0, y0, x1, y1 }: &Zone) -> Value {
    json!({ "name": name.to_string(), "x0": x0, "y0": y0, "x1": x1, "y1": y1 })
}

pub fn zone_text(Zone { name, x0, y0, x1, y1 }: &Zone) -> String {
    format!("{name}: {x0},{y0},{x1},{y1}")
}

/// Each part of the terms under a label. A part that the door lacks is left out.
pub fn terms_rows(terms: &Terms) -> Vec<(&'static str, String)> {
    parts(terms).into_iter().filter_map(|(label, text)| Some((label, text?))).collect()
}

/// How a door judges, under the same labels.
pub fn judging_rows(judging: Judging) -> [(&'static str, String); 2] {
    [("method", method(judging)), ("limit", Vec::from_iter(door_limits(&judging)).join(", "))]
}

/// The terms on one line.
pub fn terms_line(terms: &Terms) -> String {
    let parts = terms_rows(terms).into_iter().map(|(label, text)| format!("{label} {text}"));
    Vec::from_iter(parts).join("; ")
}

/// What has changed between two terms. A door's first word on how it judges is no change.
pub fn changes(before: &Terms, after: &Terms) -> Vec<String> {
    changes_since([before], after)
}

/// The same, with each part held against the first of these earlier terms in which it differs.
pub fn changes_since<'a>(
    earlier: impl IntoIterator<Item = &'a Terms>,
    after: &Terms,
) -> Vec<String> {
    let stated = |it: &Terms| Terms { judging: it.judging.or(after.judging), ..it.clone() };
    let earlier = Vec::from_iter(earlier.into_iter().map(stated));
    let is_replaced = earlier.iter().any(|it| it.device != after.device);
    let device = is_replaced.then(|| "the door has another controller".into());
    let text = |part: Option<String>| part.unwrap_or_else(|| "none".into());
    let changed = parts(after).into_iter().filter_map(|(label, new)| {
        let mut olds = earlier.iter().flat_map(parts);
        let (_, old) = olds.find(|(its, old)| *its == label && *old != new)?;
        Some(format!("the {label} was {}, and is {}", text(old), text(new)))
    });
    device.into_iter().chain(changed).collect()
}

/// What the holder did of the terms of a visit, to follow "the holder".
pub fn naming(recorded: &RecordedTerms) -> &'static str {
    match recorded.named {
        None => "did not name",
        Some(_) if recorded.is_named_whole() => "named",
        Some(_) => "named, except for the door's method and limits,",
    }
}

/// What a policy names and its door lacks.
pub fn lack(lack: NotOffered, policy: &Policy) -> String {
    let (resource, action) = (&policy.what.resource, &policy.what.action);
    match (lack, policy.stay_in()) {
        (NotOffered::Zone, Some(zone)) => format!("`{resource}` has no zone `{zone}`"),
        (NotOffered::Action, _) => format!("`{resource}` has no action `{action}`"),
        _ => format!("its device does not guard `{resource}`"),
    }
}

pub fn passage_json(passage: Passage) -> Value {
    let Passage { unlocked, opened, entered } = passage;
    json!({ "unlocked": unlocked, "opened": opened, "entered": entered })
}

/// How far a visit went, as a sentence.
pub fn passage_text(Passage { unlocked, opened, entered }: Passage) -> &'static str {
    match (entered, opened, unlocked) {
        (Some(true), Some(false), _) => "the camera saw somebody inside, but the door stayed shut",
        (Some(true), ..) => "somebody entered",
        (Some(false), Some(true), _) => "the door was opened, but the camera saw nobody enter",
        (None, Some(true), _) => "the door was opened",
        (_, Some(false), true) => "the door was unlocked, but nobody opened it",
        (Some(false), None, true) => "the door was unlocked, but the camera saw nobody enter",
        (None, None, true) => "the door was unlocked, and no sensor shows whether anybody entered",
        (_, _, false) => "the lock did not confirm the unlock, and nobody was seen to enter",
    }
}

fn parts(terms: &Terms) -> [(&'static str, Option<String>); 4] {
    let Terms { within, zone, pattern, judging, .. } = terms;
    let limits = [format!("{} for the visit", span(*within))].into_iter();
    let limits = limits.chain(judging.iter().flat_map(door_limits));
    [
        ("zone", zone.as_ref().map(zone_text)),
        ("pattern", pattern.map(hex)),
        ("method", Some(judging.map_or("not stated by the door".into(), method))),
        ("limit", Some(Vec::from_iter(limits).join(", "))),
    ]
}

fn method(Judging { method, has_contact, .. }: Judging) -> String {
    let camera = match method {
        UNWATCHED => "no camera".into(),
        CHANGE_DETECTION => "change detection".into(),
        later => format!("number {later}, which only a later release knows"),
    };
    format!("{camera}, {} door contact", if has_contact { "with a" } else { "no" })
}

fn door_limits(judging: &Judging) -> impl Iterator<Item = String> {
    let Judging { method, has_contact, open, held, quiet } = *judging;
    let limits = [
        // A gate stays open for the whole visit.
        (open != Millis::MAX).then(|| format!("{} to come in", span(open))),
        has_contact.then(|| format!("{} to shut the door", span(held))),
        (method != UNWATCHED).then(|| format!("over after {} of stillness", span(quiet))),
    ];
    limits.into_iter().flatten()
}

fn span(millis: Millis) -> String {
    duration((millis / 1000).try_into().unwrap_or(u32::MAX))
}
