//! The accumulator. Every number is big-endian hex of its full width.

use serde_json::{json, Value};
use tokoin_accumulator::{Element, Prime};
use tokoin_policy::GroupId;
use tokoin_protocol::group::member_seed;
use tokoin_words::json::hex;

use crate::values::{scale, Address, Hex, Scale};

type Primes = Vec<Scale<Prime>>;

pub fn member_prime(group: GroupId, Address(member): Address) -> Hex {
    scale(&Prime::derive(member_seed(group, &member).as_fixed_bytes()))
}

pub fn add(accumulator: Element, primes: Primes) -> Hex {
    scale(&primes.iter().fold(accumulator, |so_far, Scale(prime)| so_far.add(prime)))
}

pub fn witness(primes: Primes, member: Prime) -> Option<Hex> {
    tokoin_accumulator::witness(&plain(primes), &member).as_ref().map(scale)
}

pub fn removal(primes: Primes, member: Prime) -> Option<Value> {
    tokoin_accumulator::removal(&plain(primes), &member).map(|removal| {
        json!({
            "accumulator": scale(&removal.accumulator), "copies": removal.copies,
            "bezoutExponent": hex(removal.bezout_exponent),
            "bezoutElement": scale(&removal.bezout_element),
        })
    })
}

fn plain(primes: Primes) -> Vec<Prime> {
    primes.into_iter().map(|Scale(prime)| prime).collect()
}
