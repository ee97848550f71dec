//! The replay of a trail, and the records beside it.

use std::fs;

use serde_json::{json, Value};
use tokoin_protocol::{
    audit::Trail,
    life_cycle::RulesChange,
    record::{Record, TrailRecord},
    review::AuditProof,
    storage,
};

use super::{audit_after, delivery, VERIFY};
use crate::{
    node::{scale, tokoin, Chain, TIME},
    user::User,
};

fn add(chain: &mut Chain, entries: u32, record: Record) {
    chain.records.push(TrailRecord { block: 4, time: TIME, entries, record });
    let hash = chain.records.iter().fold(Trail::default(), |hash, it| it.extend(&tokoin(), hash));
    chain.put(&storage::trail_records(&tokoin()), hash);
}

fn add_unknown(chain: &mut Chain) {
    for tag in [700, 701] {
        add(chain, 4, Record { tag, body: vec![1, 2, 3].try_into().unwrap() });
    }
}

fn remarks(lines: Vec<Value>) -> Value {
    let remarks = lines.last().unwrap()["remarks"].as_array().unwrap();
    remarks.iter().map(|it| json!([it["kind"], it["entry"]])).collect()
}

#[test]
fn a_signed_trail_with_an_illegal_step_is_called_so() {
    let lines = audit_after(|_| (), &format!("--json {VERIFY}")).lines(0);
    assert_eq!(lines.last().unwrap()["legal"], false);
    assert_eq!(remarks(lines), json!([["illegal-step", 0]]));
    let told = audit_after(|_| (), VERIFY);
    assert!(told.err.contains("is not a legal step") && !told.out.contains("each step is legal"));
}

#[test]
fn later_rules_and_unknown_records_are_skipped_and_named_also_from_a_bundle() {
    let mut chain = delivery();
    add(&mut chain, 0, Record::of(&RulesChange(2)).unwrap());
    add_unknown(&mut chain);
    let node = chain.serve();
    let user = User::at(&node.url);
    user.write("checkpoint.txt", user.run("device checkpoint").out);
    let expected = json!([["later-rules", 0], ["unknown-record", 3], ["unknown-record", 3]]);
    assert_eq!(remarks(user.run("--json audit //Alice/1 --export a.json").lines(0)), expected);
    drop(node);
    let offline = user.run("--json audit --bundle a.json --checkpoint checkpoint.txt");
    assert_eq!(remarks(offline.lines(0)), expected);

    let mut file: Value = serde_json::from_slice(&fs::read(user.path("a.json")).unwrap()).unwrap();
    let proof =
        AuditProof::from_bytes(&hex::decode(&file["proof"].as_str().unwrap()[2..]).unwrap());
    file["proof"] = scale(proof.unwrap().bundle);
    user.write("b.json", file.to_string());
    let stripped = user.run("--json audit --bundle b.json --checkpoint checkpoint.txt");
    assert!(stripped.err.contains("unless a record that is left out"));
    assert_eq!(
        remarks(stripped.lines(0)),
        json!([["illegal-step", 0], ["records-not-proved", null]])
    );
}

#[test]
fn a_node_can_neither_alter_nor_withhold_a_record() {
    let lies: [fn(&mut Vec<TrailRecord>); 3] =
        [|all| all[1].record.tag = 702, |all| all.truncate(1), Vec::clear];
    for lie in lies {
        let change = |chain: &mut Chain| {
            add_unknown(chain);
            lie(&mut chain.records);
        };
        audit_after(change, VERIFY).fails(1, "running hash");
    }
}

#[test]
fn a_bundle_with_a_doors_notices_is_still_verified_and_tells_them() {
    let (text, user) = (include_str!("bundle-notices-2.json"), User::new());
    user.write("old.json", text);
    let genesis = serde_json::from_str::<Value>(text).unwrap()["genesis"].take();
    let run = format!("--json audit --bundle old.json --genesis {}", genesis.as_str().unwrap());
    let lines = user.run(&run).lines(0);
    // The first is about the made-up trail.
    let remarks = lines.last().unwrap()["remarks"].as_array().unwrap().iter().skip(1);
    let told: Value = remarks.map(|it| json!([it["kind"], it["incident"]])).collect();
    let skipped = json!(["unknown-record", null]);
    assert_eq!(told, json!([skipped, ["notice", "left-unlocked"], ["notice", "secured"]]));
}
