use proptest::prelude::*;
use taco_core::gps::{Reader, Reading, DAY};
use tokoin_policy::{Fix, Position};

use crate::seeded;

const HERE: Position = Position { lat_e7: 389_000_000, lon_e7: -770_489_000 };
const PLACE: &str = "3854.0000,N,07702.9340,W";

fn line(body: &str) -> String {
    format!("${body}*{:02X}\r\n", body.bytes().fold(0, |sum, byte| sum ^ byte))
}

fn rmc(time: &str) -> String {
    line(&format!("GPRMC,{time},A,{PLACE},0.0,,010327,,,A"))
}

fn gga(time: &str, quality: u8, hdop: &str) -> String {
    line(&format!("GPGGA,{time},{PLACE},{quality},08,{hdop},20.0,M,,M,,"))
}

fn read(bytes: impl AsRef<[u8]>) -> Vec<Reading> {
    let mut reader = Reader::default();
    let mut readings: Vec<_> =
        bytes.as_ref().iter().filter_map(|byte| reader.push(0, *byte)).collect();
    readings.extend(reader.finish());
    readings
}

fn positions(text: impl AsRef<[u8]>) -> Vec<Option<Position>> {
    read(text).iter().map(|reading| reading.fix.map(|fix| fix.position)).collect()
}

#[test]
fn every_talker_and_kind_of_sentence_gives_the_position() {
    for talker in ["GP", "GN", "GL", "GA", "BD", "GB", "QZ", "IN"] {
        for body in [
            format!("RMC,120000,A,{PLACE},0.0,,010327,,"),
            format!("RMC,120000.00,A,{PLACE},0.0,,010327,,,D,V"),
            format!("GGA,120000,{PLACE},1,08,0.9,20.0,M,,M,,"),
            format!("GLL,{PLACE},120000,A"),
            format!("GLL,{PLACE},120000,A,A"),
            format!("GNS,120000,{PLACE},NNAN,08,0.9,20.0,,,,V"),
        ] {
            assert_eq!(positions(line(&format!("{talker}{body}"))), [Some(HERE)], "{talker}{body}");
        }
    }
}

#[test]
fn a_lower_case_checksum_is_read() {
    let mut lines = (10..60).map(|second| rmc(&format!("1200{second}")));
    let upper = lines.find(|text| text.trim_end().ends_with(char::is_alphabetic)).unwrap();
    let (body, checksum) = upper.split_once('*').unwrap();
    assert_eq!(positions(format!("{body}*{}", checksum.to_lowercase())), [Some(HERE)]);
}

#[test]
fn a_damaged_sentence_is_dropped_and_the_next_is_read() {
    let good = rmc("120000");
    let (body, _) = good.split_once('*').unwrap();
    let endless = format!("${}", "9".repeat(100_000));
    for damaged in
        [&good.replace("3854", "3855"), &good.replace(",N", "\0,N"), &good[..30], body, &endless]
    {
        let readings = read(damaged.to_owned() + &rmc("120001"));
        let times: Vec<_> = readings.iter().map(|reading| reading.time_of_day).collect();
        assert_eq!(times, [Some(DAY / 2 + 1_000)]);
    }
}

#[test]
fn a_receiver_that_does_not_measure_has_no_fix() {
    for text in [
        "$GNRMC,,V,,,,,,,,,,N*4D".into(),
        line("GPRMC,205254.00,V,,,,,,,,,,,V"),
        line(&format!("GPRMC,120000,V,{PLACE},0.0,,010327,,")),
        line(&format!("GPRMC,120000,A,{PLACE},0.0,,010327,,,E")),
        line(&format!("GPGLL,{PLACE},120000,A,S")),
        line(&format!("GNGNS,120000,{PLACE},NNEN,08,0.9,20.0,,,,V")),
        line("GPRMC,120000,A,0000.0000,N,00000.0000,E,0.0,,010327,,,A"),
        line("GPRMC,120000,A,9900.0000,N,07702.9340,W,0.0,,010327,,,A"),
        line("GPRMC,120000,A,38nan,N,07702.9340,W,0.0,,010327,,,A"),
        gga("120000", 0, ""),
        gga("120000", 8, "0.9"),
        rmc("120000") + &gga("120000", 6, "0.9"),
    ] {
        assert_eq!(positions(rmc("115959") + &text), [Some(HERE), None], "{text}");
    }
}

