//! Changes that wait for validators' reports. Alice has over a third, so every block shows her alive.

use codec::Decode;
use pallet_consortium::{
    runtime_decl_for_readiness_api::ReadinessApi, MemberList, Members, PendingMembers,
};
use sp_runtime::transaction_validity::{InvalidTransaction, TransactionValidityError};
use tokoin_protocol::{
    finality::{Readiness, FIRST_RULES, MAX_VALIDATORS, NEWEST_RULES, REPORT_LIFETIME},
    storage::{self, consortium},
    Hash,
};
use tokoin_runtime::{Consortium, Registry, System};

use super::*;
use crate::chain::{apply, now, read, RegistryCall, RegistryError, GENESIS};

type Outcome = Result<(), TransactionValidityError>;

const NOT_AWAITED: Outcome = Err(TransactionValidityError::Invalid(InvalidTransaction::Stale));

fn readiness(key: &ed25519::Pair) -> Readiness {
    let block = System::block_number() - 1;
    Readiness { key: key.public().0, block, time: now(), rules: NEWEST_RULES }
}

fn submit(report: Readiness, signer: &ed25519::Pair, block: Hash) -> Outcome {
    let signature = signer.sign(&report.payload(&GENESIS, &block)).0;
    let bytes = Runtime::readiness_extrinsic(report, signature);
    apply(Decode::decode(&mut &bytes[..]).unwrap()).map(Result::unwrap)
}

/// As the node with this key does.
pub fn report(key: &ed25519::Pair) -> Outcome {
    submit(readiness(key), key, System::parent_hash())
}

/// Ends the block, and yields the weights that decide the next.
fn next_weights() -> Vec<u32> {
    end_block();
    weights(&read(storage::validators()).unwrap())
}

fn awaited() -> Vec<AccountId> {
    Consortium::seating().awaited().into_iter().map(|it| it.account).collect()
}

fn accounts<const N: usize>(people: [Person; N]) -> [AccountId; N] {
    people.map(Person::to_account_id)
}

#[test]
fn a_newcomer_has_no_weight_and_no_power_until_its_node_has_reported() {
    with_chain(|| {
        pass(add(Eve.into(), 1, 100));
        assert_eq!((next_weights(), awaited()), (vec![4, 3, 2, 1], vec![Eve.into()]));
        fails(Eve, Call::propose { motion: grant() }, Error::NotMember);
        fails(Eve, RegistryCall::suspend { account: One.into() }, RegistryError::NotMember);
        send(Alice, RegistryCall::suspend { account: Eve.into() }).unwrap();

        report(&pair(1)).unwrap();
        assert_eq!(weights(&end_block().next_set().unwrap()), [4, 3, 2, 1, 100]);
        assert_eq!(read(storage::members()).unwrap()[4], (Eve.into(), pair(1).public().0, 100));
        assert_eq!(
            (read(consortium::pending_members()), read(consortium::reports())),
            (None, None)
        );
        assert!(Registry::is_active(&Eve.into()));
        propose(Eve, grant());
        assert_eq!(granted(), AMOUNT);
    });
}

#[test]
fn raised_weight_counts_in_no_block_and_no_vote_until_its_node_has_reported() {
    with_chain(|| {
        pass(weigh(Dave, 100));
        assert_eq!((next_weights(), awaited()), (vec![4, 3, 2, 1], vec![Dave.into()]));
        let proposal = propose(Dave, grant());
        assert_eq!(granted(), 0);
        report(&Voter::Dave.pair()).unwrap();
        assert_eq!(next_weights(), [4, 3, 2, 100]);
        vote(Dave, proposal).unwrap();
        assert_eq!(granted(), AMOUNT);
    });
}

#[test]
fn a_validator_that_every_block_needs_gets_its_weight_with_no_report() {
    with_chain(|| {
        pass(weigh(Alice, 40));
        assert_eq!(next_weights(), [40, 3, 2, 1]);
    });
}

#[test]
fn the_members_can_undo_a_change_that_waits() {
    with_chain(|| {
        pass(add(Eve.into(), 1, 100));
        pass(weigh(Dave, 100));
        end_block();
        pass(remove(Eve));
        pass(weigh(Dave, 1));
        assert_eq!(end_block().next_set(), None);
        assert_eq!((read(consortium::pending_members()), report(&pair(1))), (None, NOT_AWAITED));
    });
}

