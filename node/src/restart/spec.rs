//! The restarts in a chain spec: the property `restarts` lists them in hex, oldest first.

use codec::{DecodeAll, Encode};
use sc_service::Configuration;
use serde_json::{json, Value};
use sp_core::Bytes;
use tokoin_consensus::restart::Restart;

const PROPERTY: &str = "restarts";

pub fn in_spec(config: &Configuration) -> Result<Vec<Restart>, String> {
    let Some(list) = config.chain_spec.properties().remove(PROPERTY) else { return Ok(Vec::new()) };
    let unreadable = || format!("the chain spec's `{PROPERTY}` is damaged, or of a later release");
    let list: Vec<Bytes> = serde_json::from_value(list).map_err(|_| unreadable())?;
    let decoded = list.iter().map(|bytes| Restart::decode_all(&mut &bytes[..]));
    let restarts: Vec<Restart> = decoded.collect::<Result<_, _>>().map_err(|_| unreadable())?;
    let heights = [0].into_iter().chain(restarts.iter().map(Restart::height));
    match heights.is_sorted_by(|earlier, later| earlier < later) {
        true => Ok(restarts),
        false => Err(format!("the chain spec's `{PROPERTY}` are out of order")),
    }
}

/// The node's chain spec as JSON, with these restarts.
pub fn with(config: &Configuration, restarts: &[Restart]) -> Result<String, String> {
    let mut properties = config.chain_spec.properties();
    let list = Vec::from_iter(restarts.iter().map(|restart| Bytes(restart.encode())));
    properties.insert(PROPERTY.into(), json!(list));

    // A raw genesis stays raw, and a plain one plain.
    let spec = config.chain_spec.as_json(false)?;
    let mut spec: serde_json::Map<String, Value> =
        serde_json::from_str(&spec).map_err(|error| error.to_string())?;
    spec.insert("properties".into(), properties.into());
    Ok(format!("{:#}", Value::Object(spec)))
}
