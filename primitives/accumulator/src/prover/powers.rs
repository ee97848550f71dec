//! Raising the generator to an exponent of millions of bits.
//!
//! Done plainly, that takes a squaring for each bit. But every proof of every group has the same
//! base, so those squarings are done once, and a proof then takes a fifth to a tenth of the time.

use num_bigint::BigUint;

use crate::{
    modulus::{Residue, GENERATOR},
    Element,
};

/// The bits of an exponent that one kept power covers.
const STRIDE: u64 = 1024;
/// The first powers, as elements, so that a node serves most groups quickly from its start. Entry
/// `i` is `pow(4, 2 ** (1024 * i), modulus)`.
const SHIPPED: &[u8] = include_bytes!("powers.bin");
/// The longest exponent that the shipped powers cover.
pub const SHIPPED_BITS: u64 = (SHIPPED.len() / size_of::<Element>()) as u64 * STRIDE;

/// Entry `i` is the generator, squared `i · STRIDE` times.
pub struct Powers(Vec<Residue>);

impl Default for Powers {
    fn default() -> Self {
        let (shipped, _) = SHIPPED.as_chunks();
        Powers(shipped.iter().map_while(|bytes| Element(*bytes).residue()).collect())
    }
}

impl Powers {
    /// The longest exponent that needs no more powers.
    pub fn bits(&self) -> u64 {
        self.0.len() as u64 * STRIDE
    }

    pub fn extend_to(&mut self, bits: u64) {
        while self.bits() < bits {
            let next = self.0.last().map_or(GENERATOR, |last| squared(*last, STRIDE));
            self.0.push(next);
        }
    }

    /// Pippenger's bucket method, with the exponent cut into one piece for each power.
    pub fn raise(&mut self, exponent: &BigUint) -> Residue {
        self.extend_to(exponent.bits());
        let pieces = exponent.bits().div_ceil(STRIDE);
        let cost = |width: &u64| STRIDE.div_ceil(*width) * (pieces + (1 << width));
        let width = (1..=14).min_by_key(cost).unwrap_or(1);

        let mut result = Residue::ONE;
        for window in (0..STRIDE.div_ceil(width)).rev() {
            let bits = window * width..STRIDE.min((window + 1) * width);
            let mut buckets = vec![None; 1 << width];
            for (piece, power) in (0..pieces).zip(&self.0) {
                let bits = bits.clone().rev().map(|bit| exponent.bit(piece * STRIDE + bit));
                let digit = bits.fold(0, |digit, bit| digit << 1 | usize::from(bit));
                if let Some(bucket) = buckets.get_mut(digit).filter(|_| digit > 0) {
                    multiply(bucket, power);
                }
            }
            // Bucket `d` stays in the running product for `d` turns, which raises it to `d`.
            result = squared(result, width);
            let mut running = None;
            for bucket in buckets.iter().skip(1).rev() {
                bucket.iter().for_each(|bucket| multiply(&mut running, bucket));
                running.iter().for_each(|running| result *= running);
            }
        }
        result
    }
}

fn squared(number: Residue, times: u64) -> Residue {
    (0..times).fold(number, |number, _| number.square())
}

/// `None` stands for one, and spares a multiplication.
fn multiply(product: &mut Option<Residue>, factor: &Residue) {
    *product = Some(product.map_or(*factor, |product| product * factor));
}
