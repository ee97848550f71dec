//! The changing code that the door shows, by which a subject proves to be there.

use alloc::vec::Vec;

use codec::Encode;
use sp_crypto_hashing::blake2_64;
use tokoin_policy::{Finding, Millis, Reason};
use tokoin_protocol::{
    hash_of,
    tokoin::{DoorCode, TokoinId, Visit},
    Hash,
};

use crate::controller::Problem;

/// How many decimal digits a code has, with leading zeros.
pub const CODE_DIGITS: usize = 8;
/// How long a code is shown. It is taken for as long again.
pub const CODE_PERIOD: Millis = 30_000;
/// How many tokoins have their wrong codes counted apart. Any more share one count.
pub const MAX_GUESSERS: usize = 64;

/// The wrong code with which a tokoin first has to wait.
const FIRST_PAUSED: u32 = 3;
/// The pause starts at one [`CODE_PERIOD`], and doubles this often.
const MAX_DOUBLINGS: u32 = 3;
/// How long after a tokoin's last wrong code its count is dropped.
const MEMORY: Millis = 15 * 60_000;

#[derive(Clone, Debug)]
pub(super) struct Presence {
    has_display: bool,
    secret: Hash,
    drawn: u64,
    current: Option<Code>,
    previous: Option<Code>,
    guessers: Vec<Guesser>,
}

#[derive(Clone, Copy, Debug)]
struct Code {
    digits: DoorCode,
    shown: Millis,
}

/// Counted by tokoin: only the owner can make more of those, and no holder can stall another's.
#[derive(Clone, Debug)]
struct Guesser {
    /// `None` stands for all that found the list full.
    tokoin: Option<TokoinId>,
    wrong: WrongCodes,
}

/// One tokoin's wrong codes in a row. A client counts them as the door does, to say how long to wait.
#[derive(Clone, Copy, Debug, Default)]
pub struct WrongCodes {
    count: u32,
    last: Millis,
}

impl Presence {
    /// `entropy` is new at every start, so no code outlasts one.
    pub fn new(entropy: &[u8; 32], has_display: bool) -> Self {
        let secret = hash_of(&(b"taco/presence", entropy));
        Presence {
            has_display,
            secret,
            drawn: 0,
            current: None,
            previous: None,
            guessers: Vec::new(),
        }
    }

    /// The next code to show, if it is due.
    pub fn renew(&mut self, now: Millis) -> Option<DoorCode> {
        if !self.has_display
            || self.current.is_some_and(|code| now.saturating_sub(code.shown) < CODE_PERIOD)
        {
            return None;
        }
        self.drawn = self.drawn.wrapping_add(1);
        let random = u64::from_le_bytes((self.secret, self.drawn).using_encoded(blake2_64));
        let digits = (random % 10_u64.pow(CODE_DIGITS as u32)) as DoorCode;
        self.previous = self.current.replace(Code { digits, shown: now });
        Some(digits)
    }

    /// Voids the code of a visit that is not judged by it, which has made it public all the same.
    pub fn void(&mut self, now: Millis, visit: &Visit) {
        if let Some(digits) = visit.door_code {
            self.spend(now, digits);
        }
    }

    /// Whether the subject is at the door, and why their code was not looked at, if it was not.
    /// Asked once a visit, since it spends the code.
    pub fn find(&mut self, now: Millis, visit: &Visit) -> (Finding, Option<Problem>) {
        let judged = match visit.door_code.filter(|_| visit.policy.asks_for_presence()) {
            None => {
                self.void(now, visit);
                return (Finding::Unknown(Reason::NoDoorCode), None);
            }
            Some(_) if !self.has_display => Err(Problem::NoDisplay),
            Some(digits) => self.judge(now, &visit.id.tokoin, digits),
        };
        match judged {
            Ok(true) => (Finding::True, None),
            other => (Finding::Unknown(Reason::WrongDoorCode), other.err()),
        }
    }

    /// Whether the code is good. The chain has made it public, so it is good no longer.
    fn spend(&mut self, now: Millis, digits: DoorCode) -> bool {
        let fits =
            |code: &Code| code.digits == digits && now.saturating_sub(code.shown) < 2 * CODE_PERIOD;
        let is_good = self.current.iter().chain(&self.previous).any(fits);
        if is_good {
            (self.current, self.previous) = (None, None);
        }
        is_good
    }

    /// Whether this tokoin's code counts. While it has to wait, not even a good one does.
    fn judge(&mut self, now: Millis, tokoin: &TokoinId, digits: DoorCode) -> Result<bool, Problem> {
        let is_good = self.spend(now, digits);
        self.guessers.retain(|guesser| guesser.wrong.are_remembered(now));
        let has_room = self.guessers.len() < MAX_GUESSERS
            || self.guessers.iter().any(|guesser| guesser.tokoin.as_ref() == Some(tokoin));
        let tokoin = has_room.then(|| tokoin.clone());

        let known = self.guessers.iter().find(|guesser| guesser.tokoin == tokoin);
        let wrong = known.map(|guesser| guesser.wrong).unwrap_or_default();
        let wait = wrong.wait(now);
        if wait > 0 {
            return Err(Problem::Guessing { seconds: wait.div_ceil(1000) });
        }
        self.guessers.retain(|guesser| guesser.tokoin != tokoin);
        if !is_good {
            self.guessers.push(Guesser { tokoin, wrong: wrong.and_one_more(now) });
        }
        Ok(is_good)
    }
}

impl WrongCodes {
    pub fn and_one_more(self, now: Millis) -> Self {
        let earlier = if self.are_remembered(now) { self.count } else { 0 };
        WrongCodes { count: earlier.saturating_add(1), last: now }
    }

    fn are_remembered(&self, now: Millis) -> bool {
        now.saturating_sub(self.last) < MEMORY
    }

    /// How much longer no code counts, right or wrong.
    pub fn wait(&self, now: Millis) -> Millis {
        let Some(doublings) = self.count.checked_sub(FIRST_PAUSED) else { return 0 };
        let pause = CODE_PERIOD << doublings.min(MAX_DOUBLINGS);
        self.last.saturating_add(pause).saturating_sub(now)
    }
}
