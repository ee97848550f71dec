//! The files and arguments that users give `tokoin` and `tokoin-node`. These parsers are private, so
//! their source files are included.

#![no_main]
#![allow(dead_code, reason = "the included files hold more than their parsers")]

// The included files find these crates' few names in `surroundings`.
extern crate self as sc_network;
extern crate self as sp_keyring;
extern crate self as tokoin;

mod contract;
#[path = "../../../clients/rust/src/audit/export.rs"]
mod export;
#[path = "../../../clients/rust/src/audit/facts.rs"]
mod facts;
mod founding;
#[path = "../../../clients/library/src/key.rs"]
mod key;
#[path = "../../../clients/library/src/keystore.rs"]
mod keystore;
#[path = "../../../clients/rust/src/group/roster.rs"]
mod roster;
#[path = "../../../clients/rust/src/group/sheet.rs"]
mod sheet;
mod surroundings;

use std::{collections::HashSet, sync::LazyLock};

use contract::{call, metadata_file};
use founding::charter_file;
use key::{Secret, Signer};
use subxt_signer::{ExposeSecret, SecretUri, DEV_PHRASE};
use surroundings::*;
use tokoin_client_core::{printable, Error, Result};
use tokoin_fuzz::{as_file, assert_harmless, examples, fixture, parsers, texts};
use tokoin_protocol::bundle::{Anchor, Verified};

const AUDIT: &str = "clients/rust/tests/command/audit/bundle-version-1.json";

parsers! {
    roster_file: examples("docs/groups.md", "csv").into_iter().chain(texts([
        "sep=|\r\nStaff\r\n\r\n\"a \"\"b\"\"\"|key\r\nc|=\"5GrwvaEF5zXb26Fz9rcQpDWS57CtERHpNehXCPcNoHGKutQY\"",
    ])),
    metadata_file: [contract::metadata_seed()],
    call: contract::call_seeds(),
    key_file: [fixture("clients/rust/tests/command/key-version-1.json")],
    audit_file: [fixture(AUDIT)],
    charter_file: [fixture("tests/e2e/founding-1/members.toml")],
    secret: texts([
        "//Alice",
        "Bottom drive obey lake curtain smoke basket hold race lonely fit  walk/a//1///password",
        "0xe5be9a5092b81bca64be81d212e7f2f9eba183bb7a90954f7b76361f6edb5c0a//b",
    ]),
}

/// A roster has each account once, and an error quotes nothing raw.
fn roster_file(bytes: &[u8]) -> Option<()> {
    let path = as_file("roster.csv", bytes);
    let read = |column| match roster::Roster::read(&path, column) {
        Ok(roster::Roster { accounts, .. }) => {
            assert!(!accounts.is_empty());
            assert_eq!(HashSet::<_>::from_iter(&accounts).len(), accounts.len());
            Some(())
        }
        Err(error) => {
            error.to_string().split('\n').for_each(assert_harmless);
            None
        }
    };
    read(None).or(read(Some("address")))
}

/// It stops before the passphrase, whose hash takes a large part of a second.
fn key_file(bytes: &[u8]) -> Option<()> {
    let path = as_file("keys/fuzzed.json", bytes);
    let keystore = keystore::Keystore::at(path.ancestors().nth(2).unwrap());
    let account = keystore.account(&"fuzzed".parse().unwrap()).map_err(assert_harmless).ok()?;
    let file: serde_json::Value = serde_json::from_slice(bytes).ok()?;
    assert!(file["address"].as_str().is_none_or(|text| text.parse() == Ok(account)));
    Some(())
}

/// A secret is stored as text that reads the same. One on the public phrase is called public.
fn secret(bytes: &[u8]) -> Option<()> {
    let secret = str::from_utf8(bytes).ok()?.parse::<Secret>().map_err(assert_harmless).ok()?;
    assert_eq!(secret.expose().parse::<Secret>().unwrap().expose(), secret.expose());
    let uri: SecretUri = secret.expose().parse().unwrap();
    assert!(secret.is_public() || uri.phrase.expose_secret() != DEV_PHRASE);
    Some(())
}

/// A file that verifies says nothing that the recorded one does not.
fn audit_file(bytes: &[u8]) -> Option<()> {
    static TRUTH: LazyLock<Verified> = LazyLock::new(|| {
        let file: serde_json::Value = serde_json::from_slice(&fixture(AUDIT)).unwrap();
        let anchor = Anchor::Genesis(file["genesis"].as_str().unwrap().parse().unwrap());
        export::verify(&as_file("recorded.json", &fixture(AUDIT)), None, Some(&anchor))
            .unwrap()
            .verified
    });
    let anchor = Anchor::Genesis(TRUTH.genesis);
    let verified = export::verify(&as_file("audit.json", bytes), Some(&TRUTH.scope), Some(&anchor));
    assert_eq!(verified.map_err(assert_harmless).ok()?.verified.records, TRUTH.records);
    Some(())
}
