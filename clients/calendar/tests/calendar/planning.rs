//! Each rule of the plan. The stay runs from 10 to 14 June.

use tokoin_calendar::{plan, Change, Change::*, Feed, Kept, Revoked, Stay};

use crate::{feed, utc, DATES};

const BEFORE: &str = "06-01T00:00";
const DURING: &str = "06-12T07:00";
const AFTER: &str = "06-14T09:00";
const LONGER: &str = "DTSTART:20300610|DTEND:20300616";
const CLOSED: &str = "SUMMARY:CLOSED - Not available";
const BLOCKED: &str = "UID:z|SUMMARY:Airbnb (Not available)|DTSTART:20300801";

fn guest(uid: &str, dates: &str) -> Feed {
    feed(&[&format!("UID:{uid}|SUMMARY:Reserved|{dates}")])
}

fn coded(uid: &str, code: &str, dates: &str) -> Feed {
    guest(uid, &format!("{dates}|DESCRIPTION:https://example.com/reservations/details/{code}"))
}

fn stays(feed: &Feed) -> Vec<Stay> {
    feed.bookings.iter().map(Stay::from).collect()
}

fn changes(feed: &Feed, now: &str) -> Vec<Change> {
    plan(&stays(&coded("a", "HM1", DATES)), feed, &[], utc(now))
}

fn first(feed: &Feed) -> tokoin_calendar::Booking {
    feed.bookings.first().unwrap().clone()
}

#[test]
fn a_booking_is_invited_once_and_not_when_it_is_over() {
    let feed = guest("a", DATES);
    assert_eq!(plan(&[], &feed, &[], utc(DURING)), [Invite(first(&feed))]);
    assert_eq!(plan(&[], &feed, &[], utc(AFTER)), []);
    assert_eq!(changes(&feed, DURING), []);
    assert_eq!(changes(&feed, AFTER), [Forget { stay: 0 }]);
}

#[test]
fn an_unsure_booking_needs_the_owners_word_once() {
    let feed = feed(&[&format!("UID:a|{CLOSED}|{DATES}")]);
    assert_eq!(plan(&[], &feed, &[], 0), [Confirm(first(&feed))]);
    assert_eq!(plan(&[], &feed, &["a".into()], 0), [Invite(first(&feed))]);
    assert_eq!(changes(&feed, BEFORE), []);
}

#[test]
fn new_dates_move_the_stay_under_the_same_uid_or_reservation_code() {
    for feed in [guest("a", LONGER), coded("b", "HM1", LONGER)] {
        for now in [BEFORE, DURING, AFTER] {
            assert_eq!(changes(&feed, now), [Move { stay: 0, booking: first(&feed) }]);
        }
    }
}

#[test]
fn another_guest_on_the_same_dates_never_gets_the_stay() {
    let revoke = |reason| Revoke { stay: 0, reason };
    for (feed, now, change) in [
        (guest("b", DATES), BEFORE, revoke(Revoked::Vanished)),
        (coded("b", "HM2", LONGER), DURING, Keep { stay: 0, reason: Kept::Running }),
        (coded("a", "HM2", DATES), BEFORE, revoke(Revoked::Replaced)),
        (guest("a", "DTSTART:20300701"), AFTER, Forget { stay: 0 }),
    ] {
        assert_eq!(changes(&feed, now), [change, Invite(first(&feed))]);
    }
}

#[test]
fn without_a_code_a_running_stay_takes_a_new_uid_only_on_the_owners_word() {
    let (stays, feed) = (stays(&guest("a", DATES)), guest("b", LONGER));
    let keep = Keep { stay: 0, reason: Kept::MayContinue { uid: "b".into() } };
    assert_eq!(plan(&stays, &feed, &[], utc(DURING)), [keep, Confirm(first(&feed))]);
    let moved = Move { stay: 0, booking: first(&feed) };
    assert_eq!(plan(&stays, &feed, &["b".into()], utc(DURING)), [moved]);
}

#[test]
fn of_two_stays_that_start_together_neither_takes_a_new_uid() {
    let stays = [stays(&guest("a", DATES)), stays(&guest("b", DATES))].concat();
    let feed = guest("c", LONGER);
    let keep = |stay| Keep { stay, reason: Kept::Running };
    let changes = plan(&stays, &feed, &["c".into()], utc(DURING));
    assert_eq!(changes, [keep(0), keep(1), Invite(first(&feed))]);
}

#[test]
fn a_feed_that_drops_past_nights_locks_no_guest_out() {
    let feed = feed(&[&format!("UID:a|{CLOSED}|DTSTART:20300612|DTEND:20300614")]);
    assert_eq!(changes(&feed, DURING), []);
}

#[test]
fn a_cancelled_or_shortened_booking_revokes_even_a_running_stay() {
    for (lines, reason) in
        [("STATUS:CANCELLED", Revoked::Cancelled), ("DTSTART:20300610", Revoked::EndedEarly)]
    {
        assert_eq!(changes(&guest("a", lines), DURING), [Revoke { stay: 0, reason }]);
    }
}

#[test]
fn a_vanished_booking_is_revoked_only_before_it_starts() {
    for event in [BLOCKED, "UID:z|DTSTART:soon"] {
        let feed = feed(&[event]);
        assert_eq!(changes(&feed, BEFORE), [Revoke { stay: 0, reason: Revoked::Vanished }]);
        assert_eq!(changes(&feed, DURING), [Keep { stay: 0, reason: Kept::Running }]);
        assert_eq!(changes(&feed, AFTER), [Forget { stay: 0 }]);
    }
}

#[test]
fn an_empty_feed_or_an_unreadable_event_revokes_nothing() {
    for (feed, reason) in [
        (feed(&[]), Kept::EmptyFeed),
        (feed(&["UID:a|DTSTART:soon", BLOCKED]), Kept::Unreadable { line: 4 }),
        (feed(&[DATES, BLOCKED]), Kept::Unreadable { line: 2 }),
    ] {
        assert_eq!(changes(&feed, BEFORE), [Keep { stay: 0, reason }]);
    }
}

#[test]
fn a_stored_stay_needs_no_code() {
    let text = r#"{"uid":"a","from":1,"until":2}"#;
    assert_eq!(serde_json::to_string(&serde_json::from_str::<Stay>(text).unwrap()).unwrap(), text);
}
