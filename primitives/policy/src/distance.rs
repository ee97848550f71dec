//! Great-circle distance in fixed point, so that every machine finds the same centimetre.

use crate::Position;

/// Numbers here have 60 bits after the point.
const POINT: u32 = 60;
const ONE: i128 = 1 << POINT;
const PI: i128 = 3_622_009_729_038_561_421;
/// 180°, in the units of a [`Position`].
const HALF_TURN_E7: i128 = 1_800_000_000;
/// Twice the earth's mean radius.
const DIAMETER_CM: i128 = 2 * 637_100_880;

impl Position {
    /// The distance the short way round, on a sphere. `None` if either point is not on earth.
    pub fn distance_cm(&self, other: &Position) -> Option<u32> {
        if !self.is_on_earth() || !other.is_on_earth() {
            return None;
        }
        // The haversine formula. Its terms keep all 120 bits, or short distances would vanish.
        let north = sin_half_difference(self.lat_e7, other.lat_e7);
        let east = sin_half_difference(self.lon_e7, other.lon_e7);
        let haversine = north * north + mul(cos(self.lat_e7), east) * mul(cos(other.lat_e7), east);
        let half_angle = asin(haversine.unsigned_abs().isqrt().cast_signed());
        u32::try_from((half_angle * DIAMETER_CM + ONE / 2) >> POINT).ok()
    }
}

/// How much shorter a degree of longitude is at this latitude than at the equator, times 2³⁰.
pub(crate) fn narrowing(latitude_e7: i32) -> i64 {
    (cos(latitude_e7) >> (POINT - 30)) as i64
}

/// The angle that this distance spans on a great circle, rounded up.
pub(crate) fn angle_e7(distance_cm: u32) -> i64 {
    const HALF_TURN_CM: u64 = ((DIAMETER_CM * PI / 2) >> POINT) as u64;
    (u64::from(distance_cm) * HALF_TURN_E7 as u64).div_ceil(HALF_TURN_CM) as i64
}

/// Every factor is within ±8 and so fits 64 bits, which makes this one instruction.
fn mul(a: i128, b: i128) -> i128 {
    (i128::from(a as i64) * i128::from(b as i64)) >> POINT
}

fn radians(degrees_e7: i128) -> i128 {
    const UNIT: i128 = (PI << 32) / HALF_TURN_E7;
    (degrees_e7 * UNIT) >> 32
}

fn sin_half_difference(a_e7: i32, b_e7: i32) -> i128 {
    let apart = i128::from(a_e7.abs_diff(b_e7));
    sin(radians(apart.min(2 * HALF_TURN_E7 - apart)) / 2)
}

fn cos(latitude_e7: i32) -> i128 {
    sin(radians(HALF_TURN_E7 / 2 - i128::from(latitude_e7).abs()))
}

/// Taylor's series, for 0 to π/2, where the terms after x²³ are below the last bit.
fn sin(x: i128) -> i128 {
    let square = mul(x, x);
    let term = |tail, n: i64| ONE - i128::from(mul(square, tail) as i64 / (2 * n * (2 * n + 1)));
    mul(x, (1..=11).rev().fold(ONE, term))
}

/// By bisection, to a fiftieth of a millimetre. The angle is from `sine` to `sine + sine³`, which
/// leaves nothing to do for distances of up to a kilometre.
fn asin(sine: i128) -> i128 {
    const PRECISION: i128 = ONE >> 39;
    let (mut low, mut high) = (sine, (sine + mul(sine, mul(sine, sine))).min(PI / 2));
    while high - low > PRECISION {
        let middle = (low + high) / 2;
        if sin(middle) < sine {
            low = middle;
        } else {
            high = middle;
        }
    }
    high
}
