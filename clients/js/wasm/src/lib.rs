//! The primitives, for JavaScript. This crate holds no rule: it only turns JSON into calls.

mod abi;
mod accumulator;
mod audit;
mod device;
mod evidence;
mod names;
mod policy;
mod preview;
mod state;
mod values;

use serde::{de::DeserializeOwned, Serialize};
use serde_json::Value;

use values::{Failure, Result};

/// Runs the function of this name. `file` is the bytes that came beside the arguments.
fn dispatch(name: &str, arguments: Value, file: &[u8]) -> Result<Value> {
    match name {
        "limits" => Ok(state::limits()),
        "address" => run(arguments, state::address),
        "addressOf" => run(arguments, state::address_of),
        "publicKeyOf" => run(arguments, state::public_key_of),
        "tokoinId" => run(arguments, state::tokoin_id),
        "name" => run(arguments, state::name),
        "position" => run(arguments, state::position),
        "hash" => run(arguments, state::hash),
        "keys" => run(arguments, state::keys),
        "heldIds" => run(arguments, state::held_ids),
        "urpos" => run(arguments, state::urpos),
        "urpoOpenings" => run(arguments, state::urpo_openings),
        "ending" => run(arguments, state::ending),
        "groupSize" => run(arguments, state::group_size),
        "proofCounts" => run(arguments, state::proof_counts),
        "visit" => run(arguments, state::visit),

        "policyText" => policy::text(file).map(Value::from),
        "readPolicy" => policy::read(file),
        "encodePolicy" => run(arguments, |ids| policy::encode(file, ids)),
        "decodePolicy" => run(arguments, policy::decode),
        "flaw" => run(arguments, policy::flaw),
        "checkPolicy" => run(arguments, |facts| preview::check(file, facts)),
        "policyOpenings" => run(arguments, |asked| preview::openings_in_file(file, asked)),

        "page" => run(arguments, audit::page),
        "refusal" => run(arguments, audit::refusal),
        "anchor" => run(arguments, audit::anchor),
        "proofClaims" => run(arguments, audit::proof_claims),
        "countHandovers" => run(arguments, audit::count_handovers),
        "assembleProof" => run(arguments, audit::assemble),
        "verifyProof" => run(arguments, audit::verify),
        "readEvidence" => evidence::read(file),
        "checkEvidence" => run(arguments, |proved| evidence::check(file, proved)),
        "pictureDigest" => Ok(evidence::digest(file)),

        "readDeviceRequest" => device::read_request(file),
        "registration" => run(arguments, device::registration),
        "signDeviceRequest" => run(arguments, device::sign_request),
        "signedMessage" => run(arguments, device::signed_message),
        "signDeviceMessage" => run(arguments, device::sign_message),

        "modulus" => Ok(accumulator::modulus()),
        "emptyAccumulator" => Ok(accumulator::empty()),
        "prime" => run(arguments, accumulator::prime),
        "memberPrime" => run(arguments, accumulator::member_prime),
        "accumulate" => run(arguments, accumulator::add),
        "hasMember" => run(arguments, accumulator::has_member),
        "witness" => run(arguments, accumulator::witness),
        "removal" => run(arguments, accumulator::removal),
        _ => Err(Failure::bad_input(format!("the module has no function `{name}`"))),
    }
}

fn run<A: DeserializeOwned, R: Serialize>(
    arguments: Value,
    function: impl FnOnce(A) -> Result<R>,
) -> Result<Value> {
    let result = function(serde_json::from_value(arguments).map_err(Failure::bad_input)?)?;
    serde_json::to_value(result).map_err(Failure::bad_input)
}
