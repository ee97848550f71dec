//! How much may happen in one run.

use std::{env, str::FromStr};

const VARIABLE: &str = "TOKOIN_MODEL_BOUND";

/// What is left of it is part of the state.
#[derive(Clone, Copy, Debug, PartialEq, Hash)]
pub struct Bound {
    /// Things that go wrong. A delay, a pause, a jam or a loss is one fault, however long it lasts.
    pub faults: u8,
    /// Things that people choose to do, besides the first redemption.
    pub moves: u8,
    /// How long there is for both. After that, all that was held up goes on.
    pub ticks: u8,
}

impl Bound {
    pub const TWO_FAULTS: Bound = Bound { faults: 2, moves: 0, ticks: 5 };
    pub const FAULT_AND_MOVE: Bound = Bound { faults: 1, moves: 1, ticks: 5 };

    /// The small bounds, and the one that the environment names.
    pub fn chosen() -> Vec<Bound> {
        let named = env::var(VARIABLE).ok().map(|text| {
            text.parse().unwrap_or_else(|()| panic!("{VARIABLE} is FAULTS,MOVES,TICKS, not {text}"))
        });
        [Bound::TWO_FAULTS, Bound::FAULT_AND_MOVE].into_iter().chain(named).collect()
    }
}

impl FromStr for Bound {
    type Err = ();

    fn from_str(text: &str) -> Result<Self, ()> {
        match text.split(',').map(str::parse).collect::<Vec<_>>()[..] {
            [Ok(faults), Ok(moves), Ok(ticks)] => Ok(Bound { faults, moves, ticks }),
            _ => Err(()),
        }
    }
}
