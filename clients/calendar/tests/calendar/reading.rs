//! Sound feeds.

use tokoin_calendar::{read, Kind, Skip, MAX_TEXT};

use crate::{calendar, feed, hours, utc, DATES, SAMPLE};

/// Each row is an event's lines, then its start and end in UTC.
fn check(rows: &[(&str, &str, &str)]) {
    for (lines, from, until) in rows {
        let feed = feed(&[&format!("UID:a|{lines}")]);
        let times: Vec<_> = feed.bookings.iter().map(|it| (it.from, it.until)).collect();
        assert_eq!(times, [(utc(from), utc(until))], "{lines}: {feed:?}");
    }
}

#[test]
fn a_feed_gives_its_bookings_and_skips_blocked_dates() {
    let feed = read(SAMPLE.as_bytes(), &hours()).unwrap();
    let found: Vec<_> =
        feed.bookings.iter().map(|it| (it.line, &*it.summary, it.code.as_deref())).collect();
    assert_eq!(found, [(13, "Reserved", Some("HMTEST0001")), (27, "Zoë, Jörg", None)]);
    assert_eq!(feed.skipped.iter().map(|it| &it.reason).collect::<Vec<_>>(), [&Skip::Blocked]);
}

#[test]
fn line_ends_a_byte_order_mark_and_the_case_of_names_change_nothing() {
    for text in [
        SAMPLE.replace('\n', "\r\n"),
        SAMPLE.replace("\n ", "\n\t"),
        SAMPLE.replace("VEVENT", "vevent").replace("DTEND", "dtend"),
        SAMPLE.trim_end().to_owned(),
        format!("\u{feff}{SAMPLE}\n\n"),
    ] {
        assert_eq!(read(text.as_bytes(), &hours()), read(SAMPLE.as_bytes(), &hours()));
    }
}

#[test]
fn a_fold_may_split_a_character() {
    let (before, after) = SAMPLE.as_bytes().split_at(SAMPLE.find('ë').unwrap() + 1);
    let feed = read(&[before, b"\r\n ", after].concat(), &hours()).unwrap();
    assert_eq!(feed.bookings[1].summary, "Zoë, Jörg");
}

#[test]
fn whole_days_run_from_check_in_to_check_out() {
    let outlook = "X-MICROSOFT-CDO-ALLDAYEVENT:TRUE|DTSTART:20300610T000000|DTEND:20300612T000000";
    check(&[
        (DATES, "06-10T13:00", "06-14T09:00"),
        ("DTSTART:20300610", "06-10T13:00", "06-11T09:00"),
        ("DTSTART:20300610|DURATION:P1W", "06-10T13:00", "06-17T09:00"),
        ("DTSTART:20300610|DURATION:P2D|DTEND:20300612", "06-10T13:00", "06-12T09:00"),
        (outlook, "06-10T13:00", "06-12T09:00"),
    ]);
}

#[test]
fn a_time_is_in_its_own_zone_or_else_in_the_doors() {
    check(&[
        ("DTSTART:20300610T100000Z|DTEND:20300610T120000Z", "06-10T10:00", "06-10T12:00"),
        ("DTSTART:20300610T100000|DURATION:PT90M", "06-10T08:00", "06-10T09:30"),
        ("DTSTART;TZID=Asia/Tokyo:20300610T100000|DURATION:PT1H", "06-10T01:00", "06-10T02:00"),
        (
            "DTSTART;X-A=\"b:c;d\";TZID=Eastern Standard Time:20300610T100000|DURATION:PT1H",
            "06-10T14:00",
            "06-10T15:00",
        ),
    ]);
}

#[test]
fn hours_follow_the_clocks_when_they_change() {
    check(&[
        ("DTSTART:20300330|DTEND:20300331", "03-30T14:00", "03-31T09:00"),
        ("DTSTART:20301026|DTEND:20301027", "10-26T13:00", "10-27T10:00"),
        ("DTSTART:20300330T120000|DURATION:P1D", "03-30T11:00", "03-31T10:00"),
        ("DTSTART:20300330T120000|DURATION:PT24H", "03-30T11:00", "03-31T11:00"),
        ("DTSTART:20300331T023000|DTEND:20301027T023000", "03-31T01:30", "10-27T00:30"),
    ]);
}

#[test]
fn summary_and_status_say_how_sure_a_booking_is() {
    for (lines, kind) in [
        ("SUMMARY:Reserved - Ada", Some(Kind::Confirmed)),
        ("SUMMARY:Blocked", None),
        ("SUMMARY:CLOSED - Not available|STATUS:CONFIRMED", Some(Kind::Unsure)),
        ("SUMMARY:Ada|STATUS:TENTATIVE", Some(Kind::Unsure)),
        ("SUMMARY:", Some(Kind::Unsure)),
        ("SUMMARY:Ada|STATUS:CANCELLED", Some(Kind::Cancelled)),
        ("SUMMARY:Canceled: Ada|STATUS:CONFIRMED", Some(Kind::Cancelled)),
    ] {
        let feed = feed(&[&format!("UID:a|{DATES}|{lines}")]);
        assert_eq!(feed.bookings.first().map(|it| it.kind), kind, "{lines}");
    }
}

#[test]
fn a_cancellation_by_method_needs_no_dates() {
    let text = calendar(&["UID:a"]).replacen('\n', "\nMETHOD:CANCEL\n", 1);
    assert_eq!(read(text.as_bytes(), &hours()).unwrap().bookings[0].kind, Kind::Cancelled);
}

#[test]
fn one_uid_makes_one_booking_from_its_latest_version() {
    let first = format!("UID:a|SUMMARY:Ada|{DATES}");
    assert_eq!(feed(&[&first, &first]).bookings.len(), 1);
    let feed = feed(&[&first, &format!("{first}|SEQUENCE:1|STATUS:CANCELLED"), &first]);
    assert_eq!(feed.bookings.iter().map(|it| it.kind).collect::<Vec<_>>(), [Kind::Cancelled]);
    assert_eq!(feed.unreadable().count(), 0);
}

#[test]
fn a_summary_is_short_and_safe_to_print() {
    let feed = feed(&[&format!("UID:a|{DATES}|SUMMARY:a\u{1b}b\\n{}", "é".repeat(999))]);
    assert_eq!(feed.bookings[0].summary, format!("a b {}", "é".repeat(MAX_TEXT - 4)));
}
