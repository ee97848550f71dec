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

/// A chain on which the second of two visits has taken these steps.
fn visited(steps: Vec<Step>) -> Chain {
    let presented = Step::Presented { subject: account("//Bob") };
    Chain::with([presented.clone(), presented].into_iter().chain(steps))
}

/// Follows the second visit: the entries told, and the outcome.
fn follow(chain: Chain) -> Result<(Vec<u32>, Outcome)> {
    let node = chain.serve();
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
    assert_eq!(follow(visited(steps)), Ok((vec![2, 5, 6, 7], Outcome::Verdict(Verdict::Overtime))));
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
        assert_eq!(follow(visited(steps)).unwrap().1, outcome);
    }
}

#[test]
fn a_chain_that_stops_mid_visit_is_out_of_reach() {
    let stalled = Error::Unreachable("the chain has finalized no block for 2s".into());
    assert_eq!(follow(visited(vec![claimed()])), Err(stalled));
}

#[test]
fn a_visit_is_followed_on_after_the_node_drops_its_subscription_unheard() {
    let mut later = visited(vec![claimed(), attested(VISIT, Verdict::Success)]);
    later.height += 1;
    let mut chain = visited(vec![claimed()]);
    chain.later = Some(Box::new(later));
    assert_eq!(follow(chain), Ok((vec![2, 3], Outcome::Verdict(Verdict::Success))));
}
