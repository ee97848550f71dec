//! The journal, from which nodes build their listings.

use pallet_tokoin::index::{self, JournalLength};
use sp_io::TestExternalities;
use tokoin_protocol::tokoin::TokoinId;
use tokoin_runtime::RuntimeCall;

use crate::{chain::*, door::*};

/// Each entry's tokoin number and index, checked against the length in state.
fn journal(chain: &mut TestExternalities) -> Vec<(u32, u32)> {
    let journal: Vec<(TokoinId, u32)> = indexed(chain, |position| index::journal(position.into()));
    let journal = Vec::from_iter(journal.into_iter().map(|(tokoin, index)| (tokoin.number, index)));
    assert_eq!(chain.execute_with(JournalLength::get), journal.len() as u64);
    journal
}

#[test]
fn the_journal_has_every_entry_in_the_order_of_the_chain() {
    let mut chain = new_chain();
    chain.execute_with(|| {
        Door::of(OWNER);
        let (first, second) = (issue(policy([until(1000)])), issue(policy([])));
        revoke(&second);
        wait(1000);
        assert!(ending(&first).is_some());
    });
    assert_eq!(journal(&mut chain), [(1, 0), (1, 1), (2, 0), (2, 1), (2, 2), (1, 2)]);
}

#[test]
fn a_batch_that_is_undone_leaves_nothing_in_the_journal() {
    let mut chain = new_chain();
    chain.execute_with(|| {
        Door::of(OWNER);
        let id = issue(policy([]));
        let calls = [Call::create { policy: policy([]) }, transfer(&id, OWNER)];
        let calls = calls.map(RuntimeCall::from).into();
        assert!(send(OWNER, pallet_utility::Call::batch_all { calls }).is_err());
    });
    assert_eq!(journal(&mut chain), [(1, 0), (1, 1)]);
}
