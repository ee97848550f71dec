//! What one sentence says, in integers.
//!
//! Numbers that no reading uses are checked too, since one in 256 damaged sentences has the right
//! checksum.

use alloc::vec::Vec;

use tokoin_policy::{Millis, Position};

use super::field::{self, are_numbers, is_digits, is_one_of, optional};

/// The radius of the error circle at an HDOP of one, for a receiver with no corrections.
const CM_PER_HDOP: u64 = 500;
/// The modes in which a position comes from satellites, and is not estimated, typed in or simulated.
const MEASURING: &[u8] = b"ADFPR";

#[derive(Default)]
pub(super) struct Sentence {
    pub time_of_day: Option<Millis>,
    pub midnight: Option<Millis>,
    pub place: Option<Place>,
    /// Accuracy from the receiver's own error estimate.
    pub measured_cm: Option<u32>,
    /// Accuracy from the satellites' geometry.
    pub diluted_cm: Option<u32>,
}

#[derive(Clone, Copy)]
pub(super) enum Place {
    At(Position),
    Void,
}

impl Sentence {
    /// `None` for a sentence that is damaged or tells nothing of the position.
    pub(super) fn parse(text: &str) -> Option<Self> {
        let (body, checksum) = text.strip_prefix('$')?.split_once('*')?;
        if u8::from_str_radix(checksum, 16).ok()? != body.bytes().fold(0, |sum, byte| sum ^ byte) {
            return None;
        }
        // Skip the talker, which is the first two letters.
        let fields = Vec::from_iter(body.get(2..)?.split(','));
        let (kind, fields) = fields.split_first()?;
        match *kind {
            "RMC" => rmc(fields).or_else(|| void_rmc(fields)),
            "GGA" => gga(fields),
            "GLL" => gll(fields),
            "GNS" => gns(fields),
            "GSA" => gsa(fields),
            "GST" => gst(fields),
            _ => None,
        }
    }
}

fn rmc(fields: &[&str]) -> Option<Sentence> {
    let [time, status, lat, north, lon, east, speed, course, date, variation, side, ref rest @ ..] =
        *fields
    else {
        return None;
    };
    require(is_one_of(status, b"ADV") && are_numbers(&[speed, course, variation]))?;
    require(matches!((variation.is_empty(), side), (true, "") | (false, "E" | "W")))?;
    Some(Sentence {
        midnight: optional(date, field::midnight)?,
        ..located(time, status != "V" && measures(rest), &[lat, north, lon, east])?
    })
}

/// Takes a void sentence that does not parse. Receivers with no fix fill the other fields with
/// anything.
fn void_rmc(fields: &[&str]) -> Option<Sentence> {
    matches!(fields, [_, "V", ..])
        .then(|| Sentence { place: Some(Place::Void), ..Sentence::default() })
}

fn gga(fields: &[&str]) -> Option<Sentence> {
    let [time, lat, north, lon, east, quality, satellites, hdop, height, "M" | "", geoid, _, ..] =
        *fields
    else {
        return None;
    };
    require(is_one_of(quality, b"012345678") && is_digits(satellites))?;
    require(are_numbers(&[hdop, height, geoid]))?;
    Some(Sentence {
        diluted_cm: field::centimetres(hdop, CM_PER_HDOP),
        ..located(time, is_one_of(quality, b"12345"), &[lat, north, lon, east])?
    })
}

fn gll(fields: &[&str]) -> Option<Sentence> {
    let [lat, north, lon, east, time, status, ref rest @ ..] = *fields else { return None };
    require(is_one_of(status, b"AV"))?;
    located(time, status == "A" && measures(rest), &[lat, north, lon, east])
}

fn gns(fields: &[&str]) -> Option<Sentence> {
    let [time, lat, north, lon, east, modes, satellites, hdop, height, geoid, _, _, ..] = *fields
    else {
        return None;
    };
    require(!satellites.is_empty() && is_digits(satellites))?;
    require(are_numbers(&[hdop, height, geoid]))?;
    // Each constellation has a mode, and one that measures is enough.
    let valid = modes.bytes().any(|mode| MEASURING.contains(&mode));
    Some(Sentence {
        diluted_cm: field::centimetres(hdop, CM_PER_HDOP),
        ..located(time, valid, &[lat, north, lon, east])?
    })
}

fn gsa(fields: &[&str]) -> Option<Sentence> {
    let [selection, dimensions, ref rest @ ..] = *fields else { return None };
    require(is_one_of(selection, b"MA") && is_one_of(dimensions, b"123"))?;
    // Receivers list different numbers of satellites. The dilutions start at the first fraction.
    let satellites = rest.iter().position(|text| !is_digits(text))?;
    let [pdop, hdop, vdop, ..] = *rest.get(satellites..)? else { return None };
    require(!vdop.is_empty() && are_numbers(&[pdop, hdop, vdop]))?;
    Some(Sentence { diluted_cm: field::centimetres(hdop, CM_PER_HDOP), ..Sentence::default() })
}

fn gst(fields: &[&str]) -> Option<Sentence> {
    let [time, range, major, minor, bearing, north, east, _, ..] = *fields else { return None };
    require(are_numbers(&[range, major, minor, bearing]))?;
    let north = u64::from(field::centimetres(north, 100)?);
    let east = u64::from(field::centimetres(east, 100)?);
    // Twice the root mean square error holds the true position 95 times in 100.
    let radius = 2 * (north * north).saturating_add(east * east).isqrt();
    Some(Sentence {
        time_of_day: optional(time, field::time_of_day)?,
        measured_cm: Some(u32::try_from(radius).unwrap_or(u32::MAX)),
        ..Sentence::default()
    })
}

/// A sentence with a time and a place. A position that cannot be read is no fix.
fn located(time: &str, valid: bool, position: &[&str]) -> Option<Sentence> {
    // Take 0,0 for no fix. 0,0 is what a receiver's empty memory says.
    let plausible = |at: &Position| valid && at.is_on_earth() && (at.lat_e7, at.lon_e7) != (0, 0);
    Some(Sentence {
        time_of_day: optional(time, field::time_of_day)?,
        place: Some(field::position(position).filter(plausible).map_or(Place::Void, Place::At)),
        ..Sentence::default()
    })
}

/// Whether the mode, which is the first of these fields, measures. Before version 2.3 there was none.
fn measures(fields: &[&str]) -> bool {
    fields.first().is_none_or(|mode| mode.is_empty() || is_one_of(mode, MEASURING))
}

fn require(holds: bool) -> Option<()> {
    holds.then_some(())
}
