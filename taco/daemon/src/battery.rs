//! The batteries of a lock and of a contact.

use serde_json::Value;

/// At or below this many per cent, a battery is low.
const LOW: f64 = 20.0;
/// It stays low until it has this many, since readings swing with the temperature.
const RECOVERED: f64 = 30.0;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Part {
    Lock,
    Contact,
}

/// What a device says of its battery.
#[derive(Clone, Copy)]
pub enum Charge {
    Percent(f64),
    IsLow(bool),
}

#[derive(Default)]
pub struct Battery {
    is_low: bool,
}

impl Part {
    pub fn name(self) -> &'static str {
        match self {
            Part::Lock => "lock",
            Part::Contact => "contact",
        }
    }
}

impl Charge {
    /// From a Zigbee2MQTT device's state, which may have either key or both.
    pub fn of_zigbee(state: &Value) -> Option<Self> {
        let flag = state.get("battery_low").and_then(Value::as_bool);
        let percent = state.get("battery").and_then(Value::as_f64).filter(|_| flag != Some(true));
        percent.map(Charge::Percent).or(flag.map(Charge::IsLow))
    }

    /// From a number of per cent, or from `true` for a low battery.
    pub fn of_text(text: &str) -> Option<Self> {
        let percent = text.parse().ok().filter(|percent: &f64| percent.is_finite());
        percent.map(Charge::Percent).or(text.parse().ok().map(Charge::IsLow))
    }
}

impl Battery {
    /// Yields whether it is low, if that has changed.
    pub fn take(&mut self, charge: Charge) -> Option<bool> {
        let is_low = match charge {
            Charge::Percent(percent) => percent <= LOW || self.is_low && percent < RECOVERED,
            Charge::IsLow(is_low) => is_low,
        };
        (std::mem::replace(&mut self.is_low, is_low) != is_low).then_some(is_low)
    }

    /// What `taco doctor` adds to its finding.
    pub fn remark(&self) -> &'static str {
        if self.is_low {
            "; its battery is low"
        } else {
            ""
        }
    }
}