#[test]
fn an_absent_newcomer_holds_up_no_other_change() {
    with_chain(|| {
        pass(add(Eve.into(), 1, 100));
        pass(add(One.into(), 2, 5));
        pass(remove(Dave));
        [pair(2), Voter::Bob.pair()].iter().for_each(|key| report(key).unwrap());
        assert_eq!((next_weights(), awaited()), (vec![4, 3, 2, 5], vec![Eve.into()]));
        report(&pair(1)).unwrap();
        assert_eq!(next_weights(), [4, 3, 2, 5, 100]);
        assert_eq!(read(consortium::pending_members()), None);
    });
}

#[test]
fn a_removal_takes_a_members_powers_at_once_and_its_seat_once_the_rest_can_run() {
    with_chain(|| {
        pass(remove(Alice));
        fails(Alice, Call::propose { motion: grant() }, Error::NotMember);
        fails(Alice, RegistryCall::suspend { account: One.into() }, RegistryError::NotMember);
        assert_eq!(awaited(), accounts([Bob, Charlie, Dave]));

        // With Charlie down, Bob and Dave have 4 of 6, which is not more than two thirds.
        [Voter::Bob, Voter::Dave].iter().for_each(|key| report(&key.pair()).unwrap());
        assert_eq!((next_weights(), awaited()), (vec![4, 3, 2, 1], vec![Charlie.into()]));

        // A report is no proof for long.
        wait(REPORT_LIFETIME);
        report(&Voter::Charlie.pair()).unwrap();
        assert_eq!(next_weights(), [4, 3, 2, 1]);
        report(&Voter::Bob.pair()).unwrap();
        assert_eq!(next_weights(), [3, 2, 1]);
    });
}

#[test]
fn those_who_keep_the_chain_running_can_govern_while_a_removal_waits() {
    with_chain(|| {
        // Bob is lost, node and account. Without Charlie, the others have 5 of 8.
        let pass_without_bob = |motion| {
            let proposal = propose(Alice, motion);
            [Charlie, Dave].into_iter().for_each(|member| vote(member, proposal).unwrap());
            assert!(!is_open(proposal));
        };
        pass_without_bob(remove(Charlie));
        report(&Voter::Dave.pair()).unwrap();
        assert_eq!(next_weights(), [4, 3, 2, 1]);

        let open = propose(Dave, grant());
        vote(Charlie, open).unwrap();
        pass_without_bob(remove(Bob));
        assert_eq!(next_weights(), [4, 1]);
        assert_eq!(Proposals::<Runtime>::get(open).unwrap().votes.len(), 1);
    });
}

#[test]
fn a_removal_that_waits_holds_up_no_rotation_and_can_be_undone() {
    with_chain(|| {
        pass(remove(Dave));
        send(Charlie, Call::rotate_key { key: proven(1, &Charlie.into()) }).unwrap();
        report(&pair(1)).unwrap();
        let set = end_block().next_set().unwrap();
        assert_eq!((weights(&set), set.validators[2].key), (vec![4, 3, 2, 1], pair(1).public().0));

        let proof = Voter::Dave.pair().generate_proof_of_possession(&Dave.public()).0;
        let key = ProvenKey { key: Voter::Dave.public().0, proof };
        pass(Motion::AddValidator { account: Dave.into(), key, weight: 1 });
        assert_eq!((end_block().next_set(), read(consortium::pending_members())), (None, None));
        propose(Dave, grant());
    });
}

#[test]
fn an_old_key_votes_until_the_newest_one_has_reported() {
    with_chain(|| {
        let rotation = |seed, who: Person| Call::rotate_key { key: proven(seed, &who.into()) };
        send(Alice, rotation(1, Alice)).unwrap();
        assert_eq!(end_block().next_set(), None);
        fails(Bob, rotation(1, Bob), Error::KeyTaken);
        let proof = Voter::Alice.pair().generate_proof_of_possession(&Bob.public()).0;
        let seated = ProvenKey { key: Voter::Alice.public().0, proof };
        fails(Bob, Call::rotate_key { key: seated }, Error::KeyTaken);

        send(Alice, rotation(2, Alice)).unwrap();
        assert_eq!(report(&pair(1)), NOT_AWAITED);
        report(&pair(2)).unwrap();
        assert_eq!(end_block().next_set().unwrap().validators[0].key, pair(2).public().0);
    });
}

