//! A user's wall clock, for times that are typed and shown outside a policy file.

use jiff::{civil::Time, tz::TimeZone};

use super::{
    time::{format_time, instant, parse_time_in, Moment},
    zone_names::parse_zone,
};
use crate::Millis;

/// A time zone in which to read a time that has no offset, and to show one.
#[derive(Clone, Debug)]
pub struct WallClock(TimeZone);

impl WallClock {
    /// By an IANA name or an offset, as a policy's `zone`.
    pub fn named(name: &str) -> Result<Self, String> {
        parse_zone(name).map(WallClock)
    }

    /// That of this machine, or of `TZ`.
    pub fn local() -> Result<Self, String> {
        let zone = TimeZone::try_system().map_err(|_| "this machine's time zone is not known");
        Ok(WallClock(zone?))
    }

    /// A date alone means the start of that day.
    pub fn start(&self, text: &str) -> Result<Millis, String> {
        self.read(text).map(|moment| moment.millis)
    }

    /// A date alone means the end of that day.
    pub fn end(&self, text: &str) -> Result<Millis, String> {
        let moment = self.read(text)?;
        if moment.spelling.is_some() {
            return Ok(moment.millis);
        }
        let next = moment.local.tomorrow().and_then(|day| day.with().time(Time::MIN).build());
        let millis = next.ok().and_then(|it| it.timestamp().as_millisecond().try_into().ok());
        millis.ok_or_else(|| super::BadTime::OutOfRange.to_string())
    }

    /// Refuses a date alone, which could mean either end of its day.
    pub fn moment(&self, text: &str) -> Result<Millis, String> {
        let moment = self.read(text)?;
        let millis = moment.spelling.map(|_| moment.millis);
        millis.ok_or_else(|| "add a time of day, as in 2027-03-04 11:00".into())
    }

    /// RFC 3339 to the second, with this zone's offset.
    pub fn show(&self, time: Millis) -> String {
        let local = instant(time).map(|instant| instant.to_zoned(self.0.clone()));
        local
            .map_or_else(|| format_time(time), |it| it.strftime("%Y-%m-%dT%H:%M:%S%:z").to_string())
    }

    /// Its zone.
    pub fn zone(&self) -> TimeZone {
        self.0.clone()
    }

    fn read(&self, text: &str) -> Result<Moment, String> {
        parse_time_in(text, Some(&self.0)).map_err(|unread| unread.to_string())
    }
}
