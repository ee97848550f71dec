use tokoin_policy::{Policy, What};
use tokoin_protocol::{
    audit::Step,
    listing::{BadScope, Scope, Standing},
    message::Verdict,
    tokoin::{Ending, TokoinId},
    AccountId, BoundedVec, Hash,
};

const OWNER: AccountId = AccountId::new([1; 32]);
const COURIER: AccountId = AccountId::new([2; 32]);
const NEIGHBOUR: AccountId = AccountId::new([3; 32]);

fn policy(resource: &str) -> Policy {
    let name = |text: &str| text.parse().expect("a name");
    let what = What { resource: name(resource), action: name("open") };
    Policy { what, conditions: BoundedVec::new(), how: BoundedVec::new(), uses: 2, transfers: None }
}

fn resource(name: &str) -> Scope {
    Scope::Resource { owner: OWNER, name: name.parse().expect("a name") }
}

#[test]
fn a_step_concerns_its_owner_holders_and_resources_each_once() {
    let [owner, courier, neighbour] = &[OWNER, COURIER, NEIGHBOUR].map(Scope::Account);
    let (gate, shed) = (&resource("gate"), &resource("shed"));
    let passed = |from, to| Step::Transferred { from, to, position: None };
    let (verdict, evidence) = (Verdict::Success, Hash::zero());

    let mut standing = Standing::default();
    for (step, concerned) in [
        (Step::Created { policy: policy("gate") }, vec![owner, gate]),
        (passed(OWNER, COURIER), vec![owner, gate, courier]),
        (Step::Presented { subject: COURIER }, vec![owner, courier, gate]),
        (Step::Unattested { visit: 2 }, vec![owner, courier, gate]),
        (passed(COURIER, NEIGHBOUR), vec![owner, courier, gate, neighbour]),
        (Step::Modified { policy: policy("shed") }, vec![owner, neighbour, gate, shed]),
        // The courier's visit to the gate, though the tokoin has moved on.
        (Step::Attested { visit: 2, verdict, evidence, late: true }, vec![owner, courier, gate]),
        (passed(NEIGHBOUR, OWNER), vec![owner, neighbour, shed]),
        (Step::Ended(Ending::Revoked), vec![owner, shed]),
    ] {
        assert_eq!(Vec::from_iter(&standing.advance(&OWNER, &step)), concerned, "{step:?}");
    }
}

#[test]
fn a_scope_is_read_as_it_is_written() {
    let tokoin = Scope::Tokoin(TokoinId { owner: OWNER, number: 7 });
    for scope in [Scope::All, tokoin, Scope::Account(COURIER), resource("yard/shed: north")] {
        assert_eq!(scope.to_string().parse(), Ok(scope));
    }
    for text in ["", "all:", "owner:x", "resource:gate"] {
        assert_eq!(text.parse::<Scope>(), Err(BadScope::Malformed));
    }
}
