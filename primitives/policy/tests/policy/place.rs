use proptest::prelude::*;
use tokoin_policy::{BadPosition, Condition, Finding, Fix, Position, Reason, Whereabouts};

use crate::{file, finding, refusal, seeded, Scene};

const INSIDE: Finding = Finding::True;
const OUTSIDE: Finding = Finding::False(Reason::OutsideArea);
const UNCERTAIN: Finding = Finding::Unknown(Reason::PositionUncertain);

fn fix(text: &str) -> Fix {
    text.parse().unwrap()
}

fn in_50_m_of(centre: &str, fix: Fix) -> Finding {
    let circle = Condition::Circle { centre: self::fix(centre).position, radius_cm: 5000 };
    finding(circle, Scene { whereabouts: Whereabouts::At(fix), ..Scene::default() })
}

/// The angle between two unit vectors, in floating point: another formula than the crate's.
fn reference_cm(a: Position, b: Position) -> f64 {
    let radians = |e7: i32| (f64::from(e7) / 1e7).to_radians();
    let [a, b] = [a, b].map(|position| {
        let (lat, lon) = (radians(position.lat_e7), radians(position.lon_e7));
        [lat.cos() * lon.cos(), lat.cos() * lon.sin(), lat.sin()]
    });
    let length = |sign: f64| (0..3).map(|i| (a[i] + sign * b[i]).powi(2)).sum::<f64>().sqrt();
    2.0 * length(-1.0).atan2(length(1.0)) * 637_100_880.0
}

fn anywhere() -> impl Strategy<Value = Position> {
    let up_to = |limit: i32| prop_oneof![3 => -limit..=limit, 1 => Just(limit), 1 => Just(-limit)];
    (up_to(900_000_000), up_to(1_800_000_000))
        .prop_map(|(lat_e7, lon_e7)| Position { lat_e7, lon_e7 })
}

#[test]
fn a_fix_counts_only_if_its_whole_error_circle_is_on_one_side() {
    // 0.00009° of latitude is 10.01 m, and 0.00072° is 80.06 m.
    for (at, expected) in [
        ("38.90009,-77.0489,5", INSIDE),
        ("38.90009,-77.0489,39.99", INSIDE),
        ("38.90009,-77.0489,40", UNCERTAIN),
        ("38.90072,-77.0489,150", UNCERTAIN),
        ("38.90072,-77.0489,30.06", UNCERTAIN),
        ("38.90072,-77.0489,30.05", OUTSIDE),
        ("38.9,-77.0489,42949672.95", UNCERTAIN),
        ("38.90009,-77.0489,42949672.95", UNCERTAIN),
    ] {
        assert_eq!(in_50_m_of("38.9,-77.0489", fix(at)), expected, "{at}");
    }
    assert!(Reason::PositionUncertain.to_string().starts_with("position uncertain"));
}

#[test]
fn a_circle_reaches_across_the_180th_meridian() {
    assert_eq!(in_50_m_of("-16.8,179.9999", fix("-16.8,-179.9999,5")), INSIDE);
    assert_eq!(in_50_m_of("-16.8,179.9999", fix("-16.8,-179.999,5")), OUTSIDE);
}

#[test]
fn a_circle_reaches_across_a_pole() {
    assert_eq!(in_50_m_of("-89.9999,0", fix("-89.9999,180,5")), INSIDE);
    assert_eq!(in_50_m_of("90,0", fix("89.999,123,5")), OUTSIDE);
}

#[test]
fn a_fix_that_is_not_on_earth_is_no_fix() {
    let position = Position { lat_e7: i32::MIN, lon_e7: i32::MAX };
    let found = in_50_m_of("0,0", Fix { position, accuracy_cm: 0 });
    assert_eq!(found, Finding::Unknown(Reason::NoFix));
}

#[test]
fn swapped_coordinates_are_refused_with_the_swap_suggested() {
    assert_eq!(
        refusal(&file(r#""where": {"circle": {"lat": 121.5, "lon": 25, "radius_m": 50}}"#)),
        "line 2, column 29: a latitude is within ±90: did you swap latitude and longitude?"
    );
    assert_eq!("121.5,25".parse::<Fix>(), Err(BadPosition::Swapped));
}

#[test]
fn a_fix_is_read_as_people_type_it() {
    assert_eq!(fix(" +38.90 , −77.04889996 ").to_string(), "38.9,-77.0489,0");
    assert_eq!(fix("-.5,0.0000001,2.5").to_string(), "-0.5,0.0000001,2.5");
    for bad in ["", "1", "1,2,3,4", "1,2,", "1;2", "nan,0", "1e1,0", "--1,0", "1.2.3,0", ".,0"] {
        assert_eq!(bad.parse::<Fix>(), Err(BadPosition::Malformed), "{bad}");
    }
    assert_eq!("0,0,-1".parse::<Fix>(), Err(BadPosition::Accuracy));
    assert_eq!(format!("{},0", "9".repeat(40)).parse::<Fix>(), Err(BadPosition::OffEarth));
}

proptest! {
    #![proptest_config(seeded(2000))]

    #[test]
    fn any_distance_agrees_with_floating_point(a in anywhere(), b in anywhere()) {
        let (found, expected) = (a.distance_cm(&b).unwrap(), reference_cm(a, b));
        // The haversine formula loses digits at the far side of the earth, beyond any radius.
        let tolerance = if expected < 2e9 { 0.51 } else { 10.0 };
        prop_assert!((f64::from(found) - expected).abs() < tolerance, "{found} {expected}");
    }

    #[test]
    fn a_short_distance_is_right_to_the_centimetre(
        a in anywhere(),
        north in -9999..9999i32,
        east in -9999..9999i32,
    ) {
        let b = Position {
            lat_e7: (a.lat_e7 + north).clamp(-900_000_000, 900_000_000),
            lon_e7: (a.lon_e7 + east).clamp(-1_800_000_000, 1_800_000_000),
        };
        prop_assert!((f64::from(a.distance_cm(&b).unwrap()) - reference_cm(a, b)).abs() < 0.51);
    }

    #[test]
    fn any_fix_survives_its_text(position in anywhere(), accuracy_cm: u32) {
        let fix = Fix { position, accuracy_cm };
        prop_assert_eq!(fix.to_string().parse(), Ok(fix));
    }
}