#[test]
fn the_last_seated_member_is_not_removed_for_one_that_waits() {
    with_chain(|| {
        pass(add(Eve.into(), 1, 1));
        [Dave, Charlie, Bob].into_iter().for_each(|member| pass(remove(member)));
        fails(Alice, Call::propose { motion: remove(Alice) }, Error::LastMember);
    });
}

#[test]
fn in_a_full_set_a_newcomer_waits_for_the_removal_that_makes_room() {
    with_chain(|| {
        pass(weigh(Alice, 1_000));
        end_block();
        let others = (4..MAX_VALIDATORS as u8).map(|it| ([it; 32].into(), pair(it).public().0, 1));
        let full = read(storage::members()).unwrap().into_iter().chain(others);
        Members::<Runtime>::put(MemberList::truncate_from(full.collect()));
        end_block();
        pass(remove(Dave));
        pass(add(Eve.into(), 1, 7));
        pass(weigh(Alice, 1));
        report(&pair(1)).unwrap();
        assert_eq!(end_block().next_set(), None);

        // With Alice's 1 and Eve's 7, these 84 make 92 of 137.
        (4..88).for_each(|seed| report(&pair(seed)).unwrap());
        let weights = next_weights();
        assert_eq!((weights.len(), weights[0], weights[127]), (128, 1, 7));
    });
}

#[test]
fn the_chain_takes_one_report_at_a_time_and_only_of_a_key_that_it_awaits() {
    with_chain(|| {
        let bob = Voter::Bob.pair();
        assert_eq!(report(&bob), NOT_AWAITED);
        pass(remove(Alice));
        assert_eq!(report(&pair(1)), NOT_AWAITED);
        report(&bob).unwrap();
        wait(REPORT_LIFETIME - 1);
        assert_eq!(report(&bob), NOT_AWAITED);
        wait(1);
        report(&bob).unwrap();
    });
}

#[test]
fn a_forged_old_or_outdated_report_seats_nobody() {
    with_chain(|| {
        pass(add(Eve.into(), 1, 100));
        let (key, block) = (pair(1), System::parent_hash());
        let good = readiness(&key);
        let forged = Err(InvalidTransaction::BadProof.into());
        assert_eq!(submit(good, &pair(2), block), forged);
        assert_eq!(submit(good, &key, Hash::zero()), forged);
        let early = Readiness { block: good.block + 1, ..good };
        assert_eq!(submit(early, &key, block), Err(InvalidTransaction::Future.into()));
        assert_eq!(submit(Readiness { time: now() + 1, ..good }, &key, block), NOT_AWAITED);
        assert_eq!(submit(Readiness { rules: FIRST_RULES, ..good }, &key, block), NOT_AWAITED);
        let signed = Call::report_ready { report: good, signature: [0; 64] };
        assert_eq!(send(Alice, signed), Err(sp_runtime::DispatchError::BadOrigin));

        wait(REPORT_LIFETIME / 2);
        assert_eq!(submit(good, &key, block), NOT_AWAITED);
        assert_eq!(next_weights(), [4, 3, 2, 1]);
    });
}

#[test]
fn an_upgraded_chain_switches_rules_once_every_validator_has_reported_them() {
    with_chain(|| assert_eq!(read(storage::rules()), Some(NEWEST_RULES)));
    with_first_rules(|| {
        assert_eq!(awaited(), accounts([Alice, Bob, Charlie, Dave]));
        [Voter::Bob, Voter::Charlie, Voter::Dave]
            .iter()
            .for_each(|key| report(&key.pair()).unwrap());
        end_block();
        assert_eq!((read(storage::rules()), awaited()), (None, vec![Alice.into()]));

        // A validator that joins in the same block may be on an old node.
        report(&Voter::Alice.pair()).unwrap();
        pass(add(Eve.into(), 1, 1));
        assert_eq!((next_weights(), read(storage::rules())), (vec![4, 3, 2, 1, 1], None));

        report(&pair(1)).unwrap();
        end_block();
        assert_eq!(read(storage::rules()), Some(NEWEST_RULES));
        assert_eq!((read(consortium::next_rules()), read(consortium::reports())), (None, None));
        pass(weigh(Dave, 2));
        assert!(PendingMembers::<Runtime>::exists());
    });
}
