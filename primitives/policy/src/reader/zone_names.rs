//! Finds a zone by its name, and says what was meant by a name that is no place.

use jiff::{
    tz::{Offset, TimeZone, TimeZoneDatabase},
    Timestamp, Zoned,
};

use super::{error::closest, time::parse_offset};

/// What people call zones, and the places that they mean, the likeliest first.
const ABBREVIATIONS: &[(&[&str], &[&str])] = &[
    (&["ET", "EST", "EDT", "Eastern"], &["America/New_York"]),
    (&["CT", "CDT", "Central"], &["America/Chicago"]),
    (&["CST"], &["America/Chicago", "Asia/Shanghai"]),
    (&["MT", "MDT", "Mountain"], &["America/Denver"]),
    (&["MST"], &["America/Denver", "America/Phoenix"]),
    (&["PT", "PST", "PDT", "Pacific"], &["America/Los_Angeles"]),
    (&["AKT", "AKST", "AKDT"], &["America/Anchorage"]),
    (&["HT", "HAST", "Hawaiian"], &["Pacific/Honolulu"]),
    (&["AT", "ADT", "Atlantic"], &["America/Halifax"]),
    (&["AST"], &["America/Halifax", "America/Puerto_Rico", "Asia/Riyadh"]),
    (&["NST", "NDT"], &["America/St_Johns"]),
    (&["BRT"], &["America/Sao_Paulo"]),
    (&["ART"], &["America/Argentina/Buenos_Aires"]),
    (&["CLT", "CLST"], &["America/Santiago"]),
    (&["COT"], &["America/Bogota"]),
    (&["PET"], &["America/Lima"]),
    (&["BST", "UK", "British", "Greenwich Mean"], &["Europe/London"]),
    (&["WEST", "Western European"], &["Europe/Lisbon"]),
    (&["CEST", "MEZ", "MESZ", "Central European"], &["Europe/Berlin"]),
    (&["EEST", "Eastern European"], &["Europe/Athens"]),
    (&["MSK"], &["Europe/Moscow"]),
    (&["TRT"], &["Europe/Istanbul"]),
    (&["WAT"], &["Africa/Lagos"]),
    (&["CAT"], &["Africa/Maputo"]),
    (&["EAT"], &["Africa/Nairobi"]),
    (&["SAST"], &["Africa/Johannesburg"]),
    (&["IST"], &["Asia/Kolkata", "Europe/Dublin", "Asia/Jerusalem"]),
    (&["IDT"], &["Asia/Jerusalem"]),
    (&["IRST"], &["Asia/Tehran"]),
    (&["GST"], &["Asia/Dubai"]),
    (&["PKT"], &["Asia/Karachi"]),
    (&["NPT"], &["Asia/Kathmandu"]),
    (&["ICT"], &["Asia/Bangkok"]),
    (&["WIB"], &["Asia/Jakarta"]),
    (&["WITA"], &["Asia/Makassar"]),
    (&["WIT"], &["Asia/Jayapura"]),
    (&["SGT"], &["Asia/Singapore"]),
    (&["MYT"], &["Asia/Kuala_Lumpur"]),
    (&["HKT"], &["Asia/Hong_Kong"]),
    (&["PHT"], &["Asia/Manila"]),
    (&["JST"], &["Asia/Tokyo"]),
    (&["KST"], &["Asia/Seoul"]),
    (&["AWST"], &["Australia/Perth"]),
    (&["ACDT"], &["Australia/Adelaide"]),
    (&["ACST"], &["Australia/Adelaide", "Australia/Darwin"]),
    (&["AET", "AEDT"], &["Australia/Sydney"]),
    (&["AEST"], &["Australia/Sydney", "Australia/Brisbane"]),
    (&["NZT", "NZST", "NZDT"], &["Pacific/Auckland"]),
];
/// How the names of the database's zones that are only an offset start.
const FIXED: [&str; 7] = ["Etc/", "GMT", "Greenwich", "UTC", "UCT", "Universal", "Zulu"];
/// The names among them that nobody takes for a place's own time.
const UNIVERSAL: [&str; 4] = ["UTC", "UCT", "Universal", "Zulu"];
/// Noon on 1 January and on 1 July 2027. They are fixed, so that a message is the same on any day.
const SEASONS: [Timestamp; 2] =
    [Timestamp::constant(1_798_804_800, 0), Timestamp::constant(1_814_443_200, 0)];

