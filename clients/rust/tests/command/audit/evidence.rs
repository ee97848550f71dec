//! A door's evidence, held against the terms and the passage in the trail.

use serde_json::json;
use taco_core::evidence::{Breach, Bundle, Course, Criteria, Evidence, Readings, Seal, Unlock};
use tokoin_protocol::{
    audit::Step,
    device::SigningKey,
    message::{Severity, Violation},
    passage::{Passage, RecordedPassage},
    tokoin::VisitId,
    Hash,
};

use super::{
    flat::{terms, Flat, JUDGING, MAJOR},
    id,
    terms::{strip_records, SHRUNK},
};
use crate::{
    node::{account, Node},
    user::User,
};

const CHECK: &str = "audit --verify --evidence visit.bundle";

/// The courier's visit while the zone is 60 wide, once `change` has had its evidence and its trail.
fn visit(change: impl FnOnce(&mut Evidence, &mut Flat)) -> (User, Node) {
    let (mut flat, terms) = (Flat::new(), terms(60));
    let visit = flat.enter(60);
    let violation = Violation::OverPrivileged(Severity::Major);
    let mut evidence = Evidence {
        course: Course::Plain,
        visit: VisitId { tokoin: id(1), entry: visit },
        urpo: Hash::zero(),
        subject: account("//Bob"),
        nonce: [0; 16],
        fix: None,
        block: 3,
        time: flat.time,
        unlock: Unlock::Confirmed,
        breaches: vec![Breach { violation, after: Some(1), frame: None }],
        pattern: terms.pattern,
        frames: 0,
        frames_hash: Hash::zero(),
        trace: None,
        locked: true,
        readings: Readings::default(),
        criteria: Some(Criteria { zone: terms.zone, judging: JUDGING }),
        salt: None,
    };
    flat.note(RecordedPassage { visit, passage: evidence.passage() });
    change(&mut evidence, &mut flat);
    flat.step(Step::Attested { visit, verdict: MAJOR, evidence: evidence.digest(), late: false });
    let (chain, secret) = (flat.chain(), SigningKey::from_slice(&[7; 32]).unwrap());
    let seal = Seal::new(&evidence, chain.genesis, terms.device, &secret);
    let node = chain.serve();
    let user = User::at(&node.url);
    user.write("visit.bundle", Bundle::new(evidence, seal, Vec::new()).unwrap().to_bytes());
    (user, node)
}

fn record_passage(flat: &mut Flat, passage: Passage) {
    flat.records.pop();
    flat.note(RecordedPassage { visit: 2, passage });
}

#[test]
fn evidence_names_the_zone_that_its_visit_was_judged_by_and_its_change() {
    let (user, _node) = visit(|_, _| ());
    let out = user.run(CHECK).out;
    let judged = out.split_once("judged by terms").unwrap().1;
    assert!(judged.contains("zone mud-area: 0,0,60,240") && judged.contains(SHRUNK), "{out}");
    let evidence = user.run(&format!("--json {CHECK}")).lines(0).pop().unwrap()["evidence"].take();
    let facts = json!([evidence["zone"]["x1"], evidence["changes"], evidence["follows_terms"]]);
    assert_eq!(facts, json!([60, [SHRUNK], true]));
}

#[test]
fn evidence_that_was_judged_by_another_zone_than_the_trails_is_refused_and_leaves_no_bundle() {
    let (user, _node) = visit(|it, _| it.criteria.as_mut().unwrap().zone = terms(10).zone);
    user.run(&format!("{CHECK} --export a.json")).fails(1, "judged by other terms");
    assert!(!user.path("a.json").exists());
}

#[test]
fn evidence_that_contradicts_the_recorded_passage_is_refused() {
    let nobody = Passage { unlocked: true, opened: None, entered: Some(false) };
    let (user, _node) = visit(|_, flat| record_passage(flat, nobody));
    user.run(CHECK).fails(1, "in the evidence, somebody entered; in the trail, the door was");
}

#[test]
fn evidence_after_a_restart_may_know_less_than_the_recorded_passage() {
    let (user, _node) = visit(|evidence, flat| {
        record_passage(flat, super::flat::ENTERED);
        let violation = Violation::MonitoringLost;
        evidence.breaches.push(Breach { violation, after: None, frame: None });
    });
    assert_eq!(user.run(CHECK).status, 0);
}

#[test]
fn evidence_says_when_the_trail_the_bundle_or_the_door_does_not_state_the_terms() {
    let (user, _node) = visit(|_, flat| flat.records.clear());
    assert!(user.run(CHECK).out.contains("as on a chain of the first release"));
    let (user, _node) = visit(|evidence, _| evidence.criteria = None);
    assert!(user.run(CHECK).out.contains("not proved: that the door kept to them"));

    user.write("checkpoint.txt", user.run("device checkpoint").out);
    user.run("audit //Alice/1 --export a.json");
    strip_records(&user, "a.json");
    let ran = user.run(&format!("{CHECK} --bundle a.json --checkpoint checkpoint.txt"));
    assert!(ran.out.contains("the bundle leaves out the records that hold them"), "{ran:?}");
}
