//! What a trail says of a visit's door, subject, terms and reach.

use serde_json::{json, Value};
use tokoin::{audit::Narrator, Client};
use tokoin_protocol::{
    audit::Step,
    listing::Scope,
    message::{Severity, Verdict, Violation},
    notice::Noticed,
    passage::RecordedPassage,
    review::AuditProof,
    rpc,
    terms::RecordedTerms,
    tokoin::{Ending, Refusal, Reissue},
};

use super::{
    flat::{terms, Flat, ENTERED, MAJOR, UNOPENED},
    id,
};
use crate::{
    node::{account, scale, Chain, HEIGHT},
    user::{User, ALICE, BOB},
};

pub const SHRUNK: &str = "the zone was mud-area: 0,0,170,240, and is mud-area: 0,0,60,240";

/// The entries, which must be the same served, watched, verified and from either kind of bundle;
/// and the summary.
fn told(chain: Chain, scope: &str) -> (Vec<Value>, Value) {
    let node = chain.serve();
    let user = User::at(&node.url);
    user.write("checkpoint.txt", user.run("device checkpoint").out);
    let audit = |flags: &str| user.run(&format!("--json audit {scope} {flags}")).lines(0);
    let mut verified = audit("--verify --checkpoint checkpoint.txt");
    for (file, flags) in [("whole.json", ""), ("parts.json", "--part-size 300")] {
        assert_eq!(
            audit(&format!("--export {file} --checkpoint checkpoint.txt {flags}")),
            verified
        );
        assert_eq!(audit(&format!("--bundle {file} --checkpoint checkpoint.txt")), verified);
    }
    let summary = verified.pop().unwrap();
    assert_eq!((audit(""), &summary["legal"]), (verified.clone(), &json!(true)));
    let mut watched = user.run(&format!("--json --timeout 1 watch {scope} --from 0")).lines(3);
    watched.pop();
    watched.iter_mut().for_each(|line| drop(line.as_object_mut().unwrap().remove("cursor")));
    assert_eq!(watched, verified);
    (verified, summary)
}

fn text(line: &Value) -> &str {
    line["text"].as_str().unwrap()
}

fn remarks(summary: &Value) -> Value {
    summary["remarks"]
        .as_array()
        .unwrap()
        .iter()
        .map(|it| json!([it["kind"], it["entry"]]))
        .collect()
}

#[test]
fn a_zone_that_is_shrunk_for_one_visit_and_restored_shows_at_the_visit_and_its_verdict() {
    let mut flat = Flat::new();
    flat.visit(60, MAJOR, ENTERED).visit(170, Verdict::Success, UNOPENED);
    let (lines, summary) = told(flat.chain(), "//Alice/1");
    let [created, _, presented, _, verdict, again, _, success] = &lines[..] else { panic!() };
    assert_eq!([&created["terms"]["zone"]["x1"], &presented["terms"]["zone"]["x1"]], [170, 60]);
    for part in ["zone mud-area: 0,0,170,240", "pattern 0x09", "change detection", "to come in"] {
        assert!(text(created).contains(part), "{created}");
    }
    assert!(text(presented).contains(SHRUNK) && text(verdict).contains(SHRUNK));
    assert_eq!((&verdict["changes"], &presented["terms_named"]), (&json!([SHRUNK]), &json!(false)));
    assert!(text(again).contains("was mud-area: 0,0,60,240, and is mud-area: 0,0,170,240"));
    assert_eq!([&verdict["reached"], &success["reached"]], ["entered", "unlocked"]);
    assert!(text(success).contains("the door was unlocked, but nobody opened it"));
    assert_eq!(remarks(&summary), json!([["terms-changed", 2], ["terms-changed", 5]]));
}

