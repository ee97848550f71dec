//! Looser spellings that can mean only one thing.

use tokoin_policy::reader::{format_time, parse_time, read, BadTime};

use crate::{accepted, file, refusal, DELIVERY};

fn until(time: &str) -> String {
    file(&format!(r#""when": {{"until": "{time}", "zone": "Europe/Berlin"}}"#))
}

fn zone(name: &str) -> String {
    file(&format!(r#""when": {{"zone": "{name}", "days": "mon"}}"#))
}

#[test]
fn a_date_with_its_month_by_name_is_read() {
    for typed in [
        "1 Mar 2027 09:00",
        "01 march 2027, 9 am",
        "1-MAR-2027 9:00",
        "01Mar2027 09:00",
        "1. Mar. 2027 09:00",
        "1st of March 2027 at 9 a.m.",
        "March 1, 2027 9:00\u{202f}AM",
        "Mar 1st 2027 09:00",
        "2027-Mar-01T09:00",
        "Monday, March 1, 2027 at 9:00 AM",
        "Mon, 01 Mar 2027 08:00:00 GMT",
        "Mon 2027-03-01 09:00",
        "1 Mar 2027 03:00 -0500",
    ] {
        assert_eq!(accepted(&until(typed)), accepted(&until("2027-03-01T09:00")), "{typed}");
    }
    for (typed, day) in
        [("2 Sept 2027", "09-02"), ("August 3rd 2027", "08-03"), ("4may2027", "05-04")]
    {
        let time = parse_time(&format!("{typed} 00:00Z")).map(format_time);
        assert_eq!(time, Ok(format!("2027-{day}T00:00:00Z")));
    }
}

#[test]
fn a_named_date_that_is_incomplete_or_contradicts_itself_is_refused() {
    for (typed, cause) in [
        ("1 Mar 27", "needs a year of four digits"),
        ("1 Mar 09:00", "needs a year of four digits"),
        ("March 2027", "needs a year of four digits"),
        ("2027 Mar 9:00", "expected a time"),
        ("1 Mar 2027-09:00", "expected a time"),
        ("1 Ma 2027", "expected a time"),
        ("Mar Apr 2027", "expected a time"),
        ("30 Feb 2027", "no such day"),
        ("Tue 1 Mar 2027", "that date is a Monday"),
    ] {
        let refused = refusal(&until(typed));
        assert!(refused.contains(cause), "{refused}");
    }
    assert_eq!(parse_time("Tue 1 Mar 2027 09:00Z"), Err(BadTime::NoSuchDay));
}

#[test]
fn noon_and_midnight_are_read() {
    let hours = |hours| file(&format!(r#""when": {{"zone": "UTC", "between": {hours}}}"#));
    assert_eq!(
        accepted(&hours(r#"["Midnight", "noon"]"#)),
        accepted(&hours(r#"["00:00", "12:00"]"#))
    );
}

#[test]
fn a_number_or_a_flag_in_quotes_is_read() {
    let plain = r#""uses": 2, "transfers": 0, "presence": true, "where": {"any": [
        {"circle": {"lat": 38.9, "lon": -77.0489, "radius_m": 50}},
        {"geojson": {"type": "Polygon", "coordinates": [[[0, 0], [1.5, 0], [0, 1]]]}}]}"#;
    let quoted = r#""uses": "2", "transfers": " 0", "presence": "True", "where": {"any": [
        {"circle": {"lat": "+38.9", "lon": "−77.0489", "radius_m": "50"}},
        {"geojson": {"type": "Polygon", "coordinates": [[["0", "0"], ["1.5", 0], [0, "1"]]]}}]}"#;
    assert_eq!(accepted(&file(quoted)), accepted(&file(plain)));
}

#[test]
fn text_that_could_be_another_number_is_refused() {
    for typed in
        ["", "38,9", "1,000", "50 ft", "38.9 S", "NaN", "inf", "1e1", "0x10", &"9".repeat(400)]
    {
        let circle =
            format!(r#""where": {{"circle": {{"lat": 0, "lon": 0, "radius_m": "{typed}"}}}}"#);
        assert!(refusal(&file(&circle)).contains("must be a number such as"), "{typed}");
    }
    assert!(refusal(&file(r#""uses": "1.000""#)).contains("must be a whole number"));
    assert!(refusal(&file(r#""how": {"within": "5"}"#)).contains("needs a unit"));
}

#[test]
fn comments_and_trailing_commas_change_nothing() {
    let remarked = DELIVERY.replace('}', ",}").replace("\":", "\" /* a\n\"b\", */ : // c}\r\n");
    assert_eq!(accepted(&format!("// Für Zoë\n{remarked} /**/ // end")), accepted(DELIVERY));

    let days = |days| file(&format!(r#""when": {{"zone": "UTC", "days": {days}}}"#));
    assert_eq!(accepted(&days("[\"mon\", // \"tue\",\n]")), accepted(&days(r#""mon""#)));
    assert!(refusal(&days("[,]")).contains("not valid JSON"));
    assert!(refusal("// nothing").ends_with("the policy is empty"));
}

#[test]
fn a_comment_mark_within_quotes_is_text() {
    let policy = accepted(r#"{"what": {"resource": "a//b /* c", "action": "*/ d,}"}}"#);
    assert_eq!(format!("{} {}", policy.what.resource, policy.what.action), "a//b /* c */ d,}");
}

#[test]
fn a_comment_cannot_hide_a_clause_behind_an_unusual_line_end() {
    for end in ['\u{b}', '\u{c}', '\u{85}', '\u{2028}', '\u{2029}'] {
        let refused = refusal(&file(&format!("// Only at the door{end}\"presence\": true\n")));
        assert!(refused.starts_with("line 2, column 1: this comment holds"), "{refused}");
    }
}

#[test]
fn each_common_abbreviation_suggests_its_own_zone() {
    for (names, meant) in [
        ("PST PDT pt Pacific", "`America/Los_Angeles`"),
        ("MDT MT", "`America/Denver`"),
        ("MST", "`America/Denver` or `America/Phoenix`"),
        ("CDT Central", "`America/Chicago`"),
        ("CST", "`America/Chicago` or `Asia/Shanghai`"),
        ("EST EDT ET", "`America/New_York`"),
        ("AKST", "`America/Anchorage`"),
        ("BST", "`Europe/London`"),
        ("CEST MESZ", "`Europe/Berlin`"),
        ("EEST", "`Europe/Athens`"),
        ("IST", "`Asia/Kolkata` or `Europe/Dublin` or `Asia/Jerusalem`"),
        ("JST", "`Asia/Tokyo`"),
        ("AEDT", "`Australia/Sydney`"),
        ("NZST", "`Pacific/Auckland`"),
    ] {
        for name in names.split(' ') {
            assert!(refusal(&zone(name)).ends_with(&format!("did you mean {meant}?")), "{name}");
        }
    }
    assert!(refusal(&zone("Pacific Standard Time")).ends_with("`America/Los_Angeles`?"));
}

#[test]
fn a_short_name_suggests_only_places_that_the_reader_takes() {
    let names = ('A'..='Z').flat_map(|first| ["T", "ST", "DT"].map(|end| format!("{first}{end}")));
    for name in names {
        let refused = read(&zone(&name), None).err().map_or(String::new(), |error| error.message);
        let (_, meant) = refused.split_once("did you mean").unwrap_or_default();
        for place in meant.split('`').skip(1).step_by(2) {
            assert!(place.contains('/'), "{refused}");
            assert_eq!(read(&zone(place), None).unwrap().warnings(), [], "{refused}");
        }
    }
}

#[test]
fn an_offset_as_a_zone_suggests_a_place_on_that_side_of_greenwich() {
    for (offset, place) in [
        ("GMT+5", "Asia/Karachi"),
        ("UTC-5", "America/New_York"),
        ("utc +1", "Europe/Berlin"),
        ("+05:30", "Asia/Kolkata"),
        ("UTC+14", "Continent/City"),
    ] {
        assert!(refusal(&zone(offset)).ends_with(&format!("`{place}`")), "{offset}");
    }
}
