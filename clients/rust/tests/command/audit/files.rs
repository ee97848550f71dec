//! Bundles as files. Their reader has no node to ask.

use std::fs;

use serde_json::{json, Value};
use tokoin_protocol::Hash;

use super::bundles::governed;
use crate::user::{Ran, User, ALICE};

/// A user with `trail.json`, and no node any more.
struct Reader {
    user: User,
    genesis: Hash,
    exported: Ran,
}

impl Reader {
    fn of(scope: &str) -> Reader {
        let chain = governed();
        let (user, genesis) = (User::new(), chain.genesis);
        let node = chain.serve();
        user.write("checkpoint.txt", User::at(&node.url).run("device checkpoint").out);
        let line = format!("--url {} --json audit {scope} --export trail.json", node.url);
        Reader { exported: user.run(&line), user, genesis }
    }

    fn text(&self) -> String {
        fs::read_to_string(self.user.path("trail.json")).unwrap()
    }

    fn verify(&self, text: impl AsRef<[u8]>, flags: &str) -> Ran {
        self.user.write("given.json", text);
        self.user.run(&format!("audit --bundle given.json --genesis {:?} {flags}", self.genesis))
    }
}

#[test]
fn a_bundle_shows_with_no_network_what_its_export_did() {
    for scope in ["//Alice/2", "--account //Bob", "--resource //Alice/gate"] {
        let reader = Reader::of(scope);
        let mut exported = reader.exported.lines(0);
        let count = exported.pop().unwrap()["entries"].clone();
        let line = "--json audit --bundle trail.json --verify --checkpoint checkpoint.txt";
        let from_genesis = reader.verify(reader.text(), &format!("--json {scope}"));
        for (ran, trust) in [(from_genesis, "genesis"), (reader.user.run(line), "checkpoint")] {
            let mut lines = ran.lines(0);
            let last = lines.pop().unwrap();
            assert_eq!(
                (&lines, &last["entries"], &last["trust"]),
                (&exported, &count, &json!(trust))
            );
        }
    }
}

#[test]
fn a_bundle_is_never_its_own_anchor() {
    let reader = Reader::of("//Alice/2");
    reader
        .user
        .run("audit --bundle trail.json --verify")
        .fails(1, "give --genesis or --checkpoint");
}

#[test]
fn a_bundle_of_another_chain_or_tokoin_fails() {
    let mut reader = Reader::of("//Alice/2");
    reader.verify(reader.text(), "//Alice/3").fails(1, &format!("is of tokoin:{ALICE}/2, not"));
    reader.verify(reader.text(), "--account //Alice").fails(1, "not of account:");
    assert!(reader.verify(reader.text(), "").out.starts_with(&format!("{ALICE}/2 ")));
    reader.genesis = Hash::zero();
    reader.verify(reader.text(), "").fails(1, "another chain");
}

#[test]
fn an_edit_of_the_readable_part_is_caught() {
    let reader = Reader::of("//Alice/2");
    let edited = |edit: &dyn Fn(&mut Value)| {
        let mut file: Value = serde_json::from_str(&reader.text()).unwrap();
        edit(&mut file);
        reader.verify(file.to_string(), "")
    };
    let lines =
        |edit: fn(&mut Vec<Value>)| edited(&|file| edit(file["timeline"].as_array_mut().unwrap()));
    lines(|lines| drop(lines.remove(1))).fails(1, "line 2 of `timeline`");
    lines(|lines| lines.swap(1, 2)).fails(1, "line 2 of `timeline`");
    lines(|lines| lines.truncate(3)).fails(1, "line 4 of `timeline`");
    lines(|lines| lines.push(json!("all was well"))).fails(1, "line 5 of `timeline`");
    reader.verify(reader.text().replace("=revoked", "=spent"), "").fails(1, "line 4 of `timeline`");
    for key in ["genesis", "scope", "time"] {
        edited(&|file| file[key] = json!("other")).fails(1, &format!("`{key}` in the bundle"));
    }
    edited(&|file| file["block"] = json!(9999)).fails(1, "`block` in the bundle");
    edited(&|file| file["note"] = json!("all was well")).fails(2, "unknown field `note`");
    let twice = reader.text().replacen('{', r#"{"timeline": ["all was well"],"#, 1);
    reader.verify(twice, "").fails(2, "duplicate field `timeline`");
}

#[test]
fn a_file_that_is_no_bundle_is_refused_with_the_cause() {
    let reader = Reader::of("//Alice/2");
    let text = reader.text();
    for (given, cause) in [
        (text[..text.len() / 2].into(), "a damaged one: EOF"),
        (String::new(), "not an audit bundle"),
        (text.replace("tokoin-audit-bundle", "other"), "not an audit bundle"),
        (
            text.replace(r#""version": 1"#, r#""version": 3, "new": 0"#),
            "versions 1 and 2 of the bundle, not 3",
        ),
        (text.replace(r#""proof": "0x"#, r#""proof": "0xz"#), "hexadecimal"),
        (" ".repeat((64 << 20) + 1), "larger than the limit"),
    ] {
        reader.verify(given, "").fails(2, cause);
    }
}

#[test]
fn an_export_replaces_no_file_and_leaves_none_if_it_fails() {
    let reader = Reader::of("//Alice/2");
    let before = reader.text();
    reader.user.run("audit //Alice/3 --export trail.json").fails(2, "it exists already");
    assert_eq!(reader.text(), before);

    let failed = Reader::of("//Alice/99");
    assert_eq!(failed.exported.status, 1);
    let files = fs::read_dir(failed.user.path("")).unwrap().map(|file| file.unwrap().file_name());
    assert_eq!(Vec::from_iter(files), ["checkpoint.txt"]);
}

#[test]
fn a_bundle_of_version_1_is_still_verified() {
    let (text, user) = (include_str!("bundle-version-1.json"), User::new());
    let file: Value = serde_json::from_str(text).unwrap();
    user.write("old.json", text);
    let genesis = file["genesis"].as_str().unwrap();
    let lines = user.run(&format!("--json audit --bundle old.json --genesis {genesis}")).lines(0);
    assert_eq!(json!([lines[3]["verdict"], lines[5]["handovers"]]), json!(["over-privileged", 2]));
}

#[test]
fn a_disclosure_of_version_1_is_still_verified() {
    let user = User::new();
    user.write("old.json", include_str!("disclosure-version-1.json"));
    let lines = user.run("--json audit --verify --disclosure old.json").lines(0);
    assert!(lines[0].to_string().contains("2041-06-15"), "{}", lines[0]);
    assert_eq!(lines.last().unwrap()["disclosure"]["decisions"], 2);
}
