//! What one sentence says, in integers.

use alloc::format;

use nmea::{
    sentences::{
        parse_gga, parse_gll, parse_gns, parse_gsa, parse_gst, parse_rmc, FaaMode, FixType,
    },
    NmeaSentence, SentenceType,
};
use tokoin_policy::{Millis, Position};

/// The radius of the error circle at an HDOP of one, for a receiver with no corrections.
const CM_PER_HDOP: f32 = 500.0;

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

/// Milliseconds since midnight or since 1970, which are the defaults of nmea's times and dates.
/// A macro, because nmea does not export those types.
macro_rules! millis {
    ($moment:expr) => {
        $moment.and_then(|moment| {
            let since = moment.signed_duration_since(Default::default());
            Millis::try_from(since.num_milliseconds()).ok()
        })
    };
}

impl Sentence {
    /// `None` for a sentence that is damaged or tells nothing of the position.
    pub(super) fn parse(text: &str) -> Option<Self> {
        let raw = nmea::parse_nmea_sentence(text).ok()?;
        if raw.checksum != raw.calc_checksum() {
            return None;
        }
        let blank = Sentence::default();
        Some(match raw.message_id {
            SentenceType::RMC => {
                let void = raw.data.split(',').nth(1) == Some("V");
                let Ok(rmc) = parse_rmc(raw) else {
                    // Take a void sentence even if it does not parse. Receivers with no fix fill
                    // the other fields with anything.
                    return void.then_some(Sentence { place: Some(Place::Void), ..blank });
                };
                let valid = !void && measures(rmc.faa_mode);
                Sentence {
                    time_of_day: millis!(rmc.fix_time),
                    midnight: millis!(rmc.fix_date),
                    place: place(valid, rmc.lat, rmc.lon),
                    ..blank
                }
            }
            SentenceType::GGA => {
                let gga = parse_gga(raw).ok()?;
                let valid = gga.fix_type.is_some_and(FixType::is_valid);
                Sentence {
                    time_of_day: millis!(gga.fix_time),
                    place: place(valid, gga.latitude, gga.longitude),
                    diluted_cm: diluted(gga.hdop),
                    ..blank
                }
            }
            SentenceType::GLL => {
                // Add an empty mode field. Before version 2.3 the sentence had no mode field, on
                // which nmea insists.
                let data = format!("{},", raw.data);
                let data = if raw.data.split(',').count() == 6 { &data } else { raw.data };
                let gll = parse_gll(NmeaSentence { data, ..raw }).ok()?;
                Sentence {
                    time_of_day: millis!(gll.fix_time),
                    place: place(gll.valid && measures(gll.faa_mode), gll.latitude, gll.longitude),
                    ..blank
                }
            }
            SentenceType::GNS => {
                // Pass on only the best mode. nmea reads the modes of two constellations, and
                // receivers list up to six.
                let modes = raw.data.split(',').nth(5)?;
                let best = modes.chars().find(|mode| "ADFPR".contains(*mode)).unwrap_or('N');
                let (before, after) = raw.data.split_at_checked(field_offset(raw.data, 5))?;
                let data = format!("{before}{best}{}", after.strip_prefix(modes)?);
                let gns = parse_gns(NmeaSentence { data: &data, ..raw }).ok()?;
                Sentence {
                    time_of_day: millis!(gns.fix_time),
                    place: place(FixType::from(gns.faa_modes).is_valid(), gns.lat, gns.lon),
                    diluted_cm: diluted(gns.hdop),
                    ..blank
                }
            }
            SentenceType::GSA => {
                Sentence { diluted_cm: diluted(parse_gsa(raw).ok()?.hdop), ..blank }
            }
            SentenceType::GST => {
                let gst = parse_gst(raw).ok()?;
                let north = u64::from(centimetres(gst.lat_sd? * 100.0)?);
                let east = u64::from(centimetres(gst.long_sd? * 100.0)?);
                // Twice the root mean square error holds the true position 95 times in 100.
                let radius = 2 * (north * north).saturating_add(east * east).isqrt();
                let measured_cm = Some(u32::try_from(radius).unwrap_or(u32::MAX));
                Sentence { time_of_day: millis!(gst.time), measured_cm, ..blank }
            }
            _ => return None,
        })
    }
}

fn field_offset(data: &str, field: usize) -> usize {
    data.split(',').take(field).map(|text| text.len() + 1).sum()
}

/// Whether the position comes from satellites, and is not estimated, typed in or simulated.
fn measures(mode: Option<FaaMode>) -> bool {
    mode.is_none_or(|mode| FixType::from(mode).is_valid())
}

fn place(valid: bool, lat: Option<f64>, lon: Option<f64>) -> Option<Place> {
    let position = lat.and_then(e7).zip(lon.and_then(e7));
    let position = position.map(|(lat_e7, lon_e7)| Position { lat_e7, lon_e7 });
    // Take 0,0 for no fix. 0,0 is what a receiver's empty memory says.
    let plausible = |at: &Position| valid && at.is_on_earth() && (at.lat_e7, at.lon_e7) != (0, 0);
    Some(position.filter(plausible).map_or(Place::Void, Place::At))
}

fn e7(degrees: f64) -> Option<i32> {
    degrees.is_finite().then(|| (degrees * 1e7 + 0.5_f64.copysign(degrees)) as i32)
}

fn diluted(hdop: Option<f32>) -> Option<u32> {
    centimetres(hdop? * CM_PER_HDOP)
}

/// Receivers write zero for "not known".
fn centimetres(length: f32) -> Option<u32> {
    (length > 0.0).then(|| ((length + 0.5) as u32).max(1))
}
