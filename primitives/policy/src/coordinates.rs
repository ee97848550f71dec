//! Positions and fixes as people write them.

use core::{fmt, iter, str::FromStr};

use crate::{Fix, Position};

/// The text or the numbers do not name a place.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum BadPosition {
    #[error("expected LAT,LON or LAT,LON,ACCURACY_M with decimal points, such as 38.9,-77.0489,5")]
    Malformed,
    #[error("a latitude is within ±90: did you swap latitude and longitude?")]
    Swapped,
    #[error("a latitude is within ±90 and a longitude within ±180")]
    OffEarth,
    #[error("the accuracy must be from 0 to {} m", u32::MAX / 100)]
    Accuracy,
}

impl Position {
    /// The position at these coordinates, if they are on earth.
    pub fn from_e7(lat_e7: i64, lon_e7: i64) -> Result<Self, BadPosition> {
        let on_earth = |lat: i64, lon: i64| {
            Some(Position { lat_e7: lat.try_into().ok()?, lon_e7: lon.try_into().ok()? })
                .filter(Position::is_on_earth)
        };
        on_earth(lat_e7, lon_e7).ok_or_else(|| match on_earth(lon_e7, lat_e7) {
            Some(_) => BadPosition::Swapped,
            None => BadPosition::OffEarth,
        })
    }
}

/// `LAT,LON` in degrees.
impl fmt::Display for Position {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{},{}", Decimal::<7>(self.lat_e7.into()), Decimal::<7>(self.lon_e7.into()))
    }
}

/// `LAT,LON,ACCURACY_M`.
impl fmt::Display for Fix {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{},{}", self.position, Decimal::<2>(self.accuracy_cm.into()))
    }
}

/// `LAT,LON[,ACCURACY_M]`. With no accuracy, the position is exact.
impl FromStr for Fix {
    type Err = BadPosition;

    fn from_str(text: &str) -> Result<Self, BadPosition> {
        let mut parts = text.split(',').map(str::trim);
        let (Some(lat), Some(lon), accuracy, None) =
            (parts.next(), parts.next(), parts.next(), parts.next())
        else {
            return Err(BadPosition::Malformed);
        };
        let (Decimal::<7>(lat_e7), Decimal::<7>(lon_e7)) = (lat.parse()?, lon.parse()?);
        let Decimal::<2>(accuracy_cm) = accuracy.unwrap_or("0").parse()?;
        Ok(Fix {
            position: Position::from_e7(lat_e7, lon_e7)?,
            accuracy_cm: accuracy_cm.try_into().map_err(|_| BadPosition::Accuracy)?,
        })
    }
}

/// A number in units of its last decimal place.
pub(crate) struct Decimal<const PLACES: usize>(pub i64);

/// Rounds to the nearest unit. A number too large saturates, and so fails any range check.
impl<const PLACES: usize> FromStr for Decimal<PLACES> {
    type Err = BadPosition;

    fn from_str(text: &str) -> Result<Self, BadPosition> {
        let (sign, unsigned) = match text.strip_prefix(['-', '−']) {
            Some(unsigned) => (-1, unsigned),
            None => (1, text.strip_prefix('+').unwrap_or(text)),
        };
        let (whole, fraction) = unsigned.split_once('.').unwrap_or((unsigned, ""));
        let mut digits = whole.bytes().chain(fraction.bytes()).peekable();
        if digits.peek().is_none() || !digits.all(|digit| digit.is_ascii_digit()) {
            return Err(BadPosition::Malformed);
        }
        let units = (whole.bytes().chain(fraction.bytes().chain(iter::repeat(b'0')).take(PLACES)))
            .fold(0i64, |n, digit| n.saturating_mul(10).saturating_add((digit - b'0').into()));
        let rounds_up = fraction.as_bytes().get(PLACES).is_some_and(|digit| *digit >= b'5');
        Ok(Decimal(sign * units.saturating_add(rounds_up.into())))
    }
}

/// With no trailing zeros.
impl<const PLACES: usize> fmt::Display for Decimal<PLACES> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (mut units, mut places) = (self.0.unsigned_abs(), PLACES);
        while places > 0 && units.is_multiple_of(10) {
            (units, places) = (units / 10, places - 1);
        }
        let (sign, scale) = (if self.0 < 0 { "-" } else { "" }, 10u64.pow(places as u32));
        match places {
            0 => write!(f, "{sign}{units}"),
            _ => write!(f, "{sign}{}.{:0places$}", units / scale, units % scale),
        }
    }
}
