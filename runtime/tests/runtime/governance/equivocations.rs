//! Reports that a validator signed twice.

use codec::Decode;
use pallet_consortium::{
    runtime_decl_for_equivocation_api::EquivocationApi, Offences, RecentSets, KEPT_SETS,
    OFFENCE_SPACING,
};
use sp_runtime::transaction_validity::{InvalidTransaction, TransactionValidityError};
use tokoin_protocol::{
    finality::{Equivocation, SetId, Stance},
    BlockNumber, Hash,
};
use tokoin_runtime::{extensions, System, UncheckedExtrinsic};

use super::*;
use crate::chain::{apply, GENESIS};

/// The validator at index 3, who is Dave, is said to have prevoted twice.
fn twice(signer: Voter, set: SetId, height: BlockNumber) -> Equivocation {
    let signed = [None, Some(Hash::zero())]
        .map(Stance::Prevote)
        .map(|stance| (stance, signer.sign(&stance.payload(&GENESIS, set, height, 0)).0));
    Equivocation::V1 { set, height, round: 0, author: 3, signed }
}

fn report(proof: Equivocation) -> Result<(), TransactionValidityError> {
    let call = Call::report_equivocation { proof }.into();
    apply(UncheckedExtrinsic::new_transaction(call, extensions(0))).map(Result::unwrap)
}

fn count() -> Option<u32> {
    Offences::<Runtime>::get(Dave.to_account_id()).map(|offence| offence.count)
}

#[test]
fn the_extrinsic_that_the_runtime_makes_records_the_offence_once() {
    with_chain(|| {
        let proof = twice(Voter::Dave, 0, 1);
        let bytes = Runtime::report_extrinsic(proof.clone()).unwrap();
        assert_eq!(apply(Decode::decode(&mut &bytes[..]).unwrap()), Ok(Ok(())));

        let (member, key) = (Dave.to_account_id(), Voter::Dave.public().0);
        assert_eq!(Offences::<Runtime>::get(&member).unwrap().proof, proof);
        let event = pallet_consortium::Event::Equivocated { member, key, set: 0, height: 1 };
        System::assert_has_event(event.into());
        assert_eq!(Runtime::report_extrinsic(proof), None);
    });
}

#[test]
fn a_repeat_is_refused_before_its_signatures_are_looked_at() {
    with_chain(|| {
        report(twice(Voter::Dave, 0, 1)).unwrap();
        System::set_block_number(OFFENCE_SPACING + 1);
        let stale = Err(InvalidTransaction::Stale.into());
        assert_eq!(report(twice(Voter::Eve, 0, OFFENCE_SPACING)), stale);
        report(twice(Voter::Dave, 0, OFFENCE_SPACING + 1)).unwrap();
        assert_eq!(count(), Some(2));
    });
}

#[test]
fn a_forged_or_postdated_or_signed_report_records_nothing() {
    with_chain(|| {
        assert_eq!(report(twice(Voter::Eve, 0, 1)), Err(InvalidTransaction::BadProof.into()));
        assert_eq!(report(twice(Voter::Dave, 0, 3)), Err(InvalidTransaction::Future.into()));
        let framing = Call::report_equivocation { proof: twice(Voter::Eve, 0, 1) };
        assert_eq!(send(Alice, framing), Err(sp_runtime::DispatchError::BadOrigin));
        assert_eq!(count(), None);
    });
}

#[test]
fn rotating_its_key_does_not_hide_an_offender() {
    with_chain(|| {
        send(Dave, Call::rotate_key { key: proven(1, &Dave.into()) }).unwrap();
        seating::report(&pair(1)).unwrap();
        wait(5);
        assert_eq!(report(twice(Voter::Dave, 1, 2)), Err(InvalidTransaction::BadProof.into()));
        assert_eq!(report(twice(Voter::Dave, 0, 2)), Err(InvalidTransaction::BadProof.into()));
        report(twice(Voter::Dave, 0, 1)).unwrap();
        assert_eq!(count(), Some(1));
    });
}

#[test]
fn only_so_many_sets_are_kept() {
    with_chain(|| {
        for weight in 0..KEPT_SETS {
            pass(weigh(Alice, 100 + weight));
            wait(1);
        }
        assert_eq!(RecentSets::<Runtime>::iter_keys().count(), KEPT_SETS as usize);
        assert_eq!(report(twice(Voter::Dave, 0, 1)), Err(InvalidTransaction::Stale.into()));
        report(twice(Voter::Dave, 1, 2)).unwrap();
    });
}