#[test]
fn neither_a_failed_attempt_nor_the_same_policy_again_hides_a_change() {
    let mut flat = Flat::new();
    let visit = Some(flat.present(60));
    flat.step(Step::Refused { subject: account("//Bob"), visit, refusal: Refusal::NotClaimed });
    flat.visit(60, MAJOR, ENTERED).modify("flat", 30).visit(30, MAJOR, ENTERED);
    let (lines, summary) = told(flat.chain(), "//Alice/1");
    assert_eq!(lines[6]["changes"], json!([SHRUNK]));
    let changed = |entry| json!(["terms-changed", entry]);
    assert_eq!(remarks(&summary), json!([changed(2), changed(4), changed(7), changed(8)]));
    assert!(text(&lines[10]).contains("was mud-area: 0,0,170,240, and is mud-area: 0,0,30,240"));
}

#[test]
fn a_refusal_for_changed_terms_says_so_and_a_presentation_says_that_they_were_named() {
    let (mut flat, subject) = (Flat::new(), account("//Bob"));
    let stale = Step::Refused { subject: subject.clone(), visit: None, refusal: Refusal::Stale };
    flat.step(stale.clone());
    flat.step(stale);
    flat.note(RecordedTerms { terms: terms(60), named: Some(terms(170).digest()) });
    flat.step(Step::Presented { subject });
    flat.note(RecordedTerms { terms: terms(60), named: Some(terms(60).digest()) });
    flat.step(Step::Refused {
        subject: account("//Bob"),
        visit: Some(4),
        refusal: Refusal::NotClaimed,
    });
    let unstated = tokoin_protocol::terms::Terms { judging: None, ..terms(60) };
    flat.step(Step::Presented { subject: account("//Bob") });
    flat.note(RecordedTerms { terms: terms(60), named: Some(unstated.digest()) });
    let (lines, _) = told(flat.chain(), "--account //Bob");
    let [_, late, changed, presented, _, partly] = &lines[..] else { panic!() };
    assert!(
        text(partly).contains("except for the door's method") && partly["terms_named"] == false
    );
    assert!(text(late).contains("too late") && late["terms_changed"].is_null());
    assert!(text(changed).contains("no longer those that the holder saw"));
    assert_eq!([&changed["terms_changed"], &presented["terms_named"]], [true, true]);
    assert_eq!(changed["changes"], json!([SHRUNK]));
}

#[test]
fn a_passage_that_its_verdict_overtook_still_says_how_far_the_visit_went() {
    let mut flat = Flat::new();
    let visit = flat.enter(170);
    flat.attest(visit, Verdict::Success, false).pass("//Eve");
    flat.note(RecordedPassage { visit, passage: ENTERED });
    assert_eq!(told(flat.chain(), "--resource //Alice/flat").0[4]["reached"], "entered");
}

#[test]
fn both_trails_of_a_reissue_name_the_other() {
    let (mut old, mut new) = (Flat::new(), Flat::new());
    old.step(Step::Ended(Ending::Revoked));
    let mut chain = old.note(Reissue { expired: 1, new: 2 }).chain();
    new.note(Reissue { expired: 1, new: 2 }).add_to(&mut chain, 2);
    let (lines, _) = told(chain, "--held //Bob");
    assert_eq!(lines[1]["reissue_of"], format!("{ALICE}/1"));
    assert!(text(&lines[2]).ends_with(&format!("reissued as {ALICE}/2")));
}

#[test]
fn a_record_of_a_later_block_does_not_leak_into_a_verified_audit() {
    let mut flat = Flat::new();
    let visit = flat.enter(170);
    flat.attest(visit, Verdict::Success, false);
    flat.note(RecordedPassage { visit, passage: ENTERED }).note(Noticed { visit, code: 1 });
    flat.records.iter_mut().rev().take(2).for_each(|record| record.block = HEIGHT + 1);
    let node = flat.chain().serve();
    for flags in ["--verify", "--export whole.json"] {
        let lines = User::at(&node.url).run(&format!("--json audit //Alice/1 {flags}")).lines(0);
        assert_eq!((&lines[4]["reached"], remarks(&lines[5])), (&Value::Null, json!([])));
    }
}

