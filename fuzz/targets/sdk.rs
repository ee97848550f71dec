//! What a node tells the JavaScript SDK. Its Wasm module is no library, so its source files are
//! included.

#![no_main]
#![allow(dead_code, reason = "the included files hold more than their parsers")]

#[path = "../../clients/js/wasm/src/audit.rs"]
mod audit;
#[path = "../../clients/js/wasm/src/device.rs"]
mod device;
#[path = "../../clients/js/wasm/src/entries.rs"]
mod entries;
#[path = "../../clients/js/wasm/src/names.rs"]
mod names;
#[path = "../../clients/js/wasm/src/policy.rs"]
mod policy;
#[path = "../../clients/js/wasm/src/state.rs"]
mod state;
#[path = "../../clients/js/wasm/src/values.rs"]
mod values;

/// The real one needs a connection from JavaScript.
mod door {
    pub use tokoin_words::terms::terms_json as terms_view;
}

use codec::{Decode, Encode};
use tokoin_fuzz::{hex_lines, parsers, recorded_policy};
use tokoin_protocol::{
    audit::Entry,
    listing::{Page, Recorded},
    tokoin::{State, TokoinId, Urpo},
    Version,
};
use tokoin_words::json::hex;
use values::{Failure, Result, Served, Text};

parsers! {
    answer: hex_lines("primitives/protocol/tests/protocol/device-version-1.txt")
        .into_iter()
        .chain([urpo().encode(), page().encode()]),
}

fn urpo() -> Urpo {
    Urpo {
        tokoin: TokoinId { owner: [1; 32].into(), number: 1 },
        consumed: None,
        holder: [2; 32].into(),
        device: [3; 32].into(),
        policy: Decode::decode(&mut &recorded_policy()[..]).unwrap(),
        uses_spent: 0,
        state: State::Held,
    }
}

fn page() -> Page {
    let trail = &hex_lines("primitives/protocol/tests/protocol/trail-version-1.txt")[0];
    let entries = Vec::<Entry>::decode(&mut &trail[..]).unwrap();
    let record = |(index, entry)| Recorded { tokoin: urpo().tokoin, index, entry };
    Page {
        version: Version,
        from: 0,
        length: entries.len() as u64,
        records: (0..).zip(entries).map(record).collect(),
    }
}

/// The bytes serve as each kind of answer. None may stop the module, which the SDK loads once.
fn answer(bytes: &[u8]) -> Option<()> {
    let served = || Served(hex(bytes));
    let taken = [
        with_names(|names| state::urpos(vec![served()], names, false)),
        with_names(|names| audit::page(served(), 0, names)),
        state::urpo_openings(vec![served()], vec![0], 1_800_000_000_000).is_ok(),
        state::held_ids(vec![served()]).is_ok(),
        state::ending(served()).is_ok(),
        state::group_size(served(), Some(served())).is_ok(),
        state::visit(served()).is_ok(),
        audit::refusal(served()).is_ok(),
        device::registration(served()).is_ok(),
    ];
    taken.contains(&true).then_some(())
}

/// Asks again with the groups' names, as the SDK does.
fn with_names<T>(call: impl Fn(names::Names) -> Result<T>) -> bool {
    match call(Vec::new()) {
        Err(Failure::Unnamed { groups }) => {
            let named = |id| (id, Text(format!("group-{id}").parse().unwrap()));
            call(groups.into_iter().map(named).collect()).is_ok()
        }
        result => result.is_ok(),
    }
}
