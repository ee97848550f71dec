//! Pages of audit entries in their setting, which takes more of the node.

use std::collections::BTreeSet;

use tokoin_client_core::{narration, node::read, sealing::Unsealer, Error};
use tokoin_protocol::storage;
use tokoin_words::Words;
use wasm_bindgen::prelude::*;

use crate::{
    audit::{open, Page},
    boundary::{to_js, FromJs, Thrown},
    entries,
    node::Connection,
    values::Served,
    Result,
};

#[wasm_bindgen(typescript_custom_section)]
const NARRATOR: &str = "export class Narrator {
  tell(node: Connection, page: Served, from: number): Promise<Page<Data.AuditEntry>>;
  free(): void;
}
export interface Page<T = Data.Entry> {
  length: number;
  entries: T[];
}";

/// Gives the entries of one listing their setting, a page at a time.
#[wasm_bindgen(skip_typescript)]
#[derive(Default)]
pub struct Narrator {
    trails: narration::Narrator,
    words: Words,
}

#[wasm_bindgen]
impl Narrator {
    #[wasm_bindgen(constructor, skip_typescript)]
    pub fn new() -> Self {
        Narrator::default()
    }

    #[wasm_bindgen(skip_typescript)]
    pub async fn tell(
        &mut self,
        node: JsValue,
        page: JsValue,
        from: JsValue,
    ) -> std::result::Result<JsValue, Thrown> {
        let node = Connection::from_js("node", node)?;
        let (length, records) = open(Served::from_js("page", page)?, u64::from_js("from", from)?)?;
        let policies = records.iter().filter_map(|each| each.entry.step.policy());
        let mut unnamed = BTreeSet::from_iter(policies.flat_map(|policy| policy.groups()));
        unnamed.retain(|id| !self.words.groups.contains_key(id));
        for id in unnamed {
            let lacking = || Error::bad_answer(format!("it lacks group number {id}"));
            let group = read(&node, &storage::group(id)).await?.ok_or_else(lacking)?;
            self.words.groups.insert(id, group.name);
        }
        let mut told = self.trails.tell(&node, records).await?;
        // A new one for each page, so that a watch keeps no key that the client has forgotten.
        Unsealer::default().unseal(&node, node.keyring(), &mut told).await?;
        let entries = told.iter().map(|told| entries::told(told, &self.words));
        Ok(to_js(&Page { length, entries: entries.collect::<Result<_>>()? }))
    }
}
