//! What an endpoint answers, and how JSON-RPC writes numbers and bytes.

use std::fmt::Display;

use serde::Deserialize;
use serde_json::Value;

/// The code with which endpoints report a revert.
const REVERTED: i64 = 3;

#[derive(Debug, thiserror::Error)]
pub enum Fault {
    #[error("the contract reverts")]
    Reverted,
    #[error("{0}")]
    Other(String),
}

#[derive(Deserialize)]
struct Response {
    #[serde(default)]
    result: Value,
    error: Option<Refusal>,
}

#[derive(Deserialize)]
struct Refusal {
    code: i64,
    message: String,
}

impl Fault {
    pub fn other(cause: impl ToString) -> Self {
        Fault::Other(cause.to_string())
    }
}

/// The result in an HTTP body. The reply's `status` goes into the error if it is no JSON-RPC.
pub fn read(body: &[u8], status: impl Display) -> Result<Value, Fault> {
    let Ok(Response { result, error }) = serde_json::from_slice(body) else {
        return Err(Fault::Other(format!("it answers {status} with no JSON-RPC")));
    };
    match error {
        None => Ok(result),
        Some(Refusal { code, message }) if code == REVERTED || message.contains("revert") => {
            Err(Fault::Reverted)
        }
        Some(Refusal { message, .. }) => Err(Fault::Other(message)),
    }
}

pub fn number<T: TryFrom<u128>>(value: &Value) -> Option<T> {
    u128::from_str_radix(digits(value)?, 16).ok()?.try_into().ok()
}

pub fn to_hex(bytes: &[u8]) -> String {
    format!("0x{}", hex::encode(bytes))
}

pub fn from_hex(value: &Value) -> Option<Vec<u8>> {
    hex::decode(digits(value)?).ok()
}

fn digits(value: &Value) -> Option<&str> {
    value.as_str()?.strip_prefix("0x")
}
