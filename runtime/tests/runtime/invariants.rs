//! `try_state` on damaged state. Every other test shows that it passes on sound state.

use frame_support::traits::StorageVersion;
use sp_io::{hashing::twox_128, storage};
use sp_keyring::Sr25519Keyring::*;
use tokoin_accumulator::{Element, Removal};
use tokoin_protocol::storage::consortium::Motion;
use tokoin_runtime::{try_state, Runtime, Tokoin};

use crate::{chain::*, door::*};

/// A presented tokoin, a group with a barred account, and an open proposal.
fn on_a_busy_chain(test: impl FnOnce()) {
    new_chain().execute_with(|| {
        let (_door, owner) = (Door::of(Eve), Eve.to_account_id());
        send(Eve, Call::create { policy: policy([]) }).unwrap();
        send(Eve, redemption(&tokoin_protocol::tokoin::TokoinId { owner, number: 1 })).unwrap();
        send(Eve, Call::create_group { name: "staff".parse().unwrap() }).unwrap();
        let (member, witness) = (Bob.to_account_id(), Element::empty());
        send(Eve, Call::add_members { group: 0, members: list([member.clone()]) }).unwrap();
        let removal = Removal::partial(witness).into();
        send(Eve, Call::remove_member { group: 0, member, removal }).unwrap();
        let motion = Motion::RemoveValidator { account: Dave.to_account_id() };
        send(Alice, pallet_consortium::Call::<Runtime>::propose { motion }).unwrap();
        assert_eq!(try_state(), Ok(()));
        test();
    });
}

#[test]
fn an_entry_that_is_lost_is_noticed() {
    for (pallet, items) in [
        ("Consortium", "Members Validators RecentSets Proposals ProposalsOf NewestProposal"),
        ("Registry", "Devices Resources Usages"),
        ("Tokoin", "Urpos Trails Minted Holdings NftItems DeviceTokoins Visits Notes Deadlines"),
        ("Tokoin", "Groups GroupNames NextGroup Barred BarredCounts"),
        ("Nfts", "Item"),
    ] {
        for item in items.split(' ') {
            on_a_busy_chain(|| {
                storage::clear_prefix(
                    &[pallet, item].map(|it| twox_128(it.as_bytes())).concat(),
                    None,
                );
                assert!(try_state().is_err(), "{pallet}.{item}");
            });
        }
    }
}

#[test]
fn a_missing_migration_is_named() {
    on_a_busy_chain(|| {
        StorageVersion::new(0).put::<Tokoin>();
        assert!(try_state().unwrap_err().starts_with("Tokoin has StorageVersion(0), and needs"));
    });
}