/// Finds a zone in the built-in database, so that a file means the same on every machine.
pub(super) fn parse_zone(name: &str) -> Result<TimeZone, String> {
    // Look here first. The database has `EST` and `MST` with no daylight saving, which those who
    // type them rarely mean.
    if let Some(places) = places_called(name) {
        return Err(format!("name a place instead: did you mean `{}`?", places.join("` or `")));
    }
    let found = TimeZoneDatabase::bundled().get(name).ok().filter(|zone| !zone.is_unknown());
    found.ok_or_else(|| match (offset_in(name), place_like(name)) {
        (Some(offset), _) => format!("an offset is not a zone: {}", name_a_place(offset)),
        (_, Some(meant)) => format!("no such time zone: did you mean `{meant}`?"),
        _ => "no such time zone: use an IANA name, such as America/New_York".into(),
    })
}

/// The warning for days and hours in a zone that is only an offset.
pub(super) fn fixed_offset(zone: &TimeZone) -> Option<String> {
    let name = zone.iana_name().filter(|name| is_fixed(name))?;
    let offset = standard_offset(zone);
    let kind = match offset.seconds() / 3600 {
        0 => String::new(),
        hours @ ..0 => format!("is {}h behind UTC and ", -hours),
        hours => format!("is {hours}h ahead of UTC and "),
    };
    Some(format!(
        "`{name}` {kind}has no daylight saving, so where the clocks change, these days and hours \
         are an hour off all summer: {}",
        name_a_place(offset)
    ))
}

/// The warning for a time in a fixed offset, while a place that goes by it is on summer time.
pub(super) fn in_summer(time: &Zoned) -> Option<String> {
    let is_universal = |name: &str| UNIVERSAL.iter().any(|end| name.ends_with(end));
    let name = time.time_zone().iana_name().filter(|name| is_fixed(name) && !is_universal(name))?;
    let (place, there) = places_at(time.offset())
        .map(|(place, zone)| (place, time.with_time_zone(zone)))
        .find(|(_, there)| there.offset() > time.offset())?;
    Some(format!(
        "`{name}` has no daylight saving, so {} is {} where the clocks change: name the door's \
         place, such as `{place}`",
        time.strftime("%H:%M on %-d %B %Y"),
        there.strftime("%H:%M"),
    ))
}

fn is_fixed(name: &str) -> bool {
    FIXED.iter().any(|start| name.starts_with(start))
}

/// The places meant by `PST`, `Pacific` or `Pacific Standard Time`.
fn places_called(name: &str) -> Option<&'static [&'static str]> {
    let name = name.to_ascii_lowercase();
    let ends = [" time", " standard", " daylight", " summer"];
    let name = ends.iter().fold(&*name, |name, end| name.strip_suffix(end).unwrap_or(name));
    let is_called = |names: &[&str]| names.iter().any(|known| known.eq_ignore_ascii_case(name));
    ABBREVIATIONS.iter().find(|(names, _)| is_called(names)).map(|(_, places)| *places)
}

/// The zone of a city, or one whose name is a slip away. It is never an abbreviation or an offset.
fn place_like(name: &str) -> Option<String> {
    let zones = TimeZoneDatabase::bundled();
    let is_place = |name: &String| !is_fixed(name) && name.contains(char::is_lowercase);
    let places = || zones.available().map(|known| known.to_string()).filter(is_place);
    let city = format!("/{}", name.replace(' ', "_").to_lowercase());
    let of_city = places().find(|known| known.to_lowercase().ends_with(&city));
    of_city.or_else(|| closest(name, places()))
}

/// Reads `UTC+2`, `GMT-5` or `+05:30`.
fn offset_in(name: &str) -> Option<Offset> {
    let name = name.to_ascii_uppercase().replace(' ', "");
    let text = name.strip_prefix("UTC").or(name.strip_prefix("GMT")).unwrap_or(&name);
    let (sign, digits) = text.split_at_checked(1)?;
    let zone = parse_offset(text).or_else(|| parse_offset(&format!("{sign}0{digits}")))?;
    Some(standard_offset(&zone))
}

fn name_a_place(offset: Offset) -> String {
    match places_at(offset).next() {
        Some((place, _)) => format!("name the door's place, such as `{place}`"),
        None => "name the door's place, as `Continent/City`".into(),
    }
}

/// The well-known places that have this offset outside daylight saving, the likeliest first.
fn places_at(offset: Offset) -> impl Iterator<Item = (&'static str, TimeZone)> {
    (ABBREVIATIONS.iter().flat_map(|(_, places)| *places))
        .filter_map(|place| Some((*place, TimeZoneDatabase::bundled().get(place).ok()?)))
        .filter(move |(_, zone)| standard_offset(zone) == offset)
}

/// The offset outside daylight saving.
fn standard_offset(zone: &TimeZone) -> Offset {
    let [january, july] = SEASONS.map(|time| zone.to_offset(time));
    january.min(july)
}
