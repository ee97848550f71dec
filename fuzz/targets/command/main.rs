//! The files and arguments that users give `tokoin` and `tokoin-node`. These parsers are private, so
//! their source files are included.

#![no_main]
#![allow(dead_code, reason = "the included files hold more than their parsers")]

// The included files find these crates' few names in `surroundings`.
extern crate self as sc_network;
extern crate self as sp_keyring;
extern crate self as tokoin;

#[path = "../../../clients/rust/src/audit/bundle/mod.rs"]
mod bundle;
mod contract;
#[path = "../../../clients/rust/src/audit/facts.rs"]
mod facts;
mod founding;
#[path = "../../../clients/library/src/key.rs"]
mod key;
#[path = "../../../clients/library/src/keystore.rs"]
mod keystore;
#[path = "../../../clients/rust/src/group/roster.rs"]
mod roster;
#[path = "../../../clients/rust/src/sheet.rs"]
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
use tokoin_protocol::{
    bundle::Anchor,
    listing::{Recorded, Selection},
};

const AUDITS: [&str; 2] = [
    "clients/rust/tests/command/audit/bundle-version-1.json",
    "clients/rust/tests/command/audit/bundle-version-2.jsonl",
];

parsers! {
    roster_file: examples("docs/groups.md", "csv").into_iter().chain(texts([
        "sep=|\r\nStaff\r\n\r\n\"a \"\"b\"\"\"|key\r\nc|=\"5GrwvaEF5zXb26Fz9rcQpDWS57CtERHpNehXCPcNoHGKutQY\"",
    ])),
    metadata_file: [contract::metadata_seed()],
    call: contract::call_seeds(),
    key_file: [1, 2].map(|version| fixture(&format!("clients/rust/tests/command/key-version-{version}.json"))),
    audit_file: AUDITS.map(fixture),
    charter_file: [fixture("tests/e2e/founding-1/members.toml")],
    calendar: [fixture("clients/calendar/tests/calendar/sample.ics")],
    link: texts([
        "https://tap.example/#/invite/5GrwvaEF5zXb26Fz9rcQpDWS57CtERHpNehXCPcNoHGKutQY/1/07070707070707070707070707070707",
    ]),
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

/// Each booking lasts a while, and a calendar that has been followed revokes nothing.
fn calendar(bytes: &[u8]) -> Option<()> {
    let [check_in, check_out] = [15, 11].map(|hour| jiff::civil::time(hour, 0, 0, 0));
    let hours = tokoin_calendar::Hours { check_in, check_out, zone: jiff::tz::TimeZone::UTC };
    let feed = tokoin_calendar::read(bytes, &hours).ok()?;
    assert!(feed.bookings.iter().all(|it| it.from < it.until));
    let stays = Vec::from_iter(feed.bookings.iter().map(Into::into));
    let is_revoked = |it: &_| matches!(it, tokoin_calendar::Change::Revoke { .. });
    assert!(!tokoin_calendar::plan(&stays, &feed, &[], 0).iter().any(is_revoked));
    Some(())
}

/// A link prints as text that reads the same.
fn link(bytes: &[u8]) -> Option<()> {
    let link: tokoin_client_core::invitation::Link = str::from_utf8(bytes).ok()?.parse().ok()?;
    assert!(link.at(None).parse().ok() == Some(link));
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

/// A file that verifies says nothing that the recorded one of its chain and scope does not.
fn audit_file(bytes: &[u8]) -> Option<()> {
    type Truth = (Anchor, Selection, Vec<Recorded>);
    static TRUTHS: LazyLock<[Truth; 2]> = LazyLock::new(|| {
        AUDITS.map(|path| {
            let file = fixture(path);
            let objects = serde_json::Deserializer::from_slice(&file).into_iter();
            let last: serde_json::Value = objects.last().unwrap().unwrap();
            let anchor = Anchor::Genesis(last["genesis"].as_str().unwrap().parse().unwrap());
            let scope = last["scope"].as_str().unwrap().parse().unwrap();
            let entries = verify(&file, &anchor, &scope).unwrap();
            (anchor, scope, entries)
        })
    });
    let mut verified = TRUTHS.iter().filter_map(|(anchor, scope, _)| {
        let entries = verify(bytes, anchor, scope).map_err(assert_harmless).ok()?;
        // The two may be of one chain and scope.
        assert!(TRUTHS.iter().any(|(.., truth)| *truth == entries));
        Some(())
    });
    verified.next()
}

fn verify(bytes: &[u8], anchor: &Anchor, scope: &Selection) -> Result<Vec<Recorded>> {
    let (path, mut report) = (as_file("audit.json", bytes), report::Report::default());
    let given = bundle::Given { path: &path, wanted: Some(scope), anchor: Some(anchor) };
    given.verify(&mut report).map(|_| report.entries)
}
