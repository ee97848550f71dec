//! Audits of any length, verified and exported in parts.

use std::fs;

use serde_json::{json, Value};
use tokoin::{
    audit::parts::{gather, Verifier, MAX_PART_BYTES},
    Client,
};
use tokoin_protocol::{bundle::Anchor, listing::Scope, message::Verdict, rpc};

use super::{
    bundles::governed,
    flat::{Flat, ENTERED, MAJOR},
    id,
};
use crate::{
    node::{account, Chain},
    user::{Ran, User},
};

/// The street after two changes of validators, and a framed courier's tokoins 4 and 5.
fn estate() -> Chain {
    let mut chain = governed();
    (4..=5).for_each(|it| Flat::new().visit(60, MAJOR, ENTERED).add_to(&mut chain, it));
    chain
}

/// The lines of Alice's bundle with a piece in each part, and a reader of such lines.
fn exported() -> (Vec<String>, impl Fn(&[String]) -> Ran) {
    let chain = estate();
    let (genesis, node) = (chain.genesis, chain.serve());
    let user = User::at(&node.url);
    assert_eq!(user.run("audit --account //Alice --export a.json --part-size 1").status, 0);
    let lines = fs::read_to_string(user.path("a.json")).unwrap().lines().map(Into::into).collect();
    (lines, move |lines: &[String]| {
        user.write("given.json", lines.join("\n"));
        user.run(&format!("audit --bundle given.json --genesis {genesis:?}"))
    })
}

/// A proof in parts of this size.
fn parts(scope: Scope, size: usize) -> (Vec<Vec<u8>>, Anchor) {
    let chain = estate();
    let (anchor, node, mut parts) = (Anchor::Genesis(chain.genesis), chain.serve(), Vec::new());
    node.runtime.block_on(async {
        let client = Client::connect(&node.url).await.unwrap();
        let keep = async |part, _| {
            parts.push(part);
            Ok(())
        };
        gather(&client, &scope.into(), &anchor, size, keep).await.unwrap();
    });
    (parts, anchor)
}

/// The entries, if the parts verify once they are numbered in turn.
fn verify(parts: &[Vec<u8>], anchor: &Anchor) -> tokoin::Result<Vec<tokoin::audit::Told>> {
    let (mut verifier, mut entries) = (Verifier::new(anchor.clone(), None), Vec::new());
    for (number, part) in (1_u64..).zip(parts) {
        let part = [&part[..1], &number.to_le_bytes(), &part[9..]].concat();
        entries.extend(verifier.take(&part)?.entries);
    }
    verifier.finish().map(|_| entries)
}

