//! Extrinsics with no sender, in versions 4 and 5.

use codec::{Compact, Decode, Encode};
use sp_runtime::transaction_validity::TransactionSource;
use tokoin_protocol::message::Verdict;
use tokoin_runtime::*;

use crate::{chain::*, door::*};

const FORMS: [fn(RuntimeCall) -> UncheckedExtrinsic; 3] =
    [UncheckedExtrinsic::new_bare_legacy, UncheckedExtrinsic::new_bare, |call| {
        UncheckedExtrinsic::new_transaction(call, extensions(0))
    }];

/// The byte after the length, which has the type and the version.
fn form(extrinsic: &UncheckedExtrinsic) -> u8 {
    <(Compact<u32>, u8)>::decode(&mut &extrinsic.encode()[..]).unwrap().1
}

#[test]
fn a_message_is_written_bare_in_version_4_and_taken_once_in_any_form() {
    for wrap in FORMS {
        with_chain(|| {
            let door = Door::of(OWNER);
            door.open(&issue(policy([])));
            let signed = door.sign(verdict(Verdict::Success));
            assert_eq!(form(&unsigned(signed.clone())), 4);

            let call = RuntimeCall::from(Call::report { signed });
            assert_eq!(apply(wrap(call.clone())), Ok(Ok(())));
            assert!(FORMS.iter().all(|wrap| apply(wrap(call.clone())).is_err()));
        });
    }
}

#[test]
fn a_pool_ranks_and_tags_a_message_alike_in_each_form() {
    let validities = FORMS.map(|wrap| {
        new_chain().execute_with(|| {
            let door = Door::of(OWNER);
            redeem(&issue(policy([]))).unwrap();
            let claim = wrap(Call::report { signed: door.sign(door.claim_at(None)) }.into());
            let header = Executive::finalize_block();
            let valid =
                Executive::validate_transaction(TransactionSource::External, claim, header.hash());
            valid.map(|valid| (valid.priority, valid.provides)).unwrap()
        })
    });
    assert!(validities.iter().all(|validity| *validity == validities[0]), "{validities:?}");
}

#[test]
fn no_block_takes_a_bare_call_that_needs_a_sender() {
    with_chain(|| {
        let calls: [RuntimeCall; 3] = [
            frame_system::Call::remark { remark: vec![] }.into(),
            Call::create { policy: policy([]) }.into(),
            pallet_utility::Call::batch { calls: vec![] }.into(),
        ];
        for call in calls {
            assert!(!unsigned::is_authorized_call(&call));
            assert!(FORMS.iter().all(|wrap| apply(wrap(call.clone())).is_err()));
        }
    });
}
