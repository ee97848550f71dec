//! Real outlines, from the folder that `TOKOIN_FIELD_DATA` names.

use std::{env, fs, path::PathBuf};

use serde_json::Value;
use tokoin_policy::reader::read;

use crate::{
    area::{at, text, INSIDE, OUTSIDE},
    file,
};

#[test]
#[ignore = "needs TOKOIN_FIELD_DATA"]
fn real_geojson_gives_all_its_known_answers() {
    let folder =
        PathBuf::from(env::var_os("TOKOIN_FIELD_DATA").expect("TOKOIN_FIELD_DATA is not set"))
            .join("geo");
    let json = |name: &str| {
        serde_json::from_slice::<Value>(&fs::read(folder.join(name)).unwrap()).unwrap()
    };
    let cases = json("cases.json");
    assert_eq!(cases.as_array().unwrap().len(), 232);
    for case in cases.as_array().unwrap() {
        let name = case["file"].as_str().unwrap();
        let text = match case["feature"].as_u64() {
            Some(feature) => text(&json(name)["features"][feature as usize]),
            None => file(&format!(r#""where": {{"file": "{name}"}}"#)),
        };
        let policy = read(&text, Some(&folder)).unwrap().resolve(|_| 0);
        let expected = if case["inside"] == true { INSIDE } else { OUTSIDE };
        assert_eq!(at(&policy, &format!("{},{}", case["lat"], case["lon"])), expected, "{case}");
    }
}
