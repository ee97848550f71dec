use sp_keyring::Sr25519Keyring::{self as Person, *};
use tokoin_accumulator::{removal, witness, Prime};
use tokoin_policy::{Condition, Reason};
use tokoin_protocol::{
    group::member_seed,
    storage,
    tokoin::{Credential, Refusal, TokoinId},
};

use crate::{chain::*, door::*};

const MANAGER: Person = Two;

fn prime(member: Person) -> Prime {
    Prime::derive(member_seed(0, &member.to_account_id()).as_fixed_bytes())
}

fn credential(members: &[Person], member: Person) -> [Credential; 1] {
    let primes: Vec<_> = members.iter().copied().map(prime).collect();
    [Credential::Membership { group: 0, witness: witness(&primes, &prime(member)).unwrap() }]
}

fn add(members: &[Person]) -> Call {
    Call::add_members {
        group: 0,
        members: list(members.iter().map(|member| member.to_account_id())),
    }
}

fn remove(members: &[Person], member: Person) -> Call {
    let primes: Vec<_> = members.iter().copied().map(prime).collect();
    Call::remove_member {
        group: 0,
        member: member.to_account_id(),
        removal: removal(&primes, &prime(member)).unwrap().into(),
    }
}

fn unknown(reason: Reason) -> Result<(), Refusal> {
    Err(Refusal::Policy { condition: 0, reason })
}

fn with_group(members: &[Person], test: impl FnOnce(Door, TokoinId)) {
    with_chain(|| {
        send(MANAGER, Call::create_group { name: name("couriers") }).unwrap();
        assert_eq!(read(storage::group_named(&name("couriers"))), Some(0));
        send(MANAGER, add(members)).unwrap();
        test(Door::of(OWNER), issue(policy([Condition::Group(0)])));
    });
}

#[test]
fn only_a_members_own_witness_opens() {
    let members = [Bob, COURIER];
    with_group(&members, |door, id| {
        assert_eq!(redeem(&id), unknown(Reason::NoWitness));
        assert_eq!(redeem_with(&id, credential(&members, Bob)), unknown(Reason::BadWitness));
        assert_eq!(redeem_with(&id, credential(&members, COURIER)), Ok(()));
        assert_eq!(door.claim(None), Ok(()));
    });
}

#[test]
fn removal_between_redeem_and_claim_keeps_the_door_shut() {
    let members = [Bob, COURIER];
    with_group(&members, |door, id| {
        redeem_with(&id, credential(&members, COURIER)).unwrap();
        send(MANAGER, remove(&members, COURIER)).unwrap();
        assert_eq!(door.claim(None), unknown(Reason::BadWitness));
        assert_eq!(redeem_with(&id, credential(&members, COURIER)), unknown(Reason::BadWitness));
    });
}

#[test]
fn someone_added_twice_is_gone_after_one_removal() {
    let members = [COURIER, Bob, COURIER];
    with_group(&members, |_, id| {
        send(MANAGER, remove(&members, COURIER)).unwrap();
        assert_eq!(
            redeem_with(&id, credential(&[COURIER, Bob], COURIER)),
            unknown(Reason::BadWitness)
        );
        let accumulator = read(storage::group(0)).unwrap().accumulator;
        assert_eq!(accumulator, tokoin_accumulator::Element::empty().add(&prime(Bob)));
    });
}

#[test]
fn only_the_manager_changes_a_group_and_only_with_a_true_proof() {
    let members = [Bob, COURIER];
    with_group(&members, |_, _| {
        fails(Bob, add(&[Charlie]), Error::NotManager);
        fails(Bob, remove(&members, COURIER), Error::NotManager);
        fails(Bob, Call::create_group { name: name("couriers") }, Error::GroupNameTaken);
        fails(MANAGER, remove(&[COURIER], COURIER), Error::BadRemoval);
    });
}

#[test]
fn the_heaviest_removal_fits_in_a_block() {
    let members = [COURIER; 255];
    with_group(&[], |_, _| {
        for chunk in members.chunks(32) {
            send(MANAGER, add(chunk)).unwrap();
            wait(1);
        }
        assert_eq!(send(MANAGER, remove(&members, COURIER)), Ok(()));
    });
}

#[test]
fn a_group_whose_manager_is_suspended_opens_nothing() {
    with_group(&[COURIER], |door, id| {
        redeem_with(&id, credential(&[COURIER], COURIER)).unwrap();
        send(Alice, RegistryCall::suspend { account: MANAGER.to_account_id() }).unwrap();
        assert_eq!(door.claim(None), Err(Refusal::ManagerSuspended));
        assert_eq!(
            redeem_with(&id, credential(&[COURIER], COURIER)),
            Err(Refusal::ManagerSuspended)
        );
    });
}
