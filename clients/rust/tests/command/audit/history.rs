//! `device history`.

use std::collections::BTreeMap;

use serde_json::{json, Value};
use tokoin_protocol::{
    audit::Step,
    message::Verdict,
    notice::{Incident, Noticed},
    rpc, storage,
    tokoin::{Refusal, State, TokoinId, Urpo},
};

use super::{
    flat::{policy, Flat, ENTERED, MAJOR, UNOPENED},
    id,
};
use crate::{
    node::{account, Chain, TIME},
    user::{User, ALICE, BOB},
};

const DAY: u64 = 86_400_000;

fn history(chain: Chain, flags: &str) -> Vec<Value> {
    let line = format!("--json device history //Alice/flat --zone UTC {flags}");
    User::at(&chain.serve().url).run(line.trim()).lines(0)
}

fn column(rows: &[Value], key: &str) -> Value {
    rows.iter().map(|row| row[key].clone()).collect()
}

#[test]
fn each_visit_is_one_row_with_who_came_when_and_how_it_went() {
    let mut flat = Flat::at(TIME);
    flat.visit(60, MAJOR, ENTERED).pass("//Eve").visit(60, Verdict::Success, UNOPENED);
    flat.note(Noticed { visit: 2, code: Incident::LeftUnlocked.code() });
    let node = flat.chain().serve();
    let (user, line) =
        (User::at(&node.url), "device history flat --owner //Alice --zone Asia/Tokyo");
    let rows = user.run(&format!("--json {line}")).lines(0);
    let expected = json!({
        "in": "2027-03-01T21:00:07+09:00", "out": "2027-03-01T21:00:09+09:00", "resource": "flat",
        "subject": BOB, "verdict": "over-privileged", "severity": "major", "reached": "entered",
        "tokoin": format!("{ALICE}/1"), "visit": 2, "notices": ["left-unlocked"], "late": false,
    });
    expected.as_object().unwrap().iter().for_each(|(key, it)| assert_eq!(&rows[0][key], it));
    assert_eq!(column(&rows, "subject"), json!([BOB, account("//Eve")]));
    let out = user.run(line).out;
    assert!(out.contains("left unlocked") && out.contains("success; the door was unlocked, but"));
}

#[test]
fn out_is_empty_for_a_late_verdict_an_unattested_visit_and_an_open_one() {
    let mut flat = Flat::at(TIME);
    let [first, _] = [(); 2].map(|()| {
        let visit = flat.enter(170);
        flat.step(Step::Unattested { visit });
        visit
    });
    flat.attest(first, Verdict::Overtime, true).enter(170);
    // With no recorded unlock, it is in from its claim.
    flat.records.pop();
    let rows = history(flat.chain(), "");
    assert_eq!(column(&rows, "verdict"), json!(["overtime", "unattested", "open"]));
    assert_eq!(column(&rows, "out"), json!([null, null, null]));
    assert_eq!(json!([rows[0]["late"], rows[2]["in"]]), json!([true, "2027-03-01T12:00:17+00:00"]));
}

#[test]
fn a_refused_attempt_is_no_visit_unless_it_is_asked_for() {
    let mut flat = Flat::new();
    let (subject, visit) = (account("//Bob"), Some(flat.present(170)));
    flat.step(Step::Refused { subject, visit, refusal: Refusal::NotClaimed });
    flat.visit(170, Verdict::Success, ENTERED);
    assert_eq!(column(&history(flat.chain(), ""), "verdict"), json!(["success"]));
    assert_eq!(
        column(&history(flat.chain(), "--refused"), "verdict"),
        json!(["refused", "success"])
    );
}

#[test]
fn a_period_is_found_without_reading_the_rest_and_its_last_visit_still_gets_a_late_verdict() {
    let (mut chain, start) = (Chain::with([]), TIME - 2000 * DAY);
    let mut flat = Flat::at(start);
    let visit = flat.enter(170);
    flat.step(Step::Unattested { visit });
    flat.time += 3 * DAY;
    flat.attest(visit, Verdict::Success, true);
    let owner = account("//Alice");
    for number in 2..2002 {
        flat.entries.iter_mut().for_each(|it| it.block = ((it.time - start) / DAY) as u32);
        chain.set_trail(TokoinId { owner: owner.clone(), number }, flat.entries.clone());
        flat.entries.iter_mut().for_each(|it| it.time += DAY);
    }
    let requests = chain.requests.clone();
    let rows = history(chain, "--from 2024-03-04 --until 2024-03-10");
    let days = rows.iter().map(|row| row["in"].as_str().unwrap()[..10].to_owned());
    assert_eq!(Vec::from_iter(days), Vec::from_iter((4..=10).map(|it| format!("2024-03-{it:02}"))));
    assert!(rows.iter().all(|row| row["verdict"] == "success"));
    // The whole listing has 47 pages, and 2,000 trails.
    assert!(requests.of(rpc::AUDIT_LISTING) <= 16 && requests.of(rpc::AUDIT) == 7);
}

#[test]
fn a_label_is_shown_stays_text_in_csv_and_is_in_no_bundle() {
    let mut chain = Flat::new().visit(170, Verdict::Success, ENTERED).chain();
    let (tokoin, holder, policy) = (id(1), account("//Bob"), policy("flat"));
    let (device, state) = (Default::default(), State::Held);
    let urpo = Urpo { tokoin, consumed: None, holder, device, policy, uses_spent: 1, state };
    chain.put(&storage::urpo(&id(1)), urpo);
    let node = chain.serve();
    let user = User::at(&node.url);
    assert_eq!(user.run("label //Alice/1 =Ann;=7").status, 0);
    let out = user.run("device history //Alice/flat --zone UTC --csv").out;
    let mut rows = csv::Reader::from_reader(out.as_bytes()).into_deserialize();
    let row: BTreeMap<String, String> = rows.next().unwrap().unwrap();
    assert_eq!([&row["label"], &row["subject"], &row["reached"]], ["'=Ann;'=7", BOB, "entered"]);
    user.run("audit //Alice/1 --export a.json");
    assert!(!std::fs::read_to_string(user.path("a.json")).unwrap().contains("Ann"));
}

#[test]
fn a_history_with_flags_that_make_no_sense_is_refused_with_no_node() {
    for (flags, cause) in [
        ("flat --zone UTC", "--key"),
        ("//Alice/flat --zone Mars", "--zone"),
        ("//Alice/flat --zone UTC --from 2027-03-02 --until 2027-03-01", "before --until"),
    ] {
        User::new().run(&format!("device history {flags}")).fails(2, cause);
    }
}
