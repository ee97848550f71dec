//! A circle, or the polygons of some GeoJSON.

use std::path::Path;

use super::{
    error::{quote, Fault},
    fields::{Field, Object},
    geojson, json, MAX_POLICY_BYTES,
};
use crate::{text, Area, Condition, Position};

pub(super) const KEYS: [&str; 3] = ["circle", "geojson", "file"];

pub(super) fn leaf(place: &Object, folder: Option<&Path>) -> Result<Option<Condition>, Fault> {
    let condition = |(key, field)| match key {
        "circle" => circle(field),
        "geojson" => geojson::area(field).map(Condition::Area),
        _ => file(field, folder).map(Condition::Area),
    };
    place.one_of(&KEYS)?.map(condition).transpose()
}

fn circle(field: Field) -> Result<Condition, Fault> {
    let circle = field.object(&["lat", "lon", "radius_m"])?;
    let (lat, lon, radius) =
        (circle.require("lat")?, circle.require("lon")?, circle.require("radius_m")?);

    let culprit = if Position::from_e7(lat.degrees_e7()?, 0).is_ok() { lon } else { lat };
    let centre = Position::from_e7(lat.degrees_e7()?, lon.degrees_e7()?)
        .map_err(|why| culprit.fault(why))?;
    // A cast from a float saturates, so a huge or negative number fails the check of its range.
    let circle = Condition::Circle { centre, radius_cm: (radius.number()? * 100.0).round() as u32 };
    circle.check().map_err(|flaw| radius.fault(flaw))?;
    Ok(circle)
}

fn file(field: Field, folder: Option<&Path>) -> Result<Area, Fault> {
    let name = field.text()?;
    let folder = folder.ok_or_else(|| field.fault("no file can be read here: use `geojson`"))?;
    let text = text::read(folder.join(name), MAX_POLICY_BYTES).map_err(|why| field.fault(why))?;
    (json::parse(&text, "the GeoJSON")
        .and_then(|root| geojson::area(Field::named("geojson", &root))))
    .map_err(|fault| field.fault(format!("in {}, {}", quote(name), fault.locate(&text))))
}
