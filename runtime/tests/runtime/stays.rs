//! Minting for a guest, changing only what was seen, and reissuing.

use sp_keyring::Sr25519Keyring::{Dave, One};
use tokoin_policy::Policy;
use tokoin_protocol::{
    storage,
    tokoin::{Ending, TokoinId},
    AccountId,
};

use crate::{chain::*, door::*};

fn numbered(number: u32) -> TokoinId {
    TokoinId { owner: OWNER.to_account_id(), number }
}

fn stay(millis: u64) -> Policy {
    Policy { transfers: Some(0), ..policy([until(millis)]) }
}

fn create_for(to: AccountId) -> Call {
    Call::create_for { policy: stay(60_000), to }
}

#[test]
fn a_tokoin_with_no_transfers_reaches_its_guest_and_goes_no_further() {
    with_chain(|| {
        Door::of(OWNER);
        fails(OWNER, create_for(AccountId::new([9; 32])), Error::ReceiverNotParticipant);
        for (number, holder) in [(1, COURIER), (2, OWNER)] {
            send(OWNER, create_for(holder.to_account_id())).unwrap();
            let urpo = urpo(&numbered(number));
            assert_eq!((urpo.holder, urpo.policy), (holder.to_account_id(), stay(60_000)));
            fails(holder, transfer(&numbered(number), Dave), Error::NoTransfersLeft);
        }
    });
}

#[test]
fn a_modification_of_what_was_seen_undoes_no_transfer_since() {
    with_chain(|| {
        Door::of(OWNER);
        let id = issue(Policy { transfers: Some(2), ..policy([]) });
        let seen = urpo(&id);
        let modification =
            |urpo| Call::modify_if_unchanged { id: id.clone(), policy: stay(9), urpo };
        send(COURIER, transfer(&id, Dave)).unwrap();
        fails(OWNER, modification(seen.hash()), Error::Changed);
        fails(Dave, modification(urpo(&id).hash()), Error::NotOwner);
        send(OWNER, modification(urpo(&id).hash())).unwrap();
        assert_eq!(urpo(&id).policy, stay(9));
    });
}

#[test]
fn only_an_expired_tokoin_is_reissued_and_only_once_to_its_last_holder() {
    with_chain(|| {
        Door::of(OWNER);
        let (id, revoked) = (issue(policy([until(1_000)])), issue(policy([until(1_000)])));
        let reissue = |id: &TokoinId| Call::reissue { id: id.clone(), policy: stay(60_000) };
        revoke(&revoked);
        fails(OWNER, reissue(&id), Error::NotExpired);
        wait(1_000);
        fails(OWNER, reissue(&revoked), Error::NotExpired);
        fails(OWNER, reissue(&numbered(9)), Error::UnknownTokoin);
        fails(One, reissue(&id), Error::NotOwner);

        send(OWNER, reissue(&id)).unwrap();
        assert_eq!(
            events().pop(),
            Some(Event::Reissued { expired: id.clone(), tokoin: numbered(3) })
        );
        let new = urpo(&numbered(3));
        assert_eq!((new.holder, new.policy), (COURIER.to_account_id(), stay(60_000)));
        assert_eq!((ending(&id), read(storage::reissued(&id))), (Some(Ending::Expired), Some(3)));
        fails(OWNER, reissue(&id), Error::AlreadyReissued);
    });
}

#[test]
fn a_tokoin_whose_period_ends_during_a_visit_is_not_reissued_before_the_visit_ends() {
    with_chain(|| {
        let (door, id) = (Door::of(OWNER), issue(Policy { uses: 2, ..policy([until(1_000)]) }));
        door.open(&id);
        wait(1_000);
        fails(OWNER, Call::reissue { id, policy: stay(60_000) }, Error::BeingRedeemed);
    });
}
