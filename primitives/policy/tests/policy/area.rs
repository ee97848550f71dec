use std::fs;

use proptest::prelude::*;
use serde_json::{json, Value};
use tokoin_policy::{reader::read, Finding, Fix, Policy, Position, Reason, Whereabouts};

use crate::{accepted, file, refusal, seeded, Scene};

pub const INSIDE: Finding = Finding::True;
pub const OUTSIDE: Finding = Finding::False(Reason::OutsideArea);
const UNCERTAIN: Finding = Finding::Unknown(Reason::PositionUncertain);

/// West, south, east and north.
fn ring([w, s, e, n]: [f64; 4]) -> Value {
    json!([[w, s], [e, s], [e, n], [w, n], [w, s]])
}

fn polygon(rings: impl IntoIterator<Item = Value>) -> Value {
    json!({ "type": "Polygon", "coordinates": Vec::from_iter(rings) })
}

pub fn text(geojson: &Value) -> String {
    file(&format!(r#""where": {{"geojson": {geojson}}}"#))
}

fn fence(geojson: &Value) -> Policy {
    accepted(&text(geojson))
}

pub fn at(policy: &Policy, fix: &str) -> Finding {
    at_fix(policy, fix.parse().unwrap())
}

fn at_fix(policy: &Policy, fix: Fix) -> Finding {
    policy.evaluate(&Scene { whereabouts: Whereabouts::At(fix), ..Scene::default() })[0]
}

#[test]
fn an_error_circle_must_clear_the_outline_and_every_hole() {
    // At 60° north, 0.001° is 111.2 m of latitude and 55.6 m of longitude.
    let yard = fence(&polygon([
        ring([10.0, 59.99, 10.02, 60.01]),
        ring([10.009, 59.999, 10.011, 60.001]),
    ]));
    for (fix, expected) in [
        ("60,10.001,55", INSIDE),
        ("60,10.001,56", UNCERTAIN),
        ("60,9.999,55", OUTSIDE),
        ("60,9.999,56", UNCERTAIN),
        ("60.009,10.01,111", INSIDE),
        ("60.009,10.01,112", UNCERTAIN),
        ("60,10.01,55", OUTSIDE),
        ("60,10.01,56", UNCERTAIN),
        ("60,10.008,56", UNCERTAIN),
        ("60,10", UNCERTAIN),
        ("59.989,9.999,124", OUTSIDE),
        ("59.989,9.999,125", UNCERTAIN),
        ("60,10.005,42949672", UNCERTAIN),
        ("-60,-170,5", OUTSIDE),
    ] {
        assert_eq!(at(&yard, fix), expected, "{fix}");
    }
}

#[test]
fn a_ring_across_the_180th_meridian_goes_the_short_way_however_it_is_saved() {
    let halves = [[ring([170.0, 40.0, 180.0, 50.0])], [ring([-180.0, 40.0, -170.0, 50.0])]];
    for geojson in [
        polygon([ring([170.0, 40.0, -170.0, 50.0])]),
        polygon([ring([170.0, 40.0, 190.0, 50.0])]),
        polygon([ring([-190.0, 40.0, -170.0, 50.0])]),
        json!({ "type": "MultiPolygon", "coordinates": halves }),
    ] {
        for (fix, expected) in [
            ("45,175,5", INSIDE),
            ("45,-175,5", INSIDE),
            ("45,180,5", INSIDE),
            ("45,-180", INSIDE),
            ("45,179.99999,5", INSIDE),
            ("49.99999,180,5", UNCERTAIN),
            ("51,180,5", OUTSIDE),
            ("39,180,5", OUTSIDE),
            ("45,0,5", OUTSIDE),
        ] {
            assert_eq!(at(&fence(&geojson), fix), expected, "{fix} in {geojson}");
        }
    }
    let half = fence(&polygon([ring([170.0, 40.0, 180.0, 50.0])]));
    assert_eq!(["45,179.99999,5", "45,-179.99999,5"].map(|fix| at(&half, fix)), [UNCERTAIN; 2]);
}

#[test]
fn winding_altitudes_points_and_foreign_members_change_nothing() {
    let clockwise = json!([[1, 1, 30], [1, 2], [1, 2], [2, 2, 31.5], [2, 1]]);
    let saved = fence(&json!({ "type": "FeatureCollection", "name": "yard",
        "crs": { "type": "name", "properties": { "name": "urn:ogc:def:crs:OGC:1.3:CRS84" } },
        "features": [
            { "type": "Feature", "properties": null, "geometry": { "type": "Point", "coordinates": [5, 5] } },
            { "type": "Feature", "geometry": null },
            { "type": "Feature", "bbox": [0, 0, 9, 9], "properties": { "type": "Shed" }, "geometry":
                { "type": "GeometryCollection", "geometries": [polygon([clockwise])] } },
        ]
    }));
    for policy in [saved, fence(&polygon([ring([1.0, 1.0, 2.0, 2.0])]))] {
        assert_eq!(
            ["1.5,1.5,5", "5,5", "1.5,2.5"].map(|fix| at(&policy, fix)),
            [INSIDE, OUTSIDE, OUTSIDE]
        );
    }
}

#[test]
fn wgs_84_is_known_by_any_of_its_names() {
    let mut yard = polygon([ring([1.0, 1.0, 2.0, 2.0])]);
    let plain = fence(&yard);
    for name in [
        "EPSG:4326",
        "urn:ogc:def:crs:EPSG::4979",
        "urn:ogc:def:crs:OGC::CRS84h",
        "http://www.opengis.net/def/crs/OGC/1.3/CRS84",
    ] {
        yard["crs"] = json!({ "type": "name", "properties": { "name": name } });
        assert_eq!(fence(&yard), plain, "{name}");
    }
}

#[test]
fn a_hole_that_comes_before_its_outline_is_refused() {
    let (outline, hole) = (ring([179.0, 1.0, -179.0, 4.0]), ring([179.5, 2.0, -179.5, 3.0]));
    assert_eq!(at(&fence(&polygon([outline.clone(), hole.clone()])), "1.5,180,5"), INSIDE);
    assert!(refusal(&text(&polygon([hole, outline]))).ends_with("the outer ring comes first"));
}

#[test]
fn geojson_that_could_mislead_is_refused() {
    let square = ring([1.0, 1.0, 2.0, 2.0]);
    let mercator = json!({ "properties": { "name": "EPSG:3857" } });
    for (geojson, message) in [
        (json!({ "type": "LineString", "coordinates": square }), "has no polygon"),
        (json!({ "type": "Poligon", "coordinates": [square] }), "did you mean `Polygon`?"),
        (json!({ "type": "Polygon", "cordinates": [square] }), "needs `coordinates`"),
        (json!({ "type": "Polygon", "coordinates": square }), "expected [longitude, latitude]"),
        (json!({ "type": "Polygon", "coordinates": [[square]] }), "expected [longitude, latitude]"),
        (json!({ "type": "Polygon", "coordinates": [square], "crs": mercator }), "WGS 84"),
        (polygon([]), "has no rings"),
        (polygon([ring([25.0, 121.0, 26.0, 122.0])]), "did you swap"),
        (polygon([ring([1.0, 1.0, 185.0, 2.0])]), "a longitude within ±180"),
        (polygon([ring([1.0, 1.0, 1e300, 2.0])]), "a longitude within ±180"),
        (polygon([ring([1.0, 1.0, 1.0, 2.0])]), "not on one line"),
        (polygon([ring([-180.0, -60.0, 180.0, 60.0])]), "edges shorter than 180°"),
        (polygon([json!([[0, 80], [120, 80], [-120, 80]])]), "cannot go round a pole"),
    ] {
        assert!(refusal(&text(&geojson)).contains(message), "{}", refusal(&text(&geojson)));
    }
    let twice = text(&polygon([square])).replace(r#""type""#, r#""type":"Point","type""#);
    assert!(refusal(&twice).contains("`type` is given twice"));
}

#[test]
fn a_policy_holds_1024_vertices_and_no_more() {
    let round = |vertices: u32| {
        let angles = (0..=vertices)
            .map(|n| f64::from(n % vertices) / f64::from(vertices) * std::f64::consts::TAU);
        polygon([Value::from_iter(angles.map(|angle| json!([angle.cos(), angle.sin()])))])
    };
    assert_eq!(at(&fence(&round(1024)), "0,0,5"), INSIDE);
    assert!(refusal(&text(&round(1025))).contains("at most 1024 vertices"));
    let both =
        format!(r#""where": {{"any": [{{"geojson": {0}}}, {{"geojson": {0}}}]}}"#, round(513));
    assert!(refusal(&file(&both)).contains("at most 1024 vertices"));
}

#[test]
fn a_file_is_found_beside_the_policy_and_its_faults_are_located() {
    let (folder, yard) = (tempfile::tempdir().unwrap(), polygon([ring([1.0, 1.0, 2.0, 2.0])]));
    let utf16 =
        format!("\u{feff}{yard:#}").encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>();
    fs::write(folder.path().join("yard.geojson"), utf16).unwrap();
    fs::write(folder.path().join("cut.geojson"), "{\n \"type\": 5}").unwrap();

    let naming = |name: &str| file(&format!(r#""where": {{"file": "{name}"}}"#));
    let read = |name| read(&naming(name), Some(folder.path())).map_err(|error| error.to_string());
    assert_eq!(read("yard.geojson").unwrap().resolve(|_| 0), fence(&yard));
    assert!(read("none.geojson").unwrap_err().contains("none.geojson\": No such file"));
    assert!(read("cut.geojson")
        .unwrap_err()
        .starts_with("line 2, column 19: in `cut.geojson`, line 2, column 10: "));
    assert!(refusal(&naming("yard.geojson")).ends_with("no file can be read here: use `geojson`"));
}

proptest! {
    #![proptest_config(seeded(1000))]

    #[test]
    fn a_definite_answer_holds_for_every_point_of_the_error_circle(
        lat in prop_oneof![-89.0..89.0, Just(89.0)],
        lon in prop_oneof![-180.0..180.0, Just(179.9)],
        corners in proptest::collection::vec((-0.9..0.9f64, -0.9..0.9f64), 3..7),
        offsets in proptest::collection::vec((-0.9..0.9f64, -0.9..0.9f64), 12),
    ) {
        let near = |(east, north): (f64, f64)| ((lon + east + 540.0) % 360.0 - 180.0, lat + north);
        let policy = fence(&polygon([Value::from_iter(corners.into_iter().map(|corner| json!(near(corner))))]));
        let places = offsets.into_iter().map(near).map(|(lon, lat)| {
            Position::from_e7((lat * 1e7) as i64, (lon * 1e7) as i64).unwrap()
        });
        let places = Vec::from_iter(places);
        for place in &places[1..] {
            let accuracy_cm = places[0].distance_cm(place).unwrap() + 1;
            let found = at_fix(&policy, Fix { position: places[0], accuracy_cm });
            let exact = at_fix(&policy, Fix { position: *place, accuracy_cm: 0 });
            prop_assert!(found == UNCERTAIN || found == exact);
        }
    }
}
