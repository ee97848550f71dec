mod bundles;
mod evidence;
mod files;
mod flat;
mod history;
mod listings;
mod parts;
mod records;
mod scopes;
mod terms;

use serde_json::json;
use tokoin_protocol::{
    audit::Step,
    message::{Severity, Verdict},
    tokoin::Ending,
    Hash,
};

use self::listings::id;
use crate::{
    node::{account, Chain, HEIGHT},
    user::{Ran, User, BOB},
};

const VERIFY: &str = "--timeout 1 audit //Alice/1 --verify --checkpoint checkpoint.txt";

fn delivery() -> Chain {
    let verdict = Verdict::OverPrivileged(Severity::Major);
    Chain::with([
        Step::Transferred { from: account("//Alice"), to: account("//Bob"), position: None },
        Step::Presented { subject: account("//Bob") },
        Step::Claimed { visit: 1, fix: Some("38.9,-77.0489,5".parse().unwrap()) },
        Step::Attested { visit: 1, verdict, evidence: Hash::zero(), late: false },
        Step::Ended(Ending::Spent),
    ])
}

/// Takes a checkpoint from an honest node, then audits at one that `lie` has changed.
fn audit_after(lie: impl FnOnce(&mut Chain), line: &str) -> Ran {
    let (honest, mut chain) = (delivery().serve(), delivery());
    lie(&mut chain);
    let node = chain.serve();
    let user = User::at(&node.url);
    user.write("checkpoint.txt", User::at(&honest.url).run("device checkpoint").out);
    user.run(line)
}

#[test]
fn an_honest_trail_is_printed_and_verified() {
    let lines = audit_after(|_| (), "--json audit //Alice/1 --verify --checkpoint checkpoint.txt");
    let [transferred, presented, claimed, attested, spent, last] =
        lines.lines(0).try_into().unwrap();
    assert_eq!(transferred["to"], BOB);
    assert_eq!((&presented["entry"], &presented["subject"]), (&json!(1), &json!(BOB)));
    assert_eq!(claimed["fix"], json!({ "lat": 38.9, "lon": -77.0489, "accuracy_m": 5.0 }));
    assert_eq!([&attested["verdict"], &attested["severity"]], ["over-privileged", "major"]);
    assert_eq!([&spent["event"], &spent["time"]], ["spent", "2027-03-01T12:00:00Z"]);
    let summary = json!([last["verified"], last["entries"], last["block"], last["trust"]]);
    assert_eq!(summary, json!([true, 5, HEIGHT, "checkpoint"]));
}

#[test]
fn a_trail_of_several_pages_is_verified_whole() {
    let node = Chain::with((0..600).map(|visit| Step::Unattested { visit })).serve();
    let lines = User::at(&node.url).run("--json audit //Alice/1 --verify").lines(0);
    assert_eq!(json!([lines[599]["visit"], lines[600]["trust"]]), json!([599, "node"]));
}

#[test]
fn an_altered_entry_fails_and_prints_no_trail() {
    let step =
        Step::Attested { visit: 1, verdict: Verdict::Success, evidence: Hash::zero(), late: false };
    audit_after(|chain| chain.entries[3].step = step, VERIFY).fails(1, "running hash");
}

#[test]
fn a_withheld_entry_fails() {
    audit_after(|chain| chain.entries.truncate(3), VERIFY).fails(1, "serves 3 of 5 entries");
}

#[test]
fn a_certificate_with_too_little_weight_fails() {
    audit_after(|chain| chain.signers = vec![1, 2, 3], VERIFY).fails(1, "weight 6 of 10");
}

#[test]
fn a_node_with_validators_of_its_own_fails_against_a_checkpoint() {
    audit_after(|chain| chain.appoint_validators(100), VERIFY).fails(1, "bad signature");
}

#[test]
fn a_checkpoint_of_another_chain_fails() {
    audit_after(|chain| chain.genesis = Hash::zero(), VERIFY).fails(1, "another chain");
}

#[test]
fn a_tokoin_that_never_existed_has_no_trail() {
    for line in ["audit //Alice/2", "audit //Alice/2 --verify", "show //Alice/2", "watch //Alice/2"]
    {
        audit_after(|_| (), line).fails(1, "there is no tokoin");
    }
}

#[test]
fn a_trail_is_verified_across_changes_of_validators_from_any_anchor() {
    let mut chain = delivery();
    chain.found();
    let (user, genesis) = (User::new(), chain.genesis);
    for (name, seed) in [("first.txt", 10), ("second.txt", 20)] {
        user.write(name, User::at(&chain.clone().serve().url).run("device checkpoint").out);
        chain.hand_over(seed);
    }
    let node = chain.serve();
    for (anchor, trust, handovers) in [
        (format!("--genesis {genesis:?}"), "genesis", 2),
        ("--checkpoint first.txt".into(), "checkpoint", 2),
        ("--checkpoint second.txt".into(), "checkpoint", 1),
        (String::new(), "node", 0),
    ] {
        let line = format!("--url {} --json audit //Alice/1 --verify {anchor}", node.url);
        let last = user.run(&line).lines(0).pop().unwrap();
        assert_eq!(json!([last["trust"], last["handovers"]]), json!([trust, handovers]));
    }
}

#[test]
fn new_validators_need_a_handover_from_the_old() {
    let withheld = |chain: &mut Chain| {
        chain.hand_over(10);
        chain.handovers.clear();
    };
    audit_after(withheld, VERIFY).fails(1, "handover from validator set 0 is missing");
    let usurped = |chain: &mut Chain| {
        chain.appoint_validators(100);
        chain.hand_over(10);
    };
    audit_after(usurped, VERIFY).fails(1, "bad signature");
}

#[test]
fn a_node_that_is_behind_the_checkpoint_fails() {
    audit_after(|chain| chain.height -= 1, VERIFY).fails(1, "older than the checkpoint");
}

#[test]
fn a_node_with_no_proof_of_the_first_validators_fails_from_the_genesis() {
    let line = format!("audit //Alice/1 --verify --genesis {:?}", delivery().genesis);
    audit_after(|_| (), &line).fails(1, "verify from a checkpoint");
}

#[test]
fn flags_that_make_no_sense_are_refused_with_no_node() {
    for (line, cause) in [
        ("audit", "name a tokoin"),
        ("audit //Alice/1 --account //Bob", "cannot be used with"),
        ("audit //Alice/1 --checkpoint checkpoint.txt", "--verify"),
        ("audit //Alice/1 --verify --genesis 0x12", "64 hexadecimal digits"),
        ("audit --resource front-door", "--key"),
        ("audit --resource //Alice/", "a name is 1 to 64 bytes"),
        ("audit //Alice/1 --export missing/trail.json", "missing/trail.json"),
    ] {
        User::new().run(line).fails(2, cause);
    }
    let both = User::new().run("--json audit //Alice/1 --csv").json(2);
    assert_eq!(both["error"], "choose one of --csv and --json");
}