#[test]
fn accuracy_comes_from_gst_or_else_hdop_or_else_is_wide() {
    let gst = line("GPGST,120000,1.0,,,,3.0,4.0,9.0");
    let gsa = line("GPGSA,A,3,01,02,03,04,,,,,,,,,2.5,3.0,2.2");
    for (text, accuracy_cm) in [
        (gga("120000", 1, "1.2") + &gst, 1_000),
        (gga("120000", 1, "1.2") + &rmc("120000"), 600),
        (rmc("120000") + &gsa, 1_500),
        (gga("115959", 1, "40") + &rmc("120000"), 20_000),
        (gga("120000", 1, "0.0"), 2_500),
        (rmc("120000"), 2_500),
    ] {
        assert_eq!(
            read(&text).last().unwrap().fix,
            Some(Fix { position: HERE, accuracy_cm }),
            "{text}"
        );
    }
}

#[test]
fn a_fix_ages_from_its_arrival_however_often_the_receiver_repeats_it() {
    let mut reader = Reader::default();
    let mut feed =
        |now, text: String| text.bytes().filter_map(|byte| reader.push(now, byte)).next();
    assert_eq!(feed(0, rmc("120000")), None);
    assert_eq!(feed(179_000, rmc("120000")), None);
    let reading = feed(180_000, rmc("120300")).unwrap();
    assert!(reading.fix_at(10_000).is_some());
    assert_eq!(reading.fix_at(180_000), None);
}

#[test]
fn a_date_1024_weeks_behind_leaves_the_position_good() {
    assert_eq!(positions(line(&format!("GPRMC,120000,A,{PLACE},0.0,,160707,,,A"))), [Some(HERE)]);
}

#[test]
fn a_sentence_with_no_date_takes_it_from_the_last_across_midnight() {
    let readings = read(gga("235958", 1, "1") + &rmc("235959") + &gga("000000", 1, "1"));
    let times: Vec<_> = readings.iter().map(|reading| reading.time).collect();
    assert_eq!(times, [None, Some(1_803_945_599_000), Some(1_803_945_600_000)]);
}

#[test]
fn dates_count_leap_days_and_run_from_1983_to_2082() {
    for (date, days) in [
        ("010183", 4_748),
        ("290200", 11_016),
        ("311228", 21_549),
        ("010129", 21_550),
        ("311282", 41_272),
    ] {
        let readings = read(line(&format!("GPRMC,000001.2349,A,{PLACE},0.0,,{date},,,A")));
        assert_eq!(readings.first().unwrap().time, Some(days * DAY + 1_234), "{date}");
    }
}

#[test]
fn a_position_is_rounded_to_the_nearest_unit_in_each_hemisphere() {
    for (north, east, sign) in [("N", "E", 1), ("S", "W", -1)] {
        let text = line(&format!("GPGLL,0100.00001,{north},17959.999980000,{east},120000,A"));
        let position = Position { lat_e7: sign * 10_000_002, lon_e7: sign * 1_799_999_997 };
        assert_eq!(positions(text), [Some(position)]);
    }
}

#[test]
fn a_sentence_with_the_right_checksum_and_an_impossible_field_is_dropped() {
    let dates = ["290227", "310427", "000327", "010027", "011327", "0103", "01032027"];
    let times = ["240000", "126000", "120060", "1200", "1.0000", "-10000"];
    let on_date = |date| line(&format!("GPRMC,120000,A,{PLACE},0.0,,{date},,,A"));
    let others = [gga("120000", 9, "0.9"), gga("120000", 1, "0.9.1"), line("GPRMC,120000,A")];
    for text in dates.map(on_date).into_iter().chain(times.map(rmc)).chain(others) {
        assert_eq!(read(&text), [], "{text}");
    }
}

#[test]
fn a_number_too_large_to_hold_gives_no_fix_or_the_widest_circle() {
    let huge = "9".repeat(25);
    assert_eq!(positions(line(&format!("GPGLL,{huge},N,{huge},W,120000,A"))), [None]);
    let gst = line(&format!("GPGST,120000,,,,,{huge},{huge},"));
    for text in [gga("120000", 1, &huge), rmc("120000") + &gst] {
        let fix = read(&text).first().unwrap().fix;
        assert_eq!(fix, Some(Fix { position: HERE, accuracy_cm: u32::MAX }), "{text}");
    }
}

proptest! {
    #![proptest_config(seeded(2_000))]

    #[test]
    fn no_sentence_or_noise_keeps_the_next_from_being_read(
        kind in prop::sample::select(vec!["RMC", "GGA", "GLL", "GNS", "GSA", "GST"]),
        fields in prop::collection::vec(
            prop::sample::select(vec!["", "A", "V", "1", "3", "120000", PLACE, "1e38", "-1", "nan", "inf", "M"]),
            0..16,
        ),
        noise: Vec<u8>,
    ) {
        let odd = line(&format!("GP{kind},{}", fields.join(",")));
        let bytes = [rmc("120000").as_bytes(), odd.as_bytes(), &noise, rmc("130000").as_bytes()].concat();
        prop_assert_eq!(positions(bytes).pop(), Some(Some(HERE)));
    }
}
