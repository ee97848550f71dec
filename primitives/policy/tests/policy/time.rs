use proptest::prelude::*;
use tokoin_policy::reader::{format_time, parse_time, read, BadTime};

use crate::{accepted, file, refusal, seeded};

fn until(time: &str, zone: &str) -> String {
    file(&format!(r#""when": {{"until": "{time}", "zone": "{zone}"}}"#))
}

fn in_utc(time: &str, zone: &str) -> String {
    format_time(accepted(&until(time, zone)).expires_at().unwrap())
}

fn within(duration: &str) -> String {
    file(&format!(r#""how": {{"within": {duration}}}"#))
}

#[test]
fn a_time_is_read_as_people_type_it() {
    for typed in [
        "2027-03-04T09:00",
        "2027-03-04 9:00",
        "2027-3-4t09:00:00.000",
        " 2027/03/04  9:00 am ",
        "2027-03-04 9AM",
        "2027-03-04 2:00 PM UTC",
        "2027-03-04T14:00:00Z",
        "2027-03-04T15:00+01:00",
        "2027-03-04 19:30 +0530",
    ] {
        assert_eq!(in_utc(typed, "america/new_york"), "2027-03-04T14:00:00Z", "{typed}");
    }
    assert_eq!(in_utc("2027-03-04 12:30 am", "UTC"), "2027-03-04T00:30:00Z");
    assert_eq!(in_utc("2027-03-04 12:30 pm", "UTC"), "2027-03-04T12:30:00Z");
}

#[test]
fn wall_clock_time_follows_daylight_saving() {
    assert_eq!(in_utc("2027-03-13T09:00", "America/New_York"), "2027-03-13T14:00:00Z");
    assert_eq!(in_utc("2027-03-14T09:00", "America/New_York"), "2027-03-14T13:00:00Z");
    assert_eq!(in_utc("2045-07-01T09:00", "America/New_York"), "2045-07-01T13:00:00Z");
}

#[test]
fn a_skipped_or_repeated_time_needs_an_offset() {
    assert!(refusal(&until("2027-03-14T02:30", "America/New_York")).contains("skip this time"));
    assert!(refusal(&until("2027-11-07T01:30", "America/New_York")).contains("this time twice"));
    assert_eq!(in_utc("2027-11-07T01:30-05:00", "America/New_York"), "2027-11-07T06:30:00Z");
}

#[test]
fn a_date_alone_is_the_start_of_that_day_even_if_midnight_is_skipped() {
    assert_eq!(in_utc("2027-03-04", "Asia/Tokyo"), "2027-03-03T15:00:00Z");
    assert_eq!(in_utc("2018-11-04", "America/Sao_Paulo"), "2018-11-04T03:00:00Z");
}

#[test]
fn a_date_in_digits_is_refused_unless_its_whole_year_comes_first() {
    for date in ["03/04/2027", "25/12/2027", "12/25/2027", "4.4.2027", "27-12-25"] {
        assert_eq!(
            refusal(&until(date, "UTC")),
            format!(
                "line 2, column 19: `until` is `{date}`: a date in digits must start with a year \
                 of four digits: write it as YYYY-MM-DD"
            )
        );
    }
}

#[test]
fn a_time_with_no_offset_and_no_zone_is_refused() {
    assert!(refusal(&file(r#""when": {"from": "2027-03-04T09:00"}"#)).contains("needs an offset"));
}

#[test]
fn a_bad_time_names_its_cause() {
    for (text, cause) in [
        ("", BadTime::Malformed),
        ("tomorrow", BadTime::Malformed),
        ("2027-03-04 9.30Z", BadTime::Malformed),
        ("2027-03-04 13:00 PM Z", BadTime::Malformed),
        ("2027-03-04 09:00 EST", BadTime::Malformed),
        ("2027-03-04T09:00+01:00[Asia/Tokyo]", BadTime::Malformed),
        ("4.3.27 09:00Z", BadTime::AmbiguousDate),
        ("2027-02-29T00:00Z", BadTime::NoSuchDay),
        ("2027-03-04T24:00Z", BadTime::NoSuchTimeOfDay),
        ("2027-03-04T09:00", BadTime::NoZone),
        ("1969-12-31T23:59Z", BadTime::OutOfRange),
        ("9999-12-31T23:59Z", BadTime::OutOfRange),
        ("9999-12-31T23:59-05:00", BadTime::OutOfRange),
    ] {
        assert_eq!(parse_time(text), Err(cause), "{text}");
    }
}

#[test]
fn until_before_from_is_refused_at_until() {
    assert_eq!(
        refusal(&file(r#""when": {"from": "2027-04-01", "until": "2027-03-01", "zone": "UTC"}"#)),
        "line 2, column 41: the period is empty: `until` must be later than `from`"
    );
}

#[test]
fn a_misspelt_zone_gets_a_suggestion() {
    let refused = |zone| refusal(&until("2027-03-04", zone));
    assert!(refused("America/New York").ends_with("did you mean `America/New_York`?"));
    assert!(refused("Etc/Unknown").contains("no such time zone"));
}

#[test]
fn a_duration_is_read_as_people_type_it() {
    for typed in ["5m", "5 min", "5 Minutes", "300s", "4m 60s", "PT5M", "00:05:00"] {
        assert_eq!(accepted(&within(&format!("{typed:?}"))).visit_millis(), 300_000, "{typed}");
    }
}

#[test]
fn a_duration_with_no_clear_unit_or_out_of_range_is_refused() {
    for bad in ["5", "5:00", "P5M", "1.5s", "0s", "-5m", "5m ago", "25h", "2d", "999999999999s"] {
        assert!(read(&within(&format!("{bad:?}")), None).is_err(), "{bad}");
    }
    assert!(refusal(&within("5")).contains("needs a unit"));
}

#[test]
fn a_time_beyond_the_calendar_is_still_printed() {
    assert_eq!(format_time(u64::MAX), "18446744073709551615 ms after 1970");
}

proptest! {
    #![proptest_config(seeded(512))]

    #[test]
    fn any_time_survives_its_text(time in 0..250_000_000_000_000u64) {
        prop_assert_eq!(parse_time(&format_time(time)), Ok(time));
    }
}
