//! Says what one event means: a booking, perhaps one, a cancellation, or blocked dates.

use crate::{
    events::Event, fault::Located, lines::Property, times::period, Flaw, Hours, MAX_TEXT, MAX_UID,
};

/// Airbnb's and Vrbo's summaries for dates without a guest.
const BLOCKED: [&str; 2] = ["airbnb (not available)", "blocked"];
/// A summary with one of these may be a guest or a closure.
const UNSURE: [&str; 7] =
    ["closed", "not available", "unavailable", "indisponible", "blocked", "busy", "tentative"];

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Booking {
    pub uid: String,
    /// Airbnb's reservation code, which tells guests apart whatever the UID.
    pub code: Option<String>,
    pub summary: String,
    /// Both times are 0 in a cancellation that has no readable ones.
    pub from: u64,
    pub until: u64,
    /// The line of its `BEGIN:VEVENT`.
    pub line: usize,
    pub kind: Kind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Confirmed,
    /// It gets an invitation only on the owner's word.
    Unsure,
    Cancelled,
}

/// The event's booking, or `None` for blocked dates.
pub fn booking(event: &Event, hours: &Hours) -> Result<Option<Booking>, Located> {
    if let Some(flaw) = &event.flaw {
        return Err(flaw.clone());
    }
    let summary = event.get("SUMMARY")?.map(Property::text).unwrap_or_default();
    let label = summary.to_lowercase();
    if BLOCKED.contains(&label.as_str()) {
        return Ok(None);
    }
    let uid = uid(event)?;
    for name in ["RRULE", "RDATE", "RECURRENCE-ID"] {
        if let Some(rule) = event.first(name) {
            return Err((rule.line, Flaw::Repeats(name)));
        }
    }
    let kind = kind(event, &label)?;
    let (from, until) = match kind {
        Kind::Cancelled => period(event, hours).unwrap_or_default(),
        _ => period(event, hours)?,
    };
    Ok(Some(Booking { uid, code: code(event), summary, from, until, line: event.line, kind }))
}

pub fn uid(event: &Event) -> Result<String, Located> {
    let uid = event.need("UID")?;
    if uid.value.len() > MAX_UID || uid.value.contains(char::is_control) {
        return Err((uid.line, Flaw::Uid));
    }
    Ok(uid.value.clone())
}

fn kind(event: &Event, label: &str) -> Result<Kind, Located> {
    // Outlook marks a cancelled meeting in its summary.
    if event.withdrawn || label.starts_with("canceled:") || label.starts_with("cancelled:") {
        return Ok(Kind::Cancelled);
    }
    match event.get("STATUS")?.filter(|it| !it.value.is_empty()) {
        Some(it) if it.is("CANCELLED") || it.is("CANCELED") => Ok(Kind::Cancelled),
        Some(it) if it.is("TENTATIVE") => Ok(Kind::Unsure),
        Some(it) if !it.is("CONFIRMED") => Err((it.line, Flaw::Status(it.text()))),
        _ if label.is_empty() || UNSURE.iter().any(|word| label.contains(word)) => Ok(Kind::Unsure),
        _ => Ok(Kind::Confirmed),
    }
}

fn code(event: &Event) -> Option<String> {
    let (_, rest) = event.first("DESCRIPTION")?.value.split_once("/reservations/details/")?;
    let code = rest.split(['\\', '?', '/']).next()?;
    let whole = code.bytes().all(|byte| byte.is_ascii_alphanumeric());
    (whole && (1..=MAX_TEXT).contains(&code.len())).then(|| code.to_owned())
}
