use std::time::Duration;

use tokoin::{Client, Error, Outcome, Result};
use tokoin_policy::reader;
use tokoin_protocol::{
    audit::Step,
    message::{Verdict, Violation},
    tokoin::{Ending, Refusal, VisitId},
    Hash,
};

use crate::node::{account, tokoin, Chain};

const EARLIER: u32 = 0;
const VISIT: u32 = 1;

/// Follows the second of two visits through these steps: the entries told, and the outcome.
fn follow(steps: Vec<Step>) -> Result<(Vec<u32>, Outcome)> {
    let presented = Step::Presented { subject: account("//Bob") };
    let node = Chain::with([presented.clone(), presented].into_iter().chain(steps)).serve();
    node.runtime.block_on(async {
        let client = Client::connect(&node.url).await?.with_timeout(Duration::from_secs(2));
        let mut visit = client.follow_visit(&VisitId { tokoin: tokoin(), entry: VISIT }).await?;
        let mut told = Vec::new();
        loop {
            let (recorded, outcome) = visit.next().await?;
            told.push(recorded.index);
            if let Some(outcome) = outcome {
                return Ok((told, outcome));
            }
        }
    })
}

fn claimed() -> Step {
    Step::Claimed { visit: VISIT, fix: None }
}

fn attested(visit: u32, verdict: Verdict) -> Step {
    Step::Attested { visit, verdict, evidence: Hash::zero(), late: visit == EARLIER }
}

fn refused(visit: Option<u32>, refusal: Refusal) -> Step {
    Step::Refused { subject: account("//Bob"), visit, refusal }
}

#[test]
fn a_visit_ends_with_its_own_verdict_and_no_other() {
    let steps = vec![
        claimed(),
        attested(EARLIER, Verdict::Success),
        refused(None, Refusal::AlreadyRedeeming),
        Step::Alerted { visit: VISIT, violation: Violation::Overtime },
        Step::RevokedInUse,
        attested(VISIT, Verdict::Overtime),
        Step::Ended(Ending::Revoked),
    ];
    assert_eq!(follow(steps), Ok((vec![2, 5, 6, 7], Outcome::Verdict(Verdict::Overtime))));
}

#[test]
fn a_visit_with_no_verdict_still_has_an_outcome() {
    let policy = reader::read(r#"{"what": {"resource": "gate", "action": "open"}}"#, None).unwrap();
    let revoked = Refusal::Ended(Ending::Revoked);
    for (steps, outcome) in [
        (vec![refused(Some(VISIT), revoked)], Outcome::Refused(revoked)),
        (vec![Step::Modified { policy: policy.resolve(|_| 0) }], Outcome::Withdrawn),
        (vec![claimed(), Step::Unattested { visit: VISIT }], Outcome::Unattested),
    ] {
        assert_eq!(follow(steps).unwrap().1, outcome);
    }
}

#[test]
fn a_chain_that_stops_mid_visit_is_out_of_reach() {
    let stalled = Error::Unreachable("the chain has finalized no block for 2s".into());
    assert_eq!(follow(vec![claimed()]), Err(stalled));
}
