//! How the validator set follows the members: under the first rules, in the block of the change.

use pallet_consortium::ROTATIONS_PER_DAY;
use sp_runtime::DigestItem;
use tokoin_protocol::{finality::MAX_VALIDATORS, storage};
use tokoin_runtime::Registry;

use super::*;
use crate::chain::{read, RegistryCall};

fn with_any_rules(test: fn()) {
    with_first_rules(test);
    with_chain(test);
}

#[test]
fn a_block_with_several_changes_announces_one_new_set() {
    with_first_rules(|| {
        let newcomer = AccountId::new([9; 32]);
        pass(add(newcomer.clone(), 1, 1));
        pass(weigh(Bob, 5));
        pass(remove(Charlie));
        assert_eq!(read(storage::validators()).unwrap().id, 0);

        let raw = wait(5);
        let logs = raw.digest.logs.iter().filter(|log| matches!(log, DigestItem::Consensus(..)));
        assert_eq!(logs.count(), 2);
        let header = Header::decode_all(&mut &raw.encode()[..]).unwrap();
        let set = header.next_set().unwrap();
        assert_eq!((header.decided_by(), set.id, weights(&set)), (Some(0), 1, vec![4, 5, 1, 1]));
        assert_eq!(set.validators[3].key, proven(1, &newcomer).key);
        assert_eq!(read(storage::validators()), Some(set));
        assert_eq!(read(storage::last_block_of(0)), Some(header.number));
        assert_eq!(read(storage::last_block_of(1)), None);
        assert!(Registry::is_active(&newcomer));

        let next = end_block();
        assert_eq!((next.decided_by(), next.next_set()), (Some(1), None));
    });
}

#[test]
fn a_block_that_leaves_the_members_as_they_were_announces_nothing() {
    with_any_rules(|| {
        propose(Alice, remove(Dave));
        pass(grant());
        pass(weigh(Dave, 2));
        pass(weigh(Dave, 1));
        assert_eq!(end_block().next_set(), None);
    });
}

#[test]
fn a_suspended_participant_who_becomes_a_member_can_vote() {
    with_first_rules(|| {
        send(Alice, RegistryCall::suspend { account: Eve.to_account_id() }).unwrap();
        pass(add(Eve.to_account_id(), 1, 100));
        propose(Eve, grant());
        assert_eq!(granted(), AMOUNT);
    });
}

#[test]
fn no_motion_makes_an_invalid_set() {
    with_any_rules(|| {
        let eve = Eve.to_account_id();
        pass(add(One.to_account_id(), 1, 1));
        let borrowed = proven(2, &Bob.to_account_id());
        for (motion, error) in [
            (add(eve.clone(), 2, 0), Error::ZeroWeight),
            (add(eve.clone(), 1, 1), Error::KeyTaken),
            (add(Bob.to_account_id(), 2, 1), Error::AlreadyMember),
            (Motion::AddValidator { account: eve, key: borrowed, weight: 1 }, Error::BadKeyProof),
            (weigh(Bob, 0), Error::ZeroWeight),
            (weigh(Eve, 1), Error::UnknownMember),
            (remove(Eve), Error::UnknownMember),
        ] {
            fails(Alice, Call::propose { motion }, error);
        }
    });
}

#[test]
fn a_motion_that_has_become_invalid_does_not_pass() {
    with_any_rules(|| {
        let proposal = propose(Alice, remove(Alice));
        [Dave, Charlie, Bob].into_iter().for_each(|member| pass(remove(member)));
        assert_eq!(weights(&end_block().next_set().unwrap()), [4]);
        fails(Alice, Call::vote { proposal, in_favour: true }, Error::LastMember);
    });
}

#[test]
fn a_full_consortium_takes_nobody_more() {
    with_any_rules(|| {
        pass(weigh(Alice, u32::MAX));
        for seed in 4..MAX_VALIDATORS as u8 {
            wait(1);
            pass(add(AccountId::new([seed; 32]), seed, 1));
        }
        fails(
            Alice,
            Call::propose { motion: add(Eve.to_account_id(), 1, 1) },
            Error::TooManyMembers,
        );
    });
}

#[test]
fn a_member_rotates_only_to_a_key_that_it_holds_and_only_so_often() {
    with_first_rules(|| {
        let rotation = |seed, who: Person| Call::rotate_key { key: proven(seed, &who.into()) };
        fails(Eve, rotation(1, Eve), Error::NotMember);
        fails(Dave, rotation(1, Bob), Error::BadKeyProof);
        for seed in 1..=ROTATIONS_PER_DAY as u8 {
            send(Dave, rotation(seed, Dave)).unwrap();
            fails(Bob, rotation(seed, Bob), Error::KeyTaken);
            let set = end_block().next_set().unwrap();
            assert_eq!(set.validators[3].key, proven(seed, &Dave.into()).key);
            assert_eq!((set.id, weights(&set)), (seed.into(), vec![4, 3, 2, 1]));
        }
        fails(Dave, rotation(9, Dave), Error::RotatingTooOften);
        wait(24 * 60 * 60_000);
        send(Dave, rotation(9, Dave)).unwrap();
    });
}
