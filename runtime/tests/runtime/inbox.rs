use codec::{Decode, Encode};
use frame_support::traits::Hooks;
use pallet_tokoin::inbox::{KEY, MAX_PER_DEVICE};
use sp_core::offchain::{
    testing::{TestOffchainExt, TestTransactionPoolExt},
    OffchainDbExt, StorageKind, TransactionPoolExt,
};
use tokoin_protocol::message::{Rejection, Report};
use tokoin_runtime::{System, Tokoin, UncheckedExtrinsic};

use crate::{chain::*, door::*};

/// `test` gets a function that runs the worker and returns what it submitted.
fn with_worker(test: impl FnOnce(Door, &dyn Fn() -> Vec<Vec<u8>>)) {
    let mut chain = new_chain();
    let (pool, submitted) = TestTransactionPoolExt::new();
    chain.register_extension(OffchainDbExt::new(TestOffchainExt::new().0));
    chain.register_extension(TransactionPoolExt::new(pool));
    chain.execute_with(|| {
        let door = Door::of(OWNER);
        redeem(&issue(policy([]))).unwrap();
        test(door, &|| {
            Tokoin::offchain_worker(System::block_number());
            std::mem::take(&mut submitted.write().transactions)
        });
    });
}

fn is_empty() -> bool {
    sp_io::offchain::local_storage_get(StorageKind::PERSISTENT, KEY).is_none()
}

#[test]
fn the_worker_submits_a_message_until_it_is_recorded() {
    with_worker(|door, work| {
        let claim = door.sign(door.claim_at(None));
        let expected = [unsigned(claim.clone()).encode()];
        assert_eq!([(); 2].map(|()| Tokoin::accept_message(claim.clone())), [Ok(()); 2]);
        assert_eq!(work(), expected);
        assert!(work().is_empty());
        wait(1);
        wait(1);
        assert_eq!(work(), expected);

        assert_eq!(apply(UncheckedExtrinsic::decode(&mut &expected[0][..]).unwrap()), Ok(Ok(())));
        assert!(work().is_empty() && is_empty());
        assert_eq!(Tokoin::accept_message(claim), Err(Rejection::OutOfTurn));
    });
}

#[test]
fn junk_is_not_stored_and_one_device_cannot_fill_the_inbox() {
    with_worker(|door, work| {
        let forged =
            door.message(door.claim_at(None)).sign(&GENESIS, &Door::unregistered(OWNER, 99).secret);
        assert_eq!(Tokoin::accept_message(forged), Err(Rejection::BadSignature));
        assert!(is_empty());

        let urpo = door.visit().unwrap().urpo;
        let claim = |nonce| {
            Tokoin::accept_message(door.sign(Report::Claim {
                nonce: [nonce as u8; 16],
                urpo,
                fix: None,
            }))
        };
        assert!((0..MAX_PER_DEVICE).all(|nonce| claim(nonce).is_ok()));
        assert_eq!(claim(MAX_PER_DEVICE), Err(Rejection::InboxFull));
        assert_eq!(work().len(), MAX_PER_DEVICE);
    });
}
