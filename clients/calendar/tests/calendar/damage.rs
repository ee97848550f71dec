//! Damaged feeds and events.

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use tokoin_calendar::{plan, read, Change, Fault, Flaw, Skip, Stay, MAX_BYTES, MAX_EVENTS};

use crate::{calendar, feed, hours, DATES, SAMPLE};

#[test]
fn what_is_no_whole_calendar_is_refused_by_name() {
    for (bytes, fault) in [
        (&b" \r\n"[..], Fault::Blank),
        (b"\n<!DOCTYPE html><title>Sign in</title>", Fault::WebPage),
        (b"\xff\xfeB\0", Fault::Utf16),
        (b"{\"error\":404}", Fault::NotCalendar { line: 1 }),
        (b"BEGIN:VCALENDAR\nVERSION:2.0", Fault::CutShort { line: 2 }),
        (b"BEGIN:VCALENDAR\nBEGIN:VCALENDAR\nEND:VCALENDAR", Fault::CutShort { line: 2 }),
        (b"BEGIN:VCALENDAR\nBEGIN:VEVENT\nEND:VCALENDAR", Fault::Unended { line: 3 }),
        (b"BEGIN:VCALENDAR\nEND:VCALENDAR\nBEGIN:VCAL", Fault::NotCalendar { line: 3 }),
    ] {
        assert_eq!(read(bytes, &hours()), Err(fault));
    }
}

#[test]
fn a_feed_cut_at_any_byte_is_refused() {
    for length in 0..SAMPLE.trim_end().len() {
        assert!(read(&SAMPLE.as_bytes()[..length], &hours()).is_err(), "{length}");
    }
}

#[test]
fn a_feed_past_a_limit_is_refused() {
    assert_eq!(read(&vec![0; MAX_BYTES + 1], &hours()), Err(Fault::TooLarge));
    let events = |count| read(calendar(&vec!["UID:a"; count]).as_bytes(), &hours());
    assert!(events(MAX_EVENTS).is_ok());
    assert_eq!(events(MAX_EVENTS + 1), Err(Fault::TooManyEvents));
}

#[test]
fn an_unreadable_event_is_named_with_its_line_and_stops_no_other() {
    for (lines, line, flaw) in [
        ("DTEND:20300610", 2, Flaw::Missing("DTSTART")),
        ("DTSTART:20300610T100000", 2, Flaw::Missing("DTEND or DURATION")),
        ("DTSTART:20300230", 4, Flaw::Time("20300230".into())),
        ("DTSTART:20300610T100000+0900", 4, Flaw::Time("20300610T100000+0900".into())),
        ("DTSTART;TZID=Custom:20300610T100000", 4, Flaw::Zone("Custom".into())),
        ("DTSTART:19600610", 4, Flaw::OutOfRange),
        ("DTSTART:99991231", 4, Flaw::OutOfRange),
        ("DTSTART:20300610|DTEND:20300610", 5, Flaw::Backwards),
        ("DTSTART:20300610|DTSTART:20300611", 5, Flaw::Twice("DTSTART")),
        ("DTSTART:20300610|DURATION:PT5H", 5, Flaw::Duration("PT5H".into())),
        ("DTSTART:20300610|DURATION:P2D|DTEND:20300611", 5, Flaw::Duration("P2D".into())),
        ("DTSTART:20300610|RRULE:FREQ=WEEKLY", 5, Flaw::Repeats("RRULE")),
        ("STATUS:CANCELLED|RECURRENCE-ID:20300610", 5, Flaw::Repeats("RECURRENCE-ID")),
        ("DTSTART:20300610|STATUS:MAYBE", 5, Flaw::Status("MAYBE".into())),
        ("DTSTART:20300610|STATUS CANCELLED", 5, Flaw::Malformed),
    ] {
        let feed = feed(&[&format!("UID:a|{lines}"), &format!("UID:b|{DATES}")]);
        let skipped: Vec<_> = feed.skipped.into_iter().map(|it| (it.line, it.reason)).collect();
        assert_eq!(skipped, [(line, Skip::Unreadable(flaw))], "{lines}");
        assert_eq!(feed.bookings.len(), 1);
    }
    assert_eq!(
        feed(&["UID:a|SUMMARY:Ada"]).skipped[0].to_string(),
        "line 2, \"Ada\" (a): the event has no DTSTART"
    );
}

#[test]
fn versions_of_one_uid_that_disagree_make_no_booking() {
    for other in ["UID:a|DTSTART:20300701", "UID:a|DTSTART:soon"] {
        let feed = feed(&[&format!("UID:a|{DATES}"), other]);
        assert_eq!((feed.bookings.len(), feed.unreadable().count()), (0, 2));
    }
}

#[test]
fn a_lost_property_never_passes_for_a_cancellation() {
    let whole = read(SAMPLE.as_bytes(), &hours()).unwrap();
    let stays: Vec<_> = whole.bookings.iter().map(Stay::from).collect();
    let unfolded = SAMPLE.replace("\n ", "");
    for lost in 0..unfolded.lines().count() {
        let mut lines: Vec<_> = unfolded.lines().collect();
        lines.remove(lost);
        let Ok(feed) = read(lines.join("\n").as_bytes(), &hours()) else { continue };
        let changes = plan(&stays, &feed, &[], 0);
        assert!(!changes.iter().any(|it| matches!(it, Change::Revoke { .. })), "{lost}");
    }
}

#[test]
fn no_damage_makes_the_reader_panic() {
    let deep = calendar(&[&"BEGIN:VALARM|".repeat(100_000)]);
    assert_eq!(read(deep.as_bytes(), &hours()).unwrap().unreadable().count(), 1);
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    let (marks, hours) = (b"0123456789:;=\"\\\n\r TZ\0\xc3\xff", hours());
    for _ in 0..5_000 {
        let mut bytes = SAMPLE.as_bytes().to_vec();
        for _ in 0..rng.gen_range(1..8) {
            bytes[rng.gen_range(0..SAMPLE.len())] = marks[rng.gen_range(0..marks.len())];
        }
        let _ = read(&bytes, &hours);
    }
}
