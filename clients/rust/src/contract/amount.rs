//! Balances as people write them: in whole units, with decimals.

use tokoin::contracts::Balance;

/// As `tokenDecimals` in the chain specs.
const DECIMALS: usize = 12;

pub fn parse(text: &str) -> Result<Balance, String> {
    let (whole, fraction) = text.trim().split_once('.').unwrap_or((text.trim(), "0"));
    let digits = format!("{whole}{fraction:0<DECIMALS$}");
    let is_plain = !whole.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit());
    if !is_plain || !(1..=DECIMALS).contains(&fraction.len()) {
        return Err(format!("expected an amount such as 2 or 0.5, with up to {DECIMALS} decimals"));
    }
    digits.parse().map_err(|_| "the amount is too large".into())
}

pub fn format(amount: Balance) -> String {
    let unit = Balance::pow(10, DECIMALS as u32);
    let text = format!("{}.{:0DECIMALS$}", amount / unit, amount % unit);
    text.trim_end_matches('0').trim_end_matches('.').into()
}
