use sp_keyring::Sr25519Keyring::*;
use sp_runtime::{
    transaction_validity::{InvalidTransaction, TransactionValidityError},
    DispatchError,
};
use tokoin_policy::Policy;
use tokoin_protocol::{
    message::{Message, Rejection, Report, SignedMessage, Verdict, Violation},
    tokoin::Refusal,
    Hash,
};
use tokoin_runtime::{Tokoin, UncheckedExtrinsic};

use crate::{chain::*, door::*};

#[track_caller]
fn assert_rejected(message: SignedMessage, rejection: Rejection) {
    assert_eq!(deliver(message), Err(InvalidTransaction::Custom(rejection as u8).into()));
}

fn with_presented_tokoin(test: impl FnOnce(Door, Message)) {
    with_chain(|| {
        let door = Door::of(OWNER);
        redeem(&issue(Policy { uses: 2, ..policy([]) })).unwrap();
        let claim = door.message(door.claim_at(None));
        test(door, claim);
    });
}

#[test]
fn a_forged_message_is_refused() {
    with_presented_tokoin(|door, claim| {
        let forger = Door::unregistered(OWNER, 99);
        assert_rejected(claim.clone().sign(&GENESIS, &forger.secret), Rejection::BadSignature);

        let signature = door.sign(Report::Refuse(Refusal::LockUnavailable)).signature;
        assert_rejected(SignedMessage { message: claim, signature }, Rejection::BadSignature);
    });
}

#[test]
fn a_message_for_another_chain_is_refused() {
    with_presented_tokoin(|door, claim| {
        assert_rejected(claim.sign(&Hash::repeat_byte(1), &door.secret), Rejection::BadSignature);
    });
}

#[test]
fn another_devices_message_is_refused() {
    with_presented_tokoin(|_, claim| {
        let (neighbour, unknown) = (Door::of(Bob), Door::unregistered(OWNER, 99));
        let from =
            |door: &Door| Message { device: door.id, ..claim.clone() }.sign(&GENESIS, &door.secret);
        assert_rejected(from(&neighbour), Rejection::NoSuchVisit);
        assert_rejected(from(&unknown), Rejection::UnknownDevice);
        assert_rejected(claim.sign(&GENESIS, &neighbour.secret), Rejection::BadSignature);
    });
}

#[test]
fn a_replayed_message_is_refused_in_its_visit_and_in_the_next() {
    with_presented_tokoin(|door, claim| {
        let id = claim.visit.tokoin.clone();
        let reports =
            [claim.report, Report::Alert(Violation::Overtime), verdict(Verdict::Overtime)];
        let messages = reports.map(|report| door.sign(report));
        for (message, rejection) in messages.iter().zip([
            Rejection::OutOfTurn,
            Rejection::OutOfTurn,
            Rejection::NoSuchVisit,
        ]) {
            deliver(message.clone()).unwrap();
            assert_rejected(message.clone(), rejection);
        }
        redeem(&id).unwrap();
        messages.into_iter().for_each(|message| assert_rejected(message, Rejection::NoSuchVisit));
    });
}

#[test]
fn a_report_out_of_turn_is_refused() {
    with_presented_tokoin(|door, _| {
        let other_urpo = Report::Claim { nonce: [0; 16], urpo: Hash::zero(), fix: None };
        for early in [other_urpo, Report::Alert(Violation::Overtime), verdict(Verdict::Success)] {
            assert_rejected(door.sign(early), Rejection::OutOfTurn);
        }
        door.claim(None).unwrap();
        assert_rejected(door.sign(Report::Refuse(Refusal::LockUnavailable)), Rejection::OutOfTurn);
    });
}

#[test]
fn a_message_that_outran_its_block_is_unknown_rather_than_invalid() {
    with_presented_tokoin(|door, mut claim| {
        claim.visit.entry += 1;
        assert!(matches!(
            deliver(claim.sign(&GENESIS, &door.secret)),
            Err(TransactionValidityError::Unknown(_))
        ));
    });
}

#[test]
fn a_report_cannot_skip_its_signature_check() {
    with_presented_tokoin(|door, claim| {
        let call =
            Call::report { signed: claim.sign(&GENESIS, &Door::unregistered(OWNER, 99).secret) };
        assert_eq!(send(COURIER, call.clone()), Err(DispatchError::BadOrigin));
        let forged = InvalidTransaction::Custom(Rejection::BadSignature as u8);
        assert_eq!(apply(UncheckedExtrinsic::new_bare(call.into())), Err(forged.into()));
        assert_eq!(door.visit().unwrap().claim, None);
    });
}

#[test]
fn a_pool_has_room_for_one_claim_of_a_visit_whatever_its_nonce() {
    with_presented_tokoin(|door, _| {
        let tags = |report| Tokoin::authorize_report(&door.sign(report)).unwrap().0.provides;
        let urpo = door.visit().unwrap().urpo;
        let claim = |nonce| tags(Report::Claim { nonce: [nonce; 16], urpo, fix: None });
        assert_eq!(claim(1), claim(2));
        assert_ne!(claim(1), tags(verdict(Verdict::NotOpened)));
    });
}
