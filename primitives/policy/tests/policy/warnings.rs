use tokoin_policy::{reader::read, Condition};

use crate::{accepted, file, DELIVERY};

fn warnings(clauses: &str) -> Vec<String> {
    let draft = read(&file(clauses), None).unwrap();
    draft.warnings().iter().map(|warning| warning.message.clone()).collect()
}

#[track_caller]
fn warning(clauses: &str) -> String {
    <[String; 1]>::try_from(warnings(clauses)).expect(clauses)[0].clone()
}

fn when(keys: &str) -> String {
    format!(r#""when": {{"zone": "America/New_York", {keys}}}"#)
}

fn between(start: &str, end: &str) -> String {
    when(&format!(r#""between": ["{start}", "{end}"]"#))
}

#[test]
fn nine_to_five_warns_of_twenty_hours_and_keeps_its_meaning() {
    assert_eq!(
        warning(&between("9:00", "5:00")),
        concat!(
            "the window lasts 20h, from 09:00 to 05:00 the next day: ",
            r#"did you mean ["09:00", "17:00"]? If not, write ["9:00 am", "5:00 am"]"#
        )
    );
    let policy = accepted(&file(&between("9:00", "5:00")));
    let Condition::Weekly(weekly) = &policy.conditions[0] else { panic!("{policy:?}") };
    assert_eq!((weekly.start, weekly.end), (9 * 3600, 5 * 3600));
}

#[test]
fn each_twelve_hour_slip_suggests_what_was_meant() {
    for (start, end, meant) in [
        ("09:00", "05:30", ["09:00", "17:30"]),
        ("9 am", "5:00", ["09:00", "17:00"]),
        ("12:00", "1:00", ["12:00", "13:00"]),
        ("13:00", "5:00", ["13:00", "17:00"]),
        ("1:00", "5 pm", ["13:00", "17:00"]),
        ("1:00", "17:00", ["13:00", "17:00"]),
        ("1:00", "5:00", ["13:00", "17:00"]),
        ("10:00", "6 am", ["22:00", "06:00"]),
        ("18:00", "12:00", ["18:00", "24:00"]),
        ("8 pm", "12:30", ["20:00", "00:30"]),
        ("9 am", "12 am", ["09:00", "12:00"]),
        ("6 pm", "12 pm", ["18:00", "24:00"]),
        ("12 am", "5 pm", ["12:00", "17:00"]),
        ("12 pm", "6 am", ["00:00", "06:00"]),
    ] {
        let warning = warning(&between(start, end));
        assert!(warning.contains(&format!("did you mean {meant:?}")), "{start} {end}: {warning}");
    }
}

#[test]
fn ordinary_days_and_nights_draw_no_warning() {
    for (start, end) in [
        ("9:00", "17:00"),
        ("9:00", "12:00"),
        ("9:00", "5 pm"),
        ("7:00", "22:00"),
        ("9:00", "9:30 pm"),
        ("7:00", "10 pm"),
        ("6:00", "11:59 pm"),
        ("01:00", "05:00"),
        ("22:00", "6:00"),
        ("18:00", "08:00"),
        ("6 pm", "12 am"),
        ("9 am", "5 am"),
        ("00:00", "24:00"),
    ] {
        assert_eq!(warnings(&between(start, end)), [""; 0], "{start} {end}");
    }
    assert_eq!(read(DELIVERY, None).unwrap().warnings(), []);
}

#[test]
fn either_advice_on_hours_ends_the_warning_and_the_second_keeps_the_policy() {
    let halves = ["", " am", " pm"];
    let twelve =
        [1, 5, 6, 9, 12].into_iter().flat_map(|hour| halves.map(|half| format!("{hour}:00{half}")));
    let others = ["00:00", "05:00", "09:00", "12:30", "12:30 am", "17:00", "23:00"];
    let times = Vec::from_iter(twelve.chain(others.map(String::from)));
    let mut advised = 0;
    for (start, end) in times.iter().flat_map(|start| times.iter().map(move |end| (start, end))) {
        let typed = read(&file(&between(start, end)), None);
        for warning in typed.iter().flat_map(|draft| draft.warnings()) {
            let quoted = Vec::from_iter(warning.message.split('"').skip(1).step_by(2));
            let [meant, kept] = [0, 2].map(|at| between(quoted[at], quoted[at + 1]));
            assert_eq!([warnings(&meant), warnings(&kept)].concat(), [""; 0], "{warning}");
            assert_eq!(read(&file(&kept), None), typed, "{warning}");
            advised += 1;
        }
    }
    assert!(advised > 50, "{advised}");
}

#[test]
fn a_bare_small_hour_in_a_period_warns() {
    assert_eq!(
        warning(&when(r#""from": "5 Jul 2027 3:00""#)),
        "`from` is early in the morning: did you mean `15:00`? If not, write `03:00`"
    );
    assert_eq!(
        warnings(&when(r#""from": "2027-07-05 03:00", "until": "2027-07-06 3 am""#)),
        [""; 0]
    );
}

#[test]
fn weekly_hours_in_a_fixed_offset_warn_and_suggest_a_place() {
    let weekly = |zone| format!(r#""when": {{"zone": "{zone}", "between": ["09:00", "17:00"]}}"#);
    for zone in ["GMT", "gmt", "UTC", "Etc/UTC", "GMT+0", "Greenwich", "Zulu"] {
        assert!(warning(&weekly(zone)).ends_with("such as `Europe/London`"), "{zone}");
    }
    assert_eq!(
        warning(&weekly("Etc/GMT+5")),
        "`Etc/GMT+5` is 5h behind UTC and has no daylight saving, so where the clocks change, these \
         days and hours are an hour off all summer: name the door's place, such as `America/New_York`"
    );
    assert!(warning(&weekly("Etc/GMT-1")).ends_with("such as `Europe/Berlin`"));
    for zone in ["Europe/London", "Atlantic/Reykjavik", "Asia/Tokyo", "CET", "HST", "EST5EDT"] {
        assert_eq!(warnings(&weekly(zone)), [""; 0], "{zone}");
    }
    assert_eq!(warnings(r#""when": {"zone": "UTC", "until": "2027-07-05 11:00"}"#), [""; 0]);
}

#[test]
fn an_until_with_no_time_warns_and_names_the_last_moment() {
    assert_eq!(
        warning(&when(r#""from": "2027-07-01", "until": "2027-07-05""#)),
        "`until` has no time of day, so the period's last moment is 23:59:59 on 4 July 2027, and \
         5 July is left out: write `2027-07-06T00:00-04:00` to include that day, or \
         `2027-07-05T00:00-04:00` to leave it out"
    );
    let skipped = r#""when": {"zone": "America/Sao_Paulo", "until": "2018-11-03"}"#;
    assert!(warning(skipped).contains("write `2018-11-04T01:00-02:00`"));
    assert_eq!(warnings(&when(r#""until": "2027-07-05T00:00""#)), [""; 0]);
}

#[test]
fn an_until_at_twelve_am_warns_as_a_date_alone_does() {
    let alone = when(r#""until": "2027-07-05""#);
    let expected =
        warning(&alone).replace("has no time of day", "is the midnight that starts its day");
    for time in ["2027-07-05 12:00 am", "5 July 2027 at 12 a.m.", "2027-07-05 12am -04:00"] {
        let typed = when(&format!(r#""until": "{time}""#));
        assert_eq!(warning(&typed), expected);
        assert_eq!(accepted(&file(&typed)), accepted(&file(&alone)));
    }
    for end in ["12 pm", "12:30 am"] {
        let keys = format!(r#""from": "2027-07-01 12 am", "until": "2027-07-05 {end}""#);
        assert_eq!(warnings(&when(&keys)), [""; 0], "{end}");
    }
}

fn stay(zone: &str, month: &str) -> String {
    let period = format!(r#""from": "1 {month} 2027 15:00", "until": "5 {month} 2027 11:00""#);
    format!(r#""when": {{"zone": "{zone}", {period}}}"#)
}

#[test]
fn a_summer_stay_in_a_fixed_offset_warns_once_and_keeps_its_meaning() {
    assert_eq!(
        warning(&stay("GMT", "July")),
        "`GMT` has no daylight saving, so 15:00 on 1 July 2027 is 16:00 where the clocks change: \
         name the door's place, such as `Europe/London`"
    );
    assert_eq!(accepted(&file(&stay("GMT", "July"))), accepted(&file(&stay("UTC", "July"))));
    for (zone, month, place) in [
        ("Etc/Greenwich", "July", "Europe/London"),
        ("Etc/GMT+5", "July", "America/New_York"),
        ("Etc/GMT-1", "July", "Europe/Berlin"),
        ("Etc/GMT-10", "January", "Australia/Sydney"),
    ] {
        assert!(warning(&stay(zone, month)).ends_with(&format!("`{place}`")), "{zone}");
    }
}

#[test]
fn a_summer_time_that_ends_in_gmt_warns_at_that_time() {
    let draft = read(&file(&when(r#""until": "2027-07-05 11:00 GMT""#)), None).unwrap();
    let [warning] = draft.warnings() else { panic!("{draft:?}") };
    assert_eq!(warning.key, "until");
    assert!(warning.message.contains("11:00 on 5 July 2027 is 12:00"), "{warning}");
}

#[test]
fn a_stay_that_summer_time_cannot_shift_draws_no_warning() {
    for (zone, month) in [
        ("GMT", "January"),
        ("Etc/GMT-10", "July"),
        ("Etc/GMT-9", "July"),
        ("Etc/UTC", "July"),
        ("Europe/London", "July"),
        ("Atlantic/Reykjavik", "July"),
    ] {
        assert_eq!(warnings(&stay(zone, month)), [""; 0], "{zone}");
    }
    assert_eq!(warnings(r#""when": {"zone": "GMT", "until": "2027-07-05T11:00Z"}"#), [""; 0]);
}

#[test]
fn an_until_with_no_time_warns_wherever_it_stands() {
    for clauses in [
        when(r#""until": "5 July 2027", "days": "mon""#),
        when(r#""not": {"until": "2027/7/5"}"#),
        when(r#""any": [{"days": "mon"}, {"all": [{"until": "2027-07-05"}]}]"#),
        r#""if": {"not": {"when": {"until": "2027-07-05Z"}}}"#.into(),
    ] {
        assert!(warning(&clauses).contains("23:59:59 on 4 July 2027"), "{clauses}");
    }
}

#[test]
fn warnings_come_in_the_order_of_the_file_and_once_for_each_place() {
    let clauses = r#""when": {"any": [{"between": ["9:00", "5:00"]}, {"days": "sun"}],
        /* é */ "until": "2027-07-05", "zone": "GMT"}"#;
    let draft = read(&file(clauses), None).unwrap();
    let places = Vec::from_iter(draft.warnings().iter().map(|it| (it.key, it.line, it.column)));
    assert_eq!(places, [("between", 2, 30), ("until", 3, 26), ("zone", 3, 48)]);
}
