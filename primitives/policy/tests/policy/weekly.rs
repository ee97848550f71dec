use jiff::{tz::TimeZoneDatabase, Timestamp, ToSpan};
use proptest::{prelude::*, sample::select};
use tokoin_policy::{
    reader::{describe, format_time, format_time_in, parse_time, read},
    Condition, Decision, Finding, Millis, Policy, Reason, Zone,
};

use crate::{accepted, allows, file, seeded, Scene};

const NEW_YORK: &str = r#""zone": "America/New_York""#;

fn when(keys: &str) -> Policy {
    accepted(&file(&format!(r#""when": {{{keys}}}"#)))
}

fn is_open_at(policy: &Policy, now: Millis) -> bool {
    policy.decide(&policy.evaluate(&Scene { now, ..Scene::default() })) == Decision::Allow
}

fn is_open(policy: &Policy, time: &str) -> bool {
    is_open_at(policy, parse_time(time).unwrap())
}

fn opening(policy: &Policy, time: &str) -> Option<String> {
    policy.next_opening(parse_time(time).unwrap(), &[]).map(format_time)
}

fn zone(name: &str) -> Zone {
    match &when(&format!(r#""zone": "{name}", "days": "mon""#)).conditions[0] {
        Condition::Weekly(weekly) => weekly.zone.clone(),
        other => panic!("{other:?}"),
    }
}

#[test]
fn a_daily_window_moves_with_the_clocks_in_spring() {
    let daily = when(&format!(r#"{NEW_YORK}, "between": ["09:00", "10:00"]"#));
    assert!(!is_open(&daily, "2027-03-13T13:30Z"));
    assert!(is_open(&daily, "2027-03-14T13:30Z"));
}

#[test]
fn an_hour_that_the_clocks_show_twice_is_open_both_times() {
    let daily = when(&format!(r#"{NEW_YORK}, "between": ["01:00", "02:00"]"#));
    let times =
        ["04:59:59.999", "05:30", "06:30", "07:00"].map(|time| format!("2027-11-07T{time}Z"));
    assert_eq!(times.map(|time| is_open(&daily, &time)), [false, true, true, false]);
}

#[test]
fn an_hour_that_the_clocks_skip_is_not_open_that_day() {
    let skipped = when(&format!(r#"{NEW_YORK}, "between": ["02:00", "03:00"]"#));
    assert_eq!(opening(&skipped, "2027-03-14T00:00Z").unwrap(), "2027-03-15T06:00:00Z");
    let cut = when(&format!(r#"{NEW_YORK}, "between": ["02:30", "04:00"]"#));
    assert_eq!(opening(&cut, "2027-03-14T00:00Z").unwrap(), "2027-03-14T07:00:00Z");
}

#[test]
fn an_overnight_window_belongs_to_the_day_on_which_it_starts() {
    let friday = when(&format!(r#"{NEW_YORK}, "days": ["fri"], "between": ["22:00", "06:00"]"#));
    for (time, open) in [
        ("05T05:00", false),
        ("05T21:59", false),
        ("05T22:00", true),
        ("06T05:59", true),
        ("06T06:00", false),
        ("06T22:00", false),
    ] {
        assert_eq!(is_open(&friday, &format!("2027-03-{time}-05:00")), open, "{time}");
    }
    assert_eq!(
        describe(&friday.conditions[0], &|_| None),
        "the time in America/New_York is Friday from 22:00 to 06:00 the next day"
    );
}

#[test]
fn days_and_hours_are_read_as_people_type_them() {
    let clean =
        when(r#""zone": "UTC", "days": ["mon", "sat", "sun"], "between": ["09:00", "17:30"]"#);
    for typed in [
        r#""zone": "utc", "days": ["Monday", "SAT", " Sun. ", "MON"], "between": ["9:00", "5:30 PM"]"#,
        r#""ZONE": "UTC", "Days": "sat - mon", "between": ["9am", "17:30:00"]"#,
    ] {
        assert_eq!(when(typed), clean);
    }
    for midnight in ["24:00", "00:00"] {
        let evening =
            when(&format!(r#""zone": "UTC", "days": "mon", "between": ["18:00", "{midnight}"]"#));
        assert!(
            is_open(&evening, "2027-03-01T23:59:59.999Z")
                && !is_open(&evening, "2027-03-02T00:00Z")
        );
    }
}

#[test]
fn a_period_cuts_a_window_short_and_gives_its_own_reason() {
    let keys = r#""when": {"zone": "UTC", "from": "2027-03-01 12:00", "until": "2027-03-08 12:00", "days": "mon"}"#;
    for (time, reason) in [
        ("01T11:00", Reason::TooEarly),
        ("02T11:00", Reason::OutsideHours),
        ("08T12:00", Reason::TooLate),
    ] {
        let now = parse_time(&format!("2027-03-{time}Z")).unwrap();
        assert_eq!(
            allows(keys, Scene { now, ..Scene::default() }),
            Decision::Deny { condition: 0, reason }
        );
    }
    let policy = accepted(&file(keys));
    assert_eq!(opening(&policy, "1999-01-01T00:00Z").unwrap(), "2027-03-01T12:00:00Z");
    assert_eq!(opening(&policy, "2027-03-02T00:00Z").unwrap(), "2027-03-08T00:00:00Z");
    assert_eq!(opening(&policy, "2027-03-08T12:00Z"), None);
}

#[test]
fn a_holiday_is_left_out_and_the_zone_is_inherited() {
    let policy = when(&format!(
        r#"{NEW_YORK}, "days": "mon-fri", "between": ["09:00", "17:00"],
           "not": {{"from": "2027-12-24", "until": "2028-01-01"}}"#
    ));
    assert_eq!(opening(&policy, "2027-12-23T22:00Z").unwrap(), "2028-01-03T14:00:00Z");
}

#[test]
fn windows_that_never_meet_have_no_opening() {
    let policy = when(r#""zone": "UTC", "all": [{"days": "mon"}, {"days": "tue"}]"#);
    assert_eq!(opening(&policy, "2027-01-01T00:00Z"), None);
}

#[test]
fn a_time_before_the_zone_is_known_is_unknown_and_the_end_of_time_is_harmless() {
    let policy = when(&format!(r#"{NEW_YORK}, "not": {{"days": "mon"}}"#));
    let found = |now| policy.evaluate(&Scene { now, ..Scene::default() })[0];
    assert_eq!(found(0), Finding::Unknown(Reason::ZoneUnknown));
    assert_ne!(found(Millis::MAX), Finding::Deferred);
}

#[test]
fn every_zone_agrees_with_the_database_around_each_change() {
    let database = TimeZoneDatabase::bundled();
    let (start, end): (Timestamp, Timestamp) =
        ("2020-03-01T00:00Z".parse().unwrap(), "2140-01-01T00:00Z".parse().unwrap());
    let names = database.available().map(|name| name.to_string());
    let names = Vec::from_iter(names.filter(|name| !["EST", "MST", "Factory"].contains(&&**name)));
    assert!(names.len() > 500);
    for name in names {
        let (source, ours) = (database.get(&name).unwrap(), zone(&name));
        assert!(codec::Encode::encoded_size(&ours) < 1400, "{name}");
        let changes = source.following(start).map(|change| change.timestamp());
        let far = "9000-07-01T00:00Z".parse().unwrap();
        for change in changes.take_while(|time| *time < end).chain([start + 1.second(), end, far]) {
            for time in [change - 1.second(), change] {
                let expected = time.display_with_offset(source.to_offset(time)).to_string();
                assert_eq!(
                    format_time_in(time.as_millisecond() as Millis, &ours),
                    expected,
                    "{name}"
                );
            }
        }
    }
}

#[test]
fn a_zone_with_a_yearly_rule_stays_small() {
    for name in ["America/New_York", "Europe/Berlin", "Australia/Sydney", "Asia/Tokyo"] {
        assert_eq!(zone(name).changes.len(), 1, "{name}");
    }
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn any_window_and_its_next_opening_agree_with_the_wall_clock(
        name in select(vec![
            "America/New_York", "Australia/Lord_Howe", "Africa/Casablanca", "America/Santiago",
            "Europe/Dublin", "Pacific/Kiritimati", "Asia/Kathmandu", "America/Nuuk",
        ]),
        day in 0..7i8,
        (start, end) in (0..96i8, 0..96i8),
        changes_ahead in 0..40usize,
        quarters_before in 0..200i64,
    ) {
        let source = TimeZoneDatabase::bundled().get(name).unwrap();
        let clock = |quarter: i8| format!("{}:{:02}", quarter / 4, quarter % 4 * 15);
        let word = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"][day as usize];
        let keys = format!(r#""when": {{"zone": "{name}", "days": "{word}", "between": ["{}", "{}"]}}"#, clock(start), clock(end));
        prop_assume!(start != end);
        let policy = read(&file(&keys), None).unwrap().resolve(|_| 0);

        let expected = |time: Timestamp| {
            let wall = source.to_datetime(time);
            let (today, quarter) = (wall.weekday().to_monday_zero_offset(), wall.hour() * 4 + wall.minute() / 15);
            match start < end {
                true => today == day && (start..end).contains(&quarter),
                false => today == day && quarter >= start || today == (day + 1) % 7 && quarter < end,
            }
        };
        let base: Timestamp = "2027-01-01T00:00Z".parse().unwrap();
        let change = source.following(base).nth(changes_ahead).map_or(base, |change| change.timestamp());
        let times = (-quarters_before..1400).map(|quarters| change + (quarters * 15).minutes());
        let millis = |time: Timestamp| time.as_millisecond() as Millis;
        for time in times.clone().take(400) {
            prop_assert_eq!(is_open_at(&policy, millis(time)), expected(time), "{}", time);
        }
        let now = millis(times.clone().next().unwrap());
        prop_assert_eq!(policy.next_opening(now, &[]), times.clone().find(|time| expected(*time)).map(millis));
    }
}
