//! Invitations, and what their guests may do.

use frame_system::offchain::CreateAuthorizedTransaction;
use pallet_registry::rate::GUEST_BURST;
use sp_keyring::Sr25519Keyring::*;
use sp_runtime::{
    transaction_validity::InvalidTransaction::{BadSigner, Custom, Stale},
    ApplyExtrinsicResult,
};
use tokoin_policy::Policy;
use tokoin_protocol::{
    invitation::{Acceptance, InvitationId, InvitationSecret, MAX_INVITED},
    message::Verdict,
    storage::{self, quota::*},
    tokoin::{Ending, Refusal, TokoinId},
};
use tokoin_runtime::{AccountId, Registry, Runtime, RuntimeCall, System};

use crate::{chain::*, door::*, signers::*};

pub const SECRET: InvitationSecret = InvitationSecret([7; 16]);
const GUEST: Key = Key::Passkey(9);

pub fn inviting(owner: AccountId, policies: impl IntoIterator<Item = Policy>) -> Call {
    Call::invite { owner, policies: list(policies), key: SECRET.key() }
}

fn invite(policies: impl IntoIterator<Item = Policy>) -> InvitationId {
    send(OWNER, inviting(OWNER.to_account_id(), policies)).unwrap();
    let Some(Event::Invited { invitation, .. }) = events().pop() else { unreachable!() };
    invitation
}

fn offer(acceptance: Acceptance) -> ApplyExtrinsicResult {
    apply(Runtime::create_authorized_transaction(Call::accept_invitation { acceptance }.into()))
}

pub fn accept(id: &InvitationId, guest: AccountId) -> ApplyExtrinsicResult {
    offer(SECRET.accept(&GENESIS, id.clone(), guest))
}

fn as_guest(call: impl Into<RuntimeCall>) -> ApplyExtrinsicResult {
    GUEST.send(&GUEST.address(), call)
}

fn next(id: &TokoinId, by: u32) -> TokoinId {
    TokoinId { number: id.number + by, ..id.clone() }
}

#[test]
fn a_stranger_accepts_and_opens_the_door_with_no_enrolment() {
    with_chain(|| {
        let door = Door::of(OWNER);
        let id = invite([Policy { transfers: Some(0), ..policy([]) }]);
        assert_eq!(as_guest(redemption(&id)), invalid(BadSigner));
        assert_eq!(accept(&id, GUEST.address()), DONE);
        assert_eq!(urpo(&id).policy.transfers, Some(0));
        assert_eq!(read(storage::account::invitation(&id)).unwrap().guest, Some(GUEST.address()));
        assert_eq!(read(usage(&OWNER.to_account_id())).unwrap().tokoins, 1);

        assert_eq!(as_guest(redemption(&id)), DONE);
        door.claim(None).unwrap();
        door.say(verdict(Verdict::Success)).unwrap();
        assert_eq!(as_guest(remark()), invalid(Custom(NOT_FOR_GUESTS)));
    });
}

#[test]
fn an_acceptance_weighs_by_the_tokoins_that_it_has() {
    with_chain(|| {
        Door::of(OWNER);
        let [one, two, most] = [1, 2, MAX_INVITED].map(|count| {
            let id = invite((0..count).map(|_| policy([])));
            wait(60_000);
            let before = System::block_weight().total();
            assert_eq!(accept(&id, GUEST.address()), DONE);
            (System::block_weight().total() - before).ref_time()
        });
        assert!(one < two);
        assert_eq!(most - one, (two - one) * u64::from(MAX_INVITED - 1));
    });
}

#[test]
fn an_invitation_that_is_modified_while_it_waits_can_still_be_accepted() {
    with_chain(|| {
        let (_door, policy) = (Door::of(OWNER), Policy { transfers: Some(0), ..policy([]) });
        let id = invite([policy.clone()]);
        send(OWNER, Call::modify { id: id.clone(), policy: Policy { uses: 9, ..policy } }).unwrap();
        assert_eq!(accept(&id, GUEST.address()), DONE);
        assert_eq!(urpo(&id).policy.transfers, Some(0));
    });
}

#[test]
fn only_the_first_with_the_secret_gets_it_and_a_watcher_cannot_take_it() {
    with_chain(|| {
        let (_door, id, other) = (Door::of(OWNER), invite([policy([])]), invite([policy([])]));
        let seen = SECRET.accept(&GENESIS, id.clone(), GUEST.address());
        assert_eq!(offer(Acceptance { guest: Dave.to_account_id(), ..seen.clone() }), BAD_PROOF);
        assert_eq!(offer(Acceptance { invitation: other, ..seen.clone() }), BAD_PROOF);
        let guessed = InvitationSecret([8; 16]).accept(&GENESIS, id.clone(), GUEST.address());
        assert_eq!(offer(guessed), BAD_PROOF);
        assert!(accept(&next(&id, 9), GUEST.address()).is_err());

        assert_eq!(offer(seen), DONE);
        assert_eq!(as_guest(Call::give_back { id: id.clone() }), DONE);
        assert_eq!(accept(&id, Dave.to_account_id()), invalid(Stale));
        assert_eq!(urpo(&id).holder, OWNER.to_account_id());
    });
}