/// Takes the records out of a bundle of version 1.
pub fn strip_records(user: &User, name: &str) {
    let mut file: Value = serde_json::from_slice(&std::fs::read(user.path(name)).unwrap()).unwrap();
    let bytes = hex::decode(&file["proof"].as_str().unwrap()[2..]).unwrap();
    file["proof"] = scale(AuditProof::from_bytes(&bytes).unwrap().bundle);
    user.write(name, file.to_string());
}

#[test]
fn a_bundle_that_leaves_out_the_records_says_that_it_shows_no_terms() {
    let node = Flat::new().visit(60, MAJOR, ENTERED).chain().serve();
    let user = User::at(&node.url);
    user.write("checkpoint.txt", user.run("device checkpoint").out);
    assert!(!user.run("audit //Alice/1 --export a.json").out.contains("not shown"));
    strip_records(&user, "a.json");
    let ran = user.run("audit --bundle a.json --checkpoint checkpoint.txt");
    assert!(ran.out.contains("not shown: terms") && !ran.out.contains("mud-area"), "{ran:?}");
}

#[test]
fn a_late_verdict_names_the_subject_and_door_of_its_own_visit() {
    let mut flat = Flat::new();
    let visit = flat.enter(170);
    flat.step(Step::Unattested { visit });
    flat.pass("//Eve").modify("shed", 170).visit(170, Verdict::Success, ENTERED);
    flat.attest(visit, Verdict::Overtime, true);
    let (lines, _) = told(flat.chain(), "//Alice/1");
    let parties = |entry: usize| json!([lines[entry]["resource"], lines[entry]["subject"]]);
    for entry in [2, 3, 4, 10] {
        assert_eq!(parties(entry), json!(["flat", BOB]));
    }
    assert_eq!(parties(9), json!(["shed", account("//Eve")]));
}

#[test]
fn a_watch_from_the_middle_of_a_visit_and_csv_name_its_door_and_subject() {
    let mut flat = Flat::new();
    let visit = flat.enter(170);
    flat.step(Step::Alerted { visit, violation: Violation::OverPrivileged(Severity::Major) });
    flat.step(Step::RevokedInUse);
    let node = flat.chain().serve();
    let user = User::at(&node.url);
    let lines = user.run("--json --timeout 1 watch --from 4").lines(3);
    let alert = format!("alert: over-privileged (major), in the visit of {BOB} at flat");
    assert_eq!([text(&lines[0]), lines[1]["subject"].as_str().unwrap()], [&alert, BOB]);
    let csv = user.run("audit //Alice/1 --csv").out;
    let is_named = |row: &str| row.contains(",flat,") && row.contains(&format!(",{BOB},"));
    assert_eq!(csv.lines().skip(3).filter(|row| is_named(row)).count(), 4, "{csv}");
}

#[test]
fn a_full_narrator_forgets_short_trails_and_reads_a_long_one_only_once() {
    let (mut long, mut chain) = (Flat::new(), Flat::new().chain());
    (0..200).for_each(|_| _ = long.visit(170, Verdict::Success, ENTERED));
    long.records.truncate(3);
    long.add_to(&mut chain, 2);
    (3..103).for_each(|number| Flat::new().add_to(&mut chain, number));
    let (requests, node) = (chain.requests.clone(), chain.serve());
    node.runtime.block_on(async {
        let (client, mut narrator) =
            (Client::connect(&node.url).await.unwrap(), Narrator::with_capacity(16));
        let entry = async |number, index| {
            client.page(&Scope::Tokoin(id(number)), index).await.unwrap().records.remove(0)
        };
        for turn in 0..100 {
            let entries = vec![entry(3 + turn, 0).await, entry(2, 500 + u64::from(turn)).await];
            let told = narrator.tell(&client, entries).await.unwrap();
            assert_eq!(told[1].subject, Some(account("//Bob")));
            assert!(narrator.remembered() <= 16);
        }
    });
    assert_eq!(requests.of(rpc::AUDIT), 2);
}
