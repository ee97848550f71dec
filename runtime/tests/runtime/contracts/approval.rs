use frame_support::traits::fungible::Mutate;
use sp_keyring::Sr25519Keyring::*;
use tokoin_protocol::message::Verdict;

use super::*;
use crate::chain::*;

fn deploy(approvers: &[AccountId], needed: u32, lifetime: u64) -> Result<Contract, String> {
    Contract::deploy("approval", 0, (approvers, needed, lifetime))
}

/// A door, two of Alice, Bob and Charlie for an hour, and a tokoin that needs them.
fn two_of_three() -> (Door, Contract, TokoinId) {
    let approval = deploy(&[Alice, Bob, Charlie].map(AccountId::from), 2, HOUR).unwrap();
    let (door, id) = (Door::of(OWNER), issue(Policy { uses: 3, ..naming(&approval) }));
    (door, approval, id)
}

fn use_of(id: &TokoinId, subject: Person, number: u32) -> impl Encode + '_ {
    (id, subject.to_account_id(), number)
}

fn agree(approval: &Contract, approvers: &[Person], to: impl Encode) {
    approvers.iter().for_each(|who| approval.call(*who, "approve", &to).unwrap());
}

#[test]
fn the_door_opens_once_enough_different_approvers_agree() {
    with_chain(|| {
        let (_, approval, id) = two_of_three();
        let first = use_of(&id, COURIER, 1);
        assert_eq!(redeem(&id), NO);
        agree(&approval, &[Alice, Alice], &first);
        refuses(approval.call(OWNER, "approve", &first), "NotApprover");
        assert_eq!(redeem(&id), NO);
        agree(&approval, &[Charlie], &first);
        assert_eq!(redeem(&id), Ok(()));
    });
}

#[test]
fn an_approval_serves_no_other_subject_tokoin_or_use() {
    with_chain(|| {
        let (_, approval, id) = two_of_three();
        let others =
            [TokoinId { number: 2, ..id.clone() }, TokoinId { owner: Dave.into(), number: 1 }];
        others.iter().for_each(|other| agree(&approval, &[Alice, Bob], use_of(other, COURIER, 1)));
        agree(&approval, &[Alice, Bob], use_of(&id, Dave, 1));
        agree(&approval, &[Alice, Bob], use_of(&id, COURIER, 2));
        refuses(approval.call(Alice, "approve", use_of(&id, COURIER, 0)), "BadUseNumber");
        assert_eq!(redeem(&id), NO);
    });
}

#[test]
fn an_approval_is_spent_when_the_door_opens_and_not_before() {
    with_chain(|| {
        let (door, approval, id) = two_of_three();
        agree(&approval, &[Alice, Bob], use_of(&id, COURIER, 1));
        for outcome in [Verdict::NotOpened, Verdict::Success] {
            door.open(&id);
            door.say(verdict(outcome)).unwrap();
        }
        assert_eq!(redeem(&id), NO);
        agree(&approval, &[Bob, Charlie], use_of(&id, COURIER, 2));
        assert_eq!(redeem(&id), Ok(()));
    });
}

#[test]
fn an_approver_withdraws_only_their_own_approval_and_gets_the_deposit_back() {
    with_chain(|| {
        let (_, approval, id) = two_of_three();
        let (first, before) = (use_of(&id, COURIER, 1), balance(&Bob.into()));
        agree(&approval, &[Alice, Bob], &first);
        assert!(before - balance(&Bob.into()) > 2);
        refuses(approval.call(Charlie, "withdraw", &first), "NotApproved");
        approval.call(Bob, "withdraw", &first).unwrap();
        assert_eq!(redeem(&id), NO);
        // A refund is rounded down.
        assert!(before - balance(&Bob.into()) <= 2);
    });
}

#[test]
fn each_approval_lapses_by_its_own_time_and_can_be_renewed() {
    with_chain(|| {
        let (door, approval, id) = two_of_three();
        let first = use_of(&id, COURIER, 1);
        agree(&approval, &[Alice], &first);
        wait(HOUR - 1);
        agree(&approval, &[Bob], &first);
        door.open(&id);
        door.say(verdict(Verdict::NotOpened)).unwrap();
        wait(1);
        assert_eq!(redeem(&id), NO);
        agree(&approval, &[Alice], &first);
        assert_eq!(redeem(&id), Ok(()));
    });
}

fn crowd(size: u8) -> Vec<AccountId> {
    (1..=size).map(|byte| AccountId::new([byte; 32])).collect()
}

#[test]
fn terms_past_a_limit_are_refused() {
    with_chain(|| {
        refuses(deploy(&[], 1, HOUR), "BadApprovers");
        refuses(deploy(&crowd(17), 1, HOUR), "BadApprovers");
        refuses(deploy(&[Alice, Bob, Alice].map(AccountId::from), 2, HOUR), "RepeatedApprover");
        refuses(deploy(&crowd(2), 0, HOUR), "BadThreshold");
        refuses(deploy(&crowd(2), 3, HOUR), "BadThreshold");
        refuses(deploy(&crowd(2), 1, 0), "BadLifetime");
        refuses(deploy(&crowd(2), 1, u64::MAX), "BadLifetime");
    });
}

#[test]
fn sixteen_approvals_are_counted_well_within_the_limit() {
    with_chain(|| {
        let (_door, approval) = (Door::of(OWNER), deploy(&crowd(16), 16, HOUR).unwrap());
        let id = issue(naming(&approval));
        for approver in crowd(16) {
            Balances::set_balance(&approver, UNIT);
            approval.run(approver, 0, (selector("approve"), use_of(&id, COURIER, 1)).encode());
        }
        approval.answers_with_room_to_spare(&id);
        assert_eq!(redeem(&id), Ok(()));
    });
}