#[test]
fn a_guest_only_redeems_and_gives_back_what_it_holds() {
    with_chain(|| {
        let (_door, id, others) = (Door::of(OWNER), invite([policy([])]), issue(policy([])));
        accept(&id, GUEST.address()).unwrap().unwrap();
        let refused: [RuntimeCall; 6] = [
            transfer(&id, Dave).into(),
            redemption(&others).into(),
            Call::create_group { name: name("mine") }.into(),
            RegistryCall::add_key { consent: Key::P256(1).consent(&GUEST.address()) }.into(),
            pallet_utility::Call::batch { calls: vec![redemption(&id).into()] }.into(),
            frame_system::Call::remark { remark: vec![1] }.into(),
        ];
        for call in refused {
            assert_eq!(as_guest(call), invalid(Custom(NOT_FOR_GUESTS)));
        }
        send(Alice, RegistryCall::enrol { account: GUEST.address() }).unwrap();
        assert_eq!(as_guest(transfer(&id, Dave)), DONE);
    });
}

#[test]
fn one_invitation_covers_several_tokoins_and_is_cancelled_whole() {
    with_chain(|| {
        let (door, id) = (Door::of(OWNER), invite(vec![policy([]); 3]));
        revoke(&id);
        assert_eq!(accept(&id, COURIER.to_account_id()), DONE);
        assert_eq!(urpo(&next(&id, 2)).holder, COURIER.to_account_id());
        door.open(&next(&id, 1));

        let cancel = Call::cancel_invitation { invitation: id.clone() };
        fails(COURIER, cancel.clone(), Error::NotOwner);
        send(OWNER, cancel.clone()).unwrap();
        assert_eq!(ending(&next(&id, 2)), Some(Ending::Revoked));
        fails(OWNER, cancel, Error::InvitationOver);
        fails(OWNER, inviting(OWNER.to_account_id(), []), Error::EmptyInvitation);
        fails(Bob, inviting(OWNER.to_account_id(), [policy([])]), Error::NotOwner);
    });
}

#[test]
fn a_cancelled_or_expired_invitation_makes_no_guest() {
    with_chain(|| {
        let _door = Door::of(OWNER);
        let (cancelled, expired) = (invite([policy([])]), invite([policy([until(1000)])]));
        send(OWNER, Call::cancel_invitation { invitation: cancelled.clone() }).unwrap();
        wait(1000);
        for id in [cancelled, expired] {
            assert_eq!(accept(&id, GUEST.address()), invalid(Stale));
        }
        assert!(!Registry::may_visit(&GUEST.address()));
    });
}

#[test]
fn suspension_stops_a_guest_at_each_step() {
    with_chain(|| {
        let (door, id, later) = (Door::of(OWNER), invite([policy([])]), invite([policy([])]));
        accept(&id, GUEST.address()).unwrap().unwrap();
        assert_eq!(as_guest(redemption(&id)), DONE);
        send(Alice, RegistryCall::suspend { account: GUEST.address() }).unwrap();
        assert_eq!(door.claim(None), Err(Refusal::SubjectSuspended));
        assert_eq!(as_guest(redemption(&id)), invalid(BadSigner));
        assert_eq!(accept(&later, GUEST.address()), invalid(BadSigner));

        send(Alice, RegistryCall::suspend { account: OWNER.to_account_id() }).unwrap();
        assert_eq!(accept(&later, Dave.to_account_id()), invalid(BadSigner));
    });
}

#[test]
fn guests_share_their_hosts_rate_and_none_uses_it_up_alone() {
    with_chain(|| {
        let _door = Door::of(OWNER);
        let burst = GUEST_BURST + 10;
        let guests = [1, 2].map(|seed| {
            let (guest, id) = (Key::Sr25519(seed), invite([policy([])]));
            accept(&id, guest.address()).unwrap().unwrap();
            guest
        });
        let quota = Quota { burst, ..Quota::default() };
        Registry::set_quota(&OWNER.to_account_id(), Some(quota)).unwrap();
        let flood = |guest: Key| {
            let sent =
                (0..2 * burst).take_while(|_| guest.send(&guest.address(), remark()) == DONE);
            sent.count() as u32
        };
        assert_eq!(guests.map(flood), [GUEST_BURST, 10]);
        send(OWNER, remark()).unwrap();
    });
}

#[test]
fn any_holder_gives_a_tokoin_back_also_with_no_transfers_left() {
    with_chain(|| {
        let (_door, id) = (Door::of(OWNER), issue(Policy { transfers: Some(1), ..policy([]) }));
        let back = Call::give_back { id: id.clone() };
        fails(COURIER, transfer(&id, OWNER), Error::NoTransfersLeft);
        fails(Dave, back.clone(), Error::NotHolder);
        send(COURIER, back.clone()).unwrap();
        assert_eq!(
            (urpo(&id).holder, urpo(&id).policy.transfers),
            (OWNER.to_account_id(), Some(0))
        );
        fails(OWNER, back, Error::ReceiverIsHolder);
    });
}