#[test]
fn many_tokoins_and_a_long_trail_are_shown_in_the_same_order_at_any_size_of_part() {
    let (mut chain, mut long) = (estate(), Flat::new());
    (0..300).for_each(|turn| _ = long.visit(60 + turn % 2, Verdict::Success, ENTERED));
    long.add_to(&mut chain, 6);
    (7..40).for_each(|it| Flat::new().visit(60, MAJOR, ENTERED).add_to(&mut chain, it));
    let (genesis, node) = (chain.genesis, chain.serve());
    let user = User::at(&node.url);
    let audit = |flags: &str| {
        user.run(&format!("--json audit --account //Alice --genesis {genesis:?} {flags}")).lines(0)
    };
    let whole = audit("--export whole.json");
    assert_eq!([&whole[1088]["entries"], &whole[1088]["tokoins"]], [1088, 39]);
    let blocks = Vec::from_iter(whole[..1088].iter().map(|line| line["block"].as_u64()));
    assert!(blocks.is_sorted());
    for size in [1, 5, 4096] {
        assert_eq!(audit(&format!("--export {size}.json --part-size {size}")), whole);
        assert_eq!(audit(&format!("--bundle {size}.json")), whole);
    }
    let start = |name| fs::read_to_string(user.path(name)).unwrap()[..60].replace(' ', "");
    assert!(start("whole.json").contains(r#""version":1"#));
    assert!(start("4096.json").contains(r#""version":2"#));
}

#[test]
fn a_fault_in_the_last_trail_prints_nothing_and_leaves_no_file() {
    let mut chain = estate();
    chain.others.get_mut(&id(5)).unwrap()[4].time += 1;
    let node = chain.serve();
    let user = User::at(&node.url);
    user.run("audit --account //Alice --export a.json --part-size 1").fails(1, "running hash");
    assert_eq!(fs::read_dir(user.path("")).unwrap().count(), 0);
}

#[test]
fn a_node_is_read_no_further_than_the_counts_that_validators_signed() {
    let mut flat = Flat::new();
    let mut chain = flat.chain();
    (0..2000).for_each(|_| _ = flat.modify("flat", 170));
    (chain.entries, chain.records) = (flat.entries.clone(), flat.records.clone());
    let (requests, node) = (chain.requests.clone(), chain.clone().serve());
    let user = User::at(&node.url);
    assert_eq!(user.run("--json audit //Alice/1 --verify").lines(0)[2]["entries"], 2);
    user.run("audit --account //Alice --verify").fails(1, "more than the chain's 2 entries");
    assert_eq!([requests.of(rpc::AUDIT), requests.of(rpc::AUDIT_LISTING)], [1, 1]);

    // A count that too few have signed makes it read nothing.
    user.write("checkpoint.txt", user.run("device checkpoint").out);
    flat.add_to(&mut chain, 1);
    chain.signers = vec![3];
    let liar = chain.serve();
    let line = format!("--url {} audit //Alice/1 --verify --checkpoint checkpoint.txt", liar.url);
    user.run(&line).fails(1, "weight 1 of 10");
    assert_eq!(requests.of(rpc::AUDIT), 1);
}

#[test]
fn a_dropped_repeated_or_reordered_line_of_a_bundle_is_caught() {
    let (lines, read) = exported();
    assert_eq!(read(&lines).status, 0);
    let edited = |edit: &dyn Fn(&mut Vec<String>)| {
        let mut lines = lines.clone();
        edit(&mut lines);
        read(&lines)
    };
    edited(&|lines| drop(lines.remove(9))).fails(1, "part 10 stands where part 9 should");
    edited(&|lines| lines.insert(9, lines[9].clone())).fails(1, "part 9 stands where part 10");
    edited(&|lines| lines.swap(9, 10)).fails(1, "part 10 stands where part 9");
    edited(&|lines| lines.truncate(9)).fails(2, "cut off at part 9");
    edited(&|lines| drop(lines.pop())).fails(2, "cut off at its last line");
    edited(&|lines| drop(lines.remove(lines.len() - 2))).fails(2, "unknown field");
    edited(&|lines| lines.push("all was well".into())).fails(2, "something follows");
    edited(&|lines| lines[9].insert_str(1, &" ".repeat(16 << 20)))
        .fails(2, "larger than the limit");
}

#[test]
fn an_edit_of_the_readable_part_of_a_bundle_in_parts_is_caught() {
    let (lines, read) = exported();
    let replaced = |old: &str, new: &str| {
        read(&Vec::from_iter(lines.iter().map(|line| line.replace(old, new))))
    };
    replaced("=over-privileged", "=success").fails(1, "line 1 of `timeline` of part");
    replaced(r#""timeline":[]"#, r#""timeline":["all was well"]"#).fails(1, "of part 1 in");
    replaced(r#""block":"#, r#""block":1"#).fails(1, "`block` in the bundle");
    replaced(r#""version":2"#, r#""version":2,"note":0"#).fails(2, "unknown field `note`");
}

#[test]
fn a_bundle_in_parts_is_read_however_an_editor_saved_it() {
    let (lines, read) = exported();
    let pretty = |line: &String| format!("{:#}\r", serde_json::from_str::<Value>(line).unwrap());
    let mut saved = Vec::from_iter(lines.iter().map(pretty));
    saved[0].insert(0, '\u{feff}');
    assert_eq!(read(&saved).out, read(&lines).out);
}

#[test]
fn a_forger_who_renumbers_the_parts_can_drop_repeat_or_swap_no_piece_to_any_effect() {
    for scope in [Scope::Tokoin(id(4)), Scope::Account(account("//Alice"))] {
        let (parts, anchor) = parts(scope, 1);
        let truth = verify(&parts, &anchor).unwrap();
        let edits: [fn(&mut Vec<Vec<_>>, _); 3] = [
            |parts, at| drop(parts.remove(at)),
            |parts, at| parts.insert(at, parts[at].clone()),
            |parts, at| parts.swap(at, at.saturating_sub(1)),
        ];
        for (edit, at) in edits.iter().flat_map(|it| (0..parts.len()).map(move |at| (it, at))) {
            let mut edited = parts.clone();
            edit(&mut edited, at);
            assert!(verify(&edited, &anchor).ok().is_none_or(|it| it == truth), "part {at}");
        }
    }
}

#[test]
fn a_trail_cannot_come_twice_and_one_tokoins_cannot_be_left_out() {
    let (mut parts, anchor) = parts(Scope::Tokoin(id(4)), 1);
    // The start, two handovers and the proof come before the trail, and the end after it.
    let (end, trail) = (parts.split_off(parts.len() - 1), parts.split_off(4));
    for times in [0, 2] {
        let edited = [parts.clone(), vec![trail.clone(); times].concat(), end.clone()].concat();
        let error = verify(&edited, &anchor).unwrap_err().to_string();
        assert!(error.contains("missing, repeated or out of place"), "{error}");
    }
}

#[test]
fn no_changed_or_missing_byte_of_a_part_shows_other_entries() {
    let (parts, anchor) = parts(Scope::Tokoin(id(4)), 100_000);
    let (truth, [part]) = (verify(&parts, &anchor).unwrap(), parts.try_into().unwrap());
    for at in 9..part.len() {
        let mut changed = part.clone();
        changed[at] ^= 1;
        assert!(verify(&[changed], &anchor).ok().is_none_or(|it| it == truth), "byte {at}");
        assert!(verify(&[part[..at].to_vec()], &anchor).is_err());
    }
    let mut verifier = Verifier::new(anchor, None);
    assert!(verifier.take(&vec![0; MAX_PART_BYTES + 1]).is_err());
    assert!(verifier.take(&part).is_err() && verifier.finish().is_err());
}

/// Its last trail has more records than run ahead of an entry.
#[test]
fn a_bundle_of_version_2_is_still_verified() {
    let (text, user) = (include_str!("bundle-version-2.jsonl"), User::new());
    let last: Value = serde_json::from_str(text.lines().last().unwrap()).unwrap();
    user.write("old.jsonl", text);
    let line =
        format!("--json audit --bundle old.jsonl --genesis {}", last["genesis"].as_str().unwrap());
    let lines = user.run(&line).lines(0);
    let (summary, verdict) =
        (lines.last().unwrap(), lines.iter().find(|it| it["reached"] == "entered"));
    assert_eq!(json!([summary["handovers"], summary["tokoins"]]), json!([2, 6]));
    assert_eq!(verdict.unwrap()["changes"], json!([super::terms::SHRUNK]));
}
