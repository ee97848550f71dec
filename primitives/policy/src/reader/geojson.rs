//! The polygons of a GeoJSON geometry, Feature or FeatureCollection (RFC 7946).
//!
//! Members that say nothing about the polygons, such as `properties` and `bbox`, are passed over.

use super::{
    error::Fault,
    fields::{parse_word, Field},
};
use crate::{Area, BadPosition, Flaw, Polygon, Position, Ring, MAX_VERTICES};

const KEYS: [&str; 6] = ["type", "coordinates", "geometry", "geometries", "features", "crs"];
const TYPES: [&str; 9] = [
    "FeatureCollection",
    "Feature",
    "GeometryCollection",
    "MultiPolygon",
    "Polygon",
    "MultiLineString",
    "LineString",
    "MultiPoint",
    "Point",
];
/// The codes of WGS 84 in degrees, without and with altitudes: OGC's, and then EPSG's.
const WGS_84: [&str; 4] = ["CRS84", "CRS84h", "4326", "4979"];
const HALF_TURN_E7: i64 = 1_800_000_000;

#[derive(Default)]
struct Found {
    polygons: Vec<Polygon>,
    vertices: usize,
}

pub(super) fn area(field: Field) -> Result<Area, Fault> {
    let mut found = Found::default();
    found.gather(field)?;
    if found.polygons.is_empty() {
        return Err(field.fault("the GeoJSON has no polygon: a point or a line encloses nothing"));
    }
    found.polygons.try_into().map(Area).map_err(|_| field.fault(Flaw::TooManyVertices))
}

impl Found {
    fn gather(&mut self, field: Field) -> Result<(), Fault> {
        let object = field.open_object(&KEYS)?;
        object.get("crs").filter(|crs| !crs.is_null()).map(check_crs).transpose()?;
        let members = |key| object.require(key)?.items();
        match object.require("type")?.parse(|text| parse_word(text, &TYPES, |kind| kind))? {
            "FeatureCollection" => {
                members("features")?.into_iter().try_for_each(|f| self.gather(f))
            }
            "GeometryCollection" => {
                members("geometries")?.into_iter().try_for_each(|g| self.gather(g))
            }
            "Feature" => match object.require("geometry")? {
                unplaced if unplaced.is_null() => Ok(()),
                geometry => self.gather(geometry),
            },
            "MultiPolygon" => members("coordinates")?.into_iter().try_for_each(|p| self.polygon(p)),
            "Polygon" => self.polygon(object.require("coordinates")?),
            _ => Ok(()),
        }
    }

    fn polygon(&mut self, field: Field) -> Result<(), Fault> {
        let rings = field.list("rings")?.into_iter().map(|ring| self.ring(ring));
        let mut rings = rings.collect::<Result<Vec<_>, _>>()?;
        let outline = rings.remove(0);
        // Refuse a hole that surrounds its outline. It would enclose nothing, and so exclude
        // nothing under a `not`.
        if rings.iter().any(|hole| hole.surrounds(&outline)) {
            return Err(field.fault("a hole surrounds its outline: the outer ring comes first"));
        }
        let holes = rings.try_into().map_err(|_| field.fault(Flaw::TooManyVertices))?;
        self.polygons.push(Polygon { outline, holes });
        Ok(())
    }

    fn ring(&mut self, field: Field) -> Result<Ring, Fault> {
        let pairs = field.list("positions")?.into_iter().map(|at| Ok((at, lon_and_lat(at)?)));
        let pairs = pairs.collect::<Result<Vec<_>, Fault>>()?;
        // Recognise such longitudes. Maps that scroll on past the 180th meridian save 190 for −170.
        let scrolled = pairs.iter().all(|(_, (lon, _))| {
            (HALF_TURN_E7 / 2..=HALF_TURN_E7 * 3 / 2).contains(&lon.saturating_abs())
        });
        let vertices = pairs.into_iter().map(|(at, (lon, lat))| {
            let turns = if scrolled && lon.abs() > HALF_TURN_E7 { lon.signum() } else { 0 };
            Position::from_e7(lat, lon - turns * 2 * HALF_TURN_E7).map_err(|why| match why {
                BadPosition::Swapped => at.fault(format!("{why} GeoJSON has the longitude first")),
                _ => at.fault(why),
            })
        });
        let mut vertices = vertices.collect::<Result<Vec<_>, _>>()?;
        vertices.dedup();
        if vertices.first() == vertices.last() {
            vertices.pop();
        }

        self.vertices += vertices.len();
        let ring = vertices.try_into().ok().filter(|_| self.vertices <= MAX_VERTICES as usize);
        let ring = ring.map(Ring).ok_or_else(|| {
            field.fault(format!("{}: simplify the outline", Flaw::TooManyVertices))
        })?;
        ring.check().map_err(|flaw| field.fault(flaw))?;
        Ok(ring)
    }
}

/// An altitude, and whatever follows it, is passed over.
fn lon_and_lat(position: Field) -> Result<(i64, i64), Fault> {
    match position.items().as_deref() {
        Ok([lon, lat, ..]) if lon.number().is_ok() => Ok((lon.degrees_e7()?, lat.degrees_e7()?)),
        _ => Err(position.fault(
            "expected [longitude, latitude]: a Polygon is a list of rings, each a list of these",
        )),
    }
}

/// Older files name their coordinate system, and numbers in another would put the fence elsewhere.
fn check_crs(crs: Field) -> Result<(), Fault> {
    let properties = crs.open_object(&["properties"])?.require("properties")?;
    properties.open_object(&["name"])?.require("name")?.parse(|name| {
        let code = name.rsplit([':', '/']).next().unwrap_or(name);
        let is_wgs_84 = WGS_84.iter().any(|known| known.eq_ignore_ascii_case(code));
        is_wgs_84.then_some(()).ok_or("save the GeoJSON in WGS 84 (EPSG:4326)")
    })
}
