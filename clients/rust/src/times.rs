//! The zone in which the user types and reads times.

use clap::Args;
use tokoin::{printable, Error, Result};
use tokoin_policy::{
    reader::{parse_seconds, WallClock},
    Millis,
};

#[derive(Args)]
pub struct ZoneArg {
    /// The time zone of times that have no offset, such as Europe/Paris [default: this machine's]
    #[arg(long)]
    zone: Option<String>,
}

/// A stretch of time, of which either end may be open.
#[derive(Args)]
pub struct PeriodArgs {
    /// From this time on; a date alone means its start
    #[arg(long, value_name = "TIME")]
    from: Option<String>,
    /// Before this time; a date alone includes that day
    #[arg(long, value_name = "TIME")]
    until: Option<String>,
    #[command(flatten)]
    pub zone: ZoneArg,
}

impl ZoneArg {
    pub fn clock(&self) -> Result<WallClock> {
        match &self.zone {
            Some(name) => WallClock::named(name).map_err(|cause| bad("--zone", &cause)),
            None => WallClock::local().map_err(|cause| bad("give --zone", &cause)),
        }
    }
}

impl PeriodArgs {
    /// `from` and `until`.
    pub fn read(&self) -> Result<(Option<Millis>, Option<Millis>)> {
        let read = |flag,
                    text: &Option<String>,
                    parse: fn(&WallClock, &str) -> Result<_, String>| {
            let time = |text| parse(&self.zone.clock()?, text).map_err(|cause| bad(flag, &cause));
            text.as_deref().map(time).transpose()
        };
        let from = read("--from", &self.from, WallClock::start)?;
        let until = read("--until", &self.until, WallClock::end)?;
        match from.zip(until).is_some_and(|(from, until)| from >= until) {
            true => Err(Error::bad_input("--from must be before --until")),
            false => Ok((from, until)),
        }
    }
}

/// A length of time, such as `5m` or `3d`.
pub fn seconds(text: &str) -> Result<u32, &'static str> {
    let seconds = u32::try_from(parse_seconds(text)?).ok().filter(|it| *it > 0);
    seconds.ok_or("it must be from a second to 136 years")
}

pub fn time_of_day(text: &str) -> Result<jiff::civil::Time, &'static str> {
    jiff::civil::Time::strptime("%H:%M", text.trim())
        .map_err(|_| "expected a time of day such as 15:00")
}

pub fn bad(flag: &str, cause: &str) -> Error {
    Error::bad_input(format!("{flag}: {}", printable(cause)))
}
